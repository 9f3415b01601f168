//! Everyday mistakes in writing a schema. The engine finds them; this says exactly where they are,
//! and what was probably meant.

use crate::diagnostic::{Place, wording};
use crate::xml::Element;

/// The names of XML Schema's own attributes and elements.
const ATTRIBUTES: &str = "abstract attributeFormDefault base block blockDefault default defaultAttributes \
    elementFormDefault final finalDefault fixed form id inheritable itemType maxOccurs memberTypes minOccurs mixed mode \
    name namespace nillable notNamespace notQName processContents ref refer schemaLocation source substitutionGroup \
    targetNamespace test type use value version xpath xpathDefaultNamespace";
const ELEMENTS: &str = "all alternative annotation any anyAttribute appinfo assert assertion attribute attributeGroup \
    choice complexContent complexType documentation element enumeration extension field fractionDigits group import \
    include key keyref length list maxExclusive maxInclusive maxLength minExclusive minInclusive minLength notation \
    openContent override pattern redefine restriction schema selector sequence simpleContent simpleType totalDigits \
    union unique whiteSpace";

pub struct Slip {
    pub place: Place,
    pub help: Option<String>,
}

/// `node` is where the engine found `rule` broken, and `message` is what it said.
/// `None` if there is nothing to add to that.
pub fn explain(node: Element, rule: &str, message: &str) -> Option<Slip> {
    // The engine puts the name at fault in quotes: "Attribute 'nmae' is not allowed".
    let quoted = message.split('\'').nth(1).unwrap_or_default();

    match rule {
        "s4s-att-not-allowed" => attribute_not_allowed(node, quoted),
        "s4s-att-invalid-value" => invalid_value(node, quoted),
        "s4s-elt-invalid-content" if quoted == node.local() => Some(element_not_allowed(node)),
        "pattern-valid" => invalid_pattern(node, message),
        "cos-applicable-facets" => inapplicable_facet(node, message),
        "xpath-valid" => Some(Slip {
            place: node.place_of("test"),
            help: Some("correct the name of the function, or its arguments".into()),
        }),
        _ => None,
    }
}

fn attribute_not_allowed(node: Element, name: &str) -> Option<Slip> {
    // An attribute's place is its value, and the name stands just before that.
    let value = node.attribute_node("", name)?.place();
    let start = value.file.text[..value.span.start()].rfind(name)?;

    Some(Slip {
        place: Place::new(&value.file, start..start + name.len()),
        help: spelling_help(name, ATTRIBUTES).or(Some("remove it".into())),
    })
}

fn invalid_value(node: Element, name: &str) -> Option<Slip> {
    let attribute = node.attribute_node("", name)?;
    Some(Slip {
        place: attribute.place(),
        help: allowed_values(name).map(|values| format!("write {values}")),
    })
}

/// The element is either misspelt or in the wrong place.
fn element_not_allowed(node: Element) -> Slip {
    let help = if is_listed(node.local(), ELEMENTS) {
        node.parent().and_then(allowed_children)
    } else {
        spelling_help(node.local(), ELEMENTS)
    };
    Slip {
        place: node.place(),
        help,
    }
}

/// The engine points at the type, and quotes the pattern.
fn invalid_pattern(definition: Element, message: &str) -> Option<Slip> {
    let is_quoted = |value| message.contains(&format!("'{value}'"));
    let pattern = definition
        .descendants()
        .find(|facet| facet.is_xs("pattern") && facet.attribute("value").is_some_and(is_quoted))?;

    Some(Slip {
        place: pattern.place_of("value"),
        help: Some(pattern_help(message).into()),
    })
}

/// Most faults come from habits that other dialects of regular expressions allow.
fn pattern_help(message: &str) -> &'static str {
    if message.contains("Escape character") || message.contains("must not be escaped") {
        r"remove the backslash; XML Schema escapes only `\ | . ? * + ( ) { } [ ] - ^`, and has no `\b` or `\u`"
    } else if message.contains("hyphen") {
        r"write the hyphen as `\-`"
    } else {
        "correct the pattern"
    }
}

/// The engine points at the type, and ends its message with the name of the facet.
fn inapplicable_facet(definition: Element, message: &str) -> Option<Slip> {
    let name = message.rsplit([' ', ',']).next()?;
    let facet = definition.descendants().find(|facet| facet.is_xs(name))?;

    Some(Slip {
        place: facet.place(),
        help: Some("remove the facet, or restrict another base".into()),
    })
}

fn is_listed(name: &str, names: &str) -> bool {
    names.split(' ').any(|listed| listed == name)
}

/// The closest of `names`, if `written` is not one of them itself.
fn spelling_help(written: &str, names: &'static str) -> Option<String> {
    if is_listed(written, names) {
        return None;
    }
    let meant = wording::closest(written, names.split(' '))?;
    Some(format!("did you mean `{meant}`?"))
}

fn allowed_values(attribute: &str) -> Option<&'static str> {
    Some(match attribute {
        "minOccurs" => "a whole number",
        "maxOccurs" => "a whole number or `unbounded`",
        "use" => "`optional`, `required` or `prohibited`",
        "form" | "elementFormDefault" | "attributeFormDefault" => "`qualified` or `unqualified`",
        "processContents" => "`strict`, `lax` or `skip`",
        "abstract" | "mixed" | "nillable" | "inheritable" => "`true` or `false`",
        _ => return None,
    })
}

/// What `parent` may hold, and in which order.
fn allowed_children(parent: Element) -> Option<String> {
    const OF_A_TYPE: &str =
        "one `sequence`, `choice`, `all` or `group`, then attributes, then `anyAttribute`";

    let parts = match parent.local() {
        "complexType" => &format!("either one `simpleContent` or `complexContent`, or {OF_A_TYPE}"),
        "extension" | "restriction" => match parent.parent()?.local() {
            "complexContent" => OF_A_TYPE,
            "simpleType" => "facets",
            _ => "facets if it restricts, then attributes; `complexContent` is for child elements",
        },
        "element" => "one `simpleType` or `complexType`, then keys",
        "simpleType" => "one `restriction`, `list` or `union`",
        "sequence" | "choice" => {
            "only `element`, `any`, `group`, `sequence` and `choice`; attributes go after its end"
        }
        _ => return None,
    };
    Some(format!(
        "`{}` holds an optional `annotation`, and then {parts}",
        parent.local()
    ))
}
