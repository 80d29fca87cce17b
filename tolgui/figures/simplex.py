"""The flow on the faces of the simplex, as in Fig. 1 of the paper."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon

from tolgui.mixed import scene
from tolgui.mixed.faces import name_of
from tolgui.mixed.fixed_points import FixedPoint
from tolgui.mixed.flow import Flow
from tolgui.mixed.portrait import Cycle, Portrait
from tolgui.model.model import Model
from tolgui.model.palette import Palette
from tolgui.model.strategies import joint

_ROLES: dict[scene.Color, str] = {
    "ink": "#111111",
    "muted": "#6f7680",
    "face": "#f5f6f8",
    "paper": "#ffffff",
    "orbit": "#9333c4",
}
_DASHES: dict[str, Any] = {"solid": "-", "dashed": (0, (3, 2.5)), "dotted": (0, (0.01, 1.9))}


def draw_scene(ax: Axes, picture: scene.Scene, palette: Palette) -> None:
    """Type and lines suit axes about 3.5 inches wide."""
    colors = _ROLES | dict(enumerate(palette.colors))
    for order, shape in enumerate(picture.shapes):
        common: dict[str, Any] = {"zorder": 1 + order / len(picture.shapes), "clip_on": False}
        if isinstance(shape, scene.Area):
            ax.add_artist(Polygon(shape.points, facecolor=colors[shape.color], lw=0, **common))
        elif isinstance(shape, scene.Stroke):
            line = Line2D(shape.points[:, 0], shape.points[:, 1], snap=False, **common)
            line.set(color=colors[shape.color], lw=shape.width, ls=_DASHES[shape.dash])
            line.set(solid_capstyle="round", dash_capstyle="round")
            ax.add_line(line)
        else:
            text = ax.text(shape.place[0], shape.place[1], shape.text, size=shape.size, **common)
            text.set(color=colors["ink"], va="center_baseline", parse_math=False)
            text.set(ha="center" if shape.title else "left")
            text.set(weight="bold" if shape.title else "normal")
    left, bottom, right, top = picture.bounds
    ax.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
    ax.set_axis_off()


def portrait_rows(flow: Flow, found: Portrait) -> list[dict[str, Any]]:
    """Rows with the same keys: one for each fixed point, and one for each step of each cycle."""
    model = flow.model
    rows = [_point_row(point) | {"number": n} for n, point in enumerate(found.points, 1)]
    for n, cycle in enumerate([] if found.mutation_left_out else found.cycles, len(rows) + 1):
        steps = zip(cycle.path, flow.mean_payoff(cycle.path).tolist(), strict=True)
        shared = _cycle_row(model, cycle) | {"number": n}
        rows += [shared | model.by_name(x) | {"payoff": y} for x, y in steps]
    columns = (
        *("object", "number", "phase", *model.strategies, "payoff", "shape", "stability"),
        *(f"within_{name_of(model, face)}" for face in found.lines),
        *("invaded_by", "period"),
    )
    settings = flow.columns()
    return [settings | {name: row.get(name, "") for name in columns} for row in rows]


def _point_row(point: FixedPoint) -> dict[str, Any]:
    return {
        "object": "fixed point",
        "phase": point.phase,
        **point.fractions,
        "payoff": point.payoff,
        "shape": point.shape,
        "stability": str(point.stability),
        **{f"within_{face}": str(verdict) for face, verdict in point.faces.items()},
        "invaded_by": _joined(point.model, point.invaders),
    }


def _cycle_row(model: Model, cycle: Cycle) -> dict[str, Any]:
    face = name_of(model, cycle.face)
    return {
        "object": str(cycle.kind),
        "phase": face,
        "stability": "stable" if cycle.stable and not cycle.invaders else "unstable",
        f"within_{face}": "stable" if cycle.stable else "unstable",
        "invaded_by": _joined(model, [model.strategies[code] for code in sorted(cycle.invaders)]),
        "period": cycle.period or "",
    }


def _joined(model: Model, names: list[str]) -> str:
    """As in a phase's name, but in the order given."""
    return joint(model.strategies).join(names)
