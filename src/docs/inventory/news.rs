//! Which pages, and which of their parts, are new or changed since the baseline.

use super::anchors::Anchor;
use super::{Entry, Inventory};
use crate::compat::{Change, Comparison, Kind};
use crate::model::Site;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy)]
pub enum Mark {
    Changed,
    New,
}

#[derive(Default)]
pub struct News<'a> {
    marks: FxHashMap<Site, Mark>,
    /// By page.
    changes: FxHashMap<usize, Vec<&'a Change>>,
}

impl<'a> News<'a> {
    pub fn new(inventory: &Inventory, comparison: &'a Comparison) -> Self {
        let mut news = Self::default();
        let affects_documents =
            |change: &&Change| !matches!(change.kind, Kind::Refactored | Kind::Documentation);
        for change in comparison.changes.iter().filter(affects_documents) {
            let Some((entry, anchor)) = inventory.place_of(change) else {
                continue;
            };
            let is_added = change.kind == Kind::Added;
            news.changes.entry(entry.index).or_default().push(change);
            news.mark(entry.site, is_added && change.old.is_none());
            if let Some(anchor) = anchor {
                news.mark(anchor.site, is_added && is_named(anchor, change));
            }
        }
        news
    }

    fn mark(&mut self, site: Site, is_new: bool) {
        let mark = self.marks.entry(site).or_insert(Mark::Changed);
        *mark = if is_new { Mark::New } else { *mark };
    }

    pub fn at(&self, site: Site) -> Option<Mark> {
        self.marks.get(&site).copied()
    }

    pub fn of(&self, entry: &Entry) -> &[&'a Change] {
        self.changes.get(&entry.index).map_or(&[], Vec::as_slice)
    }
}

fn is_named(anchor: &Anchor, change: &Change) -> bool {
    let name = anchor
        .id
        .rsplit(['/', '@', '='])
        .next()
        .and_then(|last| last.split('~').next());
    change.message.split('`').nth(1) == name
}

impl<'a> Inventory<'a> {
    /// The page that `change` concerns, and the part of it.
    pub fn place_of(&self, change: &Change) -> Option<(&Entry<'a>, Option<&Anchor>)> {
        let (entry, origin) = (
            self.entry(change.component?)?,
            self.model.origin(change.component?)?,
        );
        // A reference or a value is no component, so only its line and its name tell it from what is around it.
        let line = change.new.as_ref().map(|location| location.line);
        let is_meant = |anchor: &&Anchor| {
            is_named(anchor, change) && Some(self.model.place(anchor.site).line()) == line
        };
        Some((
            entry,
            entry
                .anchors
                .iter()
                .find(is_meant)
                .or_else(|| self.anchor_around(entry, origin.site)),
        ))
    }
}
