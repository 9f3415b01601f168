//! The engine's phases, run on documents from the feed.
//!
//! The engine's own pipeline runs them all and stops at the first error. We call them one by one, so
//! that `defects` can correct the set in between, and so that a set which has been checked once can
//! be built again without the checks.

use super::defects::restrictions::Objection;
use super::feed::{self, Feed};
use super::{code_lists, defects, shortcuts};
use crate::limits;
use crate::project::XsdVersion;
use crate::resolve::DocId;
use xsd_schema::arenas::ComplexTypeDefData;
use xsd_schema::compiler::{self, ContentModelMatcher};
use xsd_schema::error::{SchemaError, SchemaResult};
use xsd_schema::ids::TypeKey;
use xsd_schema::parser::resolver::{self, LoadOutcome, ResolverConfig, SchemaResolver};
use xsd_schema::schema::dependencies::DependencyGraph;
use xsd_schema::{SchemaSet, schema};

/// Parses `entries` and all that they load.
pub fn load(
    feed: &Feed,
    entries: &[DocId],
    version: XsdVersion,
) -> Result<SchemaSet, Vec<SchemaError>> {
    let mut set = SchemaSet::with_version(match version {
        XsdVersion::V1_0 => xsd_schema::XsdVersion::V1_0,
        XsdVersion::V1_1 => xsd_schema::XsdVersion::V1_1,
    });
    set.set_max_depth(limits::XML_DEPTH);

    let mut config = ResolverConfig::default();
    config.parser_config.max_depth = limits::XML_DEPTH;
    let mut loader = SchemaResolver::with_config_and_loader(config, Box::new(feed.clone()));

    let mut errors = Vec::new();
    for &entry in entries {
        let mut pending = match loader.load_schema(&feed::uri(entry), "", &mut set, None) {
            Ok(LoadOutcome::Loaded(id)) => vec![id],
            // An earlier entry has loaded this one.
            Ok(_) => continue,
            Err(error) => return Err(vec![error]),
        };

        // Depth first, in the order of the includes and imports.
        while let Some(id) = pending.pop() {
            let result = resolver::resolve_all_directives(id, &mut loader, &mut set);
            pending.extend(result.loaded.into_iter().rev());
            errors.extend(result.errors.into_iter().chain(result.import_errors));
        }
    }
    resolver::fixup_composition_edges(&mut set);
    code_lists::complete(&mut set, feed);

    errors.append(&mut set.parsing_errors);
    if errors.is_empty() {
        Ok(set)
    } else {
        Err(errors)
    }
}

/// Builds the components, and checks every rule but the one on ambiguity.
/// The set is usable if every error is an [`Objection`] to a restriction.
pub fn check(set: &mut SchemaSet) -> Vec<SchemaError> {
    if let Err(error) = assemble(set) {
        return vec![error];
    }
    if let Err(error) = compiler::validate_all_default_open_content(set) {
        return vec![error];
    }

    let mut errors = derivation_errors(set);
    let is_usable = errors.iter().all(|error| Objection::of(error).is_some());
    if is_usable {
        errors.extend(check_declarations(set).err());
        errors.extend(defects::final_lists_and_unions::check(set).err());
        errors.extend(defects::unknown_functions::errors(set));
    }
    errors
}

/// Builds the components of schemas that have been checked before.
pub fn build_unchecked(set: &mut SchemaSet) -> SchemaResult<()> {
    assemble(set)?;
    allocate_local_elements(set)
}

/// Resolves the names in the definitions, and compiles their patterns.
fn assemble(set: &mut SchemaSet) -> SchemaResult<()> {
    schema::apply_redefine_override(set)?;
    schema::assemble_inline_types(set)?;
    schema::resolve_all_references(set)?;
    defects::attribute_only_extension::correct(set);
    defects::final_lists_and_unions::correct(set);

    schema::compile_all_patterns(set)?;
    defects::simple_content_patterns::compile(set)?;
    defects::old_unicode::correct(set);
    Ok(())
}

/// Makes a declaration for each local element in a content model.
fn allocate_local_elements(set: &mut SchemaSet) -> SchemaResult<()> {
    schema::allocate_content_particle_elements(set)?;
    schema::allocate_model_group_particle_elements(set)?;

    // Their type alternatives may define anonymous types, which have local elements in turn.
    let new_types = schema::inline::resolve_local_element_alternatives(set)?;
    if !new_types.is_empty() {
        schema::resolve_all_references(set)?;
        schema::allocate_content_particle_elements(set)?;
    }
    schema::finalize_pending_ic_refs(set)
}

/// An error for each type that does not derive legally from its base.
///
/// The engine gives only the first error in a list of types, and each call has a high fixed cost.
/// So it is asked about batches of √n types, and then about each type of a batch that failed.
fn derivation_errors(set: &SchemaSet) -> Vec<SchemaError> {
    const SMALLEST_BATCH: usize = 32;

    let graph = match schema::build_dependency_graph(set) {
        Ok((graph, _)) => graph,
        Err(error) => return vec![error],
    };
    let types = graph.compilation_order();

    let mut errors = Vec::new();
    for batch in types.chunks(SMALLEST_BATCH.max(types.len().isqrt())) {
        if check_derivations(set, batch).is_err() {
            for &key in batch {
                errors.extend(check_derivations(set, &[key]).err());
            }
        }
    }

    // Every call also checks the redefined groups, and a set may have those and no types.
    errors.extend(check_derivations(set, &[]).err());
    errors
}

fn check_derivations(set: &SchemaSet, types: &[TypeKey]) -> SchemaResult<()> {
    let mut graph = DependencyGraph::new();
    for &key in types {
        graph.add_type(key);
    }
    graph.sort()?;
    schema::validate_all_derivations(set, &graph).map(drop)
}

/// The engine's remaining checks, in the order of its own pipeline.
fn check_declarations(set: &mut SchemaSet) -> SchemaResult<()> {
    schema::validate_attribute_id_constraints(set)?;
    schema::validate_attribute_value_constraints(set)?;
    schema::validate_element_type_alternatives(set)?;
    schema::validate_wildcard_disallowed_names(set)?;
    schema::validate_xsd10_annotation_source_anyuri(set)?;
    schema::validate_complex_type_attribute_uniqueness(set)?;
    schema::validate_local_decl_target_namespace(set)?;
    schema::validate_no_xsi_attribute_declarations(set)?;
    compiler::validate_all_substitution_groups(set)?;

    shortcuts::renew_facet_cache(set);
    allocate_local_elements(set)?;

    schema::validate_substitution_group_element_consistency(set)?;
    schema::validate_element_value_constraints(set)?;
    schema::validate_cta_xpath(set)?;
    schema::validate_assertion_xpath(set)?;
    schema::validate_cta_substitutability(set)?;
    schema::validate_local_element_type_table_consistency(set)?;
    schema::validate_wildcard_element_type_table_consistency(set)?;
    schema::validate_restriction_local_element_type_table_consistency(set)
}

/// Unique Particle Attribution (Structures §3.8.6), for one type.
pub fn check_ambiguity(set: &SchemaSet, definition: &ComplexTypeDefData) -> SchemaResult<()> {
    let namespace = definition.target_namespace;
    match compiler::compile_content_model_for_upa(set, definition) {
        Ok(ContentModelMatcher::Nfa(nfa) | ContentModelMatcher::WithOpenContent { nfa, .. }) => {
            compiler::check_upa(&nfa, set, namespace)
        }
        Ok(ContentModelMatcher::AllGroup(all)) => {
            compiler::check_all_group_upa(&all, set, namespace)
        }
        Err(error) => {
            let location = set.locate(definition.source.as_ref());
            Err(SchemaError::structural(
                "cos-particle",
                error.to_string(),
                location,
            ))
        }
    }
}
