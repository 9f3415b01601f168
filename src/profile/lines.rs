//! The lines of a profile, and how far their paths have matched at a place in a document.

use crate::diagnostic::{Diagnostic, Report, Span, codes};
use crate::model::Model;
use crate::project::profile::Profile;
use crate::project::{Project, Setting};
use crate::xml::{Name, chars};
use std::sync::Arc;
use toml::Spanned;

pub struct Lines<'a> {
    pub project: &'a Project,
    pub settings: &'a Profile,
    pub all: Vec<Line<'a>>,
}

pub struct Line<'a> {
    pub path: &'a Setting,
    pub action: Action<'a>,
    /// Empty if the path cannot be read.
    pub steps: Vec<Step>,
    /// Whether the path ends in `/**`.
    pub has_subtree: bool,
}

#[derive(Clone, Copy)]
pub enum Action<'a> {
    Drop,
    Require,
    Values(&'a [Setting]),
    MaxOccurs(&'a Spanned<u64>),
    Keep,
    Note(&'a str),
}

pub struct Step {
    /// Whether it follows `//`.
    pub anywhere: bool,
    pub is_attribute: bool,
    /// `None` for any.
    pub namespace: Option<Arc<str>>,
    /// `*` for any.
    pub local: String,
}

/// A child of an element, or the root.
#[derive(Clone, Copy)]
pub enum Item<'a> {
    Element(&'a Name),
    Attribute(&'a Name),
}

/// A state of the automaton that the paths make, after the names from the root to some element.
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct State {
    /// Each line that may go on, with the step that a child must match. Sorted.
    pub positions: Vec<(usize, usize)>,
    /// Whether a `keep` line has taken all that is below.
    pub keeps_all: bool,
}

impl Step {
    pub fn matches(&self, item: Item) -> bool {
        let (name, is_attribute) = match item {
            Item::Element(name) => (name, false),
            Item::Attribute(name) => (name, true),
        };
        is_attribute == self.is_attribute
            && (self.local == "*" || *self.local == *name.local)
            && self
                .namespace
                .as_ref()
                .is_none_or(|own| *own == name.namespace)
    }
}

impl Line<'_> {
    /// Whether `span` of the manifest is the line's path or one of its values.
    pub fn has(&self, span: Span) -> bool {
        let range = span.range();
        range == self.path.span()
            || match self.action {
                Action::Values(values) => values.iter().any(|value| value.span() == range),
                Action::MaxOccurs(most) => most.span() == range,
                _ => false,
            }
    }

    /// The last step as it was written.
    pub fn last_name(&self) -> String {
        let last = self.steps.last();
        let sign = if last.is_some_and(|step| step.is_attribute) {
            "@"
        } else {
            ""
        };
        format!("{sign}{}", last.map_or("", |step| &step.local))
    }

    pub fn is_rooted(&self) -> bool {
        self.steps.first().is_some_and(|step| !step.anywhere)
    }
}

impl<'a> Lines<'a> {
    /// `base` gives the prefixes their meaning.
    pub fn read(
        project: &'a Project,
        settings: &'a Profile,
        base: &Model,
        report: &mut Report,
    ) -> Self {
        let with = |paths: &'a [Setting], action| paths.iter().map(move |path| (path, action));
        let values = settings.values.iter();
        let bounds = settings.max_occurs.iter();
        let notes = settings.notes.iter();
        let written = with(&settings.drop, Action::Drop)
            .chain(with(&settings.require, Action::Require))
            .chain(values.map(|(path, values)| (path, Action::Values(values))))
            .chain(bounds.map(|(path, most)| (path, Action::MaxOccurs(most))))
            .chain(with(&settings.keep, Action::Keep))
            .chain(notes.map(|(path, text)| (path, Action::Note(text))));

        let mut all = Vec::new();
        for (path, action) in written {
            let subtree = path.get_ref().trim().strip_suffix("/**");
            let steps = parse(subtree.unwrap_or(path.get_ref().trim()), base);
            let steps = steps.and_then(|steps| match (subtree, action) {
                (None, _) | (Some(_), Action::Keep) => Ok(steps),
                _ => Err("only `keep` takes `/**`".into()),
            });
            let steps = report.keep(steps.map_err(|why| unreadable(project, path, &why)));
            all.push(Line {
                path,
                action,
                steps: steps.unwrap_or_default(),
                has_subtree: subtree.is_some(),
            });
        }
        Self {
            project,
            settings,
            all,
        }
    }

    /// The state above the root.
    pub fn start(&self) -> State {
        self.first_steps(|_| true)
    }

    /// The state of a place that no path leads to.
    pub fn elsewhere(&self) -> State {
        self.first_steps(|step| step.anywhere)
    }

    fn first_steps(&self, is_wanted: impl Fn(&Step) -> bool) -> State {
        let indices = 0..self.all.len();
        let wanted = indices.filter(|&line| self.all[line].steps.first().is_some_and(&is_wanted));
        State {
            positions: wanted.map(|line| (line, 0)).collect(),
            keeps_all: false,
        }
    }

    /// The positions of `state` whose step matches `item`.
    pub fn matching(&self, state: &State, item: Item) -> impl Iterator<Item = (usize, usize)> {
        let positions = state.positions.iter().copied();
        positions.filter(move |&(line, step)| self.all[line].steps[step].matches(item))
    }

    /// The lines that name `item`, in a parent with this `state`.
    pub fn naming(&self, state: &State, item: Item) -> impl Iterator<Item = (usize, Action<'a>)> {
        let matching = self.matching(state, item);
        let ended = matching.filter(|&(line, step)| step + 1 == self.all[line].steps.len());
        ended.map(|(line, _)| (line, self.all[line].action))
    }

    /// Whether a line asks for `item`, or for something below it.
    pub fn keeps(&self, state: &State, item: Item) -> bool {
        let asks = |(line, step): (usize, usize)| {
            let line = &self.all[line];
            match line.action {
                Action::Drop => false,
                Action::Keep => true,
                Action::Require if step + 1 == line.steps.len() => true,
                // `//fax` says what holds if there is one, and `/fleet/owner/fax` that there may be.
                _ => line.is_rooted() && !line.steps[step].anywhere,
            }
        };
        state.keeps_all || self.matching(state, item).any(asks)
    }

    /// The state inside the child `name`.
    pub fn advance(&self, state: &State, name: &Name) -> State {
        let mut next = state.clone();
        next.positions
            .retain(|&(line, step)| self.all[line].steps[step].anywhere);

        for (line, step) in self.matching(state, Item::Element(name)) {
            if step + 1 < self.all[line].steps.len() {
                next.positions.push((line, step + 1));
            } else {
                next.keeps_all |= self.all[line].has_subtree;
            }
        }
        next.positions.sort_unstable();
        next.positions.dedup();
        next
    }
}

fn unreadable(project: &Project, path: &Setting, why: &str) -> Diagnostic {
    let error = codes::PROFILE_INVALID.error(format!("`{path}` is not a path: {why}"));
    let help = "write it like \"/fleet/bike/@size\", or \"//fax\" for any place";
    error.at(project.place(path)).help(help)
}

fn parse(path: &str, base: &Model) -> Result<Vec<Step>, String> {
    let (mut steps, mut rest) = (Vec::<Step>::new(), path);
    while !rest.is_empty() || steps.is_empty() {
        if steps.last().is_some_and(|step| step.is_attribute) {
            return Err("nothing can follow an attribute".into());
        }
        rest = rest.strip_prefix('/').ok_or("it does not start with `/`")?;
        let anywhere = take(&mut rest, '/');
        let is_attribute = take(&mut rest, '@');

        // A namespace in braces may hold slashes.
        let mut namespace = None;
        if take(&mut rest, '{') {
            let (inside, after) = rest.split_once('}').ok_or("a `{` is not closed")?;
            (namespace, rest) = (Some(inside.into()), after);
        }
        let mut local;
        (local, rest) = rest.split_at(rest.find('/').unwrap_or(rest.len()));
        if let Some((prefix, after)) = local.split_once(':') {
            (namespace, local) = (Some(namespace_of(prefix, base)?), after);
        }

        if local != "*" && !chars::is_ncname(local) {
            return Err(format!("`{local}` is not a name"));
        }
        steps.push(Step {
            anywhere,
            is_attribute,
            namespace,
            local: local.into(),
        });
    }
    Ok(steps)
}

/// Takes `sign` from the start of `text`, if it is there.
fn take(text: &mut &str, sign: char) -> bool {
    let rest = text.strip_prefix(sign);
    *text = rest.unwrap_or(text);
    rest.is_some()
}

fn namespace_of(prefix: &str, base: &Model) -> Result<Arc<str>, String> {
    let docs = base.set.docs.iter();
    let mut bound = docs.filter_map(|doc| doc.xml.root().scope().namespace(prefix));
    let first = match bound.next() {
        Some(first) if !prefix.is_empty() => first,
        _ => return Err(format!("the base has no prefix `{prefix}`")),
    };

    if bound.any(|other| other != first) {
        return Err(format!(
            "the base gives the prefix `{prefix}` several meanings"
        ));
    }
    Ok(first.clone())
}
