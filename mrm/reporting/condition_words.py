"""A rule's conditions as a reader of the report needs them: in words, not by the keys of the evidence."""

from collections.abc import Iterator

from mrm.governance.policy import SEVERITIES, Bounds, Rule
from mrm.units import Unit, show

_SIGNS = {"below": "<", "at_most": "≤", "above": ">", "at_least": "≥", "equals": "is"}
# By key, or by key and value. One that starts with a check's id holds for that check alone.
_WORDS = {
    "value": "figure",
    "lower": "lower bound",
    "upper": "upper bound",
    "p_value": "p",
    "p_adjusted": "adjusted p",
    "p_both_samples": "p allowing for both samples",
    "p_correlated": "p with asset correlation",
    "p_merged": "p with small groups merged",
    "p_student": "p by Student's t",
    "p_worst": "the worst grade's adjusted p",
    "n": "rows",
    "alike": "pairs of grades not told apart",
    "answered=no": "the contract does not say when it was known",
    "answered=yes": "the contract says that it was known in time",
    "as_expected=no": "the mean moves against the plan's expectation",
    "at_least": "bound over all pairs of groups",
    "at_most": "bound over all pairs of groups",
    "auc_gain": "gain in AUC",
    "beyond_chance": "points of error beyond chance",
    "beyond_usual": "shortfall beyond that of a usual year",
    "champion_is_finer=yes": "the champion is the finer model",
    "contradicts=yes": "the sign contradicts the plan",
    "correlated_upper": "upper bound, allowing for correlated inputs,",
    "correlation_upper": "upper bound of the correlation",
    "cover": "share covered",
    "decides=yes": "it is the latest sample",
    "estimate_gap": "gap between open and closed estimates",
    "exactly=yes": "exactly so",
    "factor": "ratio of the odds",
    "faded": "inputs that have faded",
    "fault=level": "its level is too low",
    "fault=ranking": "its ranking is weak",
    "for_capital=yes": "the model serves capital",
    "gini_fall": "fall in Gini",
    "highest_vif": "highest VIF",
    "inferred=no": "the contract is the bank's own",
    "inflation": "inflation of the PDs",
    "integrity.overlap kind=rows": "rows are shared",
    "integrity.synthetic_rows kind=rows": "rows look synthetic",
    "is_input=yes": "the attribute is an input",
    "is_ranking=no": "the model gives PDs",
    "jumps": "share of large moves",
    "kind=balanced": "half of the rows are defaults",
    "kind=borrowers": "borrowers are shared",
    "kind=dates": "rows are dated too early",
    "kind=development_resampled": "development looks resampled",
    "kind=idle": "no prediction moves with an input",
    "kind=misspelt": "a level is spelt otherwise than in the model",
    "kind=other_rows": "rows are scored among other rows",
    "kind=assumed": "per cent signs were taken to mean fractions",
    "kind=recased": "the case of the levels had to be changed",
    "kind=respelt": "zeros or spaces had to be put back",
    "kind=unused": "the model gives an input no weight",
    "kind=noise": "noise is added",
    "kind=test_resampled": "the sample looks resampled",
    "kind=unit": "the unit has changed",
    "kind=unseen": "a level is unseen",
    "lag_months": "lag in months",
    "largest_share=1": "all training rows are used",
    "latest=yes": "it is the latest sample",
    "left_out=no": "those rows are tested",
    "losses=0": "the simpler form is nowhere worse",
    "low_default=yes": "the portfolio has few defaults",
    "margin_lower": "lower bound of the margin",
    "margin_upper": "upper bound of the margin",
    "mark=bookkeeping": "the pattern bears the marks of bookkeeping",
    "mark=declared": "the contract declares it known too late",
    "mark=near_copy": "the input nearly copies the outcome",
    "mark=suspicious": "the pattern is suspicious",
    "material": "share that differs materially",
    "material_wins": "segments where the other form wins materially",
    "missed=yes": "the model misses the reversal",
    "omitted_lower": "lower bound of the share not told their strongest reason",
    "opposed=yes": "the model slopes the other way",
    "outside_range": "share out of range",
    "outside_share": "share outside 0 to 1",
    "rated_again": "borrowers rated again",
    "robustness.input_breaks kind=missing": "more cells are empty",
    "robustness.sensitivity kind=missing": "an input is emptied",
    "route=combination": "lies in inputs together",
    "route=identifier": "lies in an identifier",
    "route=missing": "lies in empty cells",
    "route=value": "lies in one input",
    "same_period=yes": "both samples are of one period",
    "scale_apart=yes": "the scale's PDs are not the model's",
    "share_from_bias": "share of the error due to bias",
    "shares_leader=no": "the leading input is not shared",
    "specificity_upper": "upper bound of specificity",
    "squared_shares": "sum of squared shares",
    "stated=yes": "the plan states it",
    "through_the_cycle=no": "the PD is not through-the-cycle",
    "through_the_cycle=yes": "the PD is through-the-cycle",
    "together_lower": "lower bound for all inputs together",
    "tool=shap": "the drivers are SHAP's",
    "tool=stated": "the drivers are the bank's reasons",
    "uncovered": "share of the loss not covered",
    "unexplained": "share unexplained",
    "unscored": "share of reasons that are no input",
    "unscored_lower": "lower bound of the share of reasons that are no input",
    "usual=yes": "by a usual factor",
    "whole_sample": "the whole sample's figure",
    "within_cycle=no": "the cycle does not explain it",
    "wrong_way": "share moving the wrong way",
}


def conditions(rule: Rule, unit: Unit, by_key: bool = False) -> Iterator[str]:
    """One line for each severity. `by_key` names figures as a policy file does."""
    for severity in reversed(SEVERITIES):
        options = [
            " and ".join(_test(rule.check, key, bounds, unit, by_key) for key, bounds in condition.items())
            for condition in rule.thresholds.get(severity, [])
        ]
        options += ["the check does not apply"] * (rule.when_not_applicable == severity)
        if options:
            yield f"{severity.capitalize()}: {'; or '.join(options)}"
    if not rule.thresholds and not rule.when_not_applicable:
        yield "The evidence is missing"


def _test(check: str, key: str, bounds: Bounds, unit: Unit, by_key: bool) -> str:
    def written(limit: object) -> str:
        if not isinstance(limit, float):
            return show(limit, "text")
        is_share = (
            key in ("value", "lower", "upper") and unit in ("percent", "already_percent") and not by_key
        )
        return f"{limit * (100 if unit == 'percent' else 1):g}%" if is_share else f"{limit:,g}"

    limits = bounds.model_dump(exclude_none=True)
    tests = " and ".join(f"{_SIGNS[sign]}\u00a0{written(limit)}" for sign, limit in limits.items())
    if by_key:
        return f"`{key}` {tests}"
    case = f"{key}={written(bounds.equals)}"
    phrase = _WORDS.get(f"{check} {case}") or _WORDS.get(case)
    return phrase or f"{_WORDS.get(key, key.replace('_', ' '))}\u00a0{tests}"
