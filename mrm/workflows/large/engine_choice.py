"""Whether a job runs in memory, in batches or on Spark, and opening its tables if not in memory."""

from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from typing import Any

from mrm.data.large.local import CountedTable, LocalTable
from mrm.data.large.parquet import ParquetFiles
from mrm.data.large.passes import LargeTable
from mrm.data.large.spark import SparkFrame, SparkParquet
from mrm.data.large.spark_session import active_session, is_spark_frame, spark_session
from mrm.data.reading import data_files
from mrm.errors import InputError
from mrm.plan import Plan
from mrm.workflows.job import Job

MOST_CELLS_IN_MEMORY = 100_000_000
MOST_ROWS_IN_MEMORY = 5_000_000


def engine_for(job: Job) -> str:
    """`memory`, `batches` or `spark`."""
    plan, engine = job.plan, str(job.plan.engine)
    if engine == "local" and job.data is None and plan.data is None:
        return "memory"
    sources = job.sources()
    if any(map(is_spark_frame, sources.values())) or (engine == "local" and _names_a_table(job)):
        engine = "spark"
    obstacle = _obstacle(plan)
    if engine == "local":
        return "batches" if obstacle is None and _is_large(list(sources.values()), plan) else "memory"
    if engine != "memory" and obstacle:
        raise InputError(*obstacle, plan.source)
    return engine


def _obstacle(plan: Plan) -> tuple[str, str] | None:
    """What in the plan needs rows of different batches side by side, and the way round it."""
    in_memory = "or give a file or a pandas frame with `engine: memory`."
    if plan.kind == "lifetime":
        return "A lifetime model cannot be fitted in batches.", f"Draw a share of the loans, {in_memory}"
    if plan.default_flag and plan.default_flag.days_past_due:
        cause = "'days_past_due' follows each facility through time, which cannot be done in batches."
        return cause, f"Give 'worst_days_past_due' or a 'target', {in_memory}"
    if plan.workout and plan.workout.cash_flows:
        cause = "'cash_flows' joins a second table to the data, which cannot be done in batches."
        return cause, f"Give the realised LGD as 'target', {in_memory}"
    return None


def _is_large(sources: list[Any], plan: Plan) -> bool:
    try:
        tables = [ParquetFiles(source, _parquet_files(source)) for source in sources]
    except InputError:  # not Parquet, or a fault that the usual reader will name
        return False
    rows, named = sum(table.rows for table in tables), len(plan.columns())
    columns = named if plan.features and not plan.contract else max(len(table.columns) for table in tables)
    return rows > MOST_ROWS_IN_MEMORY or rows * columns > MOST_CELLS_IN_MEMORY


def _parquet_files(source: Any) -> list[Path]:
    remedy = "Save it as Parquet, or use `engine: memory`."
    if not isinstance(source, Path):
        raise InputError("A frame in memory cannot be read in batches.", remedy, "data")
    files = data_files(source)
    for file in files:
        if not _is_parquet(file):
            raise InputError("Only Parquet can be read in batches.", remedy, file)
    return files


def _is_parquet(file: Path) -> bool:
    try:
        with file.open("rb") as stream:
            return stream.read(4) == b"PAR1"
    except OSError:
        return True  # the reader says why it cannot be opened


def _names_a_table(job: Job) -> bool:
    session = active_session()
    return bool(session) and any(_is_table(session, job, name) for name in job.sources())


def _is_table(session: Any, job: Job, sample: str | None) -> bool:
    source, name = job.sources()[sample], job.given()[sample]
    is_a_name = isinstance(name, str) and all(part.isidentifier() for part in name.split(".", 2))
    return is_a_name and not source.exists() and bool(session.catalog.tableExists(name))


@contextmanager
def opened(job: Job) -> Iterator[dict[str | None, LargeTable]]:
    sources = job.sources()
    if all(isinstance(source, CountedTable) for source in sources.values()):
        yield sources
        return
    if engine_for(job) == "batches":
        yield {name: LocalTable(source, _parquet_files(source)) for name, source in sources.items()}
        return
    own = next((source.sparkSession for source in sources.values() if is_spark_frame(source)), None)
    with ExitStack() as stack:
        session = stack.enter_context(spark_session(own))
        yield {name: _on_spark(session, job, name, stack) for name in sources}


def _on_spark(session: Any, job: Job, sample: str | None, stack: ExitStack) -> LargeTable:
    source, given = job.sources()[sample], job.given()[sample]
    if is_spark_frame(source):
        name, frame = "Spark DataFrame", source
    elif isinstance(given, str) and "://" in given:
        name, frame = given.rstrip("/").rsplit("/")[-1], _remote_parquet(session, given)
    elif _is_table(session, job, sample):
        name, frame = given, session.table(given)
    elif isinstance(given, str) and source.suffix != ".parquet" and not any(source.parent.glob(source.name)):
        remedy = "Name a Parquet file or folder, or a table that the active Spark session can see."
        raise InputError("There is no such file or Spark table.", remedy, given)
    else:
        return SparkParquet(session, source, _parquet_files(source))
    return stack.enter_context(closing(SparkFrame(name, frame)))


def _remote_parquet(session: Any, uri: str) -> Any:
    from pyspark.errors import AnalysisException

    try:
        return session.read.parquet(uri)
    except AnalysisException as error:
        cause = f"Spark cannot read Parquet here ({error.getCondition()})."
        raise InputError(cause, "Correct 'data' in the plan.", uri.rsplit("@")[-1]) from None
