//! Whether the relations of an export know an equation.

use std::collections::HashMap;

use ramanujan_constants::Constant;
use ramanujan_hypergraph::notation::{Endless, Rewording, fractions_of, is_only_notation};
use ramanujan_identify::likeness::{Algebra, Likeness, Reading, fractions_within, readings};
use ramanujan_relations::{RelationId, Statement};

use crate::Checked;

/// The relation of a checked equation, if a library could have it.
pub(crate) fn asked(checked: &Checked) -> Option<&Statement> {
    checked.statement.as_ref().filter(|statement| checked.holds && !is_only_notation(statement))
}

impl Checked {
    /// Warns that an equation which is new may yet be no discovery.
    pub(crate) fn mention_closed_form(&mut self, id: RelationId, equation: &str) {
        self.sources = vec![id];
        let note =
            format!("The library has another closed form of this fraction, {id}: {equation}.");
        self.note =
            Some(self.note.take().map_or_else(|| note.clone(), |own| format!("{own} {note}")));
    }
}

/// The relations of an export. Each is compared by itself, and none are combined.
pub struct Collection {
    relations: Vec<Statement>,
    by_family: HashMap<String, Vec<Endless>>,
}

impl Collection {
    /// Reads each of their fractions once.
    pub fn new(relations: Vec<Statement>) -> Self {
        let mut keys: Vec<_> = relations.iter().flat_map(Statement::keys).collect();
        keys.sort();
        keys.dedup();
        let mut by_family = HashMap::<_, Vec<_>>::new();
        for fraction in keys.into_iter().filter_map(|key| Endless::parse(key)) {
            by_family.entry(fraction.family()).or_default().push(fraction);
        }
        Self { relations, by_family }
    }

    fn ways(&self, typed: &Endless) -> Vec<Rewording> {
        let family = self.by_family.get(&typed.family()).into_iter().flatten();
        let mut ways: Vec<_> = family.filter_map(|held| typed.in_terms_of(held)).collect();
        ways.sort_by_key(|way| (way.is_shifted, way.typed != way.held));
        ways
    }

    /// The canonical text under which it has this fraction, in any notation.
    pub fn holding(&self, typed: &Constant) -> Option<String> {
        let mut ways = self.ways(&Endless::of(typed)?).into_iter();
        ways.find(|way| !way.is_shifted).map(|way| way.held)
    }

    /// Says whether one of the relations is an equation that holds, or implies it.
    pub fn standing(&self, checked: &mut Checked) {
        let Some(typed) = &asked(checked).cloned() else { return };
        let ways: Vec<_> = fractions_of(typed).iter().map(|typed| self.ways(typed)).collect();
        let (algebra, readings) = (Algebra::default(), readings(typed, &ways));
        let is_identity = algebra.is_identity(typed);
        let pairs =
            readings.iter().flat_map(|reading| self.relations.iter().map(move |r| (reading, r)));
        let alike = pairs.filter_map(|(Reading { statement, at_best }, known)| {
            let likeness = match statement == known {
                true => Likeness::Same,
                false if is_identity => return None,
                false => algebra.compare(statement, known)?,
            };
            Some((likeness.min(*at_best), known.id()))
        });
        let best = alike.max();
        if best.is_none() && algebra.is_trivial(typed) {
            return;
        }
        checked.sources = best.iter().map(|&(_, id)| id).collect();
        checked.library = Some(match best {
            Some((Likeness::Same, _)) => "stored",
            Some((Likeness::Follows, _)) => "implied",
            None => "new",
        });
        if let ([fraction], None) = (&fractions_within(typed)[..], best) {
            let ways = self.ways(fraction);
            let is_on_it = |key: &String| ways.iter().any(|way| way.held == *key);
            let mut forms = self.relations.iter().filter(|known| known.fractions() == 1);
            if let Some(form) = forms.find(|form| form.keys().iter().any(is_on_it)) {
                checked.mention_closed_form(form.id(), &form.equation());
            }
        }
    }
}
