//! Rewrites that keep an expression's value, and keep a rule's time linear in the document.
//!
//! | Written | Evaluated as |
//! |---|---|
//! | `//line[@unit]` | one descendant step, which the tree's index answers |
//! | `sum(/order/line/@net)` | once for each document, however many nodes ask |
//! | `//room[@id = current()/@room]` | a look-up in an index of the rooms |

use super::syntax::{Axis, Binder, Callee, Expr, Kind, NodeTest, Operator, Step, TypeOperator};
use xsd_schema::xpath::FunctionId;

/// `kind`, cached if it has one value for the whole document.
pub fn planned(kind: Kind) -> Expr {
    let expr = Expr::new(kind);
    let is_cheap = matches!(
        &*expr.kind,
        Kind::Literal(_) | Kind::Root | Kind::Global(_) | Kind::Cached(_)
    );
    if is_cheap || !expr.needs.is_fixed() {
        return expr;
    }
    Expr::new(Kind::Cached(expr))
}

fn uncached(expr: Expr) -> Expr {
    match *expr.kind {
        Kind::Cached(inner) => inner,
        _ => expr,
    }
}

/// `input//`, up to the next step.
pub fn all_below(input: Expr) -> Expr {
    step(input, Axis::DescendantOrSelf, NodeTest::Any, Vec::new())
}

/// `input/axis::test[predicates]`
pub fn step(input: Expr, axis: Axis, test: NodeTest, mut predicates: Vec<Expr>) -> Expr {
    let first_positional = predicates.iter().position(|one| !is_condition(one));
    let positional = predicates.split_off(first_positional.unwrap_or(predicates.len()));
    let mut step = Step {
        is_in_same_document: is_in_same_document(&input),
        input,
        axis,
        test,
        conditions: predicates.into_iter().flat_map(conjuncts).collect(),
        positional,
    };
    if matches!(axis, Axis::Child | Axis::Attribute) && is_all_below(&step.input) {
        step = with_index(step);
    }

    // The part that is the same for the whole document is cached, and the rest filters it.
    let varies = |condition: &Expr| !condition.needs.is_fixed_for_item();
    let mut varying = Vec::new();
    if step.input.needs.is_fixed() && step.positional.is_empty() {
        let first = step.conditions.iter().position(varies);
        varying = step
            .conditions
            .split_off(first.unwrap_or(step.conditions.len()));
        step.input = uncached(step.input);
    }
    varying.into_iter().fold(planned(Kind::Step(step)), filter)
}

fn is_in_same_document(expr: &Expr) -> bool {
    match &*expr.kind {
        Kind::ContextItem | Kind::Root => true,
        Kind::Step(step) => step.is_in_same_document,
        Kind::Cached(input) | Kind::Filter { input, .. } => is_in_same_document(input),
        Kind::Binary(Operator::Union, left, right) => {
            is_in_same_document(left) && is_in_same_document(right)
        }
        _ => false,
    }
}

fn is_all_below(expr: &Expr) -> bool {
    match &*expr.kind {
        Kind::Cached(inner) => is_all_below(inner),
        Kind::Step(step) => {
            step.axis == Axis::DescendantOrSelf
                && step.test == NodeTest::Any
                && step.conditions.is_empty()
                && step.positional.is_empty()
        }
        _ => false,
    }
}

/// Rewrites a child or attribute step after `//`, so that it does not start from every node.
fn with_index(mut last: Step) -> Step {
    let Kind::Step(below) = *uncached(last.input).kind else {
        unreachable!("the caller has seen `//` here")
    };
    let axis = match last.axis {
        Axis::Attribute => Axis::AttributeBelow,
        _ => Axis::Descendant,
    };

    if last.positional.is_empty() {
        last.input = below.input;
        last.axis = axis;
    } else {
        // Positions count among siblings, so `//a[1]` is `descendant::a/../a[1]`.
        let all = step(below.input, axis, last.test.clone(), Vec::new());
        last.input = step(all, Axis::Parent, NodeTest::Any, Vec::new());
    }
    last
}

/// `input[predicate]`
pub fn filter(input: Expr, predicate: Expr) -> Expr {
    if !input.needs.is_fixed() {
        return planned(Kind::Filter { input, predicate });
    }

    let is_key = |side: &Expr| !side.needs.position && side.needs.is_fixed_for_item();
    let is_wanted = |side: &Expr| {
        let needs = side.needs;
        !needs.item && !needs.position && !needs.root && !needs.is_fixed_for_item()
    };
    let (key, wanted) = match *predicate.kind {
        Kind::Binary(Operator::GeneralEq, key, wanted) if is_key(&key) && is_wanted(&wanted) => {
            (key, wanted)
        }
        Kind::Binary(Operator::GeneralEq, wanted, key) if is_key(&key) && is_wanted(&wanted) => {
            (key, wanted)
        }
        _ => return planned(Kind::Filter { input, predicate }),
    };
    planned(Kind::Lookup { input, key, wanted })
}

/// `[a and b]` as `[a][b]`, where neither can be taken for a position.
fn conjuncts(condition: Expr) -> Vec<Expr> {
    match *condition.kind {
        Kind::Binary(Operator::And, left, right) if is_condition(&left) && is_condition(&right) => {
            [left, right].into_iter().flat_map(conjuncts).collect()
        }
        _ => vec![condition],
    }
}

/// Whether a predicate is sure to be true or false of a node whatever its position.
fn is_condition(predicate: &Expr) -> bool {
    !predicate.needs.position && is_never_a_number(predicate)
}

fn is_never_a_number(expr: &Expr) -> bool {
    use FunctionId as F;
    use Operator as O;

    match &*expr.kind {
        Kind::Cached(inner) => is_never_a_number(inner),
        Kind::Matching { predicate, .. } => is_never_a_number(predicate),
        Kind::Filter { input, .. } | Kind::Lookup { input, .. } => is_never_a_number(input),
        Kind::Path { each, .. } => is_never_a_number(each),
        Kind::Step(_) | Kind::Root => true,
        Kind::Bind { binder, .. } => matches!(binder, Binder::Some | Binder::Every),
        Kind::Typed(TypeOperator::InstanceOf | TypeOperator::Castable, ..) => true,
        Kind::Binary(operator, ..) => !matches!(
            operator,
            O::Add | O::Sub | O::Mul | O::Div | O::IDiv | O::Mod
        ),
        Kind::Call(Callee::Key(_), _) => true,
        Kind::Call(Callee::Library(function), _) => matches!(
            function,
            F::Not
                | F::Boolean
                | F::Exists
                | F::Empty
                | F::Contains
                | F::StartsWith
                | F::EndsWith
                | F::Matches
                | F::Lang
                | F::NormalizeSpace
                | F::String
        ),
        _ => false,
    }
}
