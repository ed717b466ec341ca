//! A project with made-up searches and finds, as the explorer would leave them.

use ramanujan_store::{
    BatchId, ConstantId, Course, HostId, Method, NewBatch, NewFamily, NewHit, NewSearch,
    SearchState, Sighting, Time, Writer,
};
use ramanujan_tests::{Project, block_on};
use ramanujan_work::sieve;

/// Apery's fractions for zeta(2) and zeta(3), and two that stand for any others.
const FRACTIONS: [&str; 4] = [
    "GCF[3n + 1, -2n^2 + n]",
    "GCF[3n + 2, -2n^2 + 7n + 1]",
    "GCF[11n^2 + 11n + 3, n^4]",
    "GCF[34n^3 + 51n^2 + 27n + 5, -n^6]",
];
pub(crate) const FORMULA: &str = "GCF[3*x + p, -2*x^2 + q*x] with x = n + h";
pub(crate) const REASON: &str = "its last two shells gave nothing new";
/// No server has a later version of a method, so none goes back over these finds.
const VERSION: u32 = 1000;
/// The explorer's sieves. That is more than a page holds.
pub(crate) const SIEVES: u32 = 30;
/// The explorer's surveys, which are in one field.
pub(crate) const SURVEYS: u32 = 27;

pub(crate) struct Explored {
    /// An admin's open-ended sieve, and an admin's survey.
    pub admins: [BatchId; 2],
    /// The explorer's sieve that has the hits, and its survey that has yielded.
    pub fruitful: [BatchId; 2],
    /// A member of parametric family 1, a classical hit, and two sporadic ones.
    pub finds: [ConstantId; 4],
}

/// Adds hits that have no limit, and are smaller than those that have one.
pub(crate) async fn add_small_hits(tx: &mut Writer, batch: BatchId, count: u32) {
    let seen = Sighting { batch, item: 0, host: HostId(1), at: Time::now() };
    let (fraction, point) = ("GCF[1, n^2]".into(), "1,1".into());
    let convergence = Some("divergent".into());
    let hit = NewHit { fraction, point, size: 2.0, convergence, delta: None, constant: None };
    for kind in 0..count {
        tx.add_hit(seen, &format!("small {kind}"), &hit).await.unwrap();
    }
}

/// Adds a retired search with the plan of an admin's batch, and its first `tiles` searched.
async fn add_search(
    tx: &mut Writer,
    like: BatchId,
    name: String,
    tiles: u64,
    gains: u64,
) -> BatchId {
    let (model, now) = (tx.existing_batch(like).await.unwrap(), Time::now());
    let kind = tx.batch_kind(like).await.unwrap();
    let batch = NewBatch {
        name: Some(name.clone()),
        priority: -1000,
        search: model.search,
        tuple_seconds: model.tuple_seconds,
        tuples: 0,
        sets: Vec::new(),
        plan: tx.batch_plan(like).await.unwrap(),
        relies_on: Vec::new(),
    };
    let batch = tx.add_background_batch(&kind, &batch, now).await.unwrap();
    tx.save_cut(batch, tiles).await.unwrap();
    let line = format!("test {kind}");
    let search = NewSearch { key: name.clone(), kind, line, place: 0, name };
    let course = Course {
        state: SearchState::Retired,
        reason: REASON.into(),
        boxes: 1,
        reach: 32,
        host_seconds: 10.0,
        first_seconds: 1.0,
        fruitful_seconds: 4.0,
        hits: 2,
        gains,
        last_gains: 0,
        next_seconds: 80.0,
    };
    assert!(tx.add_search(&search, Some(batch), &course, 0.0, now).await.unwrap());
    batch
}

async fn add_finds(tx: &mut Writer, batch: BatchId, finds: [ConstantId; 4]) {
    let now = Time::now();
    let host = tx.register_host(b"made up", None, "test", now).await.unwrap();
    for (at, (fraction, id)) in (0..).zip(FRACTIONS.into_iter().zip(finds)) {
        let hit = NewHit {
            fraction: fraction.into(),
            point: format!("{at},1"),
            size: f64::from(10 + at),
            convergence: Some("exponential".into()),
            delta: Some(0.02 * f64::from(at)),
            constant: Some(id),
        };
        tx.add_hit(Sighting { batch, item: 0, host, at: now }, fraction, &hit).await.unwrap();
    }
    for method in Method::ALL {
        tx.record_attempts((method, VERSION), &finds, None).await.unwrap();
    }
    tx.settle_hits().await.unwrap();
    tx.record_solved(&finds[1..2], &[]).await.unwrap();
    let group = "degree 1, roots in the ratio 2";
    let family = NewFamily {
        group: group.into(),
        body: "{}".into(),
        formula: FORMULA.into(),
        parameters: 3,
    };
    let family = tx.add_parametric_family(&family, now).await.unwrap();
    // The family has the search judged again, and that is undone.
    let search = tx.search_of(batch).await.unwrap().unwrap();
    tx.group_hits(group, &[(finds[0], Some(family))]).await.unwrap();
    assert!(tx.set_course(search.id, (1, SearchState::Running), &search.course).await.unwrap());
}

impl Explored {
    pub(crate) fn fill(project: &Project) -> Self {
        let create = |options: &[&str]| {
            let batch = project.json(&[&["batch", "create"], options].concat());
            BatchId(batch["id"].as_i64().unwrap())
        };
        let family = create(&["--sieve", "GCF[x*n^2 + x*n + y, n^4]", "--range", "1.."]);
        let field =
            create(&["--survey", "pFq(2,1,-1)", "--start", "1,1,2", "--directions", "1..2"]);
        let stand_ins = ["C[1/(n + 11)]", "C[1/(n + 12)]", "C[1/(n + 13)]", "C[1/(n + 14)]"];
        project.import("made-up", &stand_ins);
        let store = project.store();
        block_on(async {
            let mut tx = store.write().await.unwrap();
            let tiles = sieve::decode(&tx.batch_plan(family).await.unwrap()).unwrap();
            let end = tiles.shells().iter().find(|shell| shell.0 == 2048).unwrap().1;
            let mut fruitful = [family, field];
            for place in 1..=SIEVES {
                let (name, gains) = (format!("shape {place}"), if place == SIEVES { 2 } else { 0 });
                fruitful[0] = add_search(&mut tx, family, name, end, gains).await;
            }
            for place in 1..=SURVEYS {
                let name = format!("pFq(2, 1, -1) from 1,1,{place}");
                fruitful[1] = add_search(&mut tx, field, name, 0, (place == SURVEYS).into()).await;
            }
            let finds = tx.constant_ids(&stand_ins).await.unwrap();
            let finds = std::array::from_fn(|at| finds[at].unwrap());
            add_finds(&mut tx, fruitful[0], finds).await;
            tx.commit().await.unwrap();
            Self { admins: [family, field], fruitful, finds }
        })
    }
}
