use super::built_in;
use xsdpack_datatypes::XsdVersion::{V1_0, V1_1};
use xsdpack_datatypes::{BuiltIn, NoContext, SimpleType};

/// A type, literals of both versions, and texts that are literals of neither.
const LITERALS: &[(&str, &str, &str)] = &[
    ("boolean", "true|0| 1 ", "TRUE|yes|"),
    (
        "decimal",
        "1.|.1|+0|-001.50",
        ".|1e3|1_0|1,5|+-1|1 0|\u{A0}1|",
    ),
    (
        "integer",
        "-0|+12345678901234567890123456789012345678901234",
        "1.0|1.|0x1F|\u{661}",
    ),
    ("byte", "-128|+127|000127", "128|-129"),
    (
        "unsignedLong",
        "18446744073709551615|-0",
        "18446744073709551616|-1",
    ),
    ("negativeInteger", "-1", "0|-0"),
    (
        "double",
        "1E+3|.5e-1|1.|INF|-INF|NaN|1e999",
        "1e|e1|inf|Infinity|-NaN|1d|1e1.0",
    ),
    (
        "duration",
        "P1Y|-P1DT2M|PT0.5S|P0M",
        "P|PT|P1YT|P1S|PT1.S|P1.5Y|+P1Y|P1M1Y|P-1Y|PT+1S",
    ),
    ("dayTimeDuration", "P1DT1M", "P1M|P0Y1D"),
    ("yearMonthDuration", "P1Y1M", "P1D|PT1M"),
    (
        "date",
        "2024-02-29|-2024-02-29Z|12024-01-01+14:00",
        "2023-02-29|1900-02-29|02024-01-01",
    ),
    (
        "dateTime",
        "2024-12-31T24:00:00.0",
        "2024-12-31T24:00:01|2024-12-31T12:00|2024-12-31",
    ),
    (
        "dateTimeStamp",
        "2024-12-31T00:00:00Z",
        "2024-12-31T00:00:00",
    ),
    (
        "time",
        "00:00:00.123-13:59",
        "23:59:60|12:00:00.|12:00:00+14:01|12:00:00z|1:00:00",
    ),
    ("gYear", "2024|2024-05:00", "24|+2024"),
    ("gYearMonth", "2024-02", "2024-13"),
    ("gMonthDay", "--02-29", "--02-30|-02-28"),
    ("gDay", "---31", "---32|---00|--31"),
    ("gMonth", "--12|--12-05:00", "--13|--12--"),
    ("hexBinary", "|0fB7", "F|0G|0F B7"),
    (
        "base64Binary",
        "|QQ==|QUI=|QU\nJD|Q Q = =",
        "QQ=|QQ|QR==|Q===|=|QU-D|QQ==QUJD",
    ),
    ("language", "en|pt-BR|x-1", "en_GB|en-|toolongsubtag|1a|"),
    ("NCName", "é.a-1", "a:b|1a|a b|"),
    ("NMTOKENS", "1 a\n:", "|a,b"),
    ("QName", "a|xml:lang", "p:a|:a|a:b:c"),
    ("error", " ", ""),
];

#[test]
fn literals_get_the_same_verdict_with_and_without_their_value() {
    for &(name, valid, invalid) in LITERALS {
        for version in [V1_0, V1_1] {
            let simple = built_in(name, version);
            let valid = valid.split('|').map(|text| (text, name != "error"));
            for (text, is_valid) in valid.chain(invalid.split('|').map(|text| (text, false))) {
                assert_eq!(
                    simple.check(text, &NoContext).is_ok(),
                    is_valid,
                    "{name} {text:?}"
                );
                assert_eq!(
                    simple.value(text, &NoContext).is_ok(),
                    is_valid,
                    "{name} {text:?}"
                );
            }
        }
    }
}

#[test]
fn some_literals_belong_to_one_version() {
    for (name, text, version) in [
        ("duration", "PT.5S", V1_0),
        ("float", "+INF", V1_1),
        ("gYear", "0000", V1_1),
        ("anyURI", "100%", V1_1),
    ] {
        for other in [V1_0, V1_1] {
            assert_eq!(
                built_in(name, other).accepts(text, &NoContext),
                other == version,
                "{text}"
            );
        }
    }
}

#[test]
fn values_have_canonical_forms() {
    for (name, text, canonical) in [
        ("boolean", "1", "true"),
        ("decimal", "-00.500", "-0.5"),
        ("decimal", "-0.0", "0"),
        ("float", "100", "1.0E2"),
        ("double", "-1e999", "-INF"),
        ("duration", "-P14MT86461.50S", "-P1Y2M1DT1M1.5S"),
        ("duration", "-P0Y", "PT0S"),
        (
            "dateTime",
            "1999-12-31T24:00:00+00:00",
            "2000-01-01T00:00:00Z",
        ),
        ("time", "24:00:00", "00:00:00"),
        ("time", "01:02:03.040-00:30", "01:02:03.04-00:30"),
        ("date", "-0044-03-15", "-0044-03-15"),
        ("gMonthDay", "--02-29", "--02-29"),
        ("gDay", "---01", "---01"),
        ("hexBinary", "0fb7", "0FB7"),
        ("base64Binary", "QU JD", "QUJD"),
        ("normalizedString", " a\tb", " a b"),
        ("NMTOKENS", " a \n b", "a b"),
    ] {
        let value = built_in(name, V1_1).value(text, &NoContext).unwrap();
        assert_eq!(value.to_string(), canonical);
    }
}

#[test]
fn a_message_names_the_slip() {
    for (name, text, end) in [
        (
            "byte",
            "300",
            "`300` is not a valid `xs:byte`: it must be at most `127` (`maxInclusive`)",
        ),
        ("int", "1.0", "an integer has no decimal point"),
        ("int", "1\u{A0}000", "it has a no-break space (U+00A0)"),
        ("date", "2023-02-30", "that month has 28 days"),
        ("date", "2023-30-02", "there is no month 30"),
        ("date", "", "the empty text is not a valid `xs:date`"),
        (
            "gYear",
            "1234567890123456",
            "a year is limited to 15 digits",
        ),
        ("ID", "1a", "it cannot start with `1`"),
        (
            "IDREFS",
            "a b/c",
            "`b/c` is not a valid `xs:IDREF`: it cannot have `/`",
        ),
    ] {
        let message = built_in(name, V1_0)
            .check(text, &NoContext)
            .unwrap_err()
            .message();
        assert!(message.ends_with(end), "{message}");
    }
}

#[test]
fn every_built_in_type_explains_every_refusal() {
    let texts = LITERALS
        .iter()
        .flat_map(|(_, valid, invalid)| valid.split('|').chain(invalid.split('|')));
    for text in texts.chain(["2024-01-é", "2024-01-1é", "-", "T"]) {
        for &name in BuiltIn::ALL {
            let simple = SimpleType::built_in(name, V1_0);
            assert_eq!(simple.white_space(), name.white_space());
            if let Err(invalid) = simple.check(text, &NoContext) {
                let shown = invalid.literal().replace('\n', " ");
                assert!(invalid.message().contains(&shown), "{invalid}");
            }
        }
    }
}
