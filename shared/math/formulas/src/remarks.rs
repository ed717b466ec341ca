//! What a reader should be told about the way that a formula was understood.

use std::collections::HashSet;

use crate::{Equation, Formula, Function};

impl Formula {
    /// A sentence for each decimal in it that has fewer real digits than were typed, and for each
    /// part that has a second meaning.
    pub fn remarks(&self) -> Vec<String> {
        self.parts().filter_map(Self::remark).collect()
    }

    fn remark(&self) -> Option<String> {
        match (self, &self.children()[..]) {
            (Self::Decimal(decimal), _) => decimal.remark(),
            (Self::Call(Function::ZetaOfTwo, _), [Self::Integer(s), Self::Integer(a)]) => {
                [s, a].iter().all(|k| k.to_u32() > Some(0)).then(|| {
                    format!(
                        "zeta({s}, {a}) has two meanings. It is read as Hurwitz's function {self}, as in \
                         mpmath, and not as the multiple zeta value, the sum of 1/(m^{s}*n^{a}) over m > n > 0. \
                         That is mzv({s}, {a})."
                    )
                })
            }
            _ => None,
        }
    }
}

impl Equation {
    /// The [remarks](Formula::remarks) on both sides, each once.
    pub fn remarks(&self) -> Vec<String> {
        let (all, mut seen) = (self.sides().map(Formula::remarks).concat(), HashSet::new());
        all.into_iter().filter(|remark| seen.insert(remark.clone())).collect()
    }
}
