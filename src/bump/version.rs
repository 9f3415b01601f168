//! The version to move to.

use super::{Request, codes::TOO_SMALL};
use crate::compat::{self, Step, Verdict};
use crate::diagnostic::{Report, Stop, codes};
use crate::load::{self, Loaded};
use crate::release;
use semver::Version;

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
            _ => Version::parse(text.strip_prefix('v').unwrap_or(text))
                .map(Self::Exactly)
                .map_err(|_| "write `major`, `minor`, `patch` or a version with three parts, such as `1.3.0`"),
        }
    }
}

impl Level {
    /// A pre-release becomes the release that it leads up to, where that is of this level.
    fn after(&self, from: &Version) -> Version {
        let step = |number: u64, is_reached: bool| {
            number.saturating_add((from.pre.is_empty() || !is_reached).into())
        };
        match self {
            Self::Major => Version::new(step(from.major, (from.minor, from.patch) == (0, 0)), 0, 0),
            Self::Minor => Version::new(from.major, step(from.minor, from.patch == 0), 0),
            Self::Patch => Version::new(from.major, from.minor, step(from.patch, true)),
            Self::Exactly(version) => version.clone(),
        }
    }
}

pub fn choose(loaded: &Loaded, request: &Request, report: &mut Report) -> Result<Version, Stop> {
    let current = loaded.project.version().semver();
    let Some(level) = &request.level else {
        let required = Required::find(loaded, request, report)?;
        return Ok(if required.is_met_by(current) {
            current.clone()
        } else {
            required.least()
        });
    };
    let version = level.after(current);
    if version.cmp_precedence(current).is_lt() {
        let error = codes::USAGE.error(format!(
            "{version} is before the current version, {current}"
        ));
        return Err(error
            .help("versions only go up; undo a bump with version control")
            .into());
    }
    let required = request
        .against
        .map(|_| Required::find(loaded, request, report))
        .transpose()?;
    match required.filter(|required| !required.is_met_by(&version)) {
        Some(required) => Err(TOO_SMALL
            .error(format!(
                "the changes need {} or later, not {version}",
                required.least()
            ))
            .into()),
        None => Ok(version),
    }
}

/// What the changes since the baseline ask of the version.
struct Required {
    baseline: Version,
    step: Step,
}

impl Required {
    fn find(loaded: &Loaded, request: &Request, report: &mut Report) -> Result<Self, Stop> {
        let target = release::baseline(&loaded.project, request.against).ok_or_else(|| {
            codes::USAGE
                .error("there is no earlier version to work the level out from")
                .help("say `major`, `minor` or `patch`, pass `--against OLD`, or set `[versioning] baseline`")
        })?;
        let old = report.quietly(|report| load::load_earlier(&target, loaded, None, report))?;
        let mut comparison = compat::compare(&old, loaded);
        let accepted = &loaded.project.manifest.versioning.accept;
        for change in &mut comparison.changes {
            if accepted
                .iter()
                .any(|accepted| *accepted.path.get_ref() == change.path)
            {
                change.verdict = Verdict::Compatible;
            }
        }
        let doubts = comparison
            .with_verdict(Verdict::Undetermined)
            .map(|change| {
                let message = format!(
                    "`{}` may break documents, but is counted as compatible: {}",
                    change.path, change.message
                );
                codes::UNDETERMINED_CHANGE.warning(message)
            });
        report.extend(doubts);
        // Schemas that state no version stand for the current one as it was released.
        let numbered = if old.project.is_numbered() {
            &old
        } else {
            loaded
        };
        Ok(Self {
            baseline: numbered.project.version().semver().clone(),
            step: comparison.required_step(),
        })
    }

    /// As in cargo, leading zeros shift each step down. A pre-release promises nothing.
    fn least(&self) -> Version {
        let Version {
            major, minor, pre, ..
        } = &self.baseline;
        let level = match (self.step, major, minor) {
            (Step::None, ..) => return self.baseline.clone(),
            _ if !pre.is_empty() => Level::Patch,
            (Step::Major, 1.., _) => Level::Major,
            (Step::Major, 0, 1..) | (Step::Minor, 1.., _) => Level::Minor,
            _ => Level::Patch,
        };
        level.after(&self.baseline)
    }

    /// A pre-release of the required version is on its way there.
    fn is_met_by(&self, version: &Version) -> bool {
        let numbers = |version: &Version| (version.major, version.minor, version.patch);
        self.step == Step::None
            || (version.cmp_precedence(&self.baseline).is_gt()
                && numbers(version) >= numbers(&self.least()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_level_resets_what_is_below_it_and_completes_a_pre_release() {
        let after = |from, level: &str| {
            level
                .parse::<Level>()
                .unwrap()
                .after(&Version::parse(from).unwrap())
                .to_string()
        };
        assert_eq!(
            ["major", "minor", "patch"].map(|level| after("1.2.3+7", level)),
            ["2.0.0", "1.3.0", "1.2.4"]
        );
        assert_eq!(
            ["major", "minor", "patch"].map(|level| after("1.3.0-rc.1", level)),
            ["2.0.0", "1.3.0", "1.3.0"]
        );
        assert_eq!(after("1.0.0", "v2.0.0-rc.1"), "2.0.0-rc.1");
    }

    #[test]
    fn the_required_step_counts_as_in_cargo() {
        let required = |baseline, step| Required {
            baseline: Version::parse(baseline).unwrap(),
            step,
        };
        let least = |baseline| {
            [Step::Major, Step::Minor, Step::Patch]
                .map(|step| required(baseline, step).least().to_string())
        };
        assert_eq!(least("1.2.3"), ["2.0.0", "1.3.0", "1.2.4"]);
        assert_eq!(least("0.2.3"), ["0.3.0", "0.2.4", "0.2.4"]);
        assert_eq!(least("0.0.3"), ["0.0.4"; 3]);
        assert_eq!(least("1.3.0-rc.1"), ["1.3.0"; 3]);
        let is_met = |baseline, version| {
            required(baseline, Step::Major).is_met_by(&Version::parse(version).unwrap())
        };
        assert!(
            is_met("1.2.3", "2.0.0-rc.1")
                && !is_met("2.0.0-rc.1", "2.0.0-rc.1")
                && !is_met("1.2.3", "1.9.0")
        );
    }
}
