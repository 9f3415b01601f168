//! Random lines of a profile, and what they mean, worked out on a document alone.

use super::documents::Node;
use super::grammar::{VALUES, one_in, pick};
use fastrand::Rng;

pub struct Line {
    /// Whether the path starts with `//`.
    is_anywhere: bool,
    parents: Vec<String>,
    /// With `@` for an attribute.
    last: String,
    demand: Demand,
}

#[derive(Clone, Copy, PartialEq)]
enum Demand {
    Drop,
    Require,
    /// All but the last of `VALUES`.
    Values,
    MaxOccurs,
}

impl Line {
    /// A line about something that `document` has, if it has more than its root.
    pub fn random(document: &Node, rng: &mut Rng) -> Option<Self> {
        let (mut parent, mut parents) = (document, vec![document.name.clone()]);
        while let Some(child) = rng.choice(&parent.children)
            && !(child.children.is_empty() && child.attributes.is_empty())
            && !one_in(rng, 4)
        {
            parents.push(child.name.clone());
            parent = child;
        }

        let (last, value) = rng.choice(items(parent))?;
        let mut demands = vec![Demand::Drop, Demand::Require];
        demands.extend(value.map(|_| Demand::Values));
        demands.extend((!last.starts_with('@')).then_some(Demand::MaxOccurs));
        let demand = pick(rng, &demands);

        let is_anywhere = one_in(rng, 3);
        if is_anywhere {
            let kept = usize::from(demand == Demand::Require || rng.bool());
            parents.drain(..parents.len() - kept);
        }
        Some(Self {
            is_anywhere,
            parents,
            last,
            demand,
        })
    }

    pub fn path(&self) -> String {
        let steps = [&self.parents[..], std::slice::from_ref(&self.last)].concat();
        let start = if self.is_anywhere { "//" } else { "/" };
        format!("{start}{}", steps.join("/"))
    }

    pub fn is_kept_by(&self, document: &Node) -> bool {
        self.holds_below(document, &[])
    }

    fn holds_below(&self, node: &Node, above: &[String]) -> bool {
        let path = [above, std::slice::from_ref(&node.name)].concat();
        let is_parent = path == self.parents || (self.is_anywhere && path.ends_with(&self.parents));
        let mut children = node.children.iter();
        (!is_parent || self.holds_at(node)) && children.all(|child| self.holds_below(child, &path))
    }

    fn holds_at(&self, parent: &Node) -> bool {
        let mut named = items(parent);
        named.retain(|(name, _)| *name == self.last);
        let is_nil = |child: &Node| child.is_nil || child.name != self.last;

        match self.demand {
            Demand::Drop => named.is_empty(),
            Demand::Require => !named.is_empty() || (parent.is_nil && !self.last.starts_with('@')),
            Demand::MaxOccurs => named.len() <= 1,
            Demand::Values => {
                let mut without_text = parent.children.iter().filter(|one| one.text.is_none());
                without_text.all(is_nil) && named.iter().all(|one| one.1 != VALUES.last().copied())
            }
        }
    }
}

/// The names and values of the children and attributes.
fn items(node: &Node) -> Vec<(String, Option<&'static str>)> {
    let children = node.children.iter().map(|one| (one.name.clone(), one.text));
    let attributes = node.attributes.iter();
    let attributes = attributes.map(|&(name, value)| (format!("@{name}"), Some(value)));
    children.chain(attributes).collect()
}

/// The keys of `[profile]` for `lines`.
pub fn manifest(lines: &[Line]) -> String {
    let listed = |demand: Demand, value: &str| {
        let own = lines.iter().filter(|line| line.demand == demand);
        Vec::from_iter(own.map(|line| format!("'{}'{value}", line.path()))).join(", ")
    };
    format!(
        "drop = [{}]\nrequire = [{}]\nvalues = {{ {} }}\nmax-occurs = {{ {} }}\n",
        listed(Demand::Drop, ""),
        listed(Demand::Require, ""),
        listed(Demand::Values, &format!(" = {:?}", &VALUES[..2])),
        listed(Demand::MaxOccurs, " = 1"),
    )
}
