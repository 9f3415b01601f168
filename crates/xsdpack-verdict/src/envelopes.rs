//! The further entries that a document needs: for a payload under a wildcard, for a member of a
//! substitution group, or for an `xsi:type`. A consumer's validator gets them from the hints.

use crate::judge::Unions;
use crate::{Judge, Root, choose, soundness};
use rustc_hash::FxHashSet;
use std::sync::{Arc, PoisonError};
use xsdpack_xml::diagnostic::{Report, Span};
use xsdpack_xml::{Handler, Input, Name, StartTag, XS, XSI};
use xsdpack_xsd::DocId;
use xsdpack_xsd::model::Space;
use xsdpack_xsd::validator::{Outcome, UncheckedKind};

/// A document may be an envelope for this many different global names. Later ones are not looked up.
const MOST_NAMES: usize = 10_000;

/// The names in a document that another entry may declare, each once, in document order.
#[derive(Default)]
struct ForeignNames {
    /// The namespace of each open element.
    open: Vec<Arc<str>>,
    seen: FxHashSet<(Space, Name)>,
    found: Vec<(Space, Name)>,
}

impl ForeignNames {
    fn add(&mut self, space: Space, name: Name) {
        if self.found.len() < MOST_NAMES && self.seen.insert((space, name.clone())) {
            self.found.push((space, name));
        }
    }
}

impl Handler for ForeignNames {
    fn start(&mut self, tag: &StartTag) {
        if self
            .open
            .last()
            .is_some_and(|parent| parent != tag.namespace)
        {
            self.add(Space::Element, Name::new(tag.namespace.clone(), tag.local));
        }
        self.open.push(tag.namespace.clone());

        for attribute in tag.attributes() {
            match (attribute.namespace, attribute.local) {
                (XSI, "type") => {
                    if let Some(name) = tag.scope.expand(attribute.value) {
                        self.add(Space::Type, name);
                    }
                }
                ("" | XSI, _) => {}
                (namespace, local) => self.add(Space::Attribute, Name::new(namespace, local)),
            }
        }
    }

    fn end(&mut self, _tag: Span) {
        self.open.pop();
    }
}

impl Unions {
    fn of(&self, whole: &Judge, entries: &[DocId]) -> Option<Arc<Judge>> {
        let known = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(union) = known().get(entries) {
            return union.clone();
        }

        // The lock is not held here, as this thread may take up other documents while it compiles.
        let union = compile_union(whole, entries).map(Arc::new);
        known().insert(entries.into(), union.clone());
        union
    }
}

fn compile_union(whole: &Judge, entries: &[DocId]) -> Option<Judge> {
    let report = &mut Report::default();
    let model = soundness::narrowed(&whole.model.set, entries, report).ok()?;
    let union = Judge::new(model, whole.sources.clone(), whole.read, report).ok()?;

    let is_one_whole = union.model.families().count() == 1 && union.split.is_empty();
    is_one_whole.then_some(union)
}

/// What can validate against several entries at once.
pub(crate) enum Joint {
    /// The project's own validator, as the entries are of one family.
    Family,
    Union(Arc<Judge>),
}

impl Judge {
    /// `None` if the entries cannot be loaded together.
    pub(crate) fn joint(&self, entries: &[DocId]) -> Option<Joint> {
        let model = &self.model;
        let family = model.family_of(entries[0]);
        if !self.split.contains(&family)
            && entries
                .iter()
                .all(|&entry| model.family_of(entry) == family)
        {
            return Some(Joint::Family);
        }
        self.unions.of(self, entries).map(Joint::Union)
    }

    /// `entry` and the further entries that `file` needs. `alone` is its outcome against `entry`.
    pub(crate) fn entries_needed(
        &self,
        entry: DocId,
        file: Input,
        root: &Root,
        alone: &Outcome,
    ) -> Vec<DocId> {
        let model = &self.model;
        let mut entries = vec![entry];
        if !alone.has_undeclared_names || model.set.roots().count() == 1 {
            return entries;
        }

        let mut names = ForeignNames::default();
        // The document has been read once already, so it is well-formed.
        let _ = file.read(&mut names);
        for unchecked in alone
            .unchecked
            .iter()
            .filter(|unchecked| unchecked.kind == UncheckedKind::Element)
        {
            names.add(Space::Element, unchecked.name.clone());
        }

        for (space, name) in &names.found {
            let declares = |&entry: &DocId| model.lookup_in(entry, *space, name).is_some();
            if &*name.namespace == XS || entries.iter().any(declares) {
                continue;
            }
            for provider in providers(self, &entries, root, *space, name) {
                entries.push(provider);
                if self.joint(&entries).is_some() {
                    break;
                }
                entries.pop();
            }
        }
        entries
    }
}

/// The entries that could be added to `chosen` for the sake of `name`, the best first.
fn providers(
    judge: &Judge,
    chosen: &[DocId],
    root: &Root,
    space: Space,
    name: &Name,
) -> Vec<DocId> {
    let declaring = choose::declaring(judge, root, space, name);
    if !declaring.is_empty() {
        return declaring;
    }

    // The name may be misspelt. With its namespace loaded, the error can say what was meant.
    let set = &judge.model.set;
    let has_namespace = |id: &DocId| set[*id].namespace == name.namespace;
    let is_loaded = |id| chosen.iter().any(|&entry| judge.model.loads(entry, id));
    let mut of_namespace = (0..set.docs.len()).map(DocId).filter(has_namespace);
    if name.namespace.is_empty() || of_namespace.any(is_loaded) {
        return Vec::new();
    }
    set.roots().filter(has_namespace).collect()
}
