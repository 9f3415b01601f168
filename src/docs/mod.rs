//! Every page of a release.
//!
//! 1. `authored` reads the author's own texts and carries along what they link to.
//! 2. `inventory` decides which pages the reference has, and `notes` renders the schemas' annotations.
//! 3. `chapters` ties the author's texts to the schemas.
//! 4. `reference` and `front_pages` write each page's content as a `page::Page`, with `html` and `links`.
//!    `data` writes what their scripts load.
//! 5. `theme` frames a page with a template, or `book` turns it into Markdown.
//! 6. `forms` writes the data dictionary, the single page and the diagrams as files.
//! 7. `serve` shows the result while its author works.

mod authored;
mod book;
mod chapters;
mod data;
mod forms;
mod front_pages;
mod html;
mod inventory;
mod links;
mod notes;
mod page;
mod reference;
mod serve;
mod services;
mod theme;

pub use authored::marks::Marks;
pub use html::Fenced;
pub use serve::{Preview, Watch};

use crate::compat::Comparison;
use crate::diagnostic::{Diagnostic, Progress, Report, Stop};
use crate::load::{CheckedExample, Loaded};
use crate::project::manifest::Form;
use crate::project::{OutputFile, RelPath};
use crate::shipment::Shipment;
use authored::Authored;
use chapters::Spine;
use minijinja::context;
use notes::Images;
use page::{DOC, LICENSE, Page, README};
use rayon::prelude::*;
use reference::Manual;
use theme::Theme;

/// What the pages are about.
#[derive(Clone, Copy)]
pub struct Subject<'a> {
    pub loaded: &'a Loaded,
    pub examples: &'a [CheckedExample],
    /// Empty when the pages are not part of a release.
    pub shipment: &'a Shipment,
    /// The changes since the baseline, if there is one.
    pub changes: Option<&'a Comparison>,
    /// The path of the stylesheet that moves documents of the baseline, if the release has one.
    pub migration: Option<&'a RelPath>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    /// Pages for a browser
    #[default]
    Html,
    /// Pages for mdBook and MkDocs
    Markdown,
    /// The reference as one HTML file, to send or to print
    SinglePage,
    /// A data dictionary with a row for each path, as two CSV files
    Csv,
    /// The data dictionary as a workbook
    Xlsx,
    /// The diagrams, each as a file
    Svg,
}

impl Format {
    /// What a reader opens first, within the output. For diagrams that is the folder itself.
    pub fn first_file(self) -> RelPath {
        RelPath::new(match self {
            Self::Html => "index.html",
            Self::Markdown => "index.md",
            Self::SinglePage => forms::SINGLE_PAGE,
            Self::Csv => forms::DICTIONARY_CSV,
            Self::Xlsx => forms::WORKBOOK,
            Self::Svg => "",
        })
    }
}

/// What the pages may link to.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Extent {
    Release,
    /// The `doc` folder alone.
    Reference,
}

/// What a release holds at `doc/assets/style.css`.
pub fn stylesheet() -> &'static str {
    theme::STYLESHEET
}

/// Reports what `release_pages` would, without the cost of rendering the reference.
pub fn check(subject: Subject, report: &mut Report) {
    // Only rendering shows the faults of the author's templates.
    if subject.loaded.project.manifest.docs.templates.is_some() {
        let pages = release_pages(subject, report);
        report.keep(pages);
        return;
    }

    let mut authored = Authored::read(subject, Extent::Release, report);
    chapters::check_texts(subject.loaded, &authored, report);
    if chapters::need_reference(&mut authored) {
        let manual = Manual::new(subject, Extent::Release, &authored.images);
        chapters::bind(&manual, &mut authored, report);
    }
}

/// The pages of a release and the files that they need, by their paths in the release.
pub fn release_pages(subject: Subject, report: &mut Report) -> Result<Vec<OutputFile>, Stop> {
    html_pages(subject, Extent::Release, report)
}

/// The page of changes for a release that is already built, to stand in its `doc` folder.
pub fn changes_page(
    newer: &Loaded,
    comparison: &Comparison,
    migration: Option<&RelPath>,
    report: &mut Report,
) -> Result<Vec<u8>, Stop> {
    let subject = Subject {
        loaded: newer,
        examples: &[],
        shipment: &Shipment::default(),
        changes: None,
        migration,
    };
    let manual = Manual::new(subject, Extent::Release, &Images::default());
    let theme = Theme::new(&manual, &Authored::default(), report);
    let page = front_pages::changes(&manual, comparison);
    let file = theme.render(theme::PAGE, &page, context! {})?;
    Ok(file.contents.into_bytes()?)
}

/// The documentation alone, by its paths within a folder of its own.
pub fn reference_pages(
    loaded: &Loaded,
    format: Format,
    report: &mut Report,
) -> Result<Vec<OutputFile>, Stop> {
    let subject = Subject {
        loaded,
        examples: &[],
        shipment: &Shipment::default(),
        changes: None,
        migration: None,
    };
    let mut files = match format {
        Format::Html => html_pages(subject, Extent::Reference, report)?,
        Format::Markdown => markdown_pages(subject, report)?,
        Format::SinglePage => forms::alone(subject, Form::SinglePage, report)?,
        Format::Csv => forms::alone(subject, Form::Csv, report)?,
        Format::Xlsx => forms::alone(subject, Form::Xlsx, report)?,
        Format::Svg => forms::alone(subject, Form::Svg, report)?,
    };
    files
        .iter_mut()
        .for_each(|file| file.path = file.path.relative_to(&RelPath::new(DOC)));
    Ok(files)
}

/// Whether pages may have scripts, and so explorers.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Scripts {
    Allowed,
    None,
}

/// The reference and the author's texts, each with its links to the other.
fn prepare<'a>(
    subject: Subject<'a>,
    extent: Extent,
    scripts: Scripts,
    report: &mut Report,
) -> (Manual<'a>, Authored) {
    let mut authored = Authored::read(subject, extent, report);
    chapters::check_texts(subject.loaded, &authored, report);

    let mut manual = Manual::new(subject, extent, &authored.images);
    if scripts == Scripts::Allowed {
        manual = manual.with_explorers();
    }
    manual.mentions = chapters::bind(&manual, &mut authored, report);
    (manual, authored)
}

fn html_pages(
    subject: Subject,
    extent: Extent,
    report: &mut Report,
) -> Result<Vec<OutputFile>, Stop> {
    let (manual, authored) = prepare(subject, extent, Scripts::Allowed, report);
    let theme = Theme::new(&manual, &authored, report);
    report.stop_on_errors()?;

    let forms = forms::beside_pages(&manual);
    let (pages, others) = rayon::join(
        || {
            each_page(&manual, &authored, &forms, |page| {
                theme.render(theme::PAGE, page, context! {})
            })
        },
        || other_files(&manual, &authored, &theme),
    );

    let mut files = pages.into_iter().collect::<Result<Vec<_>, _>>()?;
    files.extend(others?);
    files.extend(forms);
    files.extend(theme::assets());
    files.extend(authored.files);
    Ok(files)
}

/// The data for the pages' scripts and, in a release, what lies outside the `doc` folder.
fn other_files(
    manual: &Manual,
    authored: &Authored,
    theme: &Theme,
) -> Result<Vec<OutputFile>, Diagnostic> {
    let mut files = manual.scripts();
    if manual.extent == Extent::Reference {
        return Ok(files);
    }

    let (mut readme, variables) = front_pages::readme(manual.subject, authored.readme.as_ref());
    Spine::new(authored, manual.extent).link(&mut readme);
    files.push(theme.render(README, &readme, variables)?);
    let (license, variables) = front_pages::license(manual.subject, authored.license.as_ref());
    files.push(theme.render(LICENSE, &license, variables)?);

    files.push(theme.render(theme::PAGE, &front_pages::guide(manual), context! {})?);
    files.extend(front_pages::wrapper_schema(manual.subject));

    if manual.subject.loaded.project.manifest.docs.has_validator() {
        let (page, scripts) = front_pages::validator(manual)?;
        files.push(theme.render(theme::PAGE, &page, context! {})?);
        files.extend(scripts);
    }
    Ok(files)
}

fn markdown_pages(subject: Subject, report: &mut Report) -> Result<Vec<OutputFile>, Stop> {
    let (manual, authored) = prepare(subject, Extent::Reference, Scripts::None, report);
    report.stop_on_errors()?;

    let chapter = |page: &Page| {
        let title = page.kind.map_or_else(
            || page.title.clone(),
            |kind| format!("{} ({kind})", page.title),
        );
        ((page.path.clone(), title), book::chapter(page))
    };
    let (titles, chapters): (Vec<_>, Vec<_>) = each_page(&manual, &authored, &[], chapter)
        .into_iter()
        .unzip();
    Ok(chapters
        .into_iter()
        .chain([book::summary(&titles)])
        .chain(authored.files)
        .collect())
}

/// Writes each page of the `doc` folder and hands it to `finish`, on all cores.
/// The introduction links to `downloads`.
fn each_page<T: Send>(
    manual: &Manual,
    authored: &Authored,
    downloads: &[OutputFile],
    finish: impl Fn(&Page) -> T + Sync,
) -> Vec<T> {
    let mut introduction = front_pages::introduction(manual, authored);
    forms::offer(downloads, &mut introduction);

    let mut pages = vec![introduction];
    pages.extend(authored.pages.iter().map(front_pages::further_page));
    let spine = Spine::new(authored, manual.extent);
    for page in &mut pages {
        spine.link(page);
    }

    pages.extend(
        manual
            .subject
            .changes
            .map(|comparison| front_pages::changes(manual, comparison)),
    );
    pages.extend(front_pages::service_pages(manual));
    pages.extend(manual.lists());

    let progress = Progress::new("Documenting", manual.inventory.entries.len());
    let components = manual
        .inventory
        .entries
        .par_iter()
        .with_max_len(32)
        .map(|entry| {
            progress.step();
            finish(&reference::component_page(manual, entry).settled())
        });
    let others = pages.into_par_iter().map(|page| finish(&page.settled()));
    others.chain(components).collect()
}
