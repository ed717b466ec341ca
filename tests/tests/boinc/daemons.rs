//! `packaging/boinc` in a stand-in for a BOINC server, which calls it as the real daemons do.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use ramanujan_protocol::encode;
use ramanujan_tests::{Process, Project, Run, program_path, run, wait_until, workspace};
use ramanujan_work::cheats::{self, Cheat};

use crate::files::seconds_for;
use crate::{assert_searched, element, elements, hosts, open_unit, read_text, small_project};

const DIR_HIER_PATH: &str = r#"echo "$PWD/download/$1""#;
/// Like the real tool, it refuses a file that is not staged.
const CREATE_WORK: &str = r#"for file; do :; done
[ -e "download/$file" ] && [ ! -e refuse ] && (IFS='|' && echo "$*") >>jobs"#;

struct BoincServer {
    project: Project,
    root: PathBuf,
}

/// The arguments of a call of `create_work`.
struct Job(Vec<String>);

impl Job {
    fn option(&self, name: &str) -> &str {
        &self.0[self.0.iter().position(|word| word == name).unwrap() + 1]
    }

    fn name(&self) -> &str {
        self.option("--wu_name")
    }
}

impl BoincServer {
    fn new() -> Self {
        let project = small_project();
        let root = PathBuf::from(project.path("boinc"));
        run(Command::new("cp").arg("-R").arg(workspace().join("packaging/boinc")).arg(&root)).ok();
        for folder in ["download", "upload/3f", "tmp_host"] {
            fs::create_dir_all(root.join(folder)).unwrap();
        }
        for (name, script) in [("dir_hier_path", DIR_HIER_PATH), ("create_work", CREATE_WORK)] {
            let path =
                project.write(&format!("boinc/bin/{name}"), format!("#!/bin/sh\n{script}\n"));
            fs::set_permissions(path, fs::Permissions::from_mode(0o755)).unwrap();
        }
        let server = Self { project, root };
        server.configure(&program_path("ramanujan"), server.project.dir());
        server
    }

    fn configure(&self, program: &Path, dir: &Path) {
        let settings = format!("RAMANUJAN={program:?}\nRAMANUJAN_DIR={dir:?}\n");
        self.project.write("boinc/ramanujan.conf", settings);
    }

    /// The daemons run their scripts through the shell, unquoted, from a folder beside `bin`.
    fn shell(&self, line: &str) -> Run {
        run(Command::new("sh")
            .current_dir(self.root.join("tmp_host"))
            .args(["-c", &format!("../bin/{line}")]))
    }

    fn submit(&self, status: i32) -> Vec<Job> {
        let jobs = self.project.write("boinc/jobs", "");
        self.shell(&format!(
            "ramanujan_submit all --unit-seconds {}",
            seconds_for(&self.project, 3)
        ))
        .exits(status);
        read_text(jobs)
            .lines()
            .map(|line| Job(line.split('|').map(String::from).collect()))
            .collect()
    }

    /// Calls the script that an option names in `daemons.xml`. It must name no arguments of its own.
    fn call(&self, option: &str, arguments: &[&str]) -> Run {
        let daemons = read_text(self.root.join("daemons.xml"));
        let script = daemons.split(&format!("{option} ")).nth(1).unwrap().split([' ', '<']).next();
        self.shell(&format!("{} {}", script.unwrap(), arguments.join(" ")))
    }

    fn validate(&self, file: &str) -> Run {
        self.call("--init_script", &[file])
    }

    fn assimilate(&self, file: &str) -> Run {
        self.call("--script", &["31", file])
    }

    fn fail(&self, words: &str) -> Run {
        self.call("--script", &["--error", words])
    }

    fn input(&self, job: &Job) -> PathBuf {
        self.root.join("download").join(job.0.last().unwrap())
    }

    /// Where BOINC keeps the output of the job's result number `k`.
    fn output(&self, job: &Job, k: u32) -> String {
        format!("{}/upload/3f/{}_{k}_r1729_0", self.root.display(), job.name())
    }

    /// Runs the application as the templates describe it.
    fn compute(&self, job: &Job, k: u32) -> String {
        let (slot, output) = (tempfile::tempdir().unwrap(), self.output(job, k));
        for (template, file) in [("in", self.input(job)), ("out", output.clone().into())] {
            let template = read_text(
                self.root.join(format!("templates/{}_{template}", job.option("--appname"))),
            );
            let link = format!("<soft_link>{}</soft_link>\n", file.display());
            fs::write(slot.path().join(element(&template, "open_name")), link).unwrap();
        }
        let mut app = Command::new(program_path("ramanujan-boinc-app"));
        run(app.current_dir(&slot).args(job.option("--command_line").split(' '))).ok();
        output
    }
}

#[test]
fn a_batch_goes_through_the_scripts_with_cheats_failed_jobs_and_repeats() {
    let server = BoincServer::new();
    server.project.write("boinc/refuse", "");
    assert!(server.submit(2).is_empty());
    fs::remove_file(server.root.join("refuse")).unwrap();
    let [first, second, failed] = &server.submit(0)[..] else { panic!("not three jobs") };
    assert!(server.submit(1).is_empty());

    let (good, twin) = (server.compute(first, 0), server.compute(first, 1));
    server.validate(&good).ok();
    server.call("--compare_script", &[&good, &twin]).ok();
    let unit = open_unit(&fs::read(server.input(second)).unwrap());
    let bad = server.output(second, 0);
    server.validate(&bad).exits(1);
    let [lazy, silent] = [Cheat::Skip(0.2), Cheat::Skip(1.0)]
        .map(|cheat| encode(&cheats::solve(&unit, cheat).unwrap()));
    for contents in [lazy, silent, Vec::new(), fs::read(&good).unwrap()] {
        fs::write(&bad, contents).unwrap();
        server.validate(&bad).exits(1);
    }
    let other = server.compute(second, 1);
    server.call("--compare_script", &[&good, &other]).exits(1);
    assert!(hosts(&server.project).iter().all(|host| host.accepted + host.rejected == 0));

    for file in [&good, &other, &good, &twin] {
        server.assimilate(file).ok();
    }
    // A second host's result may come after the unit is done, and still deserves its credit.
    server.validate(&twin).ok();

    // Release 1.4 names no job, so nothing can be done for it.
    server.fail("2 31").ok();
    assert!(server.submit(1).is_empty());
    let failure = format!("2 {} 31 0", failed.name());
    server.fail(&failure).ok();
    let [again] = &server.submit(0)[..] else { panic!("the failed job is not back") };
    server.fail(&failure).ok();
    assert!(server.submit(1).is_empty(), "a repeated failure must not end the new job's lease");
    let last = server.compute(again, 0);
    server.validate(&last).ok();
    server.assimilate(&last).ok();

    assert_searched(&server.project);
    let [host] = &hosts(&server.project)[..] else { panic!("the server is not one host") };
    assert_eq!((host.accepted, host.rejected), (3, 0));
    let promised: f64 = [first, second, again]
        .map(|job| job.option("--credit").parse::<f64>().unwrap())
        .iter()
        .sum();
    assert!((promised / host.credit.total - 1.0).abs() < 0.01, "{promised} for {host:?}");
}

#[test]
fn our_own_failures_are_never_held_against_a_result() {
    let server = BoincServer::new();
    let result = server.compute(&server.submit(0)[0], 0);
    let (program, other) = (program_path("ramanujan"), small_project());
    let absent = Path::new("absent");
    for (program, dir) in
        [(&*program, absent), (&program, other.dir()), (absent, server.project.dir())]
    {
        server.configure(program, dir);
        server.validate(&result).exits(3);
        assert_ne!(server.assimilate(&result).code, 0, "the job must be offered again");
    }
    server.call("--compare_script", &[&result, &result]).exits(3);
    server.configure(&program, server.project.dir());
    server.validate(&result.replace("/upload/", "/unmounted/")).exits(3);
    server.validate(&result).ok();
}

#[test]
fn the_templates_keep_to_the_rules_of_create_work() {
    let folder = workspace().join("packaging/boinc/templates");
    let (input, output) =
        (read_text(folder.join("ramanujan_in")), read_text(folder.join("ramanujan_out")));
    let counts = ["min_quorum", "target_nresults", "max_success_results", "max_total_results"];
    assert!(counts.map(|name| element(&input, name).parse::<u32>().unwrap()).is_sorted());
    assert!(output.starts_with("<output_template>") && output.contains("<file_info>\n"));
    assert_eq!(
        elements(&output, "max_nbytes"),
        [ramanujan_protocol::limits::RESULT_BYTES.to_string()]
    );
}

#[test]
fn each_daemon_has_its_own_files_so_that_none_clashes_with_another_application_s() {
    let daemons = read_text(workspace().join("packaging/boinc/daemons.xml"));
    let mut files = [elements(&daemons, "output"), elements(&daemons, "pid_file")].concat();
    files.retain(|file| file.starts_with("ramanujan_"));
    files.sort();
    files.dedup();
    assert_eq!(files.len(), 2 * elements(&daemons, "cmd").len());
}

#[test]
fn the_sieve_s_hits_are_paired_by_the_serving_daemon_and_then_submitted() {
    let server = BoincServer::new();
    server.project.ok(&["batch", "cancel", "1"]);
    server.project.import("named", &["zeta2"]);
    let family = ["GCF[11n^2 + 11n + y, n^4]", "--range", "1..5"];
    server.project.ok(&[&["batch", "create", "--sieve"][..], &family].concat());
    let mut daemon = Command::new(server.root.join("bin/ramanujan_serve"));
    let _daemon = Process::spawn(daemon.env("RAMANUJAN_SERVE", "--listen 127.0.0.1:0 --no-upkeep"));
    wait_until("Apery's formula", || {
        let jobs = server.project.write("boinc/jobs", "");
        assert!(server.shell("ramanujan_submit all").code <= 1);
        for line in read_text(jobs).lines() {
            let result = server.compute(&Job(line.split('|').map(String::from).collect()), 0);
            server.validate(&result).ok();
            server.assimilate(&result).ok();
        }
        server.project.relations().iter().any(|relation| relation["constants"][0] == "zeta2")
    });
}
