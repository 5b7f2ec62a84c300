"""Logs of tips become totals by the minute, with dry minutes between."""

import pytest

from small_files import UTC, read

CLOCKS = ["13:01:10", "13:01:50", "13:01:50", "13:02:30", "13:05:00", "13:05:01"]
BY_MINUTE = [0.6, 0.2, 0, 0.2, 0.2]


@pytest.mark.parametrize(
    ("header", "cell", "keys"),
    [
        ("time,rain_mm", ",0.2", {}),
        ("time,rain_mm", ",0.2", {"tip_mm": 0.2}),
        ("time,rain_mm", ",{mm:.1f}", {}),
        ("time,tips", ",1", {"tip_mm": 0.2}),
        ("time,Event", ",{count}", {"tip_mm": 0.2}),
        ("time,station", ",A", {"tip_mm": 0.2}),
        ("Date Time", "", {"tip_mm": 0.2}),
    ],
)
def test_a_row_a_tip(tmp_path, header, cell, keys):
    rows = [
        f"2022-06-14 {clock}" + cell.format(count=n, mm=n / 5) for n, clock in enumerate(CLOCKS, 1)
    ]
    records = read(tmp_path, "|".join([header, *rows]), **UTC, **keys)
    assert records["rain_mm"].tolist() == BY_MINUTE
    assert records["time"].dt.minute.tolist() == [2, 3, 4, 5, 6]
    assert set(records["rain_period_min"]) == {1}


def test_counts_at_a_steady_step_are_only_scaled(tmp_path):
    rows = [f"2022-06-14T13:{10 * n:02}Z,{count}" for n, count in enumerate([0, 3, 0, 0, 7])]
    records = read(tmp_path, "|".join(["time,tips", *rows]), tip_mm=0.5)
    assert records["rain_mm"].tolist() == [0, 1.5, 0, 0, 3.5]
    assert set(records["rain_period_min"]) == {10}


def test_the_size_of_a_tip_is_asked_for(tmp_path):
    with pytest.raises(ValueError, match="tip_mm = "):
        read(tmp_path, "time,tips|2022-06-14T13:00Z,1|2022-06-14T13:07Z,1")


def test_like_amounts_every_ten_minutes_are_no_tips(tmp_path):
    rows = [f"2022-06-14T1{n // 6}:{n % 6}0Z,0.2" for n in (0, 1, 2, 5, 9, 10, 20)]
    assert set(read(tmp_path, "|".join(["time,rain_mm", *rows]))["rain_period_min"]) == {10}


@pytest.mark.parametrize("keys", [{}, {"tip_mm": 0.2}])
def test_tips_among_a_loggers_hourly_rows_of_zero(tmp_path, keys):
    tips = "13:03:11,0.2|13:03:21,0.2|13:03:52,0.4|13:05:02,0.2|13:25:47,0.2|14:45:33,0.2"
    rows = sorted([*tips.split("|"), *(f"{hour}:00:00,0" for hour in range(10, 20))])
    text = "time,rain_mm|" + "|".join(f"2022-06-14 {row}" for row in rows)
    records = read(tmp_path, text, timezone="UTC", **keys)
    assert set(records["rain_period_min"]) == {1}
    assert records["rain_mm"][records["rain_mm"] > 0].tolist() == [0.8, 0.2, 0.2, 0.2]
