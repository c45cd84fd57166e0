"""Charts as PNG. Series differ in dash, marker or hatch as well as colour, so they survive greyscale."""

import io
import textwrap
import warnings
from typing import TYPE_CHECKING, Any, cast

import numpy as np
from numpy.typing import NDArray

from mrm.evidence import Chart, Series
from mrm.reporting.document import Look
from mrm.units import Unit, show, show_stated

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis
    from matplotlib.colors import Normalize
    from matplotlib.container import BarContainer
    from matplotlib.figure import Figure
    from matplotlib.typing import RcKeyType

DOTS_PER_INCH = 170
WIDE, NARROW = 6.9, 3.38  # inches
_DASHES = ["-", (0, (5, 2)), (0, (1, 1.2)), (0, (6, 2, 1, 2)), (0, (3, 1, 1, 1, 1, 1)), (0, (9, 3))]
_MARKERS = "osD^vPX"
_HATCHES = ["", "////", "....", "xxxx", "\\\\\\\\"]
_MORE_COLOURS = ["#4f9a94", "#7a5195", "#8c8c8c", "#b8a038", "#c05780"]
_SLANTED: dict[str, Any] = {"rotation": 40, "ha": "right", "rotation_mode": "anchor"}
_STYLE: "dict[RcKeyType, Any]" = {
    "font.size": 7.5,
    "font.family": "DejaVu Sans",
    "text.parse_math": False,  # a dollar sign in a level is text, not a formula
    "text.usetex": False,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.edgecolor": "#667",
    "axes.axisbelow": True,
    "grid.color": "#e2e5ea",
    "hatch.linewidth": 0.5,
    "legend.frameon": False,
}


def is_wide(chart: Chart) -> bool:
    crowded = chart.layout == "heat_map" and len(chart.series[0].x) > 6
    return chart.wide or crowded


def draw(chart: Chart, look: Look, wide: bool, least_height: float = 0.0) -> bytes:
    import matplotlib
    from matplotlib.figure import Figure

    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # such as a glyph that the font lacks
        size = (WIDE if wide else NARROW, max(height(chart), least_height))
        figure = Figure(size, DOTS_PER_INCH, layout="constrained")
        axes = figure.subplots()
        if chart.layout == "heat_map":
            _heat_map(axes, chart, look)
        else:
            _plot(figure, axes, chart, look, wide)
        picture = io.BytesIO()
        figure.canvas.print_figure(picture, format="png", pil_kwargs={"compress_level": 3})
    return picture.getvalue()


def height(chart: Chart) -> float:
    if chart.layout == "heat_map":
        return min(max(2.6, 0.9 + 0.25 * len(chart.series)), 7.5)
    if chart.layout == "horizontal":
        bars = sum(series.mark == "bars" for series in chart.series)
        return min(max(1.8, 0.9 + len(_categories(chart)) * (0.15 + 0.04 * min(bars, 4))), 7.5)
    return 2.7


def _categories(chart: Chart) -> list[str]:
    if chart.layout == "plain" and not any(isinstance(x, str) for series in chart.series for x in series.x):
        return []
    return list(dict.fromkeys(str(x) for series in chart.series for x in series.x))


def _plot(figure: "Figure", axes: "Axes", chart: Chart, look: Look, wide: bool) -> None:
    categories, sideways = _categories(chart), chart.layout == "horizontal"
    drawn = [series for series in chart.series if series.mark != "reference"]
    bars = [series for series in drawn if series.mark == "bars"]
    colours, handles = [look.colour, look.accent, *_MORE_COLOURS], []
    for series in chart.series:
        number = next((k for k, other in enumerate(drawn) if other is series), 0)
        x = np.array([categories.index(str(x)) for x in series.x] if categories else series.x, dtype=float)
        step = 1.0 if categories or len(set(x)) < 2 else float(np.diff(np.unique(x)).min())
        width = 0.8 * step / max(len(bars), 1)
        if series.mark == "bars":
            x = x + width * (next(k for k, other in enumerate(bars) if other is series) - (len(bars) - 1) / 2)
        elif series.mark == "points" and categories and series.low:
            x = x + 0.12 * (number - (len(drawn) - 1) / 2) * (len(drawn) > 1 and not bars)
        handle = _marks(axes, series, x, number, colours[number % len(colours)], width, sideways)
        handles += [(handle, _short(series.name, 34))] if series.name else []
    across, up = (axes.yaxis, axes.xaxis) if sideways else (axes.xaxis, axes.yaxis)
    across.set_label_text(_short(chart.x_label, 90 if wide else 52))
    up.set_label_text(textwrap.fill(_short(chart.y_label, 90), 90 if wide and sideways else 42))
    if chart.log_y:
        (axes.set_xscale if sideways else axes.set_yscale)("log")
    _format_axis(up, chart.y_unit)
    up.grid(True, linewidth=0.6)
    if categories:
        _label_categories(axes, across, categories, sideways, wide)
    else:
        _format_axis(across, chart.x_unit, crowded=not wide)
    if handles:
        longest = max(len(name) for _, name in handles)
        columns = min(len(handles), max((105 if wide else 52) // (longest + 7), 1))
        figure.legend(
            *zip(*handles, strict=True), loc="outside lower center", ncols=columns, columnspacing=1.2
        )


def _marks(
    axes: "Axes",
    series: Series,
    x: NDArray[np.float64],
    number: int,
    colour: str,
    width: float,
    sideways: bool,
) -> "Artist | BarContainer":
    y = np.array(series.y, dtype=float)
    low, high = (np.array(ends, dtype=float) if ends else None for ends in (series.low, series.high))
    at = (y, x) if sideways else (x, y)
    if series.mark == "reference":
        dashes = (
            (0, (2, 2)) if not axes.findobj(lambda found: found.get_gid() == "reference") else (0, (7, 2))
        )
        return axes.plot(*at, color="#777", linewidth=0.8, linestyle=dashes, gid="reference")[0]
    if series.mark == "line":
        if low is not None and high is not None:
            fill = axes.fill_betweenx if sideways else axes.fill_between
            fill(x, low, high, color=colour, alpha=0.15, linewidth=0)
        marker = _MARKERS[number % len(_MARKERS)] if 2 < len(x) <= 14 or len(x) == 1 else None
        style: dict[str, Any] = {
            "linestyle": _DASHES[number % len(_DASHES)],
            "marker": marker,
            "markersize": 3,
        }
        return axes.plot(*at, color=colour, linewidth=1.3, **style)[0]
    handle: Artist | BarContainer
    if series.mark == "bars":
        hatch = _HATCHES[number % len(_HATCHES)]
        style = {"color": colour, "hatch": hatch, "edgecolor": "white", "linewidth": 0}
        handle = (axes.barh if sideways else axes.bar)(x, y, width, **style)
    else:
        style = {"marker": _MARKERS[number % len(_MARKERS)], "markersize": 4 if len(x) < 60 else 2}
        face = colour if number % 2 == 0 else "white"
        handle = axes.plot(*at, color=colour, linestyle="none", markerfacecolor=face, zorder=3, **style)[0]
    if low is not None and high is not None:
        lines = axes.hlines if sideways else axes.vlines
        if series.mark == "bars":  # a white edge keeps the line visible on a dark bar
            lines(x, low, high, color="white", linewidth=2.4)
        lines(x, low, high, color="#111" if series.mark == "bars" else colour, linewidth=0.8)
    return handle


def _format_axis(axis: "Axis", unit: Unit, crowded: bool = False) -> None:
    from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

    def label(value: float, _: object) -> str:
        if unit in ("percent", "already_percent", "points"):
            return show_stated(round(value, 10), unit)
        if unit == "text":  # a year
            return str(round(value))
        for size, suffix in ((1e9, "bn"), (1e6, "m"), (1e3, "k")):
            if max(map(abs, axis.get_view_interval())) >= 10 * size and value:
                return f"{show_stated(value / size)}{suffix}"
        return show_stated(round(value, 10))

    if axis.get_scale() == "linear":
        whole = unit in ("count", "text")
        axis.set_major_locator(MaxNLocator(5 if crowded else 7, integer=whole, steps=[1, 2, 2.5, 5, 10]))
    elif np.ptp(np.log10(axis.get_view_interval())) < 2.5:  # powers of ten would leave a tick or two
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axis.set_major_formatter(FuncFormatter(label))
    axis.set_minor_formatter(NullFormatter())


def _label_categories(axes: "Axes", axis: "Axis", categories: list[str], sideways: bool, wide: bool) -> None:
    labels = [_short(name, 44 if wide and sideways else 26) for name in categories]
    if sideways:
        axis.set_ticks(range(len(labels)), labels)
        axes.set_ylim(len(labels) - 0.4, -0.6)
        return
    room = 100 if wide else 44  # characters across the axis
    every = -(-len(labels) // (room // 4))
    shown = labels[::every]
    slanted = len(shown) * (max(map(len, shown)) + 1) > room
    axis.set_ticks(range(0, len(labels), every), shown, **(_SLANTED if slanted else {}))


def _heat_map(axes: "Axes", chart: Chart, look: Look) -> None:
    from matplotlib.colors import LinearSegmentedColormap

    cells = np.array([series.y for series in chart.series], dtype=float)
    shades = LinearSegmentedColormap.from_list("shades", ["#ffffff", look.colour])
    image = axes.imshow(cells, cmap=shades, aspect="auto", vmin=min(0.0, np.nanmin(cells, initial=0)))
    depth = cast("Normalize", image.norm)
    columns = [_short(str(name), 18) for name in chart.series[0].x]
    slanted = _SLANTED if max(map(len, columns)) > 5 else {}
    axes.set_xticks(range(len(columns)), columns, **slanted)
    axes.set_yticks(range(len(cells)), [_short(series.name, 22) for series in chart.series])
    axes.set(xlabel=_short(chart.x_label, 60), ylabel=_short(chart.y_label, 44))
    for (row, column), value in np.ndenumerate(cells if len(columns) <= 14 else np.empty((0, 0))):
        if value and np.isfinite(value):
            ink = "white" if depth(value) > 0.55 else "#111"
            axes.text(
                column, row, show(float(value), chart.y_unit), ha="center", va="center", color=ink, size=6.5
            )


def _short(text: str, most: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= most else text[: most - 1] + "…"
