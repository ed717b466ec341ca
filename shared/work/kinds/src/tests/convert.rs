use ramanujan_numbers::{Ball, Bits};
use ramanujan_protocol::BigInt;
use rug::{Float, Integer};

use super::noise;
use crate::pslq::convert::to_bigint;
use crate::{to_ball, to_integer, to_value};

#[test]
fn integers_are_written_in_twos_complement() {
    for (number, bytes) in [
        (0, &[0][..]),
        (127, &[0x7f]),
        (128, &[0x80, 0]),
        (-1, &[0xff]),
        (-128, &[0x80]),
        (-129, &[0x7f, 0xff]),
        (-65536, &[0, 0, 0xff]),
    ] {
        assert_eq!(to_bigint(&Integer::from(number)).0, bytes, "{number}");
        assert_eq!(to_integer(&BigInt(bytes.to_vec())), number);
        assert_eq!(to_integer(&BigInt::from(number)), number);
    }
}

#[test]
fn a_value_contains_its_ball_and_gives_away_no_more_than_asked() {
    for (i, x) in (0_u32..).zip(noise(1, 300)) {
        let x = (if i % 2 == 0 { x } else { -x }) << (i as i32 * 7 - 1000);
        let (known, asked) = (Bits(20 + i * 3), Bits(166));
        let ball = Ball::with_accuracy(x, known);
        let value = to_value(&ball, asked).unwrap();
        let back = to_ball(&value);
        let reach = Float::with_val(2000, ball.mid() - back.mid()).abs() + ball.rad();
        assert!(reach <= *back.rad(), "{ball:?} is not within {back:?}");
        let most = known.min(asked).0;
        assert!((most - 1..=most).contains(&value.accuracy), "{known}: {}", value.accuracy);
        assert!(value.mantissa.0.len() <= most as usize / 8 + 3);
    }
}

#[test]
fn zero_and_vast_numbers_are_refused() {
    let one = Float::with_val(53, 1);
    assert!(to_value(&Ball::exact(Float::new(53)), Bits(100)).is_err());
    assert!(to_value(&Ball::new(one.clone(), &one), Bits(100)).is_err());
    assert!(to_value(&Ball::exact(one << 1_000_000), Bits(100)).is_err());
}
