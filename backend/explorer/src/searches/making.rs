//! Keeping work ready, by making new searches and growing those that yield.

use std::collections::HashMap;
use std::iter::Peekable;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use cpu_time::ThreadTime;
use ramanujan_atlas::{Atlas, Search, Subject, parse_ranges};
use ramanujan_protocol::{limits, printable};
use ramanujan_scheduler::batch_of;
use ramanujan_stage::compute;
use ramanujan_store::{Course, NewSearch, Result, SearchState, Store, Time};
use ramanujan_work::Failure;
use ramanujan_work::sieve;
use ramanujan_work::survey::{self, Order};

use super::judging::grow;
use super::lines::{Idea, Line};
use super::{Books, Boxes, read_books};
use crate::support::{BACKGROUND, refused};

/// A search is put off until its line can afford it, if its smallest box takes this many times a first box.
const TOO_DEAR: f64 = 4.0;

/// A search that is ready to be stored.
pub struct Draft {
    plan: Vec<u8>,
    /// Its boxes.
    pub boxes: Boxes,
}

fn draft_survey(
    field: &str,
    start: &str,
    ranges: &str,
    patience: Duration,
) -> Result<Draft, Failure> {
    let atlas = Atlas::new(Subject::parse(field, start, false, None)?)?;
    let tiles = atlas.tiles(&parse_ranges(ranges)?)?;
    // The pilot has a new thread to itself, whose time does not depend on how busy the machine is.
    let go_on = |_| ThreadTime::now().as_duration() < patience;
    let search = Search { atlas: &atlas, tiles: &tiles, uses_bounds: true, go_on: &go_on };
    let (plan, chart) =
        match rayon::ThreadPoolBuilder::new().num_threads(1).build()?.install(|| search.pilot()) {
            Err(ramanujan_atlas::Error::Stopped) => {
                return Err("naming its cones takes the server too long".into());
            }
            Err(ramanujan_atlas::Error::Invalid(_)) => {
                return Err("the kernel would leave its directions to the server".into());
            }
            outcome => outcome?,
        };
    if atlas.constants().is_empty() {
        return Err("no direction that was sampled approximates a constant".into());
    }
    let charted = survey::encode(&survey::Charted { chart, constants: atlas.constants() });
    if charted.len() >= limits::UNIT_BYTES / 2 {
        return Err("it has too many cones for a unit".into());
    }
    let boxes = Boxes::from(&survey::Tiles::new(plan.clone())?);
    let order = Order { field: field.into(), start: start.into(), constant: None, plan, charted };
    Ok(Draft { plan: survey::encode(&order), boxes })
}

/// Works out how a search of a line is numbered and priced, or says why it gets no box.
pub fn draft(line: Line, idea: &Idea) -> Result<Draft, Failure> {
    match idea {
        Idea::Sieve { template, ranges } => {
            let ranges = ranges.split(' ').map(str::parse).collect::<Result<Vec<_>, _>>()?;
            let tiles = sieve::Tiles::new(sieve::plan(template, &ranges)?)?;
            Ok(Draft { plan: sieve::encode(tiles.plan()), boxes: Boxes::from(&tiles) })
        }
        Idea::Survey { field, start, ranges } => {
            let patience = Books::server_allowance(line, 0.0) / 2.0;
            draft_survey(field, start, ranges, Duration::from_secs_f64(patience))
        }
    }
}

/// Where a line has got to.
struct Cursor {
    ideas: Peekable<Box<dyn Iterator<Item = Idea> + Send>>,
    place: u32,
}

/// What is remembered between searches, only to save working it out again.
#[derive(Default)]
struct Memory {
    cursors: HashMap<Line, Cursor>,
    /// The place of a line's search that has been put off, and the time of its smallest box.
    quotes: HashMap<Line, (u32, f64)>,
}

/// Makes searches. Its clones share their memory.
#[derive(Default, Clone)]
pub(crate) struct Maker(Arc<Mutex<Memory>>);

fn next_place(books: &Books, line: Line) -> u32 {
    books.totals(line).map_or(0, |totals| totals.next_place)
}

impl Maker {
    fn memory(&self) -> MutexGuard<'_, Memory> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn idea(&self, line: Line, place: u32) -> Option<Idea> {
        let known = self.memory().cursors.remove(&line).filter(|cursor| cursor.place <= place);
        let mut cursor =
            known.unwrap_or_else(|| Cursor { ideas: line.ideas().peekable(), place: 0 });
        cursor.ideas.by_ref().take((place - cursor.place) as usize).for_each(drop);
        let idea = cursor.ideas.peek().cloned();
        self.memory().cursors.insert(line, Cursor { place, ..cursor });
        idea
    }

    fn next_line(&self, books: &Books, kind: Option<&str>) -> Line {
        let quotes = &self.memory().quotes;
        books.next_line(kind, |line| {
            quotes.get(&line).filter(|it| it.0 == next_place(books, line)).map_or(0.0, |it| it.1)
        })
    }

    /// Adds a box of one kind of work if one is wanted, and returns whether it was.
    pub(crate) async fn refill(&self, store: &Store, kind: &str) -> Result<bool> {
        let mut reader = store.read().await?;
        if !reader.is_exploring().await? {
            return Ok(false);
        }
        let start = Instant::now();
        let books = read_books(&mut reader).await?;
        let ready = [
            reader.background_seconds(sieve::NAME).await?,
            reader.background_seconds(survey::NAME).await?,
        ];
        let (is_sieve, all) = (kind == sieve::NAME, ready[0] + ready[1]);
        // Some hosts take only one kind. A survey takes long to make, and the sieve does not let the hosts run dry meanwhile.
        let is_wanted = ready[usize::from(!is_sieve)] == 0.0
            || all < books.reserve() && self.next_line(&books, None).kind() == kind
            || all < books.reserve() / 2.0 && is_sieve;
        if !is_wanted {
            return Ok(false);
        }
        let resting = reader.cheapest_resting(kind, books.room_to_grow(kind)).await?;
        drop(reader);
        match resting.filter(|search| books.is_worth_growing(kind, &search.course)) {
            Some(search) => grow(store, &search, search.course.clone()).await?,
            None => self.make(store, &books, self.next_line(&books, Some(kind)), start).await?,
        }
        Ok(true)
    }

    /// Stores a line's next search with its first box, unless another server does. It is charged with all the time
    /// since `start`, as the books take longer to read with every search.
    async fn make(&self, store: &Store, books: &Books, line: Line, start: Instant) -> Result<()> {
        let (own, place) = (self.clone(), next_place(books, line));
        let idea = crate::support::aside(move || own.idea(line, place)).await?;
        let Some(idea) = idea else {
            self.memory().quotes.insert(line, (place, f64::INFINITY));
            return Ok(());
        };
        // Another release may have had the lines in another order.
        let name = idea.name();
        let earlier = store.read().await?.place_of_search(&name).await?;
        let is_copy = earlier.is_some_and(|earlier| earlier != (line.name(), place));
        let drafted = compute(vec![idea], move |idea| match is_copy {
            true => Err("it has been made before".into()),
            false => draft(line, idea).map_err(|why| why.to_string()),
        });
        let drafted = drafted.await?.remove(0).1;
        let (seconds, now) = (start.elapsed().as_secs_f64(), Time::now());

        let (course, batch) = match drafted.flatten() {
            Ok(Draft { plan, boxes }) => {
                let most = books.first_box_seconds(line);
                let course =
                    boxes.begun(boxes.first(most, line.first_reaches()), books.expected_hits(line));
                let quote = (place, course.host_seconds);
                if quote.1 > TOO_DEAR * most
                    && self.memory().quotes.insert(line, quote) != Some(quote)
                {
                    return Ok(());
                }
                let shown = printable(&name, limits::TEXT_CHARS - 1);
                let mut batch =
                    batch_of(line.kind(), plan, Some(shown), BACKGROUND).map_err(refused)?;
                batch.tuples = boxes.end(course.reach);
                (course, Some(batch))
            }
            Err(reason) => {
                (Course { state: SearchState::Retired, reason, ..Course::default() }, None)
            }
        };
        let mut tx = store.write().await?;
        if !tx.is_exploring().await? {
            return Ok(());
        }
        let batch = match batch {
            Some(batch) => Some(tx.add_background_batch(line.kind(), &batch, now).await?),
            None => None,
        };
        let new = NewSearch {
            key: if is_copy { format!("{} {place}", line.name()) } else { name.clone() },
            kind: line.kind().into(),
            line: line.name(),
            place,
            name,
        };
        if tx.add_search(&new, batch, &course, seconds, now).await? {
            tracing::debug!(
                search = new.name,
                reach = course.reach,
                course.reason,
                "a search is made"
            );
            tx.commit().await?;
        }
        Ok(())
    }
}
