//! The series of pFq.

use ramanujan_formulas::{Formula, Function};
use ramanujan_numbers::{Ball, Bits};

use super::growth::{Growth, is_zero, number, sign};
use super::job::Job;
use super::total::Series;
use crate::error::undefined;
use crate::{Error, obstacle};

/// The real and imaginary part of a parameter, which may hold the square root of a negative number.
fn complex(job: &Job, formula: &Formula, bits: Bits) -> Result<(Ball, Ball), Error> {
    let part = |formula| complex(job, formula, bits);
    let has_root = formula.parts().any(|part| matches!(part, Formula::Call(Function::Sqrt, _)));
    Ok(match formula {
        Formula::Call(Function::Sqrt, inner) => match job.value(&inner[0], bits)? {
            square if sign(&square).is_lt() => (
                number(0, bits),
                job.value(&Formula::Call(Function::Sqrt, vec![-inner[0].clone()]), bits)?,
            ),
            _ => (job.value(formula, bits)?, number(0, bits)),
        },
        Formula::Neg(a) if has_root => part(a).map(|(x, y)| (-&x, -&y))?,
        Formula::Add(a, b) | Formula::Sub(a, b) | Formula::Mul(a, b) if has_root => {
            let ((x, y), (u, v)) = (part(a)?, part(b)?);
            match formula {
                Formula::Add(..) => (&x + &u, &y + &v),
                Formula::Sub(..) => (&x - &u, &y - &v),
                _ => (&(&x * &u) - &(&y * &v), &(&x * &v) + &(&y * &u)),
            }
        }
        Formula::Div(a, b) if has_root => {
            let ((x, y), scale) =
                (part(a)?, job.value(&(Formula::number(1) / (**b).clone()), bits)?);
            (&x * &scale, &y * &scale)
        }
        _ => (job.value(formula, bits)?, number(0, bits)),
    })
}

/// Real parameters, and one of each conjugate pair with its imaginary part.
struct Parameters(Vec<(Ball, Option<Ball>)>);

impl Parameters {
    fn new(job: &Job, all: &[Formula], bits: Bits) -> Result<Self, Error> {
        let mut rest =
            all.iter().map(|formula| complex(job, formula, bits)).collect::<Result<Vec<_>, _>>()?;
        let mut list = Vec::new();
        while let Some((x, y)) = rest.pop() {
            if !y.contains_zero() {
                let partner = rest.iter().position(|(u, v)| u.overlaps(&x) && v.overlaps(&-&y));
                rest.remove(partner.ok_or_else(|| undefined(job.special, obstacle::CONJUGATE))?);
            }
            list.push((x, Some(y).filter(|y| !y.contains_zero())));
        }
        Ok(Self(list))
    }

    /// The product of `parameter + k` over all of them.
    fn product(&self, k: &Ball) -> Ball {
        self.0.iter().fold(number(1, Bits(0)), |product, (x, y)| match y {
            None => &product * &(x + k),
            Some(y) => &product * &(&(x + k).pow(2) + &y.pow(2)),
        })
    }

    fn sum(&self) -> Ball {
        let twice = self.0.iter().filter(|(_, y)| y.is_some());
        self.0.iter().chain(twice).fold(number(0, Bits(0)), |sum, (x, _)| &sum + x)
    }

    fn radius(&self) -> f64 {
        let size = |x: &Ball| x.mid().to_f64().abs();
        self.0.iter().map(|(x, y)| size(x) + y.as_ref().map_or(0.0, size)).fold(0.0, f64::max)
    }

    /// The least k for which a parameter is exactly -k.
    fn end(&self) -> Option<i64> {
        let whole = self.0.iter().filter(|(x, y)| y.is_none() && x.is_whole());
        let whole = whole.filter_map(|(x, _)| x.mid().to_i32_saturating());
        whole.map(|k| -i64::from(k)).filter(|&k| k >= 0).min()
    }
}

pub(super) fn series<'a>(
    job: &'a Job,
    [above, below]: [&[Formula]; 2],
    z: &Formula,
    bits: Bits,
) -> Result<Series<'a>, Error> {
    let special = job.special;
    let excess = above.len() as i64 - below.len() as i64 - 1;
    let cost = 2.0 * (above.len() + below.len() + 4) as f64;
    let above = Parameters::new(job, above, bits)?;
    let below = Parameters::new(job, below, bits)?;
    let z = job.value(z, bits)?;
    let last = if is_zero(&z) { Some(0) } else { above.end() };
    if below.end().is_some_and(|end| last.is_none_or(|last| end < last)) {
        return Err(undefined(special, "a parameter below is zero or a negative integer"));
    }
    let mut growth = Growth {
        factorial: number(excess, bits),
        power: &(&above.sum() - &below.sum()) - &number(1, bits),
        radius: above.radius().max(below.radius()),
        ..Growth::flat(bits)
    };
    if last.is_none() {
        growth = growth
            .in_powers_of(&z, obstacle::CONTINUATION)
            .map_err(|why| undefined(special, why))?;
        if !(growth.alternates || growth.converges()) {
            return Err(undefined(special, "its series diverges there"));
        }
    }
    let mut term = number(1, bits);
    let terms = Box::new(move |n: i64| {
        if n > 0 {
            let k = number(n - 1, Bits(0));
            let divisor = &below.product(&k) * &number(n, Bits(0));
            term = (&(&term * &z) * &above.product(&k))
                .checked_div(&divisor)
                .ok_or_else(|| undefined(special, obstacle::EDGE))?;
        }
        Ok(vec![term.clone()])
    });
    Ok(Series { first: 0, last, growth, cost, terms })
}
