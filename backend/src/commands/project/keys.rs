//! `ramanujan keys`. It needs no database, so it also runs on an offline machine.

use std::path::PathBuf;

use anyhow::ensure;
use ramanujan_protocol::join_link;
use ramanujan_scheduler::{Settings, keys};
use serde_json::json;

use crate::context::{Context, Ending};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Show the key that volunteers pin, and the present signing key
    Show,
    /// Replace the signing key; clients need not attach again
    Rotate {
        /// The root key [default: keys/root.key in the project's folder]
        #[arg(long, value_name = "FILE")]
        root: Option<PathBuf>,
    },
}

impl Command {
    pub(crate) fn run(self, context: &Context) -> Ending {
        let (dir, own_root) = (&context.dir, keys::root_path(&context.dir));
        ensure!(keys::exist(dir), ramanujan_store::Error::NoProject(dir.clone()));
        let url = Settings::load(dir)?.url;
        let certificate = match self {
            Self::Show => keys::certificate(dir)?,
            Self::Rotate { root } => {
                let offline = "the root key is not in the project's folder: name it with --root";
                ensure!(root.is_some() || own_root.exists(), offline);
                keys::rotate(dir, root.as_ref().unwrap_or(&own_root))?
            }
        };
        let (key, serial, online) = (certificate.project(), certificate.serial, own_root.exists());
        let link = url.map(|url| join_link(&url, key));
        let mut lines = vec![
            format!("project key  {key}"),
            format!("signing key  {} (number {serial})", certificate.signing.fingerprint()),
            match online {
                true => format!("root key     {} (it can be taken offline)", own_root.display()),
                false => "root key     offline".into(),
            },
        ];
        lines.extend(link.as_ref().map(|link| format!("join link    {link}")));
        let data = json!({ "key": key, "serial": serial, "root_online": online, "join": link });
        context.print(&data, || lines.join("\n"))
    }
}
