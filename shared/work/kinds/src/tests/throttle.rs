use std::ops::Range;
use std::time::Duration;

use crate::Throttle;

const SECONDS: f64 = 1000.0;

/// When a worker is busy, if each piece of its work takes this long.
fn busy(piece: f64, share: f64, index: usize, workers: usize) -> Vec<Range<f64>> {
    let (mut throttle, mut now, mut spans) = (Throttle::default(), 0.0, Vec::new());
    while now < SECONDS {
        now += throttle.rest(Duration::from_secs_f64(now), share, index, workers).as_secs_f64();
        spans.push(now..now + piece);
        now += piece;
    }
    spans
}

#[test]
fn a_worker_gets_its_share_however_long_a_piece_takes() {
    for piece in [0.003, 0.047, 0.7, 3.1] {
        for share in [0.1, 0.3, 0.5, 0.9, 1.0] {
            // The rest that pays for the last piece may fall after the end.
            let used = (busy(piece, share, 1, 3).len() - 1) as f64 * piece / SECONDS;
            assert!(used < share * 1.04 && used > share * 0.85, "{piece} s at {share}: {used}");
        }
    }
}

#[test]
fn workers_take_turns() {
    let workers: Vec<_> = (0..4).map(|index| busy(0.01, 0.5, index, 4)).collect();
    for sample in 0..200 {
        let now = 10.031 + f64::from(sample) * 0.0625;
        let at_work = workers.iter().filter(|spans| spans.iter().any(|s| s.contains(&now))).count();
        assert_eq!(at_work, 2, "at {now} s");
    }
}
