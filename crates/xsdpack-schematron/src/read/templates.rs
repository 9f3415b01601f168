//! The named templates of a rule set, and which of them are called.

use super::sources::{Part, declared_twice};
use std::cell::RefCell;
use xsdpack_xml::Name;
use xsdpack_xml::diagnostic::Diagnostic;

#[derive(Default)]
pub struct Templates<'a> {
    named: Vec<(Name, Part<'a>)>,
    /// Indexes into `named`, in the order of `Program::templates`.
    called: RefCell<Vec<usize>>,
}

impl<'a> Templates<'a> {
    pub fn add(&mut self, name: Name, part: Part<'a>) -> Result<(), Diagnostic> {
        if self.named.iter().any(|(known, _)| *known == name) {
            return Err(declared_twice("template", part));
        }
        self.named.push((name, part));
        Ok(())
    }

    /// The template of this name, with its index in the program.
    pub fn call(&self, name: &Name) -> Option<(usize, Part<'a>)> {
        let index = self.named.iter().position(|(known, _)| known == name)?;
        let mut called = self.called.borrow_mut();
        if !called.contains(&index) {
            called.push(index);
        }
        let number = called.iter().position(|&known| known == index)?;
        Some((number, self.named[index].1))
    }

    pub fn called(&self, number: usize) -> Option<Part<'a>> {
        Some(self.named[*self.called.borrow().get(number)?].1)
    }
}
