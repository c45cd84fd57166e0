# Benchmarks. None of these rejects a model: each asks its owner for a reason.
rules:
  challenger_better:
    title: A challenger does better
    check: benchmark.challengers
    kinds: [pd, rating, lgd, ead]
    models: all
    thresholds:
      medium: {decides: {equals: true}, p_adjusted: {below: 0.01}, value: {at_least: 0.03}}
      low: {decides: {equals: true}, p_adjusted: {below: 0.05}, value: {at_least: 0.01}}
    explains: challenger_decides_better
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
