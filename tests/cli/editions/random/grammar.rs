//! A random schema set in three namespaces, with all that makes a cut difficult.

use fastrand::Rng;

/// The prefixes. The namespace of each is `urn:PREFIX`, and its file is `PREFIX.xsd`.
pub const PREFIXES: [&str; 3] = ["m", "o", UNDER_WILDCARD];
pub const UNDER_WILDCARD: &str = "w";
pub const VALUES: [&str; 3] = ["red", "green", "blue"];

const LOCALS: [&str; 8] = ["a", "b", "c", "d", "e", "f", "g", "h"];
const ATTRIBUTES: [&str; 3] = ["id", "ref", "size"];
/// How many types are derived from no other.
const BASES: usize = 5;

#[derive(Default)]
pub struct Grammar {
    /// The first is the root.
    pub globals: Vec<Element>,
    pub types: Vec<Type>,
    pub groups: Vec<Particle>,
}

#[derive(Clone, Default)]
pub struct Element {
    pub prefix: &'static str,
    pub name: String,
    /// `None` for text.
    pub type_index: Option<usize>,
    pub head: Option<usize>,
    pub is_abstract: bool,
    pub is_nillable: bool,
    /// The local name of the descendants that a key on this element selects.
    pub keyed: Option<&'static str>,
}

#[derive(Clone)]
pub struct Type {
    pub prefix: &'static str,
    pub base: Option<(Derivation, usize)>,
    /// `None` for simple content.
    pub particles: Option<Vec<Particle>>,
    /// Each name, and whether it is required.
    pub attributes: Vec<(&'static str, bool)>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Derivation {
    Extension,
    Restriction,
}

#[derive(Clone)]
pub struct Particle {
    pub term: Term,
    pub min: usize,
    pub max: Option<usize>,
}

#[derive(Clone)]
pub enum Term {
    Local(Element),
    Global(usize),
    Group(usize),
    Sequence(Vec<Particle>),
    Choice(Vec<Particle>),
    /// With its `processContents`.
    Wildcard(&'static str),
}

pub fn pick<T: Clone>(rng: &mut Rng, all: &[T]) -> T {
    all[rng.usize(..all.len())].clone()
}

pub fn one_in(rng: &mut Rng, number: u32) -> bool {
    rng.u32(..number) == 0
}

impl Grammar {
    pub fn random(rng: &mut Rng) -> Self {
        let mut grammar = Self::default();
        grammar.add_globals(rng);
        for name in ["p", "q"] {
            let local = |suffix| Term::Local(element(rng, "m", &format!("{name}{suffix}")));
            let mut terms = Vec::from([1, 2, 3].map(local));
            let mut group = grammar.compositor(rng, &mut terms, 0, 1);
            (group.min, group.max) = (1, Some(1));
            grammar.groups.push(group);
        }

        for index in 0..BASES {
            grammar.add_base_type(rng, index);
        }
        for name in ["x", "y"].into_iter().take(rng.usize(..3)) {
            grammar.add_derived_type(rng, name);
        }
        grammar
    }

    fn add_globals(&mut self, rng: &mut Rng) {
        self.globals.push(Element {
            type_index: Some(0),
            is_nillable: false,
            ..element(rng, "m", "root")
        });
        for (name, prefix) in [("i", "m"), ("j", "m"), ("k", "o"), ("v", "w"), ("w", "w")] {
            self.globals.push(element(rng, prefix, name));
        }
        for global in &mut self.globals {
            global.keyed = one_in(rng, 5).then(|| pick(rng, &LOCALS));
        }

        for name in ["s", "t", "u"] {
            let heads = (1..self.globals.len()).filter(|&at| self.globals[at].prefix != "w");
            let head = pick(rng, &Vec::from_iter(heads));
            self.globals[head].is_abstract = one_in(rng, 3);
            let prefix = pick(rng, &PREFIXES[..2]);
            self.globals.push(Element {
                type_index: self.globals[head].type_index,
                head: Some(head),
                ..element(rng, prefix, name)
            });
        }
    }

    fn add_base_type(&mut self, rng: &mut Rng, index: usize) {
        let prefix = pick(rng, &["m", "m", "m", "o"]);

        // Each term is used once, so that no content model is ambiguous.
        let locals = LOCALS.map(|name| Term::Local(element(rng, prefix, name)));
        let mut terms = Vec::from(locals);
        terms.extend((1..=3).map(Term::Global).chain((0..2).map(Term::Group)));
        terms.push(Term::Wildcard(pick(rng, &["lax", "strict"])));
        rng.shuffle(&mut terms);

        let particles = (0..rng.usize(2..5)).map(|_| self.particle(rng, &mut terms, index, 0));
        let particles: Vec<_> = particles.collect();
        let has_text = index == BASES - 1 && rng.bool();
        let attributes = ATTRIBUTES.map(|name| (name, one_in(rng, 5)));
        self.types.push(Type {
            prefix,
            base: None,
            particles: (!has_text).then_some(particles),
            attributes: attributes.into_iter().filter(|_| rng.bool()).collect(),
        });
    }

    /// An extension adds the element `name`.
    fn add_derived_type(&mut self, rng: &mut Rng, name: &str) {
        let index = rng.usize(1..BASES - 1);
        let mut derived = self.types[index].clone();
        let particles = derived.particles.get_or_insert_default();
        derived.attributes.clear();

        if one_in(rng, 3) {
            // XSD 1.0 would read a sequence of one particle as that particle.
            if particles.len() > 2 {
                particles.pop_if(|last| last.min == 0);
            }
            derived.base = Some((Derivation::Restriction, index));
        } else {
            let mut terms = vec![Term::Local(element(rng, derived.prefix, name))];
            *particles = vec![self.particle(rng, &mut terms, BASES, 0)];
            derived.base = Some((Derivation::Extension, index));
        }
        self.types.push(derived);
    }

    /// `owner` is the index of the type that holds it.
    fn particle(&self, rng: &mut Rng, terms: &mut Vec<Term>, owner: usize, depth: u8) -> Particle {
        if depth < 2 && terms.len() > 8 && one_in(rng, 3) {
            return self.compositor(rng, terms, owner, depth + 1);
        }
        let term = terms.pop().unwrap_or(Term::Sequence(Vec::new()));

        // A document ends, since only a later type can be required.
        let is_later = |element: &Element| element.type_index.is_none_or(|index| index > owner);
        let may_be_required = match &term {
            Term::Local(element) => is_later(element) && depth < 2 && terms.len() > 2,
            Term::Global(index) => is_later(&self.globals[*index]),
            _ => false,
        };
        Particle {
            term,
            min: usize::from(may_be_required && rng.bool()),
            max: pick(rng, &[Some(1), Some(1), Some(3), None]),
        }
    }

    fn compositor(
        &self,
        rng: &mut Rng,
        terms: &mut Vec<Term>,
        owner: usize,
        depth: u8,
    ) -> Particle {
        let children = (0..rng.usize(2..4)).map(|_| self.particle(rng, terms, owner, depth));
        let children = children.collect();
        Particle {
            term: match one_in(rng, 3) {
                true => Term::Sequence(children),
                false => Term::Choice(children),
            },
            min: rng.usize(..2),
            max: pick(rng, &[Some(1), Some(1), Some(1), Some(2)]),
        }
    }

    /// The document of the namespace with this `prefix`.
    pub fn markup(&self, prefix: &str) -> String {
        let mut out = format!(
            "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema' {} \
             targetNamespace='urn:{prefix}' elementFormDefault='qualified'>\n",
            prefix_declarations()
        );
        for other in PREFIXES.into_iter().filter(|&other| other != prefix) {
            out += &format!("<xs:import namespace='urn:{other}' schemaLocation='{other}.xsd'/>\n");
        }
        for global in self.globals.iter().filter(|one| one.prefix == prefix) {
            out += &self.element_markup(global, "");
        }
        for index in (0..self.types.len()).filter(|&at| self.types[at].prefix == prefix) {
            out += &self.type_markup(index);
        }

        if prefix == "m" {
            for (index, group) in self.groups.iter().enumerate() {
                let content = self.particle_markup(group);
                out += &format!("<xs:group name='G{index}'>{content}</xs:group>\n");
            }
        }
        out + "</xs:schema>\n"
    }

    pub fn type_name(&self, index: usize) -> String {
        format!("{}:T{index}", self.types[index].prefix)
    }

    fn type_markup(&self, index: usize) -> String {
        let definition = &self.types[index];
        let mut body = String::new();
        if let Some(particles) = &definition.particles {
            body += &self.compositor_markup("sequence", "", particles);
        }
        for &(name, is_required) in &definition.attributes {
            let usage = if is_required { "required" } else { "optional" };
            body += &format!("<xs:attribute name='{name}' type='xs:token' use='{usage}'/>\n");
        }

        let derived = |content: &str, how: &str, base: &str| {
            format!("<xs:{content}><xs:{how} base='{base}'>{body}</xs:{how}></xs:{content}>")
        };
        let content = match (definition.base, &definition.particles) {
            (Some((Derivation::Extension, base)), _) => {
                derived("complexContent", "extension", &self.type_name(base))
            }
            (Some((Derivation::Restriction, base)), _) => {
                derived("complexContent", "restriction", &self.type_name(base))
            }
            (None, None) => derived("simpleContent", "extension", "xs:token"),
            (None, Some(_)) => body,
        };
        format!("<xs:complexType name='T{index}'>{content}</xs:complexType>\n")
    }

    fn particle_markup(&self, particle: &Particle) -> String {
        let mut occurs = String::new();
        if particle.min == 0 {
            occurs += " minOccurs='0'";
        }
        match particle.max {
            Some(1) => {}
            Some(max) => occurs += &format!(" maxOccurs='{max}'"),
            None => occurs += " maxOccurs='unbounded'",
        }

        match &particle.term {
            Term::Local(element) => self.element_markup(element, &occurs),
            Term::Global(index) => {
                let name = self.globals[*index].qname();
                format!("<xs:element ref='{name}'{occurs}/>\n")
            }
            Term::Group(index) => format!("<xs:group ref='m:G{index}'{occurs}/>\n"),
            Term::Sequence(children) => self.compositor_markup("sequence", &occurs, children),
            Term::Choice(children) => self.compositor_markup("choice", &occurs, children),
            Term::Wildcard(process) => {
                format!("<xs:any namespace='urn:w' processContents='{process}'{occurs}/>\n")
            }
        }
    }

    fn compositor_markup(&self, tag: &str, occurs: &str, children: &[Particle]) -> String {
        let inside = String::from_iter(children.iter().map(|one| self.particle_markup(one)));
        format!("<xs:{tag}{occurs}>\n{inside}</xs:{tag}>\n")
    }

    fn element_markup(&self, element: &Element, occurs: &str) -> String {
        let (prefix, name) = (element.prefix, &element.name);
        let type_name = element.type_index.map(|index| self.type_name(index));
        let type_name = type_name.unwrap_or("xs:token".into());

        let mut out = format!("<xs:element name='{name}' type='{type_name}'{occurs}");
        if let Some(head) = element.head {
            out += &format!(" substitutionGroup='{}'", self.globals[head].qname());
        }
        if element.is_abstract {
            out += " abstract='true'";
        }
        if element.is_nillable {
            out += " nillable='true'";
        }

        let Some(keyed) = element.keyed else {
            return out + "/>\n";
        };
        format!(
            "{out}><xs:unique name='{name}-id'><xs:selector xpath='.//m:{keyed} | .//o:{keyed}'/>\
             <xs:field xpath='@id'/></xs:unique><xs:keyref name='{name}-ref' refer='{prefix}:{name}-id'>\
             <xs:selector xpath='m:a | m:b'/><xs:field xpath='@ref'/></xs:keyref></xs:element>\n"
        )
    }
}

impl Element {
    pub fn qname(&self) -> String {
        format!("{}:{}", self.prefix, self.name)
    }
}

fn element(rng: &mut Rng, prefix: &'static str, name: &str) -> Element {
    Element {
        prefix,
        name: name.into(),
        type_index: rng.bool().then(|| rng.usize(1..BASES)),
        is_nillable: one_in(rng, 8),
        ..Element::default()
    }
}

pub fn prefix_declarations() -> String {
    let each = PREFIXES.map(|prefix| format!("xmlns:{prefix}='urn:{prefix}'"));
    each.join(" ")
}
