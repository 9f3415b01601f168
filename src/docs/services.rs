//! The WSDL documents that get a page under `doc/services`, and the components that their messages name.

use super::html::{Html, html};
use super::page::{SERVICES, badge, code, fragment, table};
use crate::diagnostic::Report;
use crate::diagnostic::wording::count;
use crate::model::{Component, Model};
use crate::project::RelPath;
use crate::project::portable::PathClaims;
use crate::wsdl::{self, Description, Interface, Operation, name_of};
use rustc_hash::FxHashMap;

/// The WSDL documents that get a page, ours first.
pub struct Services<'a> {
    pub documents: Vec<Documented<'a>>,
    /// The operations that name each element or type: an index into `documents`, and an anchor.
    users: FxHashMap<Component, Vec<(usize, String)>>,
}

pub struct Documented<'a> {
    pub description: Description<'a>,
    pub path: RelPath,
}

/// The id of an operation on its page.
pub fn anchor(interface: &Interface, operation: &Operation) -> String {
    format!("{}.{}", name_of(interface.node), name_of(operation.node))
}

impl<'a> Services<'a> {
    pub fn new(model: &'a Model) -> Self {
        // `check` reports the faults; here, whatever could be read is shown.
        let mut descriptions = wsdl::read(model, &mut Report::default());
        descriptions.retain(|one| !one.interfaces.is_empty() || !one.endpoints.is_empty());
        descriptions.sort_by_key(|one| (!one.document.is_ours, &one.document.path));

        let list = RelPath::new(SERVICES);
        let mut claims = PathClaims::default();
        claims.claim(&list);

        let mut services = Self {
            documents: Vec::new(),
            users: FxHashMap::default(),
        };
        for description in descriptions {
            let name = format!("{}.html", description.document.path.stem());
            let path = claims.claim(&list.parent().join(name));
            services.note_users(&description);
            services.documents.push(Documented { description, path });
        }
        services
    }

    fn note_users(&mut self, description: &Description) {
        for interface in &description.interfaces {
            for operation in &interface.operations {
                let user = (self.documents.len(), anchor(interface, operation));
                for component in operation.components() {
                    let users = self.users.entry(component).or_default();
                    if users.last() != Some(&user) {
                        users.push(user.clone());
                    }
                }
            }
        }
    }

    /// The elements and types that messages name.
    pub fn components(&self) -> Vec<Component> {
        let descriptions = self.documents.iter().map(|one| &one.description);
        descriptions.flat_map(Description::components).collect()
    }

    /// Whether an operation sends or receives `component`.
    pub fn exchange(&self, component: Component) -> bool {
        self.users.contains_key(&component)
    }

    /// Links from the page `from` to the operations that send or receive `component`.
    pub fn operations_with(&self, component: Component, from: &RelPath) -> Vec<Html> {
        let link = |(index, anchor): &(usize, String)| {
            let page = self.documents[*index].path.uri_from(from);
            html!(r#"<a href="{}{}">{}</a>"#, page, fragment(anchor), anchor)
        };
        self.users
            .get(&component)
            .into_iter()
            .flatten()
            .map(link)
            .collect()
    }
}

/// A table of the services, for the page `from`.
pub fn listing(documents: &[Documented], from: &RelPath) -> Html {
    let row = |Documented { description, path }: &Documented| {
        let interfaces = description.interfaces.iter();
        let operations = interfaces.map(|one| one.operations.len()).sum();
        let link = html!(
            r#"<a href="{}">{}</a>"#,
            path.uri_from(from),
            description.title()
        );
        [
            html!("{}{}", link, third_party_badge(description)),
            code(description.document.path.file_name()),
            html!("{}", count(operations, "operation")),
        ]
    };
    table(["Service", "File", "Offers"], documents.iter().map(row))
}

pub fn third_party_badge(description: &Description) -> Html {
    if description.document.is_ours {
        Html::default()
    } else {
        badge("third-party")
    }
}
