use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use ramanujan_constants::{
    Budget, Constant, Equation, Error, Evaluate, Expr, named, starter_catalogue,
};
use ramanujan_formulas::Formula;
use ramanujan_numbers::{Bits, Digits};
use rug::Rational;

use crate::{assert_refused, assert_same, constant, digits, value};

#[test]
fn spellings_of_a_constant_share_one_key() {
    let cases = [
        ("zeta3", &["zeta(3)", "Zeta[3]", "ζ(3)", "APERY"][..]),
        ("pi*e", &["e*pi", "π·e", "Pi E", "(pi)(e)", "π × ℯ"]),
        ("phi", &["(1+√5)/2", "GoldenRatio", "φ"]),
        ("100000", &["1e5", "1E+5", "100 000"]),
        ("10^(-400)", &["1e-400"]),
        ("ln2", &["log(2)", "ln 2", "Log[2]"]),
        ("pi^2/6", &["pi**2 / 6", "π²/6", "ｐｉ^２/6"]),
        ("sqrt(1/2)", &["sqrt(0.5)", "Sqrt[.5]"]),
        ("36*e - 81", &["36e - 81", "36 e-81", "36*e−81"]),
        ("C[-2n^4/(9n^4 - 3n^2 + 1)]", &["C[2*n**4/(-9*n^4+3n²-1)]", "c[-4n^5/(2n(9n^4-3n^2+1))]"]),
        ("C[1/(n + 2)]", &["C[(n^2 + n + 1)/((n + 2)(n^2 + n + 1))]"]),
        ("C[1/n]", &["C[(2147483647n + 1)/(2147483647n^2 + n)]"]),
        ("C[1/(4n)]", &["C[0.25/n]", "C[(4n)^-1]"]),
        ("3.141592653", &["3.14159 2653", "3.141 592 653...", "3,141592653", "+3.141592653…"]),
        ("3.1415926", &["3.14159265358`8.", "3.14159265358``7", "0.31415926*^1", "31415926E-7"]),
        ("-1.2345e-20", &["−1.2345 E-20", "-1.2345*^-20", "-1.2345...e-20", "-12345e-024"]),
        ("-1234567.891", &["-1 234 567,891", "-1.234.567,891", "-1\u{202f}234\u{202f}567,891"]),
        ("1.2345e-20", &["1.2345 e-20", "1.2345 e-020"]),
        ("5/2*e - 1", &["2.5 e - 1"]),
        ("1234567.891", &["1,234,567.891", "1 234 567.891", "1_234_567.891"]),
    ];
    for (key, spellings) in cases {
        for spelling in spellings.iter().chain([&key]) {
            assert_eq!(constant(spelling).key(), key, "{spelling}");
        }
    }
}

#[test]
fn operators_bind_as_in_mathematics() {
    let cases = [
        ("-2^2", "-4"),
        ("2^3^2", "512"),
        ("2^-1", "1/2"),
        ("1-2-3", "-4"),
        ("8/4/2", "1"),
        ("2(3+4)^2", "98"),
    ];
    for (text, expected) in cases {
        let exact = constant(text).expr().exact(&Budget::unlimited()).unwrap();
        assert_eq!(exact, expected.parse::<Rational>().ok(), "{text}");
    }
}

/// The expected digits are from PARI/GP.
#[test]
fn functions_give_the_digits_of_another_library() {
    let cases = [
        ("cbrt(-5) + 7^(2/3)", "1.94932976334627452788496443757"),
        ("pi^e", "22.4591577183610454734271522045"),
        ("tan(1)*cos(2)/sin(3)", "-4.59261806131893961917917386739"),
        ("asin(1/3) + acos(1/5)*atan(7)", "2.29662645110408315683813897641"),
        ("sinh(1) + cosh(2)/tanh(3)", "4.95609433258364129082210083544"),
        ("asinh(2) + acosh(3)*atanh(1/4)", "1.89386368753893707761342351110"),
        ("gamma(-5/3)", "2.41104468123697287029012364687"),
        ("zeta(7) + zeta(1/2)*zeta(-3/2)", "1.04556670686966310362987407959"),
        ("erf(1/2)/erfc(3)", "23562.1624016144407155710562271"),
        ("agm(1, abs(-sqrt(2)))", "1.19814023473559220743992249228"),
        ("log(10)*exp(-3)", "0.114638961447718907419555728841"),
    ];
    for (text, expected) in cases {
        assert_eq!(digits(text, 30), expected, "{text}");
    }
}

#[test]
fn cancellation_is_made_up_for() {
    assert_eq!(digits("262537412640768744 - exp(pi*sqrt(163))", 12), "7.49927402801e-13");
    assert_eq!(digits("(exp(10^-200) - 1)*10^200", 10), "1.000000000");
    assert_eq!(digits("10^5000 + pi - 10^5000", 10), "3.141592653");
    assert_eq!(digits("1 - exp(-200)", 10), "0.9999999999");
    assert_eq!(digits("sqrt(2)^2", 10), "2.000000000");
    assert!(value("sin(pi)", 100).contains_zero());
}

#[test]
fn a_decimal_carries_only_its_digits() {
    assert_eq!(value("1.41421356", 1000).accuracy().to_digits(), Digits(8));
    assert!(value("1.41421356", 1000).overlaps(&value("sqrt2", 1000)));
    assert!(value("0.6667", 100).overlaps(&value("2/3", 100)));
    assert_eq!(digits("1.41421356^2*pi", 50), "6.283185");
    assert_eq!(constant("1.41421356*pi").max_bits(), Some(Bits(27)));
    assert!(constant("brun + 1").is_measured() && !constant("sqrt(0.5)").is_measured());
}

#[test]
fn doubtful_and_wrong_input_is_refused_with_its_cause() {
    let cases = [
        ("36e-81", "write 36E-81 for a power of ten or 36*e - 81"),
        ("C[1/2n]", "write 1/(2*n) or 1*n/2"),
        ("2.5 e-1", "write 2.5E-1 for a power of ten or 2.5*e - 1"),
        ("137.035999084(21)", "only the digits that are certain or 137.035999084*21"),
        ("0.1(6)", "ambiguous"),
        ("2½", "2 + 1/2"),
        ("1,414", "write 1.414 or 1414"),
        ("1.5 2", "expected an operator at `2`"),
        ("catalna", "did you mean `catalan`"),
        ("gamma", "euler_gamma"),
        ("ln 2 pi", "write log(...)"),
        ("(1 + 2", "expected `)`"),
        ("", "the text ends"),
        ("agm(1)", "takes two"),
        ("C[sqrt(n)]", "cannot stand in a continued fraction"),
        ("C[pi/n]", "cannot stand in a continued fraction"),
        ("1/(2 - 2)", "divides by zero"),
        ("1/(pi - pi)", "cannot be told from zero"),
        ("sqrt(-1)", "real domain"),
        ("(-8)^(1/3)", "only a positive number"),
        ("zeta(1)", "real domain"),
        ("gamma(-3)", "real domain"),
    ];
    cases.into_iter().for_each(|(text, cause)| assert_refused(text, cause));
}

#[test]
fn input_past_a_limit_is_refused() {
    let cases = [
        ("(".repeat(100) + "1", "nesting"),
        ("-".repeat(100) + "1", "nesting"),
        ("sqrt ".repeat(100) + "2", "nesting"),
        ("1+".repeat(5000) + "1", "chain"),
        ("1+".repeat(50_000) + "1", "operators"),
        ("1".repeat(1_500_000), "digits"),
        ("1".repeat(3_000_000), "length"),
        ("C[n^129]".into(), "degree"),
        ("C[(n + 1)^1000000000000]".into(), "degree"),
        ("C[9^9^9/n]".into(), "coefficient"),
        ("C[1/(n - 10^20)]".into(), "zero or pole"),
        ("9^9^9".into(), "power of ten"),
        ("9^9^9^9".into(), "power of ten"),
        ("exp(-10^30)".into(), "power of ten"),
        ("gamma(10^20)".into(), "power of ten"),
        ("1.0e99999999999".into(), "power of ten"),
    ];
    cases.iter().for_each(|(text, cause)| assert_refused(text, cause));
}

#[test]
fn the_longest_chain_fits_on_a_threads_stack() {
    let chain = "C[".to_owned() + &"n + ".repeat(290) + "n]";
    assert_eq!(constant(&chain).key(), "C[291n]");
    let sum = constant(&("pi + ".repeat(290) + "pi"));
    assert!(value(sum.key(), 100).overlaps(&value("291*pi", 100)));
    assert_eq!(sum.latex().matches(r"\pi").count(), 291);
    let equation = Equation::parse(&format!("{sum} = 291*pi")).unwrap();
    assert!(equation.polynomial().unwrap().terms.is_empty());
}

#[test]
fn a_budget_stops_costly_work() {
    for text in ["zeta(1/3)", "khinchin", "C[n^2]", "C[10^4*n]", "gamma(pi)"] {
        let outcome = constant(text).evaluate(Bits(15_000), &Budget::seconds(0.01));
        assert_eq!(outcome, Err(Error::OverBudget), "{text}");
    }
}

#[test]
fn the_starter_catalogue_reads_back() {
    let catalogue = starter_catalogue();
    assert_eq!(catalogue.iter().filter(|(tag, _)| *tag == "paper").count(), 122);
    for (_, member) in catalogue {
        assert_eq!(constant(member.key()), member);
        assert_eq!(member.library_form(), Ok(None));
    }
}

#[test]
fn the_formula_of_a_named_constant_means_that_constant() {
    for (name, formula) in named::all().iter().filter_map(|c| Some((c.name, c.formula?))) {
        assert_eq!(constant(formula).key(), name);
        assert_same(&format!("0 + {formula}"), name, 200);
    }
}

#[test]
fn an_equation_becomes_a_polynomial() {
    let expanded = Equation::parse("C[1/n] = 4/(2*zeta(3) - 6)^1").unwrap().polynomial().unwrap();
    assert_eq!(expanded.constants, [constant("C[1/n]"), constant("zeta3")]);
    let terms = [(1, [1, 1]), (-3, [1, 0]), (-2, [0, 0])].map(|(c, k)| (c.into(), k.to_vec()));
    assert_eq!(expanded.terms, terms);
    let huge = Equation::parse("(pi + e + phi + ln2 + 1)^1000 = 0").unwrap().polynomial();
    assert!(matches!(huge, Err(Error::Limit { .. })));
}

#[test]
fn latex_has_the_brackets_that_the_meaning_needs() {
    let cases = [
        ("C[1/(2n)] = (pi + 1)/2", r"\mathcal{C}\left[\frac{1}{2 n}\right] = \frac{\pi + 1}{2}"),
        ("gelfond^2 = 2*3 - (e - 1)", r"\left(e^{\pi}\right)^{2} = 2 \cdot 3 - \left(e - 1\right)"),
        ("ln2*pi = (-2)^3", r"\ln 2 \cdot \pi = \left(-2\right)^{3}"),
        (
            "dirichlet_l(2, -3) = polylog(2, pi)",
            r"L_{-3}\left(2\right) = \mathrm{Li}_{2}\left(\pi\right)",
        ),
    ];
    for (text, latex) in cases {
        assert_eq!(Equation::parse(text).unwrap().latex(), latex);
    }
}

fn shape(expr: &Expr) -> String {
    let parts: Vec<_> = expr.children().into_iter().map(shape).collect();
    format!("{:?} {expr} [{}]", std::mem::discriminant(expr), parts.join(", "))
}

fn tree() -> impl Strategy<Value = Expr> {
    let leaves = ["2", "7", "e", "pi", "0.5", "1.2345e-9", "12.", "0.000", "C[1/n]", "GCF[2, 1]"];
    let leaf = prop::sample::select(leaves.to_vec()).prop_map(|text| Expr::parse(text).unwrap());
    leaf.prop_recursive(4, 16, 2, |inner| {
        (0..6, inner.clone(), inner).prop_map(|(operator, a, b)| match operator {
            0 => a + b,
            1 => a - b,
            2 => a * b,
            3 => a / b,
            4 => a.pow(b),
            _ => -a,
        })
    })
}

#[test]
fn formulas_are_shown_as_a_person_would_write_them() {
    for (text, tidy) in [
        ("3*(3*sqrt(2))", "9*sqrt2"),
        ("1/(2*log(2 + sqrt3)*sqrt3/3)", "3/(2*log(2 + sqrt3)*sqrt3)"),
        ("1 + (-2)*(pi/4) - (1 - e)", "-pi/2 + e"),
        ("3*hyp1f1(0, 2, pi)/e", "3/e"),
        ("pi*e*pi/1 + 0", "pi^2*e"),
    ] {
        assert_eq!(Formula::parse(text).unwrap().tidied().to_string(), tidy);
    }
}

#[test]
fn every_function_has_a_value_and_reads_back() {
    for function in ramanujan_formulas::Function::ALL {
        let argument = |letter| match letter {
            "s" | "v" => "2",
            "d" => "-3",
            "k" => "0",
            "m" if function.name() == "polygamma" => "1",
            _ if function.name() == "acosh" => "3/2",
            _ => "1/3",
        };
        let arguments = Vec::from_iter(function.letters().map(argument)).join(", ");
        let text = match function.name() {
            "elliptic_l" => "elliptic_l(2, [-1, 0])".to_owned(),
            "eta_l" => "eta_l(2, [4], [6])".to_owned(),
            name => format!("{name}({arguments})"),
        };
        assert_same(&text, constant(&text).key(), 64);
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(4), ..ProptestConfig::with_cases(1000) })]

    #[test]
    fn what_is_printed_reads_back_as_the_same_tree(expr in tree()) {
        let again = Expr::parse(&expr.to_string()).unwrap();
        prop_assert_eq!(shape(&again), shape(&expr));
    }

    #[test]
    fn a_tidied_formula_has_the_same_value(expr in tree()) {
        let value = |formula: &Formula| formula.evaluate(Bits(100), &Budget::seconds(0.05));
        let (formula, tidy) = (expr.formula(), expr.formula().tidied());
        if let (Ok(before), Ok(after)) = (value(&formula), value(&tidy)) {
            prop_assert!(before.overlaps(&after), "{formula} became {tidy}");
        }
    }

    #[test]
    fn no_text_causes_a_panic(text in r"(C\[|GCF\[|zeta\(|[-+*/^(),.`eEnπ²…\] ]|[0-9]{1,3}){0,14}") {
        if let Ok(parsed) = Constant::parse(&text) {
            prop_assert_eq!(&constant(parsed.key()), &parsed);
            let _ = parsed.expansion(Digits(20), &Budget::seconds(0.05));
        }
    }
}
