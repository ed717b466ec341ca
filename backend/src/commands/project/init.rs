//! `ramanujan init`.

use std::path::Path;

use anyhow::{Context as _, bail};
use ramanujan_scheduler::{Settings, keys};
use ramanujan_store::{Location, Store, Time, Writer};
use serde_json::json;

use crate::context::{Context, Ending};

#[derive(Default, clap::Args)]
pub(crate) struct Options {
    /// An empty PostgreSQL database, as postgres://USER:PASSWORD@HOST/NAME [default: SQLite]
    #[arg(long, value_name = "URL")]
    pub(crate) database: Option<String>,
    /// Leave out the starter catalogue
    #[arg(long)]
    pub(crate) empty: bool,
}

/// Whether `dir` holds a project.
pub(crate) fn exists(dir: &Path) -> bool {
    keys::exist(dir) && Location::of_project(dir).is_ok()
}

/// Opens the database for a new project in `dir`, and begins its first transaction. Until that is
/// committed there is no project, so what an interrupted attempt has left is no obstacle.
pub(super) async fn begin(dir: &Path, url: Option<&str>) -> anyhow::Result<(Store, Writer)> {
    if let Ok(location) = Location::of_project(dir) {
        let store = Store::open(&location).await?;
        if store.read().await?.property(keys::ROOT_PROPERTY).await?.is_some() {
            bail!("{} already holds a project: name another folder with --dir", dir.display());
        }
        store.close().await;
    }
    let location = url.map_or_else(|| Ok(Location::default_in(dir)), Location::from_url)?;
    std::fs::create_dir_all(dir).with_context(|| format!("cannot create {}", dir.display()))?;
    let store = Store::open(&location).await.context("cannot open the database")?;
    let mut tx = store.write().await?;
    if tx.property(keys::ROOT_PROPERTY).await?.is_some() {
        bail!("that database already holds a project: to serve it from here, copy its folder");
    }
    let url = match location {
        Location::Postgres(url) => url,
        Location::Sqlite(path) if url.is_some() => {
            format!("sqlite:{}", std::path::absolute(path)?.display())
        }
        Location::Sqlite(_) => {
            let _ = std::fs::remove_file(dir.join(Location::URL_FILE));
            return Ok((store, tx));
        }
    };
    keys::write_private(&dir.join(Location::URL_FILE), format!("{url}\n").as_bytes())?;
    Ok((store, tx))
}

/// Makes a project in `dir`.
pub(crate) async fn create(dir: &Path, options: &Options) -> anyhow::Result<()> {
    let starters = if options.empty { Vec::new() } else { ramanujan_library::starters() };
    let (store, mut tx) = begin(dir, options.database.as_deref()).await?;
    tx.add_tagged_constants(&starters, Time::now()).await?;
    let settings = dir.join(Settings::FILE);
    if !settings.exists() {
        keys::write_private(&settings, Settings::TEMPLATE.as_bytes())?;
    }
    // Volunteers may have pinned a key that is already here.
    let certificate = if keys::exist(dir) { keys::certificate(dir) } else { keys::create(dir) }?;
    tx.set_property(keys::ROOT_PROPERTY, &certificate.root.0).await?;
    tx.commit().await?;
    store.close().await;
    Ok(())
}

pub(crate) async fn run(context: &Context, options: &Options) -> Ending {
    let dir = &context.dir;
    create(dir, options).await?;
    let constants = context.read().await?.count_constants().await?;
    let key = keys::certificate(dir)?.project();
    context.print(&json!({ "dir": dir, "key": key, "constants": constants }), || {
        format!(
            "Created a project in {} with {constants} constants. Its key is {key}.\n\
             Next: `ramanujan explore start` or `ramanujan batch create --from SET --from SET`, then `ramanujan serve`.",
            dir.display()
        )
    })
}
