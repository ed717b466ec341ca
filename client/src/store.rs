//! Units, checkpoints and unsent results, in sled.
//!
//! Changes stay in memory until a commit has put them on disk, so a full disk delays them and
//! loses none. A record that is read back is whole or absent: each carries its hash.

use std::collections::BTreeMap;
use std::fs;
use std::io::{self, ErrorKind, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use ramanujan_protocol::UnitId;

use crate::folder::{sibling, sync_name, unless_absent};

/// The first byte of every key.
const FORMAT: u8 = 1;
/// sled reads and rewrites sixteen values at a time, so records are cut into small ones.
const CHUNK_BYTES: usize = 4096;
/// sled's cache overshoots its capacity by all that is stored, so a record above this size is a
/// file, and sled has only its hash.
const LARGE_BYTES: usize = 256 << 10;
const CACHE_BYTES: u64 = 1 << 20;
/// A store that this many processes in a row died on while opening is taken to be the cause.
const FATAL_OPENINGS: u64 = 3;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Record {
    Unit = 0,
    /// The two checkpoints are written in turn, so the one before the last is always there.
    Checkpoint = 1,
    OtherCheckpoint = 2,
    Result = 3,
}

/// The store cannot be used now, but may later.
#[derive(Debug, Clone, thiserror::Error)]
#[error("cannot use the store: {0}")]
pub(crate) struct Unavailable(String);

type Stored<T> = Result<T, Unavailable>;

pub(crate) struct Store {
    path: PathBuf,
    /// sled refuses all work after one failed write, so it is then closed and opened again.
    db: Option<sled::Db>,
    pending: BTreeMap<(Record, UnitId), Option<Vec<u8>>>,
}

fn prefix(record: Record, id: UnitId) -> Vec<u8> {
    [&[FORMAT, record as u8][..], &id.0.to_be_bytes()].concat()
}

fn file_name(record: Record, id: UnitId) -> String {
    format!("{}-{id}", record as u8)
}

/// Puts all of sled's files on disk. On Linux its own flush is only `sync_file_range`, which leaves
/// out the drive's cache and the file's length, and on no system does it sync its blobs.
fn sync_folder(folder: &Path) -> io::Result<()> {
    let mut last = None;
    for entry in fs::read_dir(folder)? {
        let path = last.insert(entry?.path());
        let synced = match path.file_name().and_then(|name| name.to_str()) {
            Some("large") => Ok(()),
            _ if path.is_dir() => sync_folder(path),
            _ => fs::File::options().append(true).open(path).and_then(|file| file.sync_all()),
        };
        // sled deletes old blobs in the background.
        unless_absent(synced)?;
    }
    last.map_or(Ok(()), |path| sync_name(&path))
}

/// sled meets some damage with a panic.
fn guarded<T>(action: impl FnOnce() -> sled::Result<T>) -> sled::Result<T> {
    let panicked = |_| Err(sled::Error::ReportableBug("it cannot be read".into()));
    catch_unwind(AssertUnwindSafe(action)).unwrap_or_else(panicked)
}

/// Whether the store's contents are at fault, rather than the disk or the system.
fn is_damage(error: &sled::Error) -> bool {
    const PASSING: [ErrorKind; 7] = [
        ErrorKind::StorageFull,
        ErrorKind::QuotaExceeded,
        ErrorKind::FileTooLarge,
        ErrorKind::PermissionDenied,
        ErrorKind::ReadOnlyFilesystem,
        ErrorKind::OutOfMemory,
        ErrorKind::Interrupted,
    ];
    let sled::Error::Io(cause) = error else { return true };
    // sled lets go of its lock a moment after it is closed, and tells that error by text alone.
    !PASSING.contains(&cause.kind()) && !cause.to_string().contains("could not acquire lock")
}

impl Store {
    /// The store is opened when it is first needed.
    pub(crate) fn new(path: PathBuf) -> Self {
        Self { path, db: None, pending: BTreeMap::new() }
    }

    pub(crate) fn put(&mut self, record: Record, id: UnitId, bytes: Vec<u8>) {
        self.pending.insert((record, id), Some(bytes));
    }

    pub(crate) fn remove(&mut self, record: Record, id: UnitId) {
        self.pending.insert((record, id), None);
    }

    /// Removes a unit and its checkpoints, but not its result.
    pub(crate) fn remove_unit(&mut self, id: UnitId) {
        for record in [Record::Unit, Record::Checkpoint, Record::OtherCheckpoint] {
            self.remove(record, id);
        }
    }

    pub(crate) fn get(&mut self, record: Record, id: UnitId) -> Stored<Option<Vec<u8>>> {
        if let Some(change) = self.pending.get(&(record, id)) {
            return Ok(change.clone());
        }
        let mut bytes = Vec::new();
        self.with(|db| {
            let mut chunks = db.scan_prefix(prefix(record, id)).values();
            chunks.try_for_each(|chunk| chunk.map(|chunk| bytes.extend_from_slice(&chunk)))
        })?;
        if bytes.len() == blake3::OUT_LEN {
            let file = fs::read(self.large().join(file_name(record, id)));
            bytes.splice(..0, file.unwrap_or_default());
        }
        let whole =
            bytes.split_last_chunk::<32>().filter(|(body, hash)| blake3::hash(body) == **hash);
        Ok(whole.map(|(body, _)| body.to_vec()))
    }

    /// The units that have a committed record of this kind.
    pub(crate) fn ids(&mut self, record: Record) -> Stored<Vec<UnitId>> {
        let mut ids = Vec::new();
        self.with(|db| {
            for key in db.scan_prefix([FORMAT, record as u8]).keys() {
                let id = key?[2..].first_chunk().map(|id| UnitId(u64::from_be_bytes(*id)));
                ids.extend(id.filter(|id| ids.last() != Some(id)));
            }
            Ok(())
        })?;
        Ok(ids)
    }

    /// Makes all changes durable at once. On failure they are kept for the next call.
    pub(crate) fn commit(&mut self) -> Stored<()> {
        if self.pending.is_empty() {
            return Ok(());
        }
        let (pending, large) = (std::mem::take(&mut self.pending), self.large());
        let path = self.path.clone();
        let mut obsolete = Vec::new();
        let committed = self.with(|db| {
            let mut batch = sled::Batch::default();
            for (&(record, id), change) in &pending {
                let prefix = prefix(record, id);
                for key in db.scan_prefix(&prefix).keys() {
                    batch.remove(key?);
                }
                let file = large.join(file_name(record, id));
                let inline = match change {
                    Some(bytes) if bytes.len() > LARGE_BYTES => {
                        fs::create_dir_all(&large)?;
                        let mut written = fs::File::create(&file)?;
                        written.write_all(bytes).and_then(|()| written.sync_all())?;
                        sync_name(&file)?;
                        &[]
                    }
                    small => {
                        obsolete.push(file);
                        small.as_deref().unwrap_or_default()
                    }
                };
                let Some(hash) = change.as_deref().map(blake3::hash) else { continue };
                let chunks = inline.chunks(CHUNK_BYTES).chain([&hash.as_bytes()[..]]);
                for (index, chunk) in (0_u32..).zip(chunks) {
                    batch.insert([&prefix[..], &index.to_be_bytes()].concat(), chunk);
                }
            }
            db.apply_batch(batch)?;
            db.flush()?;
            Ok(sync_folder(&path).and_then(|()| sync_name(&path))?)
        });
        committed.inspect_err(|_| self.pending = pending)?;
        obsolete.iter().for_each(|file| drop(fs::remove_file(file)));
        Ok(())
    }

    fn large(&self) -> PathBuf {
        self.path.join("large")
    }

    /// Deletes the files that a crash, or sled's recovery from one, left without a record.
    fn sweep(&self, db: &sled::Db) -> sled::Result<()> {
        for file in fs::read_dir(self.large()).into_iter().flatten().flatten() {
            let key = file.file_name().to_str().and_then(|name| {
                let (record, id) = name.split_once('-')?;
                let id = id.parse::<u64>().ok()?.to_be_bytes();
                Some([&[FORMAT, record.parse().ok()?][..], &id].concat())
            });
            if key.and_then(|key| db.scan_prefix(key).next()).transpose()?.is_none() {
                drop(fs::remove_file(file.path()));
            }
        }
        Ok(())
    }

    fn with<T>(&mut self, action: impl FnOnce(&sled::Db) -> sled::Result<T>) -> Stored<T> {
        let db = self.db.take().map_or_else(|| self.open(), Ok);
        let outcome = db.and_then(|db| guarded(|| Ok((action(&db)?, db))));
        let (value, db) = outcome.map_err(|cause| Unavailable(cause.to_string()))?;
        self.db = Some(db);
        Ok(value)
    }

    fn open(&self) -> sled::Result<sled::Db> {
        self.check_room()?;
        let attempts = sibling(&self.path, ".opening");
        let mut marks = fs::File::options().create(true).append(true).open(&attempts)?;
        let opened = if marks.metadata()?.len() >= FATAL_OPENINGS {
            Err(sled::Error::ReportableBug("opening it kills the client".into()))
        } else {
            marks.write_all(b".")?;
            self.open_and_read()
        };
        drop(marks);
        fs::remove_file(attempts)?;
        match opened {
            Err(cause) if is_damage(&cause) => {
                let aside = sibling(&self.path, ".damaged");
                let cause = cause.to_string();
                let cause = cause.split(" PLEASE REPORT").next().unwrap_or_default();
                tracing::warn!("the store is damaged ({cause}); set aside as {}", aside.display());
                drop(fs::remove_dir_all(&aside).or_else(|_| fs::remove_file(&aside)));
                fs::rename(&self.path, aside)?;
                self.open_and_read()
            }
            opened => opened,
        }
    }

    /// sled writes as it opens, and a failure to do so must not pass for damage.
    fn check_room(&self) -> io::Result<()> {
        let probe = sibling(&self.path, ".probe");
        let written = fs::write(&probe, vec![0; 1 << 20]);
        drop(fs::remove_file(probe));
        written
    }

    fn open_and_read(&self) -> sled::Result<sled::Db> {
        let config = sled::Config::new().path(&self.path).cache_capacity(CACHE_BYTES);
        guarded(|| {
            let db = config.flush_every_ms(None).open()?;
            db.checksum()?;
            self.sweep(&db)?;
            Ok(db)
        })
    }
}

#[cfg(test)]
mod tests;
