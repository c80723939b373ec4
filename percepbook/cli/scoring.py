"""The commands that print scores. Their docstrings are their help."""

import contextlib
import math
import multiprocessing
import os
import signal
from argparse import Namespace
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor
from pathlib import Path
from typing import Any

import percepbook as pb
from percepbook.cli.output import claim, complain, explain, print_json, print_table, write_csv
from percepbook.core.options import check_integer
from percepbook.core.picture import check_picture
from percepbook.core.progress import progress_bar
from percepbook.core.types import Image
from percepbook.evaluation.metrics import METRICS, as_grey, score_pair, with_rred_family
from percepbook.evaluation.report import summarize
from percepbook.images.writing import format_of
from percepbook.metrics.rred_signature import read_signature

_Scores = tuple[dict[str, float], dict[str, str]]


def compare(options: Namespace) -> int:
    """Score copies of a picture by every metric.

    Lower is better for MSE and RRED, and higher for the others.
    """
    maps = _map_files(options.map, options.tests, options.force)
    claim(options.csv, options.force)
    if options.csv and options.csv.resolve() in map(Path.resolve, maps.values()):
        raise ValueError(f"--map and --csv would both write {options.csv}; give each its own file")
    reference, data_range = pb.read_image(options.reference), options.data_range
    check_picture(reference, data_range, name=str(options.reference))
    metrics = {"MSE": pb.mse, **METRICS}

    def score(path: Path, test: Image) -> _Scores:
        x, y = as_grey(reference, test, data_range)
        with progress_bar(path.name, "metric", len(metrics), is_shown=True, delay=3) as bar:
            found = score_pair(x, y, metrics, bar.update, data_range=data_range)
        if path in maps and "SSIM" in found[1]:
            complain("warning", f"{path} is too small for SSIM, so it gets no map")
        elif path in maps:
            quality = pb.ssim_map(x, y, data_range=data_range)
            maps[path].parent.mkdir(exist_ok=True)
            pb.write_image(maps[path], quality, data_range=1)
        return found

    results, status = _score_each(options.tests, score)
    _show(results, list(metrics), options.json, {"reference": str(options.reference)})
    if options.csv and results:
        rows = [
            [path, *(scores.get(name, "") for name in metrics)]
            for path, (scores, _) in results.items()
        ]
        write_csv(options.csv, [["test", *metrics], *rows])
    return status


def _map_files(place: Path | None, tests: Sequence[Path], force: bool) -> dict[Path, Path]:
    if place is None:
        return {}
    if len(tests) == 1 and place.suffix and not place.is_dir():
        format_of(place)
        claim(place, force)
        return {tests[0]: place}
    if not place.is_dir() and (
        place.exists() or place.suffix or not place.absolute().parent.is_dir()
    ):
        raise ValueError(f"here --map must be a folder; {place} is not, and cannot be made")
    maps = {test: place / f"{test.name}.ssim.png" for test in tests}
    if len(set(maps.values())) < len(maps):
        raise ValueError("two tests have the same name, and so would their maps; rename one")
    for path in maps.values() if place.is_dir() else ():
        claim(path, force)
    return maps


def check(options: Namespace) -> int:
    """Score pictures against a signature, by RRED.

    The signed picture scores 0, and lower is better.
    """
    signature = options.signature.read_bytes()
    try:
        read_signature(signature)
    except ValueError as error:
        raise ValueError(f"{options.signature}: {error}") from None

    def score(path: Path, test: Image) -> _Scores:
        return {"RRED": pb.rred_from_signature(signature, test, data_range=options.data_range)}, {}

    results, status = _score_each(options.tests, score)
    _show(results, ["RRED"], options.json, {"signature": str(options.signature)})
    return status


def _score_each(
    paths: Sequence[Path], score: Callable[[Path, Image], _Scores]
) -> tuple[dict[Path, _Scores], int]:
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


def _show(
    results: dict[Path, _Scores], names: list[str], as_json: bool, heading: dict[str, str]
) -> None:
    if as_json:
        tests = []
        for path, (scores, notes) in results.items():
            finite = {name: score for name, score in scores.items() if math.isfinite(score)}
            perfect = dict.fromkeys(
                (n for n in scores if n not in finite), "infinite: no error at all"
            )
            values = {name: finite.get(name) for name in names}
            tests.append({"test": str(path), "scores": values, "notes": notes | perfect})
        print_json({**heading, "results": tests})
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


def evaluate(options: Namespace) -> None:
    """Measure how well each metric agrees with people's scores."""
    claim(options.csv, options.force)
    database = pb.read_database(options.database)
    with _executor(options.jobs, len(database.entries)) as executor:
        result = pb.evaluate(
            database,
            with_rred_family() if options.rred_family else None,
            executor=executor,
            data_range=options.data_range,
        )
    if options.csv:
        rows = [
            [*entry[:4], *(scores[k] for scores in result.scores.values())]
            for k, entry in enumerate(database.entries)
        ]
        write_csv(options.csv, [["reference", "test", "score", "category", *result.scores], *rows])
    record = summarize(result)
    (print_json if options.json else _print_record)(record)


@contextlib.contextmanager
def _executor(jobs: int | None, pictures: int) -> Iterator[Executor | None]:
    if jobs is None:
        jobs = min(os.cpu_count() or 1, 1 + pictures // 20, 32)
    if check_integer(jobs, "--jobs", at_least=1) == 1:
        yield None
        return
    # Each worker has a core to itself, and leaves an interrupt for this process to report.
    for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
        os.environ.setdefault(variable, "1")
    context, quiet = multiprocessing.get_context("spawn"), (signal.SIGINT, signal.SIG_IGN)
    try:
        with ProcessPoolExecutor(jobs, context, signal.signal, quiet) as executor:
            yield executor
    except BrokenExecutor:
        raise ValueError("a worker died, perhaps for want of memory; try --jobs 1") from None


def _print_record(record: dict[str, Any]) -> None:
    print("{database}: {pictures} pictures of {references} references".format(**record))
    statistics = {
        "kendall": "Kendall",
        "plcc": "PLCC",
        "rmse": "RMSE",
        "outlier_ratio": "Outliers",
        "sse": "SSE",
    }
    rows = [["", "SROCC", "95% interval", *statistics.values()]]
    for name, found in record["overall"].items():
        ends = found["srocc_interval"]
        others = ("-" if found[key] is None else f"{found[key]:#.3g}" for key in statistics)
        rows.append(
            [
                name,
                f"{found['srocc']:.4f}",
                "{:.3f} to {:.3f}".format(*ends) if ends else "-",
                *others,
            ]
        )
    print()
    print_table(rows)
    if tables := record["by_category"]:
        rows = [
            [
                name,
                *(
                    f"{table[name]['srocc']:.4f}" if name in table else "-"
                    for table in tables.values()
                ),
            ]
            for name in record["overall"]
        ]
        print()
        print_table([["SROCC by category", *tables], *rows])
    for line in filter(
        None, (*record["notes"], record["citation"] and f"Scores: {record['citation']}")
    ):
        print(f"\n{line}")
