//! The element that a user names.

use crate::diagnostic::{Diagnostic, codes, wording};
use crate::model::{Component, ElementId, Model};

/// `written` is `name` or `{namespace}name`. A global element is meant before a local one, and ours before another's.
pub fn find_element(model: &Model, written: &str) -> Result<ElementId, Diagnostic> {
    let globals: Vec<_> = model
        .globals()
        .into_iter()
        .filter_map(Component::element)
        .collect();
    let locals = model
        .elements()
        .map(|(id, _)| id)
        .filter(|&id| !model.is_global(id.into()));
    let all: Vec<_> = globals.into_iter().chain(locals).collect();
    let rank = |id: ElementId| (!model.is_global(id.into()), !model.is_ours(id.into()));
    let named: Vec<_> = all
        .iter()
        .copied()
        .filter(|&id| model[id].name.answers_to(written))
        .collect();
    let Some(best) = named.iter().copied().min_by_key(|&id| rank(id)) else {
        let local = written.rsplit(['}', ':']).next().unwrap_or(written);
        let error =
            codes::UNKNOWN_ELEMENT.error(format!("no schema declares an element `{written}`"));
        return Err(
            match all.iter().find(|&&id| *model[id].name.local == *local) {
                Some(&twin) => error.help(format!("did you mean `{}`?", model[twin].name)),
                None => error.suggest(local, all.iter().map(|&id| &*model[id].name.local)),
            },
        );
    };
    let mut rivals: Vec<_> = named
        .iter()
        .filter(|&&id| rank(id) == rank(best))
        .map(|&id| &model[id].name)
        .collect();
    rivals.sort();
    rivals.dedup();
    if rivals.len() > 1 {
        let spelled = rivals
            .iter()
            .map(|name| format!("{{{}}}{}", name.namespace, name.local));
        let error = codes::UNKNOWN_ELEMENT.error(format!(
            "`{written}` is declared in {} namespaces",
            rivals.len()
        ));
        return Err(error.help(format!("write one of {}", wording::some_of(spelled, 5))));
    }
    Ok(best)
}
