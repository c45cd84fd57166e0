"""How often each test rejects a true hypothesis (its size), and a false one (its power).

Usage: python benchmarks/size_and_power.py [--samples N] [WORD ...]   (words choose tests by name)
"""

import argparse
import time
import zlib

import numpy as np
from simulating import defaults, losses
from simulating.samples import LARGE, SETTINGS, Family, Setting

from mrm.errors import NotComputable
from mrm.stats.design import Floats

LEVEL, STRICT_LEVEL = 0.05, 0.01


def p_values(family: Family, tests: list[str], setting: Setting, is_faulty: bool, samples: int) -> Floats:
    """A row for each test. A test that cannot be computed rejects nothing."""
    random = np.random.default_rng([zlib.crc32(f"{family.hypothesis} {setting.name}".encode()), is_faulty])
    found = np.ones((len(tests), samples))
    for sample in range(samples):
        simulated = family.simulate(random, setting, is_faulty)
        for place, name in enumerate(tests):
            try:
                found[place, sample] = family.tests[name](simulated)
            except NotComputable:
                continue
    return found


def lines(family: Family, tests: list[str], samples: int) -> list[list[str]]:
    sound = {setting: p_values(family, tests, setting, False, samples) for setting in family.settings}
    power = np.mean(p_values(family, tests, LARGE, True, samples // 4) < LEVEL, axis=1)
    found = [[f"*{family.hypothesis}. Fault: {family.fault}.*", *[""] * (len(SETTINGS) + 2)]]
    for place, name in enumerate(tests):
        sizes = [_size(sound[s][place], LEVEL) if s in sound else "" for s in SETTINGS]
        worst = max((found[place] for found in sound.values()), key=lambda p: np.sum(p < STRICT_LEVEL))
        found.append([name, *sizes, _size(worst, STRICT_LEVEL), f"{100 * power[place]:.0f}"])
    return found


def _size(found: Floats, level: float) -> str:
    """In bold where it exceeds the level by over three standard errors of the simulation."""
    share = float(np.mean(found < level))
    is_high = share > level + 3 * (level * (1 - level) / len(found)) ** 0.5
    return f"**{100 * share:.1f}**" if is_high else f"{100 * share:.1f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*")
    parser.add_argument("--samples", type=int, default=2000)
    asked = parser.parse_args()
    headings = ["Test", *(setting.name for setting in SETTINGS), "Worst at 1%", "Power"]
    print(f"| {' | '.join(headings)} |\n|---|{'--:|' * (len(headings) - 1)}")
    for family in [*defaults.FAMILIES, *losses.FAMILIES]:
        tests = [t for t in family.tests if any(word.lower() in t.lower() for word in asked.words or [""])]
        for line in lines(family, tests, asked.samples) if tests else ():
            print(f"| {' | '.join(line)} |", flush=True)
    print(f"\n{asked.samples:,} samples for each size; {time.process_time():.0f} CPU seconds.")


if __name__ == "__main__":
    main()
