//! What each element of the schemas may hold, whatever its order and whichever `xsi:type` it has.

use crate::model::{ElementId, Model, Term, TypeId, Wildcard};
use crate::xml::Name;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::BTreeSet;
use std::sync::Arc;

#[derive(Clone, Default)]
pub struct Content {
    pub children: BTreeSet<ElementId>,
    wildcards: Vec<Arc<Wildcard>>,
    attributes: BTreeSet<Name>,
    attribute_wildcards: Vec<Wildcard>,
}

impl Content {
    /// Whether a wildcard lets in a child called `name`; without a name, whether it has a wildcard.
    pub fn lets_in(&self, name: Option<&Name>) -> bool {
        let mut wildcards = self.wildcards.iter();
        wildcards.any(|wildcard| name.is_none_or(|name| wildcard.allows(name)))
    }

    pub fn allows_attribute(&self, name: &Name) -> bool {
        let mut wildcards = self.attribute_wildcards.iter();
        self.attributes.contains(name) || wildcards.any(|wildcard| wildcard.allows(name))
    }

    /// The names of its children, or of its attributes.
    pub fn names<'a>(&'a self, model: &'a Model, of_attributes: bool) -> Vec<&'a Name> {
        if of_attributes {
            return self.attributes.iter().collect();
        }
        self.children.iter().map(|&id| &model[id].name).collect()
    }

    /// What the test of an `xs:alternative` sees.
    pub fn without_children(&self) -> Self {
        Self {
            children: BTreeSet::new(),
            wildcards: Vec::new(),
            ..self.clone()
        }
    }

    /// What the assertions of a type may see. Every type that derives from it inherits them.
    pub fn of_type_and_derived(model: &Model, id: TypeId) -> Self {
        let mut content = Self::default();
        let mut waiting = vec![id];
        let mut seen = FxHashSet::default();

        while let Some(id) = waiting.pop() {
            if seen.insert(id) {
                content.add(model, id);
                waiting.extend(&model[id].derived);
            }
        }
        content
    }

    fn of(model: &Model, declared: &[TypeId]) -> Self {
        let mut content = Self::default();
        let mut waiting = declared.to_vec();
        let mut seen = FxHashSet::default();

        while let Some(id) = waiting.pop() {
            if !seen.insert(id) {
                continue;
            }
            content.add(model, id);

            // Every type derives from `xs:anyType`, whose wildcards allow all that they could add.
            if model[id].base.is_some() {
                let derived = model[id].derived.iter();
                let can_be_named = |&&derived: &&TypeId| model[derived].name.is_some();
                waiting.extend(derived.filter(can_be_named));
            }
        }
        content
    }

    fn add(&mut self, model: &Model, id: TypeId) {
        let attributes = model.attributes_of(id.into());
        let names = attributes.uses.iter().map(|used| &used.declaration.name);
        self.attributes.extend(names.cloned());
        self.attribute_wildcards.extend(attributes.wildcard);

        let Some(content) = model.element_content(id) else {
            return;
        };
        if let Some(open) = &content.open {
            self.wildcards.push(open.wildcard.clone());
        }
        for leaf in model.leaves(&content.particle) {
            match &leaf.term {
                Term::Element(child) => {
                    self.children.insert(*child);
                    self.children.extend(model.substitutes(*child));
                }
                Term::Wildcard(wildcard) => self.wildcards.push(wildcard.clone()),
                Term::Group(_) | Term::Compositor(..) => {}
            }
        }
    }
}

pub struct Structure<'a> {
    pub model: &'a Model,
    pub globals: BTreeSet<ElementId>,
    /// By the index of the element. Elements of one type share theirs.
    contents: Vec<Arc<Content>>,
    parents: FxHashMap<ElementId, Vec<ElementId>>,
    by_local_name: FxHashMap<&'a str, Vec<ElementId>>,
    namespaces: FxHashSet<&'a str>,
    wildcards: Vec<Arc<Wildcard>>,
}

impl<'a> Structure<'a> {
    pub fn new(model: &'a Model) -> Self {
        let mut structure = Self {
            model,
            globals: BTreeSet::new(),
            contents: Vec::new(),
            parents: FxHashMap::default(),
            by_local_name: FxHashMap::default(),
            namespaces: FxHashSet::default(),
            wildcards: Vec::new(),
        };

        let mut shared: FxHashMap<Vec<TypeId>, Arc<Content>> = FxHashMap::default();
        for (id, element) in model.elements() {
            let alternatives = element.alternatives.iter().map(|one| one.type_id);
            let types = alternatives.chain([element.type_id]).collect();
            let content = shared.entry(types).or_insert_with_key(|types| {
                let content = Content::of(model, types);
                structure.wildcards.extend(content.wildcards.clone());
                Arc::new(content)
            });

            for &child in &content.children {
                structure.parents.entry(child).or_default().push(id);
            }
            if model.is_global(id.into()) {
                structure.globals.insert(id);
            }
            let namesakes = structure.by_local_name.entry(&element.name.local);
            namesakes.or_default().push(id);
            structure.namespaces.insert(&element.name.namespace);
            structure.contents.push(content.clone());
        }
        structure
    }

    pub fn content(&self, id: ElementId) -> &Content {
        &self.contents[id.index()]
    }

    pub fn parents(&self, id: ElementId) -> &[ElementId] {
        self.parents.get(&id).map_or(&[], Vec::as_slice)
    }

    /// The declarations with this local name, in any namespace.
    pub fn namesakes(&self, local: &str) -> &[ElementId] {
        self.by_local_name.get(local).map_or(&[], Vec::as_slice)
    }

    pub fn named(&self, name: &Name) -> impl Iterator<Item = ElementId> {
        let namesakes = self.namesakes(&name.local).iter().copied();
        namesakes.filter(move |&id| self.model[id].name == *name)
    }

    pub fn declares(&self, name: &Name, is_attribute: bool) -> bool {
        if is_attribute {
            return self.model.attributes().any(|(_, one)| one.name == *name);
        }
        self.named(name).next().is_some()
    }

    /// Whether the schemas define the namespace of `name`, or it is one of their names without its prefix.
    pub fn is_in_vocabulary(&self, name: &Name) -> bool {
        let lacks_prefix = name.namespace.is_empty() && !self.namesakes(&name.local).is_empty();
        lacks_prefix || self.namespaces.contains(&*name.namespace)
    }

    pub fn has_wildcard_for(&self, name: &Name) -> bool {
        self.wildcards.iter().any(|wildcard| wildcard.allows(name))
    }

    pub fn has_element_wildcard(&self) -> bool {
        !self.wildcards.is_empty()
    }

    /// These elements, and all that their declarations lead to.
    pub fn at_or_below(&self, elements: &BTreeSet<ElementId>) -> BTreeSet<ElementId> {
        let mut found = BTreeSet::new();
        let mut waiting: Vec<_> = elements.iter().copied().collect();
        while let Some(id) = waiting.pop() {
            if found.insert(id) {
                waiting.extend(&self.content(id).children);
            }
        }
        found
    }
}
