//! The rules, by subject. To add one, list it in its file's `RULES` and give it a fixture.

mod binding;
mod consumers;
mod documentation;
mod evolvable;
mod house;
mod imports;
mod namespaces;
mod naming;
mod patterns;
mod portability;
mod project;
mod reuse;
mod schematron;
mod selectors;
mod slips;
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
        slips::RULES,
        selectors::RULES,
        schematron::RULES,
        imports::RULES,
        project::RULES,
        third_party::RULES,
        house::RULES,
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
