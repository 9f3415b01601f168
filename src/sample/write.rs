//! A document as indented text, with every namespace declared on its root.

use super::{Node, SELF_TYPED, Sampler, Value, alternatives};
use crate::model::Model;
use crate::xml::{Name, XML, XS, XSI, escape_attribute, escape_text};
use rustc_hash::FxHashMap;
use std::sync::Arc;

/// The prefix that the schemas' authors use for each namespace.
pub fn usual_prefixes(model: &Model) -> FxHashMap<Arc<str>, String> {
    let mut found: FxHashMap<_, _> = [(XSI.into(), "xsi".into()), (XS.into(), "xs".into())]
        .into_iter()
        .collect();
    let bindings = model
        .set
        .docs
        .iter()
        .flat_map(|doc| doc.xml.root().scope().bindings());
    for (prefix, namespace) in bindings.filter(|(prefix, _)| !prefix.is_empty()) {
        found
            .entry(namespace.clone())
            .or_insert_with(|| prefix.into());
    }
    found
}

pub fn document(sampler: &Sampler, root: &Node) -> String {
    let is_unqualified = |node: &Node| {
        let values = node
            .attributes
            .iter()
            .map(|(_, value)| value)
            .chain(&node.text);
        let named = named_type(sampler.model(), node).map(|name| &name.namespace);
        values
            .filter_map(|value| value.namespace.as_ref())
            .chain(named)
            .chain([&node.step.name.namespace])
            .any(|name| name.is_empty())
    };
    let has_default = !root.walk().iter().any(|(_, node)| is_unqualified(node));
    let default = if has_default {
        root.step.name.namespace.clone()
    } else {
        Arc::default()
    };
    let mut writer = Writer {
        sampler,
        default,
        declared: Vec::new(),
        out: String::new(),
    };
    writer.element(root, Some(0));
    let default = has_default.then(|| format!(" xmlns=\"{}\"", escape_attribute(&writer.default)));
    let prefixed = writer
        .declared
        .iter()
        .map(|(namespace, prefix)| format!(" xmlns:{prefix}=\"{}\"", escape_attribute(namespace)));
    let declarations: Vec<_> = default.into_iter().chain(prefixed).collect();
    let name_end = writer.out.find([' ', '/', '>']).unwrap_or_default();
    writer.out.insert_str(
        name_end,
        &declarations.join(if declarations.len() > 2 { "\n   " } else { "" }),
    );
    writer.out + "\n"
}

/// The `xsi:type` that `node` needs.
fn named_type<'a>(model: &'a Model, node: &Node) -> Option<&'a Name> {
    let is_implied = match node.step.element {
        Some(element) => alternatives::types(model, element).any(|id| id == node.step.type_id),
        None => &*node.step.name.local != SELF_TYPED,
    };
    model[node.step.type_id]
        .name
        .as_ref()
        .filter(|_| !is_implied)
}

struct Writer<'a> {
    sampler: &'a Sampler<'a>,
    default: Arc<str>,
    declared: Vec<(Arc<str>, String)>,
    out: String,
}

impl Writer<'_> {
    fn prefixed(&mut self, namespace: &Arc<str>, local: &str) -> String {
        match &**namespace {
            "" => return local.into(),
            XML => return format!("xml:{local}"),
            _ => {}
        }
        let index = self
            .declared
            .iter()
            .position(|(known, _)| known == namespace)
            .unwrap_or_else(|| {
                let usual = self.sampler.prefixes.get(namespace).cloned();
                let mut prefixes = usual
                    .into_iter()
                    .chain((1..).map(|number| format!("ns{number}")));
                let free =
                    prefixes.find(|prefix| self.declared.iter().all(|(_, taken)| taken != prefix));
                self.declared
                    .push((namespace.clone(), free.unwrap_or_default()));
                self.declared.len() - 1
            });
        format!("{}:{local}", self.declared[index].1)
    }

    fn qname(&mut self, namespace: &Arc<str>, local: &str) -> String {
        if *namespace == self.default {
            local.into()
        } else {
            self.prefixed(namespace, local)
        }
    }

    fn value(&mut self, value: &Value) -> String {
        value.namespace.as_ref().map_or_else(
            || value.text.clone(),
            |namespace| self.qname(namespace, &value.text),
        )
    }

    /// `depth` is `None` amid text, where indentation would change the content.
    fn element(&mut self, node: &Node, depth: Option<usize>) {
        let tag = self.qname(&node.step.name.namespace, &node.step.name.local);
        self.out.extend(["<", &tag]);
        let named = named_type(self.sampler.model(), node)
            .map(|name| (Name::new(XSI, "type"), Value::qualified(name)));
        for (name, value) in named.iter().chain(&node.attributes) {
            let (name, value) = (
                self.prefixed(&name.namespace, &name.local),
                self.value(value),
            );
            self.out
                .extend([" ", &name, "=\"", &escape_attribute(&value), "\""]);
        }
        let text = node
            .text
            .as_ref()
            .map(|text| self.value(text))
            .unwrap_or_default();
        if text.is_empty() && node.children.is_empty() {
            return self.out.push_str("/>");
        }
        self.out.extend([">", &escape_text(&text)]);
        let depth = depth.filter(|_| text.is_empty());
        for child in &node.children {
            self.new_line(depth.map(|depth| depth + 1));
            self.element(child, depth.map(|depth| depth + 1));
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
