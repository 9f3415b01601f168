//! The templates that frame pages, and the assets that all pages share.

use super::authored::Authored;
use super::chapters::Spine;
use super::html::Escaped;
use super::page::{
    ASSETS, CHANGES, DOC, INTRODUCTION, LICENSE, Link, Page, README, SERVICES, VALIDATOR,
    in_reference, way_to_doc,
};
use super::reference::{FRONT, Manual};
use super::{Extent, Subject};
use crate::diagnostic::wording::some_of;
use crate::diagnostic::{Diagnostic, Report, codes};
use crate::load::GUIDE;
use crate::project::{OutputFile, Project, RelPath};
use crate::references::passwords;
use crate::xml::TextFile;
use minijinja::syntax::SyntaxConfig;
use minijinja::value::Serde;
use minijinja::{AutoEscape, Environment, UndefinedBehavior, Value, context};

pub const PAGE: &str = "page.html";
pub const STYLESHEET: &str = include_str!("../../templates/assets/style.css");

/// An author's template reaches the one that it replaces under this folder.
const BUILT_IN: &str = "xsdpack";
const TEMPLATES: [(&str, &str); 5] = [
    (PAGE, include_str!("../../templates/page.html")),
    ("head.html", ""),
    ("footer.html", include_str!("../../templates/footer.html")),
    (README, include_str!("../../templates/readme.html")),
    (LICENSE, include_str!("../../templates/license.html")),
];

pub fn title(project: &Project) -> &str {
    project
        .manifest
        .docs
        .title
        .as_deref()
        .unwrap_or(project.title())
}

pub fn assets() -> Vec<OutputFile> {
    macro_rules! asset {
        ($name:literal) => {{
            let text = include_str!(concat!("../../templates/assets/", $name));
            OutputFile::generated(format!("{ASSETS}/{}", $name), text)
        }};
    }

    vec![
        asset!("style.css"),
        asset!("page.js"),
        asset!("search.js"),
        asset!("matching.js"),
        asset!("paths.js"),
        asset!("tree.js"),
        asset!("explorer.js"),
        asset!("details.js"),
        asset!("diagram.js"),
    ]
}

pub struct Theme {
    environment: Environment<'static>,
    /// The author's templates, by name.
    overrides: Vec<(String, TextFile)>,
}

impl Theme {
    /// Faults in the author's templates go to the report.
    pub fn new(manual: &Manual, authored: &Authored, report: &mut Report) -> Self {
        let subject = manual.subject;
        let project = &subject.loaded.project;
        let mut environment = environment();
        environment.add_global("package", package(subject));
        environment.add_global("site", site(manual, authored));

        let mut theme = Self {
            environment,
            overrides: overrides(project, report),
        };
        for (name, file) in &theme.overrides {
            let added = theme
                .environment
                .add_template_owned(name.clone(), file.text().replace("\r\n", "\n"));
            report.extend(added.err().map(|error| fault(&theme.overrides, &error)));
        }
        theme
    }

    /// `variables` are those that `template` has beyond every page's.
    pub fn render(
        &self,
        template: &str,
        page: &Page,
        variables: Value,
    ) -> Result<OutputFile, Diagnostic> {
        let variables =
            context! { page => Serde(page), doc => way_to_doc(&page.path), ..variables };
        let text = self
            .environment
            .get_template(template)
            .and_then(|template| template.render(variables));
        let text = text.map_err(|error| fault(&self.overrides, &error))?;

        // A copy has no spare room, which would be a third of the memory of all the pages.
        let text = passwords::removed_from_prose(text).as_str().to_owned();
        Ok(OutputFile::generated(&page.path, text))
    }
}

/// With the built-in templates.
fn environment() -> Environment<'static> {
    let mut environment = Environment::new();
    environment.set_undefined_behavior(UndefinedBehavior::Strict);
    environment.set_auto_escape_callback(|_| AutoEscape::Html);
    environment.set_syntax(
        SyntaxConfig::builder()
            .trim_blocks(true)
            .lstrip_blocks(true)
            .build()
            .expect("the delimiters are the default ones"),
    );

    // minijinja's own escaping would hide every slash of every address.
    environment.set_formatter(|out, state, value| match value.as_str() {
        Some(text) if !value.is_safe() => {
            Ok(out.write_str(&Escaped(text).to_string().replace('\'', "&#x27;"))?)
        }
        _ if value.is_none() => Ok(()),
        _ => minijinja::escape_formatter(out, state, value),
    });

    for (name, text) in TEMPLATES {
        for name in [name.to_owned(), format!("{BUILT_IN}/{name}")] {
            environment
                .add_template_owned(name, text)
                .expect("the built-in templates are sound");
        }
    }
    environment
}

fn package(subject: Subject) -> Value {
    let project = &subject.loaded.project;
    let package = &project.manifest.package;
    let link = |url: &Option<url::Url>| {
        url.as_ref()
            .map(|url| passwords::removed(url.as_str()))
            .filter(|url| super::html::is_web_address(url))
    };
    context! {
        name => project.name(),
        version => project.version().to_string(),
        title => project.title(),
        description => package.description.clone(),
        owner => package.owner.clone(),
        homepage => link(&package.homepage),
        license => package.license.clone(),
        base_url => link(&project.base_url),
        xsd_version => subject.loaded.model.set.version.to_string(),
    }
}

/// Addresses within `doc` are given from there, so that they hold when that folder stands alone.
fn site(manual: &Manual, authored: &Authored) -> Value {
    let (subject, extent) = (manual.subject, manual.extent);
    let from_doc = |path: &RelPath| path.relative_to(&RelPath::new(DOC)).to_uri();
    let is_release = extent == Extent::Release;
    let has_validator = is_release && subject.loaded.project.manifest.docs.has_validator();
    let tabs = [
        ("Readme", RelPath::new(README), is_release),
        ("Introduction", RelPath::new(INTRODUCTION), true),
        ("Reference", in_reference(FRONT), true),
        (
            "Services",
            RelPath::new(SERVICES),
            !manual.services.documents.is_empty(),
        ),
        ("Examples", RelPath::new(GUIDE), is_release),
        ("Validate", RelPath::new(VALIDATOR), has_validator),
        ("Changes", RelPath::new(CHANGES), subject.changes.is_some()),
        ("Licence", RelPath::new(LICENSE), is_release),
    ];

    let link = |title: &str, path: &RelPath| Link {
        title: title.into(),
        href: from_doc(path),
    };
    let tabs: Vec<_> = tabs
        .iter()
        .filter(|(_, _, exists)| *exists)
        .map(|(title, path, _)| link(title, path))
        .collect();
    let pages: Vec<_> = authored
        .chapters()
        .iter()
        .map(|text| link(text.title(), &text.path))
        .collect();
    let part_of_book = |(title, path): (String, RelPath)| {
        context! { title, href => from_doc(&path), path => path.as_str() }
    };
    let book = Spine::new(authored, extent).0.into_iter().map(part_of_book);

    context! {
        book => book.collect::<Value>(),
        title => title(&subject.loaded.project),
        language => manual.notes.language.as_str(),
        logo => authored.logo.as_ref().map(from_doc),
        stylesheets => authored.stylesheets.iter().map(from_doc).collect::<Value>(),
        validator => has_validator,
        tabs => Serde(tabs),
        pages => Serde(pages),
    }
}

fn overrides(project: &Project, report: &mut Report) -> Vec<(String, TextFile)> {
    let Some(setting) = &project.manifest.docs.templates else {
        return Vec::new();
    };
    let Some(folder) = project.existing(setting, report) else {
        return Vec::new();
    };

    let mut found = Vec::new();
    for path in project
        .files
        .sources(&folder)
        .iter()
        .filter(|path| path.has_extension("html"))
    {
        report.extend(project.outside_warning(path));
        if let Some(bytes) = report.keep(project.files.read(path)) {
            let (file, guess) = TextFile::decode_prose(&project.files.name(path), bytes);
            report.extend(guess);
            found.push((path.relative_to(&folder).to_string(), file));
        }
    }

    report_unused(&found, report);
    if found.is_empty() {
        let error = codes::TEMPLATE_INVALID
            .error(format!("`{setting}` is not a folder of `.html` templates"));
        report.push(error.at(project.place(setting)).help(list_of_templates()));
    }
    found
}

fn list_of_templates() -> String {
    let names = TEMPLATES.map(|(name, _)| name);
    format!("the templates are {}", some_of(names, names.len()))
}

fn report_unused(overrides: &[(String, TextFile)], report: &mut Report) {
    let names = TEMPLATES.map(|(name, _)| name);
    for (name, file) in overrides {
        let is_included = overrides
            .iter()
            .any(|(_, other)| other.text().contains(name));
        if names.contains(&&**name) || is_included {
            continue;
        }

        let message = format!("`{name}` replaces no template, and none includes it");
        let warning = codes::TEMPLATE_INVALID
            .warning(message)
            .at(file.place(0..0));
        report.push(warning.help(list_of_templates()).suggest(name, names));
    }
}

fn fault(overrides: &[(String, TextFile)], error: &minijinja::Error) -> Diagnostic {
    // An error in an included template comes wrapped in one about the include.
    let causes = std::iter::successors(Some(error), |&error| {
        std::error::Error::source(error)?.downcast_ref()
    });
    let cause = causes.last().unwrap_or(error);
    let message = cause.detail().map_or_else(
        || cause.kind().to_string(),
        |detail| format!("{}: {detail}", cause.kind()),
    );

    let place = overrides
        .iter()
        .find(|(name, _)| Some(&**name) == cause.name())
        .map(|(_, file)| {
            let start: usize = file
                .text()
                .split_inclusive('\n')
                .take(cause.line().unwrap_or(1) - 1)
                .map(str::len)
                .sum();
            file.place(file.source.line_span(start))
        });

    let fault = codes::TEMPLATE_INVALID.error(format!(
        "cannot render `{}`: {message}",
        cause.name().unwrap_or(PAGE)
    ));
    fault.at(place)
}
