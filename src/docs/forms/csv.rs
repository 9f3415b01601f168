//! A table as CSV (RFC 4180) that a spreadsheet opens without running any of it.

use crate::docs::reference::Table;

/// Without this mark Excel reads a CSV file in the machine's legacy encoding.
const BYTE_ORDER_MARK: &str = "\u{feff}";

pub fn text(table: &Table) -> String {
    let mut out = String::from(BYTE_ORDER_MARK);
    write_record(table.columns.iter().map(|column| column.heading), &mut out);
    for row in &table.rows {
        write_record(row.iter().map(|cell| &**cell), &mut out);
    }
    out
}

fn write_record<'a>(cells: impl Iterator<Item = &'a str>, out: &mut String) {
    let fields: Vec<_> = cells.map(field).collect();
    out.push_str(&fields.join(","));
    out.push_str("\r\n");
}

fn field(text: &str) -> String {
    // A program that expects another separator would start a new cell at a line end or a tab.
    let mut field = text.replace(char::is_control, " ");
    if looks_like_formula(&field) {
        field.insert(0, '\'');
    }

    if field.contains([',', ';', '"']) {
        return format!("\"{}\"", field.replace('"', "\"\""));
    }
    field
}

/// Quotes do not stop a spreadsheet from computing `=1+1`, `+A1` or `@SUM(1)`. `-1.5` is only a number.
fn looks_like_formula(text: &str) -> bool {
    const SIGNS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

    let digits = text.strip_prefix('-').unwrap_or(text).replacen('.', "", 1);
    let is_number = digits.bytes().all(|byte| byte.is_ascii_digit());
    text.trim_start().starts_with(SIGNS) && !is_number
}
