//! Repointing the references of a file at the new paths and URLs.

use super::Moves;
use crate::diagnostic::{Diagnostic, codes};
use crate::project::{Project, RelPath};
use crate::references::{self, Kind, Reference, Syntax};
use crate::resolve::Address;
use crate::xml::{Edit, TextFile};

/// The address against which `reference`, in the file `path`, is resolved (XML Base, section 4.2).
pub fn base(project: &Project, path: &RelPath, reference: &Reference) -> Address {
    let bases = reference.bases.iter();
    bases.fold(Address::Local(path.clone()), |address, base| {
        address.join(base, &project.files)
    })
}

/// The edits of the references in `file`, whose old path is `path` and whose namespaces have moved.
pub fn edits(file: &TextFile, path: &RelPath, moves: &Moves) -> Result<Vec<Edit>, Diagnostic> {
    let found = references::find(file, Syntax::of(path, file.text()));

    let mut changes = Vec::new();
    for reference in &found.references {
        let (location, fragment) = reference.split();
        let new = moved(reference, path, moves);
        if new == location {
            continue;
        }

        if !reference.is_writable() {
            let message = format!("`{location}` comes out of the DTD, where it cannot be changed");
            let error = codes::NOT_MOVABLE
                .error(message)
                .at(file.place(reference.span));
            return Err(error.help(format!("make it `{new}` by hand, or write it in the tag")));
        }
        changes.push((reference, new + fragment));
    }
    Ok(references::edits(&changes))
}

fn moved(reference: &Reference, path: &RelPath, moves: &Moves) -> String {
    let (location, _) = reference.split();
    let old_base = base(moves.project, path, reference);
    let new_base = base(moves.project, moves.names.file(path), reference);

    if let Some(new) = local(location, &old_base, &new_base, moves) {
        return new;
    }
    match &reference.kind {
        Kind::Hint { namespace } => moves
            .addresses
            .hint(moves.old_namespace(namespace), location),
        _ => moves.addresses.moved(location),
    }
}

/// What `location` becomes if it is a path, when its file moves from `old_base` to `new_base`.
pub fn local(
    location: &str,
    old_base: &Address,
    new_base: &Address,
    moves: &Moves,
) -> Option<String> {
    let files = &moves.project.files;
    let (Address::Local(target), Address::Local(home)) = (old_base.join(location, files), new_base)
    else {
        return None;
    };

    let target = moves.names.path(moves.project, &target);
    if new_base.join(location, files) == Address::Local(target.clone()) {
        return Some(location.into());
    }

    let mut new = target.uri_from(home);
    if location.ends_with('/') {
        // The address of a folder ends in a made-up file name.
        new.truncate(new.rfind('/').map_or(0, |slash| slash + 1));
    }
    if new.is_empty() || (location.starts_with("./") && !new.starts_with("../")) {
        new.insert_str(0, "./");
    }
    Some(new)
}
