//! The data dictionary.

use super::{documented, project};
use crate::support::{Ran, Scratch, schema};
use serde_json::json;
use std::collections::BTreeMap;

type Row = BTreeMap<String, String>;

/// The fields of one line of CSV.
fn fields(line: &str) -> Vec<String> {
    let (mut fields, mut is_quoted) = (vec![String::new()], false);
    let mut characters = line.chars().peekable();

    while let Some(c) = characters.next() {
        match c {
            ',' if !is_quoted => fields.push(String::new()),
            '"' if !is_quoted || characters.next_if_eq(&'"').is_none() => is_quoted = !is_quoted,
            _ => fields.last_mut().unwrap().push(c),
        }
    }
    fields
}

/// The rows of a CSV file. The first column is also under the key `first`.
fn rows(text: &str) -> Vec<Row> {
    let mut lines = text.strip_prefix('\u{feff}').unwrap().lines().map(fields);
    let headings = lines.next().unwrap();

    let row = |cells: Vec<String>| {
        assert_eq!(cells.len(), headings.len(), "{cells:?}");
        let first = ("first".to_owned(), cells[0].clone());
        headings.iter().cloned().zip(cells).chain([first]).collect()
    };
    lines.map(row).collect()
}

struct Dictionary {
    fields: Vec<Row>,
    enumerations: Vec<Row>,
    ran: Ran,
}

impl Dictionary {
    fn of(scratch: &Scratch) -> Self {
        let ran = scratch
            .run(&["doc", "--format", "csv"])
            .exits(0)
            .prints("dictionary.csv");
        let enumerations = std::fs::read_to_string(scratch.path("dist/doc/enumerations.csv"));
        Self {
            fields: rows(&scratch.read("dist/doc/dictionary.csv")),
            enumerations: enumerations.map(|text| rows(&text)).unwrap_or_default(),
            ran,
        }
    }

    fn schema(body: &str) -> Self {
        Self::of(&project("", body, &[]))
    }

    /// Each row's first cell and its cell in `column`.
    fn column(&self, column: &str) -> Vec<String> {
        let line = |row: &Row| {
            format!("{} {}", row["first"], row[column])
                .trim_end()
                .to_owned()
        };
        self.fields.iter().map(line).collect()
    }

    #[track_caller]
    fn at(&self, path: &str) -> &Row {
        let found = self.fields.iter().find(|row| row["first"] == path);
        found.unwrap_or_else(|| panic!("no {path} in {:?}", self.column("Kind")))
    }
}

#[test]
fn a_cardinality_counts_every_group_around_a_child() {
    let dictionary = Dictionary::schema(
        "<xs:element name='r'><xs:complexType><xs:sequence>
           <xs:element name='twice' type='xs:int'/>
           <xs:choice>
             <xs:sequence><xs:element name='a' type='xs:int'/><xs:element name='both' type='xs:int'/></xs:sequence>
             <xs:element name='both' type='xs:int' maxOccurs='3'/>
           </xs:choice>
           <xs:group ref='G' minOccurs='2' maxOccurs='4'/>
           <xs:element name='twice' type='xs:int'/>
           <xs:any namespace='##other' minOccurs='0' maxOccurs='unbounded'/>
         </xs:sequence><xs:attribute name='id' use='required'/></xs:complexType></xs:element>
         <xs:group name='G'><xs:sequence><xs:element name='g' type='xs:int' maxOccurs='2'/></xs:sequence></xs:group>",
    );
    assert_eq!(
        dictionary.column("Cardinality"),
        [
            "/r",
            "/r/@id 1..1",
            "/r/twice 2..2",
            "/r/a 0..1",
            "/r/both 1..3",
            "/r/g 2..8",
            "/r/* 0..*"
        ]
    );
    assert_eq!(dictionary.at("/r/a")["Notes"], "part of a choice");
}

#[test]
fn paths_go_through_substitutes_and_derived_types_and_stop_at_recursion() {
    let dictionary = Dictionary::schema(
        "<xs:element name='r' type='R'/>
         <xs:complexType name='R'><xs:sequence>
           <xs:element ref='head'/><xs:element name='v' type='Vehicle'/><xs:element name='again' type='R' minOccurs='0'/>
         </xs:sequence></xs:complexType>
         <xs:element name='head' type='xs:int' abstract='true'/>
         <xs:element name='one' type='xs:int' substitutionGroup='head'/>
         <xs:element name='two' type='xs:int' substitutionGroup='head'/>
         <xs:complexType name='Vehicle' abstract='true'><xs:attribute name='id'/></xs:complexType>
         <xs:complexType name='Car'><xs:complexContent><xs:extension base='Vehicle'>
           <xs:attribute name='doors'/></xs:extension></xs:complexContent></xs:complexType>
         <xs:element name='loop'><xs:complexType><xs:sequence>
           <xs:element ref='loop' minOccurs='0'/></xs:sequence></xs:complexType></xs:element>",
    );
    assert_eq!(
        dictionary.column("Notes"),
        [
            "/r",
            "/r/one substitutes for head",
            "/r/two substitutes for head",
            "/r/v abstract type",
            "/r/v[@xsi:type='Car']",
            "/r/v[@xsi:type='Car']/@id",
            "/r/v[@xsi:type='Car']/@doors",
            "/r/again recursive: has the same content as /r",
            "/loop",
            "/loop/loop recursive: has the same content as /loop",
        ]
    );
}

#[test]
fn a_row_has_the_facets_values_and_default_in_effect() {
    let body = format!(
        "<xs:import namespace='urn:other' schemaLocation='other.xsd'/>
         <xs:element name='r'><xs:complexType><xs:sequence>
           <xs:element name='code' type='Short' fixed='AB'/><xs:element xmlns:o='urn:other' ref='o:far'/>
         </xs:sequence>
         <xs:attribute name='unit' default='kg'>{}<xs:simpleType><xs:restriction base='xs:token'>
           <xs:enumeration value='kg'>{}</xs:enumeration><xs:enumeration value='lb'/>
         </xs:restriction></xs:simpleType></xs:attribute></xs:complexType></xs:element>
         <xs:simpleType name='Code'><xs:restriction base='xs:token'><xs:pattern value='[A-Z]{{1,9}}'/></xs:restriction></xs:simpleType>
         <xs:simpleType name='Short'><xs:restriction base='Code'><xs:maxLength value='3'/></xs:restriction></xs:simpleType>
         <xs:simpleType name='Unused'><xs:restriction base='xs:int'><xs:enumeration value='-1'/></xs:restriction></xs:simpleType>",
        documented("Größe, in \"units\".\n\nMore."),
        documented("Kilograms.")
    );
    let other = schema("urn:other", "<xs:element name='far' type='xs:date'/>");
    let dictionary = Dictionary::of(&project("", &body, &[("other.xsd", &other)]));

    let code = dictionary.at("/r/code");
    assert_eq!(
        [
            &code["Type"],
            &code["Base type"],
            &code["Facets"],
            &code["Fixed"]
        ],
        ["Short", "xs:token", "maxLength 3; pattern [A-Z]{1,9}", "AB"]
    );
    let unit = dictionary.at("/r/@unit");
    assert_eq!(
        [&unit["Values"], &unit["Default"], &unit["Documentation"]],
        ["kg | lb", "kg", "Größe, in \"units\". More."]
    );
    let far = dictionary.fields.last().unwrap();
    assert!(
        far["Path"].ends_with(":far") && far["Namespace"] == "urn:other",
        "{far:?}"
    );

    let listed = |name: &str| -> Vec<_> {
        let rows = dictionary
            .enumerations
            .iter()
            .filter(|row| row["Enumeration"] == name);
        rows.map(|row| format!("{} {}", row["Value"], row["Documentation"]))
            .collect()
    };
    assert_eq!(listed(&unit["Enumeration"]), ["kg Kilograms.", "lb "]);
    assert_eq!(listed("Unused"), ["-1 "]);
}

#[test]
fn the_values_of_a_union_are_not_taken_for_all_that_it_allows() {
    let dictionary = Dictionary::schema(
        "<xs:element name='r'><xs:simpleType><xs:union memberTypes='xs:int'>
           <xs:simpleType><xs:restriction base='xs:token'>
             <xs:enumeration value='all'/><xs:enumeration value=''/>
           </xs:restriction></xs:simpleType>
         </xs:union></xs:simpleType></xs:element>",
    );
    let row = dictionary.at("/r");
    assert_eq!(row["Base type"], "xs:int or xs:token");
    assert_eq!(
        row["Values"],
        "all | (empty) | (or a value of another member type)"
    );
}

/// Values that a spreadsheet would like to compute or to convert.
const TEMPTING: [&str; 7] = ["=1+1", "+A1", "-A1", "@SUM(1)", " =1", "007", "a_x0041_b"];

fn tempting_project() -> Scratch {
    let values = TEMPTING
        .map(|value| format!("<xs:enumeration value='{value}'/>"))
        .concat();
    let body = format!(
        "<xs:element name='r'>{}<xs:simpleType><xs:restriction base='xs:string'>{values}</xs:restriction></xs:simpleType></xs:element>",
        documented(&"long ".repeat(8_000))
    );
    project("", &body, &[])
}

#[test]
fn text_does_not_become_a_formula_in_csv() {
    let dictionary = Dictionary::of(&tempting_project());
    let values: Vec<_> = dictionary
        .enumerations
        .iter()
        .map(|row| &row["Value"])
        .collect();
    assert_eq!(
        values,
        [
            "'=1+1",
            "'+A1",
            "'-A1",
            "'@SUM(1)",
            "' =1",
            "007",
            "a_x0041_b"
        ]
    );
}

#[test]
#[ignore = "needs Python with openpyxl"]
fn openpyxl_reads_every_cell_of_the_workbook_as_text() {
    const READ: &str = "import json, openpyxl
book = openpyxl.load_workbook('dist/doc/dictionary.xlsx')
print(json.dumps({
    'sheets': book.sheetnames,
    'types': sorted({cell.data_type for sheet in book for row in sheet for cell in row if cell.value}),
    'values': [cell.value for cell in book['Enumerations']['B'][1:]],
    'path': book['Dictionary']['A2'].value,
    'fits': 32000 < len(book['Dictionary']['E2'].value) <= 32767,
}))";
    let scratch = tempting_project();
    scratch
        .run(&["doc", "--format", "xlsx"])
        .exits(0)
        .prints("dictionary.xlsx");

    let read =
        Ran::of(
            scratch
                .command("/usr/bin/python3")
                .args(["-W", "error::UserWarning", "-c", READ]),
        );
    let expected = json!({
        "sheets": ["Dictionary", "Enumerations", "About"],
        "types": ["s"],
        "values": TEMPTING,
        "path": "/r",
        "fits": true,
    });
    assert_eq!(read.exits(0).json(), expected);
}

/// A root and `levels` types, each of which holds the next under every one of `names`.
fn chain(levels: usize, names: &[&str]) -> String {
    let mut body = String::from("<xs:element name='r' type='T0'/>");
    for level in 0..levels {
        let child = |name| format!("<xs:element name='{name}' type='T{}'/>", level + 1);
        let children: String = names.iter().map(child).collect();
        body += &format!(
            "<xs:complexType name='T{level}'><xs:sequence>{children}</xs:sequence></xs:complexType>"
        );
    }
    body + &format!("<xs:complexType name='T{levels}'/>")
}

#[test]
fn too_many_paths_give_a_row_for_each_child_of_each_type() {
    let dictionary = Dictionary::schema(&chain(40, &["a", "b"]));
    assert_eq!(
        dictionary.column("Type")[..5],
        ["/r T0", "T0", "T0/a T1", "T0/b T1", "T1"]
    );
    assert_eq!(dictionary.fields.len(), 1 + 41 + 2 * 40);
    dictionary
        .ran
        .says("too-many-paths")
        .says("more than 200000 paths");

    Dictionary::schema(&chain(150, &["a"]))
        .ran
        .says("more than 100 steps");
}

#[test]
fn a_library_of_types_has_a_dictionary_too() {
    let dictionary = Dictionary::schema(
        "<xs:complexType name='T'><xs:sequence><xs:element name='a'><xs:complexType>
           <xs:attribute name='b'/></xs:complexType></xs:element></xs:sequence></xs:complexType>",
    );
    assert_eq!(
        dictionary.column("Kind"),
        ["T type", "T/a element", "T/a/@b attribute"]
    );
}
