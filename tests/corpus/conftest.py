from pathlib import Path

import pytest


@pytest.fixture
def write(tmp_path):
    """Write text (as UTF-8) or bytes to a file of the given name, and return its path."""

    def write_file(content, name="input.txt"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write_file


@pytest.fixture
def public_data():
    folder = Path(__file__).parents[3] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the benchmark data is absent")
    return folder
