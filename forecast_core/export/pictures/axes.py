"""A Plotly layout's axes in Matplotlib: where each lies, how it places values, and its ticks."""

import datetime
import re
import textwrap
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import dates, ticker
from matplotlib.figure import Figure
from matplotlib.transforms import blended_transform_factory

from forecast_core.display.theme import GREY, Trace
from forecast_core.export.pictures.styles import colour, plain_text
from forecast_core.stats.arrays import Array

_MILLISECONDS_A_DAY = 86_400_000
_MOST_TICKS = 16  # along the bottom, where labels stand side by side
_LONGEST_LABEL, _LABELS_ACROSS = 40, 80  # characters


class Scale:
    """One axis of the layout. Whatever its type, it gives each value a number: a category's is its place in order."""

    def __init__(self, settings: Trace, values: list[Any]) -> None:
        self.settings = settings
        self.kind = settings.get("type") or _kind_of(values)
        named = [*settings.get("categoryarray", ()), *values] if self.kind == "category" else []
        self._categories = list(dict.fromkeys(str(value) for value in named if not pd.isna(value)))

    def numbers(self, values: Any) -> Array:
        if self.kind == "date":
            return np.asarray(dates.date2num(pd.to_datetime(list(values), format="mixed").to_numpy()), float)
        if self.kind == "category":
            places = {name: place for place, name in enumerate(self._categories)}
            values = [places.get(str(value), None if isinstance(value, str) else value) for value in values]
        return np.array([np.nan if pd.isna(value) else value for value in values], float)

    def lengths(self, values: Any) -> Array:
        """Distances along the axis, which Plotly gives in milliseconds if it is one of dates."""
        return np.array(values, float) / (_MILLISECONDS_A_DAY if self.kind == "date" else 1)

    def limits(self, low: float, high: float) -> tuple[float, float]:
        """The ends of the axis, given those that would just hold the data."""
        if self.settings.get("rangemode") == "tozero" and self.kind == "linear":
            low, high = min(low, 0), max(high, 0)
        if (given := self.settings.get("range")) is not None:
            ends = 10 ** np.array(given, float) if self.kind == "log" else self.numbers(given)
            low, high = np.where(np.isnan(ends) | (ends[0] == ends[1]), (low, high), ends)
        return (high, low) if self.settings.get("autorange") == "reversed" else (low, high)

    def set_ticks(self, axis: Any) -> None:
        settings, across = self.settings, axis.axis_name == "x"
        places = self.numbers(settings["tickvals"]) if "tickvals" in settings else None
        names = settings.get("ticktext") if places is not None else None
        if self.kind == "category" and places is None:
            places, names = np.arange(len(self._categories), dtype=float), self._categories
        axis.set_major_locator(self._locator(axis) if places is None else ticker.FixedLocator(places.tolist()))
        axis.set_minor_locator(ticker.NullLocator())
        if names is not None:
            labels = [textwrap.fill(plain_text(name), _LONGEST_LABEL, max_lines=2) for name in names]
            axis.set_major_formatter(ticker.FixedFormatter(labels))
            if across and len(labels) * max(map(len, labels), default=0) > _LABELS_ACROSS:
                axis.set_tick_params(labelrotation=90)
        elif self.kind == "date" and "tickformat" not in settings:
            axis.set_major_formatter(dates.ConciseDateFormatter(axis.get_major_locator(), show_offset=False))
        else:
            axis.set_major_formatter(lambda value, _: self._label(value))

    def _locator(self, axis: Any) -> Any:
        if self.kind == "date":
            return dates.AutoDateLocator(minticks=3, maxticks=9, interval_multiples=False)
        span, step = np.ptp(axis.get_view_interval()), self.settings.get("dtick")
        if self.kind == "log":
            low, high = sorted(axis.get_view_interval())
            return ticker.LogLocator(subs=(1, 2, 5) if high < 1000 * low else (1,))
        if isinstance(step, int | float) and span <= _MOST_TICKS * step:
            return ticker.MultipleLocator(step, self.settings.get("tick0", 0))
        whole = self.settings.get("tickformat", "").endswith("d")
        return ticker.MaxNLocator("auto", steps=[1, 2, 5, 10], integer=whole, min_n_ticks=1 if whole else 2)

    def _label(self, value: float) -> str:
        form = self.settings.get("tickformat", "")
        if self.kind == "date":
            day = dates.num2date(value)
            return str(day.strftime(re.sub("%-d|%e", str(day.day), form)))  # Windows has neither code
        if form.endswith("d"):
            number = format(round(value), form)
        elif re.fullmatch(r"\+?,?\.\d[f%]", form):
            number = format(value, form)
        else:
            number = f"{round(value, 10):z{',' if abs(value) >= 1e4 or ',' in form else ''}.12g}"
        prefix, suffix = (plain_text(self.settings.get(name, "")) for name in ("tickprefix", "ticksuffix"))
        return f"{prefix}{number.replace('-', '−')}{suffix}"


class Plot:
    """The plotting area, which Plotly calls the paper, with a panel on it for each pair of axes that a trace uses."""

    def __init__(self, figure: Figure, layout: Trace, traces: list[Trace]) -> None:
        self.layout = layout
        self.paper: Any = figure.add_subplot()
        self.paper.set_axis_off()
        self.scales: dict[str, Scale] = {}
        self.panels: dict[tuple[str, str], Any] = {}
        self._owners: dict[str, Any] = {}  # the panel that shows each axis's ticks
        for pair in sorted({axes_of(trace) for trace in traces} | {("x", "y")}):
            for name in pair:
                values = [value for trace in traces if name in axes_of(trace) for value in trace.get(name[0], ())]
                self.scales[name] = self.scales.get(name) or Scale(self._settings(name), values)
            self._add_panel(*pair)

    def place(self, item: Trace, xs: list[Any], ys: list[Any]) -> tuple[Any, Any, Array, Array]:
        """For a shape or an annotation: its panel, its coordinate system, and these points of it as numbers."""
        references = item.get("xref", "x"), item.get("yref", "y")
        names = [reference.removesuffix(" domain") for reference in references]
        fitting = (panel for pair, panel in self.panels.items() if set(names) <= {*pair, "paper"})
        panel = next(fitting, self.panels["x", "y"])
        systems, numbers = [], []
        for reference, values in zip(references, (xs, ys), strict=True):
            scale = self.scales.get(reference)
            systems.append(panel.transData if scale else (self.paper if reference == "paper" else panel).transAxes)
            numbers.append(scale.numbers(values) if scale else np.array(values, float))
        return panel, blended_transform_factory(*systems), numbers[0], numbers[1]

    def finish(self) -> None:
        """Set each axis's ends, ticks and title, once all that it must hold is drawn."""
        for name, panel in self._owners.items():
            scale, axis = self.scales[name], getattr(panel, f"{name[0]}axis")
            panel.autoscale_view()
            low, high = axis.get_view_interval()
            if scale.settings.get("rangemode") == "tozero" and axis.get_data_interval()[0] >= 0:
                low = max(low, 0)
            panel.set(**{f"{name[0]}lim": scale.limits(low, high)})
            scale.set_ticks(axis)
            axis.set_label_text(plain_text(scale.settings.get("title", {}).get("text", "")))
            if (side := scale.settings.get("side")) in ("right", "top"):
                axis.set_ticks_position(side)
                axis.set_label_position(side)
        for pair, panel in self.panels.items():
            overlaid = any("overlaying" in self.scales[name].settings for name in pair)
            for name in pair:
                self._rule(panel, name, overlaid)
            if "scaleanchor" in (vertical := self.scales[pair[1]].settings):
                panel.set_aspect(vertical.get("scaleratio", 1))

    def _settings(self, name: str) -> Trace:
        return dict(self.layout.get(f"{name[0]}axis{name[1:]}", {}))

    def _add_panel(self, x: str, y: str) -> None:
        (left, right), (bottom, top) = (
            self._settings(self._settings(name).get("overlaying", name)).get("domain", (0, 1)) for name in (x, y)
        )
        shared = {"sharex": self._owners.get(x), "sharey": self._owners.get(y)}
        panel = self.panels[x, y] = self.paper.inset_axes((left, bottom, right - left, top - bottom), **shared)
        panel.set_frame_on(False)
        for name in (x, y):
            self._owners.setdefault(name, panel)
            if self.scales[name].kind == "log":
                panel.set(**{f"{name[0]}scale": "log"})

    def _rule(self, panel: Any, name: str, overlaid: bool) -> None:
        """The grid and the line at zero, which by default cross the chart but do not stand in it, as on the pages."""
        scale, axis, upright = self.scales[name], getattr(panel, f"{name[0]}axis"), name[0] == "y"
        settings, is_owner = scale.settings, self._owners[name] is panel
        axis.set_visible(settings.get("visible", True) and (is_owner or not overlaid))
        axis.set_tick_params(length=0 if upright else 2, color=GREY)
        if not (is_owner and settings.get("showticklabels", True)):
            axis.set_tick_params(label1On=False, label2On=False, length=0)
        axis.grid(settings.get("showgrid", upright and scale.kind != "category") and not overlaid)
        low, high = sorted(axis.get_view_interval())
        if settings.get("zeroline", upright) and scale.kind == "linear" and axis.get_visible() and low <= 0 <= high:
            rule = panel.axhline if upright else panel.axvline
            rule(0, color=colour(settings.get("zerolinecolor", GREY)), linewidth=0.6, zorder=0.9)


def axes_of(trace: Trace) -> tuple[str, str]:
    return trace.get("xaxis", "x"), trace.get("yaxis", "y")


def _kind_of(values: list[Any]) -> str:
    """As Plotly guesses an axis's type from its values."""
    known = [value for value in values if not pd.isna(value)]
    if known and (isinstance(known[0], datetime.date | np.datetime64) or re.match(r"\d{4}-\d\d-\d\d", str(known[0]))):
        return "date"
    return "category" if any(isinstance(value, str) for value in known) else "linear"
