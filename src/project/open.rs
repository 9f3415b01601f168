//! From a command-line argument to a [`Project`].

use super::lock::Lock;
use super::{
    Dependency, Example, Files, INDEX, Index, MANIFEST, Manifest, Project, RelPath, Shape, Version,
    io_error,
};
use crate::diagnostic::{Diagnostic, Report, Stop};
use crate::xml::TextFile;
use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

/// Something that can be opened as a project.
#[derive(Clone, Debug)]
pub enum Target {
    /// A folder, a manifest, a schema or a zip.
    Path(PathBuf),
    /// The folder or schema at `path`, as it was at a git revision.
    Git { revision: String, path: PathBuf },
}

impl Target {
    /// Reads a path relative to `folder`, or `git:REV`, which means `current` at that revision.
    pub fn earlier(written: &Path, folder: &Path, current: &Path) -> Self {
        match written.to_str().and_then(|text| text.strip_prefix("git:")) {
            Some(revision) => Self::Git {
                revision: revision.into(),
                path: current.into(),
            },
            None => Self::Path(folder.join(written)),
        }
    }

    /// Reads a path, or `git:REV`, which means the nearest project at that revision.
    pub fn named(written: &Path) -> Self {
        Self::earlier(written, Path::new(""), &nearest_project())
    }
}

/// As in cargo, the nearest folder with a manifest. The search ends at a release or at the top of a
/// repository.
pub fn nearest_project() -> PathBuf {
    let current = std::env::current_dir().unwrap_or_default();
    for (levels, folder) in current.ancestors().enumerate() {
        let holds = |name: &str| folder.join(name).exists();
        if holds(MANIFEST) && levels > 0 {
            return std::iter::repeat_n("..", levels).collect();
        }
        if [MANIFEST, INDEX, ".git"].into_iter().any(holds) {
            break;
        }
    }
    ".".into()
}

impl Project {
    /// The earlier version to compare with: `against`, or else the manifest's baseline.
    pub fn baseline(&self, against: Option<&Path>) -> Option<Target> {
        let top = RelPath::default();
        let is_revision = self.files.in_revision(&top).is_some();
        let folder = self.files.shown(&top);
        let current = match (&self.shape, self.entries.first().or(self.services.first())) {
            _ if is_revision => self.files.root().into(),
            (Shape::LoneSchema, Some(schema)) => self.files.shown(schema),
            _ => folder.clone(),
        };

        // A path on the command line starts from the current folder, and not from the project's.
        if let Some(written) = against {
            return Some(Target::earlier(written, Path::new(""), &current));
        }

        let written = self.manifest.versioning.baseline.as_ref()?;
        let target = Target::earlier(written.get_ref().as_ref(), &folder, &current);
        match (&target, self.files.in_revision(&self.path_of(written))) {
            (Target::Path(_), Some(revision)) => Some(Target::Git {
                revision,
                path: current,
            }),
            _ => Some(target),
        }
    }

    /// A bare folder comes back without entries or examples, which take a survey to find.
    pub fn open(target: &Target, report: &mut Report) -> Result<Self, Stop> {
        let (Target::Path(path) | Target::Git { path, .. }) = target;
        let (folder, named) = split(path)?;
        let files = match target {
            Target::Git { revision, .. } => Files::git(&Path::new(".").join(folder), revision)?,
            Target::Path(_) if named.has_extension("zip") => Files::zip(path)?,
            Target::Path(_) => Files::folder(folder)?,
        };

        let named = files.named_file().cloned().unwrap_or(named);
        let means_folder = ["", MANIFEST, INDEX]
            .iter()
            .any(|name| name.eq_ignore_ascii_case(named.as_str()));
        if means_folder || named.has_extension("zip") {
            return Self::from_files(files, report);
        }

        let manifest = Manifest::assumed(&package_name(named.stem()), Version::new(0, 0, 0));
        Ok(Self {
            entries: vec![named],
            ..Self::new(files, Shape::LoneSchema, manifest)?
        })
    }

    pub fn from_files(files: Files, report: &mut Report) -> Result<Self, Stop> {
        if let Some(path) = files.ignoring_case(&RelPath::new(MANIFEST)).pop() {
            let (file, guess) = TextFile::decode_prose(&files.name(&path), files.read(&path)?);
            report.extend(guess);
            Self::declared(files, file, report)
        } else if files.is_file(&RelPath::new(INDEX))
            && files.kind(&RelPath::new("schemas")).is_some()
        {
            Ok(Self::released(files)?)
        } else {
            Ok(Self::bare(files)?)
        }
    }

    pub(super) fn new(files: Files, shape: Shape, manifest: Manifest) -> Result<Self, Diagnostic> {
        Ok(Self {
            lock: Lock::read(&files)?,
            files,
            shape,
            manifest,
            base_url: None,
            entries: Vec::new(),
            own_schemas: Vec::new(),
            catalogs: Vec::new(),
            locations: Vec::new(),
            wanted_namespaces: BTreeSet::new(),
            services: Vec::new(),
            examples: Vec::new(),
            known_failures: Vec::new(),
            companions: Vec::new(),
            rule_files: Vec::new(),
            earlier: BTreeSet::new(),
            dependencies: Vec::new(),
            packages: Vec::new(),
            readme: None,
            license_file: None,
        })
    }

    /// The folder as it is, whatever manifest it may have.
    pub fn bare(files: Files) -> Result<Self, Diagnostic> {
        let name = package_name(
            &files
                .root()
                .file_name()
                .unwrap_or_default()
                .to_string_lossy(),
        );
        let mut project = Self::new(
            files,
            Shape::Bare,
            Manifest::assumed(&name, Version::new(0, 0, 0)),
        )?;
        project.find_prose();
        Ok(project)
    }

    pub(super) fn released(files: Files) -> Result<Self, Diagnostic> {
        let index = Index::read(&files)?;
        let mut manifest = Manifest::assumed(&index.name, index.version.clone());
        let (package, about) = (&mut manifest.package, index.about.clone());
        (package.title, package.description, package.owner) =
            (about.title, about.description, about.owner);
        (package.homepage, package.license) = (about.homepage, about.license);
        manifest.schemas.xsd_version = Some(index.xsd_version);
        manifest.schemas.roots = as_settings(&index.roots);
        manifest.versioning.stamps = index.stamps.as_deref().map(as_settings);
        let mut rule_files = Vec::new();
        if let Some(rules) = index.rules.clone() {
            manifest.rules.embedded = Some(rules.embedded);
            manifest.rules.phase = rules.phase.map(super::manifest::unwritten);
            rule_files = rules.schematron;
        }

        let examples = index.examples.iter().map(|example| Example {
            path: example.path.clone(),
            expect: example.expect,
            expected_error: None,
        });
        let dependencies = index
            .dependencies
            .iter()
            .cloned()
            .map(|dependency| Dependency {
                bundle: dependency.path.is_some(),
                name: dependency.name,
                version: dependency.version,
                path: dependency.path.filter(|path| !path.leaves_root()),
                url: dependency.url,
                license: dependency.license,
                place: None,
            });
        // A consumer fills in this catalog to supply the dependencies that are not bundled.
        let catalogs =
            Vec::from_iter(Some(RelPath::new("catalog.xml")).filter(|path| files.is_file(path)));
        Ok(Self {
            base_url: about.base_url,
            services: index.services.clone(),
            rule_files,
            entries: index
                .entries
                .iter()
                .map(|entry| entry.path.clone())
                .collect(),
            catalogs,
            examples: examples.collect(),
            dependencies: dependencies.collect(),
            ..Self::new(files, Shape::Release(Box::new(index.clone())), manifest)?
        })
    }

    /// Fills in the readme and the licence, where the manifest does not name them.
    pub(super) fn find_prose(&mut self) {
        if self.readme.is_none() {
            self.readme = self.prose_named("readme");
        }
        if self.license_file.is_none() {
            let stems = ["license", "licence", "copying"];
            self.license_file = stems.into_iter().find_map(|stem| self.prose_named(stem));
        }
    }

    /// The text file at the top of the project with this stem, in any letter case.
    fn prose_named(&self, stem: &str) -> Option<RelPath> {
        let endings = [".md", ".markdown", ".txt", "", ".rst", ".adoc"];
        let names = endings.map(|ending| RelPath::new(&format!("{stem}{ending}")));
        let mut found = names.iter().flat_map(|name| self.files.ignoring_case(name));
        found.find(|path| self.files.is_file(path))
    }
}

/// The folder that `path` is or lies in, and its name within that, which is empty for a folder.
fn split(path: &Path) -> Result<(&Path, RelPath), Diagnostic> {
    let metadata = path
        .metadata()
        .map_err(|error| io_error("open", path, error))?;
    if metadata.is_dir() {
        return Ok((path, RelPath::default()));
    }

    let name = path.file_name().unwrap_or_default().to_string_lossy();
    Ok((path.parent().unwrap_or(path), RelPath::new(&name)))
}

/// The nearest thing to `text` that can name a package.
pub fn package_name(text: &str) -> String {
    let words: Vec<_> = text
        .split(|c: char| !c.is_alphanumeric() && !"_.".contains(c))
        .filter(|word| !word.is_empty())
        .collect();
    let name = super::portable::segment(words.join("-").trim_matches(['.', '_', '-']));
    if super::is_package_name(&name) {
        name
    } else {
        "schemas".into()
    }
}

fn as_settings(texts: &[String]) -> Vec<super::Setting> {
    let texts = texts.iter().cloned();
    texts.map(super::manifest::unwritten).collect()
}
