//! The symbols of named constants, from the little LaTeX that the catalogue writes them in.

use std::iter::Peekable;
use std::str::Chars;

use maud::{Markup, html};

const GREEK: &str = "alpha α beta β gamma γ delta δ epsilon ϵ zeta ζ eta η theta θ kappa κ \
    lambda λ mu μ nu ν xi ξ pi π rho ρ sigma σ tau τ varphi φ chi χ psi ψ omega ω \
    Gamma Γ Delta Δ Theta Θ Lambda Λ Pi Π Sigma Σ Phi Φ Psi Ψ Omega Ω";

/// A symbol, or a part of one.
#[derive(Debug, PartialEq)]
pub(super) enum Symbol {
    Italic(char),
    Upright(String),
    /// The name of a function, before its argument.
    Operator(String),
    Number(String),
    Sign(char),
    Row(Vec<Symbol>),
    Below(Box<Symbol>, Box<Symbol>),
    Above(Box<Symbol>, Box<Symbol>),
    Root(Option<String>, Box<Symbol>),
}

type Source<'a> = Peekable<Chars<'a>>;

fn take_while(source: &mut Source, test: fn(&char) -> bool) -> String {
    std::iter::from_fn(|| source.next_if(test)).collect()
}

/// The letter that LaTeX calls `name`.
pub(super) fn greek(name: &str) -> Option<char> {
    GREEK.split(' ').skip_while(|word| *word != name).nth(1)?.chars().next()
}

impl Symbol {
    pub(super) fn parse(latex: &str) -> Self {
        Self::row(&mut latex.chars().peekable())
    }

    fn row(source: &mut Source) -> Self {
        let mut row = Vec::new();
        while let Some(mut part) = Self::atom(source) {
            while let Some(mark) = source.next_if(|c| matches!(c, '_' | '^')) {
                let script = Box::new(Self::atom(source).unwrap_or(Self::Row(Vec::new())));
                let attach = if mark == '_' { Self::Below } else { Self::Above };
                part = attach(Box::new(part), script);
            }
            row.push(part);
        }
        Self::Row(row)
    }

    fn atom(source: &mut Source) -> Option<Self> {
        take_while(source, |c| *c == ' ');
        Some(match source.next()? {
            '}' => return None,
            '{' => Self::row(source),
            '\\' => Self::command(&take_while(source, char::is_ascii_alphabetic), source)?,
            digit @ '0'..='9' => {
                let rest = take_while(source, |c| c.is_ascii_digit() || *c == '.');
                Self::Number(format!("{digit}{rest}"))
            }
            letter if letter.is_alphabetic() => Self::Italic(letter),
            sign => Self::Sign(sign),
        })
    }

    fn command(name: &str, source: &mut Source) -> Option<Self> {
        Some(match (name, greek(name)) {
            ("mathrm", _) => Self::Upright(Self::atom(source)?.text()),
            ("sqrt", _) => {
                let index = source.next_if_eq(&'[').map(|_| take_while(source, |c| *c != ']'));
                source.next_if_eq(&']');
                Self::Root(index, Box::new(Self::atom(source)?))
            }
            (_, Some(letter)) if letter.is_uppercase() => Self::Upright(letter.into()),
            (_, Some(letter)) => Self::Italic(letter),
            _ => Self::Operator(name.to_owned()),
        })
    }

    /// Whether an exponent needs brackets to apply to all of it.
    pub(super) fn is_compound(&self) -> bool {
        match self {
            Self::Row(row) => row.iter().any(Self::is_compound),
            Self::Operator(_) | Self::Above(..) | Self::Root(..) => true,
            _ => false,
        }
    }

    pub(super) fn mathml(&self) -> Markup {
        html! {
            @match self {
                Self::Italic(letter) => mi { (letter) },
                Self::Upright(text) => mi mathvariant="normal" { (text) },
                Self::Operator(name) => { mi { (name) } mspace width="0.17em" {} },
                Self::Number(digits) => mn { (digits) },
                Self::Sign(sign) => mo stretchy="false" lspace="0" rspace="0" { (sign) },
                Self::Row(row) => mrow { @for part in row { (part.mathml()) } },
                Self::Below(base, script) => msub { (base.mathml()) (script.mathml()) },
                Self::Above(base, script) => msup { (base.mathml()) (script.mathml()) },
                Self::Root(None, inner) => msqrt { (inner.mathml()) },
                Self::Root(Some(index), inner) => mroot { (inner.mathml()) mn { (index) } },
            }
        }
    }

    /// Its characters in a line.
    pub(super) fn text(&self) -> String {
        self.runs(0).into_iter().map(|run| run.text).collect()
    }

    /// Its text as SVG needs it, at `level` steps above the base line.
    pub(super) fn runs(&self, level: i8) -> Vec<Run> {
        let run = |text: String, level| vec![Run { text, level, italic: false }];
        match self {
            Self::Italic(letter) => vec![Run { text: letter.to_string(), level, italic: true }],
            Self::Upright(text) | Self::Number(text) => run(text.clone(), level),
            Self::Operator(name) => run(format!("{name}\u{a0}"), level),
            Self::Sign(sign) => run(sign.to_string(), level),
            Self::Row(row) => row.iter().flat_map(|part| part.runs(level)).collect(),
            Self::Below(base, script) => [base.runs(level), script.runs(level - 1)].concat(),
            Self::Above(base, script) => [base.runs(level), script.runs(level + 1)].concat(),
            Self::Root(index, inner) => {
                let index = index.clone().map(|index| run(index, level + 1)).unwrap_or_default();
                [index, run("√".to_owned(), level), inner.runs(level)].concat()
            }
        }
    }
}

/// Characters in one style.
#[derive(Debug, Clone, PartialEq)]
pub struct Run {
    /// The characters.
    pub text: String,
    /// Above 0 for a superscript, and below for a subscript.
    pub level: i8,
    /// Whether they slant.
    pub italic: bool,
}

#[cfg(test)]
mod tests {
    use ramanujan_constants::named;

    use super::*;

    #[test]
    fn the_catalogue_uses_no_command_that_would_show_as_its_name() {
        for named in named::all() {
            let text = Symbol::parse(named.latex).text();
            assert!(!text.is_empty() && !text.contains(['\\', '{', '}', '[']), "{text}");
            assert!(!text.contains('\u{a0}') || text.starts_with("ln"), "{text}");
        }
    }

    #[test]
    fn scripts_and_roots_nest() {
        assert_eq!(Symbol::parse(r"e^{\pi\sqrt{163}}").text(), "eπ√163");
        assert_eq!(
            Symbol::parse(r"\sqrt[12]{2}").mathml().0,
            "<mrow><mroot><mrow><mn>2</mn></mrow><mn>12</mn></mroot></mrow>"
        );
    }
}
