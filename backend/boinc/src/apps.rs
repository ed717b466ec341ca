//! Offering a signed application to stock clients.

use std::path::Path;

use ramanujan_store::boinc::App;
use ramanujan_store::{Reader, Store};

use crate::{CodeSignature, Error, md5_hex, read_file};

/// What clients and the statistics export call the application.
pub(crate) const APP_NAME: &str = "ramanujan";
/// The public key that clients have been sent, and now insist on.
const CODE_KEY: &str = "boinc.code_key";
const APP_BYTES: usize = 64 << 20;
/// BOINC shows it as 1.00.
const FIRST_VERSION: u32 = 100;

/// The bytes of an application, and the platform that they run on.
pub struct Program {
    bytes: Vec<u8>,
    platform: String,
}

/// BOINC's name for the platform of an ELF, Mach-O or Windows program.
fn platform_of(bytes: &[u8]) -> Option<&'static str> {
    match bytes {
        [0x7f, b'E', b'L', b'F', ..] => match bytes.get(18..20)? {
            [62, 0] => Some("x86_64-pc-linux-gnu"),
            [183, 0] => Some("aarch64-unknown-linux-gnu"),
            [3, 0] => Some("i686-pc-linux-gnu"),
            [40, 0] => Some("arm-unknown-linux-gnueabihf"),
            _ => None,
        },
        [0xcf, 0xfa, 0xed, 0xfe, 7, 0, 0, 1, ..] => Some("x86_64-apple-darwin"),
        [0xcf, 0xfa, 0xed, 0xfe, 12, 0, 0, 1, ..] => Some("arm64-apple-darwin"),
        [b'M', b'Z', ..] => {
            let header = u32::from_le_bytes(*bytes.get(60..)?.first_chunk()?) as usize;
            match bytes.get(header..)?.strip_prefix(b"PE\0\0")? {
                [0x64, 0x86, ..] => Some("windows_x86_64"),
                [0x64, 0xaa, ..] => Some("windows_arm64"),
                [0x4c, 0x01, ..] => Some("windows_intelx86"),
                _ => None,
            }
        }
        _ => None,
    }
}

impl Program {
    /// Reads an application. Unless `platform` is given, its header says where it runs.
    pub fn read(path: &Path, platform: Option<&str>) -> Result<Self, Error> {
        let bytes = read_file(path, APP_BYTES)?;
        let refuse = |why: &str| Err(Error::Refused(format!("{}: {why}", path.display())));
        let is_in_a_name = |c: char| c.is_ascii_alphanumeric() || c == '-' || c == '_';
        match platform.or(platform_of(&bytes)) {
            _ if bytes.is_empty() => refuse("the file is empty"),
            None => refuse("not a program for a known platform: name its platform with --platform"),
            Some(name) if !(1..=64).contains(&name.len()) || !name.chars().all(is_in_a_name) => {
                refuse("a platform is named as in x86_64-pc-linux-gnu")
            }
            Some(name) => Ok(Self { platform: name.into(), bytes }),
        }
    }

    /// What has to be signed.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }
}

fn kinds_property(app: &App) -> String {
    format!("boinc.kinds.{}", app.file_name)
}

/// The kinds of work that an application runs, unless release 0.1.0 put it on offer.
pub(crate) async fn kinds(reader: &mut Reader, app: &App) -> Result<Option<Vec<String>>, Error> {
    let names = reader.property(&kinds_property(app)).await?;
    Ok(names.map(|names| String::from_utf8_lossy(&names).split(' ').map(String::from).collect()))
}

/// The public key, as a client reads it.
pub(crate) async fn code_key(reader: &mut Reader) -> Result<Option<String>, Error> {
    Ok(reader.property(CODE_KEY).await?.map(|key| String::from_utf8_lossy(&key).into_owned()))
}

/// Offers a program as the next version for its platform, unless it is on offer already.
///
/// Clients keep the first key that they are sent, so another key is refused unless `new_key` is
/// set. That withdraws the programs of all other platforms.
pub async fn enable(
    store: &Store,
    program: &Program,
    signature: &CodeSignature,
    new_key: bool,
) -> Result<App, Error> {
    let Program { bytes, platform } = program;
    if !signature.is_for(bytes) {
        return Err(Error::Refused("the signature is for another file".into()));
    }
    let mut tx = store.write().await?;
    let latest = tx.boinc_apps().await?.into_iter().find(|app| app.platform == *platform);
    let key = signature.key_text();
    if code_key(&mut tx).await?.is_some_and(|known| known != key) {
        if !new_key {
            return Err(Error::Refused(
                "BOINC clients of this project expect another key. Sign with that one, or pass \
                 --new-key, after which every volunteer has to add the project again"
                    .into(),
            ));
        }
        tx.remove_boinc_apps().await?;
    }
    let version = match latest {
        Some(app) if app.signature == signature.text() => return Ok(app),
        Some(app) => app.version + 1,
        None => FIRST_VERSION,
    };
    let md5 = md5_hex(bytes);
    let ending = if platform.starts_with("windows") { ".exe" } else { "" };
    let app = App {
        platform: platform.clone(),
        version,
        file_name: format!("{APP_NAME}_{version}_{platform}_{}{ending}", &md5[..8]),
        bytes: bytes.len() as u64,
        md5,
        signature: signature.text(),
    };
    tx.add_boinc_app(&app, bytes).await?;
    let kinds = ramanujan_work::kinds_noticed_in(bytes).join(" ");
    tx.set_property(&kinds_property(&app), kinds.as_bytes()).await?;
    tx.set_property(CODE_KEY, key.as_bytes()).await?;
    tx.commit().await?;
    Ok(app)
}
