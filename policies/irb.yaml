# Models for internal ratings-based capital. The provisions fix no cut-off for any statistic:
# each threshold is industry custom or this policy's own choice, unless its rule says otherwise.
format: 1
name: irb
title: Internal ratings-based approach
extends:
  - rules/governance.yaml
  - rules/data.yaml
  - rules/integrity.yaml
  - rules/pd.yaml
  - rules/rating.yaml
  - rules/loss.yaml
  - rules/model_risk.yaml
  - rules/lifetime.yaml
  - rules/benchmark.yaml
  - rules/robustness.yaml
  - rules/explanation.yaml
  - provisions/eu.yaml
rules:
  material_model_unchallenged:
    title: A material model has no challenger
    check: benchmark.challengers
    kinds: [pd, rating, lgd, ead]
    tiers: 1
    models: all
    required: true
    when_not_applicable: medium
    provision: CRR Article 185(c)
    recommendation: Name another model, or a benchmark's scores, under 'challengers'.
