//! Searching by structure, once the named constants have not explained an input.
//!
//! Each search is one run of PSLQ, on a function of the input and a basis. What it finds is written
//! as an equation, and is then judged like any other hit. Every search is charged to its odds.

use ramanujan_constants::{Constant, Evaluate, stand_in};
use ramanujan_formulas::{Equation, Formula, Function, formula};
use ramanujan_numbers::{Ball, Bits};
use ramanujan_pslq::{Options, find};
use ramanujan_relations::Polynomial;
use rug::{Integer, Rational};

use crate::chance::{self, MIN_ROI};
use crate::hit::Hit;
use crate::operand::{Operand, Role};
use crate::pool::{self, Basis, Entry};
use crate::session::{Retested, Session};
use crate::{Error, solve};

/// A function of the input x, and x in terms of that function's value y.
type View = (&'static str, &'static str);

/// A multiple of a constant, or of 1 if there is none.
type Multiple<'a> = (Rational, Option<&'a Formula>);

/// Views whose value may be a linear form.
const LINEAR: [View; 12] = [
    ("x", "y"),
    ("1/x", "1/y"),
    ("x/pi", "pi*y"),
    ("x*pi", "y/pi"),
    ("x*pi^2", "y/pi^2"),
    ("x/sqrt(pi)", "sqrt(pi)*y"),
    ("x*sqrt2", "y/sqrt2"),
    ("x*sqrt3", "y/sqrt3"),
    ("x*sqrt3/pi", "pi*y/sqrt3"),
    ("x*sqrt(2/pi)", "sqrt(pi/2)*y"),
    ("x^2", "sqrt(y)"),
    ("exp(x)", "log(y)"),
];

/// Views whose value may be an algebraic number.
const ALGEBRAIC: [View; 16] = [
    ("x/pi", "pi*y"),
    ("x*pi", "y/pi"),
    ("x/pi^2", "pi^2*y"),
    ("x/pi^3", "pi^3*y"),
    ("x/sqrt(pi)", "sqrt(pi)*y"),
    ("exp(x)", "log(y)"),
    ("log(x)", "exp(y)"),
    ("cos(x)", "acos(y)"),
    ("tan(x)", "atan(y)"),
    ("cos(pi*x)", "acos(y)/pi"),
    ("exp(x/pi)", "pi*log(y)"),
    ("exp(x*pi)", "log(y)/pi"),
    ("log(x)/pi", "exp(pi*y)"),
    ("2^x", "log(y)/ln2"),
    ("3^x", "log(y)/log(3)"),
    ("10^x", "log(y)/log(10)"),
];

/// The base-2 logarithm of the number of searches here, beyond what [`chance`] charges for any.
const SEARCHES: f64 = 5.0;
/// A search is left out unless it has this many bits for each of its numbers.
const BITS_A_NUMBER: u32 = 6;
/// A fit is judged by its odds, so the cutoff here only spares the time for those of chance.
const SEARCH_ROI: f64 = 1.6;
/// An input with fewer digits than this is told that more would help.
const ENOUGH_DIGITS: u32 = 100;

/// The relation on some numbers, if the first of them has a part in it.
fn relation(values: &[Ball], bits: Bits) -> Option<Vec<Integer>> {
    (bits.0 >= BITS_A_NUMBER * values.len() as u32).then_some(())?;
    find(values, &Options::new(bits, SEARCH_ROI)).ok()?.relation.filter(|relation| relation[0] != 0)
}

/// The base-2 logarithm of the number of relations that are tried and are no more intricate.
fn rivals(relation: &[Integer]) -> Option<f64> {
    let polynomial = Polynomial::of(relation.iter().zip((0..).map(|at| [at]))).ok()?;
    Some(SEARCHES + chance::rivals(&polynomial, relation.len() as u64, 1.0))
}

/// The multiples of a basis and of 1 that `y` is the sum of, and the rivals of that fit.
fn in_basis<'a>(y: &Ball, basis: &'a Basis, bits: Bits) -> Option<(Vec<Multiple<'a>>, f64)> {
    let values = basis.iter().map(|entry| entry.value.clone());
    let one = Ball::from_integer(&1.into(), bits);
    let values = Vec::from_iter([y.clone()].into_iter().chain(values).chain([one]));
    let relation = relation(&values, bits.min(y.accuracy()))?;
    let names = basis.iter().map(|entry| Some(entry.constant.formula())).chain([None]);
    let terms = relation[1..].iter().zip(names).filter(|(c, _)| **c != 0);
    let multiples = terms.map(|(c, name)| (-Rational::from((c, &relation[0])), name));
    Some((multiples.collect(), rivals(&relation)?))
}

/// Such as `pi^2/12 - ln2^2/2`.
fn sum(terms: &[Multiple]) -> Option<Formula> {
    let mut terms = terms.to_vec();
    terms.sort_by_key(|term| term.0 < 0);
    let term = |(c, factor): Multiple| Formula::number(c) * Formula::product(factor.cloned());
    Some(terms.into_iter().map(term).reduce(|sum, term| sum + term)?.tidied_outside())
}

/// The exponential of a sum, in which each logarithm becomes a power.
fn product(terms: &[Multiple]) -> Formula {
    let (mut sides, mut exponent) = ([Vec::new(), Vec::new()], Vec::new());
    for (c, factor) in terms {
        let base = match factor {
            Some(Formula::Call(Function::Log, of)) => of[0].clone(),
            Some(Formula::Named(named)) if named.name == "ln2" => Formula::number(2),
            _ => {
                exponent.push((c.clone(), *factor));
                continue;
            }
        };
        let power = base.raised(c.clone().abs());
        let whole = power.exact(&ramanujan_constants::Budget::seconds(0.01)).ok().flatten();
        sides[usize::from(*c < 0)].push(whole.map_or(power, Formula::number));
    }
    sides[0].extend(sum(&exponent).map(|exponent| Formula::Call(Function::Exp, vec![exponent])));
    let [top, bottom] = sides.map(Formula::product);
    top / bottom
}

/// `y` in radicals, if it is a root of a quadratic in itself or in its square.
fn in_radicals(y: &Ball, bits: Bits) -> Option<(Formula, f64)> {
    [vec![1, 0], vec![2, 1, 0], vec![4, 2, 0]].into_iter().find_map(|powers: Vec<u32>| {
        let values: Vec<_> = powers.iter().map(|&k| y.pow(k)).collect();
        let relation = relation(&values, values.iter().map(Ball::accuracy).fold(bits, Bits::min))?;
        let polynomial = Polynomial::of(relation.iter().zip(powers.iter().map(|&k| [k]))).ok()?;
        let root = solve::solve(&polynomial, 0, &[Formula::variable("y")], y)?;
        Some((root.substituted(&[]), rivals(&relation)?))
    })
}

impl Session<'_> {
    /// The operand for a constant, which is added if it is new.
    pub(crate) fn operand_for(
        &mut self,
        constant: &Constant,
        place: usize,
        known: Option<&Ball>,
    ) -> Result<usize, Error> {
        let (name, role) = (constant.key().to_owned(), Role::Candidate(place));
        let at = self.places.get(&name).copied();
        Ok(match (at, known) {
            (Some(at), _) => at,
            (None, Some(value)) => self.add(Operand::with_value(constant, role, value)),
            (None, None) => self.add(Operand::new(name, constant, role, pool::BITS, &self.budget)?),
        })
    }

    /// Judges the claim that an input is `form`. True if it is a relation.
    fn judge_form(
        &mut self,
        input: usize,
        form: Formula,
        rivals: f64,
        searched: Bits,
    ) -> Result<bool, Error> {
        // A view such as x^2 does not tell the sign, and a function's inverse has many branches.
        let x = self.operands[input].value.clone();
        let Ok(value) = form.evaluate(pool::BITS, &self.budget) else { return Ok(false) };
        let form = match (value.overlaps(&x), (-&value).overlaps(&x)) {
            (true, _) => form.tidied_outside(),
            (_, true) => (-form).tidied_outside(),
            _ => return Ok(false),
        };
        let equation = Equation { left: stand_in(), right: form.clone() };
        let Some((constants, polynomial)) = Polynomial::of_equation(&equation) else {
            return Ok(false);
        };
        let mut members = vec![input];
        for constant in constants.iter().skip(1) {
            members.push(self.operand_for(constant, 0, None)?);
        }
        if !polynomial.shape().fits(self.query.limit()) || polynomial.variables() < 2 {
            return Ok(false);
        }
        let written = Some(form);
        Ok(self.retest(&Hit { members, polynomial, rivals, searched, written })?
            == Retested::Relation)
    }

    /// The input as a Moebius transform of a common function's value.
    pub(crate) fn functions(&mut self) -> Result<Vec<usize>, Error> {
        let first = ramanujan_constants::named::all().len();
        let unnamed = pool::FUNCTIONS.iter().filter(|entry| entry.constant.as_named().is_none());
        let own: Vec<_> = self.query.inputs.iter().map(|input| &input.constant).collect();
        let entries = (first..).zip(unnamed.filter(|entry| !own.contains(&&entry.constant)));
        entries
            .map(|(place, Entry { constant, value })| {
                self.operand_for(constant, place, Some(value))
            })
            .collect()
    }

    /// Tries each structure, cheapest first. True if one gives a relation.
    pub(crate) fn by_structure(&mut self, input: usize) -> Result<bool, Error> {
        if self.operands[input].refine(pool::BITS, &self.budget).is_err() {
            return Ok(false);
        }
        let Some(x) = self.operands[input].constant().map(|constant| constant.formula().clone())
        else {
            return Ok(false);
        };
        let bits = self.operands[input].value.accuracy().min(pool::BITS);
        // The input is evaluated only once, since it may be slow.
        let digits = Formula::digits(&self.operands[input].value, bits.to_digits());
        let x = if matches!(x, Formula::Decimal(_)) { x } else { digits };
        let budget = ramanujan_constants::Budget::seconds(1.0);
        let is_moderate = |y: &Ball| y.mid().get_exp().is_some_and(|size| size.abs() < 100);
        let seen =
            |view| formula(view, &[("x", &x)]).evaluate(bits, &budget).ok().filter(is_moderate);

        let algebraic = ALGEBRAIC.iter().filter_map(|&(view, back)| {
            let (y, rivals) = in_radicals(&seen(view)?, bits)?;
            Some((formula(back, &[("y", &y)]), rivals))
        });
        let logarithm = seen("log(abs(x))");
        let powers = pool::LOGARITHMIC.iter().filter_map(|basis| {
            let (terms, rivals) = in_basis(logarithm.as_ref()?, basis, bits)?;
            Some((product(&terms), rivals))
        });
        let linear = |views: &'static [View]| {
            let views = views.iter().filter_map(|&(view, back)| Some((seen(view)?, back)));
            views.flat_map(move |(y, back)| {
                pool::LINEAR.iter().filter_map(move |basis| {
                    let (terms, rivals) = in_basis(&y, basis, bits)?;
                    Some((formula(back, &[("y", &sum(&terms)?)]), rivals))
                })
            })
        };
        for (form, rivals) in
            linear(&LINEAR[..1]).chain(powers).chain(algebraic).chain(linear(&LINEAR[1..]))
        {
            if self.is_out_of_time() {
                return Ok(false);
            }
            if f64::from(bits.0) > rivals && self.judge_form(input, form, rivals, bits)? {
                return Ok(true);
            }
        }
        self.mention_structures(input, bits);
        Ok(false)
    }

    fn mention_structures(&mut self, input: usize, bits: Bits) {
        let (name, digits) = (&self.operands[input].name, bits.to_digits().0);
        let longest = pool::LINEAR.iter().map(|basis| basis.len() + 2).max().unwrap_or(1) as u32;
        let reach =
            |bits: Bits| (f64::from(bits.0) / MIN_ROI / 4.0 / std::f64::consts::LOG2_10).floor();
        let left_out = if bits.0 < BITS_A_NUMBER * longest {
            " The digits were too few for the longer bases."
        } else {
            ""
        };
        let mut note = format!(
            "Also tried: {name} and {} functions of it as linear forms over {} bases of products, {name} as a product of \
             powers, and {} functions of it as algebraic numbers.{left_out}",
            LINEAR.len() - 1,
            pool::LINEAR.len(),
            ALGEBRAIC.len(),
        );
        if digits < ENOUGH_DIGITS - 1 {
            let more = (2 * digits).clamp(50, ENOUGH_DIGITS).max(digits + 1);
            let [now, then] = [bits, ramanujan_numbers::Digits(more).to_bits()].map(reach);
            note += &format!(
                " More digits would help: a form of three terms can have coefficients of about {now} digits now, and of {then} with {more} digits."
            );
        }
        self.notes.push(note);
    }
}
