"""A model's answer as a table, whatever shape it came in."""

from __future__ import annotations

from typing import Any, Mapping

import numpy as np
import pandas as pd


def as_table(answer: Any) -> pd.DataFrame:
    """It keeps the answer's own index and names. Columns without a name are numbered from 0."""
    if isinstance(answer, pd.DataFrame):
        return answer
    if isinstance(answer, Mapping):
        parts = {
            name: as_table(part)
            for name, part in answer.items()
            if np.ndim(part) or isinstance(part, Mapping)
        }
        wide = [part for part in parts.values() if part.shape[1] > 1]
        if len(wide) == 1:  # such as {"probabilities": [[0.9, 0.1], ...], "label": [0, ...]}
            return wide[0]
        return pd.DataFrame({name: part.iloc[:, 0] for name, part in parts.items() if part.shape[1] == 1})
    if isinstance(answer, (list, pd.Series)) and len(answer) and isinstance(next(iter(answer)), Mapping):
        return pd.DataFrame(list(answer), index=answer.index if isinstance(answer, pd.Series) else None)
    if isinstance(answer, pd.Series):
        return answer.to_frame(0).infer_objects()  # its name is often a leftover of the arithmetic
    cells = np.atleast_1d(answer.detach() if hasattr(answer, "detach") else answer)
    return pd.DataFrame(cells.reshape(len(cells), -1)).infer_objects()
