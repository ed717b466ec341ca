//! Honest witnesses pass, and nothing cheaper does.

use ramanujan_numbers::{Bits, Digits};
use ramanujan_pslq::{Isa, check_witness, find_witness, witness_len};

use crate::{random_vector, screen, seeded};

#[test]
fn every_path_leaves_a_witness_for_its_own_vector_only() {
    let random = &mut seeded(4);
    for length in [2, 3, 4, 6, 8, 13, 27] {
        for (digits, spread) in [(20, 0), (50, 0), (50, 30), (50, 300), (150, 8), (500, 2)] {
            let precision = Digits(digits).to_bits();
            let count = 2 + 200 / length / length;
            let vectors: Vec<_> =
                (0..count).map(|_| random_vector(random, length, precision, spread)).collect();
            let passes =
                |at: usize, bytes: &[u8]| check_witness(&vectors[at], precision, precision, bytes);
            let case = format!("length {length}, {digits} digits, spread {spread}");
            for (at, vector) in vectors.iter().enumerate() {
                let mut witness = vec![0; witness_len(length, precision)];
                assert!(!passes(at, &witness), "{case}");
                assert!(find_witness(vector, precision, &mut witness), "{case}");
                assert!(passes(at, &witness), "{case}");
                assert!(spread > 8 || !passes((at + 1) % count, &witness), "{case}");
            }
            for lanes in
                Isa::available().into_iter().filter_map(|isa| screen(&vectors, precision, isa))
            {
                for (at, witness) in lanes.iter().enumerate() {
                    assert!(witness.as_ref().is_none_or(|witness| passes(at, witness)), "{case}");
                }
            }
        }
    }
}

#[test]
fn a_reduction_to_half_the_depth_leaves_no_witness() {
    let (random, precision) = (&mut seeded(5), Bits(166));
    for length in (3..=12).cycle().take(100) {
        let vector = random_vector(random, length, precision, 1);
        let mut witness = vec![0; witness_len(length, precision)];
        assert!(find_witness(&vector, Bits(83), &mut witness));
        assert!(!check_witness(&vector, precision, precision, &witness), "length {length}");
    }
}
