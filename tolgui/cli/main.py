"""Chooses the subcommand and turns its outcome into an exit status.

A subcommand is a module of this package with `add_flags(parser)` and `execute(args) -> int`.
"""

import argparse
import importlib
import re
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from tolgui._version import __version__
from tolgui.base.errors import Cancelled, InputError
from tolgui.cli import console
from tolgui.cli.output import BAD_INPUT, DONE, FAILED, INTERRUPTED, stopping_in_good_order
from tolgui.files.atomic import WriteError

COMMANDS = {
    "run": "Evolve one lattice and report its fractions and payoff.",
    "compare": "Run several values of one parameter side by side.",
    "invade": "Let two phases compete and measure the speed of the front.",
    "mixed": "Follow the replicator dynamics of a well-mixed population.",
    "sweep": "Map a phase diagram over one or two parameters.",
    "locate": "Find the transitions along one parameter, with error bars.",
    "trace": "Trace the lines of a phase diagram in two parameters.",
    "figure": "Compute one of the paper's eight figures.",
    "models": "List the models, or print one's file.",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")

    def parse_known_args(self, args: Any = None, namespace: Any = None) -> Any:
        """argparse takes a value such as -1:1:0.5 or -1e-5 for a flag, unless = binds it."""
        words: list[str] = []
        for word in args:
            if words and re.fullmatch(r"--[\w-]+", words[-1]) and re.match(r"-[.,]?\d", word):
                words[-1] += f"={word}"
            else:
                words.append(word)
        return super().parse_known_args(words, namespace)


def _parser(chosen: str) -> argparse.ArgumentParser:
    parser = _Parser(
        prog="tolgui",
        description="The public goods game with tolerant players. "
        "`tolgui` alone opens the window; `tolgui FILE` opens a session in it.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"tolgui {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        if name == chosen:  # the others stay unimported, which keeps start-up short
            module = importlib.import_module(f"tolgui.cli.{name}")
            module.add_flags(command)
            command.add_argument("--json", action="store_true", help="Print one JSON object.")
            command.set_defaults(execute=module.execute, output_failed=False)
    return parser


def fail(message: object, status: int) -> int:
    console.tell(message)
    return status


def main(argv: Sequence[str]) -> int:
    console.spell_what_is_missing()
    try:
        with stopping_in_good_order(), console.warnings_in_one_line():
            args = _parser(argv[0]).parse_args(argv)
            status = int(args.execute(args))
            print(end="", flush=True)  # a closed pipe fails here, and not at the exit
        return FAILED if args.output_failed and status in (DONE, INTERRUPTED) else status
    except InputError as error:
        return fail(error, FAILED if isinstance(error, WriteError) else BAD_INPUT)
    except (Cancelled, KeyboardInterrupt):
        return fail("interrupted", INTERRUPTED)
    except MemoryError:
        return fail("out of memory; try a smaller lattice or fewer workers", FAILED)
    except BrokenPipeError:  # the reader has had enough, as with `| head`
        console.silence(sys.stdout)
        return FAILED
    except OSError as error:
        return fail(error, FAILED)
