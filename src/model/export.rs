//! Writing a model's graphs and lattices for OpenFst.

use std::path::Path;

use super::{DecoderSettings, Model};
use crate::error::{Error, Result};
use crate::sentence::Sentence;

impl Model {
    /// [Writes](crate::wfst::Graph::write_att) the named [part](Model::parts) into `folder`, or else the main [graph](Model::graph).
    ///
    /// For a `sentence` it also writes `lattice.txt`: the labels that the lexicon offers for each token, with their costs. The
    /// shortest path of that acceptor composed with the graph is the decoder's.
    pub fn export(
        &self,
        folder: impl AsRef<Path>,
        part: Option<&str>,
        sentence: Option<&Sentence>,
    ) -> Result<()> {
        if self.nests() && part.is_none() {
            let error = Error::usage("a model that one graph stands for", "one whose chunks nest");
            return Err(error.hint("`--part chunker` writes the graph of its first level"));
        }
        let graph = part.map_or(Ok(self.graph()), |name| self.part(name))?;
        let Some(sentence) = sentence else {
            return graph.write_att(folder);
        };
        let stage = self
            .contents
            .stages
            .iter()
            .position(|stage| std::ptr::eq(&*stage.graph, graph));
        let stage = stage.ok_or_else(|| {
            Error::usage(
                "a part that is searched for a sentence, such as `chunker`",
                "another",
            )
        })?;
        let settings = DecoderSettings {
            wanted: self.contents.stages[stage].writes,
            ..DecoderSettings::default()
        };
        let mut decoder = self.decoder_with(settings);
        let lattice = decoder.lattice(stage, sentence)?;
        graph.write_att(&folder)?;
        graph.write_lattice(
            (0..sentence.len()).map(|token| lattice.candidates(token).collect()),
            folder.as_ref(),
        )
    }
}
