//! One module a page. Where a page has a JSON twin, `api` beside `page` answers from the same data.

pub(crate) mod about;
pub(crate) mod account;
pub(crate) mod boards;
pub(crate) mod calculator;
mod citation;
pub(crate) mod constant;
pub(crate) mod constants;
mod convergence;
pub(crate) mod download;
pub(crate) mod explorer;
pub(crate) mod families;
pub(crate) mod feed;
pub(crate) mod fields;
pub(crate) mod graph;
mod hits;
pub(crate) mod home;
pub(crate) mod identify;
pub(crate) mod join;
pub(crate) mod news;
mod notation;
pub(crate) mod parametric;
pub(crate) mod privacy;
pub(crate) mod proof;
pub(crate) mod propose;
pub(crate) mod records;
pub(crate) mod relation;
pub(crate) mod relations;
pub(crate) mod search;
mod searches;
pub(crate) mod sporadic;
pub(crate) mod status;
pub(crate) mod teams;
mod tried;
pub(crate) mod volunteers;

/// The arithmetic that a page may do in passing, outside the visitor's allowance.
fn glance() -> ramanujan_constants::Budget {
    ramanujan_constants::Budget::seconds(0.02)
}
