//! Slips of the hand that are legal XSD, and that published standards have shipped.

use crate::diagnostic::Diagnostic;
use crate::diagnostic::wording::excerpt;
use crate::lint::Subject;
use crate::lint::rule::Rule;
use crate::model::{
    Component, ElementId, Facet, FacetKind, Model, Site, TypeId, Variety, WhiteSpace,
};
use crate::moves::naming::words;
use crate::resolve::DocId;
use crate::xml::{Element, Name, chars};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::OnceCell;
use std::collections::BTreeMap;

pub static RULES: &[&Rule] = &[&UNTYPED, &DUPLICATE, &PADDED, &UNUSED];

static UNTYPED: Rule = Rule::new("untyped-element", untyped_elements)
    .explanation(
        "An element has no type. It then has `xs:anyType`, and accepts any text, attributes and children, \
         so that nothing in it is checked.",
    )
    .remedy("give it a type; write `type=\"xs:anyType\"` if any content is meant");

/// An element with one of these words in its name is there to hold anything.
const OPEN_WORDS: [&str; 10] = [
    "any",
    "custom",
    "ext",
    "extension",
    "extensions",
    "extra",
    "other",
    "payload",
    "xhtml",
    "xml",
];

fn untyped_elements(subject: &Subject) -> Vec<Diagnostic> {
    let model = subject.model;
    let (untyped, typed): (Vec<_>, Vec<_>) =
        subject.elements().partition(|&id| is_untyped(model, id));
    // A schema that types nothing only lists names.
    if typed.is_empty() {
        return Vec::new();
    }

    let is_slip = |&id: &ElementId| {
        let element = &model[id];
        let is_open = |word: &String| OPEN_WORDS.contains(&&**word);
        !element.is_abstract
            && element.members.is_empty()
            && !words(&element.name.local).iter().any(is_open)
    };
    let finding = |id: ElementId| {
        let name = &model[id].name.local;
        let message = format!("the element `{name}` has no type, so it accepts anything");
        UNTYPED.found(subject.place(id), message)
    };
    untyped.into_iter().filter(is_slip).map(finding).collect()
}

/// Whether the declaration gives no type: neither its own, nor by a head or by alternatives.
fn is_untyped(model: &Model, id: ElementId) -> bool {
    let element = &model[id];
    model[element.type_id].built_in_name() == Some("anyType")
        && model.node(element.origin.site).attribute("type").is_none()
        && element.heads.is_empty()
        && element.alternatives.is_empty()
}

static DUPLICATE: Rule = Rule::new("duplicate-value", duplicate_values)
    .explanation(
        "An enumeration lists a value twice. Often the second was copied and was meant to become another value, \
         which documents then cannot use. Code generators fail on the repeated constant.",
    )
    .remedy("remove the repetition, or correct it to the value that was meant");

fn duplicate_values(subject: &Subject) -> Vec<Diagnostic> {
    let model = subject.model;
    let mut found = Vec::new();

    for (id, values) in enumerations(subject) {
        let white_space = model.facets(id).white_space;
        let mut first_of = FxHashMap::default();
        let mut repeated = Vec::new();
        for &(site, facet) in &values {
            let first = *first_of
                .entry(normalise(&facet.value, white_space))
                .or_insert(site);
            if first != site {
                repeated.push((first, site, facet));
            }
        }

        // A code list may give one code several meanings, as it gives `EUR` a line for each country.
        let meaning = |site| String::from_iter(model.documentation(site).map(Element::text));
        let has_own_meaning = |&(first, site, _): &(Site, Site, _)| meaning(first) != meaning(site);
        if repeated.len() >= MEANT_IF_REPEATED && repeated.iter().all(has_own_meaning) {
            continue;
        }

        for (first, site, facet) in repeated {
            let (value, owner) = (excerpt(&facet.value, 60), subject.nearest_name(site));
            let message = format!("`{owner}` lists the value `{value}` again");
            let finding = DUPLICATE.found(model.node(site).place_of("value"), message);
            found.push(finding.label(model.node(first).place_of("value"), "first listed here"));
        }
    }
    found
}

/// What happens this often in one place is a habit, and no slip.
const MEANT_IF_REPEATED: usize = 5;

/// Each of our types that lists values, with those.
fn enumerations<'a>(subject: &Subject<'a>) -> Vec<(TypeId, Vec<(Site, &'a Facet)>)> {
    let mut lists: Vec<(TypeId, Vec<_>)> = Vec::new();
    for (site, facet) in subject.facets(FacetKind::Enumeration) {
        match lists.last_mut() {
            Some((id, values)) if *id == facet.of => values.push((site, facet)),
            _ => lists.push((facet.of, vec![(site, facet)])),
        }
    }
    lists
}

/// `value` as its type compares it.
fn normalise(value: &str, white_space: WhiteSpace) -> String {
    match white_space {
        WhiteSpace::Collapse => Vec::from_iter(chars::tokens(value)).join(" "),
        WhiteSpace::Preserve | WhiteSpace::Replace => value.into(),
    }
}

static PADDED: Rule = Rule::new("padded-value", padded_values)
    .explanation(
        "An enumeration value starts or ends with a space that its type does not remove. A document must then \
         have the space too, and the value as everyone reads it is invalid.",
    )
    .remedy("remove the space; to keep old documents valid, list the value both with and without it");

fn padded_values(subject: &Subject) -> Vec<Diagnostic> {
    let model = subject.model;
    let is_blank = |c: char| c.is_whitespace() || matches!(c, '\u{200B}' | '\u{FEFF}');
    let mut found = Vec::new();

    for (id, values) in enumerations(subject) {
        let listed: FxHashSet<_> = values.iter().map(|(_, facet)| &*facet.value).collect();
        if have_fixed_width(&listed) {
            continue;
        }

        let white_space = white_space_of_values(model, id);
        for (site, facet) in values {
            let value = normalise(&facet.value, white_space);
            let bare = value.trim_matches(is_blank);
            if bare == value || bare.is_empty() || listed.contains(bare) {
                continue;
            }

            let side = if value.starts_with(is_blank) {
                "starts"
            } else {
                "ends"
            };
            let (bare, owner) = (excerpt(bare, 60), subject.nearest_name(site));
            let message = format!("the value `{bare}` of `{owner}` {side} with a space");
            found.push(PADDED.found(model.node(site).place_of("value"), message));
        }
    }
    found
}

/// Codes for a column of fixed width are padded on purpose.
fn have_fixed_width(values: &FxHashSet<&str>) -> bool {
    let widths: FxHashSet<_> = values.iter().map(|value| value.chars().count()).collect();
    values.len() > 2 && widths.len() == 1
}

/// The values are read by the base type. Each member of a union has its own rule, so only what all
/// of them keep counts.
fn white_space_of_values(model: &Model, id: TypeId) -> WhiteSpace {
    match model.variety(id) {
        Variety::Union(_) => WhiteSpace::Collapse,
        _ => model.facets(model[id].base.unwrap_or(id)).white_space,
    }
}

static UNUSED: Rule = Rule::new("unused-type", unused_types)
    .explanation(
        "Nothing refers to a named type. It may be left over, or the declaration that was meant to have it has \
         another type. Libraries of types, and types that `xsi:type` can select, are not reported.",
    )
    .remedy("use the type or remove it; if other schemas import it, allow this lint");

fn unused_types(subject: &Subject) -> Vec<Diagnostic> {
    let model = subject.model;
    let used = used_types(subject);
    let purposes = Purposes::of(subject);

    let mut by_document: BTreeMap<DocId, NamedTypes> = BTreeMap::new();
    for id in subject.types() {
        let (Some(name), Some(origin)) = (&model[id].name, model[id].origin) else {
            continue;
        };
        let types = by_document.entry(origin.site.doc).or_default();
        types.total += 1;
        if !used.contains(&origin.site) && !purposes.explain(id, name, origin.site) {
            types.unused.push((id, name));
        }
    }

    let mut found = Vec::new();
    for types in by_document
        .into_values()
        .filter(|types| !types.are_a_library())
    {
        for (id, name) in types.unused {
            let message = format!(
                "nothing uses the {} `{}`",
                model.noun(id.into()),
                name.local
            );
            found.push(UNUSED.found(subject.place(id), message));
        }
    }
    found
}

/// The named types of one document.
#[derive(Default)]
struct NamedTypes<'a> {
    total: usize,
    unused: Vec<(TypeId, &'a Name)>,
}

impl NamedTypes<'_> {
    fn are_a_library(&self) -> bool {
        self.unused.len() >= MEANT_IF_REPEATED && self.unused.len() * 10 >= self.total
    }
}

/// Why a type may be there although no schema refers to it.
struct Purposes<'a> {
    subject: &'a Subject<'a>,
    /// The local names of our global elements, by their namespaces.
    elements: FxHashMap<&'a str, FxHashSet<&'a str>>,
    /// The qualified names in our documentation. Most sets never need them.
    cited: OnceCell<FxHashSet<Name>>,
}

impl<'a> Purposes<'a> {
    fn of(subject: &'a Subject) -> Self {
        let model = subject.model;
        let mut elements: FxHashMap<_, FxHashSet<_>> = FxHashMap::default();
        for id in subject.elements().filter(|&id| model.is_global(id.into())) {
            let name = &model[id].name;
            elements
                .entry(&*name.namespace)
                .or_default()
                .insert(&*name.local);
        }

        Self {
            subject,
            elements,
            cited: OnceCell::new(),
        }
    }

    fn explain(&self, id: TypeId, name: &Name, site: Site) -> bool {
        // A namespace without elements is a library of types.
        let Some(elements) = self.elements.get(&*name.namespace) else {
            return true;
        };
        // GML gives each element a property type, by which other schemas can hold it.
        let property_of = name.local.strip_suffix("PropertyType");

        property_of.is_some_and(|element| elements.contains(element))
            || is_selectable(self.subject.model, id)
            || self.subject.model.deprecation(site).is_some()
            || self
                .cited
                .get_or_init(|| cited_names(self.subject))
                .contains(name)
    }
}

/// The prefixed names in prose, as in "The value should be one of `tas:KeyStatus`."
fn cited_names(subject: &Subject) -> FxHashSet<Name> {
    let nodes = subject
        .documents()
        .flat_map(|(_, doc)| doc.xml.root().descendants());
    let ends_name = |c: char| !c.is_alphanumeric() && !matches!(c, ':' | '_' | '-');

    let mut names = FxHashSet::default();
    for node in nodes.filter(|node| node.is_xs("documentation")) {
        let text = node.text();
        let prefixed = text.split(ends_name).filter(|word| word.contains(':'));
        names.extend(prefixed.filter_map(|word| node.scope().expand(word)));
    }
    names
}

/// Where the types are written that a schema, a WSDL document or the manifest refers to.
fn used_types(subject: &Subject) -> FxHashSet<Site> {
    let model = subject.model;
    let references = model.references.iter();
    let referred = references.filter(|reference| reference.from != reference.to);
    let mut used: Vec<_> = referred.map(|reference| reference.to).collect();
    used.extend(model.replaces.values());

    let services = model.set.services.iter();
    let parts = services.flat_map(|service| service.xml.root().descendants());
    let in_services: FxHashSet<_> = parts
        .filter_map(|part| part.scope().expand(part.token("type")?))
        .collect();
    for (id, definition) in model.types() {
        if (definition.name.as_ref()).is_some_and(|name| in_services.contains(name)) {
            used.push(id.into());
        }
    }

    // A type with a test of its own is kept on purpose.
    for test in &subject.project.manifest.type_tests {
        let types = subject.types().filter(|&id| {
            let name = model[id].name.as_ref();
            name.is_some_and(|name| name.answers_to(test.type_name.get_ref()))
        });
        used.extend(types.map(Component::from));
    }

    let origins = used
        .into_iter()
        .filter_map(|component| model.origin(component));
    origins.map(|origin| origin.site).collect()
}

/// Whether the type is there for `xsi:type` to name: it is complex, and derives from another such.
fn is_selectable(model: &Model, id: TypeId) -> bool {
    let is_authored = |id: TypeId| model[id].complex().is_some() && model[id].origin.is_some();
    is_authored(id) && model[id].base.is_some_and(is_authored)
}
