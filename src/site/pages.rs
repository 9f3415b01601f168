//! The pages that a site adds to its releases.

use super::versions::{NamespaceVersion, Published, predecessor};
use crate::docs;
use crate::project::{OutputFile, RelPath};
use minijinja::value::Serde;
use rayon::prelude::*;
use serde::Serialize;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

const SWITCHER_MARK: &str = "<!--version-switcher-->";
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

#[derive(Serialize)]
struct Listed<'a> {
    version: String,
    /// These four are URIs within the site.
    folder: String,
    zip: String,
    changes: Option<String>,
    schemas: Vec<(&'a str, String)>,
}

#[derive(Default, Serialize)]
struct Page<'a> {
    /// Leads from the page to the top of the site.
    root: String,
    title: &'a str,
    description: Option<&'a str>,
    owner: Option<&'a str>,
    latest: String,
    versions: Vec<Listed<'a>>,
    namespaces: Vec<(&'a str, Vec<Listed<'a>>)>,
}

fn root_from(path: &RelPath) -> String {
    "../".repeat(path.segments().count() - 1)
}

fn render(template: &str, path: RelPath, published: &Published, page: Page) -> OutputFile {
    static ENVIRONMENT: LazyLock<minijinja::Environment> = LazyLock::new(|| {
        let mut environment = minijinja::Environment::new();
        TEMPLATES.iter().for_each(|(name, text)| {
            environment
                .add_template(name, text)
                .expect("the built-in templates parse")
        });
        environment
    });
    let (index, about) = (&published.index, &published.index.about);
    let (title, description, owner) = (
        about.title.as_deref().unwrap_or(&index.name),
        about.description.as_deref(),
        about.owner.as_deref(),
    );
    let page = Page {
        root: root_from(&path),
        title,
        description,
        owner,
        ..page
    };
    let html = ENVIRONMENT
        .get_template(template)
        .and_then(|template| template.render(Serde(&page)));
    OutputFile::generated(path, html.expect("the built-in templates render"))
}

fn listed<'a>(
    published: &Published,
    schemas: &[&'a RelPath],
    changes: Option<RelPath>,
) -> Listed<'a> {
    let folder = RelPath::new(&published.folder());
    Listed {
        version: published.folder(),
        zip: folder.join(published.zip_name()).to_uri(),
        changes: changes.map(|path| path.to_uri()),
        schemas: schemas
            .iter()
            .map(|path| (path.file_name(), folder.join(path).to_uri()))
            .collect(),
        folder: folder.to_uri(),
    }
}

/// Within a version's folder, the page of its changes since `older`.
pub fn changes_path(older: &Published) -> RelPath {
    RelPath::new(&format!("doc/changes-since-{}.html", older.index.version))
}

/// A release's `files` under `folder`, with the switcher in its pages.
pub fn version_folder(
    folder: &str,
    published: &Published,
    files: &[OutputFile],
) -> Vec<OutputFile> {
    let indexed = published.index.files.iter();
    let copied: BTreeSet<_> = indexed
        .filter(|file| file.source.is_some())
        .map(|file| &file.path)
        .collect();
    let is_page =
        |file: &OutputFile| file.path.has_extension("html") && !copied.contains(&file.path);

    let place = |file: &OutputFile| {
        let path = RelPath::new(folder).join(&file.path);
        if is_page(file)
            && let Some(bytes) = file.contents.in_memory()
            && let Ok(html) = str::from_utf8(bytes)
        {
            let switcher = switcher(&path, &file.path, published);
            return OutputFile::generated(path, html.replacen(SWITCHER_MARK, &switcher, 1));
        }
        OutputFile::new(path, file.contents.clone())
    };
    let mut placed: Vec<_> = files.par_iter().map(place).collect();

    let pages = files.iter().filter(|file| is_page(file));
    let pages = serde_json::Value::from_iter(pages.map(|file| file.path.to_uri()));
    let script = format!("window.xsdpackPages({pages});\n");
    placed.push(OutputFile::generated(format!("{folder}/pages.js"), script));

    let index = RelPath::new(folder).join("index.html");
    placed.push(render("forward.html", index, published, Page::default()));
    placed
}

/// The version switcher of the page that is at `in_site` and at `in_release`.
fn switcher(in_site: &RelPath, in_release: &RelPath, published: &Published) -> String {
    let root = root_from(in_site);
    let (page, version) = (in_release.to_uri(), &published.index.version);
    format!(
        "<noscript><a href=\"{root}index.html\">All versions</a></noscript>\
         <script src=\"{root}versions.js\" data-root=\"{root}\" data-page=\"{page}\" data-version=\"{version}\"></script>"
    )
}

/// The landing page and what all pages share. `planned` tells which pages of changes there are.
pub fn top_level(
    versions: &[Published],
    latest: &Published,
    planned: &BTreeSet<RelPath>,
) -> Vec<OutputFile> {
    let row = |(number, published): (usize, &Published)| {
        let changes = predecessor(versions, number)
            .map(|older| RelPath::new(&published.folder()).join(changes_path(older)));
        listed(
            published,
            &[],
            changes.filter(|path| planned.contains(path)),
        )
    };
    let page = Page {
        latest: latest.folder(),
        versions: versions.iter().enumerate().rev().map(row).collect(),
        ..Page::default()
    };
    let numbers = serde_json::Value::from_iter(versions.iter().rev().map(Published::folder));
    vec![
        render("index.html", RelPath::new("index.html"), latest, page),
        OutputFile::generated(
            "site.css",
            [
                docs::stylesheet(),
                include_str!("../../templates/site/site.css"),
            ]
            .concat(),
        ),
        OutputFile::generated(
            "versions.js",
            format!("window.xsdpackVersions = {numbers};\n{SWITCHER}"),
        ),
    ]
}

/// `held` are the namespaces that lead to `path`, as those that differ only in a fragment do.
pub fn namespace(path: RelPath, held: &BTreeMap<String, Vec<NamespaceVersion>>) -> OutputFile {
    let rows = held.iter().map(|(name, holders)| {
        (
            &**name,
            holders
                .iter()
                .map(|holder| listed(holder.published, &holder.schemas, None))
                .collect(),
        )
    });
    let newest = held
        .values()
        .flatten()
        .next()
        .expect("a namespace comes from a version")
        .published;
    render(
        "namespace.html",
        path,
        newest,
        Page {
            namespaces: rows.collect(),
            ..Page::default()
        },
    )
}
