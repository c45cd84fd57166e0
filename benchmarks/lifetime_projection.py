"""100,000 simulated loans rolled forward over 360 months, with fitted hazards of default and prepayment."""

import resource
import sys
import time

import numpy as np
from measuring import GB, print_table, scratch

from mrm.data.simulated.mortgages import simulate_mortgages
from mrm.lifetime.panel import AGE, BALANCE, REMAINING
from mrm.workflows.demo.mortgage_lifetime import PLAN
from mrm.workflows.job import new_job
from mrm.workflows.lifetime import route

LOANS, MONTHS = 100_000, 360


def fitted_forecaster():
    bank = simulate_mortgages(3_000, months=1, seed=1)
    with scratch() as folder:
        bank.macro.to_csv(folder / "economy.csv", index=False)
        macro = PLAN["lifetime"]["macro"] | {"data": str(folder / "economy.csv")}
        plan = PLAN | {"lifetime": PLAN["lifetime"] | {"macro": macro, "scenarios": {}}}
        with route.subject(new_job(plan, bank.panel, None, tracking=False)) as subject:
            return subject.lifetime_study.forecaster


def main() -> None:
    fitted, random = fitted_forecaster(), np.random.default_rng(0)
    model, now = fitted.model, fitted.portfolio.as_of
    book = fitted.portfolio.book.sample(LOANS, replace=True, random_state=0, ignore_index=True)
    book[BALANCE], book[AGE] = random.lognormal(12, 0.45, LOANS), random.integers(0, 120, LOANS)
    book[REMAINING] = MONTHS
    wall, cpu = time.perf_counter(), time.process_time()
    path = fitted.paths["ou2"](model.history(fitted.macro, now), now + MONTHS)
    found = model.project(book, now, path)
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    flows = found.defaults.sum() + found.prepayments.sum() + found.principal.sum()
    np.testing.assert_allclose([flows, len(found.opening)], [book[BALANCE].sum(), MONTHS])
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print_table(
        ["Loans", "Months", "Wall s", "CPU s", "Peak memory with the fit, GB"],
        [[f"{LOANS:,}", MONTHS, f"{wall:.1f}", f"{cpu:.1f}", f"{peak / GB:.2f}"]],
    )


if __name__ == "__main__":
    main()
