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
from smpp import compendium, plots
from smpp.compendium import report, trials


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
    result, run = smpp.mean_interval(pattern), compendium.Run("example", "")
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
        "difference_interval()": smpp.difference_interval(pattern, field.sample(box, rng=2)),
        "compendium.Run": run,
        "compendium.Checks": compendium.Checks(run),
        "compendium.report.read()": report.read("", "", ""),
        "compendium.trials.TUNED": trials.TUNED,
        "compendium.trials.measure()": trials.measure([pattern])[0],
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


def public_names():
    """Each public function, class and constant, by its name below `smpp`."""
    found = {name: getattr(smpp, name) for name in smpp.__all__}
    for module in (plots, compendium, report, trials):
        own = [k for k, x in vars(module).items() if inspect.getmodule(x) is module and k[0] != "_"]
        prefix = module.__name__.removeprefix("smpp.")
        found |= {f"{prefix}.{k}": getattr(module, k) for k in getattr(module, "__all__", own)}
    return found


def report_parameters():
    """What `make report` takes."""
    from tools.report import OPTIONAL, REQUIRED

    return [*REQUIRED, *OPTIONAL]


def record(root):
    public = public_names()
    makefiles = "".join(x.read_text("utf-8") for x in [root / "Makefile", *root.glob("tools/*.mk")])
    return {
        "names": {name: arguments(x) for name, x in public.items() if callable(x)},
        "constants": [name for name, x in public.items() if not callable(x)],
        "report": report_parameters(),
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
