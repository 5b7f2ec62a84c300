import pytest

from mirror import Mirror
from radioclim.downloads import downloader, over_http


@pytest.fixture
def mirror(monkeypatch, tmp_path):
    """The only server that the test can reach, with an empty cache and short waits."""
    monkeypatch.setattr(downloader, "FIRST_WAIT_S", 0.001)
    monkeypatch.setattr(over_http, "PATIENCE_S", 10)
    monkeypatch.setenv("RADIOCLIM_CACHE", str(tmp_path / "cache"))
    with Mirror() as mirror:
        monkeypatch.setenv("RADIOCLIM_MIRROR", mirror.url)
        yield mirror
