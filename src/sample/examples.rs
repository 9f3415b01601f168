//! The values that a project's examples have, by the names around them.

use super::Step;
use crate::diagnostic::Span;
use crate::load::Loaded;
use crate::model::TypeId;
use crate::project::{Example, Expect};
use crate::references::passwords;
use crate::xml::{self, Handler, Name, StartTag, TextFile, XSI, chars};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

/// Only the start of each example is read: large ones repeat themselves.
const READ_BYTES: usize = 64 << 10;
/// A longer value would hide the structure of a sample.
const LONGEST: usize = 80;

/// Where a value stands. A name that is `None` stands for any element.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Position {
    parent: Option<Name>,
    element: Option<Name>,
    /// `None` for the text of the element.
    attribute: Option<Name>,
}

impl Position {
    fn new(parent: Option<&Name>, element: Option<&Name>, attribute: Option<&Name>) -> Self {
        Self {
            parent: parent.cloned(),
            element: element.cloned(),
            attribute: attribute.cloned(),
        }
    }
}

/// The first value in each position that is used. It is empty if none was fit for a sample.
type FirstValues = FxHashMap<Position, String>;

#[derive(Default)]
pub struct ExampleValues {
    values: FirstValues,
    /// For each type, an element of that type in the examples. It stands for the made-up root of the
    /// type's sample.
    element_of_type: FxHashMap<TypeId, Name>,
}

impl ExampleValues {
    /// Reads the valid examples. `check` reports those that cannot be read.
    pub fn read(loaded: &Loaded) -> Self {
        let project = &loaded.project;
        let read = |example: &Example| Some(Reader::read(&project.files.text(&example.path).ok()?));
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
            if all
                .values
                .contains_key(&Position::new(None, Some(&element.name), None))
            {
                all.element_of_type
                    .entry(element.type_id)
                    .or_insert_with(|| element.name.clone());
            }
        }
        all
    }

    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    /// The name under which the examples may have `step`.
    fn name<'a>(&'a self, step: &'a Step) -> &'a Name {
        match step.element {
            Some(_) => &step.name,
            None => self
                .element_of_type
                .get(&step.type_id)
                .unwrap_or(&step.name),
        }
    }

    /// The values for `attribute` of `element`, or else for its text. The closest match is first.
    pub fn get(
        &self,
        parent: Option<&Step>,
        element: &Step,
        attribute: Option<&Name>,
    ) -> impl Iterator<Item = &str> {
        let parent = parent.map(|parent| self.name(parent));
        let positions = positions(parent, self.name(element), attribute).into_iter();
        let values = positions.filter_map(|position| self.values.get(&position));
        values.map(String::as_str).filter(|value| !value.is_empty())
    }

    /// Whether an example gives `element` this attribute.
    pub fn has_attribute(&self, element: &Step, attribute: &Name) -> bool {
        self.values.contains_key(&Position::new(
            None,
            Some(self.name(element)),
            Some(attribute),
        ))
    }

    /// Whether an example has `child` in `parent`.
    pub fn has_child(&self, parent: &Step, child: &Name) -> bool {
        self.values
            .contains_key(&Position::new(Some(self.name(parent)), Some(child), None))
    }
}

/// The positions that a value counts for: under this parent, on this element anywhere and, for an
/// attribute, on any element.
fn positions(parent: Option<&Name>, element: &Name, attribute: Option<&Name>) -> Vec<Position> {
    let mut positions = vec![
        Position::new(parent, Some(element), attribute),
        Position::new(None, Some(element), attribute),
    ];
    if attribute.is_some() {
        positions.push(Position::new(None, None, attribute));
    }
    positions
}

#[derive(Default)]
struct Reader {
    values: FirstValues,
    open: Vec<Name>,
    /// The text since the last start tag. `None` once an end tag has come.
    text: Option<String>,
    offset: usize,
}

impl Reader {
    fn read(file: &TextFile) -> FirstValues {
        let mut reader = Self::default();
        // An example that is not well-formed has that reported where it is validated.
        let _ = xml::read(file, &mut reader);
        reader.values
    }

    /// Records a value of the innermost open element.
    fn record(&mut self, attribute: Option<&Name>, value: &str) {
        let Some((element, above)) = self.open.split_last() else {
            return;
        };
        let value = chars::trim(value);
        let is_fit =
            value.len() <= LONGEST && !value.contains('\n') && passwords::find(value).is_empty();

        for position in positions(above.last(), element, attribute) {
            let known = self.values.entry(position).or_default();
            if known.is_empty() && is_fit {
                *known = value.into();
            }
        }
    }
}

impl Handler for Reader {
    fn start(&mut self, tag: &StartTag) {
        self.offset = tag.span.end();
        self.open.push(Name::new(tag.namespace.clone(), tag.local));
        self.text = Some(String::new());

        for attribute in tag
            .attributes()
            .filter(|attribute| attribute.namespace != XSI)
        {
            self.record(
                Some(&Name::new(attribute.namespace, attribute.local)),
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
