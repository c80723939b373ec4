"""Scoring several files, and printing their scores."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path

import percepbook as pb
from percepbook.cli.output import as_json, complain, explain, print_table
from percepbook.core.progress import progress_bar
from percepbook.core.types import Image

Scores = tuple[dict[str, float], dict[str, str]]


def score_each(
    paths: Sequence[Path], score: Callable[[Path, Image], Scores]
) -> tuple[dict[Path, Scores], int]:
    """Score what can be scored. One bad file does not cost the others their results."""
    results, problems = {}, []
    with progress_bar("Scoring", "picture", len(paths), is_shown=len(paths) > 1, delay=3) as bar:
        for path in paths:
            try:
                results[path] = score(path, pb.read_image(path))
            except (ValueError, OSError) as error:
                message = explain(error)
                problems.append(message if message.startswith(str(path)) else f"{path}: {message}")
            bar.update()
    for problem in problems:
        complain("error", problem)
    return results, int(bool(problems))


def show_scores(
    results: dict[Path, Scores], names: list[str], is_json: bool, heading: dict[str, str]
) -> None:
    """Print the named scores of each picture, as a table or as JSON."""
    if is_json:
        tests = []
        for path, (scores, notes) in results.items():
            finite = {name: score for name, score in scores.items() if math.isfinite(score)}
            perfect = dict.fromkeys(
                (n for n in scores if n not in finite), "infinite: no error at all"
            )
            values = {name: finite.get(name) for name in names}
            tests.append({"test": str(path), "scores": values, "notes": notes | perfect})
        print(as_json({**heading, "results": tests}))
    elif results:
        rows = [["", *names]]
        for path, (scores, _) in results.items():
            rows.append(
                [str(path), *(f"{scores[n]:.4f}" if n in scores else "too small" for n in names)]
            )
        # A few pictures fit side by side, and read better that way.
        print_table(
            list(zip(*rows, strict=True)) if len(results) <= min(4, len(names) - 1) else rows
        )
        for name, reason in next(iter(results.values()))[1].items():
            print(f"{name}: {reason}")
