# Copy to .github/workflows/model-gate.yml in the repository that holds plan.yaml, policy.yaml,
# waivers.yaml and a requirements.txt that names mrm-audit.
name: Model gate
on:
  pull_request:
  schedule:
    - cron: "0 5 * * 1" # waivers expire and audits age, even when nothing is pushed
permissions:
  contents: read
jobs:
  gate:
    runs-on: ubuntu-latest
    env:
      MLFLOW_TRACKING_URI: ${{ secrets.MLFLOW_TRACKING_URI }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Install
        run: |
          sudo apt-get update
          sudo apt-get install -y libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0
          pip install -r requirements.txt
      - name: Audit
        run: mrm audit plan.yaml --out audit --policy policy.yaml --waivers waivers.yaml
      - name: Gate
        run: mrm gate audit --policy policy.yaml --waivers waivers.yaml --junit gate.xml --markdown "$GITHUB_STEP_SUMMARY"
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: audit
          path: |
            audit
            gate.xml
