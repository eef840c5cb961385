"""The SVG plots of the docs."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

OURS, OTHERS = "#0b6bcb", "#b3541e"


def _axes(x_label: str, y_label: str) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(7.5, 4.2), layout="constrained")
    axes = figure.add_subplot(xlabel=x_label, ylabel=y_label)
    axes.grid(color="#e6e6e6")
    axes.set_axisbelow(True)
    axes.spines[["top", "right"]].set_visible(False)
    return figure, axes


def _save(figure: Figure, path: Path) -> None:
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "chunkfst"}):
        figure.savefig(path, metadata={"Date": None, "Creator": None})


def curves(
    path: Path, x_label: str, y_label: str, lines: Mapping[str, Sequence[tuple[float, float]]]
) -> None:
    figure, axes = _axes(x_label, y_label)
    for name, points in lines.items():
        axes.plot(
            *zip(*points, strict=True),
            marker="o",
            markersize=4,
            label=name,
            linestyle="--" if "paper" in name else "-",
        )
    axes.legend(frameon=False)
    _save(figure, path)


def accuracy_against_speed(path: Path, points: Sequence[tuple[str, bool, float, float]]) -> None:
    """Each point is a name, whether it is ours, tokens a second, and F1."""
    figure, axes = _axes("tokens a second, one core (log scale)", "F1 on CoNLL-2000, given tags")
    axes.set_xscale("log")
    axes.margins(x=0.16, y=0.1)
    for ours, colour, label in (True, OURS, "chunkfst"), (False, OTHERS, "others"):
        group = [point for point in points if point[1] == ours]
        axes.scatter([point[2] for point in group], [point[3] for point in group], color=colour, label=label)
    for name, _, speed, f1 in points:
        # Of two points that lie close together, the lower one has its name below it.
        crowded = any(0 < other[3] - f1 < 0.6 and 0.3 < other[2] / speed < 3 for other in points)
        offset = (0, -13 if crowded else 6)
        axes.annotate(name, (speed, f1), xytext=offset, textcoords="offset points", ha="center", fontsize=8)
    axes.legend(frameon=False, loc="lower left")
    _save(figure, path)
