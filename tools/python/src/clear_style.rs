//! From a tree of Universal Dependencies to the one that spaCy's English models would give, in the style of ClearNLP.
//!
//! There a preposition is the head of its noun, `be` of its predicate, and the last word of a name of the others. Each item of a
//! list hangs on the one before.

use chunkfst::Sentence;

/// The relations that only have another name.
const RENAMED: [(&str, &str); 24] = [
    ("obj", "dobj"),
    ("nsubj:pass", "nsubjpass"),
    ("nsubj:outer", "nsubj"),
    ("csubj:pass", "csubjpass"),
    ("csubj:outer", "csubj"),
    ("aux:pass", "auxpass"),
    ("acl:relcl", "relcl"),
    ("advcl:relcl", "advcl"),
    ("nmod:poss", "poss"),
    ("nmod:desc", "compound"),
    ("compound:prt", "prt"),
    ("det:predet", "predet"),
    ("cc:preconj", "preconj"),
    ("discourse", "intj"),
    ("vocative", "npadvmod"),
    ("dislocated", "dep"),
    ("flat", "compound"),
    ("list", "appos"),
    ("fixed", "advmod"),
    ("cop", "aux"),
    ("goeswith", "dep"),
    ("orphan", "dep"),
    ("reparandum", "dep"),
    ("root", "ROOT"),
];
/// The relations by which a word belongs to a clause, and not to the phrase that is its predicate.
const OF_CLAUSE: [&str; 9] = [
    "nsubj",
    "csubj",
    "aux",
    "mark",
    "expl",
    "advcl",
    "parataxis",
    "discourse",
    "vocative",
];

/// Each word's head and relation.
pub type Arcs<'s> = Vec<(Option<usize>, &'s str)>;

struct Tree<'s> {
    words: Vec<chunkfst::Token<'s>>,
    heads: Vec<Option<usize>>,
    relations: Vec<&'s str>,
    /// By word, its dependents in order.
    dependents: Vec<Vec<usize>>,
}

pub fn arcs(sentence: &Sentence) -> Arcs<'_> {
    let mut tree = Tree::new(sentence);
    let rules = [
        Tree::turn_name,
        Tree::turn_amount,
        Tree::raise_copula,
        Tree::raise_preposition,
        Tree::chain_list,
        Tree::rename,
    ];
    for rule in rules {
        (0..sentence.len()).for_each(|word| rule(&mut tree, word));
    }
    tree.place_punctuation();
    tree.heads.into_iter().zip(tree.relations).collect()
}

impl<'s> Tree<'s> {
    fn new(sentence: &'s Sentence) -> Tree<'s> {
        let mut dependents = vec![Vec::new(); sentence.len()];
        for (word, token) in sentence.tokens().enumerate() {
            token
                .head()
                .into_iter()
                .for_each(|head| dependents[head].push(word));
        }
        Tree {
            words: sentence.tokens().collect(),
            heads: sentence.tokens().map(|token| token.head()).collect(),
            relations: sentence
                .tokens()
                .map(|token| token.relation().unwrap_or("dep"))
                .collect(),
            dependents,
        }
    }

    fn tag(&self, word: usize) -> &'s str {
        self.words[word].tag().unwrap_or("")
    }

    fn is(&self, word: usize, spellings: &[&str]) -> bool {
        spellings
            .iter()
            .any(|spelling| self.words[word].text().eq_ignore_ascii_case(spelling))
    }

    fn is_verb(&self, word: usize) -> bool {
        self.tag(word).starts_with("VB")
    }

    /// Its relation without a subtype.
    fn relation(&self, word: usize) -> &'s str {
        self.relations[word].split(':').next().unwrap_or("")
    }

    fn all(&self, word: usize, relation: &str) -> Vec<usize> {
        self.dependents[word]
            .iter()
            .copied()
            .filter(|&it| self.relation(it) == relation)
            .collect()
    }

    fn one(&self, word: usize, relation: &str) -> Option<usize> {
        self.dependents[word]
            .iter()
            .copied()
            .find(|&it| self.relation(it) == relation)
    }

    fn attach(&mut self, word: usize, head: Option<usize>, relation: &'s str) {
        if let Some(old) = std::mem::replace(&mut self.heads[word], head) {
            self.dependents[old].retain(|&it| it != word);
        }
        if let Some(head) = head {
            let place = self.dependents[head].partition_point(|&it| it < word);
            self.dependents[head].insert(place, word);
        }
        self.relations[word] = relation;
    }

    /// Puts `new`, which lies under `old`, in its place. It takes those dependents of `old` that `moves` picks.
    fn swap(
        &mut self,
        old: usize,
        new: usize,
        relation: &'s str,
        moves: impl Fn(&Self, usize) -> bool,
    ) {
        self.attach(new, self.heads[old], self.relations[old]);
        for word in Vec::from_iter(
            self.dependents[old]
                .iter()
                .copied()
                .filter(|&it| moves(self, it)),
        ) {
            self.attach(word, Some(new), self.relations[word]);
        }
        self.attach(old, Some(new), relation);
    }

    /// In `Angela Merkel`, the head is `Merkel`.
    fn turn_name(&mut self, first: usize) {
        let rest = self.all(first, "flat");
        let Some(&last) = rest
            .last()
            .filter(|&&last| last > first && self.tag(last) != "CD")
        else {
            rest.into_iter()
                .for_each(|number| self.relations[number] = "nummod");
            return;
        };
        self.swap(first, last, "compound", |_, _| true);
        for word in rest.into_iter().filter(|&word| word != last) {
            self.relations[word] = "compound";
        }
    }

    /// In `$5 million`, the head is `million`.
    fn turn_amount(&mut self, sign: usize) {
        if let Some(number) = self
            .one(sign, "nummod")
            .filter(|&number| self.tag(sign) == "$" && number > sign)
        {
            self.swap(
                sign,
                number,
                if number == sign + 1 {
                    "nmod"
                } else {
                    "quantmod"
                },
                |_, _| true,
            );
        }
    }

    fn raise_copula(&mut self, predicate: usize) {
        let Some(copula) = self.one(predicate, "cop") else {
            return;
        };
        let tag = self.tag(predicate);
        let is_clause = self.is_verb(predicate)
            && self.dependents[predicate]
                .iter()
                .any(|&it| self.relations[it].ends_with(":outer"));
        let relation = match tag {
            _ if is_clause && self.all(predicate, "nsubj").len() > 1 => "ccomp",
            _ if is_clause => "xcomp",
            _ if self
                .one(predicate, "case")
                .is_some_and(|case| self.tag(case) != "POS") =>
            {
                "obl"
            }
            "JJ" | "JJR" | "JJS" | "VBN" | "VBG" => "acomp",
            "RB" | "RBR" | "WRB" | "IN" | "RP" => "advmod",
            _ => "attr",
        };
        self.swap(predicate, copula, relation, |tree, it| {
            match tree.relation(it) {
                _ if is_clause => it < copula && predicate > copula,
                _ if it < copula && predicate > copula => true,
                "conj" => tree.is_verb(it) || tree.one(it, "nsubj").is_some(),
                "advmod" => {
                    it < predicate
                        && (relation != "acomp"
                            || it + 1 < predicate
                            || tree.is(it, &["not", "n't", "n’t", "also", "still", "never"]))
                }
                "obl" => relation != "acomp",
                own => OF_CLAUSE.contains(&own),
            }
        });
    }

    fn raise_preposition(&mut self, word: usize) {
        let is_gerund = self.tag(word) == "VBG"
            || self.dependents[word]
                .iter()
                .any(|&it| self.is(it, &["being", "having"]));
        let marks = self
            .all(word, "mark")
            .into_iter()
            .filter(|&it| is_gerund && self.tag(it) == "IN" && self.one(word, "nsubj").is_none());
        let mut prepositions = Vec::from_iter(
            marks.filter(|&it| !self.is(it, &["while", "if", "although", "though", "whether"])),
        );
        let object = if prepositions.is_empty() {
            "pobj"
        } else {
            "pcomp"
        };
        prepositions.extend(
            self.all(word, "case")
                .into_iter()
                .filter(|&it| self.tag(it) != "POS" && self.relations[word] != "nmod:poss"),
        );
        for mut preposition in prepositions {
            let relation = match self.relations[word] {
                "obl:agent" => "agent",
                own @ ("conj" | "root") => own,
                _ => "prep",
            };
            self.swap(word, preposition, object, |tree, it| {
                let is_in_list = tree.relation(it) == "conj"
                    && tree.one(it, "case").or(tree.one(it, "pobj")).is_some();
                (it < preposition && preposition < word) || is_in_list
            });
            self.relations[preposition] = relation;
            // As in `such as`, `because of` and `according to`.
            if let Some(second) = self.one(preposition, "fixed") {
                if self.is(preposition, &["such", "instead", "rather", "prior"]) {
                    self.swap(
                        preposition,
                        second,
                        if self.is(preposition, &["such"]) {
                            "amod"
                        } else {
                            "advmod"
                        },
                        |_, _| true,
                    );
                } else if self.is(preposition, &["because", "due"]) {
                    self.relations[second] = "pcomp";
                } else {
                    self.relations[second] = "prep";
                    preposition = second;
                    self.attach(word, Some(preposition), object);
                }
            }
        }
    }

    /// In `A, B and C`, both `C` and `and` hang on `B`.
    fn chain_list(&mut self, first: usize) {
        let mut before = first;
        for item in self
            .all(first, "conj")
            .into_iter()
            .filter(|&item| item > first)
        {
            self.attach(item, Some(before), "conj");
            for conjunction in self.all(item, "cc").into_iter().filter(|&it| it < item) {
                self.attach(conjunction, Some(before), "cc");
            }
            before = item;
        }
    }

    fn rename(&mut self, word: usize) {
        let Some(head) = self.heads[word] else {
            self.relations[word] = "ROOT";
            return;
        };
        let has_object = || self.one(head, "obj").or(self.one(head, "dobj")).is_some();
        let is_passive = || self.one(head, "auxpass").is_some();
        self.relations[word] = match self.relation(word) {
            "advmod" if self.is(word, &["not", "n't", "n’t", "never"]) => "neg",
            "advmod"
                if self.tag(head) == "CD"
                    && self.is(word, &["about", "over", "some", "up", "around"]) =>
            {
                "quantmod"
            }
            "fixed"
                if self.is(word, &["than", "to"])
                    && self.heads[head].is_some_and(|number| self.tag(number) == "CD") =>
            {
                self.relations[head] = if self.is(word, &["than"]) {
                    "amod"
                } else {
                    "quantmod"
                };
                return self.attach(word, self.heads[head], "quantmod");
            }
            "mark" if self.tag(word) == "TO" => "aux",
            "iobj" if has_object() => "dative",
            "iobj" => "dobj",
            "expl" if self.tag(word) != "EX" => "nsubj",
            "nsubj" if word > head && self.one(head, "expl").is_some() => "attr",
            "xcomp" if self.is_verb(word) => "xcomp",
            "xcomp" if has_object() || is_passive() => "oprd",
            "xcomp" if self.tag(word).starts_with("JJ") => "acomp",
            "xcomp" => "attr",
            "obl" | "nmod" if self.tag(word) == "IN" => "prep",
            "obl" => "npadvmod",
            "nmod" if self.relations[word] != "nmod" && self.tag(word) == "CD" && word > head => {
                "nummod"
            }
            "nmod" if !matches!(self.relations[word], "nmod" | "nmod:poss" | "nmod:desc") => {
                "npadvmod"
            }
            "parataxis" => "ccomp",
            _ => RENAMED
                .iter()
                .find(|pair| pair.0 == self.relations[word])
                .map_or(self.relation(word), |pair| pair.1),
        };
    }

    /// A mark hangs on the lowest word above both of its neighbours, or at either end on the root.
    fn place_punctuation(&mut self) {
        let is_word = Vec::from_iter(
            (0..self.heads.len())
                .map(|word| self.relations[word] != "punct" || !self.dependents[word].is_empty()),
        );
        let mut before = None;
        for mark in 0..self.heads.len() {
            if is_word[mark] {
                before = Some(mark);
                continue;
            }
            let above = |word| std::iter::successors(word, |&it: &usize| self.heads[it]);
            let after = (mark..self.heads.len()).find(|&word| is_word[word]);
            let over_after = Vec::from_iter(above(after));
            let shared = above(before).find(|word| over_after.contains(word));
            self.heads[mark] = shared.or_else(|| above(Some(mark)).last());
        }
    }
}
