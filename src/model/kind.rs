//! The list of the kinds of model.

/// Hands the list to the macro `$then`: each kind's compiler, its name, and its module in `compile/kinds/`.
/// A new kind goes last.
macro_rules! every_kind {
    ($then:ident) => {
        $then! {
            Integrated = "integrated" in integrated,
            Hmm = "hmm" in hmm,
            Phi2 = "phi2" in phi2,
            ChunkBigram = "chunk-bigram" in chunk_bigram,
            Perceptron = "perceptron" in perceptron,
            Grammar = "grammar" in grammar,
            Att = "att" in att,
            Network = "network" in network,
            Cascade = "cascade" in cascade,
            Language = "language" in language,
            Entities = "entities" in entities,
            Rewrite = "rewrite" in rewrite,
        }
    };
}

pub(crate) use every_kind;

macro_rules! define_kind {
    ($($kind:ident = $name:literal in $module:ident,)+) => {
        crate::named::named_enum! {
            /// The compiler that made a model. Decoding does not depend on it.
            Kind {
                $(
                    #[doc = concat!("See [`", stringify!($kind), "`](crate::compile::", stringify!($kind), ").")]
                    $kind = $name,
                )+
            }
        }
    };
}

every_kind!(define_kind);

impl Kind {
    /// The part that shows a model of this kind best, if that is not its first.
    pub(super) fn drawn_part(self) -> Option<&'static str> {
        (self == Kind::Phi2).then_some("cuts")
    }

    /// Whether the costs of its arcs stand for probabilities.
    pub(super) fn has_probabilities(self) -> bool {
        matches!(
            self,
            Kind::Integrated | Kind::Hmm | Kind::Phi2 | Kind::ChunkBigram | Kind::Grammar
        )
    }
}
