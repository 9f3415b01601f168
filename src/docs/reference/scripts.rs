//! The data that pages load as scripts, which unlike other files a browser reads from `file://` too.

use super::Manual;
use super::links::fragment;
use crate::docs::inventory::anchors::{Anchor, Target, subject};
use crate::docs::inventory::{Entry, Kind};
use crate::docs::page::{ASSETS, in_reference};
use crate::model::Site;
use crate::project::OutputFile;
use crate::references::passwords;
use serde::Serialize;

/// Name, kind, address within the reference, namespace prefix, documentation, and parts. See `search.js`.
#[derive(Serialize)]
struct Indexed<'a>(
    &'a str,
    &'a str,
    &'a str,
    Option<&'a str>,
    &'a str,
    Vec<Part<'a>>,
);

/// Name, kind, fragment and documentation.
#[derive(Serialize)]
struct Part<'a>(&'a str, &'a str, String, &'a str);

fn call(function: &str, data: &impl Serialize) -> String {
    // Engines read JSON much faster than the same data as a literal.
    let json = serde_json::to_string(data).expect("the data holds only strings and lists");
    let quoted = passwords::removed_from_prose(json)
        .replace('\\', "\\\\")
        .replace('\'', "\\'")
        .replace('<', "\\x3c");
    format!("xsdpack.{function}(JSON.parse('{quoted}'));\n")
}

impl Manual<'_> {
    pub fn scripts(&self) -> Vec<OutputFile> {
        let index: Vec<_> = self
            .inventory
            .entries
            .iter()
            .map(|entry| self.indexed(entry))
            .collect();
        let mut files = vec![OutputFile::generated(
            format!("{ASSETS}/search-index.js"),
            call("indexed", &index),
        )];
        for namespace in &self.inventory.namespaces {
            for of_kind in self
                .inventory
                .entries_of(namespace)
                .chunk_by(|a, b| a.kind.folder() == b.kind.folder())
            {
                let mut names: Vec<_> = of_kind.iter().map(|entry| entry.path.stem()).collect();
                names.sort_by_cached_key(|name| name.to_lowercase());
                let heading = if of_kind[0].component.type_id().is_some() {
                    "Types"
                } else {
                    of_kind[0].kind.section().1
                };
                let path = in_reference(of_kind[0].path.parent()).join("siblings.js");
                files.push(OutputFile::generated(
                    path,
                    call("siblings", &(heading, names)),
                ));
            }
        }
        files
    }

    fn indexed<'a>(&'a self, entry: &'a Entry) -> Indexed<'a> {
        let model = self.inventory.model;
        let text = |site: Site| self.notes.at(site).map_or("", |note| &*note.text);
        let described = |component, site| match text(site) {
            "" => {
                let anonymous = model.origin(subject(model, component)).filter(|origin| {
                    origin.site.doc == site.doc && !model.is_global(subject(model, component))
                });
                anonymous
                    .map(|origin| text(origin.site))
                    .or_else(|| Some(&*self.summary(component, None)?.text))
                    .unwrap_or_default()
            }
            own => own,
        };
        let part = |anchor: &'a Anchor| {
            let (name, kind, text) = match &anchor.target {
                Target::Declared(local) => (
                    &*model.name(*local)?.local,
                    Kind::of(model, *local).folder(),
                    described(*local, anchor.site),
                ),
                Target::Value(value) => (&**value, "value", text(anchor.site)),
                Target::Referred => return None,
            };
            Some(Part(name, kind, fragment(&anchor.id), text))
        };
        let prefix = self
            .inventory
            .prefix(&entry.name.namespace)
            .filter(|_| entry.namespace > 0);
        let (noun, parts) = (
            model.noun(entry.component),
            entry.anchors.iter().filter_map(part).collect(),
        );
        Indexed(
            &entry.name.local,
            noun,
            &entry.uri,
            prefix,
            described(entry.component, entry.site),
            parts,
        )
    }
}
