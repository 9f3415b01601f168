//! The one loader behind every command: a target in, checked schemas out.
//!
//! 1. The project is opened; a survey finds the parts of one that has no manifest.
//! 2. Its schemas are resolved, modelled, and checked. `rules` reads its Schematron.
//! 3. `examples` validates the project's documents, and `documents` the user's, which may be a `delivery`.
//!
//! `earlier` loads a baseline, which may borrow from the current version.

mod compile;
mod coverage;
mod delivery;
mod documents;
mod earlier;
mod examples;
mod profile;
mod roots;
mod rules;
mod svrl;
mod unexercised;

pub use coverage::coverage;
pub use documents::{CheckedDocuments, Checks, DocumentRequest, RuleOptions, check_documents};
pub use earlier::{LAST_RELEASE, load_earlier, no_release, resolve_baseline};
pub use examples::{
    CheckedExample, EXAMPLES, GUIDE, check_example, check_examples, require_examples,
};
pub use profile::{is_cut_from_base, load_alone, profile_base};
pub use unexercised::{Tally, Unexercised};

use crate::diagnostic::{Report, Stop, codes};
use crate::model::Model;
use crate::project::{BUMP_JOURNAL, Project, RelPath, Shape, Target, XsdVersion};
use crate::resolve::version::demands_1_1;
use crate::resolve::{self, SchemaSet};
use crate::schematron::Rules;
use crate::survey;
use crate::validate::{BUILT_IN, Validator};
use std::sync::Arc;

/// A project whose schemas are sound.
pub struct Loaded {
    pub project: Project,
    pub model: Arc<Model>,
    pub validator: Validator,
    pub rules: Rules,
}

pub fn load(
    target: &Target,
    version: Option<XsdVersion>,
    report: &mut Report,
) -> Result<Loaded, Stop> {
    from_project(open(target, report)?, version, report)
}

/// The project, unless a `bump` has left it half changed.
pub fn open(target: &Target, report: &mut Report) -> Result<Project, Stop> {
    let project = earlier::open_target(target, report)?;
    if project.files.is_on_disk() && project.files.is_file(&RelPath::new(BUMP_JOURNAL)) {
        return Err(codes::BUMP_UNFINISHED
            .error("an earlier `xsdpack bump` was cut short, so files may be at two versions")
            .into());
    }
    Ok(project)
}

pub fn from_project(
    mut project: Project,
    version: Option<XsdVersion>,
    report: &mut Report,
) -> Result<Loaded, Stop> {
    let set = resolved(&mut project, version, report)?;
    let loaded = compile_as_labelled(project, set, report)?;
    loaded.check_roots(report)?;
    Ok(loaded)
}

/// A side schema's `vc:minVersion="1.1"` does not make the set XSD 1.1. But it is believed if the
/// set is unsound as XSD 1.0, whose rules for wildcards and restrictions are stricter.
fn compile_as_labelled(
    project: Project,
    mut set: SchemaSet,
    report: &mut Report,
) -> Result<Loaded, Stop> {
    let is_detected = project.manifest.schemas.xsd_version.is_none();
    let is_labelled = || set.docs.iter().any(|doc| demands_1_1(doc.xml.root()));
    if is_detected && set.version == XsdVersion::V1_0 && is_labelled() {
        let mut said = Report::default();
        if let Ok(loaded) = compile::compile(project.clone(), set.clone(), &mut said) {
            report.extend(said.diagnostics);
            return Ok(loaded);
        }
        set.version = XsdVersion::V1_1;
    }
    compile::compile(project, set, report)
}

/// The schema documents alone.
pub fn resolved(
    project: &mut Project,
    version: Option<XsdVersion>,
    report: &mut Report,
) -> Result<SchemaSet, Stop> {
    survey::fill_in(project, report)?;
    recognise_lone_service(project);
    for question in &project.manifest.init.unsure {
        let warning = codes::INIT_UNSURE.warning(question.get_ref());
        report.push(warning.at(project.place(question)));
    }

    if version.is_some() {
        project.manifest.schemas.xsd_version = version;
    }
    profile::generate(project, report)?;
    resolve::resolve(project, BUILT_IN, report)
}

/// The one file that stands for a project may be a WSDL document, as in `diff old.wsdl new.wsdl`.
fn recognise_lone_service(project: &mut Project) {
    if let (Shape::LoneSchema, [file]) = (&project.shape, &project.entries[..])
        && !file.has_extension("xsd")
        && let Ok(document) = project.files.xml(file)
        && resolve::is_service(&document)
    {
        project.services = std::mem::take(&mut project.entries);
    }
}
