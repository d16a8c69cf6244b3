import tempfile

import pytest


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """An empty working folder, which is also the folder for temporary files."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
