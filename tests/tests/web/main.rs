//! The web site, through a real server and a real browser.

mod api;
mod community;
mod explored;
mod explorer;
mod face;
mod journeys;
mod library;
mod limits;
mod lists;
mod markup;
mod papers;
