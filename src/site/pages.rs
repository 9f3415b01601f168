//! The pages that a site adds to its releases.

use super::LATEST;
use super::versions::{NamespaceVersion, Published};
use crate::docs;
use crate::project::{OutputFile, RelPath};
use minijinja::value::Serde;
use serde::Serialize;
use std::collections::BTreeMap;
use std::sync::LazyLock;

const SWITCHER: &str = include_str!("../../templates/site/switcher.js");
const TEMPLATES: [(&str, &str); 4] = [
    (
        "layout.html",
        include_str!("../../templates/site/layout.html"),
    ),
    (
        "index.html",
        include_str!("../../templates/site/index.html"),
    ),
    (
        "namespace.html",
        include_str!("../../templates/site/namespace.html"),
    ),
    (
        "forward.html",
        include_str!("../../templates/site/forward.html"),
    ),
];

/// What a version offers beside its pages, by the paths in its folder.
pub struct Offers {
    pub zip: RelPath,
    pub changes: Option<RelPath>,
    pub stylesheet: Option<RelPath>,
}

#[derive(Default, Serialize)]
struct Listed<'a> {
    version: String,
    /// The rest are URIs within the site.
    folder: String,
    zip: String,
    changes: Option<String>,
    stylesheet: Option<String>,
    schemas: Vec<(&'a str, String)>,
}

/// The project's title, logo and styles. These are markup, and the URIs are within the site.
#[derive(Default, Serialize)]
pub struct Look {
    title: Option<String>,
    logo: Option<String>,
    stylesheets: Vec<String>,
}

#[derive(Default, Serialize)]
struct Page<'a> {
    /// Leads from the page to the top of the site.
    root: String,
    title: &'a str,
    description: Option<&'a str>,
    owner: Option<&'a str>,
    look: Option<&'a Look>,
    /// The folder and the name of the version that a visitor is led to.
    front: Option<(String, String)>,
    versions: Vec<Listed<'a>>,
    drafts: Vec<Listed<'a>>,
    namespaces: Vec<(&'a str, Vec<Listed<'a>>)>,
    /// Where a page that forwards leads.
    destination: String,
}

impl Look {
    /// Read from the introduction of `published`, as `release.json` does not have it.
    pub fn of(published: &Published) -> Self {
        let introduction = published
            .shown()
            .files
            .read(&RelPath::new("doc/index.html"));
        let html = String::from_utf8(introduction.unwrap_or_default()).unwrap_or_default();
        let in_site = |rest: &str| {
            let (address, _) = rest.split_once('"')?;
            let uri = format!("{}/doc/{address}", published.folder().to_uri());
            address.starts_with("files/").then_some(uri)
        };

        let links = html.split(r#"<link rel="stylesheet" href=""#).skip(1);
        let brand = html.split_once(r#"<a class="brand""#);
        let brand = brand.and_then(|(_, rest)| Some(rest.split_once("</a>")?.0));
        let title = brand.and_then(|brand| Some(brand.rsplit_once('>')?.1.trim()));
        Self {
            title: title.filter(|title| !title.is_empty()).map(String::from),
            logo: brand.and_then(|brand| in_site(brand.split_once(r#"<img src=""#)?.1)),
            stylesheets: links.filter_map(in_site).collect(),
        }
    }
}

pub fn root_from(path: &RelPath) -> String {
    "../".repeat(path.segments().count() - 1)
}

fn render(template: &str, path: RelPath, published: &Published, page: Page) -> OutputFile {
    static ENVIRONMENT: LazyLock<minijinja::Environment> = LazyLock::new(|| {
        let mut environment = minijinja::Environment::new();
        for (name, text) in TEMPLATES {
            let added = environment.add_template(name, text);
            added.expect("the built-in templates parse");
        }
        environment
    });

    let index = &published.shown().index;
    let page = Page {
        root: root_from(&path),
        title: index.about.title.as_deref().unwrap_or(&index.name),
        description: index.about.description.as_deref(),
        owner: index.about.owner.as_deref(),
        ..page
    };
    let html = ENVIRONMENT
        .get_template(template)
        .and_then(|template| template.render(Serde(&page)));
    OutputFile::generated(path, html.expect("the built-in templates render"))
}

impl Listed<'_> {
    fn of(published: &Published) -> Self {
        let folder = published.folder();
        Self {
            version: published.label(),
            zip: folder.join(published.zip_name()).to_uri(),
            folder: folder.to_uri(),
            ..Self::default()
        }
    }
}

/// A page at `path` that leads on to `destination`, which belongs to `published`.
pub fn forward(path: RelPath, destination: &RelPath, published: &Published) -> OutputFile {
    let page = Page {
        destination: destination.uri_from(&path),
        ..Page::default()
    };
    render("forward.html", path, published, page)
}

/// The landing page and what all pages share. `front` is the latest release, or else a draft.
pub fn top_level(
    all: &[Published],
    offers: &[Offers],
    front: &Published,
    look: &Look,
) -> Vec<OutputFile> {
    let row = |(published, offers): (&Published, &Offers)| {
        let in_site = |path: &RelPath| published.folder().join(path).to_uri();
        Listed {
            changes: offers.changes.as_ref().map(in_site),
            stylesheet: offers.stylesheet.as_ref().map(in_site),
            ..Listed::of(published)
        }
    };
    let rows = all.iter().zip(offers);
    let (drafts, versions): (Vec<_>, Vec<_>) = rows.partition(|(it, _)| it.draft.is_some());
    let front_folder = match front.draft {
        Some(_) => front.folder().to_uri(),
        None => LATEST.into(),
    };
    let page = Page {
        look: Some(look),
        front: Some((front_folder, front.label())),
        versions: versions.into_iter().rev().map(row).collect(),
        drafts: drafts.into_iter().map(row).collect(),
        ..Page::default()
    };

    let menu = page.versions.iter().chain(&page.drafts);
    let menu = serde_json::Value::from_iter(menu.map(|row| vec![&*row.folder, &*row.version]));
    let styles = [
        docs::stylesheet(),
        include_str!("../../templates/site/site.css"),
    ];
    vec![
        OutputFile::generated(
            "versions.js",
            format!("window.xsdpackVersions = {menu};\n{SWITCHER}"),
        ),
        OutputFile::generated("site.css", styles.concat()),
        render("index.html", RelPath::new("index.html"), front, page),
    ]
}

/// `held` are the namespaces that lead to `path`, as those that differ only in a fragment do.
pub fn namespace(
    path: RelPath,
    held: &BTreeMap<String, Vec<NamespaceVersion>>,
    look: &Look,
) -> OutputFile {
    fn row<'a>(version: &'a NamespaceVersion) -> Listed<'a> {
        let folder = version.published.folder();
        let link = |path: &&'a RelPath| (path.file_name(), folder.join(path).to_uri());
        Listed {
            schemas: version.schemas.iter().map(link).collect(),
            ..Listed::of(version.published)
        }
    }

    let rows = (held.iter()).map(|(name, versions)| (&**name, versions.iter().map(row).collect()));
    let newest = held.values().flatten().next();
    let newest = newest.expect("a namespace comes from a version").published;
    let page = Page {
        look: Some(look),
        namespaces: rows.collect(),
        ..Page::default()
    };
    render("namespace.html", path, newest, page)
}
