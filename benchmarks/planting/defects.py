"""Each defect, the strength at which it is planted, and the finding that names it."""

from collections.abc import Callable
from dataclasses import dataclass

from planting import faults, leaks
from planting.auditing import irb, job_of, one_check
from planting.books import Book

_NAMED_BY_ROLE = ("amount", "level", "driver")


@dataclass(frozen=True)
class Defect:
    """A finding is right if it comes from `rule` and names all `columns`. `curve` lists further strengths."""

    title: str
    plant: Callable[[Book, float], Book]
    strength: float
    rule: str
    columns: str = ""
    kind: str = "pd"
    curve: tuple[float, ...] = ()

    def severity(self, book: Book, strength: float | None = None) -> str | None:
        """That of the gravest right finding, if there is one."""
        planted = self.plant(book, self.strength if strength is None else strength)
        _, verdict = one_check(job_of(planted), irb().rules[self.rule].check)
        wanted = {getattr(book, name) if name in _NAMED_BY_ROLE else name for name in self.columns.split()}
        right = (
            finding.severity
            for finding in verdict.findings
            if finding.rule == self.rule and wanted <= set(finding.columns)
        )
        return next(right, None)


# fmt: off
DEFECTS = [
    Defect("Leak by one input, in {:.0%} of defaults", leaks.one_input, 0.8, "leakage", "x1"),
    Defect("Leak by a noisy flag, in {:.0%} of defaults", leaks.noisy_flag, 0.8, "leakage", "x1"),
    Defect("Leak by a shift of {:g} SD in 80% of defaults", leaks.shifted_input, 5, "leakage", "x1",
           curve=(2, 3, 4, 5)),
    Defect("Leak by empty cells, in {:.0%} of defaults", leaks.missingness, 0.8, "leakage", "x1"),
    Defect("Leak by a difference, in {:.0%} of defaults", leaks.difference, 0.8, "leakage", "x1 x2"),
    Defect("Leak by a ratio, in {:.0%} of defaults", leaks.ratio, 0.8, "leakage", "x1 x2",
           curve=(0.05, 0.2, 0.8)),
    Defect("Leak by a sum of four, in {:.0%} of defaults", leaks.sum_of_four, 0.8, "leakage", "x1 x2 x3 x4"),
    Defect("Leak by row order, in {:.0%} of defaults", leaks.row_number, 0.8, "leakage", "x1"),
    Defect("Leak of LGD by a sum of three, in {:.0%} of rows", leaks.loss_identity, 0.8, "leakage",
           "x1 x2 x3", "lgd"),
    Defect("An input declared known after the decision", faults.declared_late, 1, "late_input", "x1"),
    Defect("{:.1%} of test rows shared", faults.shared_rows, 0.05, "shared_rows", curve=(0.003, 0.01, 0.05)),
    Defect("{:.0%} of test borrowers shared", faults.shared_borrowers, 0.05, "shared_borrowers"),
    Defect("{:.0%} of out-of-time rows not later", faults.not_later, 0.05, "not_out_of_time"),
    Defect("{:.1%} of test rows from SMOTE", faults.interpolated, 0.05, "synthetic_rows",
           curve=(0.001, 0.005, 0.02)),
    Defect("{:.0%} of test rows from SMOTE, then rounded", faults.interpolated_and_rounded, 0.05,
           "synthetic_rows"),
    Defect("{:.0%} of test rows duplicated defaults", faults.duplicated_defaults, 0.05, "synthetic_rows"),
    Defect("Test sample balanced 50:50", faults.balanced_test, 1, "resampled_test"),
    Defect("{:.0%} of non-defaults kept, PD uncorrected", faults.undersampled, 0.2, "uncorrected_resampling",
           curve=(0.7, 0.4, 0.2)),
    Defect("Constant output", faults.constant, 1, "constant_output"),
    Defect("No better than chance", faults.chance, 1, "no_better_than_chance"),
    Defect("Reversed score", faults.reversed_score, 1, "reversed_score"),
    Defect("{:.0%} of scores on file not the model's", faults.other_scores, 0.05, "recorded_scores"),
    Defect("Overfitting by {:g} in log-odds", faults.overfitted, 1, "overfitting", curve=(0.25, 0.5, 1)),
    Defect("Odds {:g} times the model's in a tenth of rows", faults.weak_segment, 3, "weak_segment_level",
           "x1", curve=(1.5, 2, 3)),
    Defect("A relation of {:g} SD reversed in a quarter of rows", faults.reversal, 0.5, "reversal", "x1 x2",
           curve=(0.15, 0.3, 0.5)),
    Defect("Log-odds swing by {:g} under slight noise", faults.jumpy, 1, "noise"),
    Defect("No score when an input is empty", faults.fails_when_missing, 1, "missing_input", "amount"),
    Defect("No score for an unseen level", faults.fails_when_unseen, 1, "unseen_level", "level"),
    Defect("An input divided by {:,.0f}", faults.unit_change, 1000, "unit_change", "amount"),
    Defect("An input empty in {:.0%} more rows", faults.missing_surge, 0.3, "missing_surge", "amount"),
    Defect("A shock moves PD the wrong way", faults.wrong_way_shock, 1, "shock", "amount"),
    Defect("PD understated by {:.0%}", faults.understated, 0.3, "pd_understated", curve=(0.1, 0.2, 0.3, 0.5)),
    Defect("LGD understated by {:.0%}", faults.understated, 0.3, "loss_understated", kind="lgd",
           curve=(0.03, 0.1, 0.3)),
    Defect("Two of seven grades, {:g} apart, reversed", faults.reversed_grades, 1, "grades_reversed",
           curve=(1, 2)),
    Defect("An input shifted by {:g} SD", faults.drift, 1, "input_drift", "driver",
           curve=(0.1, 0.25, 0.5, 1)),
]
# fmt: on
