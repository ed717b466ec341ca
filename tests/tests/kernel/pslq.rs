use rug::ops::Pow;
use rug::rand::RandState;
use rug::{Float, Integer};
use serde_json::json;

use crate::on_input;

const LOGARITHMS: &str = "log(12)\nlog(2)\n-log(3)\n";

#[test]
fn every_algorithm_finds_a_relation_on_expressions() {
    for algorithm in ["pslq", "lll", "reference"] {
        let answer =
            on_input("pslq", &format!("--json --algorithm {algorithm}"), LOGARITHMS).ok().json();
        assert_eq!(answer["coefficients"], json!(["1", "-2", "1"]));
        assert!(answer["roi"].as_f64().unwrap() > 50.0);
    }
    assert_eq!(on_input("pslq", "--isa portable", LOGARITHMS).ok().stdout, "1 -2 1\n");
}

#[test]
fn powers_as_a_program_prints_them_give_the_minimal_polynomial() {
    let x = Float::with_val(400, 2).sqrt() + Float::with_val(400, 3).sqrt();
    let powers: Vec<String> = (1..=4).map(|k| format!("{:.40}", x.clone().pow(k))).collect();
    let file = format!("\u{feff}1.0\r\n{}\r\n\r\n", powers.join("\r\n"));
    assert_eq!(on_input("pslq", "", file).ok().stdout, "1 0 -10 0 1\n");
}

#[test]
fn with_no_relation_there_is_a_norm_bound() {
    let answer = on_input("pslq", "--json --digits 60", "1\npi\ne\n").exits(1).json();
    assert_eq!((&answer["coefficients"], &answer["outcome"]), (&json!(null), &json!("none_below")));
    let bound: f64 = answer["norm_bound"].as_str().unwrap().parse().unwrap();
    assert!((1e17..1e21).contains(&bound), "{bound}");
}

#[test]
fn a_near_miss_is_retested_with_more_digits() {
    on_input("pslq", "--digits 30", "pi\npi + exp(-100)\n").exits(1);
}

#[test]
fn bad_input_is_refused_with_its_cause() {
    on_input("pslq", "", "pi\n").fails_with("from 2 to 512 numbers");
    on_input("pslq", "", "# three numbers\npi\n0\ne\n").fails_with("line 3");
    on_input("pslq", "", "pi\nsqrt(\n").fails_with("line 2");
    on_input("pslq", "--min-roi -1", LOGARITHMS).fails_with("above 1");
    on_input("pslq", "--isa sse", LOGARITHMS).fails_with("portable");
}

#[test]
fn digits_that_are_not_real_are_not_trusted() {
    let padded =
        on_input("pslq", "", "1.7320508075688772935000000\n12.124355652982141055000000\n").ok();
    assert!(padded.stdout == "7 -1\n" && padded.stderr.contains("padding"), "{padded:?}");
    let doubles =
        [2f64.sqrt(), 3f64.ln(), std::f64::consts::FRAC_PI_4].map(|x| format!("{x:.60}\n"));
    assert!(on_input("pslq", "", doubles.concat()).exits(1).stderr.contains("53 bits"));
    let short = "0.25\n1.4142135623730950488\n1.6642135623730950488\n";
    assert_eq!(on_input("pslq", "", short).ok().stdout, "1 1 -1\n");
}

#[test]
fn lines_of_sizes_before_a_vector_are_left_out() {
    let vector = "1\n1.6180339887498948482045868343656\n2.6180339887498948482045868343656\n";
    for sizes in ["3\n", "100\n3\n", "3\n100\n", "3 100\n"] {
        let run = on_input("pslq", "", format!("{sizes}{vector}")).ok();
        assert!(run.stdout == "1 1 -1\n" && run.stderr.contains("left out"), "{run:?}");
    }
}

/// Random decimals of so many digits, and one more that closes a relation with these coefficients.
fn planted(coefficients: &[Integer], digits: usize) -> String {
    let mut random = RandState::new();
    let mut numbers: Vec<Float> = (1..coefficients.len())
        .map(|_| Float::with_val(10_000, Float::random_bits(&mut random)))
        .collect();
    let terms = numbers.iter().zip(coefficients).map(|(x, c)| x.clone() * c);
    numbers.push(-terms.reduce(|a, b| a + b).unwrap() / coefficients.last().unwrap());
    numbers.iter().map(|x| x.to_string_radix(10, Some(digits)) + "\n").collect()
}

/// Random primes of about so many bits, which have no common factor.
fn coefficients(count: usize, bits: u32) -> Vec<Integer> {
    let mut random = RandState::new();
    random.seed(&bits.into());
    (0..count)
        .map(|_| Integer::from(Integer::random_bits(bits, &mut random)).next_prime())
        .collect()
}

#[test]
fn a_relation_of_low_roi_is_shown_if_chance_cannot_explain_it() {
    for (count, bits, digits) in [(65, 68, 2300), (12, 40, 180), (3, 100, 120)] {
        let relation = coefficients(count, bits);
        let file = planted(&relation, digits);
        let answer = on_input("pslq", "--json", &file).ok().json();
        let expected: Vec<_> = relation.iter().map(Integer::to_string).collect();
        assert_eq!(answer["coefficients"], json!(expected));
        assert!(answer["roi"].as_f64().unwrap() < 1.8, "{answer}");
    }
    let file = planted(&coefficients(12, 40), 180);
    assert!(on_input("pslq", "", &file).ok().stderr.contains("chance cannot explain"));
    let strict = on_input("pslq", "--min-roi 2", &file).exits(1);
    assert!(strict.stderr.contains("Leave out --min-roi"), "{strict:?}");
}

#[test]
fn a_fit_that_chance_explains_is_not_shown() {
    for (count, digits) in [(2, 15), (3, 8), (3, 40), (5, 20), (8, 100), (20, 30), (30, 200)] {
        on_input("pslq", "", planted(&coefficients(count, 400), digits)).exits(1);
    }
}

#[test]
fn a_relation_on_expressions_or_names_is_given_as_a_formula_too() {
    let run = on_input("pslq", "", "pi/4\natan(1/5)\natan(1/239)\n").ok();
    assert!(
        run.stdout == "1 -4 1\n" && run.stderr.contains("pi/4 = 4*atan(1/5) - atan(1/239)"),
        "{run:?}"
    );
    let formula = |text| on_input("pslq", "--json", text).ok().json()["formula"].clone();
    assert_eq!(formula("a = 0.8224670334241132182362075833230\npi^2\n"), "a = pi^2/12");
    assert_eq!(formula("1.1931471805599453094172321214582\n1\nlog(2)\n"), "x1 = 1/2 + ln2");
    assert_eq!(formula("1.4142135623730950488\n2.8284271247461900976\n"), json!(null));
}

#[test]
fn complex_numbers_are_read_as_other_programs_write_them() {
    // The powers of a cube root of unity.
    let root = "0.86602540378443864676372317075294";
    for text in [
        "1\n-0.5+#i\n-0.5-#i",
        "1.0\n-1/2 + #*I\n-1/2 - # I",
        "(1+0j)\n(-0.5+#j)\n(-0.5 - #j)",
        "1\nexp(2*pi*i/3)\n(-1 - sqrt(-3))/2",
    ] {
        assert_eq!(on_input("pslq", "", text.replace('#', root)).ok().stdout, "1 1 1\n", "{text}");
    }
    assert_eq!(on_input("pslq", "", "log(1 + i)\nlog(2)\npi*i\n").ok().stdout, "4 -2 -1\n");
    assert_eq!(on_input("pslq", "", "log(-1 - i)\nlog(2)\nlog(-1)\n").ok().stdout, "4 -2 3\n");
    assert_eq!(
        on_input("pslq", "", "i*(cosh(150) - sinh(150))*exp(150)\ni\n").ok().stdout,
        "1 -1\n"
    );
    on_input("pslq", "", "pi + i\n2*pi + e*i\n").exits(1);
    on_input("pslq", "", "1\ngamma(i)\n").fails_with("line 2");
    on_input("pslq", "--algorithm lll", "1\ni\n").fails_with("one vector");
}

#[test]
fn columns_share_a_relation_that_none_has_the_digits_for() {
    // The Chebyshev polynomial of degree 8, at ten points.
    let points = Vec::from_iter((1..=10).map(|k| Float::with_val(100, k).sqrt()));
    let line = |of: &dyn Fn(Float) -> Float, mark: &str| {
        Vec::from_iter(points.iter().map(|t| format!("{:.11e}", of(t.clone())))).join(mark) + "\n"
    };
    for mark in [", ", " ", "\t", ";"] {
        let powers: String = (0..=4).map(|k| line(&|t| t.cos().pow(2 * k), mark)).collect();
        let run = on_input("pslq", "--columns", line(&|t| (t * 8_u32).cos(), mark) + &powers).ok();
        assert_eq!(run.stdout, "1 -1 32 -160 256 -128\n");
    }
    let table = "\u{feff}name,t = 1,t = 2\r\nf,pi,e\r\ng,\"2*pi\",2*e,\r\n";
    assert_eq!(on_input("pslq", "--columns --json", table).ok().json()["formula"], "f = g/2");
}

#[test]
fn a_table_of_columns_is_read_as_people_save_it() {
    let tables = [
        "name,p1,p2\nphi,A,B\ncatalan,C,D\n",
        "name,0.1,0.2\nf,A,B\ng,C,D\nTotal,4.24264068711,5.19615242271\n",
        "sep=;\nu;;name;v;remark\nA;;f;B;first\nC;;g;D;\n",
        ",0,1\n0,A,B\n1,C,D\n",
        "```\n| name | u | v |\n|---|---|---|\n| f | A | B |\n| g | C | D |\n```\n",
        "[[A B]\n [C D]]\n",
        "{{A, B},\n {C, D}}\n",
        "f = A E-7 A + B*I\nc1 = C E-7 C + D*I\n",
        "f A B\nc1 C D\n",
    ];
    for table in tables {
        let numbers = [
            ("A", "1.41421356237"),
            ("B", "1.73205080757"),
            ("C", "2.82842712475"),
            ("D", "3.46410161514"),
        ];
        let table = numbers
            .iter()
            .fold(table.to_owned(), |text, (letter, digits)| text.replace(letter, digits));
        assert_eq!(on_input("pslq", "--columns", &table).ok().stdout, "2 -1\n", "{table}");
    }
    on_input("pslq", "--columns", "1.5,,2.5\n1,2,3\n").fails_with("line 1: column 2 has no value");
    on_input("pslq", "--columns", "pi, e\npi\n").fails_with("line 2: column 2 has no value");
    on_input("pslq", "--columns", "a 1.5 nan\nb 2.5 3.5\nc 1 2\n").fails_with("line 1");
    on_input("pslq", "", "1.5; 2.5\n3.5; 4.5\n").fails_with("--columns");
}

#[test]
fn a_list_in_brackets_is_a_vector() {
    for list in ["[zeta(2), pi^2]~", "{Pi^2/6,\n 6 Zeta[2]}", "[1.64493406684823 9.86960440108936]"]
    {
        assert_eq!(on_input("pslq", "", list).ok().stdout, "6 -1\n", "{list}");
    }
    let zero = "0.69314718055994530942`20. + 0``19.5 I\nlog(4)\n";
    assert_eq!(on_input("pslq", "", zero).ok().stdout, "2 -1\n");
}

#[test]
fn files_whose_names_are_in_another_order_are_refused() {
    let folder = ramanujan_tests::Project::empty();
    let [first, same, other] =
        [("1", "a = pi\nb = 2*pi"), ("2", "a = e\nb = 2*e"), ("3", "b = 2*e\na = e")]
            .map(|(name, text)| folder.write(name, text));
    assert_eq!(folder.run(&["pslq", &first, &same]).ok().stdout, "2 -1\n");
    folder.run(&["pslq", &first, &other]).fails_with("put them in one order");
}

#[test]
fn a_difference_that_hides_far_out_is_no_relation() {
    for pair in [
        "1 + 1/10^400\n1",
        "zeta(3)\nzeta(3) + exp(-1000)",
        "erf(30)\n1",
        "tanh(1000)\n1",
        "zeta(5000)\n1",
    ] {
        on_input("pslq", "", pair).exits(1);
    }
}

#[test]
fn smooth_functions_at_close_points_do_not_add_up_to_a_relation() {
    let primes = (2_u32..).filter(|n| (2..*n).all(|d| n % d != 0)).take(30);
    let line = |p: u32| {
        let value =
            |j: u32| format!("{:.20e}", (Float::with_val(200, p).sqrt() * j / 31_u32).cos());
        Vec::from_iter((1..=30).map(value)).join(" ") + "\n"
    };
    on_input("pslq", "--columns", primes.map(line).collect::<String>()).exits(1);
}
