//! The instruction set that the kernels use, chosen at run time.
//!
//! Each set rounds and groups in its own way, and so takes its own path to the same relations. A
//! server has to retrace the path of any host, so every processor can imitate every set.

use std::any::TypeId;

use pulp::{Arch, Scalar128b, Scalar256b, Scalar512b, Simd, WithSimd};

/// An instruction set that this processor has, or imitates.
#[derive(Debug, Clone, Copy, derive_more::Display)]
#[display("{}", self.name())]
pub struct Isa {
    arch: Arch,
    imitated: Option<Width>,
}

/// The doubles in a vector. Apart from this, all sets with a fused multiply-add compute alike.
#[derive(Debug, Clone, Copy)]
enum Width {
    Eight,
    Four,
    Two,
}

const IMITATIONS: [(&str, Width); 3] =
    [("avx512", Width::Eight), ("avx2", Width::Four), ("neon", Width::Two)];

impl Isa {
    /// The name of every instruction set, of any processor.
    pub const NAMES: [&str; 4] = ["avx2", "avx512", "neon", "portable"];

    fn native(arch: Arch) -> Self {
        Self { arch, imitated: None }
    }

    /// The widest that this processor has.
    pub fn best() -> Self {
        Self::native(Arch::new())
    }

    /// All that this processor has, the widest first. The last is portable code.
    pub fn available() -> Vec<Self> {
        let mut all = vec![Self::best()];
        #[cfg(target_arch = "x86_64")]
        all.extend(pulp::x86::V3::try_new().map(|avx2| Self::native(Arch::V3(avx2))));
        all.push(Self::native(Arch::Scalar));
        all.dedup_by_key(|isa| isa.name());
        all
    }

    /// The set with this name. If this processor lacks it, it is imitated bit for bit.
    pub fn named(name: &str) -> Option<Self> {
        let own = Self::available().into_iter().find(|isa| isa.name() == name);
        own.or_else(|| Self::imitating(name))
    }

    /// An imitation of the set with this name, even if this processor has it.
    pub fn imitating(name: &str) -> Option<Self> {
        let &(_, width) = IMITATIONS.iter().find(|(known, _)| *known == name)?;
        Some(Self { arch: Arch::new(), imitated: Some(width) })
    }

    /// `avx512`, `avx2`, `neon` or `portable`.
    pub fn name(self) -> &'static str {
        match (self.imitated, self.arch) {
            (Some(width), _) => IMITATIONS[width as usize].0,
            #[cfg(target_arch = "x86_64")]
            (_, Arch::V4(_)) => "avx512",
            #[cfg(target_arch = "x86_64")]
            (_, Arch::V3(_)) => "avx2",
            #[cfg(target_arch = "aarch64")]
            (_, Arch::Neon(_)) => "neon",
            _ => "portable",
        }
    }

    pub(crate) fn is_imitated(self) -> bool {
        self.imitated.is_some()
    }

    #[inline(always)]
    pub(crate) fn dispatch<Op: WithSimd>(self, op: Op) -> Op::Output {
        if self.is_imitated() { self.imitate(op) } else { self.natively(op) }
    }

    /// Runs `op` on the processor's own vectors.
    #[inline(always)]
    pub(crate) fn natively<Op: WithSimd>(self, op: Op) -> Op::Output {
        match self.arch {
            #[cfg(target_arch = "x86_64")]
            Arch::V4(simd) => Simd::vectorize(simd, op),
            #[cfg(target_arch = "x86_64")]
            Arch::V3(simd) => Simd::vectorize(simd, op),
            #[cfg(target_arch = "aarch64")]
            Arch::Neon(simd) => Simd::vectorize(simd, op),
            // Not `Scalar128b`, which calls the C library for every multiply-add.
            _ => Simd::vectorize(pulp::Scalar, op),
        }
    }

    /// Runs `op` on vectors of the imitated width: made of AVX2's if possible, or else of doubles.
    pub(crate) fn imitate<Op: WithSimd>(self, op: Op) -> Op::Output {
        #[cfg(target_arch = "x86_64")]
        if let Some(avx2) = pulp::x86::V3::try_new() {
            use pulp::x86::{V3_128b, V3_512b};
            match self.imitated {
                Some(Width::Eight) => return Simd::vectorize(avx2, Instead(V3_512b(avx2), op)),
                Some(Width::Two) => return Simd::vectorize(avx2, Instead(V3_128b(avx2), op)),
                _ => {}
            }
        }
        match self.imitated {
            Some(Width::Eight) => op.with_simd(Scalar512b),
            Some(Width::Four) => op.with_simd(Scalar256b),
            _ => op.with_simd(Scalar128b),
        }
    }
}

/// An operation that runs on these vectors, whichever it is offered.
#[cfg(target_arch = "x86_64")]
struct Instead<S, Op>(S, Op);

#[cfg(target_arch = "x86_64")]
impl<S: Simd, Op: WithSimd> WithSimd for Instead<S, Op> {
    type Output = Op::Output;

    #[inline(always)]
    fn with_simd<T: Simd>(self, _: T) -> Op::Output {
        self.1.with_simd(self.0)
    }
}

/// Whether the minimum and the maximum of `S` must be made of comparisons, to treat a NaN as the
/// vectors of x86 do. The portable code has a way of its own, which is the same everywhere.
#[inline(always)]
pub(crate) fn compares_for_extremes<S: Simd>() -> bool {
    let id = TypeId::of::<S>();
    (id == TypeId::of::<Scalar128b>())
        | (id == TypeId::of::<Scalar256b>())
        | (id == TypeId::of::<Scalar512b>())
        | (!cfg!(target_arch = "x86_64") & (id != TypeId::of::<pulp::Scalar>()))
}
