"""What the tab offers to Export Figure, and its stores as files."""

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from tolgui.base.progress import Progress
from tolgui.experiments.locate.found import Located
from tolgui.experiments.locate.request import Request
from tolgui.experiments.sweep.diagram import load_diagrams
from tolgui.experiments.sweep.plan import Sweep
from tolgui.experiments.trace.plan import Traced
from tolgui.figures.colors import quantity_labels
from tolgui.files.stores.store import Store
from tolgui.gui.common.dialogs import choose_to_open, choose_to_save
from tolgui.gui.common.tasks import run_with_dialog
from tolgui.gui.common.workspace import Workspace
from tolgui.gui.export.offer import Offer
from tolgui.model.parameters import Choice

if TYPE_CHECKING:
    from tolgui.figures.plot import Plot

SWEEP, TRACE, EVIDENCE = "phase-diagram", "traced-diagram", "evidence"
_STORES = {"Store of runs": [".sqlite", ".db"]}


def choose_store(owner: Workspace) -> Path | None:
    return choose_to_open(owner, "Open a sweep, a trace or a search", _STORES)


def save_copy(owner: Workspace, store: Path, stem: str) -> None:
    def work(_: Progress) -> None:
        with Store(store) as opened:
            opened.copy_to(path)

    if chosen := choose_to_save(owner, f"Save a copy of the {stem}", stem, _STORES):
        path = chosen
        run_with_dialog(owner, "Saving", work, lambda _: owner.notify(f"Saved {path}"))


def sweep_offer(store: Path, sweep: Sweep, color: str, layer: int) -> Offer:
    def make(values: Mapping[str, Any], _: Progress) -> "Plot":
        from tolgui.figures.diagram import SweepPlot, check_panels

        every = values.get("layers") == "all"
        if every:
            check_panels(sweep)
        return SweepPlot(load_diagrams(store, None if every else [layer]), values["color"])

    names = tuple(quantity_labels(sweep.model))
    options = [Choice("color", "Show", "show", color, "What the diagram shows.", names)]
    if sweep.layers > 1:
        options.append(
            Choice("layers", "Layers", "layers", "all", "A panel each.", ("all", "this"))
        )
    return Offer(SWEEP, "The sweep", make, options)


def trace_offer(traced: Traced) -> Offer:
    def make(*_: object) -> "Plot":
        from tolgui.figures.traced import TracedPlot

        return TracedPlot(traced)

    return Offer(TRACE, "Traced lines", make)


def evidence_offer(request: Request, located: Located) -> Offer:
    def make(*_: object) -> "Plot":
        from tolgui.figures.evidence import EvidencePlot

        return EvidencePlot(request, located)

    return Offer(EVIDENCE, "Evidence for the transitions", make)
