//! Values. The expected ones are those of Saxon-HE 12 and of libxml2.

use crate::value;
use xsdpack_xpath::Version;

#[test]
fn xpath_3_gives_what_saxon_gives() {
    for (text, expected) in [
        ("let $n := count(line) return $n || '/' || @limit", "2/5"),
        ("line ! upper-case(@id) => string-join('+')", "A+B"),
        ("map { 'a': 1, 'b': (2, 3) }?b", "2 3"),
        (
            "map:merge(line ! map { string(@id): xs:integer(@n) })('b')",
            "10",
        ),
        ("array:size([1, (2, 3), []])", "3"),
        ("[[1, 2], [3]]?*?1", "1 3"),
        (
            "fold-left(line/@n, 0, function($sum, $n) { $sum + $n })",
            "12",
        ),
        ("for-each((1, 2), concat('n', ?))", "n1 n2"),
        (
            "sort(line, (), function($line) { -number($line/@n) })/@id/string()",
            "a b",
        ),
        (
            "sort(line, (), function($line) { -number($line/@n) }) ! @id",
            "b a",
        ),
        ("function-lookup(xs:QName('fn:abs'), 1)(-2)", "2"),
        ("parse-json('[1, 2.5e1, null, true]')?*", "1 25 true"),
        (
            r"analyze-string('a12b', '\d+')/*/local-name()",
            "non-match match non-match",
        ),
        (r"replace('abab', '(ab)\1', '[$1]')", "[ab]"),
        ("format-number(1234.565, '#,##0.00')", "1,234.56"),
        ("format-integer(1999, 'I')", "MCMXCIX"),
        (
            "format-date(xs:date('2024-02-29'), '[D1o] [MNn] [Y]')",
            "29th February 2024",
        ),
        (
            "xs:date('2024-01-31') + xs:yearMonthDuration('P1M')",
            "2024-02-29",
        ),
        ("12345678901234567890123456789012345678 mod 97", "44"),
        ("0.1 + 0.2 eq 0.3", "true"),
        ("1e6 * 10", "1.0E7"),
        ("0 to count(line) div 2", "0 1"),
        ("path(line[2]/@n)", "/Q{}order[1]/Q{}line[2]/@n"),
        ("math:pow(2, 10)", "1024"),
    ] {
        assert_eq!(value(text, Version::V3).as_deref(), Ok(expected), "{text}");
    }
}

#[test]
fn xpath_1_gives_what_libxml2_gives() {
    for (text, expected) in [
        ("1 = 1 = 1", "true"),
        ("1 < 2 = 2 < 3", "true"),
        ("3 > 2 > 1", "false"),
        ("number('+5')", "NaN"),
        ("number('INF')", "NaN"),
        ("0.1 + 0.2 = 0.3", "false"),
        ("1 div 0", "Infinity"),
        ("-1 div 0", "-Infinity"),
        ("1000 * 1000", "1000000"),
        ("line[1]/@n < line[2]/@n", "true"),
        ("string(line/@id)", "a"),
        ("line/@n + 1", "3"),
        ("'a' < 'b'", "false"),
        ("missing = false()", "true"),
        ("round(-0.4)", "0"),
        ("substring(12345, 1.5, 2.6)", "234"),
    ] {
        assert_eq!(value(text, Version::V1).as_deref(), Ok(expected), "{text}");
    }
}

#[test]
fn an_error_names_its_cause() {
    for (text, said) in [
        ("line >", "it ends too early"),
        ("1 = 1 = 1", "not XPath 3.1 from `= 1` on"),
        ("contain(., 'a')", "did you mean `contains`?"),
        (
            "serialize(.)",
            "`serialize` is not supported, since it needs a serialiser",
        ),
        ("json-doc('a')", "`json-doc` is not supported"),
        ("format-integer(1, 'w', 'de')", "needs a locale"),
        ("line[1] + 1", "`x` cannot be read as xs:double"),
        ("[1](2)", "has no position 2"),
        ("abs#1(1, 2)", "takes 1 argument, but is given 2"),
        ("doc('a.xml')", "`a.xml` cannot be read: there is none"),
    ] {
        let message = value(text, Version::V3).unwrap_err();
        assert!(message.contains(said), "{text}: {message}");
    }
}
