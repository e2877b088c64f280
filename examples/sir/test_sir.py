import numpy as np

import epimacro
from epimacro.extend import Contract


class TestSir(Contract):
    preset = "sir"


def test_the_share_who_escape_solves_the_final_size_equation() -> None:
    escaped = 1 - epimacro.run("sir").summary().loc["none", "ever_infected_pct"] / 100
    assert np.isclose(escaped, 0.999 * np.exp(-2.87 * (1 - escaped)))
