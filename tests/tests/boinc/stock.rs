//! Debian's unmodified `boinc-client`, with its outside contacts turned off.

use std::io::Read;
use std::path::PathBuf;
use std::process::Command;

use ramanujan_store::{Time, VolunteerId};
use ramanujan_tests::{Process, Project, free_port, run, wait_for, wait_until};

use crate::{assert_searched, element, elements, hosts, planted_project, read_text};

const PASSWORD: &str = "a test's password";

/// The first two options keep the client from calling anything but loopback. With `no_info_fetch` it would fetch no
/// notices either. At its usual
/// priority, the application would starve while other tests run.
const CONFIGURATION: &str = "<cc_config>
<options>
<dont_contact_ref_site>1</dont_contact_ref_site>
<client_version_check_url>http://127.0.0.1:1/</client_version_check_url>
<no_priority_change>1</no_priority_change>
<ncpus>1</ncpus>
</options>
<log_flags><checkpoint_debug>1</checkpoint_debug></log_flags>
</cc_config>
";
const PREFERENCES: &str = "<global_preferences>
<suspend_cpu_usage>0</suspend_cpu_usage>
<run_on_batteries>1</run_on_batteries>
<run_if_user_active>1</run_if_user_active>
<disk_interval>1</disk_interval>
<disk_min_free_gb>0.01</disk_min_free_gb>
<disk_max_used_pct>100</disk_max_used_pct>
</global_preferences>
";

struct StockClient {
    process: Process,
    dir: PathBuf,
    port: u16,
}

impl StockClient {
    fn start(project: &Project) -> Self {
        let (dir, port) = (PathBuf::from(project.path("boinc")), free_port());
        std::fs::create_dir(&dir).unwrap();
        project.write("boinc/cc_config.xml", CONFIGURATION);
        project.write("boinc/global_prefs_override.xml", PREFERENCES);
        project.write("boinc/gui_rpc_auth.cfg", "test\n");
        let mut command = Command::new("boinc");
        // It would follow the environment's proxy.
        command.env_clear().env("PATH", std::env::var_os("PATH").unwrap()).arg("--dir").arg(&dir);
        command.args(["--skip_cpu_benchmarks", "--no_gpus"]);
        command.args(["--allow_multiple_clients", "--gui_rpc_port", &port.to_string()]);
        command.args(["--sched_retry_delay_min", "1", "--sched_retry_delay_max", "2"]);
        command.args(["--pers_retry_delay_min", "1", "--pers_retry_delay_max", "2"]);
        let client = Self { process: Process::spawn(&mut command), dir, port };
        wait_until("the client to listen", || {
            client.ask(&["--client_version"]).contains("version")
        });
        client
    }

    fn ask(&self, words: &[&str]) -> String {
        let address = format!("127.0.0.1:{}", self.port);
        run(Command::new("boinccmd").args(["--host", &address, "--passwd", "test"]).args(words))
            .stdout
    }

    /// The value on the first line of an answer that has this label.
    fn field(&self, words: &[&str], label: &str) -> Option<String> {
        let answer = self.ask(words);
        let value = answer.lines().find_map(|line| line.trim().strip_prefix(label));
        value.map(|value| value.trim().to_owned())
    }

    fn task(&self, label: &str) -> Option<String> {
        self.field(&["--get_tasks"], label)
    }

    fn task_number(&self, label: &str) -> f64 {
        self.task(label).map_or(0.0, |number| number.parse().unwrap())
    }

    fn slot_file(&self, name: &str) -> PathBuf {
        self.dir.join("slots/0").join(name)
    }

    /// After how many tuples the application went on, each time that it was started again.
    fn resumptions(&self) -> Vec<u64> {
        let log = read_text(self.slot_file("stderr.txt"));
        let lines = log.lines().filter(|line| line.starts_with("resuming"));
        lines.map(|line| line.split(' ').nth(4).unwrap().parse().unwrap()).collect()
    }
}

impl Drop for StockClient {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("{}\n{}", self.process.stdout(), read_text(self.slot_file("stderr.txt")));
        }
    }
}

pub(crate) fn unzipped(bytes: &[u8]) -> String {
    let mut text = String::new();
    flate2::read::GzDecoder::new(bytes).read_to_string(&mut text).unwrap();
    text
}

#[test]
fn a_stock_client_attaches_gets_a_notice_resumes_its_task_and_gets_credit() {
    let project = planted_project(200);
    let settings = "first_unit_seconds = 600\nfirst_quota = 1\nretry_seconds = 2\n";
    project.write("project/project.toml", settings);
    // Batch 2 goes first. Its unit takes minutes, so no machine ends it before it is interrupted.
    project.ok(&["batch", "create", "--from", "t", "--from", "t"]);
    project.ok(&["batch", "pause", "1"]);
    project.ok(&[&["batch", "create"][..], &["--from", "t"].repeat(5)].concat());
    let server = project.serve();
    project.ok(&["boinc", "enable"]);
    let url = &format!("{}/", server.url);
    let client = StockClient::start(&project);

    let create = ["--create_account", url, "Ann@example.org", PASSWORD, "Ann & Zoë"];
    let key = client.field(&create, "account key:").expect("an account");
    let look_up = ["--lookup_account", url, "ann@example.org", PASSWORD];
    assert_eq!(client.field(&look_up, "account key:").as_ref(), Some(&key));
    let store = project.store();
    ramanujan_tests::block_on(async {
        let mut tx = store.write().await?;
        tx.add_team("R&D", VolunteerId(1), Time::now()).await?;
        tx.commit().await
    })
    .unwrap();
    // The Manager fetches the project's description, and opens the other two in a browser.
    for page in [
        "get_project_config.php?",
        "get_passwd.php?",
        "account_finish.php?auth=",
        "am_set_info.php?teamid=1&account_key=",
    ] {
        server.get(&format!("/{page}{key}")).error_for_status().unwrap();
    }
    project.ok(&["news", "add", "Zoë's record", "1 < 2 & <b>more"]);
    client.ask(&["--project_attach", url, &key]);
    let notices = wait_for("a notice", || {
        Some(client.ask(&["--get_notices", "0"])).filter(|all| all.contains("more"))
    });
    assert!(notices.contains("1 &lt; 2 &amp; &lt;b&gt;more"), "{notices}");

    wait_until("a checkpoint", || client.task_number("CPU time at last checkpoint:") > 0.0);
    let name = client.task("name:").unwrap();
    client.ask(&["--task", url, &name, "suspend"]);
    wait_until("the task to stop", || {
        client.task("active_task_state:").unwrap() == "UNINITIALIZED"
    });
    assert!(client.task_number("fraction done:") > 0.0);
    let checkpoint = std::fs::read(client.slot_file("checkpoint")).unwrap();
    client.ask(&["--task", url, &name, "resume"]);

    wait_until("a later checkpoint", || {
        std::fs::read(client.slot_file("checkpoint")).unwrap() != checkpoint
    });
    let pid = client.task("PID:").filter(|pid| pid.parse::<u32>().unwrap() > 1).expect("a process");
    run(Command::new("sh").args(["-c", &format!("kill -KILL {pid}")])).ok();
    let resumed = wait_for("a restart", || Some(client.resumptions()).filter(|all| all.len() >= 2));
    assert!(0 < resumed[0] && resumed[0] < resumed[1], "{resumed:?}");

    project.ok(&["batch", "cancel", "2"]);
    project.ok(&["batch", "resume", "1"]);
    client.ask(&["--project", url, "update"]);
    project.ok(&["batch", "wait"]);
    assert_searched(&project);
    let [host] = &hosts(&project)[..] else { panic!("the client is not one host") };
    assert_eq!((host.name.as_str(), host.accepted, host.rejected), ("Ann & Zoë", 1, 0));
    let credit = format!("{:.6}", host.credit.total);
    assert_ne!(credit, "0.000000");
    wait_until("the client to show its credit", || {
        client.field(&["--get_project_status"], "user_total_credit:").as_ref() == Some(&credit)
            && client.task("name:").is_none()
    });

    let users = unzipped(&server.get("/stats/user.gz").bytes().unwrap());
    assert_eq!(elements(&users, "name"), ["Ann &amp; Zoë"]);
    assert_eq!(element(&users, "total_credit"), credit);
    let state = read_text(client.dir.join("client_state.xml"));
    assert_eq!(element(&users, "cpid"), element(&state, "external_cpid"));
    let teams = unzipped(&server.get("/stats/team.gz").bytes().unwrap());
    assert_eq!((element(&users, "teamid"), element(&teams, "total_credit")), ("1", &credit[..]));
    assert_eq!(client.field(&["--get_project_status"], "team_name:").unwrap(), "R&D");
    let machines = unzipped(&server.get("/stats/host.gz").bytes().unwrap());
    assert_eq!(elements(&machines, "total_credit"), [&credit]);
    let tables = server.get("/stats/tables.xml").text().unwrap();
    assert_eq!(element(&tables, "nhosts_total"), "1");
}

#[test]
fn a_stock_client_sieves_a_family_and_surveys_a_field() {
    let project = planted_project(0);
    project.ok(&["batch", "create", "--sieve", "GCF[x*n^2 + x*n + y, z*n^4]", "--range", "1..200"]);
    project.ok(&[
        "batch",
        "create",
        "--survey",
        "pFq(2,1,-1)",
        "--start=1,1,2",
        "--directions=0..9",
    ]);
    let server = project.serve();
    project.ok(&["boinc", "enable"]);
    let (url, client) = (&format!("{}/", server.url), StockClient::start(&project));
    let key = client
        .field(&["--create_account", url, "ann@example.org", PASSWORD, "Ann"], "account key:");
    client.ask(&["--project_attach", url, &key.expect("an account")]);
    wait_until("Apery's fraction for zeta(2)", || {
        server.get("/api/v1/families/1").text().unwrap().contains("GCF[11n^2 + 11n + 3, n^4]")
    });
    wait_until("a record for log(2)", || {
        server.get("/api/v1/records").text().unwrap().contains("ln2")
    });
    assert!(hosts(&project)[0].credit.total > 0.0);
}
