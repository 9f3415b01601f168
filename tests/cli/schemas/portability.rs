//! Legal schemas that the JDK or libxml2 cannot load, and some near them that both can.

use super::judges::{self, Question};
use crate::support::*;

/// Which processors fail.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Failing {
    jdk: bool,
    libxml2: bool,
}

const NEITHER: Failing = Failing {
    jdk: false,
    libxml2: false,
};
const JDK: Failing = Failing {
    jdk: true,
    libxml2: false,
};
const LIBXML2: Failing = Failing {
    jdk: false,
    libxml2: true,
};
const BOTH: Failing = Failing {
    jdk: true,
    libxml2: true,
};

/// The content of the root's type, which may be empty.
const CONTENT: &[(Failing, &str)] = &[
    (
        NEITHER,
        "<xs:sequence><xs:element name='a' minOccurs='0' maxOccurs='9999'/></xs:sequence>",
    ),
    (
        NEITHER,
        "<xs:choice minOccurs='0' maxOccurs='50'><xs:element name='a'/><xs:element name='b'/></xs:choice>",
    ),
    (
        JDK,
        "<xs:choice minOccurs='0' maxOccurs='9999'><xs:element name='a'/><xs:element name='b'/></xs:choice>",
    ),
    (
        JDK,
        "<xs:sequence minOccurs='0'><xs:element name='a' maxOccurs='9999'/><xs:element name='b'/></xs:sequence>",
    ),
    (
        JDK,
        "<xs:sequence minOccurs='0' maxOccurs='100'><xs:element name='a'/><xs:element name='b' maxOccurs='100'/></xs:sequence>",
    ),
    (
        LIBXML2,
        "<xs:sequence><xs:element name='a' minOccurs='0' maxOccurs='2147483647'/></xs:sequence>",
    ),
    (
        LIBXML2,
        "<xs:sequence><xs:element name='a' minOccurs='0' maxOccurs='+2'/></xs:sequence>",
    ),
    (
        LIBXML2,
        "<xs:sequence><xs:element name='a' minOccurs='0' maxOccurs='unbounded '/></xs:sequence>",
    ),
    (
        BOTH,
        "<xs:sequence><xs:element name='a' minOccurs='0' maxOccurs='9999999999'/></xs:sequence>",
    ),
    (LIBXML2, "<xs:attribute name='a' type='xs:int '/>"),
    (LIBXML2, "<xs:attribute name='a' use=' optional'/>"),
    (
        LIBXML2,
        "<xs:attribute name='a' type='xs:unsignedInt' default='+1'/>",
    ),
    (NEITHER, "<xs:attribute name='größe'/>"),
    (BOTH, "<xs:attribute name='ẞ'/>"),
];

/// A built-in type and a facet.
const FACETS: &[(Failing, &str, &str)] = &[
    (NEITHER, "string", "maxLength value='2147483647'"),
    (JDK, "string", "maxLength value='4294967295'"),
    (NEITHER, "string", r"pattern value='\p{IsGreek}'"),
    (JDK, "string", r"pattern value='\p{IsTagalog}'"),
    (JDK, "string", r"pattern value='\p{IsGreekandCoptic}'"),
    (NEITHER, "string", r"pattern value='\p{IsGothic}'"),
    (LIBXML2, "ENTITY", "enumeration value='logo'"),
    (
        NEITHER,
        "integer",
        "maxInclusive value='999999999999999999999999'",
    ),
    (
        LIBXML2,
        "integer",
        "maxInclusive value='9999999999999999999999999'",
    ),
];

/// A built-in type, a pattern and a default value.
const DEFAULTS: &[(Failing, &str, &str, &str)] = &[
    (JDK, "decimal", r"\d+\.\d{2}", "0.00"),
    (NEITHER, "decimal", r"\d+\.\d{2}", "1.25"),
    (JDK, "decimal", r"\d+", "100"),
    (NEITHER, "decimal", r"\d+(\.0)?", "100"),
    (JDK, "integer", r"\d{3}", "007"),
    (NEITHER, "integer", r"\d{3}", "700"),
    (JDK, "boolean", "[01]", "1"),
    (JDK, "double", r"\d\.\d", "1.5"),
    (NEITHER, "float", r"\d(\.0E0)?", "2"),
    (NEITHER, "float", "INF", "INF"),
    (JDK, "hexBinary", "[a-f]+", "ab"),
];

const TOP_LEVEL: &[(Failing, &str)] = &[
    (LIBXML2, "<xs:include schemaLocation='main.xsd'/>"),
    (
        JDK,
        "<xs:element name='head'/><xs:element name='a' substitutionGroup='head' abstract='true'/>
         <xs:complexType name='T'><xs:sequence>
         <xs:element ref='head'/><xs:element name='a' type='xs:int'/></xs:sequence></xs:complexType>",
    ),
    (
        JDK,
        "<xs:element name='a' default='1'><xs:simpleType>
         <xs:union memberTypes='xs:int xs:ID'/></xs:simpleType></xs:element>",
    ),
    (
        JDK,
        "<xs:complexType name='A'><xs:attribute name='a' fixed='1'/></xs:complexType>
         <xs:complexType name='B'><xs:complexContent><xs:restriction base='A'>
         <xs:attribute name='a' type='xs:int' fixed='1'/></xs:restriction></xs:complexContent></xs:complexType>",
    ),
    (
        LIBXML2,
        "<xs:attributeGroup name='g'><xs:attribute name='a'/></xs:attributeGroup>
         <xs:complexType name='T'><xs:attributeGroup ref='g'/><xs:attributeGroup ref='g'/></xs:complexType>",
    ),
];

/// Whether the JDK fails if the prefix in a keyref's selector is declared on the element with this `id`.
const PREFIX_DECLARED_ON: &[(Failing, &str)] = &[
    (JDK, "global"),
    (NEITHER, "type"),
    (JDK, "outer"),
    (NEITHER, "inner"),
    (NEITHER, "keyref"),
];

const NESTED_KEYREF: &str = "
<xs:element id='global' name='a'><xs:complexType id='type'><xs:sequence>
  <xs:element id='outer' name='b'><xs:complexType><xs:sequence>
    <xs:element id='inner' name='c'>
      <xs:key name='k'><xs:selector xpath='*'/><xs:field xpath='@k'/></xs:key>
      <xs:keyref id='keyref' name='r' refer='k'><xs:selector xpath='.//t:d'/><xs:field xpath='@r'/></xs:keyref>
    </xs:element>
  </xs:sequence></xs:complexType></xs:element>
</xs:sequence></xs:complexType></xs:element>";

/// Schemas against which `<root/>` is valid.
fn schemas() -> Vec<(Failing, String)> {
    let mut all = Vec::new();
    let mut add = |failing, others: &str, content: &str| {
        let root = format!(
            "<xs:element name='root'><xs:complexType>{content}</xs:complexType></xs:element>"
        );
        all.push((failing, schema("", &format!("{others}{root}"))));
    };

    for &(failing, content) in CONTENT {
        add(failing, "", content);
    }
    for &(failing, base, facet) in FACETS {
        let simple = format!(
            "<xs:simpleType name='S'><xs:restriction base='xs:{base}'>
             <xs:{facet}/></xs:restriction></xs:simpleType>"
        );
        add(failing, &simple, "");
    }
    for &(failing, base, pattern, value) in DEFAULTS {
        let attribute = format!(
            "<xs:attribute name='a' default='{value}'><xs:simpleType><xs:restriction base='xs:{base}'>
             <xs:pattern value='{pattern}'/></xs:restriction></xs:simpleType></xs:attribute>"
        );
        add(failing, "", &attribute);
    }
    for &(failing, components) in TOP_LEVEL {
        add(failing, components, "");
    }
    for &(failing, id) in PREFIX_DECLARED_ON {
        let declared = NESTED_KEYREF.replace(&format!("id='{id}'"), "xmlns:t='urn:t'");
        add(failing, &declared, "");
    }
    all
}

#[test]
fn the_warning_names_the_processor() {
    for (failing, text) in schemas() {
        let files = Scratch::new(&[("main.xsd", &text)]);
        let ran = files.run(&["check", "main.xsd"]).exits(0);

        let mut lines = ran.stderr.lines();
        let warning = lines.find(|line| line.starts_with("warning[not-portable]"));
        let named = Failing {
            jdk: warning.is_some_and(|line| line.contains("JDK")),
            libxml2: warning.is_some_and(|line| line.contains("libxml2")),
        };
        assert_eq!(named, failing, "{text}");
    }
}

#[test]
#[ignore = "needs java and xmllint"]
fn the_processors_fail_where_we_say() {
    let files = Scratch::new(&[("root.xml", "<root/>")]);
    let schemas = schemas();

    let mut questions = Vec::new();
    for (number, (_, text)) in schemas.iter().enumerate() {
        let path = format!("{number}/main.xsd");
        files.write(&path, text);
        // The JDK builds a content model only when a document needs it.
        questions.push(Question {
            schema: files.path(&path),
            document: Some(files.path("root.xml")),
        });
    }

    for ((failing, text), verdicts) in schemas.iter().zip(judges::ask(&questions)) {
        let failed = Failing {
            jdk: verdicts.xerces.is_err(),
            libxml2: verdicts.xmllint.is_err(),
        };
        assert_eq!(failed, *failing, "{text}{verdicts:?}");
    }
}
