//! What the author wrote beside the schemas: the README, the licence, further pages, and the files they need.
//!
//! 1. Each `text` is read and made safe, and so is each Markdown or HTML file that one links to.
//!    `order` says which are chapters, and `marks` where each has links, includes and snippets.
//! 2. `carrier` leads every link to where its target lies in the output, and takes along what is not there yet.
//! 3. `images` has it carry the images of the schemas' annotations too.
//! 4. `svg` takes the scripts out of the images that it carries.

mod carrier;
mod images;
pub mod marks;
mod order;
mod svg;
mod text;

pub use text::{Text, decoded};

use super::html::html;
use super::notes::Images;
use super::page::{DOC, INTRODUCTION, LICENSE, README};
use super::{Extent, Subject};
use crate::diagnostic::Report;
use crate::project::{OutputFile, RelPath};
use carrier::Carrier;

#[derive(Default)]
pub struct Authored {
    pub readme: Option<Text>,
    pub license: Option<Text>,
    pub introduction: Option<Text>,
    /// The chapters, which the manifest lists, and then the pages that are only linked to.
    pub pages: Vec<Text>,
    listed: usize,
    /// Paths in the release.
    pub logo: Option<RelPath>,
    pub stylesheets: Vec<RelPath>,
    pub images: Images,
    pub files: Vec<OutputFile>,
}

impl Authored {
    pub fn read(subject: Subject, extent: Extent, report: &mut Report) -> Self {
        let project = &subject.loaded.project;
        let settings = &project.manifest.docs;
        let mut existing = |setting: &Option<_>| project.existing(setting.as_ref()?, report);
        let introduction = existing(&settings.introduction);
        let logo = existing(&settings.logo);
        let stylesheets = project.glob_all(&settings.css, report);
        let chapters = order::chapters(project, report);

        let mut authored = Self::default();
        let mut fixed = Vec::new();
        if extent == Extent::Release {
            match &project.readme {
                Some(source) if project.readme == introduction => {
                    authored.readme = Some(way_to_introduction(source));
                }
                own => fixed.push((own, README)),
            }
            fixed.push((&project.license_file, LICENSE));
        }
        fixed.push((&introduction, INTRODUCTION));

        let mut carrier = Carrier::new(subject, extent, report);
        for (source, path) in fixed {
            if let Some(source) = source {
                carrier.add_text(source, RelPath::new(path));
            }
        }
        let chapters: Vec<_> = (chapters.iter())
            .filter_map(|source| carrier.add_page(source))
            .collect();
        authored.logo = logo.and_then(|source| carrier.add_file(&source));
        authored.stylesheets = (stylesheets.iter())
            .filter_map(|source| carrier.add_stylesheet(source))
            .collect();
        authored.images = images::carry(subject.loaded, &mut carrier);

        let (texts, files) = carrier.finish();
        authored.files = files;
        for text in texts {
            authored.add(text, &chapters);
        }

        // The readme's page opens with the description.
        if let Some(readme) = &mut authored.readme
            && let Some(description) = &project.manifest.package.description
        {
            readme.body.drop_opening(description);
        }
        authored
    }

    fn add(&mut self, text: Text, chapters: &[RelPath]) {
        match text.path.as_str() {
            README => self.readme = Some(text),
            LICENSE => self.license = Some(text),
            INTRODUCTION => self.introduction = Some(text),
            _ => {
                self.listed += usize::from(chapters.contains(&text.path));
                self.pages.push(text);
            }
        }
    }

    pub fn chapters(&self) -> &[Text] {
        &self.pages[..self.listed]
    }

    /// Every text, in the order of reading.
    pub fn texts_mut(&mut self) -> impl Iterator<Item = &mut Text> {
        let front = self.readme.iter_mut().chain(&mut self.introduction);
        front.chain(&mut self.pages).chain(&mut self.license)
    }
}

/// Stands on the readme's page for a README that is the introduction too.
fn way_to_introduction(source: &RelPath) -> Text {
    let body = html!(
        r#"<p>Start with the <a href="{}">introduction</a>.</p>"#,
        INTRODUCTION
    );
    Text::generated(source, RelPath::new(README), body)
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
