//! Annotations, as people write them, rendered once for every page that shows them.

pub mod documentation;
mod images;
mod names;

pub use images::Images;
pub use names::Names;

use super::data::Key;
use super::html::{Html, Render, dedent, highlight, html, put};
use super::inventory::Inventory;
use crate::model::{DERIVATION_STEPS, Model, Site};
use crate::project::manifest::{Docs, Markup};
use crate::xml::{Element, XML, chars};
use documentation::{Rendered, Renderer, is_version_label};
use rayon::prelude::*;
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

/// What the author says of one part of a schema.
#[derive(Default)]
pub struct Note {
    /// Its place among all notes, by which a script loads it.
    pub key: Key,
    /// In the language that is shown first.
    pub prose: Html,
    /// Structured documentation, as a list of labelled values.
    pub fields: Html,
    /// Other languages and `appinfo`, folded.
    pub asides: Html,
    /// The words of `prose`, and their opening.
    pub text: String,
    pub summary: Summary,
    /// The notice, unless the prose is the notice.
    pub deprecation: Option<String>,
}

/// The first paragraph of a note, or as many of its sentences as are short enough.
#[derive(Default)]
pub struct Summary {
    pub text: String,
    html: Html,
    /// The note, if that says more.
    whole: Option<Key>,
}

impl Note {
    /// The prose as plain text, or else the labelled values.
    pub fn words(&self) -> String {
        if self.text.is_empty() {
            self.fields.text()
        } else {
            self.text.clone()
        }
    }

    /// All of it.
    pub fn html(&self) -> Html {
        let notice = match &self.deprecation {
            Some(notice) if !notice.is_empty() => {
                html!(r#"<p class="notice"><b>Deprecated:</b> {}</p>"#, notice)
            }
            _ => Html::default(),
        };
        let fields = if self.prose.is_empty() {
            self.fields.clone()
        } else {
            self.fields.clone().folded("Details")
        };
        html!("{}{}{}{}", notice, self.prose, fields, self.asides)
    }
}

impl Summary {
    /// `words` is the text of `prose`. An opening heading is passed over.
    fn of(prose: &Html, words: &str) -> Self {
        let body = prose.past_heading();
        let text = match &body {
            Some(body) => summarise(&body.text()),
            None => summarise(words),
        };

        // The markup is kept only if the whole paragraph is.
        let html = match body.as_ref().unwrap_or(prose).first_paragraph() {
            Some(paragraph) if paragraph.text() == text && !paragraph.has_image() => paragraph,
            _ => html!("{}", text),
        };
        Self {
            text,
            html,
            whole: None,
        }
    }
}

impl Render for Summary {
    fn render(&self, out: &mut std::fmt::Formatter) -> std::fmt::Result {
        match self.whole {
            Some(key) => html!(r#"<span data-more="{}">{}</span>"#, key, self.html).render(out),
            None => self.html.render(out),
        }
    }
}

pub struct Notes {
    /// In the order of the schemas.
    pub all: Vec<Note>,
    by_site: FxHashMap<Site, Key>,
    pub language: String,
}

impl Notes {
    pub fn new(inventory: &Inventory, settings: &Docs, images: &Images) -> Self {
        let model = inventory.model;
        let language = settings
            .language
            .clone()
            .unwrap_or_else(|| commonest_language(model));
        let reader = Reader {
            model,
            language: &language,
            markup: settings.markup,
            images,
            names: Names::new(inventory),
        };
        // What may not be shipped may not be quoted either.
        let docs: Vec<_> = model.set.iter().filter(|(_, doc)| doc.shipped).collect();
        let sites = docs.par_iter().flat_map_iter(|&(id, doc)| {
            let is_part =
                |node: &Element| node.is_of_xsd() && !DERIVATION_STEPS.contains(&node.local());
            doc.xml
                .root()
                .descendants()
                .filter(is_part)
                .map(move |node| Site {
                    doc: id,
                    node: node.id,
                })
        });
        let sites: Vec<_> = sites.collect();
        let (sites, mut all): (Vec<Site>, Vec<Note>) = sites
            .into_par_iter()
            .filter_map(|site| Some((site, reader.note(site)?)))
            .unzip();

        for (key, note) in all.iter_mut().enumerate() {
            note.key = key;
            if note.summary.text != note.text || note.prose.has_image() {
                note.summary.whole = Some(key);
            }
        }
        let by_site = sites.into_iter().zip(0..).collect();
        Self {
            all,
            by_site,
            language,
        }
    }

    pub fn at(&self, site: Site) -> Option<&Note> {
        self.by_site.get(&site).map(|&key| &self.all[key])
    }

    /// The summary of the first of `sites` that has one.
    pub fn summary(&self, sites: impl IntoIterator<Item = Site>) -> Option<&Summary> {
        sites
            .into_iter()
            .filter_map(|site| self.at(site))
            .map(|note| &note.summary)
            .find(|summary| !summary.text.is_empty())
    }

    pub fn is_deprecated(&self, site: Site) -> bool {
        self.at(site).is_some_and(|note| note.deprecation.is_some())
    }
}

fn language_of<'a>(node: Element<'a>) -> Option<&'a str> {
    let declared = node
        .ancestors()
        .find_map(|above| above.attribute_node(XML, "lang"));
    declared
        .map(|attribute| chars::trim(attribute.value()))
        .filter(|language| !language.is_empty())
}

fn commonest_language(model: &Model) -> String {
    let nodes = model
        .set
        .docs
        .iter()
        .filter(|doc| doc.is_ours())
        .flat_map(|doc| doc.xml.root().descendants());
    let mut counts = BTreeMap::new();
    for (order, node) in nodes.filter(|node| node.is_xs("documentation")).enumerate() {
        counts
            .entry(language_of(node).unwrap_or("en"))
            .or_insert((0, std::cmp::Reverse(order)))
            .0 += 1;
    }
    counts
        .into_iter()
        .max_by_key(|(_, count)| *count)
        .map_or("en", |(language, _)| language)
        .into()
}

/// Whether two language tags name one language, whatever their regions.
fn is_same_language(a: &str, b: &str) -> bool {
    a.split('-')
        .next()
        .zip(b.split('-').next())
        .is_some_and(|(a, b)| a.eq_ignore_ascii_case(b))
}

struct Reader<'a> {
    model: &'a Model,
    language: &'a str,
    markup: Markup,
    images: &'a Images,
    names: Names<'a>,
}

impl Reader<'_> {
    fn note(&self, site: Site) -> Option<Note> {
        let deprecation = self.model.deprecation(site);
        if deprecation.is_none() && self.model.annotations(site).next().is_none() {
            return None;
        }

        let mut note = Note::default();
        self.add_documentation(site, &mut note);
        let annotations = self.model.annotations(site);
        let appinfo: Html = annotations
            .filter(|node| node.is_xs("appinfo"))
            .map(appinfo)
            .collect();
        put!(note.asides, "{}", appinfo.folded("Application information"));

        note.text = note.prose.text();
        note.summary = Summary::of(&note.prose, &note.text);
        note.deprecation = deprecation.map(|notice| {
            let is_in_prose =
                notice.len() > SUMMARY || chars::collapse(&note.text).contains(&notice);
            if is_in_prose { String::new() } else { notice }
        });
        Some(note)
    }

    /// What is in the leading language, or in none, becomes the prose. Translations are folded.
    fn add_documentation(&self, site: Site, note: &mut Note) {
        let nodes: Vec<_> = self.model.documentation(site).collect();
        let leading = self.leading_language(&nodes);

        let renderer = Renderer {
            markup: self.markup,
            locate_image: &|written| self.images.address(site.doc, written),
            is_declared: &|name| self.names.has_element(name),
        };

        for node in nodes {
            let Rendered { prose, fields } = renderer.render(node);
            let prose = prose.with_code_linked(|name| self.names.address(name, site));
            match language_of(node) {
                Some(other) if leading.is_none_or(|one| !one.eq_ignore_ascii_case(other)) => {
                    let body = html!(r#"<div lang="{}">{}{}</div>"#, other, prose, fields);
                    put!(
                        note.asides,
                        "{}",
                        body.folded(html!("Translation ({})", other))
                    );
                    continue;
                }
                Some(foreign) if !is_same_language(foreign, self.language) => {
                    put!(note.prose, r#"<div lang="{}">{}</div>"#, foreign, prose);
                }
                _ => put!(note.prose, "{}", prose),
            }
            put!(note.fields, "{}", fields);
        }
    }

    /// The site's language, or else a regional form of it. Failing that, text with no language
    /// leads, or else the first language that is written.
    fn leading_language<'a>(&self, nodes: &[Element<'a>]) -> Option<&'a str> {
        let written: Vec<_> = nodes.iter().filter_map(|&node| language_of(node)).collect();
        let exact = written
            .iter()
            .find(|one| one.eq_ignore_ascii_case(self.language));
        let regional = written
            .iter()
            .find(|one| is_same_language(one, self.language));

        match exact.or(regional) {
            None if written.len() == nodes.len() => written.first().copied(),
            found => found.copied(),
        }
    }
}

fn appinfo(node: Element) -> Html {
    highlight(&dedent(&node.document.text()[node.span().range()]))
}

/// The most bytes in a summary.
const SUMMARY: usize = 200;

fn summarise(text: &str) -> String {
    let mut paragraphs = text.lines().filter(|line| !is_version_label(line));
    let paragraph = paragraphs.next().unwrap_or_default();
    let ends = paragraph
        .match_indices(". ")
        .map(|(at, _)| at + 1)
        .chain([paragraph.len()]);
    let ends_sentence = |&end: &usize| {
        !paragraph[end..]
            .trim_start()
            .starts_with(char::is_lowercase)
    };
    let end = ends
        .take_while(|&end| end <= SUMMARY)
        .filter(ends_sentence)
        .last();
    let cut = || {
        let start = &paragraph[..paragraph.floor_char_boundary(SUMMARY)];
        format!(
            "{} …",
            start.rsplit_once(' ').map_or(start, |(words, _)| words)
        )
    };
    end.map_or_else(cut, |end| paragraph[..end].into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_summary_ends_with_a_sentence() {
        assert_eq!(summarise("Short.\nMore."), "Short.");
        assert_eq!(
            summarise(&format!("One, e.g. this. Two, e.g. {}.", "x".repeat(300))),
            "One, e.g. this."
        );
    }
}
