//! Reading elements, attributes and identity constraints.

use super::builder::{Builder, Context, blocked, finals};
use super::markup::flag;
use super::*;
use crate::faults::broken;
use crate::{XsdVersion, codes};
use std::sync::Arc;
use xsdpack_xml::{XSI, chars};

impl<'a> Builder<'a> {
    /// The name of a local element or attribute.
    pub(super) fn local_name(&self, context: &Context, node: Element, form_default: &str) -> Name {
        let form = node
            .token("form")
            .or_else(|| self.schema(context, node).token(form_default));
        let namespace = match node.token("targetNamespace") {
            Some(written) => written.into(),
            None if form == Some("qualified") => context.namespace.clone(),
            None => Arc::default(),
        };
        Name::new(namespace, node.token("name").unwrap_or_default())
    }

    pub(super) fn read_element(&mut self, context: &Context, node: Element<'a>, id: ElementId) {
        let type_id = self.type_of(context, node, "type");
        let heads = self.substitution_heads(context, node);

        for child in self.parts(node) {
            match child.local() {
                "alternative" => self.read_alternative(context, child, id),
                "unique" => self.read_identity(context, child, IdentityKind::Unique, id),
                "key" => self.read_identity(context, child, IdentityKind::Key, id),
                "keyref" => self.read_identity(context, child, IdentityKind::KeyRef, id),
                _ => {}
            }
        }

        let schema = self.schema(context, node);
        let element = &mut self.model.elements[id.index()];
        element.type_id = type_id.unwrap_or(element.type_id);
        element.nillable = flag(node, "nillable") == Some(true);
        element.is_abstract = flag(node, "abstract") == Some(true);
        element.value_constraint = context.value_constraint(node);
        element.block = blocked(node, schema);
        element.finals = finals(node, schema);
        element.heads = heads;
    }

    fn substitution_heads(&mut self, context: &Context, node: Element<'a>) -> Vec<ElementId> {
        let mut heads = Vec::new();
        for qname in chars::tokens(node.attribute("substitutionGroup").unwrap_or_default()) {
            let head = self.resolve_name(context, node, "substitutionGroup", qname, Space::Element);
            heads.extend(head.and_then(Component::element));
        }
        heads
    }

    fn read_alternative(&mut self, context: &Context, node: Element<'a>, element: ElementId) {
        let Some(type_id) = self.type_of(context, node, "type") else {
            return;
        };
        let alternative = Alternative {
            site: context.site(node),
            test: node.attribute("test").map(String::from),
            type_id,
        };
        self.model.elements[element.index()]
            .alternatives
            .push(alternative);
    }

    pub(super) fn read_attribute(&mut self, context: &Context, node: Element<'a>, id: AttributeId) {
        let type_id = self.simple_type_of(context, node, "type");
        let attribute = &mut self.model.attributes[id.index()];
        attribute.type_id = type_id.unwrap_or(attribute.type_id);
        attribute.value_constraint = context.value_constraint(node);
        attribute.inheritable = flag(node, "inheritable") == Some(true);
    }

    pub(super) fn own_attributes(
        &mut self,
        context: &Context,
        parent: Element<'a>,
    ) -> OwnAttributes {
        let mut own = OwnAttributes::default();
        for node in self.parts(parent) {
            match node.local() {
                "attribute" => own
                    .items
                    .extend(self.attribute_use(context, node).map(AttributeItem::Use)),
                "attributeGroup" => {
                    let group = self
                        .resolve(context, node, "ref", Space::AttributeGroup)
                        .and_then(Component::attribute_group);
                    own.items.extend(group.map(AttributeItem::Group));
                }
                "anyAttribute" => own.wildcard = Some(self.wildcard(context, node)),
                _ => {}
            }
        }
        own
    }

    fn attribute_use(&mut self, context: &Context, node: Element<'a>) -> Option<AttributeUse> {
        let usage = match node.token("use") {
            Some("required") => Use::Required,
            Some("prohibited") => Use::Prohibited,
            _ => Use::Optional,
        };

        let (attribute, value_constraint) = match node.token("ref") {
            Some(qname) => (
                self.referenced_attribute(context, node, qname)?,
                context.value_constraint(node),
            ),
            None => (self.local_attribute(context, node), None),
        };

        Some(AttributeUse {
            site: context.site(node),
            attribute,
            usage,
            value_constraint,
            inheritable: flag(node, "inheritable"),
        })
    }

    fn referenced_attribute(
        &mut self,
        context: &Context,
        node: Element<'a>,
        qname: &str,
    ) -> Option<AttributeId> {
        match context.expand(node, qname) {
            Some(name) if &*name.namespace == XSI => self.xsi_attribute(context, node, name),
            _ => self
                .resolve(context, node, "ref", Space::Attribute)?
                .attribute(),
        }
    }

    fn local_attribute(&mut self, context: &Context, node: Element<'a>) -> AttributeId {
        let name = self.local_name(context, node, "attributeFormDefault");
        let id = self.new_attribute(name, context.origin(node));
        self.read_attribute(context, node, id);
        id
    }

    /// Every schema has the `xsi:` attributes, though no document declares them.
    fn xsi_attribute(
        &mut self,
        context: &Context,
        node: Element,
        name: Name,
    ) -> Option<AttributeId> {
        let written = node.token("ref").unwrap_or_default();
        // In XSD 1.0 their namespace must be imported like any other (`src-resolve`, clause 4).
        let is_imported =
            self.set.version == XsdVersion::V1_1 || self.may_refer_to(context, node, XSI);
        let is_defined = matches!(
            &*name.local,
            "type" | "nil" | "schemaLocation" | "noNamespaceSchemaLocation"
        );

        let message = match (is_defined, is_imported) {
            (true, true) => return Some(self.new_attribute(name, context.origin(node))),
            (true, false) => {
                format!("`{written}` is in a namespace that this document does not import")
            }
            (false, _) => format!("cannot find the attribute `{written}`"),
        };
        let help = "remove it: `xsi` attributes need no declaration; for `xsi:nil`, make the \
                    element `nillable`";
        let error = codes::UNRESOLVED_NAME
            .error(message)
            .at(node.place_of("ref"));
        self.fault(context, node, error.help(help));
        None
    }

    fn read_identity(
        &mut self,
        context: &Context,
        node: Element<'a>,
        kind: IdentityKind,
        element: ElementId,
    ) {
        let Some(local) = node.token("name") else {
            return self.waiting.push((context.clone(), node, element.into()));
        };
        let id = IdentityId(self.model.identities.len() as u32);
        let name = Name::new(context.namespace.clone(), local);

        let selector = self
            .part(node, &["selector"])
            .map(|selector| self.xpath(context, selector))
            .unwrap_or_default();
        let fields = self
            .parts(node)
            .filter(|child| child.local() == "field")
            .map(|field| self.xpath(context, field))
            .collect();

        self.model.identities.push(Identity {
            name: name.clone(),
            origin: context.origin(node),
            kind,
            refer: None,
            selector,
            fields,
        });
        self.model.elements[element.index()].identities.push(id);

        self.waiting.push((context.clone(), node, id.into()));
        if !self.model.dead.contains(&context.owner) {
            self.name_identity(context, node, &name, id);
        }
    }

    /// Two entries of a family may each have a key of one name, unless one entry loads both.
    fn name_identity(&mut self, context: &Context, node: Element, name: &Name, id: IdentityId) {
        let family = context.family;
        let Some(first) = self.model.lookup(family, Space::Identity, name) else {
            return self.model.families[family.index()]
                .symbols
                .insert(name, id.into());
        };

        let model = &self.model;
        let clashes = |earlier: &Identity| {
            earlier.name == *name
                && earlier.origin.family == family
                && !model.dead.contains(&earlier.origin.owner)
                && model.are_loaded_together(family, &[earlier.origin.site.doc, context.doc])
        };
        let since_first = first.identity().map_or(0, IdentityId::index)..id.index();
        if model.identities[since_first].iter().any(clashes) {
            self.duplicate(context, node, first);
        }
    }

    fn xpath(&mut self, context: &Context, node: Element) -> XPath {
        let Some(written) = node.attribute("xpath") else {
            return XPath::default();
        };
        let default = xpath_default_namespace(node, self.schema(context, node), &context.namespace);
        let is_selector = node.local() == "selector";

        let parsed = selector::parse(written, node.scope(), &default).and_then(|paths| {
            if is_selector && paths.iter().any(|path| path.attribute.is_some()) {
                return Err("it selects an attribute".into());
            }
            Ok(paths)
        });
        let paths = parsed.unwrap_or_else(|why| {
            let rule = if is_selector {
                "c-selector-xpath"
            } else {
                "c-fields-xpaths"
            };
            let error = broken(
                rule,
                format!("`{written}` is not a {}: {why}", node.local()),
            );
            let help = "use names, `*`, `/` and `|`, with `.//` only at the start and `@` only at \
                        the end of a field";
            self.fault(context, node, error.at(node.place_of("xpath")).help(help));
            Vec::new()
        });
        XPath {
            written: written.into(),
            paths,
        }
    }

    /// Resolves each keyref's `refer`, and XSD 1.1's references to constraints.
    pub(super) fn connect_identities(&mut self) {
        for (context, node, component) in std::mem::take(&mut self.waiting) {
            let mut resolve = |attribute| {
                self.resolve(&context, node, attribute, Space::Identity)?
                    .identity()
            };
            match component {
                Component::Identity(id) => {
                    let refer =
                        resolve("refer").map(|found| self.nearest_namesake(found, context.doc));
                    self.model.identities[id.index()].refer = refer;
                }
                Component::Element(id) => {
                    if let Some(referred) = resolve("ref") {
                        self.check_identity_kind(&context, node, referred);
                        self.model.elements[id.index()].identities.push(referred);
                    }
                }
                _ => {}
            }
        }
    }

    /// `src-identity-constraint`, clause 5: an `xs:key` can refer only to a key, and so on.
    fn check_identity_kind(&mut self, context: &Context, node: Element, referred: IdentityId) {
        let site = self.model[referred].origin.site;
        let definition = self.set[site.doc].xml.element(site.node);
        if definition.local() != node.local() {
            let (own, other) = (node.qname(), definition.qname());
            let message = format!("this `{own}` refers to an `{other}`");
            let error = broken("src-identity-constraint", message).at(node.place_of("ref"));
            self.fault(
                context,
                node,
                error.help(format!("write `{other}` here too")),
            );
        }
    }

    /// Two entries of a family may each have a key of one name; a keyref means its own entry's.
    fn nearest_namesake(&mut self, found: IdentityId, doc: DocId) -> IdentityId {
        let (model, first) = (&self.model, &self.model[found]);
        let entries = || {
            model[first.origin.family]
                .entries
                .iter()
                .filter(|&&entry| model.loads(entry, doc))
        };
        let is_loaded =
            |key: &Identity| entries().all(|&entry| model.loads(entry, key.origin.site.doc));
        if is_loaded(first) {
            return found;
        }
        let is_namesake =
            |key: &Identity| key.name == first.name && key.origin.family == first.origin.family;
        let nearest = model
            .identities()
            .find(|(_, key)| is_namesake(key) && is_loaded(key))
            .map_or(found, |(id, _)| id);
        if let Some(reference) = self.model.references.last_mut() {
            reference.to = nearest.into();
        }
        nearest
    }
}
