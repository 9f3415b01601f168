//! The statically known function signatures (2.1.1): those of F&O 3.1, and those that XSLT adds.

mod versions;

pub(super) use versions::{is_of_xslt, since, why_missing};

use super::{Names, Parser, Version};
use crate::syntax::LibraryFunction;
use crate::types::{ItemType, Signature};
use rustc_hash::FxHashMap;
use std::sync::{Arc, LazyLock, OnceLock};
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

static ROWS: LazyLock<FxHashMap<&str, Row>> = LazyLock::new(|| {
    let mut rows = FxHashMap::default();
    for (number, (name, written)) in lines().enumerate() {
        let function = OnceLock::new();
        rows.insert(
            name,
            Row {
                number,
                written,
                function,
            },
        );
    }
    rows
});

/// A line of `signatures.txt`, which is parsed when its function is first called.
struct Row {
    number: usize,
    /// What follows the name.
    written: &'static str,
    function: OnceLock<LibraryFunction>,
}

/// Each function's name, with the rest of its line.
fn lines() -> impl Iterator<Item = (&'static str, &'static str)> {
    let lines = include_str!("signatures.txt").lines();
    lines
        .filter(|line| !line.starts_with("//"))
        .filter_map(|line| Some(line.split_at(line.find('(')?)))
}

/// The names of all functions, in the order of their numbers.
pub(crate) fn function_names() -> impl Iterator<Item = &'static str> {
    lines().map(|(name, _)| name)
}

impl Row {
    fn parse(&self, name: &'static str) -> LibraryFunction {
        let signature = signature_in(&self.written.replace("(; ", "(").replace(';', ","));
        let required = match self.written.split_once(';') {
            Some((required, _)) => signature_in(&format!("{required}) as item()"))
                .parameters
                .len(),
            None => signature.parameters.len(),
        };

        LibraryFunction {
            name,
            number: self.number,
            signature,
            required,
        }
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
pub(super) fn prefix_of(namespace: &str) -> Option<&'static str> {
    let found = NAMESPACES.iter().find(|(_, known)| *known == namespace);
    found.map(|&(prefix, _)| prefix)
}

/// The namespace that the specifications mean by `fn`, `math`, `map`, `array` or `xs`.
pub fn usual_namespace(prefix: &str) -> Option<&'static str> {
    let found = NAMESPACES.iter().find(|(known, _)| *known == prefix);
    found.map(|&(_, namespace)| namespace)
}

pub(super) fn by_usual_name(name: &str) -> Option<&'static LibraryFunction> {
    let (name, row) = ROWS.get_key_value(name)?;
    Some(row.function.get_or_init(|| row.parse(name)))
}

pub(super) fn find(name: &Name) -> Option<&'static LibraryFunction> {
    match prefix_of(&name.namespace)? {
        "fn" => by_usual_name(&name.local),
        prefix => by_usual_name(&format!("{prefix}:{}", name.local)),
    }
}

/// The local names of the functions in a namespace, in order.
pub(super) fn names_in(namespace: &str) -> Vec<&'static str> {
    let split = |name: &&'static str| name.split_once(':').unwrap_or(("fn", name));
    let all = ROWS.keys().filter(|name| !name.starts_with('#')).map(split);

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
        for (number, name) in function_names().enumerate() {
            let function = by_usual_name(name).unwrap();
            assert_eq!(function.number, number);
            assert!(function.takes(function.signature.parameters.len()));
        }
    }
}
