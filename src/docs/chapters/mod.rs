//! The author's texts, tied to the schemas and bound into one book.
//!
//! 1. `snippets` validates the blocks of XML in the introduction and the chapters.
//! 2. Each text is cut at its headings, which are numbered on request.
//! 3. `targets` finds what each `xsd:` link and each name in backticks means.
//! 4. `includes` fills in tables, values and diagrams, and `excerpt` parts of examples.
//! 5. The reference gets the [`Mentions`], to link back and to search the prose.
//! 6. `spine` puts readme, introduction and chapters in their order.

mod excerpt;
mod includes;
mod snippets;
mod spine;
mod targets;

pub use spine::Spine;

use super::authored::{Authored, Text, decoded};
use super::html::{Destination, Html, Part, SCHEME};
use super::links::Links;
use super::page::{Heading, INTRODUCTION, LICENSE, README, way_to_doc};
use super::reference::{Manual, Mentions, Passage};
use crate::diagnostic::{Place, Report, codes};
use crate::load::Loaded;
use crate::model::Component;
use targets::{Target, Targets};

/// The levels of headings that get a number, and those that the contents list.
const NUMBERED_LEVELS: usize = 3;
const LISTED_LEVELS: usize = 2;

/// Reports the faults that need no reference to be found.
pub fn check_texts(loaded: &Loaded, authored: &Authored, report: &mut Report) {
    for text in authored.introduction.iter().chain(authored.chapters()) {
        snippets::check(loaded, text, report);

        for span in &text.marks.misplaced {
            let warning = codes::INCLUDE_FAILED.warning("an include needs a line of its own");
            let help = "move it to a line of its own, or put it in backticks to show it as text";
            report.push(warning.help(help).at(text.file.place(span.clone())));
        }
    }
}

/// Whether [`bind`] could find a fault.
pub fn need_reference(authored: &mut Authored) -> bool {
    let link = format!("{SCHEME}:");
    let mut texts = authored.texts_mut();
    texts.any(|text| !text.marks.includes.is_empty() || text.file.text().contains(&link))
}

/// Numbers the texts, and fills in their links and includes.
pub fn bind(manual: &Manual, authored: &mut Authored, report: &mut Report) -> Mentions {
    let is_numbered = manual.subject.loaded.project.manifest.docs.numbered;
    let chapters: Vec<_> = (authored.chapters().iter())
        .map(|text| text.path.clone())
        .collect();
    let mut binder = Binder {
        manual,
        targets: Targets::new(manual),
        links: Links::for_any_page(&manual.inventory),
        mentions: Mentions::default(),
        report,
    };

    for text in authored.texts_mut() {
        let mut parts = text.body.parts();
        let position = chapters.iter().position(|path| *path == text.path);
        if is_numbered && let Some(index) = position {
            text.title = Some(format!("{} {}", index + 1, text.title()));
            number(&mut parts, index + 1);
        }

        text.headings = listed_headings(&parts);
        text.body = binder.body(text, parts);
        text.body.settle(&way_to_doc(&text.path));
    }
    binder.mentions
}

/// The level of the highest heading. Authors who leave out the title start at any.
fn top_level(parts: &[Part]) -> usize {
    let headings = parts.iter().filter_map(|part| part.heading.as_ref());
    headings.map(|heading| heading.level).min().unwrap_or(0)
}

fn number(parts: &mut [Part], chapter: usize) {
    let top = top_level(parts);
    let mut counters = vec![chapter];

    for part in parts {
        let depth = part.heading.as_ref().map(|heading| heading.level - top + 1);
        if let Some(depth @ ..=NUMBERED_LEVELS) = depth {
            counters.resize(depth + 1, 0);
            counters[depth] += 1;

            let numbers: Vec<_> = counters.iter().map(usize::to_string).collect();
            part.number(&numbers.join("."));
        }
    }
}

fn listed_headings(parts: &[Part]) -> Vec<Heading> {
    let top = top_level(parts);
    let headings = parts.iter().filter_map(|part| part.heading.as_ref());
    let listed = headings.map(|heading| Heading {
        id: heading.id.clone(),
        title: heading.title.clone(),
        depth: heading.level - top,
    });
    listed.filter(|one| one.depth < LISTED_LEVELS).collect()
}

struct Binder<'a, 'r> {
    manual: &'a Manual<'a>,
    targets: Targets<'a>,
    links: Links<'a>,
    mentions: Mentions,
    report: &'r mut Report,
}

impl Binder<'_, '_> {
    fn body(&mut self, text: &Text, parts: Vec<Part>) -> Html {
        let mut place_of = text.link_places();
        let mut bound = Vec::new();

        for part in parts {
            self.mentions.passages.push(passage(text, &part));

            let mut html = part.html.relinked(|href, is_image| {
                match href
                    .strip_prefix(SCHEME)
                    .and_then(|rest| rest.strip_prefix(':'))
                {
                    Some(written) if !is_image => self.link(&decoded(written), place_of(href)),
                    _ => Destination::Local(href.into()),
                }
            });
            if text.path.as_str() != LICENSE {
                html = html.with_code_linked(|written| self.name_in_backticks(written));
            }
            bound.push(html.with_includes(|number| self.include(text, number)));
        }
        bound.into_iter().collect()
    }

    fn link(&mut self, written: &str, place: Place) -> Destination {
        match self.targets.find(written) {
            Ok(target) => self
                .href(&target)
                .map_or(Destination::Nowhere, Destination::Local),
            Err(miss) => {
                self.report.push(miss.warning(&codes::DEAD_LINK).at(place));
                Destination::Nowhere
            }
        }
    }

    /// Backticks also hold what is not ours, so a name that means nothing is no fault.
    fn name_in_backticks(&mut self, written: &str) -> Option<String> {
        let target = self.targets.find_quietly(written)?;
        self.href(&target)
    }

    fn href(&mut self, target: &Target) -> Option<String> {
        self.mention(target.documented);

        if let Some((root, address)) = &target.in_document
            && let Some(href) = self.manual.href_in_explorer(&self.links, root, address)
        {
            self.mentions.add_path(root, address, target.documented);
            return Some(href);
        }
        self.links.href_of(target.documented)
    }

    fn include(&mut self, text: &Text, number: usize) -> Html {
        let Some(include) = text.marks.includes.get(number) else {
            return Html::default();
        };

        let filled = if include.kind == "example" {
            excerpt::include(self.manual.subject.loaded, include, &text.path)
        } else {
            includes::of_schema(self.manual, &self.targets, include).map(|(html, component)| {
                self.mention(component);
                html
            })
        };
        filled.unwrap_or_else(|warning| {
            let place = text.file.place(include.span.clone());
            self.report.push(warning.at(place));
            Html::default()
        })
    }

    fn mention(&mut self, component: Component) {
        if let Some(entry) = self.manual.inventory.entry(component) {
            self.mentions.add_to_last_passage(entry);
        }
    }
}

fn passage(text: &Text, part: &Part) -> Passage {
    let chapter = match text.path.as_str() {
        README => "Readme",
        INTRODUCTION => "Introduction",
        LICENSE => "Licence",
        _ => text.title(),
    };
    let heading = part.heading.as_ref();

    let words = part.html.text();
    let words = match heading {
        Some(_) => words.split_once('\n').map_or("", |(_, rest)| rest),
        None => &words,
    };
    Passage {
        page: text.path.clone(),
        chapter: chapter.into(),
        heading: heading.map(|one| (one.id.clone(), one.title.clone())),
        words: words.into(),
    }
}
