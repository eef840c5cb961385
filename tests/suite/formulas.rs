//! Each compiler against its method's formula, worked out apart from the automata.

use std::collections::{BTreeMap, BTreeSet};

use chunkfst::compile::{ChunkBigram, Hmm, Integrated, NoEnd, Perceptron, Phi2, Score, Tagger};
use chunkfst::corpus::{TagMapper, Votes};
use chunkfst::wfst::{Graph, Label, StateId};
use chunkfst::{Model, Sentence, eval};
use fastrand::Rng;

use crate::workspace::{TEST, TRAIN, every_kind, lines, parse};

/// The backoff formula: P(symbol | state), or with no symbol P(end | state), and the next state.
fn backoff(graph: &Graph, state: StateId, symbol: Option<&str>) -> Option<(f64, StateId)> {
    let arc = |label| graph.arcs(state).iter().find(|arc| arc.input() == label);
    let seen = match symbol {
        Some(name) => {
            arc(graph.inputs().label(name)?).map(|arc| (arc.cost().probability(), arc.next()))
        }
        None => graph
            .final_cost(state)
            .map(|cost| (cost.probability(), state)),
    };
    seen.or_else(|| {
        let phi = arc(Label::PHI)?;
        backoff(graph, phi.next(), symbol)
            .map(|(lower, next)| (phi.cost().probability() * lower, next))
    })
}

fn sequence_probability(graph: &Graph, symbols: &[&str]) -> f64 {
    let mut steps = symbols.iter().copied().map(Some).chain([None]);
    let walked = steps.try_fold((1.0, graph.start()), |(so_far, state), symbol| {
        backoff(graph, state, symbol).map(|(probability, next)| (so_far * probability, next))
    });
    walked.map_or(0.0, |walked| walked.0)
}

fn part<'m>(model: &'m Model, name: &str) -> &'m Graph {
    model.parts().find(|part| part.0 == name).unwrap().1
}

#[test]
fn the_probabilities_of_each_state_sum_to_one() {
    let all = parse(TRAIN);
    let mut random = Rng::with_seed(1);
    for size in [1, 2, 5, 20, 300] {
        let corpus: Vec<Sentence> = (0..size)
            .map(|_| all[random.usize(..all.len())].clone())
            .collect();
        let integrated = Integrated::new()
            .tagger(Tagger::Bigram)
            .lexicalize(3)
            .compile(&corpus)
            .unwrap();
        let hmm = Hmm::new().compile(&corpus).unwrap();
        let pieces = integrated
            .parts()
            .filter(|part| part.0 != "chunker")
            .map(|part| (part.1, 1e-4));
        // The costs of an `hmm` are rounded to 1/256.
        for (graph, tolerance) in pieces.chain([(hmm.graph(), 4e-3)]) {
            for state in graph.states() {
                let symbols = graph
                    .inputs()
                    .iter()
                    .map(|symbol| Some(symbol.1))
                    .chain([None]);
                let sum: f64 = symbols
                    .filter_map(|symbol| Some(backoff(graph, state, symbol)?.0))
                    .sum();
                assert!(
                    (sum - 1.0).abs() < tolerance,
                    "{size}: {} sums to {sum}",
                    graph.state_name(state)
                );
            }
        }
    }
}

/// The probability of the likeliest way to chunk `tags`, after the contextual symbols `before`.
fn best_by_formula(model: &Model, before: &[&str], tags: &[&str]) -> f64 {
    let Some(&first) = tags.first() else {
        return sequence_probability(part(model, "context"), before);
    };
    let mut best = best_by_formula(model, &[before, &[first]].concat(), &tags[1..]);
    for (label, length) in model
        .labels()
        .flat_map(|label| (1..=tags.len()).map(move |length| (label, length)))
    {
        let inside = sequence_probability(part(model, label), &tags[..length]);
        if inside > 0.0 {
            let symbol = format!("[{label}]");
            best = best.max(
                inside * best_by_formula(model, &[before, &[&symbol]].concat(), &tags[length..]),
            );
        }
    }
    best
}

#[test]
fn the_best_integrated_path_costs_what_the_backoff_formula_gives() {
    let model = Integrated::new().compile(&parse(TRAIN)).unwrap();
    let mut random = Rng::with_seed(2);
    let known: Vec<&str> = model.tags().collect();
    for _ in 0..200 {
        let tags: Vec<&str> = (0..random.usize(1..6))
            .map(|_| known[random.usize(..known.len())])
            .collect();
        let cost = model
            .decoder()
            .tagged(tags.iter().map(|tag| ("w", tag)))
            .unwrap()
            .cost()
            .unwrap();
        assert!(
            (cost + best_by_formula(&model, &[], &tags).ln()).abs() < 1e-3,
            "{tags:?}: {cost}"
        );
    }
}

#[test]
fn katz_backoff_matches_hand_arithmetic() {
    let model = Integrated::new()
        .compile(&parse("[NP a/D b/N]\n[NP a/D b/N b/N]\n"))
        .unwrap();
    // Inside NP: <s> D twice, D N twice, N N once, N </s> twice. So D = n₁ / (n₁ + 2 n₂) = 1/7.
    // With half a count added, the unigram is D 2.5, N 3.5, </s> 2.5 and <unk> 0.5, out of 9.
    let start = 13.0 / 14.0;
    let after_d = 13.0 / 14.0;
    let end = 13.0 / 21.0;
    let d_after_d = (1.0 / 14.0) * (2.5 / 5.5);
    let found = |tags| sequence_probability(part(&model, "NP"), tags);
    assert!((found(&["D", "N"]) - start * after_d * end).abs() < 1e-4);
    assert!((found(&["D", "D", "N"]) - start * d_after_d * after_d * end).abs() < 1e-4);
}

#[test]
fn an_hmm_path_costs_what_zhou_and_su_s_formula_gives() {
    let corpus = parse("[NP a/N]\n[NP a/N]\nb/N\n");
    let model = Hmm::new()
        .contexts([chunkfst::compile::Context::Pw])
        .keep_all(true)
        .compile(&corpus)
        .unwrap();
    // The structural tag t of `[NP a/N]` is seen twice and `N` outside once. Counts get half more, and the
    // unknown tag outside has just that half.
    let p_t = 2.5 / 4.5;
    let p_t_given_tag = 2.5 / 4.0;
    // Witten-Bell, with one kind of event after the word `a`.
    let p_t_given_word = (2.0 + p_t_given_tag) / 3.0;
    // Two bigrams occur once and two twice, so the discount is 2 / (2 + 2·2).
    let p_sequence = ((2.0 - 1.0 / 3.0) / 3.0) * ((2.0 - 1.0 / 3.0) / 2.0);
    let sentence = model.decoder().tagged([("a", "N")]).unwrap();
    assert_eq!(sentence, corpus[0]);
    assert!(
        (sentence.cost().unwrap() + f64::ln(p_sequence / p_t * p_t_given_word)).abs() < 3.0 / 512.0
    );
}

#[test]
fn no_hmm_path_continues_a_chunk_under_another_label() {
    let model = Hmm::new().compile(&parse(TRAIN)).unwrap();
    let graph = model.graph();
    let mut continuations = 0;
    let position = |name: &str| {
        name.rsplit_once('/')
            .map_or("O", |split| split.1)
            .to_owned()
    };
    for state in graph
        .states()
        .filter(|&state| !graph.state_name(state).starts_with("backoff"))
    {
        let before = position(graph.state_name(state));
        for (_, name) in graph
            .inputs()
            .iter()
            .filter(|symbol| backoff(graph, state, Some(symbol.1)).is_some())
        {
            let next = position(name);
            let open = before.starts_with(['B', 'I']);
            assert_eq!(next.starts_with(['I', 'E']), open, "{before} then {next}");
            assert!(!open || before[1..] == next[1..], "{before} then {next}");
            continuations += usize::from(open);
        }
    }
    assert!(continuations > 100);
}

/// Where Chen and Lee's definitions cut `tags`, from the counts of `corpus`.
fn cuts_by_formula(
    corpus: &[Vec<&str>],
    tags: &[&str],
    window: usize,
    no_end: &[&str],
) -> Vec<usize> {
    let count = |gram: &[&str]| {
        corpus
            .iter()
            .flat_map(|tags| tags.windows(gram.len()))
            .filter(|&at| at == gram)
            .count() as i128
    };
    let total = corpus.iter().map(Vec::len).sum::<usize>() as i128;
    let phi2 = |left: &[&str], right: &[&str]| {
        let a = count(&[left, right].concat());
        let b = count(left) - a;
        let c = count(right) - a;
        let d = total - a - b - c;
        match (a + b) * (a + c) * (b + d) * (c + d) {
            0 => 0.0,
            denominator => (a * d - b * c).pow(2) as f64 / denominator as f64,
        }
    };
    let cut_after = |&i: &usize| match (&tags[i..], window) {
        ([_, last], _) => *last == ".",
        ([first, ..], _) if no_end.contains(first) => false,
        (rest, 2) => phi2(&rest[..1], &rest[1..2]) < phi2(&rest[1..2], &rest[2..3]),
        (rest, _) => phi2(&rest[..1], &rest[1..3]) < phi2(&rest[..2], &rest[2..3]),
    };
    (0..tags.len().saturating_sub(1))
        .filter(cut_after)
        .map(|i| i + 1)
        .collect()
}

#[test]
fn the_phi2_transducer_cuts_where_the_formula_does() {
    let sentence = |tags: &[&str]| {
        Sentence::from_tagged(
            tags.iter()
                .map(|&tag| (if tag == "." { "." } else { "w" }, tag)),
        )
    };
    for seed in 0..40 {
        let mut random = Rng::with_seed(seed);
        let mut tags = |length| {
            Vec::from_iter((0..length).map(|_| ["A", "B", "C", "D", "."][random.usize(..5)]))
        };
        let corpus: Vec<Vec<&str>> = (0..30).map(|at| tags(1 + at % 7)).collect();
        let window = 2 + seed as usize % 2;
        let no_end = if seed % 4 < 2 { vec![] } else { vec!["A", "C"] };
        let compiler = Phi2::new()
            .window(window)
            .no_end(NoEnd::new(no_end.clone()));
        let model = compiler
            .compile(&Vec::from_iter(corpus.iter().map(|tags| sentence(tags))))
            .unwrap();
        for tags in (0..100).map(|at| tags(at % 10)) {
            let mut decoded = sentence(&tags);
            model.decoder().decode(&mut decoded).unwrap();
            assert_eq!(
                decoded
                    .chunks()
                    .map(|chunk| chunk.tokens().len())
                    .sum::<usize>(),
                tags.len()
            );
            let starts: Vec<usize> = decoded
                .chunks()
                .skip(1)
                .map(|chunk| chunk.tokens().start)
                .collect();
            assert_eq!(
                starts,
                cuts_by_formula(&corpus, &tags, window, &no_end),
                "seed {seed}: {tags:?}"
            );
        }
    }
}

#[test]
fn a_chunk_bigram_path_costs_what_chen_and_chen_s_formula_gives() {
    let model = ChunkBigram::new()
        .compile(&parse("[NP a/D b/N]\n[NP b/N]\n"))
        .unwrap();
    // The two seen rules have the unigram 1/3 and the three lone tags 1/9. The discount is 0.9, so at the
    // start a seen rule has 0.05, and the backoff weight is 0.9 / (1 − 2/3).
    let cases = [
        ("D N", 0.05 / 3.0),
        ("D", 2.7 / 81.0),
        ("D D N", 2.7 / 81.0 / 9.0),
    ];
    for (tags, probability) in cases {
        let cost = model
            .decoder()
            .tagged(tags.split(' ').map(|tag| ("w", tag)))
            .unwrap()
            .cost()
            .unwrap();
        assert!((cost + f64::ln(probability)).abs() < 1e-3, "{tags}: {cost}");
    }
}

#[test]
fn chunk_bigram_uses_seen_rules_and_the_reciprocal_score_splits_them() {
    let corpus = parse(TRAIN);
    let longest = |score| {
        let model = ChunkBigram::new().score(score).compile(&corpus).unwrap();
        let tokens = [
            ("the", "DT"),
            ("old", "JJ"),
            ("cat", "NN"),
            ("sat", "VBD"),
            ("ugh", "UNSEEN"),
        ];
        model
            .decoder()
            .tagged(tokens)
            .unwrap()
            .chunks()
            .map(|chunk| chunk.tokens().len())
            .max()
    };
    assert_eq!(longest(Score::Log), Some(3));
    assert!(longest(Score::Reciprocal) < Some(3));
}

#[test]
fn every_kind_is_reproducible_and_has_a_path_for_any_tags() {
    let mut random = Rng::with_seed(3);
    for (model, again) in every_kind().iter().zip(every_kind()) {
        assert!(model.to_bytes() == again.to_bytes(), "{model:?}");
        let tags = Vec::from_iter(model.tags().chain([""]));
        let mut decoder = model.decoder();
        for length in 0..60 {
            let tokens = (0..length).map(|at| {
                (
                    "word",
                    if at == 3 {
                        "UNSEEN"
                    } else {
                        tags[random.usize(..tags.len())]
                    },
                )
            });
            let sentence = decoder.tagged(tokens).unwrap();
            assert!(
                sentence.len() == length && sentence.tokens().all(|token| token.tag().is_some())
            );
        }
        let gold = match model.kind().name() {
            "language" => parse(
                crate::workspace::Workspace::new()
                    .ok("chunkfst chunk test.txt --retag --upos --to brackets"),
            ),
            _ => parse(TEST),
        };
        assert!(
            eval::evaluate(model, gold, true)
                .unwrap()
                .tag_accuracy()
                .unwrap()
                > 80.0,
            "{model:?}"
        );
    }
}

#[test]
fn a_perceptron_learns_without_tags_without_chunks_and_with_hundreds_of_labels() {
    let mut untagged = parse(TRAIN);
    let mut unchunked = parse(TRAIN);
    untagged.iter_mut().for_each(Sentence::clear_tags);
    unchunked.iter_mut().for_each(Sentence::clear_chunks);
    let many = parse(
        (0..150)
            .map(|n| format!("[L{n} ж{n}/T{n} я{n}/U{n}]\n").repeat(3))
            .collect::<String>(),
    );
    for corpus in [untagged, unchunked, many] {
        let model = Perceptron::new().compile(&corpus).unwrap();
        let words = corpus[5].tokens().map(|token| token.text());
        assert_eq!(model.decoder().words(words).unwrap(), corpus[5]);
    }
}

#[test]
fn a_perceptron_s_seed_changes_the_model_and_its_dev_set_does_not() {
    let bytes = |compiler: Perceptron| {
        compiler
            .passes(3)
            .compile(&parse(TRAIN))
            .unwrap()
            .to_bytes()
    };
    assert!(bytes(Perceptron::new()) == bytes(Perceptron::new().dev(parse(TEST)).on_pass(|_| ())));
    assert!(bytes(Perceptron::new()) != bytes(Perceptron::new().seed(1)));
}

#[test]
fn the_tag_mapper_weighs_votes_by_frequency_or_by_type() {
    let source = parse("run/V1 run/V1 run/V1 walk/V1 talk/V1 zzz/Q9");
    let target = parse("run/VB run/VB run/VB walk/NN talk/NN");
    for (votes, expected) in [(Votes::Frequency, "VB"), (Votes::Types, "NN")] {
        let map = TagMapper::new(&source, &target, votes).unwrap().map();
        assert_eq!((map.get("V1"), map.get("Q9")), (Some(expected), None));
    }
}

#[test]
fn tree_scores_match_hand_counts() {
    let gold = parse("(S (NP (DT a) (JJ b) (NN c)) (VP (VB d) (NP (NN e))))");
    let rates = |predicted: &str| {
        let mut scores = eval::Scores::new();
        scores.add(&gold[0], &parse(predicted)[0]).unwrap();
        let trees = scores.trees().unwrap();
        (
            trees.no_crossing(),
            trees.dominated(),
            BTreeMap::from_iter(trees.chunk_lengths()),
        )
    };
    // `c d` crosses both phrases and starts inside a child of S; `a b c d` crosses VP but starts with NP.
    assert_eq!(
        rates("[X a/DT] [X b/JJ] [X c/NN d/VB] [X e/NN]"),
        (75.0, 75.0, BTreeMap::from([(1, 3), (2, 1)]))
    );
    assert_eq!(
        rates("[X a/DT b/JJ c/NN d/VB] [X e/NN]"),
        (50.0, 100.0, BTreeMap::from([(1, 1), (4, 1)]))
    );
}

#[test]
fn heads_follow_the_rules_of_the_tag_set() {
    let heads = |text: &str| {
        let corpus = parse(text);
        let decoded = Hmm::new()
            .compile(&corpus)
            .unwrap()
            .decoder()
            .words(corpus[0].tokens().map(|token| token.text()));
        let sentence = decoded.unwrap();
        assert_eq!(lines(std::slice::from_ref(&sentence)).trim(), text);
        BTreeSet::from_iter(sentence.chunks().map(|chunk| chunk.head()))
    };
    assert_eq!(
        heads("[NP the/DT cat/NN itself/PRP] [VP has/VBZ slept/VBN well/RB]"),
        BTreeSet::from([1, 4])
    );
    assert_eq!(
        heads("[NP le/DET chat/NOUN noir/ADJ] [VP a/AUX dormi/VERB]"),
        BTreeSet::from([1, 4])
    );
    assert_eq!(heads("[ZP a/Q1 b/Q2 c/Q3]"), BTreeSet::from([2]));
}
