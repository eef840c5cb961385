//! Learning to cut characters into words.

use std::collections::BTreeSet;

use crate::compile::Perceptron;
use crate::compile::training::{Needs, Training};
use crate::error::Result;
use crate::lexicon::Templates;
use crate::model::Stage;
use crate::sentence::Sentence;
use crate::text::Counts;
use crate::text::characters::{CLASSES, characters, classes};

/// The stage that cuts text as `corpus` is cut. `counts` must hold the corpus's own words.
pub(super) fn learn(
    corpus: &[&Sentence],
    counts: &Counts,
    perceptron: Perceptron,
) -> Result<Stage> {
    let distinct = BTreeSet::from_iter(
        corpus
            .iter()
            .map(|sentence| Vec::from_iter(sentence.tokens().map(|token| token.text()))),
    );
    let examples = Vec::from_iter(distinct.iter().map(|words| example(words, counts)));
    let tags = (0..CLASSES).map(|class| class.to_string()).collect();
    let training = Training::new(&examples, &[], Needs::Either)?.with_tags(tags);
    let templates = Templates::parse(include_str!("../../../../grammars/words.templates"))?;
    perceptron.templates(templates).chunker(&training)
}

/// The characters of `words`, with their classes for tags and the words for chunks.
fn example(words: &[&str], counts: &Counts) -> Sentence {
    let mut joined = Sentence::new();
    for word in words {
        let word = crate::span::Span::append(&mut joined.text, word);
        joined.tokens.push(crate::sentence::TokenData {
            word,
            tag: Default::default(),
        });
    }
    let characters = characters(&joined.text, &joined.tokens);
    // A word is known only from other sentences, as it will be in new text.
    let own_uses = |word: &str| words.iter().filter(|&&own| own == word).count() as u64;
    let classes = classes(&joined.text, &characters, counts, own_uses);
    let tagged = characters
        .iter()
        .zip(classes)
        .map(|(character, class)| (joined.str(character.word), class.to_string()));
    let mut example = Sentence::from_tagged(tagged);
    let mut start = 0;
    for token in &joined.tokens {
        let end = characters.partition_point(|character| character.word.end <= token.word.end);
        example.add_chunk(start..end, "WORD");
        start = end;
    }
    example
}
