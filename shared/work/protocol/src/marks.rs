//! The second proof of search, and how it travels in the fields of the first.

use crate::{Node, Opening, Proof, limits};

/// What a proof's root starts with if it holds marks. The kernel's name follows, padded with zeros.
const LABEL: &[u8; 8] = b"marks 2\0";

/// A byte for each stretch of a unit, which only running that stretch gives. Nothing is opened:
/// the server chooses stretches in secret, and runs them again.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Marks {
    /// The arithmetic that made them, such as `avx2`. Only its first 24 bytes are sent.
    pub kernel: String,
    /// One for each stretch, in order: at most [`limits::MARKS`].
    pub bytes: Vec<u8>,
}

impl Marks {
    /// The version of this proof.
    pub const VERSION: u8 = 2;

    /// The marks in a proof, or none if it is a proof of the first version.
    pub fn of(proof: &Proof) -> Option<Self> {
        let name = proof.root.0.strip_prefix(LABEL)?;
        let ([Opening { witnesses, path }] | [Opening { witnesses, path }, _]) =
            &proof.openings[..]
        else {
            return None;
        };
        let kernel = String::from_utf8_lossy(name).trim_end_matches('\0').into();
        let fits = path.is_empty() && witnesses.len() <= limits::MARKS;
        fits.then(|| Self { kernel, bytes: witnesses.clone() })
    }
}

impl From<Marks> for Proof {
    fn from(marks: Marks) -> Self {
        let mut text = LABEL.iter().copied().chain(marks.kernel.into_bytes());
        let root = Node(std::array::from_fn(|_| text.next().unwrap_or(0)));
        Self { root, openings: vec![Opening { witnesses: marks.bytes, path: Vec::new() }] }
    }
}
