//! Whether a schema belongs with one that is released, or serves some tool or proposal that only
//! shares the repository.

use super::Sources;
use super::heads::Head;
use crate::project::RelPath;
use crate::project::version::marks::Mark;

pub(super) fn are_tied(sources: &Sources, released: &Head, other: &Head) -> bool {
    lie_together(released, other)
        || share_a_schema(sources, released, other)
        || lie_in_parallel(released, other)
        || is_in_readme(sources, other)
}

/// One's folder holds the other. The top folder holds everything, so it ties only what lies in it.
fn lie_together(released: &Head, other: &Head) -> bool {
    let (own, others) = (released.unit.path.parent(), other.unit.path.parent());
    released.unit.path.is_within(&others)
        || (own != RelPath::default() && other.unit.path.is_within(&own))
}

/// A copy of `xml.xsd` that both import says nothing.
fn share_a_schema(sources: &Sources, released: &Head, other: &Head) -> bool {
    let mut shared = released.loads.intersection(&other.loads);
    shared.any(|&id| id == other.id || sources.graph[id].authority == released.authority)
}

/// Such as `orders/xsd/a.xsd` and `invoices/xsd/b.xsd`. An owner that both name counts for one level.
fn lie_in_parallel(released: &Head, other: &Head) -> bool {
    let depth = |head: &Head| {
        let is_version = |name: &&str| Mark::in_name(name).is_some_and(|mark| mark.is_clear);
        let folders = head.unit.path.segments().rev().skip(1);
        folders.filter(|name| !is_version(name)).count()
    };
    let leeway = usize::from(other.authority.is_some() || other.is_namesake);
    other.authority == released.authority && depth(other) <= depth(released) + leeway
}

fn is_in_readme(sources: &Sources, head: &Head) -> bool {
    let folder = head.unit.path.parent();
    head.is_mentioned || sources.clues.mentions(&format!("{folder}/"))
}
