"""Chapter 8: from QCSQ to the balanced method one change at a time, and the standard codecs."""

import math

import numpy as np
from scipy import optimize

import percepbook as pb
from percepbook.codec.planes import Original
from percepbook.core.types import Image
from records.codecs import Coded, avif, jpeg2000, lowest_setting
from records.judges import Results, judge

TARGET = 30
RIVALS = {"JPEG 2000": (jpeg2000, np.geomspace(0.05, 3, 512)), "AVIF": (avif, range(5, 100))}


def equal_slopes(x: Image, *, guard: bool) -> dict[str, float]:
    """Find the equal-slope steps for QCSQ's plain rounding, with no dead zone."""
    original = Original(x, None, "9/7")
    bands = original.luma
    scales = {b.name: math.sqrt(np.sum(bands[b.name] ** 2) / b.weight) for b in bands.bands}

    def steps(log_tau: float) -> dict[str, float]:
        found = {name: math.exp(log_tau) * scale for name, scale in scales.items()}
        if guard:
            found["a3"] = min(found[name] for name in ("a3", "h3", "v3", "d3"))
        return found

    def excess(log_tau: float) -> float:
        return original.score(steps(log_tau), "qcsq") - TARGET

    return steps(optimize.brentq(excess, math.log(0.005), math.log(0.1), xtol=1e-3))


def assess(x: Image, coded: Coded) -> dict[str, float]:
    """Give a file's size, and every judge's opinion of it."""
    data, y = coded
    scores = judge(x, y, "PSNR", "SSIM", "MS-SSIM", "RRED")
    return {"Bits": 8 * len(data) / x.size, "WNMSE": pb.wnmse(x, y), **scores}


def measure(x: Image) -> Results:
    """Make every file at a WNMSE of 30, and the rivals' at the balanced file's MS-SSIM too."""
    tuning = pb.qcsq_steps(x, target=TARGET)
    balanced = pb.balanced_steps(x, target=TARGET)
    stages = {
        "QCSQ": (tuning.steps, "qcsq", "stack-run"),
        "Equal slopes": (equal_slopes(x, guard=False), "qcsq", "stack-run"),
        "Guard": (equal_slopes(x, guard=True), "qcsq", "stack-run"),
        "Dead zone": (balanced, "balanced", "stack-run"),
        "Balanced": (balanced, "balanced", "context"),
        "QCSQ, context coder": (tuning.steps, "qcsq", "context"),
    }
    results = {}
    for name, (steps, method, coder) in stages.items():
        data = pb.compress_with_steps(x, steps, method=method, coder=coder)
        results[name] = assess(x, (data, pb.decompress(data)))

    ours = results["Balanced"]["MS-SSIM"]
    for name, (code, settings) in RIVALS.items():
        coded = lowest_setting(code, settings, x, lambda y: pb.wnmse(x, y) >= TARGET)
        results[name] = assess(x, coded)
        coded = lowest_setting(code, settings, x, lambda y: pb.ms_ssim(x, y) >= ours)
        results[f"{name}, equal MS-SSIM"] = assess(x, coded)

    for factor in (2, 4):
        table = pb.qcsq_steps(x, target=TARGET, level_factors=(1, factor, 16), measure=False)
        results[f"F2 = {factor}"] = {"First guess": table.initial_score, "Tuned": table.score}
    return results
