//! What the walks of one field and start approximate, by the exact method.

use std::collections::{BTreeSet, HashMap};
use std::sync::{Mutex, MutexGuard, PoisonError};

use ramanujan_constants::{Budget, Constant, has_fraction};
use ramanujan_formulas::Formula;
use ramanujan_identify::readout::{Namer, is_algebraic, is_moebius_image};
use ramanujan_numbers::{Ball, Bits};
use ramanujan_recurrences::{
    Delta, Effort, Error as Fault, Readout, Trajectory, Walk, exact_deltas,
};
use ramanujan_survey::{Direction, Interval, Plan, Surveyor, Tiles};

use crate::{Error, Subject};

/// The numbers in a tile, which is about a millisecond of work.
const TILE: u32 = 256;
/// Enough to tell a Moebius transform whose coefficients have 20 digits.
pub(crate) const CLASS_BITS: Bits = Bits(640);

/// What a limit may take to be named. One that takes more has two roots so close that its delta is near -1.
const NAMING_SECONDS: f64 = 60.0;

/// What a direction gives for one constant, by the exact method.
#[derive(Debug, Clone)]
pub struct Confirmed {
    /// The direction.
    pub direction: Direction,
    /// The number of the constant, which its Moebius transforms share.
    pub number: u32,
    /// The constant, if it has a name.
    pub name: Option<Constant>,
    /// The limit of the walk with its best readout.
    pub limit: Constant,
    /// It is computed, and proves nothing.
    pub delta: Delta,
}

impl Confirmed {
    /// The name, or else the limit.
    pub fn constant(&self) -> &Constant {
        self.name.as_ref().unwrap_or(&self.limit)
    }
}

/// The constants that have been met, one of each class.
#[derive(Default)]
struct Classes {
    all: Vec<(Constant, Ball)>,
    /// By key. An algebraic constant has none, since its irrationality measure is known to be 2.
    numbers: HashMap<String, Option<u32>>,
}

/// A readout, with its constant and its exact delta.
pub(crate) struct Reading {
    pub(crate) number: u32,
    constant: Constant,
    pub(crate) rows: Readout,
    pub(crate) delta: Option<f64>,
}

/// A walk, and its readouts.
pub(crate) struct Measured {
    walk: Walk,
    pub(crate) steps: Trajectory,
    pub(crate) readouts: Vec<Reading>,
}

/// What is known of the limits of one field and start. Threads can share it.
pub struct Atlas {
    pub(crate) subject: Subject,
    surveyor: Surveyor,
    namer: Namer,
    classes: Mutex<Classes>,
}

impl Atlas {
    /// It knows no constant yet.
    pub fn new(subject: Subject) -> Result<Self, Error> {
        let surveyor = Surveyor::new(subject.kernel_field()?)?;
        let namer = Namer::new(subject.asked.clone());
        Ok(Self { subject, surveyor, namer, classes: Mutex::default() })
    }

    /// The kernel for its field.
    pub fn surveyor(&self) -> &Surveyor {
        &self.surveyor
    }

    /// The directions of a box, in tiles for one machine.
    pub fn tiles(&self, ranges: &[Interval]) -> Result<Tiles, Error> {
        Ok(Tiles::new(Plan::new(self.surveyor.field().clone(), ranges, TILE)?)?)
    }

    /// The algebraic limits that have been met and left out. A walk's own key is no help, and is not listed.
    pub fn algebraic(&self) -> Vec<String> {
        let mut keys = Vec::from_iter(
            self.classes().numbers.iter().filter(|it| it.1.is_none()).map(|it| it.0.clone()),
        );
        keys.retain(|key| !has_fraction(key));
        keys.sort();
        keys
    }

    /// Whether the one constant that is looked for is algebraic.
    pub fn asks_for_algebraic(&self) -> Result<bool, Error> {
        let value = self
            .subject
            .asked
            .as_ref()
            .map(|asked| asked.evaluate(CLASS_BITS, &Budget::unlimited()));
        Ok(value.transpose()?.as_ref().is_some_and(is_algebraic))
    }

    fn classes(&self) -> MutexGuard<'_, Classes> {
        self.classes.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// The keys of the constants, by their numbers.
    pub fn constants(&self) -> Vec<String> {
        self.classes().all.iter().map(|(constant, _)| constant.key().to_owned()).collect()
    }

    /// Takes these for [`Self::constants`], unless they are that already.
    pub fn recall(&self, keys: &[String]) -> Result<(), Error> {
        let valued = |key: &String| {
            let constant = Constant::parse(key)?;
            let value = constant.evaluate(CLASS_BITS, &Budget::unlimited())?;
            Ok((constant, value))
        };
        if self.constants() != keys {
            let all = keys.iter().map(valued).collect::<Result<_, Error>>()?;
            *self.classes() =
                Classes { all, numbers: keys.iter().cloned().zip((0..).map(Some)).collect() };
        }
        Ok(())
    }

    fn number(&self, constant: &Constant) -> Result<Option<u32>, Error> {
        if let Some(&number) = self.classes().numbers.get(constant.key()) {
            return Ok(number);
        }
        let value = constant.evaluate(CLASS_BITS, &Budget::unlimited())?;
        let is_wanted = self.subject.asked.is_some() || !is_algebraic(&value);
        let Classes { all, numbers } = &mut *self.classes();
        let number = is_wanted.then(|| {
            let known = all.iter().position(|(_, known)| is_moebius_image(known, &value));
            all.extend(known.is_none().then(|| (constant.clone(), value)));
            known.unwrap_or(all.len() - 1) as u32
        });
        Ok(*numbers.entry(constant.key().to_owned()).or_insert(number))
    }

    /// `None` if the walk meets a pole.
    pub(crate) fn measure(
        &self,
        direction: &[i32],
        effort: Effort,
    ) -> Result<Option<Measured>, Error> {
        let walk = self.subject.walk(direction)?;
        let steps = match walk.steps(&()) {
            Err(Fault::Pole(_)) => return Ok(None),
            steps => steps?,
        };
        let (mut constants, mut rows) = (Vec::new(), Vec::new());
        for found in self.namer.approximated(&walk, &steps, &Budget::seconds(NAMING_SECONDS))? {
            if let Some(number) = self.number(&found.constant)? {
                constants.extend(vec![(number, found.constant); found.readouts.len()]);
                rows.extend(found.readouts);
            }
        }
        let deltas = exact_deltas(&steps, &rows, effort, &())?;
        let all = constants.into_iter().zip(rows).zip(deltas);
        let all = all.map(|(((number, constant), rows), delta)| Reading {
            number,
            constant,
            rows,
            delta,
        });
        // A readout that converges like a power of n has the delta -1.
        let readouts = all.filter(|readout| readout.delta != Some(-1.0)).collect();
        Ok(Some(Measured { walk, steps, readouts }))
    }

    /// What a direction gives for each constant whose delta is within reach, and whether that is all of them. It
    /// takes a walk modulo two primes or more, and the exact products at two depths.
    pub fn confirm(&self, direction: &[i32]) -> Result<(Vec<Confirmed>, bool), Error> {
        let Some(Measured { walk, readouts, .. }) = self.measure(direction, Effort::PATIENT)?
        else {
            return Ok((Vec::new(), true));
        };
        let constants = BTreeSet::from_iter(readouts.iter().map(|readout| readout.number));
        let mut all = Vec::<Confirmed>::new();
        for Reading { number, constant, rows, delta } in readouts {
            let Some(delta) = delta.map(Delta::exact) else { continue };
            if all.iter().all(|known| known.number != number || known.delta.value < delta.value) {
                all.retain(|known| known.number != number);
                let is_named = self.subject.asked.is_some() || !constant.formula().has_fraction();
                let limit = Constant::of(Formula::of_walk(&walk, rows)?)?;
                let (direction, name) = (direction.to_vec(), is_named.then_some(constant));
                all.push(Confirmed { direction, number, name, limit, delta });
            }
        }
        let is_whole = all.len() == constants.len();
        Ok((all, is_whole))
    }
}
