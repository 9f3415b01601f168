//! A zip whose bytes depend on nothing but its files.

use crate::diagnostic::{Diagnostic, Progress, codes};
use crate::project::{Contents, OutputFile, RelPath, temporary_file};
use rayon::prelude::*;
use std::fmt::Display;
use std::io::{BufWriter, Cursor, Seek, Write};
use zip::write::{PreparedZipFile, SimpleFileOptions};
use zip::{CompressionMethod, DateTime, System, ZipWriter};

/// Higher levels of Deflate take much longer, and gain little on pages.
const LEVEL: i64 = 2;
/// Above this a file gets ZIP64 fields. They are needed from 4 GiB, and edits may add to the size.
const ZIP64_BYTES: u64 = 2 << 30;
/// The zip of files with more bytes than this is made on disk.
const IN_MEMORY_BYTES: usize = 64 << 20;
/// How many files are compressed at a time, and so are in memory twice.
const BATCH: usize = 512;

/// `files` below the one folder `top`, if that is not empty. The zip may be a temporary file.
pub fn zip(top: &str, files: &[OutputFile]) -> Result<Contents, Diagnostic> {
    let options = SimpleFileOptions::DEFAULT
        .compression_method(CompressionMethod::Deflated)
        .compression_level(Some(LEVEL))
        .last_modified_time(date()?)
        .system(System::Unix)
        .unix_permissions(0o644);

    let sizes = files
        .iter()
        .map(|file| Some(file.contents.in_memory()?.len()));
    if sizes
        .sum::<Option<usize>>()
        .is_some_and(|bytes| bytes <= IN_MEMORY_BYTES)
    {
        let buffer = pack(Cursor::new(Vec::new()), top, files, options)?;
        return Ok(Contents::InMemory(buffer.into_inner()));
    }

    let name = format!("{top}.zip");
    let buffered = pack(BufWriter::new(temporary_file(&name)?), top, files, options)?;
    let file = buffered.into_inner().map_err(cannot_pack)?;
    Ok(Contents::on_disk(&name, file))
}

fn pack<W: Write + Seek>(
    target: W,
    top: &str,
    files: &[OutputFile],
    options: SimpleFileOptions,
) -> Result<W, Diagnostic> {
    let progress = Progress::new("Packing", files.len());
    let name_of = |file: &OutputFile| RelPath::new(top).join(&file.path).to_string();

    // The files in memory are compressed in parallel, and the others as they are read.
    let compress = |file: &OutputFile| {
        progress.step();
        let bytes = file.contents.in_memory()?;
        Some(PreparedZipFile::from_data(name_of(file), options, bytes))
    };
    let compressed = files.chunks(BATCH).flat_map(|batch| {
        let each = batch.par_iter().with_max_len(16).map(compress);
        each.collect::<Vec<_>>()
    });

    let mut writer = ZipWriter::new(target);
    for (file, prepared) in files.iter().zip(compressed) {
        if let Some(prepared) = prepared {
            let prepared = prepared.map_err(cannot_pack)?;
            writer
                .add_prepared_files(vec![prepared])
                .map_err(cannot_pack)?;
            continue;
        }

        let options = options.large_file(file.contents.rough_size()? > ZIP64_BYTES);
        writer
            .start_file(name_of(file), options)
            .map_err(cannot_pack)?;
        file.contents
            .write(|block| writer.write_all(block).map_err(cannot_pack))?;
    }
    writer.finish().map_err(cannot_pack)
}

fn cannot_pack(error: impl Display) -> Diagnostic {
    let error = codes::IO_ERROR.error(format!("cannot make the zip: {error}"));
    error.help("a large release needs room in the folder for temporary files (TMPDIR)")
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
