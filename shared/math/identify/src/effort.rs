//! How much precision a test needs, and how much work it may take.

use std::time::Duration;

use ramanujan_constants::Budget;
use ramanujan_constants::limits::MAX_BITS;
use ramanujan_numbers::Bits;

/// A thousand digits, which take the slowest fractions a few tenths of a second.
pub const THOROUGH: Bits = Bits(3_330);

/// The work allowed to a caller that names no time.
const DEFAULT_TIME: Duration = Duration::from_secs(60);

/// The work that is allowed in this time.
pub fn budget(time: Option<Duration>) -> Budget {
    Budget::seconds(time.unwrap_or(DEFAULT_TIME).as_secs_f64())
}

/// The precisions at which to test, from `first` to `last`. Each is four times the one before, so
/// that most false claims fail cheaply, and work that runs out leaves a result.
pub fn steps(first: Bits, last: Bits) -> impl Iterator<Item = Bits> {
    let last = last.min(MAX_BITS);
    std::iter::successors(Some(first.min(last)), move |&bits| {
        (bits < last).then(|| Bits(bits.0.max(1) * 4).min(last))
    })
}
