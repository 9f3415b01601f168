//! `examples/guide.html`.

use super::purpose::purpose;
use super::tags;
use crate::diagnostic::Diagnostic;
use crate::diagnostic::wording::{count, excerpt};
use crate::docs::html::{Html, highlight, highlight_with_links, html, put};
use crate::docs::page::{Page, badge, example_name, facts, fragment, table};
use crate::docs::reference::{Links, Manual, opening};
use crate::load::{CheckedExample, GUIDE, Tally, Unexercised};
use crate::model::{Component, Space};
use crate::project::{Expect, RelPath};
use crate::references::passwords;
use rayon::prelude::*;
use std::collections::BTreeMap;

/// The bytes of source on the whole page, and the fewest and most that one example gets of them.
const SOURCES: usize = 600_000;
const SHARE: (usize, usize) = (2_000, 40_000);
/// The longest source, in lines, that is shown unasked.
const UNFOLDED: usize = 60;
/// The most characters of a purpose in the opening table.
const GIST: usize = 160;

pub fn guide(manual: &Manual) -> Page {
    let examples = manual.subject.examples;
    let mut page = Page::new(RelPath::new(GUIDE), "Examples");
    if examples.is_empty() {
        page.lead = html!("<p>This release has no examples.</p>");
        return page;
    }
    let guide = Guide {
        manual,
        links: Links::new(&manual.inventory, &page.path),
        share: (SOURCES / examples.len()).clamp(SHARE.0, SHARE.1),
    };
    let mut folders: BTreeMap<RelPath, Vec<&CheckedExample>> = BTreeMap::new();
    for example in examples {
        folders
            .entry(example.path.parent())
            .or_default()
            .push(example);
    }
    page.lead = html!(
        "<p>Each example was validated against the schemas of this release when it was built.</p>{}{}",
        about_rules(manual),
        overview(&folders, examples.len())
    );

    let (valid, invalid): (Vec<_>, Vec<_>) =
        (folders.into_values().flatten()).partition(|one| one.example.expect == Expect::Valid);
    let articles = |group: &[&CheckedExample]| {
        let articles: Vec<_> = group.par_iter().map(|one| guide.example(one)).collect();
        Html::from_iter(articles)
    };
    page.section("valid-examples", "Valid examples", articles(&valid));
    page.section("counter-examples", "Counter-examples", articles(&invalid));
    page.section("not-shown", "What no example shows", guide.unexercised());
    page
}

/// Says which Schematron rules were run too, if any were.
fn about_rules(manual: &Manual) -> Html {
    let (rules, shipment) = (&manual.subject.loaded.rules, manual.subject.shipment);
    let named = rules.sets.iter().map(|set| {
        let Some(source) = &set.path else {
            return html!("the schemas' annotations");
        };
        match shipment.path_of(source) {
            Some(path) => {
                let href = path.uri_from(&RelPath::new(GUIDE));
                html!(r#"<a href="{}">{}</a>"#, href, path.as_str())
            }
            None => html!("{}", source.file_name()),
        }
    });
    Html::join(named, ", ").wrapped(
        "<p>It was also checked by the Schematron rules in ",
        ".</p>",
    )
}

/// A table for each folder. In a long guide, each is folded.
fn overview(folders: &BTreeMap<RelPath, Vec<&CheckedExample>>, total: usize) -> Html {
    const UNFOLDED: usize = 80;
    let mut out = Html::default();

    for (folder, examples) in folders {
        let rows = examples.iter().map(|one| overview_row(one));
        let listing = table(["Example", "Verdict", "Purpose"], rows);
        let size = examples.len();
        let name = match folder.as_str().split_once('/') {
            Some((_, within)) => within,
            None => folder.as_str(),
        };

        if folders.len() == 1 {
            put!(out, "{}", listing);
        } else if total > UNFOLDED {
            let summary = html!("<b>{}/</b>&nbsp;({})", name, size);
            put!(out, "{}", listing.folded(summary));
        } else {
            put!(
                out,
                r#"<h2 class="folder">{}/ <small>({})</small></h2>{}"#,
                name,
                size,
                listing
            );
        }
    }
    out
}

fn overview_row(checked: &CheckedExample) -> [Html; 3] {
    let anchor = fragment(&example_name(checked));
    let link = html!(r#"<a href="{}">{}</a>"#, anchor, checked.path.file_name());

    let purpose = purpose(checked).unwrap_or_default();
    let paragraph = purpose
        .lines()
        .take_while(|line| line.contains(char::is_alphanumeric));
    let gist = excerpt(&paragraph.collect::<Vec<_>>().join(" "), GIST);

    [link, verdict(checked), html!("{}", gist)]
}

fn verdict(checked: &CheckedExample) -> Html {
    badge(if checked.example.expect == Expect::Valid {
        "valid"
    } else {
        "invalid"
    })
}

struct Guide<'a> {
    manual: &'a Manual<'a>,
    links: Links<'a>,
    /// The bytes of each source that are shown.
    share: usize,
}

impl Guide<'_> {
    fn example(&self, checked: &CheckedExample) -> Html {
        const ERRORS: usize = 3;
        let name = example_name(checked);

        let mut out = html!(
            r#"<article id="{}"><h3>{}{}</h3>"#,
            name,
            name,
            verdict(checked)
        );
        if let Some(purpose) = purpose(checked) {
            put!(out, "{}", Html::from_plain(&purpose));
        }
        put!(out, "{}", self.facts(checked));

        if checked.fails_only_rules() {
            put!(
                out,
                "<p>Only Schematron rejects it. A validator that knows only XML Schema accepts it.</p>"
            );
        }
        for error in checked.errors.iter().take(ERRORS) {
            put!(out, "{}", self.error(checked, error));
        }
        if checked.errors.len() > ERRORS {
            put!(out, "<p>It has more errors than these.</p>");
        }

        put!(out, "{}</article>", self.source(checked));
        out
    }

    fn facts(&self, checked: &CheckedExample) -> Html {
        let model = self.manual.inventory.model;
        let name = checked.root.as_ref().map(|root| &root.name);
        let root = name.and_then(|name| model.lookup_in(checked.entry, Space::Element, name));
        let href = checked.path.uri_from(&RelPath::new(GUIDE));

        facts([
            (
                "Root",
                root.map(|root| self.links.to(root)).unwrap_or_default(),
            ),
            ("Schema", self.schema(checked)),
            (
                "File",
                html!(r#"<a href="{}">{}</a>"#, href, checked.path.as_str()),
            ),
        ])
    }

    /// As much of the example as is its share of the page, folded if that is long.
    fn source(&self, checked: &CheckedExample) -> Html {
        let text = checked.opening.text();
        let declarations = tags::declarations(self.manual.inventory.model, checked, self.share);
        let href_at = |offset| self.links.href_of((*declarations.get(&offset)?).into());
        let highlight = |start| highlight_with_links(start, href_at);
        let lines = |text: &str| memchr::memchr_iter(b'\n', text.trim_end().as_bytes()).count() + 1;

        if let Some(start) = opening(text, self.share) {
            let shown = count(lines(start), "line");
            let summary = if text.len() == checked.text_length() {
                html!("The first {} of {}", shown, lines(text))
            } else {
                html!(
                    "The first {} of {} MB",
                    shown,
                    checked.text_length() / 1_000_000
                )
            };
            highlight(start).folded(summary)
        } else if lines(text) > UNFOLDED {
            highlight(text.trim_end()).folded(count(lines(text), "line"))
        } else {
            highlight(text.trim_end())
        }
    }

    /// What `checked` was validated against.
    fn schema(&self, checked: &CheckedExample) -> Html {
        let entry = self.links.to_file(checked.entry);
        let Some(combination) = self.manual.subject.shipment.combinations.of(checked) else {
            return entry;
        };

        let others = checked
            .other_entries
            .iter()
            .map(|&id| self.links.to_file(id));
        html!(
            r#"{}{}. Give your validator <a href="{}">{}</a>, which loads all that it needs."#,
            entry,
            Html::join(others, ", ").wrapped(", together with ", ""),
            combination.path.uri_from(&RelPath::new(GUIDE)),
            combination.path.as_str()
        )
    }

    fn error(&self, checked: &CheckedExample, error: &Diagnostic) -> Html {
        const LINE: usize = 200;
        let message = self.manual.told(&error.message);

        let mut out = match error.place() {
            Some(place) if place.file.name == checked.name() => {
                let line = &place.file.text[place.file.line_span(place.span.start()).range()];
                let line = highlight(&excerpt(&passwords::removed_from_prose(line.into()), LINE));
                html!("<p><b>Line {}:</b> {}</p>{}", place.line(), message, line)
            }
            _ => html!("<p>{}</p>", message),
        };
        for note in &error.notes {
            put!(out, "<p>{}</p>", self.manual.told(note));
        }
        out.wrapped(r#"<div class="error">"#, "</div>")
    }

    fn unexercised(&self) -> Html {
        let Unexercised {
            elements,
            attributes,
            values,
        } = Unexercised::new(self.manual.inventory.model, self.manual.subject.examples);
        let link = |&component: &Component| self.links.to(component);
        let rows = [
            tally("Elements", &elements, link),
            tally("Attributes", &attributes, link),
            tally("Enumeration values", &values, |&(owner, site)| {
                self.links.to_part(owner, site)
            }),
        ];
        table(["Kind", "Used", "Not used"], rows.into_iter().flatten())
    }
}

fn tally<T>(kind: &str, tally: &Tally<T>, link: impl Fn(&T) -> Html) -> Option<[Html; 3]> {
    const UNFOLDED: usize = 40;
    let unused = tally.unused.len();
    let list = Html::join(tally.unused.iter().map(link), ", ");
    let list = if unused > UNFOLDED {
        list.folded(unused)
    } else {
        list
    };
    (tally.total > 0).then(|| {
        [
            html!("{}", kind),
            html!("{} of {}", tally.total - unused, tally.total),
            list,
        ]
    })
}
