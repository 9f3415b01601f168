//! What release notes show before anything is unfolded.

use super::pairs::{comparison, sequence};
use crate::compat::Format;

fn unfolded(body: &str) -> String {
    let markdown = comparison(body).render(Format::Markdown);
    let (notes, _) = markdown.split_once("\n### Details").unwrap();
    let (_, sections) = notes.split_once("\n###").unwrap();
    format!("###{sections}")
}

fn documented(name: &str, text: &str) -> String {
    let annotation =
        format!("<xs:annotation><xs:documentation>{text}</xs:documentation></xs:annotation>");
    format!("<xs:element name='{name}' type='xs:string'>{annotation}</xs:element>")
}

fn with_attributes(name: &str, attributes: &str) -> String {
    format!("<xs:element name='{name}'><xs:complexType>{attributes}</xs:complexType></xs:element>")
}

#[test]
fn breaks_lead_then_additions_then_deprecations() {
    let required = "<xs:attribute name='id' «|use='required'»/>";
    let unit = |of_type| format!("«|<xs:attribute name='unit' type='{of_type}'/>»");
    let children = [
        with_attributes("item", &(unit("Unit") + required)),
        with_attributes("gift", &(unit("xs:string") + required)),
        documented(
            "fax",
            "A number.«| It is deprecated as of 2.0. See the guide.»",
        ),
        documented("note", "«A note|Some words»."),
    ];
    let new_type =
        "«|<xs:simpleType name='Unit'><xs:restriction base='xs:token'/></xs:simpleType>»";

    let expected = "\
### Breaking

- `@id` in `gift`, `item`: attribute `id` is now required<br>
  At `/r/gift/@id`, `/r/item/@id`

### New in documents

- `gift`: new attribute `unit`
- `item`: new attribute `unit` (new type `Unit`)

### Deprecated

- `r/fax`: It is deprecated as of 2.0.
";
    assert_eq!(
        unfolded(&(sequence(&children.concat()) + new_type)),
        expected
    );
}

#[test]
fn a_library_of_types_has_notes_too() {
    let library = "<xs:complexType name='Address'><xs:attribute name='zip' «|use='required'»/></xs:complexType>";
    let notes = unfolded(library);
    assert!(
        notes.contains("`type:Address/@zip`: attribute `zip` is now required"),
        "{notes}"
    );
}
