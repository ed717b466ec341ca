//! `ramanujan findings`: a page on what a library holds, and the files that go with it.
//!
//! The only thing that is checked here is the certificate of each relation that is called proved.

mod hits;
mod markdown;
mod page;
mod relations;
mod report;
mod searched;

use std::fs;
use std::path::PathBuf;

use anyhow::Context as _;
use serde_json::json;

use self::hits::Hits;
use self::relations::Relations;
use self::report::Report;
use crate::context::{Context, Ending};

#[derive(clap::Args)]
pub(crate) struct Options {
    /// Write findings.md, findings.json and open-hits.tsv here [default: print the page]
    folder: Option<PathBuf>,
}

pub(crate) async fn run(context: &Context, options: Options) -> Ending {
    let mut reader = context.read().await?;
    if let Some(folder) = &options.folder {
        // The checks can take minutes, so a wrong folder is reported before them.
        let probe = fs::create_dir_all(folder).and_then(|()| tempfile::tempfile_in(folder));
        probe.with_context(|| format!("cannot write in the folder {}", folder.display()))?;
    }
    let hits = Hits::read(&mut reader).await?;
    let relations = Relations::read(context, &mut reader, &hits).await?;
    let open = hits.open(&relations.closed_constants());
    let report = Report::read(&mut reader, &hits, &relations, open.len()).await?;
    let Some(folder) = options.folder else {
        return context.print(&report, || page::write(&report, false));
    };
    let files = [
        ("findings.json", relations.file(&reader.decimal_names().await?)?),
        ("open-hits.tsv", hits::file(&open)),
        ("findings.md", page::write(&report, true)),
    ];
    let mut written = Vec::new();
    for (name, text) in files {
        let path = folder.join(name);
        fs::write(&path, text).with_context(|| format!("cannot write {}", path.display()))?;
        written.push(path.display().to_string());
    }
    context.print(&json!({ "files": written }), || format!("Wrote {}.", written.join(", ")))
}
