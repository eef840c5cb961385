//! Finding records in documents: a module for each command.
//!
//! A [`Command`] is a struct of options, and gives one type of [`Record`]. The command line, every format and the
//! Python and npm packages all work from those two types. An [`Extraction`] runs a command, by its type or by its name.
//!
//! ```
//! # #[cfg(feature = "english")] {
//! use chunkfst::corpus::Input;
//! use chunkfst::extract::{Entity, EntityOptions, Extraction, OptionValue, Value};
//!
//! let model = chunkfst::Model::english();
//! let text = || [Input::text("report", "The old pumps failed in Paris.".as_bytes())];
//!
//! let places = EntityOptions::default().only(vec!["GPE".into()]);
//! let found: Vec<Entity> = Extraction::of(places, model).records(text())?;
//! assert_eq!((found[0].text.as_str(), found[0].start), ("Paris", Some(24)));
//!
//! let rows = Extraction::new("phrases", model)?.set("bare", OptionValue::Flag(true))?.rows(text())?;
//! assert_eq!(rows.fields()[2].name(), "text");
//! assert_eq!(rows.column(2).next(), Some(Value::Text("old pumps")));
//! # }
//! # Ok::<(), chunkfst::Error>(())
//! ```

mod acronyms;
mod collocations;
mod command;
mod distinct;
mod documents;
mod entities;
mod extraction;
mod filter;
mod find;
mod groups;
mod identity;
mod job;
mod keywords;
mod links;
mod lists;
mod passages;
mod phrases;
mod quotes;
mod redact;
mod relations;
mod rewrite;
mod speech;
mod tally;
mod terms;
mod tree;
mod values;

pub use crate::formats::records::{Field, FieldType, Record, RecordFormat, Rows, Value};
pub use crate::options::OptionValue;
pub use command::{Command, CommandDeclaration};
pub use extraction::Extraction;

/// Lists each command's module and its type of options, and makes the module's types public.
macro_rules! commands {
    ($($module:ident::$options:ident,)+) => {
        $(pub use $module::*;)+

        impl CommandDeclaration {
            /// Every command that finds records.
            pub const ALL: &[CommandDeclaration] = &[$(CommandDeclaration::of::<$options>()),+];
        }
    };
}

commands! {
    phrases::PhraseOptions,
    terms::TermOptions,
    keywords::KeywordOptions,
    acronyms::AcronymOptions,
    entities::EntityOptions,
    links::LinkOptions,
    relations::RelationOptions,
    quotes::QuoteOptions,
    values::ValueOptions,
    collocations::CollocationOptions,
    find::FindOptions,
    passages::PassageOptions,
    documents::DocumentOptions,
    redact::RedactOptions,
    rewrite::RewriteOptions,
}
