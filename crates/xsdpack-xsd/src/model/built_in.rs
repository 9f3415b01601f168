//! The types that XML Schema itself defines.

use super::*;
use crate::XsdVersion;
use xsdpack_datatypes::BuiltIn;

pub(crate) const ANY_TYPE: TypeId = TypeId(0);
pub(super) const ANY_SIMPLE_TYPE: TypeId = TypeId(1);

/// They come first among the types of `model`. In XSD 1.0 those of XSD 1.1 cannot be looked up.
pub(super) fn add(model: &mut Model, version: XsdVersion) {
    model.built_in.insert("anyType", ANY_TYPE);
    model.types.push(definition("anyType", None, any_type()));

    for &built_in in BuiltIn::ALL {
        if built_in.since() <= version {
            model.built_in.insert(built_in.name(), id_of(built_in));
        }
        let base = match built_in.base() {
            Some(base) if base.since() > version => ANY_SIMPLE_TYPE,
            Some(base) => id_of(base),
            None => ANY_TYPE,
        };
        model.types.push(definition(
            built_in.name(),
            Some(base),
            simple_type(built_in),
        ));
    }
}

fn id_of(built_in: BuiltIn) -> TypeId {
    TypeId(ANY_SIMPLE_TYPE.0 + built_in as u32)
}

fn any_type() -> TypeKind {
    let anything = Particle {
        site: None,
        occurs: Occurs { min: 0, max: None },
        term: Term::Wildcard(Arc::new(Wildcard::anything())),
    };
    TypeKind::Complex(Box::new(ComplexType {
        own_particle: Some(anything.clone()),
        attributes: OwnAttributes {
            items: Vec::new(),
            wildcard: Some(Wildcard::anything()),
        },
        content: Content::Elements(ElementContent {
            particle: anything,
            mixed: true,
            open: None,
        }),
        ..ComplexType::default()
    }))
}

fn simple_type(built_in: BuiltIn) -> TypeKind {
    let variety = match (built_in.primitive(), built_in.item()) {
        (Some(primitive), _) => Variety::Atomic(primitive),
        (_, Some(item)) => Variety::List(id_of(item)),
        _ if built_in == BuiltIn::Error => Variety::Union(Arc::default()),
        _ => Variety::Any,
    };
    let facets = built_in.facets().iter().map(|&(kind, value)| Facet {
        kind,
        value: value.into(),
        fixed: false,
        site: None,
        of: id_of(built_in),
    });
    TypeKind::Simple(SimpleType {
        variety,
        facets: facets.collect(),
    })
}

fn definition(local: &str, base: Option<TypeId>, kind: TypeKind) -> TypeDef {
    TypeDef {
        name: Some(Name::new(XS, local)),
        origin: None,
        base,
        derivation: Derivation::Restriction,
        finals: Finals::default(),
        derived: Vec::new(),
        kind,
    }
}
