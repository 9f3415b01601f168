//! Readme, introduction and chapters, in the order of reading.

use crate::docs::Extent;
use crate::docs::authored::Authored;
use crate::docs::page::{INTRODUCTION, Page, README};
use crate::project::RelPath;

/// The title and the path of each page. Empty if the author wrote neither introduction nor chapter.
#[derive(Default)]
pub struct Spine(pub Vec<(String, RelPath)>);

impl Spine {
    pub fn new(authored: &Authored, extent: Extent) -> Self {
        let mut pages = Vec::new();
        if authored.introduction.is_none() && authored.chapters().is_empty() {
            return Self(pages);
        }

        if extent == Extent::Release {
            pages.push(("Readme".into(), RelPath::new(README)));
        }
        pages.push(("Introduction".into(), RelPath::new(INTRODUCTION)));
        for text in authored.chapters() {
            pages.push((text.title().into(), text.path.clone()));
        }
        Self(pages)
    }

    /// Gives `page` its previous and its next page, if it is part of the book.
    pub fn link(&self, page: &mut Page) {
        let Some(index) = self.0.iter().position(|(_, path)| *path == page.path) else {
            return;
        };
        let link = |(title, path): &(String, RelPath)| page.link(title, path);

        let (before, after) = (&self.0[..index], &self.0[index + 1..]);
        (page.previous, page.next) = (before.last().map(link), after.first().map(link));
    }
}
