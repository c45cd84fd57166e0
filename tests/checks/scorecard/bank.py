"""A simulated bank whose scorecard is right by construction, scored here without mrm."""

import numpy as np
import pandas as pd

import mrm
from mrm.points.card import Bin, Card, Characteristic, Interval

SCALING = {"points": 600, "odds": 50, "pdo": 20}
BASE = 560
EDGES = {"age": [25, 40, 55], "income": [20_000, 40_000, 60_000], "usage": [0.3, 0.6]}
POINTS = {
    "age": [-20, -5, 8, 20],
    "income": [-25, -6, 7, 22],
    "usage": [18, 0, -21],
    "home": {"own": 14, "rent": -9, "family": -1},
}


def applicants(rows, seed=0, year=2020):
    random = np.random.default_rng([seed, 17])
    age = random.integers(18, 70, rows)
    return pd.DataFrame(
        {
            "age": age,
            "income": np.round(random.lognormal(10.1 + age / 120, 0.5), -1),
            "usage": random.random(rows).round(3),
            "home": random.choice(["own", "rent", "family"], rows, p=[0.4, 0.4, 0.2]),
            "day": pd.Timestamp(year, 1, 1) + pd.to_timedelta(random.integers(0, 365, rows), "D"),
        }
    )


def points_by_characteristic(frame, points=POINTS, edges=EDGES):
    ranges = {name: np.take(points[name], np.digitize(frame[name], at)) for name, at in edges.items()}
    return pd.DataFrame(ranges, frame.index).assign(home=frame["home"].map(points["home"]))


def score(frame, points=POINTS, edges=EDGES):
    return BASE + points_by_characteristic(frame, points, edges).sum(axis=1)


def pd_at(points, pdo=20):
    return 1 / (1 + 50 * 2 ** ((points - 600) / pdo))


def with_defaults(frame, true_pd=None, seed=0):
    true_pd = pd_at(score(frame)) if true_pd is None else true_pd
    drawn = np.random.default_rng([seed, 18, len(frame)]).random(len(frame))
    return frame.assign(score=score(frame), default=(drawn < true_pd).astype(int))


def book(rows=6_000, seed=0):
    return {
        name: with_defaults(applicants(rows, seed + k, 2020 + k), seed=seed + k)
        for k, name in enumerate(("development", "out_of_time"))
    }


def card(points=POINTS, edges=EDGES):
    characteristics = []
    for name, at in edges.items():
        ranges = map(Interval, [-np.inf, *at], [*at, np.inf])
        bins = (Bin(str(it), given, (it,)) for it, given in zip(ranges, points[name], strict=True))
        characteristics.append(Characteristic(name, tuple(bins)))
    homes = (Bin(level, given, levels=(level,)) for level, given in points["home"].items())
    return Card((*characteristics, Characteristic("home", tuple(homes))), BASE)


def audited(data, model=None, only="scorecard", keys=None, **plan):
    keys = {"scaling": SCALING} if keys is None else keys
    plan = {"name": "card", "kind": "pd", "policy": "credit", "target": "default", "date": "day"} | plan
    model = None if "score" in keys and model is None else model or card()
    return mrm.audit(plan | {"model": keys}, data=data, model=model, only=only)


def result(audit, check, **where):
    wanted = {"check": check, "column": None, "segment": None} | where
    (found,) = [it for it in audit.evidence.results if all(getattr(it, k) == v for k, v in wanted.items())]
    assert found.status == "measured", found.reason
    return found


def findings(audit, group="scorecard"):
    """By rule, the gravest of each."""
    found = [it for it in audit.verdict.findings if it.check.startswith(group) and ".absent" not in it.id]
    return {it.rule: it for it in reversed(found)}
