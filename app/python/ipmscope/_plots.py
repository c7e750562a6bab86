"""Figures for notebooks. They use no backend of pyplot's, so that no Qt is loaded."""

import base64
import html
import io
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import Floats
from ._functions import Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Okabe and Ito's, which colour-blind readers can tell apart.
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"]


def new_figure(width: float, height: float) -> "Figure":
    from matplotlib.figure import Figure
    return Figure(figsize=(width, height), layout="constrained")


def verbatim(text: str) -> str:
    return text.replace("$", r"\$")


def draw_curves(axes: Any, at: NDArray[Any], curves: Mapping[str, NDArray[Any]], title: str, label: str) -> None:
    for colour, (name, values) in zip(COLOURS, curves.items()):
        if (values > 0).any():
            axes.semilogy(at, np.where(values > 0, values, np.nan), color=colour, label=name,
                          marker="." if len(at) < 50 else None)
    axes.set(title=title, xlabel=label)
    axes.xaxis.get_major_locator().set_params(integer=True, nbins=6)
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    if axes.lines:
        axes.legend(frameon=False, fontsize="small")


def figure_of_run(outers: Table, trace: Table, pictures: list[tuple[str, NDArray[np.float32]]]) -> "Figure":
    has_solves = len(trace["inner"]) > 0
    count = 1 + has_solves + len(pictures)
    figure = new_figure(3.5 * count, 3.2)
    panes = iter(figure.subplots(1, count, squeeze=False)[0])
    draw_curves(next(panes), outers["outer"],
                {"relative gap": outers["relative_gap"], "dual infeasibility": outers["dual_infeasibility"],
                 "primal infeasibility": outers["primal_infeasibility"]}, "The run", "outer iteration")
    if has_solves:
        last = np.argmax(trace["inner"])
        rows = (trace["outer"] == trace["outer"][last]) & (trace["solve"] == trace["solve"][last])
        names = {"residual": "residual", "dual infeasibility": "dual_inf", "primal infeasibility": "primal_inf",
                 "μ": "mu", "$M_x$": "m_x", "$M_s$": "m_s"}
        first = {label: trace[name][rows][0] for label, name in names.items()}
        draw_curves(next(panes), trace["inner"][rows],
                    {label: trace[name][rows] / (first[label] or np.nan) for label, name in names.items()},
                    f"Longest solve (outer {trace['outer'][last]})", "inner iteration; each curve starts at 1")
    for axes, (channel, picture) in zip(panes, pictures):
        axes.set_title(verbatim(channel))
        if len(picture) > 1:
            figure.colorbar(axes.imshow(picture, cmap="gray"), ax=axes, shrink=0.85)
            axes.set_axis_off()
        else:
            axes.plot(picture[0], "." if picture.size < 100 else "-", color=COLOURS[0], linewidth=0.8)
            axes.xaxis.get_major_locator().set_params(integer=True, nbins=6)
            axes.spines[["top", "right"]].set_visible(False)
    return figure


def figure_of_profiles(profiles: Mapping[str, tuple[Floats, Floats]], cost: str) -> "Figure":
    figure = new_figure(5.5, 3.4)
    axes = figure.subplots()
    end = 1.1 * max([2.0, *(ratios[-1] for ratios, _ in profiles.values() if ratios.size)])
    lines = [axes.step([1, *ratios, end], [0, *shares, shares.max(initial=0)], where="post",
                       color=COLOURS[k % len(COLOURS)])[0] for k, (ratios, shares) in enumerate(profiles.values())]
    axes.set_xscale("log", base=2)
    axes.xaxis.set_major_formatter("{x:g}")
    axes.set(xlim=(1, end), ylim=(0, 1.03), ylabel="share of problems solved",
             xlabel=f"within this many times the least {'outer iterations' if cost == 'outer' else cost}")
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(alpha=0.25)
    # A legend leaves out labels that begin with an underscore.
    axes.legend(lines, [" " + verbatim(name) for name in profiles], frameon=False, loc="lower right")
    return figure


def html_of(title: str, lines: list[str], draw: Callable[[], "Figure"]) -> str:
    text = "<br>".join([f"<b>{html.escape(title)}</b>", *(html.escape(line) for line in lines)])
    try:
        figure = draw()
    except ImportError:
        return f"<p>{text}<br>The plots need Matplotlib.</p>"
    picture = io.BytesIO()
    figure.savefig(picture, format="png", dpi=160)
    return (f'<p>{text}</p><img alt="Plots" width="{round(80 * figure.get_figwidth())}" style="max-width: 100%" '
            f'src="data:image/png;base64,{base64.b64encode(picture.getvalue()).decode()}">')


def html_of_table(text: str) -> str:
    return f'<pre style="white-space: pre-wrap">{html.escape(text)}</pre>'
