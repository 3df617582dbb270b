"""An ambiguous DCG and a free-order DUG, against SWI-Prolog on the same grammar."""
import random
from pathlib import Path

from measure import HERE, in_turn, median, ms, must_agree, print_table

PROGRAMS = HERE / "programs"
LATIN = HERE.parent.parent / "descriptions" / "latin.dug"
TWELVE_WORDS = [
    "poeta bonus reginae laetae rosam magnam puellae servi dat hodie in oppido",
    "rex magnus poetam bonum puellae rosam reginae laetam amare dicit oppido capto",
    "milites regis magni amicis bonis servorum dona magna reginae dant saepe laeti",
    "servus amici boni regis magni puellam laetam poetae videt cum milite bono",
]


def attachments() -> list[str]:
    nouns = ["the owl", "a hill", "the owls", "a small tree", "the old hill"]
    phrases = [f"{word} {noun}" for word in ("near", "on") for noun in nouns]
    return [" ".join(["the owl sees a hill", *phrases[:count]]) for count in range(1, 11)]


def scrambled() -> list[str]:
    shuffler = random.Random(1)
    return [" ".join(shuffler.sample(sentence.split(), 12)) for sentence in TWELVE_WORDS * 10]


def row(binary: str, name: str, grammar: Path, peer: str, sentences: list[str], scratch: Path) -> list[str]:
    path = scratch / "sentences.txt"
    path.write_text("".join(f"{sentence}\n" for sentence in sentences), encoding="utf-8")
    commands = [
        [binary, "parse", grammar, "--count", "--timings", "--jobs", "1", "--input", path],
        ["swipl", "-O", PROGRAMS / "counting.pl", "--", peer, grammar, path],
    ]
    ours, theirs = in_turn(commands, 5)
    must_agree(name, ours[0].counts(), theirs[0].counts())
    whole, peer_parsing = median(ours, lambda r: r.cpu), median(theirs, lambda r: r.figure("parse_s"))
    analyses = f"{sum(map(int, ours[0].counts())):,}"
    return [f"{name}, {len(sentences)} sentences", analyses, ms(whole), ms(peer_parsing), f"{peer_parsing / whole:.0f}"]


def compare(binary: str, scratch: Path) -> None:
    rows = [
        row(binary, "ambiguous DCG", PROGRAMS / "attachment.pl", "tabled", attachments(), scratch),
        row(binary, "scrambled Latin DUG", LATIN, "dug", scrambled(), scratch),
    ]
    print_table(["grammar", "analyses", "whole process, ms", "SWI-Prolog, parsing alone", "ratio"], rows)
