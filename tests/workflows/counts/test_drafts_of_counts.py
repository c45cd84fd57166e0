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
    ("made", "seen"),
    [("Expected defaults", "Defaults"), ("Defaults", "Actual defaults"), ("Defaults A", "Defaults B")],
)
def test_expected_defaults_are_not_taken(plan, lines, made, seen):
    lines["pd"] = lines.grade.map(plan["master_scale"]) / 2
    lines.insert(3, made, (lines.obligors * lines.pd).round().astype(int))
    assert drafted(lines.rename(columns={"defaults": seen}))["counts"] == {
        "rows": "obligors",
        "defaults": seen,
    }


@pytest.mark.parametrize(
    ("other", "like"), [("defaults_90d", "defaults"), ("obligors_at_end", "obligors"), ("performing", None)]
)
def test_a_choice_of_columns_is_left_undecided(lines, other, like):
    table = (
        lines.assign(**{other: lines[like] * 9 // 10}) if like else lines.rename(columns={"obligors": other})
    )
    written = drafted(table)
    assert "counts" not in written and len(written["undecided"]["counts"]) == 2
    with pytest.raises(mrm.InputError, match="'counts' is undecided"):
        mrm.check("plan.yaml")


def test_goods_and_bads_with_dashes(lines, totals):
    table = lines.assign(
        non_defaults=lines.obligors - lines.defaults, defaults=lines.defaults.replace(0, "-")
    )
    assert drafted(table.drop(columns="obligors"))["counts"] == {
        "goods": "non_defaults",
        "defaults": "defaults",
    }
    assert totals("plan.yaml", None) == (lines.obligors.sum(), lines.defaults.sum())


def test_years_across_the_top_are_refused(lines):
    wide = lines.query("year > 2019").pivot_table(["obligors", "defaults"], "grade", "year", "sum")
    with pytest.raises(mrm.InputError, match="years stand across the top"):
        drafted(wide.set_axis([f"{name}_{year}" for name, year in wide], axis=1).reset_index())


def test_pds_in_per_cent_are_named(plan, lines):
    doubts = mrm.init(lines.assign(**{"PD (%)": lines.grade.map(plan["master_scale"]) * 100})).doubts
    assert len(doubts) == 1 and "'PD (%)' seems to hold PDs in per cent" in doubts[0]


def test_pds_under_one_per_cent_are_not_taken_for_fractions():
    lines = {"grade": list("ABC"), "obligors": [14_857, 10_258, 7_226], "defaults": [6, 23, 71]}
    doubts = mrm.init(pd.DataFrame(lines | {"PD %": [0.05, 0.25, 0.9]})).doubts
    assert "'PD %' seems to hold PDs in per cent" in doubts[0]


@pytest.mark.parametrize(
    ("end", "start"), [("rating_2020", "rating_2019"), ("grade_t", "grade_t-1"), ("grade_end", "grade")]
)
def test_the_earlier_grade_of_a_move(end, start):
    moves = pd.MultiIndex.from_product([list("ABCD"), list("ABC")], names=[end, start]).to_frame(index=False)
    written = drafted(moves.assign(n=[900, 40, 3, 50, 700, 30, 4, 60, 200, 1, 9, 35]))
    assert [written[key] for key in ("grade", "next_grade", "target", "event")] == [start, end, end, ["D"]]


@pytest.mark.parametrize(
    ("file", "counted", "best"),
    [("sp_defaults_1981_2000.csv", (40_731, 675), "A"), ("cerep_sp_2000_transitions.csv", (6473, 85), "AAA")],
)
def test_public_tables_need_no_edit(real_data, totals, file, counted, best):
    draft = mrm.init(real_data / file)
    assert yaml.safe_load(draft.plan.read_text())["master_scale"][0] == best
    assert totals(draft.plan, None) == counted
