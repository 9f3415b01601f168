//! The ways to break an identity constraint, in words.

use crate::limits;
use crate::model::{Identity, IdentityKind, Model};
use xsdpack_xml::Input;
use xsdpack_xml::diagnostic::{Diagnostic, Span, codes};

#[derive(Clone, Copy)]
pub enum FieldFault {
    Missing,
    Repeated,
    Nillable,
    NotSimple,
}

pub struct Errors<'a> {
    model: &'a Model,
    file: Input<'a>,
    pub found: Vec<Diagnostic>,
}

impl<'a> Errors<'a> {
    pub fn new(model: &'a Model, file: Input<'a>) -> Self {
        Self {
            model,
            file,
            found: Vec::new(),
        }
    }

    pub fn are_full(&self) -> bool {
        self.found.len() >= limits::DOCUMENT_ERRORS
    }

    pub fn field(&mut self, identity: &Identity, field: usize, fault: FieldFault, span: Span) {
        let problem = match fault {
            FieldFault::Missing => "is missing here",
            FieldFault::Repeated => "finds more than one value here",
            FieldFault::Nillable => "is an element that may be nil",
            FieldFault::NotSimple => "is an element without simple content",
        };
        let path = &identity.fields[field].written;
        let message = format!("the field `{path}` of {} {problem}", title(identity));
        self.add(identity, message, span, None);
    }

    /// A target inside another ends first, so `uses` may be in either order.
    pub fn duplicate(&mut self, identity: &Identity, value: &str, mut uses: [Span; 2]) {
        uses.sort();
        let message = format!("the value {value} is used twice for {}", title(identity));
        self.add(
            identity,
            message,
            uses[1],
            Some((uses[0], "first used here")),
        );
    }

    pub fn dangling(
        &mut self,
        keyref: &Identity,
        key: &Identity,
        value: &str,
        span: Span,
        scope: Span,
    ) {
        let message = format!(
            "the value {value} of {} matches no value of {}",
            title(keyref),
            title(key)
        );
        let searched = (scope, "it was looked for within this element");
        self.add(keyref, message, span, Some(searched));
    }

    fn add(
        &mut self,
        identity: &Identity,
        message: String,
        span: Span,
        related: Option<(Span, &str)>,
    ) {
        if self.are_full() {
            return;
        }

        let mut error = codes::DOCUMENT_INVALID
            .error(message)
            .at(self.file.place(span));
        if let Some((span, text)) = related {
            error = error.label(self.file.place(span), text);
        }

        let declared = self.model.place(identity.origin.site);
        let note = format!("XML Schema's rule `cvc-identity-constraint`, declared at {declared}");
        self.found.push(error.note(note));
    }
}

fn title(identity: &Identity) -> String {
    let kind = match identity.kind {
        IdentityKind::Unique => "unique constraint",
        IdentityKind::Key => "key",
        IdentityKind::KeyRef => "keyref",
    };
    format!("the {kind} `{}`", identity.name.local)
}
