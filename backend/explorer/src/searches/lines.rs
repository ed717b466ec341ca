//! The *lines*: endless lists of searches, each with its simplest first.

use std::ops::RangeInclusive;

use ramanujan_atlas::with_commas;
use ramanujan_survey::starts;
use ramanujan_work::{sieve, survey};
use rug::Rational;

use super::shapes::{self, Symmetry};

/// The most that a survey takes for the common denominator of a start.
const DENOMINATOR: i32 = 24;

/// A list of searches that are alike in their cost and, as is hoped, in their yield.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Line {
    /// Families of one degree for the sieve.
    Sieve(usize, Symmetry),
    /// The starts of pFq at z = 1, by their rank.
    AtOne(usize),
    /// The starts of pFq and the other values of z, by their rank.
    Elsewhere(usize),
}

/// A search, as an admin would type it.
#[derive(Debug, Clone, PartialEq)]
pub enum Idea {
    /// A family.
    Sieve {
        /// As `GCF[a, b]`.
        template: String,
        /// With spaces between them.
        ranges: String,
    },
    /// A start in a field.
    Survey {
        /// As `pFq(p, q, z)`.
        field: String,
        /// With commas.
        start: String,
        /// With commas.
        ranges: String,
    },
}

impl Idea {
    /// What it is called. No copy of it is in any line, so this is its key too.
    pub fn name(&self) -> String {
        match self {
            Self::Sieve { template, .. } => template.clone(),
            Self::Survey { field, start, .. } => format!("{field} from {start}"),
        }
    }
}

/// The values of z with this denominator. A field at 1/z is a copy of that at z, and 2F1 has a copy at 1 - z too.
fn arguments(rank: usize, bottom: i64) -> impl Iterator<Item = [i64; 2]> {
    let tops = (1..=bottom).filter(move |&top| *Rational::from((top, bottom)).denom() == bottom);
    tops.flat_map(|top| [-top, top])
        .filter(move |&top| top < 0 || rank > 2 && top < bottom)
        .map(move |top| [top, bottom])
}

fn surveys(alphas: usize, z: [i64; 2], one: i32) -> impl Iterator<Item = Idea> {
    let field = format!("pFq({alphas}, {}, {})", alphas - 1, Rational::from((z[0], z[1])));
    starts(alphas, z, one).map(move |start| {
        // A lower parameter of pFq is its beta plus 1.
        let coordinate =
            |at: usize| Rational::from((start.parameters[at], one)) + u32::from(at >= alphas);
        let point = Vec::from_iter((0..start.ranges.len()).map(coordinate));
        Idea::Survey {
            field: field.clone(),
            start: with_commas(&point),
            ranges: with_commas(&start.ranges),
        }
    })
}

impl Line {
    /// Below degree 3, the families with a symmetry are thin slices of those with none, and as cheap to sieve there.
    pub fn all() -> impl Iterator<Item = Self> {
        let tied = (3..=8)
            .flat_map(|d| [Symmetry::Mirrored, Symmetry::Symmetric].map(|tie| Self::Sieve(d, tie)));
        let fields = (2..=6).flat_map(|rank| [Self::AtOne(rank), Self::Elsewhere(rank)]);
        (1..=8).map(|degree| Self::Sieve(degree, Symmetry::None)).chain(tied).chain(fields)
    }

    /// As it is stored and shown.
    pub fn name(self) -> String {
        match self {
            Self::Sieve(degree, Symmetry::None) => format!("degree {degree}"),
            Self::Sieve(degree, Symmetry::Mirrored) => format!("degree {degree}, mirrored"),
            Self::Sieve(degree, Symmetry::Symmetric) => format!("degree {degree}, symmetric"),
            Self::AtOne(rank) => format!("pFq({}, {rank}, 1)", rank + 1),
            Self::Elsewhere(rank) => format!("pFq({rank}, {}, z)", rank - 1),
        }
    }

    /// Its kind of work.
    pub fn kind(self) -> &'static str {
        if matches!(self, Self::Sieve(..)) { sieve::NAME } else { survey::NAME }
    }

    /// Its searches, in order.
    pub fn ideas(self) -> Box<dyn Iterator<Item = Idea> + Send> {
        match self {
            Self::Sieve(degree, symmetry) => Box::new(
                shapes::families(degree, symmetry)
                    .map(|(template, ranges)| Idea::Sieve { template, ranges }),
            ),
            Self::AtOne(rank) => {
                Box::new((1..=DENOMINATOR).flat_map(move |one| surveys(rank + 1, [1, 1], one)))
            }
            // They go by the product of the two denominators.
            Self::Elsewhere(rank) => Box::new((1_i64..).flat_map(move |height| {
                let ones = (1..=DENOMINATOR).filter(move |&one| height % i64::from(one) == 0);
                ones.flat_map(move |one| {
                    arguments(rank, height / i64::from(one))
                        .flat_map(move |z| surveys(rank, z, one))
                })
            })),
        }
    }

    /// Its part in the time that goes to what is untried, up to a factor. It halves with each step away from the simplest.
    pub(super) fn simplicity(self) -> f64 {
        let steps = match self {
            Self::Sieve(degree, Symmetry::None) => degree,
            Self::Sieve(degree, _) => degree - 1,
            Self::AtOne(rank) => 2 * rank,
            Self::Elsewhere(rank) => 2 * rank + 1,
        };
        0.5_f64.powi(steps as i32)
    }

    /// The server's time for making one of its searches, roughly.
    pub(super) fn making_seconds(self) -> f64 {
        match self {
            Self::Sieve(..) => 0.1,
            Self::AtOne(rank) | Self::Elsewhere(rank) => 2.0 * 4_f64.powi(rank as i32 - 2),
        }
    }

    /// How many hits its first search is expected to have.
    pub(super) fn first_hits(self) -> u64 {
        match self {
            Self::Sieve(1, _) => 400,
            Self::Sieve(..=3, _) => 20,
            _ => 0,
        }
    }

    /// Whether its searches take as much of the hosts' time as they are given, and bring the server little more
    /// work for it.
    pub(super) fn is_wide(self) -> bool {
        matches!(self, Self::Sieve(3.., Symmetry::None) | Self::AtOne(3..) | Self::Elsewhere(3..))
    }

    /// How far a first box may reach. In degree 2 the hits lie further out than the smallest project would go.
    pub fn first_reaches(self) -> RangeInclusive<u64> {
        match self {
            _ if self.is_wide() => 0..=u64::MAX,
            Self::Sieve(2, _) => 256..=512,
            Self::Sieve(..) => 0..=512,
            _ => 0..=32,
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use ramanujan_atlas::{Atlas, Subject, parse_ranges};

    use super::*;

    #[test]
    fn the_first_searches_of_every_line_are_different_and_can_be_read() {
        let mut names = HashSet::new();
        for idea in Line::all().flat_map(|line| line.ideas().take(12)) {
            assert!(names.insert(idea.name()), "{idea:?}");
            match &idea {
                Idea::Sieve { template, .. } => {
                    drop(ramanujan_constants::Template::parse(template).unwrap())
                }
                Idea::Survey { field, start, ranges } => {
                    let atlas =
                        Atlas::new(Subject::parse(field, start, false, None).unwrap()).unwrap();
                    atlas.tiles(&parse_ranges(ranges).unwrap()).unwrap();
                }
            }
        }
        assert_eq!(names.len(), 12 * Line::all().count());
    }
}
