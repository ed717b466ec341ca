//! Other ways to a special function, for the arguments at which its definition has a pole that the
//! function has not, or its series is too slow.

use ramanujan_formulas::{Formula, Function, formula};
use ramanujan_numbers::{Ball, Bits, log2_size};
use rug::Integer;

use super::growth::{cost_of_power, number, sign};
use super::job::{GLANCE, Job};
use super::lerch;
use super::total::{GUARD_BITS, MAX_SERIES_BITS};
use crate::error::undefined;
use crate::value::function::cost;
use crate::{Error, Evaluate, obstacle};

/// Within 2 to this power of 1, a power series needs over a hundred terms for each bit.
const NEAR_ONE: f64 = -7.0;
/// Below this, a series in 1/z is quicker than the acceleration of one in z.
const FAR_LEFT: f64 = -8.0;
/// The most factors of a binomial coefficient that are multiplied out.
const MAX_FACTORS: u32 = 100_000;
/// The highest order of a polylogarithm that is inverted, which takes half as many values of zeta.
const MAX_INVERTED: u32 = 2_000;
/// Up to this degree the differences of a polynomial are quicker than a series that converges.
const MAX_DIFFERENCES: u32 = 100;
/// A parameter is moved by this many bits less than the error that is allowed.
const NUDGE_BITS: u32 = 48;

/// `hyp2f0(a, b, z)` from two convergent series, where x is -1/z.
const TRICOMI: &str = "gamma(b - a)/gamma(b)*x^a*hyp1f1(a, 1 + a - b, x) \
    + gamma(a - b)/gamma(a)*x^b*hyp1f1(b, 1 + b - a, x)";
/// `hyp2f1(a, b, c, z)` from its solutions at 1.
const GAUSS_AT_ONE: &str = "gamma(c)*(\
    gamma(c - a - b)/(gamma(c - a)*gamma(c - b))*hyp2f1(a, b, a + b - c + 1, 1 - z) \
    + (1 - z)^(c - a - b)*gamma(a + b - c)/(gamma(a)*gamma(b))\
    *hyp2f1(c - a, c - b, c - a - b + 1, 1 - z))";
/// `hyp2f1(a, b, c, z)` from its solutions at infinity.
const GAUSS_AT_INFINITY: &str = "gamma(c)*(\
    gamma(b - a)/(gamma(b)*gamma(c - a))*(-z)^(-a)*hyp2f1(a, a - c + 1, a - b + 1, 1/z) \
    + gamma(a - b)/(gamma(a)*gamma(c - b))*(-z)^(-b)*hyp2f1(b, b - c + 1, b - a + 1, 1/z))";
/// `hyp0f1(v + 1, z)` from Hankel's expansion of `besselj(v, x)`, where z is -x^2/4.
const HANKEL: &str = "gamma(v + 1)*(x/2)^(-v)*sqrt(2/(pi*x))*(\
    cos(x - (2*v + 1)*pi/4)*hyp4f1(1/4 + v/2, 3/4 + v/2, 1/4 - v/2, 3/4 - v/2, 1/2, 1/(4*z)) \
    - sin(x - (2*v + 1)*pi/4)*(4*v^2 - 1)/(8*x)\
    *hyp4f1(3/4 + v/2, 5/4 + v/2, 3/4 - v/2, 5/4 - v/2, 3/2, 1/(4*z)))";
/// `hurwitz_zeta(s, a)` for an integer s and a negative a, where b is the first positive n + a.
const REFLECTED: &str =
    "hurwitz_zeta(s, b) + (-1)^s*(hurwitz_zeta(s, 1 - b) - hurwitz_zeta(s, 1 - a))";
/// With k = 2^j, what the j-th use of the duplication formula splits off from Lerch's transcendent
/// if u is -1, and what j uses leave if u is 1.
const DUPLICATED: &str = "k^(1 - s)*z^(k - 1)*lerchphi(u*z^k, s, (a + k - 1)/k)";

/// A value, or none if the function's definition or series is to be used.
type Found = Result<Option<Ball>, Error>;

/// The arguments of a function, under the letters by which formulas know them.
#[derive(Clone)]
struct Point<'a> {
    job: &'a Job<'a>,
    letters: Vec<(&'a str, Formula)>,
}

impl<'a> Point<'a> {
    fn new(job: &'a Job<'a>, letters: &'a str) -> Self {
        let arguments = job.special.children().into_iter().cloned();
        Self { job, letters: letters.split(' ').zip(arguments).collect() }
    }

    /// The same point, at which `letter` stands for `value`.
    fn with(&self, letter: &'a str, value: Formula) -> Self {
        let mut point = self.clone();
        point.letters.insert(0, (letter, value));
        point
    }

    /// The same point, at which `letter` stands for a formula in the others.
    fn naming(&self, letter: &'a str, text: &'static str) -> Self {
        self.with(letter, self.formula(text))
    }

    fn formula(&self, text: &'static str) -> Formula {
        formula(text, &Vec::from_iter(self.letters.iter().map(|(letter, value)| (*letter, value))))
    }

    fn value(&self, text: &'static str) -> Result<Ball, Error> {
        self.job.value(&self.formula(text), self.job.bits)
    }

    fn glance(&self, text: &'static str) -> Result<Ball, Error> {
        self.job.value(&self.formula(text), GLANCE)
    }

    fn integer(&self, text: &'static str) -> Option<Integer> {
        self.job.integer(&self.formula(text))
    }

    fn is_measured(&self) -> bool {
        self.letters.iter().any(|(_, formula)| formula.is_measured())
    }

    /// `log2(1 - z)`, if z is a little below 1.
    fn near_one(&self) -> Result<Option<f64>, Error> {
        let gap = self.glance("1 - z")?;
        Ok(Some(log2_size(gap.mid())).filter(|size| sign(&gap).is_gt() && *size < NEAR_ONE))
    }

    /// A formula whose two terms may have poles that cancel. It is evaluated with b moved aside,
    /// and a far larger move shows what that changes.
    fn nudged(&self, text: &'static str) -> Found {
        let with_b_aside = |by: u32| {
            let formula =
                self.with("k", Formula::number(by)).naming("b", "b + 1/2^k").formula(text);
            // Where there are such poles, their arguments and their difference each lose `by` bits.
            match formula.once(Bits(by + GUARD_BITS), self.job.budget) {
                Ok(value) if value.accuracy().0 >= by => Ok(value),
                _ => formula.once(Bits(3 * by + GUARD_BITS), self.job.budget),
            }
        };
        let bits = self.job.bits;
        let value = with_b_aside(bits.0 + NUDGE_BITS)?;
        // More precision may be out of reach, and then the function's own series does better.
        if value.accuracy() < bits && (self.is_measured() || 3 * bits.0 > MAX_SERIES_BITS.0) {
            return Ok(None);
        }
        let change = (&with_b_aside(NUDGE_BITS)? - &value).abs().bounds().1;
        Ok(Some(value.widened(&(change << 4u32 >> bits.0))))
    }
}

/// The value, if the arguments call for another way to it.
pub(super) fn shortcut(job: &Job) -> Found {
    let at = |letters| Point::new(job, letters);
    let is_negative = |order| job.integer(order).is_some_and(|order| order < 0);
    match job.special {
        Formula::Call(Function::BesselJ, all) if is_negative(&all[0]) => {
            at("v x").value("(-1)^v*besselj(-v, x)").map(Some)
        }
        Formula::Call(Function::BesselI, all) if is_negative(&all[0]) => {
            at("v x").value("besseli(-v, x)").map(Some)
        }
        Formula::Call(Function::EllipK, all) if job.integer(&all[0]).is_some_and(|m| m == 1) => {
            Err(undefined(job.special, "it is infinite there"))
        }
        Formula::Call(Function::EllipK, _) => at("m").value("pi/(2*agm(1, sqrt(1 - m)))").map(Some),
        Formula::Call(Function::Polygamma, all) if job.integer(&all[0]).is_some_and(|m| m == 0) => {
            digamma(&at("m x")).map(Some)
        }
        Formula::Call(Function::GammaInc, all) if job.integer(&all[1]).is_some_and(|x| x == 0) => {
            match sign(&at("a x").glance("a")?).is_gt() {
                true => at("a x").value("gamma(a)").map(Some),
                false => Err(undefined(job.special, "it is infinite there")),
            }
        }
        Formula::Call(Function::GammaIncLower, _) => {
            // Far out the upper function is tiny, and its asymptotic series is short.
            let is_far = *at("a x").glance("x - 2*abs(a)")?.mid() > job.bits.0;
            is_far.then(|| at("a x").value("gamma(a) - gammainc(a, x)")).transpose()
        }
        Formula::Call(Function::Binomial, _) => binomial(&at("x y")),
        Formula::Call(Function::Polylog, _) => polylog(&at("s z")),
        Formula::Call(Function::LerchPhi, _) => lerchphi(&at("z s a")),
        // The series gives the reason if there is no value, and takes complex parameters too.
        Formula::Hypergeometric(above, below, _) => match hypergeometric(job, above, below) {
            Err(Error::Undefined { .. } | Error::Limit { .. }) => Ok(None),
            found => found,
        },
        _ => Ok(None),
    }
}

fn digamma(at: &Point) -> Result<Ball, Error> {
    let Job { special, bits, budget, .. } = at.job;
    if at.integer("x").is_some_and(|x| x <= 0) {
        return Err(undefined(special, "it has a pole there"));
    }
    budget.multiply(cost(Function::Gamma, bits.0), bits.0)?;
    at.value("x")?.digamma().ok_or_else(|| undefined(special, obstacle::EDGE))
}

/// The coefficient where y or x - y is an integer, so that gamma may have poles.
fn binomial(at: &Point) -> Found {
    let is_reflected = at.integer("x").is_some_and(|x| x < 0);
    let ends = ["y", "x - y"].into_iter().filter_map(|end| Some((at.integer(end)?, end)));
    let (negative, whole): (Vec<_>, Vec<_>) = ends.partition(|(k, _)| *k < 0);
    match (whole.into_iter().min(), negative.is_empty()) {
        (Some((_, end)), false) if is_reflected => {
            at.naming("k", end).value("(-1)^k*binomial(k - x - 1, k)").map(Some)
        }
        (_, false) => Ok(Some(number(0, at.job.bits))),
        (Some((count, _)), true) if count <= MAX_FACTORS => {
            let bits = Bits(at.job.bits.0 + count.significant_bits());
            at.job.charge(3.0 * count.to_f64(), bits)?;
            let x = at.job.value(&at.formula("x"), bits)?;
            Ok((0..count.to_i64_wrapping()).try_fold(number(1, bits), |product, k| {
                (&product * &(&x - &number(k, bits))).checked_div(&number(k + 1, GLANCE))
            }))
        }
        _ => Ok(None),
    }
}

/// Each needs more bits of z than the last, so their time grows steeply.
const MAX_DUPLICATIONS: u32 = 128;

fn polylog(at: &Point) -> Found {
    if at.integer("z").is_some_and(|z| z == 1) && at.glance("s - 1")?.bounds().1 <= 0 {
        return Err(undefined(at.job.special, "its series diverges there"));
    }
    let Some(order) = at.integer("s") else { return Ok(None) };
    if !(1..=MAX_INVERTED).contains(&order) || *at.glance("z")?.mid() >= FAR_LEFT {
        return Ok(None);
    }
    // The values at z and 1/z differ by a polynomial in log(-z).
    let mut sum = at.value("-(-1)^s*polylog(s, 1/z) - log(-z)^s/gamma(s + 1)")?;
    for k in (2..=order.to_u32_wrapping()).step_by(2) {
        let term = "(2 - 2^(2 - k))*zeta(k)*log(-z)^(s - k)/gamma(s - k + 1)";
        sum = &sum - &at.with("k", Formula::number(k)).value(term)?;
    }
    Ok(Some(sum))
}

fn lerchphi(at: &Point) -> Found {
    let (job, [z, s, a]) = (at.job, [0, 1, 2].map(|k| &at.letters[k].1));
    if let Some(sum) = lerch::leading_terms(job, [z, s, a])? {
        return Ok(Some(sum));
    }
    if job.integer(z).is_some_and(|z| z == 1) {
        let start = at.value("a")?;
        let count = (-start.mid().clone()).floor().to_integer().unwrap_or_default() + 1u32;
        // The terms before the first positive one are those of another series, in reverse.
        let is_reflected = count > 1 && *start.rad() < 0.5 && at.integer("s").is_some();
        return match is_reflected {
            true => at.with("b", a.clone() + Formula::number(count)).value(REFLECTED).map(Some),
            false => lerch::hurwitz(job, s, a).map(Some),
        };
    }
    if let Some(degree) = at.integer("-s").filter(|degree| *degree >= 0) {
        let size = at.glance("abs(z)")?.bounds().1;
        if size >= 1 || (size > 0.5 && degree <= MAX_DIFFERENCES) {
            let degree = degree.to_u32().ok_or_else(|| job.too_slow())?;
            return lerch::rational(job, z, degree, a).map(Some);
        }
    }
    let Some(gap) = at.near_one()?.filter(|_| !at.is_measured()) else { return Ok(None) };
    // Each use of the duplication formula squares z, and splits off a series that alternates.
    let steps = (NEAR_ONE + 2.0 - gap) as u32;
    if steps > MAX_DUPLICATIONS {
        return Err(job.too_slow());
    }
    let terms = f64::from(steps) * f64::from(job.bits.0);
    job.allow(terms * (cost_of_power(&at.glance("s")?) + 40.0), Bits(2 * job.bits.0))?;
    let part = |j: u32| {
        let point = at.with("k", Formula::number(2).raised(j));
        point.with("u", Formula::number(if j < steps { -1 } else { 1 })).value(DUPLICATED)
    };
    (0..=steps).try_fold(number(0, job.bits), |sum, j| Ok(&sum + &part(j)?)).map(Some)
}

fn hypergeometric(job: &Job, above: &[Formula], below: &[Formula]) -> Found {
    let ends = |parameter: &Formula| job.integer(parameter).is_some_and(|k| k <= 0);
    if above.iter().chain(below).any(ends) {
        return Ok(None);
    }
    let (at, bits) = (|letters| Point::new(job, letters), f64::from(job.bits.0));
    let size = |at: &Point, text| at.glance(text).map(|ball| ball.mid().to_f64());
    match (above.len(), below.len()) {
        (1, 0) => at("a z").value("(1 - z)^(-a)").map(Some),
        (0, 1) => {
            // The terms of the expansion fall as far as exp(-2x).
            let at = at("b z").naming("x", "2*sqrt(abs(z))").naming("v", "b - 1");
            let is_far = size(&at, "z")? < 0.0 && size(&at, "x - 2*abs(v)")? > bits;
            is_far.then(|| at.value(HANKEL)).transpose()
        }
        (1, 1) => {
            // Kummer's transformation gives terms that do not cancel.
            let at = at("a b z");
            (size(&at, "-z")? > bits).then(|| at.value("exp(z)*hyp1f1(b - a, b, -z)")).transpose()
        }
        (2, 0) => {
            let at = at("a b z").naming("x", "-1/z");
            let is_near =
                sign(&at.glance("x")?).is_gt() && size(&at, "x - abs(a - b)/2")? < bits / 8.0;
            if is_near { at.nudged(TRICOMI) } else { Ok(None) }
        }
        (2, 1) => {
            let (at, z) = (at("a b c z"), size(&at("a b c z"), "z")?);
            if z.abs() > 0.5 && (ends(&at.formula("c - a")) || ends(&at.formula("c - b"))) {
                at.value("(1 - z)^(c - a - b)*hyp2f1(c - a, c - b, c, z)").map(Some)
            } else if z < FAR_LEFT {
                at.nudged(GAUSS_AT_INFINITY)
            } else if at.near_one()?.is_some() {
                at.nudged(GAUSS_AT_ONE)
            } else {
                Ok(None)
            }
        }
        _ => Ok(None),
    }
}
