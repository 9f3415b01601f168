//! `doc/changes.html`.

use crate::compat::{Change, Comparison, Kind, Verdict};
use crate::diagnostic::wording::count;
use crate::docs::html::{Html, highlight, html, put};
use crate::docs::page::{CHANGES, Page, badge, code, some, table};
use crate::docs::reference::{Links, Manual, opening};
use crate::project::RelPath;

pub fn changes(manual: &Manual, comparison: &Comparison) -> Page {
    /// The most breaks whose witnesses are shown unasked.
    const UNFOLDED: usize = 12;
    let old = comparison.old_version.to_string();
    let mut page = Page::new(RelPath::new(CHANGES), format!("Changes since {old}"));
    let links = Links::new(&manual.inventory, &page.path);
    let is_folded = comparison.with_verdict(Verdict::Breaking).count() > UNFOLDED;
    let list = |verdict, kind: Option<Kind>, intro: &str| {
        let meant = comparison
            .with_verdict(verdict)
            .filter(|change| kind.is_none_or(|kind| change.kind == kind));
        let rows: Html = meant
            .map(|change| row(manual, &links, change, is_folded))
            .collect();
        if rows.is_empty() {
            rows
        } else {
            html!(
                r#"{}<ul class="rows">{}</ul>"#,
                html!("{}", intro).wrapped("<p>", "</p>"),
                rows
            )
        }
    };
    page.badges = badge(comparison.verdict.name());
    page.lead = html!(r#"<p class="tagline">{}</p>"#, verdict(comparison, &old));
    let moves = table(
        ["Was", "Is"],
        comparison
            .namespaces
            .iter()
            .map(|pair| [code(&pair.old), code(&pair.new)]),
    );
    let advice = "<p>Old documents must be moved to the new namespaces. The verdicts here take that as done.</p>";
    page.section("moved", "Namespaces", moves.wrapped(advice, ""));
    let proof = "Each comes with a document that the old version accepts and this one rejects.";
    page.section("breaking", "Breaking", list(Verdict::Breaking, None, proof));
    let doubt = "No document was found that these break, but neither were they shown to be safe.";
    page.section(
        "undetermined",
        "Undetermined",
        list(Verdict::Undetermined, None, doubt),
    );
    let broken = comparison.broken_examples.iter();
    let broken = broken.map(|example| {
        [
            html!("{}, line {}", example.path.as_str(), example.line),
            manual.told(&example.error),
        ]
    });
    page.section(
        "broken-examples",
        "Old examples that fail",
        table(["Example", "Error"], broken),
    );
    for (kind, title) in [
        (Kind::Added, "Added"),
        (Kind::Changed, "Changed"),
        (Kind::Deprecated, "Deprecated"),
        (Kind::Removed, "Removed"),
        (Kind::Refactored, "Rewritten"),
        (Kind::Documentation, "Documentation"),
    ] {
        page.section(
            &title.to_lowercase(),
            title,
            list(Verdict::Compatible, Some(kind), ""),
        );
    }
    page
}

fn verdict(comparison: &Comparison, old: &str) -> String {
    let of_all = || {
        format!(
            "{} of {}",
            comparison.with_verdict(comparison.verdict).count(),
            count(comparison.changes.len(), "change")
        )
    };
    match comparison.verdict {
        Verdict::Identical => format!("The schemas are the same as in {old}."),
        Verdict::Compatible => format!("Documents that were valid under {old} stay valid."),
        Verdict::Undetermined => format!(
            "No break was found, but {} could not be shown to be safe.",
            of_all()
        ),
        Verdict::Breaking => {
            format!(
                "Documents that were valid under {old} may now be rejected, because of {}.",
                of_all()
            )
        }
    }
}

fn row(manual: &Manual, links: &Links, change: &Change, is_folded: bool) -> Html {
    const PLACES: usize = 3;
    const WITNESS: usize = 8_000;
    let link = manual.inventory.place_of(change).map(|(entry, anchor)| {
        links.to_part(
            entry.component,
            anchor.map_or(entry.site, |anchor| anchor.site),
        )
    });
    let (path, link) = (
        code(&change.path),
        link.map(|link| html!(" <small>{}</small>", link)),
    );
    let mut out = html!(
        "<li><div>{}{}</div><p>{}.",
        path,
        link,
        Html::message(&sentence(&change.message))
    );
    put!(
        out,
        "{}</p>",
        change
            .affects_importers
            .then_some(" This affects importing schemas and generated code.")
    );
    let places = some(change.reaches.iter().map(|path| code(path)), PLACES);
    put!(
        out,
        "{}",
        places.wrapped(r#"<p class="remark">Also at "#, "</p>")
    );
    let witness =
        change
            .witness
            .as_ref()
            .map(|witness| match opening(&witness.document, WITNESS) {
                Some(start) => highlight(start).folded("The start of a document that breaks"),
                None if is_folded => {
                    highlight(witness.document.trim_end()).folded("A document that breaks")
                }
                None => highlight(witness.document.trim_end()),
            });
    put!(out, "{}</li>", witness);
    out
}

fn sentence(message: &str) -> String {
    let mut rest = message.chars();
    rest.next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(rest)
        .collect()
}
