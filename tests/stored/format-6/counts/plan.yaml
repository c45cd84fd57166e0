format: 2
name: stored-counts
kind: rating
simulated: true
data: counts.csv
counts: {rows: obligors, defaults: defaults}
grade: grade
master_scale: scale.csv
date: year
horizon_months: 12
