//! The instructions of XSLT that repeat: over items, over groups and over the parts of a string.

use super::library::{Segment, compare_sort_keys, try_sort};
use super::{Evaluator, Focus, Outcome};
use crate::atomic::{Atomic, Atomics};
use crate::fault::{Fault, fail};
use crate::syntax::{Analysis, Expr, Grouping, SortKey};
use crate::value::{Item, Value, same_key};
use rustc_hash::FxHashMap;
use std::cmp::Ordering;

struct Group {
    key: Atomic,
    /// The positions of its items in the input.
    members: Vec<usize>,
}

impl Evaluator<'_> {
    /// XSLT 3.0, 7.1
    pub(super) fn for_each(&mut self, input: &Expr, each: &Expr, focus: Focus) -> Outcome {
        let input = self.evaluate(input, focus)?;
        let mut results = Vec::new();
        for (index, item) in input.items().iter().enumerate() {
            let focus = Focus::within(input.items(), index);
            let value = self.with_current(Some(item.clone()), each, focus)?;
            self.append(&mut results, value)?;
        }
        Ok(Value::from_items(results))
    }

    /// XSLT 3.0, 13.1
    pub(super) fn sort(&mut self, input: &Expr, keys: &[SortKey], focus: Focus) -> Outcome {
        let input = self.evaluate(input, focus)?;

        let mut rows: Vec<(Vec<Atomics>, &Item)> = Vec::new();
        for (index, item) in input.items().iter().enumerate() {
            let focus = Focus::within(input.items(), index);
            let mut values = Vec::new();
            for key in keys {
                values.push(
                    self.with_current(Some(item.clone()), &key.value, focus)?
                        .atomized()?,
                );
            }
            rows.push((values, item));
        }

        let sorted = try_sort(&rows, &mut |(left, _), (right, _)| {
            self.spend(1)?;
            compare_rows(keys, left, right)
        })?;
        Ok(sorted
            .into_iter()
            .map(|(_, item)| (*item).clone())
            .collect())
    }

    /// XSLT 3.0, 14
    pub(super) fn for_each_group(&mut self, grouping: &Grouping, focus: Focus) -> Outcome {
        let input = self.evaluate(&grouping.input, focus)?;
        let items = input.items();
        let groups = self.groups(items, grouping)?;
        let firsts: Vec<_> = groups
            .iter()
            .map(|group| items[group.members[0]].clone())
            .collect();

        let mut results = Vec::new();
        for (index, group) in groups.into_iter().enumerate() {
            self.push_local(
                group
                    .members
                    .iter()
                    .map(|&member| items[member].clone())
                    .collect(),
            );
            self.push_local(Value::of(group.key));
            let current = Some(firsts[index].clone());
            let value = self.with_current(current, &grouping.each, Focus::within(&firsts, index));
            self.locals.truncate(self.locals.len() - 2);
            self.append(&mut results, value?)?;
        }
        Ok(Value::from_items(results))
    }

    /// The groups in the order in which they first appear.
    fn groups(&mut self, items: &[Item], grouping: &Grouping) -> Result<Vec<Group>, Fault> {
        let mut groups: Vec<Group> = Vec::new();
        let mut by_key = FxHashMap::default();

        for (index, item) in items.iter().enumerate() {
            let focus = Focus::within(items, index);
            let keys = self
                .with_current(Some(item.clone()), &grouping.key, focus)?
                .atomized()?;
            self.spend(10 * keys.len())?;
            if grouping.is_adjacent && keys.len() != 1 {
                return fail("`group-adjacent` must give one value for each item");
            }

            for key in keys {
                let same = same_key(&key);
                if grouping.is_adjacent && !by_key.contains_key(&same) {
                    by_key.clear();
                }
                let number = *by_key.entry(same).or_insert(groups.len());
                match groups.get_mut(number) {
                    Some(group) if group.members.last() == Some(&index) => {}
                    Some(group) => group.members.push(index),
                    None => groups.push(Group {
                        key,
                        members: vec![index],
                    }),
                }
            }
        }
        Ok(groups)
    }

    /// XSLT 3.0, 17.1
    pub(super) fn analyze_string(&mut self, analysis: &Analysis, focus: Focus) -> Outcome {
        let mut text_of = |expr: &Expr| {
            let value = self.evaluate(expr, focus)?;
            self.joined(&value, "", false)
        };
        let (regex, flags) = (text_of(&analysis.regex)?, text_of(&analysis.flags)?);
        let input = self.evaluate(&analysis.input, focus)?;
        let input = input.atomic_for("`xsl:analyze-string`")?;
        let input = input.map(|text| text.to_string()).unwrap_or_default();

        let segments = self.segments(&input, &regex, &flags)?;
        let texts: Vec<Item> = segments
            .iter()
            .map(|one| input[one.range()].into())
            .collect();

        let mut results = Vec::new();
        for (index, segment) in segments.iter().enumerate() {
            let (groups, branch) = match segment {
                Segment::Match(found) => (found.texts(&input).collect(), &analysis.matching),
                Segment::Between(_) => (Value::EMPTY, &analysis.non_matching),
            };
            self.push_local(groups);
            let current = Some(texts[index].clone());
            let value = self.with_current(current, branch, Focus::within(&texts, index));
            self.locals.pop();
            self.append(&mut results, value?)?;
        }
        Ok(Value::from_items(results))
    }
}

fn compare_rows(keys: &[SortKey], left: &[Atomics], right: &[Atomics]) -> Result<Ordering, Fault> {
    for (key, (left, right)) in keys.iter().zip(left.iter().zip(right)) {
        let order = compare_sort_keys(left, right)?;
        if order.is_ne() {
            return Ok(if key.is_descending {
                order.reverse()
            } else {
                order
            });
        }
    }
    Ok(Ordering::Equal)
}
