"""`tolgui mixed`: the fate of a well-mixed population, and the fixed points of its game."""

import argparse
from pathlib import Path
from typing import Any

from tolgui.base.progress import Progress
from tolgui.cli import flags
from tolgui.cli.output import DONE, fractions_text, progress_bar, report
from tolgui.files.atomic import check_writable
from tolgui.files.outputs import check_picture_path, write_csv
from tolgui.mixed import scene
from tolgui.mixed.fixed_points import FixedPoint, fixed_points
from tolgui.mixed.flow import Flow
from tolgui.mixed.outcome import DEFAULT_GAME, TIME, Outcome, solve, trace
from tolgui.mixed.portrait import portrait
from tolgui.model import parameters as p


def add_flags(parser: argparse.ArgumentParser) -> None:
    flags.add_parameters(parser, "game", p.GAME_PARAMETERS, lone_rule=DEFAULT_GAME.lone_rule)
    population = (p.GROUP_SIZE, p.START, TIME)
    flags.add_parameters(parser, "population", population, time="until the orbit settles")
    files = parser.add_argument_group("files")
    files.add_argument(
        "--series",
        type=Path,
        metavar="FILE.csv",
        help=f"Write the orbit, up to --time or else to {TIME.default:g}.",
    )
    files.add_argument(
        "--plot", type=Path, metavar="FILE", help="Draw the unfolded simplex as PDF, SVG or PNG."
    )


def execute(args: argparse.Namespace) -> int:
    game = DEFAULT_GAME.updated(flags.given(args, p.GAME_PARAMETERS))
    flow = Flow(game, flags.value(args, p.GROUP_SIZE))
    start = flags.value(args, p.START)
    time = flags.given(args, [TIME]).get("time")
    _check_files(args)
    with progress_bar("steps" if time is None else "time") as progress:
        outcome = solve(game, flow.group_size, start, time, progress)
        points = fixed_points(flow)
        _write_files(args, flow, progress)
    result: dict[str, Any] = {
        "settings": flow.settings() | {"start": str(start), "time": time},
        "phase": outcome.phase,
        "attractor": outcome.kind,
        "mean_fractions": outcome.mean_fractions,
        "mean_payoff": outcome.mean_payoff,
        "period": outcome.period,
        "fractions": outcome.fractions,
        "fixed_points": [point.to_json() for point in points],
    }
    report(args, result, f"{flow.caption()}, start {start}\n\n{_text(outcome, time, points)}")
    return DONE


def _check_files(args: argparse.Namespace) -> None:
    if args.plot:
        check_picture_path(args.plot)
    for path in filter(None, (args.series, args.plot)):
        check_writable(path)


def _write_files(args: argparse.Namespace, flow: Flow, progress: Progress) -> None:
    if not (args.series or args.plot):
        return
    from tolgui.figures.simplex_files import orbit_rows, save_picture

    if args.series:
        orbit = trace(flow, flags.value(args, p.START), flags.value(args, TIME), progress)
        write_csv(args.series, orbit_rows(flow, orbit, progress))
    if args.plot:
        save_picture(args.plot, flow, scene.net(portrait(flow, progress)))


def _text(outcome: Outcome, time: float | None, points: list[FixedPoint]) -> str:
    lines = [
        f"{outcome.headline}. {outcome.meaning}",
        f"mean fractions  {fractions_text(outcome.mean_fractions)}",
        f"mean payoff     {outcome.mean_payoff:.4f}",
    ]
    if time is not None:
        lines.append(f"{f'at t = {time:g}':15} {fractions_text(outcome.fractions)}")
    width = max(len(point.place) for point in points)
    table = [f"  {point.place:{width}}  {point.shape:10} {point.verdict}" for point in points]
    return "\n".join([*lines, "", "Fixed points", *table])
