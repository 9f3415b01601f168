//! A component as a chapter includes it: as a table, as its values, or as a diagram.

use super::{Manual, Sheet, words};
use crate::docs::html::{Html, html, put};
use crate::docs::inventory::anchors::subject;
use crate::docs::inventory::outline::{Node, Outline, Shape};
use crate::docs::page::{badges, table};
use crate::model::{Component, Compositor, Occurs, Site, TypeId, ValueConstraint};

/// The most rows from bases and groups. Past that, a row links to each.
const ROOM: usize = 2_000;

type Row = [Html; 4];

pub struct Quotation<'a> {
    sheet: Sheet<'a>,
    component: Component,
    /// The type or the group whose content it has.
    definition: Component,
}

/// An element or an attribute in its place.
struct Part<'p> {
    name: Html,
    declared: Component,
    used_at: Option<Site>,
    occurs: Occurs,
    type_id: TypeId,
    value_constraint: Option<&'p ValueConstraint>,
}

impl<'a> Quotation<'a> {
    /// Names are spelt as on the page of `documented`. `None` if that has none.
    pub fn new(
        manual: &'a Manual<'a>,
        component: Component,
        documented: Component,
    ) -> Option<Self> {
        let entry = manual.inventory.entry(documented)?;
        Some(Self {
            sheet: Sheet::for_chapter(manual, entry, ROOM),
            component,
            definition: subject(manual.inventory.model, component),
        })
    }

    pub fn values(mut self) -> Html {
        let model = self.sheet.model;
        let Some(id) = self.definition.type_id().and_then(|id| model.text_type(id)) else {
            return Html::default();
        };
        html!("{}{}", self.caption("The values of"), self.sheet.values(id))
    }

    pub fn diagram(self) -> Html {
        let picture = self.sheet.picture(self.component);
        if picture.is_empty() {
            return picture;
        }
        let caption = self.caption("The structure of");
        html!(r#"{}<figure class="diagram">{}</figure>"#, caption, picture)
    }

    /// The attributes and then the children, as they are in effect.
    pub fn table(self) -> Html {
        let model = self.sheet.model;
        let mut rows = self.attribute_rows();

        match Outline::new(model, self.definition, &mut { ROOM }).root {
            Some(Node {
                shape: Shape::Compositor(Compositor::Sequence, children),
                occurs,
                ..
            }) if occurs == Occurs::ONCE => {
                for child in &children {
                    self.add_rows(child, 0, &mut rows);
                }
            }
            Some(root) => self.add_rows(&root, 0, &mut rows),
            None => {}
        }
        if rows.is_empty() {
            return Html::default();
        }

        rows.extend(self.further_rows());
        let table = table(["Name", "Occurs", "Type", "Description"], rows);
        html!("{}{}", self.caption("The content of"), table)
    }

    fn caption(&self, words: &str) -> Html {
        let link = self.sheet.links.to(self.component);
        html!(r#"<p class="caption">{} {}</p>"#, words, link)
    }

    fn attribute_rows(&self) -> Vec<Row> {
        let links = &self.sheet.links;
        let mut attributes = self.sheet.model.attributes_of(self.definition);
        attributes.uses.sort_by_key(|used| !used.required);

        let mut rows = Vec::new();
        for used in &attributes.uses {
            let name = format!("@{}", links.prefixed(&used.declaration.name));
            rows.push(self.row(Part {
                name: links.labelled(used.id.into(), &name),
                declared: used.id.into(),
                used_at: Some(used.site),
                occurs: Occurs {
                    min: used.required.into(),
                    max: Some(1),
                },
                type_id: used.declaration.type_id,
                value_constraint: used.value_constraint,
            }));
        }
        if let Some(wildcard) = &attributes.wildcard {
            rows.push(aside(
                "Other attributes",
                words::wildcard(wildcard, "attribute"),
            ));
        }
        rows
    }

    /// For text and for open content.
    fn further_rows(&self) -> Vec<Row> {
        let (model, mut rows) = (self.sheet.model, Vec::new());
        let Some(id) = self.definition.type_id() else {
            return rows;
        };

        if let Some(text) = model.text_type(id) {
            let mut row = aside("Text", Html::default());
            row[2] = self.sheet.type_in_brief(text);
            rows.push(row);
        }
        if let Some(content) = model.element_content(id) {
            if content.mixed {
                rows.push(aside("Text", html!("It may stand between the children.")));
            }
            if let Some(open) = &content.open {
                rows.push(aside("Other elements", words::open_content(open)));
            }
        }
        rows
    }

    /// `depth` counts the compositors around `node`.
    fn add_rows(&self, node: &Node, depth: usize, rows: &mut Vec<Row>) {
        let (model, links) = (self.sheet.model, &self.sheet.links);
        let mut row = match &node.shape {
            Shape::Element(id) => {
                let element = &model[*id];
                let link = links.labelled((*id).into(), &links.spelt(&element.name));
                let flags = [
                    ("abstract", element.is_abstract),
                    ("nillable", element.nillable),
                ];
                self.row(Part {
                    name: html!("{}{}", link, badges(flags)),
                    declared: (*id).into(),
                    used_at: node.site,
                    occurs: node.occurs,
                    type_id: element.type_id,
                    value_constraint: element.value_constraint.as_ref(),
                })
            }
            Shape::Wildcard(wildcard) => aside("Any element", words::wildcard(wildcard, "element")),
            Shape::Folded(part) => aside("More", html!("The content of {}.", links.to(*part))),
            Shape::Compositor(compositor, _) => {
                aside(words::compositor(*compositor), Html::default())
            }
        };

        let indent = (depth > 0)
            .then(|| html!(r#"<span class="indent">{}</span>"#, "›\u{a0}".repeat(depth)));
        row[0] = html!("{}{}", indent, row[0]);
        row[1] = range(node.occurs);
        rows.push(row);

        if let Shape::Compositor(_, children) = &node.shape {
            for child in children {
                self.add_rows(child, depth + 1, rows);
            }
        }
    }

    fn row(&self, part: Part) -> Row {
        let manual = self.sheet.manual;
        let declared_at = self
            .sheet
            .model
            .origin(part.declared)
            .map(|origin| origin.site);
        let sites = || part.used_at.into_iter().chain(declared_at);

        let mut notes = sites().filter_map(|site| manual.notes.at(site));
        let mut said = match notes.find(|note| !note.text.is_empty()) {
            Some(note) => note.prose.clone(),
            None => html!("{}", manual.summary(part.declared, None)),
        };
        if let Some(value_constraint) = part.value_constraint {
            put!(
                said,
                r#"<p class="remark">{}</p>"#,
                words::value_constraint(value_constraint)
            );
        }

        let mut marks = sites().map(|site| manual.badges(site));
        [
            html!("{}{}", part.name, marks.find(|mark| !mark.is_empty())),
            range(part.occurs),
            self.sheet.type_in_brief(part.type_id),
            said,
        ]
    }
}

/// A row that stands for no declaration.
fn aside(name: &str, description: Html) -> Row {
    let name = html!("<em>{}</em>", name);
    [name, Html::default(), Html::default(), description]
}

fn range(occurs: Occurs) -> Html {
    if occurs == Occurs::ONCE {
        html!("1")
    } else {
        html!("{}", words::range(occurs))
    }
}
