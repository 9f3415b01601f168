//! The engine's phases, run on documents from the feed.

use super::defects;
use super::defects::restrictions::Objection;
use super::feed::{self, Feed};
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
            Ok(_) => continue,
            Err(error) => return Err(vec![error]),
        };
        while let Some(id) = pending.pop() {
            let result = resolver::resolve_all_directives(id, &mut loader, &mut set);
            pending.extend(result.loaded.into_iter().rev());
            errors.extend(result.errors.into_iter().chain(result.import_errors));
        }
    }
    resolver::fixup_composition_edges(&mut set);
    errors.append(&mut set.parsing_errors);
    if errors.is_empty() {
        Ok(set)
    } else {
        Err(errors)
    }
}

/// Builds the components, and checks all but ambiguity. The set is usable if every error is an
/// [`Objection`] to a restriction. The engine's own pipeline would stop at the first of those.
pub fn check(set: &mut SchemaSet) -> Vec<SchemaError> {
    if let Err(error) =
        assemble(set).and_then(|()| compiler::validate_all_default_open_content(set))
    {
        return vec![error];
    }
    let mut errors = derivation_errors(set);
    if errors.iter().all(|error| Objection::of(error).is_some()) {
        errors.extend(check_declarations(set).err());
        errors.extend(defects::unknown_functions::errors(set));
    }
    errors
}

/// Builds the components of schemas that have been checked before.
pub fn trust(set: &mut SchemaSet) -> SchemaResult<()> {
    assemble(set).and_then(|()| allocate_local_elements(set))
}

fn assemble(set: &mut SchemaSet) -> SchemaResult<()> {
    schema::apply_redefine_override(set)?;
    schema::assemble_inline_types(set)?;
    schema::resolve_all_references(set)?;
    defects::attribute_only_extension::correct(set);

    schema::compile_all_patterns(set)?;
    defects::simple_content_patterns::compile(set)?;
    defects::old_unicode::correct(set);
    Ok(())
}

fn allocate_local_elements(set: &mut SchemaSet) -> SchemaResult<()> {
    schema::allocate_content_particle_elements(set)?;
    schema::allocate_model_group_particle_elements(set)?;
    if !schema::inline::resolve_local_element_alternatives(set)?.is_empty() {
        schema::resolve_all_references(set)?;
        schema::allocate_content_particle_elements(set)?;
    }
    schema::finalize_pending_ic_refs(set)
}

fn derivation_errors(set: &SchemaSet) -> Vec<SchemaError> {
    const BATCH: usize = 32;
    let first_error = |types: &[TypeKey]| {
        let mut graph = DependencyGraph::new();
        types.iter().for_each(|&key| graph.add_type(key));
        graph
            .sort()
            .and_then(|()| schema::validate_all_derivations(set, &graph))
            .err()
    };
    let graph = match schema::build_dependency_graph(set) {
        Ok((graph, _)) => graph,
        Err(error) => return vec![error],
    };
    // The engine gives only its first error, so the types at fault are narrowed down in two steps.
    let types = graph.compilation_order();
    let suspects = types
        .chunks(BATCH.max(types.len().isqrt()))
        .filter(|batch| first_error(batch).is_some())
        .flatten();
    // Redefined groups are checked whatever the types.
    suspects
        .filter_map(|&key| first_error(&[key]))
        .chain(first_error(&[]))
        .collect()
}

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
