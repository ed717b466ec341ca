//! The kernel against the exact method, and its bounds against its own full values.

use std::collections::BTreeSet;

use ramanujan_atlas::{Atlas, Search, Subject, parse_ranges};
use ramanujan_survey::{Chart, Find, Surveyed};

/// A field, a start, whether it is dual, and a box.
const BOXES: [(&str, &str, bool, &str); 10] = [
    ("pFq(3,2,1)", "3,3,3,6,6", true, "3..8,3..8,3..8,9..15,9..15"),
    ("pFq(3,2,1)", "2,2,3/2,7/2,7/2", false, "2..5,2..5,2..6,6..9,6..9"),
    ("pFq(3,2,1)", "1/2,1/2,1/2,1,1", false, "-7,-2..0,0..2,-1..1,6..7"),
    ("pFq(2,1,-1)", "1/2,1,3/2", false, "-7..7"),
    ("pFq(2,1,9)", "1/2,1/2,1", true, "-3..3"),
    ("pFq(2,1,-1/3)", "1/3,1,4/3", false, "1..4,1..4,5..8"),
    ("pFq(3,2,1/2)", "1,1,1,2,1", false, "3..5,4..6,5..6,1..2,1..4"),
    ("pFq(4,3,1)", "1,1,1,0,1,1,1", false, "4..6,4..6,4..6,-5..-2,0..2,0..2,0..2"),
    ("MeijerG(5,2,5,5,1)", "1,1,0,0,2,0,0,0,0,0", true, "3,3..4,-6,-5..-4,3,0,-1..0,0..1,1,1"),
    // Five parameters move together, and a deficit comes back in every period.
    ("MeijerG(5,2,5,5,1)", "1,1,0,0,2,0,0,0,0,0", true, "2,2,-3,-3,2..3,0,0,0,0,0"),
];

/// `DIRECTIONS=1000` compares more than the first few of each box with the exact method.
#[test]
fn the_kernel_gives_the_exact_delta_and_no_bound_cuts_it_off() {
    let count = std::env::var("DIRECTIONS").map_or(12, |count| count.parse().unwrap());
    for (field, start, is_dual, ranges) in BOXES {
        let atlas = Atlas::new(Subject::parse(field, start, is_dual, None).unwrap()).unwrap();
        let tiles = atlas.tiles(&parse_ranges(ranges).unwrap()).unwrap();
        let search = Search { atlas: &atlas, tiles: &tiles, uses_bounds: true, go_on: &|_| true };
        let mut chart = search.run(0..tiles.count(), Chart::default()).unwrap().chart;
        chart.bars.clear();
        let all = (0..tiles.count())
            .flat_map(|tile| tiles.survey((tile, None), atlas.surveyor(), &chart).finds);
        let finds = Vec::from_iter(all);
        assert!(
            2 * finds.iter().filter(|find| find.is_bound).count() < finds.len(),
            "{field} {start}"
        );

        let highest = |finds: &[Find], direction: &[i32], constant: u32| {
            let own = finds
                .iter()
                .filter(|find| find.direction == direction && find.constant == constant);
            own.max_by(|a, b| a.delta.total_cmp(&b.delta)).cloned()
        };
        for Find { direction, constant, delta, .. } in &finds {
            let mut bounded = Surveyed::default();
            chart.bars.insert(Chart::ANY, delta - 1e-8);
            atlas.surveyor().survey(0, direction, &chart, &mut bounded);
            assert!(
                highest(&bounded.finds, direction, *constant).is_some(),
                "{field} {start} {direction:?}"
            );
        }
        let mut compared = 0;
        for direction in BTreeSet::from_iter(finds.iter().take(count).map(|find| &find.direction)) {
            for exact in atlas.confirm(direction).unwrap_or_default().0 {
                let find = highest(&finds, direction, exact.number).unwrap();
                let excess = find.delta - exact.delta.value;
                assert!(
                    excess > -1e-8 && (find.is_bound || excess < 1e-8),
                    "{field} {start} {find:?} {exact:?}"
                );
                compared += 1;
            }
        }
        assert!(compared > 0, "{field} {start}");
        println!("{field} from {start}: {} bounded, {compared} compared", finds.len());
    }
}
