//! The rules, by subject. To add one, list it in its file's `RULES` and give it a fixture.

mod binding;
mod consumers;
mod documentation;
mod evolvable;
mod imports;
mod namespaces;
mod naming;
mod patterns;
mod portability;
mod project;
mod reuse;
mod schematron;
mod selectors;
mod subset;
mod third_party;

pub use namespaces::slips_behind_errors;

use super::rule::Rule;

pub fn all() -> impl Iterator<Item = &'static Rule> {
    let by_default = [
        consumers::RULES,
        portability::RULES,
        documentation::RULES,
        namespaces::RULES,
        patterns::RULES,
        selectors::RULES,
        schematron::RULES,
        imports::RULES,
        project::RULES,
        third_party::RULES,
    ];
    let in_profiles = [
        reuse::RULES,
        naming::RULES,
        binding::RULES,
        subset::RULES,
        evolvable::RULES,
    ];
    by_default.into_iter().chain(in_profiles).flatten().copied()
}
