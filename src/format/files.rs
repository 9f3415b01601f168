//! The documents that are ours to format.

use crate::bump::Bounds;
use crate::diagnostic::{Diagnostic, Report, Slashed, Stop, codes};
use crate::load;
use crate::project::lock::VENDOR;
use crate::project::{MANIFEST, Project, RelPath, Shape, Target, XsdVersion, io_error};
use crate::references::{SCHEMATRON, SCHEMATRON_1_5};
use crate::resolve::{Address, SchemaSet};
use crate::xml::Document;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub struct Selection {
    pub project: Project,
    /// All of the project's. They all have a say in its style.
    pub documents: BTreeMap<RelPath, Arc<Document>>,
    /// The one file that was asked for, if it was not the whole project.
    pub only: Option<RelPath>,
}

pub fn select(
    path: &Path,
    version: Option<XsdVersion>,
    report: &mut Report,
) -> Result<Selection, Stop> {
    let (target, mut only) = project_around(path)?;
    let mut project = report.quietly(|report| Project::open(&Target::Path(target), report))?;
    if !project.files.is_on_disk() || project.release().is_some() {
        let error = codes::USAGE.error("a release cannot be formatted, since checksums cover it");
        return Err(error
            .help("run `xsdpack fmt` in the project that it was built from")
            .into());
    }

    let mut documents = BTreeMap::new();
    if let (Shape::LoneSchema, [file]) = (&project.shape, &project.entries[..]) {
        documents.insert(file.clone(), Arc::new(project.files.xml(file)?));
        only = Some(file.clone());
    } else {
        // The schemas need not be sound, but whose they are is known only once they are resolved.
        let set = report.quietly(|report| load::resolved(&mut project, version, report))?;
        let is_ours = ownership(&project);
        documents.extend(schemas_and_services(&set));
        documents.retain(|path, _| is_ours(path));
        add_rules(&project, &is_ours, &mut documents, report);
    }

    if only
        .as_ref()
        .is_some_and(|only| !documents.contains_key(only))
    {
        let error = codes::USAGE.error(format!(
            "`{}` is not a schema, a WSDL document or a rule file of this version",
            path.slashed()
        ));
        let help =
            "earlier versions and other people's files are never formatted; see `xsdpack files`";
        return Err(error.help(help).into());
    }
    Ok(Selection {
        project,
        documents,
        only,
    })
}

/// What to open for `path`. For a file of a project, that is the project, and the file's path in it.
fn project_around(path: &Path) -> Result<(PathBuf, Option<RelPath>), Diagnostic> {
    let real = path
        .canonicalize()
        .map_err(|error| io_error("open", path, error))?;
    let is_zip = real
        .extension()
        .is_some_and(|extension| extension.eq_ignore_ascii_case("zip"));
    if !real.is_file() || real.ends_with(MANIFEST) || is_zip {
        return Ok((path.into(), None));
    }

    for folder in real.ancestors().skip(1) {
        let holds = |name: &str| folder.join(name).exists();
        if holds(MANIFEST) || (holds(crate::project::INDEX) && holds("schemas")) {
            let here = Path::new(".").canonicalize().unwrap_or_default();
            let shown = RelPath::between(&here, folder).under(Path::new("."));
            let shown = if path.is_relative() {
                shown
            } else {
                folder.into()
            };
            return Ok((shown, Some(RelPath::between(folder, &real))));
        }
        if holds(".git") {
            break;
        }
    }
    Ok((path.into(), None))
}

/// Tells the files that the author may change from those of others and of earlier versions.
fn ownership(project: &Project) -> impl Fn(&RelPath) -> bool {
    let bounds = Bounds::of(project);
    let dependencies = project.dependencies.iter();
    let mut theirs: Vec<_> = dependencies
        .filter_map(|dependency| dependency.path.clone())
        .collect();
    theirs.push(RelPath::new(VENDOR));

    move |path| {
        let root = project.files.root();
        let real = path
            .under(root)
            .canonicalize()
            .map(|real| RelPath::between(root, &real));
        [path].into_iter().chain(&real).all(|path| {
            !path.leaves_root()
                && !bounds.protect(path)
                && !theirs.iter().any(|folder| path.is_within(folder))
        })
    }
}

fn schemas_and_services(set: &SchemaSet) -> Vec<(RelPath, Arc<Document>)> {
    let mut found = Vec::new();
    for doc in set.docs.iter().filter(|doc| doc.is_ours()) {
        found.extend(doc.source().map(|path| (path.clone(), doc.xml.clone())));
    }
    // Identical copies count as one schema, and so must stay identical.
    for (path, id) in &set.copies {
        if set[*id].is_ours() {
            found.push((path.clone(), set[*id].xml.clone()));
        }
    }

    let services = set.services.iter().filter(|service| service.is_ours);
    found.extend(services.map(|service| (service.source.clone(), service.xml.clone())));
    found
}

/// Adds the rule files that the manifest names, and those that they include.
fn add_rules(
    project: &Project,
    is_ours: &impl Fn(&RelPath) -> bool,
    documents: &mut BTreeMap<RelPath, Arc<Document>>,
    report: &mut Report,
) {
    let mut pending = project.rule_files.clone();
    pending.extend(project.glob_all(&project.manifest.lints.schematron, &mut Report::default()));
    let companions = project.companions.iter();
    pending.extend(companions.filter(|path| path.has_extension("sch")).cloned());
    pending.sort();
    pending.dedup();

    while let Some(path) = pending.pop() {
        if documents.contains_key(&path) || !is_ours(&path) {
            continue;
        }
        let Some(document) = report.keep(project.files.xml(&path)) else {
            continue;
        };
        if ![SCHEMATRON, SCHEMATRON_1_5].contains(&document.root().namespace()) {
            continue;
        }

        for element in document.root().descendants() {
            if matches!(element.local(), "include" | "extends")
                && let Some(href) = element.token("href")
                && let Some(location) = href.split('#').next()
                && let Address::Local(target) =
                    Address::Local(path.clone()).join(location, &project.files)
                && project.files.is_file(&target)
            {
                pending.push(target);
            }
        }
        documents.insert(path, Arc::new(document));
    }
}
