//! How fast the primes of z, of z - 1 and of the start's denominator grow in each solution.
//!
//! For such a prime p, a factorial grows as if each of its factors had the size `p^(-1/(p - 1))`. So move every
//! parameter by a generic number of that size, and take the p-adic saddles t: the roots of the field's operator.
//! A step multiplies the solution of a saddle by each `t + alpha` and divides it by each `t + beta`, as often as
//! the slopes say. Newton's polygon gives the sizes of those factors. The result is only a model, and each cone
//! tests it against exact products.

use ramanujan_algebra::{Dense, cleared, prime_factors};
use ramanujan_survey::{Field, SmallPrime};
use rug::{Integer, Rational};

/// The power of a prime in a number that is not zero.
fn valuation(x: &Rational, prime: &Integer) -> Option<i64> {
    let of = |x: &Integer| i64::from(x.clone().remove_factor(prime).1);
    (*x != 0).then(|| of(x.numer()) - of(x.denom()))
}

fn product<'a>(weight: i64, roots: impl Iterator<Item = &'a Rational>) -> Dense<Rational> {
    let factors = Vec::from_iter(roots.map(|root| Dense::new(vec![root.clone(), 1.into()])));
    Dense::product(&factors).scaled(&weight.into())
}

/// The valuations of `t + parameter` at all saddles. `offsets` are the parameters less that one.
fn distances(field: &Field, offsets: &[Rational], own: usize, prime: &Integer) -> Vec<Rational> {
    let (n, blur) = (offsets.len() / 2, Rational::from((1, prime.clone() - 1)));
    let weights = [-field.z[0], field.z[1]];
    // For each power of t, the least valuation of a term that has some of the generic numbers in it.
    let mut generic = vec![None::<Rational>; n + 1];
    for (side, chosen) in (0..2).flat_map(|side| (1..1_usize << n).map(move |set| (side, set))) {
        let is_chosen = |at: usize| at / n == side && chosen >> (at % n) & 1 == 1;
        let rest = (side * n..(side + 1) * n).filter(|&at| !is_chosen(at)).map(|at| &offsets[at]);
        let term = product(weights[side], rest);
        for (power, c) in term.coefficients().iter().enumerate().filter(|_| !is_chosen(own)) {
            let Some(bare) = valuation(c, prime) else { continue };
            let size = blur.clone() * chosen.count_ones() + bare;
            generic[power] = generic[power].take().into_iter().chain([size]).min();
        }
    }
    let operator =
        &product(weights[0], offsets[..n].iter()) + &product(weights[1], offsets[n..].iter());
    // Near z = 1 the second coefficient is the excess, which runs through the integers as a factorial's factors do.
    let is_near_one =
        valuation(&(field.z[0] - field.z[1]).into(), prime).is_none_or(|power| power > blur);
    let height = |power: usize| {
        let is_excess = is_near_one && power + 1 == n;
        let plain = valuation(&operator.coefficient(power), prime).filter(|&v| v < 0 || !is_excess);
        plain.map(Rational::from).into_iter().chain(generic[power].clone()).min()
    };
    let (mut slopes, mut from) = (Vec::new(), 0);
    let descent = |from: usize, to: usize| Some(((height(from)? - height(to)?) / (to - from), to));
    while let Some((slope, to)) = (from + 1..=field.rank()).filter_map(|to| descent(from, to)).max()
    {
        slopes.extend(std::iter::repeat_n(slope, to - from));
        from = to;
    }
    slopes
}

/// For each saddle, the valuation of `t + parameter` for each parameter.
fn saddles(field: &Field, prime: &Integer) -> Vec<Vec<Rational>> {
    let start = Vec::from_iter(field.start.iter().map(|&x| Rational::from((x, field.denominator))));
    let apart =
        |a: &Rational, b: &Rational| valuation(&(a.clone() - b), prime).filter(|&power| power < 0);
    // Parameters that differ by a p-adic integer count as one.
    let classes =
        Vec::from_iter(start.iter().flat_map(|x| start.iter().find(|y| apart(x, y).is_none())));
    let mut nearest = Vec::new();
    for (own, &parameter) in classes.iter().enumerate() {
        let offsets = Vec::from_iter(classes.iter().map(|&other| other.clone() - parameter));
        nearest.extend(distances(field, &offsets, own, prime).into_iter().map(|d| (d, own)));
    }
    // The nearest parameter fixes the distances to all others, so the closest pairs are settled first.
    nearest.sort_by(|a, b| b.cmp(a));
    let (blur, mut saddles) = (Rational::from((1, prime.clone() - 1)), Vec::<Vec<Rational>>::new());
    for same in nearest.chunk_by(|a, b| a == b) {
        let (distance, own) = &same[0];
        let known = saddles.iter().filter(|saddle| saddle[*own] == *distance).count();
        let to = |other: usize| match apart(classes[*own], classes[other]) {
            _ if other == *own => distance.clone(),
            gap => gap.map_or(blur.clone(), Rational::from).min(distance.clone()),
        };
        saddles.extend((known..same.len()).map(|_| (0..start.len()).map(to).collect()));
    }
    saddles.resize(field.rank(), vec![Rational::new(); start.len()]);
    saddles
}

/// The small primes of a field that has passed its check, but for those that all solutions have alike.
pub(crate) fn small_primes(field: &Field) -> Vec<SmallPrime> {
    let [top, bottom] = field.z;
    let scales = [top, bottom, top - bottom, field.denominator.into()].map(Integer::from);
    let count = field.start.len();
    let forms = |prime: &Integer| {
        let (valuations, denominator) = cleared(&saddles(field, prime).concat());
        // The blur is common to all solutions, and long for a large prime.
        let entry = |at: usize| {
            let size: Integer = (valuations[at % count].clone() - &valuations[at])
                * if field.is_dual { -1 } else { 1 };
            if 2 * (at % count) < count { size } else { -size }
        };
        let mut entries = Vec::from_iter((0..valuations.len()).map(entry));
        let common = Some(ramanujan_algebra::content(&entries)).filter(|common| *common != 0)?;
        entries.iter_mut().for_each(|entry| *entry /= &common);
        Some(SmallPrime {
            unit: prime.to_f64().ln() * Rational::from((common, denominator)).to_f64(),
            forms: entries
                .chunks(count)
                .map(|form| form.iter().map(Integer::to_i32_wrapping).collect())
                .collect(),
        })
    };
    prime_factors(&scales).unwrap_or_default().iter().filter_map(forms).collect()
}
