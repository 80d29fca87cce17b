"""How a lattice shows itself in a notebook: its cells, beside a table."""

import base64
import io

from PIL import Image

from tolgui.base.display import facts_html
from tolgui.files.movie.viewport import Viewport
from tolgui.lattice.run import Run

_SIDE = 400  # pixels, at most


def card_html(run: Run) -> str:
    settings, lattice, model = run.settings, run.lattice, run.settings.model
    shares, colors = lattice.counts / settings.sites, model.palette().colors
    names = [
        name if label == name else f"{label} ({name})"
        for name, label in zip(model.strategies, model.labels, strict=True)
    ]
    facts = {names[code]: f"{shares[code]:.4f}" for code in model.order}
    table = facts_html(
        f"Phase {model.phase_name(shares)} after {run.mcs:,} MCS",
        facts | {"mean payoff": lattice.mean_payoff},
        " · ".join([model.name, settings.caption(*settings.caption_names(), "size", "seed")]),
        swatches=dict(zip(names, colors, strict=True)),
    )
    return (
        '<div style="display: flex; flex-wrap: wrap; gap: 1.5em; align-items: flex-start">'
        f'<img alt="The lattice" style="image-rendering: pixelated" src="{_picture(run)}">'
        f"{table}</div>"
    )


def _picture(run: Run) -> str:
    view = Viewport.fit((0, 0, *run.settings.size), _SIDE)
    image = Image.fromarray(view.enlarge(run.lattice.read(view.rows, view.columns)))
    image.putpalette(run.settings.model.palette().rgb.tobytes())
    image.save(png := io.BytesIO(), "PNG")
    return f"data:image/png;base64,{base64.b64encode(png.getvalue()).decode()}"
