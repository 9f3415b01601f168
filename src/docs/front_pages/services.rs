//! The pages under `doc/services`: one for each WSDL document that has operations, and their list.

use crate::docs::Extent;
use crate::docs::html::{Html, html, put};
use crate::docs::notes::documentation::Renderer;
use crate::docs::page::{Page, SERVICES, code, facts, fragment, table};
use crate::docs::reference::{Links, Manual};
use crate::docs::services::{Documented, anchor, listing, third_party_badge};
use crate::model::Component;
use crate::project::RelPath;
use crate::references::passwords;
use crate::resolve::WSDL_2;
use crate::wsdl::{
    self, BoundOperation, Content, Description, Interface, Message, MessageRole, Operation, Part,
    Protocol, name_of,
};
use crate::xml::Element;

/// None for a project without services.
pub fn pages(manual: &Manual) -> Vec<Page> {
    let documents = &manual.services.documents;
    if documents.is_empty() {
        return Vec::new();
    }

    let mut pages = vec![list_page(documents)];
    for documented in documents {
        let writer = Writer {
            manual,
            description: &documented.description,
            links: Links::new(&manual.inventory, &documented.path),
        };
        pages.push(writer.page(documented.path.clone()));
    }
    pages
}

fn list_page(documents: &[Documented]) -> Page {
    let mut page = Page::new(RelPath::new(SERVICES), "Services");
    page.lead = listing(documents, &page.path);
    page
}

/// The different actions that the bindings give an operation.
fn actions(bound: &[&BoundOperation]) -> Html {
    let mut actions = Vec::new();
    for action in bound.iter().map(|one| one.action.as_str()) {
        if !action.is_empty() && !actions.contains(&action) {
            actions.push(action);
        }
    }
    Html::join(actions.into_iter().map(code), ", ")
}

/// Writes the page of one WSDL document.
struct Writer<'a> {
    manual: &'a Manual<'a>,
    description: &'a Description<'a>,
    links: Links<'a>,
}

impl Writer<'_> {
    fn page(&self, path: RelPath) -> Page {
        let mut page = Page::new(path, self.description.title());
        page.kind = Some("service");
        page.badges = third_party_badge(self.description);
        page.trail
            .push(page.link("Services", &RelPath::new(SERVICES)));
        page.lead = self.lead(&page);

        page.section("service-endpoints", "Endpoints", self.endpoints());
        page.section("service-bindings", "Bindings", self.bindings());
        for interface in &self.description.interfaces {
            let name = name_of(interface.node);
            page.section(name, name, self.interface(interface));
        }
        page
    }

    fn lead(&self, page: &Page) -> Html {
        let document = self.description.document;
        let root = document.xml.root();

        let mut lead = self.said(root);
        for service in wsdl::children(root, "service") {
            put!(lead, "{}", self.said(service));
        }

        let file = match self.manual.extent {
            Extent::Release => page.link(document.path.as_str(), &document.path).html(),
            Extent::Reference => code(document.path.as_str()),
        };
        let version = if root.namespace() == WSDL_2 {
            "2.0"
        } else {
            "1.1"
        };
        let schemas = document.schemas.iter().map(|&doc| self.links.to_file(doc));
        let about = facts([
            ("In the release", file),
            ("Namespace", html!("{}", document.namespace())),
            ("WSDL version", html!("{}", version)),
            ("Schemas", Html::join(schemas, ", ")),
        ]);
        html!("{}{}", lead, about)
    }

    /// What the author says in the `documentation` of `node`.
    fn said(&self, node: Element) -> Html {
        let markup = self.manual.subject.loaded.project.manifest.docs.markup;
        let renderer = Renderer {
            markup,
            locate_image: &|_| None,
            is_declared: &|_| false,
        };

        let mut said = Html::default();
        for child in wsdl::children(node, "documentation") {
            let rendered = renderer.render(child);
            put!(said, "{}{}", rendered.prose, rendered.fields);
        }
        said
    }

    fn endpoints(&self) -> Html {
        let mut rows = Vec::new();
        for endpoint in &self.description.endpoints {
            let (name, service) = (name_of(endpoint.node), name_of(endpoint.service));
            let binding = endpoint.node.token("binding").unwrap_or_default();
            // An address is for programs, so it is not a link.
            let address = endpoint.address.map(|url| code(&passwords::removed(url)));
            rows.push([
                html!("{} <small>{}</small>", name, service),
                html!("{}", crate::xml::split_qname(binding).1),
                address.unwrap_or_default(),
            ]);
        }
        table(["Endpoint", "Binding", "Address"], rows)
    }

    fn bindings(&self) -> Html {
        let link = |name: &str| html!(r#"<a href="{}">{}</a>"#, fragment(name), name);
        let mut rows = Vec::new();
        for binding in &self.description.bindings {
            rows.push([
                html!("{}", name_of(binding.node)),
                html!("{}", binding.protocol.map(Protocol::name)),
                binding.interface.map(name_of).map(link).unwrap_or_default(),
            ]);
        }
        table(["Binding", "Protocol", "Operations"], rows)
    }

    fn interface(&self, interface: &Interface) -> Html {
        /// The most operations that need no list of their names.
        const FEW: usize = 3;
        let mut out = self.said(interface.node);

        if interface.operations.is_empty() {
            put!(out, "<p>It has no operations.</p>");
        } else if interface.operations.len() > FEW {
            put!(out, r#"<ul class="columns">"#);
            for operation in &interface.operations {
                let href = fragment(&anchor(interface, operation));
                put!(
                    out,
                    r#"<li><a href="{}">{}</a></li>"#,
                    href,
                    name_of(operation.node)
                );
            }
            put!(out, "</ul>");
        }

        for operation in &interface.operations {
            put!(out, "{}", self.operation(interface, operation));
        }
        out
    }

    fn operation(&self, interface: &Interface, operation: &Operation) -> Html {
        let messages = |role: MessageRole| {
            let of_role = operation.messages.iter().filter(|one| one.role == role);
            Html::join(of_role.map(|message| self.message(message)), ", ")
        };
        let bound = self.bound(interface, operation);
        let about = facts([
            ("Input", messages(MessageRole::Input)),
            ("Output", messages(MessageRole::Output)),
            ("Faults", messages(MessageRole::Fault)),
            ("SOAP headers", self.headers(&bound)),
            ("SOAP action", actions(&bound)),
        ]);

        html!(
            r#"<article id="{}"><h3>{}</h3>{}{}</article>"#,
            anchor(interface, operation),
            name_of(operation.node),
            self.said(operation.node),
            about
        )
    }

    /// `operation` in each binding of `interface`.
    fn bound(&self, interface: &Interface, operation: &Operation) -> Vec<&BoundOperation> {
        let bindings = self.description.bindings.iter();
        bindings
            .filter(|binding| binding.interface.map(name_of) == Some(name_of(interface.node)))
            .filter_map(|binding| binding.of(operation))
            .collect()
    }

    /// The different headers of all the messages.
    fn headers(&self, bound: &[&BoundOperation]) -> Html {
        let messages = bound.iter().flat_map(|one| &one.messages);
        let mut parts = Vec::new();
        for header in messages.flat_map(|message| &message.headers) {
            let part = Part {
                name: header.name.local.to_string(),
                content: header.content.clone(),
            };
            if !parts.contains(&part) {
                parts.push(part);
            }
        }
        Html::join(parts.iter().map(|part| self.part(part)), ", ")
    }

    fn message(&self, message: &Message) -> Html {
        match &message.parts[..] {
            [] => html!("nothing"),
            parts => Html::join(parts.iter().map(|part| self.part(part)), ", "),
        }
    }

    fn way_to_explorer(&self, element: Component) -> Option<Html> {
        let explorer = self
            .manual
            .explorer_of(self.manual.inventory.entry(element)?)?;
        Some(html!(
            r#" <small>(<a href="{}">explore</a>)</small>"#,
            self.links.href_within(&explorer)
        ))
    }

    fn part(&self, part: &Part) -> Html {
        match &part.content {
            // An element has its own name; a type takes the part's.
            Content::Declared(element @ Component::Element(_)) => {
                html!(
                    "{}{}",
                    self.links.to(*element),
                    self.way_to_explorer(*element)
                )
            }
            Content::Declared(other) => html!("{}: {}", part.name, self.links.to(*other)),
            Content::Undeclared(name) => html!("{}: {}", part.name, code(&name.local)),
            Content::AnyElement => html!("any element"),
            Content::Empty => html!("nothing"),
            Content::Other => html!("content that no schema describes"),
        }
    }
}
