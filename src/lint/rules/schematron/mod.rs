//! Schematron rules that are not run, or that cannot do what they were written for.

mod schema_tests;

use crate::diagnostic::wording::{count, excerpt, namespace, some_of};
use crate::diagnostic::{Diagnostic, Place, Severity, Span, codes};
use crate::lint::Subject;
use crate::lint::rule::Rule;
use crate::project::RelPath;
use crate::schematron::{self, Miss, Reach, RuleSet, has_embedded_rules};
use crate::xml::Name;
use std::collections::{BTreeMap, BTreeSet};

pub static RULES: &[&Rule] = &[
    &NOT_RUN,
    &NEED_BINDING,
    &NEVER_MATCHES,
    &IMPOSSIBLE_NAME,
    &HIDDEN,
];

static NOT_RUN: Rule = Rule::new("rules-not-run", not_run)
    .severity(Severity::Note)
    .projects_only()
    .explanation(
        "The project has Schematron rules that `[rules]` does not turn on. \
         An example that breaks them is shipped as valid.",
    )
    .remedy("list the files under `[rules] schematron`, or set `[rules] embedded`");

static NEED_BINDING: Rule = Rule::for_code(&codes::RULES_NEED_BINDING, need_binding);

static NEVER_MATCHES: Rule = Rule::new("rule-never-matches", never_matches)
    .explanation(
        "A Schematron rule's context matches nothing that the schemas allow. \
         The rule checks nothing, and every document passes it.",
    )
    .remedy("correct the names and prefixes in the context");

static IMPOSSIBLE_NAME: Rule = Rule::new("rule-impossible-name", impossible_names)
    .explanation(
        "A Schematron test or variable, an `xs:assert` or an `xs:alternative` names an element or attribute that the schemas do not allow at that place. \
         That part of it has the same value in every valid document.",
    )
    .remedy("correct the name, or remove the test if the schemas already ensure it");

static HIDDEN: Rule = Rule::new("rule-hidden", hidden)
    .explanation(
        "An earlier Schematron rule of the same pattern matches every node that this one does. \
         A node meets only the first rule of a pattern that matches it, so this one never fires.",
    )
    .remedy("move the rule to a pattern of its own");

fn not_run(subject: &Subject) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    found.extend(unlisted_files(subject));
    found.extend(embedded_rules(subject));

    // A phase in the manifest is the author's own choice.
    if subject.project.manifest.rules.phase.is_none() {
        for set in &subject.rules.sets {
            found.extend(inactive_patterns(subject, set));
        }
    }
    found
}

fn unlisted_files(subject: &Subject) -> Option<Diagnostic> {
    let project = subject.project;
    let sets = &subject.rules.sets;
    let house = project.glob_all(&project.manifest.lints.schematron, &mut Default::default());
    let included = sets.iter().flat_map(|set| &set.included);
    let included: BTreeSet<_> = included.map(String::as_str).collect();

    let mut files = project.files.sources(&RelPath::default());
    files.retain(|path| {
        path.has_extension("sch")
            && !project.rule_files.contains(path)
            && !house.contains(path)
            && !included.contains(path.as_str())
            && !project.earlier.contains(path)
            && !is_in_dependency(subject, path)
    });
    if files.is_empty() {
        return None;
    }

    let names = some_of(files.iter().map(|path| project.files.name(path)), 3);
    let message = format!("the Schematron rules in {names} are not run");
    let note = "to run them on the examples, list them under `[rules] schematron`";
    Some(NOT_RUN.found(None, message).note(note))
}

fn embedded_rules(subject: &Subject) -> Option<Diagnostic> {
    let are_run = subject.rules.sets.iter().any(|set| set.path.is_none());
    match subject.project.manifest.rules.embedded {
        None => {}
        Some(true) if !are_run => {
            let message = "`embedded` is true, but no schema has Schematron rules in an `appinfo`";
            return Some(NOT_RUN.found(None, message));
        }
        Some(_) => return None,
    }

    let mut schemas: Vec<_> = subject.documents().map(|(_, doc)| doc).collect();
    schemas.retain(|doc| has_embedded_rules(&doc.xml));
    let place = schemas.first()?.xml.root().place();

    let number = count(schemas.len(), "schema");
    let message = format!("the Schematron rules in the `appinfo` of {number} are not run");
    let note = "to run them on the examples, set `embedded = true` under `[rules]`";
    Some(NOT_RUN.found(place, message).note(note))
}

fn inactive_patterns(subject: &Subject, set: &RuleSet) -> Option<Diagnostic> {
    if set.inactive_patterns == 0 {
        return None;
    }
    let home = match &set.path {
        Some(path) => format!("`{}`", subject.project.files.name(path)),
        None => "the embedded rules".into(),
    };

    let (phase, number) = (set.phase.as_ref()?, count(set.inactive_patterns, "pattern"));
    let message = format!("the default phase `{phase}` leaves out {number} of {home}");
    let note = "to run them too, set `phase = \"#ALL\"` under `[rules]`";
    Some(NOT_RUN.found(None, message).note(note))
}

fn is_in_dependency(subject: &Subject, path: &RelPath) -> bool {
    subject.project.dependency_around(path).is_some()
}

/// The patterns that the author wrote about the project's own documents.
fn own_patterns<'a>(subject: &'a Subject) -> Vec<&'a schematron::Pattern> {
    let mut patterns: Vec<_> = subject.rules.patterns().collect();
    patterns.retain(|pattern| {
        pattern.documents.is_none() && is_own(subject, &RelPath::new(&pattern.path))
    });
    patterns
}

fn is_own(subject: &Subject, path: &RelPath) -> bool {
    let mut foreign = subject.model.set.docs.iter().filter(|doc| !doc.is_ours());
    !is_in_dependency(subject, path) && !foreign.any(|doc| doc.source() == Some(path))
}

fn need_binding(subject: &Subject) -> Vec<Diagnostic> {
    let is_the_authors = |warning: &&Diagnostic| {
        let path = warning
            .place()
            .and_then(|place| subject.rules.path_of(place));
        path.is_some_and(|path| is_own(subject, &RelPath::new(path)))
    };
    let warnings = subject
        .rules
        .sets
        .iter()
        .flat_map(|set| &set.binding_warning);
    warnings.filter(is_the_authors).cloned().collect()
}

fn never_matches(subject: &Subject) -> Vec<Diagnostic> {
    if subject.rules.is_empty() {
        return Vec::new();
    }
    let reach = Reach::new(subject.model);

    let mut found = Vec::new();
    for rule in own_patterns(subject).iter().flat_map(|one| &one.rules) {
        let context = reach.of_context(rule);
        if !context.nodes.is_empty() {
            continue;
        }

        let text = excerpt(&rule.context.text, 80);
        let message = format!("the context `{text}` can never match");
        let mut warning = NEVER_MATCHES.found(rule.context.place.clone(), message);
        if let Some(miss) = context.misses.first() {
            warning = warning.note(describe(&reach, miss));
            warning = with_suggestion(warning, &reach, miss);
        }
        found.push(warning);
    }
    found
}

/// One expression as it is written. An abstract rule or pattern uses it in several contexts.
struct Uses {
    place: Place,
    count: usize,
    /// Each name that is missed, and in how many of the uses.
    misses: BTreeMap<Name, (Miss, usize)>,
}

fn impossible_names(subject: &Subject) -> Vec<Diagnostic> {
    [
        impossible_in_rules(subject),
        schema_tests::impossible_names(subject),
    ]
    .concat()
}

fn impossible_in_rules(subject: &Subject) -> Vec<Diagnostic> {
    if subject.rules.is_empty() {
        return Vec::new();
    }
    let reach = Reach::new(subject.model);

    let mut written: BTreeMap<(&str, Span, &str), Uses> = BTreeMap::new();

    for rule in own_patterns(subject).iter().flat_map(|one| &one.rules) {
        let reached = reach.of_rule(rule);
        if reached.context.nodes.is_empty() {
            continue;
        }

        let tests = rule.assertions.iter().map(|assertion| &assertion.test);
        let queries = [&rule.context].into_iter().chain(&rule.variables);
        let results = [reached.context].into_iter().chain(reached.variables);
        for (query, reached) in queries.chain(tests).zip(results.chain(reached.tests)) {
            let place = &query.place;
            let key = (place.file.name.as_str(), place.span, query.text.as_str());
            let uses = written.entry(key).or_insert_with(|| Uses {
                place: place.clone(),
                count: 0,
                misses: BTreeMap::new(),
            });

            uses.count += 1;
            let misses = reached.misses.into_iter();
            let distinct: BTreeMap<_, _> = misses.map(|miss| (miss.name.clone(), miss)).collect();
            for (name, miss) in distinct {
                uses.misses.entry(name).or_insert((miss, 0)).1 += 1;
            }
        }
    }

    let mut found = Vec::new();
    for uses in written.values() {
        let always = uses
            .misses
            .values()
            .filter(|(_, times)| *times == uses.count);
        for (miss, _) in always {
            let message = describe(&reach, miss);
            let warning = IMPOSSIBLE_NAME.found(uses.place.clone(), message);
            found.push(with_suggestion(warning, &reach, miss));
        }
    }
    found
}

fn describe(reach: &Reach, miss: &Miss) -> String {
    let model = reach.structure.model;
    let local = &miss.name.local;
    let parents = miss.parents.iter().map(|&id| &model[id].name.local);
    let parents = some_of(parents.collect::<BTreeSet<_>>(), 3);

    match (miss.is_attribute, miss.parents.is_empty()) {
        (true, false) => format!("there can be no attribute `{local}` on {parents}"),
        (false, false) => format!("there can be no element `{local}` in {parents}"),
        (true, true) => format!("there can be no attribute `{local}` here"),
        (false, true) if miss.is_declared => format!("there can be no element `{local}` here"),
        (false, true) => format!(
            "the schemas have no element `{local}` in {}",
            namespace(&miss.name.namespace)
        ),
    }
}

fn with_suggestion(warning: Diagnostic, reach: &Reach, miss: &Miss) -> Diagnostic {
    let (structure, model) = (&reach.structure, reach.structure.model);
    let mut possible: Vec<&Name> = Vec::new();
    for &parent in &miss.parents {
        possible.extend(structure.content(parent).names(model, miss.is_attribute));
    }
    if miss.parents.is_empty() && !miss.is_attribute && !miss.is_declared {
        possible.extend(model.elements().map(|(_, element)| &element.name));
    }
    with_closest(warning, miss, &possible)
}

/// Suggests the one of the `possible` names that `miss` may have meant.
fn with_closest(warning: Diagnostic, miss: &Miss, possible: &[&Name]) -> Diagnostic {
    let local = &miss.name.local;
    match possible.iter().find(|name| name.local == *local) {
        Some(name) if name.namespace.is_empty() => {
            warning.help(format!("`{local}` is in no namespace; remove the prefix"))
        }
        Some(name) => warning.help(format!(
            "`{local}` is in `{}`; give it a prefix that is bound to that",
            name.namespace
        )),
        None => warning.suggest(local, possible.iter().map(|name| &*name.local)),
    }
}

fn hidden(subject: &Subject) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    for pattern in own_patterns(subject) {
        for (index, rule) in pattern.rules.iter().enumerate() {
            if let Some(earlier) = rule.hidden_by(&pattern.rules[..index]) {
                let message = format!("{} never fires", rule.describe(None));
                let warning = HIDDEN.found(rule.context.place.clone(), message);
                found.push(warning.label(earlier.context.place.clone(), "this one matches first"));
            }
        }
    }
    found
}
