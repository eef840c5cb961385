//! The lists and patterns of one run of `find`, which are built once.

use std::path::PathBuf;

use super::list::TermList;
use crate::compile::Query;
use crate::error::{Error, Result};
use crate::extract::extractor::Job;
use crate::extract::option::{ExtractOption, OptionType};
use crate::input::read_text;
use crate::layers::{Layer, LayerSet};

pub(super) const LIST: ExtractOption = ExtractOption::new(
    "list",
    OptionType::Lines,
    "Find these terms: one a line, perhaps with a tab and a label",
);
pub(super) const PATTERN: ExtractOption = ExtractOption::new(
    "pattern",
    OptionType::Texts,
    "Find this pattern, such as '(?<thing><NN.*>+)<{lemma=break}>'",
)
.with_letter('e');
pub(super) const EXACT: ExtractOption = ExtractOption::new(
    "exact",
    OptionType::Flag,
    "Take a list's terms only as they are spelled, and not by lemma or in any letter case",
);

pub(super) struct Searches {
    pub list: Option<TermList>,
    /// Each with the lists that its conditions name.
    pub queries: Vec<(Query, Vec<TermList>)>,
    /// The names of the parts of all the patterns.
    pub names: Vec<String>,
    pub needs: LayerSet,
}

impl Searches {
    pub fn new(job: &Job) -> Result<Searches> {
        let is_exact = job.options.flag(&EXACT);
        let term_list = |sources: &[(Option<PathBuf>, String)]| {
            let list = TermList::new(sources, job.model.spelling(), is_exact)?;
            list.warning
                .iter()
                .for_each(|warning| job.reader.note(warning.clone()));
            Ok::<_, Error>(list)
        };
        let sources = job.options.sources(&LIST)?;
        let list = (!sources.is_empty())
            .then(|| term_list(&sources))
            .transpose()?;
        let mut searches = Searches {
            list,
            queries: Vec::new(),
            names: Vec::new(),
            needs: LayerSet::default(),
        };
        for pattern in job.options.texts(&PATTERN) {
            let query = Query::new(pattern, &job.model)?;
            if let Some(words) = &query.unmatchable {
                job.reader.note(format!(
                    "in raw text these are several tokens, which no one condition matches: {words}"
                ));
            }
            let lists = query
                .lists()
                .iter()
                .map(|file| term_list(&[(Some(file.into()), read_text(file.as_ref())?)]));
            let lists = lists.collect::<Result<_>>()?;
            searches.add(query, lists);
        }
        if searches.list.is_none() && searches.queries.is_empty() {
            return Err(Error::usage("`--list` or `--pattern`", "neither"));
        }
        if !is_exact
            && job.model.has_lemmas()
            && (searches.list.is_some() || searches.queries.iter().any(|query| !query.1.is_empty()))
        {
            searches.needs = searches.needs.with(Layer::Lemmas, true);
        }
        Ok(searches)
    }

    pub fn need_model(&self) -> bool {
        self.needs != LayerSet::default()
    }

    fn add(&mut self, query: Query, lists: Vec<TermList>) {
        for name in &query.names {
            if !self.names.contains(name) {
                self.names.push(name.clone());
            }
        }
        self.needs = self.needs.and(query.needs());
        self.queries.push((query, lists));
    }
}
