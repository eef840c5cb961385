//! A module for each kind of model. Each has a public compiler and a `DECLARATION`.

mod att;
mod cascade;
mod chunk_bigram;
mod entities;
pub(crate) mod grammar;
mod hmm;
mod integrated;
mod language;
mod network;
mod perceptron;
pub(crate) mod phi2;
mod rewrite;

use super::declaration::Declaration;
use crate::model::{Kind, every_kind};

macro_rules! declare {
    ($($kind:ident = $name:literal in $module:ident,)+) => {
        $(pub use $module::*;)+

        pub(super) fn declaration(kind: Kind) -> &'static Declaration {
            match kind {
                $(Kind::$kind => &$module::DECLARATION,)+
            }
        }
    };
}

every_kind!(declare);
