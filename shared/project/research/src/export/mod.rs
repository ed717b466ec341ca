//! Writing relations in the formats that other programs read.

mod graphml;
mod latex;
mod script;
mod table;

use std::collections::BTreeMap;
use std::io::Write;
use std::str::FromStr;

use ramanujan_hypergraph::notation::on_gcfs;
use ramanujan_relations::{Evidence, RelationJson};

use self::graphml::Graph;
use self::latex::{Document, PREAMBLE};
pub use self::script::formula_in_sympy;
use self::script::{Language, Script};
use crate::Error;

/// The version of the JSON export.
pub(crate) const JSON_VERSION: u32 = 1;

/// A format of export.
#[derive(Debug, Clone, Copy, PartialEq, Eq, derive_more::Display)]
#[display("{}", self.name())]
pub enum Format {
    /// The relations as every command writes them. It can be imported.
    Json,
    /// A table with a row for each relation.
    Csv,
    /// A document that needs no package.
    Latex,
    /// The hypergraph, with a node of its own for each edge that does not join two constants.
    Graphml,
    /// A PARI/GP script that tests each relation.
    Pari,
    /// A Python script that states each relation in SymPy and tests it.
    Sympy,
}

impl Format {
    /// Every format.
    pub const ALL: [Self; 6] =
        [Self::Json, Self::Csv, Self::Latex, Self::Graphml, Self::Pari, Self::Sympy];

    fn labels(self) -> [&'static str; 3] {
        match self {
            Self::Json => ["json", "json", "application/json"],
            Self::Csv => ["csv", "csv", "text/csv; charset=utf-8"],
            Self::Latex => ["latex", "tex", "application/x-tex"],
            Self::Graphml => ["graphml", "graphml", "application/graphml+xml"],
            Self::Pari => ["pari", "gp", "text/plain; charset=utf-8"],
            Self::Sympy => ["sympy", "py", "text/x-python; charset=utf-8"],
        }
    }

    /// What `--format` calls it.
    pub fn name(self) -> &'static str {
        self.labels()[0]
    }

    /// The usual ending of a file's name, without the dot.
    pub fn extension(self) -> &'static str {
        self.labels()[1]
    }

    /// The value of a `Content-Type` header.
    pub fn media_type(self) -> &'static str {
        self.labels()[2]
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let found = Self::ALL.into_iter().find(|format| format.name().eq_ignore_ascii_case(text));
        found.ok_or_else(|| {
            Error::Invalid(format!("the formats are {}", Self::ALL.map(Self::name).join(", ")))
        })
    }
}

/// The names that users gave to decimals, by the decimals' texts.
pub type Names = BTreeMap<String, String>;

/// A relation as it is exported.
#[derive(serde::Serialize)]
struct Entry<'a> {
    #[serde(flatten)]
    relation: &'a RelationJson,
    proof: Option<&'a str>,
    #[serde(skip_serializing_if = "Names::is_empty")]
    names: Names,
}

/// The text of a format for each relation.
trait Layout: Send {
    fn entry(&mut self, entry: Entry) -> Result<String, Error>;
}

/// One relation a line, so that files compare well. It holds what goes before the next.
struct Json(&'static str);

impl Layout for Json {
    fn entry(&mut self, entry: Entry) -> Result<String, Error> {
        let object = serde_json::to_string(&entry).map_err(std::io::Error::from)?;
        Ok(format!("{}\n{object}", std::mem::replace(&mut self.0, ",")))
    }
}

/// Writes an export one relation at a time.
pub struct Exporter<W> {
    layout: Box<dyn Layout>,
    closing: &'static str,
    names: Names,
    writes_gcfs: bool,
    out: W,
}

impl<W: Write> Exporter<W> {
    /// Writes the opening of the file.
    pub fn new(format: Format, mut out: W) -> Result<Self, Error> {
        let json = format!("{{\"version\": {JSON_VERSION}, \"relations\": [");
        let (layout, opening, closing): (Box<dyn Layout>, _, _) = match format {
            Format::Json => (Box::new(Json("")), json, "\n]}\n"),
            Format::Csv => (Box::new(table::Table), table::HEADER.into(), ""),
            Format::Latex => (Box::new(Document), PREAMBLE.into(), "\\end{document}\n"),
            Format::Graphml => (Box::new(Graph::default()), graphml::opening(), graphml::CLOSING),
            Format::Pari => Script::framed(Language::Pari),
            Format::Sympy => Script::framed(Language::Sympy),
        };
        out.write_all(opening.as_bytes())?;
        Ok(Self { layout, closing, names: Names::new(), writes_gcfs: false, out })
    }

    /// Has each relation on one of these decimals give its name.
    pub fn with_names(self, names: Names) -> Self {
        Self { names, ..self }
    }

    /// Has each C-transform written as the smallest GCF, as papers write it, if `wanted`.
    #[doc(hidden)]
    pub fn with_gcfs(self, wanted: bool) -> Self {
        Self { writes_gcfs: wanted, ..self }
    }

    /// Adds a relation.
    pub fn write(&mut self, relation: &RelationJson) -> Result<(), Error> {
        self.write_proved(relation, None)
    }

    /// Adds a relation, with the name of the method that proves it, if one does.
    pub fn write_proved(
        &mut self,
        relation: &RelationJson,
        proof: Option<&str>,
    ) -> Result<(), Error> {
        let rewritten = self.writes_gcfs.then(|| with_gcfs(relation)).transpose()?;
        let relation = rewritten.as_ref().unwrap_or(relation);
        let is_word = |name: &&str| name.bytes().all(|c| c.is_ascii_lowercase());
        let proof = proof.filter(is_word);
        let named = |key: &String| Some((key.clone(), self.names.get(key)?.clone()));
        let names = relation.constants.iter().filter_map(named).collect();
        Ok(self.out.write_all(self.layout.entry(Entry { relation, names, proof })?.as_bytes())?)
    }

    /// The destination, for a caller that passes its contents on in pieces.
    pub fn get_mut(&mut self) -> &mut W {
        &mut self.out
    }

    /// Ends the file.
    pub fn finish(mut self) -> Result<W, Error> {
        self.out.write_all(self.closing.as_bytes())?;
        self.out.flush()?;
        Ok(self.out)
    }
}

/// The same relation on GCFs. It keeps its id, its precision and its RoI.
fn with_gcfs(relation: &RelationJson) -> Result<RelationJson, Error> {
    let restated = RelationJson::new(&on_gcfs(&relation.statement()?), &evidence(relation));
    Ok(RelationJson { id: relation.id, roi: relation.roi, ..restated })
}

fn evidence(relation: &RelationJson) -> Evidence {
    Evidence { holds: true, precision: relation.precision_bits, roi: relation.roi }
}

/// Writes a whole export.
pub fn export(
    format: Format,
    relations: &[RelationJson],
    out: &mut impl Write,
) -> Result<(), Error> {
    let mut exporter = Exporter::new(format, out)?;
    relations.iter().try_for_each(|relation| exporter.write(relation))?;
    exporter.finish().map(drop)
}

/// A notation for one relation.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Notation {
    /// An equation for mathematics mode.
    Latex,
    /// A whole script, as in [`Format::Pari`].
    Pari,
    /// A whole script, as in [`Format::Sympy`].
    Sympy,
}

/// One relation, ready to be pasted elsewhere.
pub fn formula(notation: Notation, relation: &RelationJson) -> Result<String, Error> {
    let (mut script, opening, closing) = match notation {
        Notation::Latex => return Ok(relation.statement()?.solved().latex()),
        Notation::Pari => Script::framed(Language::Pari),
        Notation::Sympy => Script::framed(Language::Sympy),
    };
    Ok(opening + &script.entry(Entry { relation, names: Names::new(), proof: None })? + closing)
}
