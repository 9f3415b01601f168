//! The files of a rule set, seen as one document (5.4.4).

use crate::codes;
use crate::files::Files;
use crate::limits;
use percent_encoding::percent_decode_str;
use std::cell::Cell;
use std::collections::BTreeMap;
use std::sync::Arc;
use xsdpack_xml::diagnostic::Diagnostic;
use xsdpack_xml::{Document, Element, XINCLUDE, XML, chars};

pub const SCHEMATRON: &str = "http://purl.oclc.org/dsdl/schematron";
const SCHEMATRON_1_5: &str = "http://www.ascc.net/xml/schematron";
pub const XSLT: &str = "http://www.w3.org/1999/XSL/Transform";

pub fn is_schematron(element: Element) -> bool {
    matches!(element.namespace(), SCHEMATRON | SCHEMATRON_1_5)
}

/// An element of a rule set, and the file that it is in.
#[derive(Clone, Copy)]
pub struct Part<'a> {
    pub element: Element<'a>,
    pub path: &'a str,
}

impl<'a> Part<'a> {
    /// Another element of the same file.
    pub fn with(self, element: Element<'a>) -> Self {
        Self { element, ..self }
    }

    /// The local name of a Schematron element.
    pub fn schematron(self) -> Option<&'a str> {
        is_schematron(self.element).then_some(self.element.local())
    }

    /// The local name of an XSLT element.
    pub fn xslt(self) -> Option<&'a str> {
        (self.element.namespace() == XSLT).then_some(self.element.local())
    }

    pub fn is(self, local: &str) -> bool {
        self.schematron() == Some(local)
    }

    pub fn id(self) -> Option<&'a str> {
        self.element.token("id").or(self.xml_attribute("id"))
    }

    pub fn xml_attribute(self, local: &str) -> Option<&'a str> {
        let attribute = self.element.attribute_node(XML, local)?;
        Some(chars::trim(attribute.value()))
    }

    pub fn is_abstract(self) -> bool {
        self.element.token("abstract") == Some("true")
    }

    pub fn is_same(self, other: Part) -> bool {
        self.element.id == other.element.id && self.path == other.path
    }

    pub fn owned(self, attribute: &str) -> Option<String> {
        self.element.token(attribute).map(String::from)
    }

    pub fn language(self) -> Option<String> {
        self.xml_attribute("lang").map(String::from)
    }

    pub fn required(self, attribute: &str) -> Result<&'a str, Diagnostic> {
        self.element.token(attribute).ok_or_else(|| {
            let name = self.element.qname();
            self.error(format!("`{name}` needs the attribute `{attribute}`"))
        })
    }

    pub fn error(self, message: impl Into<String>) -> Diagnostic {
        codes::RULES_INVALID.error(message).at(self.element.place())
    }

    pub fn error_at(self, attribute: &str, message: impl Into<String>) -> Diagnostic {
        let place = self.element.place_of(attribute);
        codes::RULES_INVALID.error(message).at(place)
    }

    pub fn unsupported(self) -> Diagnostic {
        let name = self.element.qname();
        codes::RULES_UNSUPPORTED
            .error(format!("`{name}` is not supported here"))
            .at(self.element.place())
    }

    /// Fails if the element has one of these attributes, which would change what it means.
    pub fn refuse(self, attributes: &[&str]) -> Result<(), Diagnostic> {
        let mut all = attributes.iter();
        let Some(attribute) = all.find(|name| self.element.attribute(name).is_some()) else {
            return Ok(());
        };
        let name = self.element.qname();
        Err(codes::RULES_UNSUPPORTED
            .error(format!("`{attribute}` on `{name}` is not supported"))
            .at(self.element.place_of(attribute)))
    }

    /// Passes over documentation and foreign markup, and fails on anything that might be a rule.
    pub fn skip(self) -> Result<(), Diagnostic> {
        if self.is("p") || self.is("title") {
            return Ok(());
        }
        if self.schematron().is_some() || matches!(self.element.namespace(), XSLT | XINCLUDE) {
            return Err(self.unsupported());
        }

        let is_rule = |inner: Element| {
            let is_test = matches!(inner.local(), "assert" | "report");
            is_test && (is_schematron(inner) || inner.attribute("test").is_some())
        };
        if self.element.descendants().any(is_rule) {
            let name = self.element.qname();
            let error = self.error(format!(
                "`{name}` is not Schematron, so it would be skipped"
            ));
            return Err(error.help(format!("put it in the namespace `{SCHEMATRON}`")));
        }
        Ok(())
    }

    fn is_inclusion(self) -> bool {
        self.is("include") || matches!(self.xslt(), Some("include" | "import"))
    }

    /// The file that its `href` names, and the id after the `#`.
    fn target(self, files: &dyn Files) -> Result<(String, Option<&'a str>), Diagnostic> {
        let href = self.required("href")?;
        let (location, id) = match href.split_once('#') {
            Some((location, id)) => (location, Some(id)),
            None => (href, None),
        };
        if location.is_empty() {
            return Ok((self.path.into(), id));
        }

        let first_segment = location.split(['/', '\\']).next().unwrap_or_default();
        if location.starts_with('/') || first_segment.contains(':') {
            let error = self.error_at("href", format!("`{href}` is not a relative path"));
            return Err(error.help("keep a copy beside the rules; they never use the network"));
        }
        let location = percent_decode_str(location).decode_utf8_lossy();
        Ok((files.beside(self.path, &location.replace('\\', "/")), id))
    }
}

pub struct Sources {
    pub files: Arc<dyn Files>,
    documents: BTreeMap<String, Document>,
    /// How many elements have been read, each as often as it is included or extended.
    parts_read: Cell<usize>,
}

impl Sources {
    /// The file at `path`, and all that it includes.
    pub fn of_file(files: &Arc<dyn Files>, path: &str) -> Result<Self, Diagnostic> {
        let mut sources = Self::of_parts(files, &[])?;
        sources.add(path.into())?;
        Ok(sources)
    }

    /// All that `parts` include.
    pub fn of_parts(files: &Arc<dyn Files>, parts: &[Part]) -> Result<Self, Diagnostic> {
        let mut sources = Self {
            files: files.clone(),
            documents: BTreeMap::new(),
            parts_read: Cell::new(0),
        };
        for &part in parts {
            for path in sources.named_in(part)? {
                sources.add(path)?;
            }
        }
        Ok(sources)
    }

    fn add(&mut self, path: String) -> Result<(), Diagnostic> {
        let mut waiting = vec![path];
        while let Some(path) = waiting.pop() {
            if self.has(&path) {
                continue;
            }
            let document = Document::parse(self.files.text(&path)?)?;
            let element = document.root();
            waiting.extend(self.named_in(Part {
                element,
                path: &path,
            })?);
            self.documents.insert(path, document);
        }
        Ok(())
    }

    /// The files that are included or extended inside `outer`.
    fn named_in(&self, outer: Part) -> Result<Vec<String>, Diagnostic> {
        let mut paths = Vec::new();
        for part in outer.element.descendants().map(|inner| outer.with(inner)) {
            let extends_file = part.is("extends") && part.element.attribute("href").is_some();
            if !part.is_inclusion() && !extends_file {
                continue;
            }

            let (path, _) = part.target(&*self.files)?;
            if !self.files.is_file(&path) {
                let name = self.files.name(&path);
                let error = part.error_at("href", format!("there is no file `{name}`"));
                let file_name = path.rsplit('/').next().unwrap_or_default();
                return Err(error.suggest(file_name, self.files.names_beside(&path)));
            }
            paths.push(path);
        }
        Ok(paths)
    }

    pub fn has(&self, path: &str) -> bool {
        self.documents.contains_key(path)
    }

    pub fn paths(&self) -> impl Iterator<Item = &String> {
        self.documents.keys()
    }

    pub fn root(&self, path: &str) -> Part<'_> {
        let found = self.documents.get_key_value(path);
        let (path, document) = found.expect("every file that is named has been read");
        let element = document.root();
        Part { element, path }
    }

    /// The element that an `include` or an `extends` names.
    pub fn target(&self, part: Part) -> Result<Part<'_>, Diagnostic> {
        let (path, id) = part.target(&*self.files)?;
        let root = self.root(&path);
        let Some(id) = id else {
            return Ok(root);
        };

        let mut all = root.element.descendants().map(|inner| root.with(inner));
        all.find(|inner| [inner.id(), inner.xml_attribute("id")].contains(&Some(id)))
            .ok_or_else(|| {
                let name = self.files.name(&path);
                part.error_at("href", format!("nothing in `{name}` has the id `{id}`"))
            })
    }

    pub fn children<'a>(&'a self, parent: Part<'a>) -> Result<Vec<Part<'a>>, Diagnostic> {
        let children = parent.element.children();
        self.expand(&children.map(|child| parent.with(child)).collect::<Vec<_>>())
    }

    /// `parts`, with what each `include` names in its place. A whole schema or stylesheet that is
    /// included gives its content.
    pub fn expand<'a>(&'a self, parts: &[Part<'a>]) -> Result<Vec<Part<'a>>, Diagnostic> {
        let mut expanded = Vec::new();
        for &part in parts {
            self.expand_one(part, &mut Vec::new(), &mut expanded)?;
        }
        Ok(expanded)
    }

    fn expand_one<'a>(
        &'a self,
        part: Part<'a>,
        open: &mut Vec<Part<'a>>,
        expanded: &mut Vec<Part<'a>>,
    ) -> Result<(), Diagnostic> {
        self.count(part)?;

        if part.is_inclusion() {
            enter(part, open)?;
            self.expand_one(self.target(part)?, open, expanded)?;
            open.pop();
        } else if part.is("schema") || matches!(part.xslt(), Some("stylesheet" | "transform")) {
            part.refuse(&["xpath-default-namespace", "default-collation"])?;
            for child in part.element.children() {
                self.expand_one(part.with(child), open, expanded)?;
            }
        } else {
            expanded.push(part);
        }
        Ok(())
    }

    /// Guards against a small file that includes or extends another twice, 40 levels deep.
    fn count(&self, part: Part) -> Result<(), Diagnostic> {
        self.parts_read.set(self.parts_read.get() + 1);
        if self.parts_read.get() <= limits::RULE_ELEMENTS {
            return Ok(());
        }
        let message = format!(
            "with what it includes and extends, the rule set has more than {} elements",
            limits::RULE_ELEMENTS
        );
        Err(codes::LIMIT_EXCEEDED
            .error(message)
            .at(part.element.place()))
    }
}

/// Adds an `include` or `extends` to those that are `open`, unless that closes a circle.
pub fn enter<'a>(part: Part<'a>, open: &mut Vec<Part<'a>>) -> Result<(), Diagnostic> {
    let name = part.element.qname();
    if open.iter().any(|outer| outer.is_same(part)) {
        return Err(part.error(format!("this `{name}` leads back to itself")));
    }
    if open.len() >= limits::RULE_NESTING {
        let message = format!("`{name}` nests more than {} deep", limits::RULE_NESTING);
        return Err(codes::LIMIT_EXCEEDED
            .error(message)
            .at(part.element.place()));
    }
    open.push(part);
    Ok(())
}

pub fn declared_twice(noun: &str, part: Part) -> Diagnostic {
    let name = part.element.token("name").unwrap_or_default();
    part.error_at("name", format!("the {noun} `{name}` is declared twice"))
        .help("rename or remove one of them")
}
