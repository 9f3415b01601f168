//! The rows of the dictionary, by path or by type.

use super::Cell;
use super::parts::{Kind, Part, Parts};
use crate::docs::inventory::Entry;
use crate::docs::reference::Manual;
use crate::model::{Component, Model, Site, TypeId};
use crate::xml::Name;
use rustc_hash::{FxHashMap, FxHashSet};
use std::collections::VecDeque;
use std::fmt;

/// Paths multiply: 20 types that each hold the next one twice have a million.
const MOST_PATHS: usize = 200_000;
const MOST_STEPS: usize = 100;

/// Why there is no row for each path.
pub enum Excess {
    Paths,
    Steps,
}

impl fmt::Display for Excess {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Paths => write!(out, "the documents have more than {MOST_PATHS} paths"),
            Self::Steps => write!(out, "a path has more than {MOST_STEPS} steps"),
        }
    }
}

/// A global component. Each family of entries builds those of a shared document anew.
type Global<'a> = (Site, &'a Name);

fn global(model: &Model, component: Component) -> Option<Global<'_>> {
    Some((model.origin(component)?.site, model.name(component)?))
}

/// `parent` with one more step. Elements of the namespace `home` have no prefix.
fn path_of(manual: &Manual, parent: &str, part: &Part, home: &str) -> String {
    let spelt = |home| {
        part.name
            .map_or("*".into(), |name| manual.spelt_in(name, home))
    };
    match part.kind {
        Kind::Element => format!("{parent}/{}{}", spelt(home), part.predicate),
        Kind::Attribute => format!("{parent}/@{}", spelt("")),
        Kind::Type => spelt(home),
    }
}

/// A row for each path from each root, and then from each of our elements that no path has reached.
pub fn by_path(parts: &mut Parts) -> Result<Vec<Vec<Cell>>, Excess> {
    let manual = parts.manual;
    let model = manual.inventory.model;
    let mut walk = Paths {
        parts,
        above: Vec::new(),
        reached: FxHashSet::default(),
        roots: FxHashSet::default(),
        found: Vec::new(),
    };

    for entry in manual.root_entries() {
        walk.start(entry)?;
    }
    for entry in possible_roots(manual) {
        if global(model, entry.component).is_some_and(|one| !walk.reached.contains(&one)) {
            walk.start(entry)?;
        }
    }
    Ok(walk.found)
}

/// Our global elements that are not abstract. Those that nothing holds come first.
fn possible_roots<'a>(manual: &'a Manual) -> Vec<&'a Entry<'a>> {
    let model = manual.inventory.model;
    let mut found = Vec::new();

    for entry in &manual.inventory.entries {
        if let Some(id) = entry.component.element()
            && model.is_ours(entry.component)
            && !model[id].is_abstract
        {
            found.push((manual.relations.parents(id).next().is_some(), entry));
        }
    }
    found.sort_by_key(|(is_held, _)| *is_held);
    found.into_iter().map(|(_, entry)| entry).collect()
}

struct Paths<'a, 'p> {
    parts: &'p mut Parts<'a>,
    /// The type and the path of each element around the one that is being written.
    above: Vec<(TypeId, String)>,
    reached: FxHashSet<Global<'a>>,
    /// The local names of the roots so far.
    roots: FxHashSet<&'a str>,
    found: Vec<Vec<Cell>>,
}

impl<'a> Paths<'a, '_> {
    fn start(&mut self, root: &Entry<'a>) -> Result<(), Excess> {
        // A second root of one name is told from the first by prefixes.
        let is_first = self.roots.insert(&root.name.local);
        let home = if is_first { &*root.name.namespace } else { "" };

        for part in self.parts.global(root.component) {
            self.visit("", &part, home)?;
        }
        Ok(())
    }

    fn visit(&mut self, parent: &str, part: &Part, home: &str) -> Result<(), Excess> {
        if self.found.len() == MOST_PATHS {
            return Err(Excess::Paths);
        }
        if self.above.len() == MOST_STEPS {
            return Err(Excess::Steps);
        }
        let manual = self.parts.manual;
        let path = path_of(manual, parent, part, home);
        self.reached.extend(
            part.element
                .and_then(|id| global(manual.inventory.model, id.into())),
        );

        let same = self.above.iter().find(|(id, _)| Some(*id) == part.content);
        if let Some((_, earlier)) = same {
            let remark = format!("recursive: has the same content as {earlier}");
            self.found.push(part.row(&path, Some(remark)));
            return Ok(());
        }
        self.found.push(part.row(&path, None));

        if let Some(id) = part.content {
            self.above.push((id, path.clone()));
            for inner in self.parts.of(id).iter() {
                self.visit(&path, inner, home)?;
            }
            self.above.pop();
        }
        Ok(())
    }
}

/// A row for each global element and named complex type, and for each of their children.
pub fn by_type(parts: &mut Parts) -> Vec<Vec<Cell>> {
    let manual = parts.manual;
    parts.imply_substitutes();
    let mut walk = Types {
        parts,
        pending: VecDeque::new(),
        queued: FxHashSet::default(),
        listed: FxHashMap::default(),
        found: Vec::new(),
    };

    for entry in manual.root_entries() {
        walk.queue(entry.component);
    }
    walk.write_pending();
    for entry in &manual.inventory.entries {
        walk.queue(entry.component);
    }
    walk.write_pending();
    walk.found
}

struct Types<'a, 'p> {
    parts: &'p mut Parts<'a>,
    pending: VecDeque<Component>,
    queued: FxHashSet<Global<'a>>,
    /// The path below which each anonymous type has its rows.
    listed: FxHashMap<TypeId, String>,
    found: Vec<Vec<Cell>>,
}

impl Types<'_, '_> {
    fn queue(&mut self, component: Component) {
        let model = self.parts.manual.inventory.model;
        let is_complex = component
            .type_id()
            .is_some_and(|id| model[id].complex().is_some());

        if (is_complex || component.element().is_some())
            && let Some(global) = global(model, component)
            && self.queued.insert(global)
        {
            self.pending.push_back(component);
        }
    }

    fn write_pending(&mut self) {
        while let Some(component) = self.pending.pop_front() {
            // Depth first without recursion, since groups can nest anonymous types to any depth.
            let tops = self.parts.global(component).into_iter().rev();
            let mut stack: Vec<_> = tops.map(|part| (String::new(), part)).collect();

            while let Some((parent, part)) = stack.pop() {
                if let Some((path, id)) = self.write(&parent, &part) {
                    let inner = self.parts.of(id);
                    stack.extend(inner.iter().rev().map(|part| (path.clone(), part.clone())));
                }
            }
        }
    }

    /// Writes the row of `part`. Gives its path and its type if the rows of that type are to follow.
    fn write(&mut self, parent: &str, part: &Part) -> Option<(String, TypeId)> {
        let manual = self.parts.manual;
        let (model, home) = (manual.inventory.model, manual.main_namespace());
        let path = path_of(manual, parent, part, home);
        let referenced = part
            .element
            .filter(|&id| !parent.is_empty() && model.is_global(id.into()));

        let elsewhere = match (part.content, referenced) {
            (None, _) => None,
            (Some(id), _) if part.kind != Kind::Type && model[id].name.is_some() => {
                self.queue(id.into());
                None
            }
            (Some(_), Some(element)) => {
                self.queue(element.into());
                Some(path_of(manual, "", part, home))
            }
            (Some(id), None) if self.listed.contains_key(&id) => Some(self.listed[&id].clone()),
            (Some(id), None) => {
                self.found.push(part.row(&path, None));
                self.listed.insert(id, path.clone());
                return Some((path, id));
            }
        };

        let remark = elsewhere.map(|other| format!("has the same content as {other}"));
        self.found.push(part.row(&path, remark));
        None
    }
}
