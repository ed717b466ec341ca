//! The hypergraph: as a page, as an SVG file and as JSON.

use axum::http::header::{CONTENT_DISPOSITION, CONTENT_TYPE};
use axum::response::IntoResponse;
use maud::{Markup, html};
use ramanujan_store::{ConstantId, StoredConstant};

use super::search::{candidates, referred};
use crate::allowance::aside;
use crate::assets::address;
use crate::graph::{Cluster, Scene, draw, legend};
use crate::json::{Relation, Reply, objects, relations, reply_with_proofs};
use crate::math;
use crate::problem::Result;
use crate::view::{Page, constant_path, counted, empty, grouped};
use crate::visit::{Visit, url};

/// A neighbourhood folds its class beyond this many members.
const MEMBERS: u32 = 200;
const LEAST_WIDTH: f64 = 560.0;

async fn scene(visit: &Visit) -> Result<(Scene, Option<StoredConstant>)> {
    let mut reader = visit.reader().await?;
    let Some(text) = visit.text("around")? else {
        return Ok((Scene::overview(&mut reader).await?, None));
    };
    let focus = match referred(&mut reader, text).await {
        Ok(constant) => constant,
        Err(problem) => candidates(&mut reader, text).await?.into_iter().next().ok_or(problem)?,
    };
    Ok((Scene::around(&mut reader, focus.id, MEMBERS).await?, Some(focus)))
}

fn canvas(drawing: Markup) -> Markup {
    html! {
        .card.canvas {
            .controls hidden {
                button type="button" data-zoom="in" aria-label="Zoom in" { "+" }
                button type="button" data-zoom="out" aria-label="Zoom out" { "−" }
                button type="button" data-zoom="fit" { "Fit" }
            }
            (drawing)
            p.readout aria-live="polite" { "Each constant and each line links to its page." }
        }
        (legend())
    }
}

pub(crate) async fn page(visit: Visit) -> Result<Page> {
    let (scene, focus) = scene(&visit).await?;
    let total = visit.reader().await?.totals().await?.relations;
    let (drawn, is_empty) = (scene.relations().count() as u64, scene.clusters.is_empty());
    let drawing = aside(move || draw(&scene, "", LEAST_WIDTH)).await?;
    let body = html! {
        .toolbar {
            header {
                h1 { "The hypergraph" }
                p.quiet {
                    @if let Some(focus) = &focus {
                        "The neighbourhood of "
                        a href=(constant_path(&focus.key)) { (math::expression(&focus.key)) }
                        ", with " (counted(drawn, "relation")) ". " a href="/graph" { "Show the overview" }
                    } @else if drawn < total {
                        "The largest classes and the most interesting other edges: " (grouped(drawn))
                        " of " (counted(total, "relation")) ". Search for a constant to see its neighbourhood."
                    } @else {
                        "Each vertex is a constant, and each edge a relation."
                    }
                }
            }
            form.actions {
                input id="around" type="search" name="around" placeholder="Find a constant"
                    aria-label="Find a constant" spellcheck="false" autocomplete="off";
                button { "Go" }
                @if !is_empty { a.button href=(url("/graph.svg", visit.without(&[]))) { "Save as SVG" } }
            }
        }
        @if is_empty { (empty("There is nothing to draw until a relation has been found.")) }
        @else { (canvas(drawing)) }
    };
    let script = html! { script defer src=(address("graph.js")) {} };
    Ok(Page::new("The hypergraph", body).under("/graph").with_head(script))
}

pub(crate) async fn svg(visit: Visit) -> Result<impl IntoResponse> {
    let (scene, _) = scene(&visit).await?;
    let drawing = aside(move || draw(&scene, &visit.base, LEAST_WIDTH)).await?;
    let disposition = "attachment; filename=\"hypergraph.svg\"";
    Ok(([(CONTENT_TYPE, "image/svg+xml"), (CONTENT_DISPOSITION, disposition)], drawing.0))
}

objects! {
    DrawnClass(cluster: &Cluster) {
        representative: ConstantId = cluster.representative,
        key: String = cluster.key.clone(),
        /// How many members of the class are not drawn.
        folded: u64 = cluster.folded,
    }
    Drawn(scene: &Scene) {
        classes: Vec<DrawnClass> = scene.clusters.iter().map(DrawnClass::of).collect(),
        relations: Vec<Relation> = relations(scene.relations()),
    }
}

pub(crate) async fn api(visit: Visit) -> Reply<Drawn> {
    reply_with_proofs(&visit, Drawn::of(&scene(&visit).await?.0)).await
}
