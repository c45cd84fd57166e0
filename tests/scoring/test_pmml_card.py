"""The card in a PMML file. Its points are held against pypmml's for the whole file."""

import itertools
import re
import sys
from concurrent.futures import ProcessPoolExecutor
from importlib.util import find_spec
from multiprocessing import get_context

import numpy as np
import pandas as pd
import pytest

from mrm.scoring.adapters.base import Provenance
from mrm.scoring.adapters.saved import Saved, open_saved

pytestmark = pytest.mark.skipif(not find_spec("pypmml"), reason="pypmml is not installed; run `make extras`")

FIELDS = """<PMML xmlns="http://www.dmg.org/PMML-4_4" xmlns:data="http://jpmml.org/jpmml-model/InlineTable"
 version="4.4"><Header/><DataDictionary>
<DataField name="x" dataType="double" optype="continuous"><Value value="-1" property="missing"/></DataField>
<DataField name="n" dataType="integer" optype="continuous"/>
<DataField name="home" dataType="string" optype="categorical"/>
<DataField name="score" dataType="double" optype="continuous"/></DataDictionary>"""
SCHEMA = """<MiningSchema><MiningField name="x"/><MiningField name="n" missingValueReplacement="2"/>
<MiningField name="home"/><MiningField name="score" usageType="target"/></MiningSchema>"""


def simple(field, operator, value=None):
    stated = "" if value is None else f' value="{value}"'
    return f'<SimplePredicate field="{field}" operator="{operator}"{stated}/>'


def compound(operator, *parts):
    return f'<CompoundPredicate booleanOperator="{operator}">{"".join(parts)}</CompoundPredicate>'


def characteristic(name, *attributes):
    listed = "".join(f'<Attribute partialScore="{points}">{test}</Attribute>' for points, test in attributes)
    return f'<Characteristic name="{name}">{listed}</Characteristic>'


def scorecard(*more, target='rescaleFactor="2" rescaleConstant="10"'):
    among = '<SimpleSetPredicate field="home" booleanOperator="isIn"><Array type="string">'
    among += '"own house" rent</Array></SimpleSetPredicate>'
    characteristics = [
        characteristic(
            "X",
            (7, simple("x", "equal", -999)),
            (1, compound("or", simple("x", "isMissing"), simple("x", "lessThan", 0.1))),
            (4, simple("x", "lessOrEqual", 2.5)),
            (4, compound("and", simple("x", "greaterThan", 0), simple("x", "lessThan", 10))),
            (9, "<True/>"),
        ),
        characteristic("N", (5, simple("n", "lessOrEqual", 1)), (-5, simple("n", "greaterOrEqual", 2))),
        characteristic("H", (3, among), (8, simple("home", "isMissing")), (-2, "<True/>")),
    ]
    return f"""{FIELDS}<Scorecard functionName="regression" initialScore="100" useReasonCodes="false">{SCHEMA}
    <Targets><Target field="score" {target}/></Targets>
    <Characteristics>{"".join([*characteristics, *more])}</Characteristics></Scorecard></PMML>"""


def regression(more="", intercept=500):
    def below(edge, low, high):
        test = f'<Apply function="lessThan"><FieldRef field="m"/><Constant>{edge}</Constant></Apply>'
        return f'<Apply function="if">{test}<Constant>{low}</Constant>{high}</Apply>'

    number = 'optype="continuous" dataType="double"'
    return f"""{FIELDS}<RegressionModel functionName="regression">{SCHEMA}<LocalTransformations>
    <DerivedField name="m" {number}><FieldRef field="n"/></DerivedField>
    <DerivedField name="a" {number}>{below(1, 0.3, below(3, 0.2, "<Constant>0.1</Constant>"))}</DerivedField>
    <DerivedField name="b" {number}><Discretize field="x" mapMissingTo="0.05" dataType="double">
    <DiscretizeBin binValue="0.1"><Interval closure="openClosed" rightMargin="2.5"/></DiscretizeBin>
    <DiscretizeBin binValue="0.2"><Interval closure="closedOpen" leftMargin="10"/></DiscretizeBin>
    </Discretize></DerivedField>
    <DerivedField name="c" {number}><MapValues outputColumn="data:output" defaultValue="0" dataType="double">
    <FieldColumnPair field="home" column="data:input"/><InlineTable>
    <row><data:input>rent</data:input><data:output>0.1</data:output></row>
    <row><data:input>own house</data:input><data:output>0.2</data:output></row>
    </InlineTable></MapValues></DerivedField></LocalTransformations>
    <RegressionTable intercept="{intercept}"><NumericPredictor name="a" coefficient="2"/>
    <NumericPredictor name="b" coefficient="-1"/><NumericPredictor name="c" coefficient="1"/>{more}
    </RegressionTable></RegressionModel></PMML>"""


def facts_and_points(path, rows):
    sys.path[:] = [it for it in sys.path if not it.endswith(".jar")]  # Spark's would hide PMML's classes
    adapter = open_saved(Saved(str(path)), False, Provenance())
    facts = adapter.facts()
    return facts, adapter.predict(rows[facts.names])[facts.main_output].to_numpy(dtype=float)


@pytest.fixture(scope="module")
def opened(tmp_path_factory):
    """One process holds the Java machine for all files."""
    path = tmp_path_factory.mktemp("pmml") / "model.pmml"
    with ProcessPoolExecutor(1, get_context("spawn")) as process:

        def open_file(text, rows):
            path.write_text(text, "utf-8")
            return process.submit(facts_and_points, path, rows).result()

        yield open_file


def grid(**values):
    return pd.DataFrame(itertools.product(*values.values()), columns=list(values))


def around(*edges):
    return [*edges, *np.nextafter(edges, np.inf), *np.nextafter(edges, -np.inf), np.nan]


ROWS = grid(
    x=[*around(-999, -1, 0, 0.1, 2.5, 10), *np.random.default_rng(0).normal(3, 5, 10)],
    n=[-4, 0, 1, 2, 3, 50, np.nan],
    home=["own house", "own", "rent", "Rent", None],
)


def table(card):
    return {each.name: {it.label: it.points for it in each.bins} for each in card.characteristics}


def test_a_scorecard(opened):
    facts, own = opened(scorecard(), ROWS)
    assert facts.card.score(ROWS) == pytest.approx(own)
    assert facts.card.base == 210
    assert table(facts.card) == {
        "x": {
            "(-inf, 0.1) or Missing": 2,
            "Special: {-999}": 14,
            "[0.1, 2.5]": 8,
            "(2.5, 10)": 8,
            "[10, inf)": 18,
        },
        "n": {"(-inf, 1]": 10, "[2, inf) or Missing": -10},
        "home": {"{'own house', 'rent'}": 6, "Missing": 16, "Else": -4},
    }


def test_a_regression_on_steps(opened):
    facts, own = opened(regression(), ROWS)
    known = ROWS["home"].notna()  # the file gives no score without it
    assert facts.card.score(ROWS)[known] == pytest.approx(own[known], abs=1e-9)
    assert table(facts.card)["n"] == {"(-inf, 0]": 0.6, "[1, 3) or Missing": 0.4, "[3, inf)": 0.2}


def test_a_value_that_no_attribute_takes_is_in_no_bin(opened):
    gapped = characteristic("Y", (30, simple("x", "lessThan", 1)), (50, simple("x", "greaterThan", 5)))
    facts, own = opened(scorecard(gapped), ROWS)
    assert facts.card.score(ROWS) == pytest.approx(own, nan_ok=True)
    assert np.isnan(own[ROWS["x"].between(1, 5)]).all()


@pytest.mark.parametrize(
    ("text", "why"),
    [
        (scorecard(target='max="230"'), "capped"),
        (
            scorecard(
                characteristic(
                    "Both",
                    (1, compound("and", simple("x", "lessThan", 1), simple("n", "equal", 1))),
                    (0, "<True/>"),
                )
            ),
            "Both does not depend on exactly one input",
        ),
        (regression('<NumericPredictor name="x" coefficient="1"/>'), ""),
        (regression(intercept=0), ""),  # it gives PDs, which must not be taken for points
    ],
    ids=["capped", "two inputs", "a slope", "no points"],
)
def test_what_is_no_table_of_points_gets_no_card(opened, text, why):
    facts, _ = opened(text, ROWS[:5])
    assert facts.card is None and why in " ".join(facts.remarks)


def test_the_standards_scorecard_has_one_bin_with_a_formula(opened, real_data):
    rows = grid(
        department=["marketing", "business", "engineering", "legal", None],
        age=[0, 18, 19, 29, 30, 39, 40, np.nan],
        income=[*around(1000, 1500, 2500), 4000],
    )
    facts, own = opened((real_data / "models/dmg_scorecard.pmml").read_text("utf-8"), rows)
    beyond = np.where(rows["income"] > 2500, 0.01 * (rows["income"] - 2501), 0)
    assert facts.card.score(rows) + beyond == pytest.approx(own)
    assert "attribute 5 of incomeScore, (2500, inf), follow a formula" in facts.remarks[0]


def test_a_scorecard_from_sklearn2pmml(opened, real_data):
    text = (real_data / "models/sklearn2pmml_scorecard.pmml").read_text("utf-8")
    names = re.findall(r'<MiningField name="(\w+)"/>', text)
    values = around(0, 0.2568, 0.381, 0.4, 0.8333, 1, 2)
    rows = pd.DataFrame(np.random.default_rng(0).choice(values, (500, len(names))), columns=names)
    facts, own = opened(text, rows)
    assert facts.card.score(rows) == pytest.approx(own, nan_ok=True)
    assert facts.card.names == names and np.isfinite(own).sum() > 200
