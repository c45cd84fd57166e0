# The level of PD, LGD, CCF and EAD. A statistical rule needs significance and a material gap.
rules:
  pd_understated:
    title: PD is understated
    check: calibration.jeffreys
    kinds: [pd, rating]
    samples: [test, out_of_time]
    required: true
    thresholds:
      high: {p_value: {below: 0.001}, understatement: {at_least: 0.17}, within_cycle: {equals: false}}
      medium: {p_value: {below: 0.05}, understatement: {at_least: 0.10}}
    effects: [scorecard.odds, impact.expected_loss, impact.rwa]
    provision: CRR Article 185(b)
    recommendation: Recalibrate the model, and add a margin of conservatism until that is done.
  pd_understated_segments:
    title: PD is understated in a segment
    check: calibration.jeffreys
    kinds: [pd, rating]
    samples: [test, out_of_time]
    scope: segments
    thresholds: # p is adjusted within one kind of segment and one sample, and an audit has about five of those
      medium: {p_adjusted: {below: 0.002}, understatement: {at_least: 0.20}, within_cycle: {equals: false}}
      low: {p_adjusted: {below: 0.01}, understatement: {at_least: 0.10}}
    effects: [impact.expected_loss, impact.rwa]
    provision: CRR Article 185(b)
    recommendation: Recalibrate this segment or grade, or add the driver that sets it apart.
  beyond_a_bad_year:
    title: Defaults exceed what a bad year explains
    check: calibration.binomial
    kinds: [pd, rating]
    samples: [test, out_of_time]
    thresholds:
      medium: {p_correlated: {below: 0.01}, understatement: {at_least: 0.17}}
    effects: [impact.expected_loss, impact.rwa]
    provision: CRR Article 185(b)
    recommendation: Recalibrate the model; the economic cycle alone does not account for the gap.
  weak_back_test:
    title: The back-test has little power
    check: calibration.power
    kinds: [pd, rating]
    samples: [test, out_of_time]
    thresholds:
      low: {value: {above: 0.50}}
    provision: CRR Article 185(b)
    recommendation: Test on more years or more borrowers, or against an external benchmark.
  hosmer_lemeshow:
    title: PD is off across its range
    check: calibration.hosmer_lemeshow
    kinds: [pd, rating]
    samples: [test, out_of_time]
    required: true
    thresholds: # with 100 defaults chance alone gives a gap of 20%, so the p-value must do the work
      medium: {p_merged: {below: 0.001}, gap: {at_least: 0.20}}
      low: {p_merged: {below: 0.01}, gap: {at_least: 0.10}}
    effects: [impact.expected_loss, impact.rwa]
    explains: spiegelhalter
    provision: CRR Article 185(b)
    recommendation: Review the mapping from score to PD.
  spiegelhalter:
    title: Errors are not of the size that the PDs imply
    check: calibration.spiegelhalter
    kinds: [pd, rating]
    samples: [test, out_of_time]
    thresholds:
      low: {p_value: {below: 0.001}, gap: {at_least: 0.20}}
    effects: [impact.expected_loss, impact.rwa]
    provision: CRR Article 185(b)
    recommendation: Review the mapping from score to PD.
  calibration_slope:
    title: PDs are too spread out, or too close together
    check: calibration.slope
    kinds: [pd, rating]
    samples: [test, out_of_time]
    thresholds:
      medium:
        - {p_value: {below: 0.001}, value: {below: 0.70}}
        - {p_value: {below: 0.001}, value: {above: 1.40}}
      low:
        - {p_value: {below: 0.01}, value: {below: 0.85}}
        - {p_value: {below: 0.01}, value: {above: 1.20}}
    effects: [impact.expected_loss, impact.rwa]
    explains: pdo_changed
    provision: CRR Article 185(b)
    recommendation: Recalibrate the slope on held-out data. If it is below 1, look for overfitting too.
  pd_overstated:
    title: PD is overstated
    check: calibration.intercept
    kinds: [pd, rating]
    samples: [test, out_of_time]
    figures_since: {excess: 4, expected_defaults: 4, within_cycle: 4}
    thresholds: # floors and margins can triple a small PD, so that takes a larger factor
      high:
        - {p_value: {below: 0.001}, value: {below: -1.1}, excess: {at_least: 0.05}, within_cycle: {equals: false}}
        - {p_value: {below: 0.001}, value: {below: -1.6}, expected_defaults: {at_least: 50}, within_cycle: {equals: false}}
      medium: {p_value: {below: 0.001}, value: {below: -1.0}}
      low: {p_value: {below: 0.01}, value: {below: -0.35}}
    effects: [scorecard.odds, impact.expected_loss, impact.rwa]
    provision: CRR Article 185(b)
    recommendation: >-
      Look for resampling or class weights left uncorrected, and for a wrong horizon or unit. Otherwise confirm
      that the gap is a deliberate margin.
  pd_understated_over_years:
    title: PD is understated over the years
    check: calibration.normal_test
    kinds: [pd, rating]
    thresholds:
      medium: {p_student: {below: 0.01}, understatement: {at_least: 0.10}}
      low: {p_student: {below: 0.05}, understatement: {at_least: 0.10}}
    explains: traffic_lights
    provision: CRR Article 185(b)
    recommendation: Recalibrate the model; the gap persists from year to year.
  traffic_lights:
    title: Too few years are green
    check: calibration.traffic_lights
    kinds: [pd, rating]
    thresholds:
      low: {p_value: {below: 0.01}, understatement: {at_least: 0.10}}
    provision: CRR Article 185(b)
    recommendation: Find whether the cycle or the calibration lies behind the orange and red years.
  long_run_average:
    title: PD is below the long-run default rate
    check: calibration.long_run_average
    kinds: [pd, rating]
    figures_since: {against_data: 4, over_the_years: 4, p_cycle: 4, p_years: 4}
    thresholds:
      high:
        - {against_data: {at_least: 0.25}, over_the_years: {at_least: 0.25}, p_cycle: {below: 0.005}}
        - {against_data: {at_least: 0.25}, over_the_years: {at_least: 0.25}, p_years: {below: 0.002}}
        - {against_data: {at_least: 0.33}, over_the_years: {at_least: 0.33}, p_years: {below: 0.01}}
        - {value: {at_least: 0.33}, stated: {equals: true}, through_the_cycle: {equals: true}}
      medium:
        - {value: {at_least: 0.10}, stated: {equals: true}, through_the_cycle: {equals: true}}
        - {value: {at_least: 0.10}, p_value: {below: 0.01}}
      low:
        - {value: {at_least: 0.10}, stated: {equals: true}}
        - {value: {at_least: 0.10}, p_value: {below: 0.05}}
    provision: CRR Article 180
    recommendation: Calibrate to the long-run average, or show that the portfolio has become safer.
  part_understated:
    title: Risk is grossly understated in a part of the book
    check: calibration.worst_part
    kinds: [pd, rating, lgd, ead]
    since_format: 4
    thresholds:
      high:
        - {p_value: {below: 0.001}, understatement: {at_least: 0.40}, value: {at_least: 0.10}}
        - {p_value: {below: 0.00001}, understatement: {at_least: 0.75}, value: {at_least: 0.03}}
    provision: CRR Article 185(b)
    recommendation: Recalibrate this part, or add the driver that sets it apart. A right total does not excuse it.
  level_untested:
    title: The level of the estimates was never tested
    check: calibration.untested_level
    kinds: [pd, rating, lgd, ead]
    required: true
    since_format: 4
    thresholds:
      high:
        - {is_tested: {equals: false}, for_capital: {equals: true}}
        - {is_tested: {equals: false}, p_value: {below: 0.001}, understatement: {at_least: 0.33}}
      medium: {is_tested: {equals: false}}
    provision: CRR Article 185(b)
    recommendation: >-
      If the scores are estimates, remove 'higher_is' from the plan. If they are points, give their 'scaling'.
      Otherwise give the estimates that they are mapped to, in a column or as the PDs of the 'master_scale'.
  margin_too_thin:
    title: The margin does not cover the estimation error
    check: calibration.conservatism
    kinds: [pd, rating]
    thresholds:
      medium: {stated: {equals: true}, cover: {below: 0.5}, estimation_error: {at_least: 0.10}}
      low:
        - {stated: {equals: true}, cover: {below: 1}}
        - {cover: {below: 1}, estimation_error: {at_least: 0.20}}
    provision: CRR Article 179(1)(f)
    recommendation: Add a margin of conservatism at least as wide as the estimation error.
  low_default_portfolio:
    title: PD is below its most prudent estimate
    check: calibration.pluto_tasche
    kinds: [pd, rating]
    samples: [test, out_of_time]
    thresholds:
      low: {low_default: {equals: true}, cover: {below: 1}}
    provision: CRR Article 179(1)(f)
    recommendation: Raise the PDs towards their bounds, or support them with external data.
  loss_understated:
    title: The estimates are too low
    check: calibration.t_test
    kinds: [lgd, ead]
    samples: [test, out_of_time]
    required: true
    thresholds:
      high: {p_value: {below: 0.001}, understatement: {at_least: 0.15}, n: {at_least: 20}}
      medium: {p_value: {below: 0.01}, understatement: {at_least: 0.05}}
      low: {p_value: {below: 0.05}, understatement: {at_least: 0.05}}
    effects: [impact.expected_loss, impact.rwa]
    provision: CRR Article 185(b)
    recommendation: Recalibrate the model, and add a margin of conservatism until that is done.
  loss_overstated:
    title: The estimates are too high
    check: calibration.t_test
    kinds: [lgd, ead]
    samples: [test, out_of_time]
    thresholds: # the test is one-sided, so a p-value near 1 is significant in the other direction
      high:
        - {p_value: {above: 0.9995}, understatement: {at_most: -0.50}, estimated: {at_least: 0.50}, n: {at_least: 20}}
        - {p_value: {above: 0.9995}, understatement: {at_most: -0.40}, estimated: {at_least: 0.90}, n: {at_least: 20}}
      medium: {p_value: {above: 0.9995}, understatement: {at_most: -0.40}, value: {at_most: -0.15}, n: {at_least: 20}}
    effects: [impact.expected_loss, impact.rwa]
    provision: CRR Article 185(b)
    recommendation: Check the unit of the estimates and the realised values, or show which margin explains the gap.
  loss_understated_segments:
    title: The estimates are too low in a segment
    check: calibration.t_test
    kinds: [lgd, ead]
    samples: [test, out_of_time]
    scope: segments
    thresholds:
      medium: {p_adjusted: {below: 0.002}, understatement: {at_least: 0.15}, n: {at_least: 20}}
      low: {p_adjusted: {below: 0.01}, understatement: {at_least: 0.10}, n: {at_least: 20}}
    effects: [impact.expected_loss, impact.rwa]
    provision: CRR Article 185(b)
    recommendation: Calibrate the segment on its own, or add the driver that sets it apart.
  loss_understated_bands:
    title: The estimates are too low in part of their range
    check: calibration.estimate_bands
    kinds: [lgd, ead]
    samples: [test, out_of_time]
    thresholds:
      medium: {very_clear_understatement: {at_least: 0.20}}
      low: {clear_understatement: {at_least: 0.10}}
    provision: CRR Article 185(b)
    recommendation: Review the shape of the model; its estimates may be spread too wide or too narrow.
  loss_shortfall:
    title: The estimates fall short of the loss in money
    check: calibration.shortfall
    kinds: [lgd, ead]
    samples: [test, out_of_time]
    thresholds:
      high: {p_value: {below: 0.001}, value: {at_least: 0.20}, n: {at_least: 20}}
      medium: {p_value: {below: 0.005}, value: {at_least: 0.10}}
    effects: [impact.expected_loss, impact.rwa]
    explains: rwa_understated
    provision: CRR Article 185(b)
    recommendation: Review the largest defaults, and whether the size of the exposure should be a driver.
  ccf_or_ead_understated:
    title: Further drawing is understated
    check: calibration.ccf_and_ead
    kinds: [ead]
    samples: [test, out_of_time]
    required: true
    thresholds:
      high: {p_value: {below: 0.001}, understatement: {at_least: 0.20}, n: {at_least: 20}}
      medium: {p_value: {below: 0.01}, understatement: {at_least: 0.05}}
    effects: [impact.expected_loss, impact.rwa]
    explains: [ccf_or_ead_understated_segments, loss_shortfall]
    provision: CRR Article 182
    recommendation: Recalibrate the conversion factors, and add a margin of conservatism until that is done.
  drawing_overstated:
    title: Further drawing is overstated
    check: calibration.shortfall
    kinds: [ead]
    samples: [test, out_of_time]
    thresholds: # a shortfall of -100% is an estimate of twice the drawing
      high: {p_value: {above: 0.9995}, value: {at_most: -1}, estimated: {at_least: 0.60}, n: {at_least: 20}}
      medium: {p_value: {above: 0.9995}, value: {at_most: -0.67}, n: {at_least: 20}}
    effects: [impact.expected_loss, impact.rwa]
    provision: CRR Article 182
    recommendation: Check the unit of the estimates, and that the drawn amount is not counted twice.
  ccf_or_ead_understated_segments:
    title: Further drawing is understated in a segment
    check: calibration.ccf_and_ead
    kinds: [ead]
    samples: [test, out_of_time]
    scope: segments
    thresholds:
      medium: {p_adjusted: {below: 0.002}, understatement: {at_least: 0.15}, n: {at_least: 20}}
    effects: [impact.expected_loss, impact.rwa]
    provision: CRR Article 182
    recommendation: Calibrate the segment on its own, or add the driver that sets it apart.
  downturn:
    title: The estimates do not cover the worst years
    check: calibration.downturn
    kinds: [lgd, ead]
    thresholds:
      high: {p_value: {below: 0.001}, uncovered: {at_least: 0.20}, beyond_usual: {at_least: 0.10}}
      medium: {p_value: {below: 0.001}, uncovered: {at_least: 0.10}, beyond_usual: {at_least: 0.05}}
      low: {p_value: {below: 0.01}, uncovered: {at_least: 0.10}, beyond_usual: {at_least: 0.05}}
    provision: CRR Article 181(1)(a)-(b)
    recommendation: >-
      Find whether those years were a downturn, and add its effect. If the model serves no regulatory capital,
      choose the policy 'credit' or 'ifrs9'.
  elbe:
    title: ELBE differs from the realised loss
    check: calibration.elbe
    kinds: [lgd]
    samples: [test, out_of_time]
    scope: segments
    required: true
    thresholds:
      medium: {p_adjusted: {below: 0.005}, gap: {at_least: 0.10}, n: {at_least: 30}}
    provision: CRR Article 181(1)(h)
    recommendation: Recalibrate ELBE to current conditions; it should carry no margin of conservatism.
  lgd_in_default:
    title: LGD in default is too low
    check: calibration.lgd_in_default
    kinds: [lgd]
    samples: [test, out_of_time]
    scope: segments
    required: true
    thresholds:
      high: {p_adjusted: {below: 0.0005}, understatement: {at_least: 0.20}, n: {at_least: 100}}
      medium: {p_adjusted: {below: 0.005}, understatement: {at_least: 0.05}, n: {at_least: 30}}
    provision: CRR Article 181(1)(h)
    recommendation: Recalibrate LGD in default, and let it rise with the time spent in default.
  add_on:
    title: LGD in default lies below ELBE
    check: calibration.add_on
    kinds: [lgd]
    thresholds:
      medium: {value: {at_least: 0.01}}
      low: {value: {above: 0}}
    provision: CRR Article 181(1)(h)
    recommendation: Derive LGD in default from ELBE and an add-on for unexpected loss.
