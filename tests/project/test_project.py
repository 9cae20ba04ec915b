"""The packaging and the manual."""

import os
import re
import shutil
import subprocess
import sys
import tomllib
import zipfile

import yaml

import smpp


def test_conda_users_get_the_same_pinned_packages(root):
    project = tomllib.loads((root / "pyproject.toml").read_text())["project"]
    extras = re.search(r'"\.\[(notebooks.*)\]"', (root / "Makefile").read_text())[1].split(",")
    optional = project["optional-dependencies"]
    wanted = project["dependencies"] + [x for extra in extras for x in optional[extra]]
    listed = yaml.safe_load((root / "environment.yml").read_text())["dependencies"][-1]["pip"]
    assert listed == ["--constraint constraints.txt", "--editable .", *sorted(wanted)]

    pins = (root / "constraints.txt").read_text().lower().replace("_", "-").splitlines()[1:]
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+", pin) for pin in pins)
    names = {re.match(r"[\w-]+", x)[0] for group in [wanted, *optional.values()] for x in group}
    assert names <= {pin.split("==")[0] for pin in pins}


def test_the_manuals_examples_run(root, losses, examples, monkeypatch, capsys):
    monkeypatch.chdir(losses.parent)
    for page in [root / "README.md", *(root / "docs").glob("*.md")]:
        exec(examples(page), {})
    assert "Mean of Loss" in capsys.readouterr().out


def test_every_public_name_is_in_the_manual_and_every_link_leads_somewhere(root):
    interface = (root / "docs" / "interface.md").read_text("utf-8")
    assert [name for name in smpp.__all__ if f"`{name}(" not in interface] == []
    pages = {path: path.parent for path in [root / "README.md", *(root / "docs").glob("*.md")]}
    pages |= dict.fromkeys((root / "notebooks" / "text").glob("*.pct.py"), root / "notebooks")
    for page, folder in pages.items():
        links = re.findall(
            r"(?<!\w)\[[^\]]+\]\((?!http)([\w./-]+\.\w+|[\w./]+/)[#)]", page.read_text("utf-8")
        )
        assert [link for link in links if not (folder / link).exists()] == [], page.name


def test_the_wheel_works_where_nothing_is_writable(root, tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    shutil.copytree(root / "smpp", source / "smpp", ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(root / name, source)
    build = "import setuptools.build_meta as m; m.build_wheel('..')"
    subprocess.run([sys.executable, "-c", build], cwd=source, check=True, capture_output=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(site)
    assert (site / "smpp" / "data" / "published_coverage.csv").exists()

    # A file in place of each cache folder stops root too, which permissions would not.
    for blocked in [
        tmp_path / "home",
        *(x.parent / "__pycache__" for x in site.rglob("__init__.py")),
    ]:
        blocked.touch()
    code = (
        "import smpp, sys; print(smpp.__file__); "
        "print(smpp.mean_interval(smpp.Pattern(range(9), [1, 2, 6] * 3)).estimate); "
        "print(*{'pandas', 'matplotlib', 'shapely', 'scipy.stats'} & set(sys.modules))"
    )
    environment = {"HOME": str(tmp_path / "home"), "PATH": os.environ["PATH"]}
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=site, env=environment, capture_output=True, text=True
    )
    assert done.stdout.split() == [str(site / "smpp" / "__init__.py"), "3.0"], done.stderr
