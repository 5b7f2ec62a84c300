"""Work in a copy of the process. Each case runs in a new Python, since this one has threads."""

import numpy as np
import pandas as pd
import pytest

from support import (
    BOX,
    ON_TWO_CORES,
    WATCHED,
    cli,
    hashes,
    manifest,
    new_python,
    series,
    small_workflow,
)

pytestmark = ON_TWO_CORES


def test_the_result_comes_from_another_process_however_large():
    done = new_python("""
        with meanwhile(lambda: (os.getpid(), "x" * 2**20)) as result:
            pid, text = result()
        print(pid != os.getpid(), len(text))
    """)
    assert done.stdout.split() == ["True", str(2**20)]


@pytest.mark.parametrize("fault", ["1 / 0", "os.kill(os.getpid(), 9)", "lambda: 'no pickle'"])
def test_the_work_of_a_copy_that_fails_is_done_here_in_silence(fault):
    done = new_python(f"""
        here = os.getpid()
        with meanwhile(lambda: "here" if os.getpid() == here else {fault}) as result:
            print(result())
    """)
    assert (done.stdout, done.stderr) == ("here\n", "")


@pytest.mark.parametrize(("wait", "who"), [("time.sleep(60)", "here"), ("pass", "copy")])
def test_a_copy_that_stalls_is_given_up_and_a_busy_one_is_not(wait, who):
    done = new_python(f"""
        sys.modules[meanwhile.__module__].STALLED_S, here = 0.3, os.getpid()
        def work():
            while os.getpid() != here and time.process_time() < 1:
                {wait}
            return "here" if os.getpid() == here else "copy"
        with meanwhile(work) as result:
            print(result())
    """)
    assert done.stdout.split() == [who]


def test_the_work_is_done_here_if_the_system_refuses_a_copy():
    done = new_python("""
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
    done = new_python(f"""
        with meanwhile(lambda: time.sleep(20) or print("outlived", flush=True)):
            time.sleep(0.3)
            print("ending", flush=True)
            {end}
    """)
    assert done.stdout == "ending\n"


MAPPING = """
    from radioclim.core.forking import in_processes, is_copy
    def square(n):
        time.sleep(0.02)
        {fault}
        return n * n, os.getpid()
    squares, pids = zip(*in_processes(square, 30, 3))
    print(squares == tuple(n * n for n in range(30)), len(set(pids)))
"""


@pytest.mark.parametrize(
    ("fault", "workers"),
    [
        ("", 3),
        ("if is_copy() and n > 9: os.kill(os.getpid(), 9)", 3),
        ("if is_copy(): time.sleep(999)", 1),
        ("if is_copy(): 1 / 0", 1),
    ],
)
def test_items_are_shared_out_and_come_in_order_whatever_befalls_a_copy(fault, workers):
    done = new_python(MAPPING.format(fault=fault))
    assert (done.stdout.split(), done.stderr) == (["True", str(workers)], "")


def test_an_item_that_fails_in_a_copy_raises_here():
    done = new_python(MAPPING.format(fault="1 / (n - 4)"))
    assert (done.returncode, done.stderr.count("ZeroDivisionError")) == (1, 1)


def test_a_long_series_gives_the_same_files_in_processes_as_on_threads(tmp_path):
    series(
        pd.date_range("2022", periods=2200, freq="h", tz="UTC"),
        temperature_c=lambda t: 15 + np.sin(t["hour"] / 4 + t["longitude"]).round(2),
        dew_point_c=lambda t: 8 + np.cos(t["hour"] / 9 + t["latitude"]).round(2),
        pressure_hpa=lambda t: 990 + np.sin(t["hour"] / 30).round(2),
    ).to_csv(tmp_path / "air.csv", index=False)
    text = f"[grid]\nregion = {BOX}\n[[source]]\npath = 'air.csv'\n[[map]]\n"
    text += "quantity = 'refractivity'\npercent = 1\nroute = 'fields'\n[run]\nwrite = 'tif,nc'\n"
    (tmp_path / "w.toml").write_text(text)
    command = WATCHED, "build", tmp_path / "w.toml", "--threads", 2, "--out"
    assert new_python(*command, tmp_path / "copies").stdout.count("forked") == 2
    assert new_python(*command, tmp_path / "threads", "--memory-gb", 8).stdout.count("forked") == 0
    assert manifest(tmp_path / "copies")["files"] == manifest(tmp_path / "threads")["files"]


def test_nothing_is_forked_beside_a_thread_or_on_one_core():
    done = new_python("""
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


def test_nor_in_a_program_that_had_threads_of_its_own_first():
    code = """
import _thread, time
_thread.start_new_thread(time.sleep, (9,))
from radioclim.core.forking import can_fork
print(can_fork())
"""
    assert new_python(code, head="").stdout == "False\n"


def test_the_two_processes_keep_their_own_places_in_an_open_file(tmp_path):
    (tmp_path / "letters").write_text("abcd")
    code = """
        file = open(sys.argv[1], "rb", buffering=0)
        file.read(1)
        with meanwhile(lambda: file.read(2)) as result:
            print(result(), file.read(2))
    """
    assert new_python(code, tmp_path / "letters").stdout == "b'bc' b'bc'\n"


def test_records_that_are_read_meanwhile_make_the_same_build(tmp_path):
    workflow = small_workflow(tmp_path, write="tif")
    with (tmp_path / "rain.csv").open("a") as file:
        file.write("S98,54.5,23.5,high,300\nS99,54.6,23.6,100,-5\n")
    aside, here = tmp_path / "aside", tmp_path / "here"
    assert "forked" in new_python(WATCHED, "build", workflow, "--out", aside).stdout
    assert (
        "forked" not in new_python(WATCHED, "build", workflow, "--out", here, "--threads", 1).stdout
    )
    assert "high" in (aside / "rejected.csv").read_text()
    assert manifest(aside) | {"built": ""} == manifest(here) | {"built": ""}
    assert manifest(aside)["files"].items() <= hashes(here).items()


def test_bad_records_get_their_one_message(tmp_path):
    workflow = small_workflow(tmp_path)
    (tmp_path / "rain.csv").write_text("Dear colleague, the records will follow.\n")
    arguments = "build", workflow, "--out", tmp_path / "out"
    done = new_python(WATCHED, *arguments)
    assert (done.returncode, done.stdout) == (2, "forked\n")
    assert done.stderr == cli(*arguments, status=2).stderr


def test_the_progress_bar_of_a_terminal_does_not_prevent_it(tmp_path):
    workflow, shown = small_workflow(tmp_path, write="tif"), tmp_path / "shown"
    code = "sys.stderr.isatty = lambda: True\nos.environ['TERM'] = 'xterm'\n" + WATCHED
    with shown.open("w") as file:
        new_python(code, "build", workflow, "--out", tmp_path / "out", stdout=file, stderr=file)
    text = shown.read_text("utf-8")
    assert text.index("Reading") < text.index("forked") < text.index("Built rate")
