"""Random models, for hypothesis."""

from hypothesis import strategies as st

from tolgui.model.model import Model
from tolgui.model.settings import Settings

_FORMS = (
    "({} + {})",
    "({} - {})",
    "{} * {} / G",
    "{} / (1 + abs({}))",
    "min({}, {})",
    "({} if n_S0 > 1 else {})",
    "({} >= {})",
    "(sqrt(abs({})) - exp(-abs({})))",
)


@st.composite
def models(draw):
    names = [f"S{code}" for code in range(draw(st.integers(2, 8)))]
    leaves = st.sampled_from(["a", "b", "G", "1", "0.3", *(f"n_{name}" for name in names)])

    def joined(parts):
        return st.builds(str.format, st.sampled_from(_FORMS), parts, parts)

    terms = st.recursive(leaves, joined, max_leaves=5)
    lines = [
        "format = 1",
        "[parameters]",
        "a = 0.7",
        "b = -0.2",
        "[let]",
        f'pool = "{draw(terms)}"',
    ]
    for name in names:
        lines += [f"[strategies.{name}]", f'payoff = "({draw(terms)} + pool * n_{name}) / G"']
    return Model.parse("\n".join(lines))


def settings(**fixed):
    choices = {
        "a": st.floats(-2, 2),
        "noise": st.sampled_from([0, 0.1, 0.5, 5]),
        "mutation": st.sampled_from([0, 0, 0.002, 0.3]),
        "size": st.tuples(st.integers(8, 60), st.integers(8, 60)),
        "seed": st.integers(0, 2**63 - 1),
        "engine": st.sampled_from(["exact", "vector"]),
    }
    return st.builds(Settings, models(), **choices | {n: st.just(v) for n, v in fixed.items()})
