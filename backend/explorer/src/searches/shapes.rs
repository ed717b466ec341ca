//! The endless lists of families for the sieve.
//!
//! All of a list have one kind of `a`, with free coefficients, and a `b` that is z times a *shape*: a product of
//! linear factors. Roots that differ by an integer mostly give linked fractions, so one root stands for all that
//! are equal to it modulo 1.

use std::cmp::Reverse;

use ramanujan_survey::multisets;
use rug::Integer;

/// What ties the coefficients of `a`, and the roots of `b`, to one another. Either tie halves the unknowns.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Symmetry {
    /// Nothing.
    None,
    /// `a` is even or odd, and `b` does not change when n becomes 1 - n.
    Mirrored,
    /// `a` is even or odd around n = -1/2, and `b` is even.
    Symmetric,
}

/// The names of the coefficients of `a`, from the highest power down.
const LETTERS: [&str; 9] = ["x", "y", "w", "v", "u", "t", "s", "r", "q"];
/// The most that z is, for an `a` with up to three unknowns and for one with more. The hits of larger values have
/// larger coefficients in `a` too.
const Z: [i32; 2] = [64, 8];
/// In degree 1 every fraction with rational exponents is a hit, so a box that grew would only bring a flood.
const DEGREE_ONE: &str = "x=1..16 y=-20..20 z=-6..6";

/// A denominator and a numerator.
type Root = (i32, i32);

fn is_reduced((bottom, top): Root) -> bool {
    Integer::from(bottom).gcd(&top.into()) == 1
}

/// How unusual a root is. That goes by its denominator, but a root that comes with its mirror image is as usual
/// as the field of their cosine is small.
fn level((bottom, _): Root, is_paired: bool) -> i32 {
    let totient = (0..bottom).filter(|&top| is_reduced((bottom, top))).count() as i32;
    if is_paired { bottom.min(totient + 2) } else { bottom }
}

/// The shapes whose most unusual root has this level, those with few and small factors first.
fn shapes(degree: usize, symmetry: Symmetry, own: i32) -> Vec<Vec<Root>> {
    // No denominator is over six times its totient before 2 * 3 * 5 * 7 * 11 * 13 * 17 * 19.
    let all = (1..=6 * own).flat_map(|bottom| (0..bottom).map(move |top| (bottom, top)));
    let roots = all.filter(|&root| is_reduced(root) && level(root, true) <= own);
    let blocks = Vec::from_iter(roots.filter_map(|root @ (bottom, top)| match symmetry {
        Symmetry::None => Some(vec![root]),
        Symmetry::Mirrored => {
            (0 < top && 2 * top <= bottom).then(|| vec![root, (bottom, bottom - top)])
        }
        Symmetry::Symmetric => (2 * top < bottom).then(|| vec![root, (bottom, -top)]),
    }));
    let levels = Vec::from_iter(
        blocks.iter().map(|block| [false, true].map(|paired| level(block[0], paired))),
    );
    let length = if symmetry == Symmetry::None { 2 * degree } else { degree };
    let shape = |choice: Vec<usize>| {
        let mut roots = Vec::from_iter(choice.iter().flat_map(|&at| blocks[at].clone()));
        let count = |wanted: Root| roots.iter().filter(|&&root| root == wanted).count();
        let is_paired = |root @ (bottom, top): Root| {
            symmetry != Symmetry::None || count(root) == count((bottom, bottom - top))
        };
        let highest =
            choice.iter().map(|&at| levels[at][usize::from(is_paired(blocks[at][0]))]).max();
        roots.sort_unstable();
        (highest == Some(own)).then_some(roots)
    };
    let mut shapes = Vec::from_iter(multisets(blocks.len(), length).filter_map(shape));
    shapes.sort_by_cached_key(|roots| {
        let size = roots.iter().fold(1_u128, |size, root| size.saturating_mul(root.0 as u128));
        (roots.chunk_by(Root::eq).count(), size, Reverse(roots[0].1))
    });
    shapes
}

fn power(base: &str, exponent: usize) -> String {
    match exponent {
        0 => String::new(),
        1 => format!("*{base}"),
        _ => format!("*{base}^{exponent}"),
    }
}

/// The `a` of a list, and how many unknowns it has.
fn denominator(degree: usize, symmetry: Symmetry) -> (String, usize) {
    let (base, exponents) = match symmetry {
        Symmetry::None => ("n", Vec::from_iter((0..=degree).rev())),
        Symmetry::Mirrored => ("n", (0..=degree).rev().step_by(2).collect()),
        Symmetry::Symmetric => ("(n^2 + n)", (0..=degree / 2).rev().collect()),
    };
    let terms =
        LETTERS.iter().zip(&exponents).map(|(letter, &k)| format!("{letter}{}", power(base, k)));
    let sum = Vec::from_iter(terms).join(" + ");
    let is_odd = symmetry == Symmetry::Symmetric && degree % 2 == 1;
    (if is_odd { format!("(2n + 1)*({sum})") } else { sum }, exponents.len())
}

/// The templates of a list, each with its ranges. The degree is 8 at most.
pub(super) fn families(
    degree: usize,
    symmetry: Symmetry,
) -> impl Iterator<Item = (String, String)> {
    let (a, unknowns) = denominator(degree, symmetry);
    let z = Z[usize::from(unknowns > 3)];
    let ranges = if degree == 1 { DEGREE_ONE.into() } else { format!("x=1.. z=-{z}..{z} ..") };
    (1..).flat_map(move |level| shapes(degree, symmetry, level)).map(move |roots| {
        let factor = |same: &[Root]| match same[0] {
            (_, 0) => power("n", same.len()),
            (bottom, top @ ..0) => power(&format!("({bottom}n + {})", -top), same.len()),
            (bottom, top) => power(&format!("({bottom}n - {top})"), same.len()),
        };
        let b = String::from_iter(roots.chunk_by(Root::eq).map(factor));
        (format!("GCF[{a}, z{b}]"), ranges.clone())
    })
}

#[cfg(test)]
mod tests {
    use std::collections::HashSet;

    use super::*;

    fn first(degree: usize, symmetry: Symmetry, count: usize) -> Vec<String> {
        families(degree, symmetry).take(count).map(|family| family.0).collect()
    }

    #[test]
    fn the_simplest_shapes_come_first() {
        assert_eq!(
            first(2, Symmetry::None, 2),
            ["n^4", "(2n - 1)^4"].map(|b| format!("GCF[x*n^2 + y*n + w, z*{b}]"))
        );
        assert_eq!(first(3, Symmetry::Mirrored, 1), ["GCF[x*n^3 + y*n, z*(2n - 1)^6]"]);
        assert_eq!(first(3, Symmetry::Symmetric, 1), ["GCF[(2n + 1)*(x*(n^2 + n) + y), z*n^6]"]);
    }

    /// Four of the 6 roots with denominators up to 4 can be chosen in 126 ways, and two of them in 21.
    #[test]
    fn a_level_has_every_shape_once() {
        let count = |level| shapes(2, Symmetry::None, level).len();
        assert_eq!((1..=4).map(count).sum::<usize>(), 126 + 21 + 1);
        for symmetry in [Symmetry::None, Symmetry::Mirrored, Symmetry::Symmetric] {
            assert_eq!(HashSet::<_>::from_iter(first(3, symmetry, 2000)).len(), 2000);
        }
    }
}
