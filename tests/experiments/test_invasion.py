import threading
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tolgui.base.errors import Cancelled, InputError
from tolgui.experiments.invasion.contest import Contest, Sample
from tolgui.experiments.invasion.ground import Ground
from tolgui.experiments.invasion.replicas import invade, play
from tolgui.experiments.invasion.result import InvasionResult
from tolgui.experiments.invasion.setup import Invasion
from tolgui.experiments.invasion.territory import Territory, settled_fractions
from tolgui.experiments.invasion.tracker import Tracker
from tolgui.lattice.layouts import LAYOUTS, domains
from tolgui.lattice.observers import advance_observed
from tolgui.lattice.run import Run
from tolgui.model.catalog import BUILT_IN
from tolgui.model.settings import Settings

C, D, L, M = range(4)
SMALL = Invasion(settings=Settings(size=(96, 64)), settle=60)


def duel(r, **more):
    return Invasion(settings=Settings(size=(64, 32), r=r), inner="C", outer="L", settle=0, **more)


def played(setup):
    run = Run(setup.record())
    return play(setup, run), run


def test_the_phases_stay_apart_until_the_walls_open_at_zero():
    run = Run(SMALL.record())
    run.advance(59)
    cells, inside = run.lattice.read(), SMALL.ground() == 1
    assert (run.t, run.lattice.walls_closed) == (-1, True)
    assert (set(cells[inside]), set(cells[~inside])) == ({D, C, L}, {D, M})
    run.advance(1)
    assert (run.t, run.lattice.walls_closed) == (0, False)


def test_the_verdict_comes_at_the_very_step_of_the_extinction():
    contest, run = played(SMALL.replica(1))
    assert (contest.winner, contest.phase) == ("outer", "DM")
    assert contest.mcs > 256 and not contest.edited  # by then not every step is sampled
    for t, alive in ((contest.mcs - 1, True), (contest.mcs, False)):
        run.seek(run.zero + t)
        assert run.lattice.counts[[C, L]].any() == alive


@pytest.mark.parametrize("r, winner, sign", [(1.8, "outer", 1), (2.6, "inner", -1)])
def test_the_speed_is_positive_when_the_outer_phase_advances(r, winner, sign):
    result = invade(duel(r), 3)
    assert result.winner == winner
    # Two fronts cross 16 sites each.
    assert sign * result.front_speed == pytest.approx(16 / np.mean(result.verdict_times), rel=0.3)


@pytest.mark.parametrize("layout", ["band", "disc", "square"])
@pytest.mark.parametrize("shape", [(200, 200), (600, 900)])
def test_a_front_moved_by_hand_at_a_known_speed_is_measured(layout, shape):
    side = shape[1] if layout == "band" else shape[0]
    speed, times = side / 2000, range(0, 900, 10)
    shares = [domains(layout, shape, 0.8 - 2 * speed * t / side).mean() for t in times]
    samples = tuple(
        Sample(t, np.ones(4), share, None) for t, share in zip(times, shares, strict=True)
    )
    contest = Contest(SMALL, 0, Ground(domains(layout, shape, 0.8) == 1), samples)
    assert contest.front_speed == pytest.approx(speed, rel=0.02)


def territory(inner, outer, settled):
    setup = replace(SMALL, inner=inner, outer=outer)
    return Territory(setup, Ground(setup.ground() == 1), np.array(settled))


@given(st.floats(0, 1))
def test_territory_ignores_the_strategy_that_both_phases_have(share):
    dcl, dm, dc = np.array([[0.5, 0.2, 0.3, 0], [0, 0.1, 0, 0.9], [0.8, 0.2, 0, 0]])
    for names, (inner, outer) in {
        "DCL DM": (dcl, dm),
        "DCL DC": (dcl, dc),
        "DC DCL": (dc, dcl),
    }.items():
        land = territory(*names.split(), [inner, outer])
        assert land.inner_share(share * inner + (1 - share) * outer) == pytest.approx(share)


@pytest.mark.parametrize(
    "alive, verdict",
    [
        ("DCML", None),
        ("DCM", None),
        ("DM", "outer"),
        ("DCL", "inner"),
        ("CML", "neither"),
        ("M", "neither"),
    ],
)
def test_a_side_wins_only_whole_and_alone(alive, verdict):
    fractions = np.array([letter in alive for letter in "CDLM"]) / len(alive)
    assert territory("DCL", "DM", [[0.25] * 4] * 2).verdict_by_extinction(fractions) == verdict


def test_a_third_phase_is_named_and_has_no_speed():
    settings = Settings(size=96, r=3.3, gamma=0.35)
    result = invade(Invasion(settings=settings, settle=50, mcs=700), 1)
    assert (result.winner, result.front_speed) == ("neither", None)
    assert "DCM remained" in result.details()[0]


def test_a_phase_that_contains_its_rival_wins_by_spreading():
    settings = Settings(size=96, r=3.3, gamma=0.35)
    result = invade(Invasion(settings=settings, inner="DCM", outer="DM", settle=50), 1)
    assert result.winner == "inner" and result.front_speed < 0 and result.verdict_times[0] > 30


def test_the_cap_leaves_a_contest_undecided_but_measured():
    result = invade(replace(SMALL, mcs=70), 2)
    assert (result.winner, result.verdict_times) == ("undecided", [70, 70])
    assert result.front_speed > 0


@pytest.mark.parametrize("settle, unsettled", [(0, True), (4, True), (200, False)])
def test_phases_that_were_still_changing_are_flagged(settle, unsettled):
    result = invade(replace(SMALL, settle=settle, mcs=60), 3)
    assert result.unsettled == unsettled == ("settle for longer" in result.to_json()["summary"])


def test_a_phase_that_lost_a_strategy_is_not_a_contest():
    result = invade(Invasion(settings=Settings(size=24, r=2.2), settle=100), 2)
    assert (result.contests, result.winner, result.front_speed) == ([], "undecided", None)
    assert "inner phase DCL lost" in result.details()[0] and "another seed" in result.details()[0]


def test_a_shared_strategy_must_live_on_both_sides():
    cells = np.array([[C, L, D, M]], np.uint8)
    settled = settled_fractions(SMALL, cells, np.array([[True, True, False, False]]))
    assert territory("DCL", "DM", settled).lost == {"inner": "D"}


def test_the_overall_winner_takes_over_two_thirds_of_the_real_contests():
    def winner(*verdicts):
        made = [
            Contest(SMALL, winner=v or "undecided", lost={} if v else {"inner": "C"})
            for v in verdicts
        ]
        return InvasionResult(SMALL, tuple(made)).winner

    assert winner("inner", "inner", "outer") == "undecided"
    assert winner("inner", "inner", "inner", "outer") == "inner"
    assert winner("outer", None, None) == "outer"


def test_replicas_differ_and_do_not_depend_on_the_workers():
    one, two = (invade(duel(1.9), 4, workers=workers) for workers in (1, 2))
    assert one.to_json() == two.to_json() and len(set(one.speeds)) == 4
    assert one.front_speed_error == pytest.approx(np.std(one.speeds, ddof=1) / 2)


def test_cancelling_stops_every_thread():
    def progress(*_):
        raise Cancelled

    with pytest.raises(Cancelled):
        invade(duel(2.16, mcs=10**9), 50, progress=progress)
    assert not [thread for thread in threading.enumerate() if "replica" in thread.name]


def test_rewinding_changes_nothing_and_a_branch_is_measured_afresh():
    run, tracker = Run(SMALL.record()), Tracker(SMALL)
    advance_observed(run, 160, [tracker])
    run.seek(20)
    advance_observed(run, 10_000, [tracker])
    assert tracker.view().to_json() == played(SMALL)[0].to_json()

    run.seek(run.zero + 10)
    run.update({"gamma": 0.9})
    advance_observed(run, 10_000, [tracker])
    afresh = play(SMALL, Run(run.record().rewound()))
    assert tracker.view().edited and tracker.view().winner != "outer"
    np.testing.assert_array_equal(tracker.view().inner_shares, afresh.inner_shares)


def test_walls_opened_by_hand_give_the_same_contest():
    run, tracker = Run(SMALL.record(by_hand=True)), Tracker(SMALL)
    advance_observed(run, 10_000, [tracker])
    assert (run.t, run.lattice.walls_closed) == (0, True)
    run.set_walls(False)
    advance_observed(run, 10_000, [tracker])
    assert tracker.view().to_json() == played(SMALL)[0].to_json()


@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_has_a_space_time_picture(layout):
    picture = played(duel(1.5, layout=layout))[0].space_time()
    assert (picture[0].min(), picture[0].max(), picture[-1].max()) == (0, 1, 0)


def test_painted_regions_set_the_ground_and_the_size():
    regions = np.zeros((20, 30), np.uint8)
    regions[5:9], regions[9:12] = 3, 8
    setup = duel(1.5, regions=regions)
    assert (setup.settings.size, setup.layout) == ((30, 20), "painted")
    assert played(setup)[0].ground.axis == "y"
    np.testing.assert_array_equal(Invasion.of(setup.record()).ground(), regions > 0)


@pytest.mark.parametrize(
    "values, cause",
    [
        ({"inner": "MD"}, "must differ"),
        ({"outer": "DX"}, "outer must name"),
        ({"layout": "ring"}, "band, halves"),
        ({"layout": "painted"}, "come with regions"),
        ({"regions": np.ones((9, 9), np.uint8)}, "paint a region"),
        ({"settle": -1}, "settle must be"),
    ],
)
def test_bad_set_ups_are_refused(values, cause):
    with pytest.raises(InputError, match=cause):
        Invasion(**values).record()


@pytest.mark.parametrize("name", BUILT_IN)
def test_every_built_in_model_has_a_contest(name):
    setup = Invasion.from_keywords(name, size=96, settle=30, mcs=20)
    result = invade(setup, 1)
    assert result.contests and result.front_speed is not None
    assert set(setup.model.strategies) <= result.rows()[0].keys()
    assert Invasion.of(setup.record()).same_as(setup)


def test_the_same_game_in_another_model_has_the_same_front():
    values = {"size": 96, "settle": 80, "mcs": 120}
    four, eight = (
        invade(Invasion.from_keywords(name, **values), 4)
        for name in ("tolerance", "tolerance-levels")
    )
    assert eight.setup.phases == {"inner": "D+C+L", "outer": "D+M2"}
    error = np.hypot(four.front_speed_error, eight.front_speed_error)
    assert abs(four.front_speed - eight.front_speed) < 4 * error < four.front_speed


def test_under_mutation_a_phase_prevails_though_nothing_dies_out():
    result = invade(Invasion.from_keywords(size=96, settle=60, mutation=1e-4), 2)
    assert result.headline == "DM (outer) prevails, but nothing dies out"
    assert result.front_speed > 0 and max(result.verdict_times) < 1000
