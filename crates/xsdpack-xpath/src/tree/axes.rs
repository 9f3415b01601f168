//! The axes (3.3.2.1). A step that names its element is answered from the tree's index, so that
//! `//line` or `../id` takes no longer in a large document than its result is long.

use super::{Node, NodeIndex, Tree};
use crate::types::{NodeKind, NodeTest};
use std::iter::{once, successors};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Axis {
    Child,
    Descendant,
    DescendantOrSelf,
    Attribute,
    /// `//@name` as one step.
    AttributeBelow,
    Itself,
    Parent,
    Ancestor,
    AncestorOrSelf,
    FollowingSibling,
    PrecedingSibling,
    Following,
    Preceding,
    Namespace,
}

/// Indexes of nodes, in the order of the axis.
type Indexes<'a> = Box<dyn Iterator<Item = u32> + 'a>;

impl NodeTest {
    pub(crate) fn matches(&self, node: &Node) -> bool {
        if node.namespace_node.is_some() {
            return self.accepts(NodeKind::Namespace, || ("", node.local()));
        }
        self.matches_at(&node.tree, node.index)
    }

    fn matches_at(&self, tree: &Tree, index: u32) -> bool {
        let kind = tree.data(index).kind;
        match self {
            Self::Typed(typed) => {
                typed.node.matches_at(tree, index) && typed.accepts(tree.annotations.get(&index))
            }
            Self::Document(element) if kind == NodeKind::Document => {
                let is_content = |&child: &u32| {
                    matches!(tree.data(child).kind, NodeKind::Element | NodeKind::Text)
                };
                let content: Vec<_> = along(tree, index, Axis::Child).filter(is_content).collect();
                matches!(content[..], [only] if element.matches_at(tree, only))
            }
            _ => self.accepts(kind, || {
                let name = tree.name_of(index);
                (&name.namespace, &name.local)
            }),
        }
    }

    fn accepts<'a>(&self, kind: NodeKind, name: impl Fn() -> (&'a str, &'a str)) -> bool {
        match self {
            Self::Any => true,
            Self::Kind(wanted) => kind == *wanted,
            Self::Named(wanted, full) => {
                kind == *wanted && name().1 == &*full.local && name().0 == &*full.namespace
            }
            Self::InNamespace(wanted, namespace) => kind == *wanted && name().0 == &**namespace,
            Self::LocalName(wanted, local) => kind == *wanted && name().1 == &**local,
            Self::Typed(_) | Self::Document(_) => false,
        }
    }
}

impl Axis {
    /// Whether the elements on it can be found in a [`NodeIndex`].
    pub(crate) fn can_use_index(self) -> bool {
        matches!(
            self,
            Self::Child
                | Self::Descendant
                | Self::DescendantOrSelf
                | Self::Following
                | Self::FollowingSibling
                | Self::Preceding
                | Self::PrecedingSibling
        )
    }
}

impl Node {
    /// Calls `visit` with each node on `axis` that passes `test`, until it returns `false`.
    /// Returns how many nodes were looked at.
    pub(crate) fn walk<E>(
        &self,
        axis: Axis,
        test: &NodeTest,
        mut visit: impl FnMut(Node) -> Result<bool, E>,
    ) -> Result<usize, E> {
        if axis == Axis::Namespace || self.namespace_node.is_some() {
            let nodes = self.around_namespaces(axis);
            for node in nodes.iter().filter(|node| test.matches(node)) {
                if !visit(node.clone())? {
                    break;
                }
            }
            return Ok(nodes.len());
        }

        let tree = &*self.tree;
        let mut indexed = None;
        if let NodeTest::Named(kind, name) = test {
            let Some(named) = tree.named(*kind, name) else {
                return Ok(0);
            };
            if *kind == NodeKind::Element {
                indexed = elements_by_name(tree, self.index, axis, named);
            }
        }

        let is_tested = indexed.is_some();
        let mut seen = 0;
        for index in indexed.unwrap_or_else(|| along(tree, self.index, axis)) {
            seen += 1;
            if (is_tested || test.matches_at(tree, index)) && !visit(self.at(index))? {
                break;
            }
        }
        Ok(seen)
    }

    /// Like `walk`, but only among `elements`, on an axis that can use an index.
    pub(crate) fn walk_among<E>(
        &self,
        axis: Axis,
        elements: &NodeIndex,
        mut visit: impl FnMut(Node) -> Result<bool, E>,
    ) -> Result<usize, E> {
        let found = elements_by_name(&self.tree, self.index, axis, elements);

        let mut seen = 0;
        for index in found.into_iter().flatten() {
            seen += 1;
            if !visit(self.at(index))? {
                break;
            }
        }
        Ok(seen)
    }

    /// The namespace axis, and the axes from a namespace node. Such nodes are not stored.
    fn around_namespaces(&self, axis: Axis) -> Vec<Node> {
        let element = self.at(self.index);
        if self.namespace_node.is_none() {
            let positions = 0..self.namespaces().len() as u32;
            let namespace = |position| Node {
                namespace_node: Some(position),
                ..element.clone()
            };
            return positions.map(namespace).collect();
        }

        let from_element = |axis| along(&self.tree, self.index, axis).map(|index| self.at(index));
        match axis {
            Axis::Itself | Axis::DescendantOrSelf => vec![self.clone()],
            Axis::Parent => vec![element],
            Axis::Ancestor => from_element(Axis::AncestorOrSelf).collect(),
            Axis::AncestorOrSelf => once(self.clone())
                .chain(from_element(Axis::AncestorOrSelf))
                .collect(),
            Axis::Following => from_element(Axis::Descendant)
                .chain(from_element(Axis::Following))
                .collect(),
            Axis::Preceding => from_element(Axis::Preceding).collect(),
            _ => Vec::new(),
        }
    }

    pub fn children(&self) -> impl Iterator<Item = Node> {
        along(&self.tree, self.index, Axis::Child).map(|index| self.at(index))
    }

    pub fn attributes(&self) -> impl Iterator<Item = Node> {
        along(&self.tree, self.index, Axis::Attribute).map(|index| self.at(index))
    }

    /// This node's position, from 1, among its siblings of the same kind and name.
    pub fn position_among_alike(&self) -> usize {
        let tree = &*self.tree;
        let data = self.data();
        if data.kind == NodeKind::Element
            && let Some(named) = tree.named(data.kind, tree.name_of(self.index))
        {
            let siblings = children_of(tree, data.parent, named);
            return siblings.partition_point(|&index| index <= self.index);
        }

        let before = along(tree, self.index, Axis::PrecedingSibling);
        let is_alike = |&index: &u32| {
            tree.data(index).kind == data.kind && tree.name_of(index) == tree.name_of(self.index)
        };
        before.filter(is_alike).count() + 1
    }
}

/// Every node on an axis.
fn along(tree: &Tree, from: u32, axis: Axis) -> Indexes<'_> {
    let data = tree.data(from);
    let is_attribute = move |index: &u32| tree.data(*index).kind == NodeKind::Attribute;
    let not_attribute = move |index: &u32| !is_attribute(index);
    let parent = move |index: &u32| tree.data(*index).parent;
    let mut inside = from + 1..data.end;

    match axis {
        Axis::Itself => Box::new(once(from)),
        Axis::Parent => Box::new(data.parent.into_iter()),
        Axis::Ancestor => Box::new(successors(data.parent, parent)),
        Axis::AncestorOrSelf => Box::new(successors(Some(from), parent)),
        Axis::Attribute => Box::new(inside.take_while(is_attribute)),
        Axis::AttributeBelow => Box::new(inside.filter(is_attribute)),
        Axis::Descendant => Box::new(inside.filter(not_attribute)),
        Axis::DescendantOrSelf => Box::new(once(from).chain(inside.filter(not_attribute))),
        Axis::Child => Box::new(successors(inside.find(not_attribute), |&index| {
            next_sibling(tree, index)
        })),
        Axis::FollowingSibling => Box::new(successors(next_sibling(tree, from), |&index| {
            next_sibling(tree, index)
        })),
        Axis::PrecedingSibling => Box::new(successors(data.previous_sibling, |&index| {
            tree.data(index).previous_sibling
        })),
        Axis::Following => Box::new((data.end..tree.data(0).end).filter(not_attribute)),
        Axis::Preceding => {
            let earlier = (0..from).rev().filter(not_attribute);
            Box::new(earlier.filter(move |&index| tree.data(index).end <= from))
        }
        Axis::Namespace => Box::new(std::iter::empty()),
    }
}

fn next_sibling(tree: &Tree, index: u32) -> Option<u32> {
    let data = tree.data(index);
    let is_last = data.end == tree.data(data.parent?).end;
    if is_last || data.kind == NodeKind::Attribute {
        return None;
    }
    Some(data.end)
}

/// The elements of one name on an axis, or `None` if the index is no help on that axis.
fn elements_by_name<'a>(
    tree: &'a Tree,
    from: u32,
    axis: Axis,
    named: &'a NodeIndex,
) -> Option<Indexes<'a>> {
    let data = tree.data(from);
    let all = &named.in_document_order;
    let siblings = || match data.kind {
        NodeKind::Attribute => &[],
        _ => children_of(tree, data.parent, named),
    };

    let found = match axis {
        Axis::Child => children_of(tree, Some(from), named),
        Axis::Descendant => between(all, from + 1, data.end),
        Axis::DescendantOrSelf => between(all, from, data.end),
        Axis::Following => between(all, data.end, u32::MAX),
        Axis::FollowingSibling => between(siblings(), data.end, u32::MAX),
        Axis::PrecedingSibling => {
            return Some(Box::new(between(siblings(), 0, from).iter().rev().copied()));
        }
        Axis::Preceding => {
            let earlier = between(all, 0, from).iter().rev().copied();
            let is_closed = move |&index: &u32| tree.data(index).end <= from;
            return Some(Box::new(earlier.filter(is_closed)));
        }
        _ => return None,
    };
    Some(Box::new(found.iter().copied()))
}

fn children_of<'a>(tree: &Tree, parent: Option<u32>, named: &'a NodeIndex) -> &'a [u32] {
    let all = &named.by_parent;
    let rest = &all[all.partition_point(|&index| tree.data(index).parent < parent)..];
    &rest[..rest.partition_point(|&index| tree.data(index).parent == parent)]
}

/// The part of a sorted list from `start` up to `end`.
fn between(sorted: &[u32], start: u32, end: u32) -> &[u32] {
    let rest = &sorted[sorted.partition_point(|&index| index < start)..];
    &rest[..rest.partition_point(|&index| index < end)]
}
