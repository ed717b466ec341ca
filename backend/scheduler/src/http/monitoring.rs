//! The health check, and metrics in Prometheus's text format.

use std::fmt::Write;
use std::time::Duration;

use axum::extract::State;
use axum::http::StatusCode;
use axum::http::header::CONTENT_TYPE;
use axum::response::IntoResponse;
use ramanujan_protocol::RefusalCode;
use ramanujan_store::{BatchState, Time};

use crate::counters::Counters;
use crate::{Error, Result, Scheduler, keys};

/// A database that takes longer to answer counts as down.
const HEALTH_WAIT: Duration = Duration::from_secs(5);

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

pub(super) async fn metrics(State(scheduler): State<Scheduler>) -> Result<impl IntoResponse> {
    let mut reader = scheduler.store().read().await?;
    let (units, hosts) = (reader.unit_counts().await?, reader.host_counts(Time::now()).await?);
    let (graph, batches) = (reader.graph_status().await?, reader.batches().await?);
    drop(reader);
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
    let claims = [
        ("to_validate", graph.claims_to_validate),
        ("to_assimilate", graph.claims_to_assimilate),
        ("unconfirmed", graph.claims_unconfirmed),
        ("set_aside", graph.claims_set_aside),
    ];
    page.add("claims", "Claims that wait.", "state", &claims);
    page.add("relations", "Edges of the hypergraph.", "", &[("", graph.relations)]);
    let searched = batches.iter().fold(0, |sum: u64, batch| sum.saturating_add(batch.searched));
    page.add("tuples_searched", "Tuples in accepted results.", "", &[("", searched)]);
    let running = batches.iter().filter(|batch| batch.state == BatchState::Running);
    let left: Vec<_> = running.map(|b| (b.id.to_string(), b.tuples - b.searched)).collect();
    page.add("tuples_left", "Tuples of a running batch still to be searched.", "batch", &left);
    Ok(([(CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8")], page.0))
}
