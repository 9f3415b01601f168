//! Bindings and endpoints (WSDL 1.1, 2.5 to 2.7; WSDL 2.0 Part 1, 2.7 to 2.13).
//!
//! A fault here is only a warning. The schemas and the operations are still sound, and published
//! documents that leave their bindings to another file are common.

use super::protocols::{HTTP, HTTP_IN_VERSION_2, SOAP_1_1, SOAP_1_2, SOAP_IN_VERSION_2};
use super::scope::Scope;
use super::{
    Binding, Description, Endpoint, Interface, MessageRole, Operation, Protocol, children,
    interfaces, is_same, name_of, or_warn, wire,
};
use crate::diagnostic::{Diagnostic, Report, codes, wording};
use crate::xml::Element;
use rustc_hash::FxHashMap;

/// The bindings that the document of `scope` defines.
pub fn read_own<'a>(
    scope: &Scope<'a>,
    scopes: &[Scope<'a>],
    report: &mut Report,
) -> Vec<Binding<'a>> {
    let nodes = children(scope.root(), "binding");
    nodes.map(|node| read(node, scopes, report)).collect()
}

/// Adds the document's endpoints, and the bindings of other documents that they use.
pub fn add_endpoints<'a>(
    description: &mut Description<'a>,
    scope: &Scope<'a>,
    scopes: &[Scope<'a>],
    report: &mut Report,
) {
    for service in children(scope.root(), "service") {
        let mut offered = None;
        if scope.is_version_2() {
            offered = or_warn(scope.definition(service, "interface", "interface"), report);
        }

        for node in children(service, "port").chain(children(service, "endpoint")) {
            let address = addresses(node).find_map(|extension| extension.token("location"));
            description.endpoints.push(Endpoint {
                node,
                service,
                address: address.or(node.token("address")),
            });

            if let Some(named) = or_warn(scope.definition(node, "binding", "binding"), report) {
                let binding = known_or_read(&mut description.bindings, named, scopes);
                report.extend(wrong_address(node, binding));
                report.extend(offered.and_then(|one| wrong_interface(node, binding, one)));
            }
        }
    }
}

fn known_or_read<'a, 'b>(
    bindings: &'b mut Vec<Binding<'a>>,
    node: Element<'a>,
    scopes: &[Scope<'a>],
) -> &'b Binding<'a> {
    if let Some(index) = bindings.iter().position(|known| is_same(known.node, node)) {
        return &bindings[index];
    }
    // Its faults are reported with its own document.
    bindings.push(read(node, scopes, &mut Report::default()));
    &bindings[bindings.len() - 1]
}

fn addresses(port: Element<'_>) -> impl Iterator<Item = Element<'_>> {
    port.children().filter(|child| child.local() == "address")
}

/// A port has at most one address (WSDL 1.1, 2.6), and exactly one with SOAP (3.8).
fn wrong_address(port: Element, binding: &Binding) -> Option<Diagnostic> {
    let is_soap = binding.protocol.is_some_and(Protocol::is_soap);
    let (fault, help) = match addresses(port).count() {
        0 if is_soap && port.local() == "port" => {
            ("has no address", "add a `soap:address` with a `location`")
        }
        0 | 1 => return None,
        _ => ("has several addresses", "write a port for each address"),
    };
    let warning = codes::WSDL_INVALID.warning(format!("the port `{}` {fault}", name_of(port)));
    Some(warning.at(port.place_of("name")).help(help))
}

/// WSDL 2.0 Part 1, 2.13.1.
fn wrong_interface(endpoint: Element, binding: &Binding, offered: Element) -> Option<Diagnostic> {
    let bound = binding.interface.filter(|&one| !is_same(one, offered))?;
    let message = format!(
        "the binding `{}` is for `{}`, but the service offers `{}`",
        name_of(binding.node),
        name_of(bound),
        name_of(offered)
    );
    let warning = codes::WSDL_INVALID.warning(message);
    Some(
        warning
            .at(endpoint.place_of("binding"))
            .help("name a binding of the service's interface"),
    )
}

fn read<'a>(node: Element<'a>, scopes: &[Scope<'a>], report: &mut Report) -> Binding<'a> {
    let scope = Scope::around(scopes, node);
    let mut binding = Binding {
        node,
        interface: bound_interface(node, scope, report),
        protocol: protocol(node),
        operations: Vec::new(),
    };
    report.extend(wrong_protocol(node, scope));

    // The faults of the interface are reported with its own document.
    let Some(interface) = binding.interface else {
        return binding;
    };
    let interface = interfaces::read(interface, scopes, &mut Report::default());

    let bound = pair_operations(node, &interface, scope, report);
    for (operation, bound) in interface.operations.iter().zip(bound) {
        // WSDL 2.0 has default rules for an operation that the binding does not mention.
        if bound.is_some() || scope.is_version_2() {
            let read = wire::read(operation, node, bound, scopes, report);
            binding.operations.push(read);
        }
    }
    for fault in children(node, "fault") {
        or_warn(interfaces::fault_of(fault, interface.node, scopes), report);
    }
    binding
}

fn bound_interface<'a>(
    binding: Element,
    scope: &Scope<'a>,
    report: &mut Report,
) -> Option<Element<'a>> {
    if !scope.is_version_2() {
        return or_warn(scope.definition(binding, "type", "portType"), report);
    }

    // One that names no interface, operation or fault fits any interface (Part 1, 2.7.1).
    let mut details = children(binding, "operation").chain(children(binding, "fault"));
    if binding.token("interface").is_none() && details.next().is_none() {
        return None;
    }
    or_warn(scope.definition(binding, "interface", "interface"), report)
}

/// The indexes of an interface's operations. Generated services have thousands.
type OperationsByName<'a> = FxHashMap<&'a str, Vec<usize>>;

/// For each operation of `interface`, the `operation` of `binding` that binds it.
fn pair_operations<'a>(
    binding: Element<'a>,
    interface: &Interface,
    scope: &Scope,
    report: &mut Report,
) -> Vec<Option<Element<'a>>> {
    let mut by_name = OperationsByName::default();
    for (index, operation) in interface.operations.iter().enumerate() {
        by_name
            .entry(name_of(operation.node))
            .or_default()
            .push(index);
    }

    let mut bound: Vec<Option<Element>> = vec![None; interface.operations.len()];
    for node in children(binding, "operation") {
        let named = operations_named(node, interface, &by_name, scope);
        let Some(candidates) = or_warn(named, report) else {
            continue;
        };
        match candidates.iter().find(|&&index| bound[index].is_none()) {
            Some(&index) => bound[index] = Some(node),
            None => {
                let name = name_of(interface.operations[candidates[0]].node);
                report.push(bound_twice(name, node, bound[candidates[0]]));
            }
        }
    }

    if !scope.is_version_2() {
        let pairs = interface.operations.iter().zip(&bound);
        let unbound = pairs.filter(|(_, bound)| bound.is_none());
        let names: Vec<_> = unbound.map(|(one, _)| name_of(one.node)).collect();
        report.extend(lacks_operations(binding, interface, &names));
    }
    bound
}

/// The indexes of the operations that the binding's `node` may mean. There is at least one.
fn operations_named(
    node: Element,
    interface: &Interface,
    by_name: &OperationsByName,
    scope: &Scope,
) -> Result<Vec<usize>, Diagnostic> {
    let operations = &interface.operations;
    if scope.is_version_2() {
        let nodes: Vec<_> = operations.iter().map(|one| one.node).collect();
        return Ok(vec![super::scope::member(node, "operation", &nodes)?]);
    }

    let name = name_of(node);
    let Some(mut found) = by_name.get(name).cloned() else {
        let message = format!("`{}` has no operation `{name}`", name_of(interface.node));
        let error = codes::WSDL_INVALID.error(message).at(node.place_of("name"));
        return Err(error.suggest(name, operations.iter().map(|one| name_of(one.node))));
    };

    // Overloaded operations are told apart by the names of their messages (WSDL 1.1, 2.5).
    let fits = |&index: &usize| has_same_message_names(node, &operations[index]);
    if found.iter().any(fits) {
        found.retain(fits);
    }
    Ok(found)
}

fn has_same_message_names(bound: Element, operation: &Operation) -> bool {
    [MessageRole::Input, MessageRole::Output]
        .iter()
        .all(|role| {
            let name_in = |parent| children(parent, role.name()).next().map(name_of);
            name_in(bound)
                .is_none_or(|name| name.is_empty() || Some(name) == name_in(operation.node))
        })
}

fn bound_twice(name: &str, second: Element, first: Option<Element>) -> Diagnostic {
    codes::WSDL_INVALID
        .warning(format!("the operation `{name}` is bound twice"))
        .at(second.place_of("name"))
        .label(first.map(|one| one.place_of("name")), "first bound here")
        .help("remove one of the two")
}

/// WS-I Basic Profile 1.1, R2718.
fn lacks_operations(binding: Element, interface: &Interface, names: &[&str]) -> Option<Diagnostic> {
    if names.is_empty() {
        return None;
    }
    let message = format!(
        "the binding `{}` lacks {} of `{}`: {}",
        name_of(binding),
        wording::count(names.len(), "operation"),
        name_of(interface.node),
        wording::some_of(names, 5)
    );
    let warning = codes::WSDL_INVALID.warning(message);
    Some(
        warning
            .at(binding.place_of("name"))
            .help("bind each operation of the port type, or clients cannot call it"),
    )
}

/// The extensions that say which protocol a WSDL 1.1 binding is for, such as `soap:binding`.
/// Beside a known one, an unknown one holds a toolkit's settings, as Microsoft's `stk:binding` does.
fn protocol_extensions(binding: Element<'_>) -> Vec<Element<'_>> {
    let (known, unknown): (Vec<_>, Vec<_>) = binding
        .children()
        .filter(|child| child.local() == "binding" && child.namespace() != binding.namespace())
        .partition(|child| [SOAP_1_1, SOAP_1_2, HTTP].contains(&child.namespace()));
    if known.is_empty() { unknown } else { known }
}

fn protocol(binding: Element) -> Option<Protocol> {
    let version = binding.attribute_node(SOAP_IN_VERSION_2, "version");
    let is_1_1 = version.is_some_and(|one| one.value() == "1.1");
    let extension = protocol_extensions(binding)
        .first()
        .map(|one| one.namespace());

    match extension.or(binding.token("type"))? {
        SOAP_1_1 => Some(Protocol::Soap11),
        SOAP_IN_VERSION_2 if is_1_1 => Some(Protocol::Soap11),
        SOAP_1_2 | SOAP_IN_VERSION_2 => Some(Protocol::Soap12),
        HTTP | HTTP_IN_VERSION_2 => Some(Protocol::Http),
        _ => None,
    }
}

/// A binding specifies exactly one protocol (WSDL 1.1, 2.5; WSDL 2.0 Part 1, 2.7.1; Part 2, 5.5.2).
fn wrong_protocol(binding: Element, scope: &Scope) -> Option<Diagnostic> {
    const NONE: &str = "names no protocol";
    let transport = binding.attribute_node(SOAP_IN_VERSION_2, "protocol");

    let (fault, help) = if scope.is_version_2() {
        match binding.token("type") {
            None => (NONE, "add the attribute `type`"),
            Some(SOAP_IN_VERSION_2) if transport.is_none() => (
                "names no protocol to carry SOAP",
                "add `wsoap:protocol`, such as `http://www.w3.org/2003/05/soap/bindings/HTTP/`",
            ),
            Some(_) => return None,
        }
    } else {
        match protocol_extensions(binding).len() {
            0 => (NONE, "add a `soap:binding`, or that of another protocol"),
            1 => return None,
            _ => ("names several protocols", "write a binding for each"),
        }
    };
    let message = format!("the binding `{}` {fault}", name_of(binding));
    let warning = codes::WSDL_INVALID.warning(message);
    Some(warning.at(binding.place_of("name")).help(help))
}
