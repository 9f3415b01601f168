//! Error recovery: one mistake gives one error.
//!
//! When `a` is missing from `<r><b/><c/><d/></r>`, the engine refuses `b`, `c` and `d`, finds each
//! of them and all their descendants undeclared, and says that `r` ends too soon. Only the first of
//! those errors is kept. An error is dropped only after another was kept, so no verdict changes.

use crate::diagnostic::wording;
use crate::validate::explain::{Event, Fault, rules};

#[derive(Clone, Copy, Default)]
struct ElementState {
    /// Its parent does not allow it here.
    is_misplaced: bool,
    /// Once a child is out of place, the position in the content model is unknown.
    has_misplaced_child: bool,
    /// It has no usable declaration or type, or is inside an element that has none.
    is_muted: bool,
    /// Where its own faults start in the log.
    first_fault: usize,
}

#[derive(Default)]
pub struct FaultLog {
    pub faults: Vec<Fault>,
    open: Vec<ElementState>,
    /// Whether some content was muted, with any IDs in it.
    has_muted: bool,
}

impl FaultLog {
    pub fn enter(&mut self) {
        self.open.push(ElementState {
            is_muted: self.is_muted(),
            first_fault: self.faults.len(),
            ..ElementState::default()
        });
    }

    pub fn leave(&mut self) {
        self.open.pop();
    }

    fn current(&self) -> ElementState {
        self.open.last().copied().unwrap_or_default()
    }

    pub fn is_misplaced(&self) -> bool {
        self.current().is_misplaced
    }

    pub fn is_muted(&self) -> bool {
        self.current().is_muted
    }

    /// Drops all further errors in the open element.
    pub fn mute(&mut self) {
        if let Some(element) = self.open.last_mut() {
            element.is_muted = true;
            self.has_muted = true;
        }
    }

    pub fn add(&mut self, fault: Fault) {
        let is_new = !self.is_consequence(&fault);
        let is_start = matches!(fault.event, Event::Start(_));

        if is_start
            && rules::is_about_place(fault.rule)
            && let [.., parent, element] = &mut self.open[..]
        {
            parent.has_misplaced_child = true;
            element.is_misplaced = true;
        } else if is_start && rules::leaves_no_type(fault.rule) {
            self.mute();
        }

        if is_new {
            self.faults.push(fault);
        }
    }

    fn is_consequence(&self, fault: &Fault) -> bool {
        let element = self.current();
        let own_faults = &self.faults[element.first_fault..];
        let is_at_same_place = |earlier: &Fault| earlier.span == fault.span;

        match &fault.event {
            Event::Document => fault.rule == rules::DANGLING_IDREF && self.has_muted,
            _ if element.is_muted => true,
            Event::Start(_) if element.is_misplaced || !own_faults.is_empty() => true,
            Event::Start(_) => {
                rules::is_about_place(fault.rule)
                    && matches!(self.open[..], [.., parent, _] if parent.has_misplaced_child)
            }
            // An invalid value also differs from the fixed one.
            Event::Attribute { name, .. } => own_faults.last().is_some_and(|earlier| {
                matches!(&earlier.event, Event::Attribute { name: same, .. } if same == name)
            }),
            Event::Attributes => is_missing_because_misspelt(fault, own_faults),
            Event::Text => false,
            Event::End { .. } if element.has_misplaced_child => true,
            // Each failed assertion is an error of its own.
            Event::End { .. } => {
                fault.rule != rules::ASSERTION
                    && own_faults.last().is_some_and(|earlier| {
                        matches!(earlier.event, Event::End { .. }) && is_at_same_place(earlier)
                    })
            }
        }
    }
}

/// Whether `fault` misses a required attribute, and an unknown one on the same tag is close to it.
fn is_missing_because_misspelt(fault: &Fault, earlier: &[Fault]) -> bool {
    if fault.rule != rules::REQUIRED_ATTRIBUTE {
        return false;
    }
    // The engine names the attribute only in its message.
    let Some(missing) = fault.message.split('\'').nth(1) else {
        return false;
    };

    earlier.iter().any(|unknown| match &unknown.event {
        Event::Attribute { name, .. } if unknown.rule.starts_with(rules::UNKNOWN_ATTRIBUTE) => {
            *name.local == *missing || wording::closest(&name.local, [missing]).is_some()
        }
        _ => false,
    })
}
