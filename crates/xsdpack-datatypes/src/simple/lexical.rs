//! The lexical mappings of the built-in atomic types.

use super::Context;
use super::miss::Miss;
use crate::value::binary;
use crate::{
    Atom, BuiltIn, DateTime, Decimal, Duration, Primitive, QName, XsdVersion, float, names,
};

const XML_NAMESPACE: &str = "http://www.w3.org/XML/1998/namespace";

/// What the pattern of `built_in` asks of a literal of its primitive type, if it has one of its own.
pub(super) fn own_syntax(built_in: BuiltIn) -> Option<fn(&str) -> bool> {
    Some(match built_in {
        BuiltIn::Language => names::is_language,
        BuiltIn::NmToken => names::is_nmtoken,
        BuiltIn::Name => names::is_name,
        BuiltIn::NcName => names::is_ncname,
        BuiltIn::Integer => |literal| literal.bytes().all(|byte| byte != b'.'),
        BuiltIn::YearMonthDuration => |literal| !literal.contains(['D', 'T']),
        BuiltIn::DayTimeDuration => |literal| {
            let days = literal.split('T').next().unwrap_or_default();
            !days.contains(['Y', 'M'])
        },
        _ => return None,
    })
}

/// Whether [`parse`] would give a value, for a type that takes no length facets.
#[inline]
pub(super) fn is_literal(primitive: Primitive, literal: &str, version: XsdVersion) -> bool {
    match primitive {
        Primitive::Boolean => boolean(literal).is_some(),
        Primitive::Decimal => Decimal::parse(literal).is_some(),
        Primitive::Float | Primitive::Double => float::is_literal(literal, version),
        Primitive::Duration => Duration::parse(literal, version).is_some(),
        _ => DateTime::parse(literal, primitive, version).is_some(),
    }
}

#[inline]
fn boolean(literal: &str) -> Option<bool> {
    match literal {
        "true" | "1" => Some(true),
        "false" | "0" => Some(false),
        _ => None,
    }
}

/// The value of `literal`.
#[inline]
pub(super) fn parse(
    primitive: Primitive,
    literal: &str,
    version: XsdVersion,
    context: &dyn Context,
) -> Result<Atom, Miss> {
    let atom = match primitive {
        Primitive::Decimal => Decimal::parse(literal).map(Atom::Decimal),
        Primitive::Boolean => boolean(literal).map(Atom::Boolean),
        Primitive::Float => float::parse_float(literal, version).map(Atom::Float),
        Primitive::Double => float::parse_double(literal, version).map(Atom::Double),
        Primitive::Duration => Duration::parse(literal, version).map(Atom::Duration),
        _ if primitive.is_date_or_time() => {
            DateTime::parse(literal, primitive, version).map(Atom::DateTime)
        }
        _ => return copy(primitive, literal, context),
    };
    atom.ok_or(Miss::Lexical)
}

/// The value of a type that keeps its values on the heap. [`scan`] has checked the literal.
fn copy(primitive: Primitive, literal: &str, context: &dyn Context) -> Result<Atom, Miss> {
    let octets = |decoded: Option<Vec<u8>>| decoded.map(Into::into).ok_or(Miss::Lexical);
    let name = || {
        let [namespace, prefix, local] = expand(literal, context)?.map(Into::into);
        Ok(QName {
            namespace,
            prefix,
            local,
        })
    };

    Ok(match primitive {
        Primitive::HexBinary => Atom::HexBinary(octets(binary::from_hex(literal))?),
        Primitive::Base64Binary => Atom::Base64Binary(octets(binary::from_base64(literal))?),
        Primitive::QName => Atom::QName(name()?),
        Primitive::Notation => Atom::Notation(name()?),
        Primitive::AnyUri => Atom::AnyUri(literal.into()),
        _ => Atom::String(literal.into()),
    })
}

/// The namespace, prefix and local name of a QName.
fn expand<'a>(literal: &'a str, context: &'a dyn Context) -> Result<[&'a str; 3], Miss> {
    if !names::is_qname(literal) {
        return Err(Miss::Lexical);
    }
    let (prefix, local) = literal.split_once(':').unwrap_or(("", literal));
    let namespace = match (prefix, context.namespace(prefix)) {
        ("xml", _) => XML_NAMESPACE,
        ("", default) => default.unwrap_or_default(),
        (_, None | Some("")) => return Err(Miss::Prefix),
        (_, Some(namespace)) => namespace,
    };
    Ok([namespace, prefix, local])
}

/// What the length facets measure.
#[derive(Clone, Copy)]
pub(super) enum Extent {
    /// The characters of the literal, which are only counted if a facet needs that.
    Characters,
    /// Octets, or the items of a list.
    Units(usize),
    /// A QName has every length (Datatypes 4.3.1.3).
    None,
}

/// Checks a literal of a type that takes length facets, without making its value.
#[inline]
pub(super) fn scan(
    primitive: Primitive,
    literal: &str,
    version: XsdVersion,
    context: &dyn Context,
) -> Result<Extent, Miss> {
    let octets = |length: Option<usize>| length.map(Extent::Units).ok_or(Miss::Lexical);
    match primitive {
        Primitive::HexBinary => octets(binary::hex_length(literal)),
        Primitive::Base64Binary => octets(binary::base64_length(literal)),
        Primitive::QName | Primitive::Notation => expand(literal, context).map(|_| Extent::None),
        Primitive::AnyUri if version == XsdVersion::V1_0 && !names::is_any_uri(literal) => {
            Err(Miss::Lexical)
        }
        _ => Ok(Extent::Characters),
    }
}
