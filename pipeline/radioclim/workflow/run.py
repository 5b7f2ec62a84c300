"""The `[run]` and `[guards]` tables: how an unattended build runs, and when it must fail."""

from pydantic import NonNegativeFloat, PositiveFloat, PositiveInt

from radioclim.workflow.base import FilePath, Section


class Run(Section):
    #: Publish each changed build in a folder named after its time, with `latest` pointing at it.
    dated: bool = False
    #: How long to wait for another build in the same folder.
    wait_s: NonNegativeFloat = 0
    threads: PositiveInt | None = None
    memory_gb: PositiveFloat | None = None
    #: Logs to append to: lines of text, and lines of JSON.
    log: FilePath | None = None
    json_log: FilePath | None = None


class Guards(Section):
    max_age_hours: PositiveFloat | None = None
    min_stations: PositiveInt | None = None
