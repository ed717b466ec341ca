//! Vertices and edges, in the manner of the paper's figure.
//!
//! Colours are attributes, so that a saved drawing stands alone. The site's style sheet overrides
//! them by class.

use maud::{Markup, html};
use ramanujan_constants::named;
use ramanujan_store::ConstantId;
use ramanujan_store::graph::{RelationStatus, StoredRelation};

use super::layout::Point;
use crate::math::{self, Run};
use crate::plot::px;
use crate::view::{constant_path, counted, grouped, relation_path, shortened, xml_safe};

const DOT: f64 = 6.0;
pub(super) const SQUARE: f64 = 9.0;
pub(super) const INK: &str = "#1d2129";
const LINE: &str = "#a9a498";
/// A label whose half is wider than this is set smaller.
const LABEL_ROOM: f64 = 24.0;
/// A longer label would be too small to read, and gives way to the start of the constant's text.
const LABEL_CHARS: usize = 24;
const CUT_LABEL_CHARS: usize = 8;

/// The class and the colour of a fraction whose relation has this status.
fn paint(status: Option<RelationStatus>) -> (&'static str, &'static str) {
    match status {
        Some(RelationStatus::Known | RelationStatus::Proven) => ("known", INK),
        Some(RelationStatus::Conjectured) => ("published", "#1c7549"),
        None => ("found", "#1f56b8"),
    }
}

/// What is written inside a constant that is not a fraction.
fn label(key: &str) -> Option<Vec<Run>> {
    let runs = math::runs(key)?;
    if runs.iter().map(|run| run.text.chars().count()).sum::<usize>() <= LABEL_CHARS {
        return Some(runs);
    }
    Some(vec![Run { text: shortened(key, CUT_LABEL_CHARS), level: 0, italic: false }])
}

/// Half of a label's width at full size.
fn half_width(runs: &[Run]) -> f64 {
    let letters = |run: &Run| run.text.chars().filter(|c| !c.is_whitespace()).count() as f64;
    runs.iter().map(|run| letters(run) * if run.level == 0 { 4.2 } else { 3.2 }).sum()
}

pub(super) fn radius(key: &str) -> f64 {
    label(key).map_or(DOT, |runs| (half_width(&runs).min(LABEL_ROOM) + 6.0).max(17.0))
}

fn lettering(at: Point, runs: &[Run]) -> Markup {
    let (scale, mut level) = ((LABEL_ROOM / half_width(runs)).min(1.0), 0);
    html! {
        text x=(px(at.x)) y=(px(at.y + 4.5 * scale)) text-anchor="middle" font-size=(px(16.0 * scale)) {
            @for run in runs {
                @let rise = std::mem::replace(&mut level, run.level) - run.level;
                tspan dy=(px(f64::from(rise) * 4.0 * scale))
                    font-size=[(run.level != 0).then_some(px(10.5 * scale))]
                    font-style=[run.italic.then_some("italic")] { (run.text) }
            }
        }
    }
}

fn circle(at: Point, radius: f64, (class, fill): (&str, &str)) -> Markup {
    let stroke = (class == "hollow").then_some(INK);
    html! { circle class=(class) cx=(px(at.x)) cy=(px(at.y)) r=(px(radius)) fill=(fill) stroke=[stroke] {} }
}

fn square(at: Point) -> Markup {
    let (x, y) = (px(at.x - SQUARE / 2.0), px(at.y - SQUARE / 2.0));
    html! { rect.hollow x=(x) y=(y) width=(SQUARE) height=(SQUARE) fill="#fff" stroke=(INK) {} }
}

fn stroke(path: &str, order: u32) -> Markup {
    html! { path.edge d=(path) fill="none" stroke=(LINE) stroke-dasharray=[(order > 1).then_some("5 4")] {} }
}

pub(super) fn edge(
    base: &str,
    relation: &StoredRelation,
    path: &str,
    junction: Option<Point>,
) -> Markup {
    let statement = relation.statement();
    html! {
        a href={ (base) (relation_path(statement)) } tabindex="-1" {
            title { (shortened(&statement.equation(), 200)) }
            // A wider, unseen line is easier to point at.
            path d=(path) fill="none" stroke="transparent" stroke-width="6" {}
            (stroke(path, statement.polynomial().shape().order))
            @if let Some(at) = junction { (square(at)) }
        }
    }
}

pub(super) struct Vertex<'a> {
    pub id: ConstantId,
    pub key: &'a str,
    pub at: Point,
    /// The relation that names it best.
    pub relation: Option<&'a StoredRelation>,
}

impl Vertex<'_> {
    pub(super) fn draw(&self, base: &str, is_focus: bool) -> Markup {
        let (at, runs) = (self.at, label(self.key));
        let title = match (named::find(self.key), self.relation) {
            (Some(named), _) if named.name == named.title => named.name.to_owned(),
            (Some(named), _) => format!("{}: {}", named.name, named.title),
            (None, Some(tie)) if runs.is_none() => tie.statement().equation(),
            _ => self.key.to_owned(),
        };
        html! {
            a.vertex href={ (base) (constant_path(self.key)) } {
                title { (xml_safe(&shortened(&title, 200))) }
                @if is_focus {
                    circle.ring cx=(px(at.x)) cy=(px(at.y)) r=(px(radius(self.key) + 4.0))
                        fill="none" stroke="#8f5700" stroke-width="2" {}
                }
                @if let Some(runs) = runs {
                    (circle(at, radius(self.key), ("hollow", "#fff")))
                    (lettering(at, &runs))
                } @else {
                    (circle(at, DOT, paint(self.relation.and_then(|tie| tie.status))))
                }
            }
        }
    }
}

/// The count of a class's members that are left out. It leads to more of them.
pub(super) fn fold(address: &str, count: u64, at: Point) -> Markup {
    let text = format!("+{}", grouped(count));
    let width = 14.0 + 6.5 * text.len() as f64;
    html! {
        a href=(address) {
            title { (counted(count, "more member")) " of this class" }
            rect.fold x=(px(at.x - width / 2.0)) y=(px(at.y - 10.0)) width=(px(width))
                height="20" rx="10" fill="#f3f1ea" stroke=(LINE) {}
            text x=(px(at.x)) y=(px(at.y + 4.0)) text-anchor="middle" font-size="12" { (text) }
        }
    }
}

/// What the shapes and colours mean.
pub(crate) fn legend() -> Markup {
    let middle = Point { x: 11.0, y: 9.0 };
    let entries = [
        (circle(middle, 8.0, ("hollow", "#fff")), "Constant"),
        (circle(middle, DOT, paint(Some(RelationStatus::Known))), "Known fraction"),
        (circle(middle, DOT, paint(Some(RelationStatus::Conjectured))), "Published conjecture"),
        (circle(middle, DOT, paint(None)), "No reference on record"),
        (stroke("M0 9H22", 1), "Order 1"),
        (stroke("M0 9H22", 2), "Higher order"),
        (square(middle), "Not on exactly two constants"),
    ];
    html! {
        ul.legend {
            @for (shape, meaning) in entries {
                li { svg.graph viewBox="0 0 22 18" aria-hidden="true" { (shape) } (meaning) }
            }
        }
    }
}
