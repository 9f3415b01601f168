//! The import graph as text, DOT and JSON.

use super::{DocId, Link, LinkKind, Origin, Owner, SchemaDoc, SchemaSet, Service, Via};
use crate::diagnostic::wording::printable;
use crate::project::{Project, RelPath};
use serde::Serialize;

#[derive(Serialize)]
pub struct Graph<'a> {
    format: u32,
    /// Indices into `documents`.
    entries: Vec<usize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    supplements: Vec<usize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    services: Vec<ServiceNode<'a>>,
    documents: Vec<Node<'a>>,
}

#[derive(Serialize)]
#[serde(rename_all = "kebab-case")]
struct ServiceNode<'a> {
    name: &'a RelPath,
    release_path: &'a RelPath,
    namespace: &'a str,
    ours: bool,
    /// Indices into `documents`.
    schemas: Vec<usize>,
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
        let indices = |ids: &[DocId]| ids.iter().map(|id| id.0).collect();
        let service = |service: &'a Service| ServiceNode {
            name: &service.source,
            release_path: &service.path,
            namespace: service.namespace(),
            ours: service.is_ours,
            schemas: indices(&service.schemas),
        };

        Self {
            format: 1,
            entries: indices(&set.entries),
            supplements: indices(&set.supplements),
            services: set.services.iter().map(service).collect(),
            documents: set.docs.iter().map(|doc| Node::new(project, doc)).collect(),
        }
    }

    /// A document's links are shown once; `(*)` marks where they are left out.
    pub fn text(&self) -> String {
        let mut out = String::new();
        let mut shown = vec![false; self.documents.len()];
        for &root in self.entries.iter().chain(&self.supplements) {
            let node = &self.documents[root];
            let role = if self.entries.contains(&root) {
                ""
            } else {
                ", supplement"
            };
            out += &format!(
                "{}  {}  [{}{role}]",
                node.name,
                node.namespace_label(),
                node.owner()
            );
            self.write_links(root, "", &mut shown, &mut out);
        }

        for service in &self.services {
            let owner = if service.ours { "ours" } else { "theirs" };
            out += &format!("{}  {}  [{owner}, WSDL]\n", service.name, service.namespace);
            for (number, &schema) in service.schemas.iter().enumerate() {
                let (branch, _) = branch_lines(number + 1 == service.schemas.len());
                out += &format!("{branch}types {}\n", self.documents[schema].name);
            }
        }
        printable(&out)
    }

    /// Ends the line of the document `index`, and writes the tree of its links below it.
    fn write_links(&self, index: usize, indent: &str, shown: &mut [bool], out: &mut String) {
        let links = &self.documents[index].links;
        if shown[index] && !links.is_empty() {
            return out.push_str(" (*)\n");
        }
        shown[index] = true;
        out.push('\n');

        for (number, edge) in links.iter().enumerate() {
            let (branch, continuation) = branch_lines(number + 1 == links.len());
            *out += &format!("{indent}{branch}{} ", edge.kind.name());
            let Some(target) = edge.target else {
                *out += &format!(
                    "{}  [no schema]\n",
                    edge.namespace.unwrap_or("(no namespace)")
                );
                continue;
            };

            let node = &self.documents[target];
            *out += &node.name;
            if edge.kind == LinkKind::Import {
                *out += &format!("  {}", node.namespace_label());
            } else if node.namespace != self.documents[index].namespace {
                *out += "  (chameleon)";
            }
            *out += &format!("  [{}, {}]", node.owner(), edge.how());
            self.write_links(target, &format!("{indent}{continuation}"), shown, out);
        }
    }

    pub fn dot(&self) -> String {
        let mut out = String::from("digraph schemas {\n  rankdir=LR;\n  node [shape=box];\n");
        for (index, node) in self.documents.iter().enumerate() {
            let style = match (self.entries.contains(&index), node.ours) {
                (true, _) => "bold",
                (false, true) => "solid",
                (false, false) => "dashed",
            };
            let label = dot_label(&[&node.name, node.namespace_label(), &node.owner()]);
            out += &format!("  d{index} [label={label}, style={style}];\n");

            for edge in &node.links {
                let Some(target) = edge.target else { continue };
                let label = dot_label(&[edge.kind.name(), edge.how()]);
                out += &format!("  d{index} -> d{target} [label={label}];\n");
            }
        }

        for (index, service) in self.services.iter().enumerate() {
            let label = dot_label(&[service.name.as_str(), service.namespace]);
            out += &format!("  s{index} [label={label}, shape=ellipse];\n");
            for schema in &service.schemas {
                out += &format!("  s{index} -> d{schema} [label=\"types\"];\n");
            }
        }
        out + "}\n"
    }

    pub fn json(&self) -> String {
        serde_json::to_string_pretty(self).expect("a graph holds only strings, numbers and lists")
            + "\n"
    }
}

/// The lines that lead to a child in a text tree, and those that stand before its own children.
fn branch_lines(is_last: bool) -> (&'static str, &'static str) {
    if is_last {
        ("└── ", "    ")
    } else {
        ("├── ", "│   ")
    }
}

/// `lines` as one quoted string of the DOT language.
fn dot_label(lines: &[&str]) -> String {
    let escaped = printable(&lines.join("\n"))
        .replace('\\', "\\\\")
        .replace('"', "\\\"");
    format!("\"{}\"", escaped.replace('\n', "\\n"))
}

impl<'a> Node<'a> {
    fn new(project: &'a Project, doc: &'a SchemaDoc) -> Self {
        let name = match &doc.origin {
            Origin::File(path) => path.to_string(),
            Origin::BuiltIn(url) => url.to_string(),
            Origin::Generated { .. } => format!("{} (generated)", doc.path.file_name()),
            Origin::Inline { file, .. } => format!("{} (in {file})", doc.path.file_name()),
        };
        let dependency = match doc.owner {
            Owner::Dependency(index) => Some(project.dependencies[index].name.as_str()),
            Owner::Ours | Owner::Undeclared => None,
        };

        Self {
            name,
            release_path: doc.shipped.then_some(&doc.path),
            namespace: &doc.namespace,
            ours: doc.is_ours(),
            dependency,
            links: doc.links.iter().map(|link| Edge::new(doc, link)).collect(),
        }
    }

    fn namespace_label(&self) -> &str {
        if self.namespace.is_empty() {
            "(no namespace)"
        } else {
            self.namespace
        }
    }

    fn owner(&self) -> String {
        let owner = match self.dependency {
            Some(name) => format!("theirs: {name}"),
            None if self.ours => "ours".into(),
            None => "theirs".into(),
        };
        if self.release_path.is_some() {
            owner
        } else {
            owner + ", not bundled"
        }
    }
}

impl<'a> Edge<'a> {
    fn new(doc: &'a SchemaDoc, link: &Link) -> Self {
        let directive = doc.directive(link);
        Self {
            kind: link.kind,
            location: directive
                .token("schemaLocation")
                .filter(|location| !location.is_empty()),
            namespace: directive.token("namespace"),
            via: link.via,
            target: link.target.map(|DocId(index)| index),
        }
    }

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
