//! The components that a document is validated against, ready for any number of threads.

use super::assertions::Tests;
use super::identity::Matcher;
use super::types::CompiledType;
use super::{Options, Outcome, Validation};
use crate::model::{Component, ElementId, FamilyId, Model, Space, TypeId, Wildcard};
use crate::simple::Datatypes;
use crate::{DocId, XsdVersion, constraints};
use rustc_hash::FxHashMap;
use std::sync::{Arc, OnceLock};
use xsdpack_datatypes::{Invalid, SimpleType};
use xsdpack_xml::diagnostic::Diagnostic;
use xsdpack_xml::{Input, Name, Scope};

/// A model with what all of its entries share: its datatypes and its XPath expressions.
pub struct Compiled {
    model: Arc<Model>,
    datatypes: Datatypes,
    pub(super) tests: Tests,
}

impl Compiled {
    pub fn new(model: Arc<Model>) -> Self {
        Self {
            datatypes: Datatypes::new(&model),
            tests: Tests::compile(&model),
            model,
        }
    }

    pub fn model(&self) -> &Arc<Model> {
        &self.model
    }

    pub fn datatypes(&self) -> &Datatypes {
        &self.datatypes
    }

    /// Every constraint on schemas that the model breaks, beyond those that building it reports.
    pub fn check(&self) -> Vec<Diagnostic> {
        let mut found = constraints::check(&self.model, &self.datatypes);
        found.extend(self.tests.mistakes.iter().cloned());
        found
    }

    /// `None` unless `id` is a simple type or has simple content.
    pub fn datatype(&self, id: TypeId) -> Option<&SimpleType> {
        self.datatypes.get(&self.model, id)
    }

    /// Whether `text` is a value of the type `id`. IDs and IDREFs are not checked against any
    /// document, and a type without simple content takes any text.
    pub fn check_value(&self, id: TypeId, text: &str, scope: &Scope) -> Result<(), Invalid> {
        match self.datatype(id) {
            Some(datatype) => datatype.check(text, &self.context(scope)),
            None => Ok(()),
        }
    }

    /// Whether two texts are one value of the type `id`, as `1` and `1.0` are one decimal.
    pub fn is_same_value(&self, id: TypeId, texts: [&str; 2], scope: &Scope) -> bool {
        let value = |text| self.datatype(id)?.value(text, &self.context(scope)).ok();
        let [a, b] = texts.map(value);
        a.is_some() && a == b
    }
}

/// What some entries load together.
pub struct Schema {
    compiled: Arc<Compiled>,
    family: FamilyId,
    entries: Vec<DocId>,
    /// By the index of the type.
    types: Box<[OnceLock<Box<CompiledType>>]>,
    /// For each element that has identity constraints.
    matchers: FxHashMap<ElementId, OnceLock<Matcher>>,
}

impl Schema {
    /// The `entries` must be of one family, and the model must break no constraint on schemas
    /// other than those on restrictions.
    pub fn new(compiled: Arc<Compiled>, entries: &[DocId]) -> Self {
        let model = &compiled.model;
        let constrained = model
            .elements()
            .filter(|(_, element)| !element.identities.is_empty());

        Self {
            family: model.family_of(entries[0]),
            entries: entries.into(),
            types: model.types().map(|_| OnceLock::new()).collect(),
            matchers: constrained.map(|(id, _)| (id, OnceLock::new())).collect(),
            compiled,
        }
    }

    /// `Err` is for a document that gets no verdict, as when it is not well-formed.
    /// The places of a streamed `input` must go through [`Input::locate`] before they are shown.
    pub fn validate(&self, input: Input, options: Options) -> Result<Outcome, Diagnostic> {
        let mut validation = Validation::new(self, input, options);
        input.read(&mut validation)?;
        Ok(validation.finish())
    }

    pub(super) fn compiled(&self) -> &Compiled {
        &self.compiled
    }

    pub(super) fn model(&self) -> &Model {
        &self.compiled.model
    }

    pub(super) fn is_1_1(&self) -> bool {
        self.model().set.version == XsdVersion::V1_1
    }

    #[inline]
    pub(super) fn compiled_type(&self, id: TypeId) -> &CompiledType {
        self.types[id.index()].get_or_init(|| Box::new(CompiledType::new(self, id)))
    }

    #[inline]
    pub(super) fn matcher(&self, element: ElementId) -> Option<&Matcher> {
        let identities = &self.model()[element].identities;
        if identities.is_empty() {
            return None;
        }
        Some(self.matchers[&element].get_or_init(|| Matcher::new(self.model(), identities)))
    }

    /// The global component of that name. A family's other entries do not count.
    pub(super) fn global(&self, space: Space, name: &Name) -> Option<Component> {
        let found = self.model().lookup(self.family, space, name)?;
        self.loads(found).then_some(found)
    }

    /// The names of all global components in `space`.
    pub(super) fn global_names(&self, space: Space) -> impl Iterator<Item = &Name> {
        let globals = self.model()[self.family].globals.iter();
        globals
            .filter(move |&&global| global.space() == space && self.loads(global))
            .filter_map(|&global| self.model().name(global))
    }

    fn loads(&self, component: Component) -> bool {
        let model = self.model();
        let Some(origin) = model.origin(component) else {
            return true;
        };
        let mut entries = self.entries.iter();
        entries.any(|&entry| model.loads(entry, origin.site.doc))
    }

    /// The elements that may stand where `head` is asked for, abstract ones aside.
    pub(super) fn substitutes(&self, head: ElementId) -> impl Iterator<Item = ElementId> {
        let of_family = self.model().substitutes(head).into_iter();
        of_family.filter(move |&member| member == head || self.loads(member.into()))
    }

    /// Wildcard allows Expanded Name (3.10.4.2), with `##defined` (3.10.4.1, clause 2).
    pub(super) fn allows(
        &self,
        wildcard: &Wildcard,
        space: Space,
        namespace: &str,
        local: &str,
    ) -> bool {
        if !wildcard.namespaces.contains(namespace) {
            return false;
        }
        if wildcard
            .not_names
            .iter()
            .any(|name| name.is(namespace, local))
        {
            return false;
        }
        !wildcard.not_defined || self.global(space, &Name::new(namespace, local)).is_none()
    }
}
