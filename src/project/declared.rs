//! From a manifest to a [`Project`]: each setting checked, and each glob expanded.

use super::manifest::DependencySpec;
use super::{
    Dependency, Example, Expect, Files, Location, Manifest, Project, RelPath, Setting, Shape,
    Version, credentials, is_package_name, package_name,
};
use crate::diagnostic::{Diagnostic, Report, Stop, codes};
use crate::xml::TextFile;
use std::collections::BTreeMap;
use url::Url;

impl Project {
    /// The folder under the manifest `file`.
    pub fn declared(files: Files, file: TextFile, report: &mut Report) -> Result<Self, Stop> {
        let manifest = Manifest::parse(&file)?;
        let mut project = Self::new(files, Shape::Declared(file), manifest.clone())?;
        let (package, schemas) = (&manifest.package, &manifest.schemas);
        project.check_package(report);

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
        project.known_failures = project.current_files(&manifest.examples.known_failures, report);
        project.examples = project.listed_examples(report);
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
        if schemas.entries.is_empty() && schemas.wsdl.is_empty() {
            report.push(
                codes::NO_SCHEMAS
                    .error("`entries` lists no schema")
                    .at(self.place(name)),
            );
        }
    }

    fn require_current_schemas(&self) -> Result<(), Diagnostic> {
        if !self.entries.is_empty() || !self.services.is_empty() {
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

    /// A file under both `valid` and `invalid` is a counter-example.
    fn listed_examples(&self, report: &mut Report) -> Vec<Example> {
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
