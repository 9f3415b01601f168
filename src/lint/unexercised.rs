//! The note on what no example exercises.

use crate::diagnostic::wording::{count, excerpt};
use crate::diagnostic::{Diagnostic, codes};
use crate::load::{CheckedExample, Loaded, Tally, Unexercised};
use crate::model::{Component, Model, Site};
use crate::project::Expect;

const SHOWN: usize = 3;

/// `None` if the examples leave nothing out, or if there are none. `in_full` lists every item, with its place.
pub fn unexercised(
    loaded: &Loaded,
    examples: &[CheckedExample],
    in_full: bool,
) -> Option<Diagnostic> {
    examples
        .iter()
        .find(|checked| checked.example.expect == Expect::Valid)?;
    let model = &*loaded.model;
    let Unexercised {
        elements,
        attributes,
        values,
    } = Unexercised::new(model, examples);
    let placed = |tally: Tally<Component>| {
        let origins = tally
            .unused
            .into_iter()
            .filter_map(|component| model.origin(component));
        Tally {
            total: tally.total,
            unused: origins.map(|origin| (origin.owner, origin.site)).collect(),
        }
    };
    let kinds = [
        ("element", placed(elements)),
        ("attribute", placed(attributes)),
        ("enumeration value", values),
    ];
    let kinds: Vec<_> = kinds
        .iter()
        .filter(|(_, tally)| !tally.unused.is_empty())
        .collect();
    let shares = kinds
        .iter()
        .map(|(noun, tally)| format!("{} of {}", tally.unused.len(), count(tally.total, noun)));
    let shares = shares.reduce(|list, share| format!("{list}, {share}"))?;
    let mut note = codes::UNEXERCISED.note(format!("no example exercises {shares}"));
    for (noun, tally) in kinds {
        let described = tally
            .unused
            .iter()
            .map(|&(owner, site)| (describe(model, owner, site), site));
        if in_full {
            note = described.fold(note, |note, (text, site)| {
                note.note(format!("{noun} {text}, {}", model.place(site)))
            });
            continue;
        }
        let first: Vec<_> = described.take(SHOWN).map(|(text, _)| text).collect();
        let more = if tally.unused.len() > SHOWN {
            ", … (`--verbose` lists all)"
        } else {
            ""
        };
        note = note.note(format!("{noun}s: {}{more}", first.join(", ")));
    }
    Some(note)
}

fn describe(model: &Model, owner: Component, site: Site) -> String {
    let node = model.node(site);
    let name = excerpt(
        node.attribute("name")
            .or(node.attribute("value"))
            .unwrap_or_default(),
        60,
    );
    let is_inner = model
        .origin(owner)
        .is_some_and(|origin| origin.site != site);

    match model.name(owner) {
        Some(owner) if is_inner => format!("`{name}` in `{}`", owner.local),
        _ => format!("`{name}`"),
    }
}
