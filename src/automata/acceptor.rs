//! Sets of texts, made of patterns with and, or and not.
//!
//! Brzozowski derivatives distribute over all three, so no product or complement automaton is built:
//! the derivative of `A and not B` by a letter is that of `A`, and not that of `B`.

use super::classes::{self, Letter};
use super::{Expr, Exprs, Frontier, TooLarge};
use crate::limits;
use crate::model::WhiteSpace;
use crate::xml::chars;
use rustc_hash::FxHashMap;
use std::rc::Rc;
use xsdpack_datatypes::regex::CharSet;

/// A set of texts, and equally the state of an automaton part of the way through one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Acceptor {
    Expr(Expr),
    All(Vec<Self>),
    Any(Vec<Self>),
    Not(Box<Self>),
    /// Sees tabs and line ends as spaces.
    Replaced(Box<Self>),
    /// Sees the text with its whitespace collapsed.
    Collapsed(Gap, Box<Self>),
    /// Collapsed text whose every word is an `item`; `current` is the word under way.
    Words {
        item: Rc<Self>,
        current: Option<Box<Self>>,
    },
}

/// What has been read since the last word, while whitespace is collapsed (Datatypes 4.3.6).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Gap {
    /// No word has begun yet, so spaces are dropped.
    Leading,
    /// The last character was part of a word.
    None,
    /// A space that counts only if more text follows.
    Pending,
}

impl Acceptor {
    pub const NOTHING: Self = Self::Expr(Expr::NOTHING);
    pub const ANYTHING: Self = Self::All(Vec::new());

    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::joined(parts, Self::ANYTHING, Self::NOTHING, Self::All)
    }

    pub fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        Self::joined(parts, Self::NOTHING, Self::ANYTHING, Self::Any)
    }

    /// Joins `parts` with and, or with or. A `neutral` part changes nothing, and a `decisive` one is
    /// the result.
    fn joined(
        parts: impl IntoIterator<Item = Self>,
        neutral: Self,
        decisive: Self,
        join: fn(Vec<Self>) -> Self,
    ) -> Self {
        let mut kept = Vec::new();
        for part in parts.into_iter().filter(|part| *part != neutral) {
            if part == decisive {
                return decisive;
            }
            kept.push(part);
        }
        if kept.len() > 1 {
            join(kept)
        } else {
            kept.pop().unwrap_or(neutral)
        }
    }

    /// Wraps it in a whitespace rule, which makes no difference to all texts or to none.
    fn wrapped(self, wrap: impl FnOnce(Box<Self>) -> Self) -> Self {
        if self == Self::NOTHING || self == Self::ANYTHING {
            self
        } else {
            wrap(Box::new(self))
        }
    }

    pub fn without(self, other: Self) -> Self {
        Self::all([self, other.complement()])
    }

    pub fn complement(self) -> Self {
        match self {
            Self::Expr(Expr::NOTHING) => Self::ANYTHING,
            _ if self == Self::ANYTHING => Self::NOTHING,
            _ => Self::Not(Box::new(self)),
        }
    }

    /// The texts that are in this set once `white_space` is applied.
    pub fn after(self, white_space: WhiteSpace) -> Self {
        match white_space {
            WhiteSpace::Preserve => self,
            WhiteSpace::Replace => self.wrapped(Self::Replaced),
            WhiteSpace::Collapse => self.wrapped(|inner| Self::Collapsed(Gap::Leading, inner)),
        }
    }

    /// The lists whose items are in this set.
    pub fn list(self) -> Self {
        Self::Words {
            item: Rc::new(self),
            current: None,
        }
    }
}

/// Makes acceptors, and searches them.
#[derive(Default)]
pub struct Texts {
    pub(super) exprs: Exprs,
    /// What each leaf of `exprs` matches.
    classes: Vec<CharSet>,
}

impl Texts {
    pub(super) fn class(&mut self, class: CharSet) -> Expr {
        if class.ranges().next().is_none() {
            return Expr::NOTHING;
        }

        let known = self.classes.iter().position(|known| *known == class);
        let leaf = known.unwrap_or(self.classes.len());
        if known.is_none() {
            self.classes.push(class);
        }
        self.exprs.leaf(leaf, 1)
    }

    /// The set of exactly `texts`.
    pub fn literals(&mut self, texts: impl IntoIterator<Item = impl AsRef<str>>) -> Acceptor {
        let branches: Vec<_> = texts
            .into_iter()
            .map(|text| self.literal(text.as_ref()))
            .collect();
        Acceptor::Expr(self.exprs.either(branches))
    }

    fn literal(&mut self, text: &str) -> Expr {
        let characters: Vec<_> = text
            .chars()
            .map(|c| self.class(CharSet::of([c..=c])))
            .collect();
        self.exprs.sequence(&characters)
    }

    /// One of the shortest texts of `set`, or `None` if it has none. This is an A* search over its
    /// derivatives, by one letter for all the characters that no class tells apart.
    pub fn find(&mut self, set: Acceptor) -> Result<Option<String>, TooLarge> {
        let letters = classes::letters(&self.classes);
        let space = letters.iter().position(|letter| letter.spellings == [' ']);
        let mut derivatives = Derivatives {
            exprs: &mut self.exprs,
            letters: &letters,
            space: space.unwrap_or_default(),
            steps: FxHashMap::default(),
        };

        let mut frontier = Frontier::<_, usize>::new(set);
        let mut budget = limits::AUTOMATON_STATES * 5;
        while let Some((visit, state)) = frontier.pop()? {
            if derivatives.accepts(&state) {
                return Ok(Some(spell(&frontier.moves_to(visit), &letters)));
            }
            derivatives.exprs.within_budget()?;
            budget = budget.checked_sub(letters.len()).ok_or(TooLarge)?;

            for letter in 0..letters.len() {
                let next = derivatives.step(&state, letter);
                if next != Acceptor::NOTHING {
                    let remaining = derivatives.distance(&next);
                    frontier.push(visit, letter, 1, next, remaining);
                }
            }
        }
        Ok(None)
    }
}

/// The text of `word`, whose items index `letters`. The spellings take turns, which gives `abc` and
/// not `aaa`.
fn spell(word: &[usize], letters: &[Letter]) -> String {
    let spellings = word.iter().map(|&letter| &letters[letter].spellings);
    spellings
        .enumerate()
        .map(|(at, choices)| choices[at % choices.len()])
        .collect()
}

/// Takes the derivatives of acceptors, for one search.
struct Derivatives<'a> {
    exprs: &'a mut Exprs,
    letters: &'a [Letter],
    /// The index of the letter that is a space.
    space: usize,
    /// Where each letter leads from an expression.
    steps: FxHashMap<Expr, Vec<Expr>>,
}

impl Derivatives<'_> {
    /// Whether the text may end in `state`.
    fn accepts(&self, state: &Acceptor) -> bool {
        match state {
            Acceptor::Expr(expr) => self.exprs.may_end(*expr),
            Acceptor::All(parts) => parts.iter().all(|part| self.accepts(part)),
            Acceptor::Any(parts) => parts.iter().any(|part| self.accepts(part)),
            Acceptor::Not(inner) => !self.accepts(inner),
            Acceptor::Replaced(inner) | Acceptor::Collapsed(_, inner) => self.accepts(inner),
            Acceptor::Words { current, .. } => {
                current.as_ref().is_none_or(|word| self.accepts(word))
            }
        }
    }

    /// At least how many more letters `state` needs: the heuristic of the search.
    fn distance(&self, state: &Acceptor) -> u64 {
        match state {
            Acceptor::Expr(expr) => self.exprs.cost(*expr),
            Acceptor::All(parts) => parts
                .iter()
                .map(|part| self.distance(part))
                .max()
                .unwrap_or(0),
            Acceptor::Any(parts) => parts
                .iter()
                .map(|part| self.distance(part))
                .min()
                .unwrap_or(0),
            Acceptor::Not(_) => 0,
            Acceptor::Replaced(inner) | Acceptor::Collapsed(_, inner) => self.distance(inner),
            Acceptor::Words { current, .. } => {
                current.as_ref().map_or(0, |word| self.distance(word))
            }
        }
    }

    /// The derivative of `state` by `letter`.
    fn step(&mut self, state: &Acceptor, letter: usize) -> Acceptor {
        let is_space = chars::is_space(self.letters[letter].spellings[0]);
        match state {
            Acceptor::Expr(expr) => Acceptor::Expr(self.step_expr(*expr, letter)),
            Acceptor::All(parts) => Acceptor::all(parts.iter().map(|part| self.step(part, letter))),
            Acceptor::Any(parts) => Acceptor::any(parts.iter().map(|part| self.step(part, letter))),
            Acceptor::Not(inner) => self.step(inner, letter).complement(),
            Acceptor::Replaced(inner) => {
                let seen = if is_space { self.space } else { letter };
                self.step(inner, seen).wrapped(Acceptor::Replaced)
            }

            Acceptor::Collapsed(Gap::None, inner) if is_space => {
                Acceptor::Collapsed(Gap::Pending, inner.clone())
            }
            Acceptor::Collapsed(..) if is_space => state.clone(),
            Acceptor::Collapsed(gap, inner) => {
                let next = if *gap == Gap::Pending {
                    let after_space = self.step(inner, self.space);
                    self.step(&after_space, letter)
                } else {
                    self.step(inner, letter)
                };
                next.wrapped(|inner| Acceptor::Collapsed(Gap::None, inner))
            }

            // A space ends the current word, which must be a whole item.
            Acceptor::Words { .. } if is_space && !self.accepts(state) => Acceptor::NOTHING,
            Acceptor::Words { item, .. } if is_space => Acceptor::Words {
                item: item.clone(),
                current: None,
            },
            Acceptor::Words { item, current } => {
                match self.step(current.as_deref().unwrap_or(item), letter) {
                    Acceptor::Expr(Expr::NOTHING) => Acceptor::NOTHING,
                    word => Acceptor::Words {
                        item: item.clone(),
                        current: Some(Box::new(word)),
                    },
                }
            }
        }
    }

    /// The derivative of `expr` by a letter is the union of its partial derivatives by the classes
    /// that hold the letter. Those of all letters are worked out together.
    fn step_expr(&mut self, expr: Expr, letter: usize) -> Expr {
        if let Some(known) = self.steps.get(&expr) {
            return known[letter];
        }

        let moves = self.exprs.moves(expr);
        let mut derivatives = Vec::new();
        for Letter { within, .. } in self.letters {
            let matching = moves.iter().filter(|(class, _)| within[*class]);
            derivatives.push(self.exprs.either(matching.map(|&(_, rest)| rest)));
        }
        self.steps.entry(expr).or_insert(derivatives)[letter]
    }
}
