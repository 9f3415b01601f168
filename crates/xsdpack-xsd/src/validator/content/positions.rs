//! Which particle may follow which: Glushkov's automaton, without its table of transitions.
//!
//! That table is quadratic: in a repeated choice of 14,000 elements, each may follow each. But the
//! leaves of one group are numbered in a row, so "any first leaf of this group" is a range. What may
//! follow a leaf is then a short chain of such [`Move`]s, which its neighbours share.

use crate::model::{Compositor, Model, Occurs, Particle};
use std::ops::Range;
use std::sync::Arc;

/// An element or wildcard particle, or the start. Leaves count from 1, in the order of the schema.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position(usize);

impl Position {
    pub const START: Self = Self(0);

    pub fn of_leaf(index: usize) -> Self {
        Self(index + 1)
    }

    pub fn leaf(self) -> usize {
        self.0 - 1
    }
}

pub struct Positions {
    states: Vec<PositionData>,
    moves: Vec<Move>,
    pub has_counters: bool,
}

struct PositionData {
    /// The depth of the outermost particle that may begin with this leaf.
    begins_at_depth: usize,
    follow: Follow,
    /// The counted particles that it is in, outermost first.
    counted: Arc<[Occurs]>,
}

/// What may come after a particle.
#[derive(Clone, Copy)]
struct Follow {
    /// The start of a chain in [`Positions::moves`].
    first_move: Option<usize>,
    may_end: bool,
}

/// The way into some particles that are neighbours: the rest of a sequence, or one that repeats.
pub struct Move {
    /// All their leaves. Only those with which they may begin are reached.
    leaves: Range<usize>,
    depth: usize,
    /// How many of the counted particles around the last leaf go on. The others end.
    pub counters_kept: usize,
    /// Whether the innermost of those that go on starts another turn.
    pub is_next_turn: bool,
    next: Option<usize>,
}

impl Positions {
    pub fn new(model: &Model, particle: &Particle) -> Self {
        let root = Node::new(model, particle, &mut 1);
        let mut positions = Self {
            states: Vec::with_capacity(root.leaves.end),
            moves: Vec::new(),
            has_counters: false,
        };

        let outermost = Surroundings {
            depth: 0,
            begins_at_depth: 0,
            follow: Follow {
                first_move: None,
                may_end: true,
            },
            counted: Arc::default(),
        };
        let start = positions.enter(root.leaves.clone(), &outermost, root.is_emptiable);
        positions.add_state(Surroundings {
            follow: start,
            ..outermost.clone()
        });
        positions.link(&root, outermost);
        positions
    }

    /// The ways from `last` to `next`. There are several only if nested particles both repeat.
    #[inline]
    pub fn moves(&self, last: Position, next: Position) -> impl Iterator<Item = &Move> {
        let first = self.states[last.0].follow.first_move;
        let begins_at_depth = self.states[next.0].begins_at_depth;

        std::iter::successors(first, |&index| self.moves[index].next)
            .map(|index| &self.moves[index])
            .filter(move |step| step.leaves.contains(&next.0) && begins_at_depth <= step.depth)
    }

    /// Whether the content may end after `last`, if the counters allow it.
    #[inline]
    pub fn may_end(&self, last: Position) -> bool {
        self.states[last.0].follow.may_end
    }

    /// The counted particles that `position` is in, outermost first.
    pub fn counted(&self, position: Position) -> &[Occurs] {
        &self.states[position.0].counted
    }

    fn add_state(&mut self, around: Surroundings) {
        self.states.push(PositionData {
            begins_at_depth: around.begins_at_depth,
            follow: around.follow,
            counted: around.counted,
        });
    }

    /// A way into the particles with these `leaves`. If they are emptiable, it may also pass them.
    fn enter(&mut self, leaves: Range<usize>, around: &Surroundings, is_emptiable: bool) -> Follow {
        self.moves.push(Move {
            leaves,
            depth: around.depth,
            counters_kept: around.counted.len(),
            is_next_turn: false,
            next: if is_emptiable {
                around.follow.first_move
            } else {
                None
            },
        });
        Follow {
            first_move: Some(self.moves.len() - 1),
            may_end: is_emptiable && around.follow.may_end,
        }
    }

    /// Adds the state of each leaf of `node`.
    fn link(&mut self, node: &Node, mut around: Surroundings) {
        if node.occurs.max != Some(1) {
            self.repeat(node, &mut around);
        }

        let Some((compositor, children)) = &node.group else {
            return self.add_state(around);
        };
        around.depth += 1;
        if *compositor == Compositor::Sequence {
            return self.link_sequence(children, around);
        }
        for child in children {
            self.link(child, around.clone());
        }
    }

    /// Lets `node` follow itself. `a*` and `a+` need no counter for that.
    fn repeat(&mut self, node: &Node, around: &mut Surroundings) {
        let is_counted = node.occurs.min > 1 || node.occurs.max.is_some();
        if is_counted {
            self.has_counters = true;
            around.counted = [&around.counted[..], &[node.occurs]].concat().into();
        }

        around.follow = self.enter(node.leaves.clone(), around, true);
        let added = self.moves.len() - 1;
        self.moves[added].is_next_turn = is_counted;
    }

    fn link_sequence(&mut self, children: &[Node], mut around: Surroundings) {
        let follows = self.follows_in_sequence(children, &around);

        for (child, follow) in children.iter().zip(follows) {
            around.follow = follow;
            self.link(child, around.clone());
            if !child.is_emptiable {
                around.begins_at_depth = around.depth;
            }
        }
    }

    /// After a child come the later ones, up to the first that is required.
    fn follows_in_sequence(&mut self, children: &[Node], around: &Surroundings) -> Vec<Follow> {
        let mut follows = vec![around.follow; children.len()];
        let mut end = children.last().map_or(0, |last| last.leaves.end);
        let mut is_rest_emptiable = true;

        for (index, next) in children.iter().enumerate().skip(1).rev() {
            if !next.is_emptiable {
                end = next.leaves.end;
                is_rest_emptiable = false;
            }
            follows[index - 1] = self.enter(next.leaves.start..end, around, is_rest_emptiable);
        }
        follows
    }
}

/// What a particle gets from the groups that it is in.
#[derive(Clone)]
struct Surroundings {
    depth: usize,
    begins_at_depth: usize,
    follow: Follow,
    counted: Arc<[Occurs]>,
}

/// A particle with its groups expanded and its leaves numbered.
struct Node {
    occurs: Occurs,
    is_emptiable: bool,
    leaves: Range<usize>,
    group: Option<(Compositor, Vec<Node>)>,
}

impl Node {
    fn new(model: &Model, particle: &Particle, next_leaf: &mut usize) -> Self {
        let first_leaf = *next_leaf;
        let mut group = None;
        let mut is_term_emptiable = false;

        if let Some((compositor, particles)) = model.compositor(&particle.term) {
            let node = |child| Self::new(model, child, next_leaf);
            let children: Vec<_> = particles.iter().map(node).collect();
            is_term_emptiable = match compositor {
                Compositor::Choice => children.iter().any(|child| child.is_emptiable),
                Compositor::Sequence | Compositor::All => {
                    children.iter().all(|child| child.is_emptiable)
                }
            };
            group = Some((compositor, children));
        } else {
            *next_leaf += 1;
        }

        // `(a?){2,3}` is `(a?){0,3}`: the required turns can be empty.
        let mut occurs = particle.occurs;
        if is_term_emptiable {
            occurs.min = 0;
        }
        Self {
            occurs,
            is_emptiable: occurs.min == 0,
            leaves: first_leaf..*next_leaf,
            group,
        }
    }
}
