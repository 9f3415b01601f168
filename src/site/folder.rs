//! One version's folder: its release, with what the site adds to each page.

use super::LATEST;
use super::pages::{self, Offers};
use super::versions::{Published, REFERENCE};
use crate::project::{OutputFile, RelPath};
use rayon::prelude::*;
use std::collections::BTreeMap;

const SWITCHER_MARK: &str = "<!--version-switcher-->";
const SWITCHER_START: &str = "<noscript><a href=\"";
/// These stand around the other additions, so that a later run can take them out.
const START: &str = "<!--site-->";
const END: &str = "<!--/site-->";
/// The pages that offer the zip, the changes and the stylesheet.
const FRONT_PAGES: [&str; 2] = ["readme.html", "doc/index.html"];

pub struct Folder<'a> {
    /// Its path in the site: the version's own, or `latest`.
    pub path: RelPath,
    pub published: &'a Published,
    pub offers: &'a Offers,
    pub all: &'a [Published],
    pub latest: Option<&'a Published>,
}

impl Folder<'_> {
    /// The release's `files` in this folder.
    pub fn place(&self, files: &[OutputFile]) -> Vec<OutputFile> {
        let mut placed: Vec<_> = files.par_iter().map(|file| self.placed(file)).collect();
        placed.push(self.counterparts(files));

        let (index, introduction) = (self.path.join("index.html"), FRONT_PAGES[1]);
        placed.push(pages::forward(
            index,
            &self.path.join(introduction),
            self.published,
        ));
        placed
    }

    fn placed(&self, file: &OutputFile) -> OutputFile {
        let path = self.path.join(&file.path);
        if self.published.is_page(&file.path)
            && let Some(bytes) = file.contents.in_memory()
            && let Ok(html) = str::from_utf8(bytes)
        {
            return OutputFile::generated(path, self.decorated(html, &file.path));
        }
        OutputFile::new(path, file.contents.clone())
    }

    /// The script that tells the menu, for each other version, which pages lie elsewhere there or
    /// have no counterpart.
    fn counterparts(&self, files: &[OutputFile]) -> OutputFile {
        let own = self.published.pages();
        let paths = files.iter().map(|file| &file.path);
        let pages: Vec<_> = paths.filter(|path| self.published.is_page(path)).collect();

        let mut table = BTreeMap::new();
        for other in self.all {
            let pairs = (pages.iter()).map(|&page| (page, own.counterpart(page, other.pages())));
            let exceptions: BTreeMap<_, _> = pairs
                .filter(|&(page, counterpart)| counterpart != Some(page))
                .map(|(page, counterpart)| (page.to_uri(), counterpart.map(RelPath::to_uri)))
                .collect();
            table.insert(other.folder().to_uri(), exceptions);
        }

        let table = serde_json::to_string(&table).expect("every key is a string");
        let script = format!("window.xsdpackCounterparts({table});\n");
        OutputFile::generated(self.path.join("pages.js"), script)
    }

    /// `page` is the path of `html` in the release.
    fn decorated(&self, html: &str, page: &RelPath) -> String {
        let root = pages::root_from(&self.path.join(page));
        let counterpart = self.latest.and_then(|latest| {
            let found = self.published.pages().counterpart(page, latest.pages())?;
            Some(format!("{root}{LATEST}/{}", found.to_uri()))
        });

        let mut opening = self.notice(&root, counterpart.as_deref());
        if FRONT_PAGES.contains(&page.as_str()) {
            opening += &self.downloads(page);
        }

        let mut html = html.replacen(SWITCHER_MARK, &self.switcher(&root, page), 1);
        if let Some(at) = start_of_content(&html) {
            insert(&mut html, at, &opening);
        }
        if let Some(at) = html.find("</head>") {
            insert(
                &mut html,
                at,
                &self.for_search_engines(counterpart.as_deref()),
            );
        }
        html
    }

    fn is_latest(&self) -> bool {
        (self.latest).is_some_and(|latest| std::ptr::eq(latest, self.published))
    }

    fn for_search_engines(&self, counterpart: Option<&str>) -> String {
        let is_ahead = self.published.draft.is_some()
            || (self.latest).is_some_and(|it| it.index.version < self.published.index.version);
        match counterpart {
            Some(address) if !is_ahead => format!(r#"<link rel="canonical" href="{address}">"#),
            _ if self.is_latest() => String::new(),
            _ => r#"<meta name="robots" content="noindex">"#.into(),
        }
    }

    /// Says that the page is not of the latest version, and leads there.
    fn notice(&self, root: &str, counterpart: Option<&str>) -> String {
        if self.is_latest() {
            return String::new();
        }

        let version = &self.published.index.version;
        let mut text = match &self.published.draft {
            Some(name) => format!("This is the draft <b>{name}</b>. It may change at any time."),
            None if version.is_pre_release() => format!("This is the pre-release {version}."),
            None => format!("This is the old version {version}."),
        };
        if let Some(latest) = self.latest.map(|latest| &latest.index.version) {
            text += &match counterpart {
                Some(address) => {
                    format!(
                        r#" <a href="{address}">See this page in {latest}</a>, the latest release."#
                    )
                }
                None => format!(
                    r#" <a href="{root}{LATEST}/{REFERENCE}">The latest release, {latest}</a>, has no such page."#
                ),
            };
        }
        format!(r#"<p class="notice" role="note">{text}</p>"#)
    }

    fn downloads(&self, page: &RelPath) -> String {
        let Offers {
            zip,
            changes,
            stylesheet,
        } = self.offers;
        let link = |path: &RelPath, words: &str| {
            format!(r#"<a href="{}">{words}</a>"#, path.uri_from(page))
        };

        let mut links = vec![link(zip, "Download the zip")];
        links.extend(changes.as_ref().map(|path| link(path, "What has changed")));
        links.extend(
            stylesheet
                .as_ref()
                .map(|it| link(it, "Stylesheet for old documents")),
        );
        format!(r#"<p class="trail">{}</p>"#, links.join(" · "))
    }

    fn switcher(&self, root: &str, page: &RelPath) -> String {
        let (page, version) = (page.to_uri(), self.published.folder().to_uri());
        format!(
            "{SWITCHER_START}{root}index.html\">All versions</a></noscript>\
             <script src=\"{root}versions.js\" data-root=\"{root}\" data-page=\"{page}\" \
             data-version=\"{version}\"></script>"
        )
    }
}

/// Just inside `main` or, if the author's template has none, inside `body`.
fn start_of_content(html: &str) -> Option<usize> {
    let tag = html.find("<main").or_else(|| html.find("<body"))?;
    Some(tag + html[tag..].find('>')? + 1)
}

fn insert(html: &mut String, at: usize, addition: &str) {
    if !addition.is_empty() {
        html.insert_str(at, &format!("{START}{addition}{END}"));
    }
}

/// A published page as it was before the site added to it.
pub fn undecorated(html: &str) -> String {
    let span = |html: &str, start: &str, end: &str| {
        let from = html.find(start)?;
        Some(from..from + html[from..].find(end)? + end.len())
    };

    let mut html = html.to_owned();
    while let Some(addition) = span(&html, START, END) {
        html.replace_range(addition, "");
    }
    if let Some(switcher) = span(&html, SWITCHER_START, "</script>") {
        html.replace_range(switcher, SWITCHER_MARK);
    }
    html
}
