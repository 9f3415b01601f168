//! Assertions and type alternatives as Schematron.

use super::contexts::Contexts;
use super::loosenings::Loosenings;
use super::xpath::{self, Subject};
use crate::model::{
    Alternative, ElementId, FacetKind, Model, Site, Term, TypeDef, TypeId, Variety,
};
use crate::schema_tree::content::{descendants, elements_at, leaves_of, occurrences};
use crate::schema_tree::rules::{Assertion, IS_NIL, Rule, RuleFile, string_literal};
use crate::xml::chars;
use std::collections::{BTreeMap, BTreeSet};

const ASSERTION_MOVED: &str = "an assertion is checked by `rules.sch`";
const ASSERTION_LOST: &str = "an assertion is left out, as no rule can be made of it";
const ALTERNATIVE_MOVED: &str =
    "`rules.sch` checks a type alternative, but only for its own attributes, children and text";
const ALTERNATIVE_LOST: &str = "a type alternative is left out, as no rule can be made of it";

struct Writer<'a> {
    model: &'a Model,
    contexts: Contexts<'a>,
    file: RuleFile<'a>,
    /// The local names of the attributes that are so.
    inheritable: BTreeSet<&'a str>,
}

/// `None` if there is nothing to check.
pub fn write(model: &Model, loosenings: &mut Loosenings) -> Option<String> {
    let mut writer = Writer {
        model,
        contexts: Contexts::new(model),
        file: RuleFile::new(model),
        inheritable: inheritable_names(model),
    };

    // Each family of entries has its own components for one definition.
    let mut assertions: BTreeMap<Site, Vec<TypeId>> = BTreeMap::new();
    for (id, definition) in model.types() {
        let own = definition
            .complex()
            .into_iter()
            .flat_map(|one| &one.assertions);
        let facets = definition.simple().into_iter().flat_map(|one| &one.facets);
        let facets = facets.filter(|facet| facet.kind == FacetKind::Assertion);
        for site in own
            .map(|one| one.site)
            .chain(facets.filter_map(|facet| facet.site))
        {
            assertions.entry(site).or_default().push(id);
        }
    }
    for (site, types) in assertions {
        let is_moved = writer.assertion(site, &types).is_some();
        loosenings.add(
            if is_moved {
                ASSERTION_MOVED
            } else {
                ASSERTION_LOST
            },
            Some(site),
        );
    }

    let mut done = BTreeSet::new();
    for (id, element) in model
        .elements()
        .filter(|(_, one)| !one.alternatives.is_empty())
    {
        if done.insert(element.origin.site) {
            let is_moved = writer.alternatives(id).is_some();
            for alternative in &element.alternatives {
                let what = if is_moved {
                    ALTERNATIVE_MOVED
                } else {
                    ALTERNATIVE_LOST
                };
                loosenings.add(what, Some(alternative.site));
            }
        }
    }

    let title = "What the XSD 1.1 schemas check beyond this edition";
    (!writer.file.is_empty()).then(|| writer.file.write(title, "xslt2", "xsd11"))
}

fn inheritable_names(model: &Model) -> BTreeSet<&str> {
    let types = model.types().filter(|(_, one)| one.complex().is_some());
    let uses = types.flat_map(|(id, _)| model.attributes_of(id.into()).uses);
    let used = uses
        .filter(|used| used.inheritable)
        .map(|used| used.declaration);
    let declared = model
        .attributes()
        .map(|(_, one)| one)
        .filter(|one| one.inheritable);
    used.chain(declared).map(|one| &*one.name.local).collect()
}

impl Writer<'_> {
    /// Adds the rules for the assertion at `site`, which `types` have as their own.
    fn assertion(&mut self, site: Site, types: &[TypeId]) -> Option<()> {
        let model = self.model;
        let has_it = |id: TypeId| derives_from_any(model, id, types);
        if model
            .types()
            .any(|(_, one)| has_item_or_member(one, has_it))
        {
            return None;
        }

        let mut contexts = self
            .contexts
            .of(|id| has_it(model[id].type_id), &mut self.file)?;
        contexts.extend(self.chosen_by_documents(types[0]));
        let assertion = self.translated(site, Subject::Element(types[0]))?;

        // An empty element has its default, which has passed the assertions of its simple type.
        let has_default =
            |id: ElementId| has_it(model[id].type_id) && model[id].value_constraint.is_some();
        let defaulted = self.contexts.of(has_default, &mut self.file)?;
        let mut patterns = Vec::new();
        if !defaulted.is_empty() {
            model[types[0]].simple()?;
            contexts.retain(|context| !defaulted.contains(context));
            let mut unless_empty = self.translated(site, Subject::Element(types[0]))?;
            unless_empty.test = format!("if (. = '') then true() else ({})", unless_empty.test);
            patterns.push((defaulted, unless_empty));
        }
        patterns.push((contexts, assertion));

        patterns.extend(self.on_attributes(site, types)?);

        for (contexts, assertion) in patterns.into_iter().filter(|(all, _)| !all.is_empty()) {
            self.file.add(vec![Rule {
                context: contexts.join(" | "),
                assertions: vec![assertion],
            }]);
        }
        Some(())
    }

    /// The same assertion for each attribute that has one of the `types`, with its contexts.
    fn on_attributes(
        &mut self,
        site: Site,
        types: &[TypeId],
    ) -> Option<Vec<(Vec<String>, Assertion)>> {
        let model = self.model;
        let has_it = |id: TypeId| derives_from_any(model, id, types);
        let attributes = model.attributes().filter(|(_, one)| has_it(one.type_id));
        let names: BTreeSet<_> = attributes.map(|(_, one)| &one.name).collect();

        let mut patterns = Vec::new();
        for name in names {
            let has_attribute = |id: ElementId| {
                let type_id = model[id].type_id;
                if model[type_id].complex().is_none() {
                    return false;
                }
                let uses = model.attributes_of(type_id.into()).uses;
                let mut declarations = uses.iter().map(|used| used.declaration);
                declarations.any(|one| one.name == *name && has_it(one.type_id))
            };
            let contexts = self.contexts.of(has_attribute, &mut self.file)?;

            let step = format!("@{}", self.file.spelt(name));
            let mut assertion = self.translated(site, Subject::Attribute(&step, types[0]))?;
            assertion.test = format!("not({step}) or ({})", assertion.test);
            patterns.push((contexts, assertion));
        }
        Some(patterns)
    }

    /// A pattern for the elements that have the complex type `id`, or one derived from it, by `xsi:type`.
    fn chosen_by_documents(&self, id: TypeId) -> Option<String> {
        let model = self.model;
        model[id].complex()?;
        model[model[id].base?].origin?;

        let types = [id].into_iter().chain(descendants(model, id));
        let names = types.filter_map(|id| model[id].name.as_ref());
        let names = names.map(|name| {
            format!(
                "QName({}, '{}')",
                string_literal(&name.namespace),
                name.local
            )
        });
        let names = names.collect::<Vec<_>>().join(", ");
        let chosen = "resolve-QName(normalize-space(@xsi:type), .)";
        (!names.is_empty()).then(|| format!("*[@xsi:type][{chosen} = ({names})]"))
    }

    fn translated(&mut self, site: Site, subject: Subject) -> Option<Assertion> {
        let written = self.model.node(site).attribute("test")?;
        let mut test = xpath::translate(self.model, site, subject, &mut self.file)?;

        let can_be_nil = self.model.elements().any(|(_, one)| one.nillable);
        let has_text =
            matches!(subject, Subject::Element(id) if self.model.text_type(id).is_some());
        if can_be_nil && has_text {
            test = format!("if ({IS_NIL}) then true() else ({test})");
        }
        Some(Assertion {
            test,
            message: format!("This must hold: {}", chars::collapse(written)),
        })
    }

    /// One pattern, since the first alternative whose test holds is the one that counts.
    fn alternatives(&mut self, id: ElementId) -> Option<()> {
        let (model, site) = (self.model, self.model[id].origin.site);
        let mut own = model[id].alternatives.iter();
        if own.any(|alternative| self.may_read_inherited(alternative)) {
            return None;
        }
        let contexts = self
            .contexts
            .of(|id| model[id].origin.site == site, &mut self.file)?;

        let mut rules = Vec::new();
        for Alternative {
            site,
            test,
            type_id,
        } in &model[id].alternatives
        {
            let mut condition = String::from("[not(@xsi:type)]");
            if test.is_some() {
                let test = xpath::translate(model, *site, Subject::Untyped, &mut self.file)?;
                condition += &format!("[boolean({test})]");
            }
            let conditioned: Vec<_> = contexts
                .iter()
                .map(|one| format!("{one}{condition}"))
                .collect();
            rules.push(Rule {
                context: conditioned.join(" | "),
                assertions: self.conformance(*type_id),
            });
        }
        if !contexts.is_empty() {
            self.file.add(rules);
        }
        Some(())
    }

    /// A test also sees the `inheritable` attributes of the ancestors, and a rule would not.
    fn may_read_inherited(&self, alternative: &Alternative) -> bool {
        let test = self.model.node(alternative.site).attribute("test");
        let mut names = self.inheritable.iter();
        test.is_some_and(|test| names.any(|name| test.contains(name) || test.contains('*')))
    }

    /// What an element of the type `id` must have, one level deep.
    fn conformance(&mut self, id: TypeId) -> Vec<Assertion> {
        let model = self.model;
        let asserted = |test: String, message: String| Assertion { test, message };
        if model[id].built_in_name() == Some("error") {
            return vec![asserted(
                "false()".into(),
                "These attributes are not allowed together.".into(),
            )];
        }

        let mut found = Vec::new();
        let uses = model[id]
            .complex()
            .map(|_| model.attributes_of(id.into()).uses);
        for used in uses.into_iter().flatten() {
            let step = format!("@{}", self.file.spelt(&used.declaration.name));
            if used.required {
                found.push(asserted(step.clone(), format!("{step} is required here.")));
            }
            if let Some(test) = xpath::is_of_type(model, used.declaration.type_id, &step) {
                let message = format!("The value of {step} is not allowed here.");
                found.push(asserted(format!("not({step}) or ({test})"), message));
            }
        }
        if let Some(test) = model
            .text_type(id)
            .and_then(|text| xpath::is_of_type(model, text, "."))
        {
            let message = "This text is not allowed here.".into();
            found.push(asserted(format!(". = '' or ({test})"), message));
        }

        found.extend(self.children(id));
        for site in model.assertions(id).map(|assertion| assertion.site) {
            found.extend(self.translated(site, Subject::Element(id)));
        }
        if found.is_empty() {
            found.push(asserted(
                "true()".into(),
                "Anything is allowed here.".into(),
            ));
        }
        found
    }

    fn children(&mut self, id: TypeId) -> Vec<Assertion> {
        let (model, leaves) = (self.model, leaves_of(self.model, id));
        let content = model.element_content(id);
        let has_wildcard = leaves
            .iter()
            .any(|leaf| matches!(leaf.term, Term::Wildcard(_)));
        if has_wildcard || content.is_some_and(|content| content.open.is_some()) {
            return Vec::new();
        }

        let elements = leaves.iter().flat_map(|leaf| elements_at(model, leaf));
        let (mut found, mut steps) = (Vec::new(), Vec::new());
        for name in elements.map(|id| &model[id].name).collect::<BTreeSet<_>>() {
            let Some(content) = content else { continue };
            let (step, occurs) = (
                self.file.spelt(name),
                occurrences(model, &content.particle, name),
            );
            let least = (occurs.min > 0).then(|| format!("count({step}) ge {}", occurs.min));
            let most = occurs.max.map(|max| format!("count({step}) le {max}"));

            let bounds = least
                .into_iter()
                .chain(most)
                .collect::<Vec<_>>()
                .join(" and ");
            if !bounds.is_empty() {
                found.push(Assertion {
                    test: format!("{IS_NIL} or ({bounds})"),
                    message: format!("Here, {step} must occur {occurs} times."),
                });
            }
            steps.push(step);
        }

        found.push(Assertion {
            test: format!("empty(* except ({}))", steps.join(", ")),
            message: "One of the children is not allowed here.".into(),
        });
        found
    }
}

/// Whether the type `id`, or that of its text, is one of `types` or derives from one.
fn derives_from_any(model: &Model, id: TypeId, types: &[TypeId]) -> bool {
    let own = [id].into_iter().chain(model.text_type(id));
    let mut bases = own.flat_map(|one| model.lineage(one));
    bases.any(|base| types.contains(&base))
}

fn has_item_or_member(definition: &TypeDef, is_wanted: impl Fn(TypeId) -> bool) -> bool {
    match definition.simple().map(|simple| &simple.variety) {
        Some(Variety::List(item)) => is_wanted(*item),
        Some(Variety::Union(members)) => members.iter().copied().any(is_wanted),
        _ => false,
    }
}
