//! `boinc enable` and `boinc sign`.

use std::path::{Path, PathBuf};

use anyhow::ensure;
use ramanujan_boinc::{CodeKey, CodeSignature, Program, enable};
use serde_json::json;

use crate::context::{Context, Ending};

const APP: &str = "ramanujan-boinc-app";

#[derive(clap::Args)]
pub(crate) struct Enable {
    /// The worker [default: the ramanujan-boinc-app beside this program]
    #[arg(long, value_name = "FILE")]
    app: Option<PathBuf>,
    /// BOINC's name for the worker's platform [default: read from its header]
    #[arg(long, value_name = "NAME")]
    platform: Option<String>,
    /// The key to sign with, made on first use [default: keys/boinc.key in the project's folder]
    #[arg(long, value_name = "FILE")]
    key: Option<PathBuf>,
    /// What `boinc sign` wrote, in place of a key
    #[arg(long, value_name = "FILE", conflicts_with = "key")]
    signature: Option<PathBuf>,
    /// Replace the project's key: every volunteer then has to add the project again
    #[arg(long)]
    new_key: bool,
}

#[derive(clap::Args)]
pub(crate) struct Sign {
    /// The worker. Its signature is written beside it, as FILE.signature
    #[arg(value_name = "FILE")]
    app: PathBuf,
    /// The key to sign with, made on first use
    #[arg(long, value_name = "FILE")]
    key: PathBuf,
}

fn key_at(path: &Path, context: &Context) -> anyhow::Result<CodeKey> {
    if path.exists() {
        return Ok(CodeKey::load(path)?);
    }
    let key = CodeKey::generate();
    key.save(path)?;
    context
        .note(format_args!("Made the key {}. Keep it safe: no server needs it.", path.display()));
    Ok(key)
}

fn default_app() -> anyhow::Result<PathBuf> {
    let path = std::env::current_exe()?.with_file_name(APP);
    let advice = "install it there, or name it with --app";
    ensure!(path.exists(), "there is no {}: {advice}", path.display());
    Ok(path)
}

impl Enable {
    pub(crate) async fn run(self, context: &Context) -> Ending {
        let store = context.store().await?;
        let path = self.app.map_or_else(default_app, Ok)?;
        let program = Program::read(&path, self.platform.as_deref())?;
        let signature = match self.signature {
            Some(path) => CodeSignature::load(&path)?,
            None => {
                let path = self.key.unwrap_or_else(|| context.dir.join("keys/boinc.key"));
                ensure!(
                    path.exists() || self.new_key || !store.read().await?.serves_boinc().await?,
                    "there is no key {}: name the project's with --key, or sign elsewhere with \
                     `ramanujan boinc sign` and pass --signature",
                    path.display()
                );
                key_at(&path, context)?.sign(program.bytes())
            }
        };
        let app = enable(&store, &program, &signature, self.new_key).await?;
        context.print(&app, || {
            let (major, minor, platform) = (app.version / 100, app.version % 100, &app.platform);
            format!("BOINC clients on {platform} get version {major}.{minor:02} of the worker.")
        })
    }
}

impl Sign {
    pub(crate) fn run(self, context: &Context) -> Ending {
        // The platform is no part of a signature.
        let program = Program::read(&self.app, Some("any"))?;
        let mut path = self.app.into_os_string();
        path.push(".signature");
        key_at(&self.key, context)?.sign(program.bytes()).save(path.as_ref())?;
        let path = path.to_string_lossy();
        context.print(&json!({ "signature": path }), || path.to_string())
    }
}
