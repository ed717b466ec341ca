//! Closed forms from the literature, from their digits alone. `--show-output` lists the misses.

use ramanujan_constants::{Budget, Constant};
use ramanujan_numbers::Digits;
use rayon::prelude::*;

use crate::{assert_names, identified};

fn digits(form: &str, count: u32) -> String {
    Constant::parse(form).unwrap().expansion(Digits(count), &Budget::unlimited()).unwrap().0.text
}

/// The share that is named, from 50 to 100 digits. A wrong name fails the test.
fn share(table: &str) -> f64 {
    let rows: Vec<_> = table.lines().skip(1).map(|row| row.split_once('\t').unwrap()).collect();
    let named = rows.par_iter().enumerate().filter(|(at, (what, form))| {
        let found = identified(&[&digits(form, 50 + (*at as u32 * 17) % 51)]);
        let best = found.relations.first().map(|answer| &answer.relation.equation);
        match best {
            None => println!("not named: {what}, {form}"),
            Some(equation) if equation.starts_with("x = ") => assert_names(&found, form),
            Some(equation) => assert!(
                crate::checked(
                    &equation
                        .replace("x^", "(X)^")
                        .replace("x*", "(X)*")
                        .replace("x ", "(X) ")
                        .replace('X', form)
                )
                .holds
            ),
        }
        best.is_some()
    });
    named.count() as f64 / rows.len() as f64
}

#[test]
fn nine_in_ten_closed_forms_are_named_and_none_wrongly() {
    let first = share(include_str!("../../../../../tests/data/closed-forms.tsv"));
    let second = share(include_str!("../../../../../tests/data/more-closed-forms.tsv"));
    println!("{first} and {second}");
    assert!(first >= 0.9 && second >= 0.85);
}

#[test]
fn polylogarithms_products_and_function_values_are_named() {
    for (value, form) in [
        ("polylog(2, 1/2)", "(6*zeta2 - 6*ln2^2)/12"),
        ("polylog(3, 1/2)", "7*zeta(3)/8 - pi^2*log(2)/12 + log(2)^3/6"),
        ("7*zeta(5)/2 - zeta(2)*zeta(3)", ""),
        ("pi*log(2)/8 + catalan/2", ""),
        ("4/log(5)", ""),
        ("exp(7)/3", ""),
        ("log(pi)/pi", ""),
    ] {
        assert_names(
            &identified(&[&digits(value, 50)]),
            if form.is_empty() { value } else { form },
        );
    }
    let sum = identified(&["sum(2^n/(n^3*binomial(2n, n)), n = 1..inf)"]);
    assert_names(&sum, "pi^2*log(2)/8 + pi*catalan - 35*zeta(3)/16");
}

#[test]
fn a_failure_says_what_was_tried_and_how_many_digits_would_help() {
    let notes = identified(&["1.2911309751828471034961927"]).notes.join(" ");
    assert!(notes.contains("bases of products") && notes.contains("with 50 digits"), "{notes}");
}

#[test]
fn each_rule_of_the_pool_names_what_no_list_has() {
    for form in [
        "3*zeta(9/2) - 1",
        "besselj(4, 1)/7",
        "besseli(2/7, 2/7)/besseli(-5/7, 2/7)",
        "(7*cosh(2*pi)/pi^3)^(1/3)",
        "sqrt(5)*ellipe(2/5)/pi^2",
        "gamma(1/7)*gamma(2/7)*gamma(4/7)/pi",
        "8*pi/3 - 27*asin(1/5)/4 + sqrt(2)/4",
        "(pi^3 + 2)/(pi^2 - 3*pi + 5)",
        "exp(zeta_derivative(2, 1))",
        "mzv(6, 2)",
        "mzv(-3, 1, 1)",
    ] {
        let found = identified(&[&digits(form, 60)]);
        let equation =
            crate::equations(&found).first().unwrap_or_else(|| panic!("{form}")).to_string();
        assert!(
            crate::checked(&equation.replacen("x =", &format!("{form} ="), 1)).holds,
            "{equation}"
        );
    }
}

#[test]
fn a_fraction_is_named_by_the_l_value_of_an_eta_quotient() {
    let found = identified(&["GCF[68n^2 + 34n + 5, -4n^4 + 4n^3 - n^2]"]);
    assert_names(&found, "2/eta_l(2, [1, 2, 3, 6], [9/2, -3/2, -3/2, 9/2])");
}
