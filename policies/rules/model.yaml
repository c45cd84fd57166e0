# Conceptual soundness. None of these rejects a model: each asks its owner for a reason.
rules:
  wrong_sign:
    title: A coefficient has the wrong sign
    check: model.signs
    kinds: [pd, rating, lgd, ead]
    scope: columns
    thresholds:
      medium: {contradicts: {equals: true}, p_value: {below: 0.05}}
      low: {contradicts: {equals: true}}
    provision: CRR Article 174(a)
    recommendation: Look for collinear inputs or a data fault. Remove the input, or justify its sign.
  collinear_inputs:
    title: Collinear inputs make coefficients unstable
    check: model.structure
    kinds: [pd, rating, lgd, ead]
    thresholds:
      low: {highest_vif: {above: 11}}
    provision: CRR Article 175(4)
    recommendation: Keep one input of each collinear set, or combine them.
  probability_out_of_range:
    title: The linear probability model leaves the range of a PD
    check: model.structure
    kinds: [pd, rating]
    thresholds:
      medium: {outside_share: {at_least: 0.10}}
      low: {outside_share: {at_least: 0.01}}
    provision: CRR Article 175(4)
    recommendation: Use its output as a ranking and calibrate it, or fit a logistic regression to the chosen inputs.
