//! From Schematron's markup to a [`RuleSet`]. Whatever would not be run is an error.
//!
//! 1. `sources` opens the files, and puts what is included in the place of each `include`.
//! 2. `outline` sorts the top-level elements, and chooses the patterns of the phase.
//! 3. `scope` declares the variables, functions and keys, so that any expression may use any of them.
//! 4. `rules` and `xslt` then read the bodies, in the XPath of the `binding`.

mod binding;
mod outline;
mod parameters;
mod rules;
mod scope;
mod sources;
mod templates;
mod xslt;

use crate::codes;
use crate::files::Files;
use crate::library::Library;
use crate::rule_set::RuleSet;
use binding::Binding;
use outline::Outline;
use scope::Declarations;
use sources::{Part, Sources, is_schematron};
use std::sync::Arc;
use xsdpack_xml::diagnostic::wording::some_of;
use xsdpack_xml::diagnostic::{Diagnostic, Report, Severity};
use xsdpack_xml::{Document, Element, chars};

/// The reserved names of phases (5.4.11).
const ALL_PATTERNS: &str = "#ALL";
const DEFAULT_PHASE: &str = "#DEFAULT";

/// The rule sets in the files at `paths`, each for `phase` or else for its default phase. A file that
/// another of them includes is no rule set of its own. One with a mistake is reported and left out.
pub fn read_files(
    files: Arc<dyn Files>,
    paths: &[&str],
    phase: Option<&str>,
    report: &mut Report,
) -> Vec<RuleSet> {
    let mut opened = Vec::new();
    for &path in paths {
        if let Some(sources) = report.keep(Sources::of_file(&files, path)) {
            opened.push((path, sources));
        }
    }

    let mut sets = Vec::new();
    for (path, sources) in &opened {
        let includes_it = |(other, of_other): &(&str, Sources)| {
            of_other.has(path) && other != path && !sources.has(other)
        };
        if opened.iter().any(includes_it) {
            continue;
        }

        let root = sources.root(path);
        if let Some(parts) = report.keep(top_level(sources, root)) {
            sets.extend(rule_set(
                sources,
                Some(root),
                Some(root.path),
                parts,
                phase,
                report,
            ));
        }
    }
    sets
}

fn top_level<'a>(sources: &'a Sources, root: Part<'a>) -> Result<Vec<Part<'a>>, Diagnostic> {
    if root.is("schema") {
        return sources.children(root);
    }
    let error = root.error(format!(
        "`{}` is not a Schematron schema",
        root.element.document.file.source.name
    ));
    Err(if is_schematron(root.element) {
        error.help("this is a part of one; name the file that includes it")
    } else {
        error.help(format!(
            "the root must be `schema` in the namespace `{}`",
            sources::SCHEMATRON
        ))
    })
}

/// Whether a schema document has Schematron rules in an `appinfo`.
pub fn has_embedded_rules(schema: &Document) -> bool {
    let mut inside = embedded_elements(schema).flat_map(Element::descendants);
    inside.any(|element| matches!(element.local(), "assert" | "report" | "include"))
}

/// The outermost Schematron elements in each `appinfo`.
fn embedded_elements(schema: &Document) -> impl Iterator<Item = Element<'_>> {
    schema.root().descendants().filter(|&element| {
        let mut around = element.ancestors().skip(1);
        is_schematron(element)
            && around
                .find(|&outer| outer.is_xs("appinfo") || is_schematron(outer))
                .is_some_and(|outer| outer.is_xs("appinfo"))
    })
}

/// The rules in the `appinfo` of these schemas, each given with its path, as one rule set.
pub fn read_embedded(
    files: Arc<dyn Files>,
    schemas: &[(&str, &Document)],
    phase: Option<&str>,
    report: &mut Report,
) -> Option<RuleSet> {
    if !schemas.iter().any(|(_, schema)| has_embedded_rules(schema)) {
        return None;
    }

    let mut written = Vec::new();
    for &(path, schema) in schemas {
        written.extend(embedded_elements(schema).map(|element| Part { element, path }));
    }
    let sources = report.keep(Sources::of_parts(&files, &written))?;
    let parts = report.keep(sources.expand(&written))?;

    // A whole `schema` in an `appinfo` gives the query binding and the default phase.
    let root = written.iter().copied().find(|part| part.is("schema"));
    let mut set = rule_set(&sources, root, None, parts, phase, report)?;
    set.sources.extend(
        written
            .iter()
            .map(|part| (files.name(part.path), part.path.to_owned())),
    );
    Some(set)
}

/// `path` is that of the main file, which embedded rules lack.
fn rule_set<'a>(
    sources: &'a Sources,
    root: Option<Part<'a>>,
    path: Option<&'a str>,
    parts: Vec<Part<'a>>,
    phase: Option<&str>,
    report: &mut Report,
) -> Option<RuleSet> {
    let errors_before = report.count(Severity::Error);
    let binding = report.keep(Binding::of(root))?;
    let outline = report.keep(Outline::new(sources, root, parts, phase))?;
    let declarations = report.keep(Declarations::new(sources, &outline, &binding, path))?;

    let mut program = declarations.program(report);
    let patterns = rules::patterns(&declarations, report);
    program.templates = declarations.called_templates(report);
    if report.count(Severity::Error) > errors_before {
        return None;
    }

    let own = root.map(|root| root.path);
    let mut included: Vec<_> = sources.paths().cloned().collect();
    included.retain(|file| Some(file.as_str()) != own);
    let namespaces = declarations.namespaces.iter();
    Some(RuleSet {
        path: path.map(String::from),
        title: outline.title.map(words),
        version: root.and_then(|root| root.owned("schemaVersion")),
        phases: outline.phases.clone(),
        phase: outline.phase.and_then(|phase| phase.owned("id")),
        inactive_patterns: outline.inactive_patterns,
        namespaces: namespaces
            .map(|one| (one.prefix.into(), one.uri.clone()))
            .collect(),
        patterns,
        program,
        definitions: declarations.definitions(root),
        binding_warning: binding.warning(),
        included,
        sources: sources
            .paths()
            .map(|path| (sources.files.name(path), path.clone()))
            .collect(),
        library: Library::new(sources.files.clone(), sources.paths().cloned().collect()),
    })
}

/// Fails if `phase` was asked for and no rule set has it. Those that lack it run their default.
pub fn check_phase<'a>(
    sets: impl IntoIterator<Item = &'a RuleSet>,
    phase: &str,
) -> Result<(), Diagnostic> {
    let known: Vec<_> = sets.into_iter().flat_map(|set| &set.phases).collect();
    if matches!(phase, ALL_PATTERNS | DEFAULT_PHASE) || known.iter().any(|known| *known == phase) {
        return Ok(());
    }

    let error = codes::UNKNOWN_PHASE.error(format!("the rules have no phase `{phase}`"));
    Err(match &known[..] {
        [] => error.help("leave the phase out, since these rules have none"),
        _ => error.help(format!("choose from {}", some_of(known, 12))),
    })
}

fn words(part: Part) -> String {
    chars::collapse(&part.element.text())
}
