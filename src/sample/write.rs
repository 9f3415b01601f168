//! A document as indented text, with every namespace declared on its root.

use super::{Node, SELF_TYPED, Sampler, Value, alternatives};
use crate::model::Model;
use crate::xml::{Name, XML, XS, XSI, escape_attribute, escape_text};
use rustc_hash::{FxHashMap, FxHashSet};
use std::sync::Arc;

/// The prefix that the schemas' authors use for each namespace.
pub fn usual_prefixes(model: &Model) -> FxHashMap<Arc<str>, String> {
    let mut found = FxHashMap::from_iter([(XSI.into(), "xsi".into()), (XS.into(), "xs".into())]);
    for doc in &model.set.docs {
        for (prefix, namespace) in doc.xml.root().scope().bindings() {
            if !prefix.is_empty() {
                found
                    .entry(namespace.clone())
                    .or_insert_with(|| prefix.into());
            }
        }
    }
    found
}

pub fn document(sampler: &Sampler, root: &Node) -> String {
    // A name in no namespace cannot be written under a default namespace.
    let mut nodes = root.walk().into_iter();
    let default = if nodes.any(|(_, node)| has_unqualified_name(sampler.model(), node)) {
        Arc::default()
    } else {
        root.step.name.namespace.clone()
    };

    let mut writer = Writer {
        sampler,
        default,
        prefixes: Prefixes::default(),
        out: String::new(),
    };
    writer.element(root, Some(0));

    // Only now is it known which prefixes the root must declare.
    let name_end = writer.out.find([' ', '/', '>']).unwrap_or_default();
    writer.out.insert_str(name_end, &writer.declarations());
    writer.out + "\n"
}

/// An XML comment, which may not hold `--` (XML 1.0, section 2.5).
pub fn comment(text: &str) -> String {
    let mut text = text.replace(|c: char| c.is_control(), " ");
    while text.contains("--") {
        text = text.replace("--", "- -");
    }
    format!("<!-- {text} -->")
}

/// Whether the name of `node`, its `xsi:type` or one of its values is a name in no namespace.
fn has_unqualified_name(model: &Model, node: &Node) -> bool {
    let mut values = node
        .attributes
        .iter()
        .map(|(_, value)| value)
        .chain(&node.text);
    node.step.name.namespace.is_empty()
        || xsi_type(model, node).is_some_and(|name| name.namespace.is_empty())
        || values.any(|value| value.namespace.as_deref() == Some(""))
}

/// The `xsi:type` that `node` needs.
fn xsi_type<'a>(model: &'a Model, node: &Node) -> Option<&'a Name> {
    let is_implied = match node.step.element {
        Some(element) => alternatives::types(model, element).any(|id| id == node.step.type_id),
        None => &*node.step.name.local != SELF_TYPED,
    };
    if is_implied {
        return None;
    }
    model[node.step.type_id].name.as_ref()
}

/// The prefixes of one document.
#[derive(Default)]
struct Prefixes {
    /// In the order of their first use.
    namespaces: Vec<Arc<str>>,
    by_namespace: FxHashMap<Arc<str>, String>,
    taken: FxHashSet<String>,
    /// The number in the last prefix like `ns1`.
    last_number: usize,
}

impl Prefixes {
    /// The prefix of `namespace`. A new one is the `usual` one if that is free, or else like `ns1`.
    fn of(&mut self, namespace: &Arc<str>, usual: Option<&String>) -> &str {
        if !self.by_namespace.contains_key(namespace) {
            let free = usual.filter(|usual| !self.taken.contains(*usual));
            let prefix = free.cloned().unwrap_or_else(|| self.numbered());

            self.namespaces.push(namespace.clone());
            self.taken.insert(prefix.clone());
            self.by_namespace.insert(namespace.clone(), prefix);
        }
        &self.by_namespace[namespace]
    }

    fn numbered(&mut self) -> String {
        loop {
            self.last_number += 1;
            let prefix = format!("ns{}", self.last_number);
            if !self.taken.contains(&prefix) {
                return prefix;
            }
        }
    }
}

struct Writer<'a> {
    sampler: &'a Sampler<'a>,
    /// Empty if there is no default namespace.
    default: Arc<str>,
    prefixes: Prefixes,
    out: String,
}

impl Writer<'_> {
    /// The `xmlns` attributes of the root. More than two get a line each.
    fn declarations(&self) -> String {
        let mut attributes = Vec::new();
        if !self.default.is_empty() {
            attributes.push(format!(" xmlns=\"{}\"", escape_attribute(&self.default)));
        }
        for namespace in &self.prefixes.namespaces {
            let prefix = &self.prefixes.by_namespace[namespace];
            attributes.push(format!(
                " xmlns:{prefix}=\"{}\"",
                escape_attribute(namespace)
            ));
        }
        attributes.join(if attributes.len() > 2 { "\n   " } else { "" })
    }

    /// A name as an attribute has it, to which the default namespace does not apply.
    fn prefixed(&mut self, namespace: &Arc<str>, local: &str) -> String {
        match &**namespace {
            "" => local.into(),
            XML => format!("xml:{local}"),
            _ => {
                let usual = self.sampler.prefixes.get(namespace);
                format!("{}:{local}", self.prefixes.of(namespace, usual))
            }
        }
    }

    /// A name as an element or a value has it.
    fn qname(&mut self, namespace: &Arc<str>, local: &str) -> String {
        if *namespace == self.default {
            local.into()
        } else {
            self.prefixed(namespace, local)
        }
    }

    fn value(&mut self, value: &Value) -> String {
        match &value.namespace {
            Some(namespace) => self.qname(namespace, &value.text),
            None => value.text.clone(),
        }
    }

    fn attribute(&mut self, name: &Name, value: &Value) {
        let name = self.prefixed(&name.namespace, &name.local);
        let value = self.value(value);
        self.out
            .extend([" ", &name, "=\"", &escape_attribute(&value), "\""]);
    }

    /// `depth` is `None` amid text, where indentation would change the content.
    fn element(&mut self, node: &Node, depth: Option<usize>) {
        let tag = self.qname(&node.step.name.namespace, &node.step.name.local);
        self.out.extend(["<", &tag]);
        if let Some(name) = xsi_type(self.sampler.model(), node) {
            self.attribute(&Name::new(XSI, "type"), &Value::qualified(name));
        }
        for (name, value) in &node.attributes {
            self.attribute(name, value);
        }

        let text = node
            .text
            .as_ref()
            .map(|text| self.value(text))
            .unwrap_or_default();
        if text.is_empty() && node.children.is_empty() {
            self.out.push_str("/>");
            return;
        }
        self.out.extend([">", &escape_text(&text)]);

        let depth = if text.is_empty() { depth } else { None };
        let child_depth = depth.map(|depth| depth + 1);
        for child in &node.children {
            self.new_line(child_depth);
            self.element(child, child_depth);
        }
        self.new_line(depth);
        self.out.extend(["</", &tag, ">"]);
    }

    fn new_line(&mut self, depth: Option<usize>) {
        if let Some(depth) = depth {
            self.out.push('\n');
            self.out.extend(std::iter::repeat_n("  ", depth));
        }
    }
}
