//! Scores as text and as JSON.

use std::fmt;

use serde_json::{Map, Value, json};

use super::{ChunkCounts, Scores};

impl Scores {
    /// One JSON object, with rates as percentages. What was not scored is `null`.
    pub fn to_json(&self) -> String {
        let counts = |counts: ChunkCounts| {
            json!({
                "precision": counts.precision(), "recall": counts.recall(), "f1": counts.f1(),
                "gold": counts.gold, "predicted": counts.predicted, "correct": counts.correct,
            })
        };
        let by_type: Map<String, Value> = self
            .by_type()
            .map(|(label, found)| (label.into(), counts(found)))
            .collect();
        let chunks = self.chunks();
        let mut object = json!({
            "sentences": self.sentences(),
            "tokens": self.tokens(),
            "tag_accuracy": self.tag_accuracy().filter(|_| !self.tags_given),
            "unknown_words": self.unknown_words(),
            "unknown_tag_accuracy": self.unknown_tag_accuracy().filter(|_| !self.tags_given),
            "precision": chunks.map(|chunks| chunks.precision()),
            "recall": chunks.map(|chunks| chunks.recall()),
            "f1": chunks.map(|chunks| chunks.f1()),
            "by_type": by_type,
        });
        if let Some(trees) = self.trees() {
            object["no_crossing"] = trees.no_crossing().into();
            object["dominated"] = trees.dominated().into();
            object["sentences_no_crossing"] = trees.sentences_no_crossing().into();
            object["sentences_dominated"] = trees.sentences_dominated().into();
            object["mean_chunk_length"] = trees.mean_chunk_length().into();
            object["single_token_chunks"] = trees.single_token_chunks().into();
            object["chunk_lengths"] = trees
                .chunk_lengths()
                .map(|(length, count)| (length.to_string(), count))
                .collect();
        }
        if let Some(brackets) = self.brackets() {
            object["bracket_precision"] = brackets.precision().into();
            object["bracket_recall"] = brackets.recall().into();
            object["bracket_f1"] = brackets.f1().into();
        }
        if let Some(attachment) = self.attachment() {
            object["upos_accuracy"] = attachment.universal_tags().into();
            object["uas"] = attachment.unlabelled().into();
            object["las"] = attachment.labelled().into();
        }
        if let Some(accuracy) = self.feature_accuracy() {
            object["feature_accuracy"] = accuracy.into();
        }
        object.to_string()
    }
}

impl fmt::Display for Scores {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(
            f,
            "{} sentences, {} tokens",
            self.sentences(),
            self.tokens()
        )?;
        self.write_accuracies(f)?;
        self.write_spans(f)?;
        self.write_against_trees(f)
    }
}

impl Scores {
    fn write_accuracies(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.tags_given && self.tag_accuracy().is_some() {
            writeln!(f, "the tags were given; `--retag` predicts and scores them")?;
        } else if let Some(accuracy) = self.tag_accuracy() {
            write!(f, "tag accuracy {accuracy:.2}%")?;
            if let Some(accuracy) = self.unknown_tag_accuracy() {
                write!(
                    f,
                    "; on {} unknown words {accuracy:.2}%",
                    self.unknown_words()
                )?;
            }
            writeln!(f)?;
        }
        if let Some(attachment) = self.attachment() {
            let (tags, uas, las) = (
                attachment.universal_tags(),
                attachment.unlabelled(),
                attachment.labelled(),
            );
            writeln!(
                f,
                "universal tags {tags:.2}%; attachment: unlabelled (UAS) {uas:.2}%, labelled (LAS) {las:.2}%"
            )?;
        }
        if let Some(accuracy) = self.feature_accuracy() {
            writeln!(f, "whole sets of features {accuracy:.2}%")?;
        }
        Ok(())
    }

    fn write_spans(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let unlabelled = self.by_type().all(|(label, counts)| {
            if label == "X" {
                counts.gold == 0
            } else {
                counts.predicted == 0
            }
        });
        if unlabelled && self.chunks().is_some_and(|all| all.predicted > 0) {
            writeln!(
                f,
                "the model's chunks have no labels, so precision and recall do not apply"
            )?;
        } else if let Some(all) = self.chunks() {
            writeln!(
                f,
                "\n{:<10} {:>9} {:>7} {:>7} {:>8} {:>9}",
                if self.are_entities { "entity" } else { "chunk" },
                "precision",
                "recall",
                "F1",
                "gold",
                "predicted"
            )?;
            for (label, counts) in self.by_type().chain([("all", all)]) {
                let precision = counts.precision();
                let recall = counts.recall();
                let f1 = counts.f1();
                writeln!(
                    f,
                    "{label:<10} {precision:>9.2} {recall:>7.2} {f1:>7.2} {:>8} {:>9}",
                    counts.gold, counts.predicted
                )?;
            }
        }
        if let Some(brackets) = self.brackets() {
            write!(
                f,
                "labelled brackets: precision {:.2}, ",
                brackets.precision()
            )?;
            writeln!(
                f,
                "recall {:.2}, F1 {:.2}",
                brackets.recall(),
                brackets.f1()
            )?;
        }
        Ok(())
    }

    fn write_against_trees(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(trees) = self.trees() {
            writeln!(
                f,
                "\n{:<13} {:>7} {:>10}",
                "against trees", "chunks", "sentences"
            )?;
            writeln!(
                f,
                "{:<13} {:>7.2} {:>10.2}",
                "no crossing",
                trees.no_crossing(),
                trees.sentences_no_crossing()
            )?;
            writeln!(
                f,
                "{:<13} {:>7.2} {:>10.2}",
                "dominated",
                trees.dominated(),
                trees.sentences_dominated()
            )?;
            let mean = trees.mean_chunk_length();
            let single = trees.single_token_chunks();
            writeln!(
                f,
                "mean chunk length {mean:.2}; {single:.2}% of chunks are one token, which always passes"
            )?;
            let lengths: Vec<String> = trees
                .chunk_lengths()
                .map(|(length, count)| format!("{length}: {count}"))
                .collect();
            writeln!(f, "chunks by length  {}", lengths.join(", "))?;
        }
        Ok(())
    }
}
