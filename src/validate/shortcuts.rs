//! Changes to a compiled set that keep its verdicts and save most of the engine's time.

use xsd_schema::SchemaSet;
use xsd_schema::ids::{ElementKey, NameId};
use xsd_schema::parser::frames::{ComplexContentResult, ParticleResult, ParticleTerm};

type Globals = rustc_hash::FxHashMap<(Option<NameId>, NameId), ElementKey>;

/// The engine tries every identity constraint at every element; `identity` does that work by index.
pub fn drop_identity_constraints(set: &mut SchemaSet) {
    set.arenas
        .entries_mut()
        .elements
        .values_mut()
        .for_each(|element| element.identity_constraints.clear());
}

/// For each element reference the engine searches all declarations for substitutes, which only
/// `##definedSibling` needs. A particle that is tied to its declaration directly is spared that search.
pub fn tie_element_references(set: &mut SchemaSet) {
    let names = set
        .arenas
        .elements
        .values()
        .filter_map(|element| Some((element.target_namespace, element.name?)));
    let globals: Globals = names
        .filter_map(|name| Some((name, set.lookup_element(name.0, name.1)?)))
        .collect();
    let arenas = set.arenas.entries_mut();
    for group in arenas.model_groups.values_mut() {
        tie(
            &mut group.particles,
            &globals,
            &mut group.resolved_particle_elements,
            &mut 0,
        );
    }
    for definition in arenas.complex_types.values_mut() {
        if let ComplexContentResult::Complex(content) = &mut definition.content {
            tie(
                content.particle.as_mut_slice(),
                &globals,
                &mut definition.resolved_content_particle_elements,
                &mut 0,
            );
        }
    }
}

/// `declarations` has a slot for each element particle, in document order.
fn tie(
    particles: &mut [ParticleResult],
    globals: &Globals,
    declarations: &mut Vec<Option<ElementKey>>,
    slot: &mut usize,
) {
    for particle in particles {
        match &mut particle.term {
            ParticleTerm::Element(element) => {
                let name = element
                    .ref_name
                    .as_ref()
                    .map(|name| (name.namespace, name.local_name));
                if let Some(((namespace, local), &key)) =
                    name.and_then(|name| Some((name, globals.get(&name)?)))
                {
                    (element.ref_name, element.name, element.target_namespace) =
                        (None, Some(local), namespace);
                    element.form = namespace.is_none().then(|| "unqualified".into());
                    declarations.resize(declarations.len().max(*slot + 1), None);
                    declarations[*slot] = Some(key);
                }
                *slot += 1;
            }
            ParticleTerm::Group(group) if group.ref_name.is_none() => {
                tie(&mut group.particles, globals, declarations, slot)
            }
            _ => {}
        }
    }
}
