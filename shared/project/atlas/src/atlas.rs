//! Charting cones, and confirming directions.

use std::collections::HashMap;
use std::sync::{Mutex, MutexGuard, PoisonError};

use ramanujan_algebra::Matrix;
use ramanujan_constants::{Budget, Constant, has_fraction};
use ramanujan_formulas::Formula;
use ramanujan_identify::readout::{Namer, is_algebraic, is_moebius_image};
use ramanujan_numbers::{Ball, Bits};
use ramanujan_recurrences::{
    Delta, Effort, Error as Fault, Readout, Steps, Trajectory, Walk, Walker, exact_deltas,
};
use ramanujan_survey::{Aim, Chart, Cone, Direction, Interval, Plan, Surveyor, Tiles};
use rug::Integer;

use crate::rows::{saturated, words};
use crate::{Error, Subject};

/// The numbers in a tile, which is about a millisecond of work.
const TILE: u32 = 256;
/// Enough to tell a Moebius transform whose coefficients have 20 digits.
const CLASS_BITS: Bits = Bits(640);
/// What the second row of a readout is multiplied by in the one row that the kernel carries.
const GENERIC: u32 = 7919;

/// What a limit may take to be named. One that takes more has two roots so close that its delta is near -1.
const NAMING_SECONDS: f64 = 60.0;
/// What a cone's model may take to be tested: about two seconds.
const CHARTING: Effort = Effort { work: 2e7, ..Effort::BRIEF };
/// A direction with no larger coordinate crosses its poles faster than an easier one is found.
const SHORT: i32 = 6;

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
struct Reading {
    number: u32,
    constant: Constant,
    rows: Readout,
    delta: Option<f64>,
}

/// A walk, and its readouts.
struct Measured {
    walk: Walk,
    steps: Trajectory,
    readouts: Vec<Reading>,
}

/// What is known of the limits of one field and start. Threads can share it.
pub struct Atlas {
    subject: Subject,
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
    fn measure(&self, direction: &[i32], effort: Effort) -> Result<Option<Measured>, Error> {
        let walk = self.subject.walk(direction)?;
        let steps = match walk.steps(&()) {
            Err(Fault::Invalid(_)) => return Ok(None),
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

    /// What a direction gives for each constant whose delta is within reach. That takes a walk modulo two primes
    /// or more, and the exact products at two depths.
    pub fn confirm(&self, direction: &[i32]) -> Result<Vec<Confirmed>, Error> {
        let Some(Measured { walk, readouts, .. }) = self.measure(direction, Effort::PATIENT)?
        else {
            return Ok(Vec::new());
        };
        if !readouts.is_empty() && readouts.iter().all(|readout| readout.delta.is_none()) {
            return Err(Fault::Unsettled.into());
        }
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
        Ok(all)
    }

    /// The cone of a direction, as that direction shows it.
    fn cone_from(&self, direction: &[i32]) -> Result<Cone, Error> {
        let Some(Measured { steps, readouts, .. }) =
            self.measure(direction, CHARTING)?.filter(|it| !it.readouts.is_empty())
        else {
            return Ok(Cone::default());
        };
        let field = self.surveyor.field();
        let (base, far) =
            (field.base(direction), steps.regular_from() as i64 * i64::from(field.denominator));
        let slopes =
            self.subject.field.parameters(&Vec::from_iter(direction.iter().map(|&x| x.into())), 0);
        let from = field.start.iter().zip(slopes).map(|(&x, slope)| i64::from(x) + far * slope);
        let carrier: Matrix<Integer> =
            steps.carrier([from.collect(), base.iter().map(|&x| x.into()).collect()]);
        let blind =
            saturated(Walker::new(&steps, &()).blind_rows()?.iter().map(|row| carrier.after(row)));
        let short = blind.iter().cloned().map(words).collect::<Option<Vec<_>>>();
        let mut cone = Cone { base, blind: short.clone().unwrap_or_default(), aims: Vec::new() };
        for Reading { number, rows, delta, .. } in readouts {
            let rows = rows.iter().map(|row| carrier.after(&steps.head().after(row)));
            let rows = saturated(blind.iter().cloned().chain(rows));
            // With fewer than two rows of its own, its quotient never changes.
            let [p, q] = &rows[blind.len()..] else { continue };
            let row = words(p.iter().zip(q).map(|(p, q)| q.clone() * GENERIC + p))
                .filter(|_| short.is_some());
            let model = row.and_then(|row| self.surveyor.fit(direction, &cone, row, delta));
            let aim = Aim { constant: number, model };
            if !cone.aims.contains(&aim) {
                cone.aims.push(aim);
            }
        }
        Ok(cone)
    }

    /// Whether the walks of a direction's chamber meet a pole from the start.
    pub fn is_blocked(&self, direction: &[i32]) -> bool {
        let is_short = direction.iter().all(|x| x.abs() <= SHORT);
        let walk = self.subject.walk(&if is_short {
            direction.into()
        } else {
            self.surveyor.specimen(direction)
        });
        walk.is_ok_and(|walk| matches!(walk.steps(&()), Err(Fault::Invalid(_))))
    }

    /// What the cone of a direction approximates. It is read off an easy direction, or where that leaves a
    /// doubt, off this one.
    pub fn chart(&self, direction: &[i32]) -> Cone {
        let is_modelled = |cone: &Cone| {
            cone.aims.iter().all(|aim| aim.model.as_ref().is_some_and(|model| !model.is_bound))
        };
        let specimen = self.surveyor.specimen(direction);
        let cone = match self.cone_from(&specimen) {
            Ok(cone) if is_modelled(&cone) || specimen == direction => Ok(cone),
            first => match self.cone_from(direction) {
                Ok(cone) if is_modelled(&cone) && !cone.aims.is_empty() => Ok(cone),
                second => first.or(second),
            },
        };
        let aims = vec![Aim { constant: Chart::ANY, model: None }];
        cone.unwrap_or(Cone { aims, ..Cone::default() })
    }
}
