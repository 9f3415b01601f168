//! Key, keyref and unique, checked from the engine's typed values.
//!
//! 1. An element that declares constraints opens a scope.
//! 2. Each element is looked up by name in the open scopes' `matcher`s, and may become a target.
//! 3. A target gathers its fields as `values` until it ends, then enters its scope's table.
//! 4. When a scope ends, its keyrefs are held against its keys and those that rose through `tables`.

mod matcher;
mod tables;
mod values;

pub use matcher::Matchers;

use crate::diagnostic::{Diagnostic, Span, codes, wording};
use crate::limits;
use crate::model::{ElementId, Identity, IdentityId, IdentityKind, Model};
use crate::xml::TextFile;
use matcher::{Matcher, leads_along};
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};
use std::borrow::Cow;
use std::collections::hash_map::Entry;
use std::sync::Arc;
use tables::Rising;
use values::{ValueId, Values};
use xsd_schema::types::value::XmlValue;

type Tuple = SmallVec<[ValueId; 4]>;

pub struct TypedAttribute<'a> {
    pub namespace: &'a str,
    pub local: &'a str,
    pub span: Span,
    pub written: Cow<'a, str>,
    pub value: Option<XmlValue>,
}

/// What an element turned out to hold.
pub enum Content {
    Value(XmlValue),
    Nil,
    /// Simple content that the engine has already refused.
    Invalid,
    Complex,
}

struct Scope<'a> {
    depth: usize,
    span: Span,
    matcher: &'a Matcher,
    keys: FxHashMap<IdentityId, FxHashMap<Tuple, Span>>,
    references: Vec<(IdentityId, Tuple, Span)>,
}

#[derive(Clone, Copy, Default)]
struct Field {
    nodes: u32,
    value: Option<ValueId>,
}

/// An element that a selector chose.
struct Target {
    scope: usize,
    identity: IdentityId,
    depth: usize,
    span: Span,
    fields: SmallVec<[Field; 4]>,
    /// Set once a fault has been told, so that it brings no others.
    is_spoilt: bool,
}

/// An open element whose content is a field of a target.
struct Awaited {
    depth: usize,
    target: usize,
    field: usize,
    is_nillable: bool,
}

pub struct Checker<'a> {
    model: &'a Model,
    matchers: &'a Matchers,
    file: &'a TextFile,
    names: Vec<(Arc<str>, &'a str)>,
    /// The depth from which content is skipped by a wildcard.
    skipped_from: Option<usize>,
    scopes: Vec<Scope<'a>>,
    targets: Vec<Target>,
    /// The targets that have a field below themselves; the others are complete after their attributes.
    watching: Vec<usize>,
    awaited: Vec<Awaited>,
    /// The target, field and branch of each path that wants an attribute of the current element.
    wanting: Vec<(usize, usize, usize)>,
    rising: Rising,
    values: Values,
    pub errors: Vec<Diagnostic>,
}

impl<'a> Checker<'a> {
    pub fn new(model: &'a Model, matchers: &'a Matchers, file: &'a TextFile) -> Self {
        let (
            names,
            skipped_from,
            scopes,
            targets,
            watching,
            awaited,
            wanting,
            rising,
            values,
            errors,
        ) = Default::default();
        Self {
            model,
            matchers,
            file,
            names,
            skipped_from,
            scopes,
            targets,
            watching,
            awaited,
            wanting,
            rising,
            values,
            errors,
        }
    }

    pub fn start(
        &mut self,
        namespace: &Arc<str>,
        local: &'a str,
        element: Option<ElementId>,
        span: Span,
        is_skipped: bool,
    ) {
        self.names.push((namespace.clone(), local));
        self.wanting.clear();
        let depth = self.names.len();
        self.skipped_from = self.skipped_from.or(is_skipped.then_some(depth));
        if let Some(matcher) = element.and_then(|element| self.matchers.of(element)) {
            self.scopes.push(Scope {
                depth,
                span,
                matcher,
                keys: FxHashMap::default(),
                references: Vec::new(),
            });
        }
        if self.scopes.is_empty() || self.skipped_from.is_some() {
            return;
        }
        let first_new = self.targets.len();
        self.select(span);
        let is_nillable = element.is_some_and(|element| self.model[element].nillable);
        for index in 0..self.watching.len() {
            self.find_fields(self.watching[index], is_nillable);
        }
        for target in first_new..self.targets.len() {
            self.find_fields(target, is_nillable);
            let mut paths = self.model[self.targets[target].identity]
                .fields
                .iter()
                .flat_map(|field| &field.paths);
            self.watching.extend(
                paths
                    .any(|path| path.anywhere || !path.steps.is_empty())
                    .then_some(target),
            );
        }
    }

    fn select(&mut self, span: Span) {
        let depth = self.names.len();
        for (index, scope) in self.scopes.iter().enumerate() {
            let mut slots: SmallVec<[usize; 16]> = SmallVec::new();
            for branch in scope.matcher.candidates(&self.names) {
                let identity = &self.model[branch.identity];
                if leads_along(
                    &identity.selector.paths[branch.path],
                    &self.names[scope.depth..],
                ) && !slots.contains(&branch.slot)
                {
                    slots.push(branch.slot);
                    let fields = smallvec![Field::default(); identity.fields.len()];
                    self.targets.push(Target {
                        scope: index,
                        identity: branch.identity,
                        depth,
                        span,
                        fields,
                        is_spoilt: false,
                    });
                }
            }
        }
    }

    fn find_fields(&mut self, target: usize, is_nillable: bool) {
        let (depth, below) = (self.names.len(), &self.names[self.targets[target].depth..]);
        for (field, xpath) in self.model[self.targets[target].identity]
            .fields
            .iter()
            .enumerate()
        {
            let mut is_content = false;
            for (branch, path) in xpath
                .paths
                .iter()
                .enumerate()
                .filter(|(_, path)| leads_along(path, below))
            {
                is_content |= path.attribute.is_none();
                self.wanting
                    .extend(path.attribute.is_some().then_some((target, field, branch)));
            }
            self.awaited.extend(is_content.then_some(Awaited {
                depth,
                target,
                field,
                is_nillable,
            }));
        }
    }

    pub fn wants_attributes(&self) -> bool {
        !self.wanting.is_empty()
    }

    pub fn attributes(&mut self, attributes: &[TypedAttribute]) {
        for attribute in attributes {
            let (mut value, mut last) = (None, None);
            for &(target, field, branch) in &self.wanting {
                let test = &self.model[self.targets[target].identity].fields[field].paths[branch]
                    .attribute;
                // Two branches of one field that find the same attribute find one node.
                if test
                    .as_ref()
                    .is_some_and(|test| test.matches(attribute.namespace, attribute.local))
                    && last.replace((target, field)) != Some((target, field))
                {
                    let value = *value.get_or_insert_with(|| match &attribute.value {
                        Some(typed) => self.values.typed(typed),
                        None => self.values.untyped(&attribute.written),
                    });
                    let target = &mut self.targets[target];
                    target.fields[field] = Field {
                        nodes: target.fields[field].nodes + 1,
                        value: Some(value),
                    };
                    if field == 0 && target.depth == self.names.len() {
                        target.span = attribute.span;
                    }
                }
            }
        }
    }

    pub fn wants_content(&self) -> bool {
        self.awaited
            .last()
            .is_some_and(|awaited| awaited.depth == self.names.len())
    }

    pub fn end(&mut self, content: Content) {
        let depth = self.names.len();
        while let Some(awaited) = self.awaited.pop_if(|awaited| awaited.depth == depth) {
            self.fill(awaited, &content);
        }
        while let Some(target) = self.targets.pop_if(|target| target.depth == depth) {
            self.watching.pop_if(|index| *index == self.targets.len());
            self.enter(target);
        }
        let mut tables = self.rising.take(depth);
        if let Some(scope) = self.scopes.pop_if(|scope| scope.depth == depth) {
            self.close(scope, &mut tables);
        }
        self.rising.offer(depth - 1, tables);
        self.skipped_from.take_if(|from| *from == depth);
        self.names.pop();
    }

    fn fill(
        &mut self,
        Awaited {
            target,
            field,
            is_nillable,
            ..
        }: Awaited,
        content: &Content,
    ) {
        let (identity, span) = (
            &self.model[self.targets[target].identity],
            self.targets[target].span,
        );
        let (mut value, path) = (None, &identity.fields[field].written);
        let fault = match content {
            _ if is_nillable && identity.kind == IdentityKind::Key => {
                Some("is an element that may be nil")
            }
            Content::Complex => Some("is an element without simple content"),
            Content::Value(typed) => {
                value = Some(self.values.typed(typed));
                None
            }
            Content::Nil | Content::Invalid => None,
        };
        if let Some(fault) = fault {
            self.report(
                identity,
                span,
                format!("the field `{path}` of {} {fault}", title(identity)),
                None,
            );
        }
        let target = &mut self.targets[target];
        target.is_spoilt |= fault.is_some() || matches!(content, Content::Invalid);
        target.fields[field] = Field {
            nodes: target.fields[field].nodes + 1,
            value,
        };
    }

    fn enter(&mut self, target: Target) {
        let identity = &self.model[target.identity];
        let is_wrong = |field: &Field| {
            field.nodes > 1 || (field.value.is_none() && identity.kind == IdentityKind::Key)
        };
        if let Some(index) = target
            .fields
            .iter()
            .position(is_wrong)
            .filter(|_| !target.is_spoilt)
        {
            let fault = if target.fields[index].nodes > 1 {
                "finds more than one value here"
            } else {
                "is missing here"
            };
            return self.report(
                identity,
                target.span,
                format!(
                    "the field `{}` of {} {fault}",
                    identity.fields[index].written,
                    title(identity)
                ),
                None,
            );
        }
        let Some(tuple) = target
            .fields
            .iter()
            .map(|field| field.value)
            .collect::<Option<Tuple>>()
        else {
            return;
        };
        let scope = &mut self.scopes[target.scope];
        if identity.kind == IdentityKind::KeyRef {
            return scope.references.push((target.identity, tuple, target.span));
        }
        match scope.keys.entry(target.identity).or_default().entry(tuple) {
            Entry::Vacant(free) => drop(free.insert(target.span)),
            Entry::Occupied(taken) => {
                let (tuple, other) = (taken.key().clone(), *taken.get());
                let message = format!(
                    "{} is used twice for {}",
                    self.show(&tuple),
                    title(identity)
                );
                self.report(
                    identity,
                    other.max(target.span),
                    message,
                    Some((other.min(target.span), "first used here".into())),
                );
            }
        }
    }

    fn close(&mut self, scope: Scope, tables: &mut tables::Tables) {
        for (id, tuple, span) in &scope.references {
            let Some(key) = self.model[*id].refer else {
                continue;
            };
            let is_own = scope
                .keys
                .get(&key)
                .is_some_and(|own| own.contains_key(tuple));
            if !is_own && !tables.get(&key).is_some_and(|risen| risen.contains(tuple)) {
                let message = format!(
                    "{} of {} matches no value of {}",
                    self.show(tuple),
                    title(&self.model[*id]),
                    title(&self.model[key])
                );
                self.report(
                    &self.model[*id],
                    *span,
                    message,
                    Some((scope.span, "it was looked for within this element".into())),
                );
            }
        }
        let is_wanted = |key: &IdentityId| {
            self.scopes
                .iter()
                .any(|outer| outer.matcher.referred.contains(key))
        };
        tables.retain(|key, _| is_wanted(key));
        for (key, own) in scope.keys.into_iter().filter(|(key, _)| is_wanted(key)) {
            tables.entry(key).or_default().add_own(own.into_keys());
        }
    }

    fn show(&self, tuple: &Tuple) -> String {
        format!(
            "the value {}",
            wording::some_of(
                tuple
                    .iter()
                    .map(|&id| wording::excerpt(self.values.shown(id), 100)),
                tuple.len()
            )
        )
    }

    fn report(
        &mut self,
        identity: &Identity,
        span: Span,
        message: String,
        other: Option<(Span, String)>,
    ) {
        if self.errors.len() < limits::DOCUMENT_ERRORS {
            let (other, text) = other.unzip();
            let error = codes::DOCUMENT_INVALID
                .error(message)
                .at(self.file.place(span));
            let error = error.label(
                other.map(|span| self.file.place(span)),
                text.unwrap_or_default(),
            );
            self.errors.push(error.note(format!(
                "XML Schema's rule `cvc-identity-constraint`, declared at {}",
                self.model.place(identity.origin.site)
            )));
        }
    }
}

fn title(identity: &Identity) -> String {
    let kind = match identity.kind {
        IdentityKind::Unique => "unique constraint",
        IdentityKind::Key => "key",
        IdentityKind::KeyRef => "keyref",
    };
    format!("the {kind} `{}`", identity.name.local)
}
