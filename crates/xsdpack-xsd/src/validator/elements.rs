//! An element's start and end: Element Locally Valid (3.3.4.3), and what governs it (3.3.4.6).

use super::content::{Attribution, Automaton, Refusal, State};
use super::open::{OpenElement, SimpleContent};
use super::types::CompiledType;
use super::validation::Validation;
use super::{Against, UncheckedKind};
use crate::model::{Blocked, ElementId, Process, Space, TypeId};
use std::borrow::Cow;
use xsdpack_xml::{Name, StartTag, StreamedAttribute, chars};

/// What an element's place in its parent says of it.
#[derive(Clone, Copy)]
enum Assessment {
    /// The content model has this declaration for it.
    Declared(ElementId),
    /// A strict or lax wildcard takes it, with the global declaration of its name if there is one.
    Wildcard(Process),
    /// It is the root, and the caller has named this type.
    Typed(TypeId),
    /// A skip wildcard takes it.
    Skipped,
    /// It is out of place, and nothing says what it should hold.
    Lost,
}

impl<'a> Validation<'a> {
    #[inline]
    pub(super) fn start_element(&mut self, tag: &StartTag) {
        let earlier_faults = self.faults.count();
        let assessment = self.assessment(tag);

        let governing = match assessment {
            Assessment::Skipped => return self.skip_element(tag),
            Assessment::Lost => None,
            Assessment::Declared(id) => self.declared(tag, id),
            Assessment::Wildcard(process) => self.under_wildcard(tag, process),
            Assessment::Typed(id) => self.undeclared(tag, id),
        };
        let Some((declaration, governing_type)) = governing else {
            return self.give_up_element(tag);
        };

        let is_nil = tag
            .xsi_attribute("nil")
            .is_some_and(|nil| self.is_nil(tag, nil, declaration));
        let automaton = if is_nil {
            None
        } else {
            governing_type.automaton()
        };
        let name = match declaration {
            Some(id) => Cow::Borrowed(&self.model[id].name),
            None => Cow::Owned(name_of(tag)),
        };
        self.keys.start(&name, declaration, tag.name_span());
        self.open.push(OpenElement {
            name,
            span: tag.name_span(),
            declaration,
            governing_type,
            state: automaton.map(Automaton::start),
            is_nil,
            is_empty: true,
            has_children: false,
            earlier_faults,
        });
        self.enter_scope(tag);
        self.simple_content = SimpleContent::Absent;

        if let Some(usage) = &mut self.usage {
            usage.element(declaration, governing_type.id, tag.name_span());
        }
        if !governing_type.assertions.is_empty() {
            self.trees.add_tree(tag);
        }
        self.trees.open(tag);
        self.check_attributes(tag, governing_type);
        if self.faults.count() > earlier_faults {
            self.keys.excuse_missing_fields();
        }
    }

    /// Takes an element that is not assessed. Only an assertion can see it.
    pub(super) fn skip_element(&mut self, tag: &StartTag) {
        self.skipped += 1;
        if self.trees.are_open() {
            self.trees.open(tag);
            for attribute in tag.attributes() {
                self.trees.untyped_attribute(attribute);
            }
        }
    }

    /// Skips an element because of a fault. The IDs and keys in it are then not known.
    #[cold]
    fn give_up_element(&mut self, tag: &StartTag) {
        self.has_undeclared_names = true;
        self.ids.are_incomplete = true;
        self.keys.excuse_skipped_content();
        self.skip_element(tag);
    }

    /// Takes `tag` as the next child of the open element.
    #[inline]
    fn assessment(&mut self, tag: &StartTag) -> Assessment {
        let Some(parent) = self.open.last_mut() else {
            return self.assessment_of_root(tag);
        };
        parent.is_empty = false;
        parent.has_children = true;

        let (Some(automaton), Some(state)) = (parent.governing_type.automaton(), &mut parent.state)
        else {
            return self.child_without_state(tag);
        };
        match automaton.step(self.globals, state, tag.namespace, tag.local) {
            Ok(Attribution::Element(candidate)) => {
                if let Some(usage) = &mut self.usage
                    && let Some(site) = candidate.particle
                {
                    usage.reference(site, tag.name_span());
                }
                Assessment::Declared(candidate.declaration)
            }
            Ok(Attribution::Wildcard(wildcard)) => match wildcard.process {
                Process::Skip => Assessment::Skipped,
                process => Assessment::Wildcard(process),
            },
            Err(refusal) => self.misplaced_child(tag, automaton, refusal),
        }
    }

    #[inline(never)]
    fn assessment_of_root(&mut self, tag: &StartTag) -> Assessment {
        match self.against {
            Against::Declaration => Assessment::Wildcard(Process::Strict),
            Against::Type(id) => Assessment::Typed(id),
            Against::Element(id) if self.model[id].name.is(tag.namespace, tag.local) => {
                Assessment::Declared(id)
            }
            Against::Element(id) => {
                self.faults.other_root(tag, &self.model[id].name);
                Assessment::Lost
            }
        }
    }

    #[cold]
    fn misplaced_child(
        &mut self,
        tag: &StartTag,
        automaton: &Automaton,
        refusal: Refusal,
    ) -> Assessment {
        let depth = self.open.len();
        let parent = &mut self.open[depth - 1];
        let state = parent.state.take().unwrap_or(State::Suffix);

        match refusal {
            Refusal::NotAllowed => {
                let expected = automaton.expected(&state);
                self.faults.misplaced_element(tag, &parent.name, &expected);
            }
            Refusal::TooManyReadings => self.faults.too_many_readings(tag, &parent.name),
        }
        self.has_undeclared_names = true;
        self.assessment_out_of_place(tag, automaton)
    }

    /// A child of an element that takes none, or whose children were out of order already.
    #[cold]
    fn child_without_state(&mut self, tag: &StartTag) -> Assessment {
        let parent = &self.open[self.open.len() - 1];
        if !parent.is_nil
            && let Some(automaton) = parent.governing_type.automaton()
        {
            return self.assessment_out_of_place(tag, automaton);
        }

        if self.refuse_content() {
            let parent = &self.open[self.open.len() - 1];
            self.faults.no_children(tag, parent);
        }
        Assessment::Lost
    }

    /// Wherever a child belongs, its name still tells what it should hold.
    fn assessment_out_of_place(&self, tag: &StartTag, automaton: &Automaton) -> Assessment {
        let local = automaton.declaration(tag.namespace, tag.local);
        match local.or_else(|| self.global_element(tag)) {
            Some(id) if !self.model[id].is_abstract => Assessment::Declared(id),
            _ => Assessment::Lost,
        }
    }

    fn global_element(&self, tag: &StartTag) -> Option<ElementId> {
        self.globals.get(Space::Element, &name_of(tag))?.element()
    }

    /// The declaration and type that govern an element which the declaration `id` is for.
    #[inline]
    fn declared(&mut self, tag: &StartTag, id: ElementId) -> Option<Governing<'a>> {
        let declaration = &self.model[id];
        if declaration.is_abstract {
            self.faults.abstract_element(tag, id);
            return None;
        }

        let mut type_id = declaration.type_id;
        if !declaration.alternatives.is_empty() {
            type_id = self.selected_type(tag, id)?;
        }
        if let Some(type_name) = tag.xsi_attribute("type") {
            type_id = self.instance_specified_type(tag, type_name, type_id, declaration.block)?;
        }
        Some((Some(id), self.concrete_type(tag, type_id)?))
    }

    /// The same for an element that has no declaration, and so has the type `stipulated` or the one
    /// that it names.
    #[inline(never)]
    fn undeclared(&mut self, tag: &StartTag, stipulated: TypeId) -> Option<Governing<'a>> {
        let type_id = match tag.xsi_attribute("type") {
            Some(name) => {
                self.instance_specified_type(tag, name, stipulated, Blocked::default())?
            }
            None => stipulated,
        };
        Some((None, self.concrete_type(tag, type_id)?))
    }

    #[inline(never)]
    fn under_wildcard(&mut self, tag: &StartTag, process: Process) -> Option<Governing<'a>> {
        let global = self.global_element(tag);
        let has_own_type = tag.xsi_attribute("type").is_some();

        let governing = match global {
            Some(id) => self.declared(tag, id)?,
            None if process == Process::Strict && !has_own_type => {
                self.faults.undeclared_element(tag, self.open.is_empty());
                return None;
            }
            None => self.undeclared(tag, self.model.built_in("anyType"))?,
        };

        if global.is_none() && !has_own_type {
            self.note_unchecked(UncheckedKind::Element, name_of(tag), tag.name_span());
        } else if self.globals.is_1_1() {
            self.check_locally_declared_type(tag, governing.1.id);
        }
        Some(governing)
    }

    /// What a wildcard takes must agree with a declaration of the same name in the parent's type, or
    /// in a base of it (3.4.4.2, clause 5).
    fn check_locally_declared_type(&mut self, tag: &StartTag, governing_type: TypeId) {
        let Some(parent) = self.open.last() else {
            return;
        };
        let declared_in = |id| {
            let automaton = self.schema.compiled_type(id).automaton()?;
            automaton.declaration(tag.namespace, tag.local)
        };
        let Some(local) = self
            .model
            .lineage(parent.governing_type.id)
            .find_map(declared_in)
        else {
            return;
        };

        let local_type = self.model[local].type_id;
        if !self
            .model
            .may_stand_for(governing_type, local_type, Blocked::default())
        {
            self.faults.inconsistent_type(tag, local);
        }
    }

    /// The type that `xsi:type` names, if it may override `selected` (3.3.4.3, clause 4).
    #[inline(never)]
    fn instance_specified_type(
        &mut self,
        tag: &StartTag,
        attribute: StreamedAttribute,
        selected: TypeId,
        element_blocks: Blocked,
    ) -> Option<TypeId> {
        let written = chars::trim(attribute.value);
        let name = match tag.scope.expand(written) {
            Some(name) if chars::is_qname(written) => name,
            _ => {
                self.faults.unreadable_type_name(attribute);
                return None;
            }
        };
        let Some(named) = self.globals.get(Space::Type, &name) else {
            self.faults.unknown_type(attribute, &name);
            return None;
        };
        let named = named.type_id()?;

        let type_blocks = self.model[selected].complex().map(|complex| complex.block);
        let blocks = element_blocks.union(type_blocks.unwrap_or_default());
        if !self.model.may_stand_for(named, selected, blocks) {
            self.faults.unrelated_type(tag, attribute, named, selected);
            return None;
        }
        Some(named)
    }

    #[inline]
    fn concrete_type(&mut self, tag: &StartTag, id: TypeId) -> Option<&'a CompiledType> {
        let compiled = self.schema.compiled_type(id);
        if compiled.is_abstract {
            self.faults.abstract_type(tag, id);
            return None;
        }
        Some(compiled)
    }

    /// Clause 3 of Element Locally Valid. Without a declaration, `xsi:nil` has no effect.
    #[inline(never)]
    fn is_nil(
        &mut self,
        tag: &StartTag,
        attribute: StreamedAttribute,
        declaration: Option<ElementId>,
    ) -> bool {
        let says_nil = match chars::trim(attribute.value) {
            "true" | "1" => true,
            "false" | "0" => false,
            _ => {
                self.faults.unreadable_nil(attribute);
                return false;
            }
        };
        let Some(declaration) = declaration.map(|id| &self.model[id]) else {
            return false;
        };

        if !declaration.nillable {
            self.faults.not_nillable(tag, attribute);
        } else if says_nil
            && declaration
                .value_constraint
                .as_ref()
                .is_some_and(|value_constraint| value_constraint.fixed)
        {
            self.faults.nil_but_fixed(tag, attribute);
        }
        says_nil
    }

    #[inline]
    pub(super) fn end_element(&mut self) {
        let Some(element) = self.open.last() else {
            return;
        };
        let earlier_faults = self.faults.count();

        if let (Some(automaton), Some(state)) = (element.governing_type.automaton(), &element.state)
            && !automaton.may_end(state)
        {
            self.faults
                .ends_too_soon(element, &automaton.missing(state));
        }
        let content = self.end_text();

        if self.faults.count() > earlier_faults {
            self.keys.excuse_missing_fields();
        }
        if self.trees.are_open() {
            self.close_in_trees(&content);
        }
        self.keys.end(&content);
        self.leave_element();
    }
}

/// The governing element declaration, if there is one, and the governing type definition.
type Governing<'a> = (Option<ElementId>, &'a CompiledType);

fn name_of(tag: &StartTag) -> Name {
    Name::new(tag.namespace.clone(), tag.local)
}
