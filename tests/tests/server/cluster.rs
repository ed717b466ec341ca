//! Whole searches on PostgreSQL.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Barrier, Mutex};
use std::time::Duration;

use ramanujan_protocol::{AccountRequest, Request, Shortage};
use ramanujan_tests::{Client, Postgres, Process, Project, block_on, wait_for, wait_until};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};

use crate::fixtures::{Engine, Host, asking, batch, plant, small_search, units_of};

#[test]
fn a_real_client_finds_the_planted_relations_and_the_site_shows_them() {
    let project = small_search(Engine::Postgres, "");
    let server = project.serve();
    Client::attached(&server).work();
    project.ok(&["batch", "wait"]);
    let relations = project.relations();
    assert_eq!(relations.len(), 3);
    let relation = format!("/relations/{}", relations[0]["id"].as_str().unwrap());
    for page in ["/", "/constants", "/relations", &relation, "/graph", "/status", "/volunteers"] {
        assert_eq!(server.get(page).status(), 200, "{page}");
    }
}

/// Calls the servers in turn until one of them does as asked.
fn insist<R: Request>(host: &mut Host, urls: &[String], request: &R) -> R::Reply {
    wait_for("a server that answers", || {
        host.url.clone_from(urls.iter().find(|url| **url != host.url).unwrap());
        host.try_call(request)?.ok()
    })
}

#[test]
fn losing_a_server_a_validator_and_the_database_loses_and_doubles_nothing() {
    const PAIRS: u64 = 70 * 69 / 2;
    const UNITS: u64 = PAIRS.div_ceil(20);
    let (project, mut database) = (Project::empty(), Postgres::start());
    project.ok(&["init", "--empty", "--database", &database.database()]);
    std::fs::write(project.dir().join("project.toml"), units_of(20)).unwrap();
    plant(&project, 58, 12);
    batch(&project, &["x", "x"], &["--every-member"]);
    let mut servers = [(); 2].map(|()| project.serve_with(&["--no-validator", "--no-upkeep"]));
    let mut validators =
        [(); 2].map(|()| Process::spawn(&mut project.program("ramanujan-validator")));
    let urls = servers.each_ref().map(|server| server.url.clone());
    let hosts = [0, 1, 0, 1].map(|server| Host::new(&servers[server]));

    // Hosts stop at the limit, so that each failure comes while work is under way.
    let (holders, limit) = (Mutex::new(HashMap::new()), Mutex::new(UNITS / 2));
    let issued = || holders.lock().unwrap().len() as u64;
    let work = |(number, host): (usize, &Host)| {
        let host = &mut host.clone();
        loop {
            wait_until("the limit to be raised", || issued() < *limit.lock().unwrap());
            let reply = insist(host, &urls, &asking(2, &[]));
            for unit in host.units(&reply) {
                let holder = *holders.lock().unwrap().entry(unit.id).or_insert(number);
                assert_eq!(holder, number, "unit {} was leased twice", unit.id);
                insist(host, &urls, &ramanujan_work::solve(&unit).unwrap());
            }
            if reply.shortage == Some(Shortage::NoWork) {
                break;
            }
        }
    };
    std::thread::scope(|scope| {
        for host in hosts.iter().enumerate() {
            scope.spawn(move || work(host));
        }
        wait_until("a quarter of the units", || issued() >= UNITS / 4);
        servers[0].kill();
        validators[0].kill();
        *limit.lock().unwrap() = UNITS * 3 / 4;
        wait_until("half of the units", || issued() >= UNITS / 2);
        database.crash();
        *limit.lock().unwrap() = u64::MAX;
        assert_eq!(servers[1].get("/health").status(), 503);
        database.recover();
    });

    project.ok(&["batch", "wait", "--timeout", "300"]);
    let listed = project.json(&["hosts", "list"]);
    let sum = |field| {
        listed["hosts"].as_array().unwrap().iter().map(|host| host[field].as_u64().unwrap()).sum()
    };
    assert_eq!((issued(), sum("accepted"), sum("rejected")), (UNITS, UNITS, 0_u64));
    assert_eq!(project.json(&["batch", "show", "1"])["searched"], PAIRS);
    assert_eq!(project.relations().len(), 12);
    assert!(servers[1].is_running() && validators[1].is_running());
}

/// `RAMANUJAN_KILLS` sets how often a server is killed.
#[test]
fn two_servers_that_are_killed_at_random_lose_no_unit_and_grant_no_credit_twice() {
    const CONSTANTS: u64 = 300;
    let kills: u32 = std::env::var("RAMANUJAN_KILLS").map_or(12, |count| count.parse().unwrap());
    let project = crate::fixtures::project(Engine::Postgres, &units_of(3));
    plant(&project, CONSTANTS as usize - 20, 20);
    let created = batch(&project, &["x", "x"], &["--every-member"]);
    let mut servers = [(); 2].map(|()| project.serve());
    let urls = servers.each_ref().map(|server| server.url.clone());
    let mut hosts =
        [0, 1].repeat(4).into_iter().map(|at| Host::new(&servers[at])).collect::<Vec<_>>();
    hosts[0].call(&AccountRequest::CreateTeam("All".into())).unwrap();
    hosts.iter().for_each(|host| drop(host.call(&AccountRequest::JoinTeam("All".into())).unwrap()));
    // Two threads act for one host, so that its requests and reports meet on both servers.
    hosts.push(hosts[0].clone());

    let (units, is_over) = (Mutex::new(HashMap::new()), AtomicBool::new(false));
    let work = |host: &Host| {
        let (host, mut last) = (&mut host.clone(), false);
        while !last {
            let reply = insist(host, &urls, &asking(2, &[]));
            for unit in host.units(&reply) {
                units.lock().unwrap().insert(unit.id, unit.tuples());
                insist(host, &urls, &ramanujan_work::solve(&unit).unwrap());
            }
            last = is_over.load(Ordering::Relaxed) || reply.shortage == Some(Shortage::NoWork);
        }
    };
    let mut random = StdRng::seed_from_u64(1729);
    std::thread::scope(|scope| {
        hosts.iter().for_each(|host| drop(scope.spawn(|| work(host))));
        for _ in 0..kills {
            std::thread::sleep(Duration::from_millis(random.random_range(20..400)));
            servers[random.random_range(0..2)].restart();
        }
        is_over.store(true, Ordering::Relaxed);
    });
    let during_the_kills = units.lock().unwrap().len();
    // A unit whose reply was cut off is sent again, and nothing new is cut from a paused batch.
    project.ok(&["batch", "pause", "1"]);
    wait_until("every unit to be done", || {
        hosts.iter().for_each(work);
        let units = &project.json(&["status"])["units"];
        ["open", "leased", "reported"].iter().all(|state| units[state] == 0)
    });

    let (units, shown) = (units.into_inner().unwrap(), project.json(&["batch", "show", "1"]));
    let (tuples, store) = (units.values().sum::<u64>(), project.store());
    println!("{kills} kills during {during_the_kills} units");
    assert!(
        during_the_kills > kills as usize && created["tuples"] == CONSTANTS * (CONSTANTS - 1) / 2
    );
    assert_eq!([&shown["cut"], &shown["searched"]], [tuples; 2]);
    let (hosts, teams) = block_on(async {
        let mut reader = store.read().await.unwrap();
        (reader.hosts().await.unwrap(), reader.teams().await.unwrap())
    });
    assert_eq!(hosts.iter().map(|host| host.accepted).sum::<u64>(), units.len() as u64);
    let due =
        ramanujan_credit::for_seconds(tuples as f64 * shown["tuple_seconds"].as_f64().unwrap());
    for granted in [hosts.iter().map(|host| host.credit.total).sum(), teams[0].credit.total] {
        assert!((granted / due - 1.0).abs() < 1e-9, "{granted} for {due}");
    }
}

#[test]
fn more_requests_at_once_than_the_server_has_threads_all_get_a_unit() {
    const HOSTS: usize = 700;
    let project = crate::fixtures::project(Engine::Sqlite, &units_of(1));
    plant(&project, 60, 0);
    // No value is stored to so many digits, so each unit waits for some.
    batch(&project, &["x", "x"], &["--digits", "2000"]);
    let server = project.serve();
    let hosts = Vec::from_iter((0..HOSTS).map(|_| Host::new(&server)));
    let start = Barrier::new(HOSTS);
    std::thread::scope(|scope| {
        for host in &hosts {
            scope.spawn(|| (start.wait(), host.fetch(&[])));
        }
    });
    assert_eq!(project.json(&["status"])["units"]["leased"], HOSTS);
}
