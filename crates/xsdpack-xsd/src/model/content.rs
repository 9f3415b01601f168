//! Fills in what needs every component to be read first: the content and the variety that a type
//! inherits, the type that an element takes from its head, and the links from base to derived.

use super::built_in::{ANY_SIMPLE_TYPE, ANY_TYPE};
use super::*;

pub(super) fn complete(model: &mut Model) {
    let mut done = vec![false; model.types.len()];
    for id in (0..model.types.len()).map(TypeId::from_index) {
        complete_type(model, id, &mut done);
    }
    for id in (0..model.types.len()).map(TypeId::from_index) {
        if let Some(base) = model[id].base {
            model.types[base.index()].derived.push(id);
        }
    }

    let globals = model.families.iter().flat_map(|family| &family.globals);
    let elements: Vec<_> = globals.filter_map(|global| global.element()).collect();
    for id in elements {
        complete_element(model, id);
    }
}

/// An element without a type has that of its first head.
fn complete_element(model: &mut Model, id: ElementId) {
    if model[id].heads.is_empty() {
        return;
    }

    let is_typed = |&id: &ElementId| {
        model[id].type_id != ANY_TYPE
            || model
                .node(model[id].origin.site)
                .attribute("type")
                .is_some()
    };
    let mut with_heads = std::iter::successors(Some(id), |&id| model[id].heads.first().copied());
    let typed = with_heads.find(is_typed);
    model.elements[id.index()].type_id = typed.map_or(ANY_TYPE, |typed| model[typed].type_id);

    for head in model[id].heads.clone() {
        model.elements[head.index()].members.push(id);
    }
}

fn complete_type(model: &mut Model, id: TypeId, done: &mut [bool]) {
    let (Some(_), Some(base)) = (model[id].origin, model[id].base) else {
        return;
    };
    if std::mem::replace(&mut done[id.index()], true) {
        return;
    }
    complete_type(model, base, done);

    let Some(complex) = model[id].complex() else {
        return inherit_variety(model, id, base);
    };
    let content = match complex.content.clone() {
        Content::Elements(own) => element_content(model, id, own, complex.own_open.clone()),
        Content::Simple(own) => Content::Simple(text_type(model, own, base, done)),
        Content::Empty => Content::Empty,
    };
    if let TypeKind::Complex(complex) = &mut model.types[id.index()].kind {
        complex.content = content;
    }
}

fn inherit_variety(model: &mut Model, id: TypeId, base: TypeId) {
    let inherited = model.variety(base).clone();
    if let TypeKind::Simple(simple) = &mut model.types[id.index()].kind
        && simple.variety == Variety::Any
    {
        simple.variety = inherited;
    }
}

/// The type of the simple content that derives from `base`. `own` is the type that its facets or
/// its `xs:simpleType` make, or else `xs:anySimpleType`.
fn text_type(model: &mut Model, own: TypeId, base: TypeId, done: &mut [bool]) -> TypeId {
    let inherited = model.text_type(base);
    if own == ANY_SIMPLE_TYPE {
        return inherited.unwrap_or(own);
    }

    let is_facets = |origin: Origin| model.node(origin.site).local() != "simpleType";
    if model[own].origin.is_some_and(is_facets) && model[own].base == Some(ANY_SIMPLE_TYPE) {
        if inherited.is_none_or(|text| model.is_flawed(text)) || model.is_flawed(base) {
            model.flawed.insert(own.into());
        }
        model.types[own.index()].base = inherited.or(Some(ANY_SIMPLE_TYPE));
        done[own.index()] = false;
    }
    complete_type(model, own, done);
    own
}

/// The {content type} of a complex type whose own content is `own` (Structures 1.1 §3.4.2.3.3).
fn element_content(
    model: &Model,
    id: TypeId,
    own: ElementContent,
    own_open: Option<OwnOpenContent>,
) -> Content {
    let is_empty = model.is_empty_group(&own.particle);
    let adds_nothing = is_empty && !own.mixed;
    let base = model[id]
        .extended_base()
        .and_then(|base| model[base].complex());

    let explicit = match base.map(|base| base.content.clone()).unwrap_or_default() {
        Content::Simple(text) if adds_nothing => return Content::Simple(text),
        Content::Elements(base) if adds_nothing => Some(base),
        Content::Elements(base) if is_empty => Some(ElementContent {
            mixed: true,
            ..base
        }),
        Content::Elements(base) => Some(ElementContent {
            particle: join(model, base.particle, own.particle),
            mixed: own.mixed,
            open: base.open,
        }),
        _ if adds_nothing => None,
        _ => Some(own),
    };

    match (explicit, own_open) {
        (Some(content), Some(own)) => with_open_content(content, own.open),
        (Some(content), None) => Content::Elements(content),
        (None, Some(own)) if own.applies_to_empty => Content::Elements(ElementContent {
            particle: Particle::empty(),
            mixed: false,
            open: Some(own.open),
        }),
        (None, _) => Content::Empty,
    }
}

/// The wildcard of `open` is united with any that `content` has inherited.
fn with_open_content(mut content: ElementContent, mut open: OpenContent) -> Content {
    if let Some(inherited) = &content.open {
        open.wildcard = Arc::new(open.wildcard.union(&inherited.wildcard));
    }
    content.open = Some(open);
    Content::Elements(content)
}

/// The content of an extension: the base's and then its own, or in XSD 1.1 one `all` for two.
fn join(model: &Model, base: Particle, own: Particle) -> Particle {
    match (model.compositor(&base.term), model.compositor(&own.term)) {
        (Some((Compositor::All, first)), Some((Compositor::All, second))) => Particle {
            term: Term::Compositor(Compositor::All, [first, second].concat().into()),
            ..own
        },
        (Some((Compositor::Sequence, [])), _) => own,
        _ => Particle {
            site: None,
            occurs: Occurs::ONCE,
            term: Term::Compositor(Compositor::Sequence, [base, own].into()),
        },
    }
}

impl Model {
    /// Whether `particle` is a group with nothing in it, which allows only empty content.
    pub(crate) fn is_empty_group(&self, particle: &Particle) -> bool {
        let Term::Compositor(compositor, children) = &particle.term else {
            return false;
        };

        // A child with `maxOccurs="0"` is no particle, yet makes the content element-only.
        let has_written_child = |site| parts(self.node(site), self.set.version).next().is_some();
        // An empty choice that must occur allows no content at all, not even an empty one.
        let is_satisfiable = *compositor != Compositor::Choice || particle.occurs.min == 0;
        children.is_empty() && !particle.site.is_some_and(has_written_child) && is_satisfiable
    }
}
