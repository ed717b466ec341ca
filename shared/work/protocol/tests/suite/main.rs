//! The formats, as the other side sees them.

mod decoders;
mod signatures;

use ramanujan_protocol::*;

fn key(seed: u8) -> SecretKey {
    SecretKey::from_seed([seed; 32])
}

fn project() -> Fingerprint {
    key(1).public().fingerprint()
}

fn signer() -> UnitSigner {
    UnitSigner::new(key(2), Certificate::issue(&key(1), key(2).public(), 1)).unwrap()
}

fn unit() -> Unit {
    let value = |mantissa: i64| Value { mantissa: mantissa.into(), exponent: -60, accuracy: 55 };
    Unit {
        id: UnitId(42),
        size: 2,
        degree: 2,
        order: 1,
        precision: 55,
        min_roi: 2.0,
        values: [3, -5, 7].map(|k| value(k * 0x0123_4567_89ab_cdef)).into(),
        known: vec![vec![0, 1]],
        classes: vec![vec![1, 2]],
        blocks: vec![Block { factors: vec![Factor { values: 0..3, choose: 2 }], tuples: 0..3 }],
    }
}

fn result() -> UnitResult {
    let term =
        |c: i64, exponents: [u32; 2]| Term { coefficient: c.into(), exponents: exponents.into() };
    UnitResult {
        unit: UnitId(42),
        digest: unit().digest(),
        claims: vec![Claim {
            position: 1,
            members: vec![0, 2],
            terms: vec![term(7, [1, 0]), term(-3, [0, 1])],
        }],
        unclaimed_from: None,
        gave_up: 0,
        proof: Proof {
            root: Node([9; 32]),
            openings: vec![Opening { witnesses: vec![1; 36], path: vec![Node([8; 32])] }],
        },
    }
}
