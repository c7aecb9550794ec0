import os

import pytest

import whyrank
from whyrank import configuration


@pytest.fixture
def filed(write, monkeypatch):
    return lambda text: monkeypatch.setenv("WHYRANK_CONFIG", str(write("team.toml", text)))


def test_a_variable_goes_before_the_file_unless_it_is_empty(filed, monkeypatch):
    filed('user = "ann"\ndatabase = "filed"\ngraph = "films"\nprofile = ""')
    monkeypatch.setenv("NEO4J_USER", "second")
    monkeypatch.setenv("NEO4J_USERNAME", "first")
    monkeypatch.setenv("NEO4J_DATABASE", "")
    path = os.environ["WHYRANK_CONFIG"]
    assert dict(configuration.settings()) == {
        "user": ("first", "NEO4J_USERNAME"),
        "database": ("filed", path),
        "graph": ("films", path),
    }


def test_the_file_is_in_the_users_folder_and_never_in_the_current_one(tmp_path, monkeypatch):
    monkeypatch.delenv("WHYRANK_CONFIG")
    monkeypatch.setattr("platformdirs.user_config_path", lambda name: tmp_path / "mine" / name)
    monkeypatch.chdir(tmp_path)
    for name in ("config.toml", "whyrank.toml"):
        (tmp_path / name).write_text('graph = "planted"')
    assert configuration.value("graph") is None
    (tmp_path / "mine" / "whyrank").mkdir(parents=True)
    (tmp_path / "mine" / "whyrank" / "config.toml").write_text('graph = "films"')
    assert configuration.value("graph") == "films"


def test_a_file_from_notepad_is_read(filed):
    filed('\ufeffgraph = "films"\r\npassword = "a\xa0b"\r\n')
    assert (configuration.value("graph"), configuration.value("password")) == ("films", "a\xa0b")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('databse = "x"', "no setting 'databse'.*database"),
        ("password = 271828", "password must be text"),
        ('uri = "a"\npassword = 271828"', "not valid TOML.*line 2"),
        ("serve = 1", r"must be a table"),
        ('graph = "x"'.encode("utf-16"), "not UTF-8"),
    ],
)
def test_a_fault_names_the_file_and_its_cause_but_no_value(filed, text, cause):
    filed(text)
    with pytest.raises(whyrank.InputError, match=rf"team\.toml: .*{cause}") as raised:
        whyrank.connect()
    assert "271828" not in str(raised.value)


def test_a_file_that_is_named_must_be_there(monkeypatch, tmp_path):
    monkeypatch.setenv("WHYRANK_CONFIG", str(tmp_path / "absent.toml"))
    with pytest.raises(whyrank.InputError, match=r"absent\.toml: it cannot be read"):
        configuration.settings()
