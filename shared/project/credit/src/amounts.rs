//! Credit, in BOINC's cobblestones and with its recent average.

use std::f64::consts::LN_2;

use ramanujan_store::{Credit, Time};

/// BOINC's definition: 200 for a day at 10^9 floating-point operations a second.
const OPERATIONS_A_CREDIT: f64 = 4.32e11;
/// The speed that the cost model's core is rated at. It is a convention, which fixes the scale.
pub const MODEL_FLOPS: f64 = 5e9;
/// As in BOINC.
const HALF_LIFE_DAYS: f64 = 7.0;

/// The credit for this many seconds of the cost model's core.
pub fn for_seconds(seconds: f64) -> f64 {
    seconds * MODEL_FLOPS / OPERATIONS_A_CREDIT
}

/// The recent average at `now`, in credit a day.
pub fn recent(credit: Credit, now: Time) -> f64 {
    granted(credit, 0.0, now).recent
}

/// After a grant, or after taking credit back if `amount` is negative.
pub(super) fn granted(credit: Credit, amount: f64, now: Time) -> Credit {
    let days = now.since(credit.recent_at).as_secs_f64() / 86_400.0;
    let faded = -(-days * LN_2 / HALF_LIFE_DAYS).exp_m1();
    let weight = if days > 0.0 { faded / days } else { LN_2 / HALF_LIFE_DAYS };
    Credit {
        total: (credit.total + amount).max(0.0),
        recent: (credit.recent * (1.0 - faded) + amount * weight).max(0.0),
        recent_at: now.max(credit.recent_at),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const DAY: i64 = 86_400_000;

    #[test]
    fn a_day_at_one_gigaflops_earns_200() {
        assert!((for_seconds(86_400.0 * 1e9 / MODEL_FLOPS) - 200.0).abs() < 1e-9);
    }

    #[test]
    fn the_recent_average_nears_a_steady_rate_and_halves_in_a_week() {
        let mut credit = Credit { total: 0.0, recent: 0.0, recent_at: Time(0) };
        for quarter in 1..=800 {
            credit = granted(credit, 25.0, Time(quarter * DAY / 4));
        }
        assert_eq!(credit.total, 20_000.0);
        assert!((credit.recent - 100.0).abs() < 1e-4, "{credit:?}");
        assert!((recent(credit, Time(207 * DAY)) - 50.0).abs() < 1e-4);
    }
}
