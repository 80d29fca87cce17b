"""The flow on the faces of the simplex, as in Fig. 1 of the paper."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon

from tolgui.mixed import scene
from tolgui.mixed.fixed_points import FACES, FixedPoint, absent_from
from tolgui.mixed.flow import Flow
from tolgui.mixed.portrait import Cycle, Portrait, portrait
from tolgui.model.palette import PAPER, Palette
from tolgui.model.settings import Game
from tolgui.model.strategies import LETTERS, by_letter

_ROLES = {
    "ink": "#111111",
    "muted": "#6f7680",
    "face": "#f5f6f8",
    "paper": "#ffffff",
    "orbit": "#9333c4",
}
_DASHES: dict[str, Any] = {"solid": "-", "dashed": (0, (3, 2.5)), "dotted": (0, (0.01, 1.9))}
_COLUMNS = (
    *("object", "number", "phase", *LETTERS, "payoff", "shape", "stability"),
    *(f"within_{face}" for face in FACES),
    *("invaded_by", "period"),
)


def draw_simplex(ax: Axes, game: Game, group_size: int, palette: Palette = PAPER) -> None:
    """Draw the unfolded faces and their key. Type and lines suit axes about 3.5 inches wide."""
    draw_scene(ax, scene.net(portrait(Flow(game, group_size))), palette)


def draw_scene(ax: Axes, picture: scene.Scene, palette: Palette) -> None:
    colors = _ROLES | dict(zip(LETTERS, palette.colors, strict=True))
    for order, shape in enumerate(picture.shapes):
        common: dict[str, Any] = {"zorder": 1 + order / len(picture.shapes), "clip_on": False}
        if isinstance(shape, scene.Area):
            ax.add_artist(Polygon(shape.points, facecolor=colors[shape.color], lw=0, **common))
        elif isinstance(shape, scene.Stroke):
            line = Line2D(shape.points[:, 0], shape.points[:, 1], snap=False, **common)
            line.set(color=colors[shape.color], lw=shape.width, ls=_DASHES[shape.dash])
            line.set(solid_capstyle="round", dash_capstyle="round")
            ax.add_artist(line)
        else:
            text = ax.text(shape.place[0], shape.place[1], shape.text, size=shape.size, **common)
            text.set(color=colors["ink"], va="center_baseline")
            text.set(ha="center" if shape.title else "left")
            text.set(weight="bold" if shape.title else "normal")
    left, bottom, right, top = picture.bounds
    ax.set(xlim=(left, right), ylim=(bottom, top), aspect="equal")
    ax.set_axis_off()


def simplex_rows(game: Game, group_size: int) -> list[dict[str, Any]]:
    """Rows with the same keys: one for each fixed point, and one for each step of each cycle."""
    flow = Flow(game, group_size)
    return portrait_rows(flow, portrait(flow))


def portrait_rows(flow: Flow, found: Portrait) -> list[dict[str, Any]]:
    rows = [_point_row(point) | {"number": n} for n, point in enumerate(found.points, 1)]
    for n, cycle in enumerate(found.cycles, len(rows) + 1):
        steps = zip(cycle.path, flow.mean_payoff(cycle.path).tolist(), strict=True)
        rows += [_cycle_row(cycle) | by_letter(x) | {"number": n, "payoff": y} for x, y in steps]
    return [flow.settings() | dict.fromkeys(_COLUMNS, "") | row for row in rows]


def _point_row(point: FixedPoint) -> dict[str, Any]:
    return {
        "object": "fixed point",
        "phase": point.phase,
        **point.fractions,
        "payoff": point.payoff,
        "shape": point.shape,
        "stability": str(point.stability),
        **{f"within_{face}": str(verdict) for face, verdict in point.faces.items()},
        "invaded_by": point.invaders,
    }


def _cycle_row(cycle: Cycle) -> dict[str, Any]:
    return {
        "object": str(cycle.kind),
        "phase": cycle.face,
        "stability": "stable" if cycle.stable and not cycle.invaded else "unstable",
        f"within_{cycle.face}": "stable" if cycle.stable else "unstable",
        "invaded_by": absent_from(cycle.face) if cycle.invaded else "",
        "period": cycle.period or "",
    }
