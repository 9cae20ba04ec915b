"""The kernels' cache, tried on a small package whose kernel reads two other files."""

import importlib
import io
import itertools
import os
import sys

import numba
import pytest
from numba.core import codegen, compiler, cpu, dispatcher

from smpp._core import support
from smpp._core.support import caching

FILES = {
    "__init__.py": "",
    "constants.py": "FACTOR = 2",
    "unrelated.py": "",
    "parts.py": (
        "from smpp._core.support.compiling import inlined\nfrom .constants import FACTOR\n"
        "@inlined\ndef scaled(x): return FACTOR * x"
    ),
    "loops.py": (
        "from smpp._core.support.compiling import kernel\nfrom . import parts\n"
        "@kernel(allocates=False)\ndef total(x): return parts.scaled(x) + 1"
    ),
}
PACKAGES = (f"toy{k}" for k in itertools.count())


@pytest.fixture
def package(tmp_path, monkeypatch):
    folder = tmp_path / next(PACKAGES)
    folder.mkdir()
    for name, text in FILES.items():
        (folder / name).write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    return folder


def imported(package):
    for name in [name for name in sys.modules if name.split(".")[0] == package.name]:
        del sys.modules[name]
    return importlib.import_module(f"{package.name}.loops").total


def run(package):
    """What a new import computes, and whether it had to compile."""
    total = imported(package)
    return total(10), bool(total.stats.cache_misses)


def edit(path, old, new):
    path.write_text(path.read_text().replace(old, new))


def test_a_change_in_anything_that_a_kernel_uses_compiles_it_again(package):
    assert [run(package), run(package)] == [(21, True), (21, False)]
    (package / "unrelated.py").write_text("x = 1")
    assert run(package) == (21, False)
    edit(package / "parts.py", "* x", "+ x")
    assert run(package) == (13, True)
    edit(package / "constants.py", "2", "3")
    assert run(package) == (14, True)
    assert {path.name for path in package.iterdir()} == set(FILES)


def test_an_upgrade_under_a_running_process_does_not_poison_the_cache(package):
    old = imported(package)
    edit(package / "constants.py", "2", "3")
    assert old(10) == 21
    assert run(package) == (31, True)


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[:200],
        lambda content: content[:900] + bytes([content[900] ^ 1]) + content[901:],
    ],
    ids=["empty", "cut short", "one bit"],
)
def test_a_damaged_file_is_replaced(damage, package):
    run(package)
    (path,) = caching.folder().iterdir()
    path.write_bytes(damage(path.read_bytes()))
    assert [run(package), run(package)] == [(21, True), (21, False)]


def test_a_cache_that_cannot_be_written_costs_only_time(package, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    # A file in place of the folder stops root too, which permissions would not.
    caching.folder().parent.touch()
    assert run(package) == (21, True)
    caching.folder().parent.unlink()
    monkeypatch.setattr(os, "fsync", full)
    assert run(package) == (21, True)
    assert list(caching.folder().iterdir()) == []


def test_only_files_unused_for_a_month_are_dropped(package):
    caching.folder().mkdir(parents=True)
    stale, recent, foreign = (caching.folder() / x for x in ("a.nbc", "b.nbc", "c.txt"))
    for path in (stale, recent, foreign):
        path.touch()
    for path in (stale, foreign):
        os.utime(path, (0, 0))
    run(package)
    assert [path.exists() for path in (stale, recent, foreign)] == [False, True, True]


@pytest.mark.parametrize(
    ("terminal", "module", "quiet", "told"),
    [
        (True, "io", "", 1),
        (False, "ipykernel.iostream", "", 1),
        (False, "io", "", 0),
        (True, "io", "1", 0),
    ],
)
def test_a_person_is_told_once_why_they_wait(terminal, module, quiet, told, package, monkeypatch):
    stream = type("Stream", (io.StringIO,), {"isatty": lambda _: terminal, "__module__": module})()
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setenv("TQDM_DISABLE", quiet)
    for _ in range(2):  # The second round finds the cache full.
        caching.announce_compiling.cache_clear()
        total = imported(package)
        assert (total(10), total(1.5)) == (21, 4)
    assert stream.getvalue().count("compiling") == told


def changed(*arguments, **keywords):
    raise TypeError("numba has changed this")


def hide(monkeypatch, module):
    """Make importing one of numba's modules fail, as it would for an smpp that starts now."""
    monkeypatch.setitem(sys.modules, module, None)
    monkeypatch.delitem(sys.modules, caching.__name__)
    monkeypatch.delattr(support, "caching")


def pass_one_more_argument(monkeypatch, method):
    original = getattr(caching.KernelCache, method)
    monkeypatch.setattr(caching.KernelCache, method, lambda *given: original(*given, "new"))


def use_another_kind_of_cache(monkeypatch):
    monkeypatch.setattr(dispatcher, "NullCache", type("Other", (dispatcher.NullCache,), {}))


CHANGES = {
    "import": lambda patch: hide(patch, "numba.misc.appdirs"),
    "decoration: the base class": lambda patch: patch.setattr(
        caching.KernelCache, "__abstractmethods__", {"new"}
    ),
    "decoration: the attribute": use_another_kind_of_cache,
    "load: the call": lambda patch: pass_one_more_argument(patch, "load_overload"),
    "load: rebuilding": lambda patch: patch.delattr(compiler.CompileResult, "_rebuild"),
    "save: the call": lambda patch: pass_one_more_argument(patch, "save_overload"),
    "save: reducing": lambda patch: patch.setattr(compiler.CompileResult, "_reduce", changed),
    "load and save: the processor": lambda patch: patch.delattr(codegen.CPUCodegen, "magic_tuple"),
}


@pytest.mark.parametrize("change", CHANGES.values(), ids=CHANGES)
def test_kernels_run_uncached_if_numbas_private_parts_change(change, package, monkeypatch):
    change(monkeypatch)
    assert [run(package), run(package)] == [(21, True), (21, True)]


@pytest.mark.parametrize("gone", ["the class", "the options"])
def test_private_options_are_passed_only_if_numba_has_them(gone, package, monkeypatch):
    private = {"_nrt", "no_cfunc_wrapper"}
    assert private < set(imported(package).targetoptions)
    if gone == "the class":
        monkeypatch.delattr(cpu, "CPUTargetOptions")
    else:
        monkeypatch.setattr(cpu, "CPUTargetOptions", object)
    total = imported(package)
    monkeypatch.undo()
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(package.parent / "cache"))
    assert not private & set(total.targetoptions)
    assert total(10) == 21
