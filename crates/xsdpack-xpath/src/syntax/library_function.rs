//! A function of the library, as a call refers to it.

use crate::types::{AtomicType, ItemType, SequenceType, Signature};
use std::fmt;
use xsdpack_datatypes::BuiltIn;

pub struct LibraryFunction {
    /// With its usual prefix, unless that is `fn`.
    pub name: &'static str,
    /// By this the evaluator finds its code.
    pub(crate) number: usize,
    pub(crate) signature: Signature,
    /// How many of the parameters a call must give.
    pub(crate) required: usize,
}

impl LibraryFunction {
    /// `concat()` alone takes any number of arguments.
    pub(crate) fn takes(&self, arity: usize) -> bool {
        let is_too_many = arity > self.signature.parameters.len() && self.name != "concat";
        arity >= self.required && !is_too_many
    }

    pub(crate) fn signature_for(&self, arity: usize) -> Signature {
        let mut signature = self.signature.clone();
        let last = signature.parameters.last().cloned();
        signature
            .parameters
            .resize(arity, last.unwrap_or_else(SequenceType::any));
        signature
    }

    pub(crate) fn gives_no_number(&self) -> bool {
        matches!(
            self.signature.result.item,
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
