// The link calculator: the rain fade and the availability at the chosen place.

import { textAt, valueAt } from "./cells.js";
import { byId, data, distinction, element, fill, offer, soft, state, tableRow } from "./page.js";
import { toPoint } from "./projection.js";
import { LEAST_PERCENT, MOST_PERCENT, rainFade, rainOutage } from "./rain.js";
import { significant, typedNumber } from "./text.js";

const MINUTES_A_YEAR = 365.25 * 1440;
/** Each field's lowest and highest value, and what to say of one beyond them. */
const FIELDS = {
  frequency: [1, 1000, "Give a frequency from 1 to 1000 GHz."],
  length: [0.001, 500, "Give a length from 0.001 to 500 km."],
  margin: [0.001, 1000, "Give a fade margin above 0 dB."],
  percent: [LEAST_PERCENT, MOST_PERCENT, "Give a share of the year from 0.001 to 1 %."],
  rate: [0, 1000, "Give a rain rate from 0 to 1000 mm/h."],
};
/** Where the rain rate can come from. */
const rainSources = data.maps.filter((map) => map.startsLinks).flatMap((map) => {
  const own = { map, key: "", label: [distinction(map), map.subtitle].filter(Boolean).join(": ") };
  return map.reference === "ITU" ? [own, { map, key: "reference", label: "ITU's map" }] : [own];
}).filter(({ key }, n, all) => !key || n === all.findIndex((other) => other.key));

export function listenToCalculator() {
  const choices = rainSources.map(({ label }, n) => [n, label]);
  offer(byId("rain"), [...choices, ["typed", "What I type"]], choices.length ? 0 : "typed");
  byId("link").addEventListener("submit", (event) => event.preventDefault());
  byId("link").addEventListener("input", (event) => {
    if (event.target.id === "rate") byId("rain").value = "typed";
    calculate();
  });
}

export function calculate() {
  const source = rainSources[byId("rain").value], point = state.place && toPoint(state.place);
  if (source) byId("rate").value = textAt(source.map, source.key, 0, point);
  const link = Object.fromEntries(
    [...byId("link").elements].map(({ id, value }) => [id, typedNumber(value)]),
  );
  const faults = [];
  for (const [id, [low, high, advice]] of Object.entries(FIELDS)) {
    const isAwaited = id === "rate" && !byId(id).value,
      isValid = link[id] >= low && link[id] <= high;
    byId(id).setAttribute("aria-invalid", !isValid && !isAwaited);
    if (!isValid) faults.push(isAwaited ? whyNoRate(source) : advice);
  }
  const isOwn = source && !source.key;
  const warnings = faults.length ? faults : [rangeWarning(link), isOwn && source.map.caveat];
  fill(
    byId("result"),
    !faults.length && results(link, isOwn ? valueAt(source.map, "stderr", 0, point) : NaN),
    ...warnings.map((text) => text && element("p", { class: "warning" }, text)),
  );
}

function whyNoRate(source) {
  if (source) {
    return state.place ? "The map has no rain rate at this place." : "Choose a place on the map.";
  }
  const lack = rainSources.length
    ? ""
    : "This build has no map of the rain rate exceeded 0.01 % of the time. ";
  return `${lack}Type a rain rate.`;
}

function rangeWarning(link) {
  return (link.frequency > 100 || link.length > 60) &&
    "The method is stated only up to 100 GHz and 60 km.";
}

function results(link, error) {
  const { rate, frequency, tilt, length, margin, percent } = link;
  const fade = (R) => rainFade(R, frequency, tilt, length, percent).toFixed(2);
  const outage = (R) => rainOutage(R, frequency, tilt, length, margin);
  const available = (R) => String(Number((100 - outage(R)).toFixed(4)));
  const [low, high] = [Math.max(rate - error, 0), rate + error], share = outage(rate);
  const span = (from, to, unit) => error > 0 && from !== to && soft(`${from} to ${to} ${unit}`);
  const bound = (least, most) => share <= LEAST_PERCENT ? least : share >= MOST_PERCENT ? most : "";
  const figure = (id, text) => element("b", { id }, text);
  const minutes = significant(share / 100 * MINUTES_A_YEAR, 3);
  return element(
    "div",
    {},
    element(
      "table",
      {},
      tableRow(
        `Fade, ${percent} % of the year`,
        figure("fade", `${fade(rate)} dB`),
        span(fade(low), fade(high), "dB"),
      ),
      tableRow(
        "Availability",
        figure("availability", `${available(rate)} %${bound(" or better", " or worse")}`),
        span(available(high), available(low), "%"),
      ),
      tableRow(
        "Outage in a year",
        figure("outage", `${minutes} min${bound(" or less", " or more")}`),
      ),
    ),
    error > 0 &&
      element("p", { class: "soft" }, "The ranges are for one standard error of the rain rate."),
  );
}
