//! Holding a worker to a share of its core.

use std::time::Duration;

/// Far shorter than a processor takes to warm up, and far longer than a piece of work.
const PERIOD: f64 = 1.0;

/// Decides when one of several workers rests. It reads no clock.
///
/// Each worker has a window in every second, and the windows are spread evenly, so the machine's
/// load is steady and its fan does not pulse. Work that overruns a window is paid back later.
#[derive(Debug, Default)]
pub struct Throttle {
    /// Seconds of work beyond the share.
    debt: f64,
    /// When the last rest ended.
    resumed: Option<f64>,
}

impl Throttle {
    /// How long worker `index` of `workers` should rest, having worked since its last rest.
    ///
    /// `now` is on a clock that all workers share, and `share` is above 0 and at most 1.
    pub fn rest(&mut self, now: Duration, share: f64, index: usize, workers: usize) -> Duration {
        if share >= 1.0 {
            *self = Self::default();
            return Duration::ZERO;
        }
        let now = now.as_secs_f64();
        let worked = self.resumed.map_or(0.0, |resumed| (now - resumed).max(0.0));
        self.debt += worked * (1.0 - share);
        // A whole window in a row earns just under this much debt.
        let mut rest = if self.debt > 2.0 * share * PERIOD { self.debt / share } else { 0.0 };
        let phase = ((now + rest) / PERIOD - index as f64 / workers as f64).rem_euclid(1.0);
        if phase >= share {
            rest += (1.0 - phase) * PERIOD;
        }
        self.debt = (self.debt - rest * share).max(-share * PERIOD);
        self.resumed = Some(now + rest);
        Duration::from_secs_f64(rest)
    }
}
