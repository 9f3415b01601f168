//! OASIS XML Catalogs 1.1.

use super::Address;
use crate::diagnostic::{Diagnostic, Place, Report, codes};
use crate::project::{Files, RelPath};
use crate::xml::{CATALOG, Element, chars};
use percent_encoding::percent_decode_str;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Key {
    System,
    Public,
    Uri,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Exact,
    Rewrite,
    Suffix,
    Delegate,
}

/// Each kind of entry: its element, the attribute it matches by, and the attribute it leads to.
const KINDS: [(&str, &str, &str, Key, Form); 10] = [
    ("system", "systemId", "uri", Key::System, Form::Exact),
    (
        "rewriteSystem",
        "systemIdStartString",
        "rewritePrefix",
        Key::System,
        Form::Rewrite,
    ),
    (
        "systemSuffix",
        "systemIdSuffix",
        "uri",
        Key::System,
        Form::Suffix,
    ),
    (
        "delegateSystem",
        "systemIdStartString",
        "catalog",
        Key::System,
        Form::Delegate,
    ),
    ("public", "publicId", "uri", Key::Public, Form::Exact),
    (
        "delegatePublic",
        "publicIdStartString",
        "catalog",
        Key::Public,
        Form::Delegate,
    ),
    ("uri", "name", "uri", Key::Uri, Form::Exact),
    (
        "rewriteURI",
        "uriStartString",
        "rewritePrefix",
        Key::Uri,
        Form::Rewrite,
    ),
    ("uriSuffix", "uriSuffix", "uri", Key::Uri, Form::Suffix),
    (
        "delegateURI",
        "uriStartString",
        "catalog",
        Key::Uri,
        Form::Delegate,
    ),
];

struct Entry {
    key: Key,
    form: Form,
    pattern: String,
    base: Address,
    target: String,
    place: Place,
}

#[derive(Default)]
struct Catalog {
    entries: Vec<Entry>,
    next: Vec<RelPath>,
}

/// A catalog's answer, and the entry that gave it.
pub struct Mapping {
    pub address: Address,
    pub place: Place,
}

pub struct Catalogs<'a> {
    files: &'a Files,
    roots: &'a [RelPath],
    loaded: FxHashMap<RelPath, Catalog>,
}

impl<'a> Catalogs<'a> {
    pub fn load(files: &'a Files, roots: &'a [RelPath], report: &mut Report) -> Self {
        let mut catalogs = Self {
            files,
            roots,
            loaded: FxHashMap::default(),
        };
        let mut pending = roots.to_vec();
        while let Some(path) = pending.pop() {
            catalogs.loaded.entry(path).or_insert_with_key(|path| {
                let catalog = read(files, path, &mut pending, report);
                report.keep(catalog).unwrap_or_default()
            });
        }
        catalogs
    }

    /// Every catalog that was read, chained and delegated ones included.
    pub fn paths(&self) -> Vec<RelPath> {
        let mut paths: Vec<_> = self.loaded.keys().cloned().collect();
        paths.sort();
        paths
    }

    /// Maps a location or a namespace. Tools differ in which entries they consult, so all count.
    pub fn map(&self, identifier: &str) -> Option<Mapping> {
        [Key::System, Key::Uri, Key::Public]
            .into_iter()
            .find_map(|key| {
                self.search(
                    self.roots,
                    key,
                    &normalise(key, identifier),
                    &mut Vec::new(),
                )
                .flatten()
            })
    }

    /// `Some(None)` is a delegation that found nothing, which ends the search.
    fn search(
        &self,
        paths: &[RelPath],
        key: Key,
        identifier: &str,
        visited: &mut Vec<RelPath>,
    ) -> Option<Option<Mapping>> {
        paths.iter().find_map(|path| {
            let catalog = self.loaded.get(path).filter(|_| !visited.contains(path))?;
            visited.push(path.clone());
            let mut matches: Vec<_> = catalog
                .entries
                .iter()
                .filter(|entry| entry.key == key && entry.matches(identifier))
                .collect();
            matches.sort_by_key(|entry| (entry.form as u8, usize::MAX - entry.pattern.len()));
            let Some(best) = matches.first() else {
                return self.search(&catalog.next, key, identifier, visited);
            };
            let rest = match best.form {
                Form::Delegate => {
                    let delegates: Vec<_> = matches
                        .iter()
                        .filter_map(|entry| local(entry.base.join(&entry.target, self.files)))
                        .collect();
                    return Some(self.search(&delegates, key, identifier, visited).flatten());
                }
                Form::Rewrite => identifier[best.pattern.len()..].replace('%', "%25"),
                Form::Exact | Form::Suffix => String::new(),
            };
            Some(Some(Mapping {
                address: best
                    .base
                    .join(&format!("{}{rest}", best.target), self.files),
                place: best.place.clone(),
            }))
        })
    }
}

impl Entry {
    fn matches(&self, identifier: &str) -> bool {
        match self.form {
            Form::Exact => identifier == self.pattern,
            Form::Suffix => identifier.ends_with(&self.pattern),
            Form::Rewrite | Form::Delegate => identifier.starts_with(&self.pattern),
        }
    }
}

fn local(address: Address) -> Option<RelPath> {
    if let Address::Local(path) = address {
        Some(path)
    } else {
        None
    }
}

/// The public identifier that a `urn:publicid:` name wraps (RFC 3151).
pub fn public_identifier(name: &str) -> Option<String> {
    let unwrapped = name
        .strip_prefix("urn:publicid:")?
        .replace('+', " ")
        .replace(':', "//")
        .replace(';', "::");
    Some(
        percent_decode_str(&unwrapped)
            .decode_utf8_lossy()
            .into_owned(),
    )
}

/// Identifiers compare without their percent-encoding.
fn normalise(key: Key, identifier: &str) -> String {
    match key {
        Key::Public => public_identifier(identifier).unwrap_or_else(|| chars::collapse(identifier)),
        Key::System | Key::Uri => percent_decode_str(identifier.trim())
            .decode_utf8_lossy()
            .into_owned(),
    }
}

fn read(
    files: &Files,
    path: &RelPath,
    pending: &mut Vec<RelPath>,
    report: &mut Report,
) -> Result<Catalog, Diagnostic> {
    let document = files.xml(path)?;
    let root = document.root();
    if !root.name().is(CATALOG, "catalog") {
        let error = codes::CATALOG_INVALID
            .error(format!("`{}` is not an OASIS catalog", files.name(path)))
            .at(root.place());
        return Err(error.help(format!("its root must be `<catalog xmlns=\"{CATALOG}\">`")));
    }
    let mut catalog = Catalog::default();
    for element in root.descendants().filter(|element| {
        element
            .ancestors()
            .all(|above| above.namespace() == CATALOG)
    }) {
        let base = Address::Local(path.clone()).based(element, files);
        let kind = KINDS.iter().find(|kind| kind.0 == element.local());
        if let Some(&(name, by, to, key, form)) = kind {
            let Some((pattern, target)) = element.token(by).zip(element.token(to)) else {
                report.push(
                    codes::CATALOG_INVALID
                        .warning(format!(
                            "`{name}` is ignored: it needs both `{by}` and `{to}`"
                        ))
                        .at(element.place()),
                );
                continue;
            };
            if form == Form::Delegate {
                pending.extend(chained(files, element, &base, report));
            }
            catalog.entries.push(Entry {
                key,
                form,
                pattern: normalise(key, pattern),
                base,
                target: target.into(),
                place: element.place_of(to),
            });
        } else if element.local() == "nextCatalog" {
            catalog.next.extend(chained(files, element, &base, report));
        } else if !matches!(element.local(), "catalog" | "group") {
            let warning = codes::CATALOG_INVALID.warning(format!(
                "`{}` is ignored: catalogs have no such entry",
                element.local()
            ));
            report.push(
                warning
                    .at(element.place())
                    .suggest(element.local(), KINDS.map(|kind| kind.0)),
            );
        }
    }
    pending.extend(catalog.next.iter().cloned());
    Ok(catalog)
}

/// The catalog that `element` names. The standard has a missing one skipped.
fn chained(
    files: &Files,
    element: Element,
    base: &Address,
    report: &mut Report,
) -> Option<RelPath> {
    let written = element.token("catalog").unwrap_or_default();
    let found = local(base.join(written, files)).filter(|path| files.is_file(path));
    if found.is_none() {
        let warning = codes::CATALOG_INVALID.warning(format!(
            "the catalog `{written}` is skipped: it is not a file here"
        ));
        report.push(
            warning
                .at(element.place_of("catalog"))
                .help("correct the path, or copy the catalog into the project"),
        );
    }
    found
}
