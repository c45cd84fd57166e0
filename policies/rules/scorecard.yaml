# Points scorecards. Only a table that cannot score its applicants, or is not the one in use, rejects a model.
# The level and the power of its scores are judged as any model's are.
rules:
  values_without_bin:
    title: Some values fall in no bin of the scorecard
    check: scorecard.coverage
    kinds: [pd, rating]
    scope: columns
    required: true
    since_format: 6
    thresholds:
      high: {value: {at_least: 0.01}}
      medium: [{value: {above: 0}}, {gap_count: {above: 0}}]
    explains: [unscored_rows, completeness]
    provision: CRR Article 174(b)
    recommendation: >-
      Find what the scoring system gives these values, and add that to the table as a wider range, a level, or a
      bin for missing or other values.
  level_in_else:
    title: A level misses its bin by its spelling
    check: scorecard.coverage
    kinds: [pd, rating]
    scope: columns
    thresholds:
      medium: {misspelt_share: {at_least: 0.001}}
      low: {misspelt_share: {above: 0}}
    provision: CRR Article 174(b)
    recommendation: Spell the level in the table as the data does, and check what the scoring system makes of it.
  bins_miss_the_data:
    title: A characteristic's bins do not seem to be written for this data
    check: scorecard.coverage
    kinds: [pd, rating]
    scope: columns
    thresholds:
      high: {in_other_unit: {equals: true}}
      medium: {else_instead: {at_least: 0.10}}
    explains: [weak_characteristic, idle_input]
    provision: CRR Article 174(b)
    recommendation: Write the bins in the data's unit, and list each level as the data has it.
  scores_not_replicated:
    title: The points table does not give the scores on file
    check: scorecard.replication
    kinds: [pd, rating]
    required: true
    since_format: 6
    thresholds:
      high: {material: {at_least: 0.01}}
      medium: [{material: {above: 0}}, {value: {at_least: 0.01}, only_rounding: {unless: true}}]
      low: {value: {above: 0}}
    explains: recorded_scores
    provision: CRR Article 174(b)
    recommendation: >-
      Find which of the two is the approved scorecard, and correct the other. If the table's edges were rounded,
      ask for them in full.
  scores_not_on_file:
    title: Rows that the table scores have no score on file
    check: scorecard.replication
    kinds: [pd, rating]
    thresholds:
      high: {not_on_file: {at_least: 0.50}}
      medium: {not_on_file: {at_least: 0.05}}
      low: {not_on_file: {above: 0}}
    provision: CRR Article 174(b)
    recommendation: Find why the system gave these applicants no score, or why the extract lacks it. They could not be replicated.
  weak_characteristic:
    title: A characteristic says next to nothing about default
    check: scorecard.characteristics
    kinds: [pd, rating]
    required: true
    since_format: 6
    thresholds:
      low: {weak: {above: 0}}
    provision: CRR Article 174(a)
    recommendation: Remove the characteristic at the next redevelopment, or record why it is kept.
  points_against_risk:
    title: Points run against the observed risk
    check: scorecard.points_order
    kinds: [pd, rating]
    scope: columns
    required: true
    since_format: 6
    thresholds:
      medium: {is_reversal: {equals: false}, p_adjusted: {below: 0.01}, value: {at_least: 1.25}, p_like_for_like: {below: 0.01}}
      low: {is_reversal: {equals: false}, p_adjusted: {below: 0.01}, value: {at_least: 1.10}}
    provision: CRR Article 174(a)
    recommendation: Check the table for swapped or mistyped points. Otherwise merge the bins, or estimate them again.
  points_reversed:
    title: The order of a characteristic's bins has reversed since development
    check: scorecard.points_order
    kinds: [pd, rating]
    scope: columns
    thresholds:
      medium: {is_reversal: {equals: true}, p_adjusted: {below: 0.01}, value: {at_least: 1.25}, p_like_for_like: {below: 0.01}}
      low: {is_reversal: {equals: true}, p_adjusted: {below: 0.01}, value: {at_least: 1.10}}
    provision: CRR Article 174(d)
    recommendation: >-
      Confirm that the characteristic is recorded as it was. If so, its bins were fitted to noise or its meaning
      has changed: bin it again.
  thin_bins:
    title: Some bins are too thin to bear their points
    check: scorecard.thin_bins
    kinds: [pd, rating]
    thresholds:
      medium: {relied_on: {at_least: 0.10}}
      low: {value: {above: 0}}
    provision: CRR Article 174(c)
    recommendation: Merge each thin bin with a neighbour of like risk, or give it neutral points.
  score_shift:
    title: The mean score has shifted
    check: scorecard.score_shift
    kinds: [pd, rating]
    thresholds:
      low: {size: {at_least: 0.25}, p_value: {below: 0.001}}
    provision: CRR Article 174(d)
    recommendation: Find whether the applicants have changed, or the way in which the leading characteristics are recorded.
  bands_out_of_order:
    title: A safer score band defaults more often than a riskier one
    check: scorecard.gains
    kinds: [pd, rating]
    required: true
    since_format: 6
    thresholds:
      medium: {p_order: {below: 0.001}}
      low: {p_order: {below: 0.01}}
    provision: CRR Article 174(a)
    recommendation: Look for overrides, policy rules or a segment that the score misplaces in these bands.
  pdo_changed:
    title: The points to double the odds are not those stated
    check: scorecard.odds
    kinds: [pd, rating]
    samples: [test, out_of_time]
    thresholds:
      medium:
        - {p_value: {below: 0.001}, pdo_ratio: {above: 1.43}}
        - {p_value: {below: 0.001}, pdo_ratio: {below: 0.71}}
      low:
        - {p_value: {below: 0.01}, pdo_ratio: {above: 1.18}}
        - {p_value: {below: 0.01}, pdo_ratio: {below: 0.83}}
    provision: CRR Article 185(b)
    recommendation: Realign the scorecard, and review the cut-offs that rest on its odds.
  idle_cut_off:
    title: The cut-off approves everybody or nobody
    check: scorecard.cut_offs
    kinds: [pd, rating]
    thresholds:
      low: [{value: {at_least: 1}}, {value: {at_most: 0}}]
    recommendation: >-
      Check that 'cut_off' is on the scorecard's scale. If the data holds approved applicants only, say in the report
      that the scorecard is untested on those whom it declines.
  challenger_decides_better:
    title: A challenger would approve better applicants
    check: scorecard.swap_set
    kinds: [pd, rating]
    scope: segments
    thresholds:
      low: {p_value: {below: 0.01}, saving: {at_least: 0.05}}
    provision: CRR Article 185(c)
    recommendation: Find what sets apart the applicants on whom the two disagree, and add it to the champion.
  correlated_characteristics:
    title: Characteristics overlap
    check: scorecard.collinearity
    kinds: [pd, rating]
    thresholds:
      medium: {value: {above: 10}}
      low: [{value: {above: 5}}, {highest_correlation: {above: 0.7}}]
    provision: CRR Article 175(4)
    recommendation: Keep one characteristic of each overlapping set, or combine them.
  explainer_misses_reasons:
    title: An explainer or the bank's codes miss the scorecard's exact reasons
    check: scorecard.explainers
    kinds: [pd, rating]
    scope: any
    thresholds:
      medium: {tool: {equals: stated}, upper: {below: 0.80}, n: {at_least: 30}}
      low: {upper: {below: 0.70}, n: {at_least: 30}}
    provision: Regulation B, 12 CFR 1002.9(b)(2)
    recommendation: Take the reasons from the points lost. If the bank counts them from the best bin, say so under 'reasons.baseline'.
