//! Keeps two runners from doing the same work. The kernel drops a lock however its holder dies.
//!
//! Every runner holds one file exclusively, so a shared lock tells whether any is at work. On NFS, that is the only
//! lock that can be asked of a file that is not writable.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use triplab_record::Folder;

use crate::{Error, Result, Shard};

/// Enough for a `status` to finish looking, or for a killed runner to be cleared away.
const PATIENCE: Duration = Duration::from_secs(1);
const WHOLE: &str = "study";

/// Held until it is dropped.
pub(crate) struct Lock(#[expect(dead_code, reason = "closing the files frees the locks")] Vec<File>);

impl Lock {
    /// For a runner that does the whole study, or for one shard of it.
    pub fn take(folder: &Folder, shard: Option<Shard>) -> Result<Self> {
        let Some(Shard { number, count }) = shard else {
            return Ok(Self(vec![acquire(folder, WHOLE, File::try_lock, PATIENCE)?]));
        };
        let suffix = format!("-of-{count}");
        let whole = acquire(folder, WHOLE, File::try_lock_shared, PATIENCE)?;
        let own = acquire(folder, &format!("shard-{number}{suffix}"), File::try_lock, PATIENCE)?;
        // Shards of another split overlap with this one.
        let other_split = |name: &str| name.starts_with("shard-") && !name.ends_with(&suffix);
        let mut locks = fs::read_dir(locks(folder)).into_iter().flatten().flatten();
        match locks.any(|lock| other_split(&lock.file_name().to_string_lossy()) && is_held(&lock.path())) {
            true => Err(busy(folder)),
            false => Ok(Self(vec![whole, own])),
        }
    }

    /// For a Slurm task, which may start while its submission still holds the folder.
    pub fn for_task(folder: &Folder, first_run: &str) -> Result<Self> {
        let whole = acquire(folder, WHOLE, File::try_lock_shared, 60 * PATIENCE)?;
        let own = acquire(folder, &format!("task-{first_run}"), File::try_lock, 60 * PATIENCE)?;
        Ok(Self(vec![whole, own]))
    }

    /// Whether a runner is at work in the folder.
    pub fn is_taken(folder: &Folder) -> bool {
        fs::read_dir(locks(folder)).into_iter().flatten().flatten().any(|lock| is_held(&lock.path()))
    }
}

fn locks(folder: &Folder) -> PathBuf {
    folder.path().join(".locks")
}

fn is_held(path: &Path) -> bool {
    File::open(path).is_ok_and(|file| matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock)))
}

fn busy(folder: &Folder) -> Error {
    let folder = folder.path().display();
    Error::Input(format!(
        "another triplab is running in {folder}; wait for it, or choose another folder with --out"
    ))
}

fn acquire(
    folder: &Folder,
    name: &str,
    lock: fn(&File) -> Result<(), TryLockError>,
    patience: Duration,
) -> Result<File> {
    let path = locks(folder).join(name);
    let open = |()| File::options().read(true).append(true).create(true).open(&path);
    let file = fs::create_dir_all(locks(folder))
        .and_then(open)
        .map_err(|cause| Error::writing(folder.path(), cause))?;
    let began = Instant::now();
    loop {
        match lock(&file) {
            Ok(()) => return Ok(file),
            Err(TryLockError::WouldBlock) if began.elapsed() > patience => return Err(busy(folder)),
            Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(20)),
            // Some cluster file systems have no locks. Records are safe without them.
            Err(TryLockError::Error(cause)) => {
                tracing::warn!(
                    "cannot lock {} ({cause}), so a second runner would go unnoticed",
                    path.display()
                );
                return Ok(file);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_runner_is_seen_by_a_shared_lock_alone() {
        let scratch = tempfile::tempdir().unwrap();
        let folder = Folder::new(scratch.path());
        let runners: [fn(&Folder) -> Result<Lock>; 3] = [
            |folder| Lock::take(folder, None),
            |folder| Lock::take(folder, "1/2".parse().ok()),
            |folder| Lock::for_task(folder, "first"),
        ];
        for runner in runners {
            let lock = runner(&folder).unwrap();
            assert!(Lock::is_taken(&folder));
            drop(lock);
            // Another onlooker would be in the way of an exclusive lock.
            let onlooker = File::open(locks(&folder).join(WHOLE)).unwrap();
            onlooker.lock_shared().unwrap();
            assert!(!Lock::is_taken(&folder));
        }
    }
}
