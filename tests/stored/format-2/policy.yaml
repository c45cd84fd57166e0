format: 1
name: demanding
extends: irb
rules:
  auc:
    thresholds:
      high: {value: {below: 0.9}}
    samples: [out_of_time]
