"""`vector` against `exact`, from the smallest size at which `auto` takes it."""

import pytest
from scipy import stats

from tests.validation.engines import CASES

pytestmark = pytest.mark.validation
FALSE_ALARMS = 1e-4  # for each of some thirty comparisons


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_the_engines_agree_within_their_error_bars(case):
    limit = stats.t.isf(FALSE_ALARMS / 2, 2 * case.replicas - 2)
    assert [one for one in case.compare() if not abs(one.z) < limit] == []
