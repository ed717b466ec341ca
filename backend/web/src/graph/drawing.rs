//! A scene as SVG: a flower for each class, and lines for the other edges between their centres.

use std::collections::HashMap;
use std::f64::consts::{FRAC_PI_2, PI, TAU};

use maud::{Markup, html};
use ramanujan_store::ConstantId;
use ramanujan_store::graph::StoredRelation;

use super::layout::{GOLDEN_ANGLE, Point, arrange};
use super::lines::{Line, route};
use super::scene::{Cluster, Scene};
use super::shapes::{INK, SQUARE, Vertex, edge, fold, radius};
use crate::plot::px;

/// The room that a member has. A class with more than `RING` members is a sunflower.
const PITCH: f64 = 20.0;
const RING: usize = 26;
/// The least length of a tie outside its representative.
const STALK: f64 = 26.0;
/// The room for the count of a folded class.
const FOLD: f64 = 30.0;
const MARGIN: f64 = 20.0;

/// `count` angles, spread over the gaps between the `taken` ones.
fn between(mut taken: Vec<f64>, count: usize) -> Vec<f64> {
    taken.sort_by(f64::total_cmp);
    let Some(&first) = taken.first() else {
        return (0..count).map(|k| k as f64 * TAU / count as f64).collect();
    };
    taken.push(first + TAU);
    let mut gaps: Vec<_> =
        taken.windows(2).map(|ends| (ends[0], ends[1] - ends[0], 0_u32)).collect();
    for _ in 0..count {
        let spacing = |gap: &(f64, f64, u32)| gap.1 / f64::from(gap.2 + 2);
        if let Some(widest) = gaps.iter_mut().max_by(|a, b| spacing(a).total_cmp(&spacing(b))) {
            widest.2 += 1;
        }
    }
    let seats = |(start, width, seats): (f64, f64, u32)| {
        (1..=seats).map(move |k| start + width * f64::from(k) / f64::from(seats + 1))
    };
    gaps.into_iter().flat_map(seats).collect()
}

/// The members of a class around their representative.
struct Flower<'a> {
    cluster: &'a Cluster,
    members: Vec<(&'a StoredRelation, &'a String, ConstantId)>,
    /// The distance of the ring, or of a sunflower's first member.
    inner: f64,
}

impl<'a> Flower<'a> {
    fn new(cluster: &'a Cluster, edges: &[StoredRelation]) -> Self {
        let own = cluster.representative;
        let member = |tie: &'a StoredRelation| {
            let (key, id) = tie.content.members().find(|member| member.1 != own)?;
            Some((tie, key, id))
        };
        let members: Vec<_> = cluster.ties.iter().filter_map(member).collect();
        let largest = members.iter().map(|member| radius(member.1)).fold(0.0, f64::max);
        let lines = edges.iter().filter(|edge| edge.content.constants.contains(&own)).count();
        let seats = if members.len() > RING { 0 } else { members.len() + lines.min(members.len()) };
        let inner = (radius(&cluster.key) + largest + STALK - 6.0).max(seats as f64 * PITCH / TAU);
        Self { cluster, members, inner }
    }

    fn distance(&self, place: usize) -> f64 {
        let area = if self.members.len() > RING { place as f64 * PITCH.powi(2) } else { 0.0 };
        (self.inner.powi(2) + area / PI).sqrt()
    }

    fn reach(&self) -> f64 {
        let ends =
            self.members.iter().enumerate().map(|(at, one)| self.distance(at) + radius(one.1));
        ends.fold(radius(&self.cluster.key), f64::max)
            + if self.cluster.folded > 0 { FOLD } else { 0.0 }
    }

    /// Where each member goes. A ring leaves room for the lines that depart at `bearings`.
    fn seats(&self, centre: Point, bearings: Vec<f64>) -> Vec<Point> {
        let angles = match self.members.len() {
            count @ 0..=RING => between(bearings, count),
            count => (0..count).map(|k| k as f64 * GOLDEN_ANGLE).collect(),
        };
        let seat = |(at, angle)| centre.towards(angle, self.distance(at));
        angles.into_iter().enumerate().map(seat).collect()
    }
}

/// The `viewBox` around some discs.
fn frame(places: &[Point], radii: &[f64], least_width: f64) -> [f64; 4] {
    let extent = |along: fn(&Point) -> f64, least: f64| {
        let ends = places.iter().zip(radii).map(|(p, r)| (along(p) - r, along(p) + r));
        let (low, high) = ends.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default();
        let length = (high - low + 2.0 * MARGIN).max(least);
        (px((low + high - length) / 2.0), px(length))
    };
    let ((x, width), (y, height)) = (extent(|p| p.x, least_width), extent(|p| p.y, 0.0));
    [x, y, width, height]
}

/// The drawing. Its links begin with `base`. `least_width` keeps a small one from being blown up.
pub(crate) fn draw(scene: &Scene, base: &str, least_width: f64) -> Markup {
    let flowers: Vec<_> = scene.clusters.iter().map(|c| Flower::new(c, &scene.edges)).collect();
    let discs: HashMap<_, _> = scene.clusters.iter().map(|c| c.representative).zip(0..).collect();
    let mut radii: Vec<f64> = flowers.iter().map(Flower::reach).collect();
    let (mut links, mut strands) = (Vec::new(), Vec::new());
    for relation in &scene.edges {
        let ends = relation.content.constants.iter().filter_map(|id| discs.get(id).copied());
        let (ends, first): (Vec<usize>, _) = (ends.collect(), links.len());
        let mut junction = None;
        if let [a, b] = ends[..] {
            links.push((a, b));
        } else {
            junction = Some(radii.len());
            links.extend(ends.iter().map(|&end| (radii.len(), end)));
            radii.push(SQUARE / 2.0);
        }
        strands.push((relation, first..links.len(), junction));
    }
    let places = arrange(&radii, &links);
    let core = |disc: usize| scene.clusters.get(disc).map_or(SQUARE / 2.0, |c| radius(&c.key));
    let routes = route(&Vec::from_iter(places.iter().copied().zip((0..).map(core))), &links);

    let (mut lines, mut vertices, mut folds) = (Vec::new(), Vec::new(), Vec::new());
    for (disc, flower) in flowers.iter().enumerate() {
        let Cluster { representative: id, ref key, folded, .. } = *flower.cluster;
        let centre = places[disc];
        let relation = scene.edges.iter().find(|edge| edge.content.constants.contains(&id));
        vertices.push(Vertex { id, key, at: centre, relation });
        let linked = routes.iter().filter(|line| line.from == centre || line.to == centre);
        let bearings = linked.map(|line| centre.bearing(line.control())).collect();
        for (&(tie, key, id), at) in flower.members.iter().zip(flower.seats(centre, bearings)) {
            lines.push(edge(base, tie, &Line::straight(centre, at).path(), None));
            vertices.push(Vertex { id, key, at, relation: Some(tie) });
        }
        if folded > 0 {
            let mut ids = flower.members.iter().map(|member| member.2).chain([id]);
            let is_open = ids.any(|id| Some(id) == scene.focus);
            let path = if is_open { "/relations?constant=" } else { "/graph?around=" };
            let at = centre.towards(FRAC_PI_2, radii[disc] - FOLD / 2.0 + 2.0);
            folds.push(fold(&format!("{base}{path}{id}"), folded, at));
        }
    }
    for (relation, own, junction) in strands {
        let path: String = routes[own].iter().map(Line::path).collect();
        lines.push(edge(base, relation, &path, junction.map(|disc| places[disc])));
    }
    let [x, y, width, height] = frame(&places, &radii, least_width);
    html! {
        svg.graph xmlns="http://www.w3.org/2000/svg" viewBox={ (x) " " (y) " " (width) " " (height) }
            role="group" aria-label="The hypergraph of relations" fill=(INK) stroke-width="1.1"
            font-family="Cambria, Georgia, 'Times New Roman', serif" {
            rect.ground x=(x) y=(y) width=(width) height=(height) fill="#fff" {}
            @for line in lines { (line) }
            @for vertex in vertices { (vertex.draw(base, Some(vertex.id) == scene.focus)) }
            @for fold in folds { (fold) }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn members_keep_clear_of_the_lines_that_leave_their_class() {
        assert_eq!(between(vec![0.0], 1), [PI]);
        assert_eq!(between(vec![PI, 0.0], 2), [FRAC_PI_2, 3.0 * FRAC_PI_2]);
    }
}
