//! Changes to a compiled set that keep its verdicts and save most of the engine's time.

use rustc_hash::FxHashMap;
use xsd_schema::SchemaSet;
use xsd_schema::ids::{ElementKey, NameId};
use xsd_schema::parser::frames::{
    ComplexContentResult, ElementFrameResult, ParticleResult, ParticleTerm,
};

/// The global elements, by namespace and local name.
type Globals = FxHashMap<(Option<NameId>, NameId), ElementKey>;

/// The engine tries every identity constraint at every element; `identity` does that work by index.
pub fn drop_identity_constraints(set: &mut SchemaSet) {
    for element in set.arenas.entries_mut().elements.values_mut() {
        element.identity_constraints.clear();
    }
}

/// The engine empties its cache of facets before each change to a component, at a cost for every
/// type that was ever in it. A new cache costs nothing to empty.
pub fn renew_facet_cache(set: &mut SchemaSet) {
    let mut old = std::mem::take(&mut set.arenas);
    std::mem::swap(set.arenas.entries_mut(), old.entries_mut());
}

/// Makes each `<xs:element ref="…"/>` look like a local element whose declaration is the global one.
///
/// For each reference the engine searches all declarations for substitutes, a result that only
/// `##definedSibling` needs. It does not search for a local element, and substitution still works.
pub fn inline_element_references(set: &mut SchemaSet) {
    let globals = global_elements(set);
    let arenas = set.arenas.entries_mut();

    for group in arenas.model_groups.values_mut() {
        let declarations = &mut group.resolved_particle_elements;
        inline_in(&mut group.particles, declarations, &globals);
    }
    for definition in arenas.complex_types.values_mut() {
        if let ComplexContentResult::Complex(content) = &mut definition.content {
            let declarations = &mut definition.resolved_content_particle_elements;
            inline_in(content.particle.as_mut_slice(), declarations, &globals);
        }
    }
}

fn global_elements(set: &SchemaSet) -> Globals {
    let mut globals = Globals::default();
    for element in set.arenas.elements.values() {
        if let Some(local) = element.name
            && let Some(key) = set.lookup_element(element.target_namespace, local)
        {
            globals.insert((element.target_namespace, local), key);
        }
    }
    globals
}

/// `declarations` has a slot for each element particle of one content model, in document order.
fn inline_in(
    particles: &mut [ParticleResult],
    declarations: &mut Vec<Option<ElementKey>>,
    globals: &Globals,
) {
    let mut elements = Vec::new();
    collect_elements(particles, &mut elements);

    for (slot, element) in elements.into_iter().enumerate() {
        let Some(reference) = &element.ref_name else {
            continue;
        };
        let (namespace, local) = (reference.namespace, reference.local_name);
        let Some(&key) = globals.get(&(namespace, local)) else {
            continue;
        };

        element.ref_name = None;
        element.name = Some(local);
        element.target_namespace = namespace;
        element.form = match namespace {
            // Or else `elementFormDefault` could give it the namespace of the schema that refers to it.
            None => Some("unqualified".into()),
            Some(_) => None,
        };

        if declarations.len() <= slot {
            declarations.resize(slot + 1, None);
        }
        declarations[slot] = Some(key);
    }
}

/// The elements written in `particles`, in document order. References to groups are not followed.
fn collect_elements<'a>(
    particles: &'a mut [ParticleResult],
    found: &mut Vec<&'a mut ElementFrameResult>,
) {
    for particle in particles {
        match &mut particle.term {
            ParticleTerm::Element(element) => found.push(element),
            ParticleTerm::Group(group) if group.ref_name.is_none() => {
                collect_elements(&mut group.particles, found);
            }
            _ => {}
        }
    }
}
