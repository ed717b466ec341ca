//! Settings: the defaults, then the file, then the environment and the command line.

use std::io::ErrorKind;
use std::num::NonZeroUsize;
use std::ops::RangeInclusive;
use std::path::Path;
use std::time::Duration;

use ramanujan_protocol::printable;
use toml_edit::DocumentMut;

use crate::error::{Error, Result};
use crate::hours::Hours;

/// The file that `attach` leaves in the folder, with every default commented out.
pub(crate) const TEMPLATE: &str = include_str!("settings.toml");
const MAX_CORES: usize = 1024;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Cores {
    Auto,
    All,
    Exactly(NonZeroUsize),
}

impl Cores {
    pub(crate) fn parse(text: &str) -> Result<Self, String> {
        match text.to_ascii_lowercase().as_str() {
            "auto" => Ok(Self::Auto),
            "all" => Ok(Self::All),
            number => (number.parse::<NonZeroUsize>().ok())
                .filter(|count| count.get() <= MAX_CORES)
                .map(Self::Exactly)
                .ok_or_else(|| format!("expected auto, all or a number from 1 to {MAX_CORES}")),
        }
    }

    /// How many that is on a machine with `available` cores.
    pub(crate) fn of(self, available: NonZeroUsize) -> NonZeroUsize {
        match self {
            Self::Auto => NonZeroUsize::new(available.get() - 1).unwrap_or(available),
            Self::All => available,
            Self::Exactly(count) => count,
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Proxy {
    System,
    None,
    At(reqwest::Url),
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Settings {
    pub(crate) cores: Cores,
    /// Percent.
    pub(crate) cpu_share: f64,
    pub(crate) hours: Hours,
    pub(crate) on_battery: bool,
    /// Degrees Celsius.
    pub(crate) max_temperature: Option<f64>,
    /// Percent of the whole processor.
    pub(crate) max_other_cpu: Option<f64>,
    /// How long the keyboard and the mouse must have been left alone.
    pub(crate) idle: Duration,
    pub(crate) page: bool,
    pub(crate) lowest_priority: bool,
    pub(crate) queue: Duration,
    pub(crate) checkpoint: Duration,
    pub(crate) proxy: Proxy,
    pub(crate) timeout: Duration,
    pub(crate) max_backoff: Duration,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            cores: Cores::Auto,
            cpu_share: 100.0,
            hours: Hours::default(),
            on_battery: false,
            max_temperature: Some(90.0),
            max_other_cpu: Some(75.0),
            idle: Duration::ZERO,
            page: true,
            lowest_priority: true,
            queue: Duration::from_secs(2 * 3600),
            checkpoint: Duration::from_secs(20),
            proxy: Proxy::System,
            timeout: Duration::from_secs(60),
            max_backoff: Duration::from_secs(900),
        }
    }
}

impl Settings {
    fn set(&mut self, name: &str, text: &str) -> Result<(), String> {
        let text = text.trim();
        let number = |range: RangeInclusive<f64>| {
            (text.parse().ok().filter(|number| range.contains(number))).ok_or_else(|| {
                format!("expected a number from {} to {}", range.start(), range.end())
            })
        };
        let time = |unit: f64, range| number(range).map(|n| Duration::from_secs_f64(unit * n));
        let percent = || {
            let number = text.trim_end_matches(['%', ' ']).parse().ok();
            number
                .filter(|n| (1.0..=100.0).contains(n))
                .ok_or("expected a percentage from 1 to 100")
        };
        let word = text.to_ascii_lowercase();
        let truth = || match word.as_str() {
            "true" | "yes" | "1" => Ok(true),
            "false" | "no" | "0" => Ok(false),
            _ => Err("expected true or false, or yes or no"),
        };
        match (name, word.as_str()) {
            ("cores", _) => self.cores = Cores::parse(text)?,
            ("cpu_share", _) => self.cpu_share = percent()?,
            ("hours", _) => self.hours = text.parse()?,
            ("on_battery", _) => self.on_battery = truth()?,
            ("page", _) => self.page = truth()?,
            ("idle_minutes", _) => self.idle = time(60.0, 0.0..=1440.0)?,
            ("max_temperature", _) => {
                self.max_temperature = Some(number(0.0..=120.0)?).filter(|&t| t > 0.0)
            }
            ("max_other_cpu", _) => self.max_other_cpu = Some(percent()?).filter(|&p| p < 100.0),
            ("priority", "lowest" | "normal") => self.lowest_priority = word == "lowest",
            ("priority", _) => return Err("expected lowest or normal".into()),
            ("queue_hours", _) => self.queue = time(3600.0, 0.0..=240.0)?,
            ("checkpoint_seconds", _) => self.checkpoint = time(1.0, 1.0..=30.0)?,
            ("proxy", "system") => self.proxy = Proxy::System,
            ("proxy", "none") => self.proxy = Proxy::None,
            ("proxy", _) => self.proxy = Proxy::At(proxy_url(text)?),
            ("timeout", _) => self.timeout = time(1.0, 1.0..=3600.0)?,
            ("max_backoff", _) => self.max_backoff = time(1.0, 1.0..=86400.0)?,
            _ => return Err("there is no such setting".into()),
        }
        Ok(())
    }

    fn read(&mut self, text: &str) -> Result<(), String> {
        // The parser's own message would quote the line, which may hold a password.
        let table: toml::Table = text.parse().map_err(|cause: toml::de::Error| {
            let before = &text.as_bytes()[..cause.span().map_or(0, |span| span.start)];
            let line = 1 + before.iter().filter(|&&byte| byte == b'\n').count();
            format!("line {line}: {}; write `name = 1` or `name = \"text\"`", cause.message())
        })?;
        for (name, value) in table {
            let text = value.as_str().map_or_else(|| value.to_string(), str::to_owned);
            self.set(&name, &text).map_err(|why| format!("{}: {why}", printable(&name, 40)))?;
        }
        Ok(())
    }
}

fn proxy_url(text: &str) -> Result<reqwest::Url, &'static str> {
    if text.contains(char::REPLACEMENT_CHARACTER) {
        return Err("save the file as UTF-8");
    }
    let text = if text.contains("://") { text.into() } else { format!("http://{text}") };
    (text.parse::<reqwest::Url>().ok())
        .filter(|url| matches!(url.scheme(), "http" | "https") && url.path() == "/" && url.fragment().is_none())
        .ok_or("expected system, none or http://name:password@host:port, with any /, # or ? in the password percent-encoded")
}

/// Text as editors save it: UTF-8 or UTF-16, with or without a byte-order mark.
fn decode(bytes: &[u8]) -> String {
    let wide = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>())
    };
    let text = match bytes {
        [0xff, 0xfe, ..] | [_, 0, ..] => wide(u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, _, ..] => wide(u16::from_be_bytes),
        _ => String::from_utf8_lossy(bytes).into_owned(),
    };
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}');
    text.replace("\r\n", "\n").replace('\r', "\n").replace('\u{a0}', " ")
}

/// The file as it is written, or the template if there is none.
pub(crate) fn document(file: &Path) -> Result<DocumentMut> {
    let mistake = |_| Error::Invalid(format!("{} has a mistake: mend it first", file.display()));
    text_of(file)?.parse().map_err(mistake)
}

fn text_of(file: &Path) -> Result<String> {
    match std::fs::read(file) {
        Err(cause) if cause.kind() == ErrorKind::NotFound => Ok(TEMPLATE.into()),
        bytes => Ok(decode(&bytes.map_err(Error::at(file))?)),
    }
}

/// What is wrong with a value that is typed for a setting, if anything.
pub(crate) fn fault(name: &str, text: &str) -> Option<String> {
    Settings::default().set(name, text).err().filter(|_| !text.trim().is_empty())
}

/// The text of the file with some settings changed to values that have no [`fault`]. An empty value restores the default.
pub(crate) fn changed(file: &Path, changes: &[(&str, &str)]) -> Result<String> {
    let mut document = document(file)?;
    for &(name, text) in changes {
        if !text.trim().is_empty() {
            document[name] = toml_edit::value(
                text.trim().parse().unwrap_or_else(|_| toml_edit::Value::from(text.trim())),
            );
        } else if let Some((key, _)) = document.remove_entry(name) {
            // The comments above a setting belong to its key.
            let comments =
                key.leaf_decor().prefix().and_then(|text| text.as_str()).unwrap_or_default();
            let rest = format!("{comments}{}", document.trailing().as_str().unwrap_or_default());
            document.set_trailing(rest);
        }
    }
    Ok(document.to_string())
}

/// Where settings come from, apart from the file.
#[derive(Debug, Clone, Default)]
pub(crate) struct Layers {
    pub(crate) defaults: Settings,
    /// Names and values from the environment and the command line.
    pub(crate) overrides: Vec<(String, String)>,
}

impl Layers {
    /// The settings in force. The file need not exist.
    pub(crate) fn load(&self, file: &Path) -> Result<Settings> {
        let mut settings = self.defaults.clone();
        let invalid = |why| Error::Invalid(format!("{}: {why}", file.display()));
        settings.read(&text_of(file)?).map_err(invalid)?;
        for (name, text) in &self.overrides {
            settings.set(name, text).map_err(|why| {
                let (option, variable) = (name.replace('_', "-"), name.to_ascii_uppercase());
                Error::Invalid(format!("--{option} (or RAMANUJAN_CLIENT_{variable}): {why}"))
            })?;
        }
        Ok(settings)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn load(file: &[u8], overrides: &[(&'static str, &str)]) -> Result<Settings> {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("settings.toml");
        std::fs::write(&path, file).unwrap();
        let overrides = overrides.iter().map(|&(name, text)| (name.into(), text.into())).collect();
        Layers { overrides, ..Layers::default() }.load(&path)
    }

    #[test]
    fn the_template_states_the_defaults() {
        let active = TEMPLATE.lines().filter(|line| !line.starts_with("# "));
        let active: Vec<_> = active.filter_map(|line| line.strip_prefix('#')).collect();
        assert_eq!(active.len(), 14);
        assert_eq!(load(active.join("\n").as_bytes(), &[]).unwrap(), Settings::default());
    }

    #[test]
    fn an_option_overrides_the_file() {
        let settings = load(b"cores = 3\ncpu_share = 40", &[("cpu_share", "25%")]).unwrap();
        assert_eq!((settings.cores.of(NonZeroUsize::MIN).get(), settings.cpu_share), (3, 25.0));
    }

    #[test]
    fn auto_leaves_a_core_free_unless_there_is_only_one() {
        let auto = |cores| Cores::Auto.of(NonZeroUsize::new(cores).unwrap()).get();
        assert_eq!([auto(1), auto(2), auto(16)], [1, 1, 15]);
    }

    #[test]
    fn a_file_saved_on_windows_reads_the_same() {
        let text = "\u{feff}# 90 \u{b0}C\r\ncpu_share = 40\r\n";
        let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [text.as_bytes(), &utf16, b"# 90 \xb0C\r\ncpu_share = 40"] {
            assert_eq!(load(bytes, &[]).unwrap().cpu_share, 40.0);
        }
    }

    #[test]
    fn a_mistake_is_named_and_no_password_is_shown() {
        for (text, expected) in [
            ("core = 2", "core: there is no such setting"),
            ("cores = 0", "cores: expected auto, all or a number"),
            ("cpu_share = 0.5", "cpu_share: expected a percentage"),
            ("timeout = nan", "timeout: expected a number"),
            ("\nproxy = http://me:secret@host", "line 2"),
            ("proxy = 'socks5://me:secret@host'", "proxy: expected"),
        ] {
            let message = load(text.as_bytes(), &[]).unwrap_err().to_string();
            assert!(message.contains(expected) && !message.contains("secret"), "{message}");
        }
    }
}
