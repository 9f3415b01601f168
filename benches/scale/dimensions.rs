//! Inputs that grow in one way each. Ten times the input should take about ten times as long.

/// The names and the texts of the files.
pub type Files = Vec<(String, String)>;

pub struct Dimension {
    pub label: &'static str,
    /// The arguments of xsdpack, a space apart.
    pub command: &'static str,
    /// The exit status that it must have.
    pub status: i32,
    /// The smaller of the two sizes.
    pub size: usize,
    pub files: fn(usize) -> Files,
}

const DIFF: &str = "diff old.xsd new.xsd";

pub const ALL: [Dimension; 13] = [
    Dimension {
        label: "values in a code list",
        command: "check",
        status: 0,
        size: 2000,
        files: code_list,
    },
    Dimension {
        label: "undefined names",
        command: "check main.xsd",
        status: 1,
        size: 400,
        files: undefined_names,
    },
    Dimension {
        label: "branches of a repeated choice",
        command: "validate --schema main.xsd example.xml",
        status: 0,
        size: 600,
        files: wide_choice,
    },
    Dimension {
        label: "siblings that a rule looks up",
        command: "validate --only-rules --rules rules.sch example.xml",
        status: 0,
        size: 300,
        files: siblings,
    },
    Dimension {
        label: "rules",
        command: "doc --format single-page",
        status: 0,
        size: 400,
        files: many_rules,
    },
    Dimension {
        label: "breaks in one type",
        command: DIFF,
        status: 1,
        size: 120,
        files: many_breaks,
    },
    Dimension {
        label: "members of a substitution group",
        command: DIFF,
        status: 0,
        size: 150,
        files: substitution_group,
    },
    Dimension {
        label: "steps of a derivation chain",
        command: DIFF,
        status: 0,
        size: 20,
        files: derivation_chain,
    },
    Dimension {
        label: "keys",
        command: DIFF,
        status: 0,
        size: 100,
        files: keys,
    },
    Dimension {
        label: "optional elements in a sequence",
        command: DIFF,
        status: 0,
        size: 150,
        files: optional_sequence,
    },
    Dimension {
        label: "members of a substitution group",
        command: "migrate --from old.xsd --to new.xsd example.xml",
        status: 0,
        size: 150,
        files: substitution_group,
    },
    Dimension {
        label: "namespaces",
        command: "migrate --from 1/main.xsd --to 2/main.xsd example.xml",
        status: 0,
        size: 100,
        files: namespaces,
    },
    Dimension {
        label: "namespaces",
        command: "sample --schema 1/main.xsd r",
        status: 0,
        size: 100,
        files: namespaces,
    },
];

const MANIFEST: &str = "[package]\nname = 'bench'\nversion = '1.0.0'\nlicense = 'MIT'\n\
                        [schemas]\nentries = ['main.xsd']\n";

/// A line for each number from 1 to `count`, which stands in place of `#`.
fn each(count: usize, line: &str) -> String {
    let numbered = |number: usize| line.replace('#', &number.to_string()) + "\n";
    (1..=count).map(numbered).collect()
}

fn files<const N: usize>(files: [(&str, String); N]) -> Files {
    files.map(|(name, text)| (name.into(), text)).into()
}

fn schema_with(attributes: &str, body: &str) -> String {
    format!(
        "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema' {attributes}>\n{body}</xs:schema>\n"
    )
}

fn schema(body: &str) -> String {
    schema_with("", body)
}

/// The element `r`, with `particles` in a sequence.
fn root(particles: &str, constraints: &str) -> String {
    format!(
        "<xs:element name='r'><xs:complexType><xs:sequence>\n{particles}</xs:sequence>\
         </xs:complexType>\n{constraints}</xs:element>\n"
    )
}

fn rules(body: &str) -> String {
    format!(
        "<schema xmlns='http://purl.oclc.org/dsdl/schematron'><pattern>\n{body}</pattern></schema>"
    )
}

/// Two schemas, in which `VALUE` is `xs:int` and then `xs:long`.
fn widened(body: &str) -> Files {
    files([
        ("old.xsd", schema(&body.replace("VALUE", "xs:int"))),
        ("new.xsd", schema(&body.replace("VALUE", "xs:long"))),
    ])
}

fn code_list(size: usize) -> Files {
    let values = each(size, "<xs:enumeration value='C#'/>");
    let code = format!(
        "<xs:simpleType name='Code'><xs:restriction base='xs:token'>\n{values}</xs:restriction></xs:simpleType>"
    );
    let root = root(
        "<xs:element name='c' type='Code' maxOccurs='unbounded'/>",
        "",
    );
    files([
        (
            "xsdpack.toml",
            format!("{MANIFEST}[examples]\nvalid = ['example.xml']\n"),
        ),
        ("main.xsd", schema(&(code + &root))),
        (
            "example.xml",
            format!("<r>{}</r>", each(size / 2, "<c>C#</c>")),
        ),
    ])
}

fn undefined_names(size: usize) -> Files {
    let body = each(
        size,
        "<xs:element name='e#' type='Missing#'/><xs:complexType name='T#'/>",
    );
    files([("main.xsd", schema(&body))])
}

fn wide_choice(size: usize) -> Files {
    let branches = each(size, "<xs:element name='e#' type='xs:int'/>");
    let choice = format!("<xs:choice maxOccurs='unbounded'>{branches}</xs:choice>");
    files([
        ("main.xsd", schema(&root(&choice, ""))),
        ("example.xml", "<r><e1>1</e1></r>".into()),
    ])
}

fn siblings(size: usize) -> Files {
    let rule =
        "<rule context='c'><assert test='count(../c[@id = current()/@id]) = 1'>x</assert></rule>";
    files([
        ("rules.sch", rules(rule)),
        (
            "example.xml",
            format!("<r>{}</r>", each(size, "<c id='i#'/>")),
        ),
    ])
}

fn many_rules(size: usize) -> Files {
    let element = "<xs:element name='e#'><xs:complexType><xs:sequence>\
                   <xs:element name='v' type='xs:int'/></xs:sequence></xs:complexType></xs:element>";
    let rule = "<rule context='e#'><assert test='v != -1'>x</assert></rule>";
    files([
        (
            "xsdpack.toml",
            format!("{MANIFEST}[rules]\nschematron = ['rules.sch']\n"),
        ),
        ("main.xsd", schema(&each(size, element))),
        ("rules.sch", rules(&each(size, rule))),
    ])
}

fn many_breaks(size: usize) -> Files {
    let old = schema(&root(
        &each(size, "<xs:element name='e#' type='xs:int'/>"),
        "",
    ));
    files([
        ("new.xsd", old.replace("xs:int", "xs:short")),
        ("old.xsd", old),
    ])
}

/// The members nest, as in GML.
fn substitution_group(size: usize) -> Files {
    let head = "<xs:element name='h' type='B'/><xs:complexType name='B'><xs:sequence>\
                <xs:element ref='h' minOccurs='0' maxOccurs='unbounded'/></xs:sequence>\
                <xs:attribute name='a' type='VALUE'/></xs:complexType>";
    let members = each(
        size,
        "<xs:element name='e#' substitutionGroup='h' type='B'/>",
    );

    let mut files = widened(&format!("{head}{members}"));
    files.push(("example.xml".into(), "<e1/>".into()));
    files
}

fn derivation_chain(size: usize) -> Files {
    let mut body = "<xs:element name='r' type='T0'/><xs:complexType name='T0'><xs:sequence>\
                    <xs:element name='v' type='VALUE'/></xs:sequence></xs:complexType>"
        .to_owned();
    body.extend((1..=size).map(|step| {
        format!(
            "<xs:complexType name='T{step}'><xs:complexContent><xs:extension base='T{}'><xs:sequence>\
             <xs:element name='e{step}' type='xs:int' minOccurs='0'/>\
             </xs:sequence></xs:extension></xs:complexContent></xs:complexType>\n",
            step - 1
        )
    }));
    widened(&body)
}

fn keys(size: usize) -> Files {
    let item = "<xs:element name='e#' maxOccurs='unbounded'><xs:complexType>\
                <xs:attribute name='id' type='VALUE' use='required'/></xs:complexType></xs:element>";
    let key = "<xs:key name='k#'><xs:selector xpath='.//e#'/><xs:field xpath='@id'/></xs:key>";
    widened(&root(&each(size, item), &each(size, key)))
}

/// The new version has one more.
fn optional_sequence(size: usize) -> Files {
    let version = |count| {
        let elements = each(count, "<xs:element name='e#' type='xs:int' minOccurs='0'/>");
        schema(&root(&elements, ""))
    };
    files([("old.xsd", version(size)), ("new.xsd", version(size + 1))])
}

/// A root with a child from each of many namespaces, all of which move from version 1 to 2.
fn namespaces(size: usize) -> Files {
    let children = each(size, "<e# xmlns='urn:example:m#:1'>1</e#>");
    let mut files = files([(
        "example.xml",
        format!("<r xmlns='urn:example:main:1'>{children}</r>"),
    )]);

    for version in [1, 2] {
        let namespace = format!("urn:example:m#:{version}");
        let imports = each(
            size,
            &format!("<xs:import namespace='{namespace}' schemaLocation='m#.xsd'/>"),
        );
        let references = each(
            size,
            &format!("<xs:element ref='m:e#' xmlns:m='{namespace}'/>"),
        );
        let target = format!("targetNamespace='urn:example:main:{version}'");
        let main = schema_with(&target, &(imports + &root(&references, "")));
        files.push((format!("{version}/main.xsd"), main));

        let module = schema_with(
            &format!("targetNamespace='{namespace}'"),
            "<xs:element name='e#' type='xs:int'/>",
        );
        for number in 1..=size {
            let text = module.replace('#', &number.to_string());
            files.push((format!("{version}/m{number}.xsd"), text));
        }
    }
    files
}
