//! Which values follow the version from one version to another: those that the manifest declares,
//! or else those that the two schemas show to.

use super::survey::{Follower, Successor, Survey};
use super::value::{Extent, Stamp, Tie, Value};
use super::{StampMove, declared_paths, survey_of};
use crate::load::Loaded;
use crate::model::Model;
use crate::moves::Move;
use crate::moves::naming::Naming;
use crate::moves::path::LocalPath;
use crate::xml::Name;
use rustc_hash::FxHashMap;

/// How the stamps of `old` move. `moved` already has the namespaces and the renames.
pub fn between(old: &Loaded, new: &Loaded, moved: &Move) -> Vec<StampMove> {
    let versions = Versions::new(old, new, moved);
    let followers = match versions.declared_paths() {
        Some(paths) => {
            let followers = paths.iter().flat_map(|path| versions.before.declared(path));
            followers.collect()
        }
        None => {
            let mut candidates = versions.before.candidates();
            candidates.retain(|stamp| versions.shows(stamp));
            candidates.into_iter().map(Follower::shown).collect()
        }
    };

    versions.before.moves(followers, |stamp| {
        let next = versions.successor(stamp)?;
        Some(Successor {
            allows_old: next.allows(&stamp.current),
            value: (next.tie == Tie::Constraint).then_some(next.current),
            version: next.version,
        })
    })
}

/// The name of an element, and that of its attribute.
type Names = (Name, Option<Name>);

struct Versions<'a> {
    old: &'a Loaded,
    new: &'a Loaded,
    moved: &'a Move,
    before: Survey<'a>,
    after: Survey<'a>,
    new_values: std::cell::OnceCell<FxHashMap<Names, Vec<Value<'a>>>>,
}

impl<'a> Versions<'a> {
    fn new(old: &'a Loaded, new: &'a Loaded, moved: &'a Move) -> Self {
        Self {
            old,
            new,
            moved,
            before: survey_of(old),
            after: survey_of(new),
            new_values: Default::default(),
        }
    }

    /// The newer manifest decides. The older one knows what a renamed stamp was called.
    fn declared_paths(&self) -> Option<Vec<LocalPath>> {
        let earlier = declared_paths(&self.old.project);
        let Some(mut paths) = declared_paths(&self.new.project) else {
            return earlier;
        };
        let earlier = earlier.into_iter().flatten();
        paths.extend(earlier.filter(|path| self.after.at(path).is_empty()));
        Some(paths)
    }

    /// Whether the schema changed or gained the value of `stamp` in step with the version.
    fn shows(&self, stamp: &Stamp<'a>) -> bool {
        let Some(next) = self.successor(stamp) else {
            return false;
        };
        let is_in_step = match (stamp.tie, next.tie) {
            (Tie::Default, Tie::Default) => stamp.current != next.current,
            (Tie::Constraint, Tie::Constraint) if next.version < stamp.version => {
                !next.allows(&stamp.current)
            }
            (Tie::Constraint, Tie::Constraint) => !stamp.allows(&next.current),
            _ => false,
        };
        is_in_step && self.is_no_coincidence(stamp)
    }

    /// Any list of numbers may gain the next one: the levels of a zoom, or the versions of TLS.
    fn is_no_coincidence(&self, stamp: &Stamp) -> bool {
        let is_on_root = || self.before.is_on_root(&stamp.value);
        match self.before.naming(&stamp.value) {
            Naming::Foreign => false,
            Naming::Schema => true,
            Naming::Version | Naming::Hint => !stamp.is_one_of_several() || is_on_root(),
            Naming::Unrelated => {
                stamp.has_several_numbers() && !stamp.is_one_of_several() && is_on_root()
            }
        }
    }

    /// The value that takes the place of `stamp`, if it can hold the new version.
    fn successor(&self, stamp: &Stamp<'a>) -> Option<Stamp<'a>> {
        let (old, new) = (&*self.old.model, &*self.new.model);
        let value = &stamp.value;
        let namespace = &old[value.element].name.namespace;
        let way = self.way_to(value);
        let way: Vec<_> = way.iter().map(String::as_str).collect();

        let element = self.moved.element_name(namespace, &way);
        let attribute = value
            .attribute
            .map(|name| self.moved.attribute_name(namespace, &way, name));
        let namesakes = self.new_values().get(&(element, attribute))?;

        // Of several, that in a definition of the same name is the likeliest.
        let stamps = namesakes
            .iter()
            .filter_map(|&other| self.after.read(other, Extent::Part));
        stamps.min_by_key(|next| {
            let is_elsewhere = definition(new, &next.value) != definition(old, value);
            (is_elsewhere, next.tie != stamp.tie)
        })
    }

    /// The local names down to the element of `value`, as far as they bear on its new name.
    fn way_to(&self, value: &Value) -> Vec<String> {
        let model = &self.old.model;
        if self.moved.renames.is_empty() && model.is_global(value.element.into()) {
            return vec![model[value.element].name.local.to_string()];
        }
        self.before.path_of(value).elements
    }

    fn new_values(&self) -> &FxHashMap<Names, Vec<Value<'a>>> {
        self.new_values.get_or_init(|| {
            let mut by_names: FxHashMap<_, Vec<_>> = FxHashMap::default();
            for &value in self.after.values() {
                let element = self.new.model[value.element].name.clone();
                let names = (element, value.attribute.cloned());
                by_names.entry(names).or_default().push(value);
            }
            by_names
        })
    }
}

/// The local name of the global component in which the element of `value` is declared.
fn definition<'a>(model: &'a Model, value: &Value) -> Option<&'a str> {
    let name = model.name(model[value.element].origin.owner)?;
    Some(&name.local)
}
