//! What the names in one WSDL document mean.

use super::{Content, children, name_of, qualified_name};
use crate::diagnostic::{Diagnostic, codes, wording};
use crate::model::{Model, Space};
use crate::resolve::stand_ins::{ENCODING_1_1, ENCODING_1_2};
use crate::resolve::{DocId, Service, ServiceTarget, WSDL_2};
use crate::xml::{Element, Name, XS};
use rustc_hash::FxHashMap;
use std::rc::Rc;

/// Every SOAP toolkit knows the types of these namespaces, so few documents import them.
const SOAP_ENCODINGS: [&str; 2] = [ENCODING_1_1, ENCODING_1_2];

/// A document's top-level components, by their tag and their name.
type Definitions<'a> = FxHashMap<(&'a str, &'a str), Element<'a>>;

pub struct Scope<'a> {
    pub model: &'a Model,
    pub document: &'a Service,
    /// The documents that a tool loads together with this one, the nearest first.
    visible: Vec<(&'a Service, Rc<Definitions<'a>>)>,
    /// How many of them are this document and those that it loads itself.
    loaded: usize,
    /// The schemas that they offer.
    schemas: Vec<DocId>,
}

impl<'a> Scope<'a> {
    pub fn of_each_document(model: &'a Model) -> Vec<Self> {
        let documents = &model.set.services;
        let definitions: Vec<_> = documents.iter().map(definitions).map(Rc::new).collect();
        let loads: Vec<_> = (0..documents.len())
            .map(|at| loaded_by(documents, at))
            .collect();

        let mut scopes = Vec::new();
        for (index, document) in documents.iter().enumerate() {
            // An imported document is often only complete together with the one that imports it.
            let importers = loads.iter().filter(|loaded| loaded.contains(&index));
            let mut scope = Self {
                model,
                document,
                visible: Vec::new(),
                loaded: loads[index].len(),
                schemas: Vec::new(),
            };
            let mut is_seen = vec![false; documents.len()];
            for &other in loads[index].iter().chain(importers.flatten()) {
                if !std::mem::replace(&mut is_seen[other], true) {
                    scope
                        .visible
                        .push((&documents[other], definitions[other].clone()));
                    scope.schemas.extend(&documents[other].schemas);
                }
            }
            scopes.push(scope);
        }
        scopes
    }

    /// The scope of the document that holds `node`.
    pub fn around<'s>(scopes: &'s [Self], node: Element) -> &'s Self {
        let holds = |scope: &&Self| std::ptr::eq(&*scope.document.xml, node.document);
        scopes
            .iter()
            .find(holds)
            .expect("every document has a scope")
    }

    pub fn root(&self) -> Element<'a> {
        self.document.xml.root()
    }

    /// The tag of what WSDL 2.0 calls an interface.
    pub fn interface_tag(&self) -> &'static str {
        if self.is_version_2() {
            "interface"
        } else {
            "portType"
        }
    }

    pub fn is_version_2(&self) -> bool {
        self.root().namespace() == WSDL_2
    }

    /// The top-level `tag` that the attribute `attribute` of `node` names.
    pub fn definition(
        &self,
        node: Element,
        attribute: &str,
        tag: &str,
    ) -> Result<Element<'a>, Diagnostic> {
        self.definition_named(node, attribute, required(node, attribute)?, tag)
    }

    /// The same for an attribute that holds a list, of which `written` is one item.
    pub fn definition_named(
        &self,
        node: Element,
        attribute: &str,
        written: &str,
        tag: &str,
    ) -> Result<Element<'a>, Diagnostic> {
        let name = expand(node, attribute, written)?;
        for (document, definitions) in &self.visible {
            if *document.namespace() == *name.namespace
                && let Some(found) = definitions.get(&(tag, &*name.local))
            {
                return Ok(document.xml.element(found.id));
            }
        }

        let mut known = Vec::new();
        for (document, _) in &self.visible {
            let nodes = children(document.xml.root(), tag);
            known.extend(nodes.map(|node| Name::new(document.namespace(), name_of(node))));
        }
        Err(unresolved(node, attribute, tag, &name, &known))
    }

    /// What has the tag and the name of the top-level `node` in a document that this one loads.
    pub fn imported_namesake(&self, node: Element) -> Option<Element<'a>> {
        let mut imported = self.visible[1..self.loaded].iter();
        imported.find_map(|(document, definitions)| {
            let found = definitions.get(&(node.local(), name_of(node)))?;
            let is_same_namespace = document.namespace() == self.document.namespace();
            is_same_namespace.then(|| document.xml.element(found.id))
        })
    }

    /// The element or type that the attribute `element` or `type` of `node` names.
    pub fn content(&self, node: Element, attribute: &str) -> Result<Content, Diagnostic> {
        let model = self.model;
        let name = expand(node, attribute, required(node, attribute)?)?;
        let space = match attribute {
            "type" => Space::Type,
            _ => Space::Element,
        };

        if *name.namespace == *XS {
            let mut families = model.families();
            if let Some(built_in) = families.find_map(|(id, _)| model.lookup(id, space, &name)) {
                return Ok(Content::Declared(built_in));
            }
        }
        let mut schemas = self.schemas.iter();
        if let Some(found) = schemas.find_map(|&schema| model.lookup_in(schema, space, &name)) {
            return Ok(Content::Declared(found));
        }
        if SOAP_ENCODINGS.contains(&&*name.namespace) || name.is(XS, "schema") {
            return Ok(Content::Undeclared(name));
        }

        let (other_space, other) = match space {
            Space::Type => (Space::Element, "element"),
            _ => (Space::Type, "type"),
        };
        let error = unresolved(node, attribute, attribute, &name, &self.names_in(space));
        if !self.is_version_2() && self.names_in(other_space).contains(&name) {
            return Err(error.help(format!("write `{other}` in place of `{attribute}`")));
        }
        Err(error)
    }

    /// The elements or types that this document can name.
    fn names_in(&self, space: Space) -> Vec<Name> {
        let model = self.model;
        let is_visible = |name: &&Name| {
            let mut schemas = self.schemas.iter();
            schemas.any(|&schema| model.lookup_in(schema, space, name).is_some())
        };
        let names = model
            .globals()
            .into_iter()
            .filter_map(|one| model.name(one));
        names.filter(is_visible).cloned().collect()
    }
}

fn definitions(document: &Service) -> Definitions<'_> {
    let root = document.xml.root();
    let mut definitions = Definitions::default();
    for node in root.children() {
        if node.namespace() == root.namespace() {
            definitions
                .entry((node.local(), name_of(node)))
                .or_insert(node);
        }
    }
    definitions
}

/// The document at `first`, and those that it imports or includes, breadth first.
fn loaded_by(documents: &[Service], first: usize) -> Vec<usize> {
    let mut loaded = vec![first];
    let mut next = 0;
    while let Some(&index) = loaded.get(next) {
        for link in &documents[index].links {
            if let ServiceTarget::Service(target) = link.target
                && !loaded.contains(&target)
            {
                loaded.push(target);
            }
        }
        next += 1;
    }
    loaded
}

/// The index of the one of `members` that the `ref` of `node` names, in WSDL 2.0.
pub fn member(node: Element, noun: &str, members: &[Element]) -> Result<usize, Diagnostic> {
    let name = expand(node, "ref", required(node, "ref")?)?;
    let known: Vec<_> = members.iter().copied().map(qualified_name).collect();
    let index = known.iter().position(|one| *one == name);
    index.ok_or_else(|| unresolved(node, "ref", noun, &name, &known))
}

pub fn required<'a>(node: Element<'a>, attribute: &str) -> Result<&'a str, Diagnostic> {
    node.token(attribute).ok_or_else(|| {
        codes::WSDL_INVALID
            .error(format!("this `{}` has no `{attribute}`", node.local()))
            .at(node.place())
            .help(format!("add the attribute `{attribute}`"))
    })
}

fn expand(node: Element, attribute: &str, written: &str) -> Result<Name, Diagnostic> {
    node.scope().expand(written).ok_or_else(|| {
        codes::UNDECLARED_PREFIX
            .error(format!("the prefix of `{written}` is not declared"))
            .at(node.place_of(attribute))
    })
}

fn unresolved(
    node: Element,
    attribute: &str,
    noun: &str,
    name: &Name,
    known: &[Name],
) -> Diagnostic {
    let namespace = wording::namespace(&name.namespace);
    let error = codes::WSDL_INVALID
        .error(format!(
            "there is no {noun} `{}` in {namespace}",
            name.local
        ))
        .at(node.place_of(attribute));

    if let Some(namesake) = known.iter().find(|other| other.local == name.local) {
        let right = wording::namespace(&namesake.namespace);
        return error.help(format!("there is one in {right}; use a prefix for that"));
    }
    let neighbours = known
        .iter()
        .filter(|other| other.namespace == name.namespace);
    error.suggest(&name.local, neighbours.map(|other| &*other.local))
}
