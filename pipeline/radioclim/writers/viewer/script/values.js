// What the page says of the chosen place: where it is, and every map's value there.

import { textAt } from "./cells.js";
import { holds, nearest, region, stationsOf, towns, zones } from "./features.js";
import { bandOf, byId, data, distinction, element, fill, soft, state, tableRow } from "./page.js";
import { toPoint } from "./projection.js";
import { coordinatesText, distanceText, withUnit } from "./text.js";

const MOST_BANDS_LISTED = 24;

export function showPlace() {
  const { place } = state, point = place && toPoint(place);
  byId("copy").hidden = !place;
  byId("address").hidden = true;
  const lines = place ? [coordinatesText(place), whereabouts(place, point)] : [
    "Choose a place",
    "Click or tap the map, or search above.",
  ];
  fill(byId("place"), element("b", {}, lines[0]), soft(lines[1]));
}

function whereabouts(place, point) {
  if (!point) return "";
  const town = nearest(towns, place), zone = zones.find((one) => holds(one, point));
  const near = town && (town.km < 0.5 ? town.name : `${distanceText(town.km)} from ${town.name}`);
  return [place.name ?? near, zone && `Zone: ${zone.name}`].filter(Boolean).join(" · ");
}

export function showOutside(advice = "") {
  const text = `This place is outside the region, so the maps have no value here. ${advice}`;
  fill(byId("values"), element("p", { id: "outside", role: "status" }, text));
}

/** `choose` is given the map whose row is clicked. */
export function showValues(choose) {
  const { place } = state, point = place && toPoint(place);
  const hasValue = data.maps.some((map) => textAt(map, "", bandOf(map), point));
  const isInside = (at) => at && holds(region, at);
  if (place && !hasValue && !isInside(point)) {
    const isSwapped = isInside(toPoint({ latitude: place.longitude, longitude: place.latitude }));
    return showOutside(isSwapped ? "The latitude comes first: are the two swapped?" : "");
  }
  const note = hasValue
    ? "± is one standard error. About two true values in three lie within it."
    : place &&
      "The cell here has no value. Its centre may lie outside the region, or no station is near.";
  const rows = data.maps.map((map) => row(map, point, choose));
  const isNoted = !hasValue || data.maps.some((map) => "stderr" in map.decimals);
  const remark = note && isNoted && element("p", { class: "soft" }, note);
  fill(byId("values"), !hasValue && remark, ...rows, hasValue && remark);
}

function row(map, point, choose) {
  const band = bandOf(map), isCurrent = map === state.map;
  const about = [map.qualifier, map.bands[band].name].filter(Boolean).join(" · ");
  const button = element(
    "button",
    { id: `row/${map.name}`, "aria-pressed": isCurrent },
    element("span", {}, map.subject, " ", soft(about), " ", soft(distinction(map))),
    " ",
    point && reading(map, band, point),
  );
  button.addEventListener("click", () => choose(map));
  const attributes = { class: isCurrent ? "row current" : "row", "data-map": map.name };
  return element("div", attributes, button, ...(point ? details(map, band, point) : []));
}

function reading(map, band, point) {
  const [value, error, reference] = ["", "stderr", "reference"].map((key) =>
    textAt(map, key, band, point)
  );
  const figure = (tag, name, text) => element(tag, { class: name }, text);
  return element(
    "span",
    { class: "reading" },
    value
      ? element("span", {}, figure("b", "value", value), withUnit("", map.units))
      : soft("no value"),
    " ",
    error && element("span", { class: "soft" }, "± ", figure("span", "error", error)),
    " ",
    reference &&
      element(
        "span",
        { class: "soft" },
        `${map.reference}: `,
        figure("span", "reference", reference),
      ),
  );
}

function details(map, band, point) {
  const parts = map.rasters.filter(({ key }) => !["", "stderr", "difference"].includes(key));
  const rows = parts.map(({ key, label, units }) => {
    const text = textAt(map, key, band, point);
    return text && tableRow(label, withUnit(text, units));
  });
  const cautions = [map.caveat, map.warnings.length && "This map has warnings. See About."];
  return [
    rows.some(Boolean) && element("table", {}, ...rows),
    map.bands.length > 1 && map.bands.length <= MOST_BANDS_LISTED && everyBand(map, point),
    map.stride > 1 && soft(`Thinned: the value of a cell up to ${thinnedBy(map)} away.`),
    map === state.map && soft(nearestStation(map, band)),
    ...cautions.map((text) => text && element("span", { class: "soft caveat" }, text)),
  ];
}

function thinnedBy(map) {
  return distanceText((Math.floor(map.stride / 2) + 0.5) * Math.SQRT2 * data.cellM / 1000);
}

function everyBand(map, point) {
  const rows = map.bands.map(({ name }, band) => {
    const [value, error] = ["", "stderr"].map((key) => textAt(map, key, band, point));
    return tableRow(
      name,
      value ? withUnit(error ? `${value} ± ${error}` : value, map.units) : "no value",
    );
  });
  const summary = element("summary", {}, `All ${rows.length} bands`);
  return element(
    "details",
    map === state.map ? { open: "" } : {},
    summary,
    element("table", {}, ...rows),
  );
}

/** Only if the page has all the stations, or it might not be the nearest. */
function nearestStation(map, band) {
  const station = map.stations.length >= map.stationCount && nearest(stationsOf(map), state.place);
  if (!station) return "";
  const value = stationValues(map, band, station)[0];
  return `Nearest station: ${station.name}, ${distanceText(station.km)} away${
    value ? `, ${value}` : ""
  }.`;
}

/** Its own value and the one that the others predict, as far as the page has them. */
export function stationValues(map, band, station) {
  const pair = station.values?.[map.bands[band].number] ?? [];
  const text = (value) =>
    withUnit(String(Number(value.toPrecision(map.decimals[""][0]))), map.units);
  return pair.filter((value) => value !== null).map(text);
}
