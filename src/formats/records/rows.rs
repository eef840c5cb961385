//! Records of any type, held in memory.

use std::ops::Range;

use super::field::{Field, Value};

#[derive(Clone, Debug)]
enum Cell {
    Missing,
    Text(Range<usize>),
    Literal(Range<usize>),
    Integer(usize),
    Number(f64),
    Boolean(bool),
}

/// The records of one run, as a table.
#[derive(Clone, Debug, Default)]
pub struct Rows {
    pub(super) fields: Vec<Field>,
    /// Row after row. Their strings lie in `text`.
    cells: Vec<Cell>,
    text: String,
}

impl Rows {
    /// The fields of every row, in order.
    pub fn fields(&self) -> &[Field] {
        &self.fields
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.cells.len() / self.fields.len().max(1)
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.cells.is_empty()
    }

    /// The values of row `index`, from 0: one for each field, or none if there is no such row.
    pub fn row(&self, index: usize) -> impl Iterator<Item = Value<'_>> {
        let width = self.fields.len();
        self.cells
            .iter()
            .skip(index.saturating_mul(width))
            .take(width)
            .map(|cell| self.value(cell))
    }

    /// The values of field `index`, from 0: one for each row, or none if there is no such field.
    pub fn column(&self, index: usize) -> impl Iterator<Item = Value<'_>> {
        let cells = self
            .cells
            .get(index..)
            .filter(|_| index < self.fields.len())
            .unwrap_or_default();
        cells
            .iter()
            .step_by(self.fields.len().max(1))
            .map(|cell| self.value(cell))
    }

    /// The rows as records of type `R`. A field that they lack has its default.
    pub(crate) fn records<R: super::Record>(&self) -> Vec<R> {
        let mut records = Vec::from_iter(std::iter::repeat_with(R::default).take(self.len()));
        for column in R::COLUMNS {
            let index = self
                .fields
                .iter()
                .position(|field| field.name == column.field.name);
            for (record, value) in records
                .iter_mut()
                .zip(self.column(index.unwrap_or(usize::MAX)))
            {
                (column.set)(record, value);
            }
        }
        records
    }

    fn value(&self, cell: &Cell) -> Value<'_> {
        match cell {
            Cell::Missing => Value::Missing,
            Cell::Text(place) => Value::Text(&self.text[place.clone()]),
            Cell::Literal(place) => Value::Literal(&self.text[place.clone()]),
            Cell::Integer(integer) => Value::Integer(*integer),
            Cell::Boolean(truth) => Value::Boolean(*truth),
            Cell::Number(number) => Value::Number(*number),
        }
    }

    pub(super) fn push(&mut self, value: Value) {
        let mut keep = |text: &str| {
            self.text.push_str(text);
            self.text.len() - text.len()..self.text.len()
        };
        self.cells.push(match value {
            Value::Missing => Cell::Missing,
            Value::Text(text) => Cell::Text(keep(text)),
            Value::Literal(literal) => Cell::Literal(keep(literal)),
            Value::Integer(integer) => Cell::Integer(integer),
            Value::Boolean(truth) => Cell::Boolean(truth),
            Value::Number(number) => Cell::Number(number),
        });
    }

    /// Moves the values of `other` to the end.
    pub(super) fn append(&mut self, other: &mut Rows) {
        for cell in &other.cells {
            self.push(other.value(cell));
        }
        other.cells.clear();
        other.text.clear();
    }
}
