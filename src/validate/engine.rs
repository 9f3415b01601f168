//! Compiled schema sets. They cannot cross threads, so each thread that validates builds its own.

use super::enumerated::EnumeratedTypes;
use super::feed::Feed;
use super::identity::Matchers;
use super::mapping::Mapping;
use super::{compile, faults, shortcuts};
use crate::diagnostic::{Diagnostic, codes};
use crate::model::Model;
use crate::resolve::DocId;
use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;
use std::sync::{Arc, Weak};
use xsd_schema::SchemaSet;
use xsd_schema::validation::{SchemaValidator, ValidationFlags};

/// What all threads' engines are built from.
pub struct Shared {
    pub model: Arc<Model>,
    pub feed: Feed,
    pub matchers: Matchers,
    pub enumerated: EnumeratedTypes,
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
            enumerated: EnumeratedTypes::new(&model),
            model,
        }
    }
}

/// Whether a panic on this thread would now become a diagnostic.
pub fn is_guarded() -> bool {
    GUARDED.get()
}

/// Runs `work`, and turns a panic of the engine into a diagnostic that names `subject`.
pub fn guard<T>(subject: &str, work: impl FnOnce() -> T) -> Result<T, Diagnostic> {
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

/// Keeps `set`, which has been checked, as this thread's engine for `entries`, and runs `work` on it.
pub fn adopt(shared: &Arc<Shared>, entries: &[DocId], set: SchemaSet, work: impl FnOnce(Engine)) {
    work(keep(shared, entries, set).engine(shared));
}

impl Compiled {
    fn engine<'a>(&'a self, shared: &'a Shared) -> Engine<'a> {
        Engine {
            shared,
            set: self.prepared.borrow_owner(),
            validator: self.prepared.borrow_dependent(),
            mapping: &self.mapping,
        }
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
    let mapping = Mapping::new(
        &shared.model,
        &shared.feed,
        shared.model.family_of(entries[0]),
        &set,
    );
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
    let translator = faults::Translator {
        model: &shared.model,
        feed: &shared.feed,
        entry: entries[0],
    };
    let refuse = |error| translator.diagnostic(&error);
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
        let compiled = match recall(shared, entries) {
            Some(compiled) => compiled,
            None => keep(shared, entries, build(shared, entries)?),
        };
        Ok(work(compiled.engine(shared)))
    })?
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
