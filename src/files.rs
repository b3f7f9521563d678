//! The one place that reads users' text files, and the one that writes files.

use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::Path;

use encoding_rs::Encoding;

use sha2::{Digest, Sha256};

use crate::{Error, Result, limits};

/// Reads a text file of at most [`limits::FILE_BYTES`]. Every line of the result ends in `\n` alone.
pub fn read_text(path: &Path) -> Result<String> {
    let failed = |cause| Error::io("read", path, cause);
    let mut bytes = Vec::new();
    let file = File::open(path).map_err(failed)?;
    file.take(limits::FILE_BYTES + 1).read_to_end(&mut bytes).map_err(failed)?;
    if bytes.len() as u64 > limits::FILE_BYTES {
        let limit = limits::FILE_BYTES >> 20;
        return Err(
            Error::input(format!("larger than the limit of {limit} MiB")).at(path.display())
        );
    }
    decode(&bytes).map_err(|error| error.at(path.display()))
}

fn decode(bytes: &[u8]) -> Result<String> {
    // A byte-order mark overrides the guess, and is dropped.
    let text = guess_encoding(bytes).decode(bytes).0;
    // Some programs pad a file with zeros.
    let text = text.trim_end_matches('\0');
    if text.contains('\0') {
        return Err(Error::input("not a text file in UTF-8, UTF-16 or a Windows code page")
            .with_help("save it as plain text or CSV, in UTF-8"));
    }
    if !text.contains('\r') {
        return Ok(text.to_owned());
    }
    Ok(text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n"))
}

/// All that has meaning in our formats is ASCII. So UTF-16 shows by its zero bytes, and one legacy
/// code page serves for all, since the rest of it can only be in a comment or a name.
fn guess_encoding(bytes: &[u8]) -> &'static Encoding {
    let pairs = || bytes.chunks_exact(2).take(4096);
    let ascii_at = |at: usize| pairs().filter(|pair| pair[at] != 0 && pair[1 - at] == 0).count();
    if ascii_at(0) * 2 > pairs().count() {
        encoding_rs::UTF_16LE
    } else if ascii_at(1) * 2 > pairs().count() {
        encoding_rs::UTF_16BE
    } else if str::from_utf8(bytes).is_ok() {
        encoding_rs::UTF_8
    } else {
        encoding_rs::WINDOWS_1252
    }
}

/// Finds out, without leaving anything behind, whether [`write_atomic`] could write this path.
pub fn check_writable(path: &Path) -> Result<()> {
    match fs::metadata(path) {
        Ok(existing) if existing.is_dir() => {
            return Err(Error::io("write", path, "it is a folder"));
        }
        Ok(existing) if !existing.is_file() => return Ok(()),
        _ => {}
    }
    let nearest = path.ancestors().skip(1).find(|folder| folder.exists());
    let probe = tempfile::tempfile_in(nearest.unwrap_or(Path::new(".")));
    probe.map(drop).map_err(|cause| Error::io("write", path, cause))
}

/// Writes a file so that readers see its old content or its new content, never a part.
pub fn write_atomic(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    let write = || -> std::io::Result<()> {
        // Renaming would replace a link or a device such as /dev/stdout, which is not ours.
        let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
        let existing = fs::metadata(&path).ok();
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            return fs::write(&path, &content);
        }
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
        let folder = folder.unwrap_or(Path::new("."));
        fs::create_dir_all(folder)?;
        // `File::create_new` respects the umask, where a temporary file would be private.
        let mut draft = tempfile::Builder::new().make_in(folder, |name| File::create_new(name))?;
        draft.write_all(content.as_ref())?;
        if let Some(existing) = existing {
            draft.as_file().set_permissions(existing.permissions())?;
        }
        draft.as_file().sync_data()?;
        draft.persist(&path).map(drop).map_err(|failure| failure.error)
    };
    write().map_err(|cause| Error::io("write", path, cause))
}

/// Adds help to `error` if the disk of `path` is full. Outside tools seldom say so themselves.
pub fn blame_full_disk(error: Error, path: &Path) -> Error {
    #[cfg(unix)]
    if let Ok(disk) = rustix::fs::statvfs(path)
        && disk.f_blocks > 0
        && disk.f_bavail.saturating_mul(disk.f_frsize) < 1 << 16
    {
        return error.with_help(format!("the disk that holds {} is full", path.display()));
    }
    error
}

/// The SHA-256 of some content, in hexadecimal.
pub fn sha256(content: impl AsRef<[u8]>) -> String {
    format!("{:x}", Sha256::digest(content))
}

/// Removes a file of ours if it is there: what an earlier run left must not pass for this one's.
pub fn remove_stale(path: &Path) -> Result<()> {
    match fs::remove_file(path) {
        Err(cause) if cause.kind() != std::io::ErrorKind::NotFound => {
            Err(Error::io("remove", path, cause))
        }
        _ => Ok(()),
    }
}
