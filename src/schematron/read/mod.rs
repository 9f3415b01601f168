//! From Schematron's markup to a [`RuleSet`]. Whatever would not be run is an error.
//!
//! 1. `sources` opens the files, and puts what is included in the place of each `include`.
//! 2. `outline` sorts the top-level elements, and chooses the patterns of the phase.
//! 3. `scope` declares the variables, functions and keys, so that any expression may use any of them.
//! 4. `rules` and `xslt` then read the bodies.

mod outline;
mod rules;
mod scope;
mod sources;
mod xslt;

use super::library::Library;
use super::rule_set::RuleSet;
use crate::diagnostic::{Diagnostic, Report, Severity, codes};
use crate::project::{Files, RelPath};
use crate::xml::{Document, Element, chars};
use outline::Outline;
use scope::Declarations;
use sources::{Part, Sources, is_schematron};

/// The reserved names of phases (5.4.11).
pub const ALL_PATTERNS: &str = "#ALL";
pub const DEFAULT_PHASE: &str = "#DEFAULT";

pub fn rule_files(
    files: &Files,
    paths: &[RelPath],
    phase: Option<&str>,
    report: &mut Report,
) -> Vec<RuleSet> {
    let mut opened = Vec::new();
    for path in paths {
        if let Some(sources) = report.keep(Sources::of_file(files, path)) {
            opened.push((path, sources));
        }
    }

    let mut sets = Vec::new();
    for (path, sources) in &opened {
        let includes_it = |(other, of_other): &(&RelPath, Sources)| {
            of_other.has(path) && other != path && !sources.has(other)
        };
        if opened.iter().any(includes_it) {
            continue;
        }

        let root = sources.root(path);
        if let Some(parts) = report.keep(top_level(sources, root)) {
            sets.extend(rule_set(sources, Some(root), parts, phase, report));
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

pub fn embedded(
    files: &Files,
    schemas: &[(&RelPath, &Document)],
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
    let sources = report.keep(Sources::of_parts(files, &written))?;
    let parts = report.keep(sources.expand(&written))?;

    // A whole `schema` in an `appinfo` gives the query binding and the default phase.
    let root = written.iter().copied().find(|part| part.is("schema"));
    let mut set = rule_set(&sources, root, parts, phase, report)?;
    set.path = None;
    set.sources.extend(
        written
            .iter()
            .map(|part| (files.name(part.path), part.path.clone())),
    );
    Some(set)
}

fn rule_set<'a>(
    sources: &'a Sources,
    root: Option<Part<'a>>,
    parts: Vec<Part<'a>>,
    phase: Option<&str>,
    report: &mut Report,
) -> Option<RuleSet> {
    let errors_before = report.count(Severity::Error);
    let is_xpath1 = report.keep(root.map_or(Ok(true), is_xpath1))?;
    let outline = report.keep(Outline::new(sources, root, parts, phase))?;
    let declarations = report.keep(Declarations::new(sources, &outline, is_xpath1))?;

    let program = declarations.program(report);
    let patterns = rules::patterns(&declarations, report);
    if report.count(Severity::Error) > errors_before {
        return None;
    }

    let path = root.map(|root| root.path.clone());
    let mut included: Vec<_> = sources.paths().cloned().collect();
    included.retain(|file| Some(file) != path.as_ref());
    let namespaces = declarations.namespaces.iter();
    Some(RuleSet {
        path,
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
        included,
        sources: sources
            .paths()
            .map(|path| (sources.files.name(path), path.clone()))
            .collect(),
        library: Library::new(sources.files, sources.paths()),
    })
}

fn is_xpath1(root: Part) -> Result<bool, Diagnostic> {
    let binding = root.element.token("queryBinding").unwrap_or("xslt");
    match binding.to_ascii_lowercase().as_str() {
        "xslt" | "xslt1" | "xpath" => Ok(true),
        "xslt2" | "xpath2" => Ok(false),
        _ => Err(codes::RULES_UNSUPPORTED
            .error(format!("the query binding `{binding}` is not supported"))
            .at(root.element.place_of("queryBinding"))
            .help("if the rules need no more than XPath 2.0, write `xslt2`")),
    }
}

fn words(part: Part) -> String {
    chars::collapse(&part.element.text())
}
