//! The note on what no example exercises.

use crate::diagnostic::wording::{count, excerpt};
use crate::diagnostic::{Diagnostic, codes};
use crate::load::{CheckedExample, Loaded, Tally, Unexercised};
use crate::model::{Component, Model, Site};
use crate::project::Expect;

const SHOWN: usize = 3;

/// Of one kind of thing: how many there are, and the owner and the site of each that is unused.
type Kind = (&'static str, Tally<(Component, Site)>);

/// `None` if the examples leave nothing out, or if there are none. `in_full` lists every item, with
/// its place.
pub fn unexercised(
    loaded: &Loaded,
    examples: &[CheckedExample],
    in_full: bool,
) -> Option<Diagnostic> {
    if !examples
        .iter()
        .any(|checked| checked.example.expect == Expect::Valid)
    {
        return None;
    }
    let model = &*loaded.model;
    let kinds = kinds_left_out(model, Unexercised::new(model, examples));
    if kinds.is_empty() {
        return None;
    }

    let share =
        |(noun, tally): &Kind| format!("{} of {}", tally.unused.len(), count(tally.total, noun));
    let shares: Vec<_> = kinds.iter().map(share).collect();
    let mut note = codes::UNEXERCISED.note(format!("no example exercises {}", shares.join(", ")));

    for (noun, tally) in kinds {
        if in_full {
            for (owner, site) in tally.unused {
                let (item, place) = (describe(model, owner, site), model.place(site));
                note = note.note(format!("{noun} {item}, {place}"));
            }
        } else {
            note = note.note(format!("{noun}s: {}", first_few(model, &tally.unused)));
        }
    }
    Some(note)
}

fn kinds_left_out(model: &Model, unexercised: Unexercised) -> Vec<Kind> {
    let placed = |tally: Tally<Component>| {
        let origins = tally
            .unused
            .into_iter()
            .filter_map(|unused| model.origin(unused));
        Tally {
            total: tally.total,
            unused: origins.map(|origin| (origin.owner, origin.site)).collect(),
        }
    };

    let mut kinds = vec![
        ("element", placed(unexercised.elements)),
        ("attribute", placed(unexercised.attributes)),
        ("enumeration value", unexercised.values),
    ];
    kinds.retain(|(_, tally)| !tally.unused.is_empty());
    kinds
}

fn first_few(model: &Model, unused: &[(Component, Site)]) -> String {
    let shown = unused.iter().take(SHOWN);
    let mut items: Vec<_> = shown
        .map(|&(owner, site)| describe(model, owner, site))
        .collect();
    if unused.len() > SHOWN {
        items.push("… (`--verbose` lists all)".into());
    }
    items.join(", ")
}

fn describe(model: &Model, owner: Component, site: Site) -> String {
    let node = model.node(site);
    let written = node.attribute("name").or(node.attribute("value"));
    let name = excerpt(written.unwrap_or_default(), 60);
    let is_inner = model
        .origin(owner)
        .is_some_and(|origin| origin.site != site);

    match model.name(owner) {
        Some(owner) if is_inner => format!("`{name}` in `{}`", owner.local),
        _ => format!("`{name}`"),
    }
}
