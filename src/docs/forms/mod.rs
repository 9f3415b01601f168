//! The documentation in other forms than a folder of pages.
//!
//! 1. `csv` and `xlsx` write the tables of the data dictionary.
//! 2. `single` joins all pages into one file.
//! 3. Each diagram can be a file too.

mod csv;
mod single;
mod xlsx;

use super::html::{Html, put};
use super::page::{DOC, Page};
use super::reference::{Dictionary, Manual, Table, component_diagram};
use super::{Extent, Scripts, Subject, prepare};
use crate::diagnostic::wording::capitalised;
use crate::diagnostic::{Report, Stop, codes};
use crate::project::manifest::Form;
use crate::project::{OutputFile, RelPath};
use crate::references::passwords;
use crate::shipment::Shipment;
use rayon::prelude::*;
use std::cell::LazyCell;

/// Names within the `doc` folder.
pub const SINGLE_PAGE: &str = "reference.html";
pub const WORKBOOK: &str = "dictionary.xlsx";
pub const DICTIONARY_CSV: &str = "dictionary.csv";
const DIAGRAMS: &str = "diagrams";
const ENUMERATIONS_CSV: &str = "enumerations.csv";

const BY_TYPE: &str = "a row for each child of each type";

fn in_doc(name: &str) -> RelPath {
    RelPath::new(DOC).join(name)
}

/// One form, without the pages.
pub fn alone(subject: Subject, form: Form, report: &mut Report) -> Result<Vec<OutputFile>, Stop> {
    let (manual, authored) = prepare(subject, Extent::Reference, Scripts::None, report);
    report.stop_on_errors()?;

    Ok(match form {
        Form::SinglePage => vec![single::page(&manual, &authored)],
        Form::Xlsx => vec![workbook(&manual, &reported_dictionary(&manual, report))],
        Form::Csv => csv_files(&reported_dictionary(&manual, report)),
        Form::Svg => diagrams(&manual),
    })
}

fn reported_dictionary(manual: &Manual, report: &mut Report) -> Dictionary {
    let dictionary = Dictionary::new(manual);
    if let Some(excess) = &dictionary.excess {
        let message = format!("{excess}, so the dictionary has {BY_TYPE}");
        let help = "to go deeper, look up a child's type in the first column";
        report.push(codes::TOO_MANY_PATHS.warning(message).help(help));
    }
    dictionary
}

/// The forms that the manifest asks for.
pub fn beside_pages(manual: &Manual) -> Vec<OutputFile> {
    let dictionary = LazyCell::new(|| Dictionary::new(manual));
    let mut files = Vec::new();

    for form in &manual.subject.loaded.project.manifest.docs.formats {
        match form {
            Form::SinglePage => files.push(single_page_of_its_own(manual.subject)),
            Form::Xlsx => files.push(workbook(manual, &dictionary)),
            Form::Csv => files.extend(csv_files(&dictionary)),
            Form::Svg => files.extend(diagrams(manual)),
        }
    }
    files
}

/// The single page is passed on without its release, so it is made without links to that.
fn single_page_of_its_own(subject: Subject) -> OutputFile {
    let subject = Subject {
        examples: &[],
        shipment: &Shipment::default(),
        changes: None,
        migration: None,
        ..subject
    };
    // The faults of these texts were reported when they were read for the pages.
    let report = &mut Report::default();
    let (manual, authored) = prepare(subject, Extent::Reference, Scripts::None, report);
    single::page(&manual, &authored)
}

/// Adds links to those of `files` that a reader may want to keep.
pub fn offer(files: &[OutputFile], page: &mut Page) {
    const TITLES: [(&str, &str); 4] = [
        (SINGLE_PAGE, "The reference as one page"),
        (WORKBOOK, "Data dictionary (Excel)"),
        (DICTIONARY_CSV, "Data dictionary (CSV)"),
        (ENUMERATIONS_CSV, "Enumerations (CSV)"),
    ];

    let mut items = Html::default();
    for (name, title) in TITLES {
        let path = in_doc(name);
        if files.iter().any(|file| file.path == path) {
            put!(items, "<li>{}</li>", page.link(title, &path).html());
        }
    }
    page.section(
        "downloads",
        "Downloads",
        items.wrapped(r#"<ul class="buttons">"#, "</ul>"),
    );
}

/// Schemas without enumerations get no file for them.
fn csv_files(dictionary: &Dictionary) -> Vec<OutputFile> {
    let file = |name, table| OutputFile::generated(in_doc(name), csv::text(table));

    let mut files = vec![file(DICTIONARY_CSV, &dictionary.fields)];
    if !dictionary.enumerations.rows.is_empty() {
        files.push(file(ENUMERATIONS_CSV, &dictionary.enumerations));
    }
    files
}

fn workbook(manual: &Manual, dictionary: &Dictionary) -> OutputFile {
    let about = about(manual, dictionary);
    let tables = [&dictionary.fields, &dictionary.enumerations, &about];
    OutputFile::generated(in_doc(WORKBOOK), xlsx::workbook(&tables))
}

/// What a workbook is of and how to read it, since it travels alone.
fn about(manual: &Manual, dictionary: &Dictionary) -> Table {
    let project = &manual.subject.loaded.project;
    let rows = match &dictionary.excess {
        Some(excess) => format!("{}, because {excess}.", capitalised(BY_TYPE)),
        None if dictionary.is_by_type => format!("{}.", capitalised(BY_TYPE)),
        None => {
            "A row for each path in a document. Recursion is cut, and marked under Notes.".into()
        }
    };
    let facts = [
        ("Schemas", super::theme::title(project).to_owned()),
        ("Version", project.version().to_string()),
        ("Rows", rows),
        (
            "Cardinality",
            "The least and the most occurrences within one parent. * means no limit.".into(),
        ),
    ];

    let rows = facts.map(|(label, value)| vec![label.into(), value.into()]);
    Table::new("About", [("Subject", 16), ("Value", 110)], rows.into())
}

/// A file for each diagram, at the same path below `diagrams` as its page has below `reference`.
fn diagrams(manual: &Manual) -> Vec<OutputFile> {
    const STYLE: &str = include_str!("../../../templates/diagram.css");

    let entries = manual.inventory.entries.par_iter();
    let files = entries.filter_map(|entry| {
        let image = component_diagram(manual, entry).to_svg_file(STYLE)?;
        let name = format!("{}.svg", entry.path.stem());
        let path = in_doc(DIAGRAMS).join(entry.path.parent()).join(name);
        Some(OutputFile::generated(
            path,
            passwords::removed_from_prose(image),
        ))
    });
    files.collect()
}
