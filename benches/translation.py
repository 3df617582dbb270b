#!/usr/bin/env python3
"""Measure translation and induction on Tatoeba, in all six directions.

usage: RESIDUA_DATA=FOLDER benches/translation.py [--binary FILE] [--most N] [--no-induce]
                                                  [FROM-TO]...

FOLDER/tatoeba holds de-fr.tsv, de-en.tsv and en-fr.tsv. Lines whose number is divisible by 5 are
held out: every figure is measured on them, and `induce` sees only the others. `--most` takes an
even sample of their sentences.
"""

import argparse
import os
import statistics
import subprocess
import tempfile
import time
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

FILES = ["de-fr", "de-en", "en-fr"]
ORDERS = 6
BETA = 2
TIMED_SENTENCES = 60

Pair = tuple[str, str]
# For each order of n-grams: how many are shared, in the output, and in the reference.
Counts = list[tuple[int, ...]]


@dataclass
class Direction:
    binary: str
    source: str
    target: str
    training: list[Pair]
    references: dict[str, list[str]]

    def command(self, name: str, *more: str) -> list[str]:
        return [self.binary, name, "--from", self.source, "--to", self.target, *more]

    def translate(self, *flags: str) -> list[str]:
        text = "".join(f"{sentence}\n" for sentence in self.references)
        done = subprocess.run(
            self.command("translate", *flags), input=text, capture_output=True, encoding="utf-8"
        )
        lines = done.stdout.split("\n")[:-1]
        if len(lines) != len(self.references):
            raise SystemExit(f"`translate` failed:\n{done.stderr[-2000:]}")
        return lines

    def exact(self, outputs: list[str]) -> int:
        pairs = zip(outputs, self.references.values())
        return sum(squeezed(output) in map(squeezed, wanted) for output, wanted in pairs)


def load(binary: str, name: str, most: int | None) -> Direction:
    source, target = name.split("-")
    is_turned = name not in FILES
    stem = f"{target}-{source}" if is_turned else name
    path = Path(os.environ["RESIDUA_DATA"], "tatoeba", f"{stem}.tsv")
    direction = Direction(binary, source, target, [], {})
    for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), 1):
        left, right = line.split("\t")
        pair = (right, left) if is_turned else (left, right)
        if number % 5 == 0:
            direction.references.setdefault(pair[0], []).append(pair[1])
        else:
            direction.training.append(pair)
    if most:
        held_out = list(direction.references.items())
        direction.references = dict(held_out[:: -(-len(held_out) // most)])
    return direction


def squeezed(sentence: str) -> str:
    return "".join(sentence.split()).replace("’", "'")


def shared_ngrams(output: str, reference: str) -> Counts:
    counts: Counts = []
    for order in range(1, ORDERS + 1):
        ours, theirs = (
            Counter(text[at : at + order] for at in range(len(text) - order + 1))
            for text in (squeezed(output), squeezed(reference))
        )
        counts.append(((ours & theirs).total(), ours.total(), theirs.total()))
    return counts


def f_measure(counts: Counts) -> float:
    precision, recall = (
        statistics.mean(row[0] / max(row[column], 1) for row in counts) for column in (1, 2)
    )
    weighted = BETA**2 * precision + recall
    return 100 * (1 + BETA**2) * precision * recall / weighted if weighted else 0.0


def chrf(results: list[tuple[str, list[str]]]) -> float:
    """Popović's chrF over a corpus, each sentence against its closest reference."""
    totals: Counts = [(0, 0, 0)] * ORDERS
    for output, references in results:
        best = max((shared_ngrams(output, one) for one in references), key=f_measure)
        totals = [tuple(a + b for a, b in zip(*rows)) for rows in zip(totals, best)]
    return f_measure(totals)


def start_up(direction: Direction) -> float:
    """The median seconds of a whole run on one sentence."""
    command = direction.command("translate", "--", next(iter(direction.references)))
    times = []
    for _ in range(5):
        started = time.perf_counter()
        subprocess.run(command, capture_output=True)
        times.append(time.perf_counter() - started)
    return statistics.median(times)


def median_sentence(direction: Direction) -> float:
    """The median seconds from writing a sentence to reading its line, on one thread."""
    times = []
    with subprocess.Popen(
        direction.command("translate", "--jobs", "1"),
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        encoding="utf-8",
    ) as child:
        assert child.stdin and child.stdout
        for sentence in list(direction.references)[:TIMED_SENTENCES]:
            started = time.perf_counter()
            print(sentence, file=child.stdin, flush=True)
            child.stdout.readline()
            times.append(time.perf_counter() - started)
    return statistics.median(times)


def quality(direction: Direction) -> list[str]:
    outputs, references = direction.translate(), list(direction.references.values())
    full = [(output, wanted) for output, wanted in zip(outputs, references) if output]
    figures = [
        100 * len(full) / len(outputs),
        100 * direction.exact(outputs) / max(len(full), 1),
        chrf(full),
        chrf(list(zip(direction.translate("--fragments"), references))),
        1000 * start_up(direction),
        1000 * median_sentence(direction),
    ]
    return [f"{figure:.1f}" for figure in figures]


def curve(direction: Direction, folder: Path) -> list[str]:
    """Exact matches with the shipped rules, from no rules, and on top; and the longest run."""
    pairs, rules = folder / "pairs.tsv", folder / "rules.ron"
    counts, longest = [direction.exact(direction.translate())], 0.0
    for flags in (["--no-shipped-rules"], []):
        for size in (50, 500, len(direction.training)):
            lines = (f"{left}\t{right}\n" for left, right in direction.training[:size])
            pairs.write_text("".join(lines), encoding="utf-8")
            rules.unlink(missing_ok=True)
            started = time.perf_counter()
            command = direction.command("induce", str(pairs), "-o", str(rules), *flags)
            subprocess.run(command, capture_output=True)
            longest = max(longest, time.perf_counter() - started)
            counts.append(direction.exact(direction.translate("--rules", str(rules), *flags)))
    return [*map(str, counts), f"{longest:.1f}"]


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def heading(*cells: str) -> None:
    row(*cells)
    row(*("---" for _ in cells))


def main() -> None:
    every = [name for stem in FILES for name in (stem, f"{stem[3:]}-{stem[:2]}")]
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("directions", nargs="*", default=every)
    parser.add_argument("--binary", help="by default, a release build is made")
    parser.add_argument("--most", type=int)
    parser.add_argument("--no-induce", action="store_true")
    arguments = parser.parse_args()
    if "RESIDUA_DATA" not in os.environ or not set(arguments.directions) <= set(every):
        parser.error(f"set RESIDUA_DATA, and choose among {', '.join(every)}")
    root = Path(__file__).resolve().parent.parent
    if not arguments.binary:
        subprocess.run(["cargo", "build", "--quiet", "--release"], cwd=root, check=True)
    binary = arguments.binary or str(root / "target/release/residua")
    directions = {name: load(binary, name, arguments.most) for name in arguments.directions}
    heading("", "in full %", "exact %", "chrF", "chrF of all", "start-up ms", "median ms")
    for name, direction in directions.items():
        row(name, *quality(direction))
    if arguments.no_induce:
        return
    print("\nExact matches after `induce`:\n")
    sizes = [f"{start} {size}" for start in ("alone", "on top") for size in (50, 500, "all")]
    heading("", "shipped", *sizes, "longest s")
    with tempfile.TemporaryDirectory() as folder:
        for name, direction in directions.items():
            row(name, *curve(direction, Path(folder)))


if __name__ == "__main__":
    main()
