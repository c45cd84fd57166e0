"""A macro path from a small LSTM. One network learns from all the factors, since each has few cycles."""

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from mrm.errors import NotComputable
from mrm.lifetime.macro import History
from mrm.lifetime.reversion import then_reverting
from mrm.stats.design import Floats

WINDOW_MONTHS = 24
SHORTEST_MONTHS = 72
UNITS = 12
EPOCHS = 100
MOST_WINDOWS = 600


def lstm_path(history: History, until: int, seed: int) -> pd.DataFrame:
    """The network reads 24 months and gives the next 24. Mean reversion follows them."""
    months = history.calendar.months
    window = WINDOW_MONTHS // months
    series = {name: history.stationary(name) for name in history.series}
    if min(map(len, series.values())) * months < SHORTEST_MONTHS:
        raise NotComputable(f"The LSTM needs {SHORTEST_MONTHS // 12} years of every macro series.")
    scaled = [(values - values.mean()) / (values.std() or 1) for values in series.values()]
    examples = np.concatenate([sliding_window_view(values, 2 * window) for values in scaled])
    examples = examples[:: -(-len(examples) // MOST_WINDOWS)]
    latest = np.array([values[-window:] for values in scaled])
    forecasts = _forecast(examples[:, :window], examples[:, window:], latest, seed)
    ahead = {}
    for (name, values), forecast in zip(series.items(), forecasts, strict=True):
        start = values.mean() + values.std() * forecast
        ahead[name] = then_reverting(start, values, months, history.steps_to(name, until))
    return history.continued(ahead)


def _forecast(pasts: Floats, futures: Floats, latest: Floats, seed: int) -> Floats:
    import torch

    with torch.random.fork_rng(devices=[]):
        torch.manual_seed(seed)
        memory, head = torch.nn.LSTM(1, UNITS, batch_first=True), torch.nn.Linear(UNITS, futures.shape[1])

    def network(windows: "torch.Tensor") -> "torch.Tensor":
        return head(memory(windows[:, :, None])[0][:, -1])

    inputs, targets, now = (torch.tensor(array, dtype=torch.float32) for array in (pasts, futures, latest))
    optimiser = torch.optim.Adam([*memory.parameters(), *head.parameters()], lr=0.02, weight_decay=1e-3)
    for _ in range(EPOCHS):
        optimiser.zero_grad()
        torch.nn.functional.smooth_l1_loss(network(inputs), targets).backward()
        optimiser.step()
    return np.asarray(network(now).detach().numpy(), dtype=float)
