//! A zip whose bytes depend on nothing but its files.

use crate::diagnostic::{Diagnostic, Progress, codes};
use crate::project::OutputFile;
use rayon::prelude::*;
use zip::write::{PreparedZipFile, SimpleFileOptions};
use zip::{CompressionMethod, DateTime, System, ZipWriter};

/// The date of every entry: `SOURCE_DATE_EPOCH`, or else the earliest that a zip can hold.
fn date() -> Result<DateTime, Diagnostic> {
    let Some(written) = std::env::var_os("SOURCE_DATE_EPOCH").filter(|value| !value.is_empty())
    else {
        return Ok(DateTime::DEFAULT);
    };
    let seconds = written.to_str().and_then(|text| text.trim().parse().ok());
    let moment = seconds
        .and_then(|seconds| jiff::Timestamp::from_second(seconds).ok())
        .ok_or_else(|| {
            let error = codes::USAGE.error(format!(
                "SOURCE_DATE_EPOCH is `{}`, which is not a time",
                written.display()
            ));
            error.help("set it to the seconds since 1970, as `git log -1 --format=%ct` prints them")
        })?;
    let at = jiff::tz::Offset::UTC.to_datetime(moment);
    let [month, day, hour, minute, second] =
        [at.month(), at.day(), at.hour(), at.minute(), at.second()].map(i8::unsigned_abs);
    Ok(
        DateTime::from_date_and_time(at.year().unsigned_abs(), month, day, hour, minute, second)
            .unwrap_or(DateTime::DEFAULT),
    )
}

/// `files` below the one folder `top`.
pub fn zip(top: &str, files: &[OutputFile]) -> Result<Vec<u8>, Diagnostic> {
    const LEVEL: i64 = 3;
    let options = SimpleFileOptions::DEFAULT
        .compression_method(CompressionMethod::Deflated)
        .compression_level(Some(LEVEL))
        .last_modified_time(date()?)
        .system(System::Unix)
        .unix_permissions(0o644);
    let progress = Progress::new("Packing", files.len());
    let compress = |file: &OutputFile| {
        progress.step();
        PreparedZipFile::from_data(format!("{top}/{}", file.path), options, &file.bytes)
    };
    let pack = || {
        let mut writer = ZipWriter::new(std::io::Cursor::new(Vec::new()));
        writer.add_prepared_files(
            files
                .par_iter()
                .with_max_len(16)
                .map(compress)
                .collect::<Result<Vec<_>, _>>()?,
        )?;
        writer.finish()
    };
    pack()
        .map(std::io::Cursor::into_inner)
        .map_err(|error| codes::INTERNAL_ERROR.error(format!("cannot make the zip: {error}")))
}
