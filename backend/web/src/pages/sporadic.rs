//! The hits that nothing accounts for.

use maud::html;
use ramanujan_store::browse::{Listing, Window};

use super::hits::{self, Beside, FoundHit, Hit};
use crate::json::{Paging, Reply, objects, reply_with_proofs};
use crate::problem::Result;
use crate::sums::SPORADIC_HITS;
use crate::view::{Page, heading, no_rows, pager};
use crate::visit::Visit;

pub(super) async fn listed(visit: &Visit, window: Window) -> Result<Listing<Hit>> {
    let all = visit.sporadic_hits().await?;
    let ids = Listing::within(all.iter().copied(), window);
    let hits = Hit::firsts(visit.reader().await?, &ids.items).await?;
    Ok(Listing { complete: all.len() < SPORADIC_HITS as usize, ..ids.with(hits) })
}

pub(crate) async fn page(visit: Visit) -> Result<Page> {
    let window = visit.window()?;
    let list = listed(&visit, window).await?;
    let body = html! {
        (heading("Sporadic hits", "No parametric family that has been fitted holds these, and the prover derives none \
            from classical theorems. One hit stands for its class, and the highest δ comes first."))
        @if list.items.is_empty() { (no_rows(&visit, window, "No hit is sporadic so far.")) }
        @else { (hits::table(&list.items, Beside::Batch)) (pager(&visit, window, &list, "hit")) }
    };
    Ok(Page::new("Sporadic hits", body).under("/families"))
}

objects! {
    SporadicPage(visit: &Visit, window: Window, list: &Listing<Hit>) {
        #[serde(flatten)] paging: Paging = Paging::of(visit, window, list),
        hits: Vec<FoundHit> = list.items.iter().map(FoundHit::of).collect(),
    }
}

pub(crate) async fn api(visit: Visit) -> Reply<SporadicPage> {
    let window = visit.window()?;
    let list = listed(&visit, window).await?;
    reply_with_proofs(&visit, SporadicPage::of(&visit, window, &list)).await
}
