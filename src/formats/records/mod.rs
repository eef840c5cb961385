//! Records, such as phrases and terms, in every format. Each writer works from a list of [`Field`]s.

mod columns;
mod concordance;
mod field;
mod lines;
mod output;
mod record;
mod rows;
mod screen;
mod table_page;

pub(crate) use screen::CHANCE;

pub(crate) use columns::Columns;
pub use field::{Field, FieldType, Value};
pub use output::RecordFormat;
pub(crate) use output::{Batch, Output};
pub use record::Record;
pub(crate) use record::{Cell, Column, record};
pub use rows::Rows;
