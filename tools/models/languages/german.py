"""Lemmas for German, whose open treebank is too small to teach them.

The teacher's features say which words of the labelled text are dictionary forms. Any other word gets
the one of those that German's endings and changes of vowel lead to.
"""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from pathlib import Path

NOUN_ENDINGS = ("n", "en", "e", "s", "es", "er", "ern", "nen", "se", "sen", "ses", "ns")
VERB_ENDINGS = ("", "t", "et", "e", "st", "est", "te", "ten", "ete", "eten", "test", "tet", "en")
ADJECTIVE_ENDINGS = ("e", "en", "em", "er", "es")
NO_UMLAUT = {"ä": "a", "ö": "o", "ü": "u", "äu": "au", "Ä": "A"}
# From the vowel of a strong verb's form to those that its infinitive may have.
ABLAUT = {
    "a": ("i", "e", "ie"),
    "ä": ("a", "e"),
    "äu": ("au",),
    "i": ("e", "ei", "a"),
    "ie": ("ei", "e", "a", "au", "u"),
    "o": ("e", "ie", "i"),
    "u": ("i", "a"),
}
LAST_VOWEL = re.compile(r"(.*?)(äu|au|ei|eu|ie|[aeiouäöüÄ])([^aeiouäöü]+(?:e[lrn])?)")
SHORTEST_STEM = 3


def with_vowels(stem: str, changes: dict[str, tuple[str, ...]]) -> Iterator[str]:
    """The stem with each vowel that its last full one may stand for."""
    if parts := LAST_VOWEL.fullmatch(stem):
        for vowel in changes.get(parts[2], ()):
            yield parts[1] + vowel + parts[3]


def stems(word: str, endings: tuple[str, ...]) -> list[str]:
    found = (word.removesuffix(ending) for ending in endings if word.endswith(ending))
    return [stem for stem in found if len(stem) >= SHORTEST_STEM]


def singulars(noun: str) -> Iterator[str]:
    yield from stems(noun, NOUN_ENDINGS)
    for stem in stems(noun, ("", *NOUN_ENDINGS)):
        yield from with_vowels(stem, {umlaut: (plain,) for umlaut, plain in NO_UMLAUT.items()})


def infinitives(verb: str, features: str, known: set[str]) -> Iterator[str]:
    infix = "ge" if "VerbForm=Part" in features else "zu" if "VerbForm=Inf" in features else None
    forms = [verb[: it.start()] + verb[it.end() :] for it in re.finditer(infix, verb)] if infix else []
    found = [stem for form in [*forms, verb] for stem in stems(form, VERB_ENDINGS) if not stem.endswith("en")]
    is_weak = verb.endswith(("te", "ten")) and "VerbForm=Part" not in features
    changed = [] if is_weak else [other for stem in found for other in with_vowels(stem, ABLAUT)]
    strong = [stem for stem in changed if stem + "te" not in known and stem + "ten" not in known]
    for stem in strong + found if "Tense=Past" in features else found + strong:
        yield from (stem + "en", stem + "n")


def is_dictionary_form(word: str, tag: str, features: str) -> bool:
    if tag == "NOUN":
        return "Number=Plur" not in features and not ("Case=Gen" in features and word.endswith("s"))
    if tag == "VERB":
        is_present_plural = "Tense=Pres" in features and "Number=Plur" in features and word.endswith("n")
        return is_present_plural or ("VerbForm=Inf" in features and not re.search(".zu...", word))
    return "Case=" not in features


def usual_features(labelled: Path) -> dict[tuple[str, str], str]:
    """For each noun, verb and adjective, the features that the teacher gave it most often."""
    votes: dict[tuple[str, str], Counter[str]] = defaultdict(Counter)
    for path in sorted(labelled.glob("*.tsv")):
        for line in path.read_text(encoding="utf-8").split("\n"):
            word, *cells = line.split("\t")
            if word.isalpha() and (tag := cells[0].partition(" ")[0]) in ("NOUN", "VERB", "ADJ"):
                votes[word.capitalize() if tag == "NOUN" else word.lower(), tag][cells[-1].split()[0]] += 1
    return {key: counts.most_common(1)[0][0] for key, counts in votes.items()}


def lemmas(labelled: Path) -> Iterator[tuple[str, str, str]]:
    """Words with their tags and lemmas."""
    words = usual_features(labelled)
    verbs = {word for word, tag in words if tag == "VERB"}
    entries = {key for key, features in words.items() if is_dictionary_form(*key, features)}
    for (word, tag), features in words.items():
        if (word, tag) in entries:
            options = [word]
        elif tag == "NOUN":
            options = list(singulars(word))
        elif tag == "VERB":
            options = list(infinitives(word, features, verbs))
        else:
            options = stems(word, ADJECTIVE_ENDINGS)
        if lemma := next((option for option in options if (option, tag) in entries), None):
            yield word, tag, lemma


def as_conllu(labelled: Path, treebank: str) -> str:
    """A sentence for each word that the treebank lacks."""
    known = {line.split("\t")[1].lower() for line in treebank.split("\n") if "\t" in line}
    rows = (row for row in lemmas(labelled) if row[0].lower() not in known)
    return "".join(f"1\t{word}\t{lemma}\t{tag}\t_\t_\t0\troot\t_\t_\n\n" for word, tag, lemma in rows)
