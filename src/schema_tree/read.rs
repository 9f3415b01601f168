//! From the documents of one namespace to one tree.

use super::layout::{Layout, Part};
use super::markup;
use super::tree::{Node, Schema, Value};
use crate::model::{
    Component, Model, Primitive, QNAME_ATTRIBUTES, Site, Space, TypeId, Variety, is_active,
    xpath_default_namespace,
};
use crate::resolve::DocId;
use crate::xml::{Element, Name, VERSIONING, XML, chars};
use rayon::prelude::*;
use rustc_hash::FxHashSet;
use std::sync::Arc;

/// The attributes of `xs:schema` whose effect is written into each definition.
const DEFAULTS: [&str; 4] = [
    "blockDefault",
    "finalDefault",
    "defaultAttributes",
    "xpathDefaultNamespace",
];

pub struct Reader<'a> {
    model: &'a Model,
    /// Where a value is a qualified name, so that the default namespace matters to it.
    qname_values: FxHashSet<Site>,
    /// The complex types that have open content.
    open_types: FxHashSet<Site>,
}

/// What a definition takes from around it.
#[derive(Clone, Copy)]
struct Context<'a> {
    doc: DocId,
    /// The `xs:schema` whose defaults hold. For an override it is that of the overridden document.
    defaults: Element<'a>,
    defaults_doc: DocId,
    namespace: &'a Arc<str>,
    /// The `xml:lang` of the file that is being made.
    language: Option<&'a str>,
}

impl<'a> Reader<'a> {
    pub fn new(model: &'a Model) -> Self {
        let literals = model.literals().into_iter();
        let qnames = literals.filter(|literal| holds_qnames(model, literal.type_id));

        let is_open = |id| {
            model
                .element_content(id)
                .is_some_and(|one| one.open.is_some())
        };
        let open = model.types().filter(|&(id, _)| is_open(id));
        Self {
            model,
            qname_values: qnames.map(|literal| literal.site).collect(),
            open_types: open.filter_map(|(_, one)| Some(one.origin?.site)).collect(),
        }
    }

    /// The tree of each file of `layout`.
    pub fn schemas(&self, layout: &Layout) -> Vec<Schema> {
        let files = layout.files.par_iter();
        files.map(|file| self.schema(&file.part)).collect()
    }

    pub fn schema(&self, part: &Part) -> Schema {
        let model = self.model;
        let root_of = |doc: DocId| model.set[doc].xml.root();
        let language = root_of(part.docs[0]).attribute_node(XML, "lang");
        let context = |doc: DocId, defaults_doc: DocId| Context {
            doc,
            defaults: root_of(defaults_doc),
            defaults_doc,
            namespace: &part.namespace,
            language: language.map(|attribute| attribute.value()),
        };

        let mut root = self.header(part, context(part.docs[0], part.docs[0]));
        for &doc in &part.docs {
            let directives = model.set[doc].links.iter();
            let directives = directives.map(|link| model.set[doc].directive(link));
            let parents = [root_of(doc)].into_iter().chain(directives);
            for annotation in parents.flat_map(Element::children) {
                if annotation.is_xs("annotation") {
                    root.children.push(self.node(annotation, context(doc, doc)));
                }
            }
        }

        let docs: FxHashSet<_> = part.docs.iter().copied().collect();
        for &global in &model[part.family].globals {
            if let Some((name, origin)) = model.name(global).zip(model.origin(global))
                && name.namespace == part.namespace
                && docs.contains(&origin.site.doc)
            {
                root.children
                    .extend(self.definition(global, part, &context));
            }
        }

        let prefixes = part.docs.iter().map(|&doc| markup::bindings(root_of(doc)));
        Schema {
            namespace: part.namespace.clone(),
            root,
            imports: part.imports.clone(),
            prefixes: prefixes.flatten().collect(),
        }
    }

    /// The `xs:schema` of the first document, after the opening comments of all: those often hold
    /// a copyright notice.
    fn header(&self, part: &Part, context: Context) -> Node {
        let mut root = self.without_children(context.defaults, context);
        for default in DEFAULTS {
            root.remove(default);
        }

        for doc in part.docs.iter().map(|&doc| &self.model.set[doc]) {
            if doc.is_generated() {
                continue;
            }
            let prolog = &doc.xml.text()[..doc.xml.root().span().start()];
            for comment in markup::comments(prolog) {
                if !root.comments.contains(&comment) {
                    root.comments.push(comment);
                }
            }
        }
        root
    }

    /// The definition of `global`, and those that it builds on if it is a redefinition.
    fn definition<'c>(
        &self,
        global: Component,
        part: &Part,
        context: &impl Fn(DocId, DocId) -> Context<'c>,
    ) -> Vec<Node> {
        let model = self.model;
        let Some((name, origin)) = model.name(global).zip(model.origin(global)) else {
            return Vec::new();
        };
        let element = model.node(origin.site);
        let mut node = self.node(element, context(origin.site.doc, self.home_of(global)));
        node.comments = comments_before(element);

        let is_redefinition = element.parent().is_some_and(|one| one.is_xs("redefine"));
        let original = match model.replaces.get(&global) {
            Some(&original) if is_redefinition => original,
            _ => return vec![node],
        };
        let mut earlier = self.definition(original, part, context);
        let new_name = self.free_name(part, global.space(), name, earlier.len());
        if !earlier.is_empty() {
            let original = earlier.remove(0);
            earlier.splice(..0, build_on(&mut node, original, name, &new_name));
        }
        earlier.insert(0, node);
        earlier
    }

    /// The document into which `global` is moved if it is an override, and else its own.
    fn home_of(&self, global: Component) -> DocId {
        let model = self.model;
        let Some(origin) = model.origin(global) else {
            return model.set.entries[0];
        };
        let parent = model.node(origin.site).parent();
        match model.replaces.get(&global) {
            Some(&original) if parent.is_some_and(|one| one.is_xs("override")) => {
                self.home_of(original)
            }
            _ => origin.site.doc,
        }
    }

    /// A name for what `name` meant before a redefinition. `generation` counts from 1.
    fn free_name(&self, part: &Part, space: Space, name: &Name, generation: usize) -> Name {
        let mut local = format!("{}.before-redefinition-{generation}", name.local);
        loop {
            let candidate = Name::new(name.namespace.clone(), local.as_str());
            if self.model.lookup(part.family, space, &candidate).is_none() {
                return candidate;
            }
            local.push('_');
        }
    }

    fn node(&self, element: Element, context: Context) -> Node {
        let mut node = self.without_children(element, context);
        if node.is(&["documentation", "appinfo"]) {
            return with_markup(node, element, context);
        }

        let mut gap_start = element.span().start();
        for child in element.children() {
            let gap = element.document.text().get(gap_start..child.span().start());
            gap_start = child.span().end();
            if child.is_of_xsd() && is_active(child, self.model.set.version) {
                let mut child = self.node(child, context);
                child.comments = markup::comments(gap.unwrap_or_default());
                node.children.push(child);
            }
        }

        self.apply_defaults(&mut node, element, context);
        node
    }

    fn without_children(&self, element: Element, context: Context) -> Node {
        let site = Site {
            doc: context.doc,
            node: element.id,
        };
        let mut node = Node {
            site: Some(site),
            ..Node::new(element.local())
        };

        let mut texts = String::new();
        for attribute in element.attributes() {
            let (name, text) = (attribute.qname(), attribute.value());
            // Conditions are applied here, and `xml:base` was for the locations.
            let is_spent = attribute.declared_prefix().is_some()
                || (attribute.namespace() == VERSIONING && element.parent().is_some())
                || name == "xml:base";
            if is_spent {
                continue;
            }

            if QNAME_ATTRIBUTES.contains(&name) || name == "notQName" {
                node.set(name, names(element, text, context));
            } else {
                texts += &format!("{name} {text} ");
                node.set(name, text);
            }
        }

        let needs_default = self.qname_values.contains(&site);
        if needs_default || texts.contains(':') {
            node.bindings = markup::bindings(element);
            node.bindings.retain(|(prefix, _)| match prefix.as_str() {
                "" => needs_default,
                prefix => mentions(&texts, prefix),
            });
        }
        node
    }

    /// Writes out what `node` takes from its `xs:schema`.
    fn apply_defaults(&self, node: &mut Node, element: Element, context: Context) {
        let is_global = element
            .parent()
            .is_some_and(|parent| matches!(parent.local(), "schema" | "redefine" | "override"));
        let is_declaration = node.get("name").is_some();
        let schema = context.defaults;

        match node.tag.as_str() {
            "element" if is_declaration => {
                let all = ["extension", "restriction", "substitution"];
                inherit(node, "block", schema.token("blockDefault"), &all);
                if is_global {
                    inherit(node, "final", schema.token("finalDefault"), &all[..2]);
                } else {
                    inherit_form(node, schema.token("elementFormDefault"));
                }
            }
            "attribute" if is_declaration && !is_global => {
                inherit_form(node, schema.token("attributeFormDefault"));
            }
            "complexType" => {
                if is_global {
                    let all = ["extension", "restriction"];
                    inherit(node, "block", schema.token("blockDefault"), &all);
                    inherit(node, "final", schema.token("finalDefault"), &all);
                }
                self.inherit_open_content(node, context);
                inherit_attributes(node, context);
            }
            "simpleType" if is_global => {
                let all = ["restriction", "list", "union"];
                inherit(node, "final", schema.token("finalDefault"), &all);
            }
            "selector" | "field" | "assert" | "assertion" | "alternative" => {
                resolve_xpath_default(node, element, context);
            }
            _ => {}
        }
    }

    fn inherit_open_content(&self, node: &mut Node, context: Context) {
        let mut children = context.defaults.children();
        if node
            .site
            .is_some_and(|site| self.open_types.contains(&site))
            && let Some(default) = children.find(|one| one.is_xs("defaultOpenContent"))
            && node.body_mut().child_mut(&["openContent"]).is_none()
        {
            let doc = context.defaults_doc;
            let mut open = self.node(default, Context { doc, ..context });
            open.tag = "openContent".into();
            open.remove("appliesToEmpty");
            node.body_mut().prepend(open);
        }
    }
}

fn holds_qnames(model: &Model, id: TypeId) -> bool {
    match model.variety(id) {
        Variety::Atomic(primitive) => matches!(primitive, Primitive::QName | Primitive::Notation),
        Variety::List(item) => holds_qnames(model, *item),
        Variety::Union(members) => members.iter().any(|&member| holds_qnames(model, member)),
        Variety::Any => false,
    }
}

/// Whether `text` may use `prefix`.
fn mentions(text: &str, prefix: &str) -> bool {
    let mut found = text.match_indices(prefix);
    found.any(|(start, _)| text[start + prefix.len()..].starts_with(':'))
}

/// The qualified names in `text`. In a chameleon, those without a namespace take the includer's.
fn names(element: Element, text: &str, context: Context) -> Value {
    let is_chameleon = element.document.root().token("targetNamespace").is_none();
    let name = |token: &str| match element.scope().expand(token) {
        Some(_) if token.starts_with("##") => Name::new("", token),
        Some(name) if name.namespace.is_empty() && is_chameleon => {
            Name::new(context.namespace.clone(), name.local)
        }
        Some(name) => name,
        None => Name::new("", token),
    };
    Value::Names(chars::tokens(text).map(name).collect())
}

fn with_markup(mut node: Node, element: Element, context: Context) -> Node {
    node.markup = markup::content(element);

    let has_elements = element.children().next().is_some();
    for (prefix, namespace) in markup::bindings(element) {
        let is_needed = match prefix.as_str() {
            "" => has_elements,
            prefix => has_elements && mentions(&node.markup, prefix),
        };
        if is_needed && node.bindings.iter().all(|(known, _)| *known != prefix) {
            node.bindings.push((prefix, namespace));
        }
    }

    let mut around = element.ancestors();
    let language = around.find_map(|one| Some(one.attribute_node(XML, "lang")?.value()));
    if node.tag == "documentation"
        && let Some(language) = language
        && Some(language) != context.language
    {
        node.set("xml:lang", language);
    }
    node
}

/// The comments between the top-level `element` and the element before it.
fn comments_before(element: Element) -> Vec<String> {
    let (text, start) = (element.document.text(), element.span().start());
    let mut before = text[..start].trim_end();
    while before.ends_with("-->")
        && let Some(opening) = before.rfind("<!--")
    {
        before = before[..opening].trim_end();
    }
    markup::comments(&text[before.len()..start])
}

/// Gives `node` those words of a `blockDefault` or `finalDefault` that are `allowed` there.
fn inherit(node: &mut Node, attribute: &str, default: Option<&str>, allowed: &[&str]) {
    let words = chars::tokens(default.unwrap_or_default());
    let words: Vec<_> = words
        .filter(|word| *word == "#all" || allowed.contains(word))
        .collect();
    if node.get(attribute).is_none() && !words.is_empty() {
        node.set(attribute, words.join(" "));
    }
}

fn inherit_form(node: &mut Node, default: Option<&str>) {
    if node.get("form").is_none() && node.get("targetNamespace").is_none() {
        node.set("form", default.unwrap_or("unqualified"));
    }
}

fn inherit_attributes(node: &mut Node, context: Context) {
    let applies = !matches!(node.text("defaultAttributesApply"), Some("false" | "0"));
    node.remove("defaultAttributesApply");
    if !applies {
        return;
    }
    let Some(group) = context.defaults.token("defaultAttributes") else {
        return;
    };

    let body = node.body_mut();
    let mut children = body.children.iter();
    let last = children.position(|child| child.is(&["anyAttribute", "assert"]));
    let reference =
        Node::new("attributeGroup").with("ref", names(context.defaults, group, context));
    body.children
        .insert(last.unwrap_or(body.children.len()), reference);
}

/// Replaces the keywords of `xpathDefaultNamespace` by the namespace that they mean here.
fn resolve_xpath_default(node: &mut Node, element: Element, context: Context) {
    const NAME: &str = "xpathDefaultNamespace";
    let namespace = xpath_default_namespace(element, context.defaults, context.namespace);

    node.remove(NAME);
    if !namespace.is_empty() {
        node.set(NAME, &*namespace);
    }
}

/// Makes the `redefinition` of `name` refer to its `original` in another way than by that name.
/// Returns the original, if it is needed as a definition of its own.
fn build_on(
    redefinition: &mut Node,
    mut original: Node,
    name: &Name,
    new_name: &Name,
) -> Option<Node> {
    if redefinition.tag == "simpleType" {
        for attribute in ["name", "final"] {
            original.remove(attribute);
        }
        let restriction = redefinition.body_mut();
        restriction.remove("base");
        restriction.prepend(original);
        return None;
    }

    original.set("name", &*new_name.local);
    if redefinition.tag == "complexType" {
        redefinition.body_mut().set("base", new_name);
        // No document could name the original in `xsi:type`, and so it must stay.
        return Some(original.with("abstract", "true"));
    }

    let mut is_used = false;
    redefinition.visit_mut(&mut |node| {
        if node.tag == original.tag && node.names("ref").contains(name) {
            node.set("ref", new_name);
            is_used = true;
        }
    });
    is_used.then_some(original)
}
