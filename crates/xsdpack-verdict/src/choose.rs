//! Which entry a document belongs to.

use crate::{Judge, Root, Source, codes};
use std::cmp::Reverse;
use xsdpack_xml::diagnostic::{Diagnostic, wording};
use xsdpack_xml::{Name, XS};
use xsdpack_xsd::DocId;
use xsdpack_xsd::model::{Component, Model, Space};

/// The entry that declares the root, or else its `xsi:type`.
pub fn entry(judge: &Judge, root: &Root) -> Result<DocId, Diagnostic> {
    let mut candidates = declaring(judge, root, Space::Element, &root.name);
    if candidates.is_empty()
        && let Some(type_name) = &root.xsi_type
    {
        candidates = declaring(judge, root, Space::Type, type_name);
    }
    candidates
        .first()
        .copied()
        .ok_or_else(|| unknown_root(&judge.model, root))
}

/// How well an entry suits a name. The fields count in order, and less is better.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    /// Whether a hint for the name's namespace names the entry, and with how many path segments.
    hint: Reverse<Option<(bool, usize)>>,
    is_declared_in_another_file: bool,
    has_another_namespace: bool,
}

/// The entries and supplements that load a global component called `name`, the best first.
/// Of equally good ones, the first in the manifest is first.
pub fn declaring(judge: &Judge, root: &Root, space: Space, name: &Name) -> Vec<DocId> {
    let (model, set) = (&judge.model, &judge.model.set);
    let mut ranked = Vec::new();
    for entry in set.roots() {
        let Some(component) = model.lookup_in(entry, space, name) else {
            continue;
        };
        let home = model
            .origin(component)
            .map_or(entry, |origin| origin.site.doc);
        let Source { authored, path } = &judge.sources[entry.0];

        let rank = Rank {
            hint: Reverse(best_hint(root, &name.namespace, path)),
            is_declared_in_another_file: home != *authored,
            has_another_namespace: set[entry].namespace != name.namespace,
        };
        ranked.push((rank, entry));
    }

    ranked.sort_by(|(a, _), (b, _)| a.cmp(b));
    ranked.into_iter().map(|(_, entry)| entry).collect()
}

/// Of the hints that end like `path`: whether the best is for `namespace`, and how many segments match.
fn best_hint(root: &Root, namespace: &str, path: &str) -> Option<(bool, usize)> {
    let mut best = None;
    for (hinted_namespace, location) in &root.hints {
        let decoded = percent_encoding::percent_decode_str(location).decode_utf8_lossy();
        let location = decoded.replace('\\', "/");
        // Two examples may each name a `data.xsd` in their own folder.
        let hinted = beside(&root.place.file.name, &location);
        let pairs = path.rsplit('/').zip(hinted.iter().rev());
        let shared = pairs.take_while(|(a, b)| a.eq_ignore_ascii_case(b)).count();
        if shared > 0 {
            best = best.max(Some((hinted_namespace == namespace, shared)));
        }
    }
    best
}

/// The segments of the path that `location` leads to from `file`.
fn beside<'a>(file: &'a str, location: &'a str) -> Vec<&'a str> {
    let mut segments: Vec<_> = file.split('/').collect();
    segments.pop();

    for segment in location.split('/') {
        match segment {
            "" | "." => {}
            ".." if segments.last().is_some_and(|&last| last != "..") => {
                segments.pop();
            }
            _ => segments.push(segment),
        }
    }
    segments
}

fn unknown_root(model: &Model, root: &Root) -> Diagnostic {
    let Name { namespace, local } = &root.name;
    let message = format!(
        "no schema declares the root `{local}` in {}",
        wording::namespace(namespace)
    );
    let error = codes::UNKNOWN_ROOT.error(message).at(root.place.clone());
    if root.name.is(XS, "schema") {
        return error.help("this is a schema; to validate against it, name it after `--schema`");
    }

    let elements = model.globals().into_iter().filter_map(Component::element);
    let names: Vec<_> = elements.map(|id| &model[id].name).collect();
    if let Some(twin) = names.iter().find(|name| name.local == *local) {
        return error.help(format!(
            "`{local}` is declared in {}",
            wording::namespace(&twin.namespace)
        ));
    }

    let neighbours = names.iter().filter(|name| name.namespace == *namespace);
    error.suggest(local, neighbours.map(|name| &*name.local))
}
