//! General formulas, classes of linked fractions, and reductions.

use ramanujan_constants::{Budget, Constant, Equation};
use ramanujan_prover::{Classes, families, invariants, reduce};

use crate::holds;
use crate::printing::assert_printed_well;

/// The one formula that is found for these relations, tested far from them.
fn formula(texts: impl Iterator<Item = String>) -> String {
    let relations: Vec<_> = texts.map(|text| Equation::parse(&text).unwrap()).collect();
    assert!(relations.iter().all(|relation| holds(relation) == Some(true)));
    let [family] = &families(&relations, 0, &Budget::seconds(20.0))[..] else {
        panic!("{relations:?}")
    };
    assert_eq!(family.members.len(), relations.len());
    let far = Equation::parse(&family.formula.replace('k', "(57)")).unwrap();
    assert_eq!(holds(&far), Some(true), "{far}");
    family.formula.clone()
}

#[test]
fn the_papers_conjecture_is_proposed_from_five_cases() {
    let case = |k: i32| format!("C[n^2/({k}^2*(1 - 4n^2))] = 2/({k}*log({}/{}))", k + 1, k - 1);
    let found = formula([2, 4, 6, 8, 10].map(case).into_iter());
    assert_eq!(found, "GCF[2*k*n + k, -n^2] = 2/log((k + 1)/(k - 1))");
}

#[test]
fn the_papers_three_families_are_proposed_from_three_cases_each() {
    for template in ["C[(n^2 + w*n)/(w + 1)^2]", "C[(w*n + 1)^2/w^2]", "C[(n + 1)*(n + w)/w^2]"] {
        let case = |w: i32| {
            let fraction = Constant::parse(&template.replace('w', &w.to_string())).unwrap();
            let proof = ramanujan_prover::derive(fraction.expr(), &Budget::seconds(5.0)).unwrap();
            assert_printed_well(&proof.certificate);
            proof.certificate.equation
        };
        assert!(formula([2, 3, 4].map(case).into_iter()).contains("hyp2f1"), "{template}");
    }
}

#[test]
fn fractions_for_catalans_constant_form_one_class_and_aperys_another() {
    // Rows 49, 41, 51 and 17 of the paper.
    let [first, second, third, other] = [
        "C[-2n^4/(9n^4 - 3n^2 + 1)]",
        "C[(-2n^4 - 2n^3)/(9n^4 - 3n^2 + 1)]",
        "C[(-2n^4 - 6n^3 - 6n^2 - 2n)/(9n^4 + 36n^3 + 51n^2 + 30n + 7)]",
        "C[n^4/(121n^4 - 55n^2 + 9)]",
    ]
    .map(|text| Constant::parse(text).unwrap().as_fraction().unwrap().clone());
    let mut classes = Classes::default();
    classes.add("catalan", &first);
    assert!(invariants(&first) == invariants(&second) && invariants(&first) != invariants(&other));
    // 2/(2G - 1) is 2y/(1 - y) for y = 1/(2G).
    let (label, [p, q, r, s]) = classes.find(&second).unwrap();
    assert!(*label == "catalan" && q == 0 && p == s.clone() * 2 && r == -s);
    assert!(classes.find(&third).is_some() && classes.find(&other).is_none());
}

#[test]
fn a_reduction_names_what_it_assumes() {
    let [given, follows, wrong] = [
        "C[-2n^4/(9n^4 - 3n^2 + 1)] = 1/(2*catalan)",
        "C[(-2n^4 - 2n^3)/(9n^4 - 3n^2 + 1)] = 2/(2*catalan - 1)",
        "C[(-2n^4 - 2n^3)/(9n^4 - 3n^2 + 1)] = 2/(2*catalan - 1) + 1/10^40",
    ]
    .map(|text| Equation::parse(text).unwrap());
    let proof = reduce(&follows, &given, &Budget::seconds(5.0)).unwrap();
    assert_eq!(proof.certificate.given, Some(given.to_string()));
    assert_printed_well(&proof.certificate);
    assert!(reduce(&wrong, &given, &Budget::seconds(5.0)).is_err());
}

#[test]
fn fractions_with_limits_in_one_quadratic_field_are_linked() {
    // mpmath confirms these values. Each list steps through one family of contiguous fractions.
    let classes = [
        &[(3, "(sqrt3 + 6)/3"), (23, "49*sqrt3 - 62"), (227, "(12675*sqrt3 + 59986)/361")][..],
        &[(7, "sqrt3 + 5"), (35, "75*sqrt3 - 95")],
    ];
    let equation = |(c, value): &(u32, &str)| {
        let b = "-144n^4 + 288n^3 - 200n^2 + 56n - 5";
        Equation::parse(&format!("GCF[24n^2 + {c}, {b}] = {value}")).unwrap()
    };
    for class in classes {
        for member in &class[1..] {
            let outcome = reduce(&equation(member), &equation(&class[0]), &Budget::seconds(5.0));
            assert_printed_well(&outcome.expect(member.1).certificate);
        }
    }
}
