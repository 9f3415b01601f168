//! Small schemas that use most of XSD 1.0, in a form of their own.

use super::genes::Genes;
use super::simple;
use std::fmt::{self, Display, Formatter};

pub const ATTRIBUTES: [&str; 2] = ["p", "q"];

/// `root` may use `Base`, which `Derived` extends, and `head`, for which `member` may stand.
pub struct Schema {
    pub root: Complex,
    pub base: Complex,
    pub base_is_abstract: bool,
    /// The element that `Derived` adds, if there is such a type.
    pub extension: Option<Particle>,
    pub head: usize,
    pub head_traits: &'static str,
    pub member_substitutes: bool,
    constraints: String,
}

pub struct Complex {
    pub mixed: bool,
    pub content: Content,
    pub attributes: Vec<Attribute>,
    pub any_attribute: Option<Wildcard>,
}

pub enum Content {
    Empty,
    Simple(usize),
    Elements(Particle),
}

pub struct Attribute {
    pub name: &'static str,
    pub simple: usize,
    pub required: bool,
    pub value_constraint: Option<ValueConstraint>,
}

/// `default` or `fixed`, and the value.
pub type ValueConstraint = (&'static str, &'static str);

pub struct Wildcard {
    namespace: &'static str,
    pub process: &'static str,
}

pub struct Particle {
    pub min: usize,
    pub max: Option<usize>,
    pub term: Term,
}

pub enum Term {
    Element(Element),
    Head,
    Any(Wildcard),
    Group(&'static str, Vec<Particle>),
}

pub struct Element {
    pub name: String,
    pub qualified: bool,
    pub nillable: bool,
    pub blocks_extension: bool,
    pub of: Type,
}

pub enum Type {
    Simple(usize, Option<ValueConstraint>),
    Base,
    Anonymous(Box<Complex>),
}

/// Mostly of the first few, which are strings, since most changes among the rest are plain breaks.
fn draw_simple(genes: &Genes, at: &str) -> usize {
    genes.below(
        at,
        "type",
        if genes.one_in(at, "is text", 2) {
            17
        } else {
            simple::COUNT
        },
    )
}

fn draw_value_constraint(genes: &Genes, at: &str, simple: usize) -> Option<ValueConstraint> {
    let kind = genes.pick(
        at,
        "preset",
        &[None, None, None, None, None, Some("default"), Some("fixed")],
    )?;
    let value = genes.pick(at, "value", simple::texts(simple));
    // An ID can have neither a default nor a fixed value.
    if simple::is_id(simple) {
        None
    } else {
        Some((kind, value))
    }
}

impl Wildcard {
    fn draw(genes: &Genes, at: &str) -> Self {
        let namespace = genes.pick(
            at,
            "namespace",
            &[
                "##other",
                "##other",
                "##any",
                "##local",
                "urn:o",
                "##targetNamespace urn:o",
            ],
        );
        Self {
            namespace,
            process: genes.pick(at, "process", &["lax", "lax", "skip", "skip", "strict"]),
        }
    }
}

impl Particle {
    fn draw(genes: &Genes, at: &str, term: Term) -> Self {
        let (min, max) = (
            genes.pick(at, "min", &[0, 0, 1, 1, 1, 2]),
            genes.pick(at, "max", &[1, 1, 1, 2, 3, 0]),
        );
        Self {
            min,
            max: (max > 0).then_some(max.max(min)),
            term,
        }
    }

    fn group(genes: &Genes, at: &str, depth: usize, compositors: &[&'static str]) -> Self {
        let compositor = genes.pick(at, "compositor", compositors);
        let member = |index| {
            let at = format!("{at}{index}");
            let term = match genes.below(&at, "term", 10) {
                _ if compositor == "all" => Term::Element(Element::draw(genes, &at, depth)),
                0 => Term::Head,
                1 => Term::Any(Wildcard::draw(genes, &at)),
                2 | 3 if depth > 0 => {
                    return Self::group(genes, &at, depth - 1, &["sequence", "choice"]);
                }
                _ => Term::Element(Element::draw(genes, &at, depth)),
            };
            Self::draw(genes, &at, term).at_most_once_in(compositor)
        };
        let mut members: Vec<_> = (0..=genes.below(at, "members", 3)).map(member).collect();
        if genes.one_in(at, "reversed", 4) {
            members.reverse();
        }
        Self::draw(genes, at, Term::Group(compositor, members)).at_most_once_in(compositor)
    }

    fn at_most_once_in(self, compositor: &str) -> Self {
        if compositor == "all" {
            Self {
                min: self.min.min(1),
                max: Some(1),
                ..self
            }
        } else {
            self
        }
    }
}

impl Element {
    fn draw(genes: &Genes, at: &str, depth: usize) -> Self {
        let of = match genes.below(at, "kind", 6) {
            0 => Type::Base,
            1 | 2 if depth > 0 => {
                Type::Anonymous(Box::new(Complex::draw(genes, &format!("{at}t"), depth - 1)))
            }
            _ => {
                let simple = draw_simple(genes, at);
                Type::Simple(simple, draw_value_constraint(genes, at, simple))
            }
        };
        Self {
            name: if genes.one_in(at, "shares its name", 8) {
                "same".into()
            } else {
                at.into()
            },
            qualified: !genes.one_in(at, "unqualified", 10),
            nillable: genes.one_in(at, "nillable", 4),
            blocks_extension: matches!(of, Type::Base) && genes.one_in(at, "blocks", 4),
            of,
        }
    }
}

impl Complex {
    fn draw(genes: &Genes, at: &str, depth: usize) -> Self {
        let content = match genes.below(at, "content", 8) {
            0 => Content::Empty,
            1 => Content::Simple(draw_simple(genes, at)),
            _ => Content::Elements(Particle::group(
                genes,
                at,
                depth,
                &["sequence", "sequence", "choice", "all"],
            )),
        };
        let attribute = |name| {
            let at = &format!("{at}@{name}");
            genes.one_in(at, "is there", 2).then(|| {
                let simple = draw_simple(genes, at);
                let value_constraint = draw_value_constraint(genes, at, simple);
                Attribute {
                    name,
                    simple,
                    required: value_constraint.is_none() && genes.one_in(at, "required", 3),
                    value_constraint,
                }
            })
        };
        Self {
            mixed: !matches!(content, Content::Simple(_)) && genes.one_in(at, "mixed", 6),
            content,
            attributes: ATTRIBUTES.into_iter().filter_map(attribute).collect(),
            any_attribute: genes
                .one_in(at, "any attribute", 4)
                .then(|| Wildcard::draw(genes, &format!("{at}@"))),
        }
    }
}

impl Schema {
    pub fn draw(genes: &Genes) -> Self {
        let base = Complex::draw(genes, "b", 0);
        let is_extensible = matches!(
            &base.content,
            Content::Elements(Particle {
                term: Term::Group("sequence" | "choice", _),
                ..
            })
        );
        let extension = || Particle::draw(genes, "d", Term::Element(Element::draw(genes, "d", 0)));
        Self {
            root: Complex::draw(genes, "r", 1),
            base_is_abstract: genes.one_in("b", "abstract", 8),
            extension: (is_extensible && !genes.one_in("d", "is missing", 4)).then(extension),
            base,
            head: draw_simple(genes, "head"),
            head_traits: genes.pick(
                "head",
                "traits",
                &["", "", "abstract='true'", "block='substitution'"],
            ),
            member_substitutes: !genes.one_in("member", "stands alone", 4),
            constraints: draw_constraints(genes),
        }
    }
}

fn draw_constraints(genes: &Genes) -> String {
    let paths = |at| {
        let selector = genes.pick(
            at,
            "selector",
            &["*", ".//*", "t:r0", "t:r0|t:r1", "t:r1", "*/*"],
        );
        format!(
            "<xs:selector xpath='{selector}'/><xs:field xpath='{}'/>",
            genes.pick(at, "field", &["@p", "@q", "."])
        )
    };
    let Some(kind) = genes.pick(
        "key",
        "kind",
        &[
            None,
            None,
            None,
            Some("unique"),
            Some("unique"),
            Some("key"),
        ],
    ) else {
        return String::new();
    };
    let keyref = genes.one_in("keyref", "is there", 3).then(|| {
        format!(
            "<xs:keyref name='f' refer='k'>{}</xs:keyref>",
            paths("keyref")
        )
    });
    format!(
        "<xs:{kind} name='k'>{}</xs:{kind}>{}",
        paths("key"),
        keyref.unwrap_or_default()
    )
}

fn value_constraint(value_constraint: Option<ValueConstraint>) -> String {
    value_constraint
        .map(|(kind, value)| format!(" {kind}='{value}'"))
        .unwrap_or_default()
}

impl Display for Wildcard {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(
            f,
            "namespace='{}' processContents='{}'",
            self.namespace, self.process
        )
    }
}

impl Display for Particle {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let max = self.max.map_or("unbounded".into(), |max| max.to_string());
        let occurs = format!("minOccurs='{}' maxOccurs='{max}'", self.min);
        match &self.term {
            Term::Head => writeln!(f, "<xs:element ref='head' {occurs}/>"),
            Term::Any(wildcard) => writeln!(f, "<xs:any {wildcard} {occurs}/>"),
            Term::Group(compositor, members) => {
                let members: String = members.iter().map(Self::to_string).collect();
                writeln!(f, "<xs:{compositor} {occurs}>\n{members}</xs:{compositor}>")
            }
            Term::Element(Element {
                name,
                qualified,
                nillable,
                blocks_extension,
                of,
            }) => {
                let form = if *qualified {
                    ""
                } else {
                    " form='unqualified'"
                };
                let block = if *blocks_extension {
                    " block='extension'"
                } else {
                    ""
                };
                write!(
                    f,
                    "<xs:element name='{name}' {occurs} nillable='{nillable}'{form}{block}"
                )?;
                match of {
                    Type::Simple(simple, value) => {
                        writeln!(f, " type='S{simple}'{}/>", value_constraint(*value))
                    }
                    Type::Base => writeln!(f, " type='Base'/>"),
                    Type::Anonymous(complex) => {
                        writeln!(f, "><xs:complexType {complex}</xs:element>")
                    }
                }
            }
        }
    }
}

/// From the last attribute of its start tag on.
impl Display for Complex {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let declare = |Attribute {
                           name,
                           simple,
                           required,
                           value_constraint: value,
                       }: &Attribute| {
            let usage = if *required { " use='required'" } else { "" };
            format!(
                "<xs:attribute name='{name}' type='S{simple}'{usage}{}/>\n",
                value_constraint(*value)
            )
        };
        let wildcard = self
            .any_attribute
            .iter()
            .map(|wildcard| format!("<xs:anyAttribute {wildcard}/>\n"));
        let attributes: String = self
            .attributes
            .iter()
            .map(declare)
            .chain(wildcard)
            .collect();
        let body = match &self.content {
            Content::Empty => attributes,
            Content::Simple(simple) => format!(
                "<xs:simpleContent><xs:extension base='S{simple}'>{attributes}</xs:extension></xs:simpleContent>"
            ),
            Content::Elements(particle) => format!("{particle}{attributes}"),
        };
        write!(f, "mixed='{}'>\n{body}</xs:complexType>", self.mixed)
    }
}

impl Display for Schema {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        let Self {
            root,
            base,
            base_is_abstract,
            head,
            head_traits,
            constraints,
            ..
        } = self;
        let group = if self.member_substitutes {
            "substitutionGroup='head'"
        } else {
            ""
        };
        let mut body = format!(
            "<xs:element name='root'><xs:complexType {root}{constraints}</xs:element>\n\
             <xs:complexType name='Base' abstract='{base_is_abstract}' {base}\n\
             <xs:element name='head' type='S{head}' {head_traits}/><xs:element name='member' type='S{head}' {group}/>\n"
        );
        body.extend(self.extension.iter().map(|particle| {
            let extension = format!("<xs:extension base='Base'><xs:sequence>{particle}</xs:sequence></xs:extension>");
            format!("<xs:complexType name='Derived' mixed='{}'><xs:complexContent>{extension}</xs:complexContent></xs:complexType>\n", base.mixed)
        }));
        let used = (0..simple::COUNT).filter(|number| body.contains(&format!("'S{number}'")));
        let simple_types: String = used
            .map(|number| simple::definition(number, &format!("name='S{number}'")) + "\n")
            .collect();
        write!(
            f,
            "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema' xmlns='urn:t' xmlns:t='urn:t' targetNamespace='urn:t' \
             elementFormDefault='qualified'>\n{body}{simple_types}</xs:schema>"
        )
    }
}
