"""The manual, held to the code."""

import re

import pytest

from support import ROOT
from workflows import build
from workflows.case_file import load_case, section_models
from workflows.intake import load_work
from workflows.resources import Machine
from workflows.schema import Case

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def keys_of(model):
    sections = section_models(model)
    inner = (key for section in sections.values() for key in keys_of(section))
    return {*model.model_fields, *inner}


def test_every_case_key_is_in_the_reference():
    text = (ROOT / "docs" / "case-file.md").read_text()
    named = " ".join(re.findall(r"`[^`]+`|^## .*", text, re.MULTILINE))
    assert {key for key in keys_of(Case) if not re.search(rf"\b{key}\b", named)} == set()


def test_the_python_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (code,) = re.findall(
        r"```python\n(.*?)```", (ROOT / "docs" / "architecture.md").read_text(), re.S
    )
    names = {}
    exec(code, names)
    assert names["design"].performance.thrust == pytest.approx(20e3)


def test_the_jets_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (code,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "jet.md").read_text(), re.S)
    names = {}
    exec(code, names)
    assert names["speed_on_the_axis"][0] == pytest.approx(0.9 * (1.4 * 287 * 290) ** 0.5, rel=0.05)


def test_the_sweeps_example_has_its_members(tmp_path):
    (text,) = re.findall(r"```yaml\n(.*?)```", (ROOT / "docs" / "sweeps.md").read_text(), re.S)
    (tmp_path / "trade.yaml").write_text(text)
    members = load_work([str(tmp_path / "trade.yaml")], tmp_path, Machine()).sweeps["trade"]
    assert [member.refusal for member in members] == [""] * 15


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [heading.lower().replace(" ", "-") for heading in headings]


def test_the_readmes_case_gives_its_thrust(tmp_path):
    (text,) = re.findall(r"```yaml\n(.*?)```", PAGES[0].read_text(), re.S)
    (tmp_path / "engine.yaml").write_text(text)
    operation = build.design(load_case(tmp_path / "engine.yaml")).operation
    assert (operation.state, operation.thrust) == ("full", pytest.approx(5000))
