//! Each row of the table, at random parameters, against the digits of its two sides.

use ramanujan_checker::{Reader, Step, theorems};
use ramanujan_constants::Budget;
use rand::prelude::*;
use rayon::prelude::*;
use rug::Rational;

use crate::printing::assert_lines_hold;
use crate::{certificate, holds};

#[test]
fn every_instance_of_a_theorem_that_the_checker_accepts_holds() {
    let faults = theorems::all().par_iter().flat_map_iter(|theorem| {
        let (mut random, mut faults, mut tested) = (StdRng::seed_from_u64(7), Vec::new(), 0);
        let wanted = if theorem.parameters.is_empty() { 1 } else { 25 };
        for _ in 0..40 * wanted {
            let mut number = || {
                Rational::from((
                    random.random_range(-9..=12),
                    *[1, 1, 2, 3, 4, 6, 12].choose(&mut random).unwrap(),
                ))
            };
            let values: Vec<_> = theorem.parameters.iter().map(|_| number()).collect();
            let step = Step::Theorem {
                name: theorem.name.into(),
                parameters: values.iter().map(Rational::to_string).collect(),
            };
            if tested < wanted && Reader(&Budget::seconds(2.0)).step(&step, None).is_ok() {
                let equation = theorem.equation(&values).unwrap();
                let verdict = holds(&equation);
                assert_lines_hold(&certificate("0 = 0", vec![step]));
                tested += usize::from(verdict.is_some());
                faults.extend(
                    (verdict == Some(false)).then(|| format!("{}: {equation}", theorem.name)),
                );
            }
        }
        faults.truncate(2);
        faults.extend(
            (4 * tested < wanted).then(|| format!("{}: only {tested} instances", theorem.name)),
        );
        faults
    });
    let faults: Vec<_> = faults.collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn the_references_that_were_once_wrong_name_the_right_formulas() {
    let source = |name| theorems::find(name).unwrap().source;
    assert!(source("double root").contains("DLMF 1.12.19"));
    assert!(source("norlund").contains("DLMF 15.7.5"));
    assert!(source("even binomial").contains("DLMF 15.4.7"));
    // DLMF 13.17.1 is another fraction for a quotient of these functions.
    assert!(!source("kummer").contains("DLMF"));
}
