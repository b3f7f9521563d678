//! One run at a time in a folder.

use std::fs::{self, File, TryLockError};
use std::path::Path;
use std::time::Duration;

use super::toolbox::Toolbox;
use crate::{Error, Result};

/// For systems that cannot lock the folder itself, as Windows cannot.
const LOCK_FILE: &str = ".byzcount-lock";

const RETRY: Duration = Duration::from_millis(50);

/// Keeps other runs out until it is dropped, or this process ends in whatever way.
#[must_use]
pub struct FolderLock {
    _held: Option<File>,
}

impl Toolbox<'_> {
    /// Makes `folder` if need be, and waits until no other run has it.
    pub(crate) fn lock(&self, folder: &Path) -> Result<FolderLock> {
        let folder = if folder.as_os_str().is_empty() { Path::new(".") } else { folder };
        fs::create_dir_all(folder).map_err(|cause| Error::io("write", folder, cause))?;
        let mut held = self.wait_for(File::open(folder).ok(), folder)?;
        if held.is_none() {
            held = self.wait_for(File::create(folder.join(LOCK_FILE)).ok(), folder)?;
        }
        // Some network file systems have no locks at all, and must still serve a single run.
        Ok(FolderLock { _held: held })
    }

    /// `None` if the file cannot be locked at all.
    fn wait_for(&self, file: Option<File>, folder: &Path) -> Result<Option<File>> {
        let Some(file) = file else { return Ok(None) };
        let mut told = false;
        loop {
            self.check_stop()?;
            match file.try_lock() {
                Ok(()) => return Ok(Some(file)),
                Err(TryLockError::Error(_)) => return Ok(None),
                Err(TryLockError::WouldBlock) if told => std::thread::sleep(RETRY),
                Err(TryLockError::WouldBlock) => {
                    let folder = folder.display();
                    self.say(format!("waiting   for another byzcount that is using {folder}"));
                    told = true;
                }
            }
        }
    }
}
