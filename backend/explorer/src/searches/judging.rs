//! Judging each box once its finds have been looked at: the search then grows, rests or is retired.

use std::collections::HashSet;

use ramanujan_atlas::PUBLISHED;
use ramanujan_protocol::Credit;
use ramanujan_store::{
    BatchId, BatchState, Course, Method, NewSearch, Reader, Result, SearchState, Store,
    StoredSearch, Time,
};
use ramanujan_work::sieve;

use super::lines::Line;
use super::{Books, Boxes, read_books};

/// The line of the searches that `batch campaign` makes.
const CAMPAIGN: &str = "campaign";
/// The most time for the first box of one of those, and how far that reaches at most.
const CAMPAIGN_BOX: (f64, u64) = (10.0, 512);
/// A search of the explorer's with more hits than this has a pattern, and storing the rest would teach nothing.
const MOST_HITS: u64 = 5000;

/// The methods that decide whether a hit is news. A box waits for them, also on a server that has no prover.
const DECIDING: [Method; 3] = [Method::Links, Method::Prover, Method::Families];

/// What some gains are, as in "a better delta".
fn in_words(kind: &str, gains: u64) -> String {
    match (kind == sieve::NAME, gains) {
        (true, 0) => "no sporadic class and no new family".into(),
        (true, 1) => "a sporadic class or a new family".into(),
        (true, _) => format!("{gains} sporadic classes or new families"),
        (false, 0) => "no better delta".into(),
        (false, 1) => "a better delta".into(),
        (false, _) => format!("a better delta for {gains} constants"),
    }
}

/// Records a search's new course, and where its batch then ends, unless another server was quicker.
async fn save(
    store: &Store,
    search: &StoredSearch,
    course: &Course,
    end: Option<u64>,
) -> Result<()> {
    let mut tx = store.write().await?;
    if tx.set_course(search.id, (search.course.boxes, search.course.state), course).await? {
        if let Some((batch, end)) = search.batch.zip(end) {
            tx.set_batch_end(batch, end, Time::now()).await?;
        }
        tracing::debug!(search = search.search.name, state = %course.state, course.reason, "a search is judged");
    }
    tx.commit().await
}

/// Gives a search that has been judged to have this course its next box.
pub(super) async fn grow(store: &Store, search: &StoredSearch, course: Course) -> Result<()> {
    let (kind, Some(batch)) = (&search.search.kind, search.batch) else { return Ok(()) };
    let boxes = Boxes::of(&mut store.read().await?, kind, batch).await?;
    let reach = boxes.next(course.reach).unwrap_or(course.reach);
    let grown = Course {
        state: SearchState::Running,
        reason: format!("the edge of its last box gave {}", in_words(kind, course.last_gains)),
        boxes: course.boxes + 1,
        reach,
        host_seconds: course.host_seconds + course.next_seconds,
        ..course
    };
    save(store, search, &grown, Some(boxes.end(reach))).await
}

/// The course of a search whose last box is done.
async fn judged(reader: &mut Reader, search: &StoredSearch, batch: BatchId) -> Result<Course> {
    let (kind, mut course) = (&search.search.kind, search.course.clone());
    let boxes = Boxes::of(reader, kind, batch).await?;
    let gains = match kind.as_str() {
        sieve::NAME => reader.novel_hits(batch).await?,
        _ => {
            reader
                .better_directions(
                    batch,
                    &Vec::from_iter(PUBLISHED.iter().map(|it| &it.constant[..])),
                )
                .await?
        }
    };
    let count_past = |reach: Option<u64>| {
        let past = gains.iter().filter(|(_, point)| Some(boxes.reach_of(point)) > reach);
        HashSet::<_>::from_iter(past.map(|gain| &gain.0)).len() as u64
    };
    let inner = boxes.previous(course.reach);
    (course.gains, course.last_gains) = (count_past(None), count_past(Some(inner)));
    course.hits = search.stored_hits;
    course.host_seconds =
        Credit::core_time(search.credit).as_secs_f64().max(boxes.seconds(course.reach));
    if course.boxes == 1 {
        course.first_seconds = course.host_seconds;
    }
    if course.boxes == 1 || course.last_gains > 0 {
        course.fruitful_seconds = course.host_seconds;
    }
    let next = boxes.next(course.reach);
    course.next_seconds =
        next.map_or(0.0, |next| boxes.seconds(next) - boxes.seconds(course.reach));
    let gave = in_words(kind, course.last_gains);
    (course.state, course.reason) = match (next, course.gains, course.last_gains) {
        (None, ..) => (SearchState::Retired, "it has no larger box".into()),
        (_, 0, _) => (SearchState::Retired, format!("it gave {gave}")),
        (_, _, 0) => (SearchState::Retired, format!("it gave {gave} past {inner}")),
        _ => (
            SearchState::Resting,
            format!("it gave {gave} past {inner}, and waits until a larger box is worth its time"),
        ),
    };
    Ok(course)
}

/// Why a search of the explorer's own should end before its box does.
fn burden(search: &StoredSearch, is_flooded: bool) -> Option<&'static str> {
    let line = Line::all().find(|line| line.name() == search.search.line)?;
    if line.kind() == sieve::NAME {
        return (is_flooded || search.stored_hits > MOST_HITS).then_some("it has a flood of hits");
    }
    let allowed = Books::server_allowance(line, search.course.host_seconds);
    (is_flooded || search.server_seconds > allowed)
        .then_some("it leaves too many directions to the server")
}

/// Judges the searches whose boxes are done, and returns how many there were.
pub(crate) async fn pass(store: &Store) -> Result<u64> {
    let mut reader = store.read().await?;
    let (running, mut count) = (reader.running_searches(&DECIDING).await?, 0);
    drop(reader);
    for (search, is_ripe) in running {
        let (mut reader, Some(id)) = (store.read().await?, search.batch) else { continue };
        let (batch, is_flooded) =
            (reader.existing_batch(id).await?, reader.flood_gauge(id).await?.1);
        // Its box ends early, so the estimates make way for what it has taken and found.
        let seconds = Credit::core_time(search.credit).as_secs_f64();
        let retired = |reason: &str| Course {
            state: SearchState::Retired,
            reason: reason.into(),
            hits: search.stored_hits,
            host_seconds: seconds,
            first_seconds: search.course.first_seconds.min(seconds),
            fruitful_seconds: search.course.fruitful_seconds.min(seconds),
            ..search.course.clone()
        };
        if batch.state == BatchState::Cancelled {
            drop(reader);
            save(store, &search, &retired("an admin cancelled its batch"), None).await?;
        } else if search.course.boxes == 0 {
            // An earlier release has made it, with no end. What it has cut by now is its first box.
            let boxes = Boxes::of(&mut reader, &search.search.kind, id).await?;
            let cut = boxes.first(batch.cut as f64 * batch.tuple_seconds, 0..=u64::MAX);
            let reach = cut.max(boxes.first(CAMPAIGN_BOX.0, 0..=CAMPAIGN_BOX.1));
            drop(reader);
            save(store, &search, &boxes.begun(reach, 0), Some(boxes.end(reach))).await?;
        } else if is_ripe {
            let course = judged(&mut reader, &search, id).await?;
            // Nothing else may be running to give the campaign its turn.
            let grows = search.search.line == CAMPAIGN
                && course.state == SearchState::Resting
                && read_books(&mut reader).await?.is_worth_growing(&search.search.kind, &course);
            drop(reader);
            if grows {
                grow(store, &search, course).await?
            } else {
                save(store, &search, &course, None).await?
            }
        } else if let Some(reason) = burden(&search, is_flooded) {
            drop(reader);
            let mut tx = store.write().await?;
            if tx
                .set_course(search.id, (search.course.boxes, search.course.state), &retired(reason))
                .await?
            {
                tx.mark_flooded(id).await?;
                tx.cancel_batch(id, Time::now()).await?;
            }
            tx.commit().await?;
        } else {
            continue;
        }
        count += 1;
    }
    Ok(count)
}

/// Has a batch of `batch campaign` grow only while it yields, unless it is steered already.
pub async fn steer_campaign(store: &Store, batch: BatchId, name: &str) -> Result<()> {
    let boxes = Boxes::of(&mut store.read().await?, sieve::NAME, batch).await?;
    let course = boxes.begun(boxes.first(CAMPAIGN_BOX.0, 0..=CAMPAIGN_BOX.1), 0);
    let (key, kind, line) = (format!("batch {batch}"), sieve::NAME.into(), CAMPAIGN.into());
    let (new, now) = (NewSearch { key, kind, line, place: 0, name: name.into() }, Time::now());
    let mut tx = store.write().await?;
    if tx.add_search(&new, Some(batch), &course, 0.0, now).await? {
        tx.set_batch_end(batch, boxes.end(course.reach), now).await?;
    }
    tx.commit().await
}
