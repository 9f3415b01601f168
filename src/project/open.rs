//! From a command-line argument to a [`Project`].

use super::lock::Lock;
use super::manifest::DependencySpec;
use super::{
    Dependency, Example, Expect, Files, INDEX, Index, MANIFEST, Manifest, Project, RelPath,
    Setting, Shape, Version, io_error,
};
use crate::diagnostic::{Diagnostic, Report, Stop, codes};
use crate::xml::TextFile;
use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use url::Url;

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
}

impl Project {
    /// A bare folder comes back without entries or examples, which take the resolver to find.
    pub fn open(target: &Target, report: &mut Report) -> Result<Self, Stop> {
        let (Target::Path(path) | Target::Git { path, .. }) = target;
        let is_folder = path
            .metadata()
            .map_err(|error| io_error("open", path, error))?
            .is_dir();
        let file = RelPath::new(
            &path
                .file_name()
                .filter(|_| !is_folder)
                .unwrap_or_default()
                .to_string_lossy(),
        );
        let folder = if is_folder {
            path
        } else {
            path.parent().unwrap_or(path)
        };
        let files = match target {
            Target::Git { revision, .. } => Files::git(&Path::new(".").join(folder), revision)?,
            Target::Path(_) if file.has_extension("zip") => Files::zip(path)?,
            Target::Path(_) => Files::folder(folder)?,
        };
        let (is_folder, file) = match files.named_file() {
            Some(named) => (named.as_str().is_empty(), named.clone()),
            None => (is_folder, file),
        };
        if is_folder
            || file.has_extension("zip")
            || [MANIFEST, INDEX]
                .iter()
                .any(|name| name.eq_ignore_ascii_case(file.as_str()))
        {
            return Self::from_files(files, report);
        }
        let manifest = Manifest::assumed(&package_name(file.stem()), Version::new(0, 0, 0));
        Ok(Self {
            entries: vec![file],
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

    fn new(files: Files, shape: Shape, manifest: Manifest) -> Result<Self, Diagnostic> {
        Ok(Self {
            lock: Lock::read(&files)?,
            files,
            shape,
            manifest,
            base_url: None,
            entries: Vec::new(),
            catalogs: Vec::new(),
            services: Vec::new(),
            examples: Vec::new(),
            known_failures: Vec::new(),
            companions: Vec::new(),
            earlier: BTreeSet::new(),
            dependencies: Vec::new(),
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

    /// The folder under the manifest `file`.
    pub fn declared(files: Files, file: TextFile, report: &mut Report) -> Result<Self, Stop> {
        let manifest = Manifest::parse(&file)?;
        let mut project = Self::new(files, Shape::Declared(file), manifest.clone())?;
        let (package, schemas) = (&manifest.package, &manifest.schemas);
        if !super::is_package_name(project.name()) {
            let error = codes::MANIFEST_INVALID
                .error(format!("`{}` cannot name a release folder", package.name));
            let help = format!(
                "use letters, digits, `-`, `_` and `.`, such as `{}`; `title` takes any text",
                package_name(project.name())
            );
            report.push(error.at(project.place(&package.name)).help(help));
        }
        if schemas.entries.is_empty() && schemas.wsdl.is_empty() {
            report.push(
                codes::NO_SCHEMAS
                    .error("`entries` lists no schema")
                    .at(project.place(&package.name)),
            );
        }
        project.base_url = package
            .base_url
            .as_ref()
            .and_then(|url| report.keep(project.base_url_at(url, project.version())));
        project.earlier = project.earlier_files(report);
        project.entries = project.current_files(&schemas.entries, report);
        project.services = project.current_files(&schemas.wsdl, report);
        project.catalogs = project.glob_all(&schemas.catalogs, report);
        project.companions = project.current_files(&manifest.files.include, report);
        project.known_failures = project.current_files(&manifest.examples.known_failures, report);
        project.examples = project.listed_examples(report);
        project.dependencies = manifest
            .dependencies
            .iter()
            .map(|(name, spec)| project.dependency(name, spec, report))
            .collect();
        project.readme = package
            .readme
            .as_ref()
            .and_then(|path| project.existing(path, report));
        project.license_file = package
            .license_file
            .as_ref()
            .and_then(|path| project.existing(path, report));
        project.find_prose();
        report.stop_on_errors()?;
        Ok(project)
    }

    fn released(files: Files) -> Result<Self, Diagnostic> {
        let index = Index::read(&files)?;
        let mut manifest = Manifest::assumed(&index.name, index.version.clone());
        let (package, about) = (&mut manifest.package, index.about.clone());
        (package.title, package.description, package.owner) =
            (about.title, about.description, about.owner);
        (package.homepage, package.license) = (about.homepage, about.license);
        manifest.schemas.xsd_version = Some(index.xsd_version);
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

    fn find_prose(&mut self) {
        let listing = self.files.list(&RelPath::default());
        let find = |stems: &[&str]| {
            let names = stems.iter().flat_map(|stem| {
                [".md", ".markdown", ".txt", "", ".rst", ".adoc"]
                    .map(|ending| format!("{stem}{ending}"))
            });
            let found = names.filter_map(|name| {
                listing
                    .keys()
                    .find(|listed| listed.eq_ignore_ascii_case(&name))
            });
            found
                .map(|name| RelPath::new(name))
                .find(|path| self.files.is_file(path))
        };
        self.readme = self.readme.take().or_else(|| find(&["readme"]));
        self.license_file = self
            .license_file
            .take()
            .or_else(|| find(&["license", "licence", "copying"]));
    }

    /// The `base-url` in `setting`, with its placeholders filled in for `version`.
    pub fn base_url_at(&self, setting: &Setting, version: &Version) -> Result<Url, Diagnostic> {
        let values = [
            ("{name}", self.name().to_owned()),
            ("{version}", version.to_string()),
            ("{major}", version.semver().major.to_string()),
            ("{minor}", version.semver().minor.to_string()),
            ("{patch}", version.semver().patch.to_string()),
        ];
        let text = values
            .iter()
            .fold(setting.to_string(), |text, (key, value)| {
                text.replace(key, value)
            });
        Url::parse(&format!("{}/", text.trim_end_matches('/')))
            .ok()
            .filter(|url| matches!(url.scheme(), "http" | "https") && !text.contains(['{', '?', '#']))
            .ok_or_else(|| {
                codes::MANIFEST_INVALID
                    .error(format!("`{setting}` is not the http(s) address of a folder"))
                    .at(self.place(setting))
                    .help("write it like \"https://example.org/schemas/{version}/\"; `{name}`, `{major}`, `{minor}` and `{patch}` work too")
            })
    }

    fn listed_examples(&self, report: &mut Report) -> Vec<Example> {
        let section = &self.manifest.examples;
        let mut found = BTreeMap::new();
        for (patterns, expect) in [
            (&section.valid, Expect::Valid),
            (&section.invalid, Expect::Invalid),
        ] {
            let paths = self.current_files(patterns, report).into_iter();
            found.extend(paths.map(|path| {
                (
                    path.clone(),
                    Example {
                        path,
                        expect,
                        expected_error: None,
                    },
                )
            }));
        }
        for path in self
            .glob_all(&section.exclude, report)
            .iter()
            .chain(&self.known_failures)
        {
            found.remove(path);
        }
        for (pattern, text) in &section.expected_errors {
            for path in self.glob_all(std::slice::from_ref(pattern), report) {
                match found
                    .get_mut(&path)
                    .filter(|example| example.expect == Expect::Invalid)
                {
                    Some(example) => example.expected_error = Some(text.clone()),
                    None => report.push(
                        codes::MANIFEST_INVALID
                            .error(format!(
                                "`{path}` has an expected error, but is not a counter-example"
                            ))
                            .at(self.place(pattern))
                            .help("list it under `invalid`, or take it out of `expected-errors`"),
                    ),
                }
            }
        }
        found.into_values().collect()
    }

    fn dependency(&self, name: &Setting, spec: &DependencySpec, report: &mut Report) -> Dependency {
        if spec.path.is_none() && spec.url.is_none() {
            let error = codes::MANIFEST_INVALID
                .error(format!("the dependency `{name}` does not say where it is"));
            report.push(
                error
                    .at(self.place(name))
                    .help("give it a `path` or a `url`"),
            );
        }
        Dependency {
            name: name.to_string(),
            version: spec.version.clone(),
            path: spec
                .path
                .as_ref()
                .and_then(|path| self.existing(path, report)),
            url: spec.url.clone(),
            license: spec.license.clone(),
            bundle: spec.bundle.unwrap_or(true),
            place: self.place(name),
        }
    }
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
