//! The constraints between the particles of one content model (§3.8.6).
//!
//! 1. `namesakes` finds the particles that allow elements of one name. Most content has none.
//! 2. `consistency` checks that these have one type: Element Declarations Consistent.
//! 3. `ambiguity` checks that no child could match two particles: Unique Particle Attribution.

mod ambiguity;
mod consistency;
mod namesakes;

use crate::model::Model;
use namesakes::Index;
use xsdpack_xml::diagnostic::Diagnostic;

pub fn check(model: &Model, found: &mut Vec<Diagnostic>) {
    let mut index = Index::new(model);
    let mut leaves = Vec::new();

    for (id, definition) in model.types() {
        let (Some(content), Some(origin)) = (model.element_content(id), definition.origin) else {
            continue;
        };
        // Content that is only inherited has been checked with the base.
        let writes_particles = definition
            .complex()
            .is_some_and(|own| own.own_particle.is_some());
        if model.is_flawed(id) || (!writes_particles && content.open.is_none()) {
            continue;
        }

        leaves.clear();
        leaves.extend(model.leaves(&content.particle));
        let namesakes = index.namesakes(&leaves);

        consistency::element_declarations_consistent(model, &leaves, &namesakes, found);
        consistency::wildcards_keep_type_tables(model, origin.family, content, &leaves, found);
        ambiguity::unique_particle_attribution(
            &mut index,
            id,
            &content.particle,
            &leaves,
            &namesakes,
            found,
        );
    }
}
