//! Saying why something has no sample.

use super::{ENDLESS, Sampler};
use crate::automata::Slot;
use crate::diagnostic::{Diagnostic, codes};
use crate::model::{Component, TypeId};

impl Sampler<'_> {
    pub(super) fn refusal(&self, of: Component, why: String) -> Diagnostic {
        let model = self.model();
        let name = match model.name(of) {
            Some(name) => format!("`{}`", name.local),
            None => "this type".into(),
        };

        let error = codes::NO_SAMPLE.error(format!("cannot make a sample of {name}: {why}"));
        error.at(model.origin(of).map(|origin| model.place(origin.site)))
    }

    /// Why no child can fill `slot`.
    pub(super) fn why_unfilled(&self, slot: Slot) -> String {
        let Some(head) = slot.element() else {
            return "a required wildcard allows no element".into();
        };
        let name = &self.model()[head].name.local;
        format!("`{name}` is abstract, and no element can stand for it")
    }

    /// Why the element `name` can have no content of `type_id`.
    pub(super) fn why_endless(&self, name: &str, type_id: TypeId) -> String {
        let model = self.model();
        let content = model.element_content(type_id).into_iter();
        let mut particles = content.flat_map(|content| model.leaves(&content.particle));
        let blocking = particles.find(|particle| self.costs.of_particle(particle) == ENDLESS);

        match blocking.and_then(Slot::of) {
            Some(Slot::Element(child, _)) if !model[child].is_abstract => {
                let child = &model[child].name.local;
                format!("`{name}` needs a `{child}`, which has no finite instance")
            }
            Some(slot) => self.why_unfilled(slot),
            None => format!("the type of `{name}` allows nothing"),
        }
    }
}
