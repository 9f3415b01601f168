//! The element that a user names.

use crate::diagnostic::{Diagnostic, codes, wording};
use crate::model::{Component, ElementId, Model};
use crate::xml::Name;
use std::collections::BTreeSet;

/// `written` is `name` or `{namespace}name`. A global element is meant before a local one, and ours
/// before someone else's.
pub fn find_element(model: &Model, written: &str) -> Result<ElementId, Diagnostic> {
    let globals = model.globals().into_iter().filter_map(Component::element);
    let ids = model.elements().map(|(id, _)| id);
    let all: Vec<_> = globals
        .chain(ids.filter(|&id| !model.is_global(id.into())))
        .collect();

    let mut named = all.clone();
    named.retain(|&id| model[id].name.answers_to(written));
    let rank = |id: ElementId| (!model.is_global(id.into()), !model.is_ours(id.into()));
    let Some(best) = named.iter().copied().min_by_key(|&id| rank(id)) else {
        return Err(unknown(model, written, &all));
    };

    let equals = named.into_iter().filter(|&id| rank(id) == rank(best));
    let names: BTreeSet<_> = equals.map(|id| &model[id].name).collect();
    if names.len() > 1 {
        return Err(ambiguous(written, &names));
    }
    Ok(best)
}

fn unknown(model: &Model, written: &str, all: &[ElementId]) -> Diagnostic {
    let error = codes::UNKNOWN_ELEMENT.error(format!("no schema declares an element `{written}`"));
    let local = written.rsplit(['}', ':']).next().unwrap_or(written);
    let names = all.iter().map(|&id| &model[id].name);

    match names.clone().find(|name| *name.local == *local) {
        Some(in_other_namespace) => error.help(format!("did you mean `{in_other_namespace}`?")),
        None => error.suggest(local, names.map(|name| &*name.local)),
    }
}

fn ambiguous(written: &str, names: &BTreeSet<&Name>) -> Diagnostic {
    let message = format!("`{written}` is declared in {} namespaces", names.len());
    let in_full = names
        .iter()
        .map(|name| format!("{{{}}}{}", name.namespace, name.local));
    let help = format!("write one of {}", wording::some_of(in_full, 5));
    codes::UNKNOWN_ELEMENT.error(message).help(help)
}
