//! The project's news.

use axum::extract::Path;
use maud::{Markup, html};
use ramanujan_store::News;
use ramanujan_store::browse::{Listing, Window};

use crate::json::{Paging, Reply, objects, reply};
use crate::problem::{Problem, Result};
use crate::view::{Page, day, heading, linked, no_rows, pager};
use crate::visit::Visit;

pub(super) fn path(item: &News) -> String {
    format!("/news/{}", item.id)
}

pub(super) fn text(item: &News) -> Markup {
    html! { @for paragraph in item.paragraphs() { p { (linked(paragraph)) } } }
}

pub(crate) async fn list(visit: Visit) -> Result<Page> {
    let window = visit.window()?;
    let list = visit.reader().await?.browse_news(window).await?;
    let body = html! { .prose {
        (heading("News", html! { "From those who run the project. It is also " a href="/news.atom" { "a feed" } "." }))
        @if list.items.is_empty() { (no_rows(&visit, window, "There is no news yet.")) }
        @for item in &list.items {
            section {
                h2 { a href=(path(item)) { (item.title) } }
                p.small.quiet { (day(item.posted_at)) }
                (text(item))
            }
        }
        (pager(&visit, window, &list, "item"))
    } };
    Ok(Page::new("News", body))
}

pub(crate) async fn page(visit: Visit, Path(id): Path<String>) -> Result<Page> {
    let missing = || Problem::missing("There is no such item of news.");
    let item = visit.reader().await?.news_item(id.parse().map_err(|_| missing())?).await?;
    let item = item.ok_or_else(missing)?;
    let body = html! { .prose {
        (heading(&item.title, html! { (day(item.posted_at)) " · " a href="/news" { "All news" } }))
        (text(&item))
    } };
    Ok(Page::new(&item.title, body))
}

objects! {
    NewsPage(visit: &Visit, window: Window, list: Listing<News>) {
        #[serde(flatten)] paging: Paging = Paging::of(visit, window, &list),
        news: Vec<News> = list.items,
    }
}

pub(crate) async fn api(visit: Visit) -> Reply<NewsPage> {
    let window = visit.window()?;
    let list = visit.reader().await?.browse_news(window).await?;
    reply(NewsPage::of(&visit, window, list))
}
