"""A seed gives the same run on an ARM processor. `.ci/arm-root` makes the TOLGUI_ARM_ROOT."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

SCRIPT = """
import hashlib, platform
import numpy as np
from tolgui.lattice import widths
from tolgui.lattice.lattice import Lattice
from tolgui.model.settings import Settings

widths.compile_both = lambda *_: None  # each compile takes a minute under emulation
print(platform.machine())
for engine, other in (("exact", "tolerance-levels"), ("vector", "reward")):
    for model, mutation in (("tolerance", 0), (other, 0.01)):
        settings = Settings(model, size=200, engine=engine, mutation=mutation, seed=5)
        cells = np.random.default_rng(1).integers(len(settings.model.strategies), size=(200, 200))
        lattice = Lattice(settings, cells.astype(np.uint8))
        lattice.advance(20)
        print(hashlib.sha256(lattice.read()).hexdigest(), lattice.mean_payoff)
"""


@pytest.mark.timeout(1800)
def test_both_engines_give_the_same_states(tmp_path):
    root, checkout = Path(os.environ["TOLGUI_ARM_ROOT"]), Path(__file__).resolve().parents[2]
    paths = {"PYTHONPATH": f"{checkout}:{root / 'libraries'}", "TOLGUI_HOME": str(tmp_path)}
    emulated = ["qemu-aarch64", "-cpu", "cortex-a72", "-L", root, root / "usr/bin/python3"]
    env = paths | {"PATH": os.environ["PATH"]}
    there = subprocess.check_output([*emulated, "-c", SCRIPT], env=env, text=True).splitlines()
    here = subprocess.check_output([sys.executable, "-c", SCRIPT], text=True).splitlines()
    assert there[0] == "aarch64"
    assert there[1:] == here[1:] and len(set(here[1:])) == 4
