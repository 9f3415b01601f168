//! What the version, each namespace and the published address become.

use super::codes::{NONE_MOVED, REFUSED};
use super::template::Template;
use super::text;
use crate::diagnostic::wording::some_of;
use crate::diagnostic::{Diagnostic, Report, Stop, codes};
use crate::lint;
use crate::load::Loaded;
use crate::project::{Project, Setting};
use crate::resolve::DocId;
use crate::xml::Edit;
use semver::Version;
use std::collections::{BTreeMap, BTreeSet};

const LISTED: usize = 5;

pub struct Moves {
    pub from: Version,
    pub to: Version,
    /// Only those that change.
    pub namespaces: BTreeMap<String, String>,
    /// The folders where our schemas are published, before and after, without a last slash.
    pub addresses: BTreeMap<String, String>,
    /// All our namespaces, those that stay too.
    own: BTreeSet<String>,
    /// The schemas that may be changed.
    pub schemas: BTreeSet<DocId>,
}

impl Moves {
    pub fn work_out(
        loaded: &Loaded,
        to: &Version,
        told: &[String],
        report: &mut Report,
    ) -> Result<Self, Stop> {
        let (project, set, from) = (
            &loaded.project,
            &loaded.model.set,
            loaded.project.version().semver(),
        );
        let mut schemas = lint::own_schemas(loaded);
        let ours = || {
            set.iter()
                .filter(|(_, doc)| doc.is_ours() && !doc.namespace.is_empty())
        };
        let names: BTreeSet<_> = ours().map(|(_, doc)| &*doc.namespace).collect();
        let templates = &project.manifest.versioning.namespaces;
        let mut namespaces = BTreeMap::new();
        if templates.is_empty() {
            let own = schemas.iter().map(|&id| &*set[id].namespace);
            namespaces
                .extend(own.filter_map(|name| Some((name, text::with_version(name, from, to)?))));
        }
        for template in templates {
            namespaces.extend(report.keep(by_template(project, template, &names, to)));
        }
        namespaces.extend(
            told.iter()
                .filter_map(|pair| report.keep(as_told(pair, &names))),
        );
        report.stop_on_errors()?;
        if namespaces.is_empty()
            && !names.is_empty()
            && (from.major, from.minor) != (to.major, to.minor)
        {
            let note = NONE_MOVED.note(format!(
                "no namespace holds the version {from}, so none moves"
            ));
            report.push(note.note(
                "a template under `[versioning] namespaces`, or `--namespace OLD=NEW`, moves one",
            ));
        }
        // To name a namespace is to claim it, whoever it seems to belong to.
        schemas.extend(
            ours()
                .filter(|(_, doc)| namespaces.contains_key(&*doc.namespace))
                .map(|(id, _)| id),
        );
        let mut taken = BTreeMap::new();
        for name in set.docs.iter().map(|doc| &*doc.namespace) {
            let after = namespaces.get(name).map_or(name, String::as_str);
            if let Some(other) = taken.insert(after, name).filter(|other| *other != name) {
                let error =
                    REFUSED.error(format!("`{other}` and `{name}` would both be `{after}`"));
                return Err(error
                    .help("give each its own name with `--namespace OLD=NEW`")
                    .into());
            }
        }
        let own = schemas
            .iter()
            .map(|&id| set[id].namespace.to_string())
            .collect();
        let namespaces = namespaces
            .into_iter()
            .filter(|(old, new)| old != new)
            .map(|(old, new)| (old.into(), new));
        Ok(Self {
            from: from.clone(),
            to: to.clone(),
            namespaces: namespaces.collect(),
            addresses: BTreeMap::new(),
            own,
            schemas,
        })
    }

    pub fn namespace(&self, name: &str) -> Option<String> {
        self.namespaces.get(name).cloned()
    }

    /// Moves `base-url` as `bumped` has it, and any other versioned folder by which our schemas import each other.
    pub fn follow_addresses(&mut self, loaded: &Loaded, bumped: &Project) {
        let folder = |url: &url::Url| url.as_str().trim_end_matches('/').to_owned();
        let mut addresses = BTreeMap::new();
        for doc in self.schemas.iter().map(|&id| &loaded.model.set[id]) {
            // A catalog may map the address to a folder of the same name, which is not renamed.
            let is_mirrored = |(old, _): &(String, String)| {
                doc.source().is_some_and(|path| {
                    path.segments()
                        .any(|name| old.rsplit('/').next() == Some(name))
                })
            };
            let folders = doc
                .urls
                .iter()
                .filter_map(|url| self.versioned_folder(url.as_str()));
            addresses.extend(folders.filter(|moved| !is_mirrored(moved)));
        }
        addresses.extend(
            loaded
                .project
                .base_url
                .iter()
                .map(folder)
                .zip(bumped.base_url.iter().map(folder)),
        );
        self.addresses = addresses
            .into_iter()
            .filter(|(old, new)| old != new)
            .collect();
    }

    /// `url` up to the folder that holds the version, before and after.
    fn versioned_folder(&self, url: &str) -> Option<(String, String)> {
        let folders = url
            .match_indices('/')
            .map(|(end, _)| &url[..end])
            .filter(|folder| folder.contains("://"));
        folders.into_iter().find_map(|folder| {
            Some((
                folder.into(),
                text::with_version(folder, &self.from, &self.to)?,
            ))
        })
    }

    /// A location moves if it is a namespace name itself, or lies in one of the `addresses`.
    pub fn location(&self, location: &str) -> Option<String> {
        let within = |(old, new): (&String, &String)| {
            let rest = location
                .strip_prefix(old)
                .filter(|rest| rest.is_empty() || rest.starts_with('/'))?;
            Some(format!("{new}{rest}"))
        };
        self.namespace(location)
            .or_else(|| self.addresses.iter().rev().find_map(within))
    }

    /// A hint for a namespace of ours moves with any versioned folder of its URL, since nothing is resolved by it.
    pub fn hint(&self, namespace: &str, location: &str) -> Option<String> {
        self.location(location).or_else(|| {
            let (old, new) = self
                .versioned_folder(location)
                .filter(|_| self.own.contains(namespace))?;
            Some(format!("{new}{}", &location[old.len()..]))
        })
    }

    /// Edits for each namespace that stands whole in `text`, which starts at `offset` of its file.
    pub fn edits_within(&self, text: &str, offset: usize) -> Vec<Edit> {
        let edits = self.namespaces.iter().flat_map(|(old, new)| {
            text::delimited(text, old)
                .map(move |range| Edit::new(offset + range.start..offset + range.end, new))
        });
        edits.collect()
    }
}

/// Reports the templates that the next bump would stumble over.
pub fn check_templates(loaded: &Loaded, report: &mut Report) {
    let (project, docs) = (&loaded.project, loaded.model.set.docs.iter());
    let names = docs
        .filter(|doc| doc.is_ours() && !doc.namespace.is_empty())
        .map(|doc| &*doc.namespace)
        .collect();
    let faults = project
        .manifest
        .versioning
        .namespaces
        .iter()
        .filter_map(|template| {
            by_template(project, template, &names, project.version().semver()).err()
        });
    report.extend(faults);
}

fn by_template<'a>(
    project: &Project,
    setting: &Setting,
    names: &BTreeSet<&'a str>,
    to: &Version,
) -> Result<(&'a str, String), Diagnostic> {
    let invalid = |fault: &str| {
        codes::MANIFEST_INVALID
            .error(format!("`{setting}` {fault}"))
            .at(project.place(setting))
    };
    let template = Template::parse(setting.get_ref())
        .map_err(|remedy| invalid("is not a template").help(remedy))?;
    let matching = |version| {
        names
            .iter()
            .copied()
            .filter(|name| template.matches(name, version))
            .collect::<Vec<_>>()
    };
    // An earlier version of ours may be imported beside the current one.
    let found = Some(matching(Some(project.version().semver())))
        .filter(|found| !found.is_empty())
        .unwrap_or_else(|| matching(None));
    match found[..] {
        [name] => Ok((
            name,
            template.moved(name, project.version().semver(), to, today()),
        )),
        [] => Err(invalid("matches no namespace of ours")
            .help(format!("ours are {}", some_of(names, LISTED)))),
        _ => Err(invalid(&format!("matches {}", some_of(&found, LISTED)))
            .help("declare the schemas that are not to move under `[dependencies]`")),
    }
}

fn today() -> jiff::civil::Date {
    let fixed = std::env::var("SOURCE_DATE_EPOCH")
        .ok()
        .and_then(|seconds| seconds.trim().parse().ok());
    let moment = fixed.and_then(|seconds| jiff::Timestamp::from_second(seconds).ok());
    jiff::tz::Offset::UTC
        .to_datetime(moment.unwrap_or_else(jiff::Timestamp::now))
        .date()
}

/// Either name may hold a `=` itself.
fn as_told<'a>(pair: &str, names: &BTreeSet<&'a str>) -> Result<(&'a str, String), Diagnostic> {
    let split = names
        .iter()
        .rev()
        .find_map(|&name| Some((name, pair.strip_prefix(name)?.strip_prefix('=')?)));
    let is_usable = |new: &str| {
        !new.is_empty()
            && !new
                .contains(|c: char| c.is_whitespace() || c.is_control() || "\"'<>\\{}".contains(c))
    };
    match (split, pair.split_once('=')) {
        (Some((old, new)), _) if old == new || is_usable(new) => Ok((old, new.into())),
        (Some((_, new)), _) => {
            let error = codes::USAGE.error(format!("`{new}` cannot name a namespace"));
            Err(error.help("write a URI, without spaces or quotes"))
        }
        (None, Some((old, _))) => {
            let error = codes::USAGE.error(format!(
                "`{old}` is not the target namespace of a schema of ours"
            ));
            let known = if names.is_empty() {
                "they have none".into()
            } else {
                format!("ours are {}", some_of(names, LISTED))
            };
            Err(error.help(known))
        }
        (None, None) => Err(codes::USAGE
            .error(format!("`{pair}` has no `=`"))
            .help("write `--namespace OLD=NEW`")),
    }
}
