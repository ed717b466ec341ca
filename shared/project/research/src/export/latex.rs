//! A LaTeX document.

use ramanujan_formulas::{Equation, Formula};
use ramanujan_relations::RelationJson;

use super::{Entry, Layout};
use crate::Error;

/// A formula that is wider than the page runs over its edge, so the page is wide and the margins
/// narrow. Formulas are set in the line, where TeX may break them.
pub(super) const PREAMBLE: &str = r"\documentclass{article}
\setlength{\oddsidemargin}{-0.4in}
\setlength{\textwidth}{7.1in}
\setlength{\topmargin}{-0.8in}
\setlength{\textheight}{9.6in}
\setlength{\lineskip}{4pt}
\newcounter{relation}
% The equation, the permanent id, the precision in bits and the RoI.
\newcommand{\relation}[4]{\par\bigskip\stepcounter{relation}\noindent
  \therelation.\quad$\displaystyle #1$\\*[2pt]
  {\footnotesize\texttt{#2}, #3 bits, RoI #4}\par}
\begin{document}
\raggedright
\section*{Relations from Ramanujan@home}
Each holds numerically to the precision given, which is evidence and not a proof,
unless it is marked as proved. Here
$\mathcal{C}[f] = 1 + f(1)/(1 + f(2)/(1 + \cdots))$.
";

pub(super) struct Document;

impl Layout for Document {
    fn entry(&mut self, Entry { relation, names, proof }: Entry) -> Result<String, Error> {
        let RelationJson { id, precision_bits, roi, .. } = relation;
        let statement = relation.statement()?;
        let (mut constants, mut legend) = (statement.members(), String::new());
        for (constant, key) in constants.iter_mut().zip(statement.keys()) {
            let Some(name) = names.get(key) else { continue };
            let left = Formula::Variable(name.replace(' ', "_"));
            let right = std::mem::replace(constant, left.clone());
            legend += &format!(r",\quad {}", Equation { left, right }.latex());
        }
        let equation = statement.polynomial().as_equation(&constants).latex();
        let proof = proof.map(|method| format!(", proved ({method})")).unwrap_or_default();
        let bits = precision_bits.0;
        Ok(format!("\\relation{{{equation}{legend}}}{{{id}}}{{{bits}}}{{{roi}{proof}}}\n"))
    }
}
