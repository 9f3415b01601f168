//! A page for each schema document, and the list of them all.

use super::{Manual, graph};
use crate::docs::Extent;
use crate::docs::html::{Html, html};
use crate::docs::inventory::{Entry, FILES};
use crate::docs::page::{Page, badge, code, facts, in_reference, table};
use crate::model::Site;
use crate::resolve::{DocId, LinkKind};
use rayon::prelude::*;

impl Manual<'_> {
    pub(super) fn file_pages(&self) -> Vec<Page> {
        let set = &self.inventory.model.set;
        let (mut entries, mut users) = (
            vec![Vec::new(); set.docs.len()],
            vec![Vec::new(); set.docs.len()],
        );
        let all = self
            .inventory
            .namespaces
            .iter()
            .flat_map(|namespace| self.inventory.entries_of(namespace));
        all.for_each(|entry| entries[entry.site.doc.0].push(entry));
        entries
            .iter_mut()
            .for_each(|entries| entries.sort_by_key(|entry| entry.kind));
        for (id, doc) in set.iter() {
            doc.links
                .iter()
                .filter_map(|link| link.target)
                .for_each(|target| users[target.0].push(id));
        }
        let mut shipped: Vec<_> = set
            .iter()
            .filter(|(_, doc)| doc.shipped)
            .map(|(id, _)| id)
            .collect();
        shipped.sort_by_key(|&id| &set[id].path);
        let pages = shipped
            .par_iter()
            .map(|&id| self.file_page(id, &entries[id.0], &users[id.0]));
        pages.chain([self.file_list(&shipped)]).collect()
    }

    fn file_list(&self, shipped: &[DocId]) -> Page {
        let (mut page, links) = self.page_at(&format!("{FILES}/index.html"), "Schema files");
        let set = &self.inventory.model.set;
        let row = |&doc: &DocId| {
            let summary = self.notes.summary([Site {
                doc,
                node: Default::default(),
            }]);
            [
                html!(
                    "{}{}",
                    links.to_file(doc),
                    set.entries.contains(&doc).then(|| badge("entry"))
                ),
                html!("{}", summary),
            ]
        };
        let list = |ours| {
            table(
                ["File", "Summary"],
                shipped
                    .iter()
                    .filter(|&&id| set[id].is_ours() == ours)
                    .map(row),
            )
        };
        page.section(
            "imports",
            "Imports",
            graph::picture(&self.inventory, &links),
        );
        page.section("files", "Files", list(true));
        page.section("third-party", "Third-party files", list(false));
        page
    }

    fn file_page(&self, id: DocId, entries: &[&Entry], users: &[DocId]) -> Page {
        let set = &self.inventory.model.set;
        let doc = &set[id];
        let (mut page, links) =
            self.page_at(self.inventory.files[&id].as_str(), doc.path.file_name());
        page.kind = Some("schema file");
        page.trail
            .push(page.link("Schema files", &in_reference(FILES).join("index.html")));
        page.badges = html!(
            "{}{}",
            set.entries.contains(&id).then(|| badge("entry")),
            (!doc.is_ours()).then(|| badge("third-party"))
        );
        let list = |docs: &mut dyn Iterator<Item = DocId>| {
            Html::join(docs.map(|doc| links.to_file(doc)), ", ")
        };
        let by = |kind| {
            list(
                &mut doc
                    .links
                    .iter()
                    .filter(|link| link.kind == kind)
                    .filter_map(|link| link.target),
            )
        };
        let path = match self.extent {
            Extent::Release => page.link(doc.path.as_str(), &doc.path).html(),
            Extent::Reference => code(doc.path.as_str()),
        };
        let about = facts([
            ("In the release", path),
            ("Namespace", links.to_namespace(&doc.namespace)),
            ("Version", html!("{}", doc.xml.root().token("version"))),
            (
                "Local elements",
                html!(
                    "{}",
                    doc.xml
                        .root()
                        .token("elementFormDefault")
                        .unwrap_or("unqualified")
                ),
            ),
            ("Includes", by(LinkKind::Include)),
            ("Imports", by(LinkKind::Import)),
            ("Redefines", by(LinkKind::Redefine)),
            ("Overrides", by(LinkKind::Override)),
            ("Used by", list(&mut users.iter().copied())),
        ]);
        page.lead = html!(
            "{}{}",
            self.said(Site {
                doc: id,
                node: Default::default()
            }),
            about
        );
        self.list_by_kind(&mut page, &links, entries);
        page
    }
}
