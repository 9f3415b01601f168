//! Identity constraints (Structures 3.11): key, keyref and unique, checked from typed values
//! as the document streams by.
//!
//! 1. An element that declares constraints opens a *scope*.
//! 2. Each element is looked up by name in the open scopes' `matcher`s. One that a selector matches
//!    is a *target node*.
//! 3. A `target` gathers its fields as `values` until it ends. They are its *key-sequence*, which
//!    then enters its scope's table.
//! 4. When a scope ends, its keyrefs are looked up in its own keys and in the node `tables` that
//!    its descendants passed up.

mod errors;
mod matcher;
mod tables;
mod target;
mod values;

pub use matcher::Matchers;

use super::open::Content;
use crate::model::{ElementId, IdentityId, IdentityKind, Model};
use errors::{Errors, FieldFault};
use matcher::{Matcher, OpenName, matches_path};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::collections::hash_map::Entry;
use tables::{NodeTables, PendingTables};
use target::Target;
use values::{KeySequence, Values};
use xsdpack_datatypes::Value;
use xsdpack_xml::diagnostic::{Diagnostic, Span};
use xsdpack_xml::{Input, StreamedAttribute};

/// An open element that declares identity constraints.
struct Scope<'a> {
    depth: usize,
    span: Span,
    matcher: &'a Matcher,
    /// The values of each key and unique constraint, with where they were first used.
    keys: FxHashMap<IdentityId, FxHashMap<KeySequence, Span>>,
    references: Vec<(IdentityId, KeySequence, Span)>,
}

/// A field of an open target, by their indexes.
#[derive(Clone, Copy, PartialEq)]
struct FieldRef {
    target: usize,
    field: usize,
}

/// An open element whose content is the value of a field.
struct FieldElement {
    depth: usize,
    field: FieldRef,
    is_nillable: bool,
}

pub struct Checker<'a> {
    model: &'a Model,
    matchers: &'a Matchers,
    /// The open elements, from the outermost scope on. Their number is the current depth.
    names: Vec<OpenName<'a>>,
    scopes: Vec<Scope<'a>>,
    targets: Vec<Target>,
    /// The targets that have a field below themselves. Only they need to see their descendants.
    deep_targets: Vec<usize>,
    field_elements: Vec<FieldElement>,
    /// Each field, with the index of its path, that wants an attribute of the current element.
    field_attributes: Vec<(FieldRef, usize)>,
    pending_tables: PendingTables,
    values: Values,
    /// Whether an error elsewhere kept some key from being read, so that keyrefs cannot be judged.
    has_unread_keys: bool,
    errors: Errors<'a>,
}

impl<'a> Checker<'a> {
    pub fn new(model: &'a Model, matchers: &'a Matchers, file: Input<'a>) -> Self {
        Self {
            model,
            matchers,
            names: Vec::new(),
            scopes: Vec::new(),
            targets: Vec::new(),
            deep_targets: Vec::new(),
            field_elements: Vec::new(),
            field_attributes: Vec::new(),
            pending_tables: PendingTables::default(),
            values: Values::default(),
            has_unread_keys: false,
            errors: Errors::new(model, file),
        }
    }

    pub fn into_errors(self) -> Vec<Diagnostic> {
        self.errors.found
    }

    /// Takes an element that is assessed.
    #[inline]
    pub fn start(&mut self, name: &OpenName<'a>, element: Option<ElementId>, span: Span) {
        let matcher = element.and_then(|element| self.matchers.of(self.model, element));
        if matcher.is_some() || !self.scopes.is_empty() {
            self.start_in_scope(name.clone(), element, matcher, span);
        }
    }

    fn start_in_scope(
        &mut self,
        name: OpenName<'a>,
        element: Option<ElementId>,
        matcher: Option<&'a Matcher>,
        span: Span,
    ) {
        self.names.push(name);
        self.field_attributes.clear();

        let depth = self.names.len();
        if let Some(matcher) = matcher {
            self.scopes.push(Scope {
                depth,
                span,
                matcher,
                keys: FxHashMap::default(),
                references: Vec::new(),
            });
        }

        // The element may be a field of the targets above it.
        let is_nillable = element.is_some_and(|element| self.model[element].nillable);
        for index in 0..self.deep_targets.len() {
            self.match_fields(self.deep_targets[index], is_nillable);
        }

        // It may also be a target, and then a field of itself.
        let first_new = self.targets.len();
        self.match_selectors(span);
        for target in first_new..self.targets.len() {
            self.match_fields(target, is_nillable);
            if self.has_field_below(target) {
                self.deep_targets.push(target);
            }
        }
    }

    /// Makes the current element a target of each constraint whose selector matches it.
    fn match_selectors(&mut self, span: Span) {
        let depth = self.names.len();

        for (index, scope) in self.scopes.iter().enumerate() {
            // A node that both sides of `a | .//a` match is still one target.
            let mut matched: SmallVec<[usize; 16]> = SmallVec::new();

            for branch in scope.matcher.candidates(&self.names) {
                let identity = &self.model[branch.identity];
                let path = &identity.selector.paths[branch.path];
                if matches_path(path, &self.names[scope.depth..]) && !matched.contains(&branch.slot)
                {
                    matched.push(branch.slot);
                    let fields = identity.fields.len();
                    self.targets
                        .push(Target::new(index, branch.identity, fields, depth, span));
                }
            }
        }
    }

    fn has_field_below(&self, target: usize) -> bool {
        let fields = &self.model[self.targets[target].identity].fields;
        let mut paths = fields.iter().flat_map(|field| &field.paths);
        paths.any(|path| path.anywhere || !path.steps.is_empty())
    }

    /// Notes the fields of `target` that want the current element, or one of its attributes.
    fn match_fields(&mut self, target: usize, is_nillable: bool) {
        let below_target = &self.names[self.targets[target].depth..];
        let fields = &self.model[self.targets[target].identity].fields;

        for (field, xpath) in fields.iter().enumerate() {
            let field = FieldRef { target, field };
            let mut wants_content = false;

            for (index, path) in xpath.paths.iter().enumerate() {
                if !matches_path(path, below_target) {
                    continue;
                }
                match path.attribute {
                    Some(_) => self.field_attributes.push((field, index)),
                    None => wants_content = true,
                }
            }

            if wants_content {
                self.field_elements.push(FieldElement {
                    depth: self.names.len(),
                    field,
                    is_nillable,
                });
            }
        }
    }

    #[inline]
    pub fn wants_attributes(&self) -> bool {
        !self.field_attributes.is_empty()
    }

    /// Whether the current element's attribute of this name would be the value of a field.
    #[inline]
    pub fn wants_attribute(&self, namespace: &str, local: &str) -> bool {
        let mut fields = self.field_attributes.iter();
        fields.any(|&(field, path)| {
            let identity = &self.model[self.targets[field.target].identity];
            identity.fields[field.field].paths[path].takes_attribute(namespace, local)
        })
    }

    /// Takes a valid attribute of the current element. One that a wildcard let through with no
    /// declaration has no value (3.11.4, clause 3), and does not come here.
    pub fn attribute(&mut self, attribute: StreamedAttribute, value: &Value) {
        let mut interned = None;
        let mut last_filled = None;

        for &(field, path) in &self.field_attributes {
            let target = &mut self.targets[field.target];
            let path = &self.model[target.identity].fields[field.field].paths[path];
            let is_wanted = path.takes_attribute(attribute.namespace, attribute.local);

            // Both sides of `@a | @*` find the same node, which counts once.
            if !is_wanted || last_filled == Some(field) {
                continue;
            }
            last_filled = Some(field);

            let value = *interned.get_or_insert_with(|| self.values.intern(value));
            target.fill(field.field, Some(value));

            // An error points at the first field, if that is on the target's own tag.
            if field.field == 0 && target.depth == self.names.len() {
                target.span = attribute.span;
            }
        }
    }

    /// Says that an error was reported here, which may be why an open target lacks a field.
    pub fn excuse_missing_fields(&mut self) {
        for target in &mut self.targets {
            target.is_excused = true;
        }
    }

    /// Says that the current element is skipped because of an error, with any keys in it.
    pub fn excuse_skipped_content(&mut self) {
        self.excuse_missing_fields();
        self.has_unread_keys = true;
    }

    #[inline]
    pub fn wants_content(&self) -> bool {
        let innermost = self.field_elements.last();
        innermost.is_some_and(|element| element.depth == self.names.len())
    }

    #[inline]
    pub fn end(&mut self, content: &Content) {
        if !self.scopes.is_empty() {
            self.end_in_scope(content);
        }
    }

    fn end_in_scope(&mut self, content: &Content) {
        let depth = self.names.len();
        self.field_attributes.clear();

        while let Some(element) = self.field_elements.pop_if(|open| open.depth == depth) {
            self.fill_from_content(element, content);
        }
        while let Some(target) = self.targets.pop_if(|open| open.depth == depth) {
            self.deep_targets
                .pop_if(|index| *index == self.targets.len());
            self.close_target(target);
        }

        let mut tables = self.pending_tables.take(depth);
        if let Some(scope) = self.scopes.pop_if(|open| open.depth == depth) {
            self.check_references(&scope, &tables);
            self.add_own_keys(scope, &mut tables);
        }
        self.pending_tables.pass_to(depth - 1, tables);

        self.names.pop();
    }

    /// Clauses 3 and 4.2.3 of Identity-constraint Satisfied (3.11.4): a field has a simple type,
    /// and that of a key is not nillable.
    fn fill_from_content(&mut self, element: FieldElement, content: &Content) {
        let FieldRef { target, field } = element.field;
        let target = &mut self.targets[target];
        let identity = &self.model[target.identity];

        let fault = if element.is_nillable && identity.kind == IdentityKind::Key {
            Some(FieldFault::Nillable)
        } else if matches!(content, Content::Complex) {
            Some(FieldFault::NotSimple)
        } else {
            None
        };

        let mut value = None;
        match (fault, content) {
            (Some(fault), _) => {
                self.errors.field(identity, field, fault, target.span);
                target.has_error = true;
            }
            (None, Content::Value(typed)) => value = Some(self.values.intern(typed)),
            (None, Content::Unknown) => target.has_error = true,
            (None, Content::Nil | Content::Complex) => {}
        }
        target.fill(field, value);
    }

    /// Enters the key-sequence of a target that has ended in its scope's table.
    fn close_target(&mut self, target: Target) {
        let identity = &self.model[target.identity];
        let key_sequence = target.key_sequence();
        if target.is_excused && key_sequence.is_none() && identity.kind != IdentityKind::KeyRef {
            self.has_unread_keys = true;
        }

        if let Some((field, fault)) = target.faulty_field(identity.kind) {
            return self.errors.field(identity, field, fault, target.span);
        }
        // Outside a key, a target that lacks a field simply does not count (clause 4).
        let Some(key_sequence) = key_sequence else {
            return;
        };

        let scope = &mut self.scopes[target.scope];
        if identity.kind == IdentityKind::KeyRef {
            let reference = (target.identity, key_sequence, target.span);
            return scope.references.push(reference);
        }

        let table = scope.keys.entry(target.identity).or_default();
        match table.entry(key_sequence) {
            Entry::Vacant(free) => {
                free.insert(target.span);
            }
            Entry::Occupied(_) if self.errors.are_full() => {}
            Entry::Occupied(taken) => {
                let value = self.values.show(taken.key());
                self.errors
                    .duplicate(identity, &value, [*taken.get(), target.span]);
            }
        }
    }

    /// Clause 4.3: each keyref matches a value of its key, in this element or passed up to it.
    fn check_references(&mut self, scope: &Scope, tables: &NodeTables) {
        if self.has_unread_keys {
            return;
        }

        for (keyref, key_sequence, span) in &scope.references {
            let keyref = &self.model[*keyref];
            let Some(key) = keyref.refer else { continue };

            let is_own = scope
                .keys
                .get(&key)
                .is_some_and(|own| own.contains_key(key_sequence));
            let is_below = tables
                .get(&key)
                .is_some_and(|table| table.contains(key_sequence));
            if !is_own && !is_below && !self.errors.are_full() {
                let value = self.values.show(key_sequence);
                self.errors
                    .dangling(keyref, &self.model[key], &value, *span, scope.span);
            }
        }
    }

    /// Adds a closed scope's keys to its `tables`, and keeps only what an outer keyref refers to.
    fn add_own_keys(&self, scope: Scope, tables: &mut NodeTables) {
        tables.retain(|&key, _| self.is_referred_to(key));

        for (key, own) in scope.keys {
            if self.is_referred_to(key) {
                tables.entry(key).or_default().add_own(own.into_keys());
            }
        }
    }

    fn is_referred_to(&self, key: IdentityId) -> bool {
        let mut outer = self.scopes.iter();
        outer.any(|scope| scope.matcher.referred_keys.contains(&key))
    }
}
