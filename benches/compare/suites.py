"""NLTK's three large grammars: against the Prolog peer and NLTK, and on two threads."""
import os
import sys
from pathlib import Path

from measure import HERE, Command, in_turn, median, ms, must_agree, peak_megabytes, print_table, run

GRAMMARS = {"Alvey": "alvey.fcfg", "ATIS": "atis.cfg", "CommandTalk": "commandtalk.cfg"}
# NLTK is slow, so it gets only the first few sentences.
NLTK_SAMPLE = {"Alvey": 3, "ATIS": 20, "CommandTalk": 20}
COPIES_FOR_THREADS = {"Alvey": 40, "ATIS": 400, "CommandTalk": 600}


def files(name: str) -> tuple[Path, Path]:
    if "RESIDUA_DATA" not in os.environ:
        sys.exit("RESIDUA_DATA must name the folder that holds nltk_data")
    grammar = Path(os.environ["RESIDUA_DATA"], "nltk_data/grammars/large_grammars", GRAMMARS[name])
    return grammar, grammar.with_name(f"{grammar.stem}_sentences.txt")


def sentences(name: str) -> list[str]:
    lines = files(name)[1].read_text(encoding="latin-1").splitlines()
    return [line.split(":", 1)[1].strip() for line in lines if line.strip() and line[0] != "#"]


def counting(binary: str, name: str, lines: list[str], jobs: int, scratch: Path) -> Command:
    path = scratch / f"{name}-{len(lines)}.txt"
    path.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
    return [binary, "parse", files(name)[0], "--count", "--timings", "--jobs", str(jobs), "--input", path]


def against_prolog(binary: str, name: str, scratch: Path) -> list[str]:
    program = scratch / f"{name}.pl"
    run([sys.executable, HERE / "prolog_peer.py", *files(name), program])
    commands = [counting(binary, name, sentences(name), 1, scratch), ["swipl", program]]
    ours, theirs = in_turn(commands, 9)
    must_agree(name, ours[0].counts(), theirs[0].counts())
    whole, parsing = median(ours, lambda r: r.cpu), median(ours, lambda r: r.figure("parse_s"))
    peer_whole = median(theirs, lambda r: r.figure("load_s") + r.figure("parse_s"))
    peer_parsing = median(theirs, lambda r: r.figure("parse_s"))
    return [
        f"{name}, {len(sentences(name))}",
        *(ms(whole), ms(peer_whole), f"{peer_whole / whole:.1f}"),
        *(ms(parsing), ms(peer_parsing), f"{peer_parsing / parsing:.1f}"),
        " / ".join(f"{peak_megabytes(command):.0f}" for command in commands),
    ]


def against_nltk(binary: str, name: str, scratch: Path) -> list[str]:
    command = counting(binary, name, sentences(name)[: NLTK_SAMPLE[name]], 1, scratch)
    [ours] = in_turn([command], 9)
    theirs = run([sys.executable, HERE / "nltk_peer.py", files(name)[0], command[-1]])
    must_agree(f"{name} in NLTK", ours[0].counts(), theirs.counts())
    whole, peer_whole = median(ours, lambda r: r.cpu), theirs.figure("load_s") + theirs.figure("parse_s")
    return [f"{name}, first {NLTK_SAMPLE[name]}", ms(whole), ms(peer_whole), f"{peer_whole / whole:.0f}"]


def compare(binary: str, scratch: Path) -> None:
    rows = [against_prolog(binary, name, scratch) for name in GRAMMARS]
    samples = [against_nltk(binary, name, scratch) for name in GRAMMARS]
    whole, parsing = ["whole, ms", "peer", "ratio"], ["parsing, ms", "peer", "ratio"]
    print_table(["suite", *whole, *parsing, "peak MB, ours / peer"], rows)
    print_table(["sample", "whole, ms", "NLTK", "ratio"], samples)


def threads(binary: str, scratch: Path) -> None:
    rows = []
    for name, copies in COPIES_FOR_THREADS.items():
        lines = sentences(name) * copies
        commands = [counting(binary, name, lines, jobs, scratch) for jobs in (1, 2)]
        one, two = in_turn(commands, 5)
        must_agree(f"{name} on two threads", one[0].counts(), two[0].counts())
        alone, together = (median(runs, lambda r: r.wall) for runs in (one, two))
        tenth = counting(binary, name, lines[: len(lines) // 10], 2, scratch)
        peaks = " / ".join(f"{peak_megabytes(command):.0f}" for command in (tenth, commands[1]))
        rows.append([f"{name}, {len(lines):,}", ms(alone), ms(together), f"{alone / together:.2f}", peaks])
    print_table(["input", "`--jobs 1`, ms", "`--jobs 2`", "ratio", "peak MB, a tenth / all"], rows)
