//! Version stamps: the values by which a document states the version of its schema.
//!
//! 1. `value` reads what a declaration says of the version, and `nesting` where its element stands.
//! 2. The manifest may declare the stamps. If it does not, `evidence` compares two versions, and
//!    [`sort_out`] judges one version alone, for `bump` and `init`.
//! 3. `survey` adds the values that share a stamp's declaration or type, and gives the moves.

mod evidence;
mod nesting;
mod survey;
mod value;

pub use evidence::between;
pub use survey::{Follower, Successor, Survey};
pub use value::{Stamp, Tie, matches_pattern};

use super::naming::Naming;
use super::path::{ElementPath, LocalPath};
use super::spelling::stated_versions;
use crate::diagnostic::{Diagnostic, codes};
use crate::load::Loaded;
use crate::model::{ElementId, TypeId};
use crate::project::{Project, Setting};
use crate::xml::{Element, Name, chars};
use rustc_hash::FxHashSet;

/// How the value of one stamp changes in a document. All names are the old ones.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StampMove {
    pub path: ElementPath,
    /// The declaration of the last element in `path`.
    pub element: ElementId,
    /// `None` if the stamp is the element's text.
    pub attribute: Option<Name>,
    /// The simple type of the value.
    pub type_id: TypeId,
    /// The values that move.
    pub old: Vec<String>,
    /// Values that begin like this move too: `1.2.` for the pattern `1\.2\.\d+`.
    pub old_prefix: Option<String>,
    pub new: String,
}

impl StampMove {
    /// The moves of `stamp` at each of `paths`. Where the schema leaves the spelling open, each
    /// document keeps its own: `v1.2` becomes `v1.3`, and `1.2.0` becomes `1.3.0`.
    fn all(stamp: &Stamp, next: &Successor, paths: &[ElementPath]) -> Vec<Self> {
        let mut changes = Vec::new();
        for old in stamp.spellings() {
            let new = next.value.clone();
            let new = new.or_else(|| stamp.moved(&old, &next.version));
            changes.extend(new.filter(|new| *new != old).map(|new| (old, new)));
        }
        // A pattern that still allows the old value allows the others that documents may have.
        let old_prefix = if next.allows_old {
            None
        } else {
            stamp.literal_prefix()
        };

        let mut moves = Vec::new();
        for path in paths {
            moves.extend(changes.iter().map(|(old, new)| Self {
                path: path.clone(),
                element: stamp.value.element,
                attribute: stamp.value.attribute.cloned(),
                type_id: stamp.value.type_id,
                old: vec![old.clone()],
                old_prefix: old_prefix.clone(),
                new: new.clone(),
            }));
        }
        moves
    }

    /// The local name of the attribute, or else of the element.
    pub fn name(&self) -> &str {
        let name = self.attribute.as_ref().or(self.path.names.last());
        name.map_or("", |name| &name.local)
    }

    /// Whether it is about this `attribute` of `element`, or else about its text.
    pub fn is_at(&self, element: Element, attribute: Option<(&str, &str)>) -> bool {
        let own = self.attribute.as_ref();
        own.map(|name| (&*name.namespace, &*name.local)) == attribute && self.path.matches(element)
    }

    /// Whether `value` is one that moves.
    pub fn moves(&self, value: &str) -> bool {
        let value = chars::trim(value);
        let has_prefix = |prefix: &String| value.starts_with(prefix);
        self.old.iter().any(|old| old == value) || self.old_prefix.as_ref().is_some_and(has_prefix)
    }
}

impl<'a> Follower<'a> {
    pub fn shown(stamp: Stamp<'a>) -> Self {
        Self {
            stamp,
            declared: None,
        }
    }
}

/// The paths under `[versioning] stamps`, if the manifest has that key.
pub fn declared_paths(project: &Project) -> Option<Vec<LocalPath>> {
    let settings = project.manifest.versioning.stamps.as_ref()?.iter();
    let paths = settings.filter_map(|setting| LocalPath::parse(setting.get_ref()));
    Some(paths.collect())
}

/// An error for each path under `[versioning] stamps` that leads to no value.
pub fn faults(loaded: &Loaded) -> Vec<Diagnostic> {
    let Some(settings) = &loaded.project.manifest.versioning.stamps else {
        return Vec::new();
    };
    let survey = survey_of(loaded);
    let faults = settings
        .iter()
        .filter_map(|setting| fault(&loaded.project, &survey, setting));
    faults.collect()
}

fn fault(project: &Project, survey: &Survey, setting: &Setting) -> Option<Diagnostic> {
    let invalid = |why: &str| {
        let error = codes::MANIFEST_INVALID.error(format!("the stamp `{setting}` {why}"));
        error.at(project.place(setting))
    };
    let Some(path) = LocalPath::parse(setting.get_ref()) else {
        let remedy = "write names without prefixes: `/order/@version` or `/order/header/version`";
        return Some(invalid("is not a path").help(remedy));
    };
    if !survey.at(&path).is_empty() {
        return None;
    }

    let candidates = survey.candidates();
    let known = candidates
        .iter()
        .map(|stamp| survey.path_of(&stamp.value).to_string());
    let error = invalid("leads to no attribute, and to no element with simple content");
    let error = error.help("give the path from a root, as in `/order/@version`");
    Some(error.suggest(setting.get_ref(), known))
}

/// The survey in which a value may follow the package, its schema's `version` or its namespace.
fn survey_of(loaded: &Loaded) -> Survey<'_> {
    Survey::new(loaded, move |element| {
        let doc = loaded.model.doc(loaded.model[element].origin.site);
        stated_versions(loaded, doc).into_iter().flatten().collect()
    })
}

/// What one version alone says of its values.
#[derive(Default)]
pub struct Sorted<'a> {
    /// On a root, and named as our version.
    pub certain: Vec<Stamp<'a>>,
    /// Only the author can tell.
    pub possible: Vec<Stamp<'a>>,
}

pub fn sort_out<'a>(survey: &Survey<'a>) -> Sorted<'a> {
    let mut sorted = Sorted::default();
    for stamp in survey.candidates() {
        let naming = survey.naming(&stamp.value);
        if naming.is_our_version() && survey.is_on_root(&stamp.value) {
            sorted.certain.push(stamp);
        } else if is_worth_proposing(&stamp, naming) {
            sorted.possible.push(stamp);
        }
    }
    sorted
}

/// Many things are fixed at `1.0`, and many lists of numbers hold the version by chance.
fn is_worth_proposing(stamp: &Stamp, naming: Naming) -> bool {
    match naming {
        Naming::Schema | Naming::Version | Naming::Hint => true,
        Naming::Foreign => stamp.has_several_numbers() && stamp.lists_history(),
        Naming::Unrelated => {
            let is_one = ["1.0", "1.00"].contains(&&*stamp.current);
            stamp.has_several_numbers() && stamp.lists_history() && !is_one
        }
    }
}

/// Paths for `[versioning] stamps`.
#[derive(Debug, Default)]
pub struct Proposal {
    /// These follow the version even if they are not declared.
    pub certain: Vec<String>,
    /// These hold the version, but follow it only if they are declared.
    pub possible: Vec<String>,
}

impl Proposal {
    pub fn new(survey: &Survey, sorted: &Sorted) -> Self {
        // One path stands for all the elements that a declaration binds.
        let mut sites = FxHashSet::default();
        let mut paths = |stamps: &[Stamp]| {
            let mut paths = Vec::new();
            for stamp in stamps {
                if sites.insert(stamp.value.site) || stamp.tie != Tie::Constraint {
                    paths.push(survey.path_of(&stamp.value).to_string());
                }
            }
            paths.sort();
            paths.dedup();
            paths
        };
        Self {
            certain: paths(&sorted.certain),
            possible: paths(&sorted.possible),
        }
    }
}

/// What a new manifest for `loaded` should say, or ask.
pub fn propose(loaded: &Loaded) -> Proposal {
    let survey = survey_of(loaded);
    Proposal::new(&survey, &sort_out(&survey))
}
