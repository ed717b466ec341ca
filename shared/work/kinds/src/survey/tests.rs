use ramanujan_protocol::{AnyUnit, Ledger, Marks, UnitResult};
use ramanujan_survey::{Aim, Cone, Field, Interval, Model};

use super::*;
use crate::{CheckError, Job, judge};

/// Directions near Rhin and Viola's in the dual of 3F2(1), whose whole cone approximates zeta(2).
fn unit(bar: f64) -> Unit {
    let (start, small_primes) = (vec![3, 3, 3, 5, 5, 0], Vec::new());
    let field =
        Field { z: [1, 1], denominator: 1, start, is_meijer: false, is_dual: true, small_primes };
    let ranges = [[10, 15], [10, 15], [10, 15], [22, 30], [22, 30]];
    let ranges = ranges.map(|[low, high]| Interval { low: Some(low), high: Some(high) });
    let (apery, mut chart) = ([1, 1, 1, 2, 2], Chart::default());
    let model = Model {
        row: vec![1, 7919],
        roots: [0, 1],
        forms: Vec::new(),
        depths: vec![2],
        margin: None,
    };
    let aims = vec![Aim { constant: 0, model: Some(model) }];
    let key = Surveyor::new(field.clone()).unwrap().cone_of(&apery).unwrap();
    chart.cones.insert(key, Cone { base: field.base(&apery), blind: Vec::new(), aims });
    chart.bars.insert(0, bar);
    let plan = Plan::new(field, &ranges, 100).unwrap();
    Unit { id: UnitId(1), tiles: 0..Tiles::new(plan.clone()).unwrap().count(), plan, chart }
}

fn solved(unit: &Unit) -> (AnyUnit, UnitResult) {
    let unit = AnyUnit::new(NAME, unit).unwrap();
    let result = Job::open(unit.clone()).unwrap().finish().unwrap();
    (unit, result)
}

fn fault(unit: &AnyUnit, result: &UnitResult) -> Fault {
    match judge(unit, result) {
        Err(CheckError::Fault(fault)) => fault,
        other => panic!("{other:?}"),
    }
}

/// Hosts and validators of different releases and processors compare these, so a kernel that gives others needs a
/// new name.
#[test]
fn the_survey_leaves_its_released_trace_and_the_published_delta() {
    let work = Surveying::prepare(&unit(0.2251), None).unwrap();
    let tiles = (0..work.tiles.count())
        .map(|at| work.tiles.survey((at, None), &work.surveyor, &work.chart));
    let tiles = Vec::from_iter(tiles);
    let deltas = Vec::from_iter(tiles.iter().flat_map(|tile| &tile.finds).map(|find| find.delta));
    assert!(
        matches!(deltas[..], [delta] if (1.0 + 1.0 / delta - 5.441243).abs() < 1e-6),
        "{deltas:?}"
    );
    let trace = tiles.iter().fold(deltas[0].to_bits(), |all, tile| all ^ tile.trace);
    assert_eq!(
        (trace, tiles.iter().map(|tile| tile.nanoseconds).sum()),
        (16727118603664890277, 9481392_u64)
    );
}

#[test]
fn a_host_that_skips_directions_or_hides_a_good_one_is_caught() {
    let own = unit(0.2251);
    let (unit, honest) = solved(&own);
    assert!(!judge(&unit, &honest).unwrap().sighted.is_empty());

    let (mut lazy, mut marks) = (honest.clone(), Marks::of(&honest.proof).unwrap());
    marks.bytes.iter_mut().step_by(5).for_each(|mark| *mark ^= 1);
    lazy.proof = marks.into();
    assert!(matches!(fault(&unit, &lazy), Fault::Witness(_)));
    let secretive = UnitResult { claims: Vec::new(), ..honest.clone() };
    assert!(matches!(fault(&unit, &secretive), Fault::DroppedClaim(_)));
    let (mut misleading, mut ledger) = (honest.clone(), Ledger::of(&honest.proof).unwrap());
    ledger.leads.values_mut().for_each(|lead| lead[0] ^= 1);
    ledger.enter_in(&mut misleading.proof);
    assert!(matches!(fault(&unit, &misleading), Fault::DroppedClaim(_)));

    // One that gives up on directions sooner than it may, or on a whole cone, leaves other traces.
    let traces = |unit: &Unit| {
        let work = Surveying::prepare(unit, None).unwrap();
        Vec::from_iter(unit.tiles.clone().map(|tile| Kind::run(&work, tile..tile + 1).trace))
    };
    let mut void = own.clone();
    void.chart.cones.values_mut().for_each(|cone| cone.aims.clear());
    for cheat in [self::unit(0.25), void] {
        assert!(traces(&cheat).iter().zip(traces(&own)).all(|(&theirs, ours)| theirs != ours));
    }
}

#[test]
fn dear_tiles_are_paid_for_across_a_checkpoint_and_the_bill_cannot_be_padded() {
    let (unit, honest) = solved(&Unit { tiles: 0..6, ..unit(0.0) });
    assert!(judge(&unit, &honest).unwrap().extra_seconds > 6.0 * TILE_SECONDS);
    let (mut padded, mut ledger) = (honest.clone(), Ledger::of(&honest.proof).unwrap());
    ledger.extras.values_mut().for_each(|extra| *extra += 1);
    ledger.enter_in(&mut padded.proof);
    assert!(matches!(fault(&unit, &padded), Fault::Witness(_)));

    let [first, mut second] = [(); 2].map(|()| Job::open(unit.clone()).unwrap());
    (0..3).for_each(|_| drop(first.step(&mut || true)));
    second.resume(&first.checkpoint()).unwrap();
    assert_eq!(second.finish().unwrap(), honest);
}

#[test]
fn a_cone_that_the_chart_lacks_is_claimed_and_a_damaged_unit_is_refused() {
    let (_, result) = solved(&Unit { chart: Chart::default(), tiles: 0..3, ..unit(0.0) });
    assert_eq!(result.claims.len(), 3);
    let damages: [fn(&mut Unit); 5] = [
        |unit| unit.tiles.end += 1,
        |unit| unit.plan.field.denominator = 0,
        |unit| unit.plan.ranges.truncate(2),
        |unit| unit.chart.cones.values_mut().for_each(|cone| cone.base[0] = i32::MAX),
        |unit| unit.chart.cones.values_mut().for_each(|cone| cone.blind = vec![vec![1]]),
    ];
    for damage in damages {
        let mut unit = unit(0.0);
        damage(&mut unit);
        assert!(matches!(Surveying::prepare(&unit, None), Err(Error::Unit(_))));
    }
}
