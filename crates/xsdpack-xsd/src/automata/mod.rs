//! Content models as formal languages.
//!
//! 1. `expr` holds regular expressions with counts. Their automata are never built: each state is a
//!    partial derivative, worked out when a search first needs it.
//! 2. `content` writes a content model as such an expression.
//! 3. `search` is an A* search over such states.
//! 4. `inclusion` asks whether one expression has all the words of another.

mod content;
mod expr;
mod inclusion;
mod search;

pub use content::{Order, Slot};
pub use expr::{ANY_NUMBER, Expr, Exprs, Leaf, Shape};
pub use inclusion::{Automata, Counterexample, Terminal};
pub use search::{Frontier, TooLarge, Visit};
