//! The lists and patterns of one run of `find`, which are built once.

use std::path::PathBuf;

use super::FindOptions;
use super::list::TermList;
use crate::compile::Query;
use crate::error::{Error, Result};
use crate::extract::job::Job;
use crate::input::read_text;
use crate::layers::{Layer, LayerSet};

pub(super) struct Searches {
    pub list: Option<TermList>,
    /// Each with the lists that its conditions name.
    pub queries: Vec<(Query, Vec<TermList>)>,
    /// The names of the parts of all the patterns.
    pub names: Vec<String>,
    pub needs: LayerSet,
}

impl Searches {
    pub fn new(options: &FindOptions, job: &Job) -> Result<Searches> {
        let is_exact = options.exact;
        let term_list = |sources: &[(Option<PathBuf>, String)]| {
            let list = TermList::new(sources, job.model.text_rules(), is_exact)?;
            list.warning
                .iter()
                .for_each(|warning| job.reader.warn(warning.clone()));
            Ok::<_, Error>(list)
        };
        let list = options
            .list
            .as_ref()
            .map(|list| term_list(&list.read()?))
            .transpose()?;
        let mut searches = Searches {
            list,
            queries: Vec::new(),
            names: Vec::new(),
            needs: LayerSet::default(),
        };
        for pattern in &options.pattern {
            let query = Query::new(pattern, &job.model)?;
            if let Some(words) = &query.unmatchable {
                job.reader.warn(format!(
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
        !self.needs.is_empty()
    }

    fn add(&mut self, query: Query, lists: Vec<TermList>) {
        for name in &query.names {
            if !self.names.contains(name) {
                self.names.push(name.clone());
            }
        }
        self.needs = self.needs.union(query.needs());
        self.queries.push((query, lists));
    }
}
