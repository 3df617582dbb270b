"""The plain solver against SWI-Prolog, on the same Prolog files."""
import json
from pathlib import Path

from measure import HERE, in_turn, median, ms, must_agree, peak_megabytes, print_table

# The name, the file, the query with its answer in X, and how often to run it.
PROGRAMS = [
    ("naive reverse, 4,000 cells", "lists.pl", "reversal(4000, X)", 5),
    ("append, 8 × 1,000,000 cells", "lists.pl", "appending(1000000, X)", 5),
    ("eight queens, all 92", "search.pl", "queens(X)", 41),
    ("zebra puzzle, all solutions", "search.pl", "zebra(X)", 41),
]

# The first, empty call loads the library predicates, so that the clock covers the search alone.
TIMED_IN_PROLOG = """
    select(_, [a], _), member(_, [a]), statistics(cputime, T0), findall(X, {query}, Xs),
    statistics(cputime, T1), forall(member(Y, Xs), (print(Y), nl)),
    T is T1 - T0, format("solve_s=~6f~n", [T])
"""


def compare(binary: str, _scratch: Path) -> None:
    rows = []
    for name, file, query, repeats in PROGRAMS:
        program = HERE / "programs" / file
        commands = [
            [binary, "solve", "-d", program, "--format", "json", "--timings", query],
            ["swipl", "-O", "-g", TIMED_IN_PROLOG.format(query=query), "-t", "halt", program],
        ]
        ours, theirs = in_turn(commands, repeats)
        answers = [found["bindings"]["X"].replace(" ", "") for found in json.loads(ours[0].stdout)["solutions"]]
        must_agree(name, sorted(answers), sorted(theirs[0].counts()))
        own, peer = (median(runs, lambda r: r.figure("solve_s")) for runs in (ours, theirs))
        peaks = " / ".join(f"{peak_megabytes(command):.0f}" for command in commands)
        rows.append([name, ms(own), ms(peer), f"{own / peer:.1f}", peaks])
    print_table(["program", "solving, ms", "SWI-Prolog", "times as long", "peak MB, ours / peer"], rows)
