//! Harmonic numbers in sums.

use rayon::prelude::*;

use crate::{assert_refused, assert_same};

#[test]
fn sums_of_harmonic_numbers_have_their_closed_forms() {
    let cases = [
        ("H(n)/n^2", "2*zeta(3)"),
        ("H(n)^2/n^2", "17/4*zeta(4)"),
        ("H(n)^3/n^2", "10*zeta(5) + zeta(2)*zeta(3)"),
        ("H(2n)/n^2", "11/4*zeta(3)"),
        ("H(n, 2)/n^2", "7/4*zeta(4)"),
        ("H(n)*H(n, 2)/n^2", "zeta(5) + zeta(2)*zeta(3)"),
        ("(H(n) - H(n - 1))^2/n^2", "zeta(4)"),
        ("(-1)^n*H(n)/n", "ln2^2/2 - zeta(2)/2"),
        ("H(n)/2^n", "2*ln2"),
        ("H(n - 1, 2)/(n^2*binomial(2n, n))", "pi^4/1944"),
        ("H(n)*binomial(2n, n)^2/(16^n*(n + 1))", "4 - 16*ln2/pi"),
        ("H(n)*binomial(5, n)", "1531/30"),
        ("(H(n + pi) - H(n + pi - 1))/(n + pi)^2", "hurwitz_zeta(3, pi + 1)"),
        ("H(n)/(H(n)*2^n)", "1"),
    ];
    cases
        .par_iter()
        .for_each(|(term, sum)| assert_same(&format!("sum({term}, n = 1..inf)"), sum, 300));
}

#[test]
fn a_harmonic_number_that_cannot_be_summed_is_refused() {
    for (term, cause) in [
        ("H(n)/n", "diverges"),
        ("H(n - 2)/n^2", "at n = 1"),
        ("H(n/2)/n^2", "cannot stand in a sum"),
        ("H(n^2)/n^2", "cannot stand in a sum"),
        ("H(n, n)/n^2", "cannot stand in a sum"),
        ("H(n, 1/2)/n^2", "cannot stand in a sum"),
        ("1/(H(n)*n^2)", "irregularly"),
        ("1/(H(n)^2*n)", "cannot be told"),
        ("H(n)^13/n^2", "limit"),
        ("((H(n)^32)^32)^32/n^2", "limit"),
        ("H(n + 10^30)/n^2", "too slowly"),
    ] {
        assert_refused(&format!("sum({term}, n = 1..inf)"), cause);
    }
}
