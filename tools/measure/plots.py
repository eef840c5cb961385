"""The SVG plots of the docs."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure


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
