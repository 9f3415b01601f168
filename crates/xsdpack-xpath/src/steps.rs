//! The limit on the work that the expressions may do for one document.

use crate::fault::Fault;
use xsdpack_xml::limits;

pub(crate) struct Steps {
    spent: u64,
    most: u64,
}

impl Steps {
    /// A larger document is allowed more.
    pub fn for_nodes(nodes: usize) -> Self {
        Self {
            spent: 0,
            most: limits::RULE_STEPS + limits::RULE_STEPS_PER_NODE * nodes as u64,
        }
    }

    pub fn spend(&mut self, steps: usize) -> Result<(), Fault> {
        self.spent = self.spent.saturating_add(steps as u64);
        if self.spent > self.most {
            let millions = self.most / 1_000_000;
            return Err(Fault::Limit(format!(
                "the rules need more than {millions} million steps for this document"
            )));
        }
        Ok(())
    }
}
