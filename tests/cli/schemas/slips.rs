//! The mistakes that authors make in schemas. A schema may still be valid after one.

use super::generate::pick;
use super::tree::Node;
use fastrand::Rng;

/// Elements that are taken for each other.
const CONFUSED: &[&[&str]] = &[
    &["sequence", "choice", "all"],
    &["extension", "restriction"],
    &["simpleContent", "complexContent"],
    &["simpleType", "complexType"],
    &["element", "attribute"],
    &["group", "attributeGroup"],
    &["any", "anyAttribute"],
    &["key", "unique", "keyref"],
    &["list", "union"],
    FACETS,
];

const FACETS: &[&str] = &[
    "length",
    "minLength",
    "maxLength",
    "minInclusive",
    "maxInclusive",
    "minExclusive",
    "maxExclusive",
    "totalDigits",
    "fractionDigits",
    "enumeration",
    "pattern",
    "whiteSpace",
];

const BUILT_IN_TYPES: &[&str] = &[
    "xs:string",
    "xs:token",
    "xs:int",
    "xs:decimal",
    "xs:boolean",
    "xs:date",
    "xs:ID",
    "xs:IDREFS",
    "xs:QName",
    "xs:anyType",
    "xs:anySimpleType",
    "string",
    "xs:datetime",
];

/// Changes one thing in `schema`, and says what.
pub fn make(schema: &mut Node, rng: &mut Rng) -> String {
    let original = schema.clone();
    let nodes = original.descendants();

    // Not every slip fits every node.
    loop {
        let index = rng.usize(..nodes.len());
        let (node, other) = (schema.descendant_mut(index), pick(rng, &nodes));
        let slip = match rng.u8(..12) {
            0..4 => set_attribute(node, rng),
            4 => mistype(node, rng),
            5 => drop_attribute(node, rng),
            6 | 7 => borrow_name(node, other),
            8 => confuse(node, rng),
            9 => paste(node, other, rng),
            _ => change_children(node, rng),
        };
        if let Some(slip) = slip {
            return format!("{slip}, in element {index} (`{}`)", nodes[index].kind);
        }
    }
}

/// The attributes that an author might try on an element of this kind.
fn attributes_for(kind: &str) -> &'static [&'static str] {
    match kind {
        "schema" => &[
            "elementFormDefault",
            "attributeFormDefault",
            "blockDefault",
            "finalDefault",
        ],
        "element" => &[
            "minOccurs",
            "maxOccurs",
            "minOccurs",
            "maxOccurs",
            "type",
            "default",
            "fixed",
            "nillable",
            "abstract",
            "block",
            "final",
            "form",
            "use",
        ],
        "attribute" => &[
            "use",
            "use",
            "type",
            "default",
            "fixed",
            "form",
            "minOccurs",
        ],
        "sequence" | "choice" | "all" | "group" => &["minOccurs", "maxOccurs"],
        "any" | "anyAttribute" => &["namespace", "processContents", "minOccurs", "maxOccurs"],
        "complexType" => &["mixed", "abstract", "final", "block", "name"],
        "complexContent" | "simpleContent" => &["mixed"],
        "simpleType" => &["final", "name"],
        "restriction" | "extension" => &["base"],
        "list" => &["itemType"],
        "union" => &["memberTypes"],
        "selector" | "field" => &["xpath"],
        _ if FACETS.contains(&kind) => &["value", "value", "fixed"],
        _ => &["id"],
    }
}

fn values_for(attribute: &str) -> &'static [&'static str] {
    match attribute {
        "minOccurs" => &["0", "0", "1", "2", "5", "unbounded"],
        "maxOccurs" => &["0", "1", "2", "5", "unbounded", "unbounded", "*"],
        "type" | "base" | "itemType" | "memberTypes" => BUILT_IN_TYPES,
        "use" => &["optional", "required", "prohibited"],
        "nillable" | "abstract" | "mixed" => &["true", "true", "false", "True"],
        "form" | "elementFormDefault" | "attributeFormDefault" => &["qualified", "unqualified"],
        "block" | "final" | "blockDefault" | "finalDefault" => &[
            "#all",
            "extension",
            "restriction",
            "substitution",
            "list",
            "union",
        ],
        "namespace" => &[
            "##any",
            "##other",
            "##local",
            "##targetNamespace urn:o",
            "##other ##local",
        ],
        "processContents" => &["strict", "lax", "skip"],
        "xpath" => &[
            "item",
            "/t:item",
            "..",
            "t:item[1]",
            "@*",
            "u:item",
            "t:a|t:b",
            "//t:item",
        ],
        _ => &[
            "",
            "0",
            "1",
            "-1",
            "3",
            "1000",
            "1.5",
            "true",
            "abc",
            "2024-01-01",
            "preserve",
        ],
    }
}

fn set_attribute(node: &mut Node, rng: &mut Rng) -> Option<String> {
    let name = pick(rng, attributes_for(&node.kind));
    let value = pick(rng, values_for(name));
    node.set(name, value);
    Some(format!("set {name}='{value}'"))
}

/// A position among the attributes of `node`, but for those that declare namespaces or locate files.
/// A file that is missing is an error to us on purpose, and a warning to the judges.
fn any_attribute(node: &Node, rng: &mut Rng) -> Option<usize> {
    let index = rng.choice(0..node.attributes.len())?;
    let (name, _) = &node.attributes[index];
    if name.starts_with("xmlns") || name == "schemaLocation" {
        return None;
    }
    Some(index)
}

fn drop_attribute(node: &mut Node, rng: &mut Rng) -> Option<String> {
    let (name, _) = node.attributes.remove(any_attribute(node, rng)?);
    Some(format!("dropped `{name}`"))
}

fn mistype(node: &mut Node, rng: &mut Rng) -> Option<String> {
    const STRAY: &[char] = &[
        ' ', '\u{A0}', '_', ',', '.', '-', '+', ':', '0', '(', '[', ']', '{', '\\', '*', '?',
    ];
    let index = any_attribute(node, rng)?;
    let (name, value) = &mut node.attributes[index];

    let mut characters: Vec<char> = value.chars().collect();
    let at = rng.usize(..=characters.len());
    if at < characters.len() && rng.u8(..3) == 0 {
        characters.remove(at);
    } else {
        characters.insert(at, pick(rng, STRAY));
    }
    *value = characters.into_iter().collect();
    Some(format!("mistyped {name}='{value}'"))
}

/// Gives `node` the name of `other`, or makes it refer to that.
fn borrow_name(node: &mut Node, other: &Node) -> Option<String> {
    let name = other.get("name")?;
    let attribute = match &*other.kind {
        "simpleType" | "complexType" => ["type", "base", "itemType", "memberTypes"].as_slice(),
        _ if node.kind == other.kind => &["substitutionGroup", "ref", "name"],
        _ => &["ref", "refer"],
    };
    let attribute = attribute.iter().find(|name| node.get(name).is_some())?;
    node.set(attribute, name);
    Some(format!("set {attribute}='{name}'"))
}

fn confuse(node: &mut Node, rng: &mut Rng) -> Option<String> {
    let kinds = CONFUSED.iter().find(|kinds| kinds.contains(&&*node.kind))?;
    node.kind = pick(rng, kinds).into();
    Some(format!("wrote `{}`", node.kind))
}

fn paste(node: &mut Node, other: &Node, rng: &mut Rng) -> Option<String> {
    // Most pastes are next to something of the same kind.
    let is_likely = node.children.iter().any(|child| child.kind == other.kind);
    if other.kind == "schema" || (!is_likely && rng.u8(..10) > 0) {
        return None;
    }
    let at = rng.usize(..=node.children.len());
    node.children.insert(at, other.clone());
    Some(format!("pasted a `{}`", other.kind))
}

fn change_children(node: &mut Node, rng: &mut Rng) -> Option<String> {
    let children = &mut node.children;
    let (first, second) = (rng.choice(0..children.len())?, rng.usize(..children.len()));

    match rng.u8(..4) {
        0 => {
            children.insert(second, children[first].clone());
            Some(format!("repeated child {first}"))
        }
        1 if first != second => {
            children.swap(first, second);
            Some(format!("swapped children {first} and {second}"))
        }
        _ => {
            children.remove(first);
            Some(format!("dropped child {first}"))
        }
    }
}
