//! A search whose answer is known, to find out wrong arithmetic before it costs a host its name.

use ramanujan_numbers::{Ball, Bits};
use ramanujan_protocol::{AnyUnit, Block, Factor, Unit, UnitId};
use rug::Float;

use crate::{Error, Job, check, to_integer, to_value};

const PRECISION: u32 = 166;

/// Searches ten tuples of two and of three numbers with the kernel that units will use, and
/// verifies the relations and the marks. It takes milliseconds.
pub fn self_test() -> Result<(), Error> {
    // The logarithms of 3, 5, 7 and 11, then (2x + 1)/(x + 3) of the first.
    let mut numbers = [3, 5, 7, 11].map(|n| Float::with_val(2 * PRECISION, n).ln()).to_vec();
    numbers.push((numbers[0].clone() * 2 + 1) / (numbers[0].clone() + 3));
    let value = |x: &Float| to_value(&Ball::exact(x.clone()), Bits(PRECISION));
    let values = numbers.iter().map(value).collect::<Result<Vec<_>, _>>()?;
    for size in [2, 3] {
        let unit = Unit {
            id: UnitId(0),
            size,
            degree: size,
            order: 1,
            precision: PRECISION,
            min_roi: 2.0,
            values: values.clone(),
            known: Vec::new(),
            classes: Vec::new(),
            blocks: vec![Block {
                factors: vec![Factor { values: 0..5, choose: size }],
                tuples: 0..10,
            }],
        };
        let result = Job::open(AnyUnit::new(Unit::WORK, &unit)?)?.finish()?;
        let found = |claim: &ramanujan_protocol::Claim| {
            let mut sizes: Vec<_> =
                claim.terms.iter().map(|term| to_integer(&term.coefficient).abs()).collect();
            sizes.sort();
            claim.members == [0, 4] && sizes == [1, 1, 2, 3]
        };
        let right = matches!(&result.claims[..], [claim] if found(claim))
            && result.gave_up == 0
            && check(&unit, &result).is_ok();
        if !right {
            return Err(Error::SelfTest);
        }
    }
    Ok(())
}
