//! Trees whose words know whom they mean, for relations and quotations.

use super::{Mention, MentionFinder, Resolver};
use crate::error::Result;
use crate::extract::job::Job;
use crate::extract::tree::{self, Tree};
use crate::layers::Layer;
use crate::model::Decoder;
use crate::sentence::Sentence;

/// One thread's parser, with all that follows names and pronouns through a document.
pub(in crate::extract) struct NamingParser<'j> {
    pub decoder: Decoder,
    pub mentions: MentionFinder<'j>,
    pub resolver: Resolver,
}

impl<'j> NamingParser<'j> {
    pub fn new(job: &'j Job) -> NamingParser<'j> {
        NamingParser {
            decoder: job.parser().entities(job.model.writes(Layer::Entities)),
            mentions: MentionFinder::new(job.model.text_rules(), None),
            resolver: Resolver::new(&job.model),
        }
    }

    /// The tree of `sentence` and its mentions, which have no names until the resolver has seen them.
    pub fn parse<'s>(&mut self, sentence: &'s mut Sentence) -> Result<(Tree<'s>, Vec<Mention>)> {
        tree::parse(&mut self.decoder, sentence)?;
        let tree = Tree::new(sentence);
        let mentions = self.mentions.find(sentence, Some(&tree));
        Ok((tree, mentions))
    }
}
