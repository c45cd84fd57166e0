# LGD, CCF and EAD, and the effect of any parameter on capital. A rule needs significance and a material gap.
rules:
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
  loss_understated_segments:
    title: The estimates are too low in a segment
    check: calibration.t_test
    kinds: [lgd, ead]
    samples: [test, out_of_time]
    scope: segments
    thresholds:
      medium: {p_adjusted: {below: 0.005}, understatement: {at_least: 0.15}, n: {at_least: 20}}
      low: {p_adjusted: {below: 0.05}, understatement: {at_least: 0.10}, n: {at_least: 20}}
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
    kinds: [lgd]
    samples: [test, out_of_time]
    thresholds:
      medium: {p_value: {below: 0.005}, value: {at_least: 0.10}}
    effects: [impact.expected_loss, impact.rwa]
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
    provision: CRR Article 182
    recommendation: Recalibrate the conversion factors, and add a margin of conservatism until that is done.
  ccf_or_ead_understated_segments:
    title: Further drawing is understated in a segment
    check: calibration.ccf_and_ead
    kinds: [ead]
    samples: [test, out_of_time]
    scope: segments
    thresholds:
      medium: {p_adjusted: {below: 0.005}, understatement: {at_least: 0.15}, n: {at_least: 20}}
    effects: [impact.expected_loss, impact.rwa]
    provision: CRR Article 182
    recommendation: Calibrate the segment on its own, or add the driver that sets it apart.
  loss_accuracy:
    title: A plain average would be more accurate
    check: accuracy.r2
    kinds: [lgd, ead]
    samples: [test, out_of_time]
    required: true
    thresholds:
      high: {upper: {below: -3}, n: {at_least: 50}}
      medium: {upper: {below: 0}, share_from_bias: {below: 0.5}, n: {at_least: 20}}
      low: {upper: {below: 0}}
    provision: CRR Article 174(a)
    recommendation: Check the unit and level of the estimates. Unless they are meant to be prudent, redevelop.
  gauc:
    title: Weak discrimination
    check: discrimination.gauc
    kinds: [lgd, ead]
    samples: [test, out_of_time]
    thresholds:
      high: {upper: {below: 0.48}, n: {at_least: 50}}
      medium: {upper: {below: 0.55}}
      low: {value: {below: 0.60}}
    provision: CRR Article 174(a)
    recommendation: Look for stronger drivers, or justify a lower standard for this portfolio.
  # Generalised AUC is undefined where all estimates share a segment, so this is the evidence that is required.
  loss_capture:
    title: The ranking is no better than chance
    check: discrimination.loss_capture
    kinds: [lgd, ead]
    samples: [test, out_of_time]
    required: true
    thresholds:
      medium: {upper: {below: 0.05}}
      low: {lower: {at_most: 0}}
    provision: CRR Article 174(a)
    recommendation: Look for stronger drivers, or use one estimate for the whole pool and justify it.
  gauc_fall:
    title: Discrimination has fallen
    check: discrimination.gauc_fall
    kinds: [lgd, ead]
    thresholds:
      high: {relative_fall: {above: 0.30}, lower: {above: 0.03}, p_both_samples: {below: 0.0005}}
      medium: {relative_fall: {at_least: 0.15}, p_both_samples: {below: 0.01}}
      low: {relative_fall: {at_least: 0.10}, p_both_samples: {below: 0.05}}
    provision: CRR Article 175(4)
    recommendation: Find whether overfitting or a change in the portfolio is the cause, and redevelop if need be.
  downturn:
    title: The estimates do not cover the worst years
    check: calibration.downturn
    kinds: [lgd, ead]
    thresholds:
      medium: {p_value: {below: 0.001}, uncovered: {at_least: 0.20}, beyond_usual: {at_least: 0.10}}
      low: {p_value: {below: 0.01}, uncovered: {at_least: 0.10}, beyond_usual: {at_least: 0.05}}
    provision: CRR Article 181(1)(a)-(b)
    recommendation: If the model serves capital, find whether those years were a downturn, and add its effect.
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
      medium: {hidden_by_censoring: {at_least: 0.05}}
      low: {hidden_by_censoring: {at_least: 0.01}}
    provision: CRR Article 174(b)
    recommendation: Keep values above 100% unless they are errors in the data.
  # The ECB's scale, applied to the end of the interval so that chance does not reject a model. It decides the
  # opinion only where the plan names an asset class, and not on one year of a through-the-cycle PD.
  rwa_understated:
    title: Risk-weighted assets are understated
    check: impact.rwa
    kinds: [pd, rating, lgd, ead]
    samples: [test, out_of_time]
    required: true
    thresholds:
      critical:
        {lower: {at_least: 0.10}, p_value: {below: 0.0005}, for_capital: {equals: true}, through_the_cycle: {equals: false}}
      high:
        {lower: {at_least: 0.05}, p_value: {below: 0.0005}, for_capital: {equals: true}, through_the_cycle: {equals: false}}
      medium: {value: {at_least: 0.05}, p_value: {below: 0.005}}
    provision: ECB validation reporting instructions (2019), section 2.4.2
    recommendation: Recalibrate the model, and hold the missing capital as an add-on until that is done.
  rwa_overstated:
    title: Risk-weighted assets are overstated
    check: impact.rwa
    kinds: [pd, rating, lgd, ead]
    samples: [test, out_of_time]
    thresholds:
      low: {upper: {at_most: -0.10}}
    provision: ECB validation reporting instructions (2019), section 2.4.2
    recommendation: Confirm that a downturn or a margin of conservatism explains the gap.
