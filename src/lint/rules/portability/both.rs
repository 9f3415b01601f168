//! What neither the JDK nor libxml2 can load.

use super::{Obstacle, exceeds};
use crate::xml::{Element, XSI};
use regex_automata::meta::Regex;
use std::sync::LazyLock;

const PROCESSOR: &str = "the JDK and libxml2";

pub fn in_element(node: Element) -> Option<Obstacle> {
    huge_count(node)
        .or_else(|| xsi_reference(node))
        .or_else(|| recent_character(node))
}

fn huge_count(node: Element) -> Option<Obstacle> {
    if !exceeds(node, "maxOccurs", i32::MAX as u64) {
        return None;
    }
    Some(Obstacle {
        place: node.place_of("maxOccurs"),
        processor: PROCESSOR,
        what: format!("a `maxOccurs` above {}", i32::MAX),
        rewrite: "write `unbounded`",
    })
}

fn xsi_reference(node: Element) -> Option<Obstacle> {
    if node.local() != "attribute" || &*node.scope().expand(node.token("ref")?)?.namespace != XSI {
        return None;
    }
    Some(Obstacle {
        place: node.place_of("ref"),
        processor: PROCESSOR,
        what: "a reference to an `xsi` attribute".into(),
        rewrite: "remove it: `xsi` attributes need no declaration",
    })
}

/// In schemas both go by the fourth edition of XML 1.0, whose names hold only the letters, marks
/// and digits of Unicode 2.0, and the middle dot (its Appendix B).
fn recent_character(node: Element) -> Option<Obstacle> {
    static RECENT: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"[^\p{ASCII}·[\p{Age=2.0}&&[\p{L}\p{Nl}\p{M}\p{Nd}]]]")
            .expect("a valid expression")
    });

    let name = node.token("name").filter(|name| !name.is_ascii())?;
    let character = &name[RECENT.find(name)?.range()];
    Some(Obstacle {
        place: node.place_of("name"),
        processor: PROCESSOR,
        what: format!("a name that holds `{character}`"),
        rewrite: "use only the letters and digits of Unicode 2.0 in names",
    })
}
