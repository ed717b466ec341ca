//! The queue of constants that the server has still to try to identify.
//!
//! It is filled from the table of constants, so it makes no difference how one was added.

use crate::{ConstantId, Error, Reader, Result, Writer};

/// The property that holds the highest id that the queue has been filled to.
const QUEUED_TO: &str = "identification.queued_to";

impl Reader {
    /// The ids above the first, up to the second, are yet to be queued.
    async fn unqueued_constants(&mut self) -> Result<(i64, i64)> {
        let bytes = self.property(QUEUED_TO).await?.unwrap_or_else(|| vec![0; 8]);
        let bytes = bytes.try_into().map_err(|_| Error::Corrupt(QUEUED_TO.into()))?;
        let last = self.one("SELECT COALESCE(MAX(id), 0) FROM constants", args![]).await?;
        Ok((i64::from_le_bytes(bytes), last))
    }

    /// Whether a constant may wait to be identified.
    pub async fn has_constants_to_identify(&mut self) -> Result<bool> {
        let (queued_to, last) = self.unqueued_constants().await?;
        let sql = "SELECT EXISTS (SELECT 1 FROM identification_queue)";
        Ok(queued_to < last || self.one(sql, args![]).await?)
    }
}

impl Writer {
    /// The newest constant that waits to be identified, and how often it was taken before.
    ///
    /// The starter catalogue is left out: its relations are for hosts to find. So are the basis, and the
    /// finds of searches, which are taken class by class.
    pub async fn take_constant_to_identify(&mut self) -> Result<Option<(ConstantId, u32)>> {
        let (queued_to, last) = self.unqueued_constants().await?;
        if queued_to < last {
            let sql = "INSERT INTO identification_queue (constant_id)
                       SELECT id FROM constants c WHERE id > $1 AND searchable = 1 AND NOT EXISTS
                           (SELECT 1 FROM tags WHERE constant_id = c.id AND tag IN ('named', 'paper', 'basis', 'classical'))
                           AND NOT EXISTS (SELECT 1 FROM attempts WHERE constant_id = c.id)
                       ON CONFLICT DO NOTHING";
            self.execute(sql, args![queued_to]).await?;
            self.set_property(QUEUED_TO, &last.to_le_bytes()).await?;
        }
        let sql = "UPDATE identification_queue SET attempts = attempts + 1
                   WHERE constant_id = (SELECT MAX(constant_id) FROM identification_queue)
                   RETURNING constant_id, attempts - 1";
        self.optional(sql, args![]).await
    }

    /// Takes up a constant out of turn, and returns how often it was taken before.
    #[doc(hidden)]
    pub async fn take_to_identify(&mut self, constant: ConstantId) -> Result<u32> {
        let sql = "INSERT INTO identification_queue (constant_id, attempts) VALUES ($1, 1)
                   ON CONFLICT (constant_id) DO UPDATE SET attempts = identification_queue.attempts + 1
                   RETURNING attempts - 1";
        self.one(sql, args![constant]).await
    }

    /// Takes a constant out of the queue.
    pub async fn finish_identifying(&mut self, constant: ConstantId) -> Result<()> {
        let sql = "DELETE FROM identification_queue WHERE constant_id = $1";
        self.execute(sql, args![constant]).await
    }
}
