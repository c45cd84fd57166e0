"""`mrm train`."""

import mrm
from mrm.cli.options import Data, PlanFile, TrustModel
from mrm.cli.output import say


def train(plan: PlanFile, data: Data = None, trust_model: TrustModel = False) -> None:
    """Check the data, then fit, log and register the plan's models."""
    for record in mrm.train(plan, data=data, trust_model=trust_model):
        say(f"{record.name}: {record.description}, is registered as {record.uri}")
