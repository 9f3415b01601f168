//! Links from one page to the pages of the reference.

use crate::docs::html::{DOC_FOLDER, Html, html};
use crate::docs::inventory::{Entry, Inventory, Namespace};
use crate::docs::page::{code, fragment, in_reference};
use crate::model::{Component, Site};
use crate::project::RelPath;
use crate::resolve::{DocId, SCHEMAS};
use crate::xml::{Name, XS};

pub struct Links<'a> {
    pub inventory: &'a Inventory<'a>,
    /// The way to the reference's folder.
    base: String,
    here: Option<&'a Entry<'a>>,
    /// The namespace whose names need no prefix. If there is none, only XSD's have one.
    home: Option<&'a str>,
}

pub fn namespace_name(name: &str) -> &str {
    if name.is_empty() {
        "No namespace"
    } else {
        name
    }
}

impl<'a> Links<'a> {
    pub fn new(inventory: &'a Inventory, from: &RelPath) -> Self {
        let index = in_reference("index.html").uri_from(from);
        Self {
            inventory,
            base: index.trim_end_matches("index.html").into(),
            here: None,
            home: None,
        }
    }

    /// For markup that is written once, and then shown on any page.
    pub fn for_any_page(inventory: &'a Inventory) -> Self {
        Self {
            inventory,
            base: format!("{DOC_FOLDER}reference/"),
            here: None,
            home: None,
        }
    }

    /// For markup about `entry` that is shown on any page but its own.
    pub fn about(inventory: &'a Inventory, entry: &'a Entry) -> Self {
        Self {
            home: Some(&entry.name.namespace),
            ..Self::for_any_page(inventory)
        }
    }

    pub fn on(inventory: &'a Inventory, here: &'a Entry) -> Self {
        Self {
            inventory,
            base: "../../".into(),
            here: Some(here),
            home: Some(&here.name.namespace),
        }
    }

    /// Whether these are links on the page of a component.
    pub fn are_on_component(&self) -> bool {
        self.here.is_some()
    }

    /// The address of a section of the page that shows `component`.
    pub fn href_of_section(&self, component: Component, id: &str) -> Option<String> {
        let entry = self.inventory.entry(component)?;
        if self.here.is_some_and(|here| here.index == entry.index) {
            Some(fragment(id))
        } else if entry.component == component {
            Some(self.href(entry) + &fragment(id))
        } else {
            self.href_of(component)
        }
    }

    pub fn href(&self, entry: &Entry) -> String {
        match (self.here, entry.uri.split_once('/')) {
            (Some(here), Some((_, within))) if here.namespace == entry.namespace => {
                ["../", within].concat()
            }
            _ => [&*self.base, &entry.uri].concat(),
        }
    }

    /// The address of `path`, which lies within the reference.
    pub fn href_within(&self, path: &RelPath) -> String {
        format!("{}{}", self.base, path.to_uri())
    }

    /// Where `site` is shown on the page that holds `component`, or else that page.
    pub fn href_at(&self, component: Component, site: Site) -> Option<String> {
        let entry = self.inventory.entry(component)?;
        Some(match self.inventory.anchor(entry, site) {
            Some(anchor) if self.here.is_some_and(|here| here.index == entry.index) => {
                fragment(&anchor.id)
            }
            Some(anchor) => self.href(entry) + &fragment(&anchor.id),
            None => self.href(entry),
        })
    }

    pub fn href_of(&self, component: Component) -> Option<String> {
        self.href_at(component, self.inventory.model.origin(component)?.site)
    }

    /// `name`, with a prefix if it is of another namespace than the page.
    pub fn spelt(&self, name: &Name) -> String {
        let namespace = &*name.namespace;
        let is_at_home = self.home.map_or(namespace != XS, |home| home == namespace);
        if is_at_home {
            name.local.to_string()
        } else {
            self.prefixed(name)
        }
    }

    pub fn prefixed(&self, name: &Name) -> String {
        match self.inventory.prefix(&name.namespace) {
            Some(prefix) => format!("{prefix}:{}", name.local),
            None => name.local.to_string(),
        }
    }

    /// `text` as a link to `component`, or as code if that has no page.
    pub fn labelled(&self, component: Component, text: &str) -> Html {
        let class = || crate::docs::inventory::Kind::of(self.inventory.model, component).folder();
        self.href_of(component).map_or_else(
            || code(text),
            |href| html!(r#"<a class="{}" href="{}">{}</a>"#, class(), href, text),
        )
    }

    /// A global component by its name, and any other by its path from the global one around it.
    pub fn to(&self, component: Component) -> Html {
        let model = self.inventory.model;
        match model
            .origin(component)
            .filter(|origin| origin.owner != component)
        {
            Some(origin) => self.to_part(origin.owner, origin.site),
            None => self.labelled(component, &self.name_of(component)),
        }
    }

    /// The nearest part with an anchor at or around `site`, in the global component `owner`.
    pub fn to_part(&self, owner: Component, site: Site) -> Html {
        let found = self
            .inventory
            .entry(owner)
            .and_then(|entry| Some((entry, self.inventory.anchor_around(entry, site)?)));
        match found {
            Some((entry, anchor)) => {
                let href = self.href_at(owner, anchor.site);
                html!(
                    r#"<a class="{}" href="{}">{}{}</a>"#,
                    entry.kind.folder(),
                    href,
                    self.name_of(owner),
                    anchor.id
                )
            }
            None => self.labelled(owner, &self.name_of(owner)),
        }
    }

    pub fn name_of(&self, component: Component) -> String {
        self.inventory
            .model
            .name(component)
            .map(|name| self.spelt(name))
            .unwrap_or_default()
    }

    pub fn href_of_namespace(&self, namespace: &Namespace) -> String {
        format!(
            "{}{}/index.html",
            self.base,
            RelPath::new(&namespace.folder).to_uri()
        )
    }

    pub fn to_namespace(&self, name: &str) -> Html {
        match self
            .inventory
            .namespaces
            .iter()
            .find(|namespace| *namespace.name == *name)
        {
            Some(namespace) => html!(
                r#"<a href="{}">{}</a>"#,
                self.href_of_namespace(namespace),
                namespace_name(name)
            ),
            None => html!("{}", namespace_name(name)),
        }
    }

    pub fn href_of_file(&self, doc: DocId) -> Option<String> {
        self.inventory
            .files
            .get(&doc)
            .map(|path| format!("{}{}", self.base, path.to_uri()))
    }

    pub fn to_file(&self, doc: DocId) -> Html {
        let name = self.inventory.model.set[doc]
            .path
            .relative_to(&RelPath::new(SCHEMAS));
        match self.href_of_file(doc) {
            Some(href) => html!(r#"<a href="{}">{}</a>"#, href, name.as_str()),
            None => html!("{} (not bundled)", name.as_str()),
        }
    }
}
