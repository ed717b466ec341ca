//! Which address leads where, and the headers that every answer has.

use std::sync::Arc;

use axum::Router;
use axum::extract::{DefaultBodyLimit, Path, Request, State};
use axum::http::HeaderValue;
use axum::http::header::{
    ACCESS_CONTROL_ALLOW_ORIGIN, CONTENT_SECURITY_POLICY, REFERRER_POLICY, X_CONTENT_TYPE_OPTIONS,
};
use axum::middleware::{Next, from_fn_with_state, map_response};
use axum::response::{IntoResponse, Redirect, Response};
use axum::routing::get;

use crate::api::{Route, routes};
use crate::pages::{
    about, account, boards, calculator, constant, constants, explorer, families, feed, fields,
    graph, home, identify, join, news, parametric, privacy, propose, records, relation, relations,
    search, sporadic, status, teams, volunteers,
};
use crate::problem::{Problem, Result, as_json};
use crate::visit::MAX_INPUT;
use crate::{Site, allowance, assets, reference};

const POLICY: &str = "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; \
    font-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; frame-ancestors 'none'";

/// Crawlers are kept from what computes, and from the endless combinations of filters.
const ROBOTS: &str = "User-agent: *\nDisallow: /api/\nDisallow: /account\nDisallow: /search\nDisallow: /identify?\n\
    Disallow: /calculator?\nDisallow: /graph?\nDisallow: /graph.svg\nDisallow: /*?*sort=\n";

type Routes = Router<Arc<Site>>;

async fn in_turn(State(site): State<Arc<Site>>, request: Request, next: Next) -> Result<Response> {
    let _turn = allowance::turn(&site.allowance.pages).await?;
    Ok(next.run(request).await)
}

async fn with_face(State(site): State<Arc<Site>>, request: Request, next: Next) -> Response {
    site.face.clone().during(next.run(request)).await
}

async fn secured(mut response: Response) -> Response {
    let headers = [
        (CONTENT_SECURITY_POLICY, POLICY),
        (X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (REFERRER_POLICY, "same-origin"),
    ];
    response
        .headers_mut()
        .extend(headers.map(|(name, value)| (name, HeaderValue::from_static(value))));
    response
}

async fn shared(mut response: Response) -> Response {
    response.headers_mut().insert(ACCESS_CONTROL_ALLOW_ORIGIN, HeaderValue::from_static("*"));
    response
}

async fn nothing() -> Problem {
    Problem::missing("There is nothing at this address.")
}

/// The routes after `in_turn` wait for an allowance of their own, or need none.
fn pages(site: &Arc<Site>) -> Routes {
    Router::new()
        .route("/", get(home::page))
        .route("/search", get(search::page))
        .route("/constants", get(constants::page))
        .route("/constants/{id}", get(constant::page))
        .route("/relations", get(relations::page))
        .route("/relations/{id}", get(relation::page))
        .route("/leads", get(relations::leads))
        .route("/graph", get(graph::page))
        .route("/graph.svg", get(graph::svg))
        .route("/status", get(status::page))
        .route("/volunteers", get(volunteers::list))
        .route("/volunteers/{id}", get(volunteers::page))
        .route("/teams", get(teams::list))
        .route("/teams/{id}", get(teams::page))
        .route("/hosts", get(boards::host_list))
        .route("/account", get(account::page).post(account::post))
        .route("/families", get(families::list))
        .route("/families/{id}", get(families::page))
        .route("/sporadic", get(sporadic::page))
        .route("/parametric", get(parametric::list))
        .route("/parametric/{id}", get(parametric::page))
        .route("/explorer", get(explorer::page))
        .route("/records", get(records::page))
        .route("/fields", get(fields::list))
        .route("/fields/{id}", get(fields::page))
        .route("/join", get(join::page))
        .route("/download/{name}", get(join::file))
        .route("/news", get(news::list))
        .route("/news/{id}", get(news::page))
        .route("/news.atom", get(feed::news))
        .route("/feed.atom", get(feed::relations))
        .route_layer(from_fn_with_state(site.clone(), in_turn))
        .route("/identify", get(identify::page))
        .route("/calculator", get(calculator::page))
        .route("/propose", get(propose::page).post(propose::post))
        .route("/about", get(about::page))
        .route("/privacy", get(privacy::page))
        .route("/api", get(reference::page))
        .route("/api/v1/", get(async || Redirect::to("/api")))
        .route("/static/{name}", get(asset))
        .route("/favicon.ico", get(async || Redirect::to("/static/icon.svg")))
        .route("/robots.txt", get(ROBOTS))
}

fn api(site: &Arc<Site>) -> Routes {
    let add = |router: Routes, Route { path, handler, is_rationed, .. }| match is_rationed {
        true => router.route(path, handler),
        false => router.route(path, handler.route_layer(from_fn_with_state(site.clone(), in_turn))),
    };
    (routes().into_iter().fold(Router::new(), add))
        .route("/openapi.json", get(reference::openapi))
        .fallback(nothing)
        .layer(map_response(as_json))
        .layer(map_response(shared))
}

pub(crate) fn all(site: Arc<Site>) -> Router {
    pages(&site)
        .nest("/api/v1", api(&site))
        .fallback(nothing)
        // A character takes up to twelve bytes in a form.
        .layer(DefaultBodyLimit::max(16 * MAX_INPUT))
        .layer(map_response(secured))
        .layer(from_fn_with_state(site.clone(), with_face))
        .with_state(site)
}

async fn asset(Path(name): Path<String>) -> Result<impl IntoResponse> {
    assets::find(&name).ok_or_else(|| Problem::missing("There is no such file."))
}
