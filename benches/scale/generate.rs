//! A schema set of any size, shaped like the large published ones: many included modules,
//! element references, derived types, enumerations, patterns, and a key and keyref for each module.

use std::path::Path;
use std::{fs, io};

const NAMESPACE: &str = "urn:example:bench:1";
/// Each kind of record takes an element, a complex type, a code element and its simple type.
const COMPONENTS_PER_KIND: usize = 4;
pub const EXAMPLES: usize = 8;

#[derive(Clone, Copy)]
pub struct Size {
    pub documents: usize,
    pub components: usize,
    pub instance_bytes: usize,
}

pub fn write(folder: &Path, size: Size) -> io::Result<()> {
    let kinds = (size.components / COMPONENTS_PER_KIND / size.documents).max(1);
    let manifest = "[package]\nname = \"bench\"\nversion = \"1.0.0\"\nlicense = \"MIT\"\n\
                    [schemas]\nentries = [\"main.xsd\"]\n[examples]\nvalid = [\"example*.xml\"]\n";
    fs::write(folder.join("xsdpack.toml"), manifest)?;
    fs::write(folder.join("main.xsd"), main_schema(size.documents))?;
    for module in 0..size.documents {
        fs::write(
            folder.join(format!("m{module}.xsd")),
            module_schema(module, kinds),
        )?;
    }
    let example = example(size.documents, kinds, size.instance_bytes / EXAMPLES);
    (0..EXAMPLES)
        .try_for_each(|number| fs::write(folder.join(format!("example{number}.xml")), &example))
}

fn schema(body: String) -> String {
    format!(
        "<xs:schema xmlns:xs='http://www.w3.org/2001/XMLSchema' xmlns:b='{NAMESPACE}' targetNamespace='{NAMESPACE}' \
         elementFormDefault='qualified'>\n{}{body}</xs:schema>\n",
        note("module")
    )
}

fn note(subject: &str) -> String {
    format!(
        "<xs:annotation><xs:documentation>What this {subject} is for, in a sentence.</xs:documentation></xs:annotation>"
    )
}

fn main_schema(documents: usize) -> String {
    let each = |line: &dyn Fn(usize) -> String| (0..documents).map(line).collect::<String>();
    let includes = each(&|m| format!("<xs:include schemaLocation='m{m}.xsd'/>\n"));
    let frames = each(&|m| format!("<xs:element ref='b:Frame{m}' minOccurs='0'/>\n"));
    let keys = each(&|m| {
        format!(
            "<xs:key name='key{m}'><xs:selector xpath='.//b:Frame{m}/*'/><xs:field xpath='@id'/></xs:key>\n\
             <xs:keyref name='ref{m}' refer='b:key{m}'><xs:selector xpath='.//b:Frame{m}/*'/><xs:field xpath='@parent'/></xs:keyref>\n"
        )
    });
    let note = note("root");
    schema(format!(
        "{includes}<xs:element name='Data'>{note}<xs:complexType><xs:sequence>\n{frames}</xs:sequence></xs:complexType>\n{keys}</xs:element>\n"
    ))
}

fn module_schema(m: usize, kinds: usize) -> String {
    let note = note("part");
    let records: String = (0..kinds)
        .map(|k| format!("<xs:element ref='b:Record{m}_{k}'/>"))
        .collect();
    let mut body = format!(
        "<xs:element name='Frame{m}'>{note}<xs:complexType><xs:choice maxOccurs='unbounded'>{records}</xs:choice></xs:complexType></xs:element>\n\
         <xs:complexType name='Base{m}'>{note}<xs:sequence><xs:element name='Name' type='xs:token'>{note}</xs:element>\
         <xs:element name='Changed' type='xs:dateTime'>{note}</xs:element></xs:sequence>\
         <xs:attribute name='id' use='required'><xs:simpleType><xs:restriction base='xs:token'><xs:pattern value='r[0-9]+'/>\
         </xs:restriction></xs:simpleType></xs:attribute><xs:attribute name='parent' type='xs:token'/></xs:complexType>\n"
    );
    let values = ["open", "closed", "planned"]
        .map(|value| format!("<xs:enumeration value='{value}'>{note}</xs:enumeration>"))
        .concat();
    body.extend((0..kinds).map(|k| {
        format!(
            "<xs:element name='Record{m}_{k}' type='b:RecordType{m}_{k}'>{note}</xs:element>\n\
             <xs:complexType name='RecordType{m}_{k}'>{note}<xs:complexContent><xs:extension base='b:Base{m}'><xs:sequence>\
             <xs:element ref='b:Code{m}_{k}'/><xs:element name='Amount' type='xs:decimal'>{note}</xs:element>\
             </xs:sequence></xs:extension></xs:complexContent></xs:complexType>\n\
             <xs:element name='Code{m}_{k}' type='b:CodeType{m}_{k}'>{note}</xs:element>\n\
             <xs:simpleType name='CodeType{m}_{k}'>{note}<xs:restriction base='xs:token'>{values}</xs:restriction></xs:simpleType>\n"
        )
    }));
    schema(body)
}

fn example(documents: usize, kinds: usize, bytes: usize) -> String {
    let mut out = format!("<Data xmlns='{NAMESPACE}'>\n");
    for m in 0..documents {
        out += &format!("<Frame{m}>\n");
        for number in 0.. {
            let (k, parent) = (number % kinds, number / 2);
            out += &format!(
                "<Record{m}_{k} id='r{number}' parent='r{parent}'><Name>Record {number}</Name><Changed>2024-05-01T12:00:00Z</Changed>\
                 <Code{m}_{k}>open</Code{m}_{k}><Amount>{number}.50</Amount></Record{m}_{k}>\n"
            );
            if out.len() * documents >= bytes * (m + 1) {
                break;
            }
        }
        out += &format!("</Frame{m}>\n");
    }
    out + "</Data>\n"
}
