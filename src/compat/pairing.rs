//! Which namespace of the new version takes the place of which old one.
//!
//! An old namespace is paired by the first of these that applies:
//! 1. `--namespace OLD=NEW`;
//! 2. `[versioning.moved-namespaces]` in the manifest;
//! 3. a new namespace that differs from it only by a version;
//! 4. a namespace that has gained most of its global names. Several may become one in this way.

use crate::diagnostic::{Diagnostic, codes};
use crate::load::Loaded;
use crate::model::Model;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

/// Old namespaces, and what they become. The empty string stands for no namespace.
pub type Pairs = BTreeMap<String, String>;

/// The words of `text`, without the numbers, `v`s and pre-release marks that spell a version.
pub fn without_version(text: &str) -> Vec<String> {
    const MARKS: [&str; 7] = ["v", "ver", "version", "rc", "alpha", "beta", "draft"];
    let words = text
        .split(|c: char| !c.is_alphabetic())
        .map(str::to_lowercase);
    words
        .filter(|word| !word.is_empty() && !MARKS.contains(&word.as_str()))
        .collect()
}

/// Whether two namespaces have the same words and other numbers, like `urn:a:1.5` and `urn:a:1.6`.
pub fn differ_by_version(old: &str, new: &str) -> bool {
    without_version(old) == without_version(new) && differ_in_digits(old, new)
}

fn differ_in_digits(old: &str, new: &str) -> bool {
    let [old, new] = [old, new].map(|text| text.bytes().filter(u8::is_ascii_digit));
    old.ne(new)
}

/// The namespaces of one version.
struct Vocabularies<'a> {
    model: &'a Model,
    /// The local names of the global components of each namespace.
    names: BTreeMap<&'a str, BTreeSet<&'a str>>,
}

impl<'a> Vocabularies<'a> {
    fn of(loaded: &'a Loaded) -> Self {
        let model = &*loaded.model;
        let mut names = BTreeMap::<_, BTreeSet<_>>::new();
        // A document without a target namespace may be a chameleon, so only its components count.
        for doc in model
            .set
            .docs
            .iter()
            .filter(|doc| !doc.namespace.is_empty())
        {
            names.entry(&*doc.namespace).or_default();
        }
        for name in model
            .globals()
            .into_iter()
            .filter_map(|global| model.name(global))
        {
            names
                .entry(&*name.namespace)
                .or_default()
                .insert(&*name.local);
        }
        Self { model, names }
    }

    fn has(&self, namespace: &str) -> bool {
        self.names.contains_key(namespace)
    }

    fn namespaces(&self) -> impl Iterator<Item = &'a str> {
        self.names.keys().copied()
    }

    fn has_entry_in(&self, namespace: &str) -> bool {
        let set = &self.model.set;
        set.entries
            .iter()
            .any(|&entry| *set[entry].namespace == *namespace)
    }

    /// The error for `--namespace` with one that is not among these.
    fn unknown(&self, namespace: &str, side: &str) -> Diagnostic {
        let known = crate::diagnostic::wording::some_of(self.namespaces(), 8);
        codes::USAGE
            .error(format!("the {side} version has no namespace `{namespace}`"))
            .help(format!(
                "name one of {known}; an empty name means no namespace"
            ))
            .suggest(namespace, self.namespaces())
    }
}

/// Reads the values of `--namespace OLD=NEW`.
pub fn requested(written: &[String], old: &Loaded, new: &Loaded) -> Result<Pairs, Diagnostic> {
    let (before, after) = (Vocabularies::of(old), Vocabularies::of(new));
    let mut pairs = Pairs::new();

    for text in written {
        // A namespace may hold `=` itself.
        let mut splits = text
            .match_indices('=')
            .map(|(at, _)| (&text[..at], &text[at + 1..]));
        let known = splits.rfind(|(from, _)| before.has(from));
        let Some((from, to)) = known.or(text.split_once('=')) else {
            let error =
                codes::USAGE.error(format!("`--namespace {text}` names only one namespace"));
            return Err(error.help("write `--namespace OLD=NEW`"));
        };

        if !before.has(from) {
            return Err(before.unknown(from, "old"));
        }
        if !after.has(to) {
            return Err(after.unknown(to, "new"));
        }
        if pairs
            .insert(from.into(), to.into())
            .is_some_and(|other| other != to)
        {
            let error = codes::USAGE.error(format!("`{from}` is paired with two namespaces"));
            return Err(error.help("give `--namespace` once for each old namespace"));
        }
    }
    Ok(pairs)
}

/// All the pairs between two versions, given those that the user has `requested`.
pub fn pair(old: &Loaded, new: &Loaded, requested: &Pairs) -> Pairs {
    let (before, after) = (Vocabularies::of(old), Vocabularies::of(new));
    let mut pairing = Pairing {
        gained_by: gained_by(&before, &after),
        before,
        after,
        pairs: requested.clone(),
    };
    pairing.pair_as_recorded(old, new);
    pairing.pair_by_version();
    pairing.pair_by_vocabulary();
    pairing.pairs
}

/// Whether the manifest of `project` records that `from` became `to`, or an earlier version of `to`.
pub fn is_recorded(project: &Loaded, from: &str, to: &str) -> bool {
    let later = project.project.manifest.versioning.later_names(from);
    later.contains(&to) || later.last().is_some_and(|last| differ_by_version(last, to))
}

/// For each local name, the namespaces that have it `after`, and did not have it `before`.
fn gained_by<'a>(
    before: &Vocabularies,
    after: &Vocabularies<'a>,
) -> BTreeMap<&'a str, Vec<&'a str>> {
    let mut gained_by = BTreeMap::<_, Vec<_>>::new();
    for (&namespace, names) in &after.names {
        let had = before.names.get(namespace);
        for &name in names {
            if had.is_none_or(|had| !had.contains(name)) {
                gained_by.entry(name).or_default().push(namespace);
            }
        }
    }
    gained_by
}

struct Pairing<'a> {
    before: Vocabularies<'a>,
    after: Vocabularies<'a>,
    gained_by: BTreeMap<&'a str, Vec<&'a str>>,
    pairs: Pairs,
}

impl<'a> Pairing<'a> {
    fn unpaired(&self) -> Vec<&'a str> {
        let all = self.before.namespaces();
        all.filter(|from| !self.pairs.contains_key(*from)).collect()
    }

    /// Whether documents may have left `from` for `to`. A new version may still import the namespace
    /// that its entries have left.
    fn may_have_moved(&self, from: &str, to: &str) -> bool {
        let Self { before, after, .. } = self;
        let have_entries_left = before.has_entry_in(from)
            && !after.has_entry_in(from)
            && after.has_entry_in(to)
            && !before.has(to);
        !after.has(from) || have_entries_left
    }

    /// The old manifest counts backwards, for a comparison from a later version to an earlier one.
    fn pair_as_recorded(&mut self, old: &Loaded, new: &Loaded) {
        let records = [old, new].map(|side| &side.project.manifest.versioning.moved_namespaces);
        if records.iter().all(|record| record.is_empty()) {
            return;
        }

        for from in self.unpaired() {
            let recorded = self.after.namespaces().filter(|to| {
                let is_undone = is_recorded(old, to, from) && !self.after.has(from);
                is_recorded(new, from, to) || is_undone
            });
            // One version's namespace may be imported by the next, so take one that is new.
            let best = recorded.min_by_key(|to| self.before.has(to));
            if let Some(to) = best
                && !(self.after.has(from) && self.before.has(to))
            {
                self.pairs.insert(from.into(), to.into());
            }
        }
    }

    /// Pairs one to one, those that share the most names first.
    fn pair_by_version(&mut self) {
        let mut by_words = BTreeMap::<_, BTreeSet<_>>::new();
        for to in self.after.namespaces().filter(|to| !self.before.has(to)) {
            by_words.entry(without_version(to)).or_default().insert(to);
        }
        let none = BTreeSet::new();
        let alike = |from| by_words.get(&without_version(from)).unwrap_or(&none);

        let mut sharing = Vec::new();
        for from in self.unpaired() {
            let alike = alike(from);
            let gains = self
                .gains(from)
                .into_iter()
                .filter(|(to, _)| alike.contains(to));
            sharing.extend(gains.map(|(to, shared)| (shared, from, to)));
        }
        self.pair_best_first(sharing);

        // Few are left by now, even where thousands differ only in their numbers.
        let mut others = Vec::new();
        for from in self.unpaired() {
            others.extend(alike(from).iter().map(|&to| (0, from, to)));
        }
        self.pair_best_first(others);
    }

    /// Each candidate is a number of shared names, an old namespace and a new one.
    fn pair_best_first(&mut self, mut candidates: Vec<(usize, &'a str, &'a str)>) {
        let mut taken: BTreeSet<_> = self.pairs.values().cloned().collect();
        candidates.retain(|&(_, from, to)| {
            !taken.contains(to) && differ_in_digits(from, to) && self.may_have_moved(from, to)
        });
        candidates.sort_by_cached_key(|&(shared, from, to)| {
            (Reverse(shared), strsim::levenshtein(from, to), from, to)
        });

        for (_, from, to) in candidates {
            if !self.pairs.contains_key(from) && taken.insert(to.into()) {
                self.pairs.insert(from.into(), to.into());
            }
        }
    }

    /// Pairs a namespace with the one that has gained the most of its names, and at least half.
    fn pair_by_vocabulary(&mut self) {
        for from in self.unpaired() {
            let needed = self.before.names[from].len().div_ceil(2);
            let best = self
                .gains(from)
                .into_iter()
                .filter(|&(to, gained)| gained >= needed && self.may_have_moved(from, to))
                .max_by_key(|&(to, gained)| (gained, Reverse(strsim::levenshtein(from, to)), to));

            if let Some((to, _)) = best {
                self.pairs.insert(from.into(), to.into());
            }
        }
    }

    /// The namespaces that have gained names of `from`, each with how many.
    fn gains(&self, from: &str) -> BTreeMap<&'a str, usize> {
        let mut gains = BTreeMap::new();
        for name in &self.before.names[from] {
            for &to in self.gained_by.get(name).into_iter().flatten() {
                *gains.entry(to).or_default() += 1;
            }
        }
        gains
    }
}
