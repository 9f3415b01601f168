//! Operations and their messages (WSDL 1.1, 2.3 and 2.4; WSDL 2.0 Part 1, 2.2 to 2.6).

use super::scope::{self, Scope};
use super::{
    Content, Description, Interface, Message, MessageRole, Operation, Part, children, is_same,
    name_of, or_warn,
};
use crate::diagnostic::{Diagnostic, Report, codes};
use crate::xml::{Element, chars, split_qname};

/// Reports each part and fault of this document that names no element or type, used or not.
pub fn check_messages(scope: &Scope, report: &mut Report) {
    for message in children(scope.root(), "message") {
        for part in children(message, "part") {
            report.keep(content_of_part(scope, part));
        }
    }
    for interface in children(scope.root(), "interface") {
        for fault in children(interface, "fault") {
            report.keep(content_in_version_2(scope, fault));
        }
    }
}

/// The interfaces that the document of `scope` defines.
pub fn read_own<'a>(
    scope: &Scope<'a>,
    scopes: &[Scope<'a>],
    report: &mut Report,
) -> Vec<Interface<'a>> {
    let nodes = children(scope.root(), scope.interface_tag());
    nodes.map(|node| read(node, scopes, report)).collect()
}

/// Adds the interfaces of other documents that `description` binds.
pub fn add_bound<'a>(description: &mut Description<'a>, scopes: &[Scope<'a>]) {
    for node in description
        .bindings
        .iter()
        .filter_map(|binding| binding.interface)
    {
        if !description
            .interfaces
            .iter()
            .any(|known| is_same(known.node, node))
        {
            // Its faults are reported with its own document.
            description
                .interfaces
                .push(read(node, scopes, &mut Report::default()));
        }
    }
}

pub fn read<'a>(node: Element<'a>, scopes: &[Scope<'a>], report: &mut Report) -> Interface<'a> {
    let lineage = with_extended(node, scopes, report);
    let mut operations = Vec::new();

    for (depth, &interface) in lineage.iter().enumerate() {
        let scope = Scope::around(scopes, interface);
        // The faults of an inherited operation are reported with its own interface.
        let mut faults = Report::default();
        for operation in children(interface, "operation") {
            operations.push(read_operation(
                operation,
                scope,
                &lineage,
                scopes,
                &mut faults,
            ));
        }
        if depth == 0 {
            report.extend(faults.diagnostics);
        }
    }
    Interface { node, operations }
}

/// `interface`, then those that it extends, directly or not.
fn with_extended<'a>(
    interface: Element<'a>,
    scopes: &[Scope<'a>],
    report: &mut Report,
) -> Vec<Element<'a>> {
    let mut lineage = vec![interface];
    let mut next = 0;

    while let Some(&node) = lineage.get(next) {
        let scope = Scope::around(scopes, node);
        for written in chars::tokens(node.attribute("extends").unwrap_or_default()) {
            match scope.definition_named(node, "extends", written, "interface") {
                Ok(base) if is_same(base, interface) => report.push(extends_itself(interface)),
                Ok(base) if lineage.iter().any(|&known| is_same(known, base)) => {}
                Ok(base) => lineage.push(base),
                Err(error) if next == 0 => report.push(error),
                Err(_) => {}
            }
        }
        next += 1;
    }
    lineage
}

/// WSDL 2.0 Part 1, 2.2.1.
fn extends_itself(interface: Element) -> Diagnostic {
    codes::WSDL_INVALID
        .warning(format!(
            "the interface `{}` extends itself",
            name_of(interface)
        ))
        .at(interface.place_of("extends"))
        .help("take it out of the `extends` that leads back to it")
}

fn read_operation<'a>(
    node: Element<'a>,
    scope: &Scope<'a>,
    lineage: &[Element<'a>],
    scopes: &[Scope<'a>],
    report: &mut Report,
) -> Operation<'a> {
    let mut messages = Vec::new();

    for child in node.children() {
        let Some(role) = MessageRole::of(child) else {
            continue;
        };
        let parts = if !scope.is_version_2() {
            parts_of_message(child, scope, scopes)
        } else if role == MessageRole::Fault {
            parts_of_fault(child, lineage, scopes, report)
        } else {
            content_in_version_2(scope, child).map(only_part)
        };
        messages.extend(report.keep(parts).map(|parts| Message {
            node: child,
            role,
            parts,
        }));
    }
    Operation { node, messages }
}

/// The parts of the WSDL 1.1 message that `node` names. `check_messages` reports the faulty ones.
pub fn parts_of_message(
    node: Element,
    scope: &Scope,
    scopes: &[Scope],
) -> Result<Vec<Part>, Diagnostic> {
    let message = scope.definition(node, "message", "message")?;
    let home = Scope::around(scopes, message);

    let mut parts = Vec::new();
    for part in children(message, "part") {
        parts.push(Part {
            name: name_of(part).into(),
            content: content_of_part(home, part).unwrap_or(Content::Other),
        });
    }
    Ok(parts)
}

fn content_of_part(scope: &Scope, part: Element) -> Result<Content, Diagnostic> {
    let fault = match (part.token("element"), part.token("type")) {
        (Some(_), None) => return scope.content(part, "element"),
        (None, Some(_)) => return scope.content(part, "type"),
        (None, None) => "names no element or type",
        (Some(_), Some(_)) => "names both an element and a type",
    };
    Err(codes::WSDL_INVALID
        .error(format!("the part `{}` {fault}", name_of(part)))
        .at(part.place())
        .help("give it either `element` or `type`"))
}

/// The index of the fault of `interface` that a WSDL 2.0 binding's `node` refers to.
pub fn fault_of<'a>(
    node: Element,
    interface: Element<'a>,
    scopes: &[Scope<'a>],
) -> Result<usize, Diagnostic> {
    let lineage = with_extended(interface, scopes, &mut Report::default());
    scope::member(node, "fault", &faults_in(&lineage))
}

fn faults_in<'a>(lineage: &[Element<'a>]) -> Vec<Element<'a>> {
    let faults = lineage.iter().flat_map(|&one| children(one, "fault"));
    faults.collect()
}

/// The content of the WSDL 2.0 interface fault that `node` refers to.
fn parts_of_fault<'a>(
    node: Element,
    lineage: &[Element<'a>],
    scopes: &[Scope<'a>],
    report: &mut Report,
) -> Result<Vec<Part>, Diagnostic> {
    let (_, wanted) = split_qname(node.token("ref").unwrap_or_default());
    let faults = faults_in(lineage);

    let Some(namesake) = faults.iter().position(|&fault| name_of(fault) == wanted) else {
        return Err(codes::WSDL_INVALID
            .error(format!("the interface has no fault `{wanted}`"))
            .at(node.place_of("ref"))
            .suggest(wanted, faults.into_iter().map(name_of)));
    };
    // With the wrong prefix, it is still clear which fault is meant.
    let index = or_warn(scope::member(node, "fault", &faults), report);
    let fault = faults[index.unwrap_or(namesake)];

    let content = content_in_version_2(Scope::around(scopes, fault), fault);
    Ok(only_part(content.unwrap_or(Content::Other)))
}

fn content_in_version_2(scope: &Scope, node: Element) -> Result<Content, Diagnostic> {
    match node.token("element") {
        Some("#any") => Ok(Content::AnyElement),
        Some("#none") => Ok(Content::Empty),
        Some("#other") | None => Ok(Content::Other),
        Some(_) => scope.content(node, "element"),
    }
}

fn only_part(content: Content) -> Vec<Part> {
    vec![Part {
        name: String::new(),
        content,
    }]
}
