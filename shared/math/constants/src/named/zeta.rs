//! Riemann's zeta function at many integers at once.

use rug::{Float, Integer};

use super::tools::{Alternating, real};

/// zeta(s) for s = step, 2 step, ... up to `last`, each to about 2^-p. The pole at s = 1 is left
/// out, so the table starts at 2 for a step of 1 or 2.
///
/// All values come from one accelerated sum of 1 - 2^-s + 3^-s - ..., in fixed point: going from
/// one s to the next costs each term a division by a small integer.
pub(super) fn table(p: u32, step: u32, last: u32) -> impl Iterator<Item = (u32, Float)> {
    let series = Alternating::new(p);
    let mut sums = vec![Integer::new(); (last / step) as usize];
    for (k, mut term) in series.weights() {
        let divisor = u64::from(k + 1).pow(step);
        for sum in &mut sums {
            term /= divisor;
            if term.is_zero() {
                break;
            }
            *sum += &term;
        }
    }
    let unit = real(p, &series.scale).recip();
    let values = (1..).map(move |index| index * step).zip(sums).filter(|&(s, _)| s > 1);
    values.map(move |(s, sum)| (s, real(p, sum) * &unit / (1 - (real(p, 1) >> (s - 1)))))
}
