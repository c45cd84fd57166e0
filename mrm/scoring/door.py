"""The one place where a model is called."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from mrm.evidence import InputRecord
from mrm.scoring.adapters.answers import as_table
from mrm.scoring.adapters.base import Adapter
from mrm.scoring.adapters.registry import adapter_for
from mrm.scoring.output import Output, aligned
from mrm.scoring.passing import Passing
from mrm.stats.design import Floats

_ROWS_DESCRIBED = 20_000


@dataclass(frozen=True, eq=False)
class Door:
    """Gives a model its own columns, in its own order and types, on a fresh index.

    It takes rows of a sample, with their stored cells, and gives estimates in which higher is riskier.
    """

    adapter: Adapter
    passings: dict[str, Passing]
    output: Output

    def passed(self, frame: pd.DataFrame) -> pd.DataFrame:
        """A copy, since a model may write into what it is given."""
        index = pd.RangeIndex(len(frame))
        return pd.DataFrame({name: way(frame, name).set_axis(index) for name, way in self.passings.items()})

    def answer(self, passed: pd.DataFrame) -> pd.DataFrame:
        return aligned(as_table(self.adapter.predict(passed.copy(deep=False))), passed)

    def __call__(self, frame: pd.DataFrame) -> Floats:
        return self.output(self.answer(self.passed(frame)))

    def described(self, frame: pd.DataFrame) -> dict[str, Any]:
        """The fields of a `ModelRecord` that say how the model was called."""
        types = self.passed(frame.head(_ROWS_DESCRIBED)).dtypes
        inputs = [
            InputRecord(
                name=name,
                passed_as=way.name,
                type=str(types[name]),
                basis=way.basis,
                respelt=bool(way.spellings),
            )
            for name, way in self.passings.items()
        ]
        return {"inputs": inputs, "output": self.output.words}


def door_to_trained(estimator: Any, features: list[str]) -> Door:
    """For an estimator fitted in this audit, on the parsed view. A scorecard gets its special codes too."""
    output = Output((1,), (1,)) if hasattr(estimator, "predict_proba") else Output((0,))
    coded = getattr(estimator, "special_codes_", ())
    passings = {name: Passing("number" if name in coded else "parsed", "trained") for name in features}
    return Door(adapter_for(estimator), passings, output)
