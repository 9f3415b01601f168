//! What a repository says about its schemas outside of them: its README, its name, git, and the
//! documents that use them.

use super::copies::shared_ending;
use super::graph::{Graph, Unit, UnitId};
use super::scan::{FirstTag, Scan};
use super::vocabulary;
use super::words::{telling_words, unmarked};
use crate::project::version::marks::after_host;
use crate::project::{Files, Project, RelPath, ask_at_top, remote_address};
use crate::resolve::owners::{self, Authority};
use crate::xml::{Element, TextFile};
use rustc_hash::FxHashMap;

/// A shorter word of a repository's name is found in too many others.
const SHORTEST_NAME: usize = 3;

pub struct Clues {
    files: Files,
    pub readme: String,
    /// The telling words in the names of the folder and of the git remote.
    names: Vec<String>,
    /// The files and folders that git ignores, such as a build's copies.
    ignored: Vec<RelPath>,
    pub submodules: Vec<RelPath>,
}

/// A text file in any encoding; empty if it cannot be read.
pub fn prose(files: &Files, path: &RelPath) -> String {
    let bytes = files.read(path).unwrap_or_default();
    let (file, _) = TextFile::decode_prose(path.as_str(), bytes);
    file.text().into()
}

/// What git prints, if the files are a work tree and not a revision or a zip.
pub fn ask_git(files: &Files, arguments: &[&str]) -> Option<String> {
    if !files.is_on_disk() {
        return None;
    }
    let root = files.root().to_str()?;
    let options = ["-C", root, "--literal-pathspecs", "-c", "core.fsmonitor="];
    ask_at_top(files.root(), &[&options, arguments].concat())
}

impl Clues {
    pub fn of(project: &Project) -> Self {
        let files = &project.files;
        let remote = remote_address(files.root()).unwrap_or_default();
        let in_remote = remote.trim_end_matches('/').trim_end_matches(".git");
        let names = in_remote.rsplit(['/', ':']).take(2).chain([project.name()]);
        let names = names.flat_map(telling_words);

        let untracked = ["ls-files", "-z", "--others", "--directory"];
        let only_ignored = ["--ignored", "--exclude-standard"];
        let ignored = ask_git(files, &[&untracked[..], &only_ignored].concat());
        let ignored = ignored.iter().flat_map(|list| list.split_terminator('\0'));

        let readme = project.readme.as_ref().map(|path| prose(files, path));
        Self {
            files: files.clone(),
            readme: readme.unwrap_or_default(),
            names: names.filter(|word| word.len() >= SHORTEST_NAME).collect(),
            ignored: ignored.map(RelPath::new).collect(),
            submodules: owners::submodules(files),
        }
    }

    pub fn is_ignored(&self, path: &RelPath) -> bool {
        self.ignored.iter().any(|ignored| path.is_within(ignored))
    }

    /// Whether the README has `name`, and not only as the end of a longer name.
    pub fn mentions(&self, name: &str) -> bool {
        let continues_a_name = |c: char| c.is_alphanumeric() || "-_".contains(c);
        let mut found = self.readme.match_indices(name);
        found.any(|(at, _)| !self.readme[..at].ends_with(continues_a_name))
    }

    pub fn is_our_name(&self, word: &str) -> bool {
        self.names.iter().any(|name| name.starts_with(word))
    }

    /// Whether `text` holds a word of the repository's name.
    pub fn has_our_name(&self, text: &str) -> bool {
        let text = text.to_lowercase();
        self.names.iter().any(|name| text.contains(name))
    }

    /// Whether the repository is named after the schema, its namespace or that one's owner.
    pub fn is_named_after(&self, unit: &Unit) -> bool {
        self.has_our_name(unit.path.stem())
            || self.has_our_name(after_host(&unit.namespace))
            || Authority::of(&unit.namespace).is_some_and(|owner| self.has_our_name(owner.as_str()))
    }

    /// The time of the last commit that changed the file.
    pub fn last_change(&self, path: &RelPath) -> Option<u64> {
        let arguments = ["log", "-1", "--format=%ct", "--", path.as_str()];
        ask_git(&self.files, &arguments)?.parse().ok()
    }
}

/// How the repository's documents use its schemas.
pub struct Usage<'a> {
    graph: &'a Graph,
    /// How many documents have each root.
    by_root: FxHashMap<(&'a str, &'a str), usize>,
    by_file_name: FxHashMap<&'a str, Vec<UnitId>>,
    hints: FxHashMap<UnitId, usize>,
}

impl<'a> Usage<'a> {
    pub fn new(graph: &'a Graph, scan: &'a Scan) -> Self {
        let mut usage = Self {
            graph,
            by_root: FxHashMap::default(),
            by_file_name: FxHashMap::default(),
            hints: FxHashMap::default(),
        };
        for id in graph.ids() {
            let namesakes = usage.by_file_name.entry(graph[id].path.file_name());
            namesakes.or_default().push(id);
        }

        let mut roots = FxHashMap::default();
        for (file, root) in scan.documents() {
            let name = (&*root.name.namespace, &*root.name.local);
            *usage.by_root.entry(name).or_default() += 1;

            for id in usage.hinted(&file.path, root) {
                let declared = roots
                    .entry(id)
                    .or_insert_with(|| vocabulary::roots_of(graph, id));
                if declared.contains(&name) {
                    *usage.hints.entry(id).or_default() += 1;
                }
            }
        }
        usage
    }

    /// The schemas that the hints of the document at `path` name. A URL, or a path that leads
    /// nowhere, names those whose paths end most like it.
    fn hinted(&self, path: &RelPath, root: &FirstTag) -> Vec<UnitId> {
        let mut hinted = Vec::new();
        for location in &root.hints {
            let decoded = percent_encoding::percent_decode_str(location).decode_utf8_lossy();
            let wanted = path.parent().join(decoded.replace('\\', "/"));
            let Some(namesakes) = self.by_file_name.get(wanted.file_name()) else {
                continue;
            };

            let likeness = |id: &UnitId| {
                let path = &self.graph[*id].path;
                (*path == wanted, shared_ending(path, &wanted))
            };
            let best = namesakes.iter().map(likeness).max();
            hinted.extend(namesakes.iter().filter(|id| Some(likeness(id)) == best));
        }
        hinted
    }

    /// How many documents have a root that `id` or its parts declare.
    pub fn examples(&self, id: UnitId) -> usize {
        let roots = vocabulary::roots_of(self.graph, id);
        roots.iter().filter_map(|root| self.by_root.get(root)).sum()
    }

    /// Whether documents are written for this very file: they name it in a hint, or start with
    /// the element that it declares and is named for. They may be of an earlier namespace.
    pub fn is_used_alone(&self, id: UnitId) -> bool {
        let unit = &self.graph[id];
        let is_its_root = |(_, element): (&str, Element)| {
            element.token("name").is_some_and(|name| {
                unmarked(name) == unmarked(unit.path.stem())
                    && self.by_root.keys().any(|&(_, local)| local == name)
            })
        };
        let mut elements = unit
            .xml
            .iter()
            .flat_map(|xml| vocabulary::global_elements(xml));
        self.hints(id) > 0 || elements.any(is_its_root)
    }

    /// How many documents name it in a hint.
    pub fn hints(&self, id: UnitId) -> usize {
        self.hints.get(&id).copied().unwrap_or(0)
    }
}
