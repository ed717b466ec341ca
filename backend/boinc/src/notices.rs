//! The project's news, as the RSS feed that a stock client shows among its notices.

use std::sync::Arc;

use axum::extract::State;
use axum::http::HeaderMap;
use quick_xml::escape::partial_escape;

use crate::Error;
use crate::adapter::{Adapter, XmlReply};
use crate::xml::Xml;

/// Its path, after the project's URL and a slash.
pub(crate) const PATH: &str = "boinc/notices";
/// How often a client fetches it.
pub(crate) const POLL_SECONDS: u32 = 6 * 3600;
/// A client also drops the items that are over 30 days old.
const ITEMS: u32 = 10;

pub(crate) async fn feed(
    State(adapter): State<Arc<Adapter>>,
    headers: HeaderMap,
) -> Result<XmlReply, Error> {
    let (news, url) = (adapter.reader().await?.latest_news(ITEMS).await?, adapter.url(&headers));
    Ok(XmlReply(Xml::document("rss", |xml| {
        xml.group("channel", |xml| {
            for item in &news {
                // The Manager reads both the title and the description as HTML.
                let text = Vec::from_iter(item.paragraphs().map(partial_escape)).join("<br><br>");
                let address = format!("{url}news/{}", item.id);
                xml.group("item", |xml| {
                    xml.put("title", partial_escape(&item.title)).put("description", text);
                    xml.put("link", &address)
                        .put("guid", &address)
                        .put("pubDate", item.posted_at.for_rss());
                });
            }
        });
    })))
}
