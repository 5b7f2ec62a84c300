"""Work in a copy of the process. Each case runs in a new Python, since this one has threads."""

import os
import subprocess
import sys
import textwrap

import pytest

from support import cli, hashes, manifest, small_workflow

pytestmark = pytest.mark.skipif(
    sys.platform != "linux" or len(os.sched_getaffinity(0)) < 2, reason="needs Linux and two cores"
)
HEAD = "import os, sys, time\nfrom radioclim.core.forking import can_fork, meanwhile\n"
#: The command, which tells each time that its own process forks.
WATCHED = """
os.register_at_fork(after_in_parent=lambda: print("forked", flush=True))
from radioclim.cli import main
main()
"""


def python(code, *arguments, **keys):
    command = [sys.executable, "-c", HEAD + textwrap.dedent(code), *map(str, arguments)]
    keys = keys or {"capture_output": True}
    return subprocess.run(command, text=True, timeout=120, check=False, **keys)


def test_the_result_comes_from_another_process_however_large():
    done = python("""
        with meanwhile(lambda: (os.getpid(), "x" * 2**20)) as result:
            pid, text = result()
        print(pid != os.getpid(), len(text))
    """)
    assert done.stdout.split() == ["True", str(2**20)]


@pytest.mark.parametrize("fault", ["1 / 0", "os.kill(os.getpid(), 9)", "lambda: 'no pickle'"])
def test_the_work_of_a_copy_that_fails_is_done_here_in_silence(fault):
    done = python(f"""
        here = os.getpid()
        with meanwhile(lambda: "here" if os.getpid() == here else {fault}) as result:
            print(result())
    """)
    assert (done.stdout, done.stderr) == ("here\n", "")


def test_so_is_that_of_a_copy_that_the_system_refuses():
    done = python("""
        def refuse():
            raise BlockingIOError
        os.fork = refuse
        with meanwhile(os.getpid) as result:
            print(result() == os.getpid())
    """)
    assert done.stdout == "True\n"


@pytest.mark.parametrize("end", ["sys.exit()", "os.kill(os.getpid(), 9)"])
def test_the_copy_ends_with_its_parent(end):
    # It has the parent's output open, which is read to its end.
    done = python(f"""
        with meanwhile(lambda: time.sleep(20) or print("outlived", flush=True)):
            time.sleep(0.3)
            print("ending", flush=True)
            {end}
    """)
    assert done.stdout == "ending\n"


def test_nothing_is_forked_beside_a_thread_or_on_one_core():
    done = python("""
        import threading
        print(can_fork())
        cores = os.sched_getaffinity(0)
        os.sched_setaffinity(0, [min(cores)])
        print(can_fork())
        os.sched_setaffinity(0, cores)
        threading.Thread(target=time.sleep, args=[9], daemon=True).start()
        print(can_fork())
    """)
    assert done.stdout.split() == ["True", "False", "False"]


def test_records_that_are_read_meanwhile_make_the_same_build(tmp_path):
    workflow = small_workflow(tmp_path, write="tif")
    with (tmp_path / "rain.csv").open("a") as file:
        file.write("S98,54.5,23.5,high,300\nS99,54.6,23.6,100,-5\n")
    aside, here = tmp_path / "aside", tmp_path / "here"
    assert "forked" in python(WATCHED, "build", workflow, "--out", aside).stdout
    assert "forked" not in python(WATCHED, "build", workflow, "--out", here, "--threads", 1).stdout
    assert "high" in (aside / "rejected.csv").read_text()
    assert manifest(aside) | {"built": ""} == manifest(here) | {"built": ""}
    assert manifest(aside)["files"].items() <= hashes(here).items()


def test_bad_records_get_their_one_message(tmp_path):
    workflow = small_workflow(tmp_path)
    (tmp_path / "rain.csv").write_text("Dear colleague, the records will follow.\n")
    arguments = "build", workflow, "--out", tmp_path / "out"
    done = python(WATCHED, *arguments)
    assert (done.returncode, done.stdout) == (2, "forked\n")
    assert done.stderr == cli(*arguments, status=2).stderr


def test_the_progress_bar_of_a_terminal_does_not_prevent_it(tmp_path):
    workflow, shown = small_workflow(tmp_path, write="tif"), tmp_path / "shown"
    code = "sys.stderr.isatty = lambda: True\nos.environ['TERM'] = 'xterm'\n" + WATCHED
    with shown.open("w") as file:
        python(code, "build", workflow, "--out", tmp_path / "out", stdout=file, stderr=file)
    text = shown.read_text("utf-8")
    assert text.index("Reading") < text.index("forked") < text.index("Built rate")
