# Explanations. Only stated reasons that are plainly false reject a model.
rules:
  attributions:
    title: The model cannot be explained
    check: explanation.additivity
    kinds: [pd, rating, lgd, ead]
    required: true
    provision: ECB guide to internal models, overarching principles, paragraph 62
  effect_direction:
    title: An input works against its expected sign
    check: explanation.dependence
    kinds: [pd, rating, lgd, ead]
    scope: columns
    required: true
    thresholds:
      medium: {value: {at_least: 0.75}, size: {at_least: 0.25}}
      low: {value: {at_least: 0.25}, size: {at_least: 0.10}}
    provision: ECB guide to internal models, overarching principles, paragraph 62
    recommendation: Constrain the input to its expected direction, or explain why the expectation is wrong.
  unlike_simple_model:
    title: The model leans on other inputs than a simple one
    check: explanation.simple_challenger
    kinds: [pd, rating, lgd, ead]
    thresholds:
      low: {margin: {at_most: 0}, shares_leader: {equals: false}}
    provision: ECB guide to internal models, overarching principles, paragraph 62
    recommendation: Show that the leading inputs are real drivers of risk, and not noise or a leak.
  driver_perturbation:
    title: Changing the drivers does no more than changing random inputs
    check: explanation.perturbation
    kinds: [pd, rating, lgd, ead]
    scope: any
    required: true
    thresholds:
      medium:
        - {tool: {equals: shap}, margin_lower: {at_most: 0}, n: {at_least: 30}}
        - {tool: {equals: stated}, margin_lower: {at_most: 0}, n: {at_least: 30}}
      low: {margin_lower: {at_most: 0}, n: {at_least: 30}}
    provision: Regulation B, 12 CFR 1002.9(b)(2)
    recommendation: Do not give these drivers as reasons until a method is found that passes the test.
  driver_neighbours:
    title: The drivers predict the decision no better than random inputs
    check: explanation.nearest_neighbour
    kinds: [pd, rating, lgd, ead]
    scope: any
    required: true
    thresholds:
      medium: {tool: {equals: stated}, margin_upper: {below: 0.10}, margin_lower: {at_most: 0}, n: {at_least: 30}}
      low: {margin: {below: 0.02}, margin_lower: {at_most: 0}, n: {at_least: 30}}
    provision: Regulation B, 12 CFR 1002.9(b)(2)
    recommendation: Check whether the drivers leave out inputs that decide the outcome.
  tools_disagree:
    title: SHAP and LIME agree no more than by chance
    check: explanation.tool_consistency
    kinds: [pd, rating, lgd, ead]
    thresholds:
      low: {margin: {below: 0.05}, margin_lower: {at_most: 0}, n: {at_least: 30}}
    provision: ECB guide to internal models, overarching principles, paragraph 43(d)
    recommendation: Use the tool that does better in the fidelity tests, and record why.
  models_disagree:
    title: The challengers give other reasons
    check: explanation.model_consistency
    kinds: [pd, rating, lgd, ead]
    thresholds:
      low: {margin: {below: 0.05}, margin_lower: {at_most: 0}, n: {at_least: 30}}
    recommendation: Find why the models differ before presenting the drivers as causes of risk.
  drivers_unstable:
    title: The drivers change with the seed
    check: explanation.seed_consistency
    kinds: [pd, rating, lgd, ead]
    scope: any
    thresholds:
      medium: {tool: {equals: shap}, correlated_upper: {below: 0.50}}
      low: {correlated_upper: {below: 0.60}}
    provision: ECB guide to internal models, overarching principles, paragraph 43(d)
    recommendation: Give fewer reasons, or compute them from more points.
  lime_fit:
    title: LIME does not fit the model
    check: explanation.lime_fit
    kinds: [pd, rating, lgd, ead]
    thresholds:
      low: {upper: {below: 0.05}}
    provision: ECB guide to internal models, overarching principles, paragraph 43(d)
    recommendation: Do not rely on LIME for this model.
  no_path:
    title: Few applicants have a path to acceptance
    check: explanation.usability
    kinds: [pd, rating]
    required: true
    thresholds:
      low: {upper: {below: 0.25}}
    recommendation: Do not suggest to applicants that acting on their reasons would reverse the decision.
  reason_codes:
    title: Reason codes cannot be given
    check: explanation.reason_codes
    kinds: [pd, rating]
    required: true
    provision: Regulation B, 12 CFR 1002.9(b)(2)
  reasons_untrue:
    title: The stated reasons are not the model's principal reasons
    check: explanation.stated_reasons
    kinds: [pd, rating]
    required: true
    thresholds:
      high: {upper: {below: 0.50}, n: {at_least: 30}}
      medium: [{upper: {below: 0.80}}, {omitted_lower: {above: 0.20}}]
    provision: Regulation B, 12 CFR 1002.9(b)(2)
    recommendation: Derive each applicant's reasons from the model that made the decision.
  reasons_generic:
    title: The stated reasons are not specific to the applicant
    check: explanation.stated_reasons
    kinds: [pd, rating]
    thresholds:
      medium: {specificity_upper: {below: 0.50}}
    provision: Regulation B, 12 CFR 1002.9(b)(2)
    recommendation: Rank the reasons for each applicant, not once for the whole model.
  reasons_not_scored:
    title: A stated reason is no input of the model
    check: explanation.stated_reasons
    kinds: [pd, rating]
    thresholds:
      medium: {unscored_lower: {above: 0.05}}
      low: {unscored: {above: 0}}
    provision: Regulation B, 12 CFR 1002.9(b)(2)
    recommendation: Map the code to its inputs under 'reasons.codes', or show that a rule outside the model gave it.
