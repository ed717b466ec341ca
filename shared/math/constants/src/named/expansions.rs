//! Constants defined by their digits, or by series that give many digits a term.

use rug::ops::Pow;
use rug::{Float, Integer};

use super::tools::{primes, real};
use super::{Source, fast, quadratic};

pub(super) fn source(name: &str) -> Option<Source> {
    Some(match name {
        "liouville" => fast(liouville),
        "cahen" => fast(cahen),
        "thue_morse" => fast(|p| binary(p, (1..=p).filter(|n| (n - 1).count_ones() % 2 == 1))),
        "paperfolding" => {
            fast(|p| binary(p, (1..=p).filter(|n| (n >> n.trailing_zeros()) % 4 == 1)))
        }
        "prime_constant" => fast(|p| binary(p, primes().take_while(|&prime| prime <= p))),
        "champernowne" => fast(|p| concatenation(p, 1..)),
        "copeland_erdos" => fast(|p| concatenation(p, primes())),
        "erdos_borwein" => quadratic(erdos_borwein),
        "reciprocal_fibonacci" => quadratic(reciprocal_fibonacci),
        _ => return None,
    })
}

/// The sum of 2^-n over these n, none of them above `p`.
fn binary(p: u32, places: impl Iterator<Item = u32>) -> Float {
    let mut digits = Integer::new();
    for place in places {
        digits.set_bit(p - place, true);
    }
    real(p, digits) >> p
}

/// The decimal fraction that lists these numbers.
fn concatenation(p: u32, numbers: impl Iterator<Item = u32>) -> Float {
    let length = p / 3;
    let listed = numbers.flat_map(|number| number.to_string().into_bytes());
    let digits: Vec<u8> = listed.take(length as usize).collect();
    let digits = Integer::from(Integer::parse(digits).expect("only digits are listed"));
    real(p, digits) / real(p, 10).pow(length)
}

fn liouville(p: u32) -> Float {
    let (mut sum, mut n, mut place) = (real(p, 0), 1, 1u32);
    while place <= p / 3 {
        sum += real(p, 10).pow(place).recip();
        n += 1;
        place = place.saturating_mul(n);
    }
    sum
}

fn cahen(p: u32) -> Float {
    // Sylvester's sequence less one: 1, 2, 6, 42, ...
    let (mut sum, mut sign, mut product) = (real(p, 0), 1, Integer::from(1));
    while product.significant_bits() <= p {
        sum += real(p, sign) / &product;
        sign = -sign;
        product *= product.clone() + 1;
    }
    sum
}

/// The sum of 2^(-n^2) (2^n + 1)/(2^n - 1).
fn erdos_borwein(p: u32) -> Float {
    let terms = (1..=p.isqrt()).map(|n| {
        let power = Integer::from(1) << n;
        ((power.clone() + 1) << (p - n * n)) / (power - 1)
    });
    real(p, terms.sum::<Integer>()) >> p
}

/// The sum of (-1)^(k(k-1)/2) (F(4k+3) + (-1)^k F(2k+2)) / (F(2k+1) F(2k+2) L(1) L(3) ... L(2k+1)).
fn reciprocal_fibonacci(p: u32) -> Float {
    let fibonacci = |n| Integer::from(Integer::fibonacci(n));
    let (mut sum, mut scale) = (Integer::new(), Integer::from(1) << p);
    for k in 0.. {
        scale /= Integer::from(Integer::lucas(2 * k + 1));
        if scale.is_zero() {
            break;
        }
        let top = fibonacci(4 * k + 3) + fibonacci(2 * k + 2) * if k % 2 == 0 { 1 } else { -1 };
        let term: Integer = top * &scale / (fibonacci(2 * k + 1) * fibonacci(2 * k + 2));
        sum += if k % 4 < 2 { term } else { -term };
    }
    real(p, sum) >> p
}
