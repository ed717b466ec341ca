//! The application in a slot, with the test in the client's place.

use std::fs::{self, File};
use std::os::unix::fs::FileExt;
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;

use ramanujan_protocol::{
    BigInt, Block, Certificate, Factor, SecretKey, Unit, UnitId, UnitSigner, Value, decode,
};
use ramanujan_tests::{Process, program_path, run, wait_for, wait_until};
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use tempfile::TempDir;

use crate::{element, read_text};

const CONTROL: u64 = 0;
const HEARTBEAT: u64 = 4096;
const STATUS: u64 = 5120;
/// Minutes of work, which no test waits for.
const LONG: u64 = 30_000_000;

/// The first triples of 600 random numbers.
fn unit(tuples: u64) -> Unit {
    let mut random = StdRng::seed_from_u64(1729);
    let value = |_| {
        let mantissa = [&random.random::<[u8; 30]>()[..], &[1]].concat();
        Value { mantissa: BigInt(mantissa), exponent: -240, accuracy: 230 }
    };
    let factors = vec![Factor { values: 0..600, choose: 3 }];
    Unit {
        id: UnitId(7),
        size: 3,
        degree: 2,
        order: 1,
        precision: 166,
        min_roi: 2.0,
        values: (0..600).map(value).collect(),
        known: Vec::new(),
        classes: Vec::new(),
        blocks: vec![Block { factors, tuples: 0..tuples }],
    }
}

struct Slot {
    dir: TempDir,
    key: String,
    memory: File,
}

impl Slot {
    fn new(unit: &Unit) -> Self {
        let (root, signing) = (SecretKey::from_seed([1; 32]), SecretKey::from_seed([2; 32]));
        let certificate = Certificate::issue(&root, signing.public(), 1);
        let signed = UnitSigner::new(signing, certificate).unwrap().sign(unit).unwrap();
        let dir = TempDir::new().unwrap();
        fs::write(dir.path().join("in"), signed).unwrap();
        let settings =
            "<app_init_data>\n<wu_cpu_time>1000.000000</wu_cpu_time>\n</app_init_data>\n";
        fs::write(dir.path().join("init_data.xml"), settings).unwrap();
        let memory = File::create_new(dir.path().join("boinc_mmap_file")).unwrap();
        memory.set_len(8192).unwrap();
        Self { dir, key: certificate.project().to_string(), memory }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.dir.path().join(name)
    }

    fn command(&self) -> Command {
        let mut command = Command::new(program_path("ramanujan-boinc-app"));
        command.current_dir(&self.dir).args(["--key", &self.key]);
        command
    }

    fn is_full(&self, channel: u64) -> bool {
        let mut flag = [0];
        self.memory.read_exact_at(&mut flag, channel).unwrap();
        flag != [0]
    }

    /// Sends a message, and waits until the application has taken it.
    fn send(&self, channel: u64, text: &str) {
        self.memory.write_all_at(format!("{text}\0").as_bytes(), channel + 1).unwrap();
        self.memory.write_all_at(&[1], channel).unwrap();
        wait_until("the message to be taken", || !self.is_full(channel));
    }

    /// A number from a report that is made after this call.
    fn status(&self, name: &str) -> f64 {
        self.send(HEARTBEAT, "<heartbeat/>");
        self.memory.write_all_at(&[0], STATUS).unwrap();
        wait_until("a report", || self.is_full(STATUS));
        let mut text = [0; 1023];
        self.memory.read_exact_at(&mut text, STATUS + 1).unwrap();
        element(&String::from_utf8_lossy(&text), name).parse().unwrap()
    }

    fn progress_beyond(&self, fraction: f64) -> f64 {
        wait_for("progress", || Some(self.status("fraction_done")).filter(|&now| now > fraction))
    }
}

#[test]
fn it_suspends_resumes_quits_and_goes_on_from_its_checkpoint() {
    let slot = Slot::new(&unit(LONG));
    let mut app = Process::spawn(&mut slot.command());
    slot.progress_beyond(0.0);
    assert!(slot.status("current_cpu_time") > 1000.0, "earlier runs count");

    slot.send(CONTROL, "<suspend/>");
    let resting = wait_for("the work to stop", || {
        let before = (slot.status("fraction_done"), slot.status("current_cpu_time"));
        std::thread::sleep(Duration::from_millis(500));
        let still = slot.status("current_cpu_time") - before.1 < 0.02;
        (still && slot.status("fraction_done") == before.0).then_some(before.0)
    });
    slot.send(CONTROL, "<resume/>");
    let reached = slot.progress_beyond(resting);

    slot.send(CONTROL, "<quit/>");
    app.wait().ok();
    assert!(!slot.path("boinc_finish_called").exists() && !slot.path("out").exists());
    let mut app = Process::spawn(&mut slot.command());
    assert!(slot.status("fraction_done") >= reached);
    slot.send(CONTROL, "<abort/>");
    assert!(app.wait().exits(194).stderr.starts_with("resuming unit 7"));
}

#[test]
fn a_second_copy_waits_its_turn_and_an_orphan_saves_and_leaves() {
    let slot = Slot::new(&unit(LONG));
    let mut shell = Command::new("sh");
    shell.current_dir(&slot.dir).args(["-c", "\"$0\" --key \"$1\" & wait"]);
    let mut client = Process::spawn(shell.arg(program_path("ramanujan-boinc-app")).arg(&slot.key));
    slot.progress_beyond(0.0);

    run(&mut slot.command()).ok();
    assert!(read_text(slot.path("boinc_temporary_exit")).contains("another copy"));
    client.kill();
    let lock = File::open(slot.path("boinc_lockfile")).unwrap();
    wait_until("the orphan to leave", || lock.try_lock().is_ok());
    assert!(slot.path("checkpoint").exists());
}

#[test]
fn the_proof_holds_after_a_checkpoint_whether_sound_or_damaged() {
    let unit = unit(30_000);
    let job = ramanujan_work::Job::new(&unit).unwrap();
    job.step(&mut || true).unwrap();
    let resumed = format!("after {} of 30000 tuples", job.progress().done);
    assert!((1..30_000).contains(&job.progress().done));
    let checkpoint = job.checkpoint();
    for (bytes, log) in [(&checkpoint[..], &*resumed), (&checkpoint[1..], "is damaged")] {
        let slot = Slot::new(&unit);
        fs::write(slot.path("checkpoint"), bytes).unwrap();
        assert!(run(&mut slot.command()).ok().stderr.contains(log));
        assert_eq!(read_text(slot.path("boinc_finish_called")), "0\n");
        let result = decode(&fs::read(slot.path("out")).unwrap()).unwrap();
        assert!(ramanujan_work::check(&unit, &result).unwrap().witnesses >= 128);
    }
}

#[test]
fn it_runs_only_what_its_project_signed() {
    let mut slot = Slot::new(&unit(500));
    let mut signed = fs::read(slot.path("in")).unwrap();
    let key = std::mem::replace(&mut slot.key, "0".repeat(32));
    run(&mut slot.command()).fails_with("signed by the project with key");
    slot.key = key;
    *signed.last_mut().unwrap() ^= 1;
    fs::write(slot.path("in"), signed).unwrap();
    run(&mut slot.command()).fails_with("the signature of the unit is wrong");
    fs::write(slot.path("in"), "<soft_link>../absent</soft_link>\n").unwrap();
    run(&mut slot.command()).fails_with("cannot read the unit `../absent`");
    assert!(!slot.path("boinc_finish_called").exists());
}
