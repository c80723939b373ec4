"""The command ``compare``."""

from argparse import Namespace
from collections.abc import Sequence
from pathlib import Path

import percepbook as pb
from percepbook.cli.arguments import (
    Commands,
    add_command,
    add_csv,
    add_data_range,
    add_force,
    add_json,
)
from percepbook.cli.output import claim, complain, write_csv
from percepbook.cli.scores import Scores, score_each, show_scores
from percepbook.core.picture import check_picture
from percepbook.core.progress import progress_bar
from percepbook.core.types import Image
from percepbook.evaluation.metrics import METRICS, as_grey, score_pair
from percepbook.images.writing import format_of


def add_commands(commands: Commands) -> None:
    """Describe the command's arguments."""
    parser = add_command(commands, compare, "photo.png a.jpg b.jpg")
    parser.add_argument("reference", type=Path, metavar="REFERENCE", help="the original")
    parser.add_argument("tests", type=Path, nargs="+", metavar="TEST", help="its copies")
    add_data_range(parser)
    add_force(parser)
    add_json(parser)
    parser.add_argument(
        "--map",
        type=Path,
        metavar="PATH",
        help="save the SSIM map in this file; for several tests, in this folder",
    )
    add_csv(parser, "the scores")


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

    def score(path: Path, test: Image) -> Scores:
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

    results, status = score_each(options.tests, score)
    show_scores(results, list(metrics), options.json, {"reference": str(options.reference)})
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
