import pytest

from cascade.errors import CascadeError
from cascade.store.releases import METRICS, MODEL, Releases


def publish(workdir, text, outputs=None):
    folder = workdir / "candidate"
    folder.mkdir(exist_ok=True)
    (folder / MODEL).write_text(text)
    (folder / METRICS).write_text(f"metrics of {text}")
    return Releases(workdir).add(folder, "best", 90.0, outputs or {}).number


def published(workdir):
    return (workdir / MODEL).read_text(), (workdir / METRICS).read_text()


@pytest.fixture
def workdir(tmp_path):
    assert [publish(tmp_path, text) for text in "abbc"] == [1, 2, 2, 3]
    return tmp_path


def test_rollback_goes_back_one_release_at_a_time(workdir):
    assert Releases(workdir).roll_back().number == 2
    assert published(workdir) == ("b", "metrics of b")
    assert Releases(workdir).roll_back().number == 1
    with pytest.raises(CascadeError, match="no release before 1"):
        Releases(workdir).roll_back()


def test_rollback_passes_over_a_model_that_was_rolled_back(workdir):
    Releases(workdir).roll_back()
    publish(workdir, "d")
    assert Releases(workdir).roll_back().number == 2


def test_a_rollback_can_be_undone(workdir):
    Releases(workdir).roll_back()
    Releases(workdir).roll_back(3)
    assert (published(workdir)[0], Releases(workdir).withdrawn) == ("c", [])


def test_a_damaged_release_is_never_returned_to(workdir):
    (workdir / "releases" / "2" / MODEL).write_text("x")
    with pytest.raises(CascadeError, match="missing or damaged"):
        Releases(workdir).roll_back()
    assert published(workdir)[0] == "c"


@pytest.mark.parametrize("name", [MODEL, METRICS, f"releases/3/{MODEL}"])
def test_either_copy_mends_the_other(workdir, name):
    (workdir / name).write_text("x")
    assert not Releases(workdir).intact()
    assert Releases(workdir).repair() == [name]
    assert Releases(workdir).intact()
    assert published(workdir) == ("c", "metrics of c")


def test_pruning_spares_the_newest_and_the_published(workdir):
    Releases(workdir).roll_back(1)
    Releases(workdir).prune(keep=1)
    assert [release.number for release in Releases(workdir).kept] == [1, 3]
    assert not (workdir / "releases" / "2").exists()


def test_a_damaged_history_names_the_cure(workdir):
    (workdir / "releases" / "history.json").write_text("{")
    with pytest.raises(CascadeError, match=r"history\.json: the history is damaged.*delete it"):
        Releases(workdir)
