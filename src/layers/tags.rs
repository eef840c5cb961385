//! A label on each token. An arc that reads a token writes its tag, or for any other layer opens a span of that token.

use super::path::Decoded;
use crate::lexicon::NO_TAG;
use crate::sentence::Sentence;

/// Tags the tokens that came with no tag.
pub(super) fn write(decoded: &mut Decoded, _: usize, sentence: &mut Sentence) {
    for (index, mark) in decoded.path.marks.iter().enumerate() {
        if decoded.tags[index] == NO_TAG {
            decoded.tags[index] = decoded.outputs[mark.tag.0 as usize].tag;
            sentence.tokens[index].tag = decoded.name(mark.tag);
        }
    }
}

pub(super) fn write_universal(decoded: &mut Decoded, _: usize, sentence: &mut Sentence) {
    sentence.layers.universal_tags.clear();
    sentence.layers.universal_tags.extend(decoded.labels());
}

pub(super) fn write_relations(decoded: &mut Decoded, _: usize, sentence: &mut Sentence) {
    sentence.layers.relations.clear();
    sentence.layers.relations.extend(decoded.labels());
}
