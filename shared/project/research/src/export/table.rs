//! CSV.

use std::io;

use super::{Entry, Layout};
use crate::Error;

pub(super) const HEADER: &str =
    "id,equation,constants,terms,degree,order,precision_bits,roi,names,proof\n";

pub(super) struct Table;

/// A spreadsheet takes a cell that starts with a sign for a formula. A space keeps it text, and
/// the expression parser passes over that.
fn text(cell: String) -> String {
    if cell.starts_with(['=', '+', '-', '@']) { format!(" {cell}") } else { cell }
}

impl Layout for Table {
    fn entry(&mut self, Entry { relation, names, proof }: Entry) -> Result<String, Error> {
        let mut row = csv::Writer::from_writer(Vec::new());
        let names = (!names.is_empty()).then(|| serde_json::to_string(&names));
        let cells = [
            relation.id.to_string(),
            text(relation.equation.clone()),
            text(relation.constants.join("; ")),
            serde_json::to_string(&relation.terms).map_err(io::Error::from)?,
            relation.degree.to_string(),
            relation.order.to_string(),
            relation.precision_bits.0.to_string(),
            relation.roi.to_string(),
            names.transpose().map_err(io::Error::from)?.unwrap_or_default(),
            proof.unwrap_or_default().to_owned(),
        ];
        row.write_record(cells).map_err(io::Error::from)?;
        let bytes = row.into_inner().map_err(csv::IntoInnerError::into_error)?;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }
}
