//! Content models and simple types as formal languages, which samples are drawn from and versions compared on.
//!
//! 1. `expr` holds counted regular expressions, whose states are worked out only as they are visited.
//! 2. `content` writes a content model as one, and `pattern` a pattern facet.
//! 3. `space` flattens a simple type into branches with limits, and `lexical` writes those as patterns.
//! 4. `acceptor` combines patterns with and, or, not and whitespace rules, and searches for a text.

mod acceptor;
mod classes;
mod content;
mod expr;
mod lexical;
mod pattern;
mod search;
mod space;

pub use acceptor::{Acceptor, Texts};
pub use content::{Order, Slot};
pub use expr::{ANY_NUMBER, Expr, Exprs, Leaf, Shape};
pub use search::{Frontier, TooLarge};
pub use space::{Branch, Kind, Limit, Role, branches, pin};

#[cfg(test)]
mod tests;
