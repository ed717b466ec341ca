//! From tokens to a tree, by recursive descent.

mod calls;
mod fractions;
mod limits;
mod specials;

use std::sync::LazyLock;

pub use limits::{parse_field, parse_numbers, parse_recurrence};
pub use specials::hypergeometric_orders;

use crate::decimal::EXACT_DIGITS;
use crate::lexer::{self, Kind, Token, Written};
use crate::limits::{MAX_COEFFICIENT_DIGITS, MAX_HEIGHT, MAX_NESTING};
use crate::{Decimal, Equation, Error, Formula, Function, Name, excerpt, name};

/// The meaning of names beyond the built-in ones.
pub type Names<'a> = &'a dyn Fn(&str) -> Option<Formula>;

/// What becomes of letters, of fractions and of calls.
#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Usual,
    /// Each letter is a variable, and each fraction a template.
    Open,
    /// No call is replaced by its name.
    Verbatim,
}

fn read(text: &str, names: Names, mode: Mode) -> Result<Formula, Error> {
    let text = lexer::normalise(text)?;
    Parser::new(&lexer::tokens(&text)?, names, mode).whole()
}

fn letter(name: &str) -> Option<Formula> {
    (name.len() == 1).then(|| Formula::variable(name))
}

static FORMULAS: LazyLock<Vec<Option<Formula>>> = LazyLock::new(|| {
    Name::all().iter().map(|name| read(name.cells[5], &|_| None, Mode::Verbatim).ok()).collect()
});

impl Name {
    /// The constant in functions, `pi` and `euler_gamma`. No call in there is replaced by its name.
    pub fn formula(&self) -> Option<&'static Formula> {
        FORMULAS[self.place].as_ref()
    }
}

impl Formula {
    /// Reads a formula.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::parse_with(text, &|_| None)
    }

    /// Reads a formula in which `names` explains further names.
    pub fn parse_with(text: &str, names: Names) -> Result<Self, Error> {
        read(text, names, Mode::Usual)
    }

    /// Reads a formula in which each letter but `e` is a variable, and each fraction a template.
    pub fn parse_open(text: &str) -> Result<Self, Error> {
        read(text, &letter, Mode::Open)
    }

    /// Reads a `C[...]` or a `GCF[...]` in which every word is a variable.
    pub fn parse_template(text: &str) -> Result<Self, Error> {
        let text = lexer::normalise(text)?;
        let tokens = lexer::tokens(&text)?;
        let mut parser = Parser::new(&tokens, &|_| None, Mode::Open);
        let Some(arity) = parser.next().and_then(|name| parser.fraction_arity(name.text)) else {
            return Err(Error::Syntax("a template is a C[...] or a GCF[..., ...]".into()));
        };
        let template = parser.template(tokens[0].text, arity)?;
        parser.end().map(|()| template)
    }

    /// A call, or the named constant that is this function of a small integer, such as `zeta(3)`.
    pub fn call(function: Function, arguments: impl Into<Vec<Self>>) -> Self {
        let arguments = arguments.into();
        let is_small = matches!(&arguments[..], [Self::Integer(n)] if *n < 10);
        let call = Self::Call(function, arguments);
        let name = Name::all().iter().find(|name| is_small && name.formula() == Some(&call));
        name.map_or(call, Self::Named)
    }

    /// The formula with values in the place of letters. Of two for one letter, the first counts.
    #[must_use]
    pub fn substituted(&self, values: &[(&str, &Self)]) -> Self {
        match self.map(&mut |child| child.substituted(values)) {
            Self::Call(function, arguments) => Self::call(function, arguments),
            Self::Variable(name) => match values.iter().find(|(letter, _)| *letter == name) {
                Some(&(_, value)) => value.clone(),
                None => Self::Variable(name),
            },
            other => other,
        }
    }
}

impl Equation {
    /// Reads an equation.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Self::parse_with(text, &|_| None)
    }

    /// Reads an equation in which `names` explains further names.
    pub fn parse_with(text: &str, names: Names) -> Result<Self, Error> {
        Self::read(text, names, Mode::Usual)
    }

    /// Reads both sides as [`Formula::parse_open`] does.
    pub fn parse_open(text: &str) -> Result<Self, Error> {
        Self::read(text, &letter, Mode::Open)
    }

    fn read(text: &str, names: Names, mode: Mode) -> Result<Self, Error> {
        let text = lexer::normalise(text)?;
        let tokens = lexer::tokens(&text)?;
        let side = |tokens| Parser::new(tokens, names, mode).whole();
        // The `=` in the range of a sum is inside brackets.
        let levels = lexer::levels(&tokens).enumerate();
        let signs =
            levels.filter(|&(at, level)| level <= 0 && tokens[at].kind == Kind::Symbol('='));
        let [(at, _)] = signs.collect::<Vec<_>>()[..] else {
            // A bracket that is never closed hides the sign, and is the better thing to report.
            if lexer::levels(&tokens).last() > Some(0) {
                side(&tokens)?;
            }
            return Err(Error::Syntax("an equation has exactly one `=`".into()));
        };
        Ok(Self { left: side(&tokens[..at])?, right: side(&tokens[at + 1..])? })
    }
}

/// An expression and the height of its tree.
struct Node(Formula, usize);

impl Node {
    fn join(self, other: Self, operator: fn(Formula, Formula) -> Formula) -> Result<Self, Error> {
        let height = self.1.max(other.1) + 1;
        if height > MAX_HEIGHT {
            let what = "the length of a chain of operations";
            return Err(Error::Limit(what, MAX_HEIGHT as u64));
        }
        Ok(Self(operator(self.0, other.0), height))
    }
}

struct Parser<'a> {
    tokens: &'a [Token<'a>],
    names: Names<'a>,
    nesting: usize,
    fractions: usize,
    /// Whether the text is nothing but one number.
    bare: bool,
    in_fraction: bool,
    mode: Mode,
    /// The index of the sum whose term is being read.
    index: Option<&'a str>,
    /// The sequence whose recurrence is being read.
    sequence: Option<limits::Sequence<'a>>,
}

impl<'a> Parser<'a> {
    fn new(tokens: &'a [Token<'a>], names: Names<'a>, mode: Mode) -> Self {
        let wraps = |token: &&Token| matches!(token.kind, Kind::Symbol('+' | '-' | '(' | ')'));
        let bare = tokens.iter().filter(|token| !wraps(token)).count() == 1;
        let (nesting, fractions, index, sequence) = (0, 0, None, None);
        Self { tokens, names, nesting, fractions, bare, in_fraction: false, mode, index, sequence }
    }

    fn whole(mut self) -> Result<Formula, Error> {
        let Node(expr, _) = self.sum()?;
        self.end().map(|()| expr)
    }

    fn end(&self) -> Result<(), Error> {
        if self.tokens.is_empty() { Ok(()) } else { Err(self.expected("an operator")) }
    }

    fn next(&mut self) -> Option<&'a Token<'a>> {
        self.tokens.split_off_first()
    }

    fn symbol(&self) -> Option<char> {
        match self.tokens.first()?.kind {
            Kind::Symbol(symbol) => Some(symbol),
            _ => None,
        }
    }

    fn take(&mut self, symbol: char) -> bool {
        self.symbol() == Some(symbol) && self.next().is_some()
    }

    fn require(&mut self, symbol: char) -> Result<(), Error> {
        if self.take(symbol) { Ok(()) } else { Err(self.expected(&format!("`{symbol}`"))) }
    }

    /// Takes the bracket that comes next, and gives the one that closes it.
    fn open(&mut self) -> char {
        match self.next().map(|token| token.text) {
            Some("[") => ']',
            Some("{") => '}',
            _ => ')',
        }
    }

    fn expected(&self, what: &str) -> Error {
        Error::Syntax(match self.tokens.first() {
            Some(token) => format!("expected {what} at `{}`", excerpt(token.rest.trim_end())),
            None => format!("expected {what}, but the text ends"),
        })
    }

    fn sum(&mut self) -> Result<Node, Error> {
        let mut sum = self.product()?;
        while let Some(sign @ ('+' | '-')) = self.symbol() {
            self.next();
            sum =
                sum.join(self.product()?, if sign == '+' { |a, b| a + b } else { |a, b| a - b })?;
        }
        Ok(sum)
    }

    /// Whether a factor follows with no `*` before it. A number never does.
    fn factor_follows(&self) -> bool {
        let next = self.tokens.first().map(|token| &token.kind);
        matches!(next, Some(Kind::Name | Kind::Symbol('(' | '{')))
    }

    fn product(&mut self) -> Result<Node, Error> {
        let mut product = self.signed()?;
        loop {
            if self.take('/') {
                let divisor = self.signed()?;
                if self.factor_follows() {
                    let [a, b, c] = [product.0, divisor.0, self.signed()?.0];
                    let [over, times] =
                        [a.clone() / (b.clone() * c.clone()), a.clone() * c.clone() / b.clone()];
                    return Err(ambiguous(format!("{} {c}", a / b), &over, &times));
                }
                product = product.join(divisor, |a, b| a / b)?;
            } else if self.take('*') || self.factor_follows() {
                product = product.join(self.signed()?, |a, b| a * b)?;
            } else {
                return Ok(product);
            }
        }
    }

    fn nested(
        &mut self,
        parse: impl FnOnce(&mut Self) -> Result<Node, Error>,
    ) -> Result<Node, Error> {
        self.nesting += 1;
        if self.nesting > MAX_NESTING {
            return Err(Error::Limit("the depth of nesting", MAX_NESTING as u64));
        }
        let node = parse(self);
        self.nesting -= 1;
        node
    }

    fn signed(&mut self) -> Result<Node, Error> {
        if self.take('-') {
            return self.nested(Self::signed).map(|Node(expr, height)| Node(-expr, height + 1));
        }
        if self.take('+') {
            return self.nested(Self::signed);
        }
        let mut base = self.primary()?;
        if self.take('!') {
            if self.symbol() == Some('!') {
                return Err(Error::Syntax(
                    "write a double factorial with factorials and powers of 2".into(),
                ));
            }
            base = Node(Formula::Call(Function::Factorial, vec![base.0]), base.1 + 1);
        }
        match self.take('^') {
            true => base.join(self.nested(Self::signed)?, Formula::pow),
            false => Ok(base),
        }
    }

    fn primary(&mut self) -> Result<Node, Error> {
        if let Some(fraction) = self.two_lists()? {
            return Ok(Node(fraction, 5));
        }
        if matches!(self.symbol(), Some('(' | '[' | '{')) {
            return self.arguments("a bracket", 1).map(|mut inner| inner.remove(0));
        }
        let token = if self.symbol().is_none() { self.next() } else { None };
        match token.map(|token| (&token.kind, token.text)) {
            Some((Kind::Integer(value), _)) => Ok(Node(Formula::Integer(value.clone()), 1)),
            Some((Kind::Decimal(decimal, written), _)) => {
                Ok(Node(self.decimal(decimal, *written), 3))
            }
            Some((_, name)) => self.name(name),
            None => Err(self.expected("a number, a name or a bracket")),
        }
    }

    fn decimal(&self, decimal: &Decimal, written: Written) -> Formula {
        let short = (!self.bare || written == Written::Round)
            && decimal.digits().0 as usize <= EXACT_DIGITS;
        let exact = written != Written::GoingOn && (short || self.in_fraction);
        match exact && (short || decimal.places() <= MAX_COEFFICIENT_DIGITS.0) {
            true => Formula::exactly(decimal, MAX_COEFFICIENT_DIGITS.0),
            false => Formula::Decimal(decimal.clone()),
        }
    }

    /// Exactly `count` expressions in the bracket that comes next.
    fn arguments(&mut self, owner: &str, count: usize) -> Result<Vec<Node>, Error> {
        let close = self.open();
        let mut arguments = vec![self.nested(Self::sum)?];
        while self.take(',') {
            arguments.push(self.nested(Self::sum)?);
        }
        self.require(close)?;
        if arguments.len() != count {
            let wanted = match count {
                1 => "one expression".to_owned(),
                2 => "two expressions".to_owned(),
                _ => format!("{count} expressions"),
            };
            return Err(Error::Syntax(format!("{owner} takes {wanted}, not {}", arguments.len())));
        }
        Ok(arguments)
    }

    /// What `item` reads between the commas of the bracket that comes next, which may be empty.
    fn list<T>(
        &mut self,
        expected: &str,
        item: impl Fn(&mut Self) -> Result<T, Error>,
    ) -> Result<Vec<T>, Error> {
        if !matches!(self.symbol(), Some('(' | '[' | '{')) {
            return Err(self.expected(expected));
        }
        let (close, mut list) = (self.open(), Vec::new());
        while !self.take(close) {
            list.push(item(self)?);
            if self.symbol() != Some(close) {
                self.require(',')?;
            }
        }
        Ok(list)
    }

    fn name(&mut self, name: &'a str) -> Result<Node, Error> {
        if let Some(term) = self.term_of_sequence(name)? {
            return Ok(Node(term, 1));
        }
        if let Some(limit) = self.limit(name)? {
            return Ok(Node(limit, 5));
        }
        if let Some(fraction) = self.fraction(name)? {
            return Ok(Node(fraction, 2));
        }
        if self.index == Some(name) && !self.in_fraction {
            return Ok(Node(Formula::Variable("n".to_owned()), 1));
        }
        if !self.in_fraction
            && let Some(special) = self.special(name)?
        {
            return Ok(special);
        }
        let function = Function::find(name).filter(|function| function.is_reserved());
        if self.in_fraction && function.is_none() {
            let name = if name == "N" && self.mode != Mode::Open { "n" } else { name };
            return Ok(Node(Formula::Variable(name.to_owned()), 1));
        }
        if let Some(function) = function
            && matches!(self.symbol(), Some('(' | '[' | '{'))
        {
            let arguments = self.arguments(name, function.letters().count())?;
            return Ok(self.call(function, arguments));
        }
        let constant = Name::find(name).map(Formula::Named).or_else(|| (self.names)(name));
        if let Some(constant) = constant.or_else(|| Name::loosely(name).map(Formula::Named)) {
            if name.eq_ignore_ascii_case("log2") && self.symbol() == Some('(') {
                return Err(Error::Syntax("write log2(x) as log(x)/log(2)".into()));
            }
            return Ok(Node(constant, 1));
        }
        match function {
            Some(function) => self.unbracketed(function),
            None => Err(Error::UnknownName(excerpt(name), name::similar(name))),
        }
    }

    fn call(&self, function: Function, arguments: Vec<Node>) -> Node {
        let height = arguments.iter().map(|node| node.1).max().unwrap_or(0) + 1;
        let arguments = arguments.into_iter().map(|node| node.0).collect();
        let call = if self.mode == Mode::Verbatim { Formula::Call } else { Formula::call };
        Node(call(function, arguments), height)
    }

    /// The likes of `ln 2` and `√5`, where nothing that follows could belong to the argument.
    fn unbracketed(&mut self, function: Function) -> Result<Node, Error> {
        let name = function.name();
        if function.letters().count() == 1 && !self.tokens.is_empty() && self.symbol().is_none() {
            let argument = self.nested(Self::primary)?;
            if !self.factor_follows() && self.symbol() != Some('^') {
                return Ok(self.call(function, vec![argument]));
            }
        }
        let hint =
            if function == Function::Gamma { ". Euler's constant is euler_gamma" } else { "" };
        Err(Error::Syntax(format!("`{name}` is a function: write {name}(...){hint}")))
    }
}

fn ambiguous(text: String, first: &Formula, second: &Formula) -> Error {
    let [first, second] = [first, second].map(|reading| excerpt(&reading.to_string()));
    Error::Ambiguous(excerpt(&text), first, second)
}
