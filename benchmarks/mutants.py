"""Do the tests notice a wrong operator? A random sample of Cosmic Ray's mutants, on Linux.

Each mutant gets the tests that reach its line, the quickest first. Needs the `mutants` extra.
"""

import argparse
import ast
import importlib
import os
import random
import shutil
import signal
import subprocess
import sys
import tempfile
from multiprocessing import Pool
from pathlib import Path
from typing import NamedTuple
from xml.etree import ElementTree

import coverage
from cosmic_ray.ast import ast_nodes, get_ast
from cosmic_ray.mutating import mutate_code
from cosmic_ray.plugins import get_operator

ROOT = Path(__file__).parents[1]
_SUBJECTS = ["quantities", "engine", "statistics", "gridding", "itu"]
_REBUILDS = [
    f"runner/{name}.py" for name in ("build", "files", "guards", "job", "manifest", "region")
]
_NOT_RUN = [
    "models",
    "readers",
    "checks",
    "test_docs.py",
    "test_extending.py",
    "writers/test_opening.py",
    "writers/viewer",
    "downloads",
]
#: Only changes that could be a slip: most of the others, such as + to <<, merely crash.
_ARITHMETIC = [
    "Add_Sub",
    "Sub_Add",
    "Mul_Div",
    "Div_Mul",
    "Pow_Mul",
    "Mod_FloorDiv",
    "FloorDiv_Mul",
]
_COMPARISONS = ["Lt_GtE", "LtE_Gt", "Gt_LtE", "GtE_Lt", "Eq_NotEq", "NotEq_Eq"]
_BOUNDARIES = ["Lt_LtE", "LtE_Lt", "Gt_GtE", "GtE_Gt"]
_OPERATORS = [f"core/ReplaceBinaryOperator_{name}" for name in _ARITHMETIC] + [
    f"core/ReplaceComparisonOperator_{name}" for name in _COMPARISONS + _BOUNDARIES
]
_LIBRARIES = [
    "dask.array",
    "geopandas",
    "hypothesis",
    "itur",
    "matplotlib.figure",
    "netCDF4",
    "pydantic",
    "pytest",
    "rioxarray",
    "scipy.spatial",
    "scipy.stats",
]
_HUNG_S = 120


class Mutant(NamedTuple):
    file: str
    line: int
    operator: str
    occurrence: int


def mutants(tree: Path) -> list[Mutant]:
    package, found = tree / "pipeline" / "radioclim", []
    files = [path for name in _SUBJECTS for path in sorted((package / name).rglob("*.py"))]
    for path in files + [package / name for name in _REBUILDS]:
        nodes = list(ast_nodes(get_ast(path.read_text("utf-8"))))
        for name in _OPERATORS:
            operator = get_operator(name)()
            lines = [start[0] for node in nodes for start, _ in operator.mutation_positions(node)]
            found += [
                Mutant(str(path.relative_to(tree)), line, name, n) for n, line in enumerate(lines)
            ]
    return found


def environment(tree: Path) -> dict[str, str]:
    """This tree's code, and no outside data."""
    paths = [str(tree / "pipeline"), str(tree / "models"), os.environ.get("PYTHONPATH", "")]
    return {
        "PYTHONPATH": os.pathsep.join(paths),
        "RADIOCLIM_SHARED": "",
        "OPENBLAS_NUM_THREADS": "1",
    }


def trace(tree: Path) -> None:
    """Record which tests reach each line, and how long each takes."""
    options = [
        "--cov=pipeline",
        "--cov-context=test",
        "--cov-report=",
        "--junitxml=times.xml",
        "-n2",
    ]
    command = [
        sys.executable,
        "-m",
        "pytest",
        "-q",
        *options,
        *(f"--ignore=tests/{n}" for n in _NOT_RUN),
    ]
    subprocess.run([*command, "tests"], cwd=tree, env=os.environ | environment(tree), check=True)


def tests_of(tree: Path, file: str, line: int) -> list[str]:
    """Those that reach the line's statement; for a constant or compiled code, its file."""
    data = coverage.CoverageData(tree / ".coverage")
    data.read()
    reached = data.contexts_by_lineno(str(tree / file))
    statements = (
        n for n in ast.walk(ast.parse((tree / file).read_text("utf-8"))) if isinstance(n, ast.stmt)
    )
    first = max(node.lineno for node in statements if node.lineno <= line)
    own = {test for number in range(first, line + 1) for test in reached.get(number, ())}
    own = {test for tests in reached.values() for test in tests} if own <= {""} else own
    seconds = {
        f"{case.get('classname', '').replace('.', '/')}.py::{case.get('name')}": float(
            case.get("time", 0)
        )
        for case in ElementTree.parse(tree / "times.xml").iter("testcase")
    }
    names = {test.rpartition("|")[0] for test in own if test}
    return sorted(
        names & seconds.keys(), key=lambda name: (Path(file).stem not in name, seconds[name])
    )


class _Chosen:
    """A plugin that runs these tests in this order, and fails one that hangs."""

    def __init__(self, tests: list[str]) -> None:
        self._ranks = {name: rank for rank, name in enumerate(tests)}

    def pytest_collection_modifyitems(self, items: list) -> None:
        items[:] = sorted(
            (i for i in items if i.nodeid in self._ranks), key=lambda i: self._ranks[i.nodeid]
        )

    def pytest_runtest_setup(self) -> None:
        signal.alarm(_HUNG_S)


def is_noticed(tree: Path, file: str, code: str, tests: list[str]) -> bool:
    """In a copy of the tree, and a fork of this process, which has the libraries loaded."""
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(
            shutil.copytree(tree, Path(folder, "tree"), ignore=shutil.ignore_patterns(".*"))
        )
        (copy / file).write_text(code, "utf-8")
        if (child := os.fork()) == 0:
            os.chdir(copy)
            os.environ.update(environment(copy))
            sys.path[:0] = [str(copy / "pipeline"), str(copy / "models")]
            for stream in (1, 2):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
            files = list(dict.fromkeys(name.partition("::")[0] for name in tests))
            options = ["-x", "--tb=no", "--assert=plain", f"--basetemp={folder}/temporary"]
            os._exit(sys.modules["pytest"].main([*options, *files], [_Chosen(tests)]))
        return os.waitpid(child, 0)[1] != 0


def judge(job: tuple[Path, Mutant]) -> tuple[Mutant, bool]:
    tree, mutant = job
    code = mutate_code(
        (tree / mutant.file).read_text("utf-8"), get_operator(mutant.operator)(), mutant.occurrence
    )
    tests = tests_of(tree, mutant.file, mutant.line)
    # Most die at once, and collecting every file would take longer than that.
    batches = [batch for batch in (tests[:6], tests[6:]) if batch]
    return mutant, any(is_noticed(tree, mutant.file, code, batch) for batch in batches)


def load_libraries() -> None:
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    for name in _LIBRARIES:
        importlib.import_module(name)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="for a traced copy of the tree, which is reused")
    parser.add_argument("--count", type=int, default=180)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    tree = options.folder.resolve()
    if not tree.exists():
        trace(
            Path(
                shutil.copytree(ROOT, tree, ignore=shutil.ignore_patterns(".*", "outputs", "site"))
            )
        )
    every, killed = mutants(tree), 0
    sample = random.Random(options.seed).sample(every, options.count)
    load_libraries()
    with Pool(2) as pool:
        for mutant, is_killed in pool.imap_unordered(judge, [(tree, one) for one in sample]):
            killed += is_killed
            line = (tree / mutant.file).read_text("utf-8").splitlines()[mutant.line - 1].strip()
            verdict, change = (
                "killed" if is_killed else "SURVIVED",
                mutant.operator.partition("_")[2],
            )
            print(f"{verdict} {mutant.file}:{mutant.line} {change}: {line}", flush=True)
    print(f"{killed} of {len(sample)} killed, from {len(every):,} mutants.")
