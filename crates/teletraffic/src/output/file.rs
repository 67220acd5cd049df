//! Output files, which appear whole or not at all, and standard output, which may be closed early.

use std::fs::{self, OpenOptions};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::error::{Result, bail};

/// What writes the content of a file.
pub trait Fill: FnOnce(&mut dyn Write) -> io::Result<()> {}
impl<F: FnOnce(&mut dyn Write) -> io::Result<()>> Fill for F {}

/// Value parser for an output file: a missing folder is reported before the work, not after it.
///
/// Pair it with `value_hint = clap::ValueHint::FilePath`.
pub fn output_path(text: &str) -> Result<PathBuf> {
    let (path, folder) = (Path::new(text), folder_of(Path::new(text)));
    if text.is_empty() || text.ends_with('/') || path.is_dir() {
        bail!("give the name of a file, not of a folder");
    }
    if !folder.is_dir() {
        bail!("there is no folder {}; create it first", folder.display());
    }
    Ok(path.to_owned())
}

/// Writes a file through a temporary one beside it, so that a failure leaves the old file or none.
///
/// `-` is standard output. Devices and pipes are written in place, and a closed pipe is no error.
pub fn write_file(path: &Path, fill: impl Fill) -> Result {
    let standard_output = ["-", "/dev/stdout", "/dev/fd/1"].map(Path::new);
    let (name, result) = if standard_output.contains(&path) {
        let name = Path::new("standard output");
        (name, buffered(io::stdout().lock(), fill))
    } else if is_stream(path) {
        let stream = OpenOptions::new().append(true).open(path);
        (path, stream.and_then(|stream| buffered(stream, fill)))
    } else {
        (path, replace(path, fill))
    };
    match (name.display(), result.map_err(|error| error.kind())) {
        (_, Ok(()) | Err(ErrorKind::BrokenPipe)) => Ok(()),
        (name, Err(cause)) => {
            bail!("cannot write {name}: {cause}; choose a place that is writable and has room")
        }
    }
}

fn is_stream(path: &Path) -> bool {
    // These name an open descriptor, even when a regular file is behind it.
    let descriptors = ["/dev/stderr", "/dev/fd", "/proc"];
    descriptors.iter().any(|prefix| path.starts_with(prefix))
        || fs::metadata(path).is_ok_and(|metadata| !metadata.is_file())
}

fn buffered(sink: impl Write, fill: impl Fill) -> io::Result<()> {
    let mut writer = BufWriter::with_capacity(1 << 16, sink);
    fill(&mut writer)?;
    writer.flush()
}

fn replace(path: &Path, fill: impl Fill) -> io::Result<()> {
    // A symbolic link keeps pointing at the file that is replaced.
    let target = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let temporary = tempfile::Builder::new()
        .prefix(".teletraffic-")
        .make_in(folder_of(&target), |name| fs::File::create_new(name))?;
    if let Ok(old) = fs::metadata(&target) {
        if old.permissions().readonly() {
            return Err(ErrorKind::PermissionDenied.into());
        }
        temporary.as_file().set_permissions(old.permissions())?;
    }
    buffered(temporary.as_file(), fill)?;
    temporary.as_file().sync_all()?;
    temporary.persist(target)?;
    Ok(())
}

pub fn has_ending(path: &Path, ending: &str) -> bool {
    (path.extension()).is_some_and(|found| found.eq_ignore_ascii_case(ending))
}

fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_failure_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("result.csv");
        write_file(&path, |file| file.write_all(b"old")).unwrap();
        let failure = write_file(&path, |file| {
            file.write_all(&[b'x'; 1 << 17])?;
            Err(ErrorKind::StorageFull.into())
        });
        assert!(failure.is_err());
        assert_eq!(fs::read(&path).unwrap(), b"old");
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    }
}
