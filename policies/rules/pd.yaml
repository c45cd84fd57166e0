# Discrimination and calibration of PDs. A statistical rule needs significance and a material gap.
rules:
  auc:
    title: Weak discrimination
    check: discrimination.auc
    kinds: [pd, rating]
    samples: [test, out_of_time]
    required: true
    thresholds:
      high: {upper: {below: 0.60}}
      medium: [{upper: {below: 0.70}}, {value: {below: 0.60}}]
      low: {value: {below: 0.70}}
    provision: CRR Article 174(a)
    recommendation: Look for stronger risk drivers, or justify a lower standard for this portfolio.
  auc_segments:
    title: Weak discrimination in a segment
    check: discrimination.auc
    kinds: [pd, rating]
    samples: [test, out_of_time]
    scope: segments
    thresholds:
      low: {upper: {below: 0.60}}
    provision: CRR Article 174(a)
    recommendation: Review whether the model's drivers suit this segment.
  gini_fall:
    title: Discrimination has fallen since development
    check: discrimination.gini_fall
    kinds: [pd, rating]
    required: true
    thresholds:
      high: {value: {above: 0.20}, lower: {above: 0.10}, p_value: {below: 0.001}}
      medium: {value: {at_least: 0.10}, p_value: {below: 0.05}}
    provision: CRR Article 175(4)
    recommendation: Find whether overfitting or a change in the portfolio is the cause, and redevelop if need be.
  pd_understated:
    title: PD is understated
    check: calibration.jeffreys
    kinds: [pd, rating]
    samples: [test, out_of_time]
    required: true
    thresholds:
      high: {p_value: {below: 0.001}, understatement: {at_least: 0.17}}
      medium: {p_value: {below: 0.05}, understatement: {at_least: 0.10}}
    effects: [impact.expected_loss, impact.rwa]
    provision: CRR Article 185(b)
    recommendation: Recalibrate the model, and add a margin of conservatism until that is done.
  pd_understated_segments:
    title: PD is understated in a segment
    check: calibration.jeffreys
    kinds: [pd, rating]
    samples: [test, out_of_time]
    scope: segments
    thresholds:
      medium: {p_adjusted: {below: 0.01}, understatement: {at_least: 0.20}}
      low: {p_adjusted: {below: 0.05}, understatement: {at_least: 0.10}}
    effects: [impact.expected_loss, impact.rwa]
    provision: CRR Article 185(b)
    recommendation: Calibrate the segment on its own, or add the driver that sets it apart.
  hosmer_lemeshow:
    title: PD is off across its range
    check: calibration.hosmer_lemeshow
    kinds: [pd, rating]
    samples: [test, out_of_time]
    required: true
    thresholds:
      medium: {p_value: {below: 0.01}, gap: {at_least: 0.20}}
      low: {p_value: {below: 0.05}, gap: {at_least: 0.10}}
    effects: [impact.expected_loss, impact.rwa]
    provision: CRR Article 185(b)
    recommendation: Review the mapping from score to PD.
