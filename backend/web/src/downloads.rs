//! The files that a project offers, and which of them suits a visitor.

use std::collections::BTreeMap;
use std::env::consts::{ARCH, EXE_SUFFIX, OS};
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};
use std::time::SystemTime;

use serde::Serialize;

/// Each file's checksum, with the size and the date that the file then had.
type Checksums = BTreeMap<PathBuf, ((u64, Option<SystemTime>), String)>;
static CHECKSUMS: Mutex<Checksums> = Mutex::new(BTreeMap::new());

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, schemars::JsonSchema, derive_more::Display)]
#[serde(rename_all = "kebab-case")]
pub(crate) enum Platform {
    Windows,
    #[display("macOS")]
    Macos,
    Linux,
    #[display("Linux on ARM")]
    LinuxArm,
}

impl Platform {
    /// The platform that a browser's `User-Agent`, or a file's name, speaks of.
    pub(crate) fn named_in(text: &str) -> Option<Self> {
        let text = text.to_ascii_lowercase();
        let has = |words: &[&str]| words.iter().any(|word| text.contains(word));
        match () {
            () if has(&["android", "iphone", "ipad"]) => None,
            () if has(&["windows"]) => Some(Self::Windows),
            () if has(&["macos", "macintosh"]) => Some(Self::Macos),
            () if !has(&["linux", ".deb"]) => None,
            () if has(&["aarch64", "arm64"]) => Some(Self::LinuxArm),
            () => Some(Self::Linux),
        }
    }
}

#[derive(Serialize, schemars::JsonSchema)]
pub(crate) struct Download {
    pub name: String,
    pub bytes: u64,
    pub sha256: String,
    /// Where it runs, if it is a client.
    pub platform: Option<Platform>,
    #[serde(skip)]
    pub path: PathBuf,
}

fn sha256(path: &Path) -> Option<String> {
    let (mut file, mut piece) = (File::open(path).ok()?, vec![0; 1 << 16]);
    let mut hash = ring::digest::Context::new(&ring::digest::SHA256);
    while let length @ 1.. = file.read(&mut piece).ok()? {
        hash.update(&piece[..length]);
    }
    Some(hex::encode(hash.finish()))
}

impl Download {
    fn of(name: String, path: PathBuf) -> Option<Self> {
        let file = path.metadata().ok().filter(|file| file.is_file())?;
        let state = (file.len(), file.modified().ok());
        let mut known = CHECKSUMS.lock().unwrap_or_else(PoisonError::into_inner);
        if known.get(&path).is_none_or(|(before, _)| *before != state) {
            known.insert(path.clone(), (state, sha256(&path)?));
        }
        let platform = Platform::named_in(&name).filter(|_| name.starts_with("ramanujan-client"));
        Some(Self { name, bytes: file.len(), sha256: known[&path].1.clone(), platform, path })
    }
}

/// The client that was installed with this program.
fn own_client() -> Option<Download> {
    let path =
        std::env::current_exe().ok()?.with_file_name(format!("ramanujan-client{EXE_SUFFIX}"));
    Download::of(format!("ramanujan-client-{OS}-{ARCH}{EXE_SUFFIX}"), path)
}

/// The files of a folder whose names can stand in an address as they are, or else [`own_client`].
pub(crate) fn files_in(folder: &Path) -> Vec<Download> {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "._-+~".contains(c);
    let download = |entry: std::fs::DirEntry| {
        let name = entry.file_name().into_string().ok()?;
        let is_offered = !name.starts_with('.') && name.chars().all(is_plain);
        Download::of(name, entry.path()).filter(|_| is_offered)
    };
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    let mut files: Vec<_> = entries.filter_map(download).collect();
    files.sort_by(|a, b| a.name.cmp(&b.name));
    if files.is_empty() { Vec::from_iter(own_client()) } else { files }
}

/// The easiest file for a platform: an installer, or else one that runs on any of its systems.
pub(crate) fn best_for(files: &[Download], platform: Platform) -> Option<&Download> {
    let ease = |file: &&Download| {
        ["-setup.exe", "-static.", "-aarch64", "-arm64"].map(|mark| file.name.contains(mark))
    };
    files.iter().filter(|file| file.platform == Some(platform)).max_by_key(ease)
}
