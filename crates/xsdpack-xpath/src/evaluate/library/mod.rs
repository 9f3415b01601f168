//! The code of the functions of F&O 3.1, and of those that XSLT adds.
//!
//! Each file has a table of its functions. The evaluator converts the arguments to the types in
//! `parse/functions/signatures.txt` before it calls one.

mod arguments;
mod arrays;
mod dates;
mod format_date;
mod format_integer;
mod format_number;
mod higher_order;
mod json;
mod maps;
mod names;
mod nodes;
mod numbers;
mod patterns;
mod sequences;
mod strings;

pub(super) use arguments::Arguments;
pub use dates::set_clock;
pub(super) use higher_order::{compare_sort_keys, try_sort};
pub use names::resolved as resolve_uri;
pub(super) use patterns::Segment;

use super::{Evaluator, Outcome};
use crate::parse::function_names;
use crate::syntax::LibraryFunction;
use rustc_hash::FxHashMap;
use std::sync::LazyLock;
use xsdpack_datatypes::DateTime;

const TABLES: &[&[Row]] = &[
    arrays::TABLE,
    dates::TABLE,
    format_date::TABLE,
    format_integer::TABLE,
    format_number::TABLE,
    higher_order::TABLE,
    json::TABLE,
    maps::TABLE,
    names::TABLE,
    nodes::TABLE,
    numbers::TABLE,
    patterns::TABLE,
    sequences::TABLE,
    strings::TABLE,
];

type Run = fn(&mut Evaluator, Arguments) -> Outcome;
type Row = (&'static str, Run);

/// What the functions remember while one document is validated.
#[derive(Default)]
pub(super) struct Memory {
    /// `current-dateTime()`, once it has been asked for.
    now: Option<DateTime>,
    /// A number for each tree that `generate-id()` has seen.
    trees: FxHashMap<u64, usize>,
    /// The nodes of each tree that have an ID, by that ID.
    ids: FxHashMap<u64, FxHashMap<String, u32>>,
}

pub(super) fn code_of(function: &LibraryFunction) -> Run {
    static BY_NUMBER: LazyLock<Vec<Run>> = LazyLock::new(|| {
        let by_name: FxHashMap<_, _> = TABLES.iter().copied().flatten().copied().collect();
        function_names().map(|name| by_name[name]).collect()
    });
    BY_NUMBER[function.number]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_signature_has_one_piece_of_code() {
        let mut with_code: Vec<_> = TABLES.iter().copied().flatten().map(|row| row.0).collect();
        let mut with_signature: Vec<_> = function_names().collect();
        with_code.sort_unstable();
        with_signature.sort_unstable();
        assert_eq!(with_code, with_signature);
    }
}
