"""The commands and their options."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option, Typer

from radioclim.core.version import __version__

app = Typer(
    help="Radio-climate maps from weather-station records.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)

Out = Annotated[Path | None, Option(metavar="DIR", help="The output folder.")]
Force = Annotated[bool, Option("--force", help="Rebuild what has not changed too.")]
Quiet = Annotated[bool, Option("--quiet", help="Say nothing but warnings and errors.")]
Offline = Annotated[bool, Option("--offline", help="Take downloads from the cache alone.")]
Cap = Annotated[float | None, Option(metavar="MB", help="The most to download. Default: 2000.")]
Write = Annotated[
    list[str] | None,
    Option(metavar="KINDS", help="Some of tif,nc,gpkg,png,pdf,svg,qgis,report,viewer."),
]
Files = Annotated[list[str], Argument(metavar="FILE... [name=value ...]", show_default=False)]


def _version(asked: bool) -> None:
    if asked:
        print(f"radioclim {__version__}")
        raise Exit


@app.callback()
def _options(
    version: Annotated[
        bool, Option("--version", callback=_version, help="Show the version.")
    ] = False,
) -> None:
    pass


@app.command()
def build(
    workflow: Path,
    out: Out = None,
    only: Annotated[
        list[str] | None, Option(metavar="NAME", help="Just this map; repeatable.")
    ] = None,
    write: Write = None,
    force: Force = False,
    scheduler: Annotated[str | None, Option(metavar="ADDRESS", help="A dask cluster.")] = None,
    threads: Annotated[int | None, Option(metavar="N", help="Default: every core.")] = None,
    memory_gb: Annotated[
        float | None, Option(metavar="GB", help="Size the work to fit this.")
    ] = None,
    wait: Annotated[float | None, Option(metavar="SECONDS", help="Wait for another build.")] = None,
    dated: Annotated[bool, Option("--dated", help="Publish in a dated folder.")] = False,
    log: Annotated[Path | None, Option(metavar="FILE", help="Append a log for people.")] = None,
    json_log: Annotated[
        Path | None, Option(metavar="FILE", help="Append one for machines.")
    ] = None,
    offline: Offline = False,
    max_download_mb: Cap = None,
    quiet: Quiet = False,
) -> None:
    """Make the maps of a workflow file."""
    from radioclim.cli.console import reporting, show_build
    from radioclim.runner.build import build

    with reporting(quiet=quiet) as progress:
        result = build(
            workflow,
            out,
            only=only or (),
            write=write or None,
            force=force,
            scheduler=scheduler,
            progress=progress,
            threads=threads,
            memory_gb=memory_gb,
            wait_s=wait,
            dated=dated or None,
            log=log,
            json_log=json_log,
            offline=offline or None,
            max_download_mb=max_download_mb,
        )
    if not quiet:
        show_build(result)


# A box that starts west of Greenwich starts with a minus, and is no option.
@app.command(context_settings={"ignore_unknown_options": True})
def atlas(
    region: Annotated[str, Argument(help="A country, a vector file, or W,S,E,N.")],
    arguments: Annotated[list[str] | None, Argument(metavar="[name=value ...]")] = None,
    out: Out = None,
    write: Write = None,
    offline: Offline = False,
    max_download_mb: Cap = None,
    quiet: Quiet = False,
) -> None:
    """Make a country's maps, data and terrain included.

    The names are frequency_ghz, services, period and the keys of a grid, as in:
    radioclim atlas Kenya frequency_ghz=23,38 resolution_m=2000
    """
    from radioclim.cli.arguments import keys_alone, value_of
    from radioclim.cli.console import reporting, show_build
    from radioclim.runner.atlas import atlas

    options = {"write": write, "offline": offline, "max_download_mb": max_download_mb}
    keys = keys_alone(arguments or []) | {
        k: v for k, v in options.items() if v not in (None, False, [])
    }
    with reporting(quiet=quiet) as progress:
        result = atlas(value_of(region), out, progress=progress, **keys)
    if not quiet:
        show_build(result)
        print(result.folder / "workflow.toml")


@app.command()
def fetch(workflow: Path, max_download_mb: Cap = None, quiet: Quiet = False) -> None:
    """Download what a workflow needs, for --offline."""
    from radioclim.cli.downloads import fetch_workflow

    fetch_workflow(workflow, max_download_mb, quiet=quiet)


@app.command()
def services(
    names: Annotated[list[str] | None, Argument(metavar="[NAME...]")] = None,
    live: Annotated[bool, Option("--live", help="Try each with a real download.")] = False,
) -> None:
    """List the download services, or try them."""
    from radioclim.cli.downloads import show_services

    show_services(names or [], live=live)


@app.command("map")
def map_(
    quantity: str,
    arguments: Files,
    region: Annotated[str | None, Option(help="A country, a vector file, or W,S,E,N.")] = None,
    out: Out = None,
    write: Write = None,
    force: Force = False,
    quiet: Quiet = False,
) -> None:
    """Make one map, with no workflow file.

    The names are a workflow's keys, as in: radioclim map rain_rate rain.csv method=p837
    """
    from radioclim.cli.console import reporting, show_build
    from radioclim.cli.one_map import workflow_of
    from radioclim.runner.build import run_job
    from radioclim.runner.job import Job

    job = Job(workflow_of(quantity, arguments, region, write), Path(), force=force, adds=True)
    with reporting(quiet=quiet) as job.progress:
        result = run_job(job, out or Path("outputs", quantity))
    if not quiet:
        show_build(result)


@app.command()
def init(
    folder: Annotated[Path, Argument(metavar="DIR")],
    example: Annotated[
        str, Option(help="lithuania, czechia, florida, links, hills or rolling.")
    ] = "lithuania",
) -> None:
    """Copy an example workflow and its inputs."""
    from radioclim.cli.examples import copy_example

    print(copy_example(example, folder))


@app.command()
def inspect(
    arguments: Files,
    csv: Annotated[bool, Option("--csv", help="Print the checked records.")] = False,
) -> None:
    """Show what is understood of station files.

    The names are a source's keys, as in: radioclim inspect rp5.csv timezone=UTC+3
    """
    from radioclim.cli.inspect import inspect_files

    inspect_files(arguments, as_csv=csv)


@app.command()
def calc(
    model: str,
    arguments: Annotated[list[str] | None, Argument(metavar="[name=value ...]")] = None,
    table: Annotated[Path | None, Option(metavar="FILE", help="A CSV with a row a point.")] = None,
) -> None:
    """Run one model at one point, or on a table."""
    from radioclim.cli.calc import calculate

    calculate(model, arguments or [], table)


@app.command("list")
def list_(
    name: Annotated[str, Argument(help="Only what has this in its name, in full.")] = "",
    markdown: Annotated[bool, Option("--markdown", help="The models as a reference page.")] = False,
) -> None:
    """List quantities, methods, models and ranges."""
    from radioclim.cli import listing

    print(listing.reference_page() if markdown else listing.overview(name))


@app.command()
def site(arguments: Files, out: Out = None) -> None:
    """Draw one station's plots, with their tables.

    Choose among several with station=NAME. Other names are a source's keys.
    """
    from radioclim.cli.site import write_site

    write_site(arguments, out)


# A southern latitude starts with a minus sign, as an option does.
@app.command(context_settings={"ignore_unknown_options": True})
def profile(
    start: Annotated[str, Argument(metavar="FROM")],
    end: Annotated[str, Argument(metavar="TO")],
    arguments: Annotated[list[str] | None, Argument(metavar="[name=value ...]")] = None,
    out: Out = None,
) -> None:
    """Draw one path over the terrain, with its losses.

    Each end is LAT,LON. The names are a coverage map's keys, as in: radioclim profile 46.95,7.45
    46.76,7.63 elevation=terrain.tif frequency_ghz=0.8 tx_height_m=30 rx_height_m=10
    """
    from radioclim.cli.profile import show_profile

    show_profile(start, end, arguments or [], out)


@app.command()
def qgis_script(folder: Annotated[Path, Argument(metavar="DIR")] = Path()) -> None:
    """Write the script for QGIS's Processing toolbox."""
    from radioclim.cli.examples import copy_qgis_script

    print(copy_qgis_script(folder))
