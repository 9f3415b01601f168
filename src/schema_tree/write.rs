//! From a tree to text. The same tree always gives the same bytes.

use super::markup::declaration;
use super::tree::{Binding, Node, Schema, Value};
use crate::model::Site;
use crate::xml::{Name, XML, XS, XSI, escape_attribute};
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

#[derive(Default)]
pub struct Written {
    pub text: String,
    /// Where each node that has a site stands in the text, inner ones first.
    pub sites: Vec<(Range<usize>, Site)>,
}

/// `location` tells where the schema for a namespace is. `notice` becomes the first comment.
pub fn write_document(
    schema: &Schema,
    notice: &str,
    location: &dyn Fn(&str) -> Option<String>,
) -> Written {
    let mut writer = Writer::new(schema, "");
    writer.out.text += "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n";
    writer.comment(&format!(" {notice} "), 0);
    writer.node(&with_imports(schema, location), 0);
    writer.out
}

/// The schema as an element at `depth` of a document with this `default` namespace.
pub fn write_inline(schema: &Schema, default: &str, depth: usize) -> String {
    let mut writer = Writer::new(schema, default);
    writer.node(&with_imports(schema, &|_| None), depth);
    writer.out.text
}

/// The namespaces of the qualified names in `schema`.
fn used_namespaces(schema: &Schema) -> BTreeSet<Arc<str>> {
    let mut used = BTreeSet::new();
    schema.root.visit(&mut |node| {
        for (attribute, value) in &node.attributes {
            if let Value::Names(names) = value
                && attribute != "notQName"
            {
                used.extend(names.iter().map(|name| name.namespace.clone()));
            }
        }
    });
    used
}

/// The root of `schema`, with its imports and the declarations of its prefixes.
fn with_imports(schema: &Schema, location: &dyn Fn(&str) -> Option<String>) -> Node {
    let used = used_namespaces(schema);
    let mut imports = Vec::new();
    for namespace in schema.imports.union(&used) {
        if *namespace == schema.namespace || **namespace == *XS {
            continue;
        }
        let mut import = Node::new("import");
        if !namespace.is_empty() {
            import.set("namespace", &**namespace);
        }
        if let Some(location) = location(namespace)
            && **namespace != *XSI
        {
            import.set("schemaLocation", location);
        }
        imports.push(import);
    }

    let mut root = schema.root.clone();
    if !schema.namespace.is_empty() {
        root.set("targetNamespace", &*schema.namespace);
    }
    root.bindings = root_bindings(schema, used);
    root.children.splice(..0, imports);
    root
}

/// A prefix for each namespace in use: the authors' if it is free. There is no default namespace,
/// so that a name in no namespace can be written anywhere.
fn root_bindings(schema: &Schema, mut used: BTreeSet<Arc<str>>) -> Vec<Binding> {
    let mut chosen = Vec::<Binding>::new();
    let is_free = |chosen: &[Binding], prefix: &str| {
        !prefix.is_empty() && chosen.iter().all(|(taken, _)| taken != prefix)
    };
    schema.root.visit(&mut |node| {
        for binding in &node.bindings {
            let is_root = std::ptr::eq(node, &schema.root);
            let is_as_at_first = schema.prefixes.iter().find(|one| one.0 == binding.0);
            if is_free(&chosen, &binding.0) && (is_root || is_as_at_first == Some(binding)) {
                chosen.push(binding.clone());
            }
        }
    });

    used.retain(|namespace| !["", XML, XS].contains(&&**namespace));
    for namespace in [Arc::from(XS)].into_iter().chain(used) {
        if chosen.iter().any(|(_, bound)| *bound == namespace) {
            continue;
        }
        let authors = schema.prefixes.iter().filter(|one| one.1 == namespace);
        let usual = match &*namespace {
            XS => Some("xs".to_owned()),
            own if *own == *schema.namespace => Some("tns".to_owned()),
            _ => None,
        };
        let numbered = (1..).map(|number| format!("ns{number}"));
        let mut candidates = authors
            .map(|one| one.0.clone())
            .chain(usual)
            .chain(numbered);
        let prefix = candidates.find(|prefix| is_free(&chosen, prefix));
        chosen.extend(prefix.map(|prefix| (prefix, namespace.clone())));
    }
    chosen
}

struct Writer<'a> {
    root: &'a Node,
    out: Written,
    /// The bindings in scope, outermost first.
    scope: Vec<Binding>,
    /// Documents that have become one may have had the same `id`. The first keeps it.
    ids: FxHashSet<String>,
}

impl<'a> Writer<'a> {
    fn new(schema: &'a Schema, default: &str) -> Self {
        Self {
            root: &schema.root,
            out: Written::default(),
            scope: vec![("xml".into(), XML.into()), (String::new(), default.into())],
            ids: FxHashSet::default(),
        }
    }

    fn comment(&mut self, text: &str, depth: usize) {
        self.out.text += &format!("{}<!--{text}-->\n", "  ".repeat(depth));
    }

    fn node(&mut self, node: &Node, depth: usize) {
        for comment in &node.comments {
            self.comment(comment, depth);
        }

        let outer = self.scope.len();
        for (prefix, namespace) in &node.bindings {
            self.bind(prefix, namespace);
        }
        let tag = self.spelt(&Name::new(XS, node.tag.as_str()));
        let attributes = self.attributes(node);
        let declarations: String = self.scope[outer..].iter().map(declaration).collect();

        let (indent, start) = ("  ".repeat(depth), self.out.text.len());
        self.out.text += &format!("{indent}<{tag}{declarations}{attributes}");
        if !node.children.is_empty() {
            self.out.text += ">\n";
            for child in &node.children {
                self.node(child, depth + 1);
            }
            self.out.text += &format!("{indent}</{tag}>\n");
        } else if node.markup.is_empty() {
            self.out.text += "/>\n";
        } else {
            self.out.text += &format!(">{}</{tag}>\n", node.markup);
        }

        let span = start..self.out.text.len();
        self.out.sites.extend(node.site.map(|site| (span, site)));
        self.scope.truncate(outer);
    }

    fn attributes(&mut self, node: &Node) -> String {
        let mut out = String::new();
        for (name, value) in &node.attributes {
            let text = match value {
                Value::Text(text) => text.clone(),
                Value::Names(names) => {
                    let spelt: Vec<_> = names.iter().map(|name| self.spelt(name)).collect();
                    spelt.join(" ")
                }
            };

            let is_left_out = match name.as_str() {
                "form" => self.is_usual_form(node),
                "id" => !self.ids.insert(text.trim().into()),
                _ => false,
            };
            if !is_left_out {
                out += &format!(" {name}=\"{}\"", escape_attribute(&text));
            }
        }
        out
    }

    fn is_usual_form(&self, node: &Node) -> bool {
        let default = self.root.text(&format!("{}FormDefault", node.tag));
        node.text("form") == default.or(Some("unqualified"))
    }

    fn namespace_of(&self, prefix: &str) -> Option<&Arc<str>> {
        let (_, namespace) = self.scope.iter().rfind(|(bound, _)| bound == prefix)?;
        Some(namespace)
    }

    fn bind(&mut self, prefix: &str, namespace: &Arc<str>) {
        if self.namespace_of(prefix) != Some(namespace) {
            self.scope.push((prefix.into(), namespace.clone()));
        }
    }

    /// `name` with a prefix that is in scope, or that is declared for it.
    fn spelt(&mut self, name: &Name) -> String {
        if name.namespace.is_empty() {
            self.bind("", &name.namespace);
            return name.local.to_string();
        }

        let prefixes = self.scope.iter().map(|(prefix, _)| prefix);
        let mut usable = prefixes.filter(|prefix| !prefix.is_empty());
        let known = usable.find(|prefix| self.namespace_of(prefix) == Some(&name.namespace));
        let prefix = known.cloned().unwrap_or_else(|| {
            let mut prefix = "ns".to_owned();
            while self.namespace_of(&prefix).is_some() {
                prefix.push('_');
            }
            prefix
        });

        self.bind(&prefix, &name.namespace);
        format!("{prefix}:{}", name.local)
    }
}
