//! Named facts about the project as a whole.

use crate::{Reader, Result, Writer};

impl Reader {
    /// The property's value, if it was ever set.
    pub async fn property(&mut self, name: &str) -> Result<Option<Vec<u8>>> {
        self.optional("SELECT value FROM properties WHERE name = $1", args![name]).await
    }

    /// How far a pass over numbered rows has got, if the property keeps that as text. It starts at 0.
    #[doc(hidden)]
    pub async fn bookmark(&mut self, name: &str) -> Result<i64> {
        let text = self.property(name).await?.unwrap_or_default();
        Ok(String::from_utf8_lossy(&text).parse().unwrap_or(0))
    }
}

impl Writer {
    /// Sets or replaces a property.
    pub async fn set_property(&mut self, name: &str, value: &[u8]) -> Result<()> {
        let sql = "INSERT INTO properties (name, value) VALUES ($1, $2)
                   ON CONFLICT (name) DO UPDATE SET value = excluded.value";
        self.execute(sql, args![name, value]).await
    }
}
