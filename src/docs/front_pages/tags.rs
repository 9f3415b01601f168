//! Which declaration each start tag of an example has, so that the guide can link it.

use crate::diagnostic::Span;
use crate::load::CheckedExample;
use crate::model::{Component, ElementId, Model, Space, Term, TypeId};
use crate::xml::{self, Handler, Name, StartTag};
use rustc_hash::FxHashMap;

/// The declarations of the start tags in the first `length` bytes of `example`, by their offsets.
pub fn declarations(
    model: &Model,
    example: &CheckedExample,
    length: usize,
) -> FxHashMap<usize, ElementId> {
    let mut walk = Walk {
        model,
        example,
        length,
        reached: 0,
        open: Vec::new(),
        found: FxHashMap::default(),
    };
    // A counter-example need not be well-formed. Its tags are linked as far as they can be read.
    let _ = xml::read(&example.opening, &mut walk);
    walk.found
}

struct Walk<'a> {
    model: &'a Model,
    example: &'a CheckedExample,
    length: usize,
    reached: usize,
    /// The type of each open element, where that is known.
    open: Vec<Option<TypeId>>,
    found: FxHashMap<usize, ElementId>,
}

impl Walk<'_> {
    /// A child of that name in the parent's type. Else a global element, as a root, a substitute
    /// and the content of a wildcard are. One name has one type within a content model
    /// (Element Declarations Consistent, Structures 3.8.6), so the position does not matter.
    fn declaration(&self, tag: &StartTag) -> Option<ElementId> {
        let model = self.model;
        let name = Name::new(tag.namespace.clone(), tag.local);

        if let Some(&Some(parent)) = self.open.last()
            && let Some(content) = model.element_content(parent)
        {
            for leaf in model.leaves(&content.particle) {
                if let Term::Element(id) = leaf.term
                    && model[id].name == name
                {
                    return Some(id);
                }
            }
        }
        self.global(Space::Element, &name)?.element()
    }

    fn type_of(&self, tag: &StartTag, declaration: Option<ElementId>) -> Option<TypeId> {
        match tag.xsi_type() {
            Some(written) => self
                .global(Space::Type, &tag.scope.expand(written.trim())?)?
                .type_id(),
            None => Some(self.model[declaration?].type_id),
        }
    }

    fn global(&self, space: Space, name: &Name) -> Option<Component> {
        let mut entries = std::iter::once(&self.example.entry).chain(&self.example.other_entries);
        entries.find_map(|&entry| self.model.lookup_in(entry, space, name))
    }
}

impl Handler for Walk<'_> {
    fn start(&mut self, tag: &StartTag) {
        let declaration = self.declaration(tag);
        self.open.push(self.type_of(tag, declaration));

        if !tag.from_entity {
            self.reached = tag.span.start();
            self.found.extend(declaration.map(|id| (self.reached, id)));
        }
    }

    fn end(&mut self, _tag: Span) {
        self.open.pop();
    }

    fn is_done(&self) -> bool {
        self.reached >= self.length
    }
}
