//! The file of a picture. A picture may replace a picture, and nothing else.

use crate::failure::{Failure, Outcome};
use same_file::Handle;
use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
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

/// Writes the picture. A failure leaves any earlier one as it was.
pub fn write(path: &Path, output: Option<&Path>, picture: &str) -> Outcome {
    let cannot = |error| Failure::writing(path, &error);
    if path.exists() && !path.is_file() {
        return std::fs::write(path, picture).map_err(cannot);
    }
    // Opening it follows any link, and shows that it may be written.
    let is_new = !path.exists();
    let mut file =
        File::options().read(true).write(true).create(true).truncate(false).open(path).map_err(cannot)?;
    let target = path.canonicalize().map_err(cannot)?;
    let written =
        check_file(&mut file, path, output).and_then(|()| replace(file, &target, picture).map_err(cannot));
    if written.is_err() && is_new {
        let _ = std::fs::remove_file(&target);
    }
    written
}

/// Writes a new file beside the `old` one, and gives it that one's name once it is whole.
fn replace(mut old: File, path: &Path, picture: &str) -> io::Result<()> {
    let draft = path.with_file_name(format!(".toric-zeta-{}.svg", std::process::id()));
    let Ok(mut new) = File::create_new(&draft) else {
        // The folder takes no new file. Blanks after the old picture claim the room, and leave it a picture.
        let missing = (picture.len() as u64).saturating_sub(old.seek(SeekFrom::End(0))?);
        io::copy(&mut io::repeat(b' ').take(missing), &mut old)?;
        old.rewind()?;
        old.write_all(picture.as_bytes())?;
        return old.set_len(picture.len() as u64);
    };
    let mut finish = || {
        new.write_all(picture.as_bytes())?;
        new.set_permissions(old.metadata()?.permissions())?;
        new.sync_data()?;
        std::fs::rename(&draft, path)
    };
    finish().inspect_err(|_| drop(std::fs::remove_file(&draft)))
}
