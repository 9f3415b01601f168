//! The functions of F&O 3.1, and those that XSLT adds.
//!
//! Each file has a table of its functions. A row is the signature as the specification gives it,
//! with `;` before the parameters that may be left out, and the code. The evaluator converts the
//! arguments to those types before it calls that.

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
mod versions;

pub(crate) use arguments::Arguments;
pub use dates::set_clock;
pub(crate) use higher_order::{compare_sort_keys, try_sort};
pub use names::resolved as resolve_uri;
pub(crate) use patterns::Segment;
pub(crate) use versions::{is_of_xslt, since, why_missing};

use crate::evaluate::{Evaluator, Outcome};
use crate::parse::{Names, Parser, Version};
use crate::syntax::{AtomicType, ItemType, SequenceType, Signature};
use rustc_hash::FxHashMap;
use std::fmt;
use std::sync::{Arc, LazyLock, OnceLock};
use xsdpack_datatypes::{BuiltIn, DateTime};
use xsdpack_xml::{Name, XS};

pub(crate) const FUNCTIONS: &str = "http://www.w3.org/2005/xpath-functions";

/// The library's namespaces, with their usual prefixes.
const NAMESPACES: [(&str, &str); 5] = [
    ("fn", FUNCTIONS),
    ("math", "http://www.w3.org/2005/xpath-functions/math"),
    ("map", "http://www.w3.org/2005/xpath-functions/map"),
    ("array", "http://www.w3.org/2005/xpath-functions/array"),
    ("xs", XS),
];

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

static LIBRARY: LazyLock<FxHashMap<&str, LibraryFunction>> = LazyLock::new(|| {
    let rows = TABLES.iter().copied().flatten();
    let functions = rows.map(|&(written, run)| LibraryFunction::new(written, run));
    functions
        .map(|function| (function.name, function))
        .collect()
});

/// What the functions remember while one document is validated.
#[derive(Default)]
pub(crate) struct Memory {
    /// `current-dateTime()`, once it has been asked for.
    now: Option<DateTime>,
    /// A number for each tree that `generate-id()` has seen.
    trees: FxHashMap<u64, usize>,
    /// The nodes of each tree that have an ID, by that ID.
    ids: FxHashMap<u64, FxHashMap<String, u32>>,
}

pub struct LibraryFunction {
    /// With its usual prefix, unless that is `fn`.
    pub name: &'static str,
    /// What follows the name in its row.
    written: &'static str,
    types: OnceLock<Types>,
    pub(crate) run: Run,
}

struct Types {
    signature: Signature,
    required: usize,
}

impl LibraryFunction {
    fn new(row: &'static str, run: Run) -> Self {
        let (name, written) = row.split_at(row.find('(').unwrap_or(0));
        Self {
            name,
            written,
            types: OnceLock::new(),
            run,
        }
    }

    /// Reads the row as the type of a function, when it is first needed.
    fn types(&self) -> &Types {
        self.types.get_or_init(|| {
            let whole = self.written.replace("(; ", "(").replace(';', ",");
            let required = match self.written.split_once(';') {
                Some((required, _)) => signature_in(&format!("{required}) as item()")),
                None => signature_in(&whole),
            };
            Types {
                signature: signature_in(&whole),
                required: required.parameters.len(),
            }
        })
    }

    pub(crate) fn signature(&self) -> &Signature {
        &self.types().signature
    }

    /// `concat()` alone takes any number of arguments.
    pub(crate) fn takes(&self, arity: usize) -> bool {
        let is_too_many = arity > self.signature().parameters.len() && self.name != "concat";
        arity >= self.types().required && !is_too_many
    }

    pub(crate) fn signature_for(&self, arity: usize) -> Signature {
        let mut signature = self.signature().clone();
        let last = signature.parameters.last().cloned();
        signature
            .parameters
            .resize(arity, last.unwrap_or_else(SequenceType::any));
        signature
    }

    pub(crate) fn gives_no_number(&self) -> bool {
        matches!(
            self.signature().result.item,
            Some(ItemType::Node(_))
                | Some(ItemType::Atomic(AtomicType::BuiltIn(
                    BuiltIn::Boolean | BuiltIn::String
                )))
        )
    }
}

impl PartialEq for LibraryFunction {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl fmt::Debug for LibraryFunction {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.name)
    }
}

/// In a row, a type's name needs no prefix.
struct InRows;

impl Names for InRows {
    fn namespace(&self, _: &str) -> Option<Arc<str>> {
        None
    }

    fn prefixes(&self) -> Vec<&str> {
        Vec::new()
    }

    fn default_element_namespace(&self) -> &str {
        XS
    }
}

fn signature_in(written: &str) -> Signature {
    let text = format!("function{written}");
    let parsed = Parser::new(&text, &InRows, &[], Version::V3).declared_type();
    let Ok(Some(ItemType::Function(Some(signature)))) = parsed.map(|parsed| parsed.item) else {
        unreachable!("a test reads every row, but not `{written}`")
    };

    let mut signature = Arc::unwrap_or_clone(signature);
    for parameter in &mut signature.parameters {
        if matches!(parameter.item, Some(ItemType::Atomic(_))) {
            parameter.written = format!("xs:{}", parameter.written).into();
        }
    }
    signature
}

/// The prefix that the specifications use for one of their namespaces.
pub(crate) fn prefix_of(namespace: &str) -> Option<&'static str> {
    let found = NAMESPACES.iter().find(|(_, known)| *known == namespace);
    found.map(|&(prefix, _)| prefix)
}

/// The namespace that the specifications mean by `fn`, `math`, `map`, `array` or `xs`.
pub fn usual_namespace(prefix: &str) -> Option<&'static str> {
    let found = NAMESPACES.iter().find(|(known, _)| *known == prefix);
    found.map(|&(_, namespace)| namespace)
}

pub(crate) fn by_usual_name(name: &str) -> Option<&'static LibraryFunction> {
    LIBRARY.get(name)
}

pub(crate) fn find(name: &Name) -> Option<&'static LibraryFunction> {
    match prefix_of(&name.namespace)? {
        "fn" => by_usual_name(&name.local),
        prefix => by_usual_name(&format!("{prefix}:{}", name.local)),
    }
}

/// The local names of the functions in a namespace, in order.
pub(crate) fn names_in(namespace: &str) -> Vec<&'static str> {
    let split = |name: &&'static str| name.split_once(':').unwrap_or(("fn", name));
    let all = LIBRARY
        .keys()
        .filter(|name| !name.starts_with('#'))
        .map(split);

    let inside = all.filter(|(prefix, _)| prefix_of(namespace) == Some(prefix));
    let mut names: Vec<_> = inside.map(|(_, local)| local).collect();
    names.sort_unstable();
    names
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_row_has_a_signature_and_a_name_of_its_own() {
        for function in LIBRARY.values() {
            assert!(function.takes(function.signature().parameters.len()));
        }
        assert_eq!(LIBRARY.len(), TABLES.iter().copied().flatten().count());
    }
}
