//! The schema for schemas (Structures, Appendix A) as a table: what each element may carry and hold.
//!
//! It is that of XSD 1.1. [`super::is_new_attribute`] and [`super::is_new_child`] take out what
//! XSD 1.0 lacks.

use xsdpack_xml::Element;

type Names = &'static [&'static str];

/// One kind of element in a schema document.
pub struct Production {
    /// Beside `id`, and those of other namespaces.
    pub attributes: Names,
    pub required: Names,
    /// In order, after the annotation.
    pub slots: &'static [Slot],
    /// The slots in words, to follow "holds an optional `annotation`, and then".
    pub order: &'static str,
}

/// A place for children with one of these names.
pub struct Slot {
    pub names: Names,
    pub count: Count,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Count {
    Optional,
    One,
    Any,
    Several,
    /// At most one, which takes the place of all later slots.
    Alone,
}

impl Slot {
    pub fn is_required(&self) -> bool {
        matches!(self.count, Count::One | Count::Several)
    }

    pub fn repeats(&self) -> bool {
        matches!(self.count, Count::Any | Count::Several)
    }
}

const fn slot(count: Count, names: Names) -> Slot {
    Slot { names, count }
}

/// The production for `node`, which is an element that `parent` may hold.
pub fn production(node: Element, local: &str, parent: &str) -> &'static Production {
    use table::*;

    let is_top = matches!(parent, "schema" | "redefine" | "override");
    let is_reference = || node.attribute("ref").is_some();
    match local {
        "element" if is_top => &TOP_ELEMENT,
        "element" if is_reference() => &PARTICLE_REFERENCE,
        "element" => &LOCAL_ELEMENT,
        "attribute" if is_top => &TOP_ATTRIBUTE,
        "attribute" if is_reference() => &ATTRIBUTE_REFERENCE,
        "attribute" => &LOCAL_ATTRIBUTE,
        "enumeration" | "pattern" => &UNFIXED_FACET,
        "complexType" if is_top => &TOP_COMPLEX_TYPE,
        "complexType" => &LOCAL_COMPLEX_TYPE,
        "simpleType" if is_top => &TOP_SIMPLE_TYPE,
        "simpleType" => &LOCAL_SIMPLE_TYPE,
        "sequence" | "choice" if parent == "group" => &SEQUENCE_OF_GROUP,
        "sequence" | "choice" => &SEQUENCE,
        "all" if parent == "group" => &ALL_OF_GROUP,
        "all" => &ALL,
        "restriction" if parent == "simpleType" => &SIMPLE_RESTRICTION,
        "restriction" if parent == "simpleContent" => &TEXT_RESTRICTION,
        "extension" if parent == "simpleContent" => &TEXT_EXTENSION,
        "restriction" | "extension" => &COMPLEX_DERIVATION,
        "simpleContent" => &SIMPLE_CONTENT,
        "complexContent" => &COMPLEX_CONTENT,
        "group" if is_top => &GROUP,
        "group" => &PARTICLE_REFERENCE,
        "attributeGroup" if is_top => &ATTRIBUTE_GROUP,
        "attributeGroup" => &REFERENCE,
        "any" if matches!(parent, "openContent" | "defaultOpenContent") => &WILDCARD,
        "any" => &WILDCARD_PARTICLE,
        "anyAttribute" => &WILDCARD,
        "unique" | "key" | "keyref" if is_reference() => &REFERENCE,
        "unique" | "key" => &KEY,
        "keyref" => &KEYREF,
        "selector" | "field" => &SELECTOR,
        "list" => &LIST,
        "union" => &UNION,
        "annotation" => &ANNOTATION,
        "documentation" | "appinfo" => &PROSE,
        "schema" => &SCHEMA,
        "include" => &INCLUDE,
        "import" => &IMPORT,
        "redefine" => &REDEFINE,
        "override" => &OVERRIDE,
        "notation" => &NOTATION,
        "assert" | "assertion" => &ASSERTION,
        "alternative" => &ALTERNATIVE,
        "openContent" => &OPEN_CONTENT,
        "defaultOpenContent" => &DEFAULT_OPEN_CONTENT,
        _ => &FACET,
    }
}

#[rustfmt::skip]
mod table {
    use super::Count::{Alone, Any, One, Optional, Several};
    use super::{Names, Production, Slot, slot};

    const DEFINITIONS: Slot = slot(Any, &[
        "element", "complexType", "simpleType", "group", "attributeGroup", "attribute", "notation",
    ]);
    const FACETS: Slot = slot(Any, &[
        "enumeration", "pattern", "length", "minLength", "maxLength", "minInclusive",
        "minExclusive", "maxInclusive", "maxExclusive", "totalDigits", "fractionDigits",
        "whiteSpace", "explicitTimezone", "assertion",
    ]);
    const TYPE: Slot = slot(Optional, &["complexType", "simpleType"]);
    const SIMPLE_TYPE: Slot = slot(Optional, &["simpleType"]);
    const OPEN: Slot = slot(Optional, &["openContent"]);
    const PARTICLE: Slot = slot(Optional, &["sequence", "choice", "all", "group"]);
    const ATTRIBUTES: Slot = slot(Any, &["attribute", "attributeGroup"]);
    const ANY_ATTRIBUTE: Slot = slot(Optional, &["anyAttribute"]);
    const ASSERTS: Slot = slot(Any, &["assert"]);

    /// An element that holds nothing but an annotation.
    const fn leaf(attributes: Names, required: Names) -> Production {
        Production { attributes, required, slots: &[], order: "nothing" }
    }

    pub const SCHEMA: Production = Production {
        attributes: &[
            "targetNamespace", "elementFormDefault", "attributeFormDefault", "version",
            "blockDefault", "finalDefault", "defaultAttributes", "xpathDefaultNamespace",
        ],
        required: &[],
        slots: &[
            slot(Any, &["include", "import", "redefine", "override"]),
            slot(Optional, &["defaultOpenContent"]),
            DEFINITIONS,
        ],
        order: "all its includes and imports, then named elements, attributes, types and groups",
    };
    pub const INCLUDE: Production = leaf(&["schemaLocation"], &["schemaLocation"]);
    pub const IMPORT: Production = leaf(&["namespace", "schemaLocation"], &[]);
    pub const REDEFINE: Production = Production {
        slots: &[slot(Any, &["simpleType", "complexType", "group", "attributeGroup"])],
        order: "only types, groups and attribute groups",
        ..INCLUDE
    };
    pub const OVERRIDE: Production = Production {
        slots: &[DEFINITIONS],
        order: "named elements, attributes, types and groups",
        ..INCLUDE
    };

    pub const ANNOTATION: Production = Production {
        slots: &[slot(Any, &["documentation", "appinfo"])],
        order: "only `documentation` and `appinfo`",
        ..leaf(&[], &[])
    };
    pub const PROSE: Production = leaf(&["source"], &[]);
    pub const NOTATION: Production = leaf(&["name", "public", "system"], &["name"]);
    pub const REFERENCE: Production = leaf(&["ref"], &["ref"]);

    pub const TOP_ELEMENT: Production = Production {
        attributes: &[
            "name", "type", "substitutionGroup", "abstract", "nillable", "default", "fixed",
            "block", "final",
        ],
        required: &["name"],
        slots: &[TYPE, slot(Any, &["alternative"]), slot(Any, &["unique", "key", "keyref"])],
        order: "one `simpleType` or `complexType`, then keys",
    };
    pub const LOCAL_ELEMENT: Production = Production {
        attributes: &[
            "name", "type", "minOccurs", "maxOccurs", "nillable", "default", "fixed", "block",
            "form", "targetNamespace",
        ],
        ..TOP_ELEMENT
    };
    pub const ALTERNATIVE: Production = Production {
        slots: &[TYPE],
        order: "one `simpleType` or `complexType`",
        ..leaf(&["test", "type", "xpathDefaultNamespace"], &[])
    };
    pub const KEY: Production = Production {
        slots: &[slot(One, &["selector"]), slot(Several, &["field"])],
        order: "one `selector`, then its `field`s",
        ..leaf(&["name"], &["name"])
    };
    pub const KEYREF: Production = Production {
        attributes: &["name", "refer"],
        required: &["name", "refer"],
        ..KEY
    };
    pub const SELECTOR: Production = leaf(&["xpath", "xpathDefaultNamespace"], &["xpath"]);

    pub const TOP_ATTRIBUTE: Production = Production {
        slots: &[SIMPLE_TYPE],
        order: "one `simpleType`",
        ..leaf(&["name", "type", "default", "fixed", "inheritable"], &["name"])
    };
    pub const LOCAL_ATTRIBUTE: Production = Production {
        attributes: &[
            "name", "type", "use", "default", "fixed", "form", "inheritable", "targetNamespace",
        ],
        ..TOP_ATTRIBUTE
    };
    pub const ATTRIBUTE_REFERENCE: Production =
        leaf(&["ref", "use", "default", "fixed", "inheritable"], &["ref"]);
    pub const ATTRIBUTE_GROUP: Production = Production {
        slots: &[ATTRIBUTES, ANY_ATTRIBUTE],
        order: "attributes, then one `anyAttribute`",
        ..leaf(&["name"], &["name"])
    };

    pub const TOP_COMPLEX_TYPE: Production = Production {
        attributes: &["name", "abstract", "mixed", "block", "final", "defaultAttributesApply"],
        required: &["name"],
        slots: &[
            slot(Alone, &["complexContent", "simpleContent"]),
            OPEN, PARTICLE, ATTRIBUTES, ANY_ATTRIBUTE, ASSERTS,
        ],
        order: "either one `simpleContent` or `complexContent`, or one `sequence`, `choice`, \
                `all` or `group`, then attributes, then `anyAttribute`",
    };
    pub const LOCAL_COMPLEX_TYPE: Production = Production {
        attributes: &["mixed", "defaultAttributesApply"],
        required: &[],
        ..TOP_COMPLEX_TYPE
    };
    pub const SIMPLE_CONTENT: Production = Production {
        slots: &[slot(One, &["extension", "restriction"])],
        order: "one `extension` or `restriction`, which holds all the rest",
        ..leaf(&[], &[])
    };
    pub const COMPLEX_CONTENT: Production = Production { attributes: &["mixed"], ..SIMPLE_CONTENT };
    pub const COMPLEX_DERIVATION: Production = Production {
        slots: &[OPEN, PARTICLE, ATTRIBUTES, ANY_ATTRIBUTE, ASSERTS],
        order: "one `sequence`, `choice`, `all` or `group`, then attributes, then `anyAttribute`",
        ..leaf(&["base"], &["base"])
    };
    pub const TEXT_EXTENSION: Production = Production {
        slots: &[ATTRIBUTES, ANY_ATTRIBUTE, ASSERTS],
        order: "attributes; `restriction` is for facets, and `complexContent` for child elements",
        ..COMPLEX_DERIVATION
    };
    pub const TEXT_RESTRICTION: Production = Production {
        slots: &[SIMPLE_TYPE, FACETS, ATTRIBUTES, ANY_ATTRIBUTE, ASSERTS],
        order: "facets, then attributes; `complexContent` is for child elements",
        ..COMPLEX_DERIVATION
    };
    pub const ASSERTION: Production = leaf(&["test", "xpathDefaultNamespace"], &["test"]);
    pub const OPEN_CONTENT: Production = Production {
        slots: &[slot(Optional, &["any"])],
        order: "one `any`",
        ..leaf(&["mode"], &[])
    };
    pub const DEFAULT_OPEN_CONTENT: Production = Production {
        attributes: &["mode", "appliesToEmpty"],
        slots: &[slot(One, &["any"])],
        ..OPEN_CONTENT
    };

    pub const GROUP: Production = Production {
        slots: &[slot(One, &["sequence", "choice", "all"])],
        order: "one `sequence`, `choice` or `all`",
        ..leaf(&["name"], &["name"])
    };
    pub const PARTICLE_REFERENCE: Production = leaf(&["ref", "minOccurs", "maxOccurs"], &["ref"]);
    pub const SEQUENCE: Production = Production {
        slots: &[slot(Any, &["element", "group", "choice", "sequence", "any"])],
        order: "only `element`, `any`, `group`, `sequence` and `choice`; attributes go after its end",
        ..leaf(&["minOccurs", "maxOccurs"], &[])
    };
    pub const ALL: Production = Production {
        slots: &[slot(Any, &["element", "any", "group"])],
        order: "elements, but no `sequence` or `choice`; attributes go after its end",
        ..SEQUENCE
    };
    pub const SEQUENCE_OF_GROUP: Production = Production { attributes: &[], ..SEQUENCE };
    pub const ALL_OF_GROUP: Production = Production { attributes: &[], ..ALL };
    pub const WILDCARD: Production =
        leaf(&["namespace", "processContents", "notNamespace", "notQName"], &[]);
    pub const WILDCARD_PARTICLE: Production = leaf(
        &["namespace", "processContents", "minOccurs", "maxOccurs", "notNamespace", "notQName"],
        &[],
    );

    pub const TOP_SIMPLE_TYPE: Production = Production {
        slots: &[slot(One, &["restriction", "list", "union"])],
        order: "one `restriction`, `list` or `union`",
        ..leaf(&["name", "final"], &["name"])
    };
    pub const LOCAL_SIMPLE_TYPE: Production =
        Production { attributes: &[], required: &[], ..TOP_SIMPLE_TYPE };
    pub const SIMPLE_RESTRICTION: Production = Production {
        slots: &[SIMPLE_TYPE, FACETS],
        order: "facets",
        ..leaf(&["base"], &[])
    };
    pub const LIST: Production = Production {
        slots: &[SIMPLE_TYPE],
        order: "one `simpleType`",
        ..leaf(&["itemType"], &[])
    };
    pub const UNION: Production = Production {
        slots: &[slot(Any, &["simpleType"])],
        order: "only `simpleType`s",
        ..leaf(&["memberTypes"], &[])
    };
    pub const FACET: Production = leaf(&["value", "fixed"], &["value"]);
    pub const UNFIXED_FACET: Production = leaf(&["value"], &["value"]);
}
