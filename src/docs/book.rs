//! The documentation as Markdown: a folder that mdBook takes as its `src`, and MkDocs as its `docs`.

use super::html::{Html, html, put};
use super::page::{DOC, Link, Page, in_reference};
use super::reference::FRONT;
use crate::project::{OutputFile, RelPath};
use std::collections::BTreeMap;

pub fn chapter(page: &Page) -> OutputFile {
    let kind = page.kind.map(|kind| html!("<em>{}</em>", kind));
    let trail = Html::join(page.trail.iter().map(Link::html), " › ").wrapped(" in ", "");
    let about = if page.kind.is_some() {
        html!("<p>{}{}{}</p>", kind, trail, page.badges)
    } else {
        Html::default()
    };

    let mut body = html!("<h1>{}</h1>{}{}", page.title, about, page.lead);
    for section in &page.sections {
        // Both tools make an anchor of a heading, so only one that they would not make is written.
        let is_made = section.title.to_lowercase().replace(' ', "-") == section.id;
        put!(
            body,
            "<h2{}>{}</h2>{}",
            (!is_made).then(|| html!(r#" id="{}""#, section.id)),
            section.title,
            section.body
        );
    }

    let body = body.without_passwords();
    OutputFile::generated(markdown_path(&page.path), body.to_markdown())
}

/// `SUMMARY.md`. mdBook builds only the pages that it lists.
pub fn summary(pages: &[(RelPath, String)]) -> OutputFile {
    let front = in_reference(FRONT);
    let mut below: BTreeMap<Option<RelPath>, Vec<_>> = BTreeMap::new();
    for page @ (path, _) in pages {
        let within = path.relative_to(&front.parent());
        let index = within
            .as_str()
            .split_once('/')
            .map(|(folder, _)| in_reference(folder).join(FRONT));
        let parent = index
            .filter(|index| index != path)
            .unwrap_or_else(|| front.clone());
        below
            .entry((!within.leaves_root() && *path != front).then_some(parent))
            .or_default()
            .push(page);
    }

    for (_, pages) in below
        .iter_mut()
        .filter(|(parent, _)| parent.as_ref().is_some_and(|parent| *parent != front))
    {
        pages.sort_by_cached_key(|(path, _)| path.as_str().to_lowercase());
    }

    let mut text = "# Summary\n\n".to_owned();
    list(&below, None, "", &mut text);
    OutputFile::generated(RelPath::new(DOC).join("SUMMARY.md"), text)
}

fn list(
    below: &BTreeMap<Option<RelPath>, Vec<&(RelPath, String)>>,
    parent: Option<RelPath>,
    indent: &str,
    out: &mut String,
) {
    for (path, title) in below.get(&parent).into_iter().flatten() {
        // mdBook reads these as paths and not as URIs.
        let (title, file) = (
            html!("{}", title).to_markdown(),
            markdown_path(path).relative_to(&RelPath::new(DOC)),
        );
        let needs_brackets = file.as_str().contains([' ', '(', ')']);
        let file = if needs_brackets {
            format!("<{file}>")
        } else {
            file.to_string()
        };
        out.push_str(&format!("{indent}- [{}]({file})\n", title.trim_end()));
        list(below, Some(path.clone()), &format!("{indent}    "), out);
    }
}

fn markdown_path(page: &RelPath) -> RelPath {
    page.parent().join(format!("{}.md", page.stem()))
}
