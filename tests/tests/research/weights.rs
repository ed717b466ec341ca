//! `identify --weight`.

use ramanujan_tests::{Project, Run};

fn fit(value: &str, options: &[&str]) -> Run {
    Project::empty().run(&[&["identify", value, "--weight"], options].concat())
}

#[test]
fn eulers_sums_are_products_of_zeta_values() {
    let run = fit("mzv(4, 1)", &["5"]).ok();
    assert!(run.stdout.contains("x = -zeta2*zeta3 + 2*zeta5"), "{run:?}");
    assert!(run.stdout.contains("the 2 products of weight 5 needs about"), "{run:?}");
    assert!(fit("zeta(3) + 2*pi^2 - 7", &["3"]).ok().stdout.contains("x = zeta3 + 12*zeta2 - 7"));
    assert!(fit("mzv(5, 3)", &["8"]).exits(1).stdout.contains("the 3 products of weight 8, with"));
}

#[test]
fn generators_keep_their_names_and_may_depend_on_each_other() {
    let with = "pi, L = log(2), zeta2, zeta3, a = polylog(4, 1/2)";
    let run = fit("mzv(-3, -1)", &["4", "--with", with]).ok();
    assert!(run.stdout.contains("x = pi^4/180 + pi^2*L^2/12 - L^4/12 - 2*a"), "{run:?}");
    let run = fit("3*e^2*sqrt(5) + e*pi", &["2", "--with", "e:1, pi, sqrt(5)"]).ok();
    assert!(run.stdout.contains("x = e*pi + 3*e^2*sqrt(5)"), "{run:?}");
}

#[test]
fn a_generator_that_nearly_depends_on_another_is_not_lost() {
    let run =
        fit("(pi + exp(-300))*3/7 + ln2", &["1", "--with", "pi, a = pi + exp(-300):1, ln2"]).ok();
    assert!(run.stdout.contains("x = 3*a/7 + ln2"), "{run:?}");
}

#[test]
fn the_digits_that_it_asks_for_are_enough() {
    let products = ["zeta(3)^9", "zeta(2)^12*zeta(3)", "zeta(27)", "zeta(5)*zeta(11)^2"];
    let sum = format!(
        "({}*991 - {}*877 + {}*763 + {}*929)/997",
        products[0], products[1], products[2], products[3]
    );
    let short = fit("1.23456789", &["27"]).exits(1).stdout;
    let digits = short.split("needs about ").nth(1).unwrap().split(' ').next().unwrap();
    let value = Project::empty().run(&["eval", "--digits", digits, &sum]).ok().stdout;
    assert!(fit(value.trim(), &["27"]).ok().stdout.contains("763*zeta(27)/997"));
}

#[test]
fn a_basis_that_cannot_be_built_is_refused_with_its_cause() {
    fit("pi", &["2", "--with", "e"]).fails_with("the weight of e is not known");
    fit("pi", &["60"]).fails_with("more than 511 products");
    fit("pi", &["101"]).fails_with("at most 100");
    fit("pi", &["2", "--degree", "2"]).fails_with("no degree");
}

#[test]
fn zero_is_told_before_any_fit() {
    assert!(fit("mzv(2, 1) - zeta(3)", &["3"]).ok().stdout.contains("x = 0"));
}

#[test]
fn a_fit_to_many_generators_can_be_saved() {
    let project = Project::new();
    let with = "pi, zeta3, zeta5, z = mzv(5, 3)";
    for fit in
        [&["mzv(8, 1)", "--weight", "9"][..], &["mzv(6, 2)", "--weight", "8", "--with", with]]
    {
        let before = project.relations().len();
        project.ok(&[&["identify", "--save"], fit].concat());
        assert_eq!(project.relations().len(), before + 1, "{fit:?}");
    }
}
