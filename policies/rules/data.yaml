# The data and its samples.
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
  unscored_rows:
    title: The rows with no prediction are the risky or the large ones
    check: data.left_out
    kinds: [pd, rating, lgd, ead]
    required: true
    since_format: 4
    thresholds:
      high:
        - {lacks: {equals: prediction}, value: {at_least: 0.15}, p_value: {below: 0.001}}
        - {lacks: {equals: prediction}, share_of_outcome: {at_least: 0.50}}
        - {lacks: {equals: prediction}, exposure_beyond_rows: {at_least: 0.20}}
        - {lacks: {equals: prediction}, share_of_exposure: {at_least: 0.50}}
      medium:
        - {lacks: {equals: prediction}, value: {at_least: 0.05}, p_value: {below: 0.01}}
        - {lacks: {equals: prediction}, exposure_beyond_rows: {at_least: 0.05}}
    explains: completeness
    provision: CRR Article 174(b)
    recommendation: >-
      Restore each row's score or grade as it stood on the row's date; a system may clear it at default. If
      the model is not meant for these rows, say so in the plan with 'read.where'.
  unknown_outcomes:
    title: The rows with no outcome are the risky or the large ones
    check: data.left_out
    kinds: [pd, rating, lgd, ead]
    since_format: 4
    thresholds:
      high:
        - lacks: {equals: outcome}
          declined: {at_most: 0}
          value: {at_least: 0.20}
          likeness: {at_least: 0.50}
          p_value: {below: 0.001}
        - {lacks: {equals: outcome}, exposure_beyond_rows: {at_least: 0.20}}
        - {lacks: {equals: outcome}, share_of_exposure: {at_least: 0.50}}
      medium:
        - {lacks: {equals: outcome}, value: {at_least: 0.10}, likeness: {at_least: 0.15}, p_value: {below: 0.01}}
        - {lacks: {equals: outcome}, exposure_beyond_rows: {at_least: 0.05}}
    explains: completeness
    provision: CRR Article 174(b)
    recommendation: >-
      Find what became of these rows, since a sale or a transfer to collections can hide a default. If they are
      declined applicants, leave them out with 'read.where', or state the 'cut_off' above which most were declined.
  thin_evidence:
    title: Too little evidence to approve the model
    check: data.sufficiency
    kinds: [pd, rating, lgd, ead]
    required: true
    since_format: 4
    thresholds:
      high: {standing: {equals: none_enough}, low_default: {equals: false}}
      medium: {standing: {equals: thin_out_of_time}}
    explains: weak_back_test
    provision: CRR Articles 175(4) and 185(b)
    recommendation: >-
      Hold out more data, with an earlier 'out_of_time_from' or a larger 'test_share', or wait for more outcomes.
  few_defaults:
    title: A low-default portfolio has too few defaults to confirm the model
    check: data.sufficiency
    kinds: [pd, rating]
    since_format: 4
    thresholds:
      high: {standing: {equals: none_enough}, low_default: {equals: true}}
    explains: [weak_back_test, low_default_portfolio]
    provision: CRR Articles 179(1)(f) and 185(c)
    recommendation: >-
      Support the model with external ratings or pooled data, and hold its PDs against their most prudent
      estimates. Then waive this finding, and give that support as the reason.
  empty_input:
    title: An input is always empty, or always the same
    check: data.empty_inputs
    kinds: [pd, rating, lgd, ead]
    required: true
    since_format: 4
    thresholds:
      medium: {value: {above: 0}}
    explains: [idle_input, input_drift, input_faded]
    provision: CRR Article 174(b)
    recommendation: Repair the extract. If the model has no use for the input, take it off the 'features'.
  irb_basics:
    title: The model lacks basics of the IRB approach
    check: data.irb_basics
    kinds: [pd, rating, lgd, ead]
    required: true
    since_format: 4
    thresholds: # irb is also the default, so a plan that is silent may not be meant for capital
      medium: {value: {above: 0}, states_use: {equals: true}}
      low: {value: {above: 0}}
    provision: CRR Articles 170, 179(1)(f) and 180 to 182
    recommendation: >-
      Supply what is lacking, or state it in the plan. If the model serves no regulatory capital, choose the
      policy 'credit'.
  event_values:
    title: Some defaults may count as good loans
    check: data.event_values
    kinds: [pd, rating]
    required: true
    figures_since: {share: 4}
    thresholds:
      high: {share: {at_least: 0.17}}
      medium: {value: {above: 0}}
    provision: CRR Article 178
    recommendation: Add the value to the plan's 'event' if it means default.
  late_default:
    title: Default is recognised later than at 90 days past due
    check: data.event_values
    kinds: [pd, rating]
    figures_since: {days_past_due: 3}
    thresholds:
      high: {days_past_due: {above: 91}}
    provision: CRR Article 178
    recommendation: Set 'at_least' to 90 and recalibrate, or waive this finding with the ground for a later limit.
  outcome_turned:
    title: The target seems to hold the good outcome
    check: data.outcome_sense
    kinds: [pd, rating, lgd]
    since_format: 4
    thresholds:
      high: {is_turned: {equals: true}}
    explains: [
      reversed_score, no_better_than_chance, pd_understated, pd_understated_segments, beyond_a_bad_year,
      long_run_average, scale_understated, part_understated, loss_understated, loss_overstated,
    ]
    provision: CRR Article 174(b)
    recommendation: >-
      Name the values that mean default under 'event', or the column of losses under 'target', and fit the model
      again. If the target is right, waive this finding.
  weighted_by_money:
    title: The tests are weighted by money, and not by number
    check: data.weights
    kinds: [pd, rating, lgd, ead]
    since_format: 4
    thresholds:
      high: {is_amount: {equals: true}, value: {at_least: 0.17}, p_value: {below: 0.001}}
      medium: {is_amount: {equals: true}}
    provision: CRR Articles 180(1)(a) and 181(1)(a)
    recommendation: Name the amount under 'exposure' alone. Keep 'weight' for data that was over- or undersampled.
  counts_as_weights:
    title: Counts of obligors are given as weights
    check: data.weights
    kinds: [pd, rating]
    since_format: 6
    thresholds:
      high: {is_count: {equals: true}}
    recommendation: >-
      Write `counts: {rows: COLUMN}` in place of 'weight', and audit again. If the column does undo sampling,
      waive this finding.
  no_outcomes:
    title: The grades were not back-tested
    check: data.outcomes
    kinds: [rating]
    required: true
    thresholds:
      high: {value: {at_most: 0}}
    provision: CRR Article 185(b)
    recommendation: >-
      Name the defaults with 'target' or 'default_flag'. In a table of moves, 'grade' is then the grade at the
      start, and 'next_grade' and 'target' name the one at the end.
  open_windows:
    title: Outcome windows are still open
    check: data.open_windows
    kinds: [pd, rating]
    required: true
    thresholds:
      high: {value: {at_least: 0.35}, left_out: {equals: false}}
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
    explains: input_drift
    provision: CRR Article 174(c)
    recommendation: Show that the model holds for the new business, or add a margin and redevelop on recent data.
  out_of_time:
    title: No out-of-time test
    check: data.out_of_time
    kinds: [pd, rating, lgd, ead]
    required: true
    when_not_applicable: medium
    figures_since: {undated: 4}
    thresholds:
      medium: [{undated: {equals: out_of_time}}, {undated: {equals: development}}]
    provision: CRR Article 175(4)
    recommendation: Test the model on business written after its development period, and name its 'date'.
  open_workouts:
    title: Open workouts may flatter the results
    check: data.open_workouts
    kinds: [lgd]
    thresholds:
      medium: {value: {at_least: 0.30}}
      low:
        - {value: {at_least: 0.10}}
        - {value: {at_least: 0.05}, estimate_gap: {at_least: 0.03}, p_value: {below: 0.01}}
    provision: CRR Article 181(1)(a)-(b)
    recommendation: Estimate the open workouts' further recoveries, and include them in the long-run average.
  censoring:
    title: Censoring hides losses
    check: data.realised_loss
    kinds: [lgd, ead]
    thresholds:
      high: {hidden_by_censoring: {at_least: 0.15}}
      medium: {hidden_by_censoring: {at_least: 0.05}}
      low: {hidden_by_censoring: {at_least: 0.01}}
    provision: CRR Article 174(b)
    recommendation: Keep values above 100% unless they are errors in the data.
  losses_too_low:
    title: Many realised values are too low to be real
    check: data.realised_loss
    kinds: [lgd, ead]
    since_format: 4
    thresholds:
      high: {too_low: {at_least: 0.10}}
      medium: {too_low: {at_least: 0.03}}
    provision: CRR Article 174(b)
    recommendation: >-
      Look for recoveries that are counted twice, and for balances that were read after a write-off or filled with
      zero. Take the exposure as it stood on the day of default.
  low_discount_rate:
    title: A low discount rate hides losses
    check: data.discounting
    kinds: [lgd]
    since_format: 4
    thresholds:
      high: {value: {at_least: 0.15}}
      medium: {value: {at_least: 0.05}}
    provision: CRR Article 181(1)(a)-(b)
    recommendation: Discount the recoveries at the rate that the model's use calls for, and recalibrate.
  repeated_payments:
    title: Recoveries are listed twice
    check: data.repeated_payments
    kinds: [lgd]
    since_format: 4
    thresholds:
      high: {value: {at_least: 0.10}}
      medium: {value: {at_least: 0.02}}
    provision: CRR Article 174(b)
    recommendation: Export each payment once, and recalibrate. If the repeats are real, add them up by day.
  panel_drop_outs:
    title: Loans in arrears leave the panel with no outcome
    check: data.drop_outs
    kinds: lifetime
    since_format: 4
    thresholds:
      high: {value: {at_least: 0.20}, p_value: {below: 0.001}}
      medium: {value: {at_least: 0.05}, p_value: {below: 0.01}}
    provision: CRR Article 174(b)
    recommendation: Follow these loans into collections, and record a sale at a loss as a default.
  panel_rows:
    title: Rows of the loan panel are in doubt
    check: data.panel
    kinds: lifetime
    required: true
    thresholds:
      high: {value: {at_least: 0.25}}
      medium: {value: {at_least: 0.02}}
      low: {value: {at_least: 0.001}}
    provision: CRR Article 174(b)
    recommendation: Export one row for each loan and period, each with its balance.
  panel_censoring:
    title: Many loans leave the panel with no outcome
    check: data.panel
    kinds: lifetime
    thresholds:
      high: {censored_share: {at_least: 0.50}}
      medium: {censored_share: {at_least: 0.15}}
      low: {censored_share: {at_least: 0.05}}
    provision: CRR Article 174(b)
    recommendation: Record why each loan left, since a sale or a transfer to collections can hide a default.
