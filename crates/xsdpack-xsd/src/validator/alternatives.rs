//! Conditional type assignment: Type Alternative Satisfied (3.12.4).

use super::expressions::TestId;
use super::validation::Validation;
use crate::model::{ElementId, TypeId};
use rustc_hash::FxHashSet;
use xsdpack_xml::StartTag;
use xsdpack_xpath::{Builder, Fault, Node};

impl Validation<'_> {
    /// The type of the first alternative whose test holds, or else the declared one. A test that
    /// cannot be evaluated does not hold. `None` if one goes past a limit.
    pub(super) fn selected_type(&mut self, tag: &StartTag, id: ElementId) -> Option<TypeId> {
        let declaration = &self.model[id];
        let element = self.bare_element(tag);

        for alternative in &declaration.alternatives {
            let test = TestId {
                of: id.into(),
                site: alternative.site,
            };
            let Some(test) = self.globals.compiled().tests.get(test) else {
                return Some(alternative.type_id);
            };

            match test.holds(Some(&element), &[]) {
                Ok(true) => return Some(alternative.type_id),
                Ok(false) | Err(Fault::Error(_)) => {}
                Err(Fault::Limit(why)) => {
                    let message = format!("the type of `{}` cannot be selected: {why}", tag.local);
                    self.faults.stop(tag.name_span(), message);
                    return None;
                }
            }
        }
        Some(declaration.type_id)
    }

    /// All that a test sees: the element with its own and its inherited attributes, untyped.
    fn bare_element(&self, tag: &StartTag) -> Node {
        let mut builder = Builder::with_uri(self.faults.input.name());
        builder.open_element(tag.namespace, tag.qname, tag.scope, tag.span);

        let mut names = FxHashSet::default();
        for own in tag.attributes() {
            names.insert((own.namespace, own.local));
            builder.attribute(own.namespace, own.qname, own.value, own.span);
        }

        // The nearest ancestor's value hides the others (3.3.5.6).
        for inherited in self.inherited.iter().rev() {
            let name = &inherited.name;
            if names.insert((&name.namespace, &name.local)) {
                builder.attribute(&name.namespace, &name.local, &inherited.value, tag.span);
            }
        }
        builder.finish()
    }
}
