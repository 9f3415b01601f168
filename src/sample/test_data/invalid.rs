//! Documents that each break one constraint.
//!
//! Each starts as the smallest valid document that holds the constraint's place. One edit follows,
//! and the document is kept if the validator then finds exactly one error.

use super::outline::{self, Outline, Way};
use super::wrong_values::WrongValue;
use super::{Document, Subject, TestData};
use crate::diagnostic::Diagnostic;
use crate::diagnostic::wording::excerpt;
use crate::model::{Identity, IdentityKind, Site, TypeId, ValueConstraint};
use crate::sample::routes::split_route;
use crate::sample::selection::targets;
use crate::sample::{Builder, Extent, Node, Route, Step, Style, Value, comment, write};
use crate::xml::Name;
use rustc_hash::FxHashSet;
use std::collections::BTreeSet;

/// A higher `maxOccurs` is not worth a document of that size.
const MOST_REPEATED: u64 = 1000;
/// Attempts at a valid document to start from. Only assertions need more than the first.
const ATTEMPTS: usize = 20;
const UNDECLARED: &str = "undeclared";

impl Subject<'_> {
    pub fn invalid(&self) -> Result<TestData, Diagnostic> {
        self.document(Extent::Minimal)?;
        let outline = Outline::below(&self.builder(Style::default()), &self.forms, Way::Shortest);
        let mut breaker = Breaker {
            subject: self,
            data: TestData::default(),
            sites: FxHashSet::default(),
            simple_types: FxHashSet::default(),
        };

        for form in &self.forms {
            breaker.declaration(std::slice::from_ref(form));
        }
        breaker.undeclared(&self.forms[..1]);
        for step in &outline.steps {
            let route = outline.route(step.type_id);
            breaker.attributes(&route);
            breaker.required_children(&route);
            breaker.children(&route);
        }

        if breaker.data.documents.is_empty() {
            return Err(self.refusal("it has no constraint that a document could break".into()));
        }
        Ok(breaker.data)
    }
}

/// A valid document, and the address of the element that is about to be made wrong.
#[derive(Clone)]
struct Specimen {
    root: Node,
    address: Vec<usize>,
    /// Of that element.
    path: String,
}

impl Specimen {
    fn element(&mut self) -> &mut Node {
        self.root.at_mut(&self.address)
    }

    /// The specimen with `count` copies of the element at `address` after it.
    fn with_copies(&self, address: &[usize], count: usize) -> Option<Self> {
        let (&index, parent) = address.split_last()?;
        let mut copy = self.clone();
        let siblings = &mut copy.root.at_mut(parent).children;
        let copies = vec![siblings[index].clone(); count];
        siblings.splice(index..index, copies);
        Some(copy)
    }
}

struct Breaker<'a> {
    subject: &'a Subject<'a>,
    data: TestData,
    /// The declarations and particles that have been broken, as many types may share one.
    sites: FxHashSet<Site>,
    /// Those whose facets have been broken.
    simple_types: FxHashSet<TypeId>,
}

impl<'a> Breaker<'a> {
    fn builder(&self) -> Builder<'a> {
        self.subject.builder(Style::default()).keeping_attributes()
    }

    /// The smallest valid document with `route` below the subject's ancestors. `prepare` adds to the
    /// last element what the constraint is about.
    fn specimen(
        &self,
        route: &[Step],
        prepare: impl Fn(&Builder, &mut Node) -> Option<()>,
    ) -> Option<Specimen> {
        let (last, between) = route.split_last()?;
        let whole: Route = [&self.subject.ancestors[..], route].concat();

        self.subject
            .sampler
            .styles(0)
            .take(ATTEMPTS)
            .find_map(|style| {
                let builder = self.subject.builder(style).keeping_attributes();
                let mut node = builder.node(last.clone())?;
                prepare(&builder, &mut node)?;
                let mut root = self
                    .subject
                    .enclose(&builder, builder.enclose(between, node)?)?;
                builder.repair(&mut root);

                let address = address_of(&root, &whole[1..])?;
                self.errors(&root).is_empty().then(|| Specimen {
                    root,
                    address,
                    path: outline::path(&whole),
                })
            })
    }

    fn errors(&self, root: &Node) -> Vec<Diagnostic> {
        self.subject
            .errors(&write::document(self.subject.sampler, root))
    }

    /// Keeps `broken` if it has one error. `name` is that of what is wrong, and `fault` says how.
    fn keep(&mut self, broken: &Specimen, constraint: &str, name: &Name, fault: String) {
        let text = write::document(self.subject.sampler, &broken.root);
        if self.subject.errors(&text).len() == 1 {
            let heading = comment(&format!("Breaks {constraint}: {} {fault}.", broken.path));
            self.data.documents.push(Document {
                label: format!("{}-{constraint}", name.local),
                text: format!("{heading}\n{text}"),
            });
        }
    }

    fn undeclared(&mut self, route: &[Step]) {
        let Some(specimen) = self.specimen(route, |_, _| Some(())) else {
            return;
        };
        let name = Name::new("", UNDECLARED);

        let mut broken = specimen.clone();
        broken.element().set_attribute(&name, Value::pinned("1"));
        self.keep(
            &broken,
            "attribute",
            &name,
            "has an attribute that is not declared".into(),
        );

        let mut broken = specimen;
        let child = Step {
            name: Name::new(route[0].name.namespace.clone(), UNDECLARED),
            element: None,
            type_id: self.builder().model.built_in("anyType"),
        };
        broken.element().children.push(Node::empty(child));
        self.keep(
            &broken,
            "element",
            &name,
            "has a child that is not declared".into(),
        );
    }

    /// The text and the identity constraints of the element in which `route` ends.
    fn declaration(&mut self, route: &[Step]) {
        let model = self.builder().model;
        let Some((step, element)) = route
            .last()
            .and_then(|step| Some((step, &model[step.element?])))
        else {
            return;
        };
        if !self.sites.insert(element.origin.site) {
            return;
        }

        if let Some(simple) = model.text_type(step.type_id) {
            self.value(route, None, simple, element.value_constraint.as_ref());
        }
        for &id in &element.identities {
            self.identity(route, &model[id]);
        }
    }

    fn attributes(&mut self, route: &[Step]) {
        let model = self.builder().model;
        for used in model
            .attributes_of(route[route.len() - 1].type_id.into())
            .uses
        {
            if !self.sites.insert(used.site) {
                continue;
            }
            let name = &used.declaration.name;
            self.value(
                route,
                Some(name),
                used.declaration.type_id,
                used.value_constraint,
            );

            if used.required
                && let Some(mut broken) = self.specimen(route, |_, _| Some(()))
            {
                broken.element().attributes.retain(|(own, _)| own != name);
                self.keep(
                    &broken,
                    "required",
                    name,
                    format!("lacks the attribute {}", name.local),
                );
            }
        }
    }

    /// Wrong values for `attribute`, or else for the text.
    fn value(
        &mut self,
        route: &[Step],
        attribute: Option<&Name>,
        simple: TypeId,
        value_constraint: Option<&ValueConstraint>,
    ) {
        let builder = self.builder();
        let mut wrong = Vec::new();
        if let Some(fixed) = value_constraint.filter(|value_constraint| value_constraint.fixed) {
            wrong.extend(other_than_fixed(&builder, simple, fixed));
        } else {
            wrong.extend(builder.ill_typed(simple));
            if self.simple_types.insert(simple) {
                wrong.extend(builder.beyond_facets(simple));
            }
        }
        if wrong.is_empty() {
            return;
        }

        let Some(specimen) = self.specimen(route, |builder, node| {
            attribute.map_or(Some(()), |name| builder.ensure_attribute(node, name))
        }) else {
            return;
        };
        for WrongValue { constraint, text } in wrong {
            let mut broken = specimen.clone();
            if let Some(name) = attribute {
                broken.path += &format!("/@{}", name.local);
            }
            let fault = format!("is \"{}\"", excerpt(&text, 60));
            broken.element().set_value(attribute, Value::pinned(text));
            self.keep(
                &broken,
                constraint,
                attribute.unwrap_or(&route[route.len() - 1].name),
                fault,
            );
        }
    }

    /// Leaves out each child that the smallest instance has, and swaps the first two.
    fn required_children(&mut self, route: &[Step]) {
        let Some(mut specimen) = self.specimen(route, |_, _| Some(())) else {
            return;
        };
        let children = specimen.element().children.iter();
        let names: Vec<_> = children.map(|child| child.step.name.clone()).collect();

        let mut seen = BTreeSet::new();
        for (index, name) in names
            .iter()
            .enumerate()
            .filter(|(_, name)| seen.insert(*name))
        {
            let mut broken = specimen.clone();
            broken.element().children.remove(index);
            self.keep(
                &broken,
                "minOccurs",
                name,
                format!("lacks a {}", name.local),
            );
        }

        if let Some(index) = names.windows(2).position(|pair| pair[0] != pair[1]) {
            let (first, second) = (&names[index], &names[index + 1]);
            specimen.element().children.swap(index, index + 1);
            self.keep(
                &specimen,
                "sequence",
                second,
                format!("has {} before {}", second.local, first.local),
            );
        }
    }

    fn children(&mut self, route: &[Step]) {
        let builder = self.builder();
        for leaf in builder.leaves(route[route.len() - 1].type_id) {
            let fillers = builder.fillers(leaf.particle);
            let to = |child: &Step| [route, std::slice::from_ref(child)].concat();

            // A local declaration is its own particle, so this comes before it counts as broken.
            if let (Some(max @ ..=MOST_REPEATED), Some(child)) =
                (leaf.particle.occurs.max, fillers.first())
                && leaf
                    .particle
                    .site
                    .is_some_and(|site| !self.sites.contains(&site))
            {
                self.too_many(&to(child), max);
            }
            for child in &fillers {
                self.declaration(&to(child));
            }
            self.sites.extend(leaf.particle.site);
        }
    }

    fn too_many(&mut self, route: &[Step], max: u64) -> Option<()> {
        let specimen = self.specimen(route, |_, _| Some(()))?;
        let name = &route.last()?.name;
        let siblings = &specimen.root.at(specimen.address.split_last()?.1).children;
        let present = siblings
            .iter()
            .filter(|sibling| sibling.step.name == *name)
            .count();

        let mut broken =
            specimen.with_copies(&specimen.address, (max as usize + 1).checked_sub(present)?)?;
        // The copies need IDs and keys of their own.
        self.builder().repair(&mut broken.root);
        self.keep(
            &broken,
            "maxOccurs",
            name,
            format!("occurs {} times", max + 1),
        );
        Some(())
    }

    /// Repeats a key, or makes a reference to one dangle.
    fn identity(&mut self, route: &[Step], identity: &Identity) -> Option<()> {
        let mut specimen =
            self.specimen(route, |builder, scope| add_target(builder, scope, identity))?;
        let mut all = targets(specimen.element(), identity).into_iter();
        let target = all.find(|target| target.key_sequence().is_some())?;
        let (builder, name) = (self.builder(), &identity.name);

        if identity.kind == IdentityKind::KeyRef {
            let (field, value) = target.present().next()?;
            let taken = FxHashSet::from_iter([value.text.clone()]);
            let other = builder.sampler.values.another(value, &taken)?;
            target.set(specimen.element(), field, other);
            self.keep(
                &specimen,
                "keyref",
                name,
                format!("has a reference by {} to nothing", name.local),
            );
            return Some(());
        }

        // If other values make it valid, it is the repeated value that is wrong, and not the copy.
        let mut broken =
            specimen.with_copies(&[&specimen.address[..], &target.address].concat(), 1)?;
        builder.make_ids_unique(&mut broken.root);
        let mut repaired = broken.root.clone();
        builder.repair(&mut repaired);
        if self.errors(&repaired).is_empty() {
            let constraint = if identity.kind == IdentityKind::Key {
                "key"
            } else {
                "unique"
            };
            self.keep(
                &broken,
                constraint,
                name,
                format!("repeats a value of {}", name.local),
            );
        }
        Some(())
    }
}

/// The address of the element that `steps` lead to from `root`.
fn address_of(root: &Node, steps: &[Step]) -> Option<Vec<usize>> {
    let mut address = Vec::new();
    for step in steps {
        let mut children = root.at(&address).children.iter();
        address.push(children.position(|child| child.pinned && child.step == *step)?);
    }
    Some(address)
}

/// Gives `scope` an element that `identity` selects, with all its fields.
fn add_target(builder: &Builder, scope: &mut Node, identity: &Identity) -> Option<()> {
    let descendants = builder.descendants(vec![scope.step.clone()]);
    let paths = identity.selector.paths.iter();
    let route = paths.flat_map(|path| descendants.select(path)).next()?;
    let (between, last) = split_route(&route)?;

    let mut node = builder.node(last.clone())?;
    for field in &identity.fields {
        builder.supply(&mut node, &field.paths)?;
    }
    builder.graft(scope, between, &node)
}

/// A value of the type that is not its `fixed` one.
fn other_than_fixed(
    builder: &Builder,
    simple: TypeId,
    fixed: &ValueConstraint,
) -> Option<WrongValue> {
    let value = Value {
        type_id: Some(simple),
        ..Value::pinned(&*fixed.value)
    };
    let taken = FxHashSet::from_iter([value.text.clone(), String::new()]);
    let other = builder.sampler.values.another(&value, &taken);
    Some(WrongValue {
        constraint: "fixed",
        text: other
            .or_else(|| {
                builder
                    .ill_typed(simple)
                    .map(|wrong| Value::pinned(wrong.text))
            })?
            .text,
    })
}
