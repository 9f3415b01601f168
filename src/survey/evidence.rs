//! What a file says about its version, and which of two files is the later by that.

use super::graph::Unit;
use super::words::Status;
use crate::project::Version;
use crate::project::version::marks::Mark;
use std::cmp::Ordering;

/// All that a schema or a WSDL document says about its version.
#[derive(Clone)]
pub struct Evidence {
    pub name: Option<Mark>,
    pub folder: Option<Mark>,
    /// The `version` of `xs:schema`.
    pub attribute: Option<Mark>,
    pub namespace: Option<Mark>,
    pub status: Status,
}

/// How two files compare, the later being the greater.
#[derive(Clone, Copy)]
pub struct Order {
    pub ordering: Ordering,
    pub is_sure: bool,
}

impl Evidence {
    pub(super) fn of(unit: &Unit) -> Self {
        // A file without an extension may end in its version.
        let path = &unit.path;
        let has_extension = !path.file_name().ends_with(|c: char| c.is_ascii_digit());
        let stem = if has_extension {
            path.stem()
        } else {
            path.file_name()
        };

        let stated = unit
            .xml
            .as_ref()
            .and_then(|xml| xml.root().token("version"));
        let mut evidence = Self {
            name: Mark::in_name(stem),
            folder: Mark::in_folders(path),
            attribute: stated.and_then(Mark::in_name),
            namespace: Mark::in_namespace(&unit.namespace),
            status: Status::of(path.as_str()),
        };
        if let Some(xml) = &unit.xml {
            for mark in evidence.name.iter_mut().chain(&mut evidence.folder) {
                mark.respell_by(xml.text());
            }
        }
        evidence
    }

    /// The most trusted first.
    fn marks(&self) -> [Option<&Mark>; 4] {
        [&self.name, &self.folder, &self.attribute, &self.namespace].map(Option::as_ref)
    }

    /// The most trusted version, unless another mark gives the same one more exactly.
    pub fn version(&self) -> Option<&Version> {
        let mut marks: Vec<_> = self.marks().into_iter().flatten().collect();
        marks.sort_by_key(|mark| (!mark.is_clear, mark.is_guessed));

        let mut best = &marks.first()?.version;
        for mark in marks {
            if best.agrees_with(&mark.version) && mark.version > *best {
                best = &mark.version;
            }
        }
        Some(best)
    }

    pub fn is_marked_in_path(&self) -> bool {
        self.name.is_some() || self.folder.is_some()
    }

    /// Whether it has a mark in its name or folder where `other` has none.
    pub fn is_more_marked_than(&self, other: &Self) -> bool {
        (self.name.is_some() && other.name.is_none())
            || (self.folder.is_some() && other.folder.is_none())
    }

    /// Reads `v10` as ten, and not as 1.0. That is right where another file is at `v9`.
    pub(super) fn count_past_nine(&mut self) {
        let marks = [
            &mut self.name,
            &mut self.folder,
            &mut self.attribute,
            &mut self.namespace,
        ];
        for mark in marks.into_iter().flatten() {
            if let Some(number) = mark.undotted() {
                (mark.version, mark.is_guessed) = (number, false);
            }
        }
    }

    /// `None` if the marks do not tell the two apart.
    pub fn compare(&self, other: &Self) -> Option<Order> {
        self.compare_like_marks(other)
            .or_else(|| self.compare_unlike_marks(other))
    }

    /// Compares name with name, folder with folder, and so on. The most trusted pair decides, and
    /// is believed if the others do not outvote it.
    fn compare_like_marks(&self, other: &Self) -> Option<Order> {
        let pairs = self.marks().into_iter().zip(other.marks());
        let mut pairs: Vec<_> = pairs.filter_map(|(a, b)| a.zip(b)).collect();
        pairs.retain(|(a, b)| a.version != b.version);
        pairs.sort_by_key(|(a, b)| (!a.is_clear && !b.is_clear, a.is_guessed || b.is_guessed));

        let &(a, b) = pairs.first()?;
        let ordering = a.version.cmp(&b.version);
        let agrees = |(a, b): &&(&Mark, &Mark)| a.version.cmp(&b.version) == ordering;
        let agreeing = pairs.iter().filter(agrees).count();

        // `form1040` and `form1099` may be two forms, and 2.0 may come before or after 2009.
        let is_clear = a.is_clear || b.is_clear || agreeing > 1;
        let count_alike = a.version.counts_years() == b.version.counts_years();
        Some(Order {
            ordering,
            is_sure: is_clear && count_alike && agreeing * 2 > pairs.len(),
        })
    }

    /// Compares, say, the `version` of one with the name of the other. A mark that both have is
    /// one that nobody keeps up, so it is passed over.
    fn compare_unlike_marks(&self, other: &Self) -> Option<Order> {
        let (a, b) = (self.mark_lacking_in(other)?, other.mark_lacking_in(self)?);
        let (a, b) = (&a.version, &b.version);
        if a.agrees_with(b) || b.agrees_with(a) || a.counts_years() != b.counts_years() {
            return None;
        }
        Some(Order {
            ordering: a.cmp(b),
            is_sure: true,
        })
    }

    fn mark_lacking_in(&self, other: &Self) -> Option<&Mark> {
        let pairs = self.marks().into_iter().zip(other.marks());
        let mut lacking = pairs
            .filter(|(_, other)| other.is_none())
            .filter_map(|(own, _)| own);
        lacking.find(|mark| mark.is_clear)
    }
}
