import shutil
import subprocess
import sys
import zipfile

from tests.commands import ROOT


def test_the_wheel_holds_every_source_file(tmp_path):
    places = {"cascade": "cascade", "flows": "cascade/flows", "tasks": "cascade/tasks"}
    expected = set()
    for folder, place in places.items():
        litter = shutil.ignore_patterns("__pycache__")
        copy = shutil.copytree(ROOT / folder, tmp_path / folder, ignore=litter)
        files = (path for path in copy.rglob("*") if path.is_file())
        expected |= {f"{place}/{path.relative_to(copy).as_posix()}" for path in files}
    for name in ("pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, tmp_path)
    build = [sys.executable, "-m", "build", "--wheel", "--no-isolation"]
    subprocess.run(build, cwd=tmp_path, check=True, capture_output=True)
    with zipfile.ZipFile(next((tmp_path / "dist").glob("*.whl"))) as wheel:
        assert {name for name in wheel.namelist() if name.startswith("cascade/")} == expected
