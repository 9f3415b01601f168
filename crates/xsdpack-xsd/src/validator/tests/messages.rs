//! What is said of a document, and how often.

use super::*;

fn article() -> Judge {
    Judge::new(&root_with(
        "<xs:sequence><xs:element name='title' minOccurs='0'/><xs:element name='body'/>
         <xs:element name='pages' type='xs:int' minOccurs='0' maxOccurs='unbounded'/></xs:sequence>
         <xs:attribute name='colour'><xs:simpleType><xs:restriction base='xs:token'>
         <xs:enumeration value='green'/></xs:restriction></xs:simpleType></xs:attribute>",
    ))
}

#[test]
fn an_error_says_what_was_expected_and_meant() {
    let judge = article();
    let first = |text| judge.errors(text).remove(0);

    let misspelt = first("<r>\n<titel/></r>");
    assert_eq!(misspelt.place().unwrap().to_string(), "a.xml:2:1");
    assert_eq!(misspelt.notes[0], "expected one of `title`, `body`");
    assert_eq!(misspelt.remedy(), "did you mean `title`?");

    assert_eq!(first("<r><title/></r>").notes[0], "expected `body`");
    assert_eq!(
        first("<r color='green'><body/></r>").remedy(),
        "did you mean `colour`?"
    );
    assert_eq!(
        first("<r colour='gren'><body/></r>").remedy(),
        "did you mean `green`?"
    );

    let mistyped =
        first("<r xmlns:i='https://www.w3.org/2001/XMLSchema-instance' i:nil='0'><body/></r>");
    assert!(
        mistyped
            .remedy()
            .starts_with(&format!("`xmlns:i` must be `{XSI}`"))
    );
}

#[test]
fn one_mistake_gives_one_error_and_hides_no_other() {
    let judge = article();
    judge.refuses("<r><pages>1</pages><pages>2</pages></r>");
    judge.refuses("<r><body/><pages>x<b/>y<b/></pages></r>");

    let errors = judge.errors("<r><pages>1</pages>\n<pages>x</pages></r>");
    let lines: Vec<_> = errors
        .iter()
        .map(|error| error.place().unwrap().line())
        .collect();
    assert_eq!(lines, [1, 2]);
}

#[test]
fn what_a_lax_wildcard_accepts_without_a_declaration_is_listed_once() {
    let judge = Judge::new(&root_with(
        "<xs:sequence><xs:any namespace='urn:skipped' processContents='skip'/>
         <xs:any namespace='urn:lax' processContents='lax' maxOccurs='2'/>
         </xs:sequence><xs:anyAttribute processContents='lax'/>",
    ));
    let outcome = judge.outcome(
        "<r xmlns:s='urn:skipped' xmlns:l='urn:lax' plain='' l:a=''><s:e s:a=''/><l:first/><l:second/></r>",
    );

    let names: Vec<_> = outcome
        .unchecked
        .iter()
        .map(|item| item.name.to_string())
        .collect();
    assert_eq!(names, ["{urn:lax}a", "{urn:lax}first"]);
}
