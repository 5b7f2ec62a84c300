// Rain on a terrestrial link, as in radioclim_models: ITU-R P.838-3, and P.530-17 §2.4.1.
// Rates are in mm/h, frequencies in GHz, tilts in degrees, lengths in km and losses in dB.

import { data } from "./page.js";

/** The shares of the year, in %, between which P.530 holds. */
export const LEAST_PERCENT = 0.001, MOST_PERCENT = 1;

/** k and α of P.838-3 on a level path. */
function rainCoefficients(f, tilt) {
  const x = Math.log10(f), w = Math.cos(2 * tilt * Math.PI / 180);
  const fit = ([terms, slope, intercept]) =>
    terms.reduce(
      (sum, [a, b, c]) => sum + a * Math.exp(-(((x - b) / c) ** 2)),
      slope * x + intercept,
    );
  const kH = 10 ** fit(data.p838.lg_k_h), kV = 10 ** fit(data.p838.lg_k_v);
  const h = kH * fit(data.p838.alpha_h), v = kV * fit(data.p838.alpha_v);
  const k = (kH + kV + (kH - kV) * w) / 2;
  return [k, (h + v + (h - v) * w) / (2 * k)];
}

/** C1, C2 and C3 of P.530, which scale the loss from 0.01 % to other percentages. */
function scalingCoefficients(f) {
  const C0 = 0.12 + 0.4 * Math.log10(Math.max(f, 10) / 10) ** 0.8;
  return [
    0.07 ** C0 * 0.12 ** (1 - C0),
    0.855 * C0 + 0.546 * (1 - C0),
    0.139 * C0 + 0.043 * (1 - C0),
  ];
}

/** The loss exceeded p % of the year, from the rate R that is exceeded 0.01 % of it. */
export function rainFade(R, f, tilt, d, p) {
  const [k, alpha] = rainCoefficients(f, tilt), [C1, C2, C3] = scalingCoefficients(f);
  const D = 0.477 * d ** 0.633 * R ** (0.073 * alpha) * f ** 0.123 -
    10.579 * (1 - Math.exp(-0.024 * d));
  return k * R ** alpha * d / Math.max(D, 0.4) * C1 * p ** -(C2 + C3 * Math.log10(p));
}

/** The share of the year, in %, for which the loss exceeds the margin. The two ends are bounds. */
export function rainOutage(R, f, tilt, d, margin) {
  const [, C2, C3] = scalingCoefficients(f),
    ratio = Math.max(margin / rainFade(R, f, tilt, d, 1), 1);
  const lgP = (-C2 + Math.sqrt(Math.max(C2 ** 2 - 4 * C3 * Math.log10(ratio), 0))) / (2 * C3);
  return Math.min(Math.max(10 ** lgP, LEAST_PERCENT), MOST_PERCENT);
}
