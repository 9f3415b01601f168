//! The everyday slips in writing a schema: the engine finds them, and this says exactly where, and what was meant.

use crate::diagnostic::{Place, wording};
use crate::xml::Element;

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
pub fn explain(node: Element, rule: &str, message: &str) -> Option<Slip> {
    let quoted = message.split('\'').nth(1).unwrap_or_default();
    let meant = |written: &str, known: &'static str| {
        wording::closest(written, known.split(' '))
            .filter(|meant| *meant != written)
            .map(|meant| format!("did you mean `{meant}`?"))
    };
    let (place, help) = match rule {
        "s4s-att-not-allowed" => {
            let value = node.attribute_node("", quoted)?.place();
            let start = value.file.text[..value.span.start()].rfind(quoted)?;
            let is_known = ATTRIBUTES.split(' ').any(|known| known == quoted);
            (
                Place::new(&value.file, start..start + quoted.len()),
                meant(quoted, ATTRIBUTES)
                    .filter(|_| !is_known)
                    .or(Some("remove it".into())),
            )
        }
        "s4s-att-invalid-value" => (
            node.attribute(quoted).map(|_| node.place_of(quoted))?,
            values(quoted).map(|values| format!("write {values}")),
        ),
        "s4s-elt-invalid-content" if quoted == node.local() => {
            match ELEMENTS.split(' ').any(|known| known == quoted) {
                true => (node.place(), node.parent().and_then(order)),
                false => (node.place(), meant(quoted, ELEMENTS)),
            }
        }
        "pattern-valid" => {
            let is_cited = |value| message.contains(&format!("'{value}'"));
            let pattern = node.descendants().find(|facet| {
                facet.is_xs("pattern") && facet.attribute("value").is_some_and(is_cited)
            })?;
            (
                pattern.place_of("value"),
                Some("correct the pattern".into()),
            )
        }
        "xpath-valid" => (
            node.place_of("test"),
            Some("correct the name of the function, or its arguments".into()),
        ),
        "cos-applicable-facets" => {
            let name = message.rsplit([' ', ',']).next()?;
            (
                node.descendants().find(|facet| facet.is_xs(name))?.place(),
                Some("remove the facet, or restrict another base".into()),
            )
        }
        _ => return None,
    };
    Some(Slip { place, help })
}

fn values(attribute: &str) -> Option<&'static str> {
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

fn order(parent: Element) -> Option<String> {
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
