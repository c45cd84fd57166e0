# Models for internal ratings-based capital. The provisions fix no cut-off for any statistic:
# each threshold is industry custom or this policy's own choice, unless its rule says otherwise.
format: 1
name: irb
title: Internal ratings-based approach
extends:
  - parts/tiers.yaml
  - rules/diagnosis.yaml
  - rules/data.yaml
  - rules/stability.yaml
  - rules/integrity.yaml
  - rules/discrimination.yaml
  - rules/accuracy.yaml
  - rules/calibration.yaml
  - rules/rating.yaml
  - rules/impact.yaml
  - rules/model_risk.yaml
  - rules/lifetime.yaml
  - rules/model.yaml
  - rules/scorecard.yaml
  - rules/benchmark.yaml
  - rules/robustness.yaml
  - rules/explanation.yaml
  - rules/fairness.yaml
  - parts/eu_provisions.yaml
