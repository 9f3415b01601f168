//! Dependencies that xsdpack knows more of than their files: releases, and other projects.
//!
//! 1. `opening` finds the release or the project at a dependency's place. A zip is checked against
//!    the lock, and its files then appear as a folder of the zip's name.
//! 2. Each such [`Package`] brings its version, licence, addresses, rules and own dependencies.
//! 3. `conflicts` refuses two versions of one namespace.

mod conflicts;
mod opening;

pub use opening::{SCHEMAS, names_zip, read_zip, vendored_zip};

use super::manifest::{DependencySpec, unwritten};
use super::{Dependency, Location, Project, RelPath, Version};
use crate::diagnostic::{Diagnostic, Report, codes};
use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;
use toml::Spanned;
use url::Url;

/// A release or a project that this project depends on.
#[derive(Clone)]
pub struct Package {
    /// An index into the dependencies of the project that has it.
    pub dependency: usize,
    /// Its top folder, in the project that has it.
    pub home: RelPath,
    /// The package as it is by itself. Its paths start from `home`.
    pub project: Arc<Project>,
    /// The indices of the dependencies that it brought along.
    pub brought: Vec<usize>,
    /// The address of its published `doc` folder.
    pub reference: Option<Url>,
}

impl Package {
    /// Such as "fleet 1.0.0".
    pub fn label(&self) -> String {
        format!("{} {}", self.project.name(), self.project.version())
    }

    /// Whether an import may be led to the schema at `path` by its namespace.
    pub fn offers(&self, path: &RelPath) -> bool {
        let own = path.relative_to(&self.home);
        !self.project.earlier.contains(&own)
    }

    pub fn is_entry(&self, path: &RelPath) -> bool {
        self.project.entries.contains(&path.relative_to(&self.home))
    }

    /// The web addresses of its schema at `path`: as published, and as its authors knew it.
    pub fn addresses(&self, path: &RelPath) -> Vec<Url> {
        let own = path.relative_to(&self.home);
        let Some(index) = self.project.release() else {
            return Vec::new();
        };

        let within = own.relative_to(&RelPath::new(SCHEMAS)).to_uri();
        let base_url = self.project.base_url.as_ref();
        let published = base_url.and_then(|base| base.join(&within).ok());

        let listed = index.files.iter().filter(|file| file.path == own);
        let known = listed.flat_map(|file| file.urls.iter().cloned());
        published.into_iter().chain(known).collect()
    }

    /// The folder that `base-url` stands for. In a project, the entries show it.
    fn schema_folder(&self) -> RelPath {
        match self.project.release() {
            Some(_) => self.home.join(SCHEMAS),
            None => self
                .home
                .join(RelPath::common_parent(&self.project.entries)),
        }
    }

    /// The URLs that stand for its files.
    fn locations(&self) -> Vec<Location> {
        let project = &self.project;
        let at = |url: &Url, path: &RelPath| Location {
            url: url.clone(),
            path: self.home.join(path),
        };

        let mut found = Vec::from_iter(project.base_url.clone().map(|url| Location {
            url,
            path: self.schema_folder(),
        }));
        found.extend(project.locations.iter().map(|one| at(&one.url, &one.path)));
        found.extend(project.lock.files.iter().map(|one| at(&one.url, &one.path)));
        for file in project.release().iter().flat_map(|index| &index.files) {
            found.extend(file.urls.iter().map(|url| at(url, &file.path)));
        }
        found
    }
}

impl Project {
    /// The release or project that this one is a profile of.
    pub fn profile_base(&self) -> Option<&Package> {
        self.package(self.manifest.profile.as_ref()?.of.get_ref())
    }

    /// The package that the manifest declares as `name`.
    pub fn package(&self, name: &str) -> Option<&Package> {
        let mut packages = self.packages.iter();
        packages.find(|package| self.dependencies[package.dependency].name == name)
    }

    /// The innermost package whose folder holds `path`.
    pub fn package_around(&self, path: &RelPath) -> Option<&Package> {
        let around = self.packages.iter().filter(|one| path.is_within(&one.home));
        around.max_by_key(|package| package.home.as_str().len())
    }

    /// The dependency that the file at `path` came with.
    pub fn dependency_around(&self, path: &RelPath) -> Option<&Dependency> {
        let holds = |one: &&Dependency| one.path.as_ref().is_some_and(|home| path.is_within(home));
        let by_path = self.dependencies.iter().find(holds);
        by_path.or_else(|| Some(&self.dependencies[self.package_around(path)?.dependency]))
    }

    /// Opens the dependencies that are releases or projects, and takes over what they bring.
    pub fn open_packages(&mut self, report: &mut Report) {
        let declared = self.manifest.dependencies.values().cloned();
        let mut specs: Vec<_> = declared.map(Some).collect();
        let mut visited = BTreeSet::from([self.files.root().to_owned()]);

        // The list grows as packages bring dependencies of their own.
        let mut index = 0;
        while index < self.dependencies.len() {
            specs.resize(self.dependencies.len(), None);
            let spec = specs[index].take();
            if let Some(package) = self.open_package(index, &mut visited, report) {
                self.adopt(package, spec.as_ref(), report);
            }
            index += 1;
        }

        self.require_unbundled(report);
        report.extend(conflicts::find(self));
    }

    fn open_package(
        &mut self,
        index: usize,
        visited: &mut BTreeSet<PathBuf>,
        report: &mut Report,
    ) -> Option<Package> {
        let place = self.dependencies[index].place.clone();
        let opened = opening::open(self, index, report).map_err(|error| match error.place() {
            Some(_) => error,
            None => error.at(place),
        });
        let (home, project) = report.keep(opened)??;

        // Two projects may depend on each other.
        if !visited.insert(project.files.root().to_owned()) {
            return None;
        }
        Some(Package {
            dependency: index,
            home,
            project: Arc::new(project),
            brought: Vec::new(),
            reference: None,
        })
    }

    /// `spec` is `None` for a package that another one brought.
    fn adopt(&mut self, mut package: Package, spec: Option<&DependencySpec>, report: &mut Report) {
        self.take_facts(&package, report);
        self.locations.extend(package.locations());
        if package.project.release().is_none() {
            let catalogs = package.project.catalogs.iter();
            self.catalogs
                .extend(catalogs.map(|path| package.home.join(path)));
        }

        if spec.is_none_or(|spec| spec.rules != Some(false)) {
            self.take_rules(&package, report);
        }
        if let Some(template) = spec.and_then(|spec| spec.reference.as_ref()) {
            let version = package.project.version().as_str();
            let text = template.get_ref().replace("{version}", version);
            let filled = Spanned::new(template.span(), text);
            let url = self.base_url_at(&filled, package.project.version());
            package.reference = report.keep(url);
        }

        package.brought = self.take_dependencies(&package);
        self.packages.push(package);
    }

    /// What a package states of itself is right, whatever the manifest says.
    fn take_facts(&mut self, package: &Package, report: &mut Report) {
        let stated = &package.project;
        let license = stated.manifest.package.license.clone();
        let dependency = &mut self.dependencies[package.dependency];

        if let Some(written) = &dependency.version
            && Version::read(written).is_none_or(|read| read.semver() != stated.version().semver())
        {
            let version = stated.version().as_str();
            report.push(mislabelled(dependency, "version", written, version));
        }
        if let (Some(written), Some(license)) = (&dependency.license, &license)
            && written != license
        {
            report.push(mislabelled(dependency, "licence", written, license));
        }

        dependency.version = Some(stated.version().to_string());
        dependency.license = license.or(dependency.license.take());
        if stated.release().is_some() {
            dependency.path = Some(package.schema_folder());
            // A `url` stands for the schemas beside it, which a zip's does not.
            dependency.url.take_if(|url| names_zip(url));
        }

        // The resolver asks for a download of each dependency that has no `path`.
        if let Some(spec) = self.manifest.dependencies.get_mut(dependency.name.as_str()) {
            spec.path
                .get_or_insert_with(|| unwritten(package.home.to_string()));
        }
    }

    /// The package's rules become the project's, so that its release has them too.
    fn take_rules(&mut self, package: &Package, report: &mut Report) {
        let dependency = &self.dependencies[package.dependency];
        for path in &package.project.rule_files {
            let path = package.home.join(path);
            if dependency.bundle && !self.companions.contains(&path) {
                self.companions.push(path.clone());
            }
            if !self.rule_files.contains(&path) {
                self.rule_files.push(path);
            }
        }

        let (theirs, ours) = (&package.project.manifest.rules, &mut self.manifest.rules);
        if theirs.embedded == Some(true) {
            ours.embedded.get_or_insert(true);
        }
        if let Some(phase) = &theirs.phase {
            let used = ours
                .phase
                .get_or_insert_with(|| unwritten(phase.to_string()));
            if used != phase {
                let label = package.label();
                let message =
                    format!("{label} runs its rules in the phase `{phase}`, but `{used}` is used");
                let warning = codes::DEPENDENCY_INCOMPLETE.warning(message);
                let help = "a project has one phase; rules that lack it run their default phase";
                report.push(warning.at(dependency.place.clone()).help(help));
            }
        }
    }

    /// Adds the package's own dependencies, and returns their indices.
    fn take_dependencies(&mut self, package: &Package) -> Vec<usize> {
        let (place, bundle) = {
            let parent = &self.dependencies[package.dependency];
            (parent.place.clone(), parent.bundle)
        };

        let mut added = Vec::new();
        for theirs in &package.project.dependencies {
            let path = theirs.path.clone();
            let path = path.or_else(|| opening::downloaded_zip(&package.project, theirs));
            let Some(path) = path.map(|path| package.home.join(path)) else {
                continue;
            };
            let is_known = |known: &Dependency| known.path.as_ref() == Some(&path);
            if self.is_own_folder(&path) || self.dependencies.iter().any(is_known) {
                continue;
            }

            added.push(self.dependencies.len());
            self.dependencies.push(Dependency {
                path: Some(path),
                bundle: bundle && theirs.bundle,
                place: place.clone(),
                ..theirs.clone()
            });
        }
        added
    }

    fn is_own_folder(&self, path: &RelPath) -> bool {
        self.files.below(path).root() == self.files.root()
    }

    /// A release that leaves a dependency out counts on its user to supply that.
    fn require_unbundled(&self, report: &mut Report) {
        for package in &self.packages {
            let needed = package.project.release().map(|index| &index.dependencies);
            for lacking in needed.into_iter().flatten() {
                let is_declared = self.dependencies.iter().any(|one| one.name == lacking.name);
                if lacking.path.is_some() || is_declared {
                    continue;
                }

                let (label, name) = (package.label(), &lacking.name);
                let version = lacking.version.as_deref().unwrap_or("(no version)");
                let message = format!("{label} needs `{name}` {version}, and does not bundle it");
                let warning = codes::DEPENDENCY_INCOMPLETE.warning(message);
                let place = self.dependencies[package.dependency].place.clone();
                let help = format!("declare your copy as `[dependencies.{name}]`");
                report.push(warning.at(place).help(help));
            }
        }
    }
}

fn mislabelled(dependency: &Dependency, fact: &str, written: &str, stated: &str) -> Diagnostic {
    let name = &dependency.name;
    let message =
        format!("the manifest gives `{name}` the {fact} {written}, but it states {stated} itself");
    let warning = codes::DEPENDENCY_MISLABELLED.warning(message);
    warning.at(dependency.place.clone())
}
