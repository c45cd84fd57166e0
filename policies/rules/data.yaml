# The data, its samples and its drift.
rules:
  contract:
    title: The data breaks its contract
    check: data.contract
    required: true
    thresholds:
      high: {value: {above: 0}, inferred: {equals: false}}
      low: {value: {above: 0}}
    provision: CRR Article 174(b)
    recommendation: Correct the rows at their source, or change the contract if the data is right.
  completeness:
    title: Rows could not be tested
    check: data.completeness
    kinds: [pd, rating, lgd, ead]
    required: true
    thresholds:
      high: {value: {at_least: 0.5}}
      medium: {value: {at_least: 0.05}}
      low: {value: {at_least: 0.001}}
    provision: CRR Article 174(b)
    recommendation: Complete the outcomes and scores, or show that the rows left out are like the others.
  event_values:
    title: Some defaults may count as good loans
    check: data.event_values
    kinds: [pd, rating]
    required: true
    thresholds:
      medium: {value: {above: 0}}
    provision: CRR Article 178
    recommendation: Add the value to the plan's 'event' if it means default.
  no_outcomes:
    title: The grades were not back-tested
    check: data.outcomes
    kinds: [rating]
    required: true
    thresholds:
      high: {value: {at_most: 0}}
    provision: CRR Article 185(b)
    recommendation: Name the defaults with 'target' or 'default_flag'.
  open_windows:
    title: Outcome windows are still open
    check: data.open_windows
    kinds: [pd, rating]
    required: true
    thresholds:
      medium: {value: {at_least: 0.05}, left_out: {equals: false}}
      low: {value: {above: 0}}
    provision: CRR Article 174(b)
    recommendation: Leave these rows out by stating 'outcomes_until', and test them once their horizon has passed.
  not_representative:
    title: The development data is unlike today's portfolio
    check: data.representativeness
    kinds: [pd, rating, lgd, ead]
    thresholds:
      medium:
        - {lower: {above: 0.80}}
        - {outside_range: {at_least: 0.20}, p_value: {below: 0.01}}
      low:
        - {lower: {above: 0.65}}
        - {outside_range: {at_least: 0.05}, p_value: {below: 0.01}}
        - {mix_shift: {at_least: 0.20}, p_value: {below: 0.01}}
    provision: CRR Article 174(c)
    recommendation: Show that the model holds for the new business, or add a margin and redevelop on recent data.
  out_of_time:
    title: No out-of-time test
    check: data.out_of_time
    kinds: [pd, rating, lgd, ead]
    required: true
    when_not_applicable: medium
    provision: CRR Article 175(4)
    recommendation: Test the model on business written after its development period.
  score_drift:
    title: The score has drifted
    check: stability.psi
    kinds: [pd, rating, lgd, ead]
    required: true
    thresholds:
      high: {value: {at_least: 0.25}, p_value: {below: 0.01}}
      medium: {value: {at_least: 0.10}, p_value: {below: 0.05}}
    provision: CRR Article 174(d)
    recommendation: Find what changed in the portfolio or its data, and confirm that the model still fits it.
  score_drift_segments:
    title: The score has drifted in a segment
    check: stability.psi
    kinds: [pd, rating, lgd, ead]
    scope: segments
    thresholds: # where the whole sample has drifted, score_drift says so once
      low: {value: {at_least: 0.25}, p_adjusted: {below: 0.001}, whole_sample: {below: 0.10}}
    provision: CRR Article 174(d)
    recommendation: Find what changed in this segment; the figure for the whole portfolio hides it.
  input_drift:
    title: An input has drifted
    check: stability.psi
    kinds: [pd, rating, lgd, ead]
    scope: columns
    thresholds:
      medium: {value: {at_least: 0.25}, p_adjusted: {below: 0.01}}
      low: {value: {at_least: 0.10}, p_adjusted: {below: 0.05}}
    provision: CRR Article 174(c)
    recommendation: Confirm that the input is still defined and recorded as it was in development.
