//! The statistics export, in the files of BOINC's `db_dump`.

use std::collections::HashMap;
use std::io::Write;
use std::sync::Arc;
use std::time::Instant;

use axum::body::Bytes;
use axum::extract::{Path, State};
use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use flate2::Compression;
use flate2::write::GzEncoder;
use ramanujan_scheduler::accounts::public_cpid;
use ramanujan_store::boinc::{Account, CreditedHost, Erased, Erasure};
use ramanujan_store::{Credit, Team, TeamId, Time, VolunteerId};

use crate::Error;
use crate::adapter::{Adapter, Export};
use crate::apps::APP_NAME;
use crate::xml::Xml;

/// An export is served for this many times as long as it took to make, which holds its cost to
/// 1% of a core however large the project is and however often it is fetched.
const LIFETIMES: u32 = 100;

/// What statistics sites know a volunteer by.
pub(crate) fn cpid(account: &Account) -> String {
    public_cpid(&account.login.cross_project_id, &account.login.email)
}

fn credit(xml: &mut Xml, credit: Credit, now: Time) {
    xml.real("total_credit", credit.total)
        .real("expavg_credit", ramanujan_credit::recent(credit, now));
    xml.put("expavg_time", now.unix_seconds());
}

pub(crate) fn user(xml: &mut Xml, account: &Account, team: Option<&TeamId>, now: Time) {
    xml.put("id", account.volunteer).put("name", &account.name);
    xml.put("create_time", account.created_at.unix_seconds());
    credit(xml, account.credit, now);
    xml.put("cpid", cpid(account));
    if let Some(team) = team {
        xml.put("teamid", team);
    }
}

/// It names no owner, as for a BOINC user who hides their computers.
fn host(xml: &mut Xml, (host, owner): &(CreditedHost, String), now: Time) {
    let machine = &host.machine;
    xml.put("id", host.id);
    credit(xml, host.credit, now);
    xml.put("p_vendor", &machine.vendor).put("p_model", &machine.model);
    xml.put("os_name", &machine.os_name).put("os_version", &machine.os_version);
    xml.put("create_time", host.created_at.unix_seconds());
    xml.put("rpc_time", host.seen_at.unix_seconds()).put("ncpus", machine.cores);
    xml.real("p_fpops", machine.flops)
        .real("p_iops", machine.iops)
        .real("m_nbytes", machine.memory);
    xml.put("host_cpid", public_cpid(&machine.cpid, owner));
}

/// The project asks a team for no type or country, so those have BOINC's values for none.
pub(crate) fn team(xml: &mut Xml, team: &Team, now: Time) {
    xml.put("id", team.id).put("type", 1).put("name", &team.name);
    xml.put("userid", team.founder.map_or(0, |founder| founder.0));
    credit(xml, team.credit, now);
    xml.put("create_time", team.created_at.unix_seconds()).put("country", "None");
}

pub(crate) fn teams(xml: &mut Xml, teams: &[Team], now: Time) {
    teams.iter().for_each(|each| _ = xml.group("team", |xml| team(xml, each, now)));
}

/// All that the files are made from.
#[derive(Default)]
struct Rows {
    accounts: Vec<Account>,
    hosts: Vec<(CreditedHost, String)>,
    teams: Vec<Team>,
    memberships: HashMap<VolunteerId, TeamId>,
    erasures: Vec<Erasure>,
}

fn packed(root: &str, fill: impl FnOnce(&mut Xml)) -> Bytes {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::fast());
    let written = encoder.write_all(Xml::document(root, fill).as_bytes());
    written.and_then(|()| encoder.finish()).expect("writing to memory").into()
}

fn files(rows: &Rows, now: Time) -> Vec<(&'static str, Bytes)> {
    let Rows { accounts, hosts, memberships, erasures, .. } = rows;
    let tables = Xml::document("tables", |xml| {
        xml.put("update_time", now.unix_seconds()).put("nusers_total", accounts.len());
        xml.put("nteams_total", rows.teams.len()).put("nhosts_total", hosts.len());
        xml.real("total_credit", accounts.iter().fold(0.0, |sum, each| sum + each.credit.total));
        xml.group("applications", |xml| {
            xml.group("application", |xml| _ = xml.put("name", APP_NAME));
        });
    });
    let users = packed("users", |xml| {
        accounts.iter().for_each(|each| {
            _ = xml.group("user", |xml| user(xml, each, memberships.get(&each.volunteer), now))
        });
    });
    let hosts = packed("hosts", |xml| {
        hosts.iter().for_each(|each| _ = xml.group("host", |xml| host(xml, each, now)));
    });
    let erased = |root, kind: Erased, cpid| {
        packed(root, |xml| {
            for erasure in erasures.iter().filter(|erasure| erasure.kind == kind) {
                xml.group(kind.as_str(), |xml| {
                    _ = xml.put("id", erasure.number).put(cpid, &erasure.cpid)
                });
            }
        })
    };
    vec![
        ("tables.xml", tables.into()),
        ("user.gz", users),
        ("host.gz", hosts),
        ("team.gz", packed("teams", |xml| teams(xml, &rows.teams, now))),
        ("user_deleted.gz", erased("users_deleted", Erased::User, "cpid")),
        ("host_deleted.gz", erased("hosts_deleted", Erased::Host, "host_cpid")),
    ]
}

impl Adapter {
    async fn export(&self) -> Result<Export, Error> {
        let mut reader = self.reader().await?;
        if !reader.serves_boinc().await? {
            return Err(Error::NotEnabled);
        }
        let (start, now) = (Instant::now(), Time::now());
        let (mut teams, mut memberships) = (reader.teams().await?, reader.memberships().await?);
        teams.retain(Team::is_public);
        memberships.retain(|(_, id)| teams.binary_search_by_key(id, |team| team.id).is_ok());
        let rows = Rows {
            accounts: reader.credited_boinc_accounts().await?,
            hosts: reader.credited_boinc_hosts_with_owners().await?,
            teams,
            memberships: memberships.into_iter().collect(),
            erasures: reader.boinc_erasures().await?,
        };
        drop(reader);
        let files = tokio::task::spawn_blocking(move || files(&rows, now)).await?;
        Ok(Export { files, made: Instant::now(), lifetime: start.elapsed() * LIFETIMES })
    }
}

pub(crate) async fn file(
    State(adapter): State<Arc<Adapter>>,
    Path(name): Path<String>,
) -> Result<Response, Error> {
    let mut cached = adapter.statistics.lock().await;
    let export = match cached.take().filter(|export| export.made.elapsed() < export.lifetime) {
        Some(export) => cached.insert(export),
        None => cached.insert(adapter.export().await?),
    };
    let kind = if name.ends_with(".gz") { "application/gzip" } else { "text/xml; charset=utf-8" };
    Ok(match export.files.iter().find(|(file, _)| *file == name) {
        Some((_, bytes)) => ([(header::CONTENT_TYPE, kind)], bytes.clone()).into_response(),
        None => StatusCode::NOT_FOUND.into_response(),
    })
}

/// Statistics sites are given the folder, and some read its listing.
pub(crate) async fn index() -> axum::response::Html<String> {
    let link = |(name, _)| format!("<li><a href=\"{name}\">{name}</a></li>\n");
    let links: String = files(&Rows::default(), Time(0)).into_iter().map(link).collect();
    format!("<!DOCTYPE html>\n<title>BOINC statistics</title>\n<ul>\n{links}</ul>\n").into()
}
