"""The form, held to the schema."""

from typing import Annotated, Literal

import pytest
from pydantic import Field, create_model

from postprocess.labels import case_words
from throatline.app.form import form
from workflows import units
from workflows.case.fields import Choice, Count, FileName, Pressure
from workflows.case.section import Section
from workflows.intake.schema import WholeCase, section_models
from workflows.sweeps.values import read_value

FIELDS = form()["fields"]
# Their keys come and go with their solvers, and make do with the help that their types give.
UNSETTLED = ("jet.", "viscous.")


def test_every_key_of_every_section_has_a_field():
    keys = {
        f"{name}.{k}" for name, kind in section_models(WholeCase).items() for k in kind.model_fields
    }
    assert keys - set(FIELDS) == {"nozzle.reading"}


def test_every_field_has_a_line_of_help_and_every_line_a_field():
    written = {
        f"{section}.{key}".removeprefix("case.")
        for section, lines in case_words().items()
        for key in lines.keys() - {"_"}
    }
    unmatched = {key for key in written ^ set(FIELDS) if not key.startswith(UNSETTLED)}
    assert not unmatched, "add or remove these in postprocess/case_words.toml"


def test_the_layout_names_only_what_exists():
    layout = form()
    known = {*FIELDS, *layout["alternatives"], *section_models(WholeCase)}
    options = [keys for one in layout["alternatives"].values() for keys in one["options"].values()]
    lists = [*(group["items"] for group in layout["main"]), *options, *layout["only"].values()]
    assert {key for keys in lists for key in keys} <= known
    for key, rules in layout["only"].items():
        allowed = FIELDS[key]["choices"] if key in FIELDS else ["on"]
        assert {value for values in rules.values() for value in values} <= set(allowed)


def test_every_unit_on_offer_is_read_and_a_bare_number_is_what_the_form_says():
    measured = {key: field for key, field in FIELDS.items() if "units" in field}
    assert {"chamber.pressure", "nozzle.length_fraction", "thruster.stress"} <= set(measured)
    for key, field in measured.items():
        assert all(read_value(key, f"0.5 {unit}") > 0 for unit in field["units"]), key
        assert read_value(key, f"0.5 {field['bare']}") == read_value(key, 0.5) == 0.5, key


def test_a_section_that_is_added_later_gets_its_fields():
    class Igniter(Section):
        feed_pressure: Pressure | None = None
        kind: Annotated[Literal["torch", "spark"], Choice] = "torch"
        sparks: Count = Field(3, description="In a second.")
        curve: FileName | None = None

    later = form(create_model("Later", __base__=WholeCase, igniter=(Igniter | None, None)))
    (section,) = (one for one in later["sections"] if one["key"] == "igniter")
    pressure, kind, sparks, curve = (later["fields"][key] for key in section["fields"])
    assert section["switch"] and section["title"] == "Igniter"
    assert pressure["label"] == "Feed pressure" and units.PRESSURE.example in pressure["help"]
    assert {"bar", "psi"} <= set(pressure["units"]) and pressure["bare"] == "Pa"
    assert (kind["choices"], kind["default"]) == (["torch", "spark"], "torch")
    assert (sparks["help"], sparks["default"]) == ("In a second.", "3") and curve["file"]


def file_keys(model, path=()):
    for name, field in model.model_fields.items():
        if repr(FileName.__metadata__[0]) in repr(field.annotation):
            yield (*path, name)
    for name, inner in section_models(model).items():
        yield from file_keys(inner, (*path, name))


@pytest.mark.parametrize("path", list(file_keys(WholeCase)), ids=".".join)
def test_a_case_owns_up_to_every_file_that_it_names(path):
    """The working folder's limits rest on this."""
    named = "table.csv"
    for key in reversed(path):
        named = {key: named}
    assert list(WholeCase.model_validate({"gas": {}} | named).files()) == ["table.csv"]
