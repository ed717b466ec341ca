//! The project's totals, its throughput and its volunteers.

use std::time::Duration;

use super::{Listing, Ranking, Window};
use crate::{Reader, Result, Time, Volunteer, VolunteerId};

record! {
    /// The size of the project.
    #[derive(Debug, Clone, Copy, PartialEq, serde::Serialize, schemars::JsonSchema)]
    pub struct Totals {
        /// Constants in the library.
        pub constants: u64,
        /// Edges of the hypergraph.
        pub relations: u64,
        /// Tuples in units whose result was accepted.
        pub tuples: u64,
        /// Volunteers who have credit.
        pub volunteers: u64,
    }
}

record! {
    /// A volunteer in the table of credit.
    #[derive(Debug, Clone, PartialEq)]
    pub struct RankedVolunteer {
        /// Who it is.
        pub volunteer: Volunteer,
        /// How many relations its hosts were the first to find.
        pub finds: u64,
    }
}

impl Reader {
    /// The size of the project.
    pub async fn totals(&mut self) -> Result<Totals> {
        let sql = "SELECT (SELECT COUNT(*) FROM constants),
                          (SELECT COUNT(*) FROM relations WHERE state = 'stored'),
                          (SELECT CAST(COALESCE(SUM(searched), 0) AS BIGINT) FROM batches WHERE kind = 'pslq'),
                          (SELECT COUNT(*) FROM volunteers WHERE credit > 0 AND erased_at IS NULL)";
        self.one(sql, args![]).await
    }

    /// When the first result was accepted, to the minute.
    pub async fn first_throughput(&mut self) -> Result<Option<Time>> {
        self.one("SELECT MIN(minute) * 60000 FROM throughput", args![]).await
    }

    /// The tuples searched in each `step` from `start` on, by the step's number. Both are taken
    /// in whole minutes, and steps without work are left out.
    pub async fn throughput_by(&mut self, start: Time, step: Duration) -> Result<Vec<(u32, u64)>> {
        let sql = "SELECT (minute - $1) / $2, CAST(SUM(tuples) AS BIGINT) FROM throughput
                   WHERE minute >= $1 GROUP BY 1 ORDER BY 1";
        self.all(sql, args![start.unix_seconds() / 60, (step.as_secs() / 60).max(1)]).await
    }

    /// A window of the volunteers who have credit, most credit first.
    pub async fn browse_volunteers(&mut self, window: Window) -> Result<Listing<RankedVolunteer>> {
        let ids = self.volunteer_board(None, Ranking::Total, window).await?;
        Ok(ids.with(self.ranked_volunteers(&ids.items).await?))
    }

    /// These volunteers, most credit first.
    pub async fn ranked_volunteers(&mut self, ids: &[VolunteerId]) -> Result<Vec<RankedVolunteer>> {
        let found = self.discoveries(ids).await?;
        let rank = |(id, volunteer)| RankedVolunteer {
            volunteer,
            finds: found.get(&id).map_or(0, |found| found.relations),
        };
        let mut ranked: Vec<_> = self.volunteers_among(ids).await?.into_iter().map(rank).collect();
        let credit = |ranked: &RankedVolunteer| ranked.volunteer.credit.total;
        ranked.sort_by(|a, b| {
            credit(b).total_cmp(&credit(a)).then(b.volunteer.id.cmp(&a.volunteer.id))
        });
        Ok(ranked)
    }
}
