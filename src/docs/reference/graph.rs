//! The import graph as an inline SVG: of documents if they are few, and else of namespaces.

use super::Links;
use super::diagram::text_width;
use crate::docs::html::{Html, html, put};
use crate::docs::inventory::Inventory;
use crate::docs::links::namespace_name;
use crate::resolve::{LinkKind, SchemaDoc};
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;

const MOST_DOCUMENTS: usize = 24;
/// In pixels.
const BOX: usize = 26;
const LAYER: usize = 76;
const GAP: usize = 14;

#[derive(Default)]
struct Vertex {
    label: String,
    hover: String,
    href: Option<String>,
    is_ours: bool,
    edges: BTreeSet<Edge>,
    /// The vertices that it also stands for.
    others: Vec<usize>,
}

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct Edge {
    target: usize,
    is_import: bool,
}

impl Vertex {
    fn text(&self) -> String {
        match self.others.len() {
            0 => self.label.clone(),
            others => format!("{} and {others} more", self.label),
        }
    }

    fn width(&self) -> usize {
        text_width(&self.text()) + GAP + 4
    }
}

/// Nothing if no document refers to another.
pub fn picture(inventory: &Inventory, links: &Links) -> Html {
    let by_document = inventory.model.set.docs.len() <= MOST_DOCUMENTS;
    let mut vertices = if by_document {
        documents(inventory, links)
    } else {
        namespaces(inventory, links)
    };
    if vertices.iter().all(|vertex| vertex.edges.is_empty()) {
        return Html::default();
    }

    let layers = layers(&mut vertices);
    let is_thinned = thin(&mut vertices, &layers);

    let caption = if by_document {
        "Each file leads down to those it imports (solid) or includes (dashed)."
    } else {
        "Each namespace leads down to those it imports."
    };
    let thinned =
        is_thinned.then_some(" A line is left out where others already lead the same way.");
    html!(
        r#"<figure class="diagram graph">{}<figcaption>{}{}{}</figcaption></figure>"#,
        draw(&vertices, &layers),
        caption,
        thinned,
        legend(&vertices)
    )
}

fn documents(inventory: &Inventory, links: &Links) -> Vec<Vertex> {
    let vertex = |(id, doc): (_, &SchemaDoc)| Vertex {
        label: doc.path.file_name().into(),
        hover: namespace_name(&doc.namespace).into(),
        href: links.href_of_file(id),
        is_ours: doc.is_ours(),
        edges: doc
            .links
            .iter()
            .filter_map(|link| {
                Some(Edge {
                    target: link.target?.0,
                    is_import: link.kind == LinkKind::Import,
                })
            })
            .collect(),
        others: Vec::new(),
    };
    inventory.model.set.iter().map(vertex).collect()
}

fn namespaces(inventory: &Inventory, links: &Links) -> Vec<Vertex> {
    let set = &inventory.model.set;
    let indexes: FxHashMap<_, _> = inventory
        .namespaces
        .iter()
        .enumerate()
        .map(|(index, found)| (&found.name, index))
        .collect();

    let vertex = |namespace: &crate::docs::inventory::Namespace| {
        let imports = namespace
            .docs
            .iter()
            .flat_map(|&doc| &set[doc].links)
            .filter(|link| link.kind == LinkKind::Import);
        Vertex {
            label: inventory
                .prefix(&namespace.name)
                .unwrap_or(&namespace.folder)
                .into(),
            hover: namespace_name(&namespace.name).into(),
            href: Some(links.href_of_namespace(namespace)),
            is_ours: namespace.is_ours,
            edges: imports
                .filter_map(|link| {
                    Some(Edge {
                        target: *indexes.get(&set[link.target?].namespace)?,
                        is_import: true,
                    })
                })
                .collect(),
            others: Vec::new(),
        }
    };
    inventory.namespaces.iter().map(vertex).collect()
}

/// The vertices from the top down, each below all that lead to it, but for edges that close a circle.
fn layers(vertices: &mut [Vertex]) -> Vec<Vec<usize>> {
    let (mut order, mut seen) = (Vec::new(), vec![false; vertices.len()]);
    for start in 0..vertices.len() {
        finish(vertices, start, &mut seen, &mut order);
    }

    let (mut depths, mut placed) = (vec![0; vertices.len()], vec![false; vertices.len()]);
    for &index in order.iter().rev() {
        placed[index] = true;
        for edge in vertices[index]
            .edges
            .iter()
            .filter(|edge| !placed[edge.target])
        {
            depths[edge.target] = depths[edge.target].max(depths[index] + 1);
        }
    }

    let mut layers = vec![Vec::new(); depths.iter().max().map_or(0, |deepest| deepest + 1)];
    for (index, &depth) in depths.iter().enumerate() {
        layers[depth].push(index);
    }
    layers[0] = merged(vertices, &layers[0]);
    layers
}

/// Many entries over one library would make a very wide row, so those that import alike are drawn as one.
fn merged(vertices: &mut [Vertex], layer: &[usize]) -> Vec<usize> {
    const WIDEST: usize = 6;
    if layer.len() <= WIDEST {
        return layer.to_vec();
    }

    let (mut drawn, mut firsts) = (Vec::new(), FxHashMap::default());
    for &index in layer {
        let first = *firsts.entry(vertices[index].edges.clone()).or_insert(index);
        if first == index {
            drawn.push(index);
        } else {
            vertices[first].others.push(index);
        }
    }
    drawn
}

/// Takes out each edge that a longer way down implies, and says whether there was any.
fn thin(vertices: &mut [Vertex], layers: &[Vec<usize>]) -> bool {
    // All that each vertex leads to, from the bottom up. An edge that closes a circle finds `None`.
    let mut below = vec![None::<BTreeSet<usize>>; vertices.len()];
    let mut is_thinned = false;

    for &index in layers.iter().rev().flatten() {
        let edges = &mut vertices[index].edges;
        let (mut direct, mut further) = (BTreeSet::new(), BTreeSet::new());
        for edge in edges.iter() {
            if let Some(reached) = &below[edge.target] {
                direct.insert(edge.target);
                further.extend(reached.iter().copied());
            }
        }

        is_thinned |= edges.iter().any(|edge| further.contains(&edge.target));
        edges.retain(|edge| !further.contains(&edge.target));
        below[index] = Some(&direct | &further);
    }
    is_thinned
}

/// Adds `index` to `order` after all that it leads to.
fn finish(vertices: &[Vertex], index: usize, seen: &mut [bool], order: &mut Vec<usize>) {
    if std::mem::replace(&mut seen[index], true) {
        return;
    }
    for edge in &vertices[index].edges {
        finish(vertices, edge.target, seen, order);
    }
    order.push(index);
}

/// Where the box of a vertex is.
#[derive(Clone, Copy)]
struct Spot {
    middle: usize,
    top: usize,
    width: usize,
}

fn draw(vertices: &[Vertex], layers: &[Vec<usize>]) -> Html {
    let widest = layers.iter().map(|layer| span(vertices, layer)).max();
    let total = widest.unwrap_or(0).max(BOX * 16);
    let spots = lay_out(vertices, layers, total);

    let (mut wires, mut boxes) = (Html::default(), Html::default());
    for (index, vertex) in vertices.iter().enumerate() {
        let Some(spot) = spots[index] else { continue };
        for edge in vertex.edges.iter().filter(|edge| edge.target != index) {
            if let Some(target) = spots[edge.target] {
                let class = if edge.is_import { "import" } else { "include" };
                put!(
                    wires,
                    r#"<path class="{}" d="{}"/>"#,
                    class,
                    curve(spot, target)
                );
            }
        }
        put!(boxes, "{}", draw_box(vertex, spot));
    }

    let (width, height) = (total + LAYER, (layers.len() - 1) * LAYER + BOX + 4);
    let size = html!(
        r#"width="{}" height="{}" viewBox="0 0 {} {}""#,
        width,
        height,
        width,
        height
    );
    html!(
        r#"<svg {} role="group" aria-label="Import graph">{}{}</svg>"#,
        size,
        wires,
        boxes
    )
}

/// The width of the boxes of `layer`, with their gaps.
fn span(vertices: &[Vertex], layer: &[usize]) -> usize {
    layer
        .iter()
        .map(|&index| vertices[index].width() + GAP)
        .sum()
}

/// Orders each layer by where its parents are, and spreads it over the `total` width.
fn lay_out(vertices: &[Vertex], layers: &[Vec<usize>], total: usize) -> Vec<Option<Spot>> {
    let mut spots = vec![None; vertices.len()];
    let mut middles_of_parents = vec![Vec::<usize>::new(); vertices.len()];

    for (depth, layer) in layers.iter().enumerate() {
        let mut layer = layer.clone();
        layer.sort_by_key(|&index| {
            let middles = &middles_of_parents[index];
            middles.iter().sum::<usize>() / middles.len().max(1)
        });

        let slack = (total - span(vertices, &layer)) / (layer.len() + 1);
        let mut left = slack;
        for index in layer {
            let width = vertices[index].width();
            let (middle, top) = (left + (width + GAP) / 2, depth * LAYER + 2);
            spots[index] = Some(Spot { middle, top, width });

            for edge in &vertices[index].edges {
                middles_of_parents[edge.target].push(middle);
            }
            left += width + GAP + slack;
        }
    }
    spots
}

fn curve(from: Spot, to: Spot) -> String {
    if to.top > from.top {
        let (x, y, to_x, to_y) = (from.middle, from.top + BOX, to.middle, to.top);
        let bend = (y + to_y) / 2;
        return format!("M{x} {y}C{x} {bend} {to_x} {bend} {to_x} {to_y}");
    }

    // An edge that closes a circle goes up by the side, and ends in an arrowhead.
    let (x, y) = (from.middle + from.width / 2, from.top + BOX / 2);
    let (to_x, to_y) = (to.middle + to.width / 2, to.top + BOX / 2);
    let side = x.max(to_x) + LAYER;
    format!("M{x} {y}C{side} {y} {side} {to_y} {to_x} {to_y}m7 -4l-7 4l7 4")
}

fn draw_box(vertex: &Vertex, Spot { middle, top, width }: Spot) -> Html {
    let class = if vertex.is_ours { "element" } else { "group" };
    let href = vertex
        .href
        .as_ref()
        .map(|href| html!(r#" href="{}""#, href));
    let left = middle - width / 2;

    let mut out = html!(
        r#"<a class="{}"{}><title>{}</title>"#,
        class,
        href,
        vertex.hover
    );
    put!(
        out,
        r#"<rect x="{}" y="{}" width="{}" height="{}"/>"#,
        left,
        top,
        width,
        BOX
    );
    put!(
        out,
        r#"<text x="{}" y="{}">{}</text></a>"#,
        middle,
        top + 17,
        vertex.text()
    );
    out
}

/// Names all that each box with several vertices stands for.
fn legend(vertices: &[Vertex]) -> Html {
    let mut legend = Html::default();
    for vertex in vertices.iter().filter(|vertex| !vertex.others.is_empty()) {
        let others = vertex.others.iter().map(|&index| &vertices[index]);
        let links = std::iter::once(vertex)
            .chain(others)
            .map(|one| match &one.href {
                Some(href) => html!(r#"<a href="{}">{}</a>"#, href, one.label),
                None => html!("{}", one.label),
            });
        let list = Html::join(links, ", ").wrapped("<p>", "</p>");
        put!(legend, "{}", list.folded(vertex.text()));
    }
    legend
}
