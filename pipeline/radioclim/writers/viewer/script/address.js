// The page's address says what is chosen: #54.69,25.28&map=rain_rate&band=7&show=stderr.

import { bandOf, byId, data, rasterOf, state } from "./page.js";
import { tidy } from "./projection.js";
import { typedPlace } from "./text.js";

/** What it cannot use is passed over, since the link may be to an older build. */
export function readAddress() {
  const keys = new URLSearchParams(location.hash.slice(1));
  const place = [...keys.keys()].map(typedPlace).find(Boolean);
  state.place = place ? tidy(place) : null;
  state.map = data.maps.find((map) => map.name === keys.get("map")) ?? data.maps[0];
  state.key = rasterOf(state.map, keys.get("show"))?.key ?? "";
  const band = state.map.bands.findIndex(({ number }) => number + 1 === Number(keys.get("band")));
  state.bands.set(state.map, Math.max(band, 0));
}

export function writeAddress() {
  const { place, map, key } = state, degrees = (angle) => Number(angle.toFixed(6));
  const parts = [
    place && `${degrees(place.latitude)},${degrees(place.longitude)}`,
    map !== data.maps[0] && `map=${encodeURIComponent(map.name)}`,
    bandOf(map) && `band=${map.bands[bandOf(map)].number + 1}`,
    key && `show=${encodeURIComponent(key)}`,
  ];
  history.replaceState(null, "", `#${parts.filter(Boolean).join("&")}`);
}

/** Where the browser keeps the clipboard shut, the link is offered to be copied by hand. */
export async function copyAddress() {
  try {
    await navigator.clipboard.writeText(location.href);
    byId("copy").textContent = "Copied";
    setTimeout(() => byId("copy").textContent = "Copy link", 1500);
  } catch {
    Object.assign(byId("address"), { hidden: false, value: location.href }).select();
  }
}
