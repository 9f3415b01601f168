//! Leading our files from one release of a dependency to the next: its addresses, the paths into
//! it, and its namespaces if they have moved.

use super::bases::Bases;
use super::declaration::Changes;
use crate::compat;
use crate::diagnostic::{Diagnostic, Report, codes};
use crate::project::{Project, RelPath, path_below};
use crate::resolve::{self, Address, SchemaDoc};
use crate::validate::BUILT_IN;
use crate::xml::{Attribute, Edit, SIGNATURE, XSI, chars, escape_attribute};
use std::collections::{BTreeMap, BTreeSet};
use url::Url;

struct Repointer<'a> {
    project: &'a Project,
    old: Home<'a>,
    new: Home<'a>,
    namespaces: BTreeMap<String, String>,
    /// The entries that have another file name now, within their homes.
    renamed: BTreeMap<RelPath, RelPath>,
}

/// Where one release has its schemas.
struct Home<'a> {
    folder: Option<&'a RelPath>,
    url: Option<&'a Url>,
    is_zip: bool,
}

impl<'a> Home<'a> {
    fn of(project: &'a Project, name: &str) -> Self {
        let dependency = project.dependencies.iter().find(|one| one.name == name);
        let package = project.package(name);
        Self {
            folder: dependency.and_then(|dependency| dependency.path.as_ref()),
            url: package.and_then(|package| package.project.base_url.as_ref()),
            is_zip: package.is_some_and(|package| package.home.has_extension("zip")),
        }
    }
}

/// The files of ours that change when the dependency `name` of `old` becomes that of `new`.
pub fn changes(
    old: &Project,
    new: &Project,
    name: &str,
    bases: Option<&Bases>,
    report: &mut Report,
) -> Result<Changes, Diagnostic> {
    let mut repointer = Repointer {
        project: new,
        old: Home::of(old, name),
        new: Home::of(new, name),
        namespaces: BTreeMap::new(),
        renamed: BTreeMap::new(),
    };
    if let Some(Bases { old, new }) = bases {
        repointer.namespaces = compat::move_between(old, new, &Default::default()).namespaces;
        repointer.namespaces.remove("");
        repointer.pair_entries(&old.model.set, &new.model.set);
    }

    let mut changes = Changes::new();
    for path in own_files(old) {
        if let Some(bytes) = repointer.repointed(&path, report)? {
            changes.push((path, bytes));
        }
    }
    Ok(changes)
}

/// Our schemas, WSDL documents, rules and examples.
fn own_files(project: &Project) -> BTreeSet<RelPath> {
    let mut set = resolve::walk(project, BUILT_IN, &mut Report::default()).set;
    resolve::find_owners(&mut set, project);

    let schemas = set.docs.iter().filter(|doc| doc.is_ours());
    let services = set.services.iter().filter(|service| service.is_ours);
    let examples = project.examples.iter().map(|example| &example.path);

    let all = schemas
        .filter_map(SchemaDoc::file)
        .chain(services.map(|service| &service.source))
        .chain(&project.rule_files)
        .chain(&project.known_failures)
        .chain(examples);
    all.filter(|path| project.dependency_around(path).is_none())
        .cloned()
        .collect()
}

impl Repointer<'_> {
    /// An entry may have its version in its name. It is known again as the only one of its namespace.
    fn pair_entries(&mut self, old: &resolve::SchemaSet, new: &resolve::SchemaSet) {
        let within = |doc: &SchemaDoc| doc.path.relative_to(&RelPath::new(resolve::SCHEMAS));

        for entry in old.entries.iter().map(|&id| &old[id]) {
            let moved = self.namespaces.get(&*entry.namespace);
            let namespace = moved.map_or(&*entry.namespace, String::as_str);
            let entries = new.entries.iter().map(|&id| &new[id]);
            let successors: Vec<_> = entries.filter(|doc| *doc.namespace == *namespace).collect();

            let is_kept = new.docs.iter().any(|doc| doc.path == entry.path);
            if let ([successor], false) = (&successors[..], is_kept) {
                self.renamed.insert(within(entry), within(successor));
            }
        }
    }

    /// The new content of the file at `path`, if it changes.
    fn repointed(
        &self,
        path: &RelPath,
        report: &mut Report,
    ) -> Result<Option<Vec<u8>>, Diagnostic> {
        // A counter-example need not be well-formed.
        let Ok(document) = self.project.files.xml(path) else {
            return Ok(None);
        };

        let mut edits = Vec::new();
        for attribute in document
            .root()
            .descendants()
            .flat_map(|one| one.attributes())
        {
            let Some(value) = self.new_value(path, attribute) else {
                continue;
            };
            let Some(span) = attribute.value_span() else {
                let message = "this value comes out of the DTD, so it cannot be changed";
                let error = codes::LOCATION_UNWRITABLE.error(message);
                return Err(error.at(attribute.place()));
            };
            edits.push(Edit::new(span, escape_attribute(&value)));
        }
        if edits.is_empty() {
            return Ok(None);
        }

        let mut elements = document.root().descendants();
        if let Some(signature) = elements.find(|one| one.name().is(SIGNATURE, "Signature")) {
            let message = "this document is signed, so it still names the old release";
            let warning = codes::DEPENDENCY_INCOMPLETE.warning(message);
            report.push(
                warning
                    .at(signature.place())
                    .help("change it, and sign it again"),
            );
            return Ok(None);
        }
        Ok(Some(document.file.edited(&edits)))
    }

    fn new_value(&self, file: &RelPath, attribute: Attribute) -> Option<String> {
        let holds_namespaces = attribute.declared_prefix().is_some()
            || matches!(attribute.qname(), "namespace" | "notNamespace" | "uri");
        let holds_locations = matches!(attribute.qname(), "schemaLocation" | "location")
            || (attribute.namespace() == XSI && attribute.local().ends_with("chemaLocation"));
        if !holds_namespaces && !holds_locations {
            return None;
        }

        let replacement = |token: &str| match self.namespaces.get(token) {
            Some(namespace) => Some(namespace.clone()),
            None if holds_locations => self.new_location(file, token),
            None => None,
        };
        let old: Vec<_> = chars::tokens(attribute.value()).collect();
        let new = old
            .iter()
            .map(|&token| replacement(token).unwrap_or_else(|| token.into()));
        let new: Vec<_> = new.collect();
        (new != old).then(|| new.join(" "))
    }

    fn new_location(&self, file: &RelPath, written: &str) -> Option<String> {
        let address = Address::Local(file.clone()).join(written, &self.project.files);
        let within = match &address {
            Address::Remote(url) => path_below(url, self.old.url?)?,
            Address::Local(path) => {
                let folder = self.old.folder.filter(|folder| path.is_within(folder))?;
                path.relative_to(folder)
            }
        };
        let within = self.renamed.get(&within).unwrap_or(&within);
        let target = self.new.folder?.join(within);
        if !self.project.files.is_file(&target) {
            return None;
        }

        // Other tools cannot follow a path into a zip, but they can follow its address.
        let prefers_url = matches!(address, Address::Remote(_)) || self.new.is_zip;
        match self.new.url {
            Some(base) if prefers_url => Some(base.join(&within.to_uri()).ok()?.into()),
            _ => Some(target.uri_from(file)),
        }
    }
}
