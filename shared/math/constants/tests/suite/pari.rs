//! Values from PARI/GP.

use std::io::Write;
use std::process::{Command, Stdio};

use ramanujan_numbers::{Ball, Bits, Digits};
use rug::Float;

use crate::value;

fn pari(expression: &str, digits: u32) -> Float {
    let mut gp = Command::new("gp");
    let gp = gp.args(["-q", "-f", "-s", "256M"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut gp = gp.spawn().expect("PARI/GP is installed");
    writeln!(
        gp.stdin.take().unwrap(),
        "default(realprecision, {});\nprint(1.*({expression}))",
        digits + 40
    )
    .unwrap();
    let text = String::from_utf8(gp.wait_with_output().unwrap().stdout).unwrap().replace(' ', "");
    Float::with_val(1800, Float::parse(text.trim()).expect(expression))
}

/// Our text and PARI's have the same value, to at most 500 digits.
#[track_caller]
pub(crate) fn assert_agrees_with_pari(ours: &str, theirs: &str, digits: u32) {
    let bits = Digits(digits).to_bits();
    let expected = Ball::with_accuracy(pari(theirs, digits), Bits(bits.0 + 30));
    let found = value(ours, bits.0);
    assert!(
        found.accuracy() >= bits && found.overlaps(&expected),
        "{ours}: {}",
        found.decimal(Digits(30))
    );
}
