//! Finds the few rules that can match in a small document, when a pattern has thousands.

use rustc_hash::FxHashMap;
use xsdpack_xpath::{Expr, Node};

/// With no more rules than this, to try them all is as fast.
const FEW_RULES: usize = 32;

/// The positions of a pattern's rules, by the local names that their contexts end in.
#[derive(Default)]
pub struct RuleIndex {
    by_name: FxHashMap<String, Vec<usize>>,
    always_tried: Vec<usize>,
}

impl RuleIndex {
    pub fn of<'a>(contexts: impl ExactSizeIterator<Item = &'a Expr>) -> Self {
        let are_many = contexts.len() > FEW_RULES;
        let mut index = Self::default();
        for (position, context) in contexts.enumerate() {
            match context.required_names() {
                Some(names) if are_many => {
                    for name in names {
                        index.by_name.entry(name.into()).or_default().push(position);
                    }
                }
                _ => index.always_tried.push(position),
            }
        }
        index
    }

    /// The positions of the rules that may match a node of `document`, in order.
    pub fn candidates(&self, document: &Node) -> Vec<usize> {
        let mut positions = self.always_tried.clone();
        if !self.by_name.is_empty() {
            let names = document.local_names_in_document();
            positions.extend(names.filter_map(|name| self.by_name.get(name)).flatten());
            positions.sort_unstable();
            positions.dedup();
        }
        positions
    }
}
