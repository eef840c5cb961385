//! The shape of a `conll` file: what splits its rows, and what each field is.

use std::borrow::Cow;

use super::fields::split;
use crate::formats::role::Role;
use crate::sentence::chunk_tags;

pub(crate) const DOCUMENT_BREAK: &str = "-DOCSTART-";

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
        if blanks.is_regular()
            && blanks.width > 1
            && blanks.share(0, |word| word.ends_with([',', ';'])) < 0.5
        {
            return blanks;
        }
        let delimited = [',', ';', '|'].map(|delimiter| Grid::split_by(sample, Some(delimiter)));
        let usable = delimited
            .into_iter()
            .filter(|grid| grid.is_regular() && grid.width > 1);
        usable.max_by_key(|grid| grid.rows.len()).unwrap_or(blanks)
    }

    fn split_by(sample: &'a str, delimiter: Option<char>) -> Grid<'a> {
        let data = sample
            .lines()
            .filter(|line| !line.starts_with('#') && !line.contains(DOCUMENT_BREAK));
        let data = if data.clone().any(|line| !line.trim().is_empty()) {
            data.collect()
        } else {
            Vec::from_iter(sample.lines())
        };
        let mut rows = Vec::new();
        for line in data
            .into_iter()
            .filter(|line| line.len() < 1 << 20)
            .take(400)
        {
            let mut fields = Vec::new();
            split(line, delimiter, None, &mut fields);
            rows.extend((!fields.is_empty()).then_some(fields));
        }
        let lines = rows.len();
        let widths = rows.iter().map(Vec::len).collect::<Vec<_>>();
        let popularity = |&width: &usize| {
            (
                widths.iter().filter(|&&other| other == width).count(),
                width,
            )
        };
        let width = widths.iter().copied().max_by_key(popularity).unwrap_or(0);
        rows.retain(|row| row.len() == width);
        Grid {
            delimiter,
            width,
            rows,
            lines,
        }
    }

    /// Whether at least half of the lines have the same number of fields.
    pub fn is_regular(&self) -> bool {
        self.rows.len() * 2 >= self.lines.max(1)
    }

    /// The share of the fields in `column` that pass `test`.
    pub fn share(&self, column: usize, test: impl Fn(&str) -> bool) -> f64 {
        self.rows.iter().filter(|row| test(&row[column])).count() as f64
            / self.rows.len().max(1) as f64
    }

    /// The number of distinct fields in `column`.
    pub fn variety(&self, column: usize) -> usize {
        self.rows
            .iter()
            .map(|row| &row[column])
            .collect::<hashbrown::HashSet<_>>()
            .len()
    }

    /// The roles that the first row names, if it is a header.
    pub fn header(&self) -> Option<Vec<Role>> {
        let names = self.rows.first().filter(|row| row.len() > 1)?;
        let mut roles: Vec<Role> = names
            .iter()
            .map(|name| Role::named(name).unwrap_or(Role::Other))
            .collect();
        // `word POS` could be a token, but only in a file where `POS` is a tag.
        let plain = |name: &str| {
            name == "POS" && names[0].starts_with(char::is_lowercase) && roles.len() == 2
        };
        let known = roles.iter().filter(|&&role| role != Role::Other).count();
        if !roles.contains(&Role::Word)
            || known < 2
            || names.iter().any(|name| chunk_tags::has_shape(name))
        {
            return None;
        }
        if plain(&names[1]) && self.rows.len() == 1 {
            return None;
        }
        for (column, role) in roles
            .iter_mut()
            .enumerate()
            .filter(|(_, role)| **role == Role::Tag)
        {
            *role = if self.share(column, chunk_tags::has_shape) > 0.5 {
                Role::Chunk
            } else {
                Role::Tag
            };
        }
        Some(roles)
    }

    /// The roles that the fields themselves suggest.
    fn roles(&self, reserved: Option<usize>) -> Vec<Role> {
        let mut roles = vec![Role::Other; self.width];
        let numbers = |column| {
            self.rows.len() > 1 && self.share(column, |field| field.parse::<u32>().is_ok()) == 1.0
        };
        let first = (0..self.width.saturating_sub(2))
            .take_while(|&column| numbers(column))
            .count();
        let usable = || (first..self.width).filter(|&column| Some(column) != reserved);
        // The word comes first, unless that column is plainly tags and a later one is plainly not.
        let tags_first =
            self.rows.len() > 9 && first < self.width && self.share(first, looks_like_tag) > 0.9;
        let wordy = |&column: &usize| {
            self.share(column, looks_like_tag) < 0.6 && self.variety(column) > self.variety(first)
        };
        let word = usable()
            .take_while(|_| tags_first)
            .find(wordy)
            .unwrap_or(first);
        let rest = || usable().filter(|&column| column != word);
        let chunky = |&column: &usize| self.share(column, chunk_tags::has_shape) >= 0.5;
        let plain = || rest().filter(|column| !chunky(column));
        let tag = plain()
            .find(|&column| self.share(column, looks_like_tag) > 0.8)
            .or(plain().next());
        let repeats = first > 0
            && self
                .rows
                .windows(2)
                .filter(|pair| pair[0][0] == pair[1][0])
                .count()
                * 2
                > self.rows.len();
        let found = [Some(word), tag, rest().find(chunky), repeats.then_some(0)];
        for (column, role) in
            found
                .into_iter()
                .zip([Role::Word, Role::Tag, Role::Chunk, Role::Sentence])
        {
            if let Some(slot) = column.and_then(|column| roles.get_mut(column)) {
                *slot = role;
            }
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
    /// A column of word numbers, in which a range or a decimal marks a row that is no word.
    pub id: Option<usize>,
    /// Whether rows may have more than `count` fields.
    pub ragged: bool,
    /// Whether output parts the fields with tabs.
    pub tabbed: bool,
    /// A later column with the chunk column's labels, which is how `conlleval` takes predictions.
    pub second_chunk: Option<usize>,
}

/// The roles in the layouts of the shared tasks, and of CoNLL-U Plus, if `sample` has one of them.
pub(crate) fn shared_task_roles(sample: &str) -> Option<Vec<Role>> {
    let is_word = |row: &Vec<&str>| {
        !row.is_empty() && !row[0].starts_with('#') && !row[0].contains(['-', '.'])
    };
    let rows = sample
        .lines()
        .take(400)
        .map(|line| line.split_ascii_whitespace().collect::<Vec<_>>());

    let roles = |word: usize, tag: Option<usize>| {
        let role = |column| {
            if column == word {
                Role::Word
            } else if Some(column) == tag {
                Role::Tag
            } else {
                Role::Other
            }
        };
        Some((0..=word.max(tag.unwrap_or(0))).map(role).collect())
    };
    let words: Vec<Vec<&str>> = rows.clone().filter(is_word).collect();
    if let Some(names) = sample.lines().next()?.strip_prefix("# global.columns =") {
        let find = |wanted: &str| {
            names
                .split_ascii_whitespace()
                .position(|name| name == wanted)
        };
        return roles(
            find("FORM")?,
            find("XPOS")
                .filter(|&column| has_tags(&words, column))
                .or(find("UPOS")),
        );
    }

    let all: Vec<Vec<&str>> = rows
        .filter(|row| row.first().is_some_and(|first| !first.starts_with('#')))
        .collect();
    if is_numbered(&all, 2, 0) && has_tags(&all, 4) {
        return roles(3, Some(4));
    }
    let tag = [4, 5, 3]
        .into_iter()
        .find(|&column| has_tags(&words, column))
        .filter(|_| is_numbered(&words, 0, 1))?;
    let has_chunks = words
        .iter()
        .filter(|row| row.iter().any(|field| field.starts_with("B-")))
        .count()
        * 4
        > words.len();
    roles(1, Some(tag)).filter(|_| !has_chunks)
}

fn has_tags(rows: &[Vec<&str>], column: usize) -> bool {
    let is_tag = |row: &&Vec<&str>| {
        row.get(column)
            .is_some_and(|&tag| tag != "_" && looks_like_tag(tag))
    };
    rows.iter().filter(is_tag).count() * 10 >= rows.len() * 7
}

/// Whether nearly every row has a number in `column` that is one more than the last, or the `first` of a sentence.
fn is_numbered(rows: &[Vec<&str>], column: usize, first: u32) -> bool {
    let mut last = first;
    let mut follows = |row: &Vec<&str>| {
        let number = row
            .get(column)
            .and_then(|field| field.parse().ok())
            .filter(|_| row.len() > 5);
        number.is_some_and(|number| {
            std::mem::replace(&mut last, number) + 1 == number || number == first
        })
    };
    !rows.is_empty() && rows.iter().filter(|row| follows(row)).count() * 10 >= rows.len() * 9
}

impl Columns {
    /// The columns of the file that starts with `sample`. `reserved` holds constraints.
    pub fn of(sample: &str, given: Option<&[Role]>, reserved: Option<usize>) -> Columns {
        let grid = Grid::of(sample);
        let header = grid.header();
        let shared = shared_task_roles(sample).filter(|_| given.is_none() && header.is_none());
        let ragged = shared.is_some();
        let roles = given
            .map(<[Role]>::to_vec)
            .or(header.clone())
            .or(shared)
            .unwrap_or_else(|| grid.roles(reserved));
        let find = |role| {
            (0..roles.len()).find(|&column| roles[column] == role && Some(column) != reserved)
        };
        let tag = find(Role::Tag);
        let odd_tags = |tag| {
            grid.rows
                .iter()
                .skip(1)
                .filter(|row: &&Vec<Cow<str>>| !looks_like_tag(&row[tag] as &str))
                .count()
        };
        let chunk = find(Role::Chunk).filter(|&column| column < grid.width);
        let repeats_chunks = |&column: &usize| {
            let known = |field: &str| {
                field == "O"
                    || grid
                        .rows
                        .iter()
                        .any(|row| row[chunk.unwrap_or(0)].get(1..) == field.get(1..))
            };
            Some(column) != reserved
                && grid.share(column, |field| chunk_tags::has_shape(field) && known(field)) > 0.97
        };
        let has_spaces = grid.rows.iter().flatten().any(|field| field.contains(' '));
        Columns {
            id: (ragged && find(Role::Word) == Some(1)).then_some(0),
            ragged,
            tabbed: has_spaces
                || (grid.delimiter.is_none() && sample.matches('\t').count() * 2 > grid.lines),
            second_chunk: chunk.and_then(|chunk| (chunk + 1..grid.width).find(repeats_chunks)),
            delimiter: grid.delimiter.filter(|_| !ragged),
            count: roles.len().max(if ragged { 1 } else { grid.width }).max(1),
            word: find(Role::Word).unwrap_or(0),
            tag,
            chunk: find(Role::Chunk),
            sentence: find(Role::Sentence),
            header: header.map(|_| grid.rows[0].iter().map(|name| name.to_string()).collect()),
            regular_tags: grid.rows.len() > 5
                && tag.is_some_and(|tag: usize| tag < grid.width && odd_tags(tag) == 0),
        }
    }

    /// Whether a file's first `sentence` leaves no doubt of its columns: those given, or a word, a tag and a chunk tag.
    pub fn are_plain(sentence: &str, given: Option<&[Role]>, reserved: Option<usize>) -> bool {
        let grid = Grid::of(sentence);
        let columns = Columns::of(sentence, given, reserved);
        if grid.rows.len() < grid.lines
            || grid.delimiter.is_some()
            || sentence.contains(DOCUMENT_BREAK)
        {
            return false;
        }
        if let Some(roles) = given {
            return roles.len() == grid.width;
        }
        let fits = |column: usize| match Some(column) {
            Some(0) => {
                columns.word == 0 && grid.share(0, |word| word.contains(char::is_lowercase)) > 0.0
            }
            place if place == columns.tag => grid.share(column, looks_like_tag) == 1.0,
            place if place == columns.chunk => grid.share(column, chunk_tags::has_shape) == 1.0,
            place => place == reserved,
        };
        grid.width > 0
            && columns.header.is_none()
            && !sentence.starts_with('#')
            && (0..grid.width).all(fits)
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
        (0..self.count.min(12))
            .map(name)
            .collect::<Vec<_>>()
            .join(",")
    }
}
