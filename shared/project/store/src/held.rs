//! Constants that a batch goes on without, because their values are slow or cannot be had.

use ramanujan_numbers::Bits;

use crate::{BatchId, ConstantId, Reader, Result, Writer};

const SELECT_HELD: &str =
    "SELECT h.batch_id, h.constant_id, c.key, h.rest_id, h.accuracy, h.is_waiting, h.problem
    FROM held_constants h JOIN constants c ON c.id = h.constant_id";

record! {
    /// A constant that the units of a batch skip.
    #[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
    #[non_exhaustive]
    pub struct HeldConstant {
        /// The batch.
        pub batch: BatchId,
        /// The constant.
        pub constant: ConstantId,
        /// Its canonical text.
        pub key: String,
        /// The batch that has taken over its tuples, unless they can never be searched.
        pub rest: Option<BatchId>,
        /// The bits that its value is needed to.
        pub accuracy: Bits,
        /// Whether its value is still being computed. No unit of `rest` is cut until then.
        pub is_waiting: bool,
        /// Why it has no value, unless it has one by now.
        pub problem: Option<String>,
    }
}

impl Reader {
    /// The constants that a batch skips.
    pub async fn constants_held_by(&mut self, batch: BatchId) -> Result<Vec<ConstantId>> {
        self.all("SELECT constant_id FROM held_constants WHERE batch_id = $1", args![batch]).await
    }

    /// Up to `limit` constants that keep tuples from being searched, the latest first.
    pub async fn held_constants(&mut self, limit: u32) -> Result<Vec<HeldConstant>> {
        let sql = format!(
            "{SELECT_HELD} WHERE h.problem IS NOT NULL AND NOT EXISTS (SELECT 1 FROM batches b
                 WHERE b.id = h.rest_id AND b.state IN ('finished', 'cancelled'))
             ORDER BY h.batch_id DESC, h.constant_id LIMIT $1"
        );
        self.all(&sql, args![limit]).await
    }

    /// The constant whose value is to be computed next, for a batch that is running.
    pub async fn next_held_constant(&mut self) -> Result<Option<HeldConstant>> {
        let sql = format!(
            "{SELECT_HELD} JOIN batches b ON b.id = h.rest_id
             WHERE h.is_waiting = 1 AND b.state = 'running' ORDER BY h.rest_id LIMIT 1"
        );
        self.optional(&sql, args![]).await
    }
}

impl Writer {
    /// Has a batch skip these constants, each for a reason, and leave their tuples to `rest`.
    pub async fn hold_constants(
        &mut self,
        batch: BatchId,
        constants: &[(ConstantId, String)],
        accuracy: Bits,
        rest: Option<BatchId>,
    ) -> Result<()> {
        let row = |(id, problem): &(_, String)| {
            args![batch, *id, rest, accuracy, rest.is_some(), problem]
        };
        let table =
            "held_constants (batch_id, constant_id, rest_id, accuracy, is_waiting, problem)";
        self.insert(table, constants.iter().map(row).collect(), "ON CONFLICT DO NOTHING").await?;
        let reliance = rest.map(|rest| args![batch, rest]).into_iter().collect();
        let table = "batch_reliances (batch_id, earlier_id)";
        self.insert(table, reliance, "").await
    }

    /// Ends the wait for a value, with the reason if there is none. A batch that got none of the
    /// values that it waited for is paused.
    pub async fn end_wait(&mut self, held: &HeldConstant, problem: Option<&str>) -> Result<()> {
        let sql = "UPDATE held_constants SET is_waiting = 0, problem = $3
                   WHERE batch_id = $1 AND constant_id = $2";
        self.execute(sql, args![held.batch, held.constant, problem]).await?;
        let sql = "UPDATE batches SET state = 'paused' WHERE id = $1 AND state = 'running'
                   AND NOT EXISTS (SELECT 1 FROM held_constants
                       WHERE rest_id = $1 AND (is_waiting = 1 OR problem IS NULL))";
        self.execute(sql, args![held.rest]).await
    }
}
