# The file has no defaults. Under `irb` that rejects a rating system; a review of migration only notes it.
format: 1
name: migration-review
title: Review of migration, without a back-test
extends: irb
rules:
  no_outcomes:
    thresholds:
      high: null
      medium: {value: {at_most: 0}}
