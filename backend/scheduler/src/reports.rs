//! Taking units back, with a result or without.

use ramanujan_protocol::{Acknowledgement, Disposition, HandBack, HandedBack, UnitResult, encode};
use ramanujan_store::{HostId, NewResult, Receipt, Time};

use crate::units::stored_id;
use crate::{Result, Scheduler};

impl Scheduler {
    /// Stores a result for the validator, and returns once it is durable. A late result is taken
    /// while its unit is unfinished, and a repeated one changes nothing.
    pub async fn report(
        &self,
        host: HostId,
        result: &UnitResult,
        now: Time,
    ) -> Result<Acknowledgement> {
        let new = NewResult {
            unit: stored_id(result.unit),
            digest: result.digest.0.to_vec(),
            host,
            overflowed: result.unclaimed_from.is_some(),
            body: encode(result),
        };
        let disposition = match self.0.reports.run((new, now)).await?? {
            Receipt::Stored => Disposition::Stored,
            Receipt::Duplicate => Disposition::Duplicate,
            Receipt::NotNeeded => Disposition::NotNeeded,
        };
        self.0.counters.results.add((disposition == Disposition::Stored).into());
        tracing::debug!(%host, unit = %result.unit, ?disposition, "result reported");
        Ok(Acknowledgement { digest: result.digest, disposition })
    }

    /// Ends a host's leases on these units. That is no fault.
    pub async fn hand_back(&self, host: HostId, request: &HandBack) -> Result<HandedBack> {
        let released = self.0.writer.run((host, request.clone()), |tx, (host, request)| {
            Box::pin(async move {
                let mut released = 0;
                for &unit in &request.units {
                    let problem = request.problem.as_deref();
                    released += u32::from(
                        ramanujan_credit::hand_back(tx, stored_id(unit), *host, problem).await?,
                    );
                }
                Ok(released)
            })
        });
        Ok(HandedBack { released: released.await? })
    }
}
