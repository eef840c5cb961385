//! Records as a web page: an index, and then a table for each document, in which the rows stand under their sentences.

use std::io::Write;
use std::ops::Range;

use super::field::{Field, FieldType, Value};
use super::rows::Rows;
use super::screen::{may_be_chance, shares, shown, shown_columns, shown_in};
use crate::formats::page::{self, Provenance, escape};

/// A longer table is cut into several.
const TABLE_ROWS: usize = 300;
/// With more documents than this, as the records of a table are, they share their tables.
const OWN_TABLES: usize = 300;

struct Page<'p> {
    rows: &'p Rows,
    provenance: &'p Provenance,
    /// Each row's cells as text.
    cells: Vec<Vec<String>>,
    /// The fields that get a column.
    columns: Vec<usize>,
    shares: Vec<f64>,
    out: Vec<u8>,
}

pub(super) fn page(title: &str, provenance: &Provenance, rows: &Rows) -> Vec<u8> {
    let cell = |(field, value): (&Field, Value)| {
        if field.name().ends_with("doc") {
            provenance.short(&shown(value)).to_owned()
        } else {
            shown_in(field, value)
        }
    };
    let cells =
        (0..rows.len()).map(|row| rows.fields.iter().zip(rows.row(row)).map(cell).collect());
    let mut page = Page {
        rows,
        provenance,
        cells: cells.collect(),
        columns: shown_columns(rows),
        shares: shares(rows),
        out: Vec::new(),
    };
    page.write(title);
    page.out
}

/// The name of a field in plain words.
fn heading(field: &Field) -> String {
    let name = match field.name() {
        name if field.is_added() && name != "page" => return name.to_owned(),
        "doc" => "document",
        "example_doc" => "document of the example",
        "under" => "depends on",
        name => name,
    };
    name[..1].to_uppercase() + &name[1..].replace('_', " ")
}

impl Page<'_> {
    fn get(&self, row: usize, name: &str) -> &str {
        let column = self
            .rows
            .fields
            .iter()
            .position(|field| field.name() == name);
        column.map_or("", |column| &self.cells[row][column])
    }

    fn write(&mut self, title: &str) {
        page::start(title, self.provenance, &mut self.out);
        let is_new =
            |page: &Page, row: usize| row == 0 || page.get(row, "doc") != page.get(row - 1, "doc");
        let documents = (0..self.cells.len())
            .filter(|&row| is_new(self, row))
            .count();
        let has_own_tables = documents <= OWN_TABLES && documents < self.cells.len();
        let mut tables: Vec<Range<usize>> = Vec::new();
        for row in 0..self.cells.len() {
            match tables.last_mut() {
                Some(last) if last.len() < TABLE_ROWS && !(has_own_tables && is_new(self, row)) => {
                    last.end += 1
                }
                _ => tables.push(row..row + 1),
            }
        }
        let is_wanted = |&column: &usize| match self.rows.fields[column].name() {
            "doc" => !has_own_tables && documents > 0 && self.get(0, "doc") != "-",
            "sentence" | "context" | "left" | "right" => false,
            _ => {
                self.rows.fields[column].kind != FieldType::Offset
                    && self.cells.iter().any(|cells| !cells[column].is_empty())
            }
        };
        self.columns = self.columns.iter().copied().filter(is_wanted).collect();
        if tables.is_empty() {
            self.out.extend_from_slice(b"<p>None were found.</p>\n");
        } else if tables.len() > 1 {
            self.write_index(&tables);
        }
        tables
            .into_iter()
            .enumerate()
            .for_each(|(number, rows)| self.write_table(number, rows));
        self.out.extend_from_slice(page::END);
    }

    /// The name of the table that has these `rows`.
    fn name(&self, rows: &Range<usize>) -> String {
        let [first, last] = [rows.start, rows.end - 1].map(|row| self.get(row, "doc"));
        let goes_on = rows.start > 0 && self.get(rows.start - 1, "doc") == first;
        match first {
            "" | "-" if rows.len() == self.cells.len() => String::new(),
            "" | "-" => format!("Rows {} to {}", rows.start + 1, rows.end),
            _ if first != last => format!("{first} to {last}"),
            _ if goes_on => format!("{first}, continued"),
            _ => first.to_owned(),
        }
    }

    fn write_index(&mut self, tables: &[Range<usize>]) {
        self.out.extend_from_slice(b"<ul class=\"index\">\n");
        for (number, rows) in tables.iter().enumerate() {
            let _ = write!(self.out, "<li><a href=\"#t{number}\">");
            escape(&self.name(rows), &mut self.out);
            let _ = writeln!(self.out, "</a> <small>{}</small></li>", rows.len());
        }
        self.out.extend_from_slice(b"</ul>\n");
    }

    fn write_table(&mut self, number: usize, rows: Range<usize>) {
        let _ = write!(self.out, "<section id=\"t{number}\">");
        let name = self.name(&rows);
        if !name.is_empty() {
            self.element("<h2>", &name, "</h2>");
        }
        self.out.extend_from_slice(b"<table>\n<thead><tr>");
        for field in Vec::from_iter(self.columns.iter().map(|&column| &self.rows.fields[column])) {
            self.element(
                if field.kind == FieldType::Text {
                    "<th>"
                } else {
                    "<th class=\"number\">"
                },
                &heading(field),
                "</th>",
            );
        }
        self.out.extend_from_slice(b"</tr></thead>\n");
        for row in rows.clone() {
            let is_same = |name| row > rows.start && self.get(row, name) == self.get(row - 1, name);
            let sentence = self.get(row, "context").to_owned();
            let is_shown = is_same("doc") && is_same("sentence");
            if !sentence.is_empty() && !is_shown {
                self.element(
                    &format!(
                        "<tr class=\"source\"><td colspan=\"{}\">",
                        self.columns.len()
                    ),
                    &sentence,
                    "</td></tr>\n",
                );
            }
            self.write_row(row);
        }
        self.out.extend_from_slice(b"</table></section>\n");
    }

    fn write_row(&mut self, row: usize) {
        self.out.extend_from_slice(b"<tr>");
        for column in self.columns.clone() {
            let (field, text) = (&self.rows.fields[column], self.cells[row][column].clone());
            let class = if field.kind == FieldType::Text {
                ""
            } else {
                " class=\"number\""
            };
            self.element(&format!("<td{class} data-name=\""), &heading(field), "\">");
            if field.name() == "text"
                && self
                    .rows
                    .fields
                    .iter()
                    .any(|field| field.name() == "left" && !field.is_added())
            {
                self.write_match(row, &text);
            } else {
                escape(&text, &mut self.out);
            }
            if field.kind == FieldType::Score && may_be_chance(self.rows, row) {
                self.out.extend_from_slice(b" <small>may be chance</small>");
            } else if field.kind == FieldType::Score {
                let _ = write!(
                    self.out,
                    "<div class=\"bar\" style=\"width: {:.0}%\"></div>",
                    100.0 * self.shares[row]
                );
            }
            self.out.extend_from_slice(b"</td>");
        }
        self.out.extend_from_slice(b"</tr>\n");
    }

    /// A match between its neighbours, with a mark where its sentence has more.
    fn write_match(&mut self, row: usize, text: &str) {
        let [left, right, sentence] =
            ["left", "right", "context"].map(|name| self.get(row, name).to_owned());
        let cut = |is_whole: bool| if is_whole { "" } else { "…" };
        self.element(cut(sentence.starts_with(&left)), &left, " ");
        self.element("<mark>", text, "</mark> ");
        self.element("", &right, cut(sentence.ends_with(&right)));
    }

    fn element(&mut self, start: &str, text: &str, end: &str) {
        self.out.extend_from_slice(start.as_bytes());
        escape(text, &mut self.out);
        self.out.extend_from_slice(end.as_bytes());
    }
}
