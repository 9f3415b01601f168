//! Random schemas, valid documents for them, and the mistakes that authors make in those.

use crate::support::schema;
use fastrand::Rng;

/// Built-in types, with valid values.
const BUILT_IN: &[(&str, &[&str])] = &[
    ("string", &["a b", ""]),
    ("token", &["a b"]),
    ("language", &["en-GB"]),
    ("NCName", &["a.b"]),
    ("NMTOKENS", &["a 1"]),
    ("QName", &["xs:int", "a"]),
    (
        "anyURI",
        &["http://example.org/a%20b?c#d", "../a", "urn:a:1"],
    ),
    ("boolean", &["true", "0"]),
    ("decimal", &["-12.50", "100"]),
    ("integer", &["1000", "-7"]),
    ("positiveInteger", &["10"]),
    ("negativeInteger", &["-10"]),
    ("unsignedByte", &["255"]),
    ("long", &["4000"]),
    ("double", &["1.5E3", "INF"]),
    ("float", &["0.25"]),
    ("duration", &["P1Y2M", "PT0.5S"]),
    (
        "dateTime",
        &["2024-02-29T12:30:00Z", "2020-10-01T00:00:00.5+01:00"],
    ),
    ("date", &["2024-02-29"]),
    ("time", &["23:59:00"]),
    ("gYear", &["2024"]),
    ("gYearMonth", &["2024-10"]),
    ("gMonthDay", &["--02-29"]),
    ("hexBinary", &["0fB7"]),
    ("base64Binary", &["YWJjZA==", "YWJj"]),
];

/// The content of `xs:simpleType` definitions, with valid values.
const DERIVED: &[(&str, &[&str])] = &[
    ("<xs:list itemType='xs:integer'/>", &["10 20 30"]),
    ("<xs:list itemType='xs:anyURI'/>", &["a#b c/d"]),
    (
        "<xs:union memberTypes='xs:integer xs:date'/>",
        &["100", "2024-01-31"],
    ),
    (
        "<xs:union memberTypes='xs:boolean xs:duration xs:NCName'/>",
        &["1", "PT0.5S", "ab"],
    ),
];

/// Base types, facets, and valid values.
const RESTRICTED: &[(&str, &str, &[&str])] = &[
    ("string", "<xs:pattern value='[A-Z]{2}\\d+'/>", &["AB12"]),
    ("string", "<xs:pattern value='\\S+\\s\\S+'/>", &["ab cd"]),
    (
        "token",
        "<xs:enumeration value='red'/><xs:enumeration value='sky blue'/>",
        &["red", "sky blue"],
    ),
    ("string", "<xs:enumeration value='red'/>", &["red"]),
    (
        "normalizedString",
        "<xs:minLength value='2'/><xs:maxLength value='3'/>",
        &["é𝄞", "abc"],
    ),
    (
        "decimal",
        "<xs:totalDigits value='4'/><xs:fractionDigits value='2'/>",
        &["10.25"],
    ),
    (
        "int",
        "<xs:minExclusive value='0'/><xs:maxInclusive value='100'/>",
        &["1", "100"],
    ),
    ("integer", "<xs:enumeration value='10'/>", &["10"]),
    (
        "double",
        "<xs:pattern value='\\d\\.\\d(E0)?'/><xs:maxExclusive value='2'/>",
        &["1.5"],
    ),
    ("boolean", "<xs:pattern value='true|false'/>", &["true"]),
    (
        "date",
        "<xs:pattern value='[\\d\\-]+'/><xs:minInclusive value='2020-01-01'/>",
        &["2020-01-01"],
    ),
    ("duration", "<xs:maxInclusive value='P1D'/>", &["PT24H"]),
    ("anyURI", "<xs:maxLength value='5'/>", &["a/b#c"]),
    ("NMTOKENS", "<xs:length value='2'/>", &["a b"]),
    ("hexBinary", "<xs:length value='2'/>", &["0fB7"]),
    ("base64Binary", "<xs:length value='3'/>", &["YWJj"]),
];

/// Derived types and substitutes, in every schema. The `BLOCK`s are chosen at random.
const HIERARCHY: &str = "
<xs:complexType name='A' BLOCK><xs:attribute name='a'/></xs:complexType>
<xs:complexType name='B' BLOCK><xs:complexContent><xs:extension base='A'><xs:attribute name='b'/></xs:extension></xs:complexContent></xs:complexType>
<xs:complexType name='C'><xs:complexContent><xs:extension base='B'/></xs:complexContent></xs:complexType>
<xs:complexType name='D'><xs:complexContent><xs:restriction base='B'/></xs:complexContent></xs:complexType>
<xs:element name='head' type='A' BLOCK/>
<xs:element name='b' type='B' substitutionGroup='head'/>
<xs:element name='c' type='C' substitutionGroup='head'/>
<xs:element name='d' type='D' substitutionGroup='b'/>";

const KEYS: &str = "
<xs:key name='key' xmlns:t='urn:t'><xs:selector xpath='t:item'/><xs:field xpath='@key'/></xs:key>
<xs:keyref name='ref' refer='key' xmlns:t='urn:t'><xs:selector xpath='t:item'/><xs:field xpath='@ref'/></xs:keyref>";

#[derive(Clone, Default)]
pub struct Node {
    name: String,
    attributes: Vec<(String, String)>,
    /// Markup, written before the children.
    text: String,
    children: Vec<Node>,
}

/// A schema, and a document that is valid against it.
pub fn schema_and_document(rng: &mut Rng) -> (String, Node) {
    let mut generator = Generator {
        rng,
        globals: String::new(),
        names: 0,
    };
    let (body, body_node) = generator.complex_element(2);
    let (items, item_nodes) = generator.keyed_items();
    let hierarchy = generator.hierarchy();

    let components = format!(
        "{}{hierarchy}<xs:element name='root'><xs:complexType><xs:sequence>
         {body}<xs:element ref='head'/>{items}</xs:sequence></xs:complexType>{KEYS}</xs:element>",
        generator.globals
    );
    let mut root = Node::named("root");
    root.children = [vec![body_node, Node::named("head")], item_nodes].concat();
    (schema("urn:t", &components), root)
}

struct Generator<'a> {
    rng: &'a mut Rng,
    globals: String,
    names: usize,
}

fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())]
}

impl Generator<'_> {
    fn name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    fn hierarchy(&mut self) -> String {
        let mut text = HIERARCHY.to_owned();
        while text.contains("BLOCK") {
            let block = pick(
                self.rng,
                &["", "", "block='extension'", "block='restriction'"],
            );
            text = text.replacen("BLOCK", block, 1);
        }
        text
    }

    /// The name of a simple type, and a value of it.
    fn simple_type(&mut self) -> (String, &'static str) {
        let (definition, values) = match self.rng.u8(..10) {
            0..5 => {
                let (name, values) = pick(self.rng, BUILT_IN);
                return (format!("xs:{name}"), pick(self.rng, values));
            }
            5 => {
                let (definition, values) = pick(self.rng, DERIVED);
                (definition.to_owned(), values)
            }
            _ => {
                let (base, facets, values) = pick(self.rng, RESTRICTED);
                let definition =
                    format!("<xs:restriction base='xs:{base}'>{facets}</xs:restriction>");
                (definition, values)
            }
        };

        let name = self.name("Type");
        self.globals += &format!("<xs:simpleType name='{name}'>{definition}</xs:simpleType>\n");
        (name, pick(self.rng, values))
    }

    fn value_constraint(&mut self, value: &str) -> String {
        match pick(self.rng, &["", "", "", "default", "fixed"]) {
            "" => String::new(),
            kind => format!("{kind}='{value}'"),
        }
    }

    /// Declares some attributes, and gives them to `node`.
    fn attributes(&mut self, node: &mut Node) -> String {
        let mut declarations = String::new();
        for _ in 0..self.rng.u8(..3) {
            let name = self.name("attribute");
            let (type_name, value) = self.simple_type();
            let usage = match self.rng.bool() {
                true => "use='required'".into(),
                false => self.value_constraint(value),
            };
            declarations += &format!("<xs:attribute name='{name}' type='{type_name}' {usage}/>");
            node.attributes.push((name, value.into()));
        }

        if self.rng.u8(..4) == 0 {
            let process = pick(self.rng, &["lax", "skip", "strict"]);
            declarations +=
                &format!("<xs:anyAttribute namespace='##other' processContents='{process}'/>");
        }
        declarations
    }

    fn options(&mut self) -> &'static str {
        pick(
            self.rng,
            &[
                "",
                "minOccurs='0'",
                "nillable='true'",
                "nillable='true' minOccurs='0'",
            ],
        )
    }

    fn simple_element(&mut self) -> (String, Node) {
        let mut node = Node::named(&self.name("value"));
        let (type_name, value) = self.simple_type();
        node.text = value.into();

        let (options, constraint) = (self.options(), self.value_constraint(value));
        let start = format!("<xs:element name='{}' {options} {constraint}", node.name);
        if self.rng.bool() {
            return (format!("{start} type='{type_name}'/>\n"), node);
        }

        let attributes = self.attributes(&mut node);
        let declaration = format!(
            "{start}><xs:complexType><xs:simpleContent><xs:extension base='{type_name}'>{attributes}\
             </xs:extension></xs:simpleContent></xs:complexType></xs:element>\n"
        );
        (declaration, node)
    }

    fn complex_element(&mut self, depth: u8) -> (String, Node) {
        let mut node = Node::named(&self.name("group"));
        let mut particles = String::new();
        for _ in 0..self.rng.u8(depth..=2 + depth) {
            let (declaration, child) = match depth > 0 && self.rng.u8(..3) == 0 {
                true => self.complex_element(depth - 1),
                false => self.simple_element(),
            };
            particles += &declaration;
            node.children.push(child);
        }

        let wildcard = "<xs:any namespace='##other' processContents='lax' minOccurs='0'/>";
        let content = match self.rng.u8(..5) {
            0 => format!("<xs:all>{particles}</xs:all>"),
            1 => format!("<xs:choice minOccurs='0' maxOccurs='4'>{particles}</xs:choice>"),
            2 => format!("<xs:sequence>{particles}{wildcard}</xs:sequence>"),
            _ => format!("<xs:sequence>{particles}</xs:sequence>"),
        };
        let (mixed, options) = (self.rng.u8(..5) == 0, self.options());
        let attributes = self.attributes(&mut node);
        let declaration = format!(
            "<xs:element name='{}' {options}><xs:complexType mixed='{mixed}'>{content}{attributes}\
             </xs:complexType></xs:element>\n",
            node.name
        );
        (declaration, node)
    }

    /// Elements that refer to each other by a key and by an ID.
    fn keyed_items(&mut self) -> (String, Vec<Node>) {
        let typed = pick(
            self.rng,
            &[
                "",
                "type='xs:string'",
                "type='xs:token'",
                "type='xs:decimal'",
            ],
        );
        let declaration = format!(
            "<xs:element name='item' maxOccurs='unbounded'><xs:complexType>
             <xs:attribute name='key' {typed}/><xs:attribute name='ref' {typed}/>
             <xs:attribute name='id' type='xs:ID'/><xs:attribute name='idrefs' type='xs:IDREFS'/>
             </xs:complexType></xs:element>"
        );

        let item = |attributes: [(&str, &str); 4]| Node {
            attributes: attributes
                .map(|(name, value)| (name.into(), value.into()))
                .into(),
            ..Node::named("item")
        };
        let nodes = vec![
            item([("key", "1"), ("ref", "10"), ("id", "a"), ("idrefs", "a b")]),
            item([("key", "10"), ("ref", "1"), ("id", "b"), ("idrefs", "a")]),
        ];
        (declaration, nodes)
    }
}

impl Node {
    fn named(name: &str) -> Self {
        Self {
            name: name.into(),
            ..Self::default()
        }
    }

    /// The whole document, if this is its root.
    pub fn document(&self) -> String {
        let namespaces = "xmlns='urn:t' xmlns:o='urn:other' xmlns:xs='http://www.w3.org/2001/XMLSchema' \
                          xmlns:xsi='http://www.w3.org/2001/XMLSchema-instance'";
        self.markup()
            .replacen("<root", &format!("<root {namespaces}"), 1)
    }

    fn markup(&self) -> String {
        let mut out = format!("<{}", self.name);
        for (name, value) in &self.attributes {
            out += &format!(" {name}='{value}'");
        }
        out += &format!(">{}", self.text);
        for child in &self.children {
            out += &format!("\n{}", child.markup());
        }
        out + &format!("</{}>", self.name)
    }

    fn size(&self) -> usize {
        1 + self.children.iter().map(Self::size).sum::<usize>()
    }

    /// The `index`-th node in document order, of which this one is the 0th.
    fn nth(&mut self, mut index: usize) -> &mut Self {
        if index == 0 {
            return self;
        }
        index -= 1;
        for child in &mut self.children {
            if index < child.size() {
                return child.nth(index);
            }
            index -= child.size();
        }
        unreachable!("the index is less than the size")
    }

    /// Changes one thing in one node. The result may still be valid.
    pub fn with_mistake(&self, rng: &mut Rng) -> Self {
        let mut copy = self.clone();
        let node = copy.nth(rng.usize(..self.size()));

        match rng.u8(..10) {
            0..2 => node.add_attribute(rng),
            2..5 if !node.attributes.is_empty() => node.change_attribute(rng),
            _ if node.name == "head" => node.name = pick(rng, &["b", "c", "d"]).into(),
            5..9 if !node.children.is_empty() => node.change_children(rng),
            9 => {
                node.text += pick(
                    rng,
                    &["<!-- c -->", "<![CDATA[ ]]>", "<?p i?>", "<o:e/>", "<e/>"],
                )
            }
            _ => node.text = mistyped(&node.text, rng),
        }
        copy
    }

    fn add_attribute(&mut self, rng: &mut Rng) {
        let (name, values): (&str, &[&str]) = match rng.u8(..6) {
            0 | 1 => ("xsi:nil", &["true", "1", " true ", "false", "yes"]),
            2 => (
                "xsi:type",
                &[
                    "A",
                    "B",
                    "C",
                    " D ",
                    "xs:int",
                    "xs:token",
                    "xs:anyType",
                    "E",
                    "p:A",
                ],
            ),
            3 => ("xsi:schemaLocation", &["urn:t other.xsd", "other.xsd"]),
            _ => (
                pick(rng, &["xsi:nill", "xml:lang", "o:a", "a", "b"]),
                &["en"],
            ),
        };
        self.attributes
            .push((name.into(), pick(rng, values).into()));

        if name == "xsi:nil" && rng.u8(..4) > 0 {
            self.children.clear();
            self.text = pick(rng, &["", "", " ", "\u{A0}", "<!-- c -->"]).into();
        }
    }

    fn change_attribute(&mut self, rng: &mut Rng) {
        let index = rng.usize(..self.attributes.len());
        let (name, value) = &mut self.attributes[index];
        match rng.u8(..8) {
            0 => drop(self.attributes.remove(index)),
            1 => *name = name.to_uppercase(),
            _ => *value = mistyped(value, rng),
        }
    }

    fn change_children(&mut self, rng: &mut Rng) {
        let children = &mut self.children;
        let (index, other) = (rng.usize(..children.len()), rng.usize(..children.len()));
        match rng.u8(..6) {
            0 => drop(children.remove(index)),
            1 => children.insert(other, children[index].clone()),
            2 => children.swap(index, other),
            3 => children[index].name.push('s'),
            4 => children[index]
                .attributes
                .push(("xmlns".into(), String::new())),
            _ => children.insert(index, Self::named("o:extra")),
        }
    }
}

/// `value` with a character added, dropped or replaced.
fn mistyped(value: &str, rng: &mut Rng) -> String {
    const STRAY: &[&str] = &[
        " ", " ", "\n", "&#9;", "\u{A0}", "\u{A0}", "\u{2003}", "_", "_", ",", ".", "0", "0", "9",
        "+", "-", ":", "%", "#", "[", "Z", "e", "=",
    ];
    let mut characters: Vec<String> = value.chars().map(String::from).collect();
    let anywhere = rng.usize(..=characters.len());
    let at = pick(rng, &[0, characters.len(), anywhere, anywhere]);

    match rng.u8(..10) {
        0 => characters.clear(),
        1 => return value.to_uppercase(),
        2 | 3 if at < characters.len() => drop(characters.remove(at)),
        4 | 5 if at < characters.len() => characters[at] = pick(rng, STRAY).into(),
        _ => characters.insert(at, pick(rng, STRAY).into()),
    }
    characters.concat()
}
