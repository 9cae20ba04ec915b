"""The public interface as plain data.

To record a release, run this file in a checkout of it, with that checkout on PYTHONPATH, and keep
what it prints as tests/data/interface-VERSION.json.
"""

import ast
import inspect
import json
import re
from pathlib import Path

import smpp


def arguments(function):
    """Each argument as [name, kind, the repr of its default or None]."""
    return [
        [x.name, x.kind.name, None if x.default is x.empty else repr(x.default)]
        for x in inspect.signature(function).parameters.values()
    ]


def members(value):
    """An object's public attributes: a method's arguments, and None for anything else."""
    found = {name: getattr(value, name) for name in dir(value) if not name.startswith("_")}
    return {name: arguments(x) if inspect.ismethod(x) else None for name, x in found.items()}


def specimens():
    """One of everything that a user can make or be given."""
    box, field = smpp.Box([0, 0], [10, 10]), smpp.StableField(1.5)
    pattern = field.sample(box, rng=1)
    result = smpp.mean_interval(pattern)
    return {
        "Box": box,
        "Ball": smpp.Ball([0, 0], 1),
        "Polygon": smpp.Polygon([(0, 0), (1, 0), (0, 1)]),
        "GaussianFilter": smpp.GaussianFilter(),
        "ExponentialFilter": smpp.ExponentialFilter(),
        "BallFilter": smpp.BallFilter(),
        "Filter": smpp.Filter(lambda x: x[:, 0], 1, 1),
        "StableLaw": smpp.StableLaw(1.5),
        "StableField": field,
        "Pattern": pattern,
        "continuous_limit()": smpp.continuous_limit(field, box),
        "marked_limit()": smpp.marked_limit(field),
        "subsampling_distribution()": smpp.subsampling_distribution(pattern, 0.3),
        "mean_interval()": result,
        "mean_interval().confidence_interval": result.confidence_interval,
        "mean_interval().tail_index": result.tail_index,
    }


def layouts():
    """The order of each table's columns, and of the fields of each result that unpacks."""
    field, box = smpp.StableField(1.5), smpp.Box([0, 0], [10, 10])
    tuples = {name: x._fields for name, x in specimens().items() if isinstance(x, tuple)}
    tables = {
        "coverage_study()": smpp.coverage_study(field, box, replicates=1, rng=1),
        "replicate_tables()": smpp.replicate_tables(alphas=[1.5], replicates=1, rng=1),
    }
    return {name: list(x) for name, x in (tuples | tables).items()}


def parameters(notebook):
    """The names that a notebook's parameters cell sets."""
    cells = json.loads(notebook.read_bytes())["cells"]
    code = ["".join(x["source"]) for x in cells if "parameters" in x["metadata"].get("tags", [])]
    nodes = ast.walk(ast.parse("\n".join(code)))
    return [x.id for x in nodes if isinstance(x, ast.Name) and isinstance(x.ctx, ast.Store)]


def record(root):
    public = {name: getattr(smpp, name) for name in smpp.__all__}
    makefiles = "".join(x.read_text("utf-8") for x in [root / "Makefile", *root.glob("tools/*.mk")])
    return {
        "names": {name: arguments(x) for name, x in public.items() if callable(x)},
        "attributes": {name: members(x) for name, x in specimens().items()},
        "layouts": layouts(),
        "notebooks": {x.stem: parameters(x) for x in sorted(root.glob("notebooks/*.ipynb"))},
        "targets": re.findall(r"^([a-z-]+):.*##", makefiles, re.M),
    }


if __name__ == "__main__":
    lines = []
    for part, content in record(Path.cwd()).items():
        if isinstance(content, dict):
            rows = ",\n".join(f"  {json.dumps(k)}: {json.dumps(x)}" for k, x in content.items())
            lines.append(f' "{part}": {{\n{rows}\n }}')
        else:
            lines.append(f' "{part}": {json.dumps(content)}')
    print("{", ",\n".join(lines), "}", sep="\n")
