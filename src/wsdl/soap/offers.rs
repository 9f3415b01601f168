//! Every message that an operation of the project sends or receives in an envelope.

use crate::diagnostic::{Diagnostic, Report, codes};
use crate::model::Model;
use crate::wsdl::{
    self, BoundMessage, BoundOperation, Content, MessageRole, Protocol, is_same, wire,
};
use crate::xml::{Element, Name};

pub struct Offer {
    pub operation: String,
    /// `None` for an interface without a binding, which fits either version of SOAP.
    pub protocol: Option<Protocol>,
    pub message: BoundMessage,
}

impl Offer {
    pub fn all(model: &Model) -> Vec<Self> {
        // `check` reports the faults; here, whatever could be read counts.
        let descriptions = wsdl::read(model, &mut Report::default());
        let bindings: Vec<_> = descriptions.iter().flat_map(|one| &one.bindings).collect();

        let mut offers = Vec::new();
        for binding in &bindings {
            if binding.protocol != Some(Protocol::Http) {
                for operation in &binding.operations {
                    offers.extend(Self::of(operation.clone(), binding.protocol));
                }
            }
        }

        for description in &descriptions {
            for interface in &description.interfaces {
                let mut bound = bindings.iter().filter_map(|binding| binding.interface);
                if bound.any(|node| is_same(node, interface.node)) {
                    continue;
                }
                for operation in &interface.operations {
                    let operation = wire::by_default(operation, description.document.namespace());
                    offers.extend(Self::of(operation, None));
                }
            }
        }
        offers
    }

    fn of(operation: BoundOperation, protocol: Option<Protocol>) -> impl Iterator<Item = Self> {
        operation.messages.into_iter().map(move |message| Self {
            operation: operation.name.clone(),
            protocol,
            message,
        })
    }

    pub fn is_for(&self, protocol: Protocol) -> bool {
        self.protocol.is_none_or(|own| own == protocol)
    }

    /// The element with which the body or the detail starts, if the message says.
    pub fn first_element<'a>(&'a self, model: &'a Model) -> Option<&'a Name> {
        if let Some(wrapper) = &self.message.wrapper {
            return Some(wrapper);
        }
        element_name(model, &self.message.parts.first()?.content)
    }

    /// The name of an encoded response is not significant (SOAP 1.1, 7.1). Toolkits write
    /// `BuyResponse`, `BuyResult` or `Buy`.
    pub fn starts_with(&self, model: &Model, name: &Name) -> bool {
        let message = &self.message;
        match &message.wrapper {
            Some(wrapper) if message.is_encoded && message.role == MessageRole::Output => {
                let ending = name.local.strip_prefix(&self.operation);
                name.namespace == wrapper.namespace
                    && matches!(ending, Some("" | "Response" | "Result" | "Return"))
            }
            _ => self.first_element(model) == Some(name),
        }
    }

    /// Such as "the input of `Buy`".
    pub fn title(&self) -> String {
        format!("the {} of `{}`", self.message.role.name(), self.operation)
    }
}

/// `None` unless `content` is a declared element.
pub fn element_name<'a>(model: &'a Model, content: &Content) -> Option<&'a Name> {
    match content {
        Content::Declared(component) => Some(&model[component.element()?].name),
        _ => None,
    }
}

pub fn no_such_part(node: Element, offer: &Offer) -> Diagnostic {
    let message = format!("{} has no further part `{}`", offer.title(), node.local());
    let names = offer.message.parts.iter().map(|part| &part.name);
    let error = codes::MESSAGE_INVALID.error(message).at(node.place());
    error.suggest(node.local(), names.filter(|name| *name != node.local()))
}
