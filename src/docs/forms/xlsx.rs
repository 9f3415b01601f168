//! Tables of text as a workbook (ECMA-376, SpreadsheetML).
//!
//! Every cell is a shared string, and its style has a "quote prefix". So none is a formula, a number
//! or a date, and none becomes one when it is edited.

use crate::docs::reference::{Column, Table};
use crate::xml::{chars, escape_text};
use rustc_hash::FxHashMap;
use std::io::{Cursor, Write};
use std::sync::Arc;
use zip::write::SimpleFileOptions;
use zip::{DateTime, System, ZipWriter};

/// Excel's limits: the rows of a sheet below its headings, and the UTF-16 units in a cell.
const MOST_ROWS: usize = 1_048_575;
const LONGEST_CELL: usize = 32_767;

const MAIN: &str = "http://schemas.openxmlformats.org/spreadsheetml/2006/main";
const PACKAGE: &str = "http://schemas.openxmlformats.org/package/2006";
const RELATIONSHIPS: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
const MEDIA_TYPE: &str = "application/vnd.openxmlformats-officedocument.spreadsheetml";
const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8" standalone="yes"?>"#;

/// The places of two cell formats in `workbook-styles.xml`.
const BODY: u8 = 1;
const HEADING: u8 = 2;
const STYLES: &str = include_str!("../../../templates/workbook-styles.xml");

struct Sheet<'a> {
    name: String,
    columns: &'a [Column],
    rows: &'a [Vec<Arc<str>>],
}

/// A file below `xl/` that the workbook refers to.
struct Part {
    path: String,
    /// The last word both of its relationship's type and of its media type.
    role: &'static str,
    xml: String,
}

#[derive(Default)]
struct SharedStrings<'a> {
    indexes: FxHashMap<&'a str, usize>,
    items: String,
}

impl<'a> SharedStrings<'a> {
    fn index(&mut self, text: &'a str) -> usize {
        let next = self.indexes.len();
        *self.indexes.entry(text).or_insert_with(|| {
            let text = encoded(&shortened(text));
            self.items += &format!(r#"<si><t xml:space="preserve">{text}</t></si>"#);
            next
        })
    }
}

pub fn workbook(tables: &[&Table]) -> Vec<u8> {
    let sheets: Vec<_> = tables.iter().flat_map(|table| sheets(table)).collect();
    let mut strings = SharedStrings::default();

    // The sheets come first, so that the nth has the nth relationship.
    let mut parts = Vec::new();
    for (number, sheet) in (1..).zip(&sheets) {
        parts.push(Part {
            path: format!("worksheets/sheet{number}.xml"),
            role: "worksheet",
            xml: worksheet(sheet, &mut strings),
        });
    }
    parts.push(Part {
        path: "sharedStrings.xml".into(),
        role: "sharedStrings",
        xml: format!(r#"<sst xmlns="{MAIN}">{}</sst>"#, strings.items),
    });
    parts.push(Part {
        path: "styles.xml".into(),
        role: "styles",
        xml: STYLES.into(),
    });

    let targets = parts.iter().map(|part| (part.role, &*part.path));
    let mut files = vec![
        ("[Content_Types].xml".into(), content_types(&parts)),
        (
            "_rels/.rels".into(),
            relationships([("officeDocument", "xl/workbook.xml")]),
        ),
        ("xl/workbook.xml".into(), list_of_sheets(&sheets)),
        ("xl/_rels/workbook.xml.rels".into(), relationships(targets)),
    ];
    files.extend(
        parts
            .into_iter()
            .map(|part| (format!("xl/{}", part.path), part.xml)),
    );
    zipped(&files).expect("writing to memory cannot fail")
}

/// A table that is too long for one sheet goes on in the next.
fn sheets(table: &Table) -> Vec<Sheet<'_>> {
    let sheet = |name, rows| Sheet {
        name,
        columns: &table.columns,
        rows,
    };
    let mut pieces = table.rows.chunks(MOST_ROWS);

    let mut sheets = vec![sheet(table.name.into(), pieces.next().unwrap_or_default())];
    for (number, rows) in (2..).zip(pieces) {
        sheets.push(sheet(format!("{} {number}", table.name), rows));
    }
    sheets
}

/// No table has more than 26 columns.
fn column_letter(index: usize) -> char {
    char::from(b'A' + index as u8)
}

/// The headings and the first column stay in view, and each column has a filter.
fn worksheet<'a>(sheet: &Sheet<'a>, strings: &mut SharedStrings<'a>) -> String {
    const FROZEN: &str =
        r#"<pane xSplit="1" ySplit="1" topLeftCell="B2" activePane="bottomRight" state="frozen"/>"#;

    let mut xml = format!(r#"<worksheet xmlns="{MAIN}">"#);
    xml += &format!(
        r#"<sheetViews><sheetView workbookViewId="0">{FROZEN}</sheetView></sheetViews><cols>"#
    );
    for (number, Column { width, .. }) in (1..).zip(sheet.columns) {
        xml += &format!(r#"<col min="{number}" max="{number}" width="{width}" customWidth="1"/>"#);
    }

    xml += "</cols><sheetData>";
    xml += &row(
        1,
        sheet.columns.iter().map(|column| column.heading),
        HEADING,
        strings,
    );
    for (number, cells) in (2..).zip(sheet.rows) {
        xml += &row(number, cells.iter().map(|cell| &**cell), BODY, strings);
    }

    let (last_column, last_row) = (column_letter(sheet.columns.len() - 1), sheet.rows.len() + 1);
    xml + &format!(r#"</sheetData><autoFilter ref="A1:{last_column}{last_row}"/></worksheet>"#)
}

fn row<'a>(
    number: usize,
    cells: impl Iterator<Item = &'a str>,
    style: u8,
    strings: &mut SharedStrings<'a>,
) -> String {
    let mut xml = format!(r#"<row r="{number}">"#);
    for (index, text) in cells.enumerate().filter(|(_, text)| !text.is_empty()) {
        let (column, string) = (column_letter(index), strings.index(text));
        xml += &format!(r#"<c r="{column}{number}" s="{style}" t="s"><v>{string}</v></c>"#);
    }
    xml + "</row>"
}

/// Excel takes a workbook with a longer cell for damaged.
fn shortened(text: &str) -> String {
    const MARK: &str = " … (too long for a cell; see the reference)";

    let units: Vec<_> = text.encode_utf16().collect();
    if units.len() <= LONGEST_CELL {
        return text.into();
    }
    String::from_utf16_lossy(&units[..LONGEST_CELL - MARK.len()]) + MARK
}

/// As an escaped string (Part 1, 22.9.2.19), in which `_x0001_` stands for a character that XML lacks.
fn encoded(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for (at, c) in text.char_indices() {
        if !chars::is_char(c) || starts_with_escape(&text[at..]) {
            out += &format!("_x{:04X}_", u32::from(c));
        } else {
            out.push(c);
        }
    }
    escape_text(&out).into_owned()
}

fn starts_with_escape(text: &str) -> bool {
    match text.as_bytes().first_chunk::<7>() {
        Some([b'_', b'x', digits @ .., b'_']) => digits.iter().all(u8::is_ascii_hexdigit),
        _ => false,
    }
}

fn list_of_sheets(sheets: &[Sheet]) -> String {
    let mut xml = format!(r#"<workbook xmlns="{MAIN}" xmlns:r="{RELATIONSHIPS}">"#);
    xml += "<bookViews><workbookView/></bookViews><sheets>";
    for (number, Sheet { name, .. }) in (1..).zip(sheets) {
        xml += &format!(r#"<sheet name="{name}" sheetId="{number}" r:id="rId{number}"/>"#);
    }

    // Spreadsheets keep the range of a filter under this name too.
    xml += "</sheets><definedNames>";
    for (
        index,
        Sheet {
            name,
            columns,
            rows,
        },
    ) in sheets.iter().enumerate()
    {
        let (column, row) = (column_letter(columns.len() - 1), rows.len() + 1);
        xml += &format!(
            r#"<definedName name="_xlnm._FilterDatabase" localSheetId="{index}" hidden="1">"#
        );
        xml += &format!("'{name}'!$A$1:${column}${row}</definedName>");
    }
    xml + "</definedNames></workbook>"
}

fn relationships<'a>(targets: impl IntoIterator<Item = (&'a str, &'a str)>) -> String {
    let mut xml = format!(r#"<Relationships xmlns="{PACKAGE}/relationships">"#);
    for (number, (role, path)) in (1..).zip(targets) {
        xml += &format!(
            r#"<Relationship Id="rId{number}" Type="{RELATIONSHIPS}/{role}" Target="{path}"/>"#
        );
    }
    xml + "</Relationships>"
}

fn content_types(parts: &[Part]) -> String {
    const OF_RELATIONSHIPS: &str = "application/vnd.openxmlformats-package.relationships+xml";

    let mut xml = format!(r#"<Types xmlns="{PACKAGE}/content-types">"#);
    xml += &format!(r#"<Default Extension="rels" ContentType="{OF_RELATIONSHIPS}"/>"#);
    xml += r#"<Default Extension="xml" ContentType="application/xml"/>"#;

    let roles = parts.iter().map(|part| (part.role, &*part.path));
    for (role, path) in roles.chain([("sheet.main", "workbook.xml")]) {
        xml +=
            &format!(r#"<Override PartName="/xl/{path}" ContentType="{MEDIA_TYPE}.{role}+xml"/>"#);
    }
    xml + "</Types>"
}

/// With a fixed date and system, so that each build gives the same bytes.
fn zipped(files: &[(String, String)]) -> zip::result::ZipResult<Vec<u8>> {
    let options = SimpleFileOptions::default()
        .last_modified_time(DateTime::default())
        .system(System::Unix);
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));

    for (path, xml) in files {
        zip.start_file(path, options)?;
        zip.write_all(DECLARATION.as_bytes())?;
        zip.write_all(xml.as_bytes())?;
    }
    Ok(zip.finish()?.into_inner())
}
