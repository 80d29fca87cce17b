"""`tolgui mixed`: the fate of a well-mixed population, and the fixed points of its game."""

import argparse
from pathlib import Path
from typing import Any

from tolgui.cli import flags
from tolgui.cli.output import DONE, check_files, fractions_text, progress_bar, report, writing
from tolgui.files.formats import PICTURE, TABLE
from tolgui.files.outputs import write_csv
from tolgui.mixed import scene
from tolgui.mixed.faces import Face, default_face, parse_face
from tolgui.mixed.fixed_points import FixedPoint, Stability, fixed_points
from tolgui.mixed.flow import Flow
from tolgui.mixed.outcome import TIME, Outcome, solve, trace
from tolgui.mixed.portrait import portrait
from tolgui.model import parameters as p
from tolgui.model.settings import Game
from tolgui.model.strategies import Mix

_MOST_LISTED = 40  # fixed points; eight strategies can have hundreds


def add_flags(parser: argparse.ArgumentParser) -> None:
    flags.add_game_flags(parser, **Game.well_mixed().values())
    population = (p.GROUP_SIZE, p.START, TIME)
    flags.add_parameters(
        parser, "population", population, start="all", time="until the orbit settles"
    )
    files = parser.add_argument_group("files")
    files.add_argument(
        "--series",
        type=Path,
        metavar="FILE.csv",
        help=f"Write the orbit, up to --time or else to {TIME.default:g}.",
    )
    files.add_argument(
        "--plot", type=Path, metavar="FILE", help="Draw the flow on the simplex as PDF, SVG or PNG."
    )
    files.add_argument(
        "--face",
        metavar="A+B+C",
        help="The three strategies that --plot shows, in a model of five or more. Default: the "
        "commonest of the start.",
    )


def execute(args: argparse.Namespace) -> int:
    game = Game.well_mixed(**flags.game_texts(args))
    flow, model = Flow(game, flags.value(args, p.GROUP_SIZE)), game.model
    start = flags.value(args, model.shares(p.START))
    face = default_face(model, start) if args.face is None else parse_face(model, args.face)
    time = flags.given(args, [TIME]).get("time")
    check_files({"--series": (args.series, TABLE), "--plot": (args.plot, PICTURE)}, [args.model])
    with progress_bar("steps" if time is None else "time") as progress:
        outcome = solve(game, flow.group_size, start, time, progress)
        points = fixed_points(flow, progress)
    if args.series or args.plot:
        _write_files(args, flow, start, face)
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
    heading = f"{model.name}: {flow.caption()}, start {start}"
    report(args, result, f"{heading}\n\n{_text(outcome, time, points)}")
    return DONE


def _write_files(args: argparse.Namespace, flow: Flow, start: Mix, face: Face) -> None:
    from tolgui.figures.simplex_plots import SimplexPlot, orbit_rows

    if args.series:
        with writing(args), progress_bar("time") as progress:
            orbit = trace(flow, start, flags.value(args, TIME), progress)
            write_csv(args.series, orbit_rows(flow, orbit, progress))
    if args.plot:
        with writing(args), progress_bar("steps") as progress:
            found = portrait(flow, progress, face)
            SimplexPlot(flow, None, found, scene.net(found)).save(args.plot)


def _text(outcome: Outcome, time: float | None, points: list[FixedPoint]) -> str:
    lines = [
        f"{outcome.headline}. {outcome.meaning}",
        f"mean fractions  {fractions_text(outcome.mean_fractions)}",
        f"mean payoff     {outcome.mean_payoff:.4f}",
    ]
    if time is not None:
        lines.append(f"{f'at t = {time:g}':15} {fractions_text(outcome.fractions)}")
    listed = points
    if len(points) > _MOST_LISTED:
        listed = [point for point in points if point.stability != Stability.UNSTABLE]
    width = max((len(point.place) for point in listed), default=0)
    table = [f"  {point.place:{width}}  {point.shape:10} {point.verdict}" for point in listed]
    if listed is not points:
        table.append(f"  {len(points) - len(listed)} unstable ones are left out; --json has all")
    return "\n".join([*lines, "", "Fixed points", *table])
