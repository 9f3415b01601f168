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
    /// What it leads to, and whether by an import.
    edges: BTreeSet<(usize, bool)>,
    /// How many others it stands for.
    others: usize,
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
    let caption = match by_document {
        true => "Each file leads down to those it imports (solid) or includes (dashed).",
        false => "Each namespace leads down to those it imports.",
    };
    let thinned =
        is_thinned.then_some(" A line is left out where others already lead the same way.");
    html!(
        r#"<figure class="diagram graph">{}<figcaption>{}{}</figcaption></figure>"#,
        draw(&vertices, &layers),
        caption,
        thinned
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
            .filter_map(|link| Some((link.target?.0, link.kind == LinkKind::Import)))
            .collect(),
        others: 0,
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
                .filter_map(|link| Some((*indexes.get(&set[link.target?].namespace)?, true)))
                .collect(),
            others: 0,
        }
    };
    inventory.namespaces.iter().map(vertex).collect()
}

/// The vertices from the top down, each below all that lead to it, but for edges that close a circle.
fn layers(vertices: &mut [Vertex]) -> Vec<Vec<usize>> {
    let (mut order, mut seen) = (Vec::new(), vec![false; vertices.len()]);
    (0..vertices.len()).for_each(|start| finish(vertices, start, &mut seen, &mut order));
    let (mut depths, mut placed) = (vec![0; vertices.len()], vec![false; vertices.len()]);
    for &index in order.iter().rev() {
        placed[index] = true;
        for &(target, _) in vertices[index]
            .edges
            .iter()
            .filter(|(target, _)| !placed[*target])
        {
            depths[target] = depths[target].max(depths[index] + 1);
        }
    }
    let mut layers = vec![Vec::new(); depths.iter().max().map_or(0, |deepest| deepest + 1)];
    depths
        .iter()
        .enumerate()
        .for_each(|(index, &depth)| layers[depth].push(index));
    // Many entries over one library would make a very wide row, so those that import alike are drawn as one.
    const WIDEST: usize = 6;
    if layers[0].len() > WIDEST {
        let mut firsts = FxHashMap::default();
        layers[0].retain(|&index| {
            let first = *firsts.entry(vertices[index].edges.clone()).or_insert(index);
            vertices[first].others += usize::from(first != index);
            first == index
        });
    }
    layers
}

/// Takes out each edge that a longer way down implies, and says whether there was any.
fn thin(vertices: &mut [Vertex], layers: &[Vec<usize>]) -> bool {
    let (mut reach, mut is_thinned) = (vec![None::<BTreeSet<usize>>; vertices.len()], false);
    for &index in layers.iter().rev().flatten() {
        let edges = &mut vertices[index].edges;
        let below = || {
            edges
                .iter()
                .filter_map(|&(target, _)| Some((target, reach[target].as_ref()?)))
        };
        let mut reached: BTreeSet<_> = below().flat_map(|(_, further)| further).copied().collect();
        let (direct, before) = (
            below().map(|(target, _)| target).collect::<Vec<_>>(),
            edges.len(),
        );
        edges.retain(|(target, _)| !reached.contains(target));
        is_thinned |= edges.len() < before;
        reached.extend(direct);
        reach[index] = Some(reached);
    }
    is_thinned
}

fn finish(vertices: &[Vertex], index: usize, seen: &mut [bool], order: &mut Vec<usize>) {
    if !std::mem::replace(&mut seen[index], true) {
        vertices[index]
            .edges
            .iter()
            .for_each(|&(target, _)| finish(vertices, target, seen, order));
        order.push(index);
    }
}

fn draw(vertices: &[Vertex], layers: &[Vec<usize>]) -> Html {
    let label = |vertex: &Vertex| match vertex.others {
        0 => vertex.label.clone(),
        others => format!("{} and {others} more", vertex.label),
    };
    let width = |index: usize| text_width(&label(&vertices[index])) + GAP + 4;
    let span = |layer: &[usize]| layer.iter().map(|&index| width(index) + GAP).sum::<usize>();
    let total = layers
        .iter()
        .map(|layer| span(layer))
        .max()
        .unwrap_or(0)
        .max(BOX * 16);
    // The middle of each box's top edge. A layer is ordered by where its parents are, and spread over the width.
    let (mut tops, mut pulls) = (vec![None; vertices.len()], vec![(0, 0); vertices.len()]);
    for (depth, layer) in layers.iter().enumerate() {
        let mut layer = layer.clone();
        layer.sort_by_key(|&index| pulls[index].0 / pulls[index].1.max(1));
        let slack = (total - span(&layer)) / (layer.len() + 1);
        let mut x = slack;
        for index in layer {
            let middle = x + (width(index) + GAP) / 2;
            tops[index] = Some((middle, depth * LAYER + 2));
            vertices[index]
                .edges
                .iter()
                .for_each(|&(to, _)| pulls[to] = (pulls[to].0 + middle, pulls[to].1 + 1));
            x += width(index) + GAP + slack;
        }
    }
    let (mut wires, mut boxes) = (Html::default(), Html::default());
    for (index, vertex) in vertices.iter().enumerate() {
        let Some((x, y)) = tops[index] else { continue };
        for &(target, is_import) in vertex.edges.iter().filter(|(target, _)| *target != index) {
            let Some((to_x, to_y)) = tops[target] else {
                continue;
            };
            let class = if is_import { "import" } else { "include" };
            let curve = if to_y > y {
                let bend = (y + BOX + to_y) / 2;
                format!("M{x} {}C{x} {bend} {to_x} {bend} {to_x} {to_y}", y + BOX)
            } else {
                // An edge that closes a circle goes up by the side, and ends in an arrowhead.
                let (from, to) = (x + width(index) / 2, to_x + width(target) / 2);
                let (side, y, to_y) = (from.max(to) + LAYER, y + BOX / 2, to_y + BOX / 2);
                format!("M{from} {y}C{side} {y} {side} {to_y} {to} {to_y}m7 -4l-7 4l7 4")
            };
            put!(wires, r#"<path class="{}" d="{}"/>"#, class, curve);
        }
        let href = vertex
            .href
            .as_ref()
            .map(|href| html!(r#" href="{}""#, href));
        put!(
            boxes,
            r#"<a class="{}"{}><title>{}</title>"#,
            if vertex.is_ours { "element" } else { "group" },
            href,
            vertex.hover
        );
        put!(
            boxes,
            r#"<rect x="{}" y="{}" width="{}" height="{}"/>"#,
            x - width(index) / 2,
            y,
            width(index),
            BOX
        );
        put!(
            boxes,
            r#"<text x="{}" y="{}">{}</text></a>"#,
            x,
            y + 17,
            label(vertex)
        );
    }
    let total = total + LAYER;
    let height = (layers.len() - 1) * LAYER + BOX + 4;
    let size = html!(
        r#"width="{}" height="{}" viewBox="0 0 {} {}""#,
        total,
        height,
        total,
        height
    );
    html!(
        r#"<svg {} role="group" aria-label="Import graph">{}{}</svg>"#,
        size,
        wires,
        boxes
    )
}
