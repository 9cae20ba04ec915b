import shutil

import pytest

from benchmarks import record


def test_a_run_replaces_its_own_rows_and_nothing_else(root, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    record.FOLDER.mkdir(parents=True)
    record.PAGE.parent.mkdir()
    shutil.copy(root / record.PAGE, record.PAGE)
    before = record.PAGE.read_text("utf-8").splitlines()
    with pytest.raises(SystemExit, match="make bench"):
        record.main()

    rows = "Six tables: one thread over two\t77\t≥ 1.7\t77 s / 1 s\nA new case\t5\t\t\n"
    (record.FOLDER / "tables.tsv").write_text(rows, "utf-8")
    record.main()
    after = record.PAGE.read_text("utf-8").splitlines()
    changed = [new for old, new in zip(before, after, strict=True) if old != new]
    assert changed == ["| Six tables: one thread over two | 77 | 77 s / 1 s |"]
    printed = capsys.readouterr().out
    assert "| A new case | 5 |  |" in printed and "Six tables: peak memory" in printed
