//! A project in a temporary folder, and its server.

use std::ops::{Deref, DerefMut};
use std::path::{Path, PathBuf};
use std::process::Command;

use ramanujan_protocol::ProjectInfo;
use ramanujan_store::Store;
use reqwest::blocking::{Client, Response};
use serde_json::Value;
use tempfile::TempDir;

use crate::{PATIENCE, Process, Run, block_on, free_port, program, python, run, wait_until};

/// Runs `ramanujan` where there is no project.
#[track_caller]
pub fn ramanujan(args: &[&str]) -> Run {
    Project::empty().run(args)
}

/// A project's folder, inside a temporary folder for the test's other files.
pub struct Project {
    scratch: TempDir,
    dir: PathBuf,
}

impl Project {
    /// A project as `ramanujan init` leaves it.
    #[expect(clippy::new_without_default, reason = "it runs a program")]
    #[track_caller]
    pub fn new() -> Self {
        let project = Self::empty();
        project.ok(&["init"]);
        project
    }

    /// A place for a project, whose folder does not exist yet.
    pub fn empty() -> Self {
        let scratch = TempDir::new().expect("a temporary folder");
        Self { dir: scratch.path().join("project"), scratch }
    }

    /// The project's folder.
    pub fn dir(&self) -> &Path {
        &self.dir
    }

    /// The path for a file of the test's, as an argument.
    pub fn path(&self, name: &str) -> String {
        self.scratch.path().join(name).to_string_lossy().into_owned()
    }

    /// Writes a file of the test's, and returns its path.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> String {
        let path = self.path(name);
        std::fs::write(&path, contents).expect("room for the file");
        path
    }

    /// A command for one of the backend's programs, on this project.
    pub fn program(&self, name: &str) -> Command {
        let mut command = program(name);
        command.current_dir(self.scratch.path()).arg("--dir").arg(&self.dir);
        command
    }

    /// A command for `ramanujan` on this project.
    pub fn command(&self, args: &[&str]) -> Command {
        let mut command = self.program("ramanujan");
        command.args(args);
        command
    }

    /// Runs `ramanujan`.
    #[track_caller]
    pub fn run(&self, args: &[&str]) -> Run {
        run(&mut self.command(args))
    }

    /// Runs `ramanujan`, which must succeed.
    #[track_caller]
    pub fn ok(&self, args: &[&str]) -> Run {
        self.run(args).ok()
    }

    /// Runs `ramanujan --json`, which must succeed.
    #[track_caller]
    pub fn json(&self, args: &[&str]) -> Value {
        self.ok(&[&["--json"], args].concat()).json()
    }

    /// Adds constants, each a line of a file of constants, under a tag.
    #[track_caller]
    pub fn import(&self, tag: &str, lines: &[impl AsRef<str>]) {
        let text: String = lines.iter().map(|line| format!("{}\n", line.as_ref())).collect();
        self.ok(&["constants", "import", &self.write(&format!("{tag}.txt"), text), "--tag", tag]);
    }

    /// The relations that `export` writes.
    #[track_caller]
    pub fn relations(&self) -> Vec<Value> {
        let run = self.run(&["export", "--format", "json"]);
        run.json()["relations"].as_array().expect("a list of relations").clone()
    }

    /// Waits until a running server's validator, assimilator and prover have nothing left to do.
    /// Each hands its work on in one transaction, so they are asked in their order.
    #[track_caller]
    pub fn settle(&self) {
        let store = self.store();
        wait_until("every stage to be idle", || {
            let is_judged = self.json(&["status"])["units"]["reported"] == 0
                && block_on(async {
                    let mut reader = store.read().await?;
                    let has_hits = !reader.sightings(1).await?.is_empty();
                    reader.has_waiting_claims().await.map(|has_claims| !has_hits && !has_claims)
                })
                .expect("the project's database");
            is_judged && self.run(&["relations", "list", "--proof", "untried"]).code == 1
        });
    }

    /// The project's database. Use it inside [`block_on`].
    pub fn store(&self) -> Store {
        block_on(Store::open_project(&self.dir)).expect("the project's database")
    }

    /// Runs statements on its SQLite file, behind the programs' back.
    pub fn execute_sql(&self, sql: &str) {
        let script =
            "import sqlite3, sys; sqlite3.connect(sys.argv[1], 60).executescript(sys.argv[2])";
        run(python().args(["-c", script]).arg(self.dir.join("project.db")).arg(sql)).ok();
    }

    /// Starts a server that finds nothing by itself, so that every relation comes from a host.
    #[track_caller]
    pub fn serve(&self) -> Server {
        self.serve_with(&["--no-upkeep"])
    }

    /// Starts a server with exactly these options.
    #[track_caller]
    pub fn serve_with(&self, options: &[&str]) -> Server {
        let address = format!("127.0.0.1:{}", free_port());
        let mut command = self.command(&["serve", "--listen", &address]);
        command.args(options);
        Server::start(command, &address)
    }
}

/// A running server. It is also its [`Process`].
pub struct Server {
    /// Its address, as in `http://127.0.0.1:12345`.
    pub url: String,
    process: Process,
    command: Command,
    http: Client,
}

impl Server {
    /// Runs a command that serves on `address`, and waits until it answers.
    #[track_caller]
    pub fn start(mut command: Command, address: &str) -> Self {
        let http = Client::builder().no_proxy().timeout(PATIENCE).pool_max_idle_per_host(0);
        let mut server = Self {
            url: format!("http://{address}"),
            process: Process::spawn(&mut command),
            command,
            http: http.build().expect("an HTTP client"),
        };
        server.wait_until_ready();
        server
    }

    #[track_caller]
    fn wait_until_ready(&mut self) {
        wait_until("the server to answer", || {
            assert!(self.process.is_running(), "the server ended: {}", self.process.stderr());
            self.http.get(format!("{}{}", self.url, ProjectInfo::ROUTE)).send().is_ok()
        });
    }

    /// Kills the server if it runs, and starts it again at the same address.
    #[track_caller]
    pub fn restart(&mut self) {
        self.process.kill();
        self.process = Process::spawn(&mut self.command);
        self.wait_until_ready();
    }

    /// An HTTP client that goes through no proxy.
    pub fn http(&self) -> &Client {
        &self.http
    }

    /// Fetches a path, such as `/status`.
    #[track_caller]
    pub fn get(&self, path: &str) -> Response {
        self.http.get(format!("{}{path}", self.url)).send().expect("an answer")
    }
}

impl Deref for Server {
    type Target = Process;

    fn deref(&self) -> &Process {
        &self.process
    }
}

impl DerefMut for Server {
    fn deref_mut(&mut self) -> &mut Process {
        &mut self.process
    }
}
