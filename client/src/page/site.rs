//! What the page's forms do.

use std::collections::HashMap;
use std::fmt::Display;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use ramanujan_protocol::{Invitation, Link, Message};
use tokio_util::sync::CancellationToken;

use crate::api::registration;
use crate::attach::{JoinLink, attach};
use crate::context::Context;
use crate::error::Error;
use crate::folder::{Flag, replace};
use crate::http::REFUSED;
use crate::settings;
use crate::status::Status;

/// While the page is in view, the project is asked this often how the host stands.
const NEWS_STEP: Duration = Duration::from_secs(10);

/// The contents of a form.
pub(super) type Fields = HashMap<String, String>;

/// A setting that the page can change: its name, its label and its default.
pub(super) type Setting = (&'static str, &'static str, &'static str);

pub(super) const PROXY: Setting = ("proxy", "Proxy: host:port, system or none", "system");
pub(super) const SETTINGS: &[Setting] = &[
    ("cores", "Cores: a number, all, or auto for all but one", "auto"),
    ("cpu_share", "Percent of the time that each works", "100"),
    ("hours", "Hours, such as 22:00-07:00", "always"),
    ("on_battery", "Compute on battery: yes or no", "no"),
    // Linux does not tell how long it has been unused.
    #[cfg(not(target_os = "linux"))]
    ("idle_minutes", "Wait until the computer has been unused for (minutes)", "0"),
    // Windows tells the temperature only to an administrator.
    #[cfg(not(windows))]
    ("max_temperature", "Pause above (°C)", "90"),
    ("max_other_cpu", "Pause while other programs use over (percent)", "75"),
    PROXY,
];

/// Why a form was refused.
pub(super) struct Problem {
    /// The field that is at fault, if one is.
    pub(super) field: Option<&'static str>,
    pub(super) text: String,
}

impl Problem {
    /// For `map_err`: blames a field.
    fn of<E: Display>(field: &'static str) -> impl FnOnce(E) -> Self {
        move |cause| Self { field: Some(field), text: cause.to_string() }
    }
}

impl<E: Into<Error>> From<E> for Problem {
    fn from(cause: E) -> Self {
        Self { field: None, text: cause.into().to_string() }
    }
}

#[derive(derive_more::Deref)]
pub(super) struct Site {
    #[deref]
    pub(super) context: Context,
    pub(super) stop: CancellationToken,
    /// `127.0.0.1:PORT`.
    pub(super) host: String,
    pub(super) token: String,
    /// When the client was last told to ask for its standing.
    pub(super) asked: Mutex<Option<Instant>>,
}

fn field<'a>(fields: &'a Fields, name: &str) -> &'a str {
    fields.get(name).map_or("", |text| text.trim())
}

impl Site {
    pub(super) fn ask_for_news(&self) {
        let mut asked = self.asked.lock().unwrap_or_else(PoisonError::into_inner);
        if asked.is_none_or(|at| at.elapsed() >= NEWS_STEP) {
            *asked = Some(Instant::now());
            // If this fails, the page shows what was last heard.
            drop(self.folder.set(Flag::Refresh, true));
        }
    }

    /// The code that links another host to this one.
    pub(super) fn code(&self) -> Result<Invitation, Error> {
        Ok(Invitation::new(&self.folder.key()?, self.folder.attachment()?.key))
    }

    pub(super) async fn sign_in(&self) -> Result<String, Problem> {
        Ok(self.account_api().await?.sign_in().await?)
    }

    pub(super) async fn join(&self, fields: &Fields) -> Result<(), Problem> {
        let link = JoinLink::parse(field(fields, "link"), None).map_err(Problem::of("link"))?;
        self.attach(&link, fields).await?;
        self.start_at_log_on(fields)
    }

    pub(super) async fn start_anew(&self, fields: &Fields) -> Result<(), Problem> {
        let project = self.folder.attachment()?;
        self.attach(&JoinLink { url: project.url, key: Some(project.key) }, fields).await?;
        Status::await_that(&self.folder, |status| !status.standing.is_erased()).await;
        Ok(())
    }

    /// The form's proxy is saved first, since it may be the only way to the project.
    async fn attach(&self, link: &JoinLink, fields: &Fields) -> Result<(), Problem> {
        let name = Some(field(fields, "name").to_owned()).filter(|name| !name.is_empty());
        registration(name.clone()).check().map_err(Problem::of("name"))?;
        self.save(fields)?;
        let is_named = name.is_some();
        match attach(&self.folder, link, name, true, &self.settings()?).await {
            Err(Error::Project(text)) if is_named && text.starts_with(REFUSED) => {
                Err(Problem::of("name")(text))
            }
            Err(Error::Project(text)) if fields.contains_key("link") => {
                Err(Problem::of("link")(text))
            }
            outcome => Ok(outcome.map(drop)?),
        }
    }

    /// The code may come with the command that was printed for it, and with a mail's line breaks.
    pub(super) async fn link(&self, fields: &Fields) -> Result<(), Problem> {
        let text = field(fields, "code").trim_start_matches("ramanujan-client link");
        let invitation: Invitation =
            text.replace(char::is_whitespace, "").parse().map_err(|_| {
                Problem::of("code")("paste the whole code from your first computer’s page")
            })?;
        if invitation == self.code()? {
            return Err(Problem::of("code")("this code is for your other computers to take"));
        }
        let linked = self.account_api().await?.call(&Link { invitation }).await;
        let standing = linked.map_err(|failure| Problem::of("code")(failure.message))?;
        Status::note(&self.folder, &standing.clone().into())?;
        let hosts = standing.volunteer_hosts;
        Status::await_that(&self.folder, |status| status.standing.volunteer_hosts == hosts).await;
        Ok(())
    }

    /// Saves the settings that a form has, unless one is wrong.
    pub(super) fn save(&self, fields: &Fields) -> Result<(), Problem> {
        let mut given = Vec::new();
        for &(name, ..) in SETTINGS.iter().filter(|setting| fields.contains_key(setting.0)) {
            let text = field(fields, name);
            settings::fault(name, text).map_or(Ok(()), Err).map_err(Problem::of(name))?;
            given.push((name, text));
        }
        let file = self.folder.settings();
        Ok(replace(&file, settings::changed(&file, &given)?.as_bytes())?)
    }

    /// Only the forms of Windows offer this.
    pub(super) fn start_at_log_on(&self, _fields: &Fields) -> Result<(), Problem> {
        #[cfg(windows)]
        match crate::system::service::Service::new(self.folder.path())? {
            service if _fields.contains_key("at_log_on") => service.register()?,
            service if service.is_installed() => service.uninstall()?,
            _ => {}
        }
        Ok(())
    }
}
