//! The lists and patterns of one run of `find`, which are built once.

use std::path::PathBuf;

use super::FindOptions;
use crate::compile::Query;
use crate::error::{Error, Result};
use crate::extract::job::Job;
use crate::extract::lists::TermList;
use crate::formats::read_list;
use crate::layers::{Layer, LayerSet};

pub(super) struct Searches {
    pub list: Option<TermList>,
    /// Whether every match of the list is wanted.
    pub overlap: bool,
    /// Each with the lists that its conditions name.
    pub queries: Vec<(Query, Vec<TermList>)>,
    /// The names of the parts of all the patterns.
    pub names: Vec<String>,
    pub needs: LayerSet,
}

impl Searches {
    pub fn new(options: &FindOptions, job: &Job) -> Result<Searches> {
        let is_exact = options.exact;
        let term_list =
            |sources: &[(Option<PathBuf>, String)]| TermList::new(sources, job, is_exact);
        let list = options
            .list
            .as_ref()
            .map(|list| term_list(&list.read()?))
            .transpose()?;
        if let Some(term) = list
            .as_ref()
            .and_then(TermList::with_several_labels)
            .filter(|_| !options.overlap)
        {
            job.reader.warn(format!(
                "{} has several labels in the list; `--overlap` gives a row for each",
                crate::error::quote(term)
            ));
        }
        let mut searches = Searches {
            list,
            overlap: options.overlap,
            queries: Vec::new(),
            names: Vec::new(),
            needs: LayerSet::default(),
        };
        for pattern in &options.pattern {
            let query = Query::new(pattern, &job.model)?;
            query
                .warnings
                .iter()
                .for_each(|warning| job.reader.warn(warning.clone()));
            let lists = query
                .lists()
                .iter()
                .map(|file| term_list(&[(Some(file.into()), read_list(file.as_ref())?)]));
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
