//! Simple types, the texts that each has according to the validator, and every change from one to another.

use super::is_valid;
use crate::compat::{Verdict, compare};
use crate::testing::{load_schema, schema};
use std::sync::LazyLock;

enum Definition {
    /// A built-in base, and facets as `name=value`, with `;` between them.
    Restriction(&'static str, &'static str),
    List(&'static str),
    Union(&'static str),
}
use Definition::{List, Restriction, Union};

const TYPES: &[Definition] = &[
    Restriction("string", ""),
    Restriction("string", "maxLength=3"),
    Restriction("string", "minLength=1"),
    Restriction("string", "enumeration=a;enumeration=b"),
    Restriction("string", "pattern=[a-z]+"),
    Restriction("string", r"pattern=\d{1,3}"),
    Restriction("normalizedString", "length=3"),
    Restriction("token", ""),
    Restriction("token", "maxLength=3"),
    Restriction("token", "enumeration=a;enumeration=b"),
    Restriction(
        "token",
        "enumeration=a;enumeration=b;enumeration=1;enumeration=a b",
    ),
    Restriction("token", "pattern=[ab1]( b)?"),
    Restriction("NMTOKEN", ""),
    Restriction("NCName", ""),
    Restriction("language", ""),
    Restriction("ID", ""),
    Restriction("IDREF", ""),
    Restriction("anyURI", ""),
    Restriction("boolean", ""),
    Restriction("decimal", ""),
    Restriction("decimal", "totalDigits=3"),
    Restriction("decimal", "fractionDigits=1;minInclusive=0"),
    Restriction("decimal", "minExclusive=0;maxExclusive=100"),
    Restriction("integer", ""),
    Restriction("int", ""),
    Restriction("int", "enumeration=1;enumeration=100"),
    Restriction("int", "minInclusive=1;maxInclusive=99"),
    Restriction("byte", ""),
    Restriction("unsignedByte", ""),
    Restriction("positiveInteger", ""),
    Restriction("float", ""),
    Restriction("double", "minInclusive=0"),
    Restriction("date", ""),
    Restriction("date", "minInclusive=2000-01-01"),
    Restriction("dateTime", ""),
    Restriction("gYear", ""),
    Restriction("duration", ""),
    Restriction("hexBinary", ""),
    Restriction("hexBinary", "maxLength=1"),
    Restriction("base64Binary", ""),
    Restriction("NMTOKENS", "maxLength=2"),
    List("int"),
    List("decimal"),
    List("token"),
    Union("xs:int xs:boolean"),
    Union("xs:date xs:dateTime xs:NCName"),
];

/// With `|` between them.
const TEXTS: &str = "| |a|b|c| a |a b|a  b|a\tb|abc|abcd|a b c|A|é|a:b|a-1|en-GB|%|true|false|0|1| 1 |+1|01|0001|-0|-1|1.0|1.|.5|0.05|\
    1 2|1.5 2|99|99.5|100|127|128|255|256|999|1000|-129|2147483648|1e3|1E40|INF|-INF|NaN|0A|0a0B|YQ==|YW Jj|2000|\
    1999-12-31|2000-01-01|2000-01-01Z|2000-01-01+14:00|2020-02-29T10:00:00|P1D|-PT1S|http://e.org/a?b#c";

pub const COUNT: usize = TYPES.len();

/// The `xs:simpleType` with this number, with `name` among its attributes.
pub fn definition(number: usize, name: &str) -> String {
    let facet = |(name, value)| format!("<xs:{name} value='{value}'/>");
    let body = match TYPES[number] {
        Restriction(base, facets) => {
            let facets: String = facets
                .split(';')
                .filter_map(|each| each.split_once('='))
                .map(facet)
                .collect();
            format!("<xs:restriction base='xs:{base}'>{facets}</xs:restriction>")
        }
        List(item) => format!("<xs:list itemType='xs:{item}'/>"),
        Union(members) => format!("<xs:union memberTypes='{members}'/>"),
    };
    format!("<xs:simpleType {name}>{body}</xs:simpleType>")
}

pub fn is_id(number: usize) -> bool {
    matches!(TYPES[number], Restriction("ID", _))
}

/// The texts of the pool that the type has.
pub fn texts(number: usize) -> &'static [&'static str] {
    static ALL: LazyLock<Vec<Vec<&str>>> = LazyLock::new(|| {
        // An IDREF has the texts of an NCName, but needs a document around it.
        let declare = |own| {
            format!(
                "<xs:element name='e{own}'>{}</xs:element>",
                definition(own, "")
            )
            .replace("IDREF", "NCName")
        };
        let loaded = load_schema(&schema(&(0..COUNT).map(declare).collect::<String>()));
        let has = |own, text: &str| is_valid(&loaded, &format!("<e{own}>{text}</e{own}>"));
        (0..COUNT)
            .map(|own| TEXTS.split('|').filter(|text| has(own, text)).collect())
            .collect()
    });
    &ALL[number]
}

#[test]
fn no_text_is_lost_to_a_compatible_type() {
    // Whether IDs and references hold depends on the rest of a schema.
    let plain =
        || (0..COUNT).filter(|&number| !matches!(TYPES[number], Restriction("ID" | "IDREF", _)));
    let pairs = || plain().flat_map(|old| plain().map(move |new| (old, new)));
    let version = |side: fn((usize, usize)) -> usize| {
        let declare = |pair: (_, _)| {
            format!(
                "<xs:element name='e{}-{}'>{}</xs:element>\n",
                pair.0,
                pair.1,
                definition(side(pair), "")
            )
        };
        load_schema(&schema(&pairs().map(declare).collect::<String>()))
    };
    let comparison = compare(&version(|(old, _)| old), &version(|(_, new)| new));
    let (mut compatible, mut undetermined) = (0, Vec::new());
    for (old, new) in pairs() {
        let (path, change) = (
            format!("/e{old}-{new}"),
            format!("{} to {}", definition(old, ""), definition(new, "")),
        );
        let verdict = comparison
            .changes
            .iter()
            .filter(|change| change.path == path)
            .map(|change| change.verdict)
            .max();
        match verdict.unwrap_or(Verdict::Compatible) {
            Verdict::Breaking => {}
            Verdict::Undetermined => undetermined.push(change),
            _ => {
                assert_eq!(
                    texts(old).iter().find(|text| !texts(new).contains(text)),
                    None,
                    "{change}"
                );
                compatible += 1;
            }
        }
    }
    assert!(
        compatible > 6 * COUNT && undetermined.len() < COUNT,
        "{compatible} {undetermined:#?}"
    );
}
