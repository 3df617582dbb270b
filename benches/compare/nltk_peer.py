"""Counts parses with NLTK. usage: nltk_peer.py GRAMMAR SENTENCES"""
import sys
import time
from pathlib import Path

from nltk.grammar import CFG, FeatureGrammar
from nltk.parse import FeatureChartParser, LeftCornerChartParser


def main(grammar_path: str, sentences_path: str) -> None:
    started = time.process_time()
    text = Path(grammar_path).read_text(encoding="latin-1")
    if grammar_path.endswith(".fcfg"):
        parser = FeatureChartParser(FeatureGrammar.fromstring(text))
    else:
        parser = LeftCornerChartParser(CFG.fromstring(text))
    loaded = time.process_time()
    for sentence in Path(sentences_path).read_text(encoding="utf-8").splitlines():
        try:
            parser.grammar().check_coverage(sentence.split())
        except ValueError:
            print(0)
        else:
            print(sum(1 for _ in parser.parse(sentence.split())))
    print(f"load_s={loaded - started:.5f} parse_s={time.process_time() - loaded:.5f}")


if __name__ == "__main__":
    main(*sys.argv[1:])
