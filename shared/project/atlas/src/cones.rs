//! Charting a cone: its readouts at a small point, and the kernel's model for each.

use ramanujan_algebra::{Echelon, Matrix};
use ramanujan_recurrences::{Effort, Error as Fault, Steps, Trajectory, Walker};
use ramanujan_survey::{Aim, Chart, Cone, Model};
use rug::Integer;

use crate::atlas::{Measured, Reading};
use crate::rows::{saturated, words};
use crate::{Atlas, Error};

/// What the second row of a readout is multiplied by in the one row that the kernel carries.
const GENERIC: u32 = 7919;
/// What a cone's model may take to be tested: about two seconds.
const CHARTING: Effort = Effort { work: 2e7, ..Effort::BRIEF };
/// A direction with no larger coordinate crosses its poles faster than an easier one is found.
const SHORT: i32 = 6;
/// Singular first steps can turn the rows by an angle that depends on the direction. For about one direction in a
/// hundred that lowers the logarithm of the denominator, by up to 1 as far as has been seen.
const TURNING_MARGIN: f64 = 1.5;

impl Atlas {
    /// What carries a row from past a direction's singular steps to a point of its chamber.
    fn carrier(&self, direction: &[i32], steps: &Trajectory, to: &[i32]) -> Matrix<Integer> {
        let (field, wide) = (self.surveyor().field(), |all: &[i32]| {
            Vec::from_iter(all.iter().map(|&x| i64::from(x)))
        });
        let far = steps.regular_from() as i64 * i64::from(field.denominator);
        let slopes = self.subject.field.parameters(&wide(direction), 0);
        let from = wide(&field.start).into_iter().zip(slopes).map(|(x, slope)| x + far * slope);
        steps.carrier([from.collect(), wide(to)])
    }

    /// The product from the start to a point of a direction's chamber, by way of another direction in it.
    fn other_way(&self, direction: &[i32], to: &[i32]) -> Option<Matrix<Integer>> {
        let field = self.surveyor().field();
        let bent = |power: u32| Vec::from_iter(direction.iter().map(|&x| 4 * x + x.pow(power) % 3));
        let other =
            (1..=2).map(bent).find(|other| field.chamber(other) == field.chamber(direction))?;
        let steps = self.subject.walk(&other).ok()?.steps(&()).ok()?;
        Some(steps.head() * &self.carrier(&other, &steps, to))
    }

    /// The cone of a direction, as that direction shows it.
    fn cone_from(&self, direction: &[i32]) -> Result<Cone, Error> {
        let measured = self.measure(direction, CHARTING)?.filter(|it| !it.readouts.is_empty());
        let Some(Measured { steps, readouts, .. }) = measured else { return Ok(Cone::default()) };
        let base = self.surveyor().field().base(direction);
        let carrier = self.carrier(direction, &steps, &base);
        let way = steps.head() * &carrier;
        let other_way = (steps.regular_from() > 0 && steps.rank() > 2)
            .then(|| self.other_way(direction, &base));
        let blind =
            saturated(Walker::new(&steps, &()).blind_rows()?.iter().map(|row| carrier.after(row)));
        let short = blind.iter().cloned().map(words).collect::<Option<Vec<_>>>();
        let mut cone = Cone { base, blind: short.clone().unwrap_or_default(), aims: Vec::new() };
        for Reading { number, rows, delta, .. } in readouts {
            let own = saturated(blind.iter().cloned().chain(rows.iter().map(|row| way.after(row))));
            // With fewer than two rows of its own, its quotient never changes.
            let [p, q] = &own[blind.len()..] else { continue };
            let row = words(p.iter().zip(q).map(|(p, q)| q.clone() * GENERIC + p))
                .filter(|_| short.is_some());
            let model = row.and_then(|row| self.surveyor().fit(direction, &cone, row, delta));
            let is_turned = |other: &Matrix<Integer>| {
                let turned = rows.each_ref().map(|row| other.after(row));
                Echelon::of(own.iter().chain(&turned).map(Vec::as_slice)).rank() > own.len()
            };
            let may_turn =
                other_way.as_ref().is_some_and(|other| other.as_ref().is_none_or(is_turned));
            let widened = |model| {
                if may_turn { Model { margin: Some(TURNING_MARGIN), ..model } } else { model }
            };
            let aim = Aim { constant: number, model: model.map(widened) };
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
            self.surveyor().specimen(direction)
        });
        walk.is_ok_and(|walk| matches!(walk.steps(&()), Err(Fault::Pole(_))))
    }

    /// What the cone of a direction approximates. It is read off an easy direction, or where that leaves a
    /// doubt, off this one.
    pub fn chart(&self, direction: &[i32]) -> Cone {
        let is_fitted =
            |aim: &Aim| aim.model.as_ref().is_some_and(|model| model.margin != Some(0.0));
        let specimen = self.surveyor().specimen(direction);
        let cone = match self.cone_from(&specimen) {
            Ok(cone) if cone.aims.iter().all(is_fitted) || specimen == direction => Ok(cone),
            first => match self.cone_from(direction) {
                Ok(cone) if cone.aims.iter().all(is_fitted) && !cone.aims.is_empty() => Ok(cone),
                second => first.or(second),
            },
        };
        let aims = vec![Aim { constant: Chart::ANY, model: None }];
        cone.unwrap_or(Cone { aims, ..Cone::default() })
    }
}
