"""The command `smpp report`: its flags, what it prints, and the library's advice in its terms."""

import argparse
import ast
import atexit
import gc
import io
import json
import os
import re
import shlex
import sys
import textwrap
from collections.abc import Callable, Collection, Sequence
from typing import Any, TextIO

PARAMETERS = {
    "coords": "the columns of place or time, as in x,y; none takes the rows in their order",
    "mark": "the column whose mean you want",
    "exposure": "a column such as policy-years, for the mean per unit of it",
    "by": "a column of groups to compare",
    "cap": "count any larger value as this much",
    "min_tail_index": "assume no heavier tail than this: 1.25 by default, and higher is milder",
    "confidence_level": "0.95 by default",
    "over": "points, or window to weight each point by the area around it",
    "where": "keep only rows such as Status=Paid; repeat it for more values or columns",
    "window": "a map file, hull, two ends, or a box's lower and upper corners",
    "outside": "error, or drop to leave out the points beyond the window",
    "missing": "error, drop to leave out incomplete rows, or zero to count a blank mark as 0",
    "missing_codes": "values that stand for a missing one: -999,-99, or lon=0 for one column",
    "dayfirst": "true or false, if a date like 01/02/2024 is ambiguous",
    "decimal": ". or , if a number like 1,234 is ambiguous",
    "encoding": "the text's encoding, such as cp1252",
    "sheet": "a workbook's sheet, or a GeoPackage's layer",
    "output": "the page's path; report.html by default",
    "output_dir": "a folder that also gets the figures, and the tables as CSV",
}
_REPEATABLE = ("coords", "where", "missing_codes")
# The failures that a user can cause. Any other is a bug, and keeps its traceback.
FAILURES = (ValueError, TypeError, OSError, ImportError, MemoryError)
_WINDOWS = os.name == "nt"
_LITERAL = r"""'[^']*'|"[^"]*"|\[[^\]]*\]|\{[^}]*\}|True|False|None|-?\d+(?:\.\d+)?(?:e[+-]?\d+)?"""
# Advice that only a programmer can follow, and what to say instead.
_PHRASES = {
    r"; slope_interval estimates such a trend|, as with pandas' \S+\(\)": "",
    r"load [^;.]* (pass them to Pattern|a data frame)": "save only the part that you need",
    r"pass one as a GeoDataFrame": "save one as a file of its own",
    r"pass window=smpp\S*geometry": "save the window with no coordinate system",
    r"a Box, a Ball or, for one, a pair of ends": "a map file, or a box's two corners",
}


def main(words: Sequence[str] | None = None) -> None:
    """Run the command on `words`, or on those that were typed."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # Its encoding may lack a column's letters.
            stream.reconfigure(errors="backslashreplace")
    given = vars(_parser().parse_args(_joined(sys.argv[1:] if words is None else words)))
    path, as_json = given.pop("file"), given.pop("json", False)
    # Searching the libraries' objects for garbage, again and again, would take a third of the time.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    # Imported here, so that --help and a misspelt flag answer at once.
    from . import data, writing

    if len(given.get("coords", [])) == 1:
        given["coords"] = given["coords"][0]  # It may hold commas, whereas repeats are whole names.
    try:
        if not (given.get("coords") and given.get("mark")):
            example = _example(path, *data.suggested(path, given))
            _say(example, sys.stderr if as_json else sys.stdout)
            raise SystemExit(2)
        text, record = writing.write(path, given, lambda text: reworded(text, PARAMETERS, as_flag))
    except FAILURES as error:
        raise SystemExit(reworded(writing.failure(error), PARAMETERS, as_flag)) from None
    except KeyboardInterrupt:
        raise SystemExit(130) from None
    _say(json.dumps(record, indent=1, allow_nan=False) if as_json else text, sys.stdout)


def _example(path: str, columns: list[str], flags: dict[str, Any]) -> str:
    """What to say when no columns are named: the file's own, and a command to try."""
    command = " ".join(as_flag(k, x if isinstance(x, list) else [x]) for k, x in flags.items())
    return (
        textwrap.fill(f"The columns are: {', '.join(map(quoted, columns))}", 100)
        + "\nName those of place or time with --coords, and the one to average with --mark. "
        + f"For example:\n  smpp report {quoted(path)} {command}"
    )


def _say(text: str, stream: TextIO) -> None:
    try:
        print(text, file=stream, flush=True)
    except BrokenPipeError:  # A reader such as `head` has left. The flush at exit would fail too.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _joined(words: Sequence[str]) -> list[str]:
    """With a value such as -999,-99 joined to its flag, or argparse would take it for another."""
    joined: list[str] = []
    for word in words:
        if re.match(r"-[\d.]", word) and joined and re.fullmatch(r"--[a-z-]+", joined[-1]):
            joined[-1] += f"={word}"
        else:
            joined.append(word)
    return joined


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="smpp", description="Means of heavy-tailed values.")
    purpose = "Estimate the mean of a column, and write one HTML page about it."
    report = parser.add_subparsers(required=True).add_parser(
        "report",
        help=purpose,
        description=purpose,
        usage="smpp report FILE --coords COLUMNS --mark COLUMN [options]",
        epilog="With no columns named, it lists the file's columns and suggests a command.",
        argument_default=argparse.SUPPRESS,
        allow_abbrev=False,
    )
    report.add_argument("file", metavar="FILE", help="text, a workbook, Parquet or a map")
    for name, meaning in PARAMETERS.items():
        action = "append" if name in _REPEATABLE else "store"
        report.add_argument(as_flag(name, []), action=action, metavar="X", help=meaning)
    report.add_argument("--json", action="store_true", help="print the results as JSON")
    return parser


def reworded(text: str, names: Collection[str], spell: Callable[[str, list[str]], str]) -> str:
    """`text` with each of the parameters `names`, and its value, written by `spell`."""
    for phrase, instead in _PHRASES.items():
        text = re.sub(phrase, instead, text)
    any_name = "|".join(names)
    code_words = "|".join(name for name in names if "_" in name or name in ("coords", "dayfirst"))

    def respell(match: re.Match[str]) -> str:
        name = match["assigned"] or match["bare"]
        if not name:  # Text in quotes is the user's own.
            return match[0]
        try:
            return spell(name, _typed(ast.literal_eval(match["value"] or "[]")))
        except (ValueError, SyntaxError):
            return f"{spell(name, [])} {match['value']}"

    return re.sub(
        rf"(?<!\w)'[^']*'|\b(?P<assigned>{any_name})=(?P<value>{_LITERAL})?"
        rf"|\b(?P<bare>(?:{code_words})\b|(?<=: )(?:{any_name})(?= must ))",
        respell,
        text,
    )


def _typed(value: Any) -> list[str]:
    """A Python value as the words to type: one, or one for each column and value of a mapping."""
    if isinstance(value, dict):
        lists = {name: x if isinstance(x, list) else [x] for name, x in value.items()}
        return [f"{name}={item}" for name, items in lists.items() for item in items]
    if isinstance(value, list):
        return [",".join(map(str, value))] if value else []
    return [str(value).lower() if isinstance(value, bool | None) else str(value)]


def as_flag(name: str, values: list[str]) -> str:
    """As `smpp report` takes a parameter."""
    flag = "--" + name.replace("_", "-")
    return " ".join(f"{flag} {quoted(value)}" for value in values) or flag


def quoted(word: str) -> str:
    """A word as the system's shell needs it. Windows' cmd knows only double quotes."""
    if not _WINDOWS:
        return shlex.quote(word)
    return word if re.fullmatch(r"[\w.:\\/-]+", word) else '"{}"'.format(word.replace('"', '""'))
