use ramanujan_protocol::{AnyUnit, Claim, Unit, UnitId, UnitResult, decode, encode};
use rand::SeedableRng;
use rand::rngs::StdRng;

use super::{PRECISION, noise, partner, planted_pairs, unit_of};
use crate::cheats::{self, Cheat};
use crate::check::judge_drawing;
use crate::pslq::Pslq;
use crate::witnesses::{Tree, check_openings};
use crate::{CheckError, Fault, check, solve};

pub(super) fn fault(unit: &Unit, result: &UnitResult) -> Fault {
    match check(unit, result) {
        Err(CheckError::Fault(fault)) => fault,
        other => panic!("not blamed: {other:?}"),
    }
}

#[test]
fn an_honest_host_is_not_blamed_in_ten_thousand_units() {
    let pool = noise(1, 10_003);
    let mut claims = 0;
    for (i, numbers) in (0_u32..).zip(pool.windows(4)) {
        // Low precisions make chance relations, and the scales make monomials of unlike size.
        let precision = [24, 40, 64, 100, 166, 333][i as usize % 6];
        let size = if i % 25 == 0 { 3 } else { 1 + i / 6 % 2 };
        let mut numbers = numbers[..size as usize + 1].to_vec();
        numbers[0] <<= [0, 0, 1, -7, 30, -200, 500][i as usize % 7];
        if i % 5 == 1 {
            numbers[0] *= -1;
        }
        if i % 11 == 0 {
            numbers[1] = partner(&numbers[0]);
        }
        let mut unit = unit_of(&numbers, size, precision);
        unit.order = if size == 1 { 2 } else { 1 };
        if i % 13 == 0 {
            unit.values[1].accuracy /= 2;
        }
        let result = solve(&unit).unwrap();
        let checked = check(&unit, &result).unwrap_or_else(|e| panic!("unit {i}: {e}\n{unit:?}"));
        assert_eq!((checked.witnesses, &checked.missed[..]), (unit.tuples(), &[][..]), "unit {i}");
        claims += result.claims.len();
    }
    assert!(claims > 100, "only {claims} claims were exercised");
}

#[test]
fn skipping_is_caught_at_every_size_and_precision() {
    for (size, count, precision) in
        [(1, 200, 166), (2, 5, 166), (2, 150, 166), (2, 8, 64), (3, 10, 166), (4, 6, 900)]
    {
        let mut unit = unit_of(&noise(2, count), size, precision);
        unit.order = if size == 1 { 2 } else { 1 };
        check(&unit, &cheats::solve(&unit, Cheat::Skip(0.0)).unwrap()).unwrap();
        for skipped in [0.2, 1.0] {
            let lazy = cheats::solve(&unit, Cheat::Skip(skipped)).unwrap();
            assert!(matches!(fault(&unit, &lazy), Fault::Witness(_)), "{size} at {precision} bits");
        }
    }
}

#[test]
fn a_proof_serves_only_its_own_unit() {
    let unit = planted_pairs(3, 12);
    let twin = Unit { id: UnitId(8), ..unit.clone() };
    let result = solve(&unit).unwrap();
    assert_eq!(fault(&twin, &result), Fault::OtherUnit);
    let relabelled = UnitResult { unit: twin.id, digest: twin.digest(), ..result };
    assert_eq!(fault(&twin, &relabelled), Fault::Proof);
}

#[test]
fn any_change_to_a_proof_is_caught() {
    let unit = planted_pairs(4, 120);
    let honest: UnitResult = decode(&encode(&solve(&unit).unwrap())).unwrap();
    check(&unit, &honest).unwrap();
    let changes: [fn(&mut UnitResult); 8] = [
        |r| r.proof.root.0[31] ^= 1,
        |r| r.proof.openings[5].witnesses[9] ^= 1,
        |r| r.proof.openings[5].witnesses.clear(),
        |r| r.proof.openings[5].path[2].0[0] ^= 1,
        |r| r.proof.openings[5].path.push(r.proof.root),
        |r| r.proof.openings.swap(0, 1),
        |r| r.proof.openings.truncate(127),
        |r| r.claims.clear(),
    ];
    for (i, change) in changes.iter().enumerate() {
        let mut result = honest.clone();
        change(&mut result);
        assert_eq!(fault(&unit, &result), Fault::Proof, "change {i}");
    }
}

#[test]
fn a_dropped_claim_is_caught() {
    let unit = planted_pairs(5, 12);
    let silent = cheats::solve(&unit, Cheat::Claims(Vec::new())).unwrap();
    assert_eq!(fault(&unit, &silent), Fault::DroppedClaim(10));
    let excused = UnitResult { unclaimed_from: Some(10), ..silent };
    assert_eq!(fault(&unit, &excused), Fault::NeedlessCut);
}

#[test]
fn missing_a_relation_at_the_cutoff_is_no_fault_and_loses_nothing() {
    // The planted relation costs 4 + 6 bits, so its RoI is about 16.
    let unit = Unit { min_roi: 15.0, ..planted_pairs(6, 12) };
    let claims = solve(&unit).unwrap().claims;
    assert_eq!(claims.len(), 1);
    let silent = cheats::solve(&unit, Cheat::Claims(Vec::new())).unwrap();
    assert_eq!(check(&unit, &silent).unwrap().missed, claims);
}

#[test]
fn a_claim_outside_the_search_is_a_fault() {
    let unit = planted_pairs(7, 12);
    let changes: [fn(&mut Claim); 4] = [
        |claim| claim.position = 66,
        |claim| claim.members[1] = 5,
        |claim| claim.members[1] = u32::MAX,
        |claim| claim.terms[0].exponents[0] = 2,
    ];
    for change in changes {
        let mut claims = solve(&unit).unwrap().claims;
        change(&mut claims[0]);
        let result = cheats::solve(&unit, Cheat::Claims(claims)).unwrap();
        assert!(matches!(fault(&unit, &result), Fault::StrayClaim(_)));
    }
}

#[test]
fn a_unit_with_more_relations_than_fit_says_where_its_claims_end() {
    let x = &noise(8, 1)[0];
    let numbers: Vec<_> = (0..145).map(|k| x.clone() + k).collect();
    let unit = unit_of(&numbers, 2, PRECISION);
    let result = solve(&unit).unwrap();
    assert_eq!((result.claims.len(), result.unclaimed_from), (10_000, Some(10_000)));
    check(&unit, &result).unwrap();
}

/// A witness of the first seven monomials is a witness of all eight, and passed the first release.
#[test]
fn a_witness_from_fewer_monomials_is_caught() {
    let unit = unit_of(&noise(9, 12), 3, PRECISION);
    let easier = Unit { degree: 2, precision: PRECISION - 20, ..unit.clone() };
    let forged = cheats::solve_in_place_of(&unit, &easier).unwrap();
    let search = Pslq::new(&unit).unwrap();
    let tree = Tree::new(unit.digest(), unit.tuples(), search.witness_len());
    assert!(check_openings(&search, &tree, &forged).is_ok(), "each is a witness");
    assert!(matches!(fault(&unit, &forged), Fault::Witness(_)));
}

/// A twentieth is skipped, and two blind draws meet it with odds of at least 1 - 0.95^2.
#[test]
fn a_host_that_grinds_its_root_loses_more_than_it_saves() {
    let unit = unit_of(&noise(10, 300), 2, PRECISION);
    let ground = cheats::grind(&unit, 0.05).unwrap();
    let search = Pslq::new(&unit).unwrap();
    let tree = Tree::new(unit.digest(), unit.tuples(), search.witness_len());
    assert!(check_openings(&search, &tree, &ground).is_ok(), "no skipped leaf is opened");
    let unit = AnyUnit::new(Unit::WORK, &unit).unwrap();
    let is_caught = |seed| judge_drawing(&unit, &ground, &mut StdRng::seed_from_u64(seed)).is_err();
    let caught = (0..100).filter(|&seed| is_caught(seed)).count();
    assert!(caught > 5, "caught {caught} times in 100");
}
