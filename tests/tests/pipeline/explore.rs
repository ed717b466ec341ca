//! A project that makes its own work.

use std::collections::{BTreeMap, BTreeSet};
use std::time::Duration;

use ramanujan_store::graph::Standing;
use ramanujan_store::{Account, BatchId, BatchState, Method, SearchState, StoredSearch};
use ramanujan_tests::{Client, Postgres, Project, block_on, wait_for, wait_until};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use crate::planted::{equation, read, scale};
use crate::sieve::finish_batches;

fn searches(project: &Project) -> Vec<StoredSearch> {
    read(project, async |reader| reader.searches(0, u32::MAX).await)
}

fn exploring(options: &[&str]) -> Project {
    let project = Project::empty();
    project.ok(&[&["init"], options].concat());
    project.ok(&["explore", "start"]);
    project
}

/// Apery's fraction is from his paper, and Rhin and Viola's measure of 5.441243 is a delta of 0.225162.
#[test]
fn one_command_leads_to_aperys_fraction_to_families_and_to_rhin_and_violas_record() {
    let project = exploring(&[]);
    let server = project.serve();
    let client = Client::attached(&server);
    let _running = client.spawn(&["run", "--cores", "1"]);

    let apery = equation("C[n^4/((11n^2 - 11n + 3)*(11n^2 + 11n + 3))] = 5/(3*zeta2)");
    wait_until("Apery's fraction", || {
        read(&project, async |reader| ramanujan_library::look_up(reader, &apery).await)
            != Standing::New
    });
    wait_until("the record for zeta(2)", || {
        let records = read(&project, async |reader| reader.trajectories_for("zeta2", 1).await);
        records.first().is_some_and(|best| best.found.delta > 0.225161)
    });
    wait_until("a family", || {
        read(&project, async |reader| reader.class_counts().await).contains_key(&Account::Family)
    });
    wait_until("a round of PSLQ with the basis", || {
        let batches = read(&project, async |reader| reader.batches().await);
        batches.iter().any(|batch| batch.search.size == 3 && batch.searched > 0)
    });

    // An admin's batch goes first, and is not waited for with the explorer's.
    project.import("few", &["pi", "e", "C[1/n]"]);
    project.ok(&["batch", "create", "--from", "few", "--from", "few", "--priority", "-10"]);
    project.ok(&["batch", "wait", "--timeout", "280"]);

    project.ok(&["explore", "stop"]);
    let batches = read(&project, async |reader| reader.batches().await);
    assert!(
        batches
            .iter()
            .all(|batch| batch.state != BatchState::Running || batch.search.is_of_tuples())
    );
}

/// Each line has its searches in order with none left out, each search has one batch, and no batch is in none.
fn assert_nothing_is_lost_or_doubled(project: &Project) {
    let (mut places, all) = (BTreeMap::<_, Vec<_>>::new(), searches(project));
    all.iter().for_each(|it| places.entry(&it.search.line).or_default().push(it.search.place));
    for places in places.values_mut() {
        places.sort_unstable();
        assert_eq!(*places, Vec::from_iter(0..places.len() as u32));
    }
    read(project, async |reader| {
        let (mut boxed, mut tried) = (BTreeSet::new(), BTreeSet::new());
        for batch in reader.batches().await? {
            assert!(batch.searched <= batch.cut && batch.cut <= batch.tuples, "{batch:?}");
            if !batch.search.is_of_tuples() {
                boxed.insert(batch.id);
                continue;
            }
            let sets = reader.batch_sets(batch.id).await?;
            let method = Vec::from_iter(sets.iter().map(|set| set.description.clone()));
            assert!(
                sets[0].members.iter().all(|find| tried.insert((method.clone(), find))),
                "{batch:?}"
            );
        }
        assert_eq!(boxed, all.iter().filter_map(|it| it.batch).collect());
        assert!(reader.hosts().await?.iter().all(|host| host.rejected == 0));
        Ok(())
    });
}

/// `RAMANUJAN_KILLS` sets the number of kills.
#[test]
fn two_servers_on_postgres_that_are_killed_at_random_make_no_search_twice_and_lose_none() {
    let project = exploring(&["--database", &Postgres::shared().database()]);
    let mut servers = [project.serve(), project.serve()];
    let clients = servers.each_ref().map(Client::attached);
    let _running = clients.each_ref().map(|client| client.spawn(&["run", "--cores", "1"]));
    let mut random = StdRng::seed_from_u64(34);
    for _ in 0..scale("RAMANUJAN_KILLS", 8) {
        std::thread::sleep(Duration::from_millis(random.random_range(0..2500)));
        servers[random.random_range(0..2)].restart();
    }
    // A box that is judged has all the hits that the command finds in it.
    let judged = wait_for("a box of degree 2 to be judged", || {
        let is_judged = |it: &StoredSearch| {
            it.search.line == "degree 2" && it.course.state != SearchState::Running
        };
        searches(&project).into_iter().find(is_judged)
    });
    project.ok(&["explore", "stop"]);
    drop(servers);
    assert_nothing_is_lost_or_doubled(&project);

    let reach = judged.course.reach;
    let ranges = [
        format!("--range=x=1..{}", reach + 1),
        "--range=z=-64..64".into(),
        format!("--range=-{reach}..{reach}"),
    ];
    let listed = project.json(
        &[&["sieve", &judged.search.name][..], &ranges.each_ref().map(String::as_str)].concat(),
    );
    let rare =
        listed["fractions"].as_array().unwrap().iter().filter(|hit| hit["euler"] == false).count();
    assert!(rare > 0 && judged.stored_hits == rare as u64, "{judged:?}: {listed}");
}

const WEIGHT_THREE: &str = "GCF[(2n + 1)*(x*n^2 + x*n + y), z*n^6]";

/// Has a family be a search of the campaign's, as `batch campaign` does with its own.
fn steered(template: &str, ranges: &[&str]) -> Project {
    let project = Project::empty();
    project.ok(&["init", "--empty"]);
    project.import("named", &["zeta3"]);
    project.ok(&[&["batch", "create", "--sieve", template], ranges].concat());
    block_on(ramanujan_explorer::steer_campaign(&project.store(), BatchId(1), "a family")).unwrap();
    project
}

#[test]
fn a_family_is_retired_once_it_gives_nothing_new_and_a_better_method_goes_back_over_its_finds() {
    let project = steered(WEIGHT_THREE, &["--range=x=1..", "--range=y=..", "--range=z=-16..-1"]);
    let mut server = project.serve();
    finish_batches(&project, &Client::attached(&server));
    let StoredSearch { course, stored_hits, .. } = searches(&project).remove(0);
    assert!(
        stored_hits > 0 && course.state == SearchState::Retired && course.boxes == 1,
        "{course:?}"
    );
    let shown = project.ok(&["batch", "show", "1"]).stdout;
    assert!(
        shown.contains("complete up to coefficient 512") && shown.contains(&course.reason),
        "{shown}"
    );

    // A find that an earlier prover has had.
    server.kill();
    let (store, key) = (project.store(), "C[n^2/(196n^2 - 49)]");
    project.ok(&["constants", "add", key, "--tag", "sieved"]);
    let find = block_on(async {
        let mut tx = store.write().await.unwrap();
        let find = tx.find_constant(key).await.unwrap().unwrap().id;
        crate::sieve::add_hit(&mut tx, "a kind", Some(find)).await;
        for method in Method::ALL {
            tx.record_attempts((method, 1), &[find], None).await.unwrap();
        }
        tx.commit().await.map(|()| find).unwrap()
    });
    server.restart();
    wait_until("its closed form", || {
        !read(&project, async |reader| reader.closed_form_of(find).await).is_empty()
    });
}

/// With y = 4k^2 + 3, Ramanujan's fractions for Catalan's constant go on without end.
#[test]
fn a_family_whose_hits_are_all_classical_does_not_grow() {
    let project = steered("GCF[8n^2 + 8n + y, -16n^4]", &["--range=y=1.."]);
    let server = project.serve();
    finish_batches(&project, &Client::attached(&server));
    let hits = read(&project, async |reader| reader.hits(BatchId(1), u32::MAX).await);
    assert!(hits.iter().any(|it| it.hit.point == "327"), "{hits:?}");
    let course = searches(&project).remove(0).course;
    assert_eq!((course.state, course.reach, course.last_gains), (SearchState::Retired, 512, 0));
}
