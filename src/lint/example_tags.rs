//! The little that lints need of an example, read without building its tree.

use crate::diagnostic::Place;
use crate::xml::{self, Handler, StartTag, TextFile, XML, XSI};

/// The value of an attribute, and where it stands.
pub type Written = (String, Place);

#[derive(Default)]
pub struct ExampleTags {
    /// The namespaces that the root declares.
    pub declarations: Vec<Written>,
    pub schema_locations: Vec<Written>,
}

struct Reader<'a> {
    file: &'a TextFile,
    tags: ExampleTags,
    last_hint: usize,
    reached: usize,
}

impl ExampleTags {
    pub fn read(file: &TextFile) -> Self {
        let last_hint =
            memchr::memmem::rfind(file.text().as_bytes(), b":schemaLocation").unwrap_or(0);
        let mut reader = Reader {
            file,
            tags: Self::default(),
            last_hint,
            reached: 0,
        };
        // Validation has reported a syntax error already.
        let _ = xml::read(file, &mut reader);
        reader.tags
    }
}

impl Handler for Reader<'_> {
    fn start(&mut self, tag: &StartTag) {
        if self.reached == 0 {
            let text = &self.file.text()[tag.span.range()];
            for (_, namespace) in tag
                .scope
                .bindings()
                .filter(|(_, namespace)| &***namespace != XML)
            {
                let quoted = ['"', '\'']
                    .iter()
                    .find_map(|quote| text.find(&format!("{quote}{namespace}{quote}")));
                let start = quoted.map(|at| tag.span.start() + at + 1);
                let span = start.map_or(tag.name_span(), |start| {
                    (start..start + namespace.len()).into()
                });
                self.tags
                    .declarations
                    .push((namespace.to_string(), self.file.place(span)));
            }
        }
        self.reached = tag.span.end();
        let hints = tag
            .attributes()
            .filter(|found| found.namespace == XSI && found.local == "schemaLocation");
        let written = hints.map(|hint| {
            (
                hint.value.into(),
                self.file.place(hint.value_span.unwrap_or(hint.span)),
            )
        });
        self.tags.schema_locations.extend(written);
    }

    fn is_done(&self) -> bool {
        self.reached > self.last_hint
    }
}
