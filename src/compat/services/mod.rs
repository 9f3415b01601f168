//! What a client of the old services notices in the new ones.
//!
//! 1. `catalogue` lists the interfaces, bindings and endpoints of each version, and pairs them.
//! 2. `operations` compares what is sent and received, and `bindings` how and where.
//! 3. The walk compares the schemas, and starts at the [`part_types`] as it does at root elements.
//!
//! A break here needs no witness, as it is a fact of the two documents that an operation is gone.

mod bindings;
mod catalogue;
mod operations;

pub use operations::{PartTypes, part_types};

use super::finding::Finding;
use super::versions::{Both, Versions};
use super::{Change, Detail, Kind, Location, Verdict};
use crate::diagnostic::Place;
use crate::model::Model;
use catalogue::Catalogue;

pub fn changes(versions: &Versions) -> Vec<Change> {
    let catalogues = Catalogue::of_both(versions);
    let interfaces = catalogue::pair_interfaces(&catalogues);

    let mut comparer = Comparer {
        versions,
        changes: Vec::new(),
    };
    comparer.interfaces(&interfaces);
    comparer.bindings_and_endpoints(&catalogues, &interfaces);
    comparer.changes
}

struct Comparer<'a> {
    versions: &'a Versions<'a>,
    changes: Vec<Change>,
}

/// What a change is about.
struct Subject {
    /// Such as `operation:Desk.Ask`.
    path: String,
    places: Both<Option<Place>>,
}

impl Subject {
    fn new(path: String, old: impl Into<Option<Place>>, new: impl Into<Option<Place>>) -> Self {
        let (old, new) = (old.into(), new.into());
        Self {
            path,
            places: Both { old, new },
        }
    }
}

impl Comparer<'_> {
    fn tell(&mut self, subject: &Subject, verdict: Verdict, kind: Kind, message: String) {
        let Versions { old, new, .. } = self.versions;
        let finding = Finding::new(kind, message, None, None).with_detail(Detail::Service);

        self.changes.push(Change {
            verdict,
            affects_importers: kind == Kind::Refactored,
            old: location(old.model, subject.places.old.as_ref()),
            new: location(new.model, subject.places.new.as_ref()),
            ..Change::compatible(self.versions, subject.path.clone(), finding.cause)
        });
    }

    fn removed(&mut self, subject: &Subject, what: &str) {
        let message = format!("{what} was removed");
        self.tell(subject, Verdict::Breaking, Kind::Removed, message);
    }

    fn added(&mut self, subject: &Subject, what: &str) {
        let message = format!("{what} is new");
        self.tell(subject, Verdict::Compatible, Kind::Added, message);
    }

    fn broken(&mut self, subject: &Subject, message: String) {
        self.tell(subject, Verdict::Breaking, Kind::Changed, message);
    }

    /// Messages stay as they were, but generated code does not.
    fn renamed(&mut self, subject: &Subject, noun: &str, names: Both<&str>) {
        if names.old != names.new {
            let message = format!("the {noun} `{}` is now called `{}`", names.old, names.new);
            self.tell(subject, Verdict::Compatible, Kind::Refactored, message);
        }
    }

    /// An action that starts with a namespace may move with it, as the messages themselves do.
    fn action(&mut self, subject: &Subject, what: &str, actions: Both<&str>) {
        let Both { old, new } = actions;
        if old == new {
            return;
        }
        let shown = |action: &str| match action {
            "" => "none".to_owned(),
            _ => format!("`{action}`"),
        };
        let message = format!("{what} changed from {} to {}", shown(old), shown(new));

        let mut moves = self.versions.moved.namespaces.iter();
        let moves_along = moves.any(|(from, to)| {
            let rest = old.strip_prefix(from.as_str());
            !from.is_empty() && rest.is_some() && rest == new.strip_prefix(to.as_str())
        });
        if moves_along {
            self.tell(subject, Verdict::Compatible, Kind::Changed, message);
        } else {
            self.broken(subject, message);
        }
    }
}

fn location(model: &Model, place: Option<&Place>) -> Option<Location> {
    let place = place?;
    let mut services = model.set.services.iter();
    let service = services.find(|one| one.xml.file.source.name == place.file.name)?;
    Some(Location {
        file: service.source.to_string(),
        line: place.line(),
    })
}
