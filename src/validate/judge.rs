//! The verdict on the schemas: the engine's, with its defects corrected.
//!
//! 1. The engine checks each family of entries. The model has found the errors that it misses.
//! 2. If there are none, the engine's objections to restrictions are weighed against the model's.

use super::defects::restrictions::{self, Objection, Refusal};
use super::defects::{ambiguity_in_groups, value_constraints};
use super::engine::{self, Engine, Shared};
use super::feed::Feed;
use super::{compile, run};
use crate::diagnostic::Diagnostic;
use crate::model::FamilyId;
use crate::project::XsdVersion;
use crate::resolve::DocId;
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use std::sync::Arc;
use xsd_schema::SchemaSet;
use xsd_schema::error::SchemaError;
use xsd_schema::ids::TypeKey;

#[derive(Default)]
pub struct Judgement {
    pub errors: Vec<Diagnostic>,
    /// Warnings of illegal and disputed restrictions. Documents can be validated in spite of them.
    pub restrictions: Vec<Diagnostic>,
    /// Families whose entries compile only one by one.
    pub split: Vec<FamilyId>,
}

/// What the engine says of some entries.
#[derive(Default)]
struct Findings {
    errors: Vec<Diagnostic>,
    refusals: Vec<Refusal>,
}

/// Entries that the engine has parsed on this thread before there was a model.
pub struct HeadStart {
    entries: Vec<DocId>,
    set: SchemaSet,
}

impl HeadStart {
    /// `None` if the engine finds a fault. It is told when the entries are parsed again in their turn.
    pub fn take(feed: &Feed, entries: Vec<DocId>, version: XsdVersion) -> Option<Self> {
        let parsed = engine::guard("", || compile::load(feed, &entries, version));
        let set = parsed.ok()?.ok()?;
        Some(Self { entries, set })
    }
}

/// `missed` are the errors from [`super::defects::missed_errors`].
pub fn schemas(
    shared: &Arc<Shared>,
    head_start: Option<HeadStart>,
    missed: Vec<Diagnostic>,
) -> Judgement {
    let model = &*shared.model;
    let families: Vec<_> = model.families().map(|(id, _)| id).collect();
    let first_entries = &model[families[0]].entries;
    let parsed = head_start
        .filter(|head_start| head_start.entries == *first_entries)
        .map(|head_start| head_start.set);

    // The first family stays on this thread, as does the engine's set for it.
    let mut checked = Vec::new();
    let first = rayon::in_place_scope(|scope| {
        scope.spawn(|_| {
            let others = families[1..].par_iter();
            checked = others.map(|&id| check_family(shared, id, None)).collect();
        });
        warm_up(shared, first_entries);

        check_family(shared, families[0], parsed)
    });
    checked.insert(0, first);

    let mut judgement = Judgement::default();
    let mut refusals = Vec::new();
    for (&family, runs) in families.iter().zip(checked) {
        // The engine ran more than once only if it took the entries one by one.
        if runs.len() > 1 {
            judgement.split.push(family);
        }
        for findings in runs {
            judgement.errors.extend(findings.errors);
            refusals.extend(findings.refusals);
        }
    }

    // One mistake can break several rules. To report it once, each step needs a clean step before it.
    if judgement.errors.is_empty() {
        judgement.errors = missed;
    }
    if judgement.errors.is_empty() {
        let decided = restrictions::decide(model, refusals).into_iter();
        (judgement.errors, judgement.restrictions) = decided.partition(Diagnostic::is_error);
    }
    remove_repeats(&mut judgement.errors);
    judgement
}

/// While one thread judges a large set, another gets ready to validate against it.
/// Nothing waits for that one.
fn warm_up(shared: &Arc<Shared>, entries: &[DocId]) {
    if is_worth_warming_up(shared) {
        let (shared, entries) = (shared.clone(), entries.to_vec());
        // The thread that judges reports any failure.
        rayon::spawn(move || drop(engine::with(&shared, &entries, "", |_| ())));
    }
}

pub fn is_worth_warming_up(shared: &Shared) -> bool {
    const LARGE_BYTES: usize = 1 << 20;
    shared.feed.bytes() > LARGE_BYTES
}

/// The findings for the family's entries together or, if that fails, for each alone.
/// `parsed` has those entries, if the engine has parsed them already.
fn check_family(
    shared: &Arc<Shared>,
    family: FamilyId,
    parsed: Option<SchemaSet>,
) -> Vec<Findings> {
    let entries = &shared.model[family].entries;
    let together = check_entries(shared, entries, parsed);
    if entries.len() == 1 || together.errors.is_empty() {
        return vec![together];
    }
    entries
        .par_iter()
        .map(|&entry| check_entries(shared, &[entry], None))
        .collect()
}

fn check_entries(shared: &Arc<Shared>, entries: &[DocId], parsed: Option<SchemaSet>) -> Findings {
    let subject = shared.model.set[entries[0]].name();
    engine::guard(subject, || run_engine(shared, entries, parsed)).unwrap_or_else(|failure| {
        Findings {
            errors: vec![failure],
            refusals: Vec::new(),
        }
    })
}

/// Keeps the compiled set for this thread, if it is usable.
fn run_engine(shared: &Arc<Shared>, entries: &[DocId], parsed: Option<SchemaSet>) -> Findings {
    let mut findings = Findings::default();
    let loaded = match parsed {
        Some(set) => Ok(set),
        None => compile::load(&shared.feed, entries, shared.model.set.version),
    };
    let mut set = match loaded {
        Ok(set) => set,
        Err(errors) => {
            findings.add(shared, entries[0], &errors);
            return findings;
        }
    };

    findings.add(shared, entries[0], &compile::check(&mut set));
    if findings.errors.is_empty() {
        engine::adopt(shared, entries, set, |engine| {
            findings.add_ambiguities(engine, entries[0]);
            findings.add_value_constraints(engine);
        });
    }
    findings
}

impl Findings {
    /// Sorts the engine's errors into objections to restrictions, and the rest.
    fn add(&mut self, shared: &Shared, entry: DocId, errors: &[SchemaError]) {
        let translator = shared.translator(entry);
        for error in errors {
            let diagnostic = translator.diagnostic(error);
            match Objection::of(error) {
                Some(objection) => self.refusals.push(Refusal {
                    objection,
                    site: translator.site(error),
                    diagnostic,
                }),
                None => self.errors.push(diagnostic),
            }
        }
    }

    fn add_value_constraints(&mut self, engine: Engine) {
        let check_value = |id, value: &str| match engine.mapping.type_key(id) {
            Some(_) => run::check_value(engine, id, value),
            // The type belongs to other entries, and is judged with them.
            None => Ok(()),
        };
        let errors = value_constraints::errors(&engine.shared.model, check_value);
        self.errors.extend(errors);
    }

    /// Unique Particle Attribution. The engine takes quadratic time over it, so it is asked only
    /// about the types that the model cannot clear.
    fn add_ambiguities(&mut self, engine: Engine, entry: DocId) {
        let model = &engine.shared.model;
        let suspects = &engine.shared.possibly_ambiguous;
        let failures = engine.validator.content_model_failures();

        for (key, definition) in engine.set.arenas.complex_types.iter() {
            let id = engine.mapping.type_id(Some(TypeKey::Complex(key)));
            let has_failed = failures.iter().any(|(failed, _)| *failed == key);
            let is_suspect = has_failed || id.is_none_or(|id| suspects.contains(&id));
            let is_built_in = definition.source.is_none();
            if is_built_in || !is_suspect {
                continue;
            }

            if let Err(error) = compile::check_ambiguity(engine.set, definition) {
                self.add(engine.shared, entry, &[error]);
            } else if let Some(id) = id {
                self.errors.extend(ambiguity_in_groups::error(model, id));
            }
        }
    }
}

/// A document that several entries load is judged with each of them.
fn remove_repeats(diagnostics: &mut Vec<Diagnostic>) {
    let mut seen = FxHashSet::default();
    for diagnostic in std::mem::take(diagnostics) {
        let key = (
            diagnostic.message.clone(),
            diagnostic.place().map(ToString::to_string),
        );
        if seen.insert(key) {
            diagnostics.push(diagnostic);
        }
    }
}
