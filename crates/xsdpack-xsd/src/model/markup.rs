//! Facts about how schema documents are written.

/// The elements that lead from a type's definition to its content or its base.
pub const DERIVATION_STEPS: [&str; 6] = [
    "simpleContent",
    "complexContent",
    "restriction",
    "extension",
    "list",
    "union",
];

/// The attributes of XSD 1.0 elements that hold qualified names.
pub const QNAME_ATTRIBUTES: [&str; 7] = [
    "type",
    "ref",
    "base",
    "itemType",
    "memberTypes",
    "substitutionGroup",
    "refer",
];
