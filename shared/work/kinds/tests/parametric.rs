//! Fitting parametric families, with the sieve's exact test as the judge.

use std::ops::RangeInclusive;

use ramanujan_algebra::Polynomial;
use ramanujan_formulas::Formula;
use ramanujan_parametric::{Family, Member, fit};
use ramanujan_work::sieve::has_factorial_reduction;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

/// The family of the ratio 2, whose `b` has the roots p, q, r and s.
const RATIO_2: &str = "GCF[3*x^2 + 2*(p - m)*x + 1/4 \
    + ((p - m)^2 - (q - m)^2 - (r - m)^2 - (s - m)^2)/2, -2*(n - p)*(n - q)*(n - r)*(n - s)]";
/// The contiguous relation of 3F2(p, q, r; s, t; 1) in t.
const HYPERGEOMETRIC: &str = "GCF[(t + n - 1)*(s + t - p - q - r + n - 1) + (t + n)^2 \
    - (p + q + r)*(t + n) + p*q + p*r + q*r, \
    -(t + n - 1 - p)*(t + n - 1 - q)*(t + n - 1 - r)*(s + t - p - q - r + n - 1)]";
/// Hits of the sieve, of degree 2 and 3, with rational and irrational ratios.
const HITS: [&str; 4] = [
    "GCF[56n^2 + 42n + 9, -16n^4 + 8n^3 - n^2]",
    "GCF[30n^2 + 20n + 4, 18n^4 - 12n^3 + 2n^2]",
    "GCF[26n^2 + 17n + 3, 27n^4 - 27n^3 + 6n^2]",
    "GCF[792n^3 + 32n, 648n^6 - 1944n^5 + 2394n^4 - 1548n^3 + 554n^2 - 104n + 8]",
];

fn ratio_2() -> String {
    RATIO_2.replace('x', "(n - m + 1/2)").replace('m', "((p + q + r + s)/4)")
}

/// Its `a` and `b`, scaled to have integer coefficients.
fn fraction(text: &str) -> [Polynomial; 2] {
    let Ok(Formula::Gcf(a, b)) = Formula::parse(text) else { panic!("{text} is no fraction") };
    let ([a, under_a], [b, under_b]) = (a.parts(), b.parts());
    [a * under_b, Polynomial::product([b, under_b, under_a, under_a])]
}

fn member(text: &str) -> Member {
    let [a, b] = fraction(text);
    Member::of(&a, &b).unwrap_or_else(|| panic!("{text} is no member"))
}

/// Puts a number between -1 and 0 for each parameter. Each has a denominator from its own range.
fn filled(text: &str, random: &mut StdRng, range: impl Fn(usize) -> RangeInclusive<u32>) -> String {
    "hpqrstw".chars().enumerate().fold(text.to_owned(), |text, (at, letter)| {
        let bottom = random.random_range(range(at));
        text.replace(letter, &format!("(-{}/{bottom})", random.random_range(1..bottom)))
    })
}

/// A member in general position, with other denominators than the fitting uses.
fn generic(text: &str, random: &mut StdRng) -> String {
    let primes = [41, 43, 47, 53, 59, 61, 67];
    filled(text, random, |at| primes[at]..=primes[at])
}

/// Members with small denominators and many equal roots, as the sieve's hits have.
fn small(text: &str, count: usize, seed: u64) -> Vec<Member> {
    let mut random = StdRng::seed_from_u64(seed);
    (0..count).map(|_| member(&filled(text, &mut random, |_| 2..=4))).collect()
}

fn fitted(members: &[Member]) -> Vec<Family> {
    fit(members, &has_factorial_reduction)
}

/// The family with the most members, which must be all that a text describes.
fn recovered(text: &str, count: usize, seed: u64) -> Family {
    let family = fitted(&small(text, count, seed)).into_iter().next().expect(text);
    let mut random = StdRng::seed_from_u64(seed);
    for text in (0..10).map(|_| generic(text, &mut random)) {
        assert!(family.contains(&member(&text)), "{family} lacks {text}");
        assert!(!family.contains(&member(&text.replace("GCF[", "GCF[1 + "))), "{family}, {text}");
    }
    family
}

fn some_families() -> Vec<Family> {
    let mut all = vec![recovered(&ratio_2(), 10, 1), recovered(HYPERGEOMETRIC, 10, 1)];
    for hit in HITS {
        let families = fitted(&[member(hit)]);
        assert!(!families.is_empty(), "{hit}");
        all.extend(families);
    }
    all
}

#[test]
fn the_family_of_the_ratio_2_is_found_from_small_hits() {
    assert_eq!(recovered(&ratio_2(), 40, 0).parameters(), 4);
    assert_eq!(fitted(&small(&ratio_2(), 40, 0)).len(), 1);
}

#[test]
fn the_hidden_square_of_3f2_is_found() {
    assert_eq!(recovered(HYPERGEOMETRIC, 40, 0).parameters(), 5);
}

#[test]
fn a_family_of_degree_3_is_found() {
    // Multiplying `a` by c(n), and `b` by c(n) c(n - 1), keeps factorial reduction.
    let cubic = ratio_2()
        .replace("GCF[", "GCF[(n - t)*(")
        .replace(", ", "), (n - t)*(n - 1 - t)*")
        .replace("*-2", "*(-2)");
    assert_eq!(recovered(&cubic, 20, 0).parameters(), 5);
}

#[test]
fn a_family_has_one_text_whatever_its_hits() {
    for text in [&ratio_2(), HYPERGEOMETRIC] {
        let texts = Vec::from_iter((0..5).map(|seed| recovered(text, 8, seed).to_json()));
        assert!(texts.iter().all(|json| *json == texts[0]), "{texts:#?}");
    }
}

#[test]
fn printed_families_give_members_with_factorial_reduction() {
    let mut random = StdRng::seed_from_u64(2);
    for family in some_families() {
        let printed = family.to_string();
        let formula = printed.strip_suffix(" with x = n + h").unwrap().replace('x', "(n + h)");
        for text in (0..3).map(|_| generic(&formula, &mut random)) {
            let [a, b] = fraction(&text);
            assert!(family.contains(&member(&text)), "{family} lacks {text}");
            assert!(has_factorial_reduction(&a, &b), "{text}");
        }
    }
}

#[test]
fn a_stored_family_is_read_back() {
    for family in some_families() {
        assert_eq!(Family::from_json(&family.to_json()), Some(family));
    }
}

#[test]
fn a_stored_family_keeps_its_text_and_a_damaged_one_is_refused() {
    // The family of the ratio 2, with a monic `a` and the centred roots p, q, r and -p - q - r.
    let stored = concat!(
        r#"{"version":1,"leading":"-2/9","roots":[[["1",[1,0,0]]],[["1",[0,1,0]]],[["1",[0,0,1]]],"#,
        r#"[["-1",[0,0,1]],["-1",[0,1,0]],["-1",[1,0,0]]]],"coefficients":[[["2/3",[0,0,1]]],"#,
        r#"[["1/12",[0,0,0]],["-1/3",[0,1,1]],["-1/3",[0,2,0]],["-1/3",[1,0,1]],"#,
        r#"["-1/3",[1,1,0]],["-1/3",[2,0,0]]]]}"#,
    );
    assert_eq!(recovered(&ratio_2(), 10, 0).to_json(), stored);
    let damages = [
        (r#""version":1"#, r#""version":2"#),
        ("-2/9", "0"),
        ("1/12", "1/0"),
        ("[2,0,0]", "[4000000000,0,0]"),
        ("[2,0,0]", "[0,0,0,0,1]"),
        (r#"[["1",[0,1,0]]],"#, ""),
        ("}", ""),
    ];
    for (from, to) in damages {
        assert_eq!(Family::from_json(&stored.replace(from, to)), None, "{from} became {to}");
    }
}

#[test]
fn fractions_without_factorial_reduction_give_no_family() {
    // The second are a perfect family in all but their factorial reduction.
    let moved = ratio_2().replace("GCF[", "GCF[1/5 + ");
    for text in ["GCF[3*n^2 + t*n + w/5, -2*(n - p)*(n - q)*(n - r)*(n - s)]", &moved] {
        assert_eq!(fitted(&small(text, 60, 3)), []);
    }
    assert_eq!(fitted(&[]), []);
}

#[test]
fn the_shifts_of_one_hit_are_no_family() {
    let apery = "GCF[11*(n + h)^2 + 11*(n + h) + 3, (n + h)^4]";
    let shifts = small(apery, 10, 4);
    assert!(shifts.iter().all(|shift| *shift == shifts[0]));
    assert!(fitted(&shifts).iter().all(|family| family.parameters() > 1));
}

#[test]
fn a_test_that_passes_everything_or_nothing_confirms_no_family() {
    for answer in [true, false] {
        assert_eq!(fit(&small(&ratio_2(), 3, 5), &|_, _| answer), []);
    }
}

#[test]
fn a_group_is_named_by_its_characteristic_roots() {
    let group = |text| member(text).group();
    assert_eq!(group("GCF[-6n^2 + 1, -8n^4]"), "degree 2, roots in the ratio 2");
    assert_eq!(group("GCF[7n^2 + 7n + 2, 8n^4]"), "degree 2, roots in the ratio -8");
    assert_eq!(group("GCF[34n^3 + 5, -n^6]"), "degree 3, roots of x^2 - 34x + 1");
    for text in ["GCF[3n^2, n^4 + 1]", "GCF[3n + 1, n^2]", "GCF[3n, n^4]", "GCF[n^2, n^3]"] {
        let [a, b] = fraction(text);
        assert_eq!(Member::of(&a, &b), None, "{text}");
    }
}
