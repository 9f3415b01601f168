//! A zip whose bytes depend on nothing but its files.

use crate::diagnostic::{Diagnostic, Progress, codes};
use crate::project::OutputFile;
use rayon::prelude::*;
use std::io::Cursor;
use zip::result::ZipResult;
use zip::write::{PreparedZipFile, SimpleFileOptions};
use zip::{CompressionMethod, DateTime, System, ZipWriter};

/// Higher levels of Deflate take much longer, and gain little on pages.
const LEVEL: i64 = 3;

/// `files` below the one folder `top`.
pub fn zip(top: &str, files: &[OutputFile]) -> Result<Vec<u8>, Diagnostic> {
    let options = SimpleFileOptions::DEFAULT
        .compression_method(CompressionMethod::Deflated)
        .compression_level(Some(LEVEL))
        .last_modified_time(date()?)
        .system(System::Unix)
        .unix_permissions(0o644);

    pack(top, files, options)
        .map_err(|error| codes::INTERNAL_ERROR.error(format!("cannot make the zip: {error}")))
}

fn pack(top: &str, files: &[OutputFile], options: SimpleFileOptions) -> ZipResult<Vec<u8>> {
    let progress = Progress::new("Packing", files.len());
    let compressed = files.par_iter().with_max_len(16).map(|file| {
        progress.step();
        PreparedZipFile::from_data(format!("{top}/{}", file.path), options, &file.bytes)
    });

    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    writer.add_prepared_files(compressed.collect::<Result<Vec<_>, _>>()?)?;
    Ok(writer.finish()?.into_inner())
}

/// The date of every entry: `SOURCE_DATE_EPOCH`, or else the earliest that a zip can hold.
fn date() -> Result<DateTime, Diagnostic> {
    let written = std::env::var_os("SOURCE_DATE_EPOCH").unwrap_or_default();
    if written.is_empty() {
        return Ok(DateTime::DEFAULT);
    }

    let seconds = written.to_str().and_then(|text| text.trim().parse().ok());
    let Some(Ok(moment)) = seconds.map(jiff::Timestamp::from_second) else {
        let message = format!(
            "SOURCE_DATE_EPOCH is `{}`, which is not a time",
            written.display()
        );
        let help = "set it to the seconds since 1970, as `git log -1 --format=%ct` prints them";
        return Err(codes::USAGE.error(message).help(help));
    };

    let at = jiff::tz::Offset::UTC.to_datetime(moment);
    let year = at.year().unsigned_abs();
    let [month, day, hour, minute, second] =
        [at.month(), at.day(), at.hour(), at.minute(), at.second()].map(i8::unsigned_abs);
    let date = DateTime::from_date_and_time(year, month, day, hour, minute, second);
    Ok(date.unwrap_or(DateTime::DEFAULT))
}
