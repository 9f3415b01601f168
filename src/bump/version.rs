//! The version to move to.

use super::Request;
use crate::compat::{self, Step, Verdict};
use crate::diagnostic::{Report, Stop, codes};
use crate::load::{self, Loaded};
use crate::moves::spelling::{self, Spelling};
use crate::project::{Project, RelPath, Version};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Level {
    Major,
    Minor,
    Patch,
    Exactly(Version),
}

impl std::str::FromStr for Level {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match &*text.to_lowercase() {
            "major" => Ok(Self::Major),
            "minor" => Ok(Self::Minor),
            "patch" => Ok(Self::Patch),
            _ => Version::read(text).map(Self::Exactly).ok_or(
                "write `major`, `minor`, `patch`, or a version such as `1.3.0`, `2.2` or `2016-07`",
            ),
        }
    }
}

impl Level {
    /// The version after `from`, spelt like it.
    fn after(&self, from: &Version) -> Version {
        if let Self::Exactly(version) = self {
            return version.clone();
        }

        let numbers = self
            .next_date(from)
            .unwrap_or_else(|| self.next_numbers(from));
        let needed = match numbers {
            [_, 0, 0] => 1,
            [_, _, 0] => 2,
            _ => 3,
        };
        let spelling = Spelling::of(from).with_label(false);
        let [major, minor, patch] = numbers;
        spelt(
            &Version::new(major, minor, patch),
            &spelling.with_parts(spelling.parts().max(needed)),
        )
    }

    /// A pre-release becomes the release that it leads up to, where that is of this level.
    fn next_numbers(&self, from: &Version) -> [u64; 3] {
        let semver::Version {
            major,
            minor,
            patch,
            ..
        } = *from.semver();
        let leads_up_to_level = match self {
            Self::Major => minor == 0 && patch == 0,
            Self::Minor => patch == 0,
            _ => true,
        };

        match self {
            _ if from.is_pre_release() && leads_up_to_level => [major, minor, patch],
            Self::Major => [major.saturating_add(1), 0, 0],
            Self::Minor => [major, minor.saturating_add(1), 0],
            _ => [major, minor, patch.saturating_add(1)],
        }
    }

    /// A version that is a date stays a valid one: the next year, month or day begins.
    fn next_date(&self, from: &Version) -> Option<[u64; 3]> {
        let date = from.as_date()?;
        let has_day = Spelling::of(from).parts() > 2;
        let last_day = match self {
            Self::Major => date.last_of_year(),
            Self::Patch if has_day => date,
            _ => date.last_of_month(),
        };

        let next = last_day.tomorrow().ok()?;
        let day = if has_day { next.day() } else { 0 };
        Some([next.year(), next.month().into(), day.into()].map(|number| number as u64))
    }
}

fn spelt(version: &Version, spelling: &Spelling) -> Version {
    Version::read(&spelling.write(version)).unwrap_or_else(|| version.clone())
}

/// The version to move to.
pub struct Choice {
    pub version: Version,
    /// Whether the baseline is the release of the current version, and the schemas have changed since.
    pub is_current_edited: bool,
}

pub fn choose(loaded: &Loaded, request: &Request, report: &mut Report) -> Result<Choice, Stop> {
    let project = &loaded.project;
    let current = project.version();

    let Some(level) = &request.level else {
        let required = Required::find(loaded, request, report)?;
        let version = if required.is_met_by(current) {
            current.clone()
        } else {
            as_published(required.least(), project)
        };
        return Ok(required.choice(version, current));
    };

    let version = match level {
        Level::Exactly(version) if version == current => current.clone(),
        Level::Exactly(version) => version.clone(),
        _ => as_published(level.after(current), project),
    };
    if version.semver().cmp_precedence(current.semver()).is_lt() {
        let error = codes::USAGE.error(format!(
            "{version} is before the current version, {current}"
        ));
        return Err(error
            .help("versions only go up; undo a bump with version control")
            .into());
    }

    if request.against.is_none() {
        return Ok(Choice {
            version,
            is_current_edited: false,
        });
    }
    let required = Required::find(loaded, request, report)?;
    if !required.is_met_by(&version) {
        let message = format!(
            "the changes need {} or later, not {version}",
            required.least()
        );
        return Err(codes::BUMP_TOO_SMALL.error(message).into());
    }
    Ok(required.choice(version, current))
}

/// `version` without a patch number of zero, if the publisher leaves that out: after
/// `NeuroML_v2.3.xsd` and `NeuroML_v2.3.1.xsd` comes 2.4.
fn as_published(version: Version, project: &Project) -> Version {
    let has_shorter_twin = |entry: &RelPath| {
        let Some(mut found) = spelling::in_address(entry.as_str(), project.version()) else {
            return false;
        };
        let has_patch = found.spelling.parts() == 3;
        found.spelling = found.spelling.with_parts(2);
        let twin = RelPath::new(&found.replaced(entry.as_str(), project.version()));
        has_patch && project.earlier.contains(&twin)
    };

    if version.semver().patch == 0 && project.entries.iter().any(has_shorter_twin) {
        return spelt(&version, &Spelling::of(&version).with_parts(2));
    }
    version
}

/// What the changes since the baseline ask of the version.
struct Required {
    baseline: Version,
    step: Step,
}

impl Required {
    fn find(loaded: &Loaded, request: &Request, report: &mut Report) -> Result<Self, Stop> {
        let Some(target) = loaded.project.baseline(request.against) else {
            let error = codes::USAGE
                .error("there is no earlier version to work the level out from")
                .help("say `major`, `minor` or `patch`, pass `--against OLD`, or set `[versioning] baseline`");
            return Err(error.into());
        };
        let old = report.quietly(|report| load::load_earlier(&target, loaded, None, report))?;

        let mut comparison = compat::compare(&old, loaded);
        let accepted = &loaded.project.manifest.versioning.accept;
        for change in &mut comparison.changes {
            if accepted
                .iter()
                .any(|one| *one.path.get_ref() == change.path)
            {
                change.verdict = Verdict::Compatible;
            }
        }
        for change in comparison.with_verdict(Verdict::Undetermined) {
            report.push(codes::UNDETERMINED_CHANGE.warning(format!(
                "`{}` may break documents, but is counted as compatible: {}",
                change.path, change.message
            )));
        }

        // Schemas that state no version stand for the current one as it was released.
        let numbered = if old.project.is_numbered() {
            &old
        } else {
            loaded
        };
        Ok(Self {
            baseline: numbered.project.version().clone(),
            step: comparison.required_step(),
        })
    }

    fn choice(&self, version: Version, current: &Version) -> Choice {
        Choice {
            version,
            is_current_edited: self.baseline == *current && self.step != Step::None,
        }
    }

    /// As in cargo, leading zeros shift each step down. A pre-release promises nothing.
    fn least(&self) -> Version {
        let baseline = self.baseline.semver();
        let level = match (self.step, baseline.major, baseline.minor) {
            (Step::None, ..) => return self.baseline.clone(),
            _ if self.baseline.is_pre_release() => Level::Patch,
            (Step::Major, 1.., _) => Level::Major,
            (Step::Major, 0, 1..) | (Step::Minor, 1.., _) => Level::Minor,
            _ => Level::Patch,
        };
        level.after(&self.baseline)
    }

    /// A pre-release of the required version is on its way there.
    fn is_met_by(&self, version: &Version) -> bool {
        let numbers = |version: &Version| {
            let version = version.semver();
            (version.major, version.minor, version.patch)
        };
        let has_risen = version
            .semver()
            .cmp_precedence(self.baseline.semver())
            .is_gt();
        self.step == Step::None || (has_risen && numbers(version) >= numbers(&self.least()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Version {
        Version::read(text).unwrap()
    }

    #[test]
    fn a_level_resets_what_is_below_it_and_keeps_the_spelling() {
        for (from, wanted) in [
            ("1.2.3+7", ["2.0.0", "1.3.0", "1.2.4"]),
            ("1.3.0-rc.1", ["2.0.0", "1.3.0", "1.3.0"]),
            ("1.6pre", ["2.0", "1.6", "1.6"]),
            ("1.03", ["2.00", "1.04", "1.03.1"]),
            ("08", ["09", "08.1", "08.0.1"]),
            ("2016-12", ["2017-01", "2017-01", "2017-01"]),
            ("2019-02-28", ["2020-01-01", "2019-03-01", "2019-03-01"]),
        ] {
            let levels = [Level::Major, Level::Minor, Level::Patch];
            assert_eq!(
                levels.map(|level| level.after(&read(from)).to_string()),
                wanted
            );
        }
        assert_eq!(
            "v2.0.0-rc.1".parse(),
            Ok(Level::Exactly(read("2.0.0-rc.1")))
        );
    }

    #[test]
    fn the_required_step_counts_as_in_cargo() {
        let required = |baseline, step| Required {
            baseline: read(baseline),
            step,
        };
        let least = |baseline| {
            let steps = [Step::Major, Step::Minor, Step::Patch];
            steps.map(|step| required(baseline, step).least().to_string())
        };
        assert_eq!(least("1.2.3"), ["2.0.0", "1.3.0", "1.2.4"]);
        assert_eq!(least("0.2.3"), ["0.3.0", "0.2.4", "0.2.4"]);
        assert_eq!(least("0.0.3"), ["0.0.4"; 3]);
        assert_eq!(least("1.3.0-rc.1"), ["1.3.0"; 3]);

        let is_met = |baseline, version| required(baseline, Step::Major).is_met_by(&read(version));
        assert!(is_met("1.2.3", "2.0.0-rc.1"));
        assert!(!is_met("2.0.0-rc.1", "2.0.0-rc.1"));
        assert!(!is_met("1.2.3", "1.9.0"));
    }
}
