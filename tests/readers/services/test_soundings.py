"""Ascents from Wyoming and IGRA."""

from format_samples import SAMPLES

HEADER = "time,longitude,latitude,pressure_hPa,geopotential height_m,temperature_C\n"


def ascent(hour, longitude=20.0, latitude=50.0, drift=0.1):
    """The balloon drifts, and sinks a little after its third level."""
    pressures = [1000, 900, 800, 802, 700]
    return "".join(
        f"2021-07-01 {hour}:{10 * n:02},{longitude + drift * n},{latitude},{hpa},{n}00,{20 - n}\n"
        for n, hpa in enumerate(pressures)
    )


def test_an_ascent_has_the_time_and_place_of_its_first_level(read):
    levels = read(HEADER + ascent(11) + ascent(12)).reading.soundings
    assert levels["time"].dt.strftime("%H:%M").tolist() == ["11:00"] * 5 + ["12:00"] * 5
    assert set(levels["station"]) == {"at 50.0 20.0"}
    assert set(levels["longitude"]) == {20}
    assert levels["is_surface"].tolist() == [True, False, False, False, False] * 2


def test_an_unknown_position_is_missing_and_the_file_names_the_station(read):
    result = read(HEADER + ascent(11, -99.99, -99.99, 0), "82000.csv")
    assert result.at("2021-07-01 11:00", "station", "latitude", "longitude") == (
        "82000",
        None,
        None,
    )
    assert len(result.rejected) == 0


def test_a_real_longitude_may_look_like_the_code(read):
    assert read(HEADER + ascent(11, -99.99, 37.8)).at("2021-07-01 11:00", "longitude") == -99.99


def test_a_garbled_header_costs_its_ascent_and_no_other(read):
    whole = SAMPLES["igra2"][1]
    result = read(whole + whole[1:] + whole.replace(" 01 02 ", " 01 03 ") + "10 -9999  85")
    assert result.reading.soundings["time"].dt.day.tolist() == [2, 2, 3, 3]
    assert len(result.rejected) == 2
