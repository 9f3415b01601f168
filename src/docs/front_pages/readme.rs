//! `readme.html`.

use super::{dependencies, foreign_files, snippets};
use crate::docs::Subject;
use crate::docs::authored::Text;
use crate::docs::html::html;
use crate::docs::page::{Page, README};
use crate::project::RelPath;
use crate::resolve::DocId;
use minijinja::value::Serde;
use minijinja::{Value, context};

/// The page, and the further variables of its template.
pub fn readme(subject: Subject, text: Option<&Text>) -> (Page, Value) {
    let (project, set) = (&subject.loaded.project, &subject.loaded.model.set);
    let mut page = Page::new(RelPath::new(README), project.title());
    page.description
        .clone_from(&project.manifest.package.description);
    let text = text.map(|text| {
        let title = text
            .title
            .as_ref()
            .filter(|title| !title.eq_ignore_ascii_case(project.title()));
        html!(
            "{}{}",
            title.map(|title| html!("<h2>{}</h2>", title)),
            text.body
        )
    });
    let entry = |&id: &DocId| {
        context! { path => set[id].path.as_str(), href => set[id].path.to_uri(), namespace => &*set[id].namespace }
    };
    let variables = context! {
        text => Serde(text),
        entries => set.entries.iter().map(entry).collect::<Value>(),
        dependencies => Serde(dependencies(subject)),
        foreign_files => Serde(foreign_files(subject)),
        snippets => snippets::snippets(subject),
    };
    (page, variables)
}
