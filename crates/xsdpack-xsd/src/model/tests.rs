use super::*;
use crate::XsdVersion::V1_0;
use crate::testing::{model, schema, try_model};

fn global(model: &Model, space: Space, local: &str) -> Component {
    model
        .lookup_in(model.set.entries[0], space, &Name::new("", local))
        .unwrap()
}

fn children(model: &Model, type_name: &str) -> Vec<String> {
    let content = model
        .element_content(global(model, Space::Type, type_name).type_id().unwrap())
        .unwrap();
    let name = |leaf: &Particle| {
        if let Term::Element(id) = leaf.term {
            model[id].name.to_string()
        } else {
            "*".into()
        }
    };
    model.leaves(&content.particle).map(name).collect()
}

fn error_codes(body: &str) -> Vec<&'static str> {
    let (_, report) = try_model(&[("a.xsd", &schema(body))], V1_0);
    report.errors().map(|error| error.code.name).collect()
}

#[test]
fn an_extension_adds_up_content_and_attributes() {
    let model = &model(
        "<xs:complexType name='B'><xs:complexContent><xs:extension base='A'><xs:group ref='g'/>
           <xs:attribute name='y' use='required'/></xs:extension></xs:complexContent></xs:complexType>
         <xs:complexType name='A'><xs:sequence><xs:element name='a'/></xs:sequence><xs:attribute name='x'/></xs:complexType>
         <xs:group name='g'><xs:choice><xs:element name='b'/><xs:any namespace='urn:o'/></xs:choice></xs:group>",
 V1_0);
    assert_eq!(children(model, "B"), ["a", "b", "*"]);
    let attributes = model.attributes_of(global(model, Space::Type, "B"));
    let found: Vec<_> = attributes
        .uses
        .iter()
        .map(|used| (&*used.declaration.name.local, used.required))
        .collect();
    assert_eq!(found, [("x", false), ("y", true)]);
}

#[test]
fn a_redefinition_builds_on_the_original() {
    let main = schema(
        "<xs:redefine schemaLocation='b.xsd'><xs:complexType name='T'><xs:complexContent><xs:extension base='T'>
         <xs:sequence><xs:element name='new'/></xs:sequence></xs:extension></xs:complexContent></xs:complexType></xs:redefine>",
    );
    let base = schema(
        "<xs:complexType name='T'><xs:sequence><xs:element name='old'/></xs:sequence></xs:complexType>",
    );
    let model = try_model(&[("a.xsd", &main), ("b.xsd", &base)], V1_0)
        .0
        .unwrap();
    assert_eq!(children(&model, "T"), ["old", "new"]);
}

#[test]
fn facets_add_up_through_simple_content() {
    let model = &model(
        "<xs:complexType name='B'><xs:simpleContent><xs:restriction base='A'><xs:maxExclusive value='9'/></xs:restriction>
         </xs:simpleContent></xs:complexType>
         <xs:complexType name='A'><xs:simpleContent><xs:extension base='xs:byte'/></xs:simpleContent></xs:complexType>",
 V1_0);
    let text = model
        .text_type(global(model, Space::Type, "B").type_id().unwrap())
        .unwrap();
    let facets = model.facets(text);
    assert_eq!(*model.variety(text), Variety::Atomic(Primitive::Decimal));
    let bounds = [
        FacetKind::MinInclusive,
        FacetKind::MaxInclusive,
        FacetKind::MaxExclusive,
    ]
    .map(|kind| facets.get(kind));
    assert_eq!(bounds, [Some("-128"), None, Some("9")]);
}

#[test]
fn blocked_and_abstract_elements_do_not_substitute() {
    let model = &model(
        "<xs:element name='head' type='xs:decimal' abstract='true' block='restriction'/>
         <xs:element name='same' substitutionGroup='head'/><xs:element name='narrow' type='xs:int' substitutionGroup='head'/>",
 V1_0);
    let substitutes = model.substitutes(global(model, Space::Element, "head").element().unwrap());
    assert_eq!(
        substitutes,
        [global(model, Space::Element, "same").element().unwrap()]
    );
}

#[test]
fn circles_and_explosions_are_refused() {
    assert_eq!(
        error_codes("<xs:simpleType name='a'><xs:union memberTypes='a'/></xs:simpleType>"),
        ["circular-definition"]
    );
    let doubling = |n: usize| {
        format!(
            "<xs:group name='g{n}'><xs:sequence><xs:group ref='g{0}'/><xs:group ref='g{0}'/></xs:sequence></xs:group>",
            n + 1
        )
    };
    let groups: String = (0..70).map(doubling).collect();
    assert_eq!(
        error_codes(&(groups + "<xs:group name='g70'><xs:sequence/></xs:group>")),
        ["limit-exceeded"]
    );
}
