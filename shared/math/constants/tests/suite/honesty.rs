//! Digits that are not real, terms that are tiny, and rows that are no constants.

use ramanujan_constants::{Budget, read_constants_with_notes};
use ramanujan_numbers::{Bits, Digits};
use rand::prelude::*;

use crate::{constant, digits, value};

#[test]
fn padding_and_the_tail_of_a_binary_number_do_not_count_and_the_key_stays() {
    let (double, single) = (format!("{:.60}", 2f64.sqrt()), format!("{:.30}", 2f32.sqrt()));
    for (text, real, remark) in [
        ("1.41421356237309504880000000", 20, "padding"),
        (&double, 16, "53 bits"),
        (&format!("{:.18e}", 2f64.sqrt()).replace("e0", ""), 16, "53 bits"),
        (&single, 7, "24 bits"),
    ] {
        let decimal = constant(text);
        assert!(decimal.key() == text && decimal.expr().remarks()[0].contains(remark), "{text}");
        assert_eq!(decimal.as_decimal().unwrap().1.digits(), Digits(real), "{text}");
        assert!(value(text, 300).overlaps(&value("sqrt(2)", 300)), "{text}");
    }
    for exact in [
        "0.12500000000000000000",
        "0.000244140625000000000",
        "3.14159000000000",
        "262537412640768744.000000",
        "2.5",
    ] {
        assert_eq!(constant(exact).expr().remarks(), [""; 0], "{exact}");
    }
}

#[test]
fn a_double_is_always_seen_and_a_random_decimal_hardly_ever_doubted() {
    let mut random = StdRng::seed_from_u64(5);
    let doubted = |text: String| !constant(&text).expr().remarks().is_empty();
    assert!((0..1000).all(|_| doubted(format!(
        "{:.*e}",
        random.random_range(20..70),
        random.random::<f64>().exp() * 1e-3
    ))));
    let mut decimal = || {
        format!(
            "1.{}",
            (0..random.random_range(20..70))
                .map(|_| random.random_range(0..10).to_string())
                .collect::<String>()
        )
    };
    assert!((0..5000).filter(|_| doubted(decimal())).count() < 5);
}

#[test]
fn tiny_terms_are_followed_until_the_digits_are_known() {
    // By mpmath, erfc(40) is 1.89696105996627650926827825971e-697.
    assert_eq!(digits("1 - erf(40)", 20), "1.8969610599662765092e-697");
    assert_eq!(digits("1/(1 - erf(40))", 5), "5.2715e696");
    assert_eq!(digits("1 - cos(10^-900)", 3), "4.99e-1801");
    for below_one in ["1 - exp(-5000)", "erf(40)", "tanh(2000)", "1/zeta(5000)"] {
        assert_eq!(digits(below_one, 5), "0.99999", "{below_one}");
    }
    for text in ["1 - erf(1000)", "erf(1000)"] {
        let error = constant(text).expansion(Digits(5), &Budget::unlimited()).unwrap_err();
        assert!(error.to_string().contains("not known"), "{error}");
    }
    assert_eq!((digits("sqrt(2)^2", 3), digits("pi - pi", 3)), ("2.00".into(), "0".into()));
}

#[test]
fn a_slow_fraction_offers_the_digits_that_it_gives() {
    // It is Laplace's fraction for the error function.
    let (fraction, known) =
        ("C[10^12*n]", "10^6*sqrt(2/pi)*exp(-1/(2*10^12))/erfc(1/(sqrt(2)*10^6))");
    assert!(constant(fraction).max_bits() > Some(Bits(10_000)));
    crate::assert_same(fraction, known, 3000);
}

#[test]
fn units_further_headings_fences_and_totals_are_left_out_with_a_note() {
    let rows = "a,1.25000001\nb,sum(1/n^2; n = 1..inf)\n"
        .replace("sum(1/n^2; n = 1..inf)", "\"sum(1/n^2, n = 1..inf)\"");
    let markdown =
        "| Name | Value |\n|:--|--:|\n| a | `1.25000001` |\n| b | sum(1/n^2, n = 1..inf) |\n";
    for (file, notes) in [
        (format!("name,value\n{rows}Total,2.89\n"), 1),
        (format!("name,value\n,(dimensionless)\n{rows}"), 1),
        (format!("name,value\n[-],[1]\n{rows}TOTAL:,\n"), 2),
        (format!("Constant,Decimal\nname,expansion to 9 places\n{rows}"), 1),
        (format!("Here it is:\n```csv\nname,value\n{rows}```\nThanks.\n"), 0),
        (markdown.into(), 0),
        (format!("~~~\n{markdown}| **Total** | 2.89 |\n~~~\n"), 1),
        ("a = 1.25000001\nb = sum(1/n^2, n = 1..inf)\ntotal = 2.89\n".into(), 1),
    ] {
        let (entries, said) = read_constants_with_notes(file.as_bytes())
            .unwrap_or_else(|error| panic!("{file}: {error}"));
        let read: Vec<_> = entries
            .iter()
            .map(|entry| format!("{} = {}", entry.name.as_ref().unwrap(), entry.constant))
            .collect();
        assert_eq!(read, ["a = 1.25000001", "b = sum(1/n^2, n = 1..inf)"], "{file}");
        assert_eq!(said.len(), notes, "{file}: {said:?}");
    }
}

#[test]
fn an_entry_of_the_oeis_gives_its_digits() {
    let entry = "%I A006752 M4593\n%S A006752 9,1,5,9,6,5,\n%T A006752 5,9,4,1\n%N A006752 Decimal expansion of Catalan's constant.\n";
    let read = |text: &str| {
        read_constants_with_notes(text.as_bytes())
            .map(|(entries, notes)| (entries[0].constant.to_string(), notes.len()))
    };
    assert_eq!(read(&format!("{entry}%O A006752 0,1\n")), Ok(("0.9159655941".into(), 0)));
    assert_eq!(read(entry), Ok(("9.159655941".into(), 1)));
    assert!(
        read("%S A000045 0,1,1,2,3,5,8,13")
            .unwrap_err()
            .to_string()
            .contains("no decimal expansion")
    );
}
