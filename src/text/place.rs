//! A place where a sentence may end, as the rules for stops and for line breaks see it.

use super::Spelling;

pub(super) struct Place<'t> {
    pub spelling: &'t Spelling,
    /// The sentence so far.
    pub before: &'t str,
    /// The white space after it, and the text that may be looked at after that.
    pub gap: &'t str,
    pub after: &'t str,
    /// The column at which it starts.
    pub column: usize,
}
