//! The kinds of work that this program knows, and their spaces and units with the types erased.

use std::ops::Range;
use std::sync::{Arc, PoisonError, RwLock};

use ramanujan_protocol::{self as protocol, AnyUnit, Claim, UnitDigest, UnitId, printable};
use ramanujan_relations::Relation;

use crate::pslq::Pslq;
use crate::sieve::Sieving;
use crate::survey::Surveying;
use crate::{Error, Failure, Fault, Harvest, Kind, Library, Notes, Price};

static BUILT_IN: [Entry; 3] =
    [Entry::of::<Pslq>(), Entry::of::<Sieving>(), Entry::of::<Surveying>()];
static REGISTERED: RwLock<Vec<Entry>> = RwLock::new(Vec::new());

#[derive(Clone, Copy)]
struct Entry {
    name: &'static str,
    space: fn(&[u8]) -> Option<Space>,
    price: fn(&AnyUnit) -> Result<Price, Error>,
    prepare: fn(&AnyUnit, Option<&str>) -> Result<Work, Error>,
}

impl Entry {
    const fn of<K: Kind>() -> Self {
        Self {
            name: K::NAME,
            space: |plan| {
                let (space, price) = K::space(plan)?;
                let space = Arc::new(space);
                let shared = space.clone();
                let unit = move |id, items, library: &mut dyn Library| {
                    let contents = K::unit(&shared, id, items, library)?;
                    let unit = AnyUnit::new(K::NAME, &contents)?;
                    let digest = K::digest(&contents, &unit);
                    Ok((unit, digest))
                };
                let cut = Box::new(move |first, wanted| K::cut(&space, first, wanted));
                Some(Space { price, cut, unit: Box::new(unit) })
            },
            price: |unit| Ok(K::price(&unit.contents()?)),
            prepare: |unit, kernel| {
                let contents = unit.contents()?;
                let (digest, price) = (K::digest(&contents, unit), K::price(&contents));
                let kernel = kernel.or_else(|| K::newer_kernel(&contents, unit));
                Ok(Work { digest, price, kind: Box::new(K::prepare(&contents, kernel)?) })
            },
        }
    }

    fn all() -> Vec<Self> {
        [&BUILT_IN[..], &REGISTERED.read().unwrap_or_else(PoisonError::into_inner)].concat()
    }

    fn named(name: &str) -> Result<Self, Error> {
        Self::all().into_iter().find(|kind| kind.name == name).ok_or_else(|| {
            let why = format!("this release cannot run work of the kind {}", printable(name, 64));
            protocol::Error::Malformed { what: "unit", why }.into()
        })
    }
}

/// Lets every part of this program cut, run and check a further kind of work.
pub fn register<K: Kind>() {
    REGISTERED.write().unwrap_or_else(PoisonError::into_inner).push(Entry::of::<K>());
}

/// The names of the kinds that this program can run.
pub fn kinds() -> Vec<String> {
    Entry::all().iter().map(|kind| kind.name.into()).collect()
}

/// A program that has this text in it says which kinds it can run, without being run.
pub const KINDS_NOTICE: &str = "Kinds of Ramanujan@home work: pslq sieve survey.";

/// The kinds that a program's bytes give notice of. One of release 0.1.0 gives none, and runs PSLQ.
pub fn kinds_noticed_in(program: &[u8]) -> Vec<String> {
    let lead = KINDS_NOTICE.split_inclusive(':').next().unwrap_or_default().as_bytes();
    let start = program.windows(lead.len()).position(|window| window == lead);
    let names = start.and_then(|at| program[at + lead.len()..].split(|&byte| byte == b'.').next());
    let names = names.and_then(|names| str::from_utf8(names).ok()).unwrap_or(Pslq::NAME);
    names.split_whitespace().map(String::from).collect()
}

/// The time that the cost model gives one core for a unit. One that cannot be read takes none.
pub fn cost(unit: &AnyUnit) -> f64 {
    let price = Entry::named(unit.kind()).and_then(|kind| (kind.price)(unit));
    price.map_or(0.0, |price| price.items as f64 * price.item_seconds)
}

/// The numbered items of a batch of any kind.
pub struct Space {
    /// Its size, and the cost of an item.
    pub price: Price,
    cut: Box<dyn Fn(u64, u64) -> u64 + Send + Sync>,
    unit: Box<Maker>,
}

type Maker = dyn Fn(UnitId, Range<u64>, &mut dyn Library) -> Made + Send + Sync;
type Made = Result<(AnyUnit, UnitDigest), Failure>;

impl Space {
    /// None if the kind is unknown, or the plan is not one of its.
    pub fn read(kind: &str, plan: &[u8]) -> Option<Self> {
        (Entry::named(kind).ok()?.space)(plan)
    }

    /// See [`Kind::cut`].
    pub fn cut(&self, first: u64, wanted: u64) -> u64 {
        (self.cut)(first, wanted.min(self.price.items - first))
    }

    /// The unit for a range of items, and its digest.
    pub fn unit(&self, id: UnitId, items: Range<u64>, library: &mut dyn Library) -> Made {
        (self.unit)(id, items, library)
    }
}

/// A unit of any kind, made ready to run.
pub(crate) struct Work {
    pub(crate) digest: UnitDigest,
    pub(crate) price: Price,
    pub(crate) kind: Box<dyn Running>,
}

impl Work {
    pub(crate) fn prepare(unit: &AnyUnit, kernel: Option<&str>) -> Result<Self, Error> {
        (Entry::named(unit.kind())?.prepare)(unit, kernel)
    }
}

/// The methods of [`Kind`] that take `self`.
pub(crate) trait Running: Send + Sync {
    fn kernel(&self) -> &'static str;
    fn grain(&self) -> u64;
    fn run(&self, positions: Range<u64>, notes: &mut Notes) -> Harvest;
    fn judge(&self, claim: &Claim) -> Result<Option<Relation>, Fault>;
}

impl<K: Kind> Running for K {
    fn kernel(&self) -> &'static str {
        Kind::kernel(self)
    }

    fn grain(&self) -> u64 {
        Kind::grain(self)
    }

    fn run(&self, positions: Range<u64>, notes: &mut Notes) -> Harvest {
        Kind::run_noting(self, positions, notes)
    }

    fn judge(&self, claim: &Claim) -> Result<Option<Relation>, Fault> {
        Kind::judge(self, claim)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_notice_names_every_built_in_kind() {
        let program = [b"\xff\0", KINDS_NOTICE.as_bytes(), b"more"].concat();
        assert_eq!(kinds_noticed_in(&program), BUILT_IN.map(|kind| kind.name));
        assert_eq!(kinds_noticed_in(b"an older program"), ["pslq"]);
    }
}
