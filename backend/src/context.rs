//! What a command is given, how it prints, and how it ends.
//!
//! Commands print through here and never with `println!`, which panics on a closed pipe.

use std::fmt::Display;
use std::io::{self, BufWriter, StdoutLock, Write};
use std::path::PathBuf;

use ramanujan_store::{Reader, Store, Writer};
use serde::Serialize;

/// How a command ended. True is for done, found or proved, and gives exit status 0. False gives 1.
pub(crate) type Ending = anyhow::Result<bool>;

/// What every command is given.
#[derive(Clone)]
pub(crate) struct Context {
    /// The project's folder, which may not exist.
    pub(crate) dir: PathBuf,
    /// Whether `--json` was given.
    pub(crate) is_json: bool,
}

impl Context {
    /// The project's database. With no project, this is [`ramanujan_store::Error::NoProject`].
    pub(crate) async fn store(&self) -> ramanujan_store::Result<Store> {
        Store::open_project(&self.dir).await
    }

    pub(crate) async fn read(&self) -> ramanujan_store::Result<Reader> {
        self.store().await?.read().await
    }

    pub(crate) async fn write(&self) -> ramanujan_store::Result<Writer> {
        self.store().await?.write().await
    }

    /// Prints `data` if `--json` was given, and otherwise the lines that `text` makes.
    pub(crate) fn print(&self, data: &impl Serialize, text: impl FnOnce() -> String) -> Ending {
        if self.is_json { self.json(data) } else { self.line(text().trim_end()) }?;
        Ok(true)
    }

    pub(crate) fn json(&self, data: &impl Serialize) -> io::Result<()> {
        let mut out = self.stream();
        serde_json::to_writer_pretty(&mut out, data)?;
        writeln!(out)?;
        out.flush()
    }

    pub(crate) fn line(&self, text: impl Display) -> io::Result<()> {
        writeln!(io::stdout(), "{text}")
    }

    /// Standard output, for long results. Flush it at the end.
    pub(crate) fn stream(&self) -> BufWriter<StdoutLock<'static>> {
        BufWriter::new(io::stdout().lock())
    }

    /// Prints progress or a warning on standard error.
    pub(crate) fn note(&self, text: impl Display) {
        let _ = writeln!(io::stderr(), "{text}");
    }
}
