//! `examples/guide.html`.

use crate::diagnostic::Diagnostic;
use crate::diagnostic::wording::{count, excerpt};
use crate::docs::html::{Html, dedent, highlight, html, put};
use crate::docs::page::{Page, badge, facts, some, table};
use crate::docs::reference::{Links, Manual, fragment, opening};
use crate::load::{CheckedExample, EXAMPLES, GUIDE, Tally, Unexercised};
use crate::model::{Component, Space};
use crate::project::{Expect, RelPath};

/// The bytes of source on the whole page, and the fewest and most that one example gets of them.
const SOURCES: usize = 600_000;
const SHARE: (usize, usize) = (2_000, 40_000);
/// The longest source, in lines, that is shown unasked.
const UNFOLDED: usize = 60;
/// The most characters of a purpose in the opening table.
const GIST: usize = 160;

/// The name of an example, which is also its anchor in the guide.
pub fn example_name(example: &CheckedExample) -> String {
    example
        .path
        .relative_to(&RelPath::new(EXAMPLES))
        .to_string()
}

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
    let of = |expect| {
        examples
            .iter()
            .filter(move |checked| checked.example.expect == expect)
    };
    let row = |checked: &CheckedExample| {
        let name = example_name(checked);
        let gist = purpose(checked).map(|purpose| {
            let paragraph = purpose
                .lines()
                .take_while(|line| line.contains(char::is_alphanumeric));
            excerpt(&paragraph.collect::<Vec<_>>().join(" "), GIST)
        });
        let folder = name
            .rsplit_once('/')
            .map(|(folder, _)| html!("<br><small>{}</small>", folder));
        [
            html!(
                r#"<a href="{}">{}</a>{}"#,
                fragment(&name),
                checked.path.file_name(),
                folder
            ),
            verdict(checked),
            html!("{}", gist),
        ]
    };
    page.lead = html!(
        "<p>Each example was validated against the schemas of this release when it was built.</p>{}",
        table(
            ["Example", "Verdict", "Purpose"],
            of(Expect::Valid).chain(of(Expect::Invalid)).map(row)
        )
    );
    page.section(
        "valid-examples",
        "Valid examples",
        of(Expect::Valid)
            .map(|checked| guide.example(checked))
            .collect(),
    );
    page.section(
        "counter-examples",
        "Counter-examples",
        of(Expect::Invalid)
            .map(|checked| guide.example(checked))
            .collect(),
    );
    page.section("not-shown", "What no example shows", guide.unexercised());
    page
}

fn verdict(checked: &CheckedExample) -> Html {
    badge(if checked.example.expect == Expect::Valid {
        "valid"
    } else {
        "invalid"
    })
}

/// The first comment before the root element or at its start that is not an editor's signature.
fn purpose(checked: &CheckedExample) -> Option<String> {
    const LONGEST: usize = 1_500;
    let text = checked.file.text();
    let root = checked
        .root
        .as_ref()
        .map_or(0, |root| root.place.span.start());
    let first_child = text[root..]
        .match_indices('<')
        .find(|(at, _)| text[root + at + 1..].starts_with(char::is_alphabetic) && *at > 0);
    let head = &text[..first_child.map_or(text.len(), |(at, _)| root + at)];
    let comments = head
        .split("<!--")
        .skip(1)
        .filter_map(|rest| Some(dedent(rest.split_once("-->")?.0)));
    let is_telling = |comment: &String| {
        let start = comment.to_lowercase();
        let is_notice = ["edited with", "copyright", "spdx-", "licensed "]
            .iter()
            .any(|words| start.starts_with(words));
        !is_notice && !start.starts_with('<') && comment.contains(char::is_alphabetic)
    };
    let comment = comments.into_iter().find(is_telling)?;
    let comment = comment.trim_matches(|c: char| c.is_whitespace() || "=*-#".contains(c));
    Some(opening(comment, LONGEST).map_or_else(|| comment.into(), |start| format!("{start} …")))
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
        let (model, name) = (self.manual.inventory.model, example_name(checked));
        let root = checked
            .root
            .as_ref()
            .and_then(|root| model.lookup_in(checked.entry, Space::Element, &root.name));
        let file = html!(
            r#"<a href="{}">{}</a>"#,
            checked.path.uri_from(&RelPath::new(GUIDE)),
            checked.path.as_str()
        );
        let mut out = html!(
            r#"<article id="{}"><h3>{}{}</h3>"#,
            name,
            name,
            verdict(checked)
        );
        put!(
            out,
            "{}",
            purpose(checked).map(|purpose| Html::from_plain(&purpose))
        );
        let about = [
            (
                "Root",
                root.map(|root| self.links.to(root)).unwrap_or_default(),
            ),
            ("Schema", self.schema(checked)),
            ("File", file),
        ];
        put!(out, "{}", facts(about));
        checked
            .errors
            .iter()
            .take(ERRORS)
            .for_each(|error| put!(out, "{}", self.error(checked, error)));
        if checked.errors.len() > ERRORS {
            put!(out, "<p>It has more errors than these.</p>");
        }
        let (text, lines) = (checked.file.text(), |text: &str| {
            memchr::memchr_iter(b'\n', text.trim_end().as_bytes()).count() + 1
        });
        let source = match opening(text, self.share) {
            Some(start) => highlight(start).folded(html!(
                "The first {} of {}",
                count(lines(start), "line"),
                lines(text)
            )),
            None if lines(text) > UNFOLDED => {
                highlight(text.trim_end()).folded(count(lines(text), "line"))
            }
            None => highlight(text.trim_end()),
        };
        put!(out, "{}</article>", source);
        out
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
        let told = |text: &str| self.manual.told(text);
        let place = error
            .place()
            .filter(|place| std::sync::Arc::ptr_eq(&place.file, &checked.file.source));
        let line = place.map(|place| {
            highlight(&excerpt(
                &place.file.text[place.file.line_span(place.span.start()).range()],
                LINE,
            ))
        });
        let number = place.map(|place| html!("<b>Line {}:</b> ", place.line()));
        let notes: Html = error
            .notes
            .iter()
            .map(|note| html!("<p>{}</p>", told(note)))
            .collect();
        html!(
            r#"<div class="error"><p>{}{}</p>{}{}</div>"#,
            number,
            told(&error.message),
            line,
            notes
        )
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
    const LISTED: usize = 1_000;
    let (unused, list) = (
        tally.unused.len(),
        some(tally.unused.iter().map(link), LISTED),
    );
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
