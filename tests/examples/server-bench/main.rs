//! Measures the real server with simulated hosts. `bench/server.sh` runs it.

mod host;
mod large;
mod load;

use ramanujan_constants::{Budget, Constant};
use ramanujan_library::Admitted;
use ramanujan_numbers::Bits;
use ramanujan_store::{NewConstant, Time};
use ramanujan_tests::{Project, Server, block_on};

const USAGE: &str =
    "usage: server-bench load [UNITS_A_SECOND [SECONDS [inline|apart [DATABASE_URL]]]]
       server-bench large";

/// A project whose tag `x` has `count` logarithms. None has a stored value. Each `related_every`th
/// is twice the one before it, and the others are unrelated.
fn project(database: Option<&str>, settings: &str, count: u64, related_every: u64) -> Project {
    let project = Project::empty();
    let database = database.map(|url| vec!["--database", url]).unwrap_or_default();
    project.ok(&[vec!["init", "--empty"], database].concat());
    std::fs::write(project.dir().join("project.toml"), settings).expect("the settings");
    let store = project.store();
    let model = Constant::parse("log(6)").expect("a logarithm");
    let model = Admitted::new(model, Bits(300), &Budget::unlimited()).expect("its value").row();
    let constant = |n: u64| {
        // No number of this form is a power of another, which would be a relation.
        let is_related = (n + 1).is_multiple_of(related_every);
        let text = format!("log({})", if is_related { (4 * n - 2).pow(2) } else { 4 * n + 2 });
        NewConstant { key: text, value: None, ..model.clone() }
    };
    let fill = async {
        for first in (0..count).step_by(50_000) {
            let new: Vec<_> = (first..count.min(first + 50_000)).map(constant).collect();
            let mut tx = store.write().await?;
            let added = tx.add_constants(&new, Time::now()).await?;
            tx.tag_constants("x", &added.into_iter().map(|(id, _)| id).collect::<Vec<_>>()).await?;
            tx.commit().await?;
        }
        store.close().await;
        Ok::<_, ramanujan_store::Error>(())
    };
    block_on(fill).expect("the library");
    project
}

/// A line of the server's `/proc/PID/status`, in megabytes.
fn memory(server: &Server, field: &str) -> f64 {
    let status = std::fs::read_to_string(format!("/proc/{}/status", server.id())).expect("Linux");
    let line = status.lines().find_map(|line| line.strip_prefix(field)).expect("the field");
    line.trim_matches(|c: char| !c.is_ascii_digit()).parse::<f64>().expect("kB") * 1024.0 / 1e6
}

fn main() {
    let args: Vec<String> = std::env::args().skip(1).collect();
    let arg = |at: usize| args.get(at).map(String::as_str);
    let number = |at, default| arg(at).map_or(default, |text| text.parse().expect(USAGE));
    match arg(0) {
        Some("load") => load::run(number(1, 500), number(2, 30), arg(3) != Some("apart"), arg(4)),
        Some("large") => large::run(),
        _ => {
            eprintln!("{USAGE}");
            std::process::exit(2);
        }
    }
}
