//! Random XSD 1.0 schemas. Most are valid, and each is about a few subjects.

use super::tree::Node;
use fastrand::Rng;

/// A built-in type, facets for it, narrower facets, and a value that both allow.
const FACETS: &[(&str, &str, &str, &str)] = &[
    (
        "string",
        "<minLength value='1'/><maxLength value='9'/>",
        "<maxLength value='5'/>",
        "abc",
    ),
    (
        "string",
        r"<pattern value='[A-Z]{2}\d+'/>",
        "<length value='4'/>",
        "AB12",
    ),
    (
        "string",
        r"<pattern value='(\w+\.)*[a-z-[aeiou]]'/>",
        "<whiteSpace value='collapse'/>",
        "a.b",
    ),
    (
        "token",
        "<enumeration value='red'/><enumeration value='blue'/>",
        "<enumeration value='red'/>",
        "red",
    ),
    (
        "NMTOKENS",
        "<maxLength value='3'/>",
        "<minLength value='2'/>",
        "a b",
    ),
    (
        "int",
        "<minInclusive value='0'/><maxInclusive value='100'/>",
        "<maxExclusive value='50'/>",
        "7",
    ),
    (
        "positiveInteger",
        "<totalDigits value='3'/>",
        "<minExclusive value='5'/>",
        "10",
    ),
    (
        "decimal",
        "<totalDigits value='5'/><fractionDigits value='2'/>",
        "<fractionDigits value='1'/>",
        "1.5",
    ),
    (
        "double",
        "<minExclusive value='0'/>",
        "<maxInclusive value='1E3'/>",
        "2.5",
    ),
    (
        "date",
        "<minInclusive value='2000-01-01'/>",
        "<maxInclusive value='2030-12-31'/>",
        "2024-02-29",
    ),
    (
        "duration",
        "<maxInclusive value='P1D'/>",
        "<minInclusive value='PT1H'/>",
        "PT2H",
    ),
    (
        "boolean",
        "<pattern value='true|false'/>",
        "<pattern value='true'/>",
        "true",
    ),
    (
        "anyURI",
        "<maxLength value='20'/>",
        "<enumeration value='urn:a'/>",
        "urn:a",
    ),
    (
        "hexBinary",
        "<length value='2'/>",
        "<enumeration value='0FB7'/>",
        "0FB7",
    ),
];

const SUBSTITUTION: &str = "
<complexType name='Shape'><attribute name='id' type='xs:ID'/></complexType>
<complexType name='Circle'><complexContent><extension base='Shape'>
  <sequence><element name='radius' type='xs:decimal'/></sequence>
</extension></complexContent></complexType>
<element name='shape' type='Shape' abstract='true'/>
<element name='circle' type='Circle' substitutionGroup='shape'/>
<element name='dot' substitutionGroup='shape'/>
<complexType name='Drawing'><sequence>
  <element ref='shape' minOccurs='0' maxOccurs='unbounded'/><element name='title' type='xs:string'/>
</sequence></complexType>
<complexType name='Target'><complexContent><restriction base='Drawing'><sequence>
  <element ref='circle' maxOccurs='3'/><element name='title' type='xs:token'/>
</sequence></restriction></complexContent></complexType>";

const KEYS: &str = "
<element name='list'>
  <annotation><documentation xml:lang='en'/></annotation>
  <complexType><sequence><element name='item' maxOccurs='unbounded'><complexType>
    <attribute name='code' type='xs:token' use='required'/><attribute name='next' type='xs:token'/>
  </complexType></element></sequence></complexType>
  <key name='byCode'><selector xpath='t:item'/><field xpath='@code'/></key>
  <keyref name='toNext' refer='byCode'><selector xpath='.//t:item'/><field xpath='@next'/></keyref>
</element>";

const ALL: &str = "
<complexType name='Options'><all>
  <element name='size' type='xs:int'/><element name='colour' type='xs:token' minOccurs='0'/>
</all></complexType>
<complexType name='Named'><complexContent><extension base='Options'>
  <attribute name='name'/></extension></complexContent></complexType>
<complexType name='Sized'><complexContent><restriction base='Named'>
  <sequence><element name='size' type='xs:short'/></sequence>
</restriction></complexContent></complexType>";

/// Files that generated schemas import and redefine, with their paths.
pub const NEIGHBOURS: &[(&str, &str)] = &[
    (
        "other.xsd",
        "<schema xmlns='http://www.w3.org/2001/XMLSchema' targetNamespace='urn:o'>
           <element name='note' type='string'/><attribute name='unit' type='token' fixed='m'/>
           <complexType name='Item'><sequence><element name='id' type='int'/>
             <any namespace='##other' minOccurs='0'/></sequence></complexType>
         </schema>",
    ),
    (
        "original.xsd",
        "<schema xmlns='http://www.w3.org/2001/XMLSchema' targetNamespace='urn:t' elementFormDefault='qualified'>
           <simpleType name='Code'><restriction base='token'><maxLength value='9'/></restriction></simpleType>
           <complexType name='Party'><sequence><element name='name' type='string'/></sequence></complexType>
           <group name='grown'><sequence><element name='a'/></sequence></group>
           <group name='cut'><sequence><element name='b' maxOccurs='3'/><element name='c' minOccurs='0'/></sequence></group>
           <attributeGroup name='fewer'><attribute name='d' type='int' use='required'/><attribute name='e'/></attributeGroup>
         </schema>",
    ),
];

const IMPORT: &str = "
<import namespace='urn:o' schemaLocation='other.xsd'/>
<complexType name='Noted'><complexContent><restriction base='o:Item'>
  <sequence><element name='id' type='xs:short' form='unqualified'/><element name='size' type='Wide'/></sequence>
</restriction></complexContent></complexType>
<element name='remark' type='xs:token' substitutionGroup='o:note'/>
<complexType name='Measure'><sequence><element ref='o:note' minOccurs='0'/><any namespace='##local'/></sequence>
  <attribute ref='o:unit'/></complexType>";

const REDEFINE: &str = "
<redefine schemaLocation='original.xsd'>
  <simpleType name='Code'><restriction base='Code'><maxLength value='3'/></restriction></simpleType>
  <complexType name='Party'><complexContent><extension base='Party'>
    <sequence><group ref='grown'/><group ref='cut'/></sequence></extension></complexContent></complexType>
  <group name='grown'><sequence><group ref='grown'/><element name='z' type='Code'/></sequence></group>
  <group name='cut'><sequence><element name='b' maxOccurs='2'/></sequence></group>
  <attributeGroup name='fewer'><attribute name='d' type='xs:short' use='required'/></attributeGroup>
</redefine>";

pub fn pick<T: Copy>(rng: &mut Rng, items: &[T]) -> T {
    items[rng.usize(..items.len())]
}

pub fn schema(rng: &mut Rng) -> Node {
    let (simple_types, value) = simple_types(rng);
    let subject = match rng.u8(..13) {
        0 => SUBSTITUTION.into(),
        1 => KEYS.into(),
        2 => ALL.into(),
        3 => lists_and_unions(value),
        4 => simple_content(value),
        5 => attributes(value),
        6 => IMPORT.into(),
        7 => REDEFINE.into(),
        8 | 9 => rewritten_restriction(rng),
        _ => content_models(rng),
    };
    Node::parse(&format!(
        "<schema xmlns:xs='http://www.w3.org/2001/XMLSchema' xmlns='urn:t' xmlns:t='urn:t' xmlns:o='urn:o'
         targetNamespace='urn:t' elementFormDefault='qualified'>{subject}{simple_types}</schema>"
    ))
}

/// A type `Wide`, its restriction `Narrow`, and a value of both.
fn simple_types(rng: &mut Rng) -> (String, &'static str) {
    let (base, facets, narrower, value) = pick(rng, FACETS);
    let types = format!(
        "<simpleType name='Wide'><restriction base='xs:{base}'>{facets}</restriction></simpleType>
         <simpleType name='Narrow'><restriction base='Wide'>{narrower}</restriction></simpleType>"
    );
    (types, value)
}

fn lists_and_unions(value: &str) -> String {
    format!(
        "<simpleType name='Times'><list itemType='xs:time'/></simpleType>
         <simpleType name='Pair'><restriction base='Times'><length value='2'/></restriction></simpleType>
         <simpleType name='Either'><union memberTypes='Narrow xs:gYear'>
           <simpleType><restriction base='xs:token'><enumeration value='none'/></restriction></simpleType>
         </union></simpleType>
         <simpleType name='One'><restriction base='Either'><enumeration value='{value}'/></restriction></simpleType>
         <element name='either' type='Either' default='{value}'/>"
    )
}

fn simple_content(value: &str) -> String {
    format!(
        "<complexType name='Measure'><simpleContent><extension base='Wide'>
           <attribute name='unit' type='xs:token'/></extension></simpleContent></complexType>
         <complexType name='Noted'><simpleContent><extension base='Measure'>
           <attribute name='note'/></extension></simpleContent></complexType>
         <complexType name='Metres'><simpleContent><restriction base='Noted'>
           <enumeration value='{value}'/><attribute name='unit' type='xs:NCName' fixed='m'/>
         </restriction></simpleContent></complexType>
         <element name='length' type='Metres' fixed='{value}'/>"
    )
}

fn attributes(value: &str) -> String {
    format!(
        "<attribute name='global' type='Narrow' default='{value}'/>
         <attributeGroup name='common'><attribute name='id' type='xs:ID'/><attribute ref='global'/>
           <anyAttribute namespace='##any' processContents='lax'/></attributeGroup>
         <complexType name='Base'><attribute name='a' type='Wide' use='required'/>
           <attribute name='b' type='Wide' fixed='{value}'/><attributeGroup ref='common'/></complexType>
         <complexType name='More'><complexContent><extension base='Base'>
           <attribute name='c'/></extension></complexContent></complexType>
         <complexType name='Less'><complexContent><restriction base='More'>
           <attribute name='a' type='Narrow' use='required'/><attribute name='b' type='Wide' fixed='{value}'/>
           <attribute name='c' use='prohibited'/><anyAttribute namespace='urn:o'/>
         </restriction></complexContent></complexType>"
    )
}

/// A random content model, an extension of it, and a restriction that repeats it.
fn content_models(rng: &mut Rng) -> String {
    let mut unused = vec![
        "element ref='global'",
        "group ref='pair'",
        "any namespace='##other' processContents='lax'",
        "element name='a' type='Wide'",
        "element name='b' type='Narrow'",
        "element name='c' type='xs:string' nillable='true'",
        "element name='d' type='Base'",
        "element name='e'",
    ];
    rng.shuffle(&mut unused);
    let content = model_group(rng, &mut unused, 1);
    let mixed = rng.u8(..5) == 0;

    format!(
        "<element name='global' type='Wide'/>
         <group name='pair'><sequence><element name='x'/><element name='y' minOccurs='0'/></sequence></group>
         <complexType name='Base' mixed='{mixed}'>{content}</complexType>
         <complexType name='More' mixed='{mixed}'><complexContent><extension base='Base'>
           <sequence><element name='z'/></sequence></extension></complexContent></complexType>
         <complexType name='Less'><complexContent><restriction base='Base'>{content}</restriction>
         </complexContent></complexType>"
    )
}

/// A restriction that arranges the elements of its base in its own way, which is seldom legal.
fn rewritten_restriction(rng: &mut Rng) -> String {
    let leaves = ["element ref='head'", "element name='b'", "element name='a'"];
    let base = model_group(rng, &mut leaves.to_vec(), 1);
    let derived = model_group(rng, &mut leaves.to_vec(), 1);

    format!(
        "<element name='head'/><element name='member' substitutionGroup='head'/>
         <complexType name='Base'>{base}</complexType>
         <complexType name='Less'><complexContent><restriction base='Base'>{derived}</restriction>
         </complexContent></complexType>"
    )
}

/// Each of the `unused` leaves is taken at most once, so the model is not ambiguous.
fn model_group(rng: &mut Rng, unused: &mut Vec<&str>, depth: u8) -> String {
    let mut particles = String::new();
    for _ in 0..rng.u8(1..=3) {
        if depth > 0 && rng.u8(..3) == 0 {
            particles += &model_group(rng, unused, depth - 1);
        } else if let Some(leaf) = unused.pop() {
            particles += &format!("<{leaf} {}/>", occurs(rng));
        }
    }
    let compositor = pick(rng, &["sequence", "sequence", "choice"]);
    format!("<{compositor} {}>{particles}</{compositor}>", occurs(rng))
}

fn occurs(rng: &mut Rng) -> &'static str {
    match rng.u8(..8) {
        0 | 1 => "minOccurs='0'",
        2 => "maxOccurs='3'",
        3 => "minOccurs='0' maxOccurs='unbounded'",
        _ => "",
    }
}
