//! What a binding makes of an operation: where each part stands in a SOAP envelope
//! (WSDL 1.1, 3.4 to 3.7; WSDL 2.0 Part 2, 5.7 and 5.9).

use super::protocols::{SOAP_IN_VERSION_2, is_soap};
use super::scope::Scope;
use super::{
    Content, Message, MessageRole, Operation, Part, children, interfaces, name_of, or_warn,
};
use crate::diagnostic::{Diagnostic, Place, Report, codes};
use crate::xml::{Element, Name, chars};

const MIME: &str = "http://schemas.xmlsoap.org/wsdl/mime/";

#[derive(Clone)]
pub struct BoundOperation {
    pub name: String,
    /// The operation of the interface.
    pub(super) declared: Place,
    /// In the binding, if that mentions it.
    pub place: Place,
    /// The SOAP action; empty for none.
    pub action: String,
    pub messages: Vec<BoundMessage>,
}

#[derive(Clone)]
pub struct BoundMessage {
    pub role: MessageRole,
    /// In the RPC style, the element that holds the parts.
    pub wrapper: Option<Name>,
    pub is_encoded: bool,
    /// The parts in the `Body`, or in the detail of a fault.
    pub parts: Vec<Part>,
    pub headers: Vec<Header>,
}

#[derive(Clone)]
pub struct Header {
    pub name: Name,
    pub content: Content,
    /// Only WSDL 2.0 can say so.
    pub is_required: bool,
}

/// `operation` as `binding` offers it. `bound` is the binding's element for it.
pub fn read(
    operation: &Operation,
    binding: Element,
    bound: Option<Element>,
    scopes: &[Scope],
    report: &mut Report,
) -> BoundOperation {
    let scope = Scope::around(scopes, binding);
    let mut read = BoundOperation {
        name: name_of(operation.node).into(),
        declared: operation.node.place(),
        place: bound.unwrap_or(operation.node).place_of("name"),
        action: bound.and_then(action).unwrap_or_default().into(),
        messages: Vec::new(),
    };

    for message in &operation.messages {
        let mut wire = plain(message);
        if is_rpc(binding, bound) && message.role != MessageRole::Fault {
            wire.wrapper = Some(wrapper(operation, message, scope.document.namespace()));
        }
        if let Some(node) = bound.and_then(|bound| binding_of(message, bound)) {
            apply_body(&mut wire, node, report);
            add_headers(&mut wire, node, scopes, report);
            leave_out_other_parts(&mut wire, message, node, report);
        }
        read.messages.push(wire);
    }

    if let Some(bound) = bound {
        report.extend(unknown_messages(bound, operation));
    }
    read
}

/// `operation` as it is usually bound: in the document style if its parts are elements.
pub fn by_default(operation: &Operation, namespace: &str) -> BoundOperation {
    let mut components = operation.components();
    let is_rpc = components.any(|component| component.type_id().is_some());

    let mut messages = Vec::new();
    for message in &operation.messages {
        let mut wire = plain(message);
        if is_rpc && message.role != MessageRole::Fault {
            wire.wrapper = Some(wrapper(operation, message, namespace));
        }
        messages.push(wire);
    }
    BoundOperation {
        name: name_of(operation.node).into(),
        declared: operation.node.place(),
        place: operation.node.place_of("name"),
        action: String::new(),
        messages,
    }
}

fn plain(message: &Message) -> BoundMessage {
    BoundMessage {
        role: message.role,
        wrapper: None,
        is_encoded: false,
        parts: message.parts.clone(),
        headers: Vec::new(),
    }
}

/// WS-I Basic Profile 1.1, R2729.
fn wrapper(operation: &Operation, message: &Message, namespace: &str) -> Name {
    let name = name_of(operation.node);
    match message.role {
        MessageRole::Output => Name::new(namespace, format!("{name}Response")),
        _ => Name::new(namespace, name),
    }
}

fn action(bound: Element<'_>) -> Option<&str> {
    match bound.attribute_node(SOAP_IN_VERSION_2, "action") {
        Some(action) => Some(action.value()),
        None => bound.children().find_map(|child| child.token("soapAction")),
    }
}

fn is_rpc(binding: Element, bound: Option<Element>) -> bool {
    let mut nearest_first = bound
        .into_iter()
        .chain([binding])
        .flat_map(Element::children);
    nearest_first.find_map(|extension| extension.token("style")) == Some("rpc")
}

/// The `input`, `output` or `fault` of `bound` that is for `message`.
fn binding_of<'a>(message: &Message, bound: Element<'a>) -> Option<Element<'a>> {
    bound.children().find(|&node| binds(node, message.node))
}

/// Whether the binding's `node` is for the interface's `declared`.
fn binds(node: Element, declared: Element) -> bool {
    let is_same_kind = node.name() == declared.name();
    match node.local() {
        "fault" => is_same_kind && name_of(node) == name_of(declared),
        "infault" | "outfault" => is_same_kind && referred(node) == referred(declared),
        _ => is_same_kind,
    }
}

fn referred(node: Element) -> Option<Name> {
    node.scope().expand(node.attribute("ref")?)
}

/// The inputs, outputs and faults that `bound` has and its operation lacks.
fn unknown_messages(bound: Element, operation: &Operation) -> Vec<Diagnostic> {
    let mut warnings = Vec::new();
    for node in bound.children() {
        if MessageRole::of(node).is_none() || operation.node.children().any(|one| binds(node, one))
        {
            continue;
        }

        let what = match (node.local(), node.token("ref").or(node.token("name"))) {
            (tag @ ("input" | "output"), _) | (tag, None) => tag.to_owned(),
            (tag, Some(name)) => format!("{tag} `{name}`"),
        };
        let message = format!("the operation `{}` has no {what}", name_of(operation.node));
        let warning = codes::WSDL_INVALID.warning(message).at(node.place());
        let faults = children(operation.node, "fault").map(name_of);
        warnings.push(
            warning
                .help("remove it here, or add it to the operation")
                .suggest(name_of(node), faults),
        );
    }
    warnings
}

/// With attachments, the extensions stand further down, in a `mime:part`.
fn extensions<'a>(node: Element<'a>, local: &'a str) -> impl Iterator<Item = Element<'a>> {
    node.descendants().filter(move |&one| is_soap(one, local))
}

fn apply_body(wire: &mut BoundMessage, node: Element, report: &mut Report) {
    let Some(body) = extensions(node, "body")
        .chain(extensions(node, "fault"))
        .next()
    else {
        return;
    };
    wire.is_encoded = body.token("use") == Some("encoded");
    if let (Some(wrapper), Some(namespace)) = (&mut wire.wrapper, body.token("namespace")) {
        wrapper.namespace = namespace.into();
    }

    if let Some(listed) = body.attribute("parts") {
        for name in chars::tokens(listed) {
            or_warn(
                part_named(name, &wire.parts, body.place_of("parts")),
                report,
            );
        }
        let is_listed = |part: &Part| chars::tokens(listed).any(|name| name == part.name);
        wire.parts.retain(is_listed);
    }
}

fn add_headers(wire: &mut BoundMessage, node: Element, scopes: &[Scope], report: &mut Report) {
    for extension in extensions(node, "header") {
        let header = or_warn(read_header(extension, scopes), report);
        wire.headers.extend(header.flatten());
    }
    for extension in extensions(node, "headerfault") {
        or_warn(read_header(extension, scopes), report);
    }
}

/// `None` if the part is at fault, which is reported with its message.
fn read_header(extension: Element, scopes: &[Scope]) -> Result<Option<Header>, Diagnostic> {
    let scope = Scope::around(scopes, extension);
    let (local, content) = if scope.is_version_2() {
        ("", scope.content(extension, "element")?)
    } else {
        let parts = interfaces::parts_of_message(extension, scope, scopes)?;
        let name = super::scope::required(extension, "part")?;
        let part = part_named(name, &parts, extension.place_of("part"))?;
        (name, part.content.clone())
    };

    let name = match content {
        Content::Declared(component) => match component.element() {
            Some(element) => scope.model[element].name.clone(),
            None => Name::new(extension.token("namespace").unwrap_or_default(), local),
        },
        _ => return Ok(None),
    };
    Ok(Some(Header {
        name,
        content,
        is_required: matches!(extension.token("required"), Some("true" | "1")),
    }))
}

/// A part that travels as a header or as an attachment is not in the body too.
fn leave_out_other_parts(
    wire: &mut BoundMessage,
    message: &Message,
    node: Element,
    report: &mut Report,
) {
    let message_of = |one: Element| one.scope().expand(one.attribute("message")?);

    for extension in node.descendants() {
        let Some(name) = extension.token("part") else {
            continue;
        };
        let is_attachment = extension.namespace() == MIME;
        if is_attachment {
            let place = extension.place_of("part");
            or_warn(part_named(name, &message.parts, place), report);
        }
        if is_attachment || message_of(extension) == message_of(message.node) {
            wire.parts.retain(|part| part.name != name);
        }
    }
}

fn part_named<'p>(name: &str, parts: &'p [Part], place: Place) -> Result<&'p Part, Diagnostic> {
    parts.iter().find(|part| part.name == name).ok_or_else(|| {
        codes::WSDL_INVALID
            .error(format!("the message has no part `{name}`"))
            .at(place)
            .help("name a part of the message")
            .suggest(name, parts.iter().map(|part| &part.name))
    })
}
