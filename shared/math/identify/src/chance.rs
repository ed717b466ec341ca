//! The odds that chance gives a fit as good as the one at hand.
//!
//! A random number satisfies a given polynomial to `b` bits with odds near `2^-b`. So the odds of
//! some fit as good are at most `2^-b` times the number of *rivals*: the polynomials that were
//! tried and are no more intricate. Bits that come for free are not counted in `b`.

use ramanujan_numbers::{Ball, Bits, log2_size};
pub(crate) use ramanujan_pslq::chance::log2_choose;
use ramanujan_relations::{Evidence, Polynomial, Term};
use rug::ops::Pow;
use rug::{Float, Integer};

use crate::Trust;

/// The paper's cutoff, which an answer must reach as well, unless it is a long fit that beats the odds by far.
pub(crate) const MIN_ROI: f64 = 2.0;

/// `identify` runs about 2^5 searches on an input.
pub(crate) const SEARCHES: f64 = 5.0;

/// Odds of one in 10^19, in bits.
pub(crate) const STRONG: f64 = 64.0;

/// The bits that must be left when the rivals are paid for.
const BARS: [(f64, Trust); 3] =
    [(STRONG, Trust::Strong), (20.0, Trust::Likely), (6.0, Trust::Guess)];

/// The base-2 logarithm of the number of rivals, in `tries` tuples of `monomials` monomials each.
pub(crate) fn rivals(polynomial: &Polynomial, monomials: u64, tries: f64) -> f64 {
    let terms = polynomial.terms().len() as u64;
    let length = polynomial.cost() - terms;
    // Which monomials occur, how long each coefficient is, and its digits and sign.
    let each =
        log2_choose(monomials, terms) + log2_choose(length - 1, terms - 1) + (length - 1) as f64;
    SEARCHES + tries.log2() + each
}

/// The trust that a fit deserves, if any. `inputs` are the variables that stand for inputs.
pub(crate) fn trust(
    polynomial: &Polynomial,
    values: &[Ball],
    inputs: &[usize],
    evidence: &Evidence,
    rivals: f64,
) -> Option<Trust> {
    let terms: Vec<Float> = polynomial.terms().iter().map(|term| value_of(term, values)).collect();
    let largest = terms.iter().map(log2_size).fold(f64::MIN, f64::max);
    let above_the_error =
        |size: &Float| log2_size(size) - largest + f64::from(evidence.precision.0);
    // The bits to which the relation pins each value down. Near a double root they are few.
    let pinned = |variable: usize| {
        let weighted = terms.iter().zip(polynomial.terms());
        let weighted = weighted.map(|(value, term)| value.clone() * term.exponents[variable]);
        weighted.reduce(|a, b| a + b).map_or(0.0, |slope| above_the_error(&slope))
    };
    let says_rational = polynomial.variables() == 1 && polynomial.shape().degree == 1;
    let telling = inputs.iter().map(|&input| {
        let bits = Bits(pinned(input) as u32).min(values[input].accuracy());
        let free = if says_rational { 0.0 } else { nearness_to_a_fraction(&values[input], bits) };
        f64::from(bits.0) - free
    });
    // A term that is barely above the error, such as `1/ramanujan`, can mend any last digits.
    let weakest = terms.iter().map(above_the_error).chain((0..values.len()).map(pinned));
    let bits = weakest.fold(telling.fold(0.0, f64::max), f64::min);
    BARS.into_iter().find(|(bar, _)| bits - rivals >= *bar).map(|(_, trust)| trust)
}

fn value_of(term: &Term, values: &[Ball]) -> Float {
    let precision = values.iter().map(|value| value.mid().prec()).fold(64, u32::max);
    let powers = values.iter().zip(&term.exponents);
    powers.fold(Float::with_val(precision, &term.coefficient), |product, (value, &k)| {
        product * Float::with_val(precision, value.mid().pow(k))
    })
}

/// The bits by which a simple fraction fits better than its own length explains. The zeros of
/// `1.000000000000371` are no evidence: formulas crowd around such fractions.
fn nearness_to_a_fraction(value: &Ball, accuracy: Bits) -> f64 {
    /// No formula that a search can find lies near a longer fraction for a reason.
    const LONGEST: u32 = 256;
    /// Ordinary numbers come this close: 355/113 is 7 bits better than its length.
    const ORDINARY: u32 = 8;
    let x = Float::with_val(value.mid().prec().min(4 * LONGEST), &*value.mid().as_abs());
    let Some(exact) = x.to_rational() else { return 0.0 };
    let (mut above, mut below) = exact.into_numer_denom();
    let [mut p, mut q] = [[0, 1], [1, 0]].map(|pair| pair.map(Integer::from));
    let mut free: f64 = 0.0;
    while !below.is_zero() {
        let (quotient, rest) = above.div_rem(below.clone());
        (above, below) = (below, rest);
        for pair in [&mut p, &mut q] {
            *pair = [pair[1].clone(), Integer::from(&quotient * &pair[1]) + &pair[0]];
        }
        let length = p[1].significant_bits() + q[1].significant_bits();
        if length > accuracy.0.min(LONGEST) {
            break;
        }
        if !p[1].is_zero() {
            let miss = x.clone() * &q[1] / &p[1] - 1u32;
            free =
                free.max((-log2_size(&miss)).min(accuracy.0.into()) - f64::from(length + ORDINARY));
        }
    }
    free
}
