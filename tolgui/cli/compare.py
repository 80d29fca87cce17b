"""`tolgui compare`: the same run at several values of one parameter, in step."""

import argparse
from collections.abc import Sequence
from typing import Any

from tolgui.base.errors import InputError
from tolgui.cli import flags, output, run
from tolgui.experiments.compare import FEWEST, MOST, Variants, is_list
from tolgui.experiments.measure import Summary
from tolgui.files.formats import SESSION
from tolgui.files.grids.formats import kind_of
from tolgui.files.session import read_runs, read_summary
from tolgui.lattice.lockstep import Lockstep, compared_names, labels_of
from tolgui.lattice.record import Record
from tolgui.lattice.run import Run
from tolgui.model import parameters as p
from tolgui.model.settings import Settings


def add_flags(parser: argparse.ArgumentParser) -> None:
    parser.epilog = (
        f"Give one parameter as a list of {FEWEST} to {MOST} values, or continue a saved "
        "comparison with --from. Example: tolgui compare --threshold 1,2,3,4 --panel h.pdf"
    )
    run.add_flags(parser)


def execute(args: argparse.Namespace) -> int:
    run.check_files(args, SESSION)
    runs = Lockstep(_records(args), threads=flags.value(args, p.THREADS))
    settings = [one.settings for one in runs.abreast]
    summaries, status = run.carry_out(args, runs)
    results = [run.result(*pair) for pair in zip(runs.abreast, summaries, strict=True)]
    found = {"parameter": ", ".join(compared_names(settings)), "runs": results}
    output.report(args, found, _text(settings, summaries))
    return status


def _records(args: argparse.Namespace) -> list[Record]:
    given = run.changes(args)
    stored = (
        read_summary(args.source) if args.source and kind_of(args.source) == "session" else None
    )
    known = Settings(given.get("model") or (stored and stored.settings.model)).parameters
    lists = [name for name in given if name in known and is_list(known[name], given[name])]
    if stored and stored.runs > 1:
        return _continued(args, given, lists)
    if len(lists) != 1:
        words = " and ".join(known[name].word for name in lists)
        raise InputError(
            f"compare takes one parameter as a list of {FEWEST} to {MOST} values, such as "
            f"--seed 1,2,3; got {words or 'none'}"
        )
    variants = Variants.parse(known[lists[0]], given[lists[0]])
    return [run.start(args, given | {variants.name: one}).record() for one in variants.values]


def _continued(args: argparse.Namespace, given: dict[str, Any], lists: list[str]) -> list[Record]:
    records = read_runs(args.source)
    compared = compared_names([one.now.settings for one in records])
    if clash := [name for name in given if name in (*lists, *compared)]:
        raise InputError(
            f"{args.source} already compares {', '.join(compared)}; leave out {clash[0]}"
        )
    runs = [Run(record) for record in records]
    for one in runs:
        one.update(given)
    return [one.record() for one in runs]


def _text(settings: Sequence[Settings], summaries: Sequence[Summary]) -> str:
    labels = labels_of(settings)
    wide, long = max(map(len, labels)), max(len(one.phase) for one in summaries)
    lines = (
        f"{label:{wide}}  {one.phase:{long}}  {output.fractions_text(one.mean_fractions)}  "
        f"payoff {one.mean_payoff:.4f}"
        for label, one in zip(labels, summaries, strict=True)
    )
    shared = run.caption(settings[0], *compared_names(settings))
    return "\n".join([shared, f"phase after {summaries[0].mcs} MCS, and means:", *lines])
