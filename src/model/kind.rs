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
