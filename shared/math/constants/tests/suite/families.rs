use ramanujan_constants::{Budget, Dropped, Family, Member};
use ramanujan_numbers::Bits;

fn fates(family: &Family) -> Vec<Result<String, Dropped>> {
    let fate = |number| Member::evaluate(family.member(number)?, Bits(333), &Budget::seconds(1.0));
    (0..family.size()).map(|number| Ok(fate(number)?.constant.to_string())).collect()
}

#[test]
fn each_member_is_kept_or_dropped_for_a_reason() {
    let family = Family::new("C[e/a]", &[("a".into(), 0..=1)], Some(-1..=2)).unwrap();
    let mut expected = vec![Err(Dropped::Undefined); 4];
    expected.extend([
        Err(Dropped::Divergent),
        Err(Dropped::Rational),
        Ok("C[1]".into()),
        Err(Dropped::Rational),
    ]);
    assert_eq!(fates(&family), expected);
}

#[test]
fn members_are_c_transforms_past_their_poles() {
    let keys = |template| fates(&Family::new(template, &[], Some(-1..=1)).unwrap());
    assert_eq!(
        keys("C[1/(n + a)]"),
        ["C[1/n]", "C[1/n]", "C[1/(n + 1)]"].map(|key| Ok(key.into()))
    );
    assert_eq!(keys("GCF[2n + a, n^2]")[2], Ok("C[n^2/(4n^2 - 1)]".into()));
}

#[test]
fn bounds_give_every_fraction_within_them() {
    let all = fates(&Family::bounded(1, 1).unwrap());
    for key in ["C[1/n]", "C[1/(n + 1)]", "C[n + 1]", "C[n/(n + 1)]", "C[1]"] {
        assert!(all.contains(&Ok(key.into())), "{key}");
    }
}

#[test]
fn a_faulty_template_is_refused() {
    let cases = [
        ("pi", "a template is"),
        ("C[an + 1]", "write `an` as a*n"),
        ("C[sqrt(a)*n]", "cannot stand"),
        ("C[a*n^150]", "degree"),
    ];
    for (template, cause) in cases {
        let error = Family::new(template, &[], Some(1..=2)).unwrap_err().to_string();
        assert!(error.contains(cause), "{template}: {error}");
    }
    assert!(Family::new("C[a/n]", &[], None).unwrap_err().to_string().contains("no range"));
    assert!(Family::bounded(20, 100).unwrap_err().to_string().contains("size of the family"));
}
