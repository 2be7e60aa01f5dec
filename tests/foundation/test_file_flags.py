"""Every command tells a study from a table in the same way, and none writes over what it reads."""

import json

import pytest

STUDY = """
components:
  pump: {failure: {type: weibull, shape: 3, scale: 1000}, repair: 8, service: 2}
failure_modes: modes.csv
"""
MODES = "Component,Failure mode,Severity\npump,Leaks,4\n"


@pytest.mark.parametrize(
    ("command", "flag", "name"),
    [
        ("plan", "--tasks", "modes.csv"),
        ("plan", "--tasks", "study.yaml"),
        ("plan", "--calendar", "study.yaml"),
        ("simulate", "--timeline", "modes.csv"),
    ],
)
def test_no_flag_overwrites_an_input(cli, write_study, tmp_path, command, flag, name):
    (tmp_path / "modes.csv").write_text(MODES)
    study = write_study(STUDY)
    before = (tmp_path / name).read_bytes()
    outcome = cli(command, study, flag, tmp_path / name)
    assert (outcome.code, (tmp_path / name).read_bytes()) == (2, before)
    assert "would overwrite" in outcome.err


@pytest.mark.parametrize(
    ("command", "flag", "name"),
    [("tree", "--export", "modes.xml"), ("tree", "--draw", "modes.svg"), ("system", "--draw", "modes.svg")],
)
def test_a_table_is_safe_under_any_ending(cli, write_study, tmp_path, command, flag, name):
    (tmp_path / name).write_text(MODES)
    outcome = cli(command, write_study(STUDY.replace("modes.csv", name)), flag, tmp_path / name)
    assert (outcome.code, (tmp_path / name).read_text()) == (2, MODES)
    assert "would overwrite" in outcome.err


def test_two_flags_cannot_share_a_file(cli, write_study, tmp_path):
    outcome = cli("plan", write_study(STUDY), "--tasks", tmp_path / "out", "--calendar", tmp_path / "out")
    assert (outcome.code, (tmp_path / "out").exists()) == (2, False)
    assert "--tasks names this file too" in outcome.err


@pytest.mark.parametrize("command", ["log", "fit", "trend"])
def test_a_study_may_be_yaml_json_or_a_folder(cli, tmp_path, command):
    days = ("01-05", "02-20", "04-01", "06-17", "07-30", "10-02", "12-24")
    (tmp_path / "log.csv").write_text("Asset,Date\n" + "".join(f"Pump,2020-{day}\n" for day in days))
    for name in ("study.yaml", "other.json"):
        (tmp_path / name).write_text(json.dumps({"format": 1, "logs": ["log.csv"]}))
    first, *others = (
        cli(command, tmp_path / name, "--json").json for name in ("study.yaml", "other.json", "")
    )
    assert others == [first, first]
