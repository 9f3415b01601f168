//! No two attribute uses of a type or an attribute group may have one name, and in XSD 1.0 only one
//! may be an ID (Structures §3.4.6, `ct-props-correct` 4 and 5; §3.6.6, `ag-props-correct` 2 and 3).
//!
//! The engine misses two references to one global attribute, and does not check attribute groups.

use crate::diagnostic::{Diagnostic, codes};
use crate::model::{Component, Model, Site};
use crate::project::XsdVersion;

pub fn errors(model: &Model) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    for holder in model.attribute_holders() {
        // One use that is reached twice is still one use.
        let repeated = model.repeated_attributes(holder).into_iter();
        for [first, second] in repeated.filter(|[first, second]| first.site != second.site) {
            let message = format!(
                "the attribute `{}` is declared twice",
                first.declaration.name.local
            );
            found.push(error(model, message, first.site, second.site).help("remove one of them"));
        }
        found.extend(second_id(model, holder));
    }
    found
}

fn second_id(model: &Model, holder: Component) -> Option<Diagnostic> {
    if holder.attribute_group().is_none() || model.set.version != XsdVersion::V1_0 {
        return None;
    }
    let uses = model.attributes_of(holder).uses;
    let mut ids = uses
        .iter()
        .filter(|used| model.is_a(used.declaration.type_id, "ID"));
    let (first, second) = (ids.next()?, ids.next()?);
    let message = "in XSD 1.0, an attribute group can have only one attribute of type `xs:ID`";
    Some(
        error(model, message.into(), first.site, second.site).help("give one of them another type"),
    )
}

fn error(model: &Model, message: String, first: Site, second: Site) -> Diagnostic {
    codes::SCHEMA_INVALID
        .error(message)
        .at(model.place(second))
        .label(model.place(first), "the first")
}

#[cfg(test)]
mod tests {
    use super::super::{bare, our_errors};

    #[test]
    fn an_attribute_is_used_once() {
        for (body, says) in [
            (
                "<xs:attribute name='a'/>
                 <xs:complexType name='T'><xs:attribute ref='a'/><xs:attribute ref='a'/></xs:complexType>",
                "twice",
            ),
            (
                "<xs:attributeGroup name='g'>
                 <xs:attribute name='a' type='xs:ID'/><xs:attribute name='b' type='xs:ID'/></xs:attributeGroup>",
                "only one",
            ),
        ] {
            assert!(bare::xsd10(body).is_some(), "{body}");
            assert!(our_errors(body).contains(says), "{body}");
        }
    }
}
