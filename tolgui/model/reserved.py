"""The names that a model cannot give to things of its own."""

from tolgui.model.arithmetic import FUNCTIONS
from tolgui.model.expressions import KEYWORDS

IN_EXPRESSIONS = frozenset({"G", *KEYWORDS, *FUNCTIONS})

# A parameter is also a keyword of the Python API and a column of tables, beside these. Stored
# models must always open, so this list may shrink but never grow.
_KEYWORDS = """model mutation noise size neighborhood groups start seed engine threads group_size
mcs discard every replicas workers scheduler population refine retries time cells codes inner outer
layout extent regions settle precision scan store progress path self cls"""
_COLUMNS = (
    """phase payoff status note point run runs line error below above kind reason along winner"""
)
RESERVED = IN_EXPRESSIONS | frozenset((_KEYWORDS + " " + _COLUMNS).split())
