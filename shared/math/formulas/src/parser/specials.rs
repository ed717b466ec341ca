//! Sums and special functions, as we and other programs write them.

use super::{Node, Parser};
use crate::lexer::{self, Kind};
use crate::limits::MAX_SHIFT;
use crate::{Error, Formula, Function};

/// The names under which pFq takes its parameters in two lists.
const LISTED: [&str; 4] = ["hyper", "hypergeom", "hypergeometricpfq", "pfq"];

/// The counts of parameters in a name such as `hyp2f1` or `hypergeometric2f1`.
pub fn hypergeometric_orders(name: &str) -> Option<(usize, usize)> {
    let counts = name.strip_prefix("hypergeometric").or_else(|| name.strip_prefix("hyp"))?;
    let (above, below) = counts.split_once('f')?;
    Some((above.parse::<u8>().ok()?.into(), below.parse::<u8>().ok()?.into()))
}

impl<'a> Parser<'a> {
    /// The sum or special function that `name` begins, if it begins one.
    pub(super) fn special(&mut self, name: &str) -> Result<Option<Node>, Error> {
        // A library may already have a constant of this name.
        if !matches!(self.symbol(), Some('(' | '[')) || (self.names)(name).is_some() {
            return Ok(None);
        }
        let is_harmonic = name == "H" && self.index.is_some();
        let name = name.to_ascii_lowercase();
        let function = match (name.as_str(), self.after_first_argument()) {
            ("zeta", Some(_)) => Some(Function::ZetaOfTwo),
            ("gamma", Some(_)) => Some(Function::GammaInc),
            ("polygamma", None) => Some(Function::Digamma),
            ("psi", Some(_)) => Some(Function::Polygamma),
            _ if is_harmonic => Some(Function::Harmonic),
            _ if name.starts_with("zeta'") => Some(Function::ZetaDerivative),
            _ => Function::find(&name).filter(|function| !function.is_reserved()),
        };
        let mut height = 0;
        let mut trees = |nodes: Vec<Node>| -> Vec<Formula> {
            height = nodes.iter().map(|node| node.1).fold(height, usize::max);
            nodes.into_iter().map(|node| node.0).collect()
        };
        let special = if name == "sum" {
            let (term, first) = self.summation()?;
            Formula::Sum(trees(vec![term]).remove(0).into(), first)
        } else if LISTED.contains(&name.as_str()) {
            let close = self.open();
            let (above, below) = (trees(self.parameters()?), trees(self.parameters()?));
            let z = trees(vec![self.nested(Self::sum)?]).remove(0);
            self.require(close)?;
            Formula::hypergeometric(above, below, z)?
        } else if let Some((p, q)) = hypergeometric_orders(&name) {
            let mut above = trees(self.arguments(&name, p + q + 1)?);
            let (z, below) = (above.remove(p + q), above.split_off(p));
            Formula::hypergeometric(above, below, z)?
        } else if let Some(function) = function {
            let (function, arguments) = self.special_call(function, &name)?;
            Formula::Call(function, trees(arguments))
        } else {
            return Ok(None);
        };
        Ok(Some(Node(special, height + 1)))
    }

    /// The place of the token after the first comma of the bracket that comes next.
    pub(super) fn after_first_argument(&self) -> Option<usize> {
        let mut levels = lexer::levels(self.tokens).enumerate().skip(1);
        let (at, _) = levels.find(|&(at, level)| {
            level == 0 || (level == 1 && self.tokens[at].kind == Kind::Symbol(','))
        })?;
        (self.tokens[at].kind == Kind::Symbol(',')).then_some(at + 1)
    }

    /// A list in brackets, which may be empty, and the comma after it.
    fn parameters(&mut self) -> Result<Vec<Node>, Error> {
        let list =
            self.list("a list of parameters in brackets", |parser| parser.nested(Self::sum))?;
        self.require(',').map(|()| list)
    }

    fn summation(&mut self) -> Result<(Node, i64), Error> {
        // The index is named after the term that uses it.
        let after = self.after_first_argument().and_then(|at| self.tokens.get(at..));
        let Some(index) = after.and_then(|rest| rest.iter().take(2).find(|t| t.kind == Kind::Name))
        else {
            return Err(Error::Syntax("write a sum as sum(TERM, n = 1..inf)".into()));
        };
        let (close, outer) = (self.open(), self.index.replace(index.text));
        let term = self.nested(Self::sum)?;
        self.index = outer;
        self.require(',')?;
        let (_, first) = self.range()?;
        self.require(close).map(|()| (term, first))
    }

    /// The index and its first value in `n = 1..inf`, `{n, 1, Infinity}` or `(n, 1, oo)`.
    pub(super) fn range(&mut self) -> Result<(&'a str, i64), Error> {
        let malformed =
            || Error::Syntax("an index runs from an integer to infinity, as in n = 1..inf".into());
        let close = matches!(self.symbol(), Some('(' | '{')).then(|| self.open());
        let index = self.next().filter(|token| token.kind == Kind::Name).ok_or_else(malformed)?;
        let joined = self.take('=') || self.take(',');
        let sign = if self.take('-') { -1 } else { 1 };
        let Some(Kind::Integer(first)) = self.next().map(|token| &token.kind) else {
            return Err(malformed());
        };
        let endless = self.take(',') && self.next().is_some_and(|t| lexer::is_infinity(t.text));
        if !joined || !endless || close.is_some_and(|close| !self.take(close)) {
            return Err(malformed());
        }
        let first = first.to_i64().filter(|first| first.unsigned_abs() <= MAX_SHIFT);
        let limit = Error::Limit("the first value of an index", MAX_SHIFT);
        Ok((index.text, sign * first.ok_or(limit)?))
    }
}
