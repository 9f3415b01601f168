//! Children against content models.

use super::*;
use crate::automata::{Expr, Exprs, Order, Slot};
use crate::model::Model;
use proptest::prelude::*;

fn particle() -> impl Strategy<Value = String> {
    let occurs = || {
        (0..3u32, 0..4u32).prop_map(|(min, more)| match more {
            3 => format!("minOccurs='{min}' maxOccurs='unbounded'"),
            _ => format!("minOccurs='{min}' maxOccurs='{}'", (min + more).max(1)),
        })
    };
    let leaf = ("[abc]", occurs())
        .prop_map(|(name, occurs)| format!("<xs:element ref='{name}' {occurs}/>"));

    leaf.prop_recursive(3, 8, 3, move |inner| {
        let group = (
            "sequence|choice",
            occurs(),
            prop::collection::vec(inner, 1..4),
        );
        group.prop_map(|(name, occurs, children)| {
            format!("<xs:{name} {occurs}>{}</xs:{name}>", children.concat())
        })
    })
}

/// Whether the derivatives that `diff` and `sample` work with match the children named by `word`.
fn derivatives_match(model: &Model, word: &str) -> bool {
    let (_, root) = model
        .elements()
        .find(|(_, element)| &*element.name.local == "r")
        .unwrap();
    let content = model.element_content(root.type_id).unwrap();

    let mut exprs = Exprs::default();
    let letter = |slot: Slot| usize::from(model[slot.element().unwrap()].name.local.as_bytes()[0]);
    let slots: Vec<_> = Slot::all(model, content)
        .map(|slot| exprs.leaf(letter(slot), 1))
        .collect();
    let mut states: Vec<Expr> = vec![exprs.content(model, content, Order::Any, &slots)];

    for byte in word.bytes() {
        let moves: Vec<_> = states
            .iter()
            .flat_map(|&state| exprs.moves(state))
            .collect();
        let taken = moves
            .into_iter()
            .filter(|(leaf, _)| *leaf == usize::from(byte));
        states = taken.map(|(_, next)| next).collect();
        states.sort();
        states.dedup();
    }
    states.iter().any(|&state| exprs.may_end(state))
}

proptest! {
    #![proptest_config(testing::seeded(400))]

    // Every group here has a counter or is matched as if it had, so ambiguous models serve too.
    #[test]
    fn positions_and_counters_match_what_derivatives_do(
        particle in particle(),
        words in prop::collection::vec("a{0,3}b{0,3}[abc]{0,4}", 20),
    ) {
        let judge = Judge::unchecked(&format!(
            "<xs:element name='a'/><xs:element name='b'/><xs:element name='c'/>{}",
            root_with(&format!("<xs:sequence maxOccurs='2'>{particle}</xs:sequence>"))
        ));
        for word in words {
            let children: String = word.chars().map(|name| format!("<{name}/>")).collect();
            let is_valid = judge.errors(&format!("<r>{children}</r>")).is_empty();
            prop_assert_eq!(is_valid, derivatives_match(judge.0.globals.model(), &word), "{}", word);
        }
    }
}

#[test]
fn large_and_nested_counts_are_exact() {
    let judge = Judge::new(&root_with(
        "<xs:sequence minOccurs='3' maxOccurs='100'><xs:element name='a' minOccurs='2' maxOccurs='100'/></xs:sequence>",
    ));
    let document = |count| format!("<r>{}</r>", "<a/>".repeat(count));

    judge.refuses(&document(5)).accepts(&document(6));
    judge.accepts(&document(10_000)).refuses(&document(10_001));
}

#[test]
fn any_member_of_a_wide_repeated_choice_may_follow_any_other() {
    let each = |form: fn(usize) -> String| (0..14_000).rev().map(form).collect::<String>();
    let members = each(|n| format!("<xs:element name='e{n}'/>"));

    Judge::new(&root_with(&format!(
        "<xs:choice maxOccurs='unbounded'>{members}</xs:choice>"
    )))
    .accepts(&format!("<r>{}<e7/></r>", each(|n| format!("<e{n}/>"))))
    .refuses("<r><e14000/></r>");
}

#[test]
fn an_all_group_counts_each_particle() {
    Judge::in_1_1(&root_with(
        "<xs:all minOccurs='0'><xs:element name='a' minOccurs='2' maxOccurs='3'/><xs:element name='b'/>
         <xs:any namespace='urn:x' processContents='skip' minOccurs='0'/></xs:all>",
    ))
    .accepts("<r/>")
    .accepts("<r><a/><x xmlns='urn:x'/><b/><a/></r>")
    .refuses("<r><b/><a/></r>")
    .refuses("<r><a/><a/><b/><b/></r>");
}

#[test]
fn open_content_takes_only_what_the_model_does_not() {
    let open = |mode| {
        Judge::in_1_1(&root_with(&format!(
            "<xs:openContent mode='{mode}'><xs:any processContents='skip'/></xs:openContent>
             <xs:sequence><xs:element name='a' type='xs:int'/><xs:element name='b' minOccurs='0'/></xs:sequence>"
        )))
    };

    open("interleave")
        .accepts("<r><x/><a>1</a><a>x</a><b/></r>")
        .refuses("<r><x/><a>x</a></r>");
    open("suffix")
        .accepts("<r><a>1</a><x/><b/></r>")
        .refuses("<r><x/><a>1</a></r>");
}

#[test]
fn a_wildcard_leaves_out_siblings_and_declared_names() {
    let wildcard = |excluded| {
        Judge::in_1_1(&format!(
            "<xs:element name='global'/>{}",
            root_with(&format!(
                "<xs:sequence><xs:element name='a'/><xs:any notQName='{excluded}' processContents='lax'/></xs:sequence>"
            ))
        ))
    };

    wildcard("##definedSibling")
        .accepts("<r><a/><global/></r>")
        .refuses("<r><a/><a/></r>");
    wildcard("##defined")
        .accepts("<r><a/><a/></r>")
        .refuses("<r><a/><global/></r>");
}

#[test]
fn a_type_in_between_blocks_a_substitute() {
    Judge::new(
        "<xs:complexType name='A'/>
         <xs:complexType name='B' block='extension'><xs:complexContent><xs:extension base='A'/></xs:complexContent></xs:complexType>
         <xs:complexType name='C'><xs:complexContent><xs:extension base='B'/></xs:complexContent></xs:complexType>
         <xs:element name='head' type='A'/>
         <xs:element name='b' type='B' substitutionGroup='head'/>
         <xs:element name='c' type='C' substitutionGroup='head'/>
         <xs:element name='r'><xs:complexType><xs:sequence>
         <xs:element ref='head'/><xs:element ref='c' minOccurs='0'/>
         </xs:sequence></xs:complexType></xs:element>",
    )
    .refuses("<r><c/></r>")
    .accepts("<r><b/><c/></r>");
}

#[test]
fn a_group_without_children_allows_no_whitespace() {
    let with_content = |content| {
        let base = "<xs:complexType name='Base'><xs:sequence/></xs:complexType>";
        Judge::new(&format!("{base}{}", root_with(content)))
    };

    for content in [
        "<xs:sequence/>",
        "<xs:all/>",
        "<xs:choice minOccurs='0'/>",
        "<xs:complexContent><xs:extension base='Base'/></xs:complexContent>",
    ] {
        with_content(content)
            .refuses("<r>\n</r>")
            .accepts("<r><!-- none --></r>");
    }
    with_content("<xs:sequence><xs:sequence/></xs:sequence>").accepts("<r>\n</r>");
}
