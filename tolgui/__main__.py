"""The `tolgui` command: a subcommand, or else the window."""

import multiprocessing
import sys
from pathlib import Path


def main() -> int:
    multiprocessing.freeze_support()
    from tolgui.cli import main as cli

    argv = sys.argv[1:]
    if len(argv) > 1 or (argv and (argv[0] in cli.COMMANDS or not _names_a_file(argv[0]))):
        return cli.main(argv)
    if argv and not Path(argv[0]).is_file():
        return cli.fail(f"cannot open {argv[0]}: there is no such file", 2)
    from tolgui.gui.launch import launch

    return launch(Path(argv[0]) if argv else None)


def _names_a_file(word: str) -> bool:
    return not word.startswith("-") and (Path(word).is_file() or bool(Path(word).suffix))


if __name__ == "__main__":
    sys.exit(main())
