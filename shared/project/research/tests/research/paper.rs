//! The results of Beit-Halachmi and Kaminer, "The Ramanujan Library", outside its last appendix.

use ramanujan_numbers::{Bits, Digits};
use ramanujan_research::{Confidence, Query, check, identify, prove};
use rayon::prelude::*;

use crate::{assert_names, checked, identified, inputs, query};

/// Each formula, as printed or as corrected, with whether mpmath finds it true to 100 digits.
const FORMULAS: &str = include_str!("paper-formulas.tsv");

#[test]
fn the_papers_formulas_hold_and_are_proved_and_its_misprints_are_not() {
    let rows: Vec<&str> = FORMULAS.lines().skip(1).collect();
    assert_eq!(rows.len(), 43);
    rows.par_iter().for_each(|row| {
        let [_, verdict, equation] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        let answer = check(equation, Some(Digits(300)), None).unwrap();
        assert_eq!(answer.holds, verdict != "misprint", "{row}");
        assert_eq!(answer.precision_bits >= Bits(990), answer.holds, "{answer:#?}");
        assert_eq!(prove(equation).unwrap().proved, answer.holds, "{row}");
    });
}

#[test]
fn both_r2_families_are_moebius_transforms_of_r2_up_to_k_10() {
    for k in 0..=10 {
        for fraction in
            [format!("C[(1 - 2n)/(4(n + {k})(n + {k} + 1))]"), format!("C[(n + {k})/(2n(n + 1))]")]
        {
            let best = &identified(&[&fraction]).relations[0];
            assert_eq!(best.relation.constants, ["x", "R2"], "{fraction}");
            assert_eq!((best.relation.order, best.confidence), (1, Confidence::Confirmed));
        }
    }
    // The coefficients are those that mpmath's PSLQ finds.
    let last = identified(&["C[(1 - 2n)/(4(n + 10)(n + 11))]"]);
    assert_names(&last, "(846309 - 599927*R2)/(266131206*R2 - 375427602)");
    let last = identified(&["C[(n + 10)/(2n(n + 1))]"]);
    assert_names(&last, "(311660570*R2 + 204117810)/(119137113*R2 + 78227829)");
}

#[test]
fn conjecture_2_holds_for_k_from_2_to_20() {
    for k in 2..=20 {
        let (fraction, logarithm) =
            (format!("C[n^2/({k}^2*(1 - 4n^2))]"), format!("log({}/{})", k + 1, k - 1));
        let answer = checked(&format!("{fraction} = (2/{k})/(log({k} + 1) - log({k} - 1))"));
        assert!(answer.holds && answer.precision_bits > Bits(3000), "{answer:#?}");
        let found =
            identify(&Query { with: inputs(&[&logarithm]), ..query(&[&fraction]) }).unwrap();
        assert_names(&found, &format!("2/({k}*{logarithm})"));
    }
}

#[test]
fn identify_finds_the_sampled_formulas() {
    assert_names(&identified(&["C[-2n^4/(9n^4 - 3n^2 + 1)]"]), "1/(2*catalan)");
    assert_names(
        &identified(&["C[-(n + 4)(n + 2)^2(2n + 1)/(9n^4 + 84n^3 + 259n^2 + 294n + 95)]"]),
        "(296 - 192*pi + 180*zeta2)/(1444 - 912*pi + 855*zeta2)",
    );
    let ramanujans = Query {
        with: inputs(&["pi", "e"]),
        degree: Some(4),
        order: Some(2),
        ..query(&["C[n]", "C[1/(2n)]"])
    };
    for (query, formula) in [
        (
            query(&["C[n^2/(4 - 16n^2)]", "C[n^2/(25 - 100n^2)]"]),
            "ln2 = 1/C[n^2/(4 - 16n^2)] - 2/(5*C[n^2/(25 - 100n^2)])",
        ),
        (ramanujans, "pi*e/2 = (1/C[n] + C[1/(2n)])^2"),
    ] {
        let statements = identify(&query).unwrap().statements();
        assert!(statements.contains(&checked(formula).statement.unwrap()), "{statements:#?}");
    }
}
