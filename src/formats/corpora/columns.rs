//! The shape of a `conll` file: how a line splits into fields, and what each field is.

use std::borrow::Cow;

use crate::error::{Error, Result, quote};
use crate::sentence::chunk_tags;

pub(crate) const DOCUMENT_BREAK: &str = "-DOCSTART-";

/// What a column holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Word,
    Tag,
    Chunk,
    /// A sentence begins wherever this field changes.
    Sentence,
    Other,
}

/// The names that header rows and `--columns` use, with all but their letters dropped.
const NAMES: [(Role, &str); 5] = [
    (Role::Word, "word words token tokens form text"),
    (Role::Tag, "tag tags pos postag postags xpos upos partofspeech"),
    (Role::Chunk, "chunk chunks chunktag chunktags iob bio label phrase"),
    (Role::Sentence, "sentence sent sentenceid sentid"),
    (
        Role::Other,
        " id index no lemma ne ner nertag nertags entity other ignore skip constraint pred predicted",
    ),
];

impl Role {
    fn named(name: &str) -> Option<Role> {
        let letters = name.replace(|c: char| !c.is_alphabetic(), "").to_lowercase();
        NAMES.iter().find(|(_, names)| names.split(' ').any(|known| known == letters)).map(|&(role, _)| role)
    }

    /// Reads the value of `--columns`.
    pub fn parse_list(list: &str) -> Result<Vec<Role>> {
        let wrong = || Error::usage("a list such as `word,tag,chunk,_`, with `word` once", quote(list));
        let roles: Vec<Role> = list.split(',').map(Role::named).collect::<Option<_>>().ok_or_else(wrong)?;
        let count = |role| roles.iter().filter(|&&other| other == role).count();
        let sound = count(Role::Word) == 1 && count(Role::Tag) <= 1 && count(Role::Chunk) <= 1;
        if sound { Ok(roles) } else { Err(wrong()) }
    }
}

/// Whether `field` could be a part-of-speech tag as most tag sets write them.
pub(crate) fn looks_like_tag(field: &str) -> bool {
    let mut chars = field.chars();
    match chars.next() {
        None => false,
        Some(first) if first.is_alphabetic() => {
            first.is_uppercase() && chars.next().is_none_or(|c| !c.is_lowercase())
        }
        Some(_) => !field.contains(|c: char| c.is_lowercase() || c.is_numeric()),
    }
}

/// Splits `line` into fields. With no `delimiter`, tabs split it if that gives `count` fields, and any
/// blanks otherwise. Empty fields at the end are dropped, so a blank row has none.
pub(crate) fn split<'a>(
    line: &'a str,
    delimiter: Option<char>,
    count: Option<usize>,
    fields: &mut Vec<Cow<'a, str>>,
) {
    let by = |delimiter: char, fields: &mut Vec<Cow<'a, str>>| {
        fields.clear();
        let mut rest = Some(line);
        while let Some(text) = rest {
            let (field, after) = next_field(text.trim_start_matches(' '), delimiter);
            fields.push(field);
            rest = after;
        }
        fields.truncate(fields.iter().rposition(|field| !field.trim().is_empty()).map_or(0, |last| last + 1));
    };
    if let Some(delimiter) = delimiter {
        return by(delimiter, fields);
    }
    if line.contains('\t') {
        by('\t', fields);
        let mixed = || fields.iter().skip(1).any(|field| field.is_empty() || field.contains(' '));
        if count.map_or_else(|| !mixed(), |count| fields.len() == count || fields.is_empty()) {
            return;
        }
    }
    fields.clear();
    if !line.trim().is_empty() {
        fields.extend(line.split_ascii_whitespace().map(Cow::from));
    }
}

/// The first field of `text`, and what follows its delimiter. Quotes count as a spreadsheet's only if
/// they enclose the whole field, so that a `"` token stays one.
fn next_field(text: &str, delimiter: char) -> (Cow<'_, str>, Option<&str>) {
    if let Some(inner) = text.strip_prefix('"') {
        let mut end = 0;
        while let Some(found) = inner[end..].find('"') {
            end += found + 1;
            if inner[end..].starts_with('"') {
                end += 1;
                continue;
            }
            let (field, after) = (&inner[..end - 1], inner[end..].trim_start_matches(' '));
            let literal = delimiter == '\t' && (field.is_empty() || field.contains('\t'));
            if !literal && (after.is_empty() || after.starts_with(delimiter)) {
                return (field.trim_ascii().replace("\"\"", "\"").into(), after.strip_prefix(delimiter));
            }
            break;
        }
    }
    let (field, after) =
        text.split_once(delimiter).map_or((text, None), |(field, after)| (field, Some(after)));
    (field.trim_ascii().into(), after)
}

/// The rows of a sample that have the commonest number of fields, under one way of splitting.
pub(crate) struct Grid<'a> {
    pub delimiter: Option<char>,
    pub width: usize,
    pub rows: Vec<Vec<Cow<'a, str>>>,
    /// How many lines are not blank, comments or document breaks.
    pub lines: usize,
}

impl<'a> Grid<'a> {
    /// The best way to split `sample`.
    pub fn of(sample: &'a str) -> Grid<'a> {
        let blanks = Grid::split_by(sample, None);
        if blanks.is_regular() && blanks.width > 1 && blanks.share(0, |word| word.ends_with([',', ';'])) < 0.5
        {
            return blanks;
        }
        let delimited = [',', ';', '|'].map(|delimiter| Grid::split_by(sample, Some(delimiter)));
        let usable = delimited.into_iter().filter(|grid| grid.is_regular() && grid.width > 1);
        usable.max_by_key(|grid| grid.rows.len()).unwrap_or(blanks)
    }

    fn split_by(sample: &'a str, delimiter: Option<char>) -> Grid<'a> {
        let data = sample.lines().filter(|line| !line.starts_with('#') && !line.contains(DOCUMENT_BREAK));
        let data = if data.clone().any(|line| !line.trim().is_empty()) {
            data.collect()
        } else {
            Vec::from_iter(sample.lines())
        };
        let mut rows = Vec::new();
        for line in data.into_iter().filter(|line| line.len() < 1 << 20).take(400) {
            let mut fields = Vec::new();
            split(line, delimiter, None, &mut fields);
            rows.extend((!fields.is_empty()).then_some(fields));
        }
        let (lines, widths) = (rows.len(), rows.iter().map(Vec::len).collect::<Vec<_>>());
        let popularity = |&width: &usize| (widths.iter().filter(|&&other| other == width).count(), width);
        let width = widths.iter().copied().max_by_key(popularity).unwrap_or(0);
        rows.retain(|row| row.len() == width);
        Grid { delimiter, width, rows, lines }
    }

    /// Whether at least half of the lines have the same number of fields.
    pub fn is_regular(&self) -> bool {
        self.rows.len() * 2 >= self.lines.max(1)
    }

    /// The share of the fields in `column` that pass `test`.
    pub fn share(&self, column: usize, test: impl Fn(&str) -> bool) -> f64 {
        self.rows.iter().filter(|row| test(&row[column])).count() as f64 / self.rows.len().max(1) as f64
    }

    /// The number of distinct fields in `column`.
    pub fn variety(&self, column: usize) -> usize {
        self.rows.iter().map(|row| &row[column]).collect::<hashbrown::HashSet<_>>().len()
    }

    /// The roles that the first row names, if it is a header.
    pub fn header(&self) -> Option<Vec<Role>> {
        let names = self.rows.first().filter(|row| row.len() > 1)?;
        let mut roles: Vec<Role> =
            names.iter().map(|name| Role::named(name).unwrap_or(Role::Other)).collect();
        // `word POS` could be a token, but only in a file where `POS` is a tag.
        let plain =
            |name: &str| name == "POS" && names[0].starts_with(char::is_lowercase) && roles.len() == 2;
        let known = roles.iter().filter(|&&role| role != Role::Other).count();
        if !roles.contains(&Role::Word) || known < 2 || names.iter().any(|name| chunk_tags::has_shape(name)) {
            return None;
        }
        if plain(&names[1]) && self.rows.len() == 1 {
            return None;
        }
        for (column, role) in roles.iter_mut().enumerate().filter(|(_, role)| **role == Role::Tag) {
            *role = if self.share(column, chunk_tags::has_shape) > 0.5 { Role::Chunk } else { Role::Tag };
        }
        Some(roles)
    }

    /// The roles that the fields themselves suggest.
    fn roles(&self, reserved: Option<usize>) -> Vec<Role> {
        let mut roles = vec![Role::Other; self.width];
        let numbers =
            |column| self.rows.len() > 1 && self.share(column, |field| field.parse::<u32>().is_ok()) == 1.0;
        let first = (0..self.width.saturating_sub(2)).take_while(|&column| numbers(column)).count();
        let usable = || (first..self.width).filter(|&column| Some(column) != reserved);
        // The word comes first, unless that column is plainly tags and a later one is plainly not.
        let tags_first = self.rows.len() > 9 && first < self.width && self.share(first, looks_like_tag) > 0.9;
        let wordy = |&column: &usize| {
            self.share(column, looks_like_tag) < 0.6 && self.variety(column) > self.variety(first)
        };
        let word = usable().take_while(|_| tags_first).find(wordy).unwrap_or(first);
        let rest = || usable().filter(|&column| column != word);
        let chunky = |&column: &usize| self.share(column, chunk_tags::has_shape) >= 0.5;
        let plain = || rest().filter(|column| !chunky(column));
        let tag = plain().find(|&column| self.share(column, looks_like_tag) > 0.8).or(plain().next());
        let repeats = first > 0
            && self.rows.windows(2).filter(|pair| pair[0][0] == pair[1][0]).count() * 2 > self.rows.len();
        let found = [Some(word), tag, rest().find(chunky), repeats.then_some(0)];
        for (column, role) in found.into_iter().zip([Role::Word, Role::Tag, Role::Chunk, Role::Sentence]) {
            column.and_then(|column| roles.get_mut(column)).into_iter().for_each(|slot| *slot = role);
        }
        roles
    }
}

/// How to read the rows of one file.
#[derive(Clone, Debug)]
pub(crate) struct Columns {
    pub delimiter: Option<char>,
    pub count: usize,
    pub word: usize,
    pub tag: Option<usize>,
    pub chunk: Option<usize>,
    pub sentence: Option<usize>,
    /// The header row, which is skipped wherever it recurs.
    pub header: Option<Vec<String>>,
    /// Whether nearly all tags look like tags, so that a first row without one is a title.
    pub regular_tags: bool,
}

impl Columns {
    /// The columns of the file that starts with `sample`. `reserved` holds constraints.
    pub fn of(sample: &str, given: Option<&[Role]>, reserved: Option<usize>) -> Columns {
        let grid = Grid::of(sample);
        let header = grid.header();
        let roles = given.map(<[Role]>::to_vec).or(header.clone()).unwrap_or_else(|| grid.roles(reserved));
        let find = |role| (0..roles.len()).find(|&column| roles[column] == role && Some(column) != reserved);
        let tag = find(Role::Tag);
        let odd_tags = |tag| {
            grid.rows.iter().skip(1).filter(|row: &&Vec<Cow<str>>| !looks_like_tag(&row[tag] as &str)).count()
        };
        Columns {
            delimiter: grid.delimiter,
            count: roles.len().max(grid.width).max(1),
            word: find(Role::Word).unwrap_or(0),
            tag,
            chunk: find(Role::Chunk),
            sentence: find(Role::Sentence),
            header: header.map(|_| grid.rows[0].iter().map(|name| name.to_string()).collect()),
            regular_tags: grid.rows.len() > 5
                && tag.is_some_and(|tag: usize| tag < grid.width && odd_tags(tag) == 0),
        }
    }

    /// The columns in words, for messages.
    pub fn describe(&self) -> String {
        let name = |column| match Some(column) {
            _ if column == self.word => "word",
            column if column == self.tag => "tag",
            column if column == self.chunk => "chunk",
            column if column == self.sentence => "sentence",
            _ => "_",
        };
        (0..self.count.min(12)).map(name).collect::<Vec<_>>().join(",")
    }
}
