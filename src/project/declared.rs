//! From a manifest to a [`Project`]: each setting checked, and each glob expanded.

use super::manifest::DependencySpec;
use super::{
    Dependency, Example, Expect, Files, Location, Manifest, Project, RelPath, Setting, Shape,
    Version, credentials, is_package_name, package_name,
};
use crate::diagnostic::{Diagnostic, Report, Severity, Stop, codes};
use crate::xml::TextFile;
use std::collections::BTreeMap;
use url::Url;

impl Project {
    /// The folder under the manifest `file`.
    pub fn declared(files: Files, file: TextFile, report: &mut Report) -> Result<Self, Stop> {
        let mut project = Self::without_packages(files, file, report)?;
        project.open_packages(report);
        report.stop_on_errors()?;
        Ok(project)
    }

    /// The same, with each dependency only as the manifest declares it.
    pub fn without_packages(
        files: Files,
        file: TextFile,
        report: &mut Report,
    ) -> Result<Self, Stop> {
        let manifest = Manifest::parse(&file)?;
        Self::with_manifest(files, file, manifest, report)
    }

    /// The same, but a dependency's `path` need not exist: a new release may be about to replace it.
    pub fn for_update(files: Files, file: TextFile, report: &mut Report) -> Result<Self, Stop> {
        let mut manifest = Manifest::parse(&file)?;
        let declared = std::mem::take(&mut manifest.dependencies);
        let mut project = Self::with_manifest(files, file, manifest, report)?;

        for (name, spec) in &declared {
            let dependency = project.dependency(name, spec, &mut Report::default());
            project.dependencies.push(dependency);
        }
        project.manifest.dependencies = declared;
        Ok(project)
    }

    fn with_manifest(
        files: Files,
        file: TextFile,
        manifest: Manifest,
        report: &mut Report,
    ) -> Result<Self, Stop> {
        let mut project = Self::new(files, Shape::Declared(file), manifest.clone())?;
        let (package, schemas) = (&manifest.package, &manifest.schemas);
        project.check_package(report);
        report.keep(project.maven_coordinates());

        if let Some(template) = &package.base_url {
            project.base_url = report.keep(project.base_url_at(template, project.version()));
        }
        project.remove_credentials(report);

        project.earlier = project.earlier_files(report);
        project.entries = project.current_files(&schemas.entries, report);
        project.services = project.current_files(&schemas.wsdl, report);
        project.own_schemas = project.glob_all(&schemas.ours, report);
        project.catalogs = project.glob_all(&schemas.catalogs, report);
        project.locations = project.listed_locations(report);
        project.companions = project.current_files(&manifest.files.include, report);
        project.rule_files = project.current_files(&manifest.rules.schematron, report);
        for path in &project.rule_files {
            if !project.companions.contains(path) {
                project.companions.push(path.clone());
            }
        }
        project.find_examples(report);
        for (name, spec) in &manifest.dependencies {
            let dependency = project.dependency(name, spec, report);
            project.dependencies.push(dependency);
        }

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
        project.require_current_schemas()?;
        Ok(project)
    }

    fn check_package(&self, report: &mut Report) {
        let (name, schemas) = (&self.manifest.package.name, &self.manifest.schemas);
        if !is_package_name(self.name()) {
            let error =
                codes::MANIFEST_INVALID.error(format!("`{name}` cannot name a release folder"));
            let help = format!(
                "use letters, digits, `-`, `_` and `.`, such as `{}`; `title` takes any text",
                package_name(self.name())
            );
            report.push(error.at(self.place(name)).help(help));
        }

        let first_schema = schemas.entries.iter().chain(&schemas.wsdl).next();
        if let (Some(_), Some(glob)) = (&self.manifest.profile, first_schema) {
            let message = "a profile's schemas are cut from its base, so it cannot list its own";
            let error = codes::MANIFEST_INVALID.error(message).at(self.place(glob));
            report.push(error.help("put them in a project that depends on the profile's release"));
        }
        if first_schema.is_none() && self.manifest.profile.is_none() {
            report.push(
                codes::NO_SCHEMAS
                    .error("`entries` lists no schema")
                    .at(self.place(name)),
            );
        }
    }

    fn require_current_schemas(&self) -> Result<(), Diagnostic> {
        let has_schemas = !self.entries.is_empty() || !self.services.is_empty();
        if has_schemas || self.manifest.profile.is_some() {
            return Ok(());
        }
        let error =
            codes::NO_SCHEMAS.error("every entry is also listed under `[versioning] earlier`");
        let place = self
            .manifest
            .versioning
            .earlier
            .first()
            .and_then(|glob| self.place(glob));
        Err(error
            .at(place)
            .help("name the current entry in full, or narrow `earlier`"))
    }

    /// The `base-url` in `template`, with its placeholders filled in for `version`.
    pub fn base_url_at(&self, template: &Setting, version: &Version) -> Result<Url, Diagnostic> {
        let values = [
            ("{name}", self.name().to_owned()),
            ("{version}", version.to_string()),
            ("{major}", version.semver().major.to_string()),
            ("{minor}", version.semver().minor.to_string()),
            ("{patch}", version.semver().patch.to_string()),
        ];
        let mut text = template.to_string();
        for (placeholder, value) in values {
            text = text.replace(placeholder, &value);
        }

        if let Ok(url) = Url::parse(&format!("{}/", text.trim_end_matches('/')))
            && matches!(url.scheme(), "http" | "https")
            && !text.contains(['{', '?', '#'])
        {
            return Ok(url);
        }
        let error = codes::MANIFEST_INVALID.error(format!(
            "`{template}` is not the http(s) address of a folder"
        ));
        let help = "write it like \"https://example.org/schemas/{version}/\"; \
                    `{name}`, `{major}`, `{minor}` and `{patch}` work too";
        Err(error.at(self.place(template)).help(help))
    }

    /// Takes user names and passwords out of the addresses that the release states.
    fn remove_credentials(&mut self, report: &mut Report) {
        let package = &self.manifest.package;
        let base_place = package.base_url.as_ref().and_then(|url| self.place(url));
        let homepage_place = self.manifest_file().and_then(|file| {
            let key = file.text().find("homepage")?;
            Some(file.place(key..key + "homepage".len()))
        });
        let urls = [
            (&mut self.base_url, base_place),
            (&mut self.manifest.package.homepage, homepage_place),
        ];

        for (url, place) in urls {
            if let Some(url) = url
                && credentials::are_in(url)
            {
                *url = credentials::removed(url);
                report.push(
                    credentials::warning()
                        .at(place)
                        .note(format!("the release has `{url}`")),
                );
            }
        }
    }

    fn listed_locations(&self, report: &mut Report) -> Vec<Location> {
        let mut locations = Vec::new();
        for (written, copy) in &self.manifest.schemas.locations {
            let Ok(url) = Url::parse(written.get_ref()) else {
                let error = codes::MANIFEST_INVALID.error(format!("`{written}` is not a URL"));
                let help = "write it like \"https://example.org/a.xsd\" = \"lib/a.xsd\"; a folder's URL ends in `/`";
                report.push(error.at(self.place(written)).help(help));
                continue;
            };
            if let Some(path) = self.existing(copy, report) {
                locations.push(Location {
                    url: credentials::removed(&url),
                    path,
                });
            }
        }
        locations
    }

    /// A command that needs no examples works before there are any. So a glob that matches none is
    /// a warning here, and `check` makes it an error.
    fn find_examples(&mut self, report: &mut Report) {
        let mut faults = Report::default();
        let known_failures = &self.manifest.examples.known_failures;
        self.known_failures = self.current_files(known_failures, &mut faults);
        self.examples = self.listed_examples(&mut faults);

        for mut fault in faults.diagnostics {
            if fault.code == &codes::GLOB_UNMATCHED {
                fault = fault.with_severity(Severity::Warning);
            }
            report.push(fault);
        }
    }

    /// A file under both `valid` and `invalid` is a counter-example.
    pub fn listed_examples(&self, report: &mut Report) -> Vec<Example> {
        let section = &self.manifest.examples;
        let mut examples = BTreeMap::new();
        for (patterns, expect) in [
            (&section.valid, Expect::Valid),
            (&section.invalid, Expect::Invalid),
        ] {
            for path in self.current_files(patterns, report) {
                examples.insert(
                    path.clone(),
                    Example {
                        path,
                        expect,
                        expected_error: None,
                    },
                );
            }
        }

        let excluded = self.glob_all(&section.exclude, report);
        for path in excluded.iter().chain(&self.known_failures) {
            examples.remove(path);
        }

        self.add_expected_errors(&mut examples, report);
        examples.into_values().collect()
    }

    fn add_expected_errors(&self, examples: &mut BTreeMap<RelPath, Example>, report: &mut Report) {
        for (pattern, text) in &self.manifest.examples.expected_errors {
            for path in self.current_files(std::slice::from_ref(pattern), report) {
                if let Some(example) = examples.get_mut(&path)
                    && example.expect == Expect::Invalid
                {
                    example.expected_error = Some(text.clone());
                    continue;
                }

                let error = codes::MANIFEST_INVALID.error(format!(
                    "`{path}` has an expected error, but is not a counter-example"
                ));
                let help = "list it under `invalid`, or take it out of `expected-errors`";
                report.push(error.at(self.place(pattern)).help(help));
            }
        }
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
        if spec.url.as_ref().is_some_and(credentials::are_in) {
            report.push(credentials::warning().at(self.place(name)));
        }

        Dependency {
            name: name.to_string(),
            version: spec.version.clone(),
            path: spec
                .path
                .as_ref()
                .and_then(|path| self.existing(path, report)),
            url: spec.url.as_ref().map(credentials::removed),
            license: spec.license.clone(),
            bundle: spec.bundle.unwrap_or(true),
            place: self.place(name),
        }
    }
}
