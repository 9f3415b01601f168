//! Rewrites that keep an expression's value, and keep a rule's time linear in the document.
//!
//! | Written | Evaluated as |
//! |---|---|
//! | `//line[@unit]` | one descendant step, which the tree's index answers |
//! | `sum(/order/line/@net)` | once for each document, however many nodes ask |
//! | `//room[@id = current()/@room]` | a look-up in an index of the rooms |
//! | `@id = preceding-sibling::room/@id` | a step with a condition, which `evaluate::index` answers |

use crate::syntax::{Binder, Callee, Comparison, Expr, Kind, Operator, Step, TypeOperator};
use crate::tree::Axis;
use crate::types::{Cast, NodeTest};

const EQUALS: Operator = Operator::General(Comparison::Equal);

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
    Expr::new(Kind::Cached(without_inner_caches(expr)))
}

/// The operands of a cached operator or call are evaluated once anyway.
fn without_inner_caches(mut expr: Expr) -> Expr {
    let needs = expr.needs;
    let plain = |operand: Expr| {
        if operand.needs == needs {
            uncached(operand)
        } else {
            operand
        }
    };
    *expr.kind = match *expr.kind {
        Kind::Binary(operator, left, right) => Kind::Binary(operator, plain(left), plain(right)),
        Kind::Call(callee, arguments) => {
            Kind::Call(callee, arguments.into_iter().map(plain).collect())
        }
        other => other,
    };
    expr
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

    let (key, wanted) = match *predicate.kind {
        Kind::Binary(EQUALS, key, wanted) if is_key(&key) && is_wanted(&wanted) => (key, wanted),
        Kind::Binary(EQUALS, wanted, key) if is_key(&key) && is_wanted(&wanted) => (key, wanted),
        _ => return planned(Kind::Filter { input, predicate }),
    };
    planned(Kind::Indexed { input, key, wanted })
}

/// Whether one side of `[key = wanted]` depends on nothing but the item that is tested.
pub fn is_key(side: &Expr) -> bool {
    !side.needs.position && side.needs.is_fixed_for_item()
}

/// Whether one side of `[key = wanted]` is the same for all the items, but not in every use.
pub fn is_wanted(side: &Expr) -> bool {
    !side.needs.has_focus() && !side.needs.is_fixed_for_item()
}

/// `operand cast as …`. A literal is cast here, unless that fails.
pub fn cast(operand: Expr, cast: Cast) -> Expr {
    if let Kind::Literal(value) = &*operand.kind
        && let Ok([value]) = value.cast_as(cast.target, &cast).as_deref()
    {
        return Expr::literal(value.clone());
    }
    planned(Kind::Cast(operand, cast))
}

/// `left operator right`, where `local` is the number of the next local variable.
pub fn binary(operator: Operator, left: Expr, right: Expr, local: usize) -> Expr {
    let is_nodes = |side: &Expr| matches!(*side.kind, Kind::Step(_) | Kind::ContextItem);
    if operator == EQUALS && is_nodes(&left) && looks_around(&right) {
        return occurs_in(left, right, local);
    }
    if operator == EQUALS && is_nodes(&right) && looks_around(&left) {
        return occurs_in(right, left, local);
    }
    planned(Kind::Binary(operator, left, right))
}

/// Whether a path without predicates starts with a step to all earlier or all later elements.
fn looks_around(path: &Expr) -> bool {
    let Kind::Step(step) = &*path.kind else {
        return false;
    };
    if !step.conditions.is_empty() || !step.positional.is_empty() {
        return false;
    }

    match step.axis {
        Axis::Child | Axis::Attribute => looks_around(&step.input),
        Axis::Preceding | Axis::PrecedingSibling | Axis::Following | Axis::FollowingSibling => {
            matches!(*step.input.kind, Kind::ContextItem)
        }
        _ => false,
    }
}

/// `wanted = preceding::a/b` as `let $w := wanted return exists(preceding::a[b = $w])`.
fn occurs_in(wanted: Expr, path: Expr, local: usize) -> Expr {
    let mut steps = Vec::new();
    let mut rest = path;
    while let Kind::Step(last) = *rest.kind {
        steps.push((last.axis, last.test));
        rest = last.input;
    }
    let (axis, test) = steps.pop().expect("the caller has seen a step here");

    let context_item = || Expr::new(Kind::ContextItem);
    let below = |input, (axis, test)| step(input, axis, test, Vec::new());
    let key = steps.into_iter().rev().fold(context_item(), below);
    let condition = Expr::new(Kind::Binary(EQUALS, key, Expr::new(Kind::Local(local))));

    let found = step(context_item(), axis, test, vec![condition]);
    Expr::new(Kind::Bind {
        binder: Binder::Let,
        local,
        variable: wanted,
        body: Expr::new(Kind::Call(Callee::Exists, vec![found])),
    })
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
    match &*expr.kind {
        Kind::Cached(inner) => is_never_a_number(inner),
        Kind::Matching { predicate, .. } => is_never_a_number(predicate),
        Kind::Filter { input, .. } | Kind::Indexed { input, .. } => is_never_a_number(input),
        Kind::Path { each, .. } => is_never_a_number(each),
        Kind::Step(_) | Kind::Root | Kind::Castable(..) => true,
        Kind::Bind { binder, body, .. } => {
            matches!(binder, Binder::Some | Binder::Every) || is_never_a_number(body)
        }
        Kind::Typed(TypeOperator::InstanceOf, ..) => true,
        Kind::Binary(operator, ..) => {
            !matches!(operator, Operator::Arithmetic(_) | Operator::Range)
        }
        Kind::Call(Callee::Key(_) | Callee::Not | Callee::Exists, _) => true,
        Kind::Call(Callee::Library(function), _) => function.gives_no_number(),
        _ => false,
    }
}
