# Defects that make a bad model look good.
rules:
  leakage:
    title: The inputs reveal the outcome
    check: integrity.leakage
    kinds: [pd, rating, lgd, ead]
    required: true
    thresholds:
      high:
        - {mark: {equals: bookkeeping}} # no declaration in the contract outweighs this
        - {mark: {equals: near_copy}, answered: {equals: false}}
    explains: [suspicious_input, implausible_power]
    provision: CRR Article 174(b)
    recommendation: >-
      Find when each of these inputs is recorded. Remove those that follow the decision, or restore the values
      that they had on that day; then refit the model and audit it again.
  late_input:
    title: An input is known only after the decision
    check: integrity.leakage
    kinds: [pd, rating, lgd, ead]
    thresholds:
      high: {mark: {equals: declared}}
    explains: [leakage, suspicious_input, implausible_power]
    provision: CRR Article 174(b)
    recommendation: Remove the input and refit the model.
  suspicious_input:
    title: An input may have been recorded after the decision
    check: integrity.leakage
    kinds: [pd, rating, lgd, ead]
    thresholds:
      medium:
        - {mark: {equals: suspicious}, route: {equals: value}, answered: {equals: false}}
        - {mark: {equals: suspicious}, route: {equals: missing}, answered: {equals: false}}
        - {mark: {equals: suspicious}, route: {equals: combination}, answered: {equals: false}}
      low: {mark: {equals: near_copy}, answered: {equals: true}}
    provision: CRR Article 174(b)
    recommendation: >-
      Find when each of these inputs is recorded, and put the answer in the contract as
      'known: before_decision' or 'known: after_decision'.
  identifier_input:
    title: An identifier is used as an input
    check: integrity.leakage
    kinds: [pd, rating, lgd, ead]
    thresholds:
      medium: {mark: {equals: suspicious}, route: {equals: identifier}}
    provision: CRR Article 174(a)
    recommendation: Remove the input and refit the model.
  leaking_score:
    title: The score draws on a column that may reveal the outcome
    check: integrity.score_leakage
    kinds: [pd, rating, lgd, ead]
    required: true
    since_format: 4
    thresholds:
      high:
        - {role: {equals: input}, ground: {equals: declared}}
        - {role: {equals: input}, ground: {equals: records_outcome}}
        - {role: {equals: input}, ground: {equals: unlisted_power}}
      medium: [{role: {equals: input}}, {role: {equals: unclear}}]
    explains: [implausible_power, power_beyond_inputs, fitted_on_test]
    provision: CRR Article 174(b)
    recommendation: >-
      Find what the score was built on, and when this column is recorded. If it follows the decision, refit the
      model without it. If not, list it under 'features' and mark it 'known: before_decision' in the contract.
  taken_too_late:
    title: A score, an input or a balance seems to have been taken too late
    check: integrity.timing
    kinds: [pd, rating, ead]
    since_format: 4
    thresholds:
      high: [{flaw: {equals: late_score}}, {flaw: {equals: late_input}}, {flaw: {equals: late_balance}}]
    explains: [leakage, suspicious_input, leaking_score, implausible_power, power_beyond_inputs, fitted_on_test]
    provision: CRR Article 174(b)
    recommendation: >-
      Extract the values as they stood at the start of the horizon, and fit the model again. If an input was known
      then, mark it 'known: before_decision' in the contract.
  below_drawn:
    title: Many estimates lie below what was owed already
    check: integrity.below_drawn
    kinds: [ead]
    since_format: 4
    thresholds:
      high: {excess: {at_least: 0.20}, n: {at_least: 20}}
      medium: {excess: {at_least: 0.05}, n: {at_least: 20}}
    provision: CRR Article 182
    recommendation: Estimate the further drawing, add it to the drawn amount, and name 'drawn' and 'limit' in the plan.
  borrowers_unnamed:
    title: The same borrowers are counted many times
    check: integrity.unnamed_borrowers
    kinds: [pd, rating]
    since_format: 4
    thresholds:
      high: {value: {at_least: 2}, worth: {below: 20}}
      medium: {value: {at_least: 2}}
    provision: CRR Article 185(b)
    recommendation: Name this column as the plan's 'borrower', and audit again.
  shared_rows:
    title: Test rows were also used in development
    check: integrity.overlap
    kinds: [pd, rating, lgd, ead]
    required: true
    thresholds:
      high: {kind: {equals: rows}, value: {at_least: 0.02}, p_value: {below: 0.000001}}
      medium: {kind: {equals: rows}, value: {at_least: 0.005}, p_value: {below: 0.0001}}
    explains: [shared_borrowers, not_out_of_time, fitted_on_test]
    provision: CRR Article 175(4)
    recommendation: Remove duplicate rows before the data is split, then refit and test again.
  shared_borrowers:
    title: Test borrowers were also used in development
    check: integrity.overlap
    kinds: [pd, rating, lgd, ead]
    thresholds:
      high: {kind: {equals: borrowers}, value: {at_least: 0.03}}
      medium: {kind: {equals: borrowers}, value: {at_least: 0.005}}
      low: {kind: {equals: borrowers}, value: {above: 0}}
    explains: fitted_on_test
    provision: CRR Article 175(4)
    recommendation: Split the data by borrower, so that all of a borrower's rows fall on one side.
  not_out_of_time:
    title: Out-of-time rows are not later than development
    check: integrity.overlap
    kinds: [pd, rating, lgd, ead]
    thresholds:
      high: {kind: {equals: dates}, value: {at_least: 0.03}}
      medium: {kind: {equals: dates}, value: {at_least: 0.005}}
      low: {kind: {equals: dates}, value: {above: 0}}
    provision: CRR Article 175(4)
    recommendation: Split on a date with 'out_of_time_from', or give these rows as the test sample.
  synthetic_rows:
    title: A test sample holds synthetic defaults
    check: integrity.synthetic_rows
    kinds: [pd, rating]
    required: true
    thresholds:
      high: {kind: {equals: rows}, share_of_defaults: {at_least: 0.08}, p_value: {below: 0.000001}}
      medium: {kind: {equals: rows}, share_of_defaults: {at_least: 0.02}}
    provision: CRR Article 174(c)
    recommendation: Split the data first, resample only the development rows, and test on real rows.
  resampled_test:
    title: The default rate of a test sample shows resampling
    check: integrity.synthetic_rows
    kinds: [pd, rating]
    thresholds:
      high: {kind: {equals: balanced}, exactly: {equals: true}, is_ranking: {equals: false}}
      medium:
        - {kind: {equals: balanced}}
        - {kind: {equals: test_resampled}, same_period: {equals: true}, p_value: {below: 0.0001}}
        - {kind: {equals: test_resampled}, factor: {at_least: 5}, p_value: {below: 0.0001}}
    provision: CRR Article 174(c)
    recommendation: Test on the portfolio's real mix of outcomes, or name the sampling weights under 'weight'.
  uncorrected_resampling:
    title: The PDs may carry a resampled default rate
    check: integrity.synthetic_rows
    kinds: [pd, rating]
    thresholds:
      high:
        - {kind: {equals: development_resampled}, same_period: {equals: true}, inflation: {at_least: 2}, p_value: {below: 0.000001}}
        - {kind: {equals: development_resampled}, factor: {at_least: 5}, inflation: {at_least: 4}, p_value: {below: 0.000001}}
      medium: {kind: {equals: development_resampled}, inflation: {at_least: 1.5}, p_value: {below: 0.0001}}
    provision: CRR Article 174(c)
    recommendation: >-
      If development was resampled, correct the PDs to the portfolio's default rate. If it was not, explain
      why the rates differ.
  constant_output:
    title: The model gives nearly every row the same answer
    check: integrity.constant_output
    kinds: [pd, rating, lgd, ead]
    required: true
    thresholds:
      high: {value: {at_least: 0.99}}
      medium: {value: {at_least: 0.90}}
    explains: [
      no_better_than_chance, concentration, auc, auc_in_development, auc_segments, gini_fall,
      auc_below_initial, overfitting, grades_reversed, grades_alike, calibration_slope, hosmer_lemeshow,
      spiegelhalter, csmr, expected_auc, gauc, gauc_fall, loss_capture, loss_accuracy, lgd_uninformative,
      loss_understated_bands,
    ]
    provision: CRR Article 174(a)
    recommendation: Check that training converged and that the inputs reach the model on the right scale.
  reversed_score:
    title: The score is reversed
    check: integrity.direction
    kinds: [pd, rating, lgd, ead]
    required: true
    thresholds:
      high: {upper: {below: 0}, p_value: {above: 0.999}}
    explains: [
      no_better_than_chance, auc, auc_in_development, auc_segments, gini_fall, auc_below_initial, overfitting,
      grades_reversed, grades_alike, calibration_slope, hosmer_lemeshow, spiegelhalter, csmr, expected_auc,
      gauc, gauc_fall, loss_capture, loss_accuracy, lgd_uninformative, loss_understated_bands,
    ]
    provision: CRR Article 174(a)
    recommendation: >-
      Check the plan's 'event' and 'higher_is', and that the model gives the chance of default, not of repayment.
  no_better_than_chance:
    title: The score ranks no better than chance
    check: integrity.direction
    kinds: [pd, rating, lgd, ead]
    thresholds:
      high: {p_value: {at_least: 0.01, at_most: 0.999}, upper: {below: 0.15}}
      medium: {p_value: {at_least: 0.05, at_most: 0.999}}
    explains: [
      auc, auc_in_development, auc_segments, gini_fall, auc_below_initial, overfitting, grades_reversed,
      grades_alike, calibration_slope, hosmer_lemeshow, spiegelhalter, csmr, expected_auc, gauc, gauc_fall,
      loss_capture, loss_accuracy, lgd_uninformative, loss_understated_bands,
    ]
    provision: CRR Article 174(a)
    recommendation: Check that scores and outcomes belong to the same rows; then test on more rows, or redevelop.
  implausible_power:
    title: The score is too good to be true
    check: integrity.near_perfect
    kinds: [pd, rating, lgd, ead]
    required: true
    since_format: 4
    thresholds:
      high:
        - {pattern: {equals: near_perfect}, explained: {equals: false}}
        - {pattern: {equals: separated}, explained: {equals: false}}
        - {pattern: {equals: top_block}, explained: {equals: false}}
        - {pattern: {equals: in_default}, explained: {equals: false}}
        - {pattern: {equals: follows_outcome}, explained: {equals: false}}
      medium:
        - {pattern: {equals: concentrated}, explained: {equals: false}}
        - {pattern: {equals: very_close}, explained: {equals: false}}
    explains: power_beyond_inputs
    provision: CRR Article 174(b)
    recommendation: >-
      Audit the scores as they were archived before the outcome window, on obligors that were performing then.
      If these are those scores, record the proof in a waiver.
  power_beyond_inputs:
    title: The score ranks far better than its listed inputs allow
    check: integrity.beyond_inputs
    kinds: [pd, rating, lgd, ead]
    required: true
    since_format: 4
    thresholds:
      high:
        - {explained: {equals: false}, score_power: {at_least: 0.7}, value: {at_least: 0.35}, least_gap: {above: 0.2}}
        - {explained: {equals: false}, score_power: {at_least: 0.85}, value: {at_least: 0.25}, least_gap: {above: 0.15}}
      medium: {explained: {equals: false}, value: {at_least: 0.2}, least_gap: {above: 0.1}}
    provision: CRR Article 174(b)
    recommendation: >-
      Add every input to the data and list it under 'features'. If the list is complete, find how the outcomes
      reached the score. If an input cannot be supplied, record in a waiver when it was known.
  recorded_scores:
    title: The scores on file are not the model's
    check: integrity.recorded_scores
    kinds: [pd, rating, lgd, ead]
    required: true
    thresholds:
      high: {material: {at_least: 0.01}}
      medium: [{material: {above: 0}}, {value: {at_least: 0.01}}]
      low: {value: {above: 0}}
    provision: CRR Article 174(b)
    recommendation: Find which version and which input values made the scores on file, and audit the model in use.
  idle_input:
    title: An input moves no prediction
    check: integrity.model_inputs
    kinds: [pd, rating, lgd, ead]
    required: true
    since_format: 2
    thresholds:
      medium: {kind: {equals: idle}, value: {above: 0}}
      low: {kind: {equals: unused}, value: {above: 0}}
    provision: CRR Article 174(a)
    recommendation: >-
      Compare how the input was passed with how the model was fitted, and correct the data or the model's
      'inputs'. If the model has no use for it, take it off the list of inputs.
  misspelt_levels:
    title: The data spells levels otherwise than the model
    check: integrity.model_inputs
    kinds: [pd, rating, lgd, ead]
    since_format: 2
    thresholds:
      medium: [{kind: {equals: misspelt}, value: {at_least: 0.01}}, {kind: {equals: recased}}]
      low: [{kind: {equals: misspelt}, value: {above: 0}}, {kind: {equals: respelt}}]
    provision: CRR Article 174(b)
    recommendation: >-
      Clean the spellings inside the model. If production cleans them before the model, say so with 'inputs'
      and the word 'parsed'.
  assumed_scale:
    title: The scale of a percentage was assumed
    check: integrity.model_inputs
    kinds: [pd, rating, lgd, ead]
    since_format: 2
    thresholds:
      low: {kind: {equals: assumed}}
    provision: CRR Article 174(b)
    recommendation: Ask the model's author, and write 'number' or 'percent' for it under the model's 'inputs'.
  depends_on_other_rows:
    title: A prediction depends on the rows scored with it
    check: integrity.model_inputs
    kinds: [pd, rating, lgd, ead]
    since_format: 2
    thresholds:
      medium: {kind: {equals: other_rows}, value: {at_least: 0.01}}
    provision: CRR Article 174(a)
    recommendation: >-
      Look for means, ranks or flags that are computed on the batch, for sorting that loses the index, and for
      random numbers. Fix each at its value from training.
  other_library_version:
    title: The model was saved with another version of its library
    check: integrity.library_versions
    kinds: [pd, rating, lgd, ead]
    required: true
    since_format: 2
    thresholds:
      high: {value: {above: 0}}
    provision: CRR Article 174(b)
    recommendation: >-
      Score the model in its own environment: add `python: build`, or `python: PATH`, under 'model' in the plan.
  too_little_scatter:
    title: The defaults seem to be computed from the PDs, or the PDs from them
    check: integrity.scatter
    kinds: [pd, rating]
    thresholds:
      high: {p_value: {below: 0.00001}}
      medium: {p_value: {below: 0.001}}
    provision: CRR Article 185(b)
    recommendation: Count the defaults that were observed, and test the PDs that were assigned before them.
