"""Prints NLTK's counts and meanings, one JSON object for each grammar.

`peer.py generated N` makes up N grammars; `peer.py FOLDER` reads the small ones in a folder.
"""

import itertools
import json
import random
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from nltk import CFG, PCFG, ChartParser, FeatureChartParser
from nltk.featstruct import TYPE, FeatureValueSet, FeatureValueTuple
from nltk.grammar import FeatureGrammar
from nltk.sem import logic

CATEGORIES = ["S", "A", "B", "C"]
MOST_TREES = 300


def name_of(category: Any) -> str:
    return str(category[TYPE] if hasattr(category, "keys") else category)


def renamed(formula: Any, numbers: Iterator[int]) -> Any:
    """The formula with a name of its own for each binder."""
    if isinstance(formula, logic.AbstractVariableExpression):
        return formula
    if isinstance(formula, logic.VariableBinderExpression):
        formula = formula.alpha_convert(logic.Variable(f"{formula.variable.name[0]}{next(numbers)}"))
    return formula.visit_structured(lambda part: renamed(part, numbers), formula.__class__)


def text_of(value: Any) -> str | None:
    """None for a value whose text is not comparable."""
    if isinstance(value, logic.Expression):
        return str(renamed(value.simplify(), itertools.count(10**6)))
    is_sequence = isinstance(value, (FeatureValueTuple, FeatureValueSet))
    return repr(value) if is_sequence and all(isinstance(x, str) for x in value) else None


def meaning_of(category: Any) -> tuple[str, str | None]:
    for path in [("SEM", "CORE"), ("SEM",), ("sem",)]:
        if hasattr(category, "keys") and path in category:
            return ".".join(path), text_of(category[path])
    return "", None


def expand(grammar: Any, name: str, depth: int, rng: random.Random) -> list[str]:
    """Words that the grammar's names alone allow, whatever its features say."""
    rules = [rule for rule in grammar.productions() if name_of(rule.lhs()) == name]
    if depth == 0 or not rules:
        return []
    words: list[str] = []
    for part in rng.choice(rules).rhs():
        words += [part] if isinstance(part, str) else expand(grammar, name_of(part), depth - 1, rng)
    return words


def cases(grammar: Any, tries: int, longest: int, rng: random.Random) -> list[dict[str, Any]]:
    parser = (FeatureChartParser if isinstance(grammar, FeatureGrammar) else ChartParser)(grammar)
    samples = {tuple(expand(grammar, name_of(grammar.start()), 7, rng)) for _ in range(tries)}
    found = []
    for words in sorted(s for s in samples if 0 < len(s) <= longest and " " not in "".join(s)):
        try:
            trees = list(itertools.islice(parser.parse(words), MOST_TREES))
        except (ValueError, TimeoutError):  # NLTK gives up.
            continue
        pairs = [meaning_of(tree.label()) for tree in trees]
        comparable = pairs and all(text is not None for _, text in pairs)
        case = {"sentence": " ".join(words), "count": len(trees), "path": pairs[0][0] if comparable else None}
        if len(trees) < MOST_TREES:
            found.append(case | {"meanings": [text for _, text in pairs]})
    return found


def category(name: str, rng: random.Random, style: int, extra: str = "") -> str:
    features = [extra] if extra else []
    # A variable goes with its feature: NLTK tells apart rules that differ only in such names.
    for feature, variable in [("F", "?x"), ("G", "?y")]:
        if rng.random() < 0.5:
            features.append(f"{feature}={rng.choice(['u', 'v', variable, variable])}")
    if style == 1 and rng.random() < 0.5:
        features.append(rng.choice(["H=(1)[F=?x], K->(1)", "H=[F=u], K=[G=v]", "H=?h", "K=?h", "H=[F=v]"]))
    if style == 2 and rng.random() < 0.5:
        features.append(rng.choice(["H=A[F=?x]", "H=B[]", "H=A[F=u, +W]", "H=?h", "+W", "-W"]))
    slash = rng.choice(["/B", "/?s", "/B[F=?x]"]) if style == 3 and name != "S" and rng.random() < 0.35 else ""
    return f"{name}[{', '.join(features)}]{slash}"


def meaning(daughters: int, rng: random.Random, style: int) -> str:
    """Formulas are all properties of individuals, so that any two of them combine."""
    holes = [f"?m{index}" for index in range(daughters)]
    rng.shuffle(holes)
    if style == 5:
        return f"SEM=({' + '.join([*holes, rng.choice('kl')])})"
    if style == 6:
        return f"SEM={{{' + '.join([*holes, rng.choice('klmn')])}}}"
    parts = [f"{hole}({rng.choice('xy')})" for hole in holes] + [rng.choice(["rel(x,y)", "-rel(y,y)", "(x != y)"])]
    body = rng.choice([" & ", " | ", " -> ", " <-> "]).join(parts)
    return f"SEM=<\\x.{rng.choice(['exists', 'all', '-some'])} y.({body})>"


def generate(rng: random.Random, style: int) -> str:
    """A daughter comes later in CATEGORIES unless a word is beside it, so counts are finite."""
    lines = ["% start S"]
    for rank, name in enumerate(CATEGORIES):
        for _ in range(rng.randint(1, 2)):
            has_word = rank == len(CATEGORIES) - 1 or rng.random() < 0.4
            choices = CATEGORIES[1:] if has_word else CATEGORIES[rank + 1 :]
            names = rng.choices(choices, k=rng.randint(0 if rank else 1, 2))
            word = [rng.choice(["'a'", "'b'"])] if has_word else []
            for _ in range(rng.randint(1, 3)):  # Rules of one shape, which may be twins.
                body = [category(n, rng, style, f"SEM=?m{i}" if style > 3 else "") for i, n in enumerate(names)]
                mother = category(name, rng, style, meaning(len(names), rng, style) if style > 3 else "")
                lines.append(f"{mother} -> {' '.join(word + body)}")
        if rank:
            lines.append(f"{category(name, rng, style, meaning(0, rng, style) if style > 3 else '')} -> 'a'")
    return "\n".join(lines) + "\n"


def main() -> None:
    if sys.argv[1] == "generated":
        # NLTK hashes a formula by its text, so one phrase that it builds twice, with other
        # fresh variables, counts twice. This hash ignores the names of variables.
        for kind in vars(logic).values():
            if isinstance(kind, type) and issubclass(kind, logic.Expression):
                setattr(kind, "__hash__", lambda formula: hash(re.sub(r"\b[a-z]\d*\b", "", str(formula))))
        for seed in range(int(sys.argv[2])):
            rng = random.Random(seed)
            text = generate(rng, seed % 7)
            found = cases(FeatureGrammar.fromstring(text), 8, 3, rng)
            print(json.dumps({"name": f"seed{seed}.fcfg", "text": text, "cases": found}))
        return
    readers = {".cfg": CFG, ".pcfg": PCFG, ".fcfg": FeatureGrammar}
    for path in sorted(Path(sys.argv[1]).glob("*/*.*cfg")):
        if path.stat().st_size < 100_000:
            try:
                text = path.read_text(encoding="utf-8")
                grammar = readers[path.suffix].fromstring(text)
            except ValueError:  # NLTK cannot load it.
                continue
            print(json.dumps({"name": path.name, "text": text, "cases": cases(grammar, 25, 9, random.Random(0))}))


if __name__ == "__main__":
    main()
