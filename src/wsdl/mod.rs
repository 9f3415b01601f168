//! What WSDL documents say: their operations, and the elements that those send and receive.
//!
//! `resolve` has found the documents and made schemas of their `types`. From there:
//!
//! 1. `scope` finds what a name in a document means, and `names` checks that it means one thing.
//! 2. `interfaces` reads the operations, in the terms of WSDL 2.0, which fit 1.1 as well.
//! 3. `bindings` reads how and where they are offered, and `wire` where their parts stand in an
//!    envelope. No address is ever called.
//! 4. `soap` judges a message by all of that.

mod bindings;
mod interfaces;
mod names;
mod protocols;
mod scope;
pub mod soap;
mod wire;

pub use wire::{BoundMessage, BoundOperation, Header};

use crate::diagnostic::{Diagnostic, Report, Severity};
use crate::model::{Component, Model};
use crate::resolve::Service;
use crate::xml::{Element, Name};
use scope::Scope;
use std::sync::Arc;

/// One WSDL document.
pub struct Description<'a> {
    pub document: &'a Service,
    /// Those that it defines, then those of other documents that it binds or offers.
    pub interfaces: Vec<Interface<'a>>,
    pub bindings: Vec<Binding<'a>>,
    pub endpoints: Vec<Endpoint<'a>>,
}

/// A `portType` of WSDL 1.1, or an `interface` of 2.0.
pub struct Interface<'a> {
    pub node: Element<'a>,
    /// Its own, then those that it inherits.
    pub operations: Vec<Operation<'a>>,
}

pub struct Operation<'a> {
    pub node: Element<'a>,
    pub messages: Vec<Message<'a>>,
}

pub struct Message<'a> {
    /// The `input`, `output` or fault in the operation.
    pub node: Element<'a>,
    pub role: MessageRole,
    /// In WSDL 2.0 there is always one.
    pub parts: Vec<Part>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MessageRole {
    Input,
    Output,
    Fault,
}

#[derive(Clone, PartialEq, Eq)]
pub struct Part {
    /// Empty in WSDL 2.0.
    pub name: String,
    pub content: Content,
}

#[derive(Clone, PartialEq, Eq)]
pub enum Content {
    /// An element or a type.
    Declared(Component),
    /// A name that no schema of the set declares, such as a type of SOAP encoding.
    Undeclared(Name),
    AnyElement,
    Empty,
    /// Described in another language than XML Schema.
    Other,
}

pub struct Binding<'a> {
    pub node: Element<'a>,
    pub interface: Option<Element<'a>>,
    /// `None` for a kind of binding that xsdpack does not know.
    pub protocol: Option<Protocol>,
    pub operations: Vec<BoundOperation>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Protocol {
    Soap11,
    Soap12,
    Http,
}

/// A `port` of WSDL 1.1, or an `endpoint` of 2.0.
pub struct Endpoint<'a> {
    pub node: Element<'a>,
    pub service: Element<'a>,
    pub address: Option<&'a str>,
}

/// The `name` of a WSDL component.
pub fn name_of(node: Element<'_>) -> &str {
    node.token("name").unwrap_or_default()
}

/// The children of a WSDL element that are WSDL's own `local`.
pub fn children<'a>(node: Element<'a>, local: &'a str) -> impl Iterator<Item = Element<'a>> {
    node.children()
        .filter(move |child| child.local() == local && child.namespace() == node.namespace())
}

/// Reads every WSDL document of the set. Names that mean nothing go to the report.
pub fn read<'a>(model: &'a Model, report: &mut Report) -> Vec<Description<'a>> {
    let scopes = Scope::of_each_document(model);
    let mut descriptions = Vec::new();

    for scope in &scopes {
        names::check(scope, report);
        interfaces::check_messages(scope, report);
        let mut description = Description {
            document: scope.document,
            interfaces: interfaces::read_own(scope, &scopes, report),
            bindings: bindings::read_own(scope, &scopes, report),
            endpoints: Vec::new(),
        };
        bindings::add_endpoints(&mut description, scope, &scopes, report);
        interfaces::add_bound(&mut description, &scopes);
        descriptions.push(description);
    }
    descriptions
}

impl Description<'_> {
    /// The name of its one service, or else its own, or else that of its file.
    pub fn title(&self) -> &str {
        let root = self.document.xml.root();
        let services: Vec<_> = children(root, "service").collect();

        let name = match services[..] {
            [only] => name_of(only),
            _ => name_of(root),
        };
        match name {
            "" => self.document.path.stem(),
            _ => name,
        }
    }

    /// The elements and types that its messages name.
    pub fn components(&self) -> impl Iterator<Item = Component> {
        let operations = self.interfaces.iter().flat_map(|one| &one.operations);
        operations.flat_map(Operation::components)
    }
}

impl Operation<'_> {
    /// The elements and types that its messages name.
    pub fn components(&self) -> impl Iterator<Item = Component> {
        let parts = self.messages.iter().flat_map(|message| &message.parts);
        parts.filter_map(|part| match part.content {
            Content::Declared(component) => Some(component),
            _ => None,
        })
    }
}

impl Binding<'_> {
    /// `operation` of the binding's interface, if it is bound.
    pub fn of(&self, operation: &Operation) -> Option<&BoundOperation> {
        let place = operation.node.place();
        self.operations.iter().find(|bound| {
            bound.declared.span == place.span && Arc::ptr_eq(&bound.declared.file, &place.file)
        })
    }
}

impl MessageRole {
    /// The role of a child of an `operation`, if it is a message.
    fn of(node: Element) -> Option<Self> {
        if node.namespace() != node.parent()?.namespace() {
            return None;
        }
        match node.local() {
            "input" => Some(Self::Input),
            "output" => Some(Self::Output),
            "fault" | "infault" | "outfault" => Some(Self::Fault),
            _ => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Input => "input",
            Self::Output => "output",
            Self::Fault => "fault",
        }
    }
}

impl Protocol {
    pub fn name(self) -> &'static str {
        match self {
            Self::Soap11 => "SOAP 1.1",
            Self::Soap12 => "SOAP 1.2",
            Self::Http => "HTTP",
        }
    }

    fn is_soap(self) -> bool {
        self != Self::Http
    }
}

/// The name of a component or of its member, in the namespace of its document.
pub fn qualified_name(node: Element) -> Name {
    let namespace = node.document.root().token("targetNamespace");
    Name::new(namespace.unwrap_or_default(), name_of(node))
}

/// The WS-Addressing action of an `input`, `output` or fault, in any version of that; empty for none.
pub fn addressing_action(message: Element<'_>) -> &str {
    let mut attributes = message.attributes();
    let action =
        attributes.find(|one| one.local() == "Action" && one.namespace().contains("/addressing"));
    action.map_or("", |one| crate::xml::chars::trim(one.value()))
}

/// For a fault that leaves the schemas and the operations sound.
fn or_warn<T>(result: Result<T, Diagnostic>, report: &mut Report) -> Option<T> {
    report.keep(result.map_err(|error| error.with_severity(Severity::Warning)))
}

pub fn is_same(a: Element, b: Element) -> bool {
    std::ptr::eq(a.document, b.document) && a.id == b.id
}
