format: 2
name: demanding
extends: irb
rules:
  auc:
    thresholds:
      high: {value: {below: 0.9}}
    samples: [out_of_time]
  regional_ks:
    title: Weak separation in a region
    check: discrimination.ks
    scope: segments
    by: [region]
    when_unmatched: low
    thresholds:
      medium: {upper: {below: 0.2}}
