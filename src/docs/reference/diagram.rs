//! A content model as an inline SVG tree. Each leaf has a line of its own, so that long models stay legible.
//!
//! `diagram.js` reads the boxes and wires back to unfold them, and so has the same sizes.

use super::{Sheet, words};
use crate::diagnostic::wording::{count, excerpt};
use crate::docs::html::{Html, html, put};
use crate::docs::inventory::anchors::subject;
use crate::docs::inventory::outline::{Node, Outline, Shape};
use crate::model::{Attributes, Component, Compositor, Occurs, Site};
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

/// In pixels. From U+2E80 on, where the East Asian scripts start, characters are wide.
pub fn text_width(text: &str) -> usize {
    const FIRST_WIDE: char = '\u{2e80}';

    let tenths = text.chars().map(|c| if c >= FIRST_WIDE { 130 } else { 79 });
    tenths.sum::<usize>().div_ceil(10)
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
    /// Where the children are listed that have no room here.
    way_to_rest: Option<String>,
}

impl Canvas {
    fn middle(&self) -> usize {
        self.lines * LINE + LINE / 2
    }

    /// Draws `label` on the current line, and returns where it ends.
    fn draw(&mut self, x: usize, label: Label) -> usize {
        let y = self.middle();
        let range = label.occurs.map(words::range).unwrap_or_default();

        let mut width = text_width(&label.text) + 2 * PADDING;
        let mut text = html!("{}", label.text);
        if !range.is_empty() {
            width += text_width(&range) + PADDING;
            put!(text, "<tspan> {}</tspan>", range);
        }

        let mut inner = Html::default();
        if let Some(hover) = &label.hover {
            put!(inner, "<title>{}</title>", hover);
        }
        put!(
            inner,
            r#"<rect x="{}" y="{}" width="{}" height="22"/>"#,
            x,
            y - 11,
            width
        );
        put!(
            inner,
            r#"<text x="{}" y="{}">{}</text>"#,
            x + PADDING,
            y + 4,
            text
        );

        let mut class = label.class.to_owned();
        if label.occurs.is_some_and(|occurs| occurs.min == 0) {
            class += " optional";
        }
        let (tag, href) = match label.href {
            Some(href) => ("a", html!(r#" href="{}""#, href)),
            None => ("g", Html::default()),
        };
        let attributes = html!(r#"class="{}"{}{}"#, class, href, label.unfolding);
        put!(self.boxes, "<{} {}>{}</{}>", tag, attributes, inner, tag);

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

    fn into_svg(self) -> Html {
        let (width, height) = (self.width, self.lines * LINE);
        let size = html!(
            r#"width="{}" height="{}" viewBox="0 0 {} {}""#,
            width,
            height,
            width,
            height
        );
        html!(
            r#"<svg {} role="group" aria-label="Content model"><path d="{}"/>{}</svg>"#,
            size,
            self.wires,
            self.boxes
        )
    }
}

fn aside(text: impl Into<String>) -> Label {
    Label {
        text: text.into(),
        class: "aside",
        ..Label::default()
    }
}

fn compositor_label(compositor: Compositor, occurs: Occurs) -> Label {
    let (text, class) = match compositor {
        Compositor::Sequence => ("sequence", "sequence"),
        Compositor::Choice => ("choice", "choice"),
        Compositor::All => ("all", "sequence"),
    };
    Label {
        text: text.into(),
        class,
        hover: Some(words::compositor(compositor).into()),
        occurs: Some(occurs),
        ..Label::default()
    }
}

impl Sheet<'_> {
    /// Nothing for a type that has neither children nor attributes.
    pub(super) fn diagram(&self) -> Html {
        let Some(canvas) = self.canvas(self.entry.component) else {
            return Html::default();
        };

        let lines = canvas.lines;
        let mut figure = canvas.into_svg();
        if lines > UNFOLDED {
            figure = figure.folded(html!("Show the diagram ({} lines)", lines));
        }
        html!(r#"<figure class="diagram">{}</figure>"#, figure)
    }

    /// The diagram of `component` without its frame.
    pub(super) fn picture(&self, component: Component) -> Html {
        let canvas = self.canvas(component);
        canvas.map(Canvas::into_svg).unwrap_or_default()
    }

    /// The component's name, and below it its attributes, its text and its children.
    fn canvas(&self, component: Component) -> Option<Canvas> {
        let definition = subject(self.model, component);
        let attributes = self.model.attributes_of(definition);
        let mut content = Outline::new(self.model, definition, &mut { BORROWED }).root;

        // If not all bases and groups fit, each gets just one box, rather than some of them many.
        let mut nodes = content.iter().flat_map(Node::all);
        let is_cut = nodes.any(|node| matches!(node.shape, Shape::Folded(_)));
        if is_cut {
            content = Outline::new(self.model, definition, &mut 0).root;
        }
        if content.is_none() && attributes.uses.is_empty() {
            return None;
        }

        let mut labels = self.attribute_labels(component, &attributes, is_cut);
        if definition
            .type_id()
            .is_some_and(|id| self.model.text_type(id).is_some())
        {
            labels.push(aside("text"));
        }

        let mut canvas = Canvas {
            way_to_rest: self.links.href_of_section(component, "content"),
            ..Canvas::default()
        };
        let name = self.model.name(component)?.local.to_string();
        canvas.leaf(
            1,
            Label {
                text: name,
                class: "root",
                ..Label::default()
            },
        );

        let (trunk, mut top, x) = (GAP, LINE - 3, GAP + GAP / 2);
        for label in labels {
            canvas.wire(trunk, &mut top);
            canvas.leaf(x, label);
        }
        if let Some(content) = content {
            canvas.wire(trunk, &mut top);
            self.branch(&mut canvas, &content, x);
        }
        Some(canvas)
    }

    /// Where there are many attributes, or the content `is_cut`, the optional ones share one box.
    fn attribute_labels(
        &self,
        component: Component,
        attributes: &Attributes,
        is_cut: bool,
    ) -> Vec<Label> {
        let is_long = is_cut || attributes.uses.len() > MOST_ATTRIBUTES;
        let shown = attributes
            .uses
            .iter()
            .filter(|used| !is_long || used.required);

        let mut labels = Vec::new();
        for used in shown.take(MOST_ATTRIBUTES) {
            labels.push(Label {
                text: format!("@{}", self.links.prefixed(&used.declaration.name)),
                class: if used.required {
                    "attribute"
                } else {
                    "attribute optional"
                },
                ..self.label(used.id.into(), Some(used.site))
            });
        }

        let rest = attributes.uses.len() - labels.len();
        if rest > 0 {
            let noun = if labels.is_empty() {
                "attribute"
            } else {
                "more attribute"
            };
            labels.push(Label {
                href: self.links.href_of_section(component, "attributes"),
                ..aside(count(rest, noun))
            });
        }
        if attributes.wildcard.is_some() {
            labels.push(aside("@any"));
        }
        labels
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
                let end = canvas.draw(x, compositor_label(*compositor, node.occurs));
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
                let rest = Label {
                    href: canvas.way_to_rest.clone(),
                    ..aside(format!("{} more", children.len() - index))
                };
                return canvas.leaf(x + GAP, rest);
            }
            self.branch(canvas, child, x + GAP);
        }
    }
}
