//! What a cut gives.

use super::base::Base;
use super::lines::Lines;
use super::places::Places;
use super::roots::Roots;
use super::survey::Survey;
use crate::project::RelPath;

/// The schemas of a profile, and what is needed to finish it.
pub struct Cut<'a> {
    pub files: Vec<CutFile>,
    pub(super) base: &'a Base<'a>,
    pub(super) lines: Lines<'a>,
    pub(super) roots: Roots,
    pub(super) survey: Survey,
    pub(super) places: Places,
}

pub struct CutFile {
    pub name: RelPath,
    pub text: String,
    pub is_entry: bool,
    /// Whether the base's authors wrote it, and not a third party.
    pub is_of_base: bool,
}
