//! A content model as an inline SVG tree. Each leaf has a line of its own, so that long models stay legible.

use super::{Sheet, words};
use crate::diagnostic::wording::excerpt;
use crate::docs::html::{Html, html, put};
use crate::docs::inventory::outline::{Node, Outline, Shape};
use crate::model::{Component, Compositor, Occurs, Site};
use std::fmt::Write;

/// In pixels. The text is monospaced, so its width is known without a font.
const LINE: usize = 28;
const GAP: usize = 18;
const PADDING: usize = 8;
/// Lines: those that bases and groups may add, the most that are drawn, and the most that are shown unasked.
const BORROWED: usize = 72;
const MOST: usize = 160;
const UNFOLDED: usize = 24;
const MOST_ATTRIBUTES: usize = 24;

pub fn text_width(text: &str) -> usize {
    const FIRST_WIDE: char = '\u{2e80}';
    text.chars()
        .map(|c| if c >= FIRST_WIDE { 130 } else { 79 })
        .sum::<usize>()
        .div_ceil(10)
}

/// One box.
#[derive(Default)]
struct Label {
    text: String,
    class: &'static str,
    href: Option<String>,
    hover: Option<String>,
    occurs: Option<Occurs>,
    /// The attributes by which a script unfolds the box.
    unfolding: Html,
}

#[derive(Default)]
struct Canvas {
    boxes: Html,
    wires: String,
    lines: usize,
    width: usize,
}

impl Canvas {
    fn middle(&self) -> usize {
        self.lines * LINE + LINE / 2
    }

    /// Draws `label` on the current line, and returns where it ends.
    fn draw(&mut self, x: usize, label: Label) -> usize {
        let range = label
            .occurs
            .map(words::range)
            .filter(|range| !range.is_empty());
        let width = text_width(&label.text)
            + range
                .as_ref()
                .map_or(0, |range| text_width(range) + PADDING)
            + 2 * PADDING;
        let optional = label
            .occurs
            .is_some_and(|occurs| occurs.min == 0)
            .then_some(" optional");
        let (element, y) = (if label.href.is_some() { "a" } else { "g" }, self.middle());
        let href = label.href.map(|href| html!(r#" href="{}""#, href));
        put!(
            self.boxes,
            r#"<{} class="{}{}"{}{}>"#,
            element,
            label.class,
            optional,
            href,
            label.unfolding
        );
        put!(
            self.boxes,
            "{}",
            label.hover.map(|hover| html!("<title>{}</title>", hover))
        );
        put!(
            self.boxes,
            r#"<rect x="{}" y="{}" width="{}" height="22"/>"#,
            x,
            y - 11,
            width
        );
        let range = range.map(|range| html!("<tspan> {}</tspan>", range));
        put!(
            self.boxes,
            r#"<text x="{}" y="{}">{}{}</text></{}>"#,
            x + PADDING,
            y + 4,
            label.text,
            range,
            element
        );
        self.width = self.width.max(x + width + 1);
        x + width
    }

    /// A wire from the point `(x, y)` down to the current line, and across to a box. The next goes on from there.
    fn wire(&mut self, x: usize, y: &mut usize) {
        let (from, middle) = (*y, self.middle());
        *y = middle;
        write!(self.wires, "M{x} {from}V{middle}h{}", GAP / 2)
            .expect("writing to a string cannot fail");
    }

    fn leaf(&mut self, x: usize, label: Label) {
        self.draw(x, label);
        self.lines += 1;
    }
}

fn aside(text: impl Into<String>) -> Label {
    Label {
        text: text.into(),
        class: "aside",
        ..Label::default()
    }
}

impl Sheet<'_> {
    /// Nothing for a type that has neither children nor attributes.
    pub(super) fn diagram(&self, holder: Component) -> Html {
        let attributes = self.model.attributes_of(holder);
        let whole = Outline::new(self.model, holder, &mut { BORROWED }).root;
        let is_cut = whole
            .iter()
            .flat_map(Node::all)
            .any(|node| matches!(node.shape, Shape::Folded(_)));
        let root = if is_cut {
            Outline::new(self.model, holder, &mut 0).root
        } else {
            whole
        };
        if root.is_none() && attributes.uses.is_empty() {
            return Html::default();
        }
        let mut canvas = Canvas::default();
        canvas.leaf(
            1,
            Label {
                text: self.entry.name.local.to_string(),
                class: "root",
                ..Label::default()
            },
        );
        let (trunk, mut top, x) = (GAP, LINE - 3, GAP + GAP / 2);
        let mut labels = Vec::new();
        let is_long = is_cut || attributes.uses.len() > MOST_ATTRIBUTES;
        for used in attributes
            .uses
            .iter()
            .filter(|used| !is_long || used.required)
            .take(MOST_ATTRIBUTES)
        {
            let text = format!("@{}", self.links.prefixed(&used.declaration.name));
            let class = if used.required {
                "attribute"
            } else {
                "attribute optional"
            };
            labels.push(Label {
                text,
                class,
                ..self.label(used.id.into(), Some(used.site))
            });
        }
        if let rest @ 1.. = attributes.uses.len() - labels.len() {
            let text = crate::diagnostic::wording::count(
                rest,
                if labels.is_empty() {
                    "attribute"
                } else {
                    "more attribute"
                },
            );
            labels.push(Label {
                href: Some("#attributes".into()),
                ..aside(text)
            });
        }
        labels.extend(attributes.wildcard.map(|_| aside("@any")));
        labels.extend(
            holder
                .type_id()
                .and_then(|id| self.model.text_type(id))
                .map(|_| aside("text")),
        );
        for label in labels {
            canvas.wire(trunk, &mut top);
            canvas.leaf(x, label);
        }
        if let Some(root) = root {
            canvas.wire(trunk, &mut top);
            self.branch(&mut canvas, &root, x);
        }
        let Canvas {
            boxes,
            wires,
            lines,
            width,
        } = canvas;
        let size = html!(
            r#"width="{}" height="{}" viewBox="0 0 {} {}""#,
            width,
            lines * LINE,
            width,
            lines * LINE
        );
        let svg = html!(
            r#"<svg {} role="group" aria-label="Content model"><path d="{}"/>{}</svg>"#,
            size,
            wires,
            boxes
        );
        let figure = if lines > UNFOLDED {
            svg.folded(html!("Show the diagram ({} lines)", lines))
        } else {
            svg
        };
        html!(r#"<figure class="diagram">{}</figure>"#, figure)
    }

    fn label(&self, component: Component, site: Option<Site>) -> Label {
        const HOVER: usize = 120;
        let hover = self
            .manual
            .summary(component, site)
            .map(|summary| excerpt(&summary.text, HOVER));
        Label {
            text: self.links.name_of(component),
            href: self.links.href_of(component),
            hover,
            ..Label::default()
        }
    }

    fn branch(&self, canvas: &mut Canvas, node: &Node, x: usize) {
        let occurs = Some(node.occurs);
        let label = match &node.shape {
            Shape::Element(id) => Label {
                class: "element",
                unfolding: self.manual.tree.attributes_for(*id),
                ..self.label((*id).into(), node.site)
            },
            Shape::Folded(part) => Label {
                class: "group",
                ..self.label(*part, None)
            },
            Shape::Wildcard(wildcard) => Label {
                hover: Some(words::wildcard(wildcard, "element").text()),
                ..aside("any")
            },
            Shape::Compositor(compositor, children) => {
                let (text, class) = match compositor {
                    Compositor::Sequence => ("sequence", "sequence"),
                    Compositor::Choice => ("choice", "choice"),
                    Compositor::All => ("all", "sequence"),
                };
                let hover = Some(words::compositor(*compositor).into());
                let end = canvas.draw(
                    x,
                    Label {
                        text: text.into(),
                        class,
                        hover,
                        occurs,
                        ..Label::default()
                    },
                );
                return self.fan(canvas, children, end);
            }
        };
        canvas.leaf(x, Label { occurs, ..label });
    }

    /// Draws `children` to the right of a compositor that ends at `x`.
    fn fan(&self, canvas: &mut Canvas, children: &[Node], x: usize) {
        let mut top = canvas.middle();
        if children.is_empty() {
            canvas.lines += 1;
        } else {
            canvas.wire(x, &mut top);
        }
        for (index, child) in children.iter().enumerate() {
            canvas.wire(x + GAP / 2, &mut top);
            if canvas.lines >= MOST {
                return canvas.leaf(x + GAP, aside(format!("{} more", children.len() - index)));
            }
            self.branch(canvas, child, x + GAP);
        }
    }
}
