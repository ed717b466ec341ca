//! `ramanujan backup` and `ramanujan restore`.

use std::fs;
use std::io::Read;
use std::path::{Component, Path, PathBuf};

use anyhow::{Context as _, ensure};
use ramanujan_scheduler::{Settings, keys};
use ramanujan_store::{BackedUpFile, Backup};
use serde_json::json;
use tempfile::NamedTempFile;

use super::init;
use crate::context::{Context, Ending};
use crate::output::count;

const SQLITE_MARK: &[u8] = b"SQLite format 3\0";

/// The project's settings and keys.
fn project_files(dir: &Path) -> anyhow::Result<Vec<BackedUpFile>> {
    let (mut files, mut names) = (Vec::new(), vec![Settings::FILE.to_owned(), keys::FOLDER.into()]);
    while let Some(name) = names.pop() {
        let path = dir.join(&name);
        let unreadable = || format!("cannot read {}", path.display());
        if path.is_dir() {
            for entry in fs::read_dir(&path).with_context(unreadable)? {
                names.push(format!("{name}/{}", entry?.file_name().display()));
            }
        } else if path.exists() {
            files.push((name, fs::read(&path).with_context(unreadable)?));
        }
    }
    Ok(files)
}

fn is_project_file(name: &str) -> bool {
    let path = Path::new(name);
    let is_plain = path.components().all(|part| matches!(part, Component::Normal(_)));
    name == Settings::FILE || (is_plain && path.starts_with(keys::FOLDER))
}

/// Whether writing a backup to `file` destroys nothing but an older backup.
fn may_replace(file: &Path) -> bool {
    let mut head = Vec::new();
    match fs::File::open(file).and_then(|file| file.take(20).read_to_end(&mut head)) {
        Err(cause) => cause.kind() == std::io::ErrorKind::NotFound,
        // Bytes 18 and 19 are 2 in a database with a write-ahead log, such as a project's own.
        Ok(_) => head.is_empty() || (head.starts_with(SQLITE_MARK) && head.ends_with(&[1, 1])),
    }
}

pub(crate) async fn back_up(context: &Context, file: PathBuf) -> Ending {
    let store = context.store().await?;
    ensure!(may_replace(&file), "{} exists and is no backup: name another file", file.display());
    let failed = || format!("cannot write {}", file.display());
    let folder = std::path::absolute(&file)?.with_file_name("");
    let draft = NamedTempFile::new_in(folder).with_context(failed)?;
    store.back_up(draft.path(), &project_files(&context.dir)?).await.with_context(failed)?;
    let bytes = draft.persist(&file).with_context(failed)?.metadata()?.len();
    context.print(&json!({ "file": file, "bytes": bytes }), || {
        format!("Wrote {} ({} bytes). It holds the project's keys.", file.display(), count(bytes))
    })
}

pub(crate) async fn restore(context: &Context, file: PathBuf, database: Option<String>) -> Ending {
    let dir = &context.dir;
    let failed = || format!("cannot restore {}", file.display());
    let mut source = fs::File::open(&file).with_context(failed)?;
    ensure!(source.metadata()?.is_file(), "{} is not a file", file.display());
    fs::create_dir_all(dir).with_context(|| format!("cannot create {}", dir.display()))?;
    let mut copy = NamedTempFile::new_in(dir).with_context(failed)?;
    std::io::copy(&mut source, &mut copy).with_context(failed)?;
    let mut backup = Backup::open(copy.path()).await.with_context(failed)?;
    let files = std::mem::take(&mut backup.files);
    for (name, body) in &files {
        ensure!(is_project_file(name), "{}: it holds the strange file {name:?}", failed());
        let other =
            name.ends_with(".key") && fs::read(dir.join(name)).is_ok_and(|old| old != *body);
        let advice = "name a new folder with --dir";
        ensure!(!other, "{} holds another project's keys: {advice}", dir.display());
    }

    let (store, mut tx) = init::begin(dir, database.as_deref()).await?;
    backup.restore(&mut tx).await.with_context(failed)?;
    // Files that are already here are as new as the backup's, or newer.
    for (name, body) in files.iter().filter(|(name, _)| !dir.join(name).exists()) {
        let path = dir.join(name);
        keys::create_folder(&path.with_file_name(""))?;
        keys::write_private(&path, body)?;
    }
    let (constants, relations) = (tx.count_constants().await?, tx.graph_status().await?.relations);
    tx.commit().await?;
    store.close().await;
    context.print(&json!({ "dir": dir, "constants": constants, "relations": relations }), || {
        let (constants, relations) = (count(constants), count(relations));
        format!("Restored {constants} constants and {relations} relations to {}.", dir.display())
    })
}
