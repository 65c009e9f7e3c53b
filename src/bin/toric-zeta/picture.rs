//! The file of a picture. A picture may replace a picture, and nothing else.

use crate::failure::{Failure, Outcome};
use same_file::Handle;
use std::fs::File;
use std::io::{Read, Seek, Write};
use std::path::Path;

/// The bytes in which the first element of a picture must start.
const PROLOGUE: u64 = 1 << 12;

/// Whether the first element of a document is `svg`.
fn is_picture(start: &str) -> bool {
    let rest = start.trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
    let skipped = [("<?xml", "?>"), ("<!--", "-->"), ("<!DOCTYPE svg", ">")];
    match skipped.iter().find(|marks| rest.starts_with(marks.0)) {
        Some(marks) => rest.split_once(marks.1).is_some_and(|parts| is_picture(parts.1)),
        None => rest.starts_with("<svg"),
    }
}

/// Refuses a file that holds something else, or that the results go to.
fn check_file(file: &mut File, path: &Path, output: Option<&Path>) -> Outcome {
    let (mut start, cannot) = (Vec::new(), |error| Failure::writing(path, &error));
    let own = file.try_clone().and_then(Handle::from_file).map_err(cannot)?;
    if output.map_or_else(Handle::stdout, Handle::from_path).is_ok_and(|results| results == own) {
        return Err(Failure::input("--svg names the same file as the results go to".into()));
    }
    file.take(PROLOGUE).read_to_end(&mut start).map_err(cannot)?;
    match start.is_empty() || is_picture(&String::from_utf8_lossy(&start)) {
        true => Ok(()),
        false => Err(Failure::input(format!(
            "{} exists and is no SVG picture; it is left as it is",
            path.display()
        ))),
    }
}

/// The check before the work starts, and again once any `output` exists.
pub fn check(path: Option<&Path>, output: Option<&Path>) -> Outcome {
    let Some(path) = path.filter(|path| path.is_file()) else { return Ok(()) };
    check_file(&mut File::open(path).map_err(|error| Failure::writing(path, &error))?, path, output)
}

/// Writes the picture, after checking the very file that it opens.
pub fn write(path: &Path, output: Option<&Path>, picture: &str) -> Outcome {
    let cannot = |error| Failure::writing(path, &error);
    if path.exists() && !path.is_file() {
        return std::fs::write(path, picture).map_err(cannot);
    }
    let mut file =
        File::options().read(true).write(true).create(true).truncate(false).open(path).map_err(cannot)?;
    check_file(&mut file, path, output)?;
    file.set_len(0)
        .and_then(|()| file.rewind())
        .and_then(|()| file.write_all(picture.as_bytes()))
        .map_err(cannot)
}
