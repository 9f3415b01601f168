//! OASIS XML Catalogs 1.1.

use super::Address;
use super::address::names_a_folder;
use crate::diagnostic::{Diagnostic, Place, Report, codes};
use crate::project::{Files, RelPath};
use crate::xml::{CATALOG, Document, Element, TextFile, chars};
use percent_encoding::percent_decode_str;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use url::Url;

/// The kind of identifier that an entry maps.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Key {
    System,
    Public,
    Uri,
}

/// How an entry matches. Within a catalog, an earlier form wins (sections 7.1.2 and 7.2.2).
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Form {
    Exact,
    Rewrite,
    Suffix,
    Delegate,
}

/// Each kind of entry: its element, the attribute that it matches by, and what that means.
const KINDS: [(&str, &str, Key, Form); 10] = [
    ("system", "systemId", Key::System, Form::Exact),
    (
        "rewriteSystem",
        "systemIdStartString",
        Key::System,
        Form::Rewrite,
    ),
    ("systemSuffix", "systemIdSuffix", Key::System, Form::Suffix),
    (
        "delegateSystem",
        "systemIdStartString",
        Key::System,
        Form::Delegate,
    ),
    ("public", "publicId", Key::Public, Form::Exact),
    (
        "delegatePublic",
        "publicIdStartString",
        Key::Public,
        Form::Delegate,
    ),
    ("uri", "name", Key::Uri, Form::Exact),
    ("rewriteURI", "uriStartString", Key::Uri, Form::Rewrite),
    ("uriSuffix", "uriSuffix", Key::Uri, Form::Suffix),
    ("delegateURI", "uriStartString", Key::Uri, Form::Delegate),
];

impl Form {
    /// The attribute that says where an entry leads.
    fn target_attribute(self) -> &'static str {
        match self {
            Self::Exact | Self::Suffix => "uri",
            Self::Rewrite => "rewritePrefix",
            Self::Delegate => "catalog",
        }
    }
}

struct Entry {
    key: Key,
    form: Form,
    /// Normalised.
    pattern: String,
    base: Address,
    target: String,
    place: Place,
}

#[derive(Default)]
struct Catalog {
    entries: Vec<Entry>,
    /// What `nextCatalog` names.
    next: Vec<RelPath>,
    /// What the delegating entries name.
    delegates: Vec<RelPath>,
}

/// A catalog's answer, and the entry that gave it.
pub struct Mapping {
    pub address: Address,
    pub place: Place,
}

enum Answer {
    Mapped(Mapping),
    /// A delegation found nothing, which ends the search.
    DeadEnd,
    NoMatch,
}

/// One search through the catalogs.
struct Query {
    key: Key,
    identifier: String,
    /// Catalogs may chain to each other in a circle.
    visited: Vec<RelPath>,
}

pub struct Catalogs<'a> {
    files: &'a Files,
    roots: &'a [RelPath],
    loaded: FxHashMap<RelPath, Catalog>,
}

impl<'a> Catalogs<'a> {
    pub fn load(files: &'a Files, roots: &'a [RelPath], report: &mut Report) -> Self {
        let mut loaded = FxHashMap::default();
        let mut pending = roots.to_vec();
        while let Some(path) = pending.pop() {
            if loaded.contains_key(&path) {
                continue;
            }
            let result = read(files, &path, report);
            let catalog = report.keep(result).unwrap_or_default();
            pending.extend(catalog.delegates.iter().chain(&catalog.next).cloned());
            loaded.insert(path, catalog);
        }
        Self {
            files,
            roots,
            loaded,
        }
    }

    /// Every catalog that was read, chained and delegated ones included.
    pub fn paths(&self) -> Vec<RelPath> {
        let mut paths: Vec<_> = self.loaded.keys().cloned().collect();
        paths.sort();
        paths
    }

    /// Maps a location or a namespace. Tools differ in which entries they consult, so all count.
    pub fn map(&self, identifier: &str) -> Option<Mapping> {
        for key in [Key::System, Key::Uri, Key::Public] {
            let mut query = Query {
                key,
                identifier: normalise(key, identifier),
                visited: Vec::new(),
            };
            if let Answer::Mapped(mapping) = self.search(self.roots, &mut query) {
                return Some(mapping);
            }
        }
        None
    }

    /// The web addresses that the catalogs map to the file `path`, in order.
    pub fn urls_of(&self, path: &RelPath) -> Vec<Url> {
        let entries = self.loaded.values().flat_map(|catalog| &catalog.entries);
        let mut urls: Vec<_> = entries
            .filter_map(|entry| entry.url_for(path, self.files))
            .collect();

        // A closer entry may map the same address to another file.
        let leads_here = |url: &Url| {
            self.map(url.as_str())
                .is_some_and(|mapping| mapping.address == Address::Local(path.clone()))
        };
        urls.retain(leads_here);
        urls.sort();
        urls.dedup();
        urls
    }

    /// Asks each of the catalogs at `paths` in turn.
    fn search(&self, paths: &[RelPath], query: &mut Query) -> Answer {
        for path in paths {
            if let Some(catalog) = self.loaded.get(path)
                && !query.visited.contains(path)
            {
                query.visited.push(path.clone());
                match self.ask(catalog, query) {
                    Answer::NoMatch => {}
                    answer => return answer,
                }
            }
        }
        Answer::NoMatch
    }

    /// The answer of one catalog and of those that it chains to. Of one form, the longest match wins.
    fn ask(&self, catalog: &Catalog, query: &mut Query) -> Answer {
        let mut matches: Vec<_> = catalog
            .entries
            .iter()
            .filter(|entry| entry.matches(query))
            .collect();
        matches.sort_by_key(|entry| (entry.form, Reverse(entry.pattern.len())));
        let Some(best) = matches.first() else {
            return self.search(&catalog.next, query);
        };

        if best.form != Form::Delegate {
            let address = best.address_for(&query.identifier, self.files);
            return Answer::Mapped(Mapping {
                address,
                place: best.place.clone(),
            });
        }

        let delegate = |entry: &&Entry| entry.base.join(&entry.target, self.files).into_local();
        let delegates: Vec<_> = matches.iter().filter_map(delegate).collect();
        match self.search(&delegates, query) {
            Answer::NoMatch => Answer::DeadEnd,
            answer => answer,
        }
    }
}

impl Entry {
    fn matches(&self, query: &Query) -> bool {
        self.key == query.key
            && match self.form {
                Form::Exact => query.identifier == self.pattern,
                Form::Suffix => query.identifier.ends_with(&self.pattern),
                Form::Rewrite | Form::Delegate => query.identifier.starts_with(&self.pattern),
            }
    }

    /// Where `identifier`, which this entry matches, leads.
    fn address_for(&self, identifier: &str, files: &Files) -> Address {
        if self.form != Form::Rewrite {
            return self.base.join(&self.target, files);
        }

        // The prefix is made absolute before the rest is appended (section 6.5.5). So `.` means
        // `./`, and does not give `.rest`.
        let is_folder = self.target.is_empty() || names_a_folder(&self.target);
        let rest = identifier[self.pattern.len()..].replace('%', "%25");
        let joined = match (self.target.as_str(), is_folder) {
            ("", _) => format!("./{rest}"),
            (prefix, true) => format!(
                "{}/{}",
                prefix.trim_end_matches('/'),
                rest.trim_start_matches('/')
            ),
            (prefix, false) => format!("{prefix}{rest}"),
        };

        // A file's name may hold `%2F` itself, as `wget` writes it. Otherwise it means a slash.
        let literal = self.base.join(&joined, files);
        match &literal {
            Address::Local(path) if files.is_file(path) => literal,
            _ => self.base.join(&joined.replace("%252F", "%2F"), files),
        }
    }

    /// The web address that this entry would map to `path`.
    fn url_for(&self, path: &RelPath, files: &Files) -> Option<Url> {
        let identifier = match (self.key, self.form) {
            (Key::Public, _) | (_, Form::Suffix | Form::Delegate) => return None,
            (_, Form::Exact) => self.pattern.clone(),
            (_, Form::Rewrite) => {
                let folder = self
                    .address_for(&format!("{}/", self.pattern), files)
                    .into_local()?
                    .parent();
                if !path.is_within(&folder) {
                    return None;
                }
                format!(
                    "{}/{}",
                    self.pattern.trim_end_matches('/'),
                    path.relative_to(&folder).to_uri()
                )
            }
        };

        if self.form == Form::Exact
            && self.address_for(&identifier, files) != Address::Local(path.clone())
        {
            return None;
        }
        Url::parse(&identifier)
            .ok()
            .filter(|url| matches!(url.scheme(), "http" | "https"))
    }
}

/// The public identifier that a `urn:publicid:` name wraps (RFC 3151).
pub fn public_identifier(name: &str) -> Option<String> {
    let wrapped = name.strip_prefix("urn:publicid:")?;
    let unwrapped = wrapped
        .replace('+', " ")
        .replace(':', "//")
        .replace(';', "::");
    Some(
        percent_decode_str(&unwrapped)
            .decode_utf8_lossy()
            .into_owned(),
    )
}

/// Identifiers compare without their percent-encoding (sections 6.2 and 6.3). Only `%2F` stays, as
/// it is not the slash that parts segments.
fn normalise(key: Key, identifier: &str) -> String {
    if key == Key::Public {
        return public_identifier(identifier).unwrap_or_else(|| chars::collapse(identifier));
    }

    let protected = identifier
        .trim()
        .replace("%2f", "%2F")
        .replace("%2F", "%252F");
    percent_decode_str(&protected)
        .decode_utf8_lossy()
        .into_owned()
}

fn read(files: &Files, path: &RelPath, report: &mut Report) -> Result<Catalog, Diagnostic> {
    let document = parse(files.text(path)?)?;
    let is_in_catalog_namespace = |element: &Element| {
        element
            .ancestors()
            .all(|above| above.namespace() == CATALOG)
    };

    let mut catalog = Catalog::default();
    for element in document
        .root()
        .descendants()
        .filter(is_in_catalog_namespace)
    {
        let base = Address::Local(path.clone()).based(element, files);
        match element.local() {
            "catalog" | "group" => {}
            "nextCatalog" => catalog.next.extend(chained(files, element, &base, report)),
            _ => {
                let Some(entry) = report.keep(entry(element, base)) else {
                    continue;
                };
                if entry.form == Form::Delegate {
                    catalog
                        .delegates
                        .extend(chained(files, element, &entry.base, report));
                }
                catalog.entries.push(entry);
            }
        }
    }
    Ok(catalog)
}

fn parse(file: TextFile) -> Result<Document, Diagnostic> {
    let name = file.source.name.clone();
    if is_plain_text(file.text()) {
        let error = codes::CATALOG_INVALID.error(format!(
            "`{name}` is a plain-text catalog (TR 9401), and only XML catalogs are read"
        ));
        let help =
            "rewrite it as an XML catalog, or list its addresses under `[schemas.locations]`";
        return Err(error.at(file.place(0..0)).help(help));
    }

    let document = Document::parse(file)?;
    if !document.root().name().is(CATALOG, "catalog") {
        let error = codes::CATALOG_INVALID.error(format!("`{name}` is not an OASIS catalog"));
        return Err(error
            .at(document.root().place())
            .help(format!("its root must be `<catalog xmlns=\"{CATALOG}\">`")));
    }
    Ok(document)
}

/// Whether `text` is no XML, and has a line that starts with a keyword of TR 9401.
fn is_plain_text(text: &str) -> bool {
    const KEYWORDS: [&str; 7] = [
        "SYSTEM",
        "PUBLIC",
        "URI",
        "CATALOG",
        "DELEGATE",
        "REWRITE_SYSTEM",
        "REWRITE_URI",
    ];
    let mut first_words = text
        .lines()
        .filter_map(|line| line.split_whitespace().next());
    !text.trim_start().starts_with('<')
        && first_words.any(|word| KEYWORDS.contains(&&*word.to_uppercase()))
}

/// `Err` is a warning that the element is ignored.
fn entry(element: Element, base: Address) -> Result<Entry, Diagnostic> {
    let name = element.local();
    let Some(&(_, by, key, form)) = KINDS.iter().find(|kind| kind.0 == name) else {
        let warning = codes::CATALOG_INVALID
            .warning(format!("`{name}` is ignored: catalogs have no such entry"));
        return Err(warning
            .at(element.place())
            .suggest(name, KINDS.map(|kind| kind.0)));
    };

    let to = form.target_attribute();
    let Some((pattern, target)) = element.token(by).zip(element.token(to)) else {
        let warning = codes::CATALOG_INVALID.warning(format!(
            "`{name}` is ignored: it needs both `{by}` and `{to}`"
        ));
        return Err(warning.at(element.place()));
    };
    Ok(Entry {
        key,
        form,
        pattern: normalise(key, pattern),
        base,
        target: target.into(),
        place: element.place_of(to),
    })
}

/// The catalog that `element` names. One that is missing is skipped (section 8).
fn chained(
    files: &Files,
    element: Element,
    base: &Address,
    report: &mut Report,
) -> Option<RelPath> {
    let written = element.token("catalog").unwrap_or_default();
    if let Address::Local(path) = base.join(written, files)
        && files.is_file(&path)
    {
        return Some(path);
    }

    let warning = codes::CATALOG_INVALID.warning(format!(
        "the catalog `{written}` is skipped: it is not a file here"
    ));
    report.push(
        warning
            .at(element.place_of("catalog"))
            .help("correct the path, or copy the catalog into the project"),
    );
    None
}
