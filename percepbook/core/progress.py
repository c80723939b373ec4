"""The progress bar that long work shows, on standard error."""

from typing import Any

# Above this, work on one picture is long enough to deserve a bar.
LARGE_PIXELS = 2_000_000


def progress_bar(
    label: str, unit: str, total: int | None, *, is_shown: bool, delay: float = 0
) -> Any:
    """Make a bar to use in a ``with`` block, and to ``update()`` after each unit."""
    if is_shown:
        from tqdm.auto import tqdm
    else:  # The automatic one would load ipywidgets in a notebook.
        from tqdm import tqdm
    return tqdm(desc=label, unit=f" {unit}", total=total, disable=not is_shown, delay=delay)
