// Numbers and coordinates, as they are written and as people type them.

import { data } from "./page.js";

/** With that many significant digits, and no exponent unless it is tiny. */
export function significant(value, digits) {
  if (value === 0) return "0";
  const text = value.toPrecision(digits);
  return text.includes("e+") ? String(Number(text)) : text;
}

export function withUnit(text, units) {
  return units ? `${text} ${units}` : text;
}

/** NaN unless it is a number, with a decimal point or a decimal comma. */
export function typedNumber(text) {
  return text.trim() ? Number(text.replace(",", ".").replace("−", "-")) : NaN;
}

export function distanceText(km) {
  return km < 0.9995
    ? `${Math.round(km * 1000)} m`
    : `${Number(km.toPrecision(km < 10 ? 2 : 3))} km`;
}

/** A click is rounded to these decimals of a degree, which are far less than a cell. */
export const DECIMALS = data.cellM < 500 ? 5 : 4;

export function coordinatesText({ latitude, longitude }) {
  const angle = (value, letters) =>
    `${Math.abs(value).toFixed(DECIMALS)}° ${letters[Number(value < 0)]}`;
  return `${angle(latitude, "NS")}, ${angle(longitude, "EW")}`;
}

/** Reads "54.69, 25.28", "54,69 25,28", "25.28E 54.69N" or 54°41′24″N 25°16′48″E. Else null. */
export function typedPlace(typed) {
  const text = typed.toUpperCase().replace(/[−–]/g, "-").replace(/[()[\]]/g, "").trim();
  if (!/^[-+\d\s.,;:°º'′’"″”NSEW]+$/.test(text)) return null;
  const angles = halves(text).map(typedAngle);
  if (angles.length !== 2 || angles.includes(null)) return null;
  if (angles[0].axis === "longitude" || angles[1].axis === "latitude") angles.reverse();
  const [north, east] = angles;
  if (north.axis === "longitude" || east.axis === "latitude") return null;
  const isOnEarth = Math.abs(north.degrees) <= 90 && Math.abs(east.degrees) <= 360;
  return isOnEarth ? { latitude: north.degrees, longitude: east.degrees } : null;
}

/** By the first rule that parts it in two. */
function halves(text) {
  const rules = [
    /^([NSEW][^NSEW]+)([NSEW][^NSEW]+)$/,
    /^([^NSEW]+[NSEW])([^NSEW]+[NSEW])$/,
    /^([^;]+);([^;]+)$/,
    /^(\S+)\s+([^\s,]\S*)$/,
    /^([^,]+),([^,]+)$/,
    /^(.+?)\s+([-+]?\d+\s*[°º].*)$/,
  ];
  return rules.map((rule) => rule.exec(text)).find(Boolean)?.slice(1) ?? [];
}

function typedAngle(text) {
  const parts = (text.match(/\d+(?:[.,]\d+)?|\.\d+/g) ?? []).map(typedNumber);
  const isWhole = parts.slice(0, -1).every(Number.isInteger);
  if (!parts.length || parts.length > 3 || !isWhole || parts.slice(1).some((n) => n >= 60)) {
    return null;
  }
  const size = parts.reduce((sum, part, n) => sum + part / 60 ** n, 0);
  const axis = /[NS]/.test(text) ? "latitude" : /[EW]/.test(text) ? "longitude" : null;
  return { degrees: /[-SW]/.test(text) ? -size : size, axis };
}

const PLAIN_LETTERS = { ł: "l", ø: "o", đ: "d", ð: "d", ı: "i", ß: "ss", æ: "ae", þ: "th" };

/** In lower case and without accents, so that "siauliai" finds Šiauliai. */
export function plain(text) {
  const bare = text.toLowerCase().normalize("NFD").replace(/[\p{M}'’‘ʻ]/gu, "");
  return bare.replace(/[łøđðıßæþ]/g, (letter) => PLAIN_LETTERS[letter]).replace(/[-\s]+/g, " ")
    .trim();
}
