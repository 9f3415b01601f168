//! Random documents of a grammar. Most are valid, and Xerces says which.

use super::grammar::*;
use fastrand::Rng;

/// Below this depth, a document has only what is required.
const DEPTH: usize = 3;

#[derive(Clone, Default)]
pub struct Node {
    pub prefix: &'static str,
    pub name: String,
    /// As `xsi:type` names it.
    pub chosen_type: Option<String>,
    pub is_nil: bool,
    pub attributes: Vec<(&'static str, &'static str)>,
    pub text: Option<&'static str>,
    pub children: Vec<Node>,
}

struct Maker<'a> {
    grammar: &'a Grammar,
    rng: &'a mut Rng,
}

impl Node {
    pub fn random(grammar: &Grammar, rng: &mut Rng) -> Self {
        Maker { grammar, rng }.element(&grammar.globals[0], 0)
    }

    /// Makes one slip somewhere, so that a profile which is too wide has something to accept.
    pub fn spoil(&mut self, rng: &mut Rng) {
        if self.children.is_empty() {
            self.attributes.pop();
            self.text = None;
            return;
        }

        let position = rng.usize(..self.children.len());
        match rng.u8(..7) {
            0 => drop(self.children.remove(position)),
            1 => self
                .children
                .insert(position, self.children[position].clone()),
            2 => self.children.swap(0, position),
            3 => self.children[position].attributes.push(("alien", "red")),
            _ => self.children[position].spoil(rng),
        }
    }

    pub fn markup(&self) -> String {
        let xsi = "xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'";
        self.markup_with(format!(" {} {xsi}", prefix_declarations()))
    }

    fn markup_with(&self, mut attributes: String) -> String {
        if let Some(name) = &self.chosen_type {
            attributes += &format!(" xsi:type='{name}'");
        }
        if self.is_nil {
            attributes += " xsi:nil='true'";
        }
        for (name, value) in &self.attributes {
            attributes += &format!(" {name}='{value}'");
        }

        let children = self
            .children
            .iter()
            .map(|one| one.markup_with(String::new()));
        let content = self.text.map_or(children.collect(), String::from);
        let name = format!("{}:{}", self.prefix, self.name);
        format!("<{name}{attributes}>{content}</{name}>")
    }
}

impl Maker<'_> {
    fn element(&mut self, element: &Element, depth: usize) -> Node {
        let mut node = Node {
            prefix: element.prefix,
            name: element.name.clone(),
            is_nil: element.is_nillable && one_in(self.rng, 3),
            ..Node::default()
        };

        match element.type_index {
            None => node.text = Some(pick(self.rng, &VALUES)),
            Some(declared) => {
                let index = self.chosen_type(declared);
                node.chosen_type = (index != declared).then(|| self.grammar.type_name(index));
                self.fill(&mut node, index, depth);
            }
        }
        if node.is_nil {
            (node.text, node.children) = (None, Vec::new());
        }
        node
    }

    fn chosen_type(&mut self, declared: usize) -> usize {
        let types = &self.grammar.types;
        let derived =
            (0..types.len()).filter(|&at| types[at].base.is_some_and(|it| it.1 == declared));
        pick(self.rng, &Vec::from_iter(derived.chain([declared])))
    }

    fn fill(&mut self, node: &mut Node, index: usize, depth: usize) {
        let definition = &self.grammar.types[index];
        if let Some((derivation, base)) = definition.base {
            self.fill(node, base, depth);
            if derivation == Derivation::Restriction {
                node.children.clear();
            }
        }

        for &(name, is_required) in &definition.attributes {
            if is_required || self.rng.bool() {
                node.attributes.push((name, pick(self.rng, &VALUES)));
            }
        }
        match &definition.particles {
            None => node.text = Some(pick(self.rng, &VALUES)),
            Some(particles) => self.all(particles, depth, &mut node.children),
        }
    }

    fn all(&mut self, particles: &[Particle], depth: usize, out: &mut Vec<Node>) {
        for particle in particles {
            let wished = match depth {
                ..DEPTH => pick(self.rng, &[0, 0, 1, 1, 1, 2]),
                _ => 0,
            };
            for _ in 0..wished.clamp(particle.min, particle.max.unwrap_or(wished + 1)) {
                self.term(&particle.term, depth, out);
            }
        }
    }

    fn term(&mut self, term: &Term, depth: usize, out: &mut Vec<Node>) {
        let (grammar, globals) = (self.grammar, &self.grammar.globals);
        let candidates: Vec<_> = match term {
            Term::Group(index) => return self.term(&grammar.groups[*index].term, depth, out),
            Term::Sequence(children) => return self.all(children, depth, out),
            Term::Choice(children) => {
                let branch = self.rng.usize(..children.len());
                return self.all(&children[branch..=branch], depth, out);
            }
            Term::Local(element) => vec![element],
            Term::Wildcard(_) => (globals.iter())
                .filter(|one| one.prefix == UNDER_WILDCARD)
                .collect(),
            Term::Global(head) => {
                let heads = |at| std::iter::successors(Some(at), |&at: &usize| globals[at].head);
                let group = (0..globals.len()).filter(|&at| heads(at).any(|one| one == *head));
                let group = group.map(|at| &globals[at]);
                group.filter(|one| !one.is_abstract).collect()
            }
        };
        let element = pick(self.rng, &candidates);
        out.push(self.element(element, depth + 1));
    }
}
