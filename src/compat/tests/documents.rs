//! Documents at random for a generated schema. Most are valid; the validator says which.

use super::schemas::{
    ATTRIBUTES, Complex, Content, Element, Particle, Schema, Term, Type, ValueConstraint, Wildcard,
};
use super::simple;
use fastrand::Rng;

const NAMESPACES: &str = " xmlns:t='urn:t' xmlns:o='urn:o' xmlns:u='urn:u' xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'";
/// Past this many elements, only what is required is written, and past twice as many, nothing.
const ENOUGH: usize = 15;

pub struct Author<'a> {
    schema: &'a Schema,
    rng: Rng,
    written: usize,
}

impl<'a> Author<'a> {
    pub fn new(schema: &'a Schema, seed: u64) -> Self {
        Self {
            schema,
            rng: Rng::with_seed(seed),
            written: 0,
        }
    }

    pub fn document(&mut self) -> String {
        // Small documents are the likeliest to meet all constraints, and large ones to meet the change.
        self.written = self.rng.usize(..ENOUGH);
        match self.rng.usize(..12) {
            0 => self.head(NAMESPACES),
            _ => {
                let (attributes, content) = self.complex(&self.schema.root);
                format!("<t:root{NAMESPACES}{attributes}>{content}</t:root>")
            }
        }
    }

    fn pick<T: Copy>(&mut self, options: &[T]) -> T {
        options[self.rng.usize(..options.len())]
    }

    fn text(&mut self, simple: usize, value_constraint: Option<ValueConstraint>) -> &'static str {
        let any = self.pick(simple::texts(simple));
        match value_constraint {
            Some(("fixed", value)) => self.pick(&[value, value, value, "", any]),
            Some(_) => self.pick(&["", any]),
            None => any,
        }
    }

    fn head(&mut self, attributes: &str) -> String {
        let name = self.pick(&["t:head", "t:member"]);
        format!(
            "<{name}{attributes}>{}</{name}>",
            self.text(self.schema.head, None)
        )
    }

    /// The attributes and the content.
    fn complex(&mut self, complex: &Complex) -> (String, String) {
        let mut attributes = String::new();
        for attribute in &complex.attributes {
            if attribute.required || self.rng.bool() {
                attributes += &format!(
                    " {}='{}'",
                    attribute.name,
                    self.text(attribute.simple, attribute.value_constraint)
                );
            }
        }
        if let Some(wildcard) = &complex.any_attribute
            && self.rng.usize(..3) == 0
        {
            // Under a lax wildcard, documents are taken not to use names that a later version declares.
            let later = if wildcard.process == "skip" {
                self.pick(&ATTRIBUTES)
            } else {
                "z"
            };
            let name = self.pick(&["o:z", "o:z", "u:z", "t:z", later]);
            if !attributes.contains(&format!(" {name}=")) {
                attributes += &format!(" {name}='{}'", self.text(0, None));
            }
        }
        let content = match &complex.content {
            Content::Empty => String::new(),
            Content::Simple(simple) => return (attributes, self.text(*simple, None).into()),
            Content::Elements(particle) => {
                self.pick(&["", "", " "]).to_owned() + &self.particle(particle)
            }
        };
        (
            attributes,
            if complex.mixed {
                self.pick(&["", "words"]).to_owned() + &content
            } else {
                content
            },
        )
    }

    fn particle(&mut self, particle: &Particle) -> String {
        let most = if self.written > ENOUGH {
            particle.min
        } else {
            particle.max.unwrap_or(4)
        };
        let turns = if self.written > 2 * ENOUGH {
            0
        } else {
            self.rng.usize(particle.min..=most)
        };
        (0..turns).map(|_| self.term(&particle.term)).collect()
    }

    fn term(&mut self, term: &Term) -> String {
        match term {
            Term::Element(element) => self.element(element),
            Term::Head => self.head(""),
            Term::Any(wildcard) => self.wildcard_content(wildcard),
            Term::Group(compositor, members) => {
                let mut members: Vec<_> = members.iter().collect();
                if *compositor != "sequence" {
                    self.rng.shuffle(&mut members);
                }
                members.truncate(if *compositor == "choice" {
                    1
                } else {
                    members.len()
                });
                members
                    .into_iter()
                    .map(|member| self.particle(member))
                    .collect()
            }
        }
    }

    fn wildcard_content(&mut self, wildcard: &Wildcard) -> String {
        let later = if wildcard.process == "skip" {
            self.pick(&["t:head", "t:r0", "t:r1", "r0"])
        } else {
            "z"
        };
        match self.pick(&["o:z", "o:z", "o:z", "u:z", "t:z", later, ""]) {
            "" => self.head(""),
            name => format!(
                "<{name}>{}</{name}>",
                self.pick(&["", "a", "<o:y/>", "<t:member><o:y/></t:member>"])
            ),
        }
    }

    fn element(&mut self, element: &Element) -> String {
        self.written += 1;
        let (mut attributes, mut content) = match &element.of {
            Type::Simple(simple, value_constraint) => {
                (String::new(), self.text(*simple, *value_constraint).into())
            }
            Type::Anonymous(complex) => self.complex(complex),
            Type::Base => {
                let (attributes, content) = self.complex(&self.schema.base);
                if let Some(extension) = &self.schema.extension
                    && !element.blocks_extension
                    && self.rng.bool()
                {
                    let extended = content + &self.particle(extension);
                    (attributes + " xsi:type='t:Derived'", extended)
                } else {
                    (attributes, content)
                }
            }
        };
        if element.nillable && self.rng.usize(..3) == 0 {
            let is_nil = self.rng.bool();
            attributes += &format!(" xsi:nil='{is_nil}'");
            content.truncate(if is_nil { 0 } else { content.len() });
        }
        let name = format!(
            "{}{}",
            if element.qualified { "t:" } else { "" },
            element.name
        );
        format!("<{name}{attributes}>{content}</{name}>")
    }
}
