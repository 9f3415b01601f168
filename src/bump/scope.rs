//! Which files a bump may change.

use super::bounds::Bounds;
use super::namespaces::Namespaces;
use super::segments::differ_in_numbers;
use crate::diagnostic::Report;
use crate::load::Loaded;
use crate::moves::spelling;
use crate::project::lock::VENDOR;
use crate::project::{MANIFEST, Project, RelPath, Version};
use crate::references::{self, Kind, Syntax, XSLT};
use crate::resolve::{self, Address, Catalogs, DocId, Origin};
use crate::xml::Document;
use rayon::prelude::*;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Entry,
    Module,
    Example,
    /// A document under `[examples] exclude`.
    Excluded,
    Catalog,
    /// A WSDL document, a stylesheet, rules, or anything else that is shipped.
    Companion,
    /// A stylesheet that converts between versions. Its text never changes.
    Upgrade,
}

impl Role {
    pub fn is_schema(self) -> bool {
        matches!(self, Self::Entry | Self::Module)
    }
}

pub struct Scope {
    pub files: BTreeMap<RelPath, Role>,
    /// The author's files that are not in `files`.
    pub others: BTreeSet<RelPath>,
}

impl Scope {
    pub fn survey(loaded: &Loaded, namespaces: &Namespaces) -> Self {
        let project = &loaded.project;
        let limits = Limits::new(loaded, namespaces);

        let mut files = listed_files(loaded);
        files.retain(|path, _| limits.allow(path));
        files.extend(schema_files(loaded, namespaces, &limits));
        add_referred_files(project, &limits, &mut files);

        for (path, role) in &mut files {
            if *role == Role::Companion {
                *role = role_by_content(project, path, namespaces);
            }
        }

        let mut others = project.files.sources(&RelPath::default());
        others.retain(|path| !files.contains_key(path) && limits.allow(path));
        Self {
            files,
            others: others.into_iter().collect(),
        }
    }

    /// The files that the release holds, or is made with.
    pub fn listed(&self) -> impl Iterator<Item = (&RelPath, Role)> {
        let files = self.files.iter().map(|(path, role)| (path, *role));
        files.filter(|(_, role)| *role != Role::Excluded)
    }

    pub fn is_authors(&self, path: &RelPath) -> bool {
        self.files.contains_key(path) || self.others.contains(path)
    }

    /// Takes in a file that the manifest does not name, if it is the author's.
    pub fn take_in(&mut self, project: &Project, path: &RelPath, namespaces: &Namespaces) {
        if self.others.remove(path) {
            let role = role_by_content(project, path, namespaces);
            self.files.insert(path.clone(), role);
        }
    }
}

/// The files other than schemas that the manifest names.
fn listed_files(loaded: &Loaded) -> BTreeMap<RelPath, Role> {
    let project = &loaded.project;
    // Loading the project has reported what is wrong with these.
    let mut unheard = Report::default();
    let excluded = project.glob_all(&project.manifest.examples.exclude, &mut unheard);
    let catalogs = Catalogs::load(&project.files, &project.catalogs, &mut unheard).paths();
    let house_rules = project.glob_all(&project.manifest.lints.schematron, &mut unheard);

    let examples = project.examples.iter().map(|example| &example.path);
    let examples = examples.chain(&project.known_failures);
    let services = loaded
        .model
        .set
        .services
        .iter()
        .map(|service| &service.source);
    let companions = project
        .companions
        .iter()
        .chain(&project.rule_files)
        .chain(&house_rules)
        .chain(services);

    let mut files = BTreeMap::new();
    files.extend(excluded.into_iter().map(|path| (path, Role::Excluded)));
    files.extend(companions.map(|path| (path.clone(), Role::Companion)));
    files.extend(examples.map(|path| (path.clone(), Role::Example)));
    files.extend(catalogs.into_iter().map(|path| (path, Role::Catalog)));
    files
}

/// Our schemas, and the identical copies of them that the project holds.
fn schema_files(loaded: &Loaded, namespaces: &Namespaces, limits: &Limits) -> Vec<(RelPath, Role)> {
    let set = &loaded.model.set;

    // Where the first entry keeps up with the package, another that does not has not been
    // forgotten: it has a numbering of its own, as a module may.
    let stated = |&id: &DocId| Version::stated(set[id].xml.root().token("version")?);
    let first = set.entries.first().and_then(stated);
    let package = loaded.project.version();
    let is_in_step = first.is_some_and(|it| it.agrees_with(package) || it > *package);
    let leading = if is_in_step {
        &set.entries[..1]
    } else {
        &set.entries[..]
    };

    let mut entries: BTreeSet<_> = leading.iter().copied().collect();
    for &entry in leading {
        if let Origin::Generated { beside } = set[entry].origin {
            entries.insert(beside);
        }
    }

    let sources = set.iter().filter_map(|(id, doc)| Some((doc.source()?, id)));
    let copies = set.copies.iter().filter(|(path, _)| limits.allow(path));

    let mut files = Vec::new();
    for (path, id) in sources.chain(copies.map(|(path, id)| (path, *id))) {
        if namespaces.schemas.contains(&id) {
            let role = if entries.contains(&id) {
                Role::Entry
            } else {
                Role::Module
            };
            files.push((path.clone(), role));
        }
    }
    files
}

/// Adds what `files` refer to, since that is shipped with them: included rules and stylesheets,
/// for example. A hint may lead to a schema of an earlier version, so schemas are not followed.
fn add_referred_files(project: &Project, limits: &Limits, files: &mut BTreeMap<RelPath, Role>) {
    let mut pending: Vec<_> = files.keys().cloned().collect();
    pending.retain(|path| !matches!(files[path], Role::Excluded | Role::Catalog));

    while !pending.is_empty() {
        let referred = pending
            .par_iter()
            .flat_map(|path| referred_files(project, path));
        let mut referred: BTreeSet<_> = referred.collect();
        referred.retain(|path| !files.contains_key(path) && limits.allow(path));

        files.extend(referred.iter().map(|path| (path.clone(), Role::Companion)));
        pending = referred.into_iter().collect();
    }
}

fn referred_files(project: &Project, path: &RelPath) -> Vec<RelPath> {
    let Ok(file) = project.files.text(path) else {
        return Vec::new();
    };

    let mut found = Vec::new();
    for reference in references::find(&file, Syntax::of(path, file.text())).references {
        let base = super::locations::base(project, path, &reference);
        if !matches!(
            reference.kind,
            Kind::Directive | Kind::Hint { .. } | Kind::UnpairedHint
        ) && let Address::Local(target) = base.join(reference.split().0, &project.files)
            && project.files.is_file(&target)
            && !target.leaves_root()
            && !target.has_extension("xsd")
        {
            found.push(target);
        }
    }
    found
}

/// The role of a file that the manifest gives none more exact than "shipped".
fn role_by_content(project: &Project, path: &RelPath, namespaces: &Namespaces) -> Role {
    match project.files.xml(path) {
        Ok(document) if resolve::is_schema(&document) => Role::Module,
        Ok(document) if document.root().namespace() == crate::xml::CATALOG => Role::Catalog,
        Ok(document) if is_upgrade(path, &document, namespaces) => Role::Upgrade,
        _ => Role::Companion,
    }
}

/// Whether `document` is a stylesheet that knows of two versions, or is named as one that does.
fn is_upgrade(path: &RelPath, document: &Document, namespaces: &Namespaces) -> bool {
    if document.root().namespace() != XSLT {
        return false;
    }

    let name = path.stem().to_lowercase();
    let is_named_so = ["upgrad", "downgrad", "migrat"]
        .iter()
        .any(|word| name.contains(word))
        || ["-to-", "_to_", "to"].iter().any(|word| {
            let (before, after) = name.split_once(word).unwrap_or_default();
            spelling::version_in(before).is_some() && spelling::version_in(after).is_some()
        });

    let is_other_version = |value: &str| {
        let mut moved = namespaces.moved.iter();
        !namespaces.all.contains_key(value)
            && moved.any(|(old, new)| value == new || differ_in_numbers(value, old))
    };
    let mut attributes = document
        .root()
        .descendants()
        .flat_map(|node| node.attributes());
    is_named_so || attributes.any(|attribute| is_other_version(attribute.value()))
}

/// The files and folders that belong to someone else, to another project or to an earlier version.
struct Limits<'a> {
    project: &'a Project,
    bounds: Bounds<'a>,
    excluded: BTreeSet<RelPath>,
}

impl<'a> Limits<'a> {
    fn new(loaded: &'a Loaded, namespaces: &Namespaces) -> Self {
        let (project, set) = (&loaded.project, &loaded.model.set);
        let mut excluded = BTreeSet::from([RelPath::new(VENDOR)]);

        let foreign = set
            .iter()
            .filter(|(id, _)| !namespaces.schemas.contains(id));
        excluded.extend(foreign.filter_map(|(_, doc)| doc.source().cloned()));
        let foreign = set.services.iter().filter(|service| !service.is_ours);
        excluded.extend(foreign.map(|service| service.source.clone()));

        let dependencies = project.dependencies.iter();
        excluded.extend(dependencies.filter_map(|dependency| dependency.path.clone()));
        let baseline = project.manifest.versioning.baseline.iter();
        excluded.extend(baseline.map(|baseline| project.path_of(baseline)));

        Self {
            project,
            bounds: Bounds::of(project),
            excluded,
        }
    }

    /// Whether neither `path` nor the file that it links to is out of bounds.
    fn allow(&self, path: &RelPath) -> bool {
        let root = self.project.files.root();
        let real = path.under(root).canonicalize();
        self.allow_as_written(path)
            && real
                .ok()
                .is_none_or(|real| self.allow_as_written(&RelPath::between(root, &real)))
    }

    fn allow_as_written(&self, path: &RelPath) -> bool {
        if self.bounds.protect(path) {
            return false;
        }

        let mut path = path.clone();
        while !matches!(path.file_name(), "" | "..") {
            if self.excluded.contains(&path) || self.project.files.is_file(&path.join(MANIFEST)) {
                return false;
            }
            path = path.parent();
        }
        true
    }
}
