//! How the time is shared out. All here is arithmetic on the totals of the lines, so it can be simulated.

use ramanujan_store::{Course, LineTotals};
use ramanujan_work::sieve;

use super::lines::Line;

/// The sieve's part of all that is spent. The surveys have the rest.
const SIEVE_SHARE: f64 = 0.7;
/// The part of a kind's time that its lines get whatever they yield.
const UNTRIED_SHARE: f64 = 0.3;
/// Boxes after the first get at most this part of a kind's time, and those of them that yield nothing at most that.
const GROWN_SHARE: f64 = 0.5;
const BARREN_SHARE: f64 = 0.15;
/// A search grows if it promises finds at up to this many times their average cost.
const PATIENCE: f64 = 4.0;
/// The server's time for a hit, through all stages, as measured.
pub const HIT_SECONDS: f64 = 0.1;
/// Each search makes every later one dearer by this much, as measured, since the totals are summed for it.
const ROW_SECONDS: f64 = 2e-6;
/// A second of the server is priced as this many of all hosts together, or as this part of all their work so far
/// if that is more. The latter makes the searches fewer and larger as a project ages.
const SERVER_PRICE: f64 = 10.0;
const AGED_SERVER_PRICE: f64 = 1e-4;
/// A first box is worth this many times the price of making it.
const FIRST_BOX: f64 = 2.0;
/// The server may spend this long on the first searches, which are the richest. After that it has this part of one
/// core, and only wide lines get searches while it is over that.
const HEAD_START_SECONDS: f64 = 900.0;
const SERVER_SHARE: f64 = 0.08;
/// A server with time to spare is cheap: its price falls as this power of its load, down to this part of the whole.
const SPARE_PRICE: (i32, f64) = (6, 0.25);
/// The directions of one survey may take the server this part of the hosts' time for it.
const FOLLOWING_SHARE: f64 = 0.15;
/// The work that is kept ready lasts the hosts between these times. It grows as this part of all their work so far.
const READY_SECONDS: [f64; 2] = [30.0, 7200.0];
const READY_SHARE: f64 = 0.01;

/// What the explorer goes by.
#[derive(Debug, Clone)]
pub struct Books {
    /// How many cores of the cost model the hosts are worth together. It is 1 at least.
    pub cores: f64,
    /// The totals of each line that has a search.
    pub lines: Vec<LineTotals>,
}

fn server_seconds(line: &LineTotals) -> f64 {
    line.server_seconds + line.hits as f64 * HIT_SECONDS
}

impl Books {
    fn sum(&self, kind: Option<&str>, of: impl Fn(&LineTotals) -> f64) -> f64 {
        self.lines.iter().filter(|line| kind.is_none_or(|kind| line.kind == kind)).map(of).sum()
    }

    fn host_seconds(&self) -> f64 {
        self.sum(None, |line| line.host_seconds)
    }

    /// What a second of the server is worth, in seconds of a host's core.
    fn server_price(&self) -> f64 {
        (SERVER_PRICE * self.cores).max(AGED_SERVER_PRICE * self.host_seconds())
    }

    /// Those of one line, if it has a search.
    pub fn totals(&self, line: Line) -> Option<&LineTotals> {
        let name = line.name();
        self.lines.iter().find(|totals| totals.line == name)
    }

    /// How much work to keep ready, in seconds of one core. More would be made before the results are in that
    /// should steer it.
    pub fn reserve(&self) -> f64 {
        (READY_SHARE * self.host_seconds())
            .clamp(READY_SECONDS[0] * self.cores, READY_SECONDS[1] * self.cores)
    }

    /// The server's time so far, against what it is allowed.
    fn load(&self) -> f64 {
        let allowed = HEAD_START_SECONDS + SERVER_SHARE * self.host_seconds() / self.cores.max(2.0);
        self.sum(None, server_seconds) / allowed
    }

    /// The most time for the first box of a line's next search. A server that is over its share makes larger ones.
    pub fn first_box_seconds(&self, line: Line) -> f64 {
        let making =
            line.making_seconds() + ROW_SECONDS * self.sum(None, |line| line.searches.into());
        FIRST_BOX * self.server_price() * making * self.load().max(1.0).powi(2)
    }

    /// The hits that it is charged with until its box is judged.
    pub fn expected_hits(&self, line: Line) -> u64 {
        self.totals(line)
            .map_or(line.first_hits(), |totals| totals.hits / u64::from(totals.searches))
    }

    /// The most that the server may spend on a search whose boxes have taken the hosts this long.
    pub fn server_allowance(line: Line, host_seconds: f64) -> f64 {
        16.0 * line.making_seconds() + FOLLOWING_SHARE * host_seconds
    }

    /// The line, of one kind or of any, that is furthest behind its share. A line's share of its kind is in
    /// proportion to its yield, beside the part that it gets for its simplicity. `quote` gives the hosts' time for
    /// a line's next search where that is known to be far over [`Self::first_box_seconds`].
    pub fn next_line(&self, kind: Option<&str>, quote: impl Fn(Line) -> f64) -> Line {
        let load = self.load();
        let (is_strained, price) =
            (load > 1.0, self.server_price() * load.powi(SPARE_PRICE.0).clamp(SPARE_PRICE.1, 1.0));
        let lag = |line: Line| {
            let own = self.totals(line).cloned().unwrap_or_default();
            let akin = Line::all().filter(|other| other.kind() == line.kind());
            let simplicity = line.simplicity() / akin.map(Line::simplicity).sum::<f64>();
            let gains =
                own.gains as f64 / (1.0 + self.sum(Some(line.kind()), |line| line.gains as f64));
            let share = (UNTRIED_SHARE * simplicity + (1.0 - UNTRIED_SHARE) * gains)
                * if line.kind() == sieve::NAME { SIEVE_SHARE } else { 1.0 - SIEVE_SHARE };
            let next = quote(line).max(self.first_box_seconds(line));
            (own.host_seconds + price * server_seconds(&own) + next) / share
        };
        let lines = Line::all().filter(|line| kind.is_none_or(|kind| line.kind() == kind));
        let lines = lines.filter(|line| !is_strained || line.is_wide());
        let lags = lines.map(|line| (lag(line), line));
        lags.min_by(|a, b| a.0.total_cmp(&b.0)).expect("each kind has a wide line").1
    }

    /// The most time that a kind can give to a further box now.
    pub fn room_to_grow(&self, kind: &str) -> f64 {
        let room = |share: f64, free: fn(&LineTotals) -> f64| {
            self.sum(Some(kind), |line| free(line) - (1.0 - share) * line.host_seconds)
        };
        room(GROWN_SHARE, |line| line.first_seconds)
            .min(room(BARREN_SHARE, |line| line.fruitful_seconds))
    }

    /// Whether a search's next box is worth its time, if that yields as much as its last shell has.
    pub fn is_worth_growing(&self, kind: &str, course: &Course) -> bool {
        let price = self.server_price();
        let spent = self.sum(Some(kind), |line| line.host_seconds + price * server_seconds(line));
        let average = spent / self.sum(Some(kind), |line| line.gains as f64).max(1.0);
        course.next_seconds <= PATIENCE * average * course.last_gains as f64
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::searches::Symmetry;

    /// Gives out searches that each take the hosts their first box, and of which those of `rich` have a yield.
    fn after(searches: u32, rich: Line) -> Books {
        let mut books = Books { cores: 2.0, lines: Vec::new() };
        for _ in 0..searches {
            let line = books.next_line(None, |_| 0.0);
            let seconds = books.first_box_seconds(line);
            if books.totals(line).is_none() {
                books.lines.push(LineTotals {
                    line: line.name(),
                    kind: line.kind().into(),
                    ..Default::default()
                });
            }
            let totals = books.lines.iter_mut().find(|totals| totals.line == line.name()).unwrap();
            totals.searches += 1;
            totals.host_seconds += seconds;
            totals.gains += u64::from(line == rich);
        }
        books
    }

    #[test]
    fn a_line_that_yields_gets_most_of_the_time_and_the_others_still_get_some() {
        for rich in [Line::Sieve(2, Symmetry::None), Line::Sieve(4, Symmetry::Mirrored)] {
            let books = after(5000, rich);
            let share = books.totals(rich).unwrap().host_seconds
                / books.sum(Some(sieve::NAME), |line| line.host_seconds);
            assert!((0.7..0.8).contains(&share), "{share}");
            let tried = [Line::Sieve(6, Symmetry::None), Line::AtOne(2), Line::Elsewhere(2)];
            assert!(tried.iter().all(|&line| books.totals(line).is_some()));
        }
    }

    #[test]
    fn a_server_that_is_over_its_share_makes_only_wide_searches() {
        let mut books = after(50, Line::Sieve(2, Symmetry::None));
        assert!(!books.next_line(Some(sieve::NAME), |_| 0.0).is_wide());
        books.lines[0].hits = 100_000;
        assert!(books.next_line(Some(sieve::NAME), |_| 0.0).is_wide());
    }

    #[test]
    fn boxes_that_yielded_nothing_leave_no_room_to_grow() {
        let line =
            LineTotals { kind: sieve::NAME.into(), host_seconds: 100.0, ..Default::default() };
        let room = |first_seconds, fruitful_seconds| {
            let lines = vec![LineTotals { first_seconds, fruitful_seconds, ..line.clone() }];
            Books { cores: 1.0, lines }.room_to_grow(sieve::NAME).round()
        };
        assert_eq!([room(100.0, 100.0), room(85.0, 85.0), room(55.0, 100.0)], [15.0, 0.0, 5.0]);
    }
}
