//! The project's news.

use crate::browse::{Listing, Window};
use crate::{Reader, Result, Time, Writer};

const SELECT: &str = "SELECT id, title, body, posted_at FROM news WHERE is_removed = 0";

record! {
    /// One item of news.
    #[derive(Debug, Clone, PartialEq, Eq, serde::Serialize, schemars::JsonSchema)]
    pub struct News {
        /// Its number.
        pub id: i64,
        /// One line of plain text.
        pub title: String,
        /// Plain text, with an empty line between paragraphs.
        pub text: String,
        /// When it was written.
        pub posted_at: Time,
    }
}

impl News {
    /// Those of its text.
    pub fn paragraphs(&self) -> impl Iterator<Item = &str> {
        self.text.split("\n\n").filter(|paragraph| !paragraph.is_empty())
    }
}

#[doc(hidden)]
impl Reader {
    /// Up to `limit` items, the newest first.
    pub async fn latest_news(&mut self, limit: u32) -> Result<Vec<News>> {
        self.all(&format!("{SELECT} ORDER BY id DESC LIMIT $1"), args![limit]).await
    }

    /// A window of all items, the newest first.
    pub async fn browse_news(&mut self, window: Window) -> Result<Listing<News>> {
        Ok(Listing::within(self.latest_news(u32::MAX).await?.into_iter(), window))
    }

    /// The item with this number, unless it is removed.
    pub async fn news_item(&mut self, id: i64) -> Result<Option<News>> {
        self.optional(&format!("{SELECT} AND id = $1"), args![id]).await
    }
}

#[doc(hidden)]
impl Writer {
    /// Adds an item, and returns its number.
    pub async fn add_news(&mut self, title: &str, text: &str, now: Time) -> Result<i64> {
        let sql = "INSERT INTO news (title, body, posted_at) VALUES ($1, $2, $3) RETURNING id";
        self.one(sql, args![title, text, now]).await
    }

    /// Removes an item with its words, and returns whether there was one.
    pub async fn remove_news(&mut self, id: i64) -> Result<bool> {
        let sql = "UPDATE news SET title = '', body = '', is_removed = 1 WHERE id = $1 AND is_removed = 0";
        Ok(self.changed_by(sql, args![id]).await? == 1)
    }
}
