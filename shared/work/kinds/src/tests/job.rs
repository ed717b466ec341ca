use std::num::NonZeroUsize;

use ramanujan_protocol::{Claim, Term, Unit, UnitResult, limits};

use super::{PRECISION, noise, partner, planted_pairs, unit_of};
use crate::claims::Claims;
use crate::job::Proving;
use crate::pslq::Pslq;
use crate::witnesses::{Plan, Tree, WitnessedJob, check_openings};
use crate::{CheckpointError, Error, Job, Order, Step, check, solve, to_integer};

fn with_plan(unit: &Unit, adjust: impl Fn(Plan) -> Plan) -> Job {
    Job(Proving::Witnessed(WitnessedJob::with_plan(unit, adjust).unwrap()))
}

fn forgetful(unit: &Unit) -> Job {
    with_plan(unit, |plan| plan.forgetful(1, 2))
}

fn witnessed(job: &Job) -> &WitnessedJob {
    let Proving::Witnessed(job) = &job.0 else { panic!("it makes marks") };
    job
}

/// The number of sound witnesses in a proof. Pieces of other lengths cannot be retraced.
fn opened(unit: &Unit, result: &UnitResult) -> u64 {
    let search = Pslq::new(unit).unwrap();
    let tree = Tree::new(unit.digest(), unit.tuples(), search.witness_len());
    check_openings(&search, &tree, result).unwrap().1
}

/// The result, and how many tuples were searched on the way to it.
pub(super) fn finish(job: &Job) -> (UnitResult, u64) {
    let mut searched = 0;
    loop {
        match job.step(&mut || true).unwrap() {
            Step::Worked(tuples) => searched += tuples,
            Step::Idle => panic!("no other thread has a task"),
            Step::Finished(result) => return (*result, searched),
        }
    }
}

pub(super) fn advance(job: &Job, steps: usize) {
    for _ in 0..steps {
        assert!(matches!(job.step(&mut || true), Ok(Step::Worked(1..))));
    }
}

#[test]
fn the_planted_relation_is_claimed() {
    let result = solve(&planted_pairs(1, 12)).unwrap();
    let [claim] = &result.claims[..] else { panic!("{:?}", result.claims) };
    assert_eq!((claim.position, &claim.members[..]), (10, &[0, 11][..]));
    let mut terms: Vec<_> = (claim.terms.iter())
        .map(|term| (term.exponents.clone(), to_integer(&term.coefficient).to_i32().unwrap()))
        .collect();
    terms.sort();
    let sign = terms[3].1;
    let expected = [([0, 0], -1), ([0, 1], 3), ([1, 0], -2), ([1, 1], 1)];
    assert_eq!(terms, expected.map(|(exponents, c)| (exponents.to_vec(), c * sign)));
}

#[test]
fn known_edges_and_classes_are_skipped() {
    for (known, classes) in [(vec![vec![0, 11]], vec![]), (vec![], vec![vec![11, 4, 0]])] {
        let unit = Unit { known, classes, ..planted_pairs(1, 12) };
        let result = solve(&unit).unwrap();
        assert_eq!(result.claims, []);
        check(&unit, &result).unwrap();
    }
}

#[test]
fn positions_count_through_the_blocks() {
    let mut unit = planted_pairs(2, 12);
    unit.blocks = [20..66, 3..4, 8..15]
        .map(|tuples| ramanujan_protocol::Block { tuples, ..unit.blocks[0].clone() })
        .into();
    let result = solve(&unit).unwrap();
    assert_eq!(result.claims[0].position, 46 + 1 + 2);
    assert_eq!(check(&unit, &result).unwrap().witnesses, 54);

    unit.blocks[0].tuples.end += 1;
    assert!(matches!(solve(&unit), Err(Error::Block)));
}

#[test]
fn a_relation_in_many_tuples_is_claimed_once() {
    let mut numbers = noise(3, 7);
    numbers[6] = partner(&numbers[5]);
    let result = solve(&unit_of(&numbers, 3, PRECISION)).unwrap();
    let claims: Vec<_> = result.claims.iter().map(|c| (c.position, c.members.clone())).collect();
    assert_eq!(claims, [(14, vec![5, 6])]);
}

#[test]
fn the_root_is_that_of_the_whole_tree_however_the_unit_is_cut() {
    let unit = planted_pairs(4, 47);
    for (piece, segment) in [(1, 1), (1, 4), (2, 8), (4, 4), (16, 64), (1, 16), (2, 64)] {
        let job = with_plan(&unit, |plan| plan.forgetful(piece, segment));
        let result = finish(&job).0;
        // The unit is so small that every leaf is opened.
        let all: Vec<u8> = result.proof.openings.iter().flat_map(|o| o.witnesses.clone()).collect();
        let tree = Tree::new(unit.digest(), unit.tuples(), all.len() / unit.tuples() as usize);
        assert_eq!(result.proof.root, tree.hash(0, &all), "pieces of {piece} in {segment}");
        assert_eq!(opened(&unit, &result), unit.tuples());
    }
}

#[test]
fn only_the_opened_stretches_of_a_segment_are_searched_again() {
    let unit = planted_pairs(12, 420);
    let job = with_plan(&unit, |plan| plan.forgetful(1, 16));
    while job.progress().done < unit.tuples() {
        advance(&job, 1);
    }
    let mut pieces = 0;
    let mut go = || {
        pieces += 1;
        true
    };
    let result = loop {
        if let Step::Finished(result) = job.step(&mut go).unwrap() {
            break result;
        }
    };
    // An eighth of a segment is two pieces.
    assert!(pieces <= 2 * limits::OPENINGS, "{pieces}");
    assert!(opened(&unit, &result) > 0);
}

#[test]
fn threads_pauses_and_stops_do_not_change_the_result() {
    let unit = planted_pairs(5, 120);
    let (job, threads) = (forgetful(&unit), NonZeroUsize::new(3).unwrap());
    let mut orders = [Order::Pause, Order::Pause, Order::Stop].into_iter();
    assert_eq!(job.run(threads, |_| orders.next().unwrap_or(Order::Stop)).unwrap(), None);
    assert_eq!(job.progress().done, 0);

    let mut pieces = 0;
    let mut go = || {
        pieces += 1;
        pieces != 2
    };
    assert!(matches!(job.step(&mut go), Ok(Step::Worked(0))));
    let result = job.run(threads, |_| Order::Go).unwrap().unwrap();
    assert!(result == finish(&forgetful(&unit)).0);
    assert_eq!(result.proof.openings.len(), limits::OPENINGS);
    assert!(matches!(job.step(&mut || true), Ok(Step::Idle)));
}

#[test]
fn a_resumed_job_searches_only_the_rest() {
    let unit = planted_pairs(6, 60);
    for make in [forgetful, |unit: &Unit| Job::new(unit).unwrap()] {
        let first = make(&unit);
        advance(&first, 2);
        let mut second = make(&unit);
        second.resume(&first.checkpoint()).unwrap();
        assert_eq!(second.progress(), first.progress());
        assert_eq!(second.progress().claims, 1);
        let (result, searched) = finish(&second);
        assert_eq!(searched, unit.tuples() - first.progress().done);
        assert!(result == finish(&make(&unit)).0);
    }
}

#[test]
fn a_checkpoint_from_a_kernel_with_other_witnesses_gives_a_sound_proof() {
    let unit = planted_pairs(7, 60);
    let first = forgetful(&unit);
    advance(&first, 10);
    witnessed(&first).ledger().segments.iter_mut().flatten().for_each(|done| done.hash.0[0] ^= 1);
    let mut second = forgetful(&unit);
    second.resume(&first.checkpoint()).unwrap();
    let (result, searched) = finish(&second);
    assert_eq!(searched, unit.tuples(), "the restored part is searched again, and only once");
    assert!(result == finish(&forgetful(&unit)).0);
}

#[test]
fn a_machine_that_cannot_repeat_itself_makes_no_result() {
    let job = forgetful(&planted_pairs(8, 12));
    let error = loop {
        match job.step(&mut || true) {
            Ok(Step::Finished(_)) => panic!("a proof was made from hashes that do not repeat"),
            Ok(_) => {
                witnessed(&job).ledger().segments[0].iter_mut().for_each(|done| done.hash.0[0] += 1)
            }
            Err(error) => break error,
        }
    };
    assert!(matches!(error, Error::Unrepeatable));
}

#[test]
fn a_damaged_or_foreign_checkpoint_is_refused() {
    let unit = planted_pairs(9, 20);
    let mut job = forgetful(&unit);
    advance(&job, 1);
    let saved = job.checkpoint();
    for at in 0..saved.len() {
        let mut changed = saved.clone();
        changed[at] ^= 4;
        assert_eq!(job.resume(&changed), Err(CheckpointError::Damaged));
        assert_eq!(job.resume(&saved[..at]), Err(CheckpointError::Damaged));
    }
    assert_eq!(forgetful(&planted_pairs(10, 20)).resume(&saved), Err(CheckpointError::OtherUnit));

    let mut later = saved[..saved.len() - blake3::OUT_LEN].to_vec();
    later[4] = ramanujan_protocol::VERSION + 1;
    later.extend(*blake3::hash(&later).as_bytes());
    assert_eq!(job.resume(&later), Err(CheckpointError::OtherRelease));
}

#[test]
fn a_release_that_cuts_units_differently_goes_on_from_a_checkpoint() {
    let unit = planted_pairs(11, 60);
    let first = forgetful(&unit);
    advance(&first, 3);
    let mut second = Job::new(&unit).unwrap();
    second.resume(&first.checkpoint()).unwrap();
    let (result, searched) = finish(&second);
    assert_eq!(searched, unit.tuples() - first.progress().done);
    assert_eq!(result.claims[0].members, [0, 59]);
    assert_eq!(opened(&unit, &result), unit.tuples());
}

#[test]
fn claims_past_the_limit_are_cut_at_a_whole_tuple_in_any_order() {
    let claim = |n: u64| Claim {
        position: n / 3,
        members: vec![n as u32],
        terms: vec![Term { coefficient: 1.into(), exponents: vec![1] }],
    };
    let (mut forwards, mut backwards) = (Claims::default(), Claims::default());
    forwards.add((0..40_000).map(claim));
    for part in [20_000..40_000, 0..20_000] {
        let mut segment = Claims::default();
        segment.add(part.rev().map(claim));
        backwards.merge(segment);
    }
    let expected = ((0..9999).map(claim).collect(), Some(3333));
    assert!(forwards.list() == expected && backwards.list() == expected);
}
