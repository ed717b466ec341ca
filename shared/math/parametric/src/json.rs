//! A family as it is stored.

use rug::Rational;
use serde::{Deserialize, Serialize};

use crate::family::Family;
use crate::member::Group;
use crate::terms::Terms;

/// The version of this text. It is not raised when only the fitting changes, so a family keeps its text.
const FORMAT: u32 = 1;

/// A polynomial, as each coefficient with the exponents of the parameters.
type StoredTerms = Vec<(String, Vec<u32>)>;

#[derive(Serialize, Deserialize)]
struct Stored {
    version: u32,
    leading: String,
    roots: Vec<StoredTerms>,
    coefficients: Vec<StoredTerms>,
}

impl Family {
    /// Its canonical text: the same family always gives the same, whatever hits it came from.
    pub fn to_json(&self) -> String {
        let store = |terms: &Terms| {
            let count = self.parameters() - 1;
            terms.terms().map(|(powers, c)| (c.to_string(), powers.first(count))).collect()
        };
        let stored = Stored {
            version: FORMAT,
            leading: self.group.leading.to_string(),
            roots: self.roots.iter().map(store).collect(),
            coefficients: self.coefficients.iter().map(store).collect(),
        };
        serde_json::to_string(&stored).expect("texts and lists can always be written")
    }

    /// Reads that text, unless it is damaged or of a later version. The family is not tested again.
    pub fn from_json(text: &str) -> Option<Self> {
        let stored = serde_json::from_str::<Stored>(text).ok().filter(|x| x.version == FORMAT)?;
        let read = |all: Vec<StoredTerms>| -> Option<Vec<Terms>> {
            let term = |(c, powers): (String, Vec<u32>)| {
                Some((powers.into_iter().collect(), c.parse::<Rational>().ok()?))
            };
            all.into_iter().map(|terms| terms.into_iter().map(term).collect()).collect()
        };
        let group = Group {
            degree: stored.coefficients.len(),
            leading: stored.leading.parse::<Rational>().ok()?,
        };
        Self::new(group, read(stored.roots)?, read(stored.coefficients)?)
    }
}
