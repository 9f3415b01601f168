//! What an expression depends on, which tells the plan what may be cached or indexed.

use super::{Callee, Expr, Kind};
use std::iter::once;

/// What an expression's value depends on, apart from global variables.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Needs {
    pub item: bool,
    /// `position()` or `last()`.
    pub position: bool,
    /// The document that holds the context item.
    pub root: bool,
    pub current: bool,
    /// The outermost local variable that it reads and does not declare itself.
    pub local: Option<usize>,
}

impl Needs {
    fn and(self, other: Self) -> Self {
        Self {
            item: self.item || other.item,
            position: self.position || other.position,
            root: self.root || other.root,
            current: self.current || other.current,
            local: self.local.into_iter().chain(other.local).min(),
        }
    }

    /// What is still needed once a step or a filter has supplied the focus.
    fn beyond_focus(self) -> Self {
        Self {
            item: false,
            position: false,
            root: false,
            ..self
        }
    }

    /// Whether the value may change with the context item or its position.
    pub fn has_focus(self) -> bool {
        self.item || self.position || self.root
    }

    /// Whether the value is the same throughout a document.
    pub fn is_fixed(self) -> bool {
        !self.item && !self.position && self.is_fixed_for_item()
    }

    /// Whether the focus alone decides the value.
    pub fn is_fixed_for_item(self) -> bool {
        !self.current && self.local.is_none()
    }
}

impl Kind {
    /// The operands that have the focus of this expression, and those that it gives a new focus.
    pub fn operands(&self) -> (Vec<&Expr>, Vec<&Expr>) {
        match self {
            Self::Step(step) => {
                let predicates = step.conditions.iter().chain(&step.positional);
                (vec![&step.input], predicates.collect())
            }
            Self::Path { input, each }
            | Self::SimpleMap { input, each }
            | Self::ForEach { input, each } => (vec![input], vec![each]),
            Self::Sort { input, keys } => {
                (vec![input], keys.iter().map(|key| &key.value).collect())
            }
            Self::ForEachGroup(grouping) => {
                (vec![&grouping.input], vec![&grouping.key, &grouping.each])
            }
            Self::AnalyzeString(analysis) => (
                vec![&analysis.input, &analysis.regex, &analysis.flags],
                vec![&analysis.matching, &analysis.non_matching],
            ),
            Self::Filter { input, predicate } => (vec![input], vec![predicate]),
            Self::Indexed { input, key, wanted } => (vec![input, wanted], vec![key]),
            _ => (self.plain_operands(), vec![]),
        }
    }

    /// The operands of an expression that sets no focus.
    fn plain_operands(&self) -> Vec<&Expr> {
        match self {
            Self::Sequence(items) | Self::Call(_, items) | Self::SquareArray(items) => {
                items.iter().collect()
            }
            Self::Bind { variable, body, .. } => vec![variable, body],
            Self::If {
                test,
                then,
                otherwise,
            } => vec![test, then, otherwise],
            Self::Unary(_, operand)
            | Self::Typed(_, operand, _)
            | Self::Cast(operand, _)
            | Self::Castable(operand, _)
            | Self::CurlyArray(operand)
            | Self::Cached(operand)
            | Self::Construct(_, operand) => vec![operand],
            Self::Matching { predicate, .. } => vec![predicate],
            Self::Binary(_, left, right) => vec![left, right],
            Self::DynamicCall {
                function,
                arguments,
            } => once(function).chain(arguments.iter().flatten()).collect(),
            Self::Function(function) => vec![&function.body],
            Self::Map(entries) => entries
                .iter()
                .flat_map(|(key, value)| [key, value])
                .collect(),
            Self::Lookup { input, keys } => once(input).chain(keys).collect(),
            Self::EachMatch {
                candidates,
                pattern,
            } => vec![candidates, pattern],
            _ => Vec::new(),
        }
    }

    pub(super) fn needs(&self, same_focus: &[&Expr], new_focus: &[&Expr]) -> Needs {
        let outer = same_focus.iter().map(|operand| operand.needs);
        let inner = new_focus.iter().map(|operand| operand.needs.beyond_focus());
        let mut needs = outer.chain(inner).fold(Needs::default(), Needs::and);

        let outside = |first: usize| needs.local.filter(|&local| local < first);
        match self {
            Self::ContextItem => needs.item = true,
            Self::Root => needs.root = true,
            Self::Local(local) => needs.local = Some(*local),
            Self::Bind { local, .. } => needs.local = outside(*local),
            Self::Function(function) => needs.local = outside(function.first_local),
            Self::ForEachGroup(grouping) => needs.local = outside(grouping.local),
            Self::Call(Callee::Template(_), _) => (needs.item, needs.position) = (true, true),
            Self::AnalyzeString(analysis) => needs.local = outside(analysis.local),
            Self::Call(Callee::Current, _) => needs.current = true,
            Self::Call(Callee::Position | Callee::Last, _) => needs.position = true,
            // The function that it finds may be one that reads the focus.
            Self::Call(Callee::Library(function), _) if function.name == "function-lookup" => {
                (needs.item, needs.position) = (true, true);
            }
            Self::Matching { is_last: true, .. } => {
                needs.item |= needs.current;
                needs.current = false;
            }
            Self::EachMatch { .. } => needs.current = false,
            Self::ForEach { input, .. } => needs.current = input.needs.current,
            _ => {}
        }
        needs
    }
}
