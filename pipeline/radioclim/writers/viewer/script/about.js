// What the page says of the chosen map: its legend, what it rests on, and what is under the mouse.

import { textAt } from "./cells.js";
import { showLegend } from "./colours.js";
import { stationsOf, transmittersOf } from "./features.js";
import { bandOf, byId, element, fill, rasterOf, soft, state } from "./page.js";
import { withUnit } from "./text.js";
import { stationValues } from "./values.js";
import { fromScreen, toScreen, view } from "./view.js";

const REACH_PX = 8;

export function rasterName(map, { key, label }) {
  const difference = map.reference === "ITU" ? "Difference from ITU's" : label;
  return { "": "Value", stderr: "Standard error", difference }[key] ?? label;
}

export function showAbout() {
  const { map } = state, raster = rasterOf(map, state.key), thinned = thinning(map);
  const name = raster.key ? rasterName(map, raster) : map.subject;
  const caption = element(
    "b",
    {},
    [name, map.bands[bandOf(map)].name, raster.units].filter(Boolean).join(", "),
  );
  showLegend(raster, element("p", {}, caption, " ", soft(thinned)));
  const paragraph = (text) => text && element("p", {}, text);
  const warning = (text) => text && element("p", { class: "warning" }, text);
  const shown = map.stations.length;
  fill(
    byId("about-map"),
    element("h2", {}, map.title),
    paragraph(map.subtitle && `${map.subtitle}.`),
    paragraph(map.source && `Method: ${map.source}.`),
    paragraph(map.period && `Period: ${map.period}.`),
    paragraph(map.trust.join(" ")),
    ...[map.caveat, ...map.warnings].map(warning),
    paragraph(thinned && `${thinned} The GeoTIFF has them all.`),
    paragraph(
      shown < map.stationCount && `${shown} of the ${map.stationCount} stations are drawn.`,
    ),
  );
}

function thinning({ stride, bands, bandCount }) {
  const kept = [
    stride > 1 && `1 cell in ${stride} each way`,
    bands.length < bandCount && `${bands.length} of ${bandCount} bands`,
  ].filter(Boolean);
  return kept.length ? `Thinned to ${kept.join(" and ")}.` : "";
}

export function showTip(pixel) {
  const tip = byId("tip");
  tip.textContent = pixel ? tipText(pixel) : "";
  tip.hidden = !tip.textContent;
  if (tip.hidden) return;
  const along = (at, size, room) => `${at + 14 + size > room ? at - 14 - size : at + 14}px`;
  tip.style.left = along(pixel[0], tip.offsetWidth, view.width);
  tip.style.top = along(pixel[1], tip.offsetHeight, view.height);
}

function tipText(pixel) {
  const { map, key } = state, band = bandOf(map);
  const sites = byId("stations").checked ? [...transmittersOf(map), ...stationsOf(map)] : [];
  const site = sites.find(({ point }) => {
    const [x, y] = toScreen(point);
    return Math.hypot(x - pixel[0], y - pixel[1]) < REACH_PX;
  });
  if (site) {
    const [own, predicted] = stationValues(map, band, site);
    const lines = [
      site.name,
      own && `From its own records: ${own}`,
      predicted && `From the others: ${predicted}`,
    ];
    return lines.filter(Boolean).join("\n");
  }
  const text = textAt(map, key, band, fromScreen(pixel));
  return text && withUnit(text, rasterOf(map, key).units);
}
