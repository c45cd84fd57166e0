# Copy to .gitlab-ci.yml in the repository that holds plan.yaml, policy.yaml, waivers.yaml and a
# requirements.txt that names mrm-audit. Set MLFLOW_TRACKING_URI as a masked CI/CD variable.
stages: [gate, promote]

default:
  image: python:3.11
  before_script:
    - apt-get update
    - apt-get install -y libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0
    - pip install -r requirements.txt

gate:
  stage: gate
  script:
    - mrm audit plan.yaml --out audit --policy policy.yaml --waivers waivers.yaml
    - mrm gate audit --policy policy.yaml --waivers waivers.yaml --junit gate.xml --markdown gate.md
  artifacts:
    when: always
    paths: [audit, gate.md]
    reports:
      junit: gate.xml

promote:
  stage: promote
  rules:
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
      when: manual
  script:
    - mrm promote audit --alias production --policy policy.yaml --waivers waivers.yaml
