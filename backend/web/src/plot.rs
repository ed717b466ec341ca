//! Small plots in SVG, for the site and for `ramanujan roi-experiment`.
//!
//! They take their colours from a style sheet, by class, and have tooltips and a description for
//! screen readers. Libraries for plots write fixed colours and neither of those.

use maud::{Markup, html};

use crate::view::compact;

const HEIGHT: f64 = 250.0;
const LEFT: f64 = 46.0;
const RIGHT: f64 = 22.0;
const TOP: f64 = 30.0;
const BOTTOM: f64 = 42.0;

/// The frame of a plot. Both axes start at zero.
pub struct Plot<'a> {
    /// What a screen reader says.
    pub description: &'a str,
    /// Its width. It is 250 high.
    pub width: f64,
    /// What the x axis counts.
    pub x_title: &'a str,
    /// What the y axis counts.
    pub y_title: &'a str,
    /// Where the x axis ends.
    pub x_end: f64,
    /// The places of the marks on the x axis, and their labels.
    pub x_marks: Vec<(f64, String)>,
    /// The y axis runs to the next round number.
    pub y_most: f64,
}

/// The step of 1, 2 or 5 times a power of ten that reaches `most` in at most five.
pub(crate) fn round_step(most: f64) -> f64 {
    let least = most.max(1e-3) / 5.0;
    let power = 10_f64.powf(least.log10().floor());
    let mut steps = [1.0, 2.0, 5.0].map(|k| k * power).into_iter();
    steps.find(|step| *step >= least).unwrap_or(10.0 * power)
}

/// To a tenth of a pixel.
pub(crate) fn px(length: f64) -> f64 {
    (length * 10.0).round() / 10.0
}

impl Plot<'_> {
    fn steps(&self) -> u32 {
        ((self.y_most / round_step(self.y_most)).ceil() as u32).max(1)
    }

    fn x(&self, x: f64) -> f64 {
        px(LEFT + x / self.x_end * (self.width - LEFT - RIGHT))
    }

    fn y(&self, y: f64) -> f64 {
        let end = f64::from(self.steps()) * round_step(self.y_most);
        px(HEIGHT - BOTTOM - (y / end).clamp(0.0, 1.0) * (HEIGHT - TOP - BOTTOM))
    }

    /// A line through these points, styled by `class`.
    pub fn line(&self, class: &str, points: &[(f64, f64)]) -> Markup {
        let points = points.iter().map(|&(x, y)| format!("{},{} ", self.x(x), self.y(y)));
        html! { polyline class=(class) points=(points.collect::<String>()) {} }
    }

    /// A dot, with a stroke that reaches `spread` above and below it.
    pub fn dot(&self, class: &str, (x, y): (f64, f64), spread: f64) -> Markup {
        let stroke = self.line(class, &[(x, y - spread), (x, y + spread)]);
        html! { (stroke) circle class=(class) cx=(self.x(x)) cy=(self.y(y)) r="3" {} }
    }

    /// A number at a point.
    pub fn figure(&self, (x, y): (f64, f64), value: f64) -> Markup {
        html! { text.figure x=(self.x(x)) y=(self.y(y) + 4.0) text-anchor="middle" { (format!("{value:.2}")) } }
    }

    /// A bar from `x` to `x + 1`, with a tooltip.
    pub(crate) fn bar(&self, x: f64, height: f64, tip: &str) -> Markup {
        let (left, top) = (self.x(x + 0.12), self.y(height).min(self.y(0.0) - 1.0));
        html! {
            rect.mark x=(left) y=(top) width=(px(self.x(x + 0.88) - left))
                height=(px(self.y(0.0) - top)) rx="1.5" { title { (tip) } }
        }
    }

    /// The axes, around `content`.
    pub fn draw(&self, content: Markup) -> Markup {
        let levels = (0..=self.steps()).map(|k| f64::from(k) * round_step(self.y_most));
        html! {
            svg.plot viewBox={ "0 0 " (self.width) " " (HEIGHT) } role="img"
                aria-label=(self.description) {
                text x="0" y="12" { (self.y_title) }
                @for level in levels {
                    @let y = self.y(level);
                    line.grid x1=(LEFT) x2=(self.width - RIGHT) y1=(y) y2=(y) {}
                    text x=(LEFT - 8.0) y=(y + 4.0) text-anchor="end" { (compact(level)) }
                }
                @for (x, label) in &self.x_marks {
                    text x=(self.x(*x)) y=(HEIGHT - BOTTOM + 18.0) text-anchor="middle" { (label) }
                }
                text x=(self.x(self.x_end / 2.0)) y=(HEIGHT - 4.0) text-anchor="middle" {
                    (self.x_title)
                }
                (content)
            }
        }
    }
}
