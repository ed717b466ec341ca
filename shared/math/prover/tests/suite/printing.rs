//! Every printed line is true, and the lines together are a whole proof.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use ramanujan_checker::Certificate;
use ramanujan_constants::{Budget, Equation, Expr, Function};
use ramanujan_numbers::Bits;
use ramanujan_prover::{derive, explain};
use rayon::prelude::*;

use crate::prove;

/// Panics unless both sides have a value, and the two agree.
fn assert_equal(left: &Expr, right: &Expr, context: &str) {
    let [left, right] = [left, right].map(|side| {
        let value = side.evaluate(Bits(64), &Budget::seconds(20.0));
        value.unwrap_or_else(|error| panic!("{context}: {error}"))
    });
    let is_sharp = [&left, &right].iter().all(|x| x.accuracy() > Bits(30) || x.contains_zero());
    assert!(is_sharp && left.overlaps(&right), "{context}: {left:?} and {right:?}");
}

/// The text with each `S[r]` written as the continued fraction whose convergents are its partial sums.
fn without_series(text: &str) -> String {
    let Some((before, rest)) = text.split_once("S[") else { return text.into() };
    let (r, after) = rest.split_once(']').unwrap();
    let first = r.replace('n', "(0)");
    format!("{before}(1/(1 - ({first})/GCF[1 + {r}, -({r})])){}", without_series(after))
}

/// Reads each line back from its text, so a symbol without a meaning fails too. Gives what it read.
pub(crate) fn assert_lines_hold(certificate: &Certificate) -> Vec<Equation> {
    let (mut is_defined, mut equations) = (false, Vec::new());
    for line in explain(certificate) {
        is_defined |= line.reason.contains("S[r] is the series");
        let text = line.equation.to_string();
        let context = format!("`{text}` in {}", certificate.to_json());
        let equation = Equation::parse(&if is_defined { without_series(&text) } else { text });
        let equation = equation.unwrap_or_else(|error| panic!("{context}: {error}"));
        assert_equal(&equation.left, &equation.right, &context);
        equations.push(equation);
    }
    equations
}

/// The expression as a reader has it who knows nothing of fractions, series and special functions
/// but what is `told`. Each of the others stands for an arbitrary number.
fn as_told(expr: &Expr, told: &HashMap<String, Expr>) -> Expr {
    let part = |part: &Expr| as_told(part, told);
    if let Some(value) = told.get(&expr.to_string()) {
        return value.clone();
    }
    match expr {
        Expr::Neg(a) => -part(a),
        Expr::Add(a, b) => part(a) + part(b),
        Expr::Sub(a, b) => part(a) - part(b),
        Expr::Mul(a, b) => part(a) * part(b),
        Expr::Div(a, b) => part(a) / part(b),
        Expr::Pow(a, b) => part(a).pow(part(b)),
        _ if is_opaque(expr) => {
            let mut hasher = DefaultHasher::new();
            expr.to_string().hash(&mut hasher);
            Expr::rational(&(hasher.finish() % 1_000_000 + 1, 1_000_003).into())
        }
        Expr::Call(function, all) => Expr::Call(*function, all.iter().map(part).collect()),
        _ => expr.clone(),
    }
}

fn is_opaque(expr: &Expr) -> bool {
    match expr {
        Expr::Named(named) => ["C1", "R2", "gompertz", "gieseking"].contains(&named.name),
        Expr::Call(function, _) => [Function::Erf, Function::Erfc].contains(function),
        _ => matches!(expr, Expr::Fraction(_) | Expr::Gcf(_) | Expr::Variable(_)),
    }
}

/// Every line holds, and putting them into the equation in order makes its sides equal.
pub(crate) fn assert_printed_well(certificate: &Certificate) {
    let mut told = HashMap::new();
    for Equation { left, right } in assert_lines_hold(certificate).iter().rev() {
        told.insert(left.to_string(), as_told(right, &told));
    }
    let Equation { left, right } = Equation::parse(&certificate.equation).unwrap();
    let context = format!("a line is missing for {}", certificate.to_json());
    assert_equal(&as_told(&left, &told), &as_told(&right, &told), &context);
}

fn lines(certificate: &Certificate) -> Vec<String> {
    assert_printed_well(certificate);
    explain(certificate).iter().map(|line| format!("{} {}", line.equation, line.reason)).collect()
}

#[test]
fn sines_are_printed_truly_at_every_angle() {
    // Gauss's sum, whose gamma values the checker reflects.
    [5, 7, 8, 9, 10, 12, 15].into_par_iter().for_each(|q| {
        for (p, r) in (1..q / 2).flat_map(|p| [(p, p), (p, 1)]) {
            let (a, b) = (format!("{p}/{q}"), format!("{r}/{q}"));
            let sum = format!("gamma(1 - {a} - {b})/(gamma(1 - {a})*gamma(1 - {b}))");
            let equation = format!("hyp2f1({a}, {b}, 1, 1) = {sum}");
            assert_printed_well(&prove(&equation).expect(&equation).certificate);
        }
    });
    let proof = prove("hyp2f1(1/5, 1/5, 1, 1) = gamma(3/5)/gamma(4/5)^2").unwrap();
    let lines = lines(&proof.certificate);
    let reflection = "gamma(4/5) = pi/(gamma(1/5)*sin(pi/5)) ";
    assert!(lines.iter().any(|line| line.starts_with(reflection)), "{lines:#?}");
}

#[test]
fn a_closed_form_may_hold_any_real_function_of_a_sine() {
    for factor in ["sin(pi/7)", "cos(1 + pi/5)", "exp(sin(1))", "sin(cos(2*pi/9))", "tan(sqrt2)"] {
        let expr = Expr::parse(&format!("{factor}*C[1/n]")).unwrap();
        assert_printed_well(&derive(&expr, &Budget::seconds(5.0)).expect(factor).certificate);
    }
}

#[test]
fn the_shift_that_leads_to_a_cited_fraction_is_shown() {
    let proof = prove("C[-2n^4/(9n^4 - 3n^2 + 1)] = 1/(2*catalan)").unwrap();
    let lines = lines(&proof.certificate);
    assert!(lines[0].starts_with("C[-2n^4/(9n^4 - 3n^2 + 1)] = "), "{lines:#?}");
    assert!(lines[0].ends_with("off the fraction."), "{lines:#?}");
    // This is the fraction of Zagier's case E.
    let cited = "GCF[12n^2 + 12n + 4, -32n^4] = 2/catalan ";
    assert!(lines.last().unwrap().starts_with(cited), "{lines:#?}");
}

#[test]
fn a_series_that_is_no_pfq_is_written_as_a_sum_or_else_defined() {
    // This is the ratio of the terms T(n) - T(n + 1), where T(n + 1) = T(n)/(n^3 + 2).
    let ratio = "((n + 1)^3 + 1)/((n^3 + 1)*((n + 1)^3 + 2))";
    for (fraction, notation) in [
        ("GCF[n + 5, 2n + 4]", "sum("),
        ("GCF[n + 7, 3n + 6]", "sum("),
        (&format!("GCF[1 + {ratio}, -{ratio}]"), "S[r] is the series"),
    ] {
        let proof = derive(&Expr::parse(fraction).unwrap(), &Budget::seconds(5.0)).expect(fraction);
        let lines = lines(&proof.certificate);
        assert!(lines.iter().any(|line| line.contains(notation)), "{lines:#?}");
    }
}
