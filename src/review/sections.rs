//! A review as titled lists, the weightiest first. Every change is in one of them.

use super::subtree::Subtrees;
use super::{Compared, Review, witness, wording};
use crate::compat::notes::{self, Note, Notes, Part};
use crate::compat::render::shortened;
use crate::compat::{Change, Detail, Kind, Step, Verdict, documentation};
use crate::diagnostic::wording::count;
use crate::diagnostic::{Diagnostic, Severity};
use rustc_hash::FxHashSet;

/// The lines of a listing that are shown unfolded.
const LISTING_LINES: usize = 30;

pub struct Section<'a> {
    pub title: &'static str,
    pub items: Vec<Item<'a>>,
}

pub struct Item<'a> {
    pub note: Note<'a>,
    pub listing: Option<Listing>,
}

/// A block of code below an item.
pub struct Listing {
    pub language: &'static str,
    pub text: String,
    /// What is shown first, if `text` is long.
    pub excerpt: Option<String>,
}

impl Listing {
    fn new(language: &'static str, text: String) -> Self {
        let lines: Vec<_> = text.lines().collect();
        let mut excerpt = None;
        if lines.len() > LISTING_LINES {
            excerpt = Some(lines[..LISTING_LINES].join("\n") + "\n…");
        }
        Self {
            language,
            text,
            excerpt,
        }
    }
}

impl<'a> Item<'a> {
    fn plain(note: Note<'a>) -> Self {
        let listing = None;
        Self { note, listing }
    }

    fn with(note: Note<'a>, language: &'static str, text: Option<String>) -> Self {
        let text = text.filter(|text| !text.is_empty());
        let listing = text.map(|text| Listing::new(language, text));
        Self { note, listing }
    }
}

impl Review {
    pub(super) fn sections(&self) -> Vec<Section<'_>> {
        let findings = |title, severities: &[Severity]| {
            let of = |&severity| {
                self.findings
                    .iter()
                    .filter(move |it| it.severity == severity)
            };
            let all = severities.iter().flat_map(of).collect();
            let alike = notes::grouped(all, |&it: &&Diagnostic| (it.code.name, &it.message));
            let items = alike.iter().map(|alike| finding(alike)).collect();
            Section { title, items }
        };

        let mut sections = vec![findings("Errors", &[Severity::Error])];
        sections.extend(self.compared.iter().flat_map(Compared::sections));
        let title = match self.compared {
            Some(_) => "New findings",
            None => "Findings",
        };
        sections.push(findings(title, &[Severity::Warning, Severity::Note]));

        sections.retain(|section| !section.items.is_empty());
        sections
    }

    /// The whole review in a sentence or two.
    pub(super) fn outcome(&self) -> String {
        let errors = self.findings.iter().filter(|it| it.is_error()).count();
        let mut out = String::new();
        if errors > 0 {
            out = format!("The project has {}. ", count(errors, "error"));
        }

        match &self.compared {
            Some(compared) => out + &compared.outcome(),
            None => out + "Nothing was compared, as one of the two versions cannot be loaded.",
        }
    }

    /// What the review leaves out or takes for granted.
    pub(super) fn small_print(&self) -> Vec<String> {
        let mut lines = Vec::new();
        let assumed = self
            .compared
            .as_ref()
            .and_then(|it| it.comparison.assumed());
        lines.extend(assumed.map(|assumptions| format!("This assumes that {assumptions}.")));
        if self.standing > 0 {
            let standing = count(self.standing, "finding");
            lines.push(format!("Not listed: {standing} from before the change."));
        }
        lines
    }
}

impl Compared {
    fn outcome(&self) -> String {
        let effect = match self.comparison.verdict {
            Verdict::Identical => return "The schemas are unchanged.".into(),
            Verdict::Compatible
                if self.comparison.changes.is_empty() && self.comparison.moved.is_empty() =>
            {
                "The sources differ, but no definition does."
            }
            Verdict::Compatible if self.comparison.moved.is_empty() => {
                "Every valid document stays valid."
            }
            Verdict::Compatible => "Every valid document stays valid once it has moved.",
            Verdict::Undetermined => "No break was found, but not all was shown to be safe.",
            Verdict::Breaking => "Some valid documents become invalid.",
        };

        let editorial = &self.comparison.editorial;
        let mut breaks = self.comparison.with_verdict(Verdict::Breaking);
        let step = match self.comparison.required_step() {
            Step::Major if breaks.all(|change| editorial.reason_for(change).is_some()) => {
                "a minor step, as every break is accepted"
            }
            Step::Major => "a major step",
            Step::Minor => "a minor step",
            Step::Patch | Step::None => "a patch step",
        };
        format!("{effect} That calls for {step}.")
    }

    fn sections(&self) -> Vec<Section<'_>> {
        let notes = Notes::new(&self.comparison);
        let mut subtrees = Subtrees::new(&self.old.model, &self.new.model);
        let section = |title, items| Section { title, items };
        let plain = |notes: Vec<_>| notes.into_iter().map(Item::plain).collect();

        // A new part that is required is a break, and is new all the same.
        let is_required = |it: &&Change| is_addition(it) && it.verdict != Verdict::Compatible;
        let required = self.comparison.changes.iter().filter(is_required).collect();
        let news = self.told(required).into_iter().chain(notes.news);
        let news = news
            .map(|note| with_subtrees(note, &mut subtrees))
            .collect();

        let mut sections = vec![
            section(
                "Breaks",
                notes.breaks.into_iter().map(with_witness).collect(),
            ),
            section("Not shown to be safe", plain(notes.doubts)),
            section("Documents must move", plain(notes.moves)),
            section("New", news),
            section("Deprecated", plain(notes.deprecations)),
            section("Wording", self.wordings()),
        ];
        let others = self.untold(&sections, &subtrees);
        sections.push(section("Other changes", plain(others)));
        sections
    }

    /// A note for each message, without the remarks that a break has under "Breaks".
    fn told<'a>(&'a self, changes: Vec<&'a Change>) -> Vec<Note<'a>> {
        let mut notes = notes::by_message(changes, &self.comparison.editorial);
        for note in &mut notes {
            note.remarks.clear();
        }
        notes
    }

    /// One edit that is repeated in several places is one item.
    fn wordings(&self) -> Vec<Item<'_>> {
        let difference = |change: &Change| {
            let old = documentation(&self.old.model, change.sites.old?).join(" ");
            let new = documentation(&self.new.model, change.sites.new?).join(" ");
            Some(wording::difference(&old, &new))
        };
        let changes = self.comparison.changes.iter();
        let reworded = changes.filter(|change| change.kind == Kind::Documentation);
        let reworded = reworded.map(|it| (it, difference(it))).collect();

        let mut items = Vec::new();
        for group in notes::grouped(reworded, |(_, difference)| difference.clone()) {
            for note in self.told(group.iter().map(|(change, _)| *change).collect()) {
                items.push(Item::with(note, "diff", group[0].1.clone()));
            }
        }
        items
    }

    /// The changes that no section has, less the new definitions that a subtree shows.
    fn untold<'a>(&'a self, sections: &[Section], subtrees: &Subtrees) -> Vec<Note<'a>> {
        let items = sections.iter().flat_map(|section| &section.items);
        let told: FxHashSet<_> = items
            .flat_map(|item| &item.note.changes)
            .map(|&change| std::ptr::from_ref(change))
            .collect();
        let is_drawn = |change: &Change| {
            change.kind == Kind::Added
                && change.sites.old.is_none()
                && change
                    .component
                    .is_some_and(|it| subtrees.shown.contains(&it))
        };

        let mut changes = Vec::from_iter(&self.comparison.changes);
        changes.retain(|&it| !told.contains(&std::ptr::from_ref(it)) && !is_drawn(it));
        self.told(changes)
    }
}

fn is_addition(change: &Change) -> bool {
    matches!(change.detail, Detail::Addition { .. })
}

fn with_subtrees<'a>(note: Note<'a>, subtrees: &mut Subtrees) -> Item<'a> {
    let additions = note.changes.iter().filter(|change| is_addition(change));
    let drawn = additions
        .filter_map(|change| subtrees.draw(change))
        .collect();

    let distinct = notes::grouped(drawn, String::clone);
    let text = distinct.iter().map(|alike| alike[0].as_str()).collect();
    Item::with(note, "text", Some(text))
}

fn with_witness(mut note: Note) -> Item {
    for part in note.remarks.iter_mut().flatten() {
        if let Part::Name(path, _) = part {
            *path = abridged(path);
        }
    }

    let listing = note.changes.iter().find_map(|change| {
        let document = &change.witness.as_ref()?.document;
        Some(Listing {
            language: "xml",
            text: shortened(document),
            excerpt: witness::around(document, &change.path).map(|lines| shortened(&lines)),
        })
    });
    Item { note, listing }
}

/// `/a/…/e/f/g` for `/a/b/c/d/e/f/g`.
fn abridged(path: &str) -> String {
    match &Vec::from_iter(path.split('/'))[..] {
        ["", root, _, _, .., a, b, c] => format!("/{root}/…/{a}/{b}/{c}"),
        _ => path.into(),
    }
}

/// One item for the diagnostics that have the same words.
fn finding<'a>(alike: &[&Diagnostic]) -> Item<'a> {
    let diagnostic = alike[0];
    let mut parts = Vec::new();
    if let Some(place) = diagnostic.place() {
        parts.push(Part::Code(format!("{}:{}", place.file.name, place.line())));
        if alike.len() > 1 {
            let others = count(alike.len() - 1, "other place");
            parts.push(Part::Message(format!(" and {others}")));
        }
        parts.push(Part::Message(": ".into()));
    }
    parts.push(Part::Message(diagnostic.message.clone()));
    parts.push(Part::Message(format!(" ({})", diagnostic.code.name)));

    Item::plain(Note {
        parts,
        ..Note::default()
    })
}
