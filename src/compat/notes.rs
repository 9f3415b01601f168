//! A comparison arranged as release notes, for Markdown and for `changes.html`.
//!
//! The notes lead with what breaks, then say what a document may now have, then what is deprecated.
//! Changes that an editor would tell in one line are one [`Note`]. Nothing is dropped: every change
//! is also in one of the lists that the formats fold away.

mod additions;

use super::usage::Use;
use super::{Change, Comparison, Detail, Editorial, Kind, Verdict};
use crate::diagnostic::wording::{count, excerpt, namespace};
use additions::additions_by_place;
use rustc_hash::{FxHashMap, FxHashSet};
use std::hash::Hash;

/// The notes of one section that are shown unfolded.
pub const UNFOLDED: usize = 30;
/// The places, and the whole paths of a break, that one note lists.
const PLACES_SHOWN: usize = 5;
const PATHS_SHOWN: usize = 6;

/// The folded lists of compatible changes, each with its title.
pub const FOLDED: [(Kind, &str); 6] = [
    (Kind::Added, "Added"),
    (Kind::Changed, "Changed"),
    (Kind::Removed, "Removed"),
    (Kind::Deprecated, "Deprecations"),
    (Kind::Refactored, "Rewritten"),
    (Kind::Documentation, "Documentation"),
];

/// A piece of a note.
pub enum Part<'a> {
    /// Our words, with names in backticks.
    Message(String),
    /// A name or a path, and the change that it stands for.
    Name(String, &'a Change),
    /// Any other text that is shown as it is, such as the name of a file.
    Code(String),
    /// The words of the schema's author.
    Quotation(String),
}

/// One item of a list.
#[derive(Default)]
pub struct Note<'a> {
    pub parts: Vec<Part<'a>>,
    /// Further lines: where a break is, and why it is accepted.
    pub remarks: Vec<Vec<Part<'a>>>,
    /// The changes that it tells.
    pub changes: Vec<&'a Change>,
}

pub struct Notes<'a> {
    /// What every document must do to move: namespaces and version stamps.
    pub moves: Vec<Note<'a>>,
    pub breaks: Vec<Note<'a>>,
    pub doubts: Vec<Note<'a>>,
    /// What a document may now have.
    pub news: Vec<Note<'a>>,
    pub deprecations: Vec<Note<'a>>,
    /// What documents do not notice, but importing schemas and generated code do.
    pub for_importers: Vec<Note<'a>>,
}

/// Whether the compatible `change` lets documents have something that they could not.
pub fn widens(change: &Change) -> bool {
    match change.detail {
        Detail::Addition { .. } => true,
        Detail::Rule => change.kind <= Kind::Added,
        Detail::Service => change.kind == Kind::Added,
        Detail::Other => {
            change.kind <= Kind::Added && change.path.starts_with('/') && !change.affects_importers
        }
        _ => false,
    }
}

fn is_addition(change: &Change) -> bool {
    matches!(change.detail, Detail::Addition { .. })
}

fn is_deprecation(change: &Change) -> bool {
    matches!(change.detail, Detail::Deprecation { .. })
}

fn is_rename(change: &Change) -> bool {
    matches!(change.detail, Detail::Rename { .. })
}

/// Whether it adds, removes or changes a definition that no document uses.
fn is_in_library(change: &Change) -> bool {
    change.kind <= Kind::Added
        && !change.path.starts_with('/')
        && !matches!(
            change.detail,
            Detail::NamespaceMove | Detail::Rule | Detail::Service
        )
}

impl<'a> Notes<'a> {
    pub fn new(comparison: &'a Comparison) -> Self {
        let compatible = |is_wanted: fn(&Change) -> bool| {
            let changes = comparison.with_verdict(Verdict::Compatible);
            Vec::from_iter(changes.filter(|change| is_wanted(change)))
        };

        let editorial = &comparison.editorial;
        let by_message = |changes| by_message(changes, editorial);

        let mut moves = namespace_moves(comparison);
        moves.extend(by_message(compatible(|change| {
            change.detail == Detail::Stamp
        })));
        let breaks = by_message(comparison.with_verdict(Verdict::Breaking).collect());
        let mut news = additions_by_place(compatible(is_addition));
        news.extend(by_message(compatible(|change| {
            widens(change) && !is_addition(change)
        })));

        // A library of types has no documents, so its definitions are all that there is to tell.
        let for_importers = if breaks.is_empty() && news.is_empty() {
            compatible(|change| is_rename(change) || is_in_library(change))
        } else {
            compatible(is_rename)
        };

        Self {
            moves,
            breaks,
            doubts: by_message(comparison.with_verdict(Verdict::Undetermined).collect()),
            news,
            deprecations: deprecations(compatible(is_deprecation)),
            for_importers: by_message(for_importers),
        }
    }
}

impl<'a> Note<'a> {
    fn of(changes: Vec<&'a Change>) -> Self {
        Self {
            changes,
            ..Self::default()
        }
    }

    fn say(&mut self, text: impl Into<String>) {
        self.parts.push(Part::Message(text.into()));
    }

    /// Lists the distinct `places`, and a colon.
    fn say_places(&mut self, places: Vec<(String, &'a Change)>) {
        let distinct = grouped(places, |(label, _)| label.clone());
        // "And 1 other place" would take as much room as the place itself.
        let shown = if distinct.len() == PLACES_SHOWN + 1 {
            distinct.len()
        } else {
            PLACES_SHOWN
        };

        for (index, same) in distinct.iter().take(shown).enumerate() {
            if index > 0 {
                self.say(", ");
            }
            let (label, change) = &same[0];
            self.parts.push(Part::Name(label.clone(), change));
        }
        if distinct.len() > shown {
            self.say(format!(" and {} other places", distinct.len() - shown));
        }
        self.say(": ");
    }

    /// Every path that its changes reach, those that the examples use first.
    fn paths(&self, editorial: &Editorial) -> Vec<(&'a str, &'a Change)> {
        let mut paths = Vec::new();
        for &change in &self.changes {
            paths.extend(all_paths(change).map(|path| (path.as_str(), change)));
        }
        // A schema and its flattened copy have each change twice.
        let mut seen = FxHashSet::default();
        paths.retain(|&(path, _)| seen.insert(path));
        paths.sort_by_cached_key(|(path, _)| editorial.use_of(path));
        paths
    }

    /// "in the examples at `/a/b`; also at `/c/b` and 2 other places".
    fn remark_on_paths(&mut self, editorial: &Editorial) {
        let paths = self.paths(editorial);
        let is_used = |path| editorial.use_of(path) == Use::Itself;
        if let [(only, _)] = paths[..]
            && tail(only, 2) == only
            && !is_used(only)
        {
            return;
        }

        let (mut remark, mut before) = (Vec::new(), None);
        for &(path, change) in paths.iter().take(PATHS_SHOWN) {
            let words = match (before.replace(is_used(path)), is_used(path)) {
                (None, true) => "in the examples at ",
                (None, false) => "at ",
                (Some(true), false) => "; also at ",
                (Some(_), _) => ", ",
            };
            remark.extend([Part::Message(words.into()), Part::Name(path.into(), change)]);
        }

        let distinct = grouped(self.changes.clone(), |change| &change.path);
        let unlisted = |alike: &Vec<&Change>| alike[0].reach_count - alike[0].reaches.len();
        let total = paths.len() + distinct.iter().map(unlisted).sum::<usize>();
        if total > PATHS_SHOWN {
            let others = count(total - PATHS_SHOWN, "other place");
            remark.push(Part::Message(format!(" and {others}")));
        }
        self.remarks.push(remark);
    }

    /// Lists where its changes are: "`item/@sku`, `order/id`: ", or "`@sku` in `item`, `gift`: " if
    /// they all end in one name.
    fn say_paths(&mut self, editorial: &Editorial) {
        let mut paths = self.paths(editorial);
        for (path, _) in &mut paths {
            *path = without_selected_type(path);
        }

        let (first_path, first_change) = paths[0];
        let last_step = tail(first_path, 1);
        let share_last_step = paths
            .iter()
            .all(|(path, _)| tail(path, 1) == last_step && !parent(path).is_empty());
        let differ = paths
            .iter()
            .any(|(path, _)| tail(path, 2) != tail(first_path, 2));

        let label: fn(&str) -> &str = if share_last_step && differ {
            self.parts.push(Part::Name(last_step.into(), first_change));
            self.say(" in ");
            |path| tail(parent(path), 1)
        } else {
            |path| tail(path, 2)
        };
        let places = paths
            .into_iter()
            .map(|(path, change)| (label(path).to_owned(), change));
        self.say_places(places.collect());
    }
}

/// `items` in groups of one key, in the order of their first members.
pub fn grouped<T, K: Hash + Eq>(items: Vec<T>, key: impl Fn(&T) -> K) -> Vec<Vec<T>> {
    let mut groups: Vec<Vec<T>> = Vec::new();
    let mut indexes = FxHashMap::default();
    for item in items {
        let index = *indexes.entry(key(&item)).or_insert(groups.len());
        if index == groups.len() {
            groups.push(Vec::new());
        }
        groups[index].push(item);
    }
    groups
}

/// The last `steps` steps of `path`: `item/@sku` for `/order/item/@sku`.
fn tail(path: &str, steps: usize) -> &str {
    match path.rmatch_indices('/').nth(steps - 1) {
        Some((at, _)) if at > 0 || steps == 1 => &path[at + 1..],
        _ => path,
    }
}

fn parent(path: &str) -> &str {
    path.rsplit_once('/').map_or(path, |(parent, _)| parent)
}

fn all_paths(change: &Change) -> impl Iterator<Item = &String> {
    std::iter::once(&change.path).chain(&change.reaches)
}

fn namespace_moves(comparison: &Comparison) -> Vec<Note<'_>> {
    let mut notes = Vec::new();
    for pairs in grouped(Vec::from_iter(&comparison.namespaces), |pair| &pair.new) {
        let sources: Vec<_> = pairs.iter().map(|pair| namespace(&pair.old)).collect();
        let sources = sources.join(", ").replace(", namespace `", ", `");
        let mut note = Note::default();
        note.say(format!(
            "names in {sources} move to {}",
            namespace(&pairs[0].new)
        ));
        notes.push(note);
    }
    notes
}

/// One note for the changes that have the same message. Those that the examples meet come first,
/// and those that need `xsi:type` last.
pub fn by_message<'a>(mut changes: Vec<&'a Change>, editorial: &Editorial) -> Vec<Note<'a>> {
    changes.sort_by_cached_key(|change| {
        let nearest = all_paths(change).map(|path| editorial.use_of(path)).min();
        (is_about_selected_type(change), nearest)
    });

    let mut notes = Vec::new();
    for group in grouped(changes, |it| (&it.message, editorial.reason_for(it))) {
        let first = group[0];
        let mut note = Note::of(group);
        if !is_located_by_message(first) {
            note.say_paths(editorial);
            if first.verdict == Verdict::Breaking {
                note.remark_on_paths(editorial);
            }
        }
        if let Some(reason) = editorial.reason_for(first) {
            let accepted = Part::Message("accepted: ".into());
            (note.remarks).push(vec![accepted, Part::Quotation(reason.into())]);
        }

        note.say(&first.message);
        if is_about_selected_type(first) && !first.message.contains("xsi:type") {
            note.say(", which documents notice only if they name it in `xsi:type`");
        }
        notes.push(note);
    }
    notes
}

fn is_about_selected_type(change: &Change) -> bool {
    change.path.ends_with(']') && change.detail != Detail::Rule
}

/// Whether the message names a definition, so that a path would add nothing.
fn is_located_by_message(change: &Change) -> bool {
    if matches!(change.detail, Detail::Rule | Detail::Service) {
        return true;
    }
    if is_about_selected_type(change) {
        return change.kind == Kind::Removed || is_rename(change);
    }
    match change.path.split_once(':') {
        Some((_, name)) => change.message.contains(&format!("`{name}`")),
        None => change.path == "/",
    }
}

/// `/order/payment` for `/order/payment[Card]`.
fn without_selected_type(path: &str) -> &str {
    match path.rsplit_once('[') {
        Some((element, _)) if path.ends_with(']') => element,
        _ => path,
    }
}

fn deprecations(changes: Vec<&Change>) -> Vec<Note<'_>> {
    let advice = |change: &&Change| match &change.detail {
        Detail::Deprecation { notice } => advice(notice),
        _ => String::new(),
    };

    let mut notes = Vec::new();
    for group in grouped(changes, advice) {
        let mut note = Note::of(group.clone());
        let name = |path: &str| {
            let name = path.split_once(':').map_or(path, |(_, name)| name);
            name.trim_start_matches('/').to_owned()
        };
        note.say_places(
            group
                .iter()
                .map(|&change| (name(&change.path), change))
                .collect(),
        );
        note.parts.push(match advice(&group[0]) {
            advice if advice.is_empty() => Part::Message("deprecated".into()),
            advice => Part::Quotation(advice),
        });
        notes.push(note);
    }
    notes
}

/// Whether `sentence` says what to use in place of something.
pub(super) fn advises(sentence: &str) -> bool {
    let words = ["instead", "replaced", "in favo"];
    words.iter().any(|word| sentence.contains(word))
}

/// The sentences of a deprecation notice up to the first that says what to use instead.
fn advice(notice: &str) -> String {
    const WIDTH: usize = 240;
    let mut text = String::new();
    for sentence in notice.split_inclusive(". ") {
        text += sentence;
        if advises(sentence) {
            break;
        }
    }
    excerpt(&text, WIDTH)
}
