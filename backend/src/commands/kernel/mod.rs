//! Searches that need no project.

pub(crate) mod experiment;
mod input;
pub(crate) mod pslq;
pub(crate) mod search;
pub(crate) mod sieve;
pub(crate) mod survey;
mod vectors;

use ramanujan_relations::{Algorithm, Isa};

#[derive(Clone, Copy, clap::ValueEnum)]
enum AlgorithmName {
    /// The fastest: PSLQ for few numbers, and blocks for many
    Auto,
    /// Two-level multipair PSLQ
    Pslq,
    /// LLL in blocks
    Blocks,
    /// LLL in doubles
    Lll,
    /// Plain PSLQ in MPFR: slow, for comparison
    Reference,
}

/// The options that `pslq` and `search` share.
#[derive(clap::Args)]
struct Kernel {
    /// The least Return on Investment of a relation [default: 2]
    #[arg(long, value_name = "ROI", value_parser = cutoff)]
    min_roi: Option<f64>,
    /// How to reduce
    #[arg(long, default_value = "auto")]
    algorithm: AlgorithmName,
    /// The vector instructions: auto, avx512, avx2, neon or portable
    #[arg(long, default_value = "auto", value_name = "NAME", value_parser = instructions)]
    isa: Isa,
}

impl Kernel {
    fn min_roi(&self) -> f64 {
        self.min_roi.unwrap_or(2.0)
    }

    fn algorithm(&self) -> Algorithm {
        match self.algorithm {
            AlgorithmName::Auto => Algorithm::Auto,
            AlgorithmName::Blocks => Algorithm::Blocks,
            AlgorithmName::Pslq => Algorithm::Pslq,
            AlgorithmName::Lll => Algorithm::Lll,
            AlgorithmName::Reference => Algorithm::Reference,
        }
    }
}

/// At an RoI of 1 a relation takes as many bits as it explains, and any numbers have one.
fn cutoff(text: &str) -> Result<f64, &'static str> {
    let roi = text.parse().ok().filter(|roi: &f64| *roi > 1.0 && roi.is_finite());
    roi.ok_or("it must be a number above 1")
}

fn instructions(name: &str) -> Result<Isa, String> {
    let available = Isa::available();
    let found = available.iter().find(|isa| name == "auto" || isa.name() == name);
    found.copied().ok_or_else(|| {
        let names: Vec<&str> = available.iter().map(|isa| isa.name()).collect();
        format!("this processor has {}", names.join(", "))
    })
}
