//! The simple types of a model, compiled by `xsdpack_datatypes`, and the constraints on them.
//!
//! A compiled type's tag is the index of its [`TypeId`], so a `FacetId` leads back to the schema.

mod constraints;

pub use constraints::errors;

use crate::model::{self, Model, Site, TypeId, Variety};
use std::sync::OnceLock;
use xsdpack_datatypes::{BuiltIn, Context, Facet, FacetFault, FacetId, Invalid, SimpleType, Tag};
use xsdpack_xml::Scope;
use xsdpack_xml::diagnostic::{Diagnostic, wording};

/// How many enumerated values an error lists.
const LISTED: usize = 12;

/// The datatypes of one model. Each is compiled when it is first asked for, by any thread.
#[derive(Debug, Default)]
pub struct Datatypes(Box<[OnceLock<Compiled>]>);

#[derive(Debug)]
struct Compiled {
    datatype: SimpleType,
    /// The facets of its own step that it lacks, and why.
    faults: Vec<FacetFault>,
}

impl Datatypes {
    pub fn new(model: &Model) -> Self {
        Self(model.types().map(|_| OnceLock::new()).collect())
    }

    /// The datatype of a simple type, or of a complex type's simple content.
    #[inline]
    pub fn get(&self, model: &Model, id: TypeId) -> Option<&SimpleType> {
        Some(&self.compiled(model, model.text_type(id)?).datatype)
    }

    #[inline]
    fn compiled(&self, model: &Model, id: TypeId) -> &Compiled {
        self.0[id.index()].get_or_init(|| self.compile(model, id))
    }

    /// The model has no circles, and its chains of types are short enough to follow by recursion.
    fn compile(&self, model: &Model, id: TypeId) -> Compiled {
        let (version, tag) = (model.set.version, id.index() as Tag);
        let datatype_of = |id| &self.compiled(model, id).datatype;

        let datatype = match Step::of(model, id) {
            Step::BuiltIn(built_in) => SimpleType::built_in(built_in, version).clone(),
            Step::List(item) => SimpleType::list(tag, datatype_of(item)),
            Step::Union(members) => {
                let members = members.iter().map(|&member| datatype_of(member).clone());
                SimpleType::union(tag, members.collect(), version)
            }
            Step::Restriction(base, facets) => {
                return restrict(model, datatype_of(base), tag, facets);
            }
        };
        Compiled {
            datatype,
            faults: Vec::new(),
        }
    }
}

/// How a simple type is made from others.
enum Step<'a> {
    BuiltIn(BuiltIn),
    List(TypeId),
    Union(&'a [TypeId]),
    Restriction(TypeId, &'a [model::Facet]),
}

impl<'a> Step<'a> {
    fn of(model: &'a Model, id: TypeId) -> Self {
        let definition = &model[id];
        if let Some(built_in) = definition.built_in_name().and_then(BuiltIn::named) {
            return Self::BuiltIn(built_in);
        }
        let Some((simple, base)) = definition.simple().zip(definition.base) else {
            return Self::BuiltIn(BuiltIn::AnySimpleType);
        };

        // A restriction of a list or a union has that variety too, and so has its base.
        match (&simple.variety, model.variety(base)) {
            (Variety::List(item), Variety::Any) => Self::List(*item),
            (Variety::Union(members), Variety::Any) => Self::Union(members),
            _ => Self::Restriction(base, &simple.facets),
        }
    }
}

fn restrict(model: &Model, base: &SimpleType, tag: Tag, written: &[model::Facet]) -> Compiled {
    let places = written.iter().map(|facet| WrittenAt(model, facet.site));
    let places: Vec<_> = places.collect();

    let mut facets = Vec::with_capacity(written.len());
    for (facet, context) in written.iter().zip(&places) {
        facets.push(Facet {
            kind: facet.kind,
            value: &facet.value,
            is_fixed: facet.fixed,
            context,
        });
    }
    let (datatype, faults) = base.restrict(tag, &facets);
    Compiled { datatype, faults }
}

/// The facet of the model that `id` stands for.
pub fn facet(model: &Model, id: FacetId) -> Option<&model::Facet> {
    let definition = &model[TypeId::from_index(id.of as usize)];
    definition.simple()?.facets.get(id.index)
}

/// Resolves prefixes as at one element, and passes every assertion.
pub struct InScope<'a>(pub &'a Scope);

impl Context for InScope<'_> {
    fn namespace(&self, prefix: &str) -> Option<&str> {
        self.0.namespace(prefix).map(|namespace| &**namespace)
    }
}

/// As [`InScope`], but the element is only looked up for a QName.
struct WrittenAt<'a>(&'a Model, Option<Site>);

impl Context for WrittenAt<'_> {
    fn namespace(&self, prefix: &str) -> Option<&str> {
        let namespace = self.0.node(self.1?).scope().namespace(prefix)?;
        Some(namespace)
    }
}

/// Adds to `error` what helps to correct `invalid`: its notes, the values that would do, and the
/// nearest of those. The caller names the rule.
pub fn explain(invalid: &Invalid, mut error: Diagnostic) -> Diagnostic {
    for note in invalid.notes() {
        error = error.note(note);
    }
    if let Some(help) = invalid.help() {
        error = error.help(help);
    }

    let expected = invalid.expected();
    if expected.is_empty() {
        return error;
    }
    error
        .note(format!(
            "expected one of {}",
            wording::some_of(&expected, LISTED)
        ))
        .suggest(invalid.literal(), expected)
}

#[cfg(test)]
mod tests;
