//! A sample as a whole document, which `xsdpack validate` accepts with no more to go by.

use super::Manual;
use crate::docs::inventory::anchors::subject;
use crate::model::Component;
use crate::validate::Options;
use crate::xml::{Document, Name, TextFile, XSI, escape_attribute};

/// How many entries are named in turn, where several define the root.
const HINTS_TRIED: usize = 4;

/// A root element that gains attributes.
#[derive(Clone)]
struct Draft {
    text: String,
    /// Where the root's attributes end.
    end: usize,
    prefixes: Vec<(String, String)>,
}

impl Manual<'_> {
    /// `sample`, whose root is an instance of `root`, with what a validator needs to know that.
    /// `None` if it is not valid alone.
    pub(super) fn standalone(&self, sample: &str, root: Component) -> Option<String> {
        let model = self.inventory.model;
        let is_declared = root.element().is_some() && model.is_global(root);
        if is_declared && self.accepts(sample) {
            return Some(sample.into());
        }

        let name = if is_declared {
            model.name(root)?
        } else {
            model.name(subject(model, root))?
        };
        let mut drafts = vec![Draft::of(sample)?];
        if root.type_id().is_some() {
            // The root is named after the type, and so may a global element be.
            drafts.extend(renamed(sample, &name.local).and_then(|text| Draft::of(&text)));
        }

        for mut draft in drafts {
            if !is_declared {
                draft.add_type(name, self.inventory.prefix(&name.namespace));
            }
            let entries = model.entries_with(root).into_iter().take(HINTS_TRIED);
            let hinted =
                entries.map(|entry| draft.with_hint(name, &model.set[entry].path.to_uri()));

            let mut attempts = std::iter::once(draft.text.clone()).chain(hinted);
            if let Some(text) = attempts.find(|text| self.accepts(text)) {
                return Some(text);
            }
        }
        None
    }

    fn accepts(&self, text: &str) -> bool {
        let file = TextFile::from_text("sample.xml", text);
        let validator = &self.subject.loaded.validator;
        let verdict = validator.verdict((&file).into(), Options::default());
        verdict.is_ok_and(|verdict| verdict.outcome.errors.is_empty())
    }
}

/// `sample` with another name for its root, which is called `name`.
fn renamed(sample: &str, name: &str) -> Option<String> {
    let rest = sample.strip_prefix('<')?.strip_prefix(name)?;
    Some(match rest.strip_suffix(&format!("</{name}>\n")) {
        Some(inside) => format!("<{name}-sample{inside}</{name}-sample>\n"),
        None => format!("<{name}-sample{rest}"),
    })
}

impl Draft {
    fn of(text: &str) -> Option<Self> {
        let document = Document::parse(TextFile::from_text("sample.xml", text)).ok()?;
        let root = document.root();
        let bindings = root
            .scope()
            .bindings()
            .filter(|(prefix, _)| !prefix.is_empty());

        Some(Self {
            text: text.into(),
            end: root.attributes_end()?,
            prefixes: bindings
                .map(|(prefix, uri)| (prefix.into(), uri.to_string()))
                .collect(),
        })
    }

    fn add(&mut self, name: &str, value: &str) {
        let attribute = format!(r#" {name}="{}""#, escape_attribute(value));
        self.text.insert_str(self.end, &attribute);
        self.end += attribute.len();
    }

    /// The prefix of `namespace`. A new one is declared, and is `wanted` if that is free.
    fn prefix(&mut self, namespace: &str, wanted: &str) -> String {
        if let Some((prefix, _)) = self.prefixes.iter().find(|(_, uri)| uri == namespace) {
            return prefix.clone();
        }

        let mut prefix = wanted.to_owned();
        while self.prefixes.iter().any(|(taken, _)| *taken == prefix) {
            prefix.push('_');
        }
        self.add(&format!("xmlns:{prefix}"), namespace);
        self.prefixes.push((prefix.clone(), namespace.into()));
        prefix
    }

    fn add_type(&mut self, name: &Name, usual_prefix: Option<&str>) {
        let mut qname = name.local.to_string();
        if !name.namespace.is_empty() {
            let usual = usual_prefix.filter(|prefix| crate::xml::chars::is_ncname(prefix));
            qname = format!(
                "{}:{qname}",
                self.prefix(&name.namespace, usual.unwrap_or("t"))
            );
        }

        let xsi = self.prefix(XSI, "xsi");
        self.add(&format!("{xsi}:type"), &qname);
    }

    /// The text, with `location` named as the schema for `name`.
    fn with_hint(&self, name: &Name, location: &str) -> String {
        let mut draft = self.clone();
        let xsi = draft.prefix(XSI, "xsi");

        if name.namespace.is_empty() {
            draft.add(&format!("{xsi}:noNamespaceSchemaLocation"), location);
        } else {
            let pair = format!("{} {location}", name.namespace);
            draft.add(&format!("{xsi}:schemaLocation"), &pair);
        }
        draft.text
    }
}
