//! Tests of the crate through its public interface.

mod expressions;
mod families;
mod files;
mod fractions;
mod harmonic;
mod honesty;
mod pari;
mod periods;
mod random;
mod series;
mod special;

use ramanujan_constants::{Budget, Constant};
use ramanujan_numbers::{Ball, Bits, Digits};

#[track_caller]
fn constant(text: &str) -> Constant {
    Constant::parse(text).unwrap_or_else(|error| panic!("{text}: {error}"))
}

#[track_caller]
fn value(text: &str, bits: u32) -> Ball {
    let value = constant(text).evaluate(Bits(bits), &Budget::unlimited());
    value.unwrap_or_else(|error| panic!("{text}: {error}"))
}

#[track_caller]
fn digits(text: &str, count: u32) -> String {
    let expansion = constant(text).expansion(Digits(count), &Budget::unlimited());
    expansion.unwrap_or_else(|error| panic!("{text}: {error}")).0.text
}

/// Both have `bits` bits, and agree.
#[track_caller]
fn assert_same(a: &str, b: &str, bits: u32) {
    let (x, y) = (value(a, bits), value(b, bits));
    assert!(x.accuracy().min(y.accuracy()) >= Bits(bits), "{a} or {b} is short of {bits} bits");
    assert!(
        x.overlaps(&y),
        "{a} is {}, but {b} is {}",
        x.decimal(Digits(40)),
        y.decimal(Digits(40))
    );
}

/// Reading or evaluating `text` fails with a message that contains `cause`.
#[track_caller]
fn assert_refused(text: &str, cause: &str) {
    let outcome = Constant::parse(text).and_then(|c| c.evaluate(Bits(100), &Budget::unlimited()));
    let shown: String = text.chars().take(60).collect();
    match outcome {
        Ok(value) => panic!("{shown} gave {}", value.decimal(Digits(20))),
        Err(error) => assert!(error.to_string().contains(cause), "{shown}: {error}"),
    }
}
