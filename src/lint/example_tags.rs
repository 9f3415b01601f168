//! The little that lints need of an example, read without building its tree.

use crate::diagnostic::{Diagnostic, Place, Span};
use crate::load::CheckedExample;
use crate::xml::{Handler, Input, StartTag, XML, XSI};
use memchr::memmem;

/// The value of an attribute, and where it stands.
pub type Written = (String, Place);

#[derive(Default)]
pub struct ExampleTags {
    /// The namespaces that the root declares.
    pub declarations: Vec<Written>,
    pub schema_locations: Vec<Written>,
}

struct Reader<'a> {
    input: Input<'a>,
    /// The start of the text, which holds the root's tag.
    opening: &'a str,
    tags: ExampleTags,
    last_hint: usize,
    reached: usize,
}

impl ExampleTags {
    /// Empty for a file that can no longer be read, which shipping it reports.
    pub fn read(example: &CheckedExample) -> Self {
        Self::try_to_read(example).unwrap_or_default()
    }

    fn try_to_read(example: &CheckedExample) -> Result<Self, Diagnostic> {
        let input = example.file.input();
        let mut reader = Reader {
            input,
            opening: example.opening.text(),
            tags: Self::default(),
            last_hint: last_hint(input)?,
            reached: 0,
        };
        // Validation has reported a syntax error already.
        let _ = input.read(&mut reader);

        let mut tags = reader.tags;
        let written = tags
            .declarations
            .iter_mut()
            .chain(&mut tags.schema_locations);
        input.locate(written.map(|(_, place)| place))?;
        Ok(tags)
    }
}

/// The offset past which there is no `xsi:schemaLocation`.
fn last_hint(input: Input) -> Result<usize, Diagnostic> {
    let mut last = 0;
    input.for_each_part(|part, offset| {
        if let Some(at) = memmem::find_iter(part.as_bytes(), b":schemaLocation").last() {
            last = offset + at;
        }
    })?;
    Ok(last)
}

impl Reader<'_> {
    fn add_declarations(&mut self, root: &StartTag) {
        for (_, namespace) in root.scope.bindings() {
            if &**namespace == XML {
                continue;
            }
            let span = self.span_of_value(root, namespace);
            let place = self.input.place(span.unwrap_or(root.name_span()));
            self.tags.declarations.push((namespace.to_string(), place));
        }
    }

    /// Where `tag` has `value` in quotes.
    fn span_of_value(&self, tag: &StartTag, value: &str) -> Option<Span> {
        let text = self.opening.get(tag.span.range())?;
        let find_in = |quote: char| text.find(&format!("{quote}{value}{quote}"));
        let quote = find_in('"').or_else(|| find_in('\''))?;

        let start = tag.span.start() + quote + 1;
        Some(Span::new(start, start + value.len()))
    }
}

impl Handler for Reader<'_> {
    fn start(&mut self, tag: &StartTag) {
        if self.reached == 0 {
            self.add_declarations(tag);
        }
        self.reached = tag.span.end();

        for attribute in tag.attributes() {
            if attribute.namespace == XSI && attribute.local == "schemaLocation" {
                let place = self
                    .input
                    .place(attribute.value_span.unwrap_or(attribute.span));
                self.tags
                    .schema_locations
                    .push((attribute.value.into(), place));
            }
        }
    }

    fn is_done(&self) -> bool {
        self.reached > self.last_hint
    }
}
