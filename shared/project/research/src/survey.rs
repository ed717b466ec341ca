//! The best direction of a box for each constant, found on this machine.

use std::num::NonZeroUsize;
use std::time::Instant;

use ramanujan_atlas::{
    Atlas, Confirmed, Outcome, Published, Search, Stage, Subject, Tiles, parse_ranges, record_key,
    with_commas,
};
use ramanujan_recurrences::Delta;
use serde::{Deserialize, Serialize};

use crate::Error;
use crate::speed::{COMPUTED, Exponent};

const MAX_THREADS: usize = 1024;

/// A question for a [`Survey`], as it is typed.
#[derive(Debug, Clone, Deserialize)]
pub struct SurveyQuery {
    /// `pFq(p, q, z)` or `MeijerG(m, n, p, q, z)`.
    pub field: String,
    /// Rational numbers.
    pub start: String,
    /// A range for each coordinate, or one for all.
    pub directions: String,
    /// Whether to take the inverse transposes.
    pub dual: bool,
    /// The only constant to look for.
    pub constant: Option<String>,
}

/// A box in a field, ready to be searched.
pub struct Survey {
    /// What it is about.
    pub subject: Subject,
    /// What is known of its cones.
    pub atlas: Atlas,
    /// Its directions, in the pieces that progress is counted in.
    pub tiles: Tiles,
}

/// The answer of a [`Survey`].
#[derive(Debug, Clone, Serialize)]
pub struct Surveyed {
    field: String,
    dual: bool,
    /// The directions of the box.
    tried: String,
    /// Those that are left if one stands for each symmetry class.
    distinct: u64,
    /// Those of them that approximate a constant.
    converging: u64,
    /// Those of them that meet a pole from the start.
    blocked: u64,
    cones: usize,
    seconds: f64,
    /// The best first.
    best: Vec<Best>,
    /// What else the reader should know, each as a sentence.
    pub notes: Vec<String>,
}

#[derive(Debug, Clone, Serialize)]
struct Best {
    direction: Vec<i32>,
    constant: String,
    latex: String,
    #[serde(flatten)]
    delta: Exponent,
    /// The limit of the walk with its readout, as a constant.
    key: String,
    /// That of the best published result that we know of: by the same method, or as its measure implies.
    published_delta: Option<f64>,
}

impl From<Confirmed> for Best {
    fn from(best: Confirmed) -> Self {
        let constant = best.constant();
        Self {
            constant: constant.to_string(),
            latex: constant.latex(),
            delta: Some(best.delta).into(),
            key: best.limit.to_string(),
            published_delta: Published::best(&record_key(constant, &[]), best.delta.value)
                .map(|it| it.1),
            direction: best.direction,
        }
    }
}

impl Surveyed {
    /// For each constant: its delta, the published one, the direction and the constant.
    pub fn rows(&self) -> Vec<[String; 4]> {
        let shown = |delta: Option<Delta>| delta.map_or(String::new(), |delta| delta.to_string());
        let row = |best: &Best| {
            let deltas = [best.delta.known(), best.published_delta.map(Delta::exact)];
            let [ours, theirs] = deltas.map(shown);
            [ours, theirs, with_commas(&best.direction), best.constant.clone()]
        };
        self.best.iter().map(row).collect()
    }
}

impl Survey {
    /// Reads the question. A range may have an open end.
    pub fn new(query: &SurveyQuery) -> Result<Self, Error> {
        let subject =
            Subject::parse(&query.field, &query.start, query.dual, query.constant.as_deref())?;
        let atlas = Atlas::new(subject.clone())?;
        Ok(Self { tiles: atlas.tiles(&parse_ranges(&query.directions)?)?, subject, atlas })
    }

    /// How many directions its box has, unless that has no end.
    pub fn size(&self) -> Result<u128, Error> {
        let advice = "give both ends, or use `batch create --survey`";
        let endless =
            || Error::Invalid(format!("a range with an open end is never finished: {advice}"));
        self.tiles.size().ok_or_else(endless)
    }

    fn notes(&self, outcome: &Outcome) -> Vec<String> {
        let (mut notes, counts) = (Vec::new(), outcome.counts);
        let wanted = self.subject.asked().unwrap_or("a limit that is of interest");
        notes.extend(match (outcome.best.is_empty(), outcome.unsettled.is_empty()) {
            (false, _) => Some(COMPUTED.to_owned()),
            (true, true) => Some(format!("No direction converges exponentially to {wanted}.")),
            (true, false) => None,
        });
        notes.extend((counts.blocked > 0).then(|| {
            format!(
                "Of {} distinct directions, {} meet a pole from this start, and approximate nothing. To survey \
                 those, start further along one of them.",
                counts.distinct, counts.blocked
            )
        }));
        let algebraic = self.atlas.algebraic().join(", ");
        notes.extend(
            (!algebraic.is_empty()).then(|| format!("Algebraic limits are left out: {algebraic}.")),
        );
        notes.extend(outcome.unsettled.first().map(|first| {
            let (count, first) = (outcome.unsettled.len(), with_commas(first));
            format!("Directions that may be better, but whose delta could not be computed: {count}. One is {first}.")
        }));
        notes
    }

    /// Searches the whole box on `threads`, or else on every core. Without `uses_bounds`, it computes delta in
    /// full for every direction. `go_on` is told of each step, and ends the work by returning false.
    pub fn run(
        &self,
        threads: Option<NonZeroUsize>,
        uses_bounds: bool,
        go_on: &(dyn Fn(Stage) -> bool + Sync),
    ) -> Result<Surveyed, Error> {
        let (tried, start) = (self.size()?.to_string(), Instant::now());
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads.map_or(0, usize::from).min(MAX_THREADS));
        let pool = pool
            .build()
            .map_err(|cause| Error::Invalid(format!("cannot start the threads: {cause}")))?;
        let search = Search { atlas: &self.atlas, tiles: &self.tiles, uses_bounds, go_on };
        let outcome = pool.install(|| search.run(0..self.tiles.count(), Default::default()))?;
        let notes = self.notes(&outcome);
        let mut best = Vec::from_iter(outcome.best.into_values());
        best.sort_by(|a, b| {
            b.delta.value.total_cmp(&a.delta.value).then(a.constant().key().cmp(b.constant().key()))
        });
        Ok(Surveyed {
            field: self.subject.field(),
            dual: self.tiles.plan().field.is_dual,
            tried,
            distinct: outcome.counts.distinct,
            converging: outcome.counts.converging,
            blocked: outcome.counts.blocked,
            cones: outcome.chart.cones.len(),
            seconds: start.elapsed().as_secs_f64(),
            best: best.into_iter().map(Best::from).collect(),
            notes,
        })
    }
}
