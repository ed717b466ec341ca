//! The plot of how fast a fraction converges.

use maud::{Markup, html};
use ramanujan_constants::CTransform;
use serde::Serialize;

use crate::plot::Plot;
use crate::view::compact;

/// All even, since convergents on the two sides of a limit would make the line zigzag.
const DEPTHS: [u64; 13] = [2, 4, 6, 10, 14, 20, 30, 40, 50, 60, 70, 84, 100];

/// The decimal places that are right when a fraction is cut off at a depth.
#[derive(Serialize, schemars::JsonSchema)]
pub(super) struct Sample {
    depth: u64,
    places: f64,
    predicted_places: Option<f64>,
}

/// As many samples as a glance allows.
pub(super) fn samples(fraction: &CTransform) -> Vec<Sample> {
    let budget = super::glance();
    let convergents = DEPTHS.into_iter().filter_map(|depth| fraction.at_depth(depth, &budget).ok());
    let finite = convergents.filter(|convergent| convergent.true_error.is_finite());
    finite
        .map(|c| Sample {
            depth: c.depth,
            places: c.true_error,
            predicted_places: c.predicted_error,
        })
        .collect()
}

pub(super) fn plot(samples: &[Sample]) -> Option<Markup> {
    let last = samples.last().filter(|_| samples.len() > 1)?;
    let measured: Vec<_> = samples.iter().map(|s| (s.depth as f64, s.places)).collect();
    let predicted = samples.iter().filter_map(|s| Some((s.depth as f64, s.predicted_places?)));
    let predicted: Vec<_> = predicted.collect();
    let plot = Plot {
        description: &format!("{:.1} places are right at depth {}", last.places, last.depth),
        width: 320.0,
        x_title: "Depth",
        y_title: "Correct decimal places",
        x_end: 100.0,
        x_marks: (0..=5).map(|k| f64::from(20 * k)).map(|x| (x, compact(x))).collect(),
        y_most: measured.iter().chain(&predicted).map(|point| point.1).fold(1.0, f64::max),
    };
    Some(html! {
        figure {
            (plot.draw(html! { (plot.line("model", &predicted)) (plot.line("series", &measured)) }))
            figcaption { "Solid: measured. Dashed: what the asymptotic model predicts." }
        }
    })
}
