// The page's data, its state, and the making of elements. Text is only ever added as text.

export function byId(id) {
  return /** @type {any} */ (document.getElementById(id));
}

export const data = JSON.parse(byId("data").textContent);

/** What the reader has chosen. A place has `latitude` and `longitude`, and perhaps a `name`. */
export const state = { map: data.maps[0], key: "", bands: new Map(), place: null };

/** Of the bands that the page has of a map, counted from 0. */
export function bandOf(map) {
  return state.bands.get(map) ?? 0;
}

export function rasterOf(map, key) {
  return map.rasters.find((raster) => raster.key === key);
}

/** Children that are false, null or empty are left out. */
export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  return fill(made, ...children);
}

export function fill(parent, ...children) {
  parent.replaceChildren(...children.filter(Boolean));
  return parent;
}

export function soft(text) {
  return text && element("span", { class: "soft" }, text);
}

export function tableRow(label, ...content) {
  return element("tr", {}, element("th", { scope: "row" }, label), element("td", {}, ...content));
}

/** Fills a list with [value, text] pairs. */
export function offer(select, pairs, chosen) {
  fill(select, ...pairs.map(([value, text]) => element("option", { value }, text)));
  select.value = chosen;
}

/** What tells a map from another of the same title. */
export function distinction(map) {
  return data.maps.some((other) => other !== map && other.title === map.title) ? map.name : "";
}

/** Makes each result once. */
export function remembered(make) {
  const made = new Map();
  return (key) => {
    if (!made.has(key)) made.set(key, make(key));
    return made.get(key);
  };
}
