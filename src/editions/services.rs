//! Flat WSDL documents: one for each namespace, with the schemas that it needs inside it.

use super::draft::{Draft, output_file};
use crate::diagnostic::{Diagnostic, Report, Stop, codes};
use crate::model::Model;
use crate::project::portable::PathClaims;
use crate::project::{OutputFile, RelPath};
use crate::resolve::{DocId, ServiceTarget};
use crate::schema_tree::{Part, Reader, markup, parts_of, write_inline};
use crate::xml::{Element, escape_attribute, split_qname};
use std::collections::BTreeSet;

/// The order that WSDL 1.1 (2.1) and WSDL 2.0 give a document's definitions.
const DEFINITIONS: [&str; 5] = ["message", "portType", "interface", "binding", "service"];

/// The name of each of the set's WSDL documents in the edition.
fn names(draft: &Draft) -> Vec<RelPath> {
    let mut claims = PathClaims::default();
    for file in &draft.layout.files {
        claims.claim(&file.name);
    }
    let services = draft.original.model.set.services.iter();
    services
        .map(|service| claims.claim(&RelPath::new(service.path.file_name())))
        .collect()
}

/// The indices of the documents that the project itself lists.
fn listed_indices(draft: &Draft) -> Vec<usize> {
    let (project, services) = (&draft.original.project, &draft.original.model.set.services);
    let index_of = |path: &RelPath| services.iter().position(|service| service.source == *path);
    project.services.iter().filter_map(index_of).collect()
}

pub fn listed(draft: &Draft) -> Vec<RelPath> {
    let names = names(draft);
    let indices = listed_indices(draft).into_iter();
    indices.map(|index| names[index].clone()).collect()
}

pub fn flatten(
    draft: &Draft,
    reader: &Reader,
    report: &mut Report,
) -> Result<Vec<OutputFile>, Stop> {
    let (model, names) = (&*draft.original.model, names(draft));
    let (mut pending, mut done) = (listed_indices(draft), BTreeSet::new());

    let mut files = Vec::new();
    while let Some(index) = pending.pop() {
        if !done.insert(index) {
            continue;
        }
        let merged = Merged::new(model, index);
        pending.extend(&merged.imported);

        if let Some(parts) = report.keep(merged.own_parts()) {
            let text = merged.write(&parts, &names, reader, &draft.notice());
            files.push(output_file(&names[index], text));
        }
    }
    report.stop_on_errors()?;
    Ok(files)
}

/// A WSDL document with those of its own namespace that it imports.
struct Merged<'a> {
    model: &'a Model,
    /// Indices into the set's services. The first is the document itself.
    members: Vec<usize>,
    /// The documents of other namespaces that they import. One file cannot hold those.
    imported: Vec<usize>,
}

impl<'a> Merged<'a> {
    fn new(model: &'a Model, index: usize) -> Self {
        let services = &model.set.services;
        let (mut members, mut imported) = (vec![index], Vec::new());

        let mut next = 0;
        while let Some(&member) = members.get(next) {
            for link in &services[member].links {
                let ServiceTarget::Service(target) = link.target else {
                    continue;
                };
                let is_own = services[target].namespace() == services[index].namespace();
                let list = if is_own { &mut members } else { &mut imported };
                if !list.contains(&target) {
                    list.push(target);
                }
            }
            next += 1;
        }
        Self {
            model,
            members,
            imported,
        }
    }

    /// The namespaces that the members' types load.
    fn parts(&self) -> Result<Vec<Part>, Diagnostic> {
        let services = &self.model.set.services;
        let members = self.members.iter().map(|&member| &services[member]);
        let roots: Vec<DocId> = members.flat_map(|one| one.schemas.clone()).collect();

        let families: BTreeSet<_> = roots
            .iter()
            .map(|&root| self.model.family_of(root))
            .collect();
        if families.len() > 1 {
            let service = &services[self.members[0]];
            let message = "the schemas of this WSDL document cannot be loaded together, so it cannot be made flat";
            let error = codes::NOT_PROVED
                .error(message)
                .at(service.xml.root().place());
            return Err(error.help("give each name one definition"));
        }
        Ok(parts_of(self.model, &roots))
    }

    /// Those of [`Self::parts`] that no imported document holds. Tools refuse a schema that they get twice.
    fn own_parts(&self) -> Result<Vec<Part>, Diagnostic> {
        let mut parts = self.parts()?;
        parts.retain(|part| self.model.set[part.docs[0]].shipped);

        for index in self.all_imported() {
            // Of two documents that import each other, the first holds what both need.
            let other = Merged::new(self.model, index);
            if index > self.members[0] && other.all_imported().contains(&self.members[0]) {
                continue;
            }
            for theirs in other.parts()? {
                for part in parts
                    .iter_mut()
                    .filter(|part| part.namespace == theirs.namespace)
                {
                    part.docs.retain(|doc| !theirs.docs.contains(doc));
                }
                parts.retain(|part| !part.docs.is_empty());
            }
        }
        Ok(parts)
    }

    fn all_imported(&self) -> BTreeSet<usize> {
        let (mut pending, mut found) = (self.imported.clone(), BTreeSet::new());
        while let Some(index) = pending.pop() {
            if !self.members.contains(&index) && found.insert(index) {
                pending.extend(Merged::new(self.model, index).imported);
            }
        }
        found
    }

    fn write(&self, parts: &[Part], names: &[RelPath], reader: &Reader, notice: &str) -> String {
        let services = &self.model.set.services;
        let document = &services[self.members[0]].xml;
        let root = document.root();
        let prefix = match split_qname(root.qname()).0 {
            "" => String::new(),
            prefix => format!("{prefix}:"),
        };

        let mut out = format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<!-- {notice} -->\n");
        for &member in &self.members {
            let xml = &services[member].xml;
            for comment in markup::comments(&xml.text()[..xml.root().span().start()]) {
                out += &format!("<!--{comment}-->\n");
            }
        }
        out += &format!("{}>\n", markup::opening(root, &[]));
        out += &self.copies(|child| is_wsdl(child, &["documentation"]) && is_in(child, root));

        for &index in &self.imported {
            let namespace = escape_attribute(services[index].namespace());
            let location = names[index].to_uri();
            out +=
                &format!("  <{prefix}import namespace=\"{namespace}\" location=\"{location}\"/>\n");
        }
        if !parts.is_empty() {
            let default = root.scope().namespace("").map_or("", |one| one);
            out += &format!("  <{prefix}types>\n");
            for part in parts {
                out += &write_inline(&reader.schema(part), default, 2);
            }
            out += &format!("  </{prefix}types>\n");
        }

        out += &self.copies(|child| child.namespace() != root.namespace());
        for kind in DEFINITIONS {
            out += &self.copies(|child| is_wsdl(child, &[kind]));
        }
        out + &format!("</{}>\n", root.qname())
    }

    /// The members' top-level elements that are `wanted`, each with the prefixes that it had.
    fn copies(&self, wanted: impl Fn(Element) -> bool) -> String {
        let services = &self.model.set.services;
        let in_scope = markup::bindings(services[self.members[0]].xml.root());

        let mut out = String::new();
        for &member in &self.members {
            for child in services[member]
                .xml
                .root()
                .children()
                .filter(|&one| wanted(one))
            {
                let mut needed = markup::bindings(child);
                needed.retain(|binding| !in_scope.contains(binding));
                out += &format!("  {}\n", markup::whole(child, &needed));
            }
        }
        out
    }
}

fn is_wsdl(element: Element, names: &[&str]) -> bool {
    element.namespace() == element.document.root().namespace() && names.contains(&element.local())
}

fn is_in(element: Element, root: Element) -> bool {
    std::ptr::eq(element.document, root.document)
}
