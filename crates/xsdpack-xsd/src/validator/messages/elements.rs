//! Faults in an element's place, its type and its kind of content.

use super::{Faults, LISTED, XINCLUDE_NOTE, describe_wildcard, local_names, suggest_name};
use crate::limits;
use crate::model::{Blocked, ElementId, Space, Term, TypeId, ValueConstraint};
use crate::validator::open::OpenElement;
use crate::validator::types::ContentType;
use rustc_hash::FxHashSet;
use xsdpack_xml::diagnostic::wording::{self, excerpt, some_of};
use xsdpack_xml::diagnostic::{Diagnostic, Span};
use xsdpack_xml::{Name, StartTag, StreamedAttribute, XINCLUDE, XS, chars, split_qname};

const CONTENT_MODEL: &str = "cvc-complex-type.2.4";

impl<'a> Faults<'a> {
    #[cold]
    pub fn misplaced_element(&mut self, tag: &StartTag, parent: &Name, expected: &[Term]) {
        let (local, parent) = (tag.local, &parent.local);
        let message = format!("the element `{local}` is not allowed here in `{parent}`");
        let error = self
            .at(tag.name_span(), message)
            .note(self.expectation(expected));

        let error = suggest_name(error, tag.namespace, local, &self.names_of(expected));
        self.add(CONTENT_MODEL, with_xinclude_note(error, tag));
    }

    #[cold]
    pub fn ends_too_soon(&mut self, element: &OpenElement, expected: &[Term]) {
        let message = format!("the element `{}` ends too soon", element.name.local);
        let error = self
            .at(element.span, message)
            .note(self.expectation(expected));
        self.add(CONTENT_MODEL, error.help("add what is missing"));
    }

    pub fn too_many_readings(&mut self, tag: &StartTag, parent: &Name) {
        let message = format!(
            "the nested counts in the type of `{}` can be read in more than {} ways here",
            parent.local,
            limits::CONFIGURATIONS
        );
        self.stop(tag.name_span(), message);
    }

    /// The names that could come next, with substitutes in place of their heads.
    fn names_of(&self, expected: &[Term]) -> Vec<&'a Name> {
        let model = self.globals.model();
        let mut names = Vec::new();
        for term in expected {
            if let Term::Element(head) = term {
                names.extend(self.globals.substitutes(*head).map(|id| &model[id].name));
            }
        }

        let mut seen = FxHashSet::default();
        names.retain(|&name| seen.insert(name));
        names
    }

    fn expectation(&self, expected: &[Term]) -> String {
        let mut choices = match &self.names_of(expected)[..] {
            [] => Vec::new(),
            [only] => vec![format!("`{}`", only.local)],
            names => vec![format!("one of {}", local_names(names))],
        };
        for term in expected {
            match term {
                Term::Wildcard(any) => {
                    choices.push(format!("an element {}", describe_wildcard(any)))
                }
                Term::Element(head) if self.globals.substitutes(*head).next().is_none() => {
                    let local = &self.globals.model()[*head].name.local;
                    choices.push(format!(
                        "a substitute for `{local}`, of which there is none"
                    ));
                }
                _ => {}
            }
        }

        if choices.is_empty() {
            return "expected no more elements".into();
        }
        choices.truncate(LISTED);
        format!("expected {}", choices.join(", or "))
    }

    /// A child of an element that is nil, or whose type allows none.
    pub fn no_children(&mut self, tag: &StartTag, parent: &OpenElement) {
        let is_simple = self.globals.model()[parent.governing_type.id]
            .simple()
            .is_some();
        let (rule, reason) = match parent.governing_type.content {
            _ if parent.is_nil => ("cvc-elt.3.2.1", "is nil, so it must be empty"),
            ContentType::Simple(_) if is_simple => ("cvc-type.3.1.2", "holds only text"),
            ContentType::Simple(_) => ("cvc-complex-type.2.2", "holds only text"),
            _ => ("cvc-complex-type.2.1", "must be empty"),
        };

        let (local, parent) = (tag.local, &parent.name.local);
        let message = format!("the element `{local}` is not allowed here in `{parent}`");
        let error = self
            .at(tag.name_span(), message)
            .note(format!("`{parent}` {reason}"));
        self.add(rule, with_xinclude_note(error, tag));
    }

    pub fn stray_text(&mut self, text: &str, span: Span, element: &OpenElement) {
        let (rule, reason) = match element.governing_type.content {
            _ if element.is_nil => ("cvc-elt.3.2.1", "is nil, so it must be empty"),
            ContentType::Elements { .. } => ("cvc-complex-type.2.3", "holds only elements"),
            _ => ("cvc-complex-type.2.1", "must be empty"),
        };
        let found = match chars::trim(text).chars().next() {
            None => "whitespace".into(),
            Some(first) if chars::looks_like_space(first) => chars::describe(first),
            Some(_) => format!("the text `{}`", excerpt(text, 40)),
        };

        let message = format!(
            "{found} is not allowed in `{}`, which {reason}",
            element.name.local
        );
        self.in_text.push(self.errors.len());
        self.add(rule, self.at(span, message));
    }

    pub fn other_root(&mut self, tag: &StartTag, wanted: &Name) {
        let message = format!("the root is `{}`, not `{}`", tag.local, wanted.local);
        let error = self.at(tag.name_span(), message);
        self.add(
            "cvc-elt.1",
            suggest_name(error, tag.namespace, tag.local, &[wanted]),
        );
    }

    /// The root, or an element under a strict wildcard.
    pub fn undeclared_element(&mut self, tag: &StartTag, is_root: bool) {
        let namespace = wording::namespace(tag.namespace);
        let message = format!("the element `{}` in {namespace} is not declared", tag.local);
        let mut error = self.at(tag.name_span(), message);
        if !is_root {
            error = error
                .note("a strict wildcard takes only elements that some schema declares")
                .help(
                    "correct the name, or add the schema that declares it under `[dependencies]`",
                );
        }

        let names: Vec<_> = self.globals.names(Space::Element).collect();
        let error = suggest_name(error, tag.namespace, tag.local, &names);
        self.add("cvc-elt.1", with_xinclude_note(error, tag));
    }

    #[cold]
    pub fn abstract_element(&mut self, tag: &StartTag, id: ElementId) {
        let message = format!(
            "the element `{}` is abstract, so it cannot be used itself",
            tag.local
        );
        let help = match &self.names_of(&[Term::Element(id)])[..] {
            [] => "add the schema that declares a substitute for it".into(),
            names => format!("use one of its substitutes: {}", local_names(names)),
        };
        self.add("cvc-elt.2", self.at(tag.name_span(), message).help(help));
    }

    #[cold]
    pub fn abstract_type(&mut self, tag: &StartTag, id: TypeId) {
        let message = format!(
            "the element `{}` has {}, which is abstract",
            tag.local,
            self.title(id)
        );
        let help = match &self.derived_names(id)[..] {
            [] => "add the schema that derives a type from it, and name that in `xsi:type`".into(),
            names => format!("name a derived type in `xsi:type`: {}", local_names(names)),
        };
        self.add("cvc-type.2", self.at(tag.name_span(), message).help(help));
    }

    /// The named types that are not abstract, and that `xsi:type` could name in place of `base`.
    fn derived_names(&self, base: TypeId) -> Vec<&'a Name> {
        let model = self.globals.model();
        let is_usable = |name: &&Name| {
            let id = self
                .globals
                .get(Space::Type, name)
                .and_then(|found| found.type_id());
            id.is_some_and(|id| {
                !model[id].is_abstract() && model.may_stand_for(id, base, Blocked::default())
            })
        };
        self.globals.names(Space::Type).filter(is_usable).collect()
    }

    /// "the type `xs:int`", or "an anonymous type".
    fn title(&self, id: TypeId) -> String {
        match &self.globals.model()[id].name {
            Some(name) if &*name.namespace == XS => format!("the type `xs:{}`", name.local),
            Some(name) => format!("the type `{}`", name.local),
            None => "an anonymous type".into(),
        }
    }

    pub fn unreadable_type_name(&mut self, attribute: StreamedAttribute) {
        let written = chars::trim(attribute.value);
        let error = if chars::is_qname(written) {
            let prefix = split_qname(written).0;
            let message = format!("the prefix of `{written}` in `xsi:type` is not declared");
            self.at(attribute.span, message)
                .help(format!("declare it with `xmlns:{prefix}`"))
        } else {
            let message = format!(
                "`{}` in `xsi:type` is not a type's name",
                excerpt(written, 100)
            );
            self.at(attribute.span, message)
        };
        self.add("cvc-elt.4.1", error);
    }

    pub fn unknown_type(&mut self, attribute: StreamedAttribute, name: &Name) {
        let message = format!(
            "`xsi:type` names `{}`, but there is no type `{}` in {}",
            excerpt(attribute.value, 100),
            name.local,
            wording::namespace(&name.namespace)
        );
        let error = self
            .at(attribute.span, message)
            .help("correct the name, or add the schema that has this type under `[dependencies]`");

        let names: Vec<_> = self.globals.names(Space::Type).collect();
        self.add(
            "cvc-elt.4.1",
            suggest_name(error, &name.namespace, &name.local, &names),
        );
    }

    pub fn unrelated_type(
        &mut self,
        tag: &StartTag,
        attribute: StreamedAttribute,
        named: TypeId,
        selected: TypeId,
    ) {
        let is_blocked = self
            .globals
            .model()
            .may_stand_for(named, selected, Blocked::default());
        let reason = if is_blocked {
            "may not stand in for"
        } else {
            "is not derived from"
        };
        let message = format!(
            "`xsi:type` names {}, which {reason} what `{}` has: {}",
            self.title(named),
            tag.local,
            self.title(selected)
        );

        let mut error = self.at(attribute.span, message);
        let derived = self.derived_names(selected);
        if is_blocked {
            error = error.note("a `block` on the element or on its type forbids that");
        } else if !derived.is_empty() {
            let names = derived.iter().map(|name| &name.local);
            error = error.note(format!("expected one of {}", some_of(names, LISTED)));
        }
        self.add("cvc-elt.4.3", error);
    }

    pub fn inconsistent_type(&mut self, tag: &StartTag, local: ElementId) {
        let model = self.globals.model();
        let message = format!(
            "a wildcard takes `{}` here, but with a type that is not derived from the one that its parent's type declares for it",
            tag.local
        );
        let declared = model.place(model[local].origin.site);
        let error = self
            .at(tag.name_span(), message)
            .label(declared, "declared here");
        self.add("cvc-complex-type.5", error);
    }

    pub fn unreadable_nil(&mut self, attribute: StreamedAttribute) {
        let message = format!(
            "`xsi:nil` must be `true` or `false`, not `{}`",
            excerpt(attribute.value, 100)
        );
        self.add("cvc-datatype-valid", self.at(attribute.span, message));
    }

    pub fn not_nillable(&mut self, tag: &StartTag, attribute: StreamedAttribute) {
        let message = format!(
            "the element `{}` is not nillable, so it cannot have `xsi:nil`",
            tag.local
        );
        let help = "remove `xsi:nil`, and give the element a value or leave it out";
        self.add("cvc-elt.3.1", self.at(attribute.span, message).help(help));
    }

    pub fn nil_but_fixed(&mut self, tag: &StartTag, attribute: StreamedAttribute) {
        let message = format!(
            "the element `{}` has a fixed value, so it cannot be nil",
            tag.local
        );
        self.add(
            "cvc-elt.3.2.2",
            self.at(attribute.span, message).help("remove `xsi:nil`"),
        );
    }

    pub fn fixed_with_children(&mut self, element: &OpenElement, fixed: &ValueConstraint) {
        let message = format!(
            "the element `{}` has the fixed value `{}`, so it cannot hold elements",
            element.name.local,
            excerpt(&fixed.value, 100)
        );
        self.add("cvc-elt.5.2.2.1", self.at(element.span, message));
    }

    pub fn unusable_default(&mut self, element: &OpenElement, value_constraint: &ValueConstraint) {
        let message = format!(
            "the element `{}` gets the {} value `{}`, but {} allows no text",
            element.name.local,
            value_constraint.attribute(),
            excerpt(&value_constraint.value, 100),
            self.title(element.governing_type.id)
        );
        self.add("cvc-elt.5.1.1", self.at(element.span, message));
    }
}

fn with_xinclude_note(error: Diagnostic, tag: &StartTag) -> Diagnostic {
    if &**tag.namespace != XINCLUDE {
        return error;
    }
    error.note(XINCLUDE_NOTE).help(
        "write the included content in place, or expand it first, as `xmllint --xinclude` does",
    )
}
