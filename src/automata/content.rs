pub use xsdpack_xsd::automata::{Order, Slot};
