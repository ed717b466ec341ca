//! How a reduction in blocks proceeds.
//!
//! The values were found by timing. They change no answer, but they do change the trace.

/// Lovász's constant at the last weights, where the shortest vector must show.
pub(super) const FINAL_DELTA: f64 = 0.99;
/// The exact basis is factored afresh after this many passes, before their errors add up.
pub(super) const PASSES_A_ROUND: usize = 200;
/// The threads make so many passes before they return to the caller, who may want to stop.
pub(super) const PASSES_A_REPORT: usize = 10;
/// Beyond the largest error, the basis is settled and looked at after this many bits of weight.
pub(super) const LOOK_EVERY: i64 = 16;

#[derive(Clone, Copy)]
pub(super) struct Pace {
    /// The rows of a block.
    pub(super) block: usize,
    /// Lovász's constant.
    pub(super) delta: f64,
    /// The weight waits while the lengths drop by more bits than this.
    pub(super) drop: f64,
    /// The bits of weight that are added at a time.
    pub(super) feed: i64,
}

impl Pace {
    pub(super) fn new(rows: usize) -> Self {
        // A reduced basis drops by up to 0.06 bits a row. Whatever is allowed beyond that buys speed.
        let drop = 9.0 + 0.051 * rows as f64;
        Self {
            block: 16 * (2 + rows / 160).min(4),
            delta: if rows < 400 { 0.96 } else { FINAL_DELTA },
            drop,
            // The drop and the feed share the bits of a double that rounding leaves.
            feed: (41.5 - drop).min(18.0) as i64,
        }
    }
}
