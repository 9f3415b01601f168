//! The notes on new elements and attributes.

use super::{Note, Part, all_paths, grouped, parent, tail};
use crate::compat::{Change, Detail, Position};

/// The new names that one note lists.
const NAMES_SHOWN: usize = 16;

/// The parts of [`Detail::Addition`].
#[derive(Clone, Copy)]
struct Addition<'a> {
    position: &'a Position,
    name: &'a str,
    new_type: Option<&'a str>,
    change: &'a Change,
}

impl<'a> Addition<'a> {
    fn of(change: &'a Change) -> Option<Self> {
        let Detail::Addition {
            position,
            name,
            new_type,
        } = &change.detail
        else {
            return None;
        };
        Some(Self {
            position,
            name,
            new_type: new_type.as_deref(),
            change,
        })
    }

    /// The names of the elements that gain it, or of the head that it can stand for.
    fn places(&self) -> Vec<&'a str> {
        match self.position {
            Position::Root => Vec::new(),
            Position::Substitute(head) => vec![head],
            Position::Child | Position::Attribute => all_paths(self.change)
                .map(|path| tail(parent(path), 1))
                .collect(),
        }
    }

    fn noun(&self) -> &'static str {
        match self.position {
            Position::Child => "element",
            Position::Attribute => "attribute",
            Position::Root => "root element",
            Position::Substitute(_) => "substitute",
        }
    }
}

/// One note for all that an element gains, and for all the elements that gain the same.
pub(super) fn additions_by_place<'a>(changes: Vec<&'a Change>) -> Vec<Note<'a>> {
    let mut additions: Vec<_> = changes.into_iter().filter_map(Addition::of).collect();
    // What is near the root matters most.
    additions.sort_by_key(|addition| addition.change.path.matches('/').count());

    // First gather what each element gains. Two elements of one name may have different types, so
    // the whole path tells them apart.
    let by_place = grouped(additions, |addition| {
        let is_substitute = matches!(addition.position, Position::Substitute(_));
        let parent = if is_substitute {
            ""
        } else {
            parent(&addition.change.path)
        };
        (parent, addition.places())
    });

    // Then merge the elements that gain the same.
    let gains = |additions: &Vec<Addition<'a>>| {
        let gain = |each: &Addition<'a>| (each.noun(), each.name, each.new_type);
        Vec::from_iter(additions.iter().map(gain))
    };

    let mut notes = Vec::new();
    for alike in grouped(by_place, gains) {
        let mut note = Note::of(alike.iter().flatten().map(|each| each.change).collect());
        let mut places = Vec::new();
        for first in alike.iter().map(|additions| additions[0]) {
            places.extend(
                first
                    .places()
                    .into_iter()
                    .map(|place| (place.to_owned(), first.change)),
            );
        }
        if !places.is_empty() {
            note.say_places(places);
        }

        for (index, of_one_kind) in grouped(alike[0].clone(), Addition::noun).iter().enumerate() {
            if index > 0 {
                note.say("; ");
            }
            say_additions(&mut note, of_one_kind);
        }
        notes.push(note);
    }
    notes
}

/// "new elements `a`, `b` (new type `B`)".
fn say_additions<'a>(note: &mut Note<'a>, additions: &[Addition<'a>]) {
    // A schema and its flattened copy have each addition twice.
    let distinct = grouped(additions.to_vec(), |addition| addition.name);
    let additions: Vec<_> = distinct.iter().map(|alike| alike[0]).collect();

    let plural = if additions.len() > 1 { "s" } else { "" };
    note.say(format!("new {}{plural} ", additions[0].noun()));

    for (index, addition) in additions.iter().take(NAMES_SHOWN).enumerate() {
        if index > 0 {
            note.say(", ");
        }
        note.parts
            .push(Part::Name(addition.name.into(), addition.change));
        if let Some(new_type) = addition.new_type
            && new_type != addition.name
        {
            note.say(format!(" (new type `{new_type}`)"));
        }
    }
    if additions.len() > NAMES_SHOWN {
        note.say(format!(" and {} more", additions.len() - NAMES_SHOWN));
    }
}
