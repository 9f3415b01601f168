//! The files and folders whose names hold the version, and where they go.

use super::bounds::Bounds;
use super::namespaces::Namespaces;
use super::scope::{Role, Scope};
use super::segments::{Proposals, Renaming, differ_in_numbers, prefixes};
use super::stamps::Stamps;
use super::step::{Step, Steps};
use crate::diagnostic::{Diagnostic, codes};
use crate::load::Loaded;
use crate::moves::naming::OwnWords;
use crate::moves::spelling::{self, Spelling};
use crate::project::{Project, RelPath};
use crate::references;
use crate::resolve::{DocId, SchemaDoc};
use crate::xml::Document;
use std::collections::{BTreeMap, BTreeSet};

/// The new path of a file or a folder.
#[derive(Clone, Debug)]
pub struct Destination {
    pub path: RelPath,
    /// Whether the old one stays, as a part of an earlier version.
    pub is_copy: bool,
}

#[derive(Default)]
pub struct Names {
    pub renaming: Renaming,
    /// The outermost files and folders that get a new name.
    pub outermost: BTreeMap<RelPath, Destination>,
    /// Every file that gets a new path.
    pub files: BTreeMap<RelPath, Destination>,
    /// The schemas that the version left behind shares with the new one. They must not change.
    pub shared: BTreeSet<RelPath>,
}

impl Names {
    pub fn work_out(loaded: &Loaded, scope: &Scope, steps: &Steps) -> Self {
        let project = &loaded.project;
        let survey = Survey::new(loaded, scope, steps);
        let mut names = Self {
            renaming: survey.renaming(),
            ..Self::default()
        };

        for old in names.renaming.old_paths().map(RelPath::new) {
            if names.outermost.keys().any(|outer| old.is_within(outer)) {
                continue;
            }
            let destination = Destination {
                path: names.renaming.apply(old.as_str()).into(),
                is_copy: survey.is_kept_side_by_side(&old),
            };
            names.outermost.insert(old, destination);
        }

        for (old, &Destination { is_copy, .. }) in &names.outermost {
            for file in files_to_move(project, old) {
                let path = names.renaming.apply(file.as_str()).into();
                names.files.insert(file, Destination { path, is_copy });
            }
        }
        names
    }

    /// Protects the version that stays behind, where it loads schemas whose names hold no version.
    /// One that must change is copied too, under a name with the new version. The rest are shared.
    pub fn separate_shared(
        &mut self,
        loaded: &Loaded,
        namespaces: &Namespaces,
        stamps: &Stamps,
        step: &Step,
    ) {
        let set = &loaded.model.set;
        let copied = set.iter().filter(|(_, doc)| self.is_copied(doc));
        let mut shared = set.reach(&copied.map(|(id, _)| id).collect::<Vec<_>>(), |_| true);
        shared.retain(|id| namespaces.schemas.contains(id) && !self.is_copied(&set[*id]));

        let moves_namespace = |id: DocId| namespaces.moved.contains_key(&*set[id].namespace);
        while let Some(index) = shared.iter().position(|&id| {
            let mut targets = set[id].links.iter().filter_map(|link| link.target);
            moves_namespace(id)
                || set[id].source().is_some_and(|path| stamps.changes(path))
                || targets.any(|target| moves_namespace(target) || self.is_copied(&set[target]))
        }) {
            if let Some(path) = set[shared.remove(index)].source() {
                self.copy_with_version(path, step);
            }
        }

        let paths = shared.into_iter().filter_map(|id| set[id].source());
        self.shared = paths.cloned().collect();
    }

    /// The schemas that stay behind as a part of the old version.
    pub fn copied_schemas<'a>(&self, loaded: &'a Loaded) -> Vec<&'a RelPath> {
        let copied = loaded
            .model
            .set
            .docs
            .iter()
            .filter(|doc| self.is_copied(doc));
        copied.filter_map(SchemaDoc::source).collect()
    }

    fn is_copied(&self, doc: &SchemaDoc) -> bool {
        let destination = doc.source().and_then(|path| self.files.get(path));
        destination.is_some_and(|destination| destination.is_copy)
    }

    /// Copies `types.xsd` to `types-1.3.xsd`.
    fn copy_with_version(&mut self, path: &RelPath, step: &Step) {
        let (stem, extension) = path.file_name().split_at(path.stem().len());
        self.renaming
            .insert(path.as_str(), format!("{stem}-{}{extension}", step.to));

        let destination = Destination {
            path: self.renaming.apply(path.as_str()).into(),
            is_copy: true,
        };
        self.outermost.insert(path.clone(), destination.clone());
        self.files.insert(path.clone(), destination);
    }

    /// Where the file `path` will be.
    pub fn file<'a>(&'a self, path: &'a RelPath) -> &'a RelPath {
        self.files
            .get(path)
            .map_or(path, |destination| &destination.path)
    }

    /// Where `path` will be. It may be a folder, or may not exist.
    pub fn path(&self, project: &Project, path: &RelPath) -> RelPath {
        if project.files.is_file(path) {
            self.file(path).clone()
        } else {
            self.renaming.apply(path.as_str()).into()
        }
    }

    pub fn refuse_overwriting(&self, project: &Project) -> Result<(), Diagnostic> {
        let mut taken = BTreeSet::new();
        for (old, Destination { path, .. }) in &self.files {
            if !taken.insert(path) || !project.files.ignoring_case(path).is_empty() {
                let [old, new] = [old, path].map(|path| project.files.name(path));
                return Err(codes::BUMP_REFUSED
                    .error(format!("`{old}` would become `{new}`, which already exists"))
                    .help("move that file away; if it is the new version, name it and its version in the manifest"));
            }
        }
        Ok(())
    }

    /// Git would lose track of a submodule whose files were taken to another folder.
    pub fn refuse_moving_submodules(&self, project: &Project) -> Result<(), Diagnostic> {
        let bounds = Bounds::of(project);
        for (old, destination) in &self.files {
            if let Some(submodule) = bounds.submodule_of(old) {
                let [submodule, new] =
                    [&submodule, &destination.path].map(|path| project.files.name(path));
                let message = format!(
                    "`{submodule}` is another repository, and lies in a folder that the new version moves"
                );
                return Err(codes::BUMP_REFUSED
                    .error(message)
                    .note(format!("one of its files would become `{new}`"))
                    .help("move it out of that folder with `git mv`, and bump again"));
            }
        }
        Ok(())
    }
}

/// The file `path`, or the files in that folder that belong to this version.
fn files_to_move(project: &Project, path: &RelPath) -> Vec<RelPath> {
    let files = &project.files;
    if files.is_file(path) {
        return vec![path.clone()];
    }

    let enter = |folder: &RelPath| folder.file_name() != ".git" && !files.is_output(folder);
    let mut found = files.walk(path, &enter);
    found.retain(|file| !project.earlier.contains(file));
    found
}

/// What is known about one file, to tell whether a number in its path is the version.
struct Evidence<'a> {
    namespace: String,
    /// Its `version` attribute, if it is a schema.
    stated: Option<&'a str>,
    is_schema: bool,
    /// Whether it is written for our schemas. A licence or a script has versions of its own.
    follows_schemas: bool,
}

struct Survey<'a> {
    project: &'a Project,
    scope: &'a Scope,
    steps: &'a Steps,
    schemas: BTreeMap<&'a RelPath, &'a SchemaDoc>,
    own_words: OwnWords,
    /// The files of this version, and the folders above them.
    current: BTreeSet<&'a str>,
}

impl<'a> Survey<'a> {
    fn new(loaded: &'a Loaded, scope: &'a Scope, steps: &'a Steps) -> Self {
        let docs = loaded.model.set.docs.iter();
        let current = scope.listed().flat_map(|(path, _)| prefixes(path.as_str()));
        Self {
            project: &loaded.project,
            scope,
            steps,
            schemas: docs.filter_map(|doc| Some((doc.source()?, doc))).collect(),
            own_words: OwnWords::of(loaded),
            current: current.map(|(prefix, _)| prefix).collect(),
        }
    }

    /// The schemas in a folder decide its name. Other files do only where there is no schema.
    fn renaming(&self) -> Renaming {
        let (mut of_schemas, mut of_others) = (Proposals::default(), Proposals::default());
        for (path, role) in self.scope.listed() {
            if role == Role::Upgrade || !path.as_str().contains(|c: char| c.is_ascii_digit()) {
                continue;
            }

            let proposals = if role.is_schema() {
                &mut of_schemas
            } else {
                &mut of_others
            };
            let evidence = self.evidence(path, role);
            for (prefix, _) in prefixes(path.as_str()) {
                let above = RelPath::new(prefix);
                let mut name = self.propose(&above, &evidence);
                if name.is_none() && role.is_schema() {
                    name = self.propose_compact(&above, &evidence);
                }
                proposals.add(prefix, name);
            }
        }

        of_schemas.fill_from(of_others);
        let package = &self.steps.package;
        of_schemas.settle(|name| {
            Some(package.restated(name, &spelling::in_address(name, &package.from)?))
        })
    }

    fn evidence(&self, path: &RelPath, role: Role) -> Evidence<'a> {
        if let Some(doc) = self.schemas.get(path) {
            return Evidence {
                namespace: doc.namespace.to_string(),
                stated: doc.xml.root().token("version"),
                is_schema: true,
                follows_schemas: true,
            };
        }

        let document = self.project.files.xml(path).ok();
        let is_for_schemas = |document: &Document| self.is_for_schemas(document);
        Evidence {
            follows_schemas: role != Role::Companion
                || document.as_ref().is_some_and(is_for_schemas),
            namespace: document
                .map(|xml| xml.root().namespace().into())
                .unwrap_or_default(),
            stated: None,
            is_schema: false,
        }
    }

    /// Whether a companion names one of our namespaces. Where we have none, rules, stylesheets and
    /// services are taken to be ours.
    fn is_for_schemas(&self, document: &Document) -> bool {
        let ours = self.schemas.values().filter(|doc| doc.is_ours());
        let namespaces: BTreeSet<_> = ours.map(|doc| &*doc.namespace).collect();
        namespaces.into_iter().any(|namespace| match namespace {
            "" => references::refers_throughout(document.root().namespace()),
            _ => document.text().contains(namespace),
        })
    }

    /// The new name of the file or folder `path`, if its name holds the version.
    fn propose(&self, path: &RelPath, evidence: &Evidence) -> Option<String> {
        let name = path.file_name();
        let mut steps = self.steps.of(&evidence.namespace).iter();
        let (step, found) =
            steps.find_map(|step| Some((step, spelling::in_address(name, &step.from)?)))?;
        let before = &name[..found.range.start];
        if !evidence.follows_schemas && !self.own_words.may_precede_version(before) {
            return None;
        }

        let in_namespace = spelling::in_address(&evidence.namespace, &step.from);
        let in_attribute = evidence
            .stated
            .and_then(|text| spelling::whole(text, &step.from));
        let has_as_many = |other: &Spelling| other.parts() == found.spelling.parts();

        // One number needs a `v` before it, or a namespace that writes it too: `scenario_43`.
        if found.spelling.parts() == 1
            && !spelling::is_announced(before)
            && !in_namespace
                .as_ref()
                .is_some_and(|other| has_as_many(&other.spelling))
        {
            return None;
        }

        // `example-2-1.xml` beside `example-2-2.xml` is one of a numbered series.
        let is_stated = in_namespace.is_some() || in_attribute.is_some();
        let is_confirmed = evidence.is_schema
            && found.spelling.parts() > 1
            && ((is_stated && self.schemas.contains_key(path)) || self.is_latest(path));
        if (self.is_in_series(path) && !is_confirmed) || self.is_linked(path) {
            return None;
        }
        Some(step.restated(name, &found))
    }

    /// The new name of a schema or its folder, if that ends in the version without separators:
    /// `xliff-21` or `mets2.xsd`. Such a number may mean anything, so it must follow the package's name
    /// or a word like `version`, or an earlier version must have a name like it.
    fn propose_compact(&self, path: &RelPath, evidence: &Evidence) -> Option<String> {
        let name = path.file_name();
        let stem = if self.project.files.is_file(path) {
            path.stem()
        } else {
            name
        };
        let before = stem.trim_end_matches(|c: char| c.is_ascii_digit());
        let digits = &stem[before.len()..];
        if before
            .trim_end_matches(['.', '-', '_'])
            .ends_with(|c: char| c.is_ascii_digit())
        {
            return None;
        }

        let step = self.steps.of(&evidence.namespace).first()?;
        let own = Spelling::of(&step.from)
            .with_label(false)
            .with_separator("");
        let mut spellings = [3, 2, 1].into_iter().map(|parts| own.with_parts(parts));
        let spelling = spellings.find(|spelling| spelling.write(&step.from) == digits)?;

        let word = spelling::last_word(before.trim_end_matches(['-', '_']));
        let is_earlier = |other: RelPath| {
            self.project
                .earlier
                .iter()
                .any(|file| file.is_within(&other))
        };
        let is_version = spelling::is_announced(before)
            || (word.eq_ignore_ascii_case(self.project.name()) && digits != "1")
            || self.siblings(path).any(is_earlier);
        if !is_version || self.is_in_series(path) || self.is_linked(path) {
            return None;
        }
        Some(format!(
            "{before}{}{}",
            spelling.write(&step.to),
            &name[stem.len()..]
        ))
    }

    /// Whether this version has the same name with other numbers too.
    fn is_in_series(&self, path: &RelPath) -> bool {
        self.siblings(path)
            .any(|other| self.current.contains(other.as_str()))
    }

    /// Whether all that is named like `path` has a lower number, as `record_2.1` has beside
    /// `record_3.0`. Those are earlier versions, even if this one still loads them.
    fn is_latest(&self, path: &RelPath) -> bool {
        let version = |path: &RelPath| spelling::version_in(path.file_name());
        self.siblings(path)
            .all(|other| version(&other) < version(path))
    }

    /// Whatever lies beside `path`, and has the same name but for another version. `sha1-1.5.xml` and
    /// `sha256-1.5.xml` have the same version.
    fn siblings(&self, path: &RelPath) -> impl Iterator<Item = RelPath> {
        let (folder, own) = (path.parent(), path.file_name());
        let version =
            |name: &str| Some(spelling::in_address(name, &self.steps.package.from)?.spelling);
        let own_version = version(own);

        let mut siblings = Vec::new();
        for name in self.project.files.list(&folder).keys() {
            if differ_in_numbers(name, own)
                && (own_version.is_none() || version(name) != own_version)
            {
                siblings.push(folder.join(name));
            }
        }
        siblings.into_iter()
    }

    /// A link would become a copy of its target, so its name is left to the author.
    fn is_linked(&self, path: &RelPath) -> bool {
        let written = path.under(self.project.files.root());
        path.leaves_root() || written.is_symlink()
    }

    /// Whether the old file or folder `path` stays as an earlier version.
    fn is_kept_side_by_side(&self, path: &RelPath) -> bool {
        let mut files = self.scope.listed();
        let holds_schema = files.any(|(file, role)| role.is_schema() && file.is_within(path));

        let follows_others = self.siblings(path).next().is_some() && self.is_latest(path);

        (holds_schema && (follows_others || !self.project.earlier.is_empty()))
            || self
                .siblings(path)
                .any(|other| !self.current.contains(other.as_str()))
    }
}
