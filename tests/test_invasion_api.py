import signal

import pytest
from matplotlib.figure import Figure

import tolgui
from tolgui.base.errors import InputWarning

DUEL = {"inner": "C", "outer": "L", "r": 1.7, "size": 32, "settle": 0}


def test_a_result_shows_itself_and_draws_on_the_users_axes():
    result = tolgui.invade(replicas=2, **DUEL)
    assert isinstance(result, tolgui.InvasionResult) and "L (outer) wins" in result._repr_html_()
    one, *pair = Figure().subplots(1, 3)
    assert result.plot(one) is one and result.plot(pair) is pair
    assert one.lines[2].get_ydata().tolist() == result.replicas[0].inner_shares.tolist()
    assert pair[1].images


def test_a_model_takes_its_own_parameters_and_refuses_others():
    brief = {"model": "peer-punishment", "size": 48, "settle": 2, "mcs": 2, "replicas": 1}
    used = tolgui.invade(beta=0.25, **brief).to_json()["settings"]
    assert (used["beta"], used["r"], used["outer"]) == (0.25, 3.9, "DP")
    with pytest.raises(tolgui.InputError, match="'threshold' is not a parameter"):
        tolgui.invade(threshold=2, **brief)


def test_an_interrupt_keeps_the_finished_replicas():
    def progress(done, *_):
        if done >= 3:
            signal.raise_signal(signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        with pytest.warns(InputWarning, match="Interrupted after"):
            result = tolgui.invade(replicas=10_000, workers=1, progress=progress, **DUEL)
    finally:
        signal.signal(signal.SIGINT, before)
    assert result.to_json()["interrupted"] and len(result.replicas) + result.missing == 10_000
    assert result.speeds[:3] == tolgui.invade(replicas=3, **DUEL).speeds
