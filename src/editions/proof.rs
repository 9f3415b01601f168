//! An edition is loaded as its users would load it, and compared with the original.

use super::draft::Draft;
use crate::compat;
use crate::diagnostic::{Report, Stop, codes};
use crate::load::{self, Loaded};
use crate::project::editions::{EDITIONS, EditionKind};
use crate::project::{Dependency, OutputFile, Project, RelPath};
use crate::schema_tree::Written;
use crate::subset::{Claim, prove_subset};
use crate::wsdl;

/// `others` are the edition's files beside its schemas.
pub fn prove(
    draft: &Draft,
    written: &[Written],
    others: &[OutputFile],
    report: &mut Report,
) -> Result<(), Stop> {
    let name = format!("the {} edition", draft.kind.name());
    let mut faults = Report::default();
    let loaded = load_schemas(draft, written, &mut faults);
    let loaded = faults.keep(loaded);
    let services = load_services(draft, others, &mut faults);
    faults.keep(services);

    let (Some(edition), Ok(())) = (loaded, faults.stop_on_errors()) else {
        report.extend(faults.errors().cloned());
        return Err(codes::NOT_PROVED
            .error(format!("{name} does not load"))
            .into());
    };

    let original = draft.original;
    let forward = Claim {
        narrower: "the original",
        wider: &name,
    };
    prove_subset(&compat::compare(original, &edition), forward, report);
    if draft.kind == EditionKind::Flat {
        let backward = Claim {
            narrower: &name,
            wider: "the original",
        };
        prove_subset(&compat::compare(&edition, original), backward, report);
    }
    report.stop_on_errors()
}

/// The edition's schemas as a project of their own.
pub fn load_schemas(
    draft: &Draft,
    written: &[Written],
    report: &mut Report,
) -> Result<Loaded, Stop> {
    let (layout, set) = (draft.layout, &draft.original.model.set);
    let texts = layout.files.iter().zip(written);
    let contents = texts.map(|(file, written)| (file.name.clone(), written.text.clone().into()));
    let mut project = project_of(draft, contents)?;

    let entries = layout.roots[..set.entries.len()].iter();
    project.entries = entries.map(|&at| layout.files[at].name.clone()).collect();
    for (index, file) in layout.files.iter().enumerate() {
        let is_supplement = layout.roots[set.entries.len()..].contains(&index);
        if is_supplement {
            project
                .wanted_namespaces
                .insert(file.part.namespace.to_string());
        }

        if set[file.part.docs[0]].is_ours() && !is_supplement {
            project.own_schemas.push(file.name.clone());
        } else if !project.entries.contains(&file.name) {
            project.dependencies.push(Dependency {
                name: file.name.stem().into(),
                version: None,
                path: Some(file.name.clone()),
                url: None,
                license: None,
                bundle: true,
                place: None,
            });
        }
    }
    load::from_project(project, Some(draft.version()), report)
}

/// Each WSDL document must load by itself, and every name in it must lead somewhere.
fn load_services(draft: &Draft, others: &[OutputFile], report: &mut Report) -> Result<(), Stop> {
    let listed = super::services::listed(draft);
    let is_whole = draft.layout.files.iter().all(|file| file.shipped);
    if draft.kind != EditionKind::Flat || listed.is_empty() || !is_whole {
        return Ok(());
    }

    let content = |file: &OutputFile| Some((file.path.clone(), file.contents.in_memory()?.into()));
    let project = project_of(draft, others.iter().filter_map(content))?;
    for path in listed {
        let alone = Project {
            services: vec![path],
            ..project.clone()
        };

        let mut faults = Report::default();
        let loaded = load::from_project(alone, Some(draft.version()), &mut faults);
        if let Some(loaded) = faults.keep(loaded) {
            wsdl::read(&loaded.model, &mut faults);
        }
        // A document of bindings alone has no schema, and needs none.
        let errors = faults
            .errors()
            .filter(|error| error.code != &codes::NO_SCHEMAS);
        report.extend(errors.cloned());
    }
    Ok(())
}

/// A project that has only these files, and the original's settings for a comparison.
fn project_of(
    draft: &Draft,
    contents: impl Iterator<Item = (RelPath, Vec<u8>)>,
) -> Result<Project, Stop> {
    let original = &draft.original.project;
    let folder = RelPath::new(EDITIONS).join(draft.kind.name());
    let files = original.files.below(&folder).with_contents(contents);

    let mut project = Project::bare(files)?;
    project.manifest.package = original.manifest.package.clone();
    project.manifest.schemas = original.manifest.schemas.clone();
    Ok(project)
}
