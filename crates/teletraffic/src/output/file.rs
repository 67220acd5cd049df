//! Output files, which appear whole or not at all, and standard output, which may be closed early.

use std::fs::{self, OpenOptions};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use crate::error::Error;

/// Value parser for an output file: a missing folder is reported before the work, not after it.
///
/// Pair it with `value_hint = clap::ValueHint::FilePath`.
pub fn output_path(text: &str) -> Result<PathBuf, String> {
    let path = PathBuf::from(text);
    if text.is_empty() || text.ends_with('/') || path.is_dir() {
        Err("give the name of a file, not of a folder".to_owned())
    } else if !folder_of(&path).is_dir() {
        Err(format!(
            "there is no folder {}; create it first",
            folder_of(&path).display()
        ))
    } else {
        Ok(path)
    }
}

/// Writes text to standard output. A closed pipe is not an error.
pub fn print(text: &str) -> Result<(), Error> {
    write_file(Path::new("-"), |output| output.write_all(text.as_bytes()))
}

/// Writes a file through a temporary one beside it, so that a failure leaves the old file or none.
///
/// `-` is standard output. Devices and pipes are written in place.
pub fn write_file(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let is_standard_output = ["-", "/dev/stdout", "/dev/fd/1"]
        .iter()
        .any(|name| path == Path::new(name));
    let result = if is_standard_output {
        buffered(io::stdout().lock(), fill)
    } else if is_stream(path) {
        OpenOptions::new()
            .append(true)
            .open(path)
            .and_then(|stream| buffered(stream, fill))
    } else {
        replace(path, fill)
    };
    match result {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            let name = if is_standard_output {
                "standard output".as_ref()
            } else {
                path
            };
            Err(
                Error::new(format!("cannot write {}: {}", name.display(), error.kind()))
                    .remedy("choose a place that is writable and has room"),
            )
        }
        _ => Ok(()),
    }
}

fn is_stream(path: &Path) -> bool {
    // These name an open descriptor, even when a regular file is behind it.
    ["/dev/stderr", "/dev/fd", "/proc"]
        .iter()
        .any(|prefix| path.starts_with(prefix))
        || fs::metadata(path).is_ok_and(|metadata| !metadata.is_file())
}

fn buffered(
    sink: impl Write,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut writer = BufWriter::with_capacity(1 << 16, sink);
    fill(&mut writer)?;
    writer.flush()
}

fn replace(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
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
