//! Each kind of number that identifiers get wrong. Decimals come from mpmath.

use std::time::Duration;

use ramanujan_constants::{Budget, Constant, named};
use ramanujan_numbers::{Bits, Digits};
use ramanujan_research::{Confidence, Known, Query, identify};

use crate::{assert_names, equations, identified, inputs, query};

const NONIC: &str = "1.891634483401269358039331428569883055647623776881406958719626557";

fn digits_of(expression: &str, digits: u32) -> String {
    let constant = Constant::parse(expression).unwrap();
    constant.expansion(Digits(digits), &Budget::unlimited()).unwrap().0.text
}

#[test]
fn the_best_answer_is_the_closed_form() {
    let lemniscate = "x = (5*lemniscate_a + 6*lemniscate_b)/(5*lemniscate_a - 9*lemniscate_b)";
    for (value, equation) in [
        ("8.7232081445937839743138286979281129216119009014459", lemniscate),
        ("C[-(2n+3)^2/(18n(n+1))]", lemniscate),
        (
            "3.63900292111907013969124777626485363780190334292913613351511",
            "x = (41 - 2*zeta3)/(3*zeta3 + 7)",
        ),
        ("8.7527693139352033822677516212078698021547936436905", "x = (21*pi - 14*ln2 + 5)/7"),
        (
            "0.6693362247602636510471798042049696778097869431732376273575395456692917",
            "x = 5*sqrt(2)/6 - sqrt(21)/9",
        ),
        ("-0.00022789144446612440000054914255009470377915252700516", "x = -317*sqrt(5)/3110400"),
        ("-0.603626365460355205469272497585", "x = -8123/13457"),
        ("19.999099979189475767266442984669044496068936843225", "x = gelfond - pi"),
        ("3.141592654", "x = pi"),
        ("5231.0", "x = 5231"),
        ("-0.25", "x = -1/4"),
        ("0.000", "x = 0"),
        ("sin(pi)", "x = 0"),
        ("C[2]", "x = 2"),
        ("22/7", "x = 22/7"),
        ("zeta(3)", "x = zeta3"),
    ] {
        assert_eq!(equations(&identified(&[value])).first(), Some(&equation), "{value}");
    }
}

#[test]
fn forms_beyond_two_named_constants_are_found_from_their_digits() {
    for expression in [
        "pi^3/32",
        "7*zeta3/(4*pi^2)",
        "pi*sqrt(3)/9 + 1",
        "-sqrt(pi)/2",
        "sqrt(pi*e/2)",
        "pi + e - 2*euler_gamma",
        "pi^2 + pi + 1",
        "(2 + sqrt(3))/4",
        "(-1 - sqrt(13))/6",
        "sqrt(5 + sqrt(7))",
        "-(5/7)^(1/3)",
        "11^(1/7)",
        "123456789*catalan/987654323",
        "10^12*pi",
        "e/10^12",
        "ramanujan + 1",
    ] {
        assert_names(&identified(&[&digits_of(expression, 60)]), expression);
    }
}

#[test]
fn more_digits_reach_longer_coefficients() {
    for expression in
        ["(10^20 + 39)/(7^25*pi + 1)", "-pi^3*10^30/7", "(5*pi + 3*e)/10^12", "3^100/7^60"]
    {
        assert_names(&identified(&[&digits_of(expression, 300)]), expression);
    }
}

#[test]
fn every_named_constant_is_known_by_its_digits() {
    // Two are published to too few digits to be sure of.
    for named in named::all().iter().filter(|named| named.max_bits() > Bits(100)) {
        let found = identified(&[&format!("value = {}", digits_of(named.name, 48))]);
        let best = &found.relations.first().unwrap_or_else(|| panic!("{}", named.name)).relation;
        let equation = best.equation.replace("value", named.name);
        let digits = Some(Digits(100));
        assert!(ramanujan_research::check(&equation, digits, None).unwrap().holds, "{equation}");
    }
}

#[test]
fn a_generous_degree_gives_the_minimal_polynomial() {
    for degree in [None, Some(9), Some(12), Some(40)] {
        let found = identify(&Query { degree, order: degree, ..query(&[NONIC]) }).unwrap();
        let minimal = "x^9 + x^8 - 8*x^7 - 7*x^6 + 21*x^5 + 15*x^4 - 20*x^3 - 10*x^2 + 5*x + 1 = 0";
        assert_eq!(equations(&found), [minimal], "{degree:?}");
    }
    let found = identify(&Query { degree: Some(2), order: Some(2), ..query(&["5^(1/3) + 1"]) });
    assert_eq!(equations(&found.unwrap()), [""; 0], "the degree is a limit");
}

#[test]
fn few_digits_and_a_huge_degree_give_the_decimal_itself() {
    let found = identify(&Query { degree: Some(40), order: Some(40), ..query(&["2.7"]) }).unwrap();
    assert_eq!(equations(&found), ["x = 27/10"]);
    assert_eq!(found.relations[0].confidence, Confidence::Exact);
}

#[test]
fn near_misses_and_degenerate_fits_are_no_relations() {
    for value in [
        "0.93301",
        "0.333",
        "1.2345e-50",
        "11216958622.467644215203061693634489389756611395992",
        "0.99999999999",
        "1.00000000001",
        "0.49999999999999999999",
        // Next to 1, as 1 + 1/ramanujan is.
        "1.0000000000000000038",
        "0.33333333333333333333333333333333333333717",
        // (x - 1)^2 is smaller than the doubt about a constant with few published digits.
        "0.99999999999950000000000004",
        "3.14159265358979323846264338327950288419716939937510582097494459231781640628620899862803",
        "pi + 10^-1500*euler_gamma^e",
        "pi + 1.2345e-1200",
        "1 + exp(-3000)",
        "tanh(10^7)",
    ] {
        assert_eq!(equations(&identified(&[value])), [""; 0], "{value}");
    }
}

#[test]
fn a_wrong_digit_far_beyond_the_search_is_noticed() {
    let mut digits = digits_of("catalan", 2000);
    assert_eq!(equations(&identified(&[&digits])), ["x = catalan"]);
    let other = if &digits[1900..1901] == "1" { "2" } else { "1" };
    digits.replace_range(1900..1901, other);
    let found = identified(&[&digits]);
    assert_eq!(equations(&found), [""; 0]);
    assert!(found.notes[0].contains("x = catalan is false after 189"), "{:?}", found.notes);
}

#[test]
fn what_the_digits_do_not_bear_out_is_only_a_guess() {
    for (value, guess) in [
        ("3.14159", "x = pi"),
        ("2.718281828459045090", "x = e"),
        ("0.30000000000000004", "x = 3/10"),
    ] {
        let found = identified(&[value]);
        assert!(found.relations.is_empty(), "{value}");
        let first = found.guesses.first().map(|g| (g.relation.equation.as_str(), g.confidence));
        assert_eq!(first, Some((guess, Confidence::Guess)), "{value}");
    }
}

#[test]
fn no_answer_comes_with_what_was_ruled_out() {
    let found = identified(&["0.73452918370561928374650192837465564738291019283746"]);
    assert!(found.relations.is_empty() && found.complete);
    for what in ["rational", "algebraic", "named constants"] {
        assert!(found.ruled_out.iter().any(|line| line.contains(what)), "{:#?}", found.ruled_out);
    }
    assert!(identified(&["0.93301"]).notes.iter().any(|note| note.contains("too few digits")));
}

#[test]
fn several_inputs_are_tried_against_each_other() {
    let found = identified(&["a = gamma(1/7)", "(3*gamma(1/7) + 1)/(gamma(1/7) - 2)"]);
    assert_eq!(found.relations.len(), 1);
    assert_eq!(found.relations[0].relation.constants, ["a", "x2"]);
    assert_eq!(found.relations[0].confidence, Confidence::Confirmed);

    let found = identified(&["log(3)", "log(5)", "log(7)", "log(45)"]);
    assert_eq!(found.relations[0].relation.constants, ["x1", "x2", "x4"]);
}

#[test]
fn given_constants_replace_the_named_ones() {
    let value = digits_of("2*log(3) - log(5)/3 + 4*log(7) + 1", 50);
    let with = inputs(&["log(3)", "log(5)", "log(7)", "log(11)", "5"]);
    assert_names(
        &identify(&Query { with, ..query(&[&value]) }).unwrap(),
        "2*log(3) - log(5)/3 + 4*log(7) + 1",
    );
    let found = identify(&Query { with: inputs(&["e"]), ..query(&[&digits_of("pi", 50)]) });
    assert!(found.unwrap().relations.is_empty());
}

#[test]
fn the_library_is_matched() {
    let key = "C[1/(n^3 + 2)]";
    let value = Constant::parse(key).unwrap().evaluate(Bits(200), &Budget::unlimited()).unwrap();
    let library = vec![Known { key: key.into(), value }];
    let found =
        identify(&Query { library, ..query(&[&digits_of("3/C[1/(n^3 + 2)] + 1", 90)]) }).unwrap();
    assert_names(&found, "3/C[1/(n^3 + 2)] + 1");
    assert!(found.relations[0].relation.precision_bits > Bits(290), "all typed digits are tested");
}

#[test]
fn a_search_out_of_time_says_so() {
    let hard = Query { degree: Some(6), order: Some(4), ..query(&["gamma(1/7)"]) };
    let found = identify(&Query { time: Some(Duration::from_millis(300)), ..hard }).unwrap();
    assert!(!found.complete && found.relations.is_empty());
}

#[test]
fn senseless_questions_are_refused_with_their_cause() {
    for (query, cause) in [
        (query(&["C[-n^2]"]), "diverges"),
        (query(&[]), "from 1 to 16 values"),
        (query(&["a = pi", "a = e"]), "two values are called a"),
        (Query { degree: Some(0), ..query(&["pi"]) }, "must be from 1"),
    ] {
        let error = identify(&query).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}
