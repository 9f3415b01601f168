//! `readme.html`.

mod editions;

use super::{dependencies, foreign_files, snippets};
use crate::docs::Subject;
use crate::docs::authored::Text;
use crate::docs::html::html;
use crate::docs::page::{Page, README};
use crate::project::RelPath;
use crate::resolve::DocId;
use minijinja::value::Serde;
use minijinja::{Value, context};
use serde::Serialize;

/// A WSDL document or a companion.
#[derive(Serialize)]
struct Listed<'a> {
    path: &'a str,
    href: String,
    /// A WSDL document's namespace, or what kind of file a companion is.
    about: &'a str,
}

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
        services => Serde(services(subject)),
        companions => Serde(companions(subject)),
        dependencies => Serde(dependencies(subject)),
        foreign_files => Serde(foreign_files(subject)),
        rules => rules(subject),
        editions => Serde(editions::section(subject)),
        snippets => snippets::snippets(subject),
    };
    (page, variables)
}

/// The Schematron rules, which the code in the readme does not run. None if there are no rules.
fn rules(subject: Subject) -> Option<Value> {
    let (project, rules) = (&subject.loaded.project, &subject.loaded.rules);
    if rules.is_empty() {
        return None;
    }

    let sources = rules.sets.iter().filter_map(|set| set.path.as_ref());
    let shipped = sources.filter_map(|source| subject.shipment.path_of(source));
    let file = |path: &RelPath| context! { path => path.as_str(), href => path.to_uri() };
    Some(context! {
        files => shipped.map(file).collect::<Value>(),
        embedded => rules.sets.iter().any(|set| set.path.is_none()),
        phase => project.manifest.rules.phase.as_ref().map(ToString::to_string),
    })
}

fn services(subject: Subject<'_>) -> Vec<Listed<'_>> {
    let mut documents: Vec<_> = subject.loaded.model.set.services.iter().collect();
    documents.sort_by_key(|document| (!document.is_ours, &document.path));

    let listed = documents.into_iter().map(|document| Listed {
        path: document.path.as_str(),
        href: document.path.to_uri(),
        about: document.namespace(),
    });
    listed.collect()
}

fn companions(subject: Subject<'_>) -> Vec<Listed<'_>> {
    let listed = subject
        .shipment
        .companions()
        .into_iter()
        .map(|file| Listed {
            path: file.path.as_str(),
            href: file.path.to_uri(),
            about: kind_of(&file.path),
        });
    listed.collect()
}

/// What the name of a file says that it is.
fn kind_of(path: &RelPath) -> &'static str {
    let name = path.file_name().to_lowercase();
    let (stem, extension) = name.rsplit_once('.').unwrap_or((&name, ""));

    match (stem, extension) {
        (_, "sch") => "Schematron rules",
        (_, "xsl" | "xslt") => "XSLT stylesheet",
        (_, "css") => "CSS stylesheet",
        (_, "dtd" | "ent" | "mod") => "DTD",
        (_, "rng" | "rnc") => "RELAX NG schema",
        (_, "xsd") => "XML Schema document",
        (_, "wsdl") => "WSDL document",
        (_, "gc") => "Code list",
        (_, "xjb") => "JAXB bindings",
        (_, "xml") => "XML document",
        ("notice" | "license" | "licence" | "copying", _) => "Legal notice",
        ("changelog" | "changes" | "history", _) => "List of changes",
        (_, "md" | "txt" | "html" | "pdf") => "Text",
        _ => "",
    }
}
