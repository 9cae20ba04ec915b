import json
import shutil

import pytest

import smpp
from smpp._studies import running

SQUARE = smpp.Box([0, 0], [10, 10])


def study(folder, alpha=1.5, window=SQUARE, **changes):
    options = dict(block_ratios=[0.3], levels=[0.9], replicates=300, rng=7) | changes
    return smpp.coverage_study(smpp.StableField(alpha), window, checkpoint=folder, **options)


def test_a_stored_version_1_checkpoint_opens_whole(root, tmp_path, monkeypatch):
    folder = shutil.copytree(root / "tests" / "data" / "checkpoint-v1", tmp_path / "copy")
    stored = [json.loads(path.read_text())["counts"] for path in folder.glob("chunk-*")]
    monkeypatch.setattr(running, "count_chunk", None)  # Nothing may be computed again.
    assert (study(folder).coverage * 300).round().tolist() == [
        sum(x) for x in zip(*stored, strict=True)
    ][:2]


@pytest.mark.parametrize(
    ("change", "named"),
    [
        ({"alpha": 1.6}, "alpha was 1.5, and is now 1.6"),
        ({"window": SQUARE.scaled(1.1)}, "window"),
        ({"replicates": 400}, "replicates"),
        ({"levels": [0.95]}, "levels"),
        ({"simulator": "series"}, "simulator"),
        ({"rng": 8}, "rng"),
    ],
)
def test_other_settings_are_refused_and_nothing_is_lost(change, named, tmp_path):
    study(tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(ValueError, match=f"other settings: {named}"):
        study(tmp_path, **change)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_an_unseeded_study_resumes_with_its_own_seed(tmp_path):
    first = study(tmp_path, rng=None)
    (tmp_path / "chunk-0-0.json").unlink()
    assert study(tmp_path, rng=None).equals(first)


def test_a_damaged_chunk_is_computed_again(tmp_path):
    first = study(tmp_path)
    (tmp_path / "chunk-0-0.json").write_text('{"format": "smpp-')
    with pytest.warns(UserWarning, match="damaged"):
        assert study(tmp_path).equals(first)


def test_a_later_format_and_a_file_are_refused(tmp_path):
    index = tmp_path / "study.json"
    index.write_text('{"format": "smpp-checkpoint", "version": 99}')
    with pytest.raises(ValueError, match="version 99"):
        study(tmp_path)
    with pytest.raises(ValueError, match="is a file"):
        study(index)
