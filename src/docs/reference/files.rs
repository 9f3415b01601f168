//! A page for each schema document, and the list of them all.

use super::{Manual, graph};
use crate::docs::Extent;
use crate::docs::html::{Html, html};
use crate::docs::inventory::{Entry, FILES};
use crate::docs::page::{Page, badges, code, facts, in_reference, table};
use crate::model::Site;
use crate::resolve::{DocId, LinkKind};
use rayon::prelude::*;

impl Manual<'_> {
    pub(super) fn file_pages(&self) -> Vec<Page> {
        let set = &self.inventory.model.set;

        let mut entries = vec![Vec::new(); set.docs.len()];
        for namespace in &self.inventory.namespaces {
            for entry in self.inventory.entries_of(namespace) {
                entries[entry.site.doc.0].push(entry);
            }
        }
        for of_file in &mut entries {
            of_file.sort_by_key(|entry| entry.kind);
        }

        let mut users = vec![Vec::new(); set.docs.len()];
        for (id, doc) in set.iter() {
            for target in doc.links.iter().filter_map(|link| link.target) {
                users[target.0].push(id);
            }
        }

        let mut shipped: Vec<_> = self.inventory.files.keys().copied().collect();
        shipped.sort_by_key(|&id| &set[id].path);
        let page = |&id: &DocId| self.file_page(id, &entries[id.0], &users[id.0]);
        shipped
            .par_iter()
            .map(page)
            .chain([self.file_list(&shipped)])
            .collect()
    }

    fn file_list(&self, shipped: &[DocId]) -> Page {
        let (mut page, links) = self.page_at(&format!("{FILES}/index.html"), "Schema files");
        let set = &self.inventory.model.set;

        let row = |&doc: &DocId| {
            let mark = badges([("entry", set.entries.contains(&doc))]);
            let summary = self.notes.summary([root_of(doc)]);
            [
                html!("{}{}", links.to_file(doc), mark),
                html!("{}", summary),
            ]
        };
        let list = |ours| {
            let docs = shipped.iter().filter(|&&id| set[id].is_ours() == ours);
            table(["File", "Summary"], docs.map(row))
        };

        let picture = graph::picture(&self.inventory, &links);
        page.section("imports", "Imports", picture);
        page.section("files", "Files", list(true));
        page.section("third-party", "Third-party files", list(false));
        page
    }

    fn file_page(&self, id: DocId, entries: &[&Entry], users: &[DocId]) -> Page {
        let set = &self.inventory.model.set;
        let (doc, path) = (&set[id], self.inventory.files[&id].as_str());

        let (mut page, links) = self.page_at(path, doc.path.file_name());
        let up = page.link("Schema files", &in_reference(FILES).join("index.html"));
        page.trail.push(up);
        page.kind = Some("schema file");
        page.badges = badges([
            ("entry", set.entries.contains(&id)),
            ("third-party", !doc.is_ours()),
        ]);

        let list = |docs: &[DocId]| Html::join(docs.iter().map(|&doc| links.to_file(doc)), ", ");
        let linked_by = |kind| {
            let of_kind = doc.links.iter().filter(|link| link.kind == kind);
            list(&Vec::from_iter(of_kind.filter_map(|link| link.target)))
        };
        let in_release = match self.extent {
            Extent::Release => page.link(doc.path.as_str(), &doc.path).html(),
            Extent::Reference => code(doc.path.as_str()),
        };
        let root = doc.xml.root();
        let form = root.token("elementFormDefault").unwrap_or("unqualified");

        let about = facts([
            ("In the release", in_release),
            ("Namespace", links.to_namespace(&doc.namespace)),
            ("Version", html!("{}", root.token("version"))),
            ("Local elements", html!("{}", form)),
            ("Includes", linked_by(LinkKind::Include)),
            ("Imports", linked_by(LinkKind::Import)),
            ("Redefines", linked_by(LinkKind::Redefine)),
            ("Overrides", linked_by(LinkKind::Override)),
            ("Used by", list(users)),
        ]);
        page.lead = html!("{}{}", self.said(root_of(id)), about);
        self.list_by_kind(&mut page, &links, entries);
        page
    }
}

/// The `xs:schema` element of `doc`.
fn root_of(doc: DocId) -> Site {
    Site {
        doc,
        node: Default::default(),
    }
}
