//! The values of attributes and of simple content.

use super::literals::CommonType;
use crate::model::{Model, Primitive, TypeId, Variety};
use crate::validate::engine::Engine;
use crate::validate::run::literals;
use crate::xml::chars;
use rustc_hash::{FxBuildHasher, FxHashSet};
use std::hash::BuildHasher;
use xsd_schema::ids::TypeKey;
use xsd_schema::types::value::XmlValue;

/// A simple type, or a complex type with simple content.
#[derive(Clone, Copy)]
pub struct Datatype {
    pub id: TypeId,
    key: TypeKey,
    kind: Kind,
    common: Option<CommonType>,
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// `xs:anySimpleType`, whose values keys compare in a way of their own.
    Untyped,
    /// Every text is valid.
    AnyString,
    Constrained,
    Id,
    /// An IDREF, or a list of them.
    References,
}

impl Datatype {
    /// `None` if its values depend on the document in any way but as plain IDs and IDREFs.
    pub fn of(engine: Engine, id: TypeId) -> Option<Self> {
        let model = &engine.shared.model;
        let simple = model.text_type(id)?;
        Some(Self {
            id,
            key: engine.mapping.type_key(id)?,
            kind: kind_of(model, simple)?,
            common: unrestricted_built_in(model, simple).and_then(CommonType::named),
        })
    }

    /// Whether the rest of the document has no say in its values.
    pub fn stands_alone(self) -> bool {
        !matches!(self.kind, Kind::Id | Kind::References)
    }

    /// The value of `text`, for a key.
    pub fn typed(self, engine: Engine, text: &str) -> Option<XmlValue> {
        if self.kind == Kind::Untyped {
            return None;
        }
        literals::value_of(engine, self.id, self.key, text)
    }
}

fn kind_of(model: &Model, simple: TypeId) -> Option<Kind> {
    match model.variety(simple) {
        Variety::Any if model[simple].origin.is_none() => Some(Kind::Untyped),
        Variety::Any | Variety::Atomic(Primitive::QName | Primitive::Notation) => None,
        Variety::Atomic(Primitive::String) => kind_of_string(model, simple),
        Variety::Atomic(_) => Some(Kind::Constrained),
        Variety::List(item) => match kind_of(model, *item)? {
            Kind::Id => None,
            Kind::References => Some(Kind::References),
            Kind::Untyped | Kind::AnyString | Kind::Constrained => Some(Kind::Constrained),
        },
        Variety::Union(members) => {
            let stands_alone = |&member: &TypeId| {
                matches!(
                    kind_of(model, member),
                    Some(Kind::AnyString | Kind::Constrained)
                )
            };
            members
                .iter()
                .all(stands_alone)
                .then_some(Kind::Constrained)
        }
    }
}

fn kind_of_string(model: &Model, simple: TypeId) -> Option<Kind> {
    if let Some("string" | "normalizedString" | "token") = unrestricted_built_in(model, simple) {
        return Some(Kind::AnyString);
    }
    match model
        .lineage(simple)
        .find_map(|id| model[id].built_in_name())
    {
        Some("ID") => Some(Kind::Id),
        Some("IDREF") => Some(Kind::References),
        Some("ENTITY") => None,
        _ => Some(Kind::Constrained),
    }
}

/// The nearest built-in ancestor of `simple`, unless a facet comes between them.
fn unrestricted_built_in(model: &Model, simple: TypeId) -> Option<&str> {
    for id in model.lineage(simple) {
        if let Some(local) = model[id].built_in_name() {
            return Some(local);
        }
        if !model[id].simple()?.facets.is_empty() {
            return None;
        }
    }
    None
}

/// Short values that the engine has lately found valid. Codes, units and the like come again and
/// again. It is a direct-mapped cache: a value has one slot, and replaces what was there.
pub struct RecentValues(Vec<Option<(TypeId, Box<str>)>>);

impl RecentValues {
    const SLOTS: usize = 1024;
    const LONGEST_VALUE: usize = 128;

    /// `None` unless `text` is in the value space of `datatype`.
    fn check(&mut self, engine: Engine, datatype: Datatype, text: &str) -> Option<()> {
        if text.len() > Self::LONGEST_VALUE {
            return datatype.typed(engine, text).map(drop);
        }

        let index = FxBuildHasher.hash_one((datatype.id, text)) as usize % Self::SLOTS;
        let slot = &mut self.0[index];
        let is_known = matches!(slot, Some((id, value)) if *id == datatype.id && **value == *text);
        if !is_known {
            datatype.typed(engine, text)?;
            *slot = Some((datatype.id, text.into()));
        }
        Some(())
    }
}

impl Default for RecentValues {
    fn default() -> Self {
        Self(vec![None; Self::SLOTS])
    }
}

/// The IDs and IDREFs of one document (Structures 3.3.4, Validation Root Valid (ID/IDREF)).
pub struct Values<'a> {
    engine: Engine<'a>,
    recent: &'a mut RecentValues,
    ids: FxHashSet<Box<str>>,
    references: FxHashSet<Box<str>>,
}

impl<'a> Values<'a> {
    pub fn new(engine: Engine<'a>, recent: &'a mut RecentValues) -> Self {
        Self {
            engine,
            recent,
            ids: FxHashSet::default(),
            references: FxHashSet::default(),
        }
    }

    /// `None` unless `text` is valid, as far as the document has been read.
    pub fn check(&mut self, datatype: Datatype, text: &str) -> Option<()> {
        if matches!(datatype.kind, Kind::Untyped | Kind::AnyString) {
            return Some(());
        }
        if !datatype
            .common
            .is_some_and(|common| common.recognises(text))
        {
            self.recent.check(self.engine, datatype, text)?;
        }

        if datatype.kind == Kind::Id && !self.ids.insert(chars::trim(text).into()) {
            return None;
        }
        if datatype.kind == Kind::References {
            self.references.extend(chars::tokens(text).map(Box::from));
        }
        Some(())
    }

    pub fn has_every_referent(&self) -> bool {
        self.references.is_subset(&self.ids)
    }
}
