//! Cutting a narrower schema set from a base, by the lines of `[profile]`.
//!
//! 1. `lines` reads the paths, `survey` finds what each names in the base, and `faults` refuses the
//!    lines that name nothing or would widen it. `usage` finds what the examples use.
//! 2. `walk` finds the `places` below the `roots`. At each, `narrow` says what is left of its type, as
//!    `cuts`. A definition keeps all that any of its places needs, and what `restrictions` need.
//! 3. `trim` makes those cuts in the schemas' trees. A place that must be narrower than its type
//!    gets an anonymous type from `copies`, if XSD allows that.
//! 4. `prune` takes out what nothing refers to, and the keys that select nothing.
//! 5. The result is surveyed again. For each line that it does not enforce, `rules` writes Schematron.
//! 6. `page` tells what differs from the base.
//!
//! Steps 2 to 4 only ever take away from the base, and step 5 takes no word of theirs for granted.

mod base;
mod copies;
mod cuts;
mod edits;
mod faults;
mod lines;
mod narrow;
mod outcome;
mod page;
mod places;
mod prune;
mod restrictions;
mod roots;
mod rules;
mod slot;
mod survey;
mod trim;
mod trimmer;
mod usage;
mod walk;

pub use base::Base;
pub use narrow::Restrictions;
pub use outcome::Cut;

use crate::diagnostic::{Diagnostic, Report, Stop, codes, wording};
use crate::model::{Model, Site};
use crate::project::profile::Profile;
use crate::project::{Project, RelPath};
use crate::schema_tree::{Layout, Node, Reader, Schema, write_document};
use lines::{Action, Lines};
use narrow::Given;
use outcome::CutFile;
use roots::Roots;
use rustc_hash::FxHashMap;
use survey::Survey;
use usage::Usage;

/// What a profile has beside its schemas.
pub struct Finish {
    /// Schematron, if the schemas cannot say everything.
    pub rules: Option<String>,
    /// Markdown.
    pub page: String,
}

/// Fails if a line is at fault. [`explain`] can then tell why it was not before.
pub fn cut<'a>(
    project: &'a Project,
    settings: &'a Profile,
    base: &'a Base<'a>,
    examples: &[RelPath],
    restrictions: Restrictions,
    report: &mut Report,
) -> Result<Cut<'a>, Stop> {
    let model = base.model();
    let lines = Lines::read(project, settings, model, report);
    let documents = if settings.keep_examples {
        examples
    } else {
        &[]
    };
    let usage = Usage::of(project, documents, model, report);
    let roots = Roots::find(project, base, &lines, &usage)?;

    let survey = Survey::of(model, &lines, &roots.elements);
    report.extend(faults::in_survey(base, &lines, &survey));
    let given = Given {
        base,
        lines: &lines,
        usage: &usage,
        roots: &roots,
        restrictions,
    };
    let places = walk::places(given, report);
    report.stop_on_errors()?;

    let layout = Layout::new(model, &roots.entries);
    refuse_unbundled(base, &layout)?;
    let mut schemas = Reader::new(model).schemas(&layout);

    add_notes(&mut schemas, &lines, &survey);
    let mut schemas = trim::all(model, &places, &schemas);
    prune::all(model, &places, &layout, &mut schemas);

    Ok(Cut {
        files: write(project, base, &layout, schemas),
        base,
        lines,
        roots,
        survey,
        places,
    })
}

/// Adds to each of `errors` what changed, if its line was sound with the `previous` base.
pub fn explain(
    project: &Project,
    settings: &Profile,
    examples: &[RelPath],
    [previous, base]: [&Base; 2],
    errors: &mut [Diagnostic],
) {
    let mut earlier = Report::default();
    let _ = cut(
        project,
        settings,
        previous,
        examples,
        Restrictions::Trimmed,
        &mut earlier,
    );
    let span = |error: &Diagnostic| error.place().map(|place| place.span);

    let surveyed = |base: &Base| {
        let lines = Lines::read(project, settings, base.model(), &mut Report::default());
        let roots = Roots::find(project, base, &lines, &Usage::default()).ok()?;
        Some(Survey::of(base.model(), &lines, &roots.elements))
    };
    let (Some(before), Some(now)) = (surveyed(previous), surveyed(base)) else {
        return;
    };

    let lines = Lines::read(project, settings, base.model(), &mut Report::default());
    for error in errors {
        let is_new = earlier.errors().all(|old| span(old) != span(error));
        let mut indices = 0..lines.all.len();
        let index = indices.find(|&index| span(error).is_some_and(|at| lines.all[index].has(at)));
        if is_new && let Some(index) = index {
            let [was, is] = [(previous, &before), (base, &now)]
                .map(|(base, survey)| faults::described(base, &lines.all[index], survey, index));
            *error = error.clone().note(format!("{was}, but {is}"));
        }
    }
}

impl Cut<'_> {
    /// `result` is the model of the files.
    pub fn finish(&self, project: &Project, result: &Model, report: &mut Report) -> Finish {
        let roots = self.roots.in_other(self.base.model(), result);
        let remaining = Survey::of(result, &self.lines, &roots);
        report.extend(faults::in_result(&self.lines, &remaining));
        let unenforced = rules::unenforced(result, &self.lines, &remaining);

        let rules = rules::write(self, project, &unenforced, report);
        if let Some(&first) = unenforced.first() {
            let number = wording::count(unenforced.len(), "line");
            let message = format!("XSD cannot say {number} of the profile, so Schematron rules do");
            let paths = unenforced.iter().map(|&index| self.lines.all[index].path);
            let note = codes::PROFILE_NEEDS_RULES.note(message);
            let note = note.at(project.place(self.lines.all[first].path));
            report.push(note.note(wording::some_of(paths, 6)));
        }
        Finish {
            rules,
            page: page::write(self, result, &unenforced),
        }
    }
}

/// A profile has a cut copy of all that its base loads.
fn refuse_unbundled(base: &Base, layout: &Layout) -> Result<(), Diagnostic> {
    let Some(file) = layout.files.iter().find(|file| !file.shipped) else {
        return Ok(());
    };
    let (label, namespace) = (&base.label, &file.part.namespace);
    let message = format!("{label} does not bundle `{namespace}`, but a profile would hold a copy");
    let help = "make the profile from a release that bundles all its schemas";
    Err(codes::PROFILE_INVALID.error(message).help(help))
}

/// Puts each note into the documentation of what it names.
fn add_notes(schemas: &mut [Schema], lines: &Lines, survey: &Survey) {
    let mut notes: FxHashMap<Site, Vec<String>> = FxHashMap::default();
    for (line, hits) in lines.all.iter().zip(&survey.hits) {
        let Action::Note(text) = line.action else {
            continue;
        };
        let note = format!("In this profile, at {}: {text}", line.path);
        for site in hits.iter().map(|hit| hit.site) {
            let known = notes.entry(site).or_default();
            if !known.contains(&note) {
                known.push(note.clone());
            }
        }
    }

    let mut annotate = |node: &mut Node| {
        for note in node
            .site
            .and_then(|site| notes.get(&site))
            .into_iter()
            .flatten()
        {
            if node.child_mut(&["annotation"]).is_none() {
                node.prepend(Node::new("annotation"));
            }
            node.children[0].children.push(Node {
                markup: crate::xml::escape_text(note).into(),
                ..Node::new("documentation")
            });
        }
    };
    for schema in schemas {
        schema.root.visit_mut(&mut annotate);
    }
}

fn write(project: &Project, base: &Base, layout: &Layout, schemas: Vec<Schema>) -> Vec<CutFile> {
    let notice = format!(
        "The profile {} of {}, written by xsdpack. It accepts only documents that its base accepts.",
        project.name(),
        base.label
    );
    let notice = notice.replace("--", "-");

    let mut files = Vec::new();
    for (index, (file, schema)) in layout.files.iter().zip(&schemas).enumerate() {
        let is_entry = layout.roots.contains(&index);
        if is_entry || prune::has_definitions(schema) {
            let location = |namespace: &str| layout.location(index, namespace);
            files.push(CutFile {
                name: file.name.clone(),
                text: write_document(schema, &notice, &location).text,
                is_entry,
                is_of_base: base.model().set[file.part.docs[0]].is_ours(),
            });
        }
    }
    files
}
