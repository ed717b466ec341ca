//! Downloads of the application and of units, and uploads of results.

use std::sync::Arc;

use axum::body::Bytes;
use axum::extract::{Path, State};
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::{IntoResponse, Response};
use ramanujan_protocol::{RefusalCode, UnitResult, decode};
use ramanujan_store::Time;

use crate::adapter::{Adapter, XmlReply};
use crate::password::key_digest;
use crate::xml::{Element, Xml};
use crate::{Error, md5_hex};

/// The XML before an uploaded file is about 500 bytes.
pub(crate) const HEAD_BYTES: usize = 4096;
const DATA: &[u8] = b"<data>\n";

/// The file, or its rest if the client is resuming a download.
fn download(file: Option<Bytes>, headers: &HeaderMap) -> Response {
    let Some(file) = file else { return StatusCode::NOT_FOUND.into_response() };
    let range = headers.get(header::RANGE).and_then(|range| range.to_str().ok());
    let start: Option<usize> =
        range.and_then(|range| range.strip_prefix("bytes=")?.strip_suffix('-')?.parse().ok());
    let size = file.len();
    match start {
        None => file.into_response(),
        Some(start) if start >= size => {
            let range = [(header::CONTENT_RANGE, format!("bytes */{size}"))];
            (StatusCode::RANGE_NOT_SATISFIABLE, range).into_response()
        }
        Some(start) => {
            let range = [(header::CONTENT_RANGE, format!("bytes {start}-{}/{size}", size - 1))];
            (StatusCode::PARTIAL_CONTENT, range, file.slice(start..)).into_response()
        }
    }
}

pub(crate) async fn program(
    State(adapter): State<Arc<Adapter>>,
    Path(name): Path<String>,
    headers: HeaderMap,
) -> Result<Response, Error> {
    let mut programs = adapter.programs.lock().await;
    if !programs.contains_key(&name)
        && let Some(bytes) = adapter.reader().await?.boinc_app_file(&name).await?
    {
        programs.insert(name.clone(), bytes.into());
    }
    Ok(download(programs.get(&name).cloned(), &headers))
}

pub(crate) async fn unit(
    State(adapter): State<Arc<Adapter>>,
    Path(name): Path<String>,
    headers: HeaderMap,
) -> Result<Response, Error> {
    let input = adapter.reader().await?.boinc_task_input(&name).await?;
    Ok(download(input.map(Bytes::from), &headers))
}

/// What becomes of an upload.
enum Receipt {
    /// The result is stored, or is not needed.
    Taken,
    /// The client asked how much of a file has come. No part of one is ever kept.
    NothingYet,
    /// The client is to send it again later.
    Again(String),
    /// The client is to give up on it.
    Never(String),
}

/// The XML of an upload, and the raw file that follows it in place of the end tags.
fn split(body: &[u8]) -> Option<(Element, &[u8])> {
    let head = &body[..body.len().min(HEAD_BYTES)];
    let end = head.windows(DATA.len()).position(|window| window == DATA);
    let (head, file) = end.map_or((head, &[][..]), |end| (&body[..end], &body[end + DATA.len()..]));
    Some((Element::parse(&[head, b"</data_server_request>"].concat()).ok()?, file))
}

impl Adapter {
    async fn receive(&self, body: Bytes) -> Result<Receipt, Error> {
        let never = |why: &str| Ok(Receipt::Never(why.into()));
        let Some((request, file)) = split(&body) else { return never("this is not an upload") };
        if request.child("get_file_size").is_some() {
            return Ok(Receipt::NothingYet);
        }
        let upload = request.child("file_upload");
        let Some((upload, info)) = upload.zip(upload.and_then(|it| it.child("file_info"))) else {
            return never("this is not an upload");
        };
        let name = info.text("name").trim_end_matches(".result");
        let task = self.reader().await?.boinc_task(name).await?;
        // Hashes are compared, so that the time taken says nothing about the token.
        let token = key_digest(info.text("xml_signature"));
        let Some(task) = task.filter(|task| key_digest(&task.token) == token) else {
            return never("no task has this name and token");
        };
        if upload.number("offset") != 0.0 || upload.text("md5_cksum") != md5_hex(file) {
            return Ok(Receipt::Again("the file did not arrive whole".into()));
        }
        let file = body.slice_ref(file);
        let result = match tokio::task::spawn_blocking(move || decode::<UnitResult>(&file)).await? {
            Ok(result) if result.unit == ramanujan_scheduler::wire_id(task.unit) => result,
            Ok(_) => return never("the result is for another unit"),
            Err(error) => return never(&error.to_string()),
        };
        match self.scheduler.report(task.host, &result, Time::now()).await {
            Err(ramanujan_scheduler::Error::Refused(why)) if why.code == RefusalCode::Barred => {
                return never(&why.message);
            }
            outcome => outcome?,
        };
        self.writer.run(task.name, |tx, name| Box::pin(tx.boinc_task_uploaded(name))).await?;
        Ok(Receipt::Taken)
    }
}

/// The upload is what reports a result to the scheduler, so it is durable before the client is
/// answered. The client's own report, which follows, only ends the task.
pub(crate) async fn upload(State(adapter): State<Arc<Adapter>>, body: Bytes) -> XmlReply {
    let receipt = adapter.receive(body).await;
    let receipt = receipt.unwrap_or_else(|error| Receipt::Again(error.for_volunteer()));
    XmlReply(Xml::document("data_server_reply", |xml| {
        match receipt {
            Receipt::Taken => xml.put("status", 0),
            Receipt::NothingYet => xml.put("status", 0).put("file_size", 0),
            Receipt::Again(why) => xml.put("status", 1).put("message", why),
            Receipt::Never(why) => xml.put("status", -1).put("message", why),
        };
    }))
}
