import pytest

from mrm.data.roles import OUTCOME
from mrm.models.fitting import fit
from mrm.plan import load_plan


@pytest.fixture
def fitted():
    """Fits a plan's model to `frame`, whose column y is the outcome and whose other columns are inputs."""

    def model(frame, family, kind="pd", keys=(), spec=(), **params):
        keys = dict(keys)
        inputs = [name for name in frame if name not in ("y", keys.get("weight"), keys.get("borrower"))]
        written = {"name": "m", "kind": kind, "target": "y", "features": inputs}
        plan = load_plan(written | keys | {"model": {"train": family, "params": params, **dict(spec)}})
        return fit(plan.model, plan, frame.assign(**{OUTCOME: frame["y"]}))[0]

    return model
