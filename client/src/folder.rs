//! The client's folder: its identity, its project, and the files by which commands talk to `run`.

use std::fs::{self, File, TryLockError};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use ramanujan_protocol::{Fingerprint, HostStatus, SecretKey};
use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::system;

/// The version of `project.json`.
pub(crate) const FORMAT: u32 = 1;
/// `status` holds the lock for an instant, and a killed copy takes one to let go of it.
pub(crate) const LOCK_PATIENCE: Duration = Duration::from_secs(1);

/// The project that the host has joined.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Attachment {
    pub(crate) format: u32,
    pub(crate) url: String,
    pub(crate) project: String,
    /// The pinned root key.
    pub(crate) key: Fingerprint,
    /// The newest signing key seen. Units under an older one are refused.
    pub(crate) serial: u32,
    /// The name that the project last showed, to register under should it forget the host.
    pub(crate) name: Option<String>,
}

/// A request to a running client, which is a file that exists or does not.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Flag {
    Paused,
    Stop,
    /// The project may have news of the host, or someone is waiting to see it.
    Refresh,
}

#[derive(Debug, Clone)]
pub(crate) struct Folder(pub(crate) PathBuf);

/// The sole right to the store. It ends when dropped, or with the process.
pub(crate) struct Lock {
    _file: File,
}

impl Folder {
    pub(crate) fn path(&self) -> &Path {
        &self.0
    }

    pub(crate) fn create(&self) -> Result<()> {
        system::create_private_folder(&self.0)
            .and_then(|()| sync_name(&self.0))
            .map_err(Error::at(&self.0))
    }

    pub(crate) fn settings(&self) -> PathBuf {
        self.0.join("settings.toml")
    }

    pub(crate) fn status(&self) -> PathBuf {
        self.0.join("status.json")
    }

    pub(crate) fn store(&self) -> PathBuf {
        self.0.join("store")
    }

    pub(crate) fn log(&self) -> PathBuf {
        self.0.join("client.log")
    }

    /// Holds the address of the running client's page.
    pub(crate) fn page(&self) -> PathBuf {
        self.0.join("page.json")
    }

    fn project(&self) -> PathBuf {
        self.0.join("project.json")
    }

    fn key_file(&self) -> PathBuf {
        self.0.join("host.key")
    }

    pub(crate) fn key(&self) -> Result<SecretKey> {
        let path = self.key_file();
        SecretKey::load(&path).map_err(|cause| {
            let advice = "restore it from a backup, or delete it and attach again as a new host";
            Error::Invalid(format!("{}: {cause}; {advice}", path.display()))
        })
    }

    /// The host's key, made now if it has none.
    pub(crate) fn key_or_new(&self) -> Result<SecretKey> {
        let path = self.key_file();
        if !path.try_exists().map_err(Error::at(&path))? {
            self.set_key(&SecretKey::generate()?)?;
        }
        self.key()
    }

    pub(crate) fn set_key(&self, key: &SecretKey) -> Result<()> {
        let path = self.key_file();
        key.save(&path).and_then(|()| sync_name(&path)).map_err(Error::at(&path))
    }

    /// Makes this a new host, the next time that it attaches.
    pub(crate) fn forget_key(&self) -> Result<()> {
        remove(&self.key_file())
    }

    pub(crate) fn attachment(&self) -> Result<Attachment> {
        let path = self.project();
        let bytes = fs::read(&path).map_err(|cause| match cause.kind() {
            ErrorKind::NotFound => Error::NotAttached(self.0.clone()),
            _ => Error::at(&path)(cause),
        })?;
        let invalid = |why: String| Error::Invalid(format!("{}: {why}", path.display()));
        let attachment: Attachment = serde_json::from_slice(&bytes)
            .map_err(|cause| invalid(format!("{cause}; delete it and attach again")))?;
        if attachment.format != FORMAT {
            return Err(invalid("a newer ramanujan-client wrote this; upgrade".into()));
        }
        Ok(attachment)
    }

    pub(crate) fn attach(&self, attachment: &Attachment) -> Result<()> {
        let text = serde_json::to_vec_pretty(attachment).map_err(io::Error::from)?;
        replace(&self.project(), &text)
    }

    /// Keeps no name but the one that the project shows, so that no older one is ever sent again.
    pub(crate) fn keep_name(&self, standing: &HostStatus) -> Result<()> {
        let name =
            Some(standing.name.clone()).filter(|name| !name.is_empty() && !standing.is_erased());
        let saved = self.attachment()?;
        if saved.name == name { Ok(()) } else { self.attach(&Attachment { name, ..saved }) }
    }

    /// Forgets the project and its work. The key and the settings stay.
    pub(crate) fn detach(&self) -> Result<()> {
        let store = self.store();
        unless_absent(fs::remove_dir_all(&store)).map_err(Error::at(&store))?;
        [self.status(), self.flag(Flag::Paused), self.project()].iter().try_for_each(|f| remove(f))
    }

    fn flag(&self, flag: Flag) -> PathBuf {
        self.0.join(match flag {
            Flag::Paused => "paused",
            Flag::Stop => "stop",
            Flag::Refresh => "refresh",
        })
    }

    pub(crate) fn is_set(&self, flag: Flag) -> bool {
        self.flag(flag).exists()
    }

    pub(crate) fn set(&self, flag: Flag, on: bool) -> Result<()> {
        let path = self.flag(flag);
        if on { fs::write(&path, "").map_err(Error::at(&path)) } else { remove(&path) }
    }

    pub(crate) fn lock(&self, patience: Duration) -> Result<Lock> {
        let path = self.0.join("lock");
        let file = File::options().create(true).write(true).truncate(false).open(&path);
        let file = file.map_err(Error::at(&path))?;
        let start = Instant::now();
        loop {
            match file.try_lock() {
                Ok(()) => return Ok(Lock { _file: file }),
                Err(TryLockError::Error(cause)) => return Err(Error::at(&path)(cause)),
                Err(TryLockError::WouldBlock) if start.elapsed() >= patience => {
                    return Err(Error::AlreadyRunning(self.0.clone()));
                }
                Err(TryLockError::WouldBlock) => std::thread::sleep(Duration::from_millis(50)),
            }
        }
    }

    pub(crate) fn is_running(&self) -> bool {
        let held = |file: File| matches!(file.try_lock_shared(), Err(TryLockError::WouldBlock));
        File::open(self.0.join("lock")).is_ok_and(held)
    }
}

pub(crate) fn unless_absent(outcome: io::Result<()>) -> io::Result<()> {
    outcome.or_else(|cause| if cause.kind() == ErrorKind::NotFound { Ok(()) } else { Err(cause) })
}

/// Deletes a file, if it is there.
pub(crate) fn remove(path: &Path) -> Result<()> {
    unless_absent(fs::remove_file(path)).map_err(Error::at(path))
}

/// `path` with something added to its name.
pub(crate) fn sibling(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// Puts a file's entry in its folder on disk. Windows does that by itself.
pub(crate) fn sync_name(path: &Path) -> io::Result<()> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    if cfg!(unix) { File::open(folder.unwrap_or(Path::new(".")))?.sync_all() } else { Ok(()) }
}

/// Writes a file so that a crash or a power cut leaves the old contents or the new.
pub(crate) fn replace(path: &Path, bytes: &[u8]) -> Result<()> {
    let draft = sibling(path, &format!(".{}.new", std::process::id()));
    let write = || {
        let mut file = File::create(&draft)?;
        file.write_all(bytes)?;
        file.sync_all()?;
        drop(file);
        fs::rename(&draft, path)?;
        sync_name(path)
    };
    write().inspect_err(|_| drop(fs::remove_file(&draft))).map_err(Error::at(path))
}
