//! The paths of places in a document, as the explorer writes them: `/order/party(Person)/@id`.

use std::collections::BTreeMap;
use xsdpack_xml::diagnostic::Span;
use xsdpack_xml::{Handler, Input, StartTag, XSI, chars, split_qname};

/// The path at each of `offsets`, as far as the document is well-formed.
pub fn at(file: Input, offsets: impl Iterator<Item = usize>) -> BTreeMap<usize, String> {
    let mut wanted: Vec<_> = offsets.collect();
    wanted.sort_unstable_by(|a, b| b.cmp(a));

    let mut search = Search {
        wanted,
        ..Search::default()
    };
    // A syntax error is among the findings already.
    let _ = file.read(&mut search);
    search.found
}

#[derive(Default)]
struct Search {
    /// The next is last.
    wanted: Vec<usize>,
    found: BTreeMap<usize, String>,
    /// That of the innermost open element.
    path: String,
    /// The length of the path of each open element's parent.
    lengths: Vec<usize>,
}

impl Search {
    fn next_before(&mut self, end: usize) -> Option<usize> {
        self.wanted.pop_if(|offset| *offset < end)
    }

    fn settle_before(&mut self, end: usize) {
        while let Some(offset) = self.next_before(end) {
            if !self.path.is_empty() {
                self.found.insert(offset, self.path.clone());
            }
        }
    }
}

impl Handler for Search {
    fn start(&mut self, tag: &StartTag) {
        self.settle_before(tag.span.start());

        self.lengths.push(self.path.len());
        self.path.extend(["/", tag.local]);
        let mut attributes = tag.attributes();
        if let Some(chosen) = attributes.find(|one| (one.namespace, one.local) == (XSI, "type")) {
            self.path
                .extend(["(", split_qname(chars::trim(chosen.value)).1, ")"]);
        }

        while let Some(offset) = self.next_before(tag.span.end()) {
            let mut own = tag
                .attributes()
                .filter(|one| one.namespace != XSI && one.span != tag.span);
            let path = match own.find(|one| one.span.range().contains(&offset)) {
                Some(attribute) => format!("{}/@{}", self.path, attribute.local),
                None => self.path.clone(),
            };
            self.found.insert(offset, path);
        }
    }

    fn end(&mut self, tag: Span) {
        self.settle_before(tag.end());
        self.path.truncate(self.lengths.pop().unwrap_or_default());
    }

    fn is_done(&self) -> bool {
        self.wanted.is_empty()
    }
}

#[cfg(test)]
mod tests {
    use xsdpack_xml::TextFile;

    #[test]
    fn a_place_is_in_its_innermost_element_or_attribute() {
        let text = "<a xmlns:i='http://www.w3.org/2001/XMLSchema-instance' xmlns:p='urn:p'>\
                    <p:b n='one'/>two<c i:type='p:T'><d>three</d></c></a>";
        let file = TextFile::from_text("a.xml", text);

        for (needle, path) in [
            ("<p:b", "/a/b"),
            ("one", "/a/b/@n"),
            ("two", "/a"),
            ("p:T", "/a/c(T)"),
            ("three", "/a/c(T)/d"),
            ("</c>", "/a/c(T)"),
        ] {
            let offset = text.find(needle).unwrap();
            assert_eq!(
                super::at((&file).into(), [offset].into_iter())[&offset],
                path
            );
        }
    }
}
