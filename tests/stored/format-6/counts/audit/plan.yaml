format: 2
name: stored-counts
kind: rating
counts: {rows: obligors, defaults: defaults}
master_scale:
  A: {pd: 0.002}
  B: {pd: 0.02}
  C: {pd: 0.1}
master_scale_file: scale.csv
simulated: true
data: counts.csv
target: defaults
date: year
horizon_months: 12
grade: grade
