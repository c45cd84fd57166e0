# Conceptual soundness and benchmarks. None of these rejects a model: each asks its owner for a reason.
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
  challenger_better:
    title: A challenger does better
    check: benchmark.challengers
    kinds: [pd, rating, lgd, ead]
    models: all
    thresholds:
      medium: {decides: {equals: true}, p_adjusted: {below: 0.01}, value: {at_least: 0.03}}
      low: {decides: {equals: true}, p_adjusted: {below: 0.05}, value: {at_least: 0.01}}
    provision: CRR Article 185(c)
    recommendation: Find what the challenger captures. Add it to the champion, or say why it is left out.
  needless_complexity:
    title: A simpler model does as well
    check: benchmark.complexity
    kinds: [pd, rating, lgd, ead]
    thresholds:
      medium: {value: {at_most: -0.02}, p_value: {below: 0.01}}
      low: [{lower: {at_most: 0}}, {value: {below: 0.005}}]
    provision: ECB guide to internal models, overarching principles, paragraphs 43 and 60
    recommendation: Use the simpler model, or document what the complexity is for.
  other_pooling_better:
    title: Another way of pooling the data does better
    check: benchmark.pooling
    kinds: [pd, rating, lgd, ead]
    models: all
    thresholds:
      low: {decides: {equals: true}, material_wins: {at_least: 1}}
    provision: CRR Article 185(c)
    recommendation: Review the segmentation where the challenger wins on rows that it was not fitted on.
  needless_segmentation:
    title: Separate models do no better than a pooled one
    check: benchmark.pooling
    kinds: [pd, rating, lgd, ead]
    models: all
    thresholds:
      low: {decides: {equals: true}, champion_is_finer: {equals: true}, losses: {equals: 0}}
    provision: CRR Article 185(c)
    recommendation: Pool the segments, or document why they need models of their own.
  depends_on_seed:
    title: Performance depends on the seed
    check: benchmark.learning_curve
    kinds: [pd, rating, lgd, ead]
    thresholds:
      low: {largest_share: {equals: 1}, value: {at_least: 0.02}}
    provision: ECB guide to internal models, overarching principles, paragraph 43
    recommendation: Regularise the model or average over seeds, and do not pick a seed by its test result.
