//! Numbers, times and long texts, as people read them.

use std::time::Duration;

use maud::{Markup, html};
pub(crate) use ramanujan_mathml::shortened;
use ramanujan_store::Time;

/// With commas between thousands.
pub(crate) fn grouped(number: impl Into<u64>) -> String {
    let digits = number.into().to_string();
    Vec::from_iter(digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy)).join(",")
}

/// With one decimal, rounded down.
pub(crate) fn tenths(number: f64) -> String {
    let tenths = (number * 10.0 + 1e-6) as u64;
    format!("{}.{}", grouped(tenths / 10), tenths % 10)
}

/// Such as `1 unit` and `1,200 units`.
pub(crate) fn counted(count: impl Into<u64>, noun: &str) -> String {
    let count = count.into();
    format!("{} {noun}{}", grouped(count), if count == 1 { "" } else { "s" })
}

/// Such as `2.5M`, for the axis of a plot.
pub(crate) fn compact(number: f64) -> String {
    let prefixes = [(1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")];
    let (scale, prefix) = prefixes.into_iter().find(|p| number.abs() >= p.0).unwrap_or((1.0, ""));
    format!("{}{prefix}", (number / scale * 100.0).round() / 100.0)
}

/// In the largest unit of which it holds two.
pub(crate) fn span(duration: Duration) -> String {
    let seconds = duration.as_secs();
    let units = [(31_557_600, "year"), (86_400, "day"), (3600, "hour"), (60, "minute")];
    let (length, unit) = units.into_iter().find(|u| seconds >= 2 * u.0).unwrap_or((1, "second"));
    counted((seconds.saturating_add(length / 2) / length).max(1), unit)
}

/// Without the characters that XML forbids even when they are escaped.
pub(crate) fn xml_safe(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ")
}

/// Characters `range` of a time's RFC 3339 form, such as `0..10` for the day.
pub(crate) fn part_of(time: Time, range: std::ops::Range<usize>) -> String {
    time.to_string().get(range).unwrap_or_default().replace('T', " ")
}

/// The day, in UTC.
pub(crate) fn day(time: Time) -> Markup {
    html! { time.tight datetime=(time) { (part_of(time, 0..10)) } }
}

/// The day and the minute.
pub(crate) fn moment(time: Time) -> Markup {
    html! { time datetime=(time) { (part_of(time, 0..16)) " UTC" } }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_and_spans_read_naturally() {
        assert_eq!([grouped(999_u32), grouped(1_234_567_u32)], ["999", "1,234,567"]);
        assert_eq!([tenths(10_630.29), tenths(8.7)], ["10,630.2", "8.7"]);
        assert_eq!([compact(2_500_000.0), compact(0.5)], ["2.5M", "0.5"]);
        let spans = [0, 119, 7200, 400_000].map(|seconds| span(Duration::from_secs(seconds)));
        assert_eq!(spans, ["1 second", "119 seconds", "2 hours", "5 days"]);
        assert_eq!(shortened("πππ", 2), "ππ…");
    }
}
