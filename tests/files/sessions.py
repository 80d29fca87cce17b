"""A run in which every setting and every part of a session differs from its default."""

from dataclasses import replace

import numpy as np

from tolgui.lattice.editing.inks import StrategyInk
from tolgui.lattice.editing.prepared import Template
from tolgui.lattice.record import Record
from tolgui.lattice.run import Run
from tolgui.model.settings import Settings

NOTES = "<b>γ</b> 寛容\n=SUM(A1)"


def eventful_run(engine="vector"):
    settings = Settings(
        r=4.1,
        gamma=0.11,
        threshold=3,
        sigma=0.9,
        lone_rule="loner",
        noise=0.7,
        size=(56, 41),
        neighborhood="moore",
        start="D=0.2,M=0.7",
        seed=2**62 + 5,
        engine=engine,
    )
    inks = [StrategyInk(settings.model.mix(mix)) for mix in ("DM", "CDL")]
    record = Record.from_prepared(Template("disc", inks).state(settings), settle=70)
    run = Run(replace(record, notes=NOTES, experiment={"purpose": [1, "two"]}))
    run.advance(20)
    run.update({"r": 4.3, "lone_rule": "synergy"})
    run.advance(10)
    run.paint("cells", 3, 4, np.array([[0, 255, 1], [2, 3, 0]], np.uint8))
    run.paint("regions", 30, 40, np.full((5, 9), 7, np.uint8))
    run.advance(20)
    return run
