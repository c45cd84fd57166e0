"""How often the scorecard's rules fire on a scorecard that is right by construction."""

from collections import Counter

import numpy as np
import pandas as pd
from measuring import print_table

import mrm
from mrm.points.card import Bin, Card, Characteristic, Interval
from mrm.points.scaling import Scaling

SIZES, SEEDS = (2_000, 20_000), 100
EDGES, STEPS = [-1.0, -0.3, 0.3, 1.0], [12, 9, 7, 6, 5, 5, 4, 4]
CARD = Card(
    tuple(
        Characteristic(
            f"x{number}",
            tuple(
                Bin(str(it), step * (place - 2), (it,))
                for place, it in enumerate(map(Interval, [-np.inf, *EDGES], [*EDGES, np.inf]))
            ),
        )
        for number, step in enumerate(STEPS)
    ),
    base=585,
)
PLAN = {
    "name": "sound-scorecard",
    "kind": "pd",
    "target": "default",
    "model": {"score": "score", "scaling": {"points": 600, "odds": 50, "pdo": 20}},
    "cut_off": 550,
}


def applicants(rows: int, random: np.random.Generator) -> pd.DataFrame:
    values = 0.9 * random.standard_normal((rows, len(STEPS))) + 0.4 * random.standard_normal((rows, 1))
    frame = pd.DataFrame(values, columns=CARD.names)
    score = CARD.score(frame)
    return frame.assign(score=score, default=(random.random(rows) < Scaling().pd_of(score)).astype(int))


def main() -> None:
    fired: Counter[tuple[str, int]] = Counter()
    for rows in SIZES:
        for seed in range(SEEDS):
            random = np.random.default_rng([seed, rows, 1])
            data = {name: applicants(rows, random) for name in ("development", "out_of_time")}
            findings = mrm.audit(PLAN, data=data, model=CARD, only="scorecard").verdict.findings
            own = {f"{it.rule}, {it.severity}" for it in findings if it.check.startswith("scorecard")}
            fired.update((name, rows) for name in [*own, *["Any"] * bool(own)])
    names = sorted({"Any", *(name for name, _ in fired)})
    headings = [f"Audits of {SEEDS} with a finding", *(f"{rows:,} rows a sample" for rows in SIZES)]
    print_table(headings, [[name, *(str(fired[name, rows]) for rows in SIZES)] for name in names])


if __name__ == "__main__":
    main()
