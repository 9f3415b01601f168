//! Compiled schema sets. They cannot cross threads, so each thread that validates builds its own.

use super::feed::Feed;
use super::identity::Matchers;
use super::mapping::{Mapping, Traits};
use super::{compile, faults, shortcuts};
use crate::diagnostic::{Diagnostic, codes};
use crate::model::{Model, TypeId};
use crate::resolve::DocId;
use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::{Arc, Weak};
use xsd_schema::SchemaSet;
use xsd_schema::error::SchemaError;
use xsd_schema::ids::TypeKey;
use xsd_schema::validation::{SchemaValidator, ValidationFlags};

/// What all threads' engines are built from.
pub struct Shared {
    pub model: Arc<Model>,
    pub feed: Feed,
    pub matchers: Matchers,
    pub traits: Traits,
}

self_cell::self_cell!(
    struct Prepared {
        owner: SchemaSet,
        #[covariant]
        dependent: SchemaValidator,
    }
);

struct Compiled {
    of: Weak<Shared>,
    /// The entries that were compiled together.
    entries: Vec<DocId>,
    prepared: Prepared,
    mapping: Mapping,
}

#[derive(Clone, Copy)]
pub struct Engine<'a> {
    pub shared: &'a Shared,
    pub set: &'a SchemaSet,
    pub validator: &'a SchemaValidator<'a>,
    pub mapping: &'a Mapping,
}

thread_local! {
    /// Most recently used last.
    static COMPILED: RefCell<Vec<Rc<Compiled>>> = const { RefCell::new(Vec::new()) };
    static GUARDED: Cell<bool> = const { Cell::new(false) };
}

impl Shared {
    pub fn new(model: Arc<Model>) -> Self {
        Self {
            feed: Feed::new(&model.set),
            matchers: Matchers::new(&model),
            traits: Traits::new(&model),
            model,
        }
    }
}

/// Whether a panic on this thread would now become a diagnostic.
pub fn is_guarded() -> bool {
    GUARDED.get()
}

fn guard<T>(subject: &str, work: impl FnOnce() -> T) -> Result<T, Diagnostic> {
    let outer = GUARDED.replace(true);
    let result = catch_unwind(AssertUnwindSafe(work));
    GUARDED.set(outer);
    result.map_err(|panic| {
        let why = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or_else(|| panic.downcast_ref::<&str>().copied());
        codes::INTERNAL_ERROR
            .error(format!("the validation engine failed on `{subject}`"))
            .note(why.unwrap_or("it gave no reason"))
    })
}

/// Checks the schemas of `entries`, and keeps the result for this thread.
pub fn judge(shared: &Arc<Shared>, entries: &[DocId]) -> Vec<Diagnostic> {
    let found = guard(shared.model.set[entries[0]].name(), || {
        let errors = match compile::load(&shared.feed, entries, shared.model.set.version) {
            Ok(mut set) => {
                let mut errors = compile::check(&mut set);
                if errors.iter().all(compile::is_disputed) {
                    errors.extend(keep(shared, entries, set).ambiguities(&shared.model));
                }
                errors
            }
            Err(errors) => errors,
        };
        errors
            .iter()
            .map(|error| faults::diagnostic(shared, entries[0], error))
            .collect()
    });
    found.unwrap_or_else(|failure| vec![failure])
}

impl Compiled {
    fn ambiguities(&self, model: &Model) -> Vec<SchemaError> {
        let failures = self.prepared.borrow_dependent().content_model_failures();
        compile::ambiguities(self.prepared.borrow_owner(), |key| {
            let is_unambiguous = self
                .mapping
                .type_id(Some(TypeKey::Complex(key)))
                .is_some_and(|id| !model.may_be_ambiguous(id));
            !is_unambiguous || failures.iter().any(|(failed, _)| *failed == key)
        })
    }
}

fn prepare(set: SchemaSet) -> Prepared {
    Prepared::new(set, |set| {
        SchemaValidator::new(
            set,
            ValidationFlags::PROCESS_ASSERTIONS | ValidationFlags::BUILD_PSVI_TYPED_VALUES,
        )
    })
}

fn keep(shared: &Arc<Shared>, entries: &[DocId], mut set: SchemaSet) -> Rc<Compiled> {
    const KEPT: usize = 12;
    shortcuts::drop_identity_constraints(&mut set);
    if !shared.feed.mentions("##definedSibling") {
        shortcuts::tie_element_references(&mut set);
    }
    let mapping = Mapping::new(shared, shared.model.family_of(entries[0]), &set);
    let compiled = Rc::new(Compiled {
        of: Arc::downgrade(shared),
        entries: entries.to_vec(),
        prepared: prepare(set),
        mapping,
    });
    COMPILED.with_borrow_mut(|kept| {
        kept.retain(|other| other.of.strong_count() > 0);
        kept.drain(..kept.len().saturating_sub(KEPT));
        kept.push(compiled.clone());
    });
    compiled
}

fn recall(shared: &Arc<Shared>, entries: &[DocId]) -> Option<Rc<Compiled>> {
    COMPILED.with_borrow_mut(|kept| {
        let index = kept.iter().rposition(|other| {
            other.entries == entries && other.of.as_ptr() == Arc::as_ptr(shared)
        })?;
        kept[index..].rotate_left(1);
        kept.last().cloned()
    })
}

fn build(shared: &Shared, entries: &[DocId]) -> Result<SchemaSet, Diagnostic> {
    let refuse = |error| faults::diagnostic(shared, entries[0], &error);
    let mut set = compile::load(&shared.feed, entries, shared.model.set.version)
        .map_err(|mut errors| refuse(errors.remove(0)))?;
    compile::trust(&mut set).map_err(refuse)?;
    Ok(set)
}

/// Runs `work` on this thread's engine for `entries`. `subject` is named if the engine panics.
pub fn with<T>(
    shared: &Arc<Shared>,
    entries: &[DocId],
    subject: &str,
    work: impl FnOnce(Engine) -> T,
) -> Result<T, Diagnostic> {
    guard(subject, || {
        let compiled = recall(shared, entries).map_or_else(
            || build(shared, entries).map(|set| keep(shared, entries, set)),
            Ok,
        )?;
        let (set, validator) = (
            compiled.prepared.borrow_owner(),
            compiled.prepared.borrow_dependent(),
        );
        Ok(work(Engine {
            shared,
            set,
            validator,
            mapping: &compiled.mapping,
        }))
    })?
}

impl Engine<'_> {
    pub fn check_value(self, id: TypeId, value: &str) -> Result<(), String> {
        let key = self
            .mapping
            .type_key(id)
            .ok_or("the engine has no such type")?;
        let value = self.shared.traits.repair(id, value);
        let result = xsd_schema::validation::simple::validate_simple_type(&value, key, self.set);
        result
            .map(drop)
            .map_err(|error| faults::reword(&error.message))
    }
}

/// The verdict of the engine with its own identity checker, against which ours is proved.
#[cfg(test)]
pub fn unaided_verdict(shared: &Shared, entry: DocId, text: &str) -> bool {
    let prepared = prepare(build(shared, &[entry]).unwrap());
    let mut errors = Vec::new();
    let mut run = prepared
        .borrow_dependent()
        .start_run(xsd_schema::validation::ErrorOnlySink {
            errors: &mut errors,
        });
    let is_read =
        xsd_schema::validation::drive_quick_xml(text.as_bytes(), &mut run, prepared.borrow_owner())
            .is_ok();
    drop(run);
    is_read && errors.is_empty()
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_panic_becomes_a_diagnostic_that_names_the_file() {
        let failure = super::guard("a.xml", || panic!("out of range")).unwrap_err();
        assert_eq!(
            (failure.code.name, &*failure.notes[0]),
            ("internal-error", "out of range")
        );
        assert!(failure.message.contains("a.xml"));
    }
}
