"""The README's chart of accuracy against speed."""

from pathlib import Path

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator


def draw(points: dict[str, tuple[float, float]], path: Path) -> None:
    """`points` maps a tagger to its words a second and its accuracy."""
    matplotlib.rcParams |= {"svg.fonttype": "none", "svg.hashsalt": "hmmtag", "font.size": 10}
    figure = Figure(figsize=(7, 3.8), layout="constrained")
    axes = figure.subplots()
    for name, (speed, accuracy) in points.items():
        ours = name.startswith("hmmtag")
        colour = "#1b62c9" if ours else "#556070"
        axes.scatter(speed, accuracy, color=colour, s=60 if ours else 30, zorder=2)
        weight = "bold" if ours else "normal"
        axes.annotate(
            name,
            (speed, accuracy),
            (0, 7),
            textcoords="offset points",
            ha="center",
            color=colour,
            weight=weight,
        )
    axes.set(
        xscale="log",
        xlabel="words of prose a second (whole process, one core)",
        ylabel="accuracy on EWT test, UPOS (%)",
    )
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.xaxis.set_minor_formatter("")
    axes.xaxis.set_major_formatter("{x:,.0f}")
    axes.margins(x=0.15, y=0.12)
    axes.grid(color="#e3e7ed")
    axes.spines[["top", "right"]].set_visible(False)
    figure.savefig(path, metadata=dict.fromkeys(["Date", "Creator", "Format", "Type"]))
