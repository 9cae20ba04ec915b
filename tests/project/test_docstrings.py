"""Every public name is documented as SciPy's users expect. pytest runs the examples as doctests."""

import inspect
import re

import pytest

import smpp


def public(module):
    own = [k for k, x in vars(module).items() if inspect.getmodule(x) is module and k[0] != "_"]
    for name in getattr(module, "__all__", own):
        value = getattr(module, name)
        if inspect.ismodule(value):
            yield from public(value)
        elif callable(value):
            yield f"{module.__name__}.{name}", value


PUBLIC = dict(public(smpp))
HELPERS = [name for name in PUBLIC if name.startswith("smpp.compendium.")]


def lacks(value):
    """The sections and the arguments that a docstring leaves out."""
    _, *parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.cleandoc(value.__doc__ or ""), flags=re.M)
    sections = dict(zip(parts[::2], parts[1::2], strict=True))
    missing = [] if ">>> " in sections.get("Examples", "") else ["Examples"]
    if inspect.isclass(value) and "Parameters" not in sections:
        return missing + ["Parameters or Attributes"] * ("Attributes" not in sections)
    signature = inspect.signature(value)
    returns = not inspect.isclass(value) and signature.return_annotation not in (None, "None")
    missing += ["Returns"] * (returns and "Returns" not in sections)
    headings = re.findall(r"^\S[^:\n]*", sections.get("Parameters", ""), flags=re.M)
    described = re.findall(r"\w+", " ".join(headings))
    return missing + [name for name in signature.parameters if name not in described]


@pytest.mark.parametrize("name", [name for name in PUBLIC if name not in HELPERS])
def test_a_public_name_has_every_section(name):
    assert lacks(PUBLIC[name]) == []


@pytest.mark.parametrize("name", HELPERS)
def test_a_notebooks_helper_has_a_sentence(name):
    summary = inspect.cleandoc(PUBLIC[name].__doc__ or "").split("\n\n")[0]
    assert summary.endswith(".")


def test_what_is_left_out_is_noticed():
    def function(a, b):
        """A summary.

        Parameters
        ----------
        a : int
            Not b.
        """

    assert lacks(function) == ["Examples", "Returns", "b"]
    assert lacks(type("Bare", (), {})) == ["Examples", "Parameters or Attributes"]
