//! `ramanujan status`.

use ramanujan_protocol::{limits, printable};
use ramanujan_store::graph::GraphStatus;
use ramanujan_store::{BatchState, HeldConstant, HostCounts, StoredUnit, Time, UnitCounts};

use super::batch::{Progress, describe_units, progress_table};
use crate::context::{Context, Ending};
use crate::output::count;

/// How many set-aside units, and how many held constants, are listed.
const LISTED: u32 = 20;

#[derive(serde::Serialize)]
struct Status {
    constants: u64,
    relations: u64,
    graph: GraphStatus,
    hosts: HostCounts,
    units: UnitCounts,
    units_set_aside: Vec<StoredUnit>,
    constants_held: Vec<HeldConstant>,
    /// Those that admins have asked for.
    batches: Vec<Progress>,
    exploring: bool,
}

impl Status {
    fn text(&self) -> String {
        let Self { graph, hosts, units, .. } = self;
        let is_live = |progress: &&Progress| {
            matches!(progress.batch.state, BatchState::Running | BatchState::Paused)
        };
        let live: Vec<_> = self.batches.iter().filter(is_live).collect();
        let mut lines = vec![
            format!("constants  {}", count(self.constants)),
            format!(
                "relations  {} stored, {} implied, {} retracted",
                count(graph.relations),
                count(graph.implied),
                graph.retracted
            ),
            format!(
                "claims     {} to validate, {} to assimilate, {} unconfirmed, {} refuted, {} set aside",
                graph.claims_to_validate,
                graph.claims_to_assimilate,
                graph.claims_unconfirmed,
                graph.claims_refuted,
                graph.claims_set_aside
            ),
            format!("units      {}", describe_units(units)),
            format!(
                "hosts      {} registered, {} active in the last day, {} barred",
                hosts.total, hosts.active, hosts.barred
            ),
            format!("batches    {} unfinished, of {}", live.len(), self.batches.len()),
        ];
        if self.exploring {
            lines.push("explorer   on: `ramanujan explore status` lists its searches".into());
        }
        if !live.is_empty() {
            lines.push(format!("\n{}", progress_table(live)));
        }
        let shown = |note: &str| printable(note, limits::TEXT_CHARS);
        for StoredUnit { id, batch, note, .. } in &self.units_set_aside {
            let note = shown(note.as_deref().unwrap_or_default());
            lines.push(format!("Unit {id} of batch {batch} is set aside: {note}"));
        }
        if units.set_aside > 0 {
            lines.push("`ramanujan batch resume BATCH` issues such units again.".into());
        }
        for HeldConstant { batch, key, rest, is_waiting, problem, .. } in &self.constants_held {
            let (key, problem) = (shown(key), shown(problem.as_deref().unwrap_or_default()));
            let fate = match (rest, is_waiting) {
                (None, _) => "Its tuples cannot be searched".into(),
                (Some(rest), true) => format!("Batch {rest} has its tuples, and waits for it"),
                (Some(rest), false) => format!("`ramanujan batch resume {rest}` tries it again"),
            };
            lines.push(format!("Batch {batch} goes on without {key}: {problem}. {fate}."));
        }
        for claim in &graph.set_aside {
            lines.push(format!("Claim {} is set aside: {}", claim.id, shown(&claim.reason)));
        }
        lines.join("\n")
    }
}

pub(crate) async fn run(context: &Context) -> Ending {
    let mut reader = context.read().await?;
    let graph = reader.graph_status().await?;
    let batches = reader.admins_batches(false).await?;
    let status = Status {
        constants: reader.count_constants().await?,
        relations: graph.relations,
        graph,
        hosts: reader.host_counts(Time::now()).await?,
        units: reader.unit_counts().await?,
        units_set_aside: reader.units_set_aside(LISTED).await?,
        constants_held: reader.held_constants(LISTED).await?,
        batches: Progress::of_each(&mut reader, batches).await?,
        exploring: reader.is_exploring().await?,
    };
    context.print(&status, || status.text())
}
