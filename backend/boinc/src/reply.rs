//! The scheduler's reply to a stock client.

use std::sync::Arc;

use ramanujan_credit::MODEL_FLOPS;
use ramanujan_protocol::{Fingerprint, limits};
use ramanujan_store::boinc::{Account, App, Task};
use ramanujan_store::{ERASED_NAME, Host, Team, Time};

use crate::apps::APP_NAME;
use crate::request::Request;
use crate::xml::Xml;
use crate::{md5_hex, notices};

/// The BOINC release whose protocol this is. A client shares no memory with an application that
/// names none.
const API_VERSION: &str = "7.20.5";
const SCHEDULER_VERSION: u32 = 720;
/// A client gives up on a task that takes this many times its estimate, but never within a day.
const OVERRUN: f64 = 50.0;
/// A client runs only as many tasks at once as its memory has room for, by this figure.
const MEMORY_BYTES: u32 = 256_000_000;
/// Room for the largest application, unit and result, and two checkpoints.
const DISK_BYTES: u32 = 128_000_000;

/// A task, with what its client is told about it.
pub(crate) struct Offer {
    pub(crate) task: Task,
    pub(crate) input: Vec<u8>,
    /// The cost model's time for it.
    pub(crate) seconds: f64,
}

/// New tasks, and the application that runs them.
pub(crate) struct Work {
    pub(crate) app: App,
    pub(crate) offers: Arc<[Offer]>,
    pub(crate) project: Fingerprint,
    /// The speed of one of the host's cores.
    pub(crate) flops: f64,
}

pub(crate) struct Reply {
    pub(crate) project_name: String,
    pub(crate) account: Account,
    pub(crate) team: Option<Team>,
    pub(crate) host: Host,
    /// A client that is told its number again takes itself for a new host.
    pub(crate) assigns_host: bool,
    /// Only for a client that has none.
    pub(crate) code_key: Option<String>,
    pub(crate) acknowledged: Vec<String>,
    pub(crate) aborted: Vec<String>,
    pub(crate) work: Option<Work>,
    /// For the volunteer's attention.
    pub(crate) notice: Option<String>,
    /// When to call again, whatever back-off the client would choose.
    pub(crate) next_call_seconds: u32,
}

/// A reply that tells the volunteer why the client is not served, and keeps it away for an hour.
pub(crate) fn refusal(why: &str) -> String {
    Xml::document("scheduler_reply", |xml| {
        xml.put("scheduler_version", SCHEDULER_VERSION).message("notice", why);
        xml.put("request_delay", 3600);
    })
}

/// The reply to a key that no account has. Nothing of an erased account is kept to tell it by. The client
/// drops its tasks, whose results would be refused, and forgets the name, the team and the credit.
pub(crate) fn no_account(request: &Request) -> String {
    let why = "This account has been erased, or its key is wrong. Remove the project. Add it again to start anew";
    Xml::document("scheduler_reply", |xml| {
        xml.put("scheduler_version", SCHEDULER_VERSION).message("notice", why);
        xml.put("request_delay", 3600).put("user_name", ERASED_NAME).put("team_name", "");
        for whose in ["user_total", "user_expavg", "host_total", "host_expavg"] {
            xml.put(&format!("{whose}_credit"), 0);
        }
        name_tasks(xml, "result_ack", request.reports.iter().map(|report| &report.name));
        name_tasks(xml, "result_abort", &request.held);
    })
}

fn name_tasks<'a>(xml: &mut Xml, order: &str, names: impl IntoIterator<Item = &'a String>) {
    for name in names {
        xml.group(order, |xml| _ = xml.put("name", name));
    }
}

/// A reply that has the client try again after its own back-off.
pub(crate) fn unavailable(why: &str) -> String {
    Xml::document("scheduler_reply", |xml| _ = xml.message("low", why).flag("project_is_down"))
}

fn file_ref(xml: &mut Xml, file: &str, logical_name: &str) {
    xml.group("file_ref", |xml| _ = xml.put("file_name", file).put("open_name", logical_name));
}

impl Work {
    fn write_app(&self, xml: &mut Xml, url: &str) {
        let App { platform, version, file_name, bytes, signature, .. } = &self.app;
        xml.group("app", |xml| {
            xml.put("name", APP_NAME).put("user_friendly_name", "Relations between constants");
        });
        xml.group("file_info", |xml| {
            xml.put("name", file_name).put("url", format_args!("{url}boinc/app/{file_name}"));
            xml.flag("executable").put("nbytes", bytes).block("file_signature", signature);
        });
        xml.group("app_version", |xml| {
            xml.put("app_name", APP_NAME).put("version_num", version).put("platform", platform);
            xml.put("api_version", API_VERSION).put("avg_ncpus", 1).real("flops", self.flops);
            xml.group("file_ref", |xml| _ = xml.put("file_name", file_name).flag("main_program"));
        });
    }

    fn write_task(&self, xml: &mut Xml, url: &str, Offer { task, input, seconds }: &Offer) {
        let name = &task.name;
        let (input_name, output_name) = (format!("{name}.unit"), format!("{name}.result"));
        xml.group("file_info", |xml| {
            xml.put("name", &input_name).put("url", format_args!("{url}boinc/unit/{name}"));
            xml.put("md5_cksum", md5_hex(input)).put("nbytes", input.len());
        });
        xml.group("workunit", |xml| {
            let operations = (seconds * MODEL_FLOPS).max(1e6);
            xml.put("name", name).put("app_name", APP_NAME);
            xml.put("command_line", format_args!("--key {}", self.project));
            xml.real("rsc_fpops_est", operations);
            xml.real("rsc_fpops_bound", (operations * OVERRUN).max(self.flops * 86_400.0));
            xml.put("rsc_memory_bound", MEMORY_BYTES).put("rsc_disk_bound", DISK_BYTES);
            file_ref(xml, &input_name, "in");
        });
        xml.group("file_info", |xml| {
            xml.put("name", &output_name).put("max_nbytes", limits::RESULT_BYTES);
            xml.put("upload_url", format_args!("{url}boinc/upload"));
            xml.put("xml_signature", &task.token);
        });
        xml.group("result", |xml| {
            xml.put("name", name).put("wu_name", name);
            xml.put("report_deadline", task.deadline.unix_seconds());
            xml.put("platform", &self.app.platform).put("version_num", self.app.version);
            // A new host's quota grows only as its results come in.
            xml.flag("report_immediately");
            file_ref(xml, &output_name, "out");
        });
    }
}

impl Reply {
    fn write_standing(&self, xml: &mut Xml, now: Time) {
        let Self { account, host, .. } = self;
        xml.put("userid", account.volunteer).put("user_name", &account.name);
        xml.real("user_total_credit", account.credit.total);
        xml.real("user_expavg_credit", ramanujan_credit::recent(account.credit, now));
        xml.put("user_create_time", account.created_at.unix_seconds());
        xml.put("email_hash", md5_hex(account.login.email.as_bytes()));
        xml.put("cross_project_id", &account.login.cross_project_id);
        xml.put("external_cpid", crate::statistics::cpid(account));
        // A client keeps the last team that it was told of, so no team is an empty name.
        xml.put("teamid", self.team.as_ref().map_or(0, |team| team.id.0));
        xml.put("team_name", self.team.as_ref().map_or("", |team| &team.name));
        if self.assigns_host {
            xml.put("hostid", host.id);
        }
        xml.real("host_total_credit", host.credit.total);
        xml.real("host_expavg_credit", ramanujan_credit::recent(host.credit, now));
        xml.put("host_create_time", host.created_at.unix_seconds());
    }

    /// `url` is the project's, and ends in a slash.
    pub(crate) fn write(&self, url: &str, now: Time) -> String {
        Xml::document("scheduler_reply", |xml| {
            xml.put("scheduler_version", SCHEDULER_VERSION).put("project_name", &self.project_name);
            xml.put("next_rpc_delay", self.next_call_seconds);
            for graphics in ["NVIDIA", "ATI", "intel_gpu"] {
                xml.put("no_rsc_apps", graphics);
            }
            self.write_standing(xml, now);
            xml.group("gui_urls", |xml| {
                xml.group("gui_url", |xml| {
                    xml.put("name", "Your finds").put("description", "Your credit and relations");
                    xml.put("url", format_args!("{url}volunteers/{}", self.account.volunteer));
                });
                xml.group("gui_url", |xml| {
                    xml.put("name", "Your account").put("description", "Your name and your team");
                    xml.put("url", format_args!("{url}account"));
                });
            });
            xml.group("rss_feeds", |xml| {
                xml.group("rss_feed", |xml| {
                    xml.put("url", format_args!("{url}{}", notices::PATH));
                    xml.put("poll_interval", notices::POLL_SECONDS);
                });
            });
            if let Some(notice) = &self.notice {
                xml.message("notice", notice);
            }
            if let Some(key) = &self.code_key {
                xml.block("code_sign_key", key);
            }
            name_tasks(xml, "result_ack", &self.acknowledged);
            name_tasks(xml, "result_abort", &self.aborted);
            if let Some(work) = &self.work {
                work.write_app(xml, url);
                work.offers.iter().for_each(|offer| work.write_task(xml, url, offer));
            }
        })
    }
}
