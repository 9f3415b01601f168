//! Large schemas, which `diff` compares by shortcuts. The findings must be those of small ones.

use crate::support::Scratch;
use serde_json::Value;

fn each(count: usize, part: impl Fn(usize) -> String) -> String {
    (1..=count).map(part).collect()
}

fn optional(name: &str) -> String {
    format!("<xs:element name='{name}' type='xs:int' minOccurs='0'/>")
}

fn root(sequence: &str) -> String {
    format!(
        "<xs:element name='r'><xs:complexType><xs:sequence>{sequence}</xs:sequence>\
         </xs:complexType></xs:element>"
    )
}

fn extension(name: &str, base: &str, sequence: &str) -> String {
    format!(
        "<xs:complexType name='{name}'><xs:complexContent><xs:extension base='{base}'>\
         <xs:sequence>{sequence}</xs:sequence></xs:extension></xs:complexContent></xs:complexType>"
    )
}

fn pair(old: &str, new: &str) -> Scratch {
    let [old, new] = [old, new].map(|body| {
        format!("<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema'>{body}</xs:schema>")
    });
    Scratch::new(&[("old.xsd", &old), ("new.xsd", &new)])
}

fn changes(pair: &Scratch) -> Vec<Value> {
    let json = pair.run(&["diff", "old.xsd", "new.xsd", "--format", "json"]);
    json.json()["changes"].as_array().unwrap().clone()
}

/// Each change as its verdict and its path.
fn told(old: &str, new: &str) -> Vec<String> {
    let line = |it: &Value| format!("{} {}", it["verdict"], it["path"]).replace('"', "");
    changes(&pair(old, new)).iter().map(line).collect()
}

#[test]
fn an_edit_at_the_end_of_a_long_optional_sequence_is_judged() {
    let start = each(1500, |n| optional(&format!("e{n}")));
    let [a, b] = ["a", "b"].map(optional);
    let old = root(&format!("{start}{a}{b}"));

    let swapped = changes(&pair(&old, &root(&format!("{start}{b}{a}"))));
    assert_eq!(swapped.len(), 1);
    assert_eq!(swapped[0]["verdict"], "breaking");
    assert_eq!(swapped[0]["message"], "`b` is no longer allowed after `a`");
    assert_eq!(told(&old, &root(&format!("{start}{a}"))), ["breaking /r/b"]);
}

#[test]
fn a_member_of_a_substitution_group_is_still_compared_by_itself() {
    let schema = |count, last: &str| {
        let member = |n| {
            let own = if n == 40 { last } else { "" };
            format!("<xs:element name='m{n}' type='T{n}' substitutionGroup='h'/>")
                + &extension(&format!("T{n}"), "B", own)
        };
        "<xs:element name='h' type='B'/><xs:complexType name='B'><xs:sequence>\
         <xs:element ref='h' minOccurs='0'/></xs:sequence></xs:complexType>"
            .to_owned()
            + &each(count, member)
    };
    let old = schema(41, &optional("v"));

    assert_eq!(told(&old, &schema(41, "")), ["breaking /m40/v"]);
    let lost = told(&old, &schema(40, &optional("v")));
    assert!(lost.contains(&"breaking /m41".into()), "{lost:?}");
}

#[test]
fn an_edit_to_a_base_reaches_the_end_of_a_chain_of_extensions() {
    let schema = |first: &str| {
        let step = |n: usize| {
            let own = optional(&format!("e{n}"));
            extension(&format!("T{n}"), &format!("T{}", n - 1), &own)
        };
        format!(
            "<xs:element name='r' type='T40'/><xs:complexType name='T0'>\
             <xs:sequence>{}{first}</xs:sequence></xs:complexType>{}",
            optional("e0"),
            each(40, step)
        )
    };
    let (without, with) = (schema(""), schema(&optional("a")));

    assert_eq!(told(&without, &with), ["compatible /r/a"]);
    assert_eq!(told(&with, &without), ["breaking /r/a"]);
    let retyped = with.replace("'a' type='xs:int'", "'a' type='xs:byte'");
    assert_eq!(told(&with, &retyped), ["breaking /r/a"]);
}

#[test]
fn the_children_of_a_long_element_share_one_witness() {
    let old = root(&each(150, |n| {
        format!("<xs:element name='e{n}' type='xs:int'/>")
    }));
    let pair = pair(&old, &old.replace("xs:int", "xs:short"));

    let changes = changes(&pair);
    assert_eq!(changes.len(), 150);
    let witness = changes[0]["witness"].as_str().unwrap();
    assert!(changes.iter().all(|it| it["witness"] == witness));
    for line in witness.lines().filter(|line| line.contains("</e")) {
        let value: i32 = line.split(['>', '<']).nth(2).unwrap().parse().unwrap();
        assert!(i16::try_from(value).is_err(), "{line}");
    }

    let text = pair.run(&["diff", "old.xsd", "new.xsd"]).exits(1).stdout;
    assert_eq!(text.matches("under /r/e1 shows this too").count(), 149);
}
