"""How figures and conditions read."""

from mrm.evidence import Table
from mrm.governance.policy import load_policy, shipped_policies
from mrm.reporting.condition_words import conditions
from mrm.reporting.document import grid_of
from mrm.units import show


def test_an_amount_cannot_be_taken_for_thousands():
    assert [show(value) for value in (235.819, -633.973, 12.3456, 1234.5)] == [
        "235.8",
        "-634.0",
        "12.346",
        "1,234",
    ]


def test_an_interval_stands_beneath_its_figure_and_labels_stay_whole():
    rows = [["30 (young)", "23.6% (22.1% to 25.2%)"], ["40", "1.000"]]
    grid = grid_of(Table(title="Falls", columns={"Group": "text", "Fall": "text"}, rows=rows))
    assert [[(cell.text, cell.beneath) for cell in row] for row in grid.rows] == [
        [("30 (young)", None), ("23.6%", "22.1% to 25.2%")],
        [("40", None), ("1.000", None)],
    ]
    assert [grid.is_numeric(column) for column in (0, 1)] == [False, True]


def test_the_shipped_conditions_read_as_words():
    rules = [rule for name in shipped_policies() for rule in load_policy(name).rules.values()]
    lines = {line for rule in rules for line in conditions(rule, "number")}
    assert [line for line in lines if "_" in line or "\u00a0is\u00a0" in line] == []
