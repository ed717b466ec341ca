//! GraphML. Few programs read its hyperedges, so, as in the paper's figure, a relation that does
//! not join exactly two constants is a node with an edge to each of its constants.

use std::collections::HashMap;

use quick_xml::escape::escape;
use ramanujan_constants::Constant;

use super::{Entry, Layout};
use crate::Error;

const ATTRIBUTES: [(&str, &str); 9] = [
    ("kind", "string"),
    ("label", "string"),
    ("relation", "string"),
    ("degree", "int"),
    ("order", "int"),
    ("precision_bits", "int"),
    ("roi", "double"),
    ("proof", "string"),
    ("name", "string"),
];

#[derive(Default)]
pub(super) struct Graph {
    /// The number of each constant's node.
    nodes: HashMap<String, usize>,
}

/// Nodes and edges declare their attributes apart, under these prefixes.
fn data(prefix: char, values: &[String]) -> String {
    let cell = |((name, _), value): (&(&str, &str), &String)| {
        format!("<data key=\"{prefix}_{name}\">{}</data>", escape(value.as_str()))
    };
    ATTRIBUTES.iter().zip(values).map(cell).collect()
}

pub(super) const CLOSING: &str = "</graph>\n</graphml>\n";

pub(super) fn opening() -> String {
    let mut text = String::from(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n\
             <graphml xmlns=\"http://graphml.graphdrawing.org/xmlns\">\n",
    );
    for (prefix, domain) in [('n', "node"), ('e', "edge")] {
        for (name, kind) in ATTRIBUTES {
            text += &format!(
                "<key id=\"{prefix}_{name}\" for=\"{domain}\" attr.name=\"{name}\" attr.type=\"{kind}\"/>\n"
            );
        }
    }
    text + "<graph id=\"hypergraph\" edgedefault=\"undirected\">\n"
}

impl Layout for Graph {
    fn entry(&mut self, Entry { relation, names, proof }: Entry) -> Result<String, Error> {
        let (mut text, mut ends) = (String::new(), Vec::new());
        for key in &relation.constants {
            let next = self.nodes.len();
            let node = *self.nodes.entry(key.clone()).or_insert(next);
            if node == next {
                let values = [Constant::parse(key)?.kind().name().to_owned(), key.clone()];
                let name = names.get(key).map(|name| name.replace(['\u{fffe}', '\u{ffff}'], " "));
                let name = name.map(|name| format!("<data key=\"n_name\">{}</data>", escape(name)));
                let cells = data('n', &values) + &name.unwrap_or_default();
                text += &format!("<node id=\"c{node}\">{cells}</node>\n");
            }
            ends.push(node);
        }
        let id = relation.id;
        let values = [
            "relation".to_owned(),
            relation.equation.clone(),
            id.to_string(),
            relation.degree.to_string(),
            relation.order.to_string(),
            relation.precision_bits.0.to_string(),
            relation.roi.to_string(),
        ];
        let values: Vec<_> = values.into_iter().chain(proof.map(String::from)).collect();
        let edge = |source: &str, target: usize, values: &[String]| {
            format!("<edge source=\"{source}\" target=\"c{target}\">{}</edge>\n", data('e', values))
        };
        if let [source, target] = ends[..] {
            return Ok(text + &edge(&format!("c{source}"), target, &values));
        }
        text += &format!("<node id=\"r{id}\">{}</node>\n", data('n', &values));
        text.extend(ends.into_iter().map(|end| edge(&format!("r{id}"), end, &["member".into()])));
        Ok(text)
    }
}
