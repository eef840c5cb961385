//! OpenFst's text format: `graph.txt`, `input.syms` and `output.syms`.
//!
//! The format has no φ or ρ arcs and splits fields at white space, so writing expands those arcs and
//! percent-encodes the characters of a symbol that would not survive.

use std::fmt::Write as _;
use std::io::{BufWriter, Write};
use std::path::Path;

use hashbrown::HashMap;

use super::{Builder, Cost, Graph, Label, StateId, Symbols};
use crate::atomic::OutputFile;
use crate::error::{Error, InFile, Result, quote};
use crate::input::read_text;
use crate::numbering::Numbering;

const FILES: [&str; 3] = ["graph.txt", "input.syms", "output.syms"];
const EPSILON: &str = "<eps>";

impl Graph {
    /// Writes `graph.txt`, `input.syms` and `output.syms` into `folder`, for OpenFst's `fstcompile`.
    pub fn write_att(&self, folder: impl AsRef<Path>) -> Result<()> {
        let folder = folder.as_ref();
        std::fs::create_dir_all(folder).in_file(folder)?;
        let create = |name| OutputFile::create(&folder.join(name));
        let mut files = [create(FILES[0])?, create(FILES[1])?, create(FILES[2])?];
        let inputs = encoded(&self.inputs);
        let outputs = encoded(&self.outputs);
        self.write_arcs(BufWriter::new(&mut files[0]), &inputs, &outputs)?;
        for (file, names) in files[1..].iter_mut().zip([inputs, outputs]) {
            let lines = names
                .iter()
                .enumerate()
                .map(|(number, name)| format!("{name}\t{number}\n"));
            file.write_all(lines.collect::<String>().as_bytes())?;
        }
        files.into_iter().try_for_each(OutputFile::commit)
    }

    /// Writes `lattice.txt` into `folder`: an acceptor with the input labels that each of `tokens` may have.
    pub(crate) fn write_lattice(
        &self,
        tokens: impl ExactSizeIterator<Item = Vec<(Label, Cost)>>,
        folder: &Path,
    ) -> Result<()> {
        let (mut file, names, end) = (
            OutputFile::create(&folder.join("lattice.txt"))?,
            encoded(&self.inputs),
            tokens.len(),
        );
        for (from, candidates) in tokens.enumerate() {
            let arc = |(label, cost): &(Label, Cost)| {
                format!(
                    "{from}\t{}\t{}\t{}\n",
                    from + 1,
                    names[label.index() + 1],
                    cost.nats()
                )
            };
            file.write_all(String::from_iter(candidates.iter().map(arc)).as_bytes())?;
        }
        writeln!(file, "{end}")?;
        file.commit()
    }

    fn write_arcs(&self, mut out: impl Write, inputs: &[String], outputs: &[String]) -> Result<()> {
        let number = |label: Label| {
            if label.is_ordinary() {
                label.index() + 1
            } else {
                0
            }
        };
        let useful = self.useful_states();
        let mut states = Numbering::from_iter([self.start()]);
        let mut from = 0;
        while let Some(&state) = states.items.get(from) {
            let reading = self
                .inputs
                .iter()
                .flat_map(|(label, _)| self.matches(state, label));
            let arcs = self
                .labelled(state, Label::EPSILON)
                .iter()
                .copied()
                .chain(reading);
            for arc in arcs.filter(|arc| useful[arc.next.index()]) {
                let input = &inputs[number(arc.input)];
                let output = &outputs[number(arc.output)];
                write!(out, "{from}\t{}\t{input}\t{output}", states.add(arc.next))?;
                end_line(&mut out, arc.cost)?;
            }
            if let Some(cost) = self.ending(state) {
                write!(out, "{from}")?;
                end_line(&mut out, cost)?;
            }
            from += 1;
        }
        Ok(out.flush()?)
    }

    /// Reads the files that [`write_att`](Graph::write_att) or OpenFst's `fstprint` writes.
    ///
    /// Symbol 0 is ε. Labels are names from the tables, or else numbers. Lines have the transducer's
    /// four or five fields, or an acceptor's three or four.
    pub fn read_att(folder: impl AsRef<Path>) -> Result<Graph> {
        let [graph, inputs, outputs] = FILES.map(|name| folder.as_ref().join(name));
        let mut builder = Builder::new();
        let inputs = Table::parse(&read_text(&inputs)?, &mut builder.inputs).in_file(inputs)?;
        let outputs = Table::parse(&read_text(&outputs)?, &mut builder.outputs).in_file(outputs)?;
        parse_arcs(&read_text(&graph)?, builder, &inputs, &outputs).in_file(graph)
    }
}

fn end_line(out: &mut impl Write, cost: Cost) -> std::io::Result<()> {
    // Six decimals tell any two costs apart.
    if cost == Cost::ZERO {
        writeln!(out)
    } else {
        writeln!(out, "\t{:.6}", cost.nats())
    }
}

/// The written names of ε and of every symbol.
fn encoded(symbols: &Symbols) -> Vec<String> {
    let encode = |name: &str| {
        let mut text = String::new();
        for (at, c) in name.char_indices() {
            let ambiguous =
                escaped_byte(&name.as_bytes()[at..]).is_some() || (at == 0 && name == EPSILON);
            if c == ' ' || c.is_ascii_control() || ambiguous {
                let _ = write!(text, "%{:02X}", c as u32);
            } else {
                text.push(c);
            }
        }
        text
    };
    std::iter::once(EPSILON.to_owned())
        .chain(symbols.iter().map(|(_, name)| encode(name)))
        .collect()
}

/// The ASCII byte that a `%XX` at the start of `text` stands for.
fn escaped_byte(text: &[u8]) -> Option<u8> {
    let [b'%', high, low, ..] = *text else {
        return None;
    };
    let byte = (high as char).to_digit(8)? * 16 + (low as char).to_digit(16)?;
    Some(byte as u8)
}

fn decoded(mut name: &str) -> String {
    let mut text = String::new();
    while let Some(c) = name.chars().next() {
        let (c, length) =
            escaped_byte(name.as_bytes()).map_or((c, c.len_utf8()), |byte| (byte as char, 3));
        text.push(c);
        name = &name[length..];
    }
    text
}

/// The labels of one symbol file.
#[derive(Default)]
struct Table {
    by_name: HashMap<String, Label>,
    by_number: HashMap<u64, Label>,
}

impl Table {
    fn parse(text: &str, symbols: &mut Symbols) -> Result<Table> {
        let mut table = Table::default();
        table.by_number.insert(0, Label::EPSILON);
        for line in text.lines().filter(|line| !line.trim_ascii().is_empty()) {
            let entry = line.trim_ascii().rsplit_once([' ', '\t']);
            let Some((name, Ok(number))) =
                entry.map(|(name, number)| (name.trim_ascii(), number.parse()))
            else {
                return Err(
                    Error::input("a symbol and its number", quote(line)).at_part(text, line)
                );
            };
            let label = if number == 0 {
                Label::EPSILON
            } else {
                symbols.add(&decoded(name))
            };
            table.by_name.insert(name.to_owned(), label);
            table.by_number.insert(number, label);
        }
        Ok(table)
    }

    fn get(&self, field: &str, numeric: bool) -> Option<Label> {
        if numeric {
            self.by_number.get(&field.parse::<u64>().ok()?)
        } else {
            self.by_name.get(field)
        }
        .copied()
    }
}

fn parse_arcs(text: &str, mut builder: Builder, inputs: &Table, outputs: &Table) -> Result<Graph> {
    let Layout {
        numeric_inputs,
        numeric_outputs,
        is_acceptor,
    } = layout(text, inputs, outputs);
    let wrong =
        |expected: &str, field: &str| Error::input(expected, quote(field)).at_part(text, field);
    let mut states = HashMap::new();
    for row in rows(text).filter(|row| !row.is_empty()) {
        let mut state = |field: &str| -> Result<StateId> {
            let number: u64 = field.parse().map_err(|_| wrong("a state number", field))?;
            Ok(*states
                .entry(number)
                .or_insert_with(|| builder.add_state(field)))
        };
        let from = state(row[0])?;
        let next = if row.len() > 2 {
            Some(state(row[1])?)
        } else {
            None
        };
        if let Some(extra) = row.get(5) {
            return Err(wrong("at most five fields", extra));
        }
        let column = next.map_or(1, |_| 4 - usize::from(is_acceptor));
        let weight = row.get(column).copied();
        let nats = weight.map_or(Ok(0.0), |field| {
            field.parse().map_err(|_| wrong("a weight", field))
        })?;
        if nats == f64::INFINITY {
            continue;
        }
        let cost = Cost::new(nats);
        cost.check().map_err(|error| error.at_part(text, row[0]))?;
        let Some(next) = next else {
            builder.set_final(from, cost);
            continue;
        };
        let input = inputs
            .get(row[2], numeric_inputs)
            .ok_or_else(|| wrong("a symbol of input.syms", row[2]))?;
        let output = match row.get(3).filter(|_| !is_acceptor) {
            Some(field) => outputs
                .get(field, numeric_outputs)
                .ok_or_else(|| wrong("a symbol of output.syms", field))?,
            None => builder.outputs.adopt(&builder.inputs, input),
        };
        builder.add_arc(from, input, output, cost, next);
        builder.check_size()?;
    }
    if states.is_empty() {
        return Err(Error::input("arcs or final states", "an empty file"));
    }
    builder.build()
}

fn rows(text: &str) -> impl Iterator<Item = Vec<&str>> {
    text.lines()
        .map(|line| line.split_ascii_whitespace().collect())
}

/// How a file of arcs is written.
struct Layout {
    numeric_inputs: bool,
    numeric_outputs: bool,
    is_acceptor: bool,
}

fn layout(text: &str, inputs: &Table, outputs: &Table) -> Layout {
    let rows = || rows(text);
    // Decided for the whole file, since a name may itself be a number.
    let numeric = |column: usize, table: &Table| {
        let fields = || rows().filter_map(|row| row.get(column).copied());
        fields().any(|field| table.get(field, false).is_none())
            && fields().all(|f| f.parse::<u64>().is_ok())
    };
    let numeric_inputs = numeric(2, inputs);
    let numeric_outputs = numeric(3, outputs);
    // A fourth field is a weight if some arc lacks it, or if it is a number that cannot be a label.
    let is_weight = |field: &str| {
        let is_label = outputs.get(field, false).is_some()
            || (numeric_inputs && outputs.get(field, true).is_some());
        field.parse::<f64>().is_ok() && !is_label
    };
    let is_acceptor = rows()
        .all(|row| row.len() < 5 && row.get(3).is_none_or(|field| field.parse::<f64>().is_ok()))
        && rows().any(|row| row.len() == 3 || row.get(3).is_some_and(|field| is_weight(field)));
    Layout {
        numeric_inputs,
        numeric_outputs,
        is_acceptor,
    }
}
