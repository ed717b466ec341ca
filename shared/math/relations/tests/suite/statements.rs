//! Normal forms, equations, ids and JSON.

use ramanujan_constants::Equation;
use ramanujan_numbers::Bits;
use ramanujan_relations::{Evidence, RelationJson, Statement};

use crate::polynomial;

const FRACTION: &str = "C[-2n^4/(9n^4 - 3n^2 + 1)]";

fn statement(keys: &[&str], terms: &[(i64, &[u32])]) -> Statement {
    Statement::new(keys.iter().map(|&key| key.to_owned()).collect(), polynomial(terms))
}

#[test]
fn a_relation_has_one_form_however_it_is_written() {
    let plain = statement(&["catalan", FRACTION], &[(2, &[1, 1]), (-1, &[0, 0])]);
    let other = statement(&[FRACTION, "e", "catalan"], &[(3, &[0, 0, 0]), (-6, &[1, 0, 1])]);
    assert_eq!((&plain, plain.id()), (&other, other.id()));
    assert_ne!(plain.id(), statement(&["catalan", FRACTION], &[(2, &[1, 1]), (1, &[0, 0])]).id());
}

#[test]
fn an_id_is_the_hash_that_the_docs_describe() {
    let context = "Ramanujan@home relation id, version 1";
    let hash = blake3::derive_key(context, b"1:e2:pi;2,1,1;-1,0,0");
    let id = statement(&["pi", "e"], &[(2, &[1, 1]), (-1, &[0, 0])]).id();
    assert_eq!(id.to_string(), hex::encode(&hash[..12]));
}

#[test]
fn the_json_has_the_papers_roi_and_a_solved_equation() {
    let relation = statement(&[FRACTION, "catalan"], &[(2, &[1, 1]), (-1, &[0, 0])]);
    let json =
        RelationJson::new(&relation, &Evidence { holds: true, precision: Bits(53151), roi: 0.0 });
    assert_eq!(json.equation, format!("{FRACTION} = 1/(2*catalan)"));
    assert_eq!((json.degree, json.order, json.roi), (2, 1, 10630.2));
    assert_eq!(json.statement().unwrap(), relation);
}

#[test]
fn an_equation_brackets_what_needs_it() {
    let equation = |keys: &[&str], terms: &[(i64, &[u32])]| statement(keys, terms).equation();
    assert_eq!(equation(&["phi"], &[(1, &[2]), (-1, &[1]), (-1, &[0])]), "phi^2 - phi - 1 = 0");
    assert_eq!(equation(&["pi*e", "C[n]"], &[(1, &[2, 1]), (-1, &[0, 0])]), "C[n] = 1/(pi*e)^2");
    assert_eq!(
        equation(&["e", "C[n]"], &[(1, &[1, 1]), (-2, &[0, 1]), (-1, &[1, 0])]),
        "C[n] = e/(e - 2)"
    );
}

#[test]
fn a_formula_has_no_spare_brackets_and_reads_back_as_the_same_relation() {
    let of = |keys: &[&str], terms: &[(i64, &[u32])]| {
        Statement::new(keys.iter().map(|&key| key.into()).collect(), polynomial(terms))
    };
    for (key, terms, text) in [
        ("e^(1/4)", [(3, &[1, 0][..]), (-1, &[0, 1])], "3*e^(1/4)"),
        ("e^(1/4)", [(3, &[2, 0]), (-1, &[0, 1])], "3*(e^(1/4))^2"),
        ("pi*e", [(3, &[1, 0]), (-1, &[0, 1])], "3*pi*e"),
        ("pi*e", [(1, &[1, 0]), (1, &[0, 1])], "-pi*e"),
        ("pi*e", [(1, &[1, 1]), (-1, &[0, 0])], "1/(pi*e)"),
        ("pi^2", [(1, &[1, 1]), (-6, &[0, 0])], "6/pi^2"),
        ("pi - 3", [(1, &[1, 0]), (1, &[0, 1])], "-(pi - 3)"),
        ("e/pi", [(1, &[1, 1]), (-2, &[0, 0])], "2*pi/e"),
        ("e/pi^2", [(3, &[2, 0]), (-5, &[0, 1])], "3*e^2/(5*(pi^2)^2)"),
        ("e/(pi + 1)", [(1, &[1, 1]), (2, &[0, 0])], "-2*(pi + 1)/e"),
        ("e/pi", [(3, &[1, 0]), (-1, &[0, 1])], "3*e/pi"),
        ("sqrt2/3", [(81, &[3, 0]), (-2, &[0, 1])], "3*sqrt2^3/2"),
        ("1/(2*log(3))", [(4, &[1, 0]), (-3, &[0, 1])], "2/(3*log(3))"),
        ("(pi + 1)/2", [(2, &[1, 0]), (-3, &[0, 1])], "(pi + 1)/3"),
        ("1.2345", [(2, &[1, 0]), (-7, &[0, 1])], "2*1.2345/7"),
    ] {
        let statement = of(&[key, "C[n]"], &terms);
        assert_eq!(statement.equation(), format!("C[n] = {text}"));
        assert_eq!(statement.formula().to_string(), statement.equation());
    }

    let moebius =
        of(&["e/pi", "C[n]"], &[(3, &[1, 1]), (-4, &[0, 1]), (-1, &[1, 0]), (-2, &[0, 0])]);
    assert_eq!(moebius.equation(), "C[n] = (e + 2*pi)/(3*e - 4*pi)");

    // Constants that the parser takes whole come back with the same id.
    let keys = ["pi", "e^(1/4)", "gamma(1/3)", "0.123456789", "C[1/n]"];
    for seed in 0..300_u32 {
        let digit = |place: u32| (seed.wrapping_mul(2_654_435_761).rotate_left(3 * place) >> 8) % 3;
        let exponents = [0, 5, 10].map(|first| (first..first + 5).map(digit).collect::<Vec<_>>());
        let terms = [(2, &exponents[0][..]), (-1, &exponents[1]), (5, &exponents[2]), (3, &[0; 5])];
        let statement = of(&keys, &terms);
        let read = Equation::parse(&statement.equation()).unwrap().polynomial().unwrap();
        let keys: Vec<_> = read.constants.iter().map(|constant| constant.key()).collect();
        let terms: Vec<_> = read.terms.iter().map(|(c, e)| (c.to_i64().unwrap(), &e[..])).collect();
        assert_eq!(of(&keys, &terms).id(), statement.id(), "{}", statement.equation());
    }

    assert!(of(&["pi", "e", "pi*e"], &[(1, &[1, 1, 0]), (-1, &[0, 0, 1])]).is_identity());
    assert!(!of(&["pi^2", "zeta2"], &[(1, &[1, 0]), (-6, &[0, 1])]).is_identity());
}
