//! From XML names to those of Java (JAXB 2.3, appendix D).

/// Splits at punctuation, before a capital that follows a small letter, and around digits.
fn words(name: &str) -> Vec<String> {
    let (mut words, mut previous) = (Vec::<String>::new(), ' ');
    for c in name.chars() {
        let starts_word = !previous.is_alphanumeric()
            || (previous.is_lowercase() && c.is_uppercase())
            || previous.is_numeric() != c.is_numeric();
        match words.last_mut() {
            _ if !c.is_alphanumeric() => {}
            Some(word) if !starts_word => word.push(c),
            _ => words.push(c.into()),
        }
        previous = c;
    }
    words
}

pub fn camel_case(name: &str) -> String {
    let mut identifier = String::new();
    for mut letters in words(name).iter().map(|word| word.chars()) {
        identifier.extend(letters.next().into_iter().flat_map(char::to_uppercase));
        identifier.extend(letters);
    }
    identifier
}

pub fn constant(value: &str) -> String {
    words(value).join("_").to_uppercase()
}

/// Such as `org.example.fleet` for `http://www.example.org/Fleet.xsd` (D.5.1).
pub fn package(namespace: &str) -> String {
    let (scheme, rest) = match namespace.split_once(':') {
        Some((scheme @ ("http" | "urn"), rest)) => (scheme, rest),
        _ => ("", namespace),
    };
    let mut steps: Vec<_> = rest
        .split(['/', ':', ' '])
        .filter(|one| !one.is_empty())
        .collect();

    if let [_, .., last] = &mut steps[..]
        && let Some((stem, extension)) = last.rsplit_once('.')
        && !stem.is_empty()
        && (extension.len() <= 3 || extension == "html")
    {
        *last = stem;
    }

    let Some((domain, path)) = steps.split_first() else {
        return "generated".into();
    };
    let is_separator = |c| c == '.' || (c == '-' && scheme == "urn");
    let labels = domain
        .strip_prefix("www.")
        .unwrap_or(domain)
        .rsplit(is_separator);
    let legal = |step: &str| {
        step.to_lowercase()
            .replace(|c: char| !c.is_alphanumeric(), "_")
    };
    Vec::from_iter(labels.chain(path.iter().copied()).map(legal)).join(".")
}
