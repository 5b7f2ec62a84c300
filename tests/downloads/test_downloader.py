import os
import subprocess
import sys
import time

import pytest

from made_up_services import zipped
from mirror import Mirror
from radioclim import InputError
from radioclim.downloads import Downloader, DownloadError, Remote, downloader, over_http
from radioclim.downloads.cache import Cache, cache_folder
from radioclim.workflow.run import Run

NAME = "data.example.org/a/list.csv"
LIST = Remote((f"https://{NAME}",), holds="^station,")
BODY = b"station,height\n" + b"".join(b"S%06d,%04d\n" % (n, n % 999) for n in range(9000))
FETCH = f"""
from radioclim.downloads import Downloader, Remote
print(Downloader().fetch("List", {LIST!r}).path.stat().st_size)
"""


@pytest.fixture(autouse=True)
def _serve_the_list(mirror):
    mirror.files[NAME] = BODY


def fetched(remote=LIST, **run):
    return Downloader(Run(**run)).fetch("List", remote).path.read_bytes()


def cached():
    """Every file of the cache that has any content, but for the notes."""
    files = (path for path in cache_folder().rglob("*") if path.is_file())
    return [path.read_bytes() for path in files if path.stat().st_size and path.suffix != ".json"]


def test_a_second_run_downloads_no_body_until_the_file_changes(mirror):
    assert fetched() == fetched() == BODY
    assert [(r.status, r.size) for r in mirror.requests] == [(200, len(BODY)), (304, 0)]
    mirror.files[NAME] += b"S999999,0001\n"
    assert fetched() == mirror.files[NAME]


PASSING = [429, 503, "cut", "cut with no length", "page", "stall", "trickle"]


@pytest.mark.parametrize("fault", PASSING)
def test_a_passing_fault_is_retried(mirror, monkeypatch, fault):
    monkeypatch.setattr(over_http, "PATIENCE_S", 0.5 if fault in PASSING[-2:] else 10)
    mirror.faults["list"] = [fault]
    assert fetched() == BODY
    assert cached() == [BODY]


@pytest.mark.parametrize(
    ("fault", "cause", "tries"),
    [
        (404, "answers 404", 1),
        (403, "answers 403", 1),
        (429, "answers 429", 5),
        (503, "answers 503", 5),
        ((503, {"Retry-After": "86400"}), "answers 503", 1),
        ("cut", "cut short", 5),
        ("cut with no length", "cut short", 5),
        ("page", "a web page came", 3),
        ("stall", "stalled", 2),
    ],
)
def test_a_lasting_fault_gives_one_message_and_leaves_nothing(
    mirror, monkeypatch, fault, cause, tries
):
    monkeypatch.setattr(over_http, "PATIENCE_S", 0.5 if fault == "stall" else 10)
    mirror.faults["list"] = fault
    with pytest.raises(
        DownloadError, match=f"^List: https://{NAME} cannot be downloaded: .*{cause}"
    ):
        fetched()
    assert (len(mirror.requests), cached()) == (tries, [])


@pytest.mark.parametrize(
    ("name", "body"),
    [
        ("a.zip", zipped("a.txt", BODY)[:-30]),
        ("a.csv.gz", b"\x1f\x8b\x08\0\0\0\0\0\0\x03K"),
        ("a.parquet", b"PAR1" + BODY),
        ("a.csv", b""),
        ("a.csv", b"Service unavailable.\n"),
    ],
    ids=["zip", "gzip", "parquet", "empty", "other text"],
)
def test_a_broken_file_with_an_honest_length_is_refused(mirror, name, body):
    mirror.files[f"example.org/{name}"] = body
    with pytest.raises(DownloadError):
        fetched(Remote((f"https://example.org/{name}",), holds="^station,|^P|^\x1f"))
    assert cached() == []


def test_the_wait_that_a_server_asks_for_is_kept(mirror):
    mirror.faults["list"] = [(429, {"Retry-After": "1"})]
    start = time.monotonic()
    assert fetched() == BODY
    assert time.monotonic() - start >= 1


@pytest.mark.parametrize("fault", [503, 404, "page"])
def test_the_cache_serves_with_a_warning_when_the_host_fails(mirror, caplog, fault):
    fetched()
    mirror.faults["list"] = fault
    assert fetched() == BODY
    assert "The cache's copy of 1 file is used" in caplog.text


def test_the_next_address_is_tried(mirror):
    mirror.faults["first"] = 503
    assert fetched(Remote(("https://first.org/a", "https://second.org/a", *LIST.urls))) == BODY


def test_an_optional_file_is_absent_only_if_the_host_says_so(mirror):
    optional = Remote(("https://one.org/a.csv", "https://two.org/a.csv"), is_optional=True)
    mirror.faults["one"] = 503
    with pytest.raises(DownloadError, match="503"):
        Downloader().fetch_all("Data", [optional])
    mirror.faults.clear()
    assert Downloader().fetch_all("Data", [optional]) == [None]
    assert Downloader(Run(offline=True)).fetch_all("Data", [optional]) == [None]


def test_a_host_that_keeps_failing_is_given_up(mirror):
    remotes = [Remote((f"https://example.org/{n}.csv",)) for n in range(40)]
    mirror.makers.append(lambda path: BODY[:28])
    Downloader().fetch_all("Data", remotes)
    mirror.requests.clear()
    mirror.faults[""] = 503
    assert all(Downloader().fetch_all("Data", remotes))
    assert len(mirror.requests) < 60


def test_offline_asks_nothing(mirror):
    with pytest.raises(InputError, match=r"is not in the cache .* `radioclim fetch`"):
        fetched(offline=True)
    fetched()
    assert fetched(offline=True) == BODY
    assert len(mirror.requests) == 1


def test_a_copy_that_was_damaged_in_the_cache_is_downloaded_again(mirror):
    Downloader().fetch("List", LIST).path.write_bytes(BODY.replace(b"7", b"8"))
    assert fetched() == BODY


def test_a_large_download_is_announced_and_one_past_the_cap_is_refused(mirror, monkeypatch, caplog):
    with pytest.raises(InputError, match=r"has reached the cap of 0\.05 MB .* `max_download_mb`"):
        fetched(max_download_mb=0.05)
    monkeypatch.setattr(downloader, "LARGE_MB", 1)
    mirror.files[NAME], mirror.requests[:] = BODY * 26, []
    with pytest.raises(InputError, match="about 3 MB in 1 file would pass the cap of 2 MB"):
        fetched(max_download_mb=2)
    assert (mirror.sent, cached()) == (0, [])
    with caplog.at_level("INFO", "radioclim"):
        assert fetched(max_download_mb=4) == BODY * 26
    assert "List: downloading about 3 MB in 1 file." in caplog.text


def test_a_redirect_is_followed_only_within_the_mirror(mirror):
    mirror.faults["moved"] = (302, {"Location": f"{mirror.url}/{NAME}"})
    assert fetched(Remote(("https://example.org/moved",))) == BODY
    with Mirror() as other:
        mirror.faults["away"] = (302, {"Location": f"{other.url}/{NAME}"})
        with pytest.raises(DownloadError, match="which is not followed"):
            fetched(Remote(("https://example.org/away",)))
        assert not other.requests


def test_a_proxy_is_taken_from_the_environment(mirror, monkeypatch):
    with Mirror(lambda path: BODY[:28]) as proxy:
        monkeypatch.setenv("http_proxy", proxy.url.removesuffix("/mirror"))
        monkeypatch.setenv("no_proxy", "")
        monkeypatch.delenv("NO_PROXY", raising=False)
        assert fetched() == BODY[:28]
    assert not mirror.requests


def test_a_folder_serves_as_a_mirror(tmp_path, monkeypatch):
    fetched()
    monkeypatch.setenv("RADIOCLIM_MIRROR", str(tmp_path / "folder"))
    (tmp_path / "folder" / NAME).parent.mkdir(parents=True)
    for body in (BODY[:28], BODY[:41]):
        (tmp_path / "folder" / NAME).write_bytes(body)
        assert fetched() == body


@pytest.mark.parametrize("name", ["../../a", "a/../../../b", "..\\..\\a", "/etc/a", "C:a", ".."])
def test_no_name_leaves_the_cache(name):
    path = Cache().path(f"https://example.org/{name}")
    assert path.resolve().is_relative_to(cache_folder().resolve() / "example.org")
    assert not {"\\", ":"} & set(path.relative_to(cache_folder()).as_posix())


def start():
    return subprocess.Popen([sys.executable, "-c", FETCH], stdout=subprocess.PIPE, env=os.environ)


def test_a_kill_in_mid_download_leaves_nothing_and_frees_the_lock(mirror):
    mirror.faults["list"] = ["stall"]
    with start() as process:
        assert mirror.stalled.wait(60)
        process.kill()
    assert cached() == []
    assert fetched() == BODY


def test_two_processes_on_one_cache_download_a_file_once(mirror):
    mirror.faults["list"] = [(503, {"Retry-After": "1"})]  # The first is still busy with it.
    with start() as one, start() as two:
        assert [int(p.communicate(timeout=60)[0]) for p in (one, two)] == [len(BODY)] * 2
    assert [request.status for request in mirror.requests] == [503, 200, 304]
    assert cached() == [BODY]
