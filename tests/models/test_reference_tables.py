"""Every row of the outside reference tables, by Python call and by the command line."""

import io

import numpy as np
import pandas as pd

from radioclim_models.catalogue import MODELS
from support import cli


def tables(shared):
    found = {path: pd.read_csv(path) for path in sorted((shared / "reference").glob("*.csv"))}
    assert len(found) >= 40
    return found


def misses(result, table):
    allowed = table["atol"] + table["rtol"] * table["expected"].abs()
    return int((~(np.abs(result - table["expected"]) <= allowed)).sum())


def test_by_python_call(shared):
    failed = {}
    for path, table in tables(shared).items():
        model = MODELS[path.stem]
        arguments = {name: table[name].to_numpy() for name in model.parameters if name in table}
        arguments |= {name: table.filter(like=f"{name}_").to_numpy() for name in model.monthly}
        failed[path.stem] = misses(model.function(**arguments), table)
    assert not {name: count for name, count in failed.items() if count}


def test_by_calc(shared):
    for path, table in tables(shared).items():
        printed = pd.read_csv(io.StringIO(cli("calc", path.stem, "--table", path).stdout))
        assert misses(printed["result"], table) == 0, path.stem
