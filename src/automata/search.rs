pub use xsdpack_xsd::automata::{Frontier, TooLarge};
