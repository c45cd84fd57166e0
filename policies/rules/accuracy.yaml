# How close estimates of LGD and EAD come to what was realised.
rules:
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
