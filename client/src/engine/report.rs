//! The engine's account of itself.

use ramanujan_protocol::Shortage;

use super::Engine;
use crate::status::{ERASED, State, Status, UnitStatus, Version};
use crate::store::Unavailable;

impl Engine {
    pub(super) fn snapshot(&self) -> Status {
        let standing = self.courier.standing.clone();
        if standing.is_erased() {
            let reason = Some(ERASED.into());
            return Status { state: State::Idle, reason, standing, ..Status::default() };
        }
        let unit = self.queue.active.first().map(|active| {
            let progress = active.task.job.progress();
            UnitStatus {
                id: active.task.id.0,
                done: progress.done,
                saved: active.saved,
                tuples: progress.tuples,
                claims: progress.claims,
                seconds_left: (active.model_seconds_left() / self.speed()) as u64,
            }
        });
        let store = self.store_problem.as_ref().map(Unavailable::to_string);
        let network = self.courier.failure.as_ref().map(|failure| failure.message.clone());
        let waiting = match self.courier.shortage {
            Some(Shortage::NoWork) => "the project has no work",
            Some(Shortage::Quota) => {
                "the project is checking this host's results before it sends more"
            }
            _ => "waiting for work",
        };
        let (state, reason) = match (&self.objection, &unit) {
            (Some(reason), _) => (State::Paused, Some(reason.clone())),
            (None, Some(_)) => (State::Working, None),
            (None, None) => {
                (State::Idle, store.clone().or(network.clone()).or(Some(waiting.into())))
            }
        };
        let problems =
            [store, network.or(self.courier.unreported.clone()), self.settings_problem.clone()]
                .into_iter();
        let rate = (state == State::Working).then(|| self.meter.tuples_per_second());
        Status {
            version: Version::default(),
            state,
            problems: problems.filter(|problem| *problem != reason).flatten().collect(),
            offline: self.courier.is_offline(),
            reason,
            cores: self.pace().cores,
            unit,
            tuples_per_second: rate.unwrap_or(0),
            queued_units: self.queue.units(),
            unsent_results: self.queue.results.len(),
            standing,
        }
    }

    pub(super) fn publish(&mut self, status: Status) {
        if status != self.status {
            (self.run.show)(&status);
            if status.save(&self.run.folder).is_ok() {
                self.status = status;
            }
        }
    }
}
