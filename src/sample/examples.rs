//! The values that a project's examples have, by the names around them.

use super::Step;
use crate::diagnostic::Span;
use crate::load::Loaded;
use crate::model::TypeId;
use crate::project::{Example, Expect, XmlFile};
use crate::references::passwords;
use crate::xml::{Handler, Input, Name, StartTag, XSI, chars};
use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};
use std::hash::BuildHasher;

/// Only the start of each example is read: large ones repeat themselves.
const READ_BYTES: usize = 64 << 10;
/// A longer value would hide the structure of a sample.
const LONGEST: usize = 80;

/// The hash of a name. It saves copying names for each of a million values, and a collision can only
/// suggest an odd value, which is validated like any other.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Key(u64);

impl Key {
    fn new(namespace: &str, local: &str) -> Self {
        Self(FxBuildHasher.hash_one((namespace, local)))
    }

    fn of(name: &Name) -> Self {
        Self::new(&name.namespace, &name.local)
    }
}

/// Where a value stands. A name that is `None` stands for any element.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Position {
    parent: Option<Key>,
    element: Option<Key>,
    /// `None` for the text of the element.
    attribute: Option<Key>,
}

impl Position {
    /// On `element`, whatever its parent.
    fn on(element: Key, attribute: Option<Key>) -> Self {
        Self {
            parent: None,
            element: Some(element),
            attribute,
        }
    }

    /// The positions that a value counts for: under this parent, on this element anywhere and, for an
    /// attribute, on any element.
    fn all(
        parent: Option<Key>,
        element: Key,
        attribute: Option<Key>,
    ) -> impl Iterator<Item = Self> {
        let anywhere = Self::on(element, attribute);
        let on_any_element = attribute.map(|_| Self {
            element: None,
            ..anywhere
        });
        [Self { parent, ..anywhere }, anywhere]
            .into_iter()
            .chain(on_any_element)
    }
}

/// The first value in each position that is used. It is empty if none was fit for a sample.
type FirstValues = FxHashMap<Position, String>;

#[derive(Default)]
pub struct ExampleValues {
    values: FirstValues,
    /// For each type, an element of that type in the examples. It stands for the made-up root of the
    /// type's sample.
    element_of_type: FxHashMap<TypeId, Key>,
}

impl ExampleValues {
    /// Reads the valid examples. `check` reports those that cannot be read.
    pub fn read(loaded: &Loaded) -> Self {
        let project = &loaded.project;
        let read = |example: &Example| {
            let file = XmlFile::of_project(&project.files, &example.path).ok()?;
            Some(Reader::read(file.input()))
        };
        let valid = project
            .examples
            .par_iter()
            .filter(|example| example.expect == Expect::Valid);
        let each: Vec<_> = valid.filter_map(read).collect();

        let mut all = Self::default();
        for (position, value) in each.into_iter().flatten() {
            let known = all.values.entry(position).or_default();
            if known.is_empty() {
                *known = value;
            }
        }

        for (_, element) in loaded.model.elements() {
            let key = Key::of(&element.name);
            if all.values.contains_key(&Position::on(key, None)) {
                all.element_of_type.entry(element.type_id).or_insert(key);
            }
        }
        all
    }

    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    /// The name under which the examples may have `step`.
    fn key(&self, step: &Step) -> Key {
        match (step.element, self.element_of_type.get(&step.type_id)) {
            (None, Some(&key)) => key,
            _ => Key::of(&step.name),
        }
    }

    /// The values for `attribute` of `element`, or else for its text. The closest match is first.
    pub fn get(
        &self,
        parent: Option<&Step>,
        element: &Step,
        attribute: Option<&Name>,
    ) -> impl Iterator<Item = &str> {
        let parent = parent.map(|parent| self.key(parent));
        let positions = Position::all(parent, self.key(element), attribute.map(Key::of));
        let values = positions.filter_map(|position| self.values.get(&position));
        values.map(String::as_str).filter(|value| !value.is_empty())
    }

    /// Whether an example gives `element` this attribute.
    pub fn has_attribute(&self, element: &Step, attribute: &Name) -> bool {
        let position = Position::on(self.key(element), Some(Key::of(attribute)));
        self.values.contains_key(&position)
    }

    /// Whether an example has `child` in `parent`.
    pub fn has_child(&self, parent: &Step, child: &Name) -> bool {
        self.values.contains_key(&Position {
            parent: Some(self.key(parent)),
            ..Position::on(Key::of(child), None)
        })
    }
}

#[derive(Default)]
struct Reader {
    values: FirstValues,
    open: Vec<Key>,
    /// The text since the last start tag. `None` once an end tag has come.
    text: Option<String>,
    offset: usize,
}

impl Reader {
    fn read(input: Input) -> FirstValues {
        let mut reader = Self::default();
        // An example that is not well-formed has that reported where it is validated.
        let _ = input.read(&mut reader);
        reader.values
    }

    /// Records a value of the innermost open element.
    fn record(&mut self, attribute: Option<Key>, value: &str) {
        let Some((&element, above)) = self.open.split_last() else {
            return;
        };
        let value = chars::trim(value);

        for position in Position::all(above.last().copied(), element, attribute) {
            let known = self.values.entry(position).or_default();
            if known.is_empty() && is_fit_for_a_sample(value) {
                *known = value.into();
            }
        }
    }
}

fn is_fit_for_a_sample(value: &str) -> bool {
    (1..=LONGEST).contains(&value.len())
        && !value.contains('\n')
        && passwords::find(value).is_empty()
}

impl Handler for Reader {
    fn start(&mut self, tag: &StartTag) {
        self.offset = tag.span.end();
        self.open.push(Key::new(tag.namespace, tag.local));
        self.text = Some(String::new());

        for attribute in tag
            .attributes()
            .filter(|attribute| attribute.namespace != XSI)
        {
            self.record(
                Some(Key::new(attribute.namespace, attribute.local)),
                attribute.value,
            );
        }
    }

    fn text(&mut self, text: &str, _span: Span) {
        if let Some(own) = &mut self.text {
            own.push_str(text);
        }
    }

    fn end(&mut self, _tag: Span) {
        let text = self.text.take().unwrap_or_default();
        self.record(None, &text);
        self.open.pop();
    }

    fn is_done(&self) -> bool {
        self.offset > READ_BYTES
    }
}
