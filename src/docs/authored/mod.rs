//! What the author wrote beside the schemas: the README, the licence, further pages, and the files they need.
//!
//! 1. Each text is read and made safe, and so is each Markdown or HTML file that one links to.
//! 2. `carrier` leads every link to where its target lies in the output, and takes along what is not there yet.
//! 3. `images` has it carry the images of the schemas' annotations too.
//! 4. `svg` takes the scripts out of the images that it carries.

mod carrier;
mod images;
mod svg;

use super::html::Html;
use super::notes::Images;
use super::page::{DOC, INTRODUCTION, LICENSE, README};
use super::{Extent, Subject};
use crate::diagnostic::Report;
use crate::project::{OutputFile, RelPath};
use carrier::Carrier;

/// One of the author's texts, rendered for the page at `path`.
pub struct Text {
    pub path: RelPath,
    /// Its opening heading, which is no longer in the body.
    pub title: Option<String>,
    pub body: Html,
}

#[derive(Default)]
pub struct Authored {
    pub readme: Option<Text>,
    pub license: Option<Text>,
    pub introduction: Option<Text>,
    /// The pages that the manifest lists, and then those that are only linked to.
    pub pages: Vec<Text>,
    pub listed: usize,
    /// Paths in the release.
    pub logo: Option<RelPath>,
    pub stylesheets: Vec<RelPath>,
    pub images: Images,
    pub files: Vec<OutputFile>,
}

impl Text {
    pub fn title(&self) -> &str {
        self.title.as_deref().unwrap_or(self.path.stem())
    }
}

impl Authored {
    pub fn read(subject: Subject, extent: Extent, report: &mut Report) -> Self {
        let project = &subject.loaded.project;
        let settings = &project.manifest.docs;
        let mut existing = |setting: &Option<_>| project.existing(setting.as_ref()?, report);
        let introduction = existing(&settings.introduction);
        let logo = existing(&settings.logo);
        let stylesheets = project.glob_all(&settings.css, report);
        let pages = project.glob_all(&settings.pages, report);

        let mut fixed = Vec::new();
        if extent == Extent::Release {
            fixed.extend([(&project.readme, README), (&project.license_file, LICENSE)]);
        }
        fixed.push((&introduction, INTRODUCTION));

        let mut carrier = Carrier::new(subject, extent, report);
        for (source, path) in fixed {
            if let Some(source) = source {
                carrier.add_text(source, RelPath::new(path));
            }
        }
        let listed: Vec<_> = pages
            .iter()
            .filter_map(|source| carrier.add_page(source))
            .collect();
        let mut authored = Self {
            logo: logo.and_then(|source| carrier.add_file(&source)),
            stylesheets: stylesheets
                .iter()
                .filter_map(|source| carrier.add_stylesheet(source))
                .collect(),
            images: images::carry(subject.loaded, &mut carrier),
            ..Self::default()
        };

        let (texts, files) = carrier.finish();
        authored.files = files;
        for text in texts {
            match text.path.as_str() {
                README => authored.readme = Some(text),
                LICENSE => authored.license = Some(text),
                INTRODUCTION => authored.introduction = Some(text),
                _ => {
                    authored.listed += usize::from(listed.contains(&text.path));
                    authored.pages.push(text);
                }
            }
        }
        authored
    }
}

/// Where a file of the project goes within the `folder` of `doc`.
fn below(folder: &str, source: &str) -> RelPath {
    // Servers and MkDocs hide what starts with a dot.
    let source = RelPath::new(source);
    let segments: Vec<_> = source
        .segments()
        .map(|segment| segment.trim_start_matches('.'))
        .collect();
    RelPath::new(DOC).join(folder).join(segments.join("/"))
}
