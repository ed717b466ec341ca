//! Joining a project.

use std::fs;

use ramanujan_protocol::{Fingerprint, Message, SecretKey, limits, printable};
use reqwest::Url;

use crate::api::{Api, registration};
use crate::error::{Error, Result};
use crate::folder::{Attachment, FORMAT, Flag, Folder};
use crate::http::Http;
use crate::settings::{Settings, TEMPLATE};
use crate::status::{ERASED, Status};

/// A project's address, and the fingerprint that came with it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct JoinLink {
    pub(crate) url: String,
    pub(crate) key: Option<Fingerprint>,
}

impl JoinLink {
    /// Reads a link as people paste it. `key` is a fingerprint that was given apart from it.
    pub(crate) fn parse(text: &str, key: Option<Fingerprint>) -> Result<Self> {
        let text = text.trim().trim_matches(['\'', '"', '<', '>']);
        let invalid = |why: &str| Error::Invalid(format!("this is not a project's link: {why}"));
        let bare = !text.contains("://");
        let url = Url::parse(&if bare { format!("https://{text}") } else { text.into() });
        let shapeless = || invalid("one looks like https://HOST/#key=FINGERPRINT");
        let mut url = url.map_err(|_| shapeless())?;
        if bare && crate::http::is_loopback(&url) {
            let _ = url.set_scheme("http");
        }
        if !matches!(url.scheme(), "http" | "https") || !url.username().is_empty() {
            return Err(shapeless());
        }
        let linked = url.fragment().filter(|fragment| !fragment.is_empty());
        let linked =
            linked.map(|fragment| fragment.trim_start_matches("key=").parse::<Fingerprint>());
        let linked = linked.transpose().map_err(|cause| invalid(&cause.to_string()))?;
        if linked.zip(key).is_some_and(|(linked, key)| linked != key) {
            return Err(Error::Invalid("the link and --key give different fingerprints".into()));
        }
        url.set_fragment(None);
        url.set_query(None);
        let path = url.path().trim_end_matches('/');
        let path = path.strip_suffix("/join").unwrap_or(path).to_owned();
        url.set_path(&path);
        Ok(Self { url: url.as_str().trim_end_matches('/').into(), key: key.or(linked) })
    }
}

/// Registers with the project and pins its key. Attaching again changes the address, and the name if
/// one is given. With `anew`, a host whose account is erased becomes a new host.
pub(crate) async fn attach(
    folder: &Folder,
    link: &JoinLink,
    name: Option<String>,
    anew: bool,
    settings: &Settings,
) -> Result<Attachment> {
    let name = name.map(|name| name.trim().to_owned());
    registration(name.clone()).check().map_err(|cause| Error::Invalid(cause.to_string()))?;
    let before = match folder.attachment() {
        Err(Error::NotAttached(_)) => None,
        attachment => Some(attachment?),
    };
    let http = Http::new(&link.url, settings)?;
    let (info, url) = (http.project(link.key).await?, http.address());
    let key = info.certificate.project();
    if let Some(before) = before.as_ref().filter(|before| before.key != key) {
        return Err(Error::Invalid(format!(
            "{} is attached to {} with key {}, but this project has key {key}: \
             run `ramanujan-client detach` first, or give another --dir",
            folder.path().display(),
            before.url,
            before.key,
        )));
    }
    let attachment = Attachment {
        format: FORMAT,
        url,
        project: printable(&info.name, limits::NAME_CHARS),
        key,
        serial: info.certificate.serial.max(before.as_ref().map_or(0, |before| before.serial)),
        name,
    };
    folder.create()?;
    let mut api = Api::new(attachment.clone(), folder.key_or_new()?, settings)?;
    let mut standing = api.register().await?;
    if standing.is_erased() && anew {
        api.key = SecretKey::generate()?;
        standing = api.register().await?;
        if !folder.is_running() {
            folder.detach()?;
        }
        folder.set_key(&api.key)?;
        folder.set(Flag::Paused, false)?;
    }
    folder.attach(&attachment)?;
    if !folder.settings().exists() {
        fs::write(folder.settings(), TEMPLATE).map_err(Error::at(&folder.settings()))?;
    }
    Status::note(folder, &standing.clone().into())?;
    if standing.is_erased() {
        return Err(Error::Project(ERASED.into()));
    }
    Ok(attachment)
}

#[cfg(test)]
mod tests {
    use super::*;

    const KEY: &str = "000102030405060708090a0b0c0d0e0f";

    #[test]
    fn links_are_read_as_people_paste_them() {
        let key = Some(Fingerprint(std::array::from_fn(|i| i as u8)));
        for (text, url, key) in [
            (format!("https://a.example/#key={KEY}"), "https://a.example", key),
            (format!(" 'https://a.example/r/join#key={KEY}'\n"), "https://a.example/r", key),
            ("a.example".into(), "https://a.example", None),
            ("127.0.0.1:1729".into(), "http://127.0.0.1:1729", None),
        ] {
            assert_eq!(JoinLink::parse(&text, None).unwrap(), JoinLink { url: url.into(), key });
        }
    }

    #[test]
    fn a_fingerprint_that_is_cut_or_contradicted_is_never_ignored() {
        assert!(JoinLink::parse("https://a.example/#key=0001", None).is_err());
        let link = format!("https://a.example/#key={KEY}");
        assert!(JoinLink::parse(&link, Some(Fingerprint([9; 16]))).is_err());
    }
}
