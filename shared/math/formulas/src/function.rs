//! The functions that a formula may use. A new one is a row of this table: the compiler then names
//! each match that must decide what it is worth, how it is exported, and what is proved of it.

/// How a function is typeset.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Look {
    /// Its name in upright letters, and its arguments in brackets.
    Name,
    /// The same, with this command of LaTeX for the name.
    Command(&'static str),
    /// A symbol in LaTeX, with the argument at this place as its index.
    Indexed(&'static str, usize),
    /// A root sign with this index.
    Root(u8),
    /// Between bars.
    Bars,
    /// Before an exclamation mark.
    Factorial,
    /// One argument over the other, in brackets.
    Binomial,
    /// Its name, and after its first argument the others in so many lists of one length.
    Lists(usize),
}

macro_rules! functions {
    ($($Variant:ident $name:literal $(| $alias:literal)*, $letters:literal, $look:expr;)*) => {
        /// A real function.
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Function {
            $(#[doc = concat!("`", $name, "`, of ", $letters, ".")] $Variant,)*
        }

        impl Function {
            /// Every function.
            pub const ALL: &[Self] = &[$(Self::$Variant),*];

            /// The name under which it is printed, and then its other names.
            fn names(self) -> &'static [&'static str] {
                match self { $(Self::$Variant => &[$name $(, $alias)*],)* }
            }

            /// The letters by which definitions know its arguments.
            pub fn letters(self) -> impl Iterator<Item = &'static str> {
                match self { $(Self::$Variant => $letters,)* }.split(' ')
            }

            /// How it is typeset.
            pub fn look(self) -> Look {
                use Look::*;
                match self { $(Self::$Variant => $look,)* }
            }
        }
    };
}

functions! {
    Abs "abs", "x", Bars;
    Acos "acos" | "arccos", "x", Command("arccos");
    Acosh "acosh" | "arccosh" | "arcosh", "x", Name;
    Agm "agm" | "arithmeticgeometricmean", "x y", Name;
    Asin "asin" | "arcsin", "x", Command("arcsin");
    Asinh "asinh" | "arcsinh" | "arsinh", "x", Name;
    Atan "atan" | "arctan", "x", Command("arctan");
    Atanh "atanh" | "arctanh" | "artanh", "x", Name;
    BesselI "besseli", "v x", Indexed("I", 0);
    BesselJ "besselj", "v x", Indexed("J", 0);
    BesselK "besselk", "v x", Indexed("K", 0);
    Binomial "binomial" | "binom", "x y", Binomial;
    Cbrt "cbrt" | "cuberoot", "x", Root(3);
    Clausen "clausen", "s x", Indexed(r"\mathrm{Cl}", 0);
    ClCos "clcos", "s x", Name;
    ClSin "clsin", "s x", Name;
    Cos "cos", "x", Command("cos");
    Cosh "cosh", "x", Command("cosh");
    Digamma "digamma" | "psi", "x", Name;
    DirichletBeta "dirichlet_beta" | "dirichletbeta", "s", Name;
    DirichletL "dirichlet_l", "s d", Indexed("L", 1);
    Eint1 "eint1" | "e1", "x", Name;
    EllipE "ellipe" | "elliptice", "m", Name;
    EllipK "ellipk" | "elliptick", "m", Name;
    EllipticL "elliptic_l" | "ellipticl", "s a1 a2 a3 a4 a6", Lists(1);
    Erf "erf", "x", Name;
    Erfc "erfc", "x", Name;
    Erfi "erfi", "x", Name;
    // Its arguments are s, all the levels, and then all the exponents.
    EtaL "eta_l" | "etal", "s d r", Lists(2);
    Exp "exp", "x", Command("exp");
    Factorial "factorial", "x", Factorial;
    Gamma "gamma", "x", Command("Gamma");
    GammaInc "gammainc" | "incgam" | "uppergamma", "a x", Command("Gamma");
    GammaIncLower "gammainc_lower" | "lowergamma" | "incgamc", "a x", Command("gamma");
    Harmonic "harmonic" | "harmonicnumber", "x", Name;
    HarmonicOfOrder "harmonic", "x r", Name;
    HurwitzZeta "hurwitz_zeta" | "hurwitzzeta" | "zetahurwitz" | "hurwitz", "s a", Command("zeta");
    LambertW "lambertw" | "productlog", "x", Name;
    LambertWBranch "lambertw", "x k", Name;
    LerchPhi "lerchphi" | "hurwitzlerchphi", "z s a", Name;
    Log "log" | "ln", "x", Command("ln");
    // It takes any number of arguments.
    Mzv "mzv" | "zetamult" | "multizeta" | "multiplezeta" | "multiple_zeta", "s", Name;
    Polygamma "polygamma", "m x", Indexed(r"\psi", 0);
    Polylog "polylog" | "li", "s z", Indexed(r"\mathrm{Li}", 0);
    Sin "sin", "x", Command("sin");
    Sinh "sinh", "x", Command("sinh");
    Sqrt "sqrt", "x", Root(2);
    Tan "tan", "x", Command("tan");
    Tanh "tanh", "x", Command("tanh");
    Zeta "zeta", "x", Command("zeta");
    ZetaDerivative "zeta_derivative" | "zetaderivative", "s k", Name;
    // Hurwitz's function as it was typed `zeta(s, a)`, which has a second meaning to remark on.
    ZetaOfTwo "hurwitz_zeta", "s a", Command("zeta");
}

impl Function {
    /// The name under which it is printed.
    pub fn name(self) -> &'static str {
        self.names()[0]
    }

    /// The function with this name or alias, in any letter case.
    pub fn find(name: &str) -> Option<Self> {
        let has_it = |known: &Self| known.names().iter().any(|own| own.eq_ignore_ascii_case(name));
        Self::ALL.iter().copied().find(has_it)
    }

    /// The function of the same name that takes so many arguments. The items of lists count one by one.
    pub fn with_count(self, count: usize) -> Option<Self> {
        Self::ALL.iter().copied().find(|other| other.name() == self.name() && other.takes(count))
    }

    fn takes(self, count: usize) -> bool {
        match self {
            Self::Mzv => count > 0,
            Self::EtaL => count > 1 && count % 2 == 1,
            _ => count == self.letters().count(),
        }
    }

    /// Its arguments that stand alone, and then those of each of its lists.
    pub fn grouped<T>(self, arguments: &[T]) -> (&[T], impl Iterator<Item = &[T]>) {
        let (alone, lists) = match self.look() {
            Look::Lists(lists) => (arguments.len().min(1), lists),
            _ => (arguments.len(), 1),
        };
        let (alone, rest) = arguments.split_at(alone);
        (alone, rest.chunks((rest.len() / lists).max(1)))
    }

    /// Whether its name can be nothing else. The names of later functions cannot be taken from the
    /// constants that libraries hold, so those are functions only before a bracket.
    pub fn is_reserved(self) -> bool {
        use Function::*;
        let elementary = [Abs, Sqrt, Cbrt, Exp, Log, Sin, Cos, Tan, Sinh, Cosh, Tanh];
        let others = [Asin, Acos, Atan, Asinh, Acosh, Atanh, Gamma, Zeta, Erf, Erfc, Agm];
        elementary.contains(&self) || others.contains(&self)
    }
}
