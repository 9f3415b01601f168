//! What to say of a location that leads nowhere.

use super::catalog::Mapping;
use super::search::{Base, Miss, Wanted};
use super::{Address, published};
use crate::diagnostic::{Diagnostic, Place, codes, wording};
use crate::project::{Files, Project, RelPath};
use url::Url;

const DEAD_ENTRY: &str = "this catalog entry matches, but its file does not exist";

/// `full_url` is the URL with any password, which a download needs.
pub fn explain(
    project: &Project,
    wanted: &Wanted,
    full_url: Option<Url>,
    mapping: Option<Mapping>,
    place: Place,
) -> Miss {
    let files = &project.files;
    if let Some(Mapping {
        address: Address::Remote(target),
        place: entry,
    }) = &mapping
    {
        if is_web(target) {
            return Miss::Unfetched(target.clone(), None);
        }
        let error = unreadable_scheme(files, target).at(place);
        return Miss::Fault(error.label(entry.clone(), "the catalog maps it here"));
    }

    let dead_entry = mapping.map(|mapping| mapping.place);
    let error = match (&wanted.path, wanted.base, full_url) {
        (Some(path), Base::File(home, _), _) => no_such_file(files, wanted.written, path, home),
        (_, _, Some(url)) if !is_web(&url) => unreadable_scheme(files, &url),
        (_, _, Some(url)) if published::below_base(project, &url).is_none() => return Miss::Unfetched(url, dead_entry),
        _ => codes::LOCATION_MISSING
            .error(format!("cannot find `{}`", wanted.written))
            .note("it is under `base-url`, so it is a file of this project, and is never downloaded")
            .help("add the file or correct the location; if it is someone else's, declare it under `[dependencies]`"),
    };
    Miss::Fault(error.at(place).label(dead_entry, DEAD_ENTRY))
}

pub fn not_fetched(url: &Url, place: Option<Place>, dead_entry: Option<Place>) -> Diagnostic {
    let error = codes::NOT_FETCHED.error(format!("the project has no copy of `{url}`"));
    error.at(place).label(dead_entry, DEAD_ENTRY)
}

pub fn local_from_remote(location: &str, place: Place) -> Diagnostic {
    let message = format!("a downloaded schema refers to the local file `{location}`");
    codes::UNSAFE_LOCATION.error(message).at(place)
}

fn is_web(url: &Url) -> bool {
    matches!(url.scheme(), "http" | "https")
}

/// For `urn:`, and for the `classpath:`, `jar:` and `maven:` of Java's resolvers.
fn unreadable_scheme(files: &Files, url: &Url) -> Diagnostic {
    let error = codes::LOCATION_MISSING.error(format!("cannot find `{url}`"));
    if !matches!(
        url.scheme(),
        "classpath" | "jar" | "maven" | "resource" | "platform"
    ) {
        return error.help("map this address to a file in a catalog");
    }

    let error = error.note(format!(
        "only a Java program can open a `{}:` address",
        url.scheme()
    ));
    let file_name = url.as_str().rsplit(['/', ':']).next().unwrap_or_default();
    match file_named(files, file_name) {
        Some(path) => error.help(format!(
            "write a relative path instead; the file may be `{path}`"
        )),
        None => error.help("copy the file into the project, and write a relative path to it"),
    }
}

fn no_such_file(files: &Files, location: &str, path: &RelPath, home: &RelPath) -> Diagnostic {
    let error = codes::LOCATION_MISSING.error(format!("cannot find `{location}`"));
    let twins = files.ignoring_case(path);
    if twins.len() > 1 {
        return error.help(format!(
            "write the letter case of one of {}",
            wording::some_of(&twins, 4)
        ));
    }

    let error = error.note(format!("there is no file `{}`", files.name(path)));
    let folder = path.parent();
    let misspelt = wording::closest(path.file_name(), files.list(&folder).keys())
        .map(|name| folder.join(name));
    let meant = match misspelt {
        Some(near) if near != *home && files.is_file(&near) => Some(near),
        _ => file_named(files, path.file_name()),
    };
    match meant {
        Some(meant) => error.help(format!("did you mean `{}`?", meant.uri_from(home))),
        None => error,
    }
}

fn file_named(files: &Files, name: &str) -> Option<RelPath> {
    let mut sources = files.sources(&RelPath::default()).into_iter();
    sources.find(|path| path.file_name().eq_ignore_ascii_case(name))
}
