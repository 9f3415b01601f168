//! The constraints between the particles of one content model (§3.8.6).
//!
//! 1. `namesakes` finds the particles that allow elements of one name. Most content has none.
//! 2. `consistency` checks that these have one type: Element Declarations Consistent.
//! 3. `ambiguity` checks that no child could match two particles: Unique Particle Attribution.

mod ambiguity;
mod consistency;
mod namesakes;

use crate::XsdVersion;
use crate::model::Model;
use namesakes::Index;
use xsdpack_xml::diagnostic::Diagnostic;

/// Whether the abstract members of a substitution group can conflict with other particles.
#[derive(Clone, Copy, PartialEq)]
pub enum AbstractMembers {
    Counted,
    LeftOut,
}

impl AbstractMembers {
    /// They count only since XSD 1.1 (Appendix G.1.9).
    pub fn of(version: XsdVersion) -> Self {
        match version {
            XsdVersion::V1_0 => Self::LeftOut,
            XsdVersion::V1_1 => Self::Counted,
        }
    }
}

pub fn check(model: &Model, abstract_members: AbstractMembers, found: &mut Vec<Diagnostic>) {
    let mut index = Index::new(model, abstract_members);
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
