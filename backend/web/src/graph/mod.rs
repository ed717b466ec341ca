//! Drawing a part of the hypergraph: choosing it, laying it out, and writing it as SVG.

mod drawing;
mod layout;
mod lines;
mod scene;
mod shapes;

pub(crate) use drawing::draw;
pub(crate) use scene::{Cluster, Scene};
pub(crate) use shapes::legend;
