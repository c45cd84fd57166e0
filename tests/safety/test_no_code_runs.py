"""Plans, contracts, policies, waivers and templates run no code. Models: see tests/tracking."""

from pathlib import Path

import pytest

import mrm
from mrm.governance.policy import load_policy
from mrm.governance.waivers import load_waivers
from mrm.plan import load_plan
from mrm.plan.contract import load_contract


@pytest.mark.parametrize(
    "load", [load_plan, load_contract, load_waivers, lambda path: load_policy(str(path))]
)
def test_a_yaml_tag_builds_no_object(load):
    Path("file.yaml").write_text("name: !!python/object/apply:os.mkdir [mark]")
    with pytest.raises(mrm.InputError, match="runs no code"):
        load(Path("file.yaml"))
    assert not Path("mark").exists()


def test_a_comparison_in_a_contract_is_no_expression(write_yaml):
    with pytest.raises(mrm.InputError, match="compare"):
        load_contract(write_yaml("contract.yaml", {"compare": ["__import__('os').mkdir('mark')"]}))
    assert not Path("mark").exists()


def test_the_text_of_a_policy_is_no_template(small_audit):
    text = "{{ 6 * 7 }} {0.__class__} %(value)s"
    rule = {"title": text, "check": "discrimination.auc", "thresholds": {"low": {"value": {"below": 1}}}}
    small_audit(rules={"odd": rule | {"recommendation": text}})
    Path("templates").mkdir()
    Path("templates/report.html").write_text(
        "{% for f in verdict.findings %}{{ f.recommendation }}{% endfor %}"
    )
    mrm.report("audit", formats="html", templates="templates")
    assert text in Path("audit/report.html").read_text()


def test_a_banks_template_stays_in_the_sandbox(small_audit):
    small_audit()
    Path("templates").mkdir()
    Path("private.txt").write_text("Not for the report")
    for template, words in {
        "{{ cycler.__init__.__globals__.os.mkdir('mark') }}": "unsafe",
        "{{ '{0.__class__.__name__}'.format(evidence) }}": "unsafe",
        "{{ evidence.parse_file('private.txt') }}": "unsafe",
        "{{ evidence.results.clear() }}": "unsafe",
        "{% include '../private.txt' %}": "private.txt",
        f"{{% include '{Path('private.txt').resolve().as_posix()}' %}}": "private.txt",
    }.items():
        Path("templates/report.html").write_text(template)
        with pytest.raises(mrm.InputError, match=f"A template failed.*{words}"):
            mrm.report("audit", formats="html", templates="templates")
    assert not Path("mark").exists()
    assert not Path("audit/report.html").exists()
    assert mrm.verify("audit").passed
