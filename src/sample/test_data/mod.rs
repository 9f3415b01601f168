//! Test data: many documents about one element, each confirmed by the validator.
//!
//! 1. `subject` finds the element, and the ancestors in which a path puts it.
//! 2. `outline` lists the types below it, each with one way there.
//! 3. `varied` draws documents at random, `cover` makes a few that reach all `goals`, and `invalid`
//!    makes one for each constraint, with `wrong_values`.

mod cover;
mod goals;
mod invalid;
mod outline;
mod subject;
mod varied;
mod wrong_values;

pub use subject::{Subject, is_path};

use crate::diagnostic::Diagnostic;

#[derive(Default)]
pub struct TestData {
    pub documents: Vec<Document>,
    /// What was asked for, and could not be made.
    pub warnings: Vec<Diagnostic>,
}

pub struct Document {
    /// What sets it apart, in words for its file name. Empty if only its number does.
    pub label: String,
    pub text: String,
}

impl TestData {
    pub fn of_one(text: String) -> Self {
        let mut data = Self::default();
        data.add(text);
        data
    }

    fn add(&mut self, text: String) {
        self.documents.push(Document {
            label: String::new(),
            text,
        });
    }
}
