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
  model_set:
    title: Another model carries less model risk
    check: model_risk.model_set
    kinds: [pd, rating, lgd, ead]
    samples: [test, out_of_time]
    thresholds:
      low: {value: {at_least: 0.10}, p_value: {below: 0.01}}
    provision: CRR Article 185(c)
    recommendation: Find what the better model sees, and say why the champion is kept.
  expected_auc:
    title: Discrimination is expected to be weak on today's portfolio
    check: model_risk.expected_auc
    kinds: [pd, rating]
    samples: [current]
    thresholds:
      low: {upper: {below: 0.60}}
    provision: CRR Article 174(a)
    recommendation: Even right PDs lie too close together here. Look for drivers that tell these borrowers apart.
