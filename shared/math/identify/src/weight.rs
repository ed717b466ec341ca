//! Fitting a number to all products of one weight.

use ramanujan_constants::Constant;
use ramanujan_formulas::{Formula, formula};
use ramanujan_numbers::{Bits, Digits};
use ramanujan_pslq::{MAX_LENGTH, chance};
use rug::Integer;

use crate::grading::{graded, usual_weight};
use crate::hit::End;
use crate::long::Fit;
use crate::operand::Product;
use crate::session::{Retested, Session};
use crate::{Error, Given};

/// The bits for each number in a first run, and in a second one.
const BITS_A_NUMBER: [u32; 2] = [40, 200];
/// A note gives the digits that coefficients of so many digits need.
const QUOTED: [u32; 2] = [3, 6];

/// The generators of a basis, each with its weight.
fn generators(
    with: &[Given],
    stated: &[Option<u32>],
    weight: u32,
) -> Result<Vec<(Given, u32)>, Error> {
    let zeta = |s: u32| {
        let constant = Constant::of(formula("zeta(s)", &[("s", &Formula::number(s))]))?;
        Ok((Given { name: None, constant }, s))
    };
    let weighed = |(at, given): (usize, &Given)| {
        let usual = || usual_weight(given.constant.formula());
        let name = given.name.as_deref().unwrap_or(given.constant.key());
        let unknown = || {
            Error::Invalid(format!(
                "the weight of {name} is not known: write it after a colon, as in {name}:2"
            ))
        };
        Ok((given.clone(), stated.get(at).copied().flatten().or_else(usual).ok_or_else(unknown)?))
    };
    match with {
        [] => (2..=weight).filter(|s| *s == 2 || s % 2 == 1).map(zeta).collect(),
        _ => with.iter().enumerate().map(weighed).collect(),
    }
}

/// The digits with which a fit to so many numbers finds coefficients of so many digits, and tells
/// them from chance.
fn needed(numbers: usize, digits: u32) -> Digits {
    let coefficient = Integer::from(Integer::u_pow_u(10, digits));
    // The shortest vector shows once it is shorter than the others by this many bits for each number.
    let gap = 0.03 * (numbers as f64 - 60.0).max(0.0) * numbers as f64;
    let bits = chance::rivals(&vec![coefficient; numbers]) + gap + chance::CERTAIN_LEAD;
    Digits(Bits(bits as u32).to_digits().0 + 1)
}

impl Session<'_> {
    /// Fits an input to the products of that weight, and then to those of all weights up to it.
    pub(crate) fn by_weight(&mut self, input: usize, weight: u32) -> Result<(), Error> {
        let (mut operands, mut weights) = (Vec::new(), Vec::new());
        for (given, weight) in generators(&self.query.with, &self.query.weights, weight)? {
            if let Some(operand) =
                self.candidate(&given, operands.len())?.filter(|it| !operands.contains(it))
            {
                operands.push(operand);
                weights.push(weight);
            }
        }
        let products = |weight| {
            let product = |exponents: Vec<u32>| {
                Product(
                    operands
                        .iter()
                        .zip(exponents)
                        .filter(|it| it.1 > 0)
                        .map(|(&at, k)| (at, k as i32))
                        .collect(),
                )
            };
            Vec::from_iter(graded(&weights, weight).into_iter().map(product))
        };
        let (pure, mixed) =
            (products(weight), Vec::from_iter((0..=weight).rev().flat_map(products)));
        if pure.len() >= MAX_LENGTH {
            let most = MAX_LENGTH - 1;
            return Err(Error::Invalid(format!(
                "there are more than {most} products of weight {weight}, the limit"
            )));
        }
        let tries = if pure == mixed && !pure.is_empty() { 1 } else { 2 };
        for (basis, what) in
            [(pure, format!("weight {weight}")), (mixed, format!("weight up to {weight}"))]
                .into_iter()
                .take(tries)
        {
            if basis.is_empty() {
                self.notes.push(format!("No product has {what}."));
            } else if basis.len() >= MAX_LENGTH {
                self.notes.push(format!(
                    "Not tried: the products of {what}, which are more than {}.",
                    MAX_LENGTH - 1
                ));
            } else if self.fit_to_basis(input, &basis, &what)? {
                break;
            }
        }
        Ok(())
    }

    /// True if the input is a combination of these products.
    fn fit_to_basis(&mut self, input: usize, basis: &[Product], what: &str) -> Result<bool, Error> {
        let (name, count) = (self.operands[input].name.clone(), basis.len());
        let products = if count == 1 { "product" } else { "products" };
        let [few, more] = QUOTED.map(|digits| needed(count + 1, digits));
        let note = format!(
            "A fit to the {count} {products} of {what} needs about {few} for coefficients of {} digits, and {more} for those of {}.",
            QUOTED[0], QUOTED[1]
        );
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
        let mut members = vec![Product::of(input)];
        members.extend_from_slice(basis);
        let fit = Fit { members, min_roi: chance::ANY_ROI, threads: self.query.threads };
        let mut last = End::TooFewDigits;
        for each in BITS_A_NUMBER {
            let wanted = Bits(each * (count as u32 + 4));
            let bits = self.prepare(fit.operands(), wanted)?;
            let (end, hits) = fit.run(&self.operands, bits, self.deadline)?;
            for hit in &hits {
                if self.retest(hit)? == Retested::Relation {
                    return Ok(true);
                }
            }
            last = if hits.is_empty() { end } else { End::TooFewDigits };
            if self.is_out_of_time() {
                last = End::OutOfTime;
            }
            if bits < wanted || matches!(last, End::OutOfTime) {
                break;
            }
        }
        self.mention(&format!("{name} as a sum over the {count} {products} of {what}"), last);
        Ok(false)
    }
}
