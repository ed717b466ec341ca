//! The client's page, for its own user only.
//!
//! It listens on loopback, below a path that is a secret of this run. A cookie would not do, since
//! browsers send it to every port of the machine. It talks to the engine as the commands do,
//! through the folder.

mod site;
mod view;

use std::net::{Ipv4Addr, TcpListener};
use std::sync::Arc;
use std::{fs, io};

use axum::Router;
use axum::extract::{DefaultBodyLimit, Form, Path, Query, Request, State};
use axum::http::{Method, StatusCode, header};
use axum::middleware::{Next, from_fn_with_state};
use axum::response::{Html, IntoResponse, Redirect, Response};
use axum::routing::{get, post};
use serde::{Deserialize, Serialize};
use tokio_util::sync::CancellationToken;

use self::site::{Fields, Site};
use self::view::Outcome;
use crate::context::Context;
use crate::error::{Error, Result};
use crate::folder::{Flag, Folder, sibling};
use crate::system;

const FORM_BYTES: usize = 8192;
const HEADERS: [(header::HeaderName, &str); 4] = [
    (
        header::CONTENT_SECURITY_POLICY,
        "default-src 'none'; style-src 'self'; script-src 'self'; connect-src 'self'; img-src data:; \
         form-action 'self'; base-uri 'none'; frame-ancestors 'none'",
    ),
    // The links to the project must not give the secret away.
    (header::REFERRER_POLICY, "same-origin"),
    (header::CACHE_CONTROL, "no-store"),
    (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
];

/// The contents of `page.json`.
#[derive(Serialize, Deserialize)]
struct Address {
    version: u32,
    url: String,
}

/// A page that is being served. Its address is withdrawn when this is dropped.
pub(crate) struct Page {
    pub(crate) url: String,
    folder: Folder,
}

impl Page {
    /// Serves the page of a folder, whose lock the caller holds.
    pub(crate) fn serve(context: &Context, stop: &CancellationToken) -> Result<Self> {
        let folder = &context.folder;
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?;
        listener.set_nonblocking(true)?;
        let (host, token) =
            (listener.local_addr()?.to_string(), format!("{:032x}", rand::random::<u128>()));
        let url = format!("http://{host}/{token}/");
        let address = serde_json::to_string(&Address { version: 1, url: url.clone() })
            .map_err(io::Error::from)?;
        system::write_private(&folder.page(), &address).map_err(Error::at(&folder.page()))?;
        let (context, stop) = (context.clone(), stop.clone());
        let site = Arc::new(Site { context, stop, host, token, asked: Default::default() });
        let file =
            |kind, text: &'static str| get(async move || ([(header::CONTENT_TYPE, kind)], text));
        let routes = Router::new()
            .route("/{token}/", get(show))
            .route("/{token}/live", get(show_live))
            .route("/{token}/page.css", file("text/css", include_str!("page.css")))
            .route("/{token}/page.js", file("text/javascript", include_str!("page.js")))
            .route("/{token}/{action}", post(act))
            .layer(DefaultBodyLimit::max(FORM_BYTES))
            .layer(from_fn_with_state(site.clone(), guard))
            .with_state(site);
        tokio::spawn(
            axum::serve(tokio::net::TcpListener::from_std(listener)?, routes).into_future(),
        );
        Ok(Self { url, folder: folder.clone() })
    }

    /// The address of the page of the client that is running in a folder.
    pub(crate) fn address(folder: &Folder) -> Result<String> {
        let address =
            serde_json::from_slice::<Address>(&fs::read(folder.page()).unwrap_or_default());
        address.map(|address| address.url).map_err(|_| {
            Error::Invalid("the client is running without its page: `ramanujan-client stop` it, and open it again".into())
        })
    }
}

impl Drop for Page {
    fn drop(&mut self) {
        // The lock has gone by now, and the file may be that of the next copy.
        if Self::address(&self.folder).is_ok_and(|url| url == self.url) {
            drop(fs::remove_file(self.folder.page()));
            drop(fs::remove_file(sibling(&self.folder.page(), ".html")));
        }
    }
}

/// The token keeps other users out, `Host` a site whose name leads here, and `Origin` its forms.
async fn guard(site: State<Arc<Site>>, request: Request, next: Next) -> Response {
    let headers = request.headers();
    let sent = |name| headers.get(name).and_then(|value| value.to_str().ok());
    let token = request.uri().path().split('/').nth(1).unwrap_or_default();
    // Hashes are compared in constant time.
    let is_user = blake3::hash(token.as_bytes()) == blake3::hash(site.token.as_bytes());
    let is_own_form = match sent(header::ORIGIN) {
        Some(origin) => origin.strip_prefix("http://") == Some(&site.host),
        None => request.method() == Method::GET,
    };
    if is_user && is_own_form && sent(header::HOST) == Some(&site.host) {
        (HEADERS, next.run(request).await).into_response()
    } else {
        (StatusCode::FORBIDDEN, HEADERS, "This page has expired. Open Ramanujan@home again.")
            .into_response()
    }
}

async fn show(site: State<Arc<Site>>, Query(query): Query<Fields>) -> Html<String> {
    site.ask_for_news();
    let done = query.get("done").map(String::as_str);
    Html(view::whole(&site, &Outcome { done, ..Outcome::default() }).0)
}

async fn show_live(site: State<Arc<Site>>) -> Html<String> {
    site.ask_for_news();
    Html(view::live(&site).0)
}

async fn act(
    site: State<Arc<Site>>,
    Path((_, action)): Path<(String, String)>,
    Form(typed): Form<Fields>,
) -> Response {
    let outcome = match action.as_str() {
        "join" => site.join(&typed).await,
        "anew" => site.start_anew(&typed).await,
        "link" => site.link(&typed).await,
        "limits" => site.save(&typed).and_then(|()| site.start_at_log_on(&typed)),
        "pause" | "resume" => site.folder.set(Flag::Paused, action == "pause").map_err(Into::into),
        "account" => match site.sign_in().await {
            Ok(url) => return Html(view::onward(&url).0).into_response(),
            Err(problem) => Err(problem),
        },
        "quit" => {
            site.stop.cancel();
            return Html(view::farewell().0).into_response();
        }
        _ => return StatusCode::NOT_FOUND.into_response(),
    };
    match outcome {
        Ok(()) if ["limits", "link"].contains(&action.as_str()) => {
            Redirect::to(&format!("./?done={action}#{action}")).into_response()
        }
        Ok(()) => Redirect::to("./").into_response(),
        Err(problem) => {
            let outcome = Outcome { typed, problem: Some(problem), done: None };
            (StatusCode::BAD_REQUEST, Html(view::whole(&site, &outcome).0)).into_response()
        }
    }
}
