//! The stamps of one version: those that are declared, those that might be, and all that moves
//! with them.

use super::StampMove;
use super::nesting::Nesting;
use super::value::{Extent, Stamp, Tie, Value};
use crate::load::Loaded;
use crate::model::{ElementId, Model};
use crate::moves::naming::{self, Naming, OwnWords};
use crate::moves::path::{ElementPath, LocalPath};
use crate::project::{Expect, Version};
use crate::xml::Name;
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};

/// A value that follows the version.
pub struct Follower<'a> {
    pub stamp: Stamp<'a>,
    /// The paths that the manifest gives for it. `None` if evidence has shown it.
    pub declared: Option<BTreeSet<ElementPath>>,
}

/// What the next version makes of a stamp.
pub struct Successor {
    pub version: Version,
    /// What every document must now have, if the schema says so.
    pub value: Option<String>,
    /// Whether the old value is still allowed.
    pub allows_old: bool,
}

pub struct Survey<'a> {
    loaded: &'a Loaded,
    model: &'a Model,
    /// The versions that the values of an element may follow, the likeliest first.
    versions: Box<dyn Fn(ElementId) -> Vec<Version> + 'a>,
    values: Vec<Value<'a>>,
    own_words: OwnWords,
    // Most schemas have no stamp, and need neither of these.
    nesting: OnceCell<Nesting<'a>>,
    example_roots: OnceCell<BTreeSet<Name>>,
}

impl<'a> Survey<'a> {
    pub fn new(loaded: &'a Loaded, versions: impl Fn(ElementId) -> Vec<Version> + 'a) -> Self {
        Self {
            loaded,
            model: &loaded.model,
            versions: Box::new(versions),
            values: Value::all(&loaded.model),
            own_words: OwnWords::of(loaded),
            nesting: OnceCell::new(),
            example_roots: OnceCell::new(),
        }
    }

    fn nesting(&self) -> &Nesting<'a> {
        self.nesting.get_or_init(|| Nesting::of(self.model))
    }

    pub fn values(&self) -> &[Value<'a>] {
        &self.values
    }

    /// `value` as a stamp of the first version that its schema writes, or else of the likeliest.
    pub fn read(&self, value: Value<'a>, extent: Extent) -> Option<Stamp<'a>> {
        let versions = (self.versions)(value.element).into_iter();
        let stamps = versions.filter_map(|version| Stamp::read(self.model, value, version, extent));
        stamps.min_by_key(|stamp| stamp.tie == Tie::None)
    }

    /// The values at `path`, each with the full names of the elements on the way.
    pub fn at(&self, path: &LocalPath) -> Vec<(Value<'a>, BTreeSet<ElementPath>)> {
        let mut found = Vec::new();
        for &value in &self.values {
            if value.attribute.map(|name| &*name.local) == path.attribute.as_deref() {
                let nesting = self.nesting();
                found.push((
                    value,
                    nesting.paths_like(value.element, &path.elements, path.from_root),
                ));
            }
        }
        found.retain(|(_, paths)| !paths.is_empty());
        found
    }

    /// The values at `path` that can hold the version.
    pub fn declared(&self, path: &LocalPath) -> Vec<Follower<'a>> {
        let follower = |(value, paths)| {
            Some(Follower {
                stamp: self.read(value, Extent::Part)?,
                declared: Some(paths),
            })
        };
        self.at(path).into_iter().filter_map(follower).collect()
    }

    /// Our values that might be stamps: their schema writes the version, or their name says that
    /// they hold it. Without a telling name, only the attributes of global elements are looked at.
    pub fn candidates(&self) -> Vec<Stamp<'a>> {
        let model = self.model;
        let mut known = FxHashMap::default();
        let mut candidates = Vec::new();

        for &value in &self.values {
            let naming = self.naming(&value);
            let may_be_on_root = value.attribute.is_some() && model.is_global(value.element.into());
            if !model.is_ours(value.element.into())
                || (naming == Naming::Unrelated && !may_be_on_root)
            {
                continue;
            }

            let key = (value.site, model[value.element].origin.site.doc);
            let read = known
                .entry(key)
                .or_insert_with(|| self.read(value, Extent::Whole));
            if let Some(stamp) = read
                && (stamp.tie != Tie::None || naming == Naming::Schema)
            {
                candidates.push(Stamp {
                    value,
                    ..stamp.clone()
                });
            }
        }
        candidates
    }

    pub fn naming(&self, value: &Value) -> Naming {
        // `orderVersion` is the vocabulary's on a global `order`, but `toolVersion` on an inner
        // `tool` is the tool's.
        let names_element = |word: &str| {
            let element = &self.model[value.element].name.local;
            value.attribute.is_some()
                && naming::words(element).iter().any(|own| own == word)
                && self.is_root(value.element)
        };
        Naming::of(&value.name.local, |word| {
            self.own_words.has(word) || names_element(word)
        })
    }

    pub fn is_on_root(&self, value: &Value) -> bool {
        value.attribute.is_some() && self.is_root(value.element)
    }

    /// Whether documents start with `element`. Unless the manifest lists the roots, that is so if no
    /// other element holds it, or if an example does so.
    fn is_root(&self, element: ElementId) -> bool {
        let declaration = &self.model[element];
        if !self.model.is_global(element.into()) || declaration.is_abstract {
            return false;
        }

        let listed = &self.loaded.project.manifest.schemas.roots;
        if !listed.is_empty() {
            let name = &declaration.name;
            let names = [
                name.local.to_string(),
                format!("{{{}}}{}", name.namespace, name.local),
            ];
            return listed.iter().any(|root| names.contains(root.get_ref()));
        }
        self.nesting().is_outermost(element) || self.example_roots().contains(&declaration.name)
    }

    fn example_roots(&self) -> &BTreeSet<Name> {
        self.example_roots.get_or_init(|| {
            let project = &self.loaded.project;
            let examples = project.examples.iter();
            let valid = examples.filter(|example| example.expect == Expect::Valid);
            let documents = valid.filter_map(|example| project.files.xml(&example.path).ok());
            documents.map(|document| document.root().name()).collect()
        })
    }

    /// How the manifest would name `value`.
    pub fn path_of(&self, value: &Value) -> LocalPath {
        let way = self
            .nesting()
            .way_from_root(value.element, |id| self.is_root(id));
        let own_name = || vec![self.model[value.element].name.local.to_string()];
        LocalPath {
            from_root: way.is_some(),
            elements: way.unwrap_or_else(own_name),
            attribute: value.attribute.map(|name| name.local.to_string()),
        }
    }

    /// How `followers` move in documents, and the values that must move with them. `successor` is
    /// asked once about each, and answers `None` for one that stays.
    pub fn moves(
        &self,
        followers: Vec<Follower<'a>>,
        mut successor: impl FnMut(&Stamp<'a>) -> Option<Successor>,
    ) -> Vec<StampMove> {
        let mut moves = Vec::new();
        let mut everywhere = Vec::new();
        let mut seen = FxHashSet::default();

        for Follower { stamp, declared } in followers {
            let key = |value: &Value<'a>| (value.element, value.attribute);
            if seen.contains(&key(&stamp.value)) {
                continue;
            }
            let Some(next) = successor(&stamp) else {
                continue;
            };

            // Where nothing binds its other uses, a declared value moves only at its own paths.
            if let Some(paths) = declared
                && stamp.tie != Tie::Constraint
            {
                moves.extend(StampMove::all(&stamp, &next, &Vec::from_iter(paths)));
                continue;
            }

            seen.insert(key(&stamp.value));
            for other in self.sharing(&stamp, &next) {
                if seen.insert(key(&other))
                    && let Some(other) = self.read_like(other, &stamp)
                    && let Some(next) = successor(&other)
                {
                    everywhere.push((other, next));
                }
            }
            everywhere.push((stamp, next));
        }

        moves.extend(self.at_every_use(&everywhere));
        moves
    }

    fn read_like(&self, value: Value<'a>, like: &Stamp) -> Option<Stamp<'a>> {
        Stamp::read(self.model, value, like.version.clone(), Extent::Part)
    }

    /// The values that have the declaration, the fixed value or the type of `stamp`. While the type
    /// still allows the old version, a value of another name, such as `since`, may well mean it.
    fn sharing(&self, stamp: &Stamp, next: &Successor) -> Vec<Value<'a>> {
        let own = &stamp.value;
        let fixed_at = |value: &Value| value.fixed().map(|fixed| fixed.site);
        let types = stamp.tied_types(self.model);
        let has_type = |value: &Value| {
            let mut lineage = self.model.lineage(value.type_id);
            lineage.any(|id| types.contains(&id))
        };

        let mut sharing = self.values.clone();
        sharing.retain(|other| {
            other.site == own.site
                || (fixed_at(own).is_some() && fixed_at(other) == fixed_at(own))
                || (has_type(other) && (!next.allows_old || other.name.local == own.name.local))
        });
        sharing
    }

    /// The moves of `stamps` wherever their elements stand, and in no other element of those names.
    fn at_every_use(&self, stamps: &[(Stamp<'a>, Successor)]) -> Vec<StampMove> {
        let model = self.model;
        let names = |value: &Value<'a>| (&model[value.element].name, value.attribute);

        let mut moving: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
        for (stamp, _) in stamps {
            let elements = moving.entry(names(&stamp.value)).or_default();
            elements.insert(stamp.value.element);
        }
        let mut rivals: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
        for value in &self.values {
            if (moving.get(&names(value))).is_some_and(|moving| !moving.contains(&value.element)) {
                rivals
                    .entry(names(value))
                    .or_default()
                    .insert(value.element);
            }
        }

        let mut moves = Vec::new();
        for (stamp, next) in stamps {
            let own = BTreeSet::from([stamp.value.element]);
            let rivals = rivals.entry(names(&stamp.value)).or_default();
            if let Some(paths) = self.nesting().paths_apart(&own, rivals) {
                moves.extend(StampMove::all(stamp, next, &paths));
            }
        }
        moves
    }
}
