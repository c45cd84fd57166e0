# Models that serve no regulatory capital and no allowance: application and behavioural scores, pricing, collections.
format: 1
name: credit
title: Credit decisions, outside regulatory capital
extends: parts/outside_capital.yaml
provisions: # no law sets rules for these models' validation, so the table borrows the topics of the capital rules
  data_quality:
    topic: Data quality and representativeness
    reference: By analogy with CRR Article 174(b) and (c)
    checks: [data, diagnosis, integrity]
    judgement: Whether the extract agrees with the source systems, and each input was known on the day of decision.
  design:
    topic: Design and limitations
    reference: By analogy with CRR Article 175(4)
    checks: [model, scorecard, robustness, lifetime.curves, lifetime.macro_fit, lifetime.survival, lifetime.stress]
    judgement: Whether the method and its assumptions suit the decisions that the model serves.
  discrimination:
    topic: Discriminatory power
    reference: By analogy with CRR Article 174(a)
    kinds: [pd, rating, lgd, ead]
    checks: [discrimination, accuracy, model_risk]
    judgement: What level of discrimination is enough, given that declined applicants have no outcome.
  back_testing:
    topic: Back-testing
    reference: By analogy with CRR Article 185(b)
    checks: [calibration, rating, lifetime.backtest, lifetime.bias, lifetime.peak]
    judgement: Why any gap arose, and whether it calls for another cut-off, price or calibration.
  decisions:
    topic: Explanations and protected groups
    reference: This policy
    kinds: [pd, rating]
    checks: [explanation, fairness]
    judgement: Whether the drivers make economic sense, and what consumer law requires of the decisions.
  stability:
    topic: Stability and benchmarks
    reference: By analogy with CRR Articles 174(d) and 185(c)
    checks: [stability, benchmark, lifetime.naive]
    judgement: Whether a shift comes from the economy, the business or a fault in the data.
