//! The `version` attribute of a schema.

use super::scope::Role;
use super::{Moves, Overwritten};
use crate::moves::spelling;
use crate::project::{RelPath, Version};
use crate::xml::{Edit, Element};

/// The edit of the `version` of `schema`, which is in the file `path`, if it changes.
///
/// It moves if it agrees with the old version. An entry's also moves if it has fallen behind. One
/// that is ahead, and a module that disagrees, are taken to have a numbering of their own.
pub fn edit(
    schema: Element,
    path: &RelPath,
    role: Role,
    moves: &Moves,
) -> Option<(Edit, Overwritten)> {
    let old = schema.token("version")?;
    let namespace = schema.token("targetNamespace").unwrap_or_default();
    let steps = moves.steps.of(namespace);

    let agreeing = steps
        .iter()
        .find_map(|step| Some((step, spelling::whole(old, &step.from)?)));
    let disagreed = agreeing.is_none();
    let (step, found) = match agreeing {
        Some(agreeing) => agreeing,
        None if role == Role::Entry => {
            let step = steps.first()?;
            let own = Version::stated(old)?;
            if !own.contradicts(&step.from) || own > step.from {
                return None;
            }
            (step, spelling::whole(old, &own)?)
        }
        None => return None,
    };

    let new = step.restated(old, &found);
    let names = [
        moves.new_namespace(namespace),
        moves.names.file(path).as_str(),
    ];
    let stays_with = |name: &&str| holds(name, old) && !holds(name, &new);
    if new == old || step.from == step.to || names.iter().any(stays_with) {
        return None;
    }

    let overwritten = Overwritten {
        line: schema.place_of("version").line(),
        change: format!("version `{old}` is now `{new}`"),
        disagreed,
    };
    Some((Edit::set_attribute(schema, "version", &new)?, overwritten))
}

/// Whether a namespace or a path holds the version `stated`, or its first numbers. One number
/// alone counts only after a `v`, since `…/1/` may number anything.
fn holds(name: &str, stated: &str) -> bool {
    let Some(version) = Version::stated(stated) else {
        return false;
    };
    let name = &name[spelling::path_start(name)..];
    spelling::find(name, &version).iter().any(|found| {
        found.spelling.parts() > 1 || spelling::is_announced(&name[..found.range.start])
    })
}
