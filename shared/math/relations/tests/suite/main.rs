//! Relations, spaces and searches, against algebra done by hand and by brute force.

mod minimal;
mod searches;
mod statements;

use ramanujan_numbers::{Ball, Bits, Digits};
use ramanujan_relations::{Criteria, Polynomial, Shape, Term};
use rug::Float;
use rug::float::Constant;

fn float(n: i32) -> Float {
    Float::with_val(2000, n)
}

fn pi() -> Float {
    Float::with_val(2000, Constant::Pi)
}

fn balls(numbers: &[Float]) -> Vec<Ball> {
    numbers.iter().map(|x| Ball::with_accuracy(x.clone(), Bits(1900))).collect()
}

fn criteria(degree: u32, order: u32, digits: u32) -> Criteria {
    Criteria { shape: Shape { degree, order }, precision: Digits(digits).to_bits(), min_roi: 2.0 }
}

fn polynomial(terms: &[(i64, &[u32])]) -> Polynomial {
    let term = |&(c, e): &(i64, &[u32])| Term { coefficient: c.into(), exponents: e.to_vec() };
    Polynomial::new(terms.iter().map(term).collect()).unwrap()
}
