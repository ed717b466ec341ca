//! The names of constants. `catalogue.tsv` describes each one.

use std::sync::LazyLock;

use crate::Function;

/// What is written about a named constant.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Name {
    /// Its row in the catalogue, from 0.
    pub place: usize,
    /// What it is called in formulas, such as `zeta3`.
    pub name: &'static str,
    /// Its symbol in LaTeX.
    pub latex: &'static str,
    /// All that its row says: its name, title, OEIS entry, symbol, definition, formula and method.
    pub cells: [&'static str; 7],
}

/// What Mathematica, PARI/GP, SymPy and prose call some named constants, in lower case.
const ALIASES: [(&str, &str); 10] = [
    ("euler", "euler_gamma"),
    ("eulergamma", "euler_gamma"),
    ("goldenratio", "phi"),
    ("golden_ratio", "phi"),
    ("goldenangle", "golden_angle"),
    ("apery", "zeta3"),
    ("log2", "ln2"),
    ("khintchine", "khinchin"),
    ("dubois_reymond", "C2"),
    ("tribonacciconstant", "tribonacci"),
];

static ALL: LazyLock<Vec<Name>> = LazyLock::new(|| {
    let name = |(place, row): (usize, &'static str)| {
        let cells: [&str; 7] = Vec::from_iter(row.split('\t')).try_into().ok()?;
        Some(Name { place, name: cells[0], latex: cells[3], cells })
    };
    let rows = include_str!("catalogue.tsv").lines().skip(1).enumerate();
    rows.map(name).collect::<Option<_>>().expect("each row of the catalogue has seven cells")
});

impl Name {
    /// Every name. The twelve of the paper come first.
    pub fn all() -> &'static [Self] {
        &ALL
    }

    /// Exactly this name.
    pub fn find(name: &str) -> Option<&'static Self> {
        ALL.iter().find(|known| known.name == name)
    }

    /// This name or alias, in any letter case.
    pub(crate) fn loosely(name: &str) -> Option<&'static Self> {
        let alias = ALIASES.iter().find(|(alias, _)| alias.eq_ignore_ascii_case(name));
        let name = alias.map_or(name, |(_, meant)| meant);
        ALL.iter().find(|known| known.name.eq_ignore_ascii_case(name))
    }
}

/// Whether the parser already has a meaning for this word.
pub fn is_reserved(name: &str) -> bool {
    Name::loosely(name).is_some() || Function::find(name).is_some_and(Function::is_reserved)
}

/// A known name that `name` may be a slip for.
pub(crate) fn similar(name: &str) -> Option<&'static str> {
    if name == "G" {
        return Some("catalan");
    }
    let name = name.to_ascii_lowercase();
    let functions = Function::ALL.iter().filter(|function| function.is_reserved());
    let known = ALL.iter().map(|known| known.name).chain(functions.map(|function| function.name()));
    let allowed = (name.len() / 3).min(2);
    let close = known.filter(|known| known.len().abs_diff(name.len()) <= allowed);
    let scored = close.map(|known| (strsim::levenshtein(&name, known), known));
    scored.filter(|&(distance, _)| distance <= allowed).min().map(|(_, known)| known)
}
