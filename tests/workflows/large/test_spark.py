"""Audits on a real Spark cluster of two executors on 127.0.0.1, against the same audits in memory."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import mrm
from mrm.data.large.spark_session import LOCAL_SETTINGS
from mrm.data.simulated.defaults import LGD_FEATURES, simulate_workouts
from mrm.data.simulated.loans import FEATURES, simulate_loans
from mrm.workflows.large import loading
from tests.scoring import zoo
from tests.scoring.crossing import cross

pyspark = pytest.importorskip("pyspark")
pytestmark = [
    pytest.mark.usefixtures("small_bounds"),
    pytest.mark.filterwarnings("ignore:PySpark does not yet fully support pandas"),
]
PD = {"name": "large", "kind": "pd", "target": "default", "features": FEATURES, "model": {"score": "true_pd"}}


@pytest.fixture(scope="module")
def spark(tmp_path_factory, checkout):
    from pyspark.sql import SparkSession

    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("spark"))
        patch.setenv("SPARK_HOME", str(Path(pyspark.__file__).parent))
        patch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
        patch.setenv("PYSPARK_PYTHON", sys.executable)
        settings = LOCAL_SETTINGS | {
            "spark.scheduler.minRegisteredResourcesRatio": "1",
            "spark.scheduler.maxRegisteredResourcesWaitingTime": "300s",
            "spark.executorEnv.PYTHONPATH": str(checkout),
            # Such short jobs never repay the optimising compiler.
            "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1",
            "spark.executor.extraJavaOptions": "-XX:TieredStopAtLevel=1",
        }
        with (
            SparkSession.builder.master("local-cluster[2,1,1024]")
            .config(map=settings)
            .getOrCreate() as session
        ):
            yield session


def test_parquet_scored_by_an_mlflow_model_on_two_executors(spark, store, assert_agree, write_yaml):
    loans = simulate_loans(40_000)
    plan = PD | {"id": "loan_id", "borrower": "customer_id", "date": "granted", "out_of_time_from": 2023}
    plan |= {"test_share": 0.2, "horizon_months": 12, "segments": ["product"]}
    (model,) = mrm.train(plan | {"model": {"train": "logistic"}}, data=simulate_loans(8000, 1, 0.025))
    loans.loc[39_000, "loan_id"], loans.loc[25_000, "utilisation"] = loans.loan_id[2], 1.5
    Path("loans").mkdir()
    for part in range(4):
        loans[part * 10_000 : (part + 1) * 10_000].to_parquet(f"loans/{part}.parquet")
    write_yaml("contract.yaml", {"columns": {"loan_id": {"unique": True}, "utilisation": {"max": 1}}})
    plan |= {"data": "loans", "model": {"uri": model.uri}, "contract": "contract.yaml"}
    large, exact = mrm.audit(plan | {"engine": "spark"}), mrm.audit(plan)
    assert_agree(large, exact)
    assert large.evidence.data == exact.evidence.data
    assert {"data.contract", "calibration.jeffreys"} <= {finding.check for finding in large.verdict.findings}
    executors = spark.sparkContext._jsc.sc().statusStore().executorList(True)
    assert sorted(executors.apply(k).completedTasks() > 0 for k in range(executors.size())) == [
        False,
        True,
        True,
    ]


def test_a_dataframe_of_losses(spark, assert_agree):
    workouts = simulate_workouts(15_000)
    plan = {"name": "large", "kind": "lgd", "target": "lgd", "features": LGD_FEATURES, "test_share": 0.3}
    plan |= {"model": {"score": "true_lgd"}, "date": "default_date", "out_of_time_from": 2022}
    assert_agree(mrm.audit(plan, data=spark.createDataFrame(workouts)), mrm.audit(plan, data=workouts))
    assert spark.sparkContext._jsc.getPersistentRDDs().isEmpty() and spark.range(3).count() == 3


def test_storage_codes_and_long_ids_on_executors(spark, write_yaml):
    loans = simulate_loans(6000)[["default", "true_pd"]]
    row = loans.index.to_numpy()
    loans = loans.assign(who=2**60 + row // 2, flag=row % 3 == 0, x=np.resize([-9, -7, 1, 2], len(row)))
    later = loans.assign(x=loans.x.replace(-7, -9)).astype({"true_pd": "float32", "flag": int})
    data = {"development": spark.createDataFrame(loans), "test": spark.createDataFrame(later)}
    data["test"] = data["test"].selectExpr("default", "true_pd", "flag", "x", f"nullif(who, {2**60}) as who")
    write_yaml("contract.yaml", {"columns": {"x": {"special_codes": [-9, -7]}, "who": {"type": "integer"}}})
    plan = PD | {"features": ["flag", "x"], "borrower": "who", "contract": "contract.yaml"}
    found = mrm.audit(plan, data=data, only="stability").evidence
    assert [sample.borrowers for sample in found.samples] == [3000, 3001]
    psi = {r.column: r.value for r in found.results if r.check == "stability.psi"}
    moved = 0.25 * np.log(2) + (0.25 - 0.5 / 6000) * np.log(3000)
    assert psi == pytest.approx({None: 0, "flag": 0, "x": moved})


def test_bad_rows_of_a_table_come_back_as_one_message(spark):
    loans = simulate_loans(3000)
    loans.loc[2500, "default"] = 2
    spark.createDataFrame(loans).createOrReplaceTempView("loans")
    with pytest.raises(mrm.InputError, match="The target 'default' is not 0/1"):
        mrm.check(PD | {"data": "loans"})
    with pytest.raises(mrm.InputError, match="no such file or Spark table"):
        mrm.check(PD | {"data": "laons", "engine": "spark"})


def test_an_audit_in_a_process_with_no_main_file_that_has_imported_spark():
    script = (
        "import pyspark.sql, mrm; from mrm.data.simulated.loans import simulate_loans;"
        f"print(mrm.audit({PD!r}, data=simulate_loans(500), only='data').evidence.name)"
    )
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert ran.stdout.strip() == "large", ran.stderr


@pytest.mark.filterwarnings("ignore")  # the libraries' advice to the authors of models
@pytest.mark.parametrize("kind", zoo.KINDS)
def test_each_kind_of_model_gives_its_own_predictions_on_the_executors(spark, kind, monkeypatch):
    if library := zoo.lacks(kind):
        pytest.skip(f"{library} is not installed; run `make extras`")
    monkeypatch.setattr(loading, "MOST_DRAWN_ROWS", 350)
    assert cross(kind, "parquet", "spark", seed=0).asked == []
