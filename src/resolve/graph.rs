//! The import graph as text, DOT and JSON.

use super::{DocId, Link, LinkKind, Origin, Owner, SchemaDoc, SchemaSet, Via};
use crate::diagnostic::wording::printable;
use crate::project::{Project, RelPath};
use serde::Serialize;

#[derive(Serialize)]
pub struct Graph<'a> {
    format: u32,
    /// Indices into `documents`.
    entries: Vec<usize>,
    documents: Vec<Node<'a>>,
}

#[derive(Serialize)]
#[serde(rename_all = "kebab-case")]
struct Node<'a> {
    name: String,
    /// `None` if it is not bundled.
    release_path: Option<&'a RelPath>,
    namespace: &'a str,
    ours: bool,
    dependency: Option<&'a str>,
    links: Vec<Edge<'a>>,
}

#[derive(Serialize)]
struct Edge<'a> {
    kind: LinkKind,
    location: Option<&'a str>,
    namespace: Option<&'a str>,
    via: Via,
    target: Option<usize>,
}

impl<'a> Graph<'a> {
    pub fn new(project: &'a Project, set: &'a SchemaSet) -> Self {
        let edge = |doc: &'a SchemaDoc, link: &Link| Edge {
            kind: link.kind,
            location: doc
                .directive(link)
                .token("schemaLocation")
                .filter(|location| !location.is_empty()),
            namespace: doc.directive(link).token("namespace"),
            via: link.via,
            target: link.target.map(|DocId(index)| index),
        };
        let node = |doc: &'a SchemaDoc| Node {
            name: match &doc.origin {
                Origin::File(path) => path.to_string(),
                Origin::BuiltIn(url) => url.to_string(),
                Origin::Generated { .. } => format!("{} (generated)", doc.path.file_name()),
            },
            release_path: doc.shipped.then_some(&doc.path),
            namespace: &doc.namespace,
            ours: doc.is_ours(),
            dependency: if let Owner::Dependency(index) = doc.owner {
                Some(&project.dependencies[index].name)
            } else {
                None
            },
            links: doc.links.iter().map(|link| edge(doc, link)).collect(),
        };
        Self {
            format: 1,
            entries: set.entries.iter().map(|entry| entry.0).collect(),
            documents: set.docs.iter().map(node).collect(),
        }
    }

    /// A document's links are shown once; `(*)` marks where they are left out.
    pub fn text(&self) -> String {
        let (mut out, mut shown) = (String::new(), vec![false; self.documents.len()]);
        for &entry in &self.entries {
            let node = &self.documents[entry];
            out += &format!(
                "{}  {}  [{}]",
                node.name,
                node.namespace_label(),
                node.owner()
            );
            self.branch(entry, "", &mut shown, &mut out);
        }
        printable(&out)
    }

    fn branch(&self, index: usize, indent: &str, shown: &mut [bool], out: &mut String) {
        let links = &self.documents[index].links;
        if std::mem::replace(&mut shown[index], true) && !links.is_empty() {
            return out.push_str(" (*)\n");
        }
        out.push('\n');
        for (number, edge) in links.iter().enumerate() {
            let (twig, trunk) = if number + 1 == links.len() {
                ("└── ", "    ")
            } else {
                ("├── ", "│   ")
            };
            *out += &format!("{indent}{twig}{} ", edge.kind.name());
            let Some(target) = edge.target else {
                *out += &format!(
                    "{}  [no schema]\n",
                    edge.namespace.unwrap_or("(no namespace)")
                );
                continue;
            };
            let node = &self.documents[target];
            let namespace = match edge.kind {
                LinkKind::Import => format!("  {}", node.namespace_label()),
                _ if node.namespace != self.documents[index].namespace => "  (chameleon)".into(),
                _ => String::new(),
            };
            *out += &format!(
                "{}{namespace}  [{}, {}]",
                node.name,
                node.owner(),
                edge.how()
            );
            self.branch(target, &format!("{indent}{trunk}"), shown, out);
        }
    }

    pub fn dot(&self) -> String {
        let quoted = |text: String| {
            format!(
                "\"{}\"",
                printable(&text)
                    .replace('\\', "\\\\")
                    .replace('"', "\\\"")
                    .replace('\n', "\\n")
            )
        };
        let mut out = String::from("digraph schemas {\n  rankdir=LR;\n  node [shape=box];\n");
        for (index, node) in self.documents.iter().enumerate() {
            let style = if self.entries.contains(&index) {
                "bold"
            } else if node.ours {
                "solid"
            } else {
                "dashed"
            };
            out += &format!(
                "  d{index} [label={}, style={style}];\n",
                quoted(format!(
                    "{}\n{}\n{}",
                    node.name,
                    node.namespace_label(),
                    node.owner()
                ))
            );
            for (edge, target) in node
                .links
                .iter()
                .filter_map(|edge| Some((edge, edge.target?)))
            {
                out += &format!(
                    "  d{index} -> d{target} [label={}];\n",
                    quoted(format!("{}\n{}", edge.kind.name(), edge.how()))
                );
            }
        }
        out + "}\n"
    }

    pub fn json(&self) -> String {
        serde_json::to_string_pretty(self).expect("a graph holds only strings, numbers and lists")
            + "\n"
    }
}

impl Node<'_> {
    fn namespace_label(&self) -> &str {
        if self.namespace.is_empty() {
            "(no namespace)"
        } else {
            self.namespace
        }
    }

    fn owner(&self) -> String {
        let owner = self.dependency.map_or_else(
            || if self.ours { "ours" } else { "theirs" }.into(),
            |name| format!("theirs: {name}"),
        );
        if self.release_path.is_some() {
            owner
        } else {
            owner + ", not bundled"
        }
    }
}

impl Edge<'_> {
    fn how(&self) -> &'static str {
        match self.via {
            Via::Dependency => "by dependency",
            Via::Catalog => "by catalog",
            Via::File => "local file",
            Via::Vendored => "vendored",
            Via::BuiltIn => "built-in copy",
            Via::Namespace => "by namespace",
            Via::Unresolved => "unresolved",
        }
    }
}
