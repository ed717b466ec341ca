//! Tables, figures and progress bars.

use std::io::{self, ErrorKind};

use indicatif::{ProgressBar, ProgressStyle};

/// Whether the reader of our output has gone, as `head` does. That is no error.
pub(crate) fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.chain().any(|cause| {
        let kind = cause.downcast_ref::<io::Error>().map(io::Error::kind);
        let json_kind = cause.downcast_ref().and_then(serde_json::Error::io_error_kind);
        kind.or(json_kind) == Some(ErrorKind::BrokenPipe)
    })
}

/// Rows under a header, in aligned columns. Control characters in a cell are shown as spaces.
pub(crate) fn table<const N: usize>(
    header: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> String {
    let rows: Vec<_> = std::iter::once(header.map(String::from)).chain(rows).collect();
    let widths: [usize; N] =
        std::array::from_fn(|n| rows.iter().map(|row| row[n].chars().count()).max().unwrap_or(0));
    let mut text = String::new();
    for row in rows {
        for (cell, width) in row.iter().zip(widths) {
            text.extend(cell.chars().map(|c| if c.is_control() { ' ' } else { c }));
            text.push_str(&" ".repeat(width - cell.chars().count() + 2));
        }
        text.truncate(text.trim_end_matches(' ').len());
        text.push('\n');
    }
    text
}

/// A count with its thousands set apart: `1,729`.
pub(crate) fn count(n: u64) -> String {
    indicatif::HumanCount(n).to_string()
}

/// A span of time in the largest unit that suits it: `3.5 hours`.
pub(crate) fn duration(seconds: f64) -> String {
    const UNITS: [(f64, &str); 5] = [
        (31_557_600.0, "years"),
        (86_400.0, "days"),
        (3600.0, "hours"),
        (60.0, "minutes"),
        (0.5, ""),
    ];
    match UNITS.iter().find(|(length, _)| seconds >= 2.0 * length) {
        Some((_, "")) => format!("{seconds:.1} s"),
        Some((length, name)) => format!("{:.1} {name}", seconds / length),
        None => "under a second".into(),
    }
}

/// A progress bar of this length, in a template of `indicatif`.
pub(crate) fn bar(length: u64, template: &'static str) -> ProgressBar {
    let style = ProgressStyle::with_template(template).expect("the template is well formed");
    ProgressBar::new(length).with_style(style)
}
