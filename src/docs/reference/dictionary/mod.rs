//! The data dictionary: a table of the paths in documents, and a table of enumeration values.
//!
//! 1. `crate::children` flattens a content model into the elements that it allows, each with its range.
//! 2. `parts` describes each element and attribute once, with what `texts` says of its type.
//! 3. `walk` makes a row for each path, or for each child of each type if paths are too many.

mod parts;
mod texts;
mod walk;

use super::Manual;
use crate::references::passwords;
use crate::xml::Name;
use parts::Parts;
use std::sync::Arc;

/// The text of a cell. Most stand in many rows.
pub type Cell = Arc<str>;

#[derive(Clone, Copy)]
pub struct Column {
    pub heading: &'static str,
    /// In characters.
    pub width: u8,
}

pub struct Table {
    pub name: &'static str,
    pub columns: Vec<Column>,
    pub rows: Vec<Vec<Cell>>,
}

pub struct Dictionary {
    pub fields: Table,
    pub enumerations: Table,
    /// Why the rows are by type, if the reason is that paths are too many.
    pub excess: Option<String>,
    pub is_by_type: bool,
}

/// The columns after the first, in the order of `Part::row`.
const DESCRIPTION: [(&str, u8); 13] = [
    ("Kind", 10),
    ("Cardinality", 13),
    ("Type", 26),
    ("Documentation", 70),
    ("Base type", 16),
    ("Facets", 28),
    ("Values", 36),
    ("Enumeration", 24),
    ("Default", 12),
    ("Fixed", 12),
    ("Notes", 40),
    ("Namespace", 40),
    ("File", 30),
];
const VALUES: [(&str, u8); 4] = [
    ("Enumeration", 36),
    ("Value", 28),
    ("Documentation", 90),
    ("Notes", 14),
];

impl Dictionary {
    pub fn new(manual: &Manual) -> Self {
        let mut parts = Parts::new(manual);
        let (by_path, excess) = match walk::by_path(&mut parts) {
            Ok(rows) => (rows, None),
            Err(excess) => (Vec::new(), Some(excess.to_string())),
        };

        // A library of types has no paths at all.
        let is_by_type = by_path.is_empty();
        let (first, rows) = if is_by_type {
            ("Type or element, and child", walk::by_type(&mut parts))
        } else {
            ("Path", by_path)
        };

        Self {
            fields: Table::new(
                "Dictionary",
                [(first, 60)].into_iter().chain(DESCRIPTION),
                rows,
            ),
            enumerations: Table::new("Enumerations", VALUES, parts.texts.into_enumerations()),
            excess,
            is_by_type,
        }
    }
}

impl Table {
    pub fn new(
        name: &'static str,
        columns: impl IntoIterator<Item = (&'static str, u8)>,
        rows: Vec<Vec<Cell>>,
    ) -> Self {
        let columns = columns
            .into_iter()
            .map(|(heading, width)| Column { heading, width });
        Self {
            name,
            columns: columns.collect(),
            rows,
        }
    }
}

fn cell(text: impl Into<String>) -> Cell {
    passwords::removed_from_prose(text.into()).into()
}

impl Manual<'_> {
    /// `name`, with a prefix unless it is in the namespace `home` or in none.
    fn spelt_in(&self, name: &Name, home: &str) -> String {
        if *name.namespace != *home
            && let Some(prefix) = self.inventory.prefix(&name.namespace)
        {
            return format!("{prefix}:{}", name.local);
        }
        name.local.to_string()
    }

    /// The namespace whose names have no prefix where no root decides: that of the first entry.
    fn main_namespace(&self) -> &str {
        self.inventory
            .namespaces
            .first()
            .map_or("", |namespace| &namespace.name)
    }
}
