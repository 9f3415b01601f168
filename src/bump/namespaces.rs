//! What each namespace becomes: as `--namespace` says, by a template, or by the version in it.

use super::bounds::Bounds;
use super::step::Step;
use super::template::{self, Template};
use crate::diagnostic::wording::some_of;
use crate::diagnostic::{Diagnostic, Report, Stop, codes};
use crate::lint;
use crate::load::Loaded;
use crate::project::{Project, Setting};
use crate::resolve::{DocId, SchemaDoc};
use std::collections::{BTreeMap, BTreeSet};

/// How many namespaces a message lists.
const LISTED: usize = 5;

pub struct Namespaces {
    /// Each of ours, and what it becomes. That may be itself.
    pub all: BTreeMap<String, String>,
    /// Those that change.
    pub moved: BTreeMap<String, String>,
    /// Those that change because `--namespace` says so.
    pub requested: BTreeMap<String, String>,
    /// The schemas that the bump may change.
    pub schemas: BTreeSet<DocId>,
}

impl Namespaces {
    /// Each of `requests` is `OLD=NEW`.
    pub fn work_out(
        loaded: &Loaded,
        step: &Step,
        requests: &[String],
        report: &mut Report,
    ) -> Result<Self, Stop> {
        let (project, set) = (&loaded.project, &loaded.model.set);
        let ours = our_namespaces(loaded);
        let bounds = Bounds::of(project);
        let mut schemas = lint::own_schemas(loaded);
        schemas.retain(|&id| !is_protected(&bounds, &set[id]));

        let mut plainly_ours: BTreeSet<_> = schemas.iter().map(|&id| &*set[id].namespace).collect();
        plainly_ours.extend(service_namespaces(loaded));

        let templates = &project.manifest.versioning.namespaces;
        let mut decided = BTreeMap::new();
        if templates.is_empty() {
            let following = |&name: &_| Some((name, step.address(name)?));
            decided.extend(plainly_ours.iter().filter_map(following));
        }
        for setting in templates {
            if let Some((template, name)) = report.keep(match_template(project, setting, &ours)) {
                decided.insert(name, by_template(&template, name, step, report));
            }
        }

        let mut requested = BTreeMap::new();
        for request in requests {
            requested.extend(report.keep(parse_request(request, &ours)));
        }
        decided.extend(requested.clone());
        report.stop_on_errors()?;

        if decided.is_empty() && !ours.is_empty() {
            report.extend(none_moved(step));
        }
        refuse_clashes(loaded, &decided)?;

        // To name a namespace is to claim it, whoever it seems to belong to.
        for (id, doc) in set.iter() {
            if doc.is_ours() && decided.contains_key(&*doc.namespace) && !is_protected(&bounds, doc)
            {
                schemas.insert(id);
            }
        }

        let unchanged = plainly_ours.iter().map(|&name| (name.into(), name.into()));
        let mut all: BTreeMap<_, _> = unchanged.collect();
        let moved = changing(decided);
        all.extend(moved.clone());
        Ok(Self {
            all,
            moved,
            requested: changing(requested),
            schemas,
        })
    }
}

/// Reports the templates that would stop the next bump.
pub fn check_templates(loaded: &Loaded, report: &mut Report) {
    let templates = &loaded.project.manifest.versioning.namespaces;
    if templates.is_empty() {
        return;
    }

    let ours = our_namespaces(loaded);
    for setting in templates {
        report.keep(match_template(&loaded.project, setting, &ours));
    }
}

fn changing(pairs: BTreeMap<&str, String>) -> BTreeMap<String, String> {
    let changing = pairs.into_iter().filter(|(old, new)| old != new);
    changing.map(|(old, new)| (old.into(), new)).collect()
}

/// The current version may import an earlier one, or a submodule.
fn is_protected(bounds: &Bounds, doc: &SchemaDoc) -> bool {
    doc.source().is_some_and(|path| bounds.protect(path))
}

/// The namespaces that a template or `--namespace` may name.
fn our_namespaces(loaded: &Loaded) -> BTreeSet<&str> {
    let bounds = Bounds::of(&loaded.project);
    let docs = loaded.model.set.docs.iter();
    let ours = docs.filter(|doc| doc.is_ours() && !is_protected(&bounds, doc));

    let mut names: BTreeSet<_> = ours.map(|doc| &*doc.namespace).collect();
    names.extend(service_namespaces(loaded));
    names.remove("");
    names
}

fn service_namespaces(loaded: &Loaded) -> impl Iterator<Item = &str> {
    let bounds = Bounds::of(&loaded.project);
    let services = loaded.model.set.services.iter();
    let ours = services.filter(move |service| service.is_ours && !bounds.protect(&service.source));
    ours.map(|service| service.namespace())
}

/// The template in `setting`, and the one of `ours` that it matches.
fn match_template<'a, 'p>(
    project: &Project,
    setting: &'p Setting,
    ours: &BTreeSet<&'a str>,
) -> Result<(Template<'p>, &'a str), Diagnostic> {
    let invalid = |fault: &str| {
        let error = codes::MANIFEST_INVALID.error(format!("`{setting}` {fault}"));
        error.at(project.place(setting))
    };
    let template = Template::parse(setting.get_ref())
        .map_err(|remedy| invalid("is not a template").help(remedy))?;

    let mut found: Vec<_> = ours.iter().copied().collect();
    found.retain(|name| template.matches(name));
    // An earlier version of ours may be imported beside the current one.
    let is_current = |name: &&str| template.has_version(name, project.version());
    if found.iter().any(is_current) {
        found.retain(is_current);
    }

    match found[..] {
        [name] => Ok((template, name)),
        [] => Err(invalid("matches no namespace of ours")
            .help(format!("ours are {}", some_of(ours, LISTED)))),
        _ => Err(invalid(&format!("matches {}", some_of(&found, LISTED)))
            .help("declare the schemas that must not move under `[dependencies]`")),
    }
}

fn by_template(template: &Template, name: &str, step: &Step, report: &mut Report) -> String {
    if !template.is_due(name, step) {
        return name.into();
    }

    let date = template::release_date(&step.to);
    let new = template.moved(name, &step.to, date);
    if new == name {
        let message = format!("`{name}` stays, because its date is not before {date}");
        let warning = codes::NO_NAMESPACE_MOVED.warning(message);
        report.push(warning.help("check the clock, or pass `--namespace OLD=NEW`"));
    }
    new
}

/// Reads `OLD=NEW`. Either name may hold a `=` itself.
fn parse_request<'a>(
    request: &str,
    ours: &BTreeSet<&'a str>,
) -> Result<(&'a str, String), Diagnostic> {
    for &old in ours.iter().rev() {
        let Some(new) = request.strip_prefix(&format!("{old}=")) else {
            continue;
        };
        if new != old && !can_name_a_namespace(new) {
            let error = codes::USAGE.error(format!("`{new}` cannot name a namespace"));
            return Err(error.help("write a URI, without spaces or quotes"));
        }
        return Ok((old, new.into()));
    }

    let Some((old, _)) = request.split_once('=') else {
        let error = codes::USAGE.error(format!("`{request}` has no `=`"));
        return Err(error.help("write `--namespace OLD=NEW`"));
    };
    let message = format!("`{old}` is not the target namespace of a schema of ours");
    let help = if ours.is_empty() {
        "they have none".into()
    } else {
        format!("ours are {}", some_of(ours, LISTED))
    };
    Err(codes::USAGE.error(message).help(help))
}

fn can_name_a_namespace(name: &str) -> bool {
    let is_forbidden = |c: char| c.is_whitespace() || c.is_control() || "\"'<>\\{}".contains(c);
    !name.is_empty() && !name.contains(is_forbidden)
}

/// Nobody expects a patch to move a namespace, so it gets no note.
fn none_moved(step: &Step) -> Option<Diagnostic> {
    let (from, to) = (step.from.semver(), step.to.semver());
    if (from.major, from.minor) == (to.major, to.minor) {
        return None;
    }

    let message = format!(
        "no namespace holds the version {}, so none moves",
        step.from
    );
    let note = codes::NO_NAMESPACE_MOVED.note(message);
    Some(
        note.note(
            "a template under `[versioning] namespaces`, or `--namespace OLD=NEW`, moves one",
        ),
    )
}

fn refuse_clashes(loaded: &Loaded, decided: &BTreeMap<&str, String>) -> Result<(), Diagnostic> {
    let mut old_names = BTreeMap::new();
    for doc in &loaded.model.set.docs {
        let old = &*doc.namespace;
        let new = decided.get(old).map_or(old, String::as_str);

        let other = *old_names.entry(new).or_insert(old);
        if other != old {
            let message = format!("`{other}` and `{old}` would both be `{new}`");
            let error = codes::BUMP_REFUSED.error(message);
            return Err(error.help("give each its own name with `--namespace OLD=NEW`"));
        }
    }
    Ok(())
}
