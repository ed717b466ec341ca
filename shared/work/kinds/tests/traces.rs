//! The kernels' traces, as release 0.2.0 gives them. Hosts and validators of different releases
//! compare these, so a kernel that gives others needs a new name.

use ramanujan_numbers::{Ball, Bits, Digits};
use ramanujan_relations::{Algorithm, Criteria, Factor, Isa, Searcher, Shape, Space};
use ramanujan_work::sieve::{Examiner, Nature, Tiles, plan};
use rug::Float;

#[test]
fn the_kernels_of_pslq_leave_their_released_traces() {
    let logarithm = |n: u32| Ball::with_accuracy(Float::with_val(1000, n).ln(), Bits(990));
    let values = [2, 3, 5, 6, 7, 11, 13, 17].map(logarithm);
    // MinGW's multiply-add does not round as a processor's does, and AVX2 is imitated with it. So there
    // the set is taken as a host takes it.
    let isa = if cfg!(windows) { Isa::named } else { Isa::imitating };
    let traces = ["avx2", "avx512", "neon"].map(|name| {
        [(2, 1, 50), (3, 1, 50), (2, 3, 120)].map(|(size, order, digits)| {
            let shape = Shape { degree: size * order, order };
            let criteria = Criteria { shape, precision: Digits(digits).to_bits(), min_roi: 2.0 };
            let space = Space::new(vec![Factor { values: 0..8, choose: size }]).unwrap();
            let searcher = Searcher::new(values.to_vec(), size as usize, criteria, &[]).unwrap();
            let searcher = searcher.with_kernel(Algorithm::Pslq, isa(name).unwrap());
            searcher.trace(&space, 0..space.len(), None).1
        })
    });
    let released = [
        [10358443578516325950, 7823927519522426672, 5321733437244483568],
        [10358443578516325950, 13544205529020698934, 5336442964033878923],
        [10358443578516325950, 3595915736980763064, 5287035873580920753],
    ];
    assert_eq!(traces, released);
}

#[test]
fn the_sieve_leaves_its_released_traces_and_sorts_its_hits_alike() {
    let families = [
        ("GCF[x*n + y, z*n^2]", "-6..6"),
        ("GCF[x*n^2 + x*n + y, z*n^4]", "-12..12"),
        ("GCF[x*n^2 + y*n + w, z*n^3*(2n - 1)]", "-8..8"),
        ("GCF[x*(n^3 + (n + 1)^3) + y*(2n + 1), -z^2*n^6]", "1..20"),
    ];
    let traces = families.map(|(template, range)| {
        let tiles = Tiles::new(plan(template, &[range.parse().unwrap()]).unwrap()).unwrap();
        let mut examiner = Examiner::default();
        let examined = Vec::from_iter((0..tiles.count()).map(|at| examiner.tile(&tiles, at)));
        let hits = || examined.iter().flat_map(|tile| &tile.hits);
        let rare = hits().filter(|hit| hit.nature == Nature::Rare);
        (examined.iter().fold(0, |all, tile| all ^ tile.trace), hits().count(), rare.count())
    });
    let released = [
        (2620747601988442219, 374, 250),
        (4387861401575407813, 28, 14),
        (11976678861437844413, 102, 6),
        (9770953604256944564, 19, 13),
    ];
    assert_eq!(traces, released);
}
