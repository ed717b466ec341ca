//! The health check, and metrics in Prometheus's text format.

use std::collections::BTreeMap;
use std::fmt::Write;
use std::sync::LazyLock;
use std::time::Duration;

use axum::extract::State;
use axum::http::StatusCode;
use axum::http::header::CONTENT_TYPE;
use axum::response::IntoResponse;
use ramanujan_protocol::RefusalCode;
use ramanujan_store::browse::Recent;
use ramanujan_store::{LineTotals, Method, Reader, SearchState, Time};

use crate::counters::Counters;
use crate::{Error, Result, Scheduler, keys};

/// A database that takes longer to answer counts as down.
const HEALTH_WAIT: Duration = Duration::from_secs(5);

/// A host may name any release, so only this many of the commonest get a series.
const RELEASES: u32 = 20;

impl Counters {
    pub(super) fn count_response(&self, status: StatusCode) {
        match status.as_u16() {
            429 => self.limited.add(1),
            500.. => self.failed.add(1),
            400.. => self.refused.add(1),
            _ => self.answered.add(1),
        }
    }
}

pub(super) async fn health(State(scheduler): State<Scheduler>) -> Result<&'static str> {
    let query = async { scheduler.store().read().await?.property(keys::ROOT_PROPERTY).await };
    let silent = |_| Error::refused(RefusalCode::Unavailable, "the database does not answer");
    tokio::time::timeout(HEALTH_WAIT, query).await.map_err(silent)??;
    Ok("ok\n")
}

#[derive(Default)]
struct Page(String);

impl Page {
    /// Adds a metric, with one sample for each value of its label. A label of "" means none.
    fn add(&mut self, name: &str, help: &str, label: &str, samples: &[(impl AsRef<str>, u64)]) {
        let kind = if name.ends_with("_total") { "counter" } else { "gauge" };
        let _ = writeln!(self.0, "# HELP ramanujan_{name} {help}\n# TYPE ramanujan_{name} {kind}");
        for (value, sample) in samples {
            let labels = format!("{{{label}=\"{}\"}}", value.as_ref());
            let labels = if label.is_empty() { "" } else { &labels };
            let _ = writeln!(self.0, "ramanujan_{name}{labels} {sample}");
        }
    }
}

/// The counts that take a row for each batch, search or hit.
struct Sums {
    searched: u64,
    hits: u64,
    lines: Vec<LineTotals>,
    searches: Vec<(SearchState, u64)>,
    backlogs: Vec<(Method, u64)>,
}

/// A process serves one project.
static SUMS: LazyLock<Recent<Sums>> = LazyLock::new(Recent::default);

impl Sums {
    async fn read(mut reader: Reader) -> ramanujan_store::Result<Self> {
        Ok(Self {
            searched: reader.count_searched().await?,
            hits: reader.count_hits().await?,
            lines: reader.line_totals().await?,
            searches: reader.search_counts().await?,
            backlogs: reader.backlogs().await?,
        })
    }

    fn add_to(&self, page: &mut Page) {
        page.add("tuples_searched", "Tuples in accepted results.", "", &[("", self.searched)]);
        page.add("hits", "Hits of all batches.", "", &[("", self.hits)]);
        let mut gains = BTreeMap::new();
        for line in &self.lines {
            *gains.entry(&line.kind).or_default() += line.gains;
        }
        let help = "Sporadic classes and new families for the sieve, and better values of delta for surveys.";
        page.add("yield", help, "kind", &Vec::from_iter(gains));
        let count = |state| self.searches.iter().find(|it| it.0 == state).map_or(0, |it| it.1);
        let states = [SearchState::Running, SearchState::Resting, SearchState::Retired];
        let searches = states.map(|state| (state.as_str(), count(state)));
        page.add("searches", "Searches that are steered by their yield.", "state", &searches);
        let backlogs =
            self.backlogs.iter().map(|(method, n)| (method.as_str().replace(' ', "_"), *n));
        page.add(
            "backlog",
            "Finds that a method is not done with.",
            "method",
            &Vec::from_iter(backlogs),
        );
    }
}

pub(super) async fn metrics(State(scheduler): State<Scheduler>) -> Result<impl IntoResponse> {
    let mut reader = scheduler.store().read().await?;
    let (units, hosts) = (reader.unit_counts().await?, reader.host_counts(Time::now()).await?);
    let (graph, running) = (reader.graph_status().await?, reader.running_batches().await?);
    let (sightings, is_exploring) = (reader.count_sightings().await?, reader.is_exploring().await?);
    let releases = reader.release_counts(Time::now(), RELEASES).await?;
    drop(reader);
    let sums = SUMS.get(scheduler.store(), Sums::read).await?;
    let (own, mut page) = (&scheduler.0.counters, Page::default());

    let responses = [
        ("answered", own.answered.get()),
        ("refused", own.refused.get()),
        ("rate_limited", own.limited.get()),
        ("failed", own.failed.get()),
    ];
    page.add("requests_total", "HTTP requests to this process.", "outcome", &responses);
    page.add("units_sent_total", "Units sent by this process.", "", &[("", own.units.get())]);
    let stored = [("", own.results.get())];
    page.add("results_stored_total", "Results stored by this process.", "", &stored);
    let units = [
        ("open", units.open),
        ("leased", units.leased),
        ("reported", units.reported),
        ("set_aside", units.set_aside),
    ];
    page.add("units", "Unfinished units.", "state", &units);
    let hosts = [("registered", hosts.total), ("active", hosts.active), ("barred", hosts.barred)];
    page.add("hosts", "Hosts. Active ones asked for work in the last day.", "kind", &hosts);
    page.add("clients", "Active hosts, by the release of our own client.", "release", &releases);
    let claims = [
        ("to_validate", graph.claims_to_validate),
        ("to_assimilate", graph.claims_to_assimilate),
        ("unconfirmed", graph.claims_unconfirmed),
        ("set_aside", graph.claims_set_aside),
    ];
    page.add("claims", "Claims that wait.", "state", &claims);
    page.add("relations", "Edges of the hypergraph.", "", &[("", graph.relations)]);
    page.add("sightings", "Sightings that wait for the validator.", "", &[("", sightings)]);
    page.add("exploring", "1 while the explorer is on.", "", &[("", is_exploring.into())]);
    sums.add_to(&mut page);
    // The explorer's batches come and go by the thousand, and each label would be a series for ever.
    let (explorers, admins): (Vec<_>, Vec<_>) = running.into_iter().partition(|batch| batch.1);
    let mut left = Vec::from_iter(admins.iter().map(|(id, _, left)| (id.to_string(), *left)));
    let explorers = explorers.iter().map(|batch| batch.2).reduce(u64::saturating_add);
    left.extend(explorers.map(|left| ("explorer".into(), left)));
    page.add("tuples_left", "Tuples of a running batch still to be searched.", "batch", &left);
    Ok(([(CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8")], page.0))
}
