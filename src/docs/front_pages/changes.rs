//! `doc/changes.html`: the release notes, and then every change, folded away.

use crate::compat::notes::{FOLDED, Note, Notes, Part, UNFOLDED};
use crate::compat::{Change, Comparison, Verdict};
use crate::diagnostic::wording::capitalised;
use crate::docs::html::{Destination, Html, highlight, html, is_web_address, put};
use crate::docs::page::{CHANGES, Page, badge, code, table};
use crate::docs::reference::{Links, Manual, opening};
use crate::project::RelPath;

/// The other places that are listed for a compatible change. A break lists all that are known.
const PLACES: usize = 3;
/// The characters of a witness that are shown.
const WITNESS: usize = 8_000;

pub fn changes(manual: &Manual, comparison: &Comparison) -> Page {
    let title = format!("Changes since {}", comparison.old_version);
    let mut page = Page::new(RelPath::new(CHANGES), title);
    let links = Links::new(&manual.inventory, &page.path);
    let writer = Writer {
        manual,
        links: &links,
    };
    let notes = Notes::new(comparison);

    page.badges = badge(comparison.verdict.name());
    if let Some(opening) = &comparison.editorial.opening {
        page.lead = editors_words(opening);
    }
    put!(
        page.lead,
        r#"<p class="tagline">{}</p>"#,
        comparison.outcome()
    );
    if let Some(assumptions) = comparison.assumed() {
        put!(
            page.lead,
            r#"<p class="remark">This assumes that {}.</p>"#,
            Html::message(&assumptions)
        );
    }

    let moved =
        "<p>Old documents must be moved as follows. The verdicts here take that as done.</p>";
    let mut moves = writer.notes(&notes.moves).wrapped(moved, "");
    put!(moves, "{}", commands(manual, comparison, &page));
    page.section("moved", "Moving documents", moves);
    page.section("breaking", "Breaking", writer.notes(&notes.breaks));
    let doubt =
        "<p>No document was found that these break, but neither were they shown to be safe.</p>";
    page.section(
        "undetermined",
        "Undetermined",
        writer.notes(&notes.doubts).wrapped(doubt, ""),
    );
    page.section("new", "New in documents", writer.notes(&notes.news));
    page.section(
        "deprecated",
        "Deprecated",
        writer.notes(&notes.deprecations),
    );
    page.section(
        "importers",
        "For importing schemas and generated code",
        writer.notes(&notes.for_importers),
    );
    page.section("details", "Details", writer.details(comparison));
    page
}

/// Only web addresses stay links, as the other files of the repository are not in the release.
fn editors_words(markdown: &str) -> Html {
    let words = Html::from_markdown(markdown).relinked(|address, _| {
        if is_web_address(address) {
            Destination::Remote(address.into())
        } else {
            Destination::Nowhere
        }
    });
    words.wrapped(r#"<div class="prose">"#, "</div>")
}

/// How to migrate a document, with xsdpack and with the stylesheet.
fn commands(manual: &Manual, comparison: &Comparison, page: &Page) -> Html {
    let mut out = Html::default();
    if let Some(command) = comparison.migration_command() {
        put!(
            out,
            "<p>This migrates a document, and tells what is left to do by hand:</p><pre>{}</pre>",
            code(&command)
        );
    }
    if let Some(stylesheet) = manual.subject.migration {
        put!(
            out,
            r#"<p>The XSLT 1.0 stylesheet <a href="{}">{}</a> makes these moves in a document:</p><pre>{}</pre>"#,
            stylesheet.uri_from(&page.path),
            code(stylesheet.as_str()),
            code(&format!("xsltproc {stylesheet} old.xml > new.xml"))
        );
    }
    out
}

struct Writer<'a> {
    manual: &'a Manual<'a>,
    links: &'a Links<'a>,
}

impl Writer<'_> {
    fn notes(&self, notes: &[Note]) -> Html {
        let list = |notes: &[Note]| {
            let items: Html = notes.iter().map(|note| self.note(note)).collect();
            items.wrapped("<ul>", "</ul>")
        };
        let (shown, folded) = notes.split_at(notes.len().min(UNFOLDED));
        html!(
            "{}{}",
            list(shown),
            list(folded).folded(format!("{} more", folded.len()))
        )
    }

    fn line(&self, parts: &[Part]) -> Html {
        let part = |(index, part): (usize, &Part)| match part {
            Part::Message(text) if index == 0 => Html::message(&capitalised(text)),
            Part::Message(text) | Part::Quotation(text) => Html::message(text),
            Part::Name(name, change) => self.linked(name, change),
            Part::Code(text) => code(text),
        };
        parts.iter().enumerate().map(part).collect()
    }

    fn note(&self, note: &Note) -> Html {
        let mut out = html!("<li>{}", self.line(&note.parts));
        for remark in &note.remarks {
            put!(out, r#"<p class="remark">{}</p>"#, self.line(remark));
        }

        let breaks = note
            .changes
            .iter()
            .filter(|change| change.witness.is_some());
        put!(
            out,
            "{}</li>",
            self.rows(breaks.copied()).folded("A document that breaks")
        );
        out
    }

    /// `name`, as a link to what `change` concerns if the reference has that.
    fn linked(&self, name: &str, change: &Change) -> Html {
        let Some((entry, anchor)) = self.manual.inventory.place_of(change) else {
            return code(name);
        };
        let site = anchor.map_or(entry.site, |anchor| anchor.site);
        html!(
            r#"<a href="{}">{}</a>"#,
            self.links.href_at(entry.component, site),
            code(name)
        )
    }

    /// The examples that fail, and the changes that have no witness, each by itself.
    fn details(&self, comparison: &Comparison) -> Html {
        let examples = comparison.broken_examples.iter().map(|example| {
            let place = html!("{}, line {}", example.path.as_str(), example.line);
            [place, self.manual.told(&example.error)]
        });
        let number = examples.len();
        let mut out = folded(
            "broken-examples",
            "Old examples that fail",
            number,
            table(["Example", "Error"], examples),
        );

        let doubts = comparison.with_verdict(Verdict::Undetermined);
        let mut lists = vec![("Not shown to be safe", Vec::from_iter(doubts))];
        for (kind, title) in FOLDED {
            let compatible = comparison.with_verdict(Verdict::Compatible);
            lists.push((
                title,
                compatible.filter(|change| change.kind == kind).collect(),
            ));
        }
        for (title, changes) in lists {
            let id = title.to_lowercase().replace(' ', "-");
            put!(
                out,
                "{}",
                folded(&id, title, changes.len(), self.rows(changes.into_iter()))
            );
        }
        out
    }

    fn rows<'a>(&self, changes: impl Iterator<Item = &'a Change>) -> Html {
        let rows: Html = changes.map(|change| self.row(change)).collect();
        rows.wrapped(r#"<ul class="rows">"#, "</ul>")
    }

    fn row(&self, change: &Change) -> Html {
        let mut out = html!("<li><div>{}", code(&change.path));
        if let Some((entry, anchor)) = self.manual.inventory.place_of(change) {
            let site = anchor.map_or(entry.site, |anchor| anchor.site);
            put!(
                out,
                " <small>{}</small>",
                self.links.to_part(entry.component, site)
            );
        }

        put!(
            out,
            "</div><p>{}.",
            Html::message(&capitalised(&change.message))
        );
        if change.affects_importers {
            put!(out, " This affects importing schemas and generated code.");
        }
        if let Some(assumption) = change.assumption() {
            put!(out, " This {}.", Html::message(&assumption));
        }
        let places = other_places(change);
        put!(
            out,
            "</p>{}",
            places.wrapped(r#"<p class="remark">Also at "#, "</p>")
        );

        if let Some(witness) = &change.witness {
            match opening(&witness.document, WITNESS) {
                Some(start) => put!(
                    out,
                    r#"{}<p class="remark">This is only its start.</p>"#,
                    highlight(start)
                ),
                None => put!(out, "{}", highlight(witness.document.trim_end())),
            }
        }
        put!(out, "</li>");
        out
    }
}

fn other_places(change: &Change) -> Html {
    let most = match change.verdict {
        Verdict::Breaking => usize::MAX,
        _ => PLACES,
    };
    let shown = &change.reaches[..change.reaches.len().min(most)];

    let mut out = Html::join(shown.iter().map(|path| code(path)), ", ");
    if change.reach_count > shown.len() {
        put!(out, " and {} more", change.reach_count - shown.len());
    }
    out
}

/// `body`, which has `number` items, behind its title; nothing if there are none.
fn folded(id: &str, title: &str, number: usize, body: Html) -> Html {
    if number == 0 {
        return Html::default();
    }
    html!(
        r#"<details id="{}"><summary>{} ({})</summary>{}</details>"#,
        id,
        title,
        number,
        body
    )
}
