"""`mrm init` on tables of counts."""

import pandas as pd
import pytest
import yaml

import mrm


def drafted(table, **options):
    table.to_csv("counts.csv", index=False)
    return yaml.safe_load(mrm.init("counts.csv", **options).plan.read_text())


def test_names_show_the_counts_and_the_pds(plan, lines, totals):
    lines["pd"], lines["default_rate"] = (
        lines.grade.map(plan["master_scale"]),
        lines.defaults / lines.obligors,
    )
    written = drafted(lines.assign(exposure=lines.obligors * 1000))
    expected = {"model": {"score": "pd"}, "segments": ["region"], "date": "year", "exposure": "exposure"}
    assert written.items() >= (expected | {"counts": plan["counts"], "grade": "grade"}).items()
    assert totals("plan.yaml", None) == (lines.obligors.sum(), lines.defaults.sum())


def test_values_show_them_under_any_names(lines, totals):
    lines["grade"] = lines.grade.rank(method="dense").astype(int)
    written = drafted(lines[::-1].set_axis(list("vwxyz"), axis=1))
    assert (written["counts"], written["date"]) == ({"rows": "y", "defaults": "z"}, "v")
    assert (written["grade"], written["master_scale"]) == ("x", list("12345"))
    assert totals("plan.yaml", None) == (lines.obligors.sum(), lines.defaults.sum())


def test_a_flag_beside_a_count(lines, totals):
    good = lines.assign(n=lines.obligors - lines.defaults, default=0)
    long = pd.concat([good, lines.assign(n=lines.defaults, default=1)]).drop(columns=["obligors", "defaults"])
    assert drafted(long).items() >= {"counts": {"rows": "n"}, "target": "default"}.items()
    assert totals("plan.yaml", None) == (lines.obligors.sum(), lines.defaults.sum())


@pytest.mark.parametrize(
    ("file", "counted", "best"),
    [("sp_defaults_1981_2000.csv", (40_731, 675), "A"), ("cerep_sp_2000_transitions.csv", (6473, 85), "AAA")],
)
def test_public_tables_need_no_edit(real_data, totals, file, counted, best):
    draft = mrm.init(real_data / file)
    assert yaml.safe_load(draft.plan.read_text())["master_scale"][0] == best
    assert totals(draft.plan, None) == counted
