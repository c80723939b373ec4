"""Autograde a folder of submissions: python -m course.grade SUBMISSIONS GRADING."""

import argparse
import hashlib
import json
import shutil
import sys
import warnings
from pathlib import Path
from typing import Any

import nbformat
from nbgrader.api import Gradebook, MissingEntry
from nbgrader.preprocessors import ClearHiddenTests, NbGraderPreprocessor

from course.submissions import Submission, collect
from course.workspace import failure, open_course
from percepbook.cli.output import write_csv
from percepbook.core.atomic import write_atomically

# In a student's notes, the key for files that belong to no assignment.
_UNUSABLE = ""
_HEADER = [
    "student",
    "assignment",
    "total",
    "automatic",
    "out of",
    "written",
    "written out of",
    "notes",
]


class ClearTracebacks(NbGraderPreprocessor):  # type: ignore[misc]
    """Keep an error's message for the student, but not the hidden lines that raised it."""

    def preprocess_cell(self, cell: Any, resources: Any, index: int) -> tuple[Any, Any]:
        """Shorten each traceback to its last line."""
        for output in cell.get("outputs", []):
            if output.output_type == "error":
                output.traceback = [f"{output.ename}: {output.evalue}"]
        return cell, resources


def grade(submissions: Path, folder: Path, timeout: int = 30) -> list[str]:
    """Write marks.csv, report.txt and feedback/ in the folder, and give the report's lines."""
    if folder.resolve().is_relative_to(submissions.resolve()):
        raise ValueError(
            f"{folder} is inside {submissions}; give the submissions a folder of their own"
        )
    # What earlier batches established, and the gradebook has no place for.
    memory = folder / "batches.json"
    past = json.loads(memory.read_text(encoding="utf-8")) if memory.exists() else {}
    names: dict[str, str] = past.get("names", {})
    notes: dict[str, dict[str, list[str]]] = past.get("notes", {})
    found, problems = collect(submissions, names)
    api = open_course(folder)
    api.config.Execute.timeout = timeout
    api.config.GenerateFeedback.preprocessors = [
        "nbgrader.preprocessors.GetGrades",
        ClearHiddenTests,
        ClearTracebacks,
        "nbconvert.preprocessors.CSSHTMLHeaderPreprocessor",
    ]

    for student in {key[0] for key in (*found, *problems)}:
        notes.setdefault(student, {})[_UNUSABLE] = [
            text for owner, text in problems if owner == student
        ]
    try:
        for k, ((student, name), submission) in enumerate(sorted(found.items()), 1):
            print(f"[{k}/{len(found)}] {student}, {name}", file=sys.stderr)
            notes[student][name] = submission.notes + _grade_one(
                api, folder, student, name, submission
            )
    finally:
        write_atomically(memory, json.dumps({"names": names, "notes": notes}).encode())

    assignments = sorted({name for each in notes.values() for name in each} - {_UNUSABLE})
    rows, report = [], []
    with api.gradebook as gradebook:
        for student, each in sorted(notes.items()):
            report += [f"{student}: {note}" for note in each[_UNUSABLE]]
            for name in assignments:
                report += [f"{student}, {name}: {note}" for note in each.get(name, [])]
                remarks = each.get(name, each[_UNUSABLE] or ["nothing submitted"])
                rows.append([student, name, *_marks(gradebook, student, name), "; ".join(remarks)])
    write_csv(folder / "marks.csv", [_HEADER, *rows])
    write_atomically(folder / "report.txt", "".join(f"{line}\n" for line in report).encode())
    return report


def _grade_one(
    api: Any, folder: Path, student: str, name: str, submission: Submission
) -> list[str]:
    """Run a notebook unless it is unchanged since the last time, and write its feedback."""
    handed_in, graded = (
        folder / step / student / name / f"{name}.ipynb" for step in ("submitted", "autograded")
    )
    # A corrected test, or a longer time limit, is a reason to run it again too.
    stamp = handed_in.with_name(".graded")
    text = nbformat.writes(submission.notebook)
    version = text + (folder / "source" / name / f"{name}.ipynb").read_text(encoding="utf-8")
    digest = hashlib.sha256(f"{version}{api.config.Execute.timeout}".encode()).hexdigest()
    if not (graded.exists() and stamp.exists() and stamp.read_text() == digest):
        handed_in.parent.mkdir(parents=True, exist_ok=True)
        handed_in.write_text(text, encoding="utf-8")
        if problem := failure(api.autograde(name, student)):
            shutil.rmtree(folder / "feedback" / student / name, ignore_errors=True)
            return [f"could not be run, and needs a look: {problem}"]
        stamp.write_text(digest)

    notes = []
    for cell in nbformat.read(graded, as_version=4).cells:
        if any(output.get("ename") == "CellTimeoutError" for output in cell.get("outputs", [])):
            which = cell.metadata.get("nbgrader", {}).get("grade_id", "a cell of the student's own")
            notes.append(f"stopped after too long, perhaps in an endless loop: {which}")
    if problem := failure(api.generate_feedback(name, student)):
        notes.append(f"no feedback could be made: {problem}")
    return notes


def _marks(gradebook: Gradebook, student: str, name: str) -> list[object]:
    try:
        found = gradebook.find_submission_notebook(name, name, student)
    except MissingEntry:
        return [""] * 5
    if any(each.auto_score is None for each in found.grades if each.cell_type == "code"):
        return [""] * 5
    written = "to mark" if found.needs_manual_grade else found.written_score
    return [found.score, found.code_score, found.max_code_score, written, found.max_written_score]


def main() -> None:
    """Grade, and say where the results are."""
    parser = argparse.ArgumentParser(
        description="Autograde the assignments. This runs students' code."
    )
    parser.add_argument("submissions", type=Path, help="a folder with a folder for each student")
    parser.add_argument("grading", type=Path, help="where the gradebook, marks and feedback go")
    parser.add_argument("--timeout", type=int, default=30, help="seconds a cell (default: 30)")
    options = parser.parse_args()
    warnings.filterwarnings(
        "ignore", module="nbgrader|nbformat"
    )  # They concern nbgrader's insides.
    try:
        report = grade(options.submissions, options.grading, options.timeout)
    except (ValueError, OSError) as error:
        raise SystemExit(f"error: {error}") from None
    print(*report, sep="\n")
    print(f"The marks are in {options.grading}/marks.csv, and the feedback is beside them.")


if __name__ == "__main__":
    main()
