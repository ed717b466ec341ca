//! One request, with all that a page needs to answer it.

use std::convert::Infallible;
use std::net::{IpAddr, Ipv4Addr};
use std::str::FromStr;
use std::sync::Arc;

use axum::extract::{FromRequestParts, OriginalUri};
use axum::http::header::HOST;
use axum::http::request::Parts;
use axum::http::uri::Authority;
use ramanujan_scheduler::Peer;
use ramanujan_store::browse::Window;
use ramanujan_store::{Reader, Time};
use serde_json::{Value, json};

use crate::Site;
use crate::problem::{Problem, Result};
use crate::view::format::{grouped, shortened};

/// The longest value of a parameter, in characters.
pub(crate) const MAX_INPUT: usize = 4000;
const ROWS_A_PAGE: u32 = 25;
const MAX_ROWS_A_PAGE: u32 = 200;
/// Skipping rows takes time. Those further on are reached by a filter, or by the download.
const MAX_SKIPPED: u32 = 10_000;

/// A word of a parameter, the label of its option in a form, and its meaning.
pub(crate) type Choice<T> = (&'static str, &'static str, T);

/// A parameter of a query, as the API's description has it.
#[derive(serde::Serialize)]
pub(crate) struct Parameter {
    name: &'static str,
    description: &'static str,
    #[serde(rename = "in")]
    place: &'static str,
    required: bool,
    schema: Value,
}

impl Parameter {
    pub(crate) fn text(name: &'static str, description: &'static str) -> Self {
        let (place, required) =
            (if name == "id" { "path" } else { "query" }, ["id", "q"].contains(&name));
        Self { name, description, place, required, schema: json!({ "type": "string" }) }
    }

    pub(crate) fn number(name: &'static str, description: &'static str, most: u32) -> Self {
        let schema = json!({ "type": "integer", "minimum": 1, "maximum": most });
        Self { schema, ..Self::text(name, description) }
    }

    pub(crate) fn choice<T>(
        name: &'static str,
        description: &'static str,
        choices: &[Choice<T>],
    ) -> Self {
        let words = Vec::from_iter(choices.iter().map(|choice| choice.0));
        Self { schema: json!({ "type": "string", "enum": words }), ..Self::text(name, description) }
    }

    /// Those that choose a page of a list.
    pub(crate) fn paging() -> [Self; 2] {
        let limit = Self::number("limit", "Rows a page. The default is 25.", MAX_ROWS_A_PAGE);
        [Self::number("page", "The page, from 1.", MAX_SKIPPED + 1), limit]
    }
}

pub(crate) struct Visit {
    pub site: Arc<Site>,
    pub peer: IpAddr,
    pub now: Time,
    /// The project's address, with no slash at the end.
    pub base: String,
    pub path: String,
    parameters: Vec<(String, String)>,
}

/// The parameters of a query or a form, without those left blank.
fn parameters(encoded: &[u8]) -> Vec<(String, String)> {
    let pairs = form_urlencoded::parse(encoded).map(|(k, v)| (k.into(), v.trim().to_owned()));
    pairs.filter(|(_, value)| !value.is_empty()).collect()
}

/// `path` with a query.
pub(crate) fn url<'a>(path: &str, pairs: impl IntoIterator<Item = (&'a str, &'a str)>) -> String {
    match form_urlencoded::Serializer::new(String::new()).extend_pairs(pairs).finish() {
        query if query.is_empty() => path.to_owned(),
        query => format!("{path}?{query}"),
    }
}

/// The address that the request was sent to. It goes into commands that people paste, so only
/// what a host's name can hold is believed.
fn requested_base(parts: &Parts) -> String {
    let header = |name: &str| parts.headers.get(name)?.to_str().ok();
    let is_plain = |c: char| c.is_ascii_alphanumeric() || ".-_:[]".contains(c);
    let host = header(HOST.as_str()).or(parts.uri.authority().map(Authority::as_str));
    let host = host.filter(|host| host.chars().all(is_plain)).unwrap_or("localhost");
    let scheme = if header("x-forwarded-proto") == Some("https") { "https" } else { "http" };
    format!("{scheme}://{host}")
}

impl FromRequestParts<Arc<Site>> for Visit {
    type Rejection = Infallible;

    async fn from_request_parts(parts: &mut Parts, site: &Arc<Site>) -> Result<Self, Infallible> {
        let base = site.settings.public_url.clone().unwrap_or_else(|| requested_base(parts));
        let peer = parts.extensions.get::<Peer>().map(|peer| peer.0);
        // A nested router sees its paths without their prefix.
        let uri = parts.extensions.get::<OriginalUri>().map_or(&parts.uri, |whole| &whole.0);
        Ok(Self {
            site: site.clone(),
            peer: peer.unwrap_or(Ipv4Addr::LOCALHOST.into()),
            now: Time::now(),
            base: base.trim_end_matches('/').to_owned(),
            path: uri.path().to_owned(),
            parameters: parameters(uri.query().unwrap_or_default().as_bytes()),
        })
    }
}

impl Visit {
    /// With the parameters of a posted form in place of the query's.
    pub(crate) fn with_form(self, body: &[u8]) -> Self {
        Self { parameters: parameters(body), ..self }
    }

    pub(crate) async fn reader(&self) -> Result<Reader> {
        Ok(self.site.settings.store.read().await?)
    }

    /// A parameter as it was given, for showing it back in a form.
    pub(crate) fn given(&self, name: &str) -> Option<&str> {
        self.parameters.iter().find(|pair| pair.0 == name).map(|pair| pair.1.as_str())
    }

    pub(crate) fn text(&self, name: &str) -> Result<Option<&str>> {
        match self.given(name) {
            Some(text) if text.chars().count() > MAX_INPUT => Err(Problem::invalid(format!(
                "The site reads up to {} characters. The ramanujan program reads more.",
                grouped(MAX_INPUT as u64)
            ))),
            text => Ok(text),
        }
    }

    pub(crate) fn required(&self, name: &str) -> Result<&str> {
        self.text(name)?
            .ok_or_else(|| Problem::invalid(format!("The parameter {name} is missing.")))
    }

    /// A whole number from 1 to `most`.
    pub(crate) fn number(&self, name: &str, most: u32) -> Result<Option<u32>> {
        let read = |text: &str| {
            u32::from_str(text).ok().filter(|n| (1..=most).contains(n)).ok_or_else(|| {
                let (most, text) = (grouped(most), shortened(text, 20));
                Problem::invalid(format!(
                    "{name} is a whole number from 1 to {most}, not “{text}”."
                ))
            })
        };
        self.given(name).map(read).transpose()
    }

    pub(crate) fn choice<T: Copy>(&self, name: &str, choices: &[Choice<T>]) -> Result<Option<T>> {
        let read = |text: &str| {
            choices.iter().find(|choice| choice.0 == text).map(|choice| choice.2).ok_or_else(|| {
                let words: Vec<_> = choices.iter().map(|choice| choice.0).collect();
                let (words, text) = (words.join(", "), shortened(text, 20));
                Problem::invalid(format!("{name} is one of {words}, not “{text}”."))
            })
        };
        self.given(name).map(read).transpose()
    }

    /// The rows that `page` and `limit` ask for.
    pub(crate) fn window(&self) -> Result<Window> {
        let take = self.number("limit", MAX_ROWS_A_PAGE)?.unwrap_or(ROWS_A_PAGE);
        let page = self.number("page", MAX_SKIPPED / take + 1)?.unwrap_or(1);
        Ok(Window { skip: (page - 1) * take, take })
    }

    /// The address of the window `step` pages on from this one, if there can be one.
    pub(crate) fn turned(&self, window: Window, step: i32) -> Option<String> {
        let before = (window.skip / window.take).checked_add_signed(step)?;
        let page = (before * window.take <= MAX_SKIPPED).then(|| (before + 1).to_string())?;
        let others = self.without(&["page"]);
        Some(url(&self.path, others.chain([("page", page.as_str())])))
    }

    /// The address at `path` of the whole list that this is a page of. `defaults` are added unless
    /// the query has them.
    pub(crate) fn unpaged(&self, path: &str, defaults: &[(&str, &str)]) -> String {
        let own = self.without(&["page", "limit"]);
        url(path, own.chain(defaults.iter().copied().filter(|pair| self.given(pair.0).is_none())))
    }

    /// The parameters, but for these.
    pub(crate) fn without(&self, names: &[&str]) -> impl Iterator<Item = (&str, &str)> {
        let all = self.parameters.iter().map(|(name, value)| (name.as_str(), value.as_str()));
        all.filter(|(name, _)| !names.contains(name))
    }
}
