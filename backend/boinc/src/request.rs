//! A stock client's request to the scheduler.

use ramanujan_credit::MODEL_FLOPS;
use ramanujan_protocol::{Release, WorkRequest, limits, printable};
use ramanujan_scheduler::Settings;
use ramanujan_store::HostId;
use ramanujan_store::boinc::Machine;

use crate::xml::{Element, Unreadable};

/// The `state` of a task whose application failed.
const COMPUTE_ERROR: f64 = 3.0;
/// A client that has not run its benchmark yet says 10^9.
const FLOPS: (f64, f64) = (1e8, 1e11);

/// A task that the client is done with.
#[derive(Debug)]
pub(crate) struct Report {
    pub(crate) name: String,
    /// Set if the application failed, rather than a transfer or the volunteer's patience.
    pub(crate) problem: Option<String>,
}

#[derive(Debug)]
pub(crate) struct Request {
    pub(crate) key: String,
    pub(crate) host: Option<HostId>,
    pub(crate) sequence: u64,
    pub(crate) cross_project_id: Option<String>,
    /// The client's own platform, then those that it can also run.
    pub(crate) platforms: Vec<String>,
    /// The key that it checks applications with, once it has one.
    pub(crate) code_key: Option<String>,
    pub(crate) machine: Machine,
    pub(crate) reports: Vec<Report>,
    /// The names of the tasks that it still has.
    pub(crate) held: Vec<String>,
    /// How much work it wants, in seconds of one core.
    seconds: f64,
    idle_cores: f64,
}

impl Report {
    fn read(result: &Element) -> Self {
        let problem = (result.number("state") == COMPUTE_ERROR).then(|| {
            let error = result.text("stderr_out").lines().rfind(|line| line.starts_with("error: "));
            let status = result.number("exit_status");
            let text = format!("exit status {status} under BOINC {}", error.unwrap_or_default());
            printable(text.trim(), limits::TEXT_CHARS)
        });
        Self { name: printable(result.text("name"), 255), problem }
    }
}

fn machine(info: &Element) -> Machine {
    let text = |name| printable(info.text(name), 255);
    Machine {
        cpid: text("host_cpid"),
        vendor: text("p_vendor"),
        model: text("p_model"),
        os_name: text("os_name"),
        os_version: text("os_version"),
        cores: (info.number("p_ncpus") as u32).clamp(1, 4096),
        flops: info.number("p_fpops").clamp(FLOPS.0, FLOPS.1),
        iops: info.number("p_iops").clamp(0.0, 1e15),
        memory: info.number("m_nbytes").clamp(0.0, 1e15),
    }
}

impl Request {
    pub(crate) fn parse(body: &[u8]) -> Result<Self, Unreadable> {
        let root = Element::parse(body)?;
        if root.name != "scheduler_request" {
            return Err(Unreadable::Syntax);
        }
        let alternatives = root.children("alt_platform").map(|platform| platform.text("name"));
        let platforms = [root.text("platform_name")].into_iter().chain(alternatives);
        let held = root.children("other_results").flat_map(|list| list.children("other_result"));
        let is_md5 = |id: &&str| id.len() == 32 && hex::decode(id).is_ok();
        Ok(Self {
            key: root.text("authenticator").into(),
            host: Some(HostId(root.number("hostid") as i64)).filter(|id| id.0 > 0),
            sequence: root.number("rpc_seqno") as u64,
            cross_project_id: Some(root.text("cross_project_id")).filter(is_md5).map(String::from),
            platforms: platforms.map(|name| printable(name, limits::NAME_CHARS)).collect(),
            code_key: Some(root.text("code_sign_key"))
                .filter(|key| !key.is_empty())
                .map(String::from),
            machine: machine(root.child("host_info").unwrap_or(&Element::default())),
            reports: root.children("result").map(Report::read).collect(),
            held: held.map(|task| task.text("name").into()).collect(),
            seconds: root.number("cpu_req_secs"),
            idle_cores: root.number("cpu_req_instances"),
        })
    }

    pub(crate) fn wants_work(&self) -> bool {
        self.seconds > 0.0 || self.idle_cores > 0.0
    }

    /// The same request in the scheduler's terms.
    ///
    /// A task has one core, so the speed is one core's and the time is that of all cores together.
    /// Each idle core gets a unit, however little time is asked for. A host never holds more than
    /// it can finish in half a lease, however many days of work its volunteer likes to keep.
    pub(crate) fn for_work(
        &self,
        held: Vec<ramanujan_protocol::UnitId>,
        settings: &Settings,
    ) -> WorkRequest {
        let unit_seconds = settings.unit_seconds;
        let a_core = (f64::from(settings.lease_seconds) / 2.0 / unit_seconds).max(1.0);
        let most = limits::HELD_UNITS.min((a_core * f64::from(self.machine.cores)) as usize);
        let seconds = self.seconds.max(self.idle_cores.ceil() * unit_seconds);
        let units = (seconds / unit_seconds).ceil() as usize;
        WorkRequest {
            client: Release::current(),
            cores: self.machine.cores,
            speed: self.machine.flops / MODEL_FLOPS,
            seconds: seconds.ceil() as u32,
            max_units: units.min(most.saturating_sub(held.len())) as u32,
            held,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_idle_core_gets_a_unit_and_no_host_more_than_half_a_lease() {
        let settings =
            Settings { unit_seconds: 600.0, lease_seconds: 86_400, ..Settings::default() };
        let units = |seconds: f64, idle: f64, held: u64| {
            let request = format!(
                "<scheduler_request><cpu_req_secs>{seconds}</cpu_req_secs>
                <cpu_req_instances>{idle}</cpu_req_instances>
                <host_info><p_ncpus>2</p_ncpus></host_info></scheduler_request>"
            );
            let held = (0..held).map(ramanujan_protocol::UnitId).collect();
            Request::parse(request.as_bytes()).unwrap().for_work(held, &settings).max_units
        };
        assert_eq!([units(0.0, 0.0, 0), units(1.0, 2.0, 0), units(6000.0, 0.0, 5)], [0, 2, 10]);
        // Twelve hours of two cores.
        assert_eq!([units(1e300, 0.0, 44), units(1e300, 1e300, 200)], [100, 0]);
    }
}
