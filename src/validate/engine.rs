//! Compiled schema sets. They cannot cross threads, so each thread that validates builds its own.

use super::enumerated::EnumeratedTypes;
use super::faults::Translator;
use super::feed::Feed;
use super::identity::Matchers;
use super::mapping::Mapping;
use super::run::ExpressTables;
use super::{compile, shortcuts};
use crate::diagnostic::{Diagnostic, codes};
use crate::model::{Model, TypeId};
use crate::resolve::DocId;
use rustc_hash::FxHashSet;
use std::any::Any;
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
    /// Whether any complex type has a `block`.
    pub has_blocking_types: bool,
    /// The types that the model cannot clear of breaking Unique Particle Attribution.
    pub possibly_ambiguous: FxHashSet<TypeId>,
}

self_cell::self_cell!(
    /// A set, with the validator that borrows it.
    struct Prepared {
        owner: SchemaSet,
        #[covariant]
        dependent: SchemaValidator,
    }
);

/// One thread's compiled set.
struct Compiled {
    /// What it was built from.
    shared: Weak<Shared>,
    /// The entries that were compiled together.
    entries: Vec<DocId>,
    prepared: Prepared,
    mapping: Mapping,
    express_tables: RefCell<ExpressTables>,
}

/// A compiled set on loan, with all that a run needs.
#[derive(Clone, Copy)]
pub struct Engine<'a> {
    pub shared: &'a Shared,
    pub set: &'a SchemaSet,
    pub validator: &'a SchemaValidator<'a>,
    pub mapping: &'a Mapping,
    pub express_tables: &'a RefCell<ExpressTables>,
}

/// How many compiled sets a thread keeps besides the newest.
const CACHED_SETS: usize = 12;

thread_local! {
    /// This thread's compiled sets, the most recently used last.
    static COMPILED: RefCell<Vec<Rc<Compiled>>> = const { RefCell::new(Vec::new()) };
    /// Whether this thread is inside [`guard`].
    static GUARDED: Cell<bool> = const { Cell::new(false) };
}

impl Shared {
    pub fn new(model: Arc<Model>, feed: Feed) -> Self {
        let has_blocking_types = model
            .types()
            .filter_map(|(_, definition)| definition.complex())
            .any(|complex| complex.block.extension || complex.block.restriction);
        let types = model.types().map(|(id, _)| id);

        Self {
            feed,
            matchers: Matchers::new(&model),
            enumerated: EnumeratedTypes::new(&model),
            has_blocking_types,
            possibly_ambiguous: types.filter(|&id| model.may_be_ambiguous(id)).collect(),
            model,
        }
    }

    /// For the errors that the engine finds in `entry` and in what it loads.
    pub fn translator(&self, entry: DocId) -> Translator<'_> {
        Translator {
            model: &self.model,
            feed: &self.feed,
            entry,
        }
    }
}

/// Whether a panic on this thread would now become a diagnostic.
pub fn is_guarded() -> bool {
    GUARDED.get()
}

/// Runs `work`, and turns a panic of the engine into a diagnostic that names `subject`.
pub fn guard<T>(subject: &str, work: impl FnOnce() -> T) -> Result<T, Diagnostic> {
    let was_guarded = GUARDED.replace(true);
    let result = catch_unwind(AssertUnwindSafe(work));
    GUARDED.set(was_guarded);

    result.map_err(|panic| {
        codes::INTERNAL_ERROR
            .error(format!("the validation engine failed on `{subject}`"))
            .note(panic_message(&*panic))
    })
}

fn panic_message(panic: &dyn Any) -> &str {
    if let Some(message) = panic.downcast_ref::<String>() {
        message
    } else if let Some(message) = panic.downcast_ref::<&str>() {
        message
    } else {
        "it gave no reason"
    }
}

/// Runs `work` on this thread's engine for `entries`. `subject` is named if the engine panics.
pub fn with<T>(
    shared: &Arc<Shared>,
    entries: &[DocId],
    subject: &str,
    work: impl FnOnce(Engine) -> T,
) -> Result<T, Diagnostic> {
    guard(subject, || {
        let compiled = match cached(shared, entries) {
            Some(compiled) => compiled,
            None => add_to_cache(shared, entries, build(shared, entries)?),
        };
        Ok(work(compiled.engine(shared)))
    })?
}

/// Makes `set`, which has been checked, this thread's engine for `entries`, and runs `work` on it.
pub fn adopt(shared: &Arc<Shared>, entries: &[DocId], set: SchemaSet, work: impl FnOnce(Engine)) {
    let compiled = add_to_cache(shared, entries, set);
    work(compiled.engine(shared));
}

/// Compiles `entries`, which `judge` has already checked on some thread.
fn build(shared: &Shared, entries: &[DocId]) -> Result<SchemaSet, Diagnostic> {
    let translator = shared.translator(entries[0]);

    let mut set = compile::load(&shared.feed, entries, shared.model.set.version)
        .map_err(|errors| translator.diagnostic(&errors[0]))?;
    compile::build_unchecked(&mut set).map_err(|error| translator.diagnostic(&error))?;
    Ok(set)
}

/// This thread's set for `entries`, if it has one. That set becomes the most recently used.
fn cached(shared: &Arc<Shared>, entries: &[DocId]) -> Option<Rc<Compiled>> {
    COMPILED.with_borrow_mut(|cache| {
        let index = cache.iter().rposition(|compiled| {
            compiled.entries == entries && compiled.shared.as_ptr() == Arc::as_ptr(shared)
        })?;

        let compiled = cache.remove(index);
        cache.push(compiled.clone());
        Some(compiled)
    })
}

fn add_to_cache(shared: &Arc<Shared>, entries: &[DocId], set: SchemaSet) -> Rc<Compiled> {
    let compiled = Rc::new(Compiled::new(shared, entries, set));

    COMPILED.with_borrow_mut(|cache| {
        // Make room: first the sets whose validator is gone, then the least recently used.
        cache.retain(|other| other.shared.strong_count() > 0);
        let excess = cache.len().saturating_sub(CACHED_SETS);
        cache.drain(..excess);

        cache.push(compiled.clone());
    });
    compiled
}

impl Compiled {
    fn new(shared: &Arc<Shared>, entries: &[DocId], mut set: SchemaSet) -> Self {
        shortcuts::drop_identity_constraints(&mut set);
        if !shared.feed.mentions("##definedSibling") {
            shortcuts::inline_element_references(&mut set);
        }

        let family = shared.model.family_of(entries[0]);
        Self {
            shared: Arc::downgrade(shared),
            entries: entries.to_vec(),
            mapping: Mapping::new(&shared.model, &shared.feed, family, &set),
            prepared: prepare(set, !shared.matchers.is_empty()),
            express_tables: RefCell::default(),
        }
    }

    fn engine<'a>(&'a self, shared: &'a Shared) -> Engine<'a> {
        Engine {
            shared,
            set: self.prepared.borrow_owner(),
            validator: self.prepared.borrow_dependent(),
            mapping: &self.mapping,
            express_tables: &self.express_tables,
        }
    }
}

/// Only identity constraints need values. Without them, the engine merely checks strings and numbers.
fn prepare(set: SchemaSet, needs_values: bool) -> Prepared {
    let mut flags = ValidationFlags::PROCESS_ASSERTIONS;
    flags.set(ValidationFlags::BUILD_PSVI_TYPED_VALUES, needs_values);
    Prepared::new(set, |set| SchemaValidator::new(set, flags))
}

/// The verdict of the engine with its own identity checker, against which ours is proved.
#[cfg(test)]
pub fn unaided_verdict(shared: &Shared, entry: DocId, text: &str) -> bool {
    use xsd_schema::validation::{ErrorOnlySink, drive_quick_xml};

    let prepared = prepare(build(shared, &[entry]).unwrap(), true);
    let (set, validator) = (prepared.borrow_owner(), prepared.borrow_dependent());

    let mut errors = Vec::new();
    let mut run = validator.start_run(ErrorOnlySink {
        errors: &mut errors,
    });
    let is_read = drive_quick_xml(text.as_bytes(), &mut run, set).is_ok();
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
