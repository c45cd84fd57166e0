# CSMR moves with the default rate, so no rule sets a level for it.
rules:
  csmr:
    title: The predictions do not follow the outcomes
    check: model_risk.csmr
    kinds: [pd, rating, lgd, ead]
    samples: [test, out_of_time]
    required: true
    thresholds:
      medium: [{correlation_upper: {below: 0}}, {upper: {at_least: 1}, lower: {above: 0.98}}]
    provision: CRR Article 174(a)
    recommendation: Check the direction of the score and that it was joined to the right rows.
