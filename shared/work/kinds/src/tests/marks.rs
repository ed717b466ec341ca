use std::num::NonZeroUsize;

use ramanujan_protocol::{AnyUnit, Marks, Message, Unit, UnitId, UnitResult, decode, encode};
use ramanujan_relations::Isa;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use super::job::{advance, finish};
use super::proof::fault;
use super::{PRECISION, noise, partner, planted_pairs, unit_of};
use crate::cheats::{self, Cheat};
use crate::job::Proving;
use crate::marks::MarkedJob;
use crate::pslq::search::{BLOCK_KERNELS, Pslq};
use crate::{CheckpointError, Fault, Job, Order, Step, check};

fn labelled(unit: &Unit) -> AnyUnit {
    AnyUnit::new(Unit::WORK, unit).unwrap()
}

fn job_on(unit: &Unit, kernel: &str) -> Job {
    Job(Proving::Marked(MarkedJob::new(labelled(unit), Some(kernel)).unwrap()))
}

fn honest(unit: &Unit) -> UnitResult {
    Job::open(labelled(unit)).unwrap().finish().unwrap()
}

/// Units of many shapes, with relations, near misses, unlike sizes and too few digits.
fn awkward_unit(seed: u64) -> Unit {
    let random = &mut StdRng::seed_from_u64(seed);
    let (size, order, count) =
        [(2, 1, 24), (3, 1, 9), (2, 2, 12), (1, 5, 40), (2, 1, 30)][seed as usize % 5];
    let mut numbers = noise(seed, count);
    numbers[0] <<= [0, 1, -7, 30, -200, 500][random.random_range(0..6)];
    numbers[1] *= -1;
    numbers[3] = partner(&numbers[2]);
    numbers[5] = partner(&numbers[4]) + (numbers[6].clone() >> random.random_range(20..200));
    let precision = [40, 100, 166, 166, 166, 333][random.random_range(0..6)];
    let mut unit = Unit { order, degree: size * order, ..unit_of(&numbers, size, precision) };
    unit.values[7].accuracy /= 2;
    unit.known.push(vec![1, 8]);
    unit
}

/// `RAMANUJAN_HONEST_TUPLES` sets the number of tuples. Units this small are checked in whole.
#[test]
fn an_honest_host_is_not_blamed_on_any_kernel() {
    let wanted = std::env::var("RAMANUJAN_HONEST_TUPLES").map_or(4000, |n| n.parse().unwrap());
    for kernel in Isa::NAMES {
        let (mut checked, mut claims) = (0, 0);
        for seed in 0.. {
            let unit = awkward_unit(seed);
            let result = job_on(&unit, kernel).finish().unwrap();
            let outcome = check(&unit, &decode(&encode(&result)).unwrap());
            checked += outcome.unwrap_or_else(|e| panic!("{kernel}, seed {seed}: {e}")).witnesses;
            claims += result.claims.len();
            if checked >= wanted {
                break;
            }
        }
        println!("{kernel}: {checked} tuples and {claims} claims, none rejected");
        assert!(claims > 10);
    }
}

/// Released clients are held to these. A faster kernel needs a name of its own, beside the old.
#[test]
fn each_kernel_gives_the_marks_that_it_was_released_with() {
    let released = ["86710cff0b4d2b82", "34dbcb61fda21132", "9dc655aeaa01929c", "23b670ff2307dab0"];
    let hashes = Isa::NAMES.map(|kernel| {
        let mut hasher = blake3::Hasher::new();
        let large = |size, order, count, precision| Unit {
            order,
            degree: size * order,
            ..unit_of(&noise(1, count), size, precision)
        };
        let units = [large(2, 1, 200, PRECISION), large(3, 2, 6, 500), large(2, 8, 2, 1400)];
        for unit in (0..20).map(awkward_unit).chain(units) {
            let result = job_on(&unit, kernel).finish().unwrap();
            hasher.update(&Marks::of(&result.proof).unwrap().bytes);
        }
        hasher.finalize().to_hex()[..16].to_owned()
    });
    assert_eq!(hashes, released);
}

/// Three tuples of 49 monomials and three of 81, with a relation and with unlike sizes.
fn long_units() -> [Unit; 2] {
    let mut numbers = noise(3, 3);
    numbers[1] = partner(&numbers[0]);
    numbers[2] <<= 9;
    [(6, 600), (8, 900)].map(|(order, precision)| Unit {
        order,
        degree: 2 * order,
        ..unit_of(&numbers, 2, precision)
    })
}

#[test]
fn the_kernels_of_blocks_give_their_released_traces() {
    let traces = BLOCK_KERNELS.map(|kernel| {
        let each = long_units()
            .map(|unit| Pslq::with_kernel(&unit, Some(kernel)).unwrap().search(0..3, None));
        assert!(each.iter().all(|harvest| harvest.claims.len() == 1 && harvest.gave_up == 0));
        each[0].trace ^ each[1].trace
    });
    assert_eq!(traces, [118_341_483_757_959_887; 4]);
}

#[test]
fn a_long_vector_is_reduced_in_blocks_only_for_a_server_that_knows_them() {
    #[derive(serde::Serialize, serde::Deserialize)]
    struct OfRelease2 {
        #[serde(flatten)]
        unit: Unit,
        proof: u8,
    }
    impl Message for OfRelease2 {
        const KIND: u8 = Unit::KIND;
        const NAME: &'static str = Unit::NAME;
        const MAX_BYTES: usize = Unit::MAX_BYTES;
    }
    let kernel = |result: &UnitResult| Marks::of(&result.proof).unwrap().kernel;
    let [_, unit] = long_units();
    let older = AnyUnit::decode(&encode(&OfRelease2 { unit: unit.clone(), proof: 3 })).unwrap();
    let (new, old) = (honest(&unit), Job::open(older).unwrap().finish().unwrap());
    assert_eq!(
        [kernel(&new), kernel(&old)],
        [format!("{} blocks", Isa::best()), Isa::best().to_string()]
    );
    assert_eq!(new.claims, old.claims);
    assert!(check(&unit, &new).is_ok() && check(&unit, &old).is_ok());
    assert_eq!(kernel(&honest(&planted_pairs(1, 12))), Isa::best().name());
}

#[test]
fn a_unit_gets_the_proof_that_its_server_checks() {
    let unit = planted_pairs(1, 12);
    let unlabelled = AnyUnit::decode(&encode(&unit)).unwrap();
    assert_eq!(Marks::of(&Job::open(unlabelled).unwrap().finish().unwrap().proof), None);
    assert!(Marks::of(&honest(&unit).proof).is_some());
    assert_eq!(
        decode::<Unit>(&labelled(&unit).encode()).unwrap(),
        unit,
        "as a released client reads it"
    );
}

#[test]
fn every_cheaper_search_is_caught() {
    let unit = unit_of(&noise(2, 40), 3, PRECISION);
    check(&unit, &cheats::mark(&unit, Cheat::Skip(0.0)).unwrap()).unwrap();
    let mut neighbours = unit.clone();
    neighbours.values.rotate_left(1);
    let easier = [
        Unit { degree: 2, ..unit.clone() },
        Unit { precision: PRECISION - 12, ..unit.clone() },
        Unit { known: vec![vec![39]], ..unit.clone() },
        neighbours,
    ];
    let forged =
        easier.iter().map(|easier| cheats::mark_in_place_of(&unit, easier, Cheat::Skip(0.0)));
    let lazy = [0.2, 1.0].map(|skipped| cheats::mark(&unit, Cheat::Skip(skipped)));
    for (at, result) in forged.chain(lazy).enumerate() {
        assert!(matches!(fault(&unit, &result.unwrap()), Fault::Witness(_)), "cheat {at}");
    }
}

#[test]
fn marks_serve_only_their_own_unit_and_kernel() {
    let unit = unit_of(&noise(3, 30), 3, PRECISION);
    let result = job_on(&unit, "portable").finish().unwrap();
    let twin = Unit { id: UnitId(8), ..unit.clone() };
    let relabelled = UnitResult { unit: twin.id, digest: twin.digest(), ..result.clone() };
    assert!(matches!(fault(&twin, &relabelled), Fault::Witness(_)));

    let Marks { kernel, bytes } = Marks::of(&result.proof).unwrap();
    let with = |kernel: &str, bytes: &[u8]| {
        let proof = Marks { kernel: kernel.into(), bytes: bytes.into() }.into();
        fault(&unit, &UnitResult { proof, ..result.clone() })
    };
    assert!(matches!(with("avx2", &bytes), Fault::Witness(_)));
    assert_eq!([with("abacus", &bytes), with(&kernel, &bytes[1..])], [Fault::Proof, Fault::Proof]);
}

/// The same result is checked again and again, and no stretch of it is safe.
#[test]
fn the_server_draws_the_stretches_and_the_result_does_not() {
    let unit = unit_of(&noise(4, 24), 3, PRECISION);
    let guessed = cheats::mark(&unit, Cheat::Skip(1.0)).unwrap();
    let first = fault(&unit, &guessed);
    assert!((0..50).any(|_| fault(&unit, &guessed) != first));
}

#[test]
fn a_hidden_relation_and_a_claim_on_a_skipped_tuple_are_faults() {
    let unit = planted_pairs(5, 12);
    let silent = cheats::mark(&unit, Cheat::Claims(Vec::new())).unwrap();
    assert_eq!(fault(&unit, &silent), Fault::DroppedClaim(10));
    let claims = honest(&unit).claims;
    let unit = Unit { known: vec![vec![11]], ..unit };
    let nosy = cheats::mark(&unit, Cheat::Claims(claims)).unwrap();
    assert_eq!(fault(&unit, &nosy), Fault::StrayClaim(10));
}

#[test]
fn threads_interruptions_and_checkpoints_do_not_change_the_result() {
    let unit = planted_pairs(6, 200);
    let first = Job::open(labelled(&unit)).unwrap();
    advance(&first, 2);
    assert!(matches!(first.step(&mut || false), Ok(Step::Worked(0))));
    let mut second = Job::open(labelled(&unit)).unwrap();
    second.resume(&first.checkpoint()).unwrap();
    assert_eq!((second.progress(), second.progress().claims), (first.progress(), 1));
    let (result, searched) = finish(&second);
    assert_eq!(searched, unit.tuples() - first.progress().done);
    assert!(matches!(second.step(&mut || true), Ok(Step::Idle)));
    let threaded = first.run(NonZeroUsize::new(3).unwrap(), |_| Order::Go).unwrap().unwrap();
    assert!(result == honest(&unit) && threaded == result);

    let mut other = Job::open(labelled(&planted_pairs(7, 20))).unwrap();
    assert_eq!(other.resume(&first.checkpoint()), Err(CheckpointError::OtherUnit));
    assert_eq!(other.resume(&first.checkpoint()[1..]), Err(CheckpointError::Damaged));
}

#[test]
fn a_unit_that_another_processor_or_the_first_release_began_is_finished() {
    let unit = planted_pairs(8, 200);
    for first in [job_on(&unit, "avx512"), job_on(&unit, "neon"), Job::new(&unit).unwrap()] {
        advance(&first, 2);
        let mut second = job_on(&unit, "portable");
        second.resume(&first.checkpoint()).unwrap();
        let (result, searched) = finish(&second);
        assert_eq!(searched, unit.tuples() - first.progress().done);
        check(&unit, &result).unwrap();
    }
}
