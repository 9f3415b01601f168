//! The values of attributes and of simple content.

use crate::model::{Model, Primitive, TypeId, Variety};
use crate::validate::engine::Engine;
use crate::validate::run::literals;
use crate::xml::chars;
use rustc_hash::FxHashSet;
use xsd_schema::ids::TypeKey;
use xsd_schema::types::value::XmlValue;

/// A simple type, or a complex type with simple content.
#[derive(Clone, Copy)]
pub struct Datatype {
    pub id: TypeId,
    key: TypeKey,
    kind: Kind,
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
        Some(Self {
            id,
            key: engine.mapping.type_key(id)?,
            kind: kind_of(model, model.text_type(id)?)?,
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
    let mut has_facets = false;
    for id in model.lineage(simple) {
        match model[id].built_in_name() {
            None => {
                has_facets |= model[id]
                    .simple()
                    .is_none_or(|step| !step.facets.is_empty())
            }
            Some("ID") => return Some(Kind::Id),
            Some("IDREF") => return Some(Kind::References),
            Some("ENTITY") => return None,
            Some("string" | "normalizedString" | "token") if !has_facets => {
                return Some(Kind::AnyString);
            }
            Some(_) => break,
        }
    }
    Some(Kind::Constrained)
}

/// The IDs and IDREFs of one document (Structures 3.3.4, Validation Root Valid (ID/IDREF)).
#[derive(Default)]
pub struct Values {
    ids: FxHashSet<Box<str>>,
    references: FxHashSet<Box<str>>,
}

impl Values {
    /// `None` unless `text` is valid, as far as the document has been read.
    pub fn check(&mut self, engine: Engine, datatype: Datatype, text: &str) -> Option<()> {
        if matches!(datatype.kind, Kind::Untyped | Kind::AnyString) {
            return Some(());
        }
        datatype.typed(engine, text)?;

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
