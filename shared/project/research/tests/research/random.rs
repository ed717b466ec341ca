//! Seeded random decimals: those with no relation get none, and planted ones get theirs.

use rayon::prelude::*;
use rug::float::Constant;
use rug::rand::RandState;
use rug::{Float, Integer};

use crate::{assert_names, equations, identified};

fn generator(seed: u32) -> RandState<'static> {
    let mut state = RandState::new();
    state.seed(&Integer::from(seed));
    state
}

/// `RAMANUJAN_RANDOM_DECIMALS` sets how many are tried.
#[test]
fn random_decimals_yield_no_relation() {
    let count = std::env::var("RAMANUJAN_RANDOM_DECIMALS").map_or(100, |n| n.parse().unwrap());
    let mut random = generator(1729);
    let mut decimal = || {
        let length = 15 + random.below(86);
        let (sign, exponent) = (["", "-"][random.below(2) as usize], random.below(9) as i32 - 4);
        let first = 1 + random.below(9);
        let rest: String = (1..length).map(|_| random.below(10).to_string()).collect();
        format!("{sign}{first}.{rest}e{exponent}")
    };
    let decimals: Vec<String> = (0..count).map(|_| decimal()).collect();
    let guesses = decimals.par_iter().map(|decimal| {
        let found = identified(&[decimal]);
        assert_eq!(equations(&found), [""; 0], "{decimal}");
        found.guesses.len()
    });
    let guesses: usize = guesses.sum();
    println!("{count} decimals: no relation, {guesses} guesses");
    assert!(guesses <= 1 + count / 100, "{guesses} guesses");
}

#[test]
fn planted_transforms_are_found_whether_rounded_or_cut_off() {
    let constants = [
        ("pi", Constant::Pi),
        ("ln2", Constant::Log2),
        ("catalan", Constant::Catalan),
        ("euler_gamma", Constant::Euler),
    ];
    let mut random = generator(163);
    for round in [rug::float::Round::Nearest, rug::float::Round::Zero].repeat(20) {
        let (name, constant) = constants[random.below(4) as usize];
        let [a, b, c, d] = [(); 4].map(|()| random.below(1999) as i32 - 999);
        let k = Float::with_val(512, constant);
        let value = (k.clone() * a + b) / (k * c + d);
        let digits = value.to_string_radix_round(10, Some(35 + random.below(60) as usize), round);
        assert_names(
            &identified(&[&digits]),
            &format!("({a}*{name} + ({b}))/({c}*{name} + ({d}))"),
        );
    }
}
