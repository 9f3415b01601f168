use fastrand::Rng;
use xsdpack_datatypes::XsdVersion::{V1_0, V1_1};
use xsdpack_datatypes::regex::{self, Cause, Class, Flags, Flavour, Node, Pattern};

fn matches(pattern: &str, text: &str) -> bool {
    Pattern::new(pattern, V1_1).unwrap().is_match(text)
}

#[test]
fn a_mistake_has_a_place_and_a_cause() {
    for (pattern, offset, cause) in [
        ("a(b", 1, Cause::Unclosed('(')),
        ("é[b-", 2, Cause::Unclosed('[')),
        ("a)", 1, Cause::Unescaped(')')),
        ("a**", 2, Cause::NothingToRepeat('*')),
        ("a*?", 2, Cause::Reluctant),
        ("(?:a)", 0, Cause::GroupOption),
        ("a{,2}", 1, Cause::MalformedCount),
        ("a{2,1}", 1, Cause::ReversedCount),
        (r"a\/", 1, Cause::UnknownEscape('/')),
        (r"\$", 0, Cause::UnknownEscape('$')),
        (r"\p{Letter}", 0, Cause::UnknownCategory("Letter".into())),
        ("[^]", 0, Cause::EmptyClass),
        ("[z-a]", 1, Cause::ReversedRange('z', 'a')),
        (r"[a-\d]", 1, Cause::ClassInRange),
        ("[--z]", 1, Cause::MisplacedHyphen),
        ("[a-[b]c]", 0, Cause::AfterSubtraction),
        (&"(".repeat(300), 256, Cause::TooDeep),
    ] {
        for version in [V1_0, V1_1] {
            let error = Pattern::new(pattern, version).unwrap_err();
            assert_eq!((error.offset, &error.cause), (offset, &cause), "{pattern}");
        }
    }
    for pattern in [r"[\w-.]", "[a-z-_]", r"\p{IsNoSuchBlock}"] {
        assert!(Pattern::new(pattern, V1_0).is_err() && Pattern::new(pattern, V1_1).is_ok());
    }
}

#[test]
fn classes_have_their_characters() {
    for (pattern, inside, outside) in [
        (r"\w", "aẞ₹1+", "_ -\u{A0}"),
        (r"\d", "1\u{661}", "a²"),
        (r"\i", ":é", "1-"),
        (".", "a\u{10FFFF}\t", "\n\r"),
        ("[a-z--[b-z]]", "a-", "b"),
        (r"[^\P{Lu}-[A-C]]", "DÉ", "Aé"),
        (r"\p{IsGreek}", "α", "a"),
        ("[$^]", "^$", "a"),
    ] {
        let Ok(Node::Class(class)) = regex::parse(pattern, Flavour::Xsd(V1_0)) else {
            panic!("{pattern}");
        };
        for c in inside.chars().chain(outside.chars()) {
            assert_eq!(
                matches(pattern, &c.to_string()),
                inside.contains(c),
                "{pattern} {c}"
            );
            assert_eq!(
                class.chars(false).contains(c),
                inside.contains(c),
                "{pattern} {c}"
            );
        }
    }
}

#[test]
fn large_counts_and_ambiguity_do_not_blow_up() {
    let text = "é".repeat(4000);
    assert!(matches(r"\p{L}{1,4000}", &text) && !matches(r"\p{L}{1,3999}", &text));
    assert!(matches("((é?){1,1000000}){4000000000}", &text));
    assert!(matches(r"(\w{1,20} ?){1,200}", &text) && !matches(r"(\w{1,20} ?){1,199}", &text));
    assert!(!matches("(é*)*(é|éé)+b", &text));
}

#[test]
fn a_match_goes_on_when_the_tables_are_full() {
    let pattern = Pattern::new("[ab]*a[ab]{12}", V1_0).unwrap();
    std::thread::scope(|threads| {
        for seed in 0..2 {
            let (pattern, mut random) = (&pattern, Rng::with_seed(seed));
            threads.spawn(move || {
                for _ in 0..50 {
                    let text: String = (0..50).map(|_| random.char('a'..='b')).collect();
                    assert_eq!(pattern.is_match(&text), text[50 - 13..].starts_with('a'));
                }
            });
        }
    });
}

fn random_pattern(random: &mut Rng, depth: u32) -> String {
    let atom = match random.u8(..if depth == 0 { 1 } else { 4 }) {
        0 => random
            .choice(["a", "é", "[ab]", "[^a]", "()"])
            .unwrap()
            .into(),
        kind => {
            let (a, b) = (
                random_pattern(random, depth - 1),
                random_pattern(random, depth - 1),
            );
            format!("({a}{}{b})", if kind == 1 { "|" } else { "" })
        }
    };
    atom + random
        .choice([
            "", "", "", "?", "*", "+", "{2}", "{0}", "{1,3}", "{2,}", "{2,3}",
        ])
        .unwrap()
}

#[test]
fn random_patterns_get_the_verdicts_of_regex_automata() {
    use regex_automata::nfa::thompson::pikevm::PikeVM;

    let mut random = Rng::with_seed(1);
    for _ in 0..400 {
        let source = random_pattern(&mut random, 3);
        let ours = Pattern::new(&source, V1_0).unwrap();
        let judge = PikeVM::new(&format!("^{source}$")).unwrap();
        let mut cache = judge.create_cache();
        for _ in 0..30 {
            let chars = (0..random.u8(..9)).map(|_| random.choice(['a', 'a', 'b', 'é']).unwrap());
            let text: String = chars.collect();
            assert_eq!(
                ours.is_match(&text),
                judge.is_match(&mut cache, &text),
                "{source} {text}"
            );
        }
    }
}

#[test]
fn xpath_has_more_syntax() {
    let parse =
        |pattern, flags| regex::parse(pattern, Flavour::XPath(Flags::parse(flags).unwrap()));
    let Ok(Node::Sequence(parts)) = parse(r"^(a)(?:b)*?\11$", "") else {
        panic!("a sequence");
    };
    assert!(matches!(
        parts[2],
        Node::Repeat {
            is_greedy: false,
            ..
        }
    ));
    assert_eq!(
        parts[3..],
        [
            Node::BackReference(1),
            Node::Class(Class::Char('1')),
            Node::End
        ]
    );

    assert_eq!(
        parse(r"(a\1)", "").unwrap_err().cause,
        Cause::NoSuchGroup(1)
    );
    assert_eq!(parse(r" a {1, 2} [ ]\ s", "x"), parse(r"a{1,2}[ ]\s", ""));
    assert_eq!(parse(".", "s"), Ok(Node::Class(Class::Any)));
    assert!(parse("(", "q").is_ok() && Flags::parse("g").is_none());
}
