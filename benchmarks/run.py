"""Run the benchmarks, and print their tables as Markdown."""

import argparse
import compileall
import tempfile
from pathlib import Path

import accuracy
import atlas
import drawing
import radioclim
import radioclim_models
import rain_truth
import sizes
import speed
import terrain
import viewer

PARTS = {
    "speed": speed,
    "sizes": sizes,
    "accuracy": accuracy,
    "rain": rain_truth,
    "figures": drawing,
    "terrain": terrain,
    "atlas": atlas,
    "viewer": viewer,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=PARTS)
    parser.add_argument(
        "--full", action="store_true", help="run the peer script whole, not on a sample"
    )
    options = parser.parse_args()
    # As an install does, and did for the peers. Python may be set not to keep what it compiles.
    for package in (radioclim, radioclim_models):
        compileall.compile_dir(package.__path__[0], quiet=1)
    for name in [options.only] if options.only else PARTS:
        with tempfile.TemporaryDirectory() as folder:
            PARTS[name].run(Path(folder), options.full)
