use super::*;
use crate::XsdVersion::{V1_0, V1_1};

const TEXT: &str = "<simpleContent><extension base='xs:int'/></simpleContent>";
const ONE_CHILD: &str = "<sequence><element name='a'/></sequence>";

#[test]
fn an_extension_keeps_the_kind_of_its_base() {
    let all = "<all><element name='b'/></all>";
    let extension = |base, own| derivation(base, "extension", own);

    breaks(
        &extension(TEXT, ONE_CHILD),
        V1_0,
        "cos-ct-extends",
        "has simple content",
    );
    breaks(
        &extension(all, ONE_CHILD),
        V1_0,
        "cos-all-limited",
        "longer content",
    );
    breaks(
        &extension(ONE_CHILD, all),
        V1_1,
        "cos-all-limited",
        "longer content",
    );
    is_legal(&extension("<all><element name='a'/></all>", all), V1_1);

    let mixed = |body: String| body.replace("name='B'", "name='B' mixed='true'");
    breaks(
        &mixed(extension(ONE_CHILD, "")),
        V1_0,
        "cos-ct-extends",
        "`A` is not mixed",
    );
    is_legal(&mixed(extension("<sequence/>", "")), V1_0);

    is_legal(&extension(TEXT, "<attribute name='a'/>"), V1_0);
    breaks(
        &extension(TEXT, "<attribute name='a'/>"),
        V1_1,
        "cos-ct-extends",
        "in XSD 1.1",
    );
}

#[test]
fn the_base_suits_simple_or_complex_content() {
    for (content, says) in [
        (
            "<complexContent><extension base='xs:int'/></complexContent>",
            "`xs:int` is a simple type",
        ),
        (
            "<simpleContent><restriction base='xs:int'/></simpleContent>",
            "not restrict it",
        ),
        (
            "<simpleContent><extension base='xs:anyType'/></simpleContent>",
            "does not have simple content",
        ),
        (
            "<simpleContent><restriction base='xs:anyType'/></simpleContent>",
            "give its text a type",
        ),
    ] {
        breaks(
            &format!("<complexType name='T'>{content}</complexType>"),
            V1_0,
            "src-ct",
            says,
        );
    }
}

#[test]
fn final_forbids_only_what_it_lists() {
    for (word, user, rule) in [
        ("restriction", "<restriction base='A'/>", "st-props-correct"),
        ("list", "<list itemType='A'/>", "cos-st-restricts"),
        (
            "union",
            "<union memberTypes='xs:date A'/>",
            "cos-st-restricts",
        ),
    ] {
        let body = |listed: &str| {
            format!(
                "<simpleType name='A' final='{listed}'><restriction base='xs:int'/></simpleType>
                 <simpleType name='B'>{user}</simpleType>"
            )
        };
        breaks(&body(word), V1_0, rule, "`final`");
        is_legal(&body(&"restriction list union".replace(word, "")), V1_0);
    }

    let closed = |step| derivation("", step, "").replace("name='A'", "name='A' final='#all'");
    breaks(
        &closed("extension"),
        V1_0,
        "cos-ct-extends",
        "`A` cannot be extended",
    );
    breaks(
        &closed("restriction"),
        V1_0,
        "derivation-ok-restriction",
        "`final`",
    );
}

#[test]
fn a_member_has_a_type_that_derives_from_its_heads() {
    let group = |head: &str, member: &str| {
        format!(
            "<element name='h' type='xs:decimal' {head}/><element name='m' type='xs:{member}' substitutionGroup='h'/>"
        )
    };
    is_legal(&group("block='#all'", "int"), V1_0);
    breaks(
        &group("", "date"),
        V1_0,
        "e-props-correct",
        "`xs:date`, does not derive from `xs:decimal`",
    );
    breaks(
        &group("final='restriction'", "int"),
        V1_0,
        "e-props-correct",
        "`final`",
    );
}

#[test]
fn in_xsd_1_0_a_union_within_a_union_gives_way_to_its_members() {
    let body = |member: &str| {
        format!(
            "<simpleType name='Inner'><union memberTypes='xs:int xs:boolean'/></simpleType>
             <simpleType name='Outer'><union memberTypes='xs:date Inner'/></simpleType>
             <element name='h' type='Outer'/><element name='m' type='{member}' substitutionGroup='h'/>"
        )
    };
    is_legal(&body("xs:short"), V1_0);
    breaks(&body("Inner"), V1_0, "e-props-correct", "does not derive");
    is_legal(&body("Inner"), V1_1);
}

#[test]
fn a_default_or_fixed_value_suits_its_declaration() {
    let holding = |mixed, content| {
        format!(
            "<element name='r' default='x'><complexType mixed='{mixed}'>{content}</complexType></element>"
        )
    };
    is_legal(&holding(true, ""), V1_0);
    breaks(
        &holding(false, ""),
        V1_0,
        "cos-valid-default",
        "allows no text",
    );
    breaks(
        &holding(true, ONE_CHILD),
        V1_0,
        "cos-valid-default",
        "requires child elements",
    );
    breaks(&holding(false, TEXT), V1_0, "e-props-correct", "`x`");

    let id = "<attribute name='a' type='xs:ID' fixed='x'/>";
    breaks(id, V1_0, "a-props-correct", "`xs:ID`");
    is_legal(id, V1_1);
    breaks(
        "<attribute name='a' type='xs:QName' default='p:x'/>",
        V1_0,
        "a-props-correct",
        "`p",
    );

    let repeating = |value| {
        format!(
            "<attribute name='a' type='xs:int' fixed='1'/><attributeGroup name='g'><attribute ref='a' fixed='{value}'/></attributeGroup>"
        )
    };
    is_legal(&repeating("+01"), V1_0);
    breaks(
        &repeating("2"),
        V1_0,
        "au-props-correct",
        "fixes its value to `1`",
    );
}

#[test]
fn the_attributes_of_one_type_go_together() {
    let (id, other_id) = (
        "<attribute name='a' type='xs:ID'/>",
        "<attribute name='b' type='xs:ID'/>",
    );
    breaks(
        &derivation(id, "extension", id),
        V1_0,
        "ct-props-correct",
        "`a` is declared twice",
    );
    breaks(
        &derivation(id, "extension", other_id),
        V1_0,
        "ct-props-correct",
        "only one",
    );
    is_legal(&derivation(id, "extension", other_id), V1_1);
}

#[test]
fn xsd_1_0_cannot_write_every_union_of_wildcards() {
    let body = derivation(
        "<anyAttribute namespace='##other'/>",
        "extension",
        "<anyAttribute namespace='##local'/>",
    );
    let text = document(&body).replacen('>', " targetNamespace='urn:t' xmlns='urn:t'>", 1);

    let found = findings_in(&[("main.xsd", &text)], V1_0);
    assert!(matches!(messages(&found)[..], [only] if only.contains("union")));
    assert!(findings_in(&[("main.xsd", &text)], V1_1).is_empty());
}

#[test]
fn an_enumeration_of_notations_names_declared_ones() {
    let body = |value| {
        format!(
            "<notation name='jpeg' public='image/jpeg'/>
             <simpleType name='T'><restriction base='xs:NOTATION'><enumeration value='{value}'/></restriction></simpleType>"
        )
    };
    is_legal(&body("jpeg"), V1_0);
    assert_eq!(
        findings(&body("jpg"), V1_0)[0].remedy(),
        "did you mean `jpeg`?"
    );
}

#[test]
fn misplaced_alls_backward_counts_and_mismatched_keyrefs_are_refused() {
    let key = "<key name='k'><selector xpath='a'/><field xpath='@a'/><field xpath='@b'/></key>";
    let keyref = |to| {
        format!("<keyref name='f' refer='{to}'><selector xpath='a'/><field xpath='.'/></keyref>")
    };

    for (content, rule, says) in [
        (
            "<complexType><all maxOccurs='2'/></complexType>".into(),
            "cos-all-limited",
            "repeat",
        ),
        (
            "<complexType><choice><group ref='all'/></choice></complexType>".into(),
            "cos-all-limited",
            "whole content",
        ),
        (
            "<complexType><choice minOccurs='2'/></complexType>".into(),
            "p-props-correct",
            "is 2",
        ),
        (
            key.to_owned() + &keyref("k"),
            "c-props-correct",
            "has 1 field",
        ),
        (keyref("f"), "c-props-correct", "a keyref too"),
    ] {
        let body = format!(
            "<group name='all'><all><element name='a'/></all></group><element name='r'>{content}</element>"
        );
        breaks(&body, V1_0, rule, says);
    }
}

#[test]
fn a_redefinition_builds_on_its_original() {
    let original = document(&format!(
        "<complexType name='T'/><group name='g'>{ONE_CHILD}</group>"
    ));
    for (redefinition, says) in [
        ("<complexType name='T'/>", "must have `T` as its `base`"),
        (
            "<group name='g'><sequence><group ref='g'/><group ref='g'/></sequence></group>",
            "only once",
        ),
        (
            "<group name='g'><sequence><group ref='g' minOccurs='0'/></sequence></group>",
            "exactly once",
        ),
        (
            "<group name='g'><sequence><element name='b'/></sequence></group>",
            "not a legal restriction",
        ),
    ] {
        let main = document(&format!(
            "<redefine schemaLocation='b.xsd'>{redefinition}</redefine>"
        ));
        let found = findings_in(&[("a.xsd", &main), ("b.xsd", &original)], V1_0);
        assert!(
            matches!(messages(&found)[..], [only] if only.contains(says)),
            "{:?}",
            messages(&found)
        );
    }
}

#[test]
fn one_run_names_each_mistake_once() {
    let lines = [
        "<simpleType name='S'><restriction base='Missing'><maxLength value='3'/></restriction></simpleType>",
        "<element name='a' type='xs:int' default='many'/>",
        "<complexType name='Circle'><complexContent><extension base='Circle'/></complexContent></complexType>",
        "<group name='g'><choice><element name='e'/><element name='e'/></choice></group>",
        "<element name='b' nmae='c'/>",
    ];
    // All of these would be wrong too, if what they use were taken as it stands.
    let users = "<element name='s' type='S' default='long enough'/><element name='m' type='S' substitutionGroup='a'/>
        <complexType name='R'><complexContent><restriction base='Circle'><attribute name='x'/></restriction></complexContent></complexType>
        <complexType name='G'><group ref='g'/></complexType><complexType name='H'><group ref='g'/></complexType>";

    let found = findings(&(lines.join("\n") + "\n" + users), V1_0);
    let mut told: Vec<_> = found
        .iter()
        .map(|one| one.place().unwrap().line())
        .collect();
    told.sort();
    assert_eq!(told, [1, 2, 3, 4, 5], "{:?}", messages(&found));
}
