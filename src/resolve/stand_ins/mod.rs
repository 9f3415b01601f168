//! Schemas for the namespaces that every SOAP toolkit knows, and that services therefore use
//! without saying where they are. A validator knows none of them, so the release must hold one.
//!
//! A stand-in is the last resort. The project's own copy of the real schema always comes first.

use super::search::{Base, BuiltIn, Found};
use super::{Origin, Via};
use crate::xml::{Element, XS};
use url::Url;

pub const ENVELOPE_1_1: &str = "http://schemas.xmlsoap.org/soap/envelope/";
pub const ENVELOPE_1_2: &str = "http://www.w3.org/2003/05/soap-envelope";
pub const ENCODING_1_1: &str = "http://schemas.xmlsoap.org/soap/encoding/";
pub const ENCODING_1_2: &str = "http://www.w3.org/2003/05/soap-encoding";

/// The one URL of each is its namespace, which is also where the real schema is published.
pub(super) const ALL: &[BuiltIn] = &[
    BuiltIn {
        urls: &[ENVELOPE_1_1],
        bytes: include_bytes!("soap-1.1-envelope.xsd"),
    },
    BuiltIn {
        urls: &[ENVELOPE_1_2],
        bytes: include_bytes!("soap-1.2-envelope.xsd"),
    },
    BuiltIn {
        urls: &[ENCODING_1_1],
        bytes: include_bytes!("soap-1.1-encoding.xsd"),
    },
    BuiltIn {
        urls: &[ENCODING_1_2],
        bytes: include_bytes!("soap-1.2-encoding.xsd"),
    },
    BuiltIn {
        urls: &[XS],
        bytes: include_bytes!("schema-element.xsd"),
    },
];

/// The namespaces whose components the schemas of a service may name.
pub(super) const FOR_SCHEMAS: [&str; 3] = [ENCODING_1_1, ENCODING_1_2, XS];

/// The stand-in for `namespace`, which must be one of those above.
pub(super) fn of(namespace: &str) -> Found {
    let url = Url::parse(namespace).expect("these namespaces are URLs");
    Found {
        origin: Origin::BuiltIn(url.clone()),
        base: Base::Url(url),
        via: Via::BuiltIn,
        url: None,
    }
}

/// Whether `schema` names a component that the stand-in for `namespace` would declare.
pub(super) fn is_needed(schema: Element, namespace: &str) -> bool {
    if !FOR_SCHEMAS.contains(&namespace) || schema.token("targetNamespace") == Some(namespace) {
        return false;
    }

    let names_one = |node: Element| {
        let attributes = ["ref", "type", "base", "itemType"].into_iter();
        let mut names = attributes.filter_map(|one| node.scope().expand(node.attribute(one)?));
        // The built-in types share a namespace with `xs:schema`, and need no import.
        names.any(|name| match namespace {
            XS => name.is(XS, "schema"),
            _ => *name.namespace == *namespace,
        })
    };
    schema
        .descendants()
        .any(|node| node.is_of_xsd() && names_one(node))
}
