//! `license.html`.

use super::{dependencies, foreign_files};
use crate::docs::Subject;
use crate::docs::authored::Text;
use crate::docs::html::html;
use crate::docs::page::{LICENSE, Page};
use crate::project::RelPath;
use minijinja::value::Serde;
use minijinja::{Value, context};

/// The page, and the further variables of its template.
pub fn license(subject: Subject, text: Option<&Text>) -> (Page, Value) {
    let text = text.map(|text| {
        html!(
            "{}{}",
            text.title.as_ref().map(|title| html!("<h3>{}</h3>", title)),
            text.body
        )
    });
    let variables = context! {
        text => Serde(text),
        base => base(subject),
        dependencies => Serde(dependencies(subject)),
        foreign_files => Serde(foreign_files(subject)),
    };
    (Page::new(RelPath::new(LICENSE), "Licence"), variables)
}

/// What a profile is cut from.
fn base(subject: Subject) -> Option<Value> {
    let package = subject.loaded.project.profile_base()?;
    Some(context! {
        label => package.label(),
        license => package.project.manifest.package.license.as_deref(),
    })
}
