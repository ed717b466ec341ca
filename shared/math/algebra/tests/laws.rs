//! The algebra against evaluation at points, and against factors that are known beforehand.

use std::convert::Infallible;

use ramanujan_algebra::*;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use rug::{Integer, Rational};

fn random_polynomial(random: &mut StdRng, degree: usize, size: i64) -> Polynomial {
    let lower = (0..degree).map(|_| random.random_range(-size..=size));
    Polynomial::of(&[Vec::from_iter(lower), vec![random.random_range(1..=size)]].concat())
}

/// Eisenstein's criterion at 3 makes it irreducible.
fn random_irreducible(random: &mut StdRng, size: i64) -> Polynomial {
    let degree = random.random_range(1..=7);
    let mut c = Vec::from_iter((0..=degree).map(|_| 3 * random.random_range(-size..=size)));
    (c[0], c[degree]) = (3 * c[0] + 3, c[degree].abs() + 1);
    Polynomial::of(&c).primitive()
}

#[test]
fn a_product_of_irreducible_polynomials_gives_them_back() {
    let mut random = StdRng::seed_from_u64(1);
    for round in 0..300 {
        let size = [2, 50, 1 << 55][round % 3];
        let count = random.random_range(1..=4);
        let mut factors = Vec::from_iter((0..count).map(|_| random_irreducible(&mut random, size)));
        factors.extend((round % 5 == 0).then(|| factors[0].clone()));
        factors.extend((round % 7 == 0).then(|| Polynomial::monomial(1)));
        factors.sort();
        assert_eq!(Polynomial::product(&factors).scaled(&(-6).into()).factors(), factors);
    }
}

#[test]
fn what_splits_modulo_every_prime_is_still_irreducible() {
    // The minimal polynomials of sqrt(2) + sqrt(3), and of that plus sqrt(5).
    let both = [&[1, 0, -10, 0, 1][..], &[576, 0, -960, 0, 352, 0, -40, 0, 1]].map(Polynomial::of);
    assert_eq!(Polynomial::product(&both).factors(), both);
    // There is a cyclotomic factor for each divisor of 60, whose degree is Euler's function of it.
    let factors = (&Polynomial::monomial(60) - &Polynomial::constant(1)).factors();
    let mut degrees = Vec::from_iter(factors.iter().map(Polynomial::degree));
    degrees.sort_unstable();
    assert_eq!(degrees, [1, 1, 2, 2, 2, 4, 4, 4, 8, 8, 8, 16]);
    assert!([0, 5].into_iter().all(|c| Polynomial::constant(c).factors().is_empty()));
}

#[test]
fn polynomials_agree_with_their_values() {
    let mut random = StdRng::seed_from_u64(2);
    for round in 0..300 {
        let [a, b, c] =
            [round % 5, round % 3, round % 4].map(|d| random_polynomial(&mut random, d, 9));
        let (x, k) = (Integer::from(random.random_range(-50..50)), Integer::from(round) - 99);
        assert_eq!((&(&a * &b) - &c).value(&x), a.value(&x) * b.value(&x) - c.value(&x));
        assert_eq!(a.shifted(&k).value(&x), a.value(&(x.clone() + &k)));
        assert_eq!(a.stretched(&k).value(&x), a.value(&(x * k)));
        let both = [&a * &c, &b * &c];
        let (gcd, rest) = Polynomial::without_gcd(both.clone());
        assert_eq!(rest.map(|rest| &rest * &gcd), both);
        assert!(gcd.checked_div(&c.clone().primitive()).is_some());
        assert!(
            c.degree() == 0 || (&(&a * &c) + &Polynomial::constant(1)).checked_div(&c).is_none()
        );
    }
}

#[test]
fn rational_roots_come_with_their_multiplicities() {
    let roots = [(-7, 2), (0, 1), (0, 1), (2, 3), (2, 3), (5, 1)].map(Rational::from);
    let p = Polynomial::product(&roots.each_ref().map(Polynomial::with_root));
    assert_eq!((&p * &Polynomial::of(&[-2, 0, 1])).rational_roots(), roots);
}

#[test]
fn a_matrix_times_its_adjugate_is_its_determinant() {
    let mut random = StdRng::seed_from_u64(3);
    for size in 1..=5 {
        let [a, b] =
            [0; 2].map(|_| Matrix::from_fn(size, |_, _| random_polynomial(&mut random, 1, 9)));
        assert_eq!(&a * &a.adjugate(), Matrix::identity(size).map(|x| x * &a.determinant()));
        assert_eq!((&a * &b).determinant(), &a.determinant() * &b.determinant());
    }
    let vandermonde = Matrix::from_fn(4, |i, j| Integer::from(i.pow(j as u32)));
    assert_eq!(vandermonde.determinant(), 12);
    let fibonacci = Matrix::product(0..90, &|_| [1, 1, 1, 0].map(Integer::from).into());
    assert_eq!(fibonacci.four()[1], 2_880_067_194_370_816_120_u64);
}

#[test]
fn a_variable_is_eliminated_by_substitution_and_by_division_alike() {
    let times = |a: &Multivariate, b: &Multivariate| Ok::<_, Infallible>(a * b);
    let ([x, y], number) = ([0, 1].map(Multivariate::variable), Multivariate::whole);
    // With x = (y + 1)/(y - 1), x^2 - 2 is -(y^2 - 6y + 1)/(y - 1)^2.
    let value = Ratio { top: &y + &number(1), bottom: &y - &number(1) };
    let (p, tie) = (&(&x * &x) - &number(2), &(&x * &value.bottom) - &value.top);
    let expected = &(&y * &(&number(6) - &y)) - &number(1);
    assert_eq!(p.substituted(0, &value, times), Ok(expected.clone()));
    assert_eq!(p.remainder(&tie, 0, times), Ok(expected));
}

#[test]
fn squares_are_taken_out_of_integers() {
    for n in 1..3000_u32 {
        let largest = (1..=n).rfind(|k| n % (k * k) == 0).unwrap();
        assert_eq!(without_squares(n.into()), (largest.into(), (n / largest / largest).into()));
    }
}
