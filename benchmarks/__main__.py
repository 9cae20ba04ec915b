"""Run every case, print the table, and write it with the plot of growth to build/bench/."""

import os
from pathlib import Path

from smpp._support.files import write_atomically
from smpp.compendium import panels, png

from . import cases


def main() -> None:
    os.environ["TQDM_DISABLE"] = "1"
    lines = ["| Case | Measured | Target | Times |", "| --- | --- | --- | --- |"]
    print(*lines, sep="\n")
    for case in cases.CASES:
        for name, value, target, times in case():
            missed = value < float(target[1:]) if target[0] == "≥" else value > float(target[1:])
            lines.append(f"| {name} | {value:.3g}{' (missed)' * missed} | {target} | {times} |")
            print(lines[-1], flush=True)
    figure, ax = panels(height=3.4)
    for name, curve in cases.growth().items():
        ax.loglog(*zip(*curve, strict=True), "o-", label=name)
    ax.set(xlabel="points", ylabel="seconds")
    ax.legend()
    folder = Path("build/bench")
    folder.mkdir(parents=True, exist_ok=True)
    write_atomically(folder / "growth.png", png(figure))
    write_atomically(folder / "table.md", "\n".join([*lines, ""]).encode())
    print(f"The table and a plot of growth are in {folder}/.")


main()
