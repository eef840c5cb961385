//! Records, such as phrases and terms, in every format. Each writer works from a list of [`Field`]s.

mod concordance;
mod field;
mod layout;
mod lines;
mod output;
mod rows;
mod screen;

pub(crate) use field::{Column, Record};
pub use field::{Field, FieldType, Value};
pub(crate) use layout::Layout;
pub(crate) use lines::on_one_line;
pub use output::RecordFormat;
pub(crate) use output::{Batch, Output};
pub use rows::Rows;
