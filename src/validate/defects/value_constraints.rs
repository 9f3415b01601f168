//! A `default` or `fixed` value must suit its declaration (Structures §3.2.6, `a-props-correct`;
//! §3.5.6, `au-props-correct`; §3.3.6, Element Default Valid).
//!
//! The engine does not check those in attribute groups, or that a mixed content may be empty.

use crate::diagnostic::{Diagnostic, codes, wording};
use crate::model::{AttributeUse, ElementDecl, Model, Preset, Primitive, TypeId, Variety};
use crate::project::XsdVersion;

/// `check_value` says why a value is not in a simple type.
pub fn errors(
    model: &Model,
    check_value: impl Fn(TypeId, &str) -> Result<(), String>,
) -> Vec<Diagnostic> {
    let mut found = Vec::new();
    for used in model.attribute_uses() {
        let declaration = &model[used.attribute];
        if let Some(preset) = used.preset.as_ref().or(declaration.preset.as_ref()) {
            let error = on_an_id(model, preset, declaration.type_id)
                .or_else(|| outside_type(model, preset, declaration.type_id, &check_value))
                .or_else(|| against_fixed_declaration(model, used));
            found.extend(error);
        }
    }
    for (_, element) in model.elements() {
        found.extend(with_required_children(model, element));
    }
    found
}

fn error(model: &Model, preset: &Preset, message: String) -> Diagnostic {
    let place = model.node(preset.site).place_of(preset.attribute());
    codes::SCHEMA_INVALID.error(message).at(place)
}

fn on_an_id(model: &Model, preset: &Preset, id: TypeId) -> Option<Diagnostic> {
    if model.set.version != XsdVersion::V1_0 || !model.is_a(id, "ID") {
        return None;
    }
    let message = format!(
        "in XSD 1.0, an `xs:ID` cannot have a `{}` value",
        preset.attribute()
    );
    Some(error(model, preset, message).help("remove the value"))
}

fn outside_type(
    model: &Model,
    preset: &Preset,
    id: TypeId,
    check_value: impl Fn(TypeId, &str) -> Result<(), String>,
) -> Option<Diagnostic> {
    if needs_prefixes(model, id) {
        return None;
    }
    let reason = check_value(id, &preset.value).err()?;

    let value = wording::excerpt(&preset.value, 60);
    let message = format!("`{value}` is not a valid value for this attribute");
    let error = error(model, preset, message).note(reason);
    Some(error.help("correct the value, or the attribute's type"))
}

/// Whether a value of this type can be read only with the namespace declarations around it.
fn needs_prefixes(model: &Model, id: TypeId) -> bool {
    match model.variety(id) {
        Variety::Atomic(primitive) => matches!(primitive, Primitive::QName | Primitive::Notation),
        Variety::List(item) => needs_prefixes(model, *item),
        Variety::Union(members) => members.iter().any(|&member| needs_prefixes(model, member)),
        Variety::Any => false,
    }
}

/// A reference to an attribute with a fixed value may only repeat that.
fn against_fixed_declaration(model: &Model, used: &AttributeUse) -> Option<Diagnostic> {
    let declaration = &model[used.attribute];
    let (own, declared) = (used.preset.as_ref()?, declaration.preset.as_ref()?);
    if !declared.fixed || (own.fixed && model.is_same_preset(declaration.type_id, own, declared)) {
        return None;
    }

    let value = wording::excerpt(&declared.value, 60);
    let message = format!("the declaration of this attribute fixes its value to `{value}`");
    let error = error(model, own, message).label(model.place(declared.site), "the declaration");
    Some(error.help("remove the value from the reference"))
}

fn with_required_children(model: &Model, element: &ElementDecl) -> Option<Diagnostic> {
    let preset = element.preset.as_ref()?;
    let content = model.element_content(element.type_id)?;
    if model.is_emptiable(&content.particle) {
        return None;
    }

    let message = format!(
        "an element that requires child elements cannot have a `{}` value",
        preset.attribute()
    );
    Some(error(model, preset, message).help("remove the value, or make the children optional"))
}

#[cfg(test)]
mod tests {
    use super::super::{bare, our_errors};

    #[test]
    fn values_in_attribute_groups_are_checked() {
        for (attribute, says) in [
            ("name='a' type='xs:ID' default='a'", "`xs:ID`"),
            ("ref='free' default='one'", "not a valid value"),
            ("ref='set' fixed='2'", "fixes its value"),
        ] {
            let body = format!(
                "<xs:attribute name='free' type='xs:int'/><xs:attribute name='set' type='xs:int' fixed='1'/>
                 <xs:attributeGroup name='g'><xs:attribute {attribute}/></xs:attributeGroup>"
            );
            assert!(bare::xsd10(&body).is_some(), "{attribute}");
            assert!(our_errors(&body).contains(says), "{attribute}");
        }
    }

    #[test]
    fn mixed_content_with_a_value_must_be_emptiable() {
        let body = "<xs:element name='a' default='x'><xs:complexType mixed='true'>
            <xs:sequence><xs:element name='b'/></xs:sequence></xs:complexType></xs:element>";
        assert!(bare::xsd10(body).is_some());
        assert!(our_errors(body).contains("requires child elements"));
    }
}
