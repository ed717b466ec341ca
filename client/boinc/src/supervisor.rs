//! Obeying the client while the job runs: its orders, progress reports and checkpoints.

use std::thread;
use std::time::{Duration, Instant};

use cpu_time::ProcessTime;
use ramanujan_work::{Job, Order};

use crate::channels::{Channel, Channels};
use crate::log;
use crate::slot::Slot;

/// BOINC's 30 seconds without a heartbeat. It is counted in ticks, ten to a second, so that a
/// machine's sleep does not look like the client's death.
const SILENT_TICKS: u32 = 300;
/// The client empties a channel once a second.
const LAST_REPORT_PATIENCE: Duration = Duration::from_millis(1500);

/// Why the job was stopped short of its result.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ending {
    /// It will be started again.
    Quit,
    /// It is no longer wanted.
    Abort,
}

pub(crate) struct Supervisor<'a> {
    slot: &'a Slot,
    channels: Option<Channels>,
    parent: Option<u32>,
    silent_ticks: u32,
    suspended: bool,
    pub(crate) ending: Option<Ending>,
    saved_at: Instant,
    saved_tuples: u64,
    saved_cpu_seconds: f64,
}

/// It changes the moment that the client dies.
fn parent() -> Option<u32> {
    #[cfg(unix)]
    return Some(std::os::unix::process::parent_id());
    #[cfg(not(unix))]
    None
}

impl<'a> Supervisor<'a> {
    pub(crate) fn new(slot: &'a Slot, job: &Job) -> Self {
        Self {
            slot,
            channels: Channels::open(slot.memory_name.as_deref()),
            parent: parent(),
            silent_ticks: 0,
            suspended: false,
            ending: None,
            saved_at: Instant::now(),
            saved_tuples: job.progress().done,
            saved_cpu_seconds: slot.earlier_cpu_seconds,
        }
    }

    /// Does what is due, and says what the job is to do.
    pub(crate) fn tick(&mut self, job: &Job) -> Order {
        if self.ending.is_none() {
            self.listen();
        }
        if self.ending.is_some() {
            return Order::Stop;
        }
        if self.saved_at.elapsed() >= self.slot.checkpoint_period {
            self.save(job);
        }
        self.report(job.progress().fraction());
        if self.suspended { Order::Pause } else { Order::Go }
    }

    fn listen(&mut self) {
        let Some(channels) = &self.channels else { return };
        let receive = |channel| channels.receive(channel).ok().flatten();
        self.silent_ticks = receive(Channel::Heartbeat).map_or(self.silent_ticks + 1, |_| 0);
        if self.silent_ticks > SILENT_TICKS || parent() != self.parent {
            log("the client has gone");
            self.ending = Some(Ending::Quit);
        }
        match receive(Channel::Control) {
            Some(order) if order.contains("<abort/>") => self.ending = Some(Ending::Abort),
            Some(order) if order.contains("<quit/>") => self.ending = Some(Ending::Quit),
            Some(order) if order.contains("<suspend/>") => self.suspended = true,
            Some(order) if order.contains("<resume/>") => self.suspended = false,
            _ => {}
        }
    }

    fn cpu_seconds(&self) -> f64 {
        let own = ProcessTime::try_now().map_or(0.0, |time| time.as_duration().as_secs_f64());
        self.slot.earlier_cpu_seconds + own
    }

    /// Writes a checkpoint if there is anything new. A full disk costs only the checkpoint.
    pub(crate) fn save(&mut self, job: &Job) {
        let done = job.progress().done;
        if done == self.saved_tuples {
            return;
        }
        self.saved_at = Instant::now();
        match self.slot.write_checkpoint(&job.checkpoint()) {
            Ok(()) => (self.saved_tuples, self.saved_cpu_seconds) = (done, self.cpu_seconds()),
            Err(error) => log(format_args!("cannot write a checkpoint: {error}")),
        }
    }

    /// False if the client has yet to take the last report.
    fn report(&self, fraction: f64) -> bool {
        let Some(channels) = &self.channels else { return true };
        let status = format!(
            "<current_cpu_time>{:.3}</current_cpu_time>\n\
             <checkpoint_cpu_time>{:.3}</checkpoint_cpu_time>\n\
             <fraction_done>{fraction:.6}</fraction_done>\n",
            self.cpu_seconds(),
            self.saved_cpu_seconds,
        );
        channels.send(Channel::Status, &status).unwrap_or(true)
    }

    /// Sends the final CPU time, which the client knows only from these reports.
    pub(crate) fn report_finished(&self) {
        let start = Instant::now();
        while !self.report(1.0) && start.elapsed() < LAST_REPORT_PATIENCE {
            thread::sleep(Duration::from_millis(50));
        }
    }
}
