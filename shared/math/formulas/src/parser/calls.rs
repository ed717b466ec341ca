//! The arguments of the special functions that take lists, or that are written in several ways.

use super::{Node, Parser};
use crate::limits::MAX_LIST;
use crate::{Error, Formula, Function};

impl Parser<'_> {
    /// The function that is meant, and its arguments, from the bracket that comes next.
    pub(super) fn special_call(
        &mut self,
        function: Function,
        name: &str,
    ) -> Result<(Function, Vec<Node>), Error> {
        let number = |k: usize| Node(Formula::number(k), 1);
        let (is_single, primes) =
            (self.after_first_argument().is_none(), name.matches('\'').count());
        let arguments = match function {
            Function::Mzv => self.indexes()?,
            Function::EtaL | Function::EllipticL => self.with_lists(function)?,
            Function::Clausen if is_single => vec![number(2), self.arguments(name, 1)?.remove(0)],
            Function::ZetaDerivative if is_single || primes > 0 => {
                vec![self.arguments(name, 1)?.remove(0), number(primes.max(1))]
            }
            Function::Harmonic | Function::LambertW if !is_single => {
                // Mathematica has the branch first.
                let is_turned =
                    name == "productlog" || (name == "lambertw" && self.symbol() == Some('['));
                let mut pair = self.arguments(function.name(), 2)?;
                pair.rotate_left(is_turned.into());
                let usual = Formula::number(u8::from(function == Function::Harmonic));
                pair.pop_if(|second| second.0 == usual);
                return Ok((function.with_count(pair.len()).unwrap_or(function), pair));
            }
            _ => self.arguments(function.name(), function.letters().count())?,
        };
        Ok((function, arguments))
    }

    /// A list of formulas that is neither empty nor too long.
    fn items(&mut self) -> Result<Vec<Node>, Error> {
        let list = self.list("a list in brackets", |parser| parser.nested(Self::sum))?;
        match list.len() {
            0 => Err(Error::Syntax("a function's list of arguments cannot be empty".into())),
            1..=MAX_LIST => Ok(list),
            _ => Err(Error::Limit("the length of a list", MAX_LIST as u64)),
        }
    }

    /// Arguments that stand bare or in one list.
    fn indexes(&mut self) -> Result<Vec<Node>, Error> {
        let opens = |text| matches!(text, "[" | "{");
        if !self.tokens.get(1).is_some_and(|token| opens(token.text)) {
            return self.items();
        }
        let (close, list) = (self.open(), self.items()?);
        self.require(close).map(|()| list)
    }

    /// One argument and the items of the lists after it.
    fn with_lists(&mut self, function: Function) -> Result<Vec<Node>, Error> {
        let (close, s, mut lists) = (self.open(), self.nested(Self::sum)?, Vec::new());
        while self.take(',') {
            lists.push(self.items()?);
        }
        self.require(close)?;
        match (function, &mut lists[..]) {
            (Function::EtaL, [levels, exponents]) if levels.len() == exponents.len() => {}
            (Function::EtaL, _) => {
                let form =
                    "write eta_l(s, [d1, d2, ...], [e1, e2, ...]), with an exponent for each level";
                return Err(Error::Syntax(form.into()));
            }
            (_, [model]) if model.len() == 5 => {}
            (_, [short]) if short.len() == 2 => {
                short.splice(0..0, [0; 3].map(|zero| Node(Formula::number(zero), 1)));
            }
            _ => {
                let form = "write elliptic_l(s, [a1, a2, a3, a4, a6]) or elliptic_l(s, [a4, a6])";
                return Err(Error::Syntax(form.into()));
            }
        }
        Ok([s].into_iter().chain(lists.into_iter().flatten()).collect())
    }
}
