//! Keeping the ids of sentences in `conllu` output apart, where two documents have one name.

use hashbrown::HashMap;

const DOCUMENT: &[u8] = b"# newdoc id = ";
const SENTENCE: &[u8] = b"# sent_id = ";

#[derive(Default)]
pub(crate) struct Ids {
    /// For the id of each document's first sentence, how often it has come before.
    seen: HashMap<Vec<u8>, usize>,
    starts_document: bool,
    /// That number for the document at hand.
    repeats: usize,
}

impl Ids {
    /// Adds `.2` to the ids in `output` of a document whose name comes for the second time, and so on.
    pub fn keep_apart(&mut self, output: &mut Vec<u8>) {
        let mut mended = Vec::new();
        let mut copied = 0;
        for start in memchr::memmem::find_iter(output, b"# ")
            .filter(|&at| at == 0 || output[at - 1] == b'\n')
        {
            let end = memchr::memchr(b'\n', &output[start..])
                .map_or(output.len(), |length| start + length);
            self.starts_document |= output[start..].starts_with(DOCUMENT);
            let Some(id) = output[start..end].strip_prefix(SENTENCE) else {
                continue;
            };
            if std::mem::take(&mut self.starts_document) {
                self.repeats = *self
                    .seen
                    .entry_ref(id)
                    .and_modify(|count| *count += 1)
                    .or_default();
            }
            if self.repeats > 0 {
                mended.extend_from_slice(&output[copied..end]);
                mended.extend(format!(".{}", self.repeats + 1).bytes());
                copied = end;
            }
        }
        output.splice(..copied, mended);
    }
}
