"""A program written against a release keeps working."""

import json
from pathlib import Path

import interface_record
import pytest

RELEASES = sorted((Path(__file__).parents[1] / "data").glob("interface-*.json"))


@pytest.fixture(scope="module")
def today(root):
    return interface_record.record(root)


@pytest.fixture(params=RELEASES, ids=lambda path: path.stem)
def released(request):
    return json.loads(request.param.read_bytes())


def accepts(new, old):
    """Whether each call that fitted the `old` arguments fits the `new` ones, and means the same."""
    new_by_name = {name: (place, kind, default) for place, (name, kind, default) in enumerate(new)}
    for place, (name, kind, default) in enumerate(old):
        if name not in new_by_name:
            return False
        new_place, new_kind, new_default = new_by_name.pop(name)
        if kind != "KEYWORD_ONLY" and (new_place, new_kind) != (place, kind):
            return False
        if default not in (None, new_default):
            return False
    return all(default is not None for _, _, default in new_by_name.values())


def test_names_and_arguments(today, released):
    now = today["names"]
    assert [k for k, old in released["names"].items() if not accepts(now[k], old)] == []


def test_attributes_and_methods(today, released):
    broken = []
    for owner, members in released["attributes"].items():
        for name, old in members.items():
            new = today["attributes"][owner].get(name, "gone")
            if new == "gone" or (old is None) != (new is None) or not accepts(new or [], old or []):
                broken.append(f"{owner}.{name}")
    assert broken == []


def test_columns_and_tuples(today, released):
    assert {name: today["layouts"][name] for name in released["layouts"]} == released["layouts"]


def test_notebook_parameters(today, released):
    for notebook, names in released["notebooks"].items():
        assert set(names) <= set(today["notebooks"][notebook]), notebook


@pytest.mark.parametrize("part", ["targets", "constants", "report"])
def test_make_targets_constants_and_the_report_s_parameters(today, released, part):
    assert set(released.get(part, [])) <= set(today[part])


@pytest.mark.parametrize(
    ("changed", "fits"),
    [
        (lambda a, b=1, *, c=2, d=3: 0, True),
        (lambda a=0, b=1, c=2: 0, True),
        (lambda b=1, a=0, *, c=2: 0, False),
        (lambda a, *, b=1, c=2: 0, False),
        (lambda a, b=1, *, c=3: 0, False),
        (lambda a, b, *, c=2: 0, False),
        (lambda a, b=1, *, c=2, d: 0, False),
        (lambda a, b=1: 0, False),
    ],
)
def test_the_comparison_tells_additions_from_breaks(changed, fits):
    old = interface_record.arguments(lambda a, b=1, *, c=2: 0)
    assert accepts(interface_record.arguments(changed), old) == fits
