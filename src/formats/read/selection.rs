//! `--include` and `--exclude`: the files of a folder that the user wants.

use std::path::Path;

use globset::{GlobBuilder, GlobMatcher};
use unicode_normalization::UnicodeNormalization;

use crate::error::{Error, Result, quote};

/// One pattern. It matches a file by the file's own name, or by that of a folder round it.
#[derive(Clone, Debug)]
pub(super) struct Glob {
    /// The pattern is also taken as a plain name, since `Q1 [draft]` is more likely a folder than a glob.
    literal: String,
    matcher: GlobMatcher,
}

/// A name or a pattern as it is compared: in lower case, with composed accents and forward slashes.
fn comparable(name: &str) -> String {
    String::from_iter(name.to_lowercase().nfc()).replace('\\', "/")
}

impl Glob {
    pub fn new(pattern: &str) -> Result<Glob> {
        let pattern = comparable(pattern);
        let literal = pattern.trim_start_matches("./").trim_end_matches('/');
        let glob = GlobBuilder::new(literal)
            .literal_separator(true)
            .build()
            .map_err(|error| {
                Error::usage("a glob", quote(&pattern)).hint(error.kind().to_string())
            })?;
        Ok(Glob {
            literal: literal.to_owned(),
            matcher: glob.compile_matcher(),
        })
    }

    /// Whether this matches the file at `path`, whose last `depth` names lie inside the folder that is read.
    fn matches(&self, path: &Path, depth: usize) -> bool {
        let absolute = [std::path::absolute(path), path.canonicalize()];
        let mut spellings = absolute.iter().flatten().map(AsRef::as_ref).chain([path]);
        spellings.any(|spelling: &Path| {
            let spelling = comparable(&spelling.to_string_lossy());
            self.matches_names(&Vec::from_iter(spelling.split('/')), depth)
        })
    }

    /// A match ends at a name inside the folder. A pattern with a `/` may start at any name before it.
    fn matches_names(&self, names: &[&str], depth: usize) -> bool {
        (names.len().saturating_sub(depth)..names.len()).any(|last| {
            let earliest = if self.literal.contains('/') { 0 } else { last };
            (earliest..=last).any(|first| {
                let stretch = names[first..=last].join("/");
                stretch == self.literal || self.matcher.is_match(stretch)
            })
        })
    }
}

/// What the globs say of one file.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Choice {
    Included,
    Excluded,
    /// No glob names the file, so its name and its content decide.
    Undecided,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Selection {
    pub included: Vec<Glob>,
    pub excluded: Vec<Glob>,
}

impl Selection {
    /// The choice for the file at `path`, which lies `depth` names down in the folder that is read.
    pub fn choice(&self, path: &Path, depth: usize) -> Choice {
        let any_matches = |globs: &[Glob]| globs.iter().any(|glob| glob.matches(path, depth));
        if any_matches(&self.excluded) {
            Choice::Excluded
        } else if self.included.is_empty() {
            Choice::Undecided
        } else if any_matches(&self.included) {
            Choice::Included
        } else {
            Choice::Excluded
        }
    }
}
