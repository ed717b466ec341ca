//! A project's `project.toml`.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use ramanujan_protocol::Release;
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::toml_file::{FileVersion, read_toml};
use crate::{Error, Result};

/// The settings of a project. [`Self::TEMPLATE`] explains each.
#[derive(Debug, Clone, PartialEq, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    /// The format of the file.
    pub version: FileVersion,
    /// What volunteers see.
    pub name: String,
    /// The address that volunteers use.
    pub url: Option<String>,
    /// How long a unit should take a proven host.
    pub unit_seconds: f64,
    /// How long a unit should take a new host.
    pub first_unit_seconds: f64,
    /// How many units a new host may have out.
    pub first_quota: u32,
    /// How long a host has for a unit.
    pub lease_seconds: u32,
    /// How long a host waits when there is no work.
    pub retry_seconds: u32,
    /// How long finished units are kept.
    pub keep_units_days: u32,
    /// The oldest client that gets work.
    pub min_client: Release,
    /// The limit on requests from one address.
    pub requests_per_second: u32,
    /// The limit on new hosts from one address.
    pub registrations_per_hour: u32,
    /// Whether to believe `X-Forwarded-For`.
    pub behind_proxy: bool,
    /// The files to serve HTTPS with.
    pub tls: Option<Tls>,
}

/// A server's certificate chain and private key, as PEM files.
#[derive(Debug, Clone, PartialEq, Eq, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Tls {
    /// The chain, the server's own certificate first.
    pub certificate: PathBuf,
    /// The private key.
    pub key: PathBuf,
}

/// Who runs a project. These are in its file too, but programs are free to make [`Settings`] field by field.
#[derive(Debug, Clone, Default, PartialEq, Eq, Deserialize)]
pub struct Operator {
    /// A person or a group.
    #[serde(rename = "operator")]
    pub name: Option<String>,
    /// An e-mail address, a web address, or any words.
    pub contact: Option<String>,
}

impl Operator {
    const KEYS: [&str; 2] = ["operator", "contact"];

    /// That of the project in `dir`. What is left blank is not given.
    pub fn load(dir: &Path) -> Result<Self> {
        let Self { name, contact } = read_or_default(&dir.join(Settings::FILE), |_| true)?;
        let given =
            |text: Option<String>| Some(text?.trim().to_owned()).filter(|text| !text.is_empty());
        Ok(Self { name: given(name), contact: given(contact) })
    }
}

fn read_or_default<T: DeserializeOwned + Default>(
    path: &Path,
    is_wanted: fn(&str) -> bool,
) -> Result<T> {
    match std::fs::metadata(path) {
        Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(T::default()),
        _ => read_toml(path, is_wanted),
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            version: FileVersion,
            name: "Ramanujan@home".into(),
            url: None,
            unit_seconds: 600.0,
            first_unit_seconds: 10.0,
            first_quota: 8,
            lease_seconds: 86_400,
            retry_seconds: 10,
            keep_units_days: 14,
            min_client: Release(0, 1, 0),
            requests_per_second: 50,
            registrations_per_hour: 100,
            behind_proxy: false,
            tls: None,
        }
    }
}

impl Settings {
    /// Its name in a project's folder.
    pub const FILE: &str = "project.toml";
    /// What a new project's file holds: every default, commented out.
    pub const TEMPLATE: &str = include_str!("project.toml");

    /// The settings of the project in `dir`. With no file, they are the defaults.
    pub fn load(dir: &Path) -> Result<Self> {
        let path = dir.join(Self::FILE);
        let mut settings: Self = read_or_default(&path, |key| !Operator::KEYS.contains(&key))?;
        settings.check().map_err(|problem| Error::file(&path, problem))?;
        settings.url = settings.url.map(|url| url.trim_end_matches('/').to_owned());
        settings.tls = (settings.tls)
            .map(|tls| Tls { certificate: dir.join(tls.certificate), key: dir.join(tls.key) });
        Ok(settings)
    }

    fn check(&self) -> Result<(), String> {
        for (name, value) in [
            ("unit_seconds", self.unit_seconds),
            ("first_unit_seconds", self.first_unit_seconds),
            ("first_quota", self.first_quota.into()),
            ("lease_seconds", self.lease_seconds.into()),
            ("requests_per_second", self.requests_per_second.into()),
            ("registrations_per_hour", self.registrations_per_hour.into()),
        ] {
            if !(value > 0.0 && value.is_finite()) {
                return Err(format!("{name} must be a number above 0, not {value}"));
            }
        }
        match &self.url {
            Some(url) if !url.starts_with("http://") && !url.starts_with("https://") => {
                Err(format!("url must start with https:// or http://, not {url:?}"))
            }
            _ => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_template_shows_the_true_defaults() {
        let settings = Settings::TEMPLATE.lines().filter_map(|line| line.strip_prefix('#'));
        let text: Vec<_> = settings.filter(|line| !line.starts_with(' ')).collect();
        let dir = tempfile::tempdir().unwrap();
        std::fs::write(dir.path().join(Settings::FILE), text.join("\n")).unwrap();
        let (shown, operator) =
            (Settings::load(dir.path()).unwrap(), Operator::load(dir.path()).unwrap());
        assert!(operator.name.is_some() && operator.contact.is_some());
        assert!(shown.url.is_some() && shown.tls.is_some());
        assert_eq!(Settings { url: None, tls: None, ..shown }, Settings::default());
    }
}
