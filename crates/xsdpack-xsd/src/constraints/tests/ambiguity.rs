use super::*;
use crate::XsdVersion::{V1_0, V1_1};
use crate::automata::{Exprs, Order, Slot};
use crate::testing::{model, seeded};
use proptest::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

fn sequence(particles: &str) -> String {
    format!(
        "<element name='head'/><element name='member' substitutionGroup='head'/>
         <group name='g'><sequence><element name='a'/></sequence></group>
         <complexType name='T'><sequence>{particles}</sequence></complexType>"
    )
}

#[test]
fn a_child_matches_one_particle() {
    for (particles, says) in [
        (
            "<element name='a' maxOccurs='2'/><element name='a'/>",
            "`a` can match in two places",
        ),
        (
            "<element ref='head' minOccurs='0'/><element ref='member'/>",
            "`member`",
        ),
        (
            "<group ref='g' minOccurs='0'/><group ref='g'/>",
            "two uses of its group",
        ),
        (
            "<any namespace='##other' minOccurs='0'/><any namespace='urn:o'/>",
            "two wildcards",
        ),
    ] {
        breaks(&sequence(particles), V1_0, "cos-nonambig", says);
        breaks(&sequence(particles), V1_1, "cos-nonambig", says);
    }
    is_legal(
        &sequence("<group ref='g' minOccurs='2' maxOccurs='2'/><group ref='g'/>"),
        V1_0,
    );
    is_legal(
        &sequence("<any namespace='##other' minOccurs='0'/><element name='a'/>"),
        V1_0,
    );
}

#[test]
fn in_xsd_1_1_an_element_wins_over_a_wildcard() {
    let body = sequence("<element name='a' minOccurs='0'/><any/>");
    breaks(&body, V1_0, "cos-nonambig", "a wildcard too");
    is_legal(&body, V1_1);
}

#[test]
fn an_abstract_member_counts_only_in_xsd_1_1() {
    let body = sequence("<element ref='head' minOccurs='0'/><element name='member'/>")
        .replace("substitutionGroup", "abstract='true' substitutionGroup");
    is_legal(&body, V1_0);
    breaks(&body, V1_1, "cos-nonambig", "`member`");
}

#[test]
fn namesakes_have_one_type() {
    for particles in [
        "<group ref='g'/><element name='a' type='xs:int'/>",
        "<element ref='head'/><element name='member' type='xs:int'/>",
    ] {
        breaks(
            &sequence(particles),
            V1_0,
            "cos-element-consistent",
            "two different types",
        );
    }
    let alternatives =
        "<group ref='g'/><element name='a'><alternative test='@x' type='xs:int'/></element>";
    breaks(
        &sequence(alternatives),
        V1_1,
        "cos-element-consistent",
        "different alternatives",
    );
}

fn particle() -> impl Strategy<Value = String> {
    let counts = || {
        let pairs = [
            (1, "1"),
            (1, "1"),
            (1, "1"),
            (0, "1"),
            (2, "2"),
            (1, "2"),
            (2, "3"),
            (1, "unbounded"),
        ];
        prop::sample::select(pairs.to_vec())
            .prop_map(|(min, max)| format!("minOccurs='{min}' maxOccurs='{max}'"))
    };
    let leaf =
        ("[abc]", counts()).prop_map(|(name, counts)| format!("<element name='{name}' {counts}/>"));
    leaf.prop_recursive(3, 8, 3, move |inner| {
        (
            "sequence|choice",
            counts(),
            prop::collection::vec(inner, 1..4),
        )
            .prop_map(|(kind, counts, children)| {
                format!("<{kind} {counts}>{}</{kind}>", children.concat())
            })
    })
}

/// The definition itself: some children can be followed by one name at two particles.
fn is_ambiguous_by_search(body: &str) -> bool {
    let model = &model(&body.replace('<', "<xs:").replace("<xs:/", "</xs:"), V1_0);
    let (id, _) = model.types().last().unwrap();
    let content = model.element_content(id).unwrap();
    let names: Vec<_> = Slot::all(model, content)
        .map(|slot| &model[slot.element().unwrap()].name)
        .collect();

    let mut exprs = Exprs::default();
    let leaves: Vec<_> = (0..names.len()).map(|leaf| exprs.leaf(leaf, 1)).collect();
    let mut pending = vec![exprs.content(model, content, Order::Any, &leaves)];
    let mut seen = FxHashSet::default();

    while let Some(state) = pending.pop() {
        let mut by_name: FxHashMap<_, (usize, Vec<_>)> = FxHashMap::default();
        for (leaf, rest) in exprs.moves(state) {
            let (first, rests) = by_name.entry(names[leaf]).or_insert((leaf, Vec::new()));
            if *first != leaf {
                return true;
            }
            rests.push(rest);
        }
        let next = by_name.into_values().map(|(_, rests)| exprs.either(rests));
        pending.extend(next.filter(|&state| seen.insert(state)));
    }
    false
}

proptest! {
    #![proptest_config(seeded(400))]
    #[test]
    fn ambiguity_is_what_a_search_of_all_states_finds(first in particle(), second in particle()) {
        let body = format!("<complexType name='T'><sequence>{first}{second}</sequence></complexType>");
        prop_assert_eq!(!findings(&body, V1_0).is_empty(), is_ambiguous_by_search(&body));
    }
}
