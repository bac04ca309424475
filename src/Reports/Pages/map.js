"use strict";

// Draws the maps of a report. Each feature gets a level, which sets its colour. The features of one level are one
// path, which keeps a map of 100,000 of them quick.

/** From light to dark, so the order holds in grey and under colour blindness. */
const shades = ["#f2d58a", "#f5a552", "#e0642f", "#a8244f", "#3f0f6b"];

/** For a map whose values are not amounts but kinds. */
const KIND_COLOURS = [colours.blue, colours.orange];

/** The level of a feature that has no value, and is drawn in grey as context. */
const CONTEXT_LEVEL = -1;
const CONTEXT_COLOUR = "#c9d0d8";

/** With no more values than this, there is room to draw each of them boldly. */
const MOST_BOLD_FEATURES = 200;

/** With no more features than this, there is room to write their names on the map. */
const MOST_NAMED_FEATURES = 25;

/** A point is a line too short to see, whose round cap is the dot. This is its length, in degrees. */
const DOT_LENGTH = 1e-7;

async function drawMap(target) {
  const map = await unpack(`${target.id}-data`);
  const stepList = document.getElementById(`${target.id}-step`);

  function showChosenStep() {
    // The list may be empty, and then its index is -1.
    const step = Math.max(0, stepList.selectedIndex);
    return plotMap(target, map, map.values[step]);
  }

  stepList.onchange = showChosenStep;
  await showChosenStep();
}

/** The values are one for each feature, and null for one that is only context. */
function plotMap(target, map, values) {
  const traces = featureTraces(map, values);
  if (map.features.length <= MOST_NAMED_FEATURES) {
    traces.push(namesTrace(map.features));
  }

  // A degree of longitude is shorter than one of latitude, by the cosine of the latitude.
  const latitude = map.features[0].parts[0][1];
  const scaleratio = 1 / Math.cos((latitude * Math.PI) / 180);
  const zoomable = { fixedrange: false, zeroline: false, showgrid: false };
  const xaxis = { title: "Longitude", ...zoomable };
  const yaxis = { title: "Latitude", scaleanchor: "x", scaleratio, ...zoomable };

  const legend = {
    title: { text: plainLabel(map.meaning), side: "top" },
    ...LEGEND_ON_TOP,
    itemwidth: 30,
    itemsizing: "constant",
  };

  // While uirevision stays the same, Plotly keeps the reader's zoom from one step to the next.
  const layout = { uirevision: "kept", showlegend: true, legend };
  return plot(target, traces, xaxis, yaxis, layout, { showTips: false });
}

/** For each level, a trace of its points and one of its lines or areas. The highest level is drawn on top. */
function featureTraces(map, values) {
  const known = Float64Array.from(values.filter((value) => value !== null)).sort();
  const scale = map.kinds ? scaleOfKinds(map.kinds) : scaleOfAmounts(known, map.cuts);
  const hasRoom = known.length <= MOST_BOLD_FEATURES;
  const byLevel = Map.groupBy(values.keys(), (index) => levelOf(values[index], scale.breaks));
  const levels = [...byLevel.keys()].sort((a, b) => a - b);

  const traces = [];
  for (const level of levels) {
    const isContext = level === CONTEXT_LEVEL;
    const colour = isContext ? CONTEXT_COLOUR : scale.colourOf(level);
    const byShape = Map.groupBy(byLevel.get(level), (index) => isPoint(map.features[index].parts[0]));

    let needsLegend = !isContext;
    for (const [arePoints, members] of byShape) {
      const isFilled = map.are_areas && !arePoints;
      const style = isFilled ? areaStyle(colour) : strokeStyle(colour, strokeWidth(level, arePoints, hasRoom));
      traces.push({
        ...pathThrough(members, map, values),
        name: scale.nameOf(level),
        legendgroup: `${level}`,
        showlegend: needsLegend,
        ...style,
      });
      needsLegend = false;
    }
  }

  return traces;
}

/** A scale has the values at which each level after the first starts, and each level's colour and name. */
function scaleOfKinds(kinds) {
  return {
    breaks: kinds.slice(1).map((_, i) => i + 1),
    colourOf: (level) => KIND_COLOURS[level],
    nameOf: (level) => kinds[level],
  };
}

/** A scale that breaks at each of the cuts, which are shares of the sorted values. Ties leave fewer levels. */
function scaleOfAmounts(sorted, cuts) {
  const quantiles = cuts.map((cut) => sorted[Math.floor(cut * sorted.length)]);
  const breaks = [...new Set(quantiles)].filter((value) => value > sorted[0]);
  const darkest = shades.length - 1;

  function colourOf(level) {
    if (breaks.length === 0) {
      return shades[darkest / 2];
    }

    return shades[Math.round((level * darkest) / breaks.length)];
  }

  function nameOf(level) {
    if (breaks.length === 0) {
      return roughAmount(sorted[0] ?? 0);
    }

    if (level === 0) {
      return `under ${roughAmount(breaks[0])}`;
    }

    const start = breaks[level - 1] ?? 0;
    return `${roughAmount(start)} or more`;
  }

  return { breaks, colourOf, nameOf };
}

function levelOf(value, breaks) {
  if (value === null) {
    return CONTEXT_LEVEL;
  }

  return breaks.filter((limit) => value >= limit).length;
}

function exactAmount(value) {
  return value.toLocaleString("en", { maximumFractionDigits: 8 });
}

/** To two significant figures. */
function roughAmount(value) {
  return exactAmount(Number(value.toPrecision(2)));
}

/** A part of a feature is longitude, latitude, longitude and so on. */
function isPoint(part) {
  return part.length === 2;
}

function areaStyle(colour) {
  return { fill: "toself", fillcolor: colour, hoveron: "points", line: { color: "#fff", width: 1, simplify: false } };
}

function strokeStyle(colour, width) {
  return { line: { color: colour, simplify: false, width } };
}

/** In pixels. On a crowded map, the higher levels are the wider, so that they stand out. */
function strokeWidth(level, isDot, hasRoom) {
  if (hasRoom && level !== CONTEXT_LEVEL) {
    return isDot ? 14 : 3.5;
  }

  const emphasis = Math.max(0, level);
  return isDot ? 3 + 1.5 * emphasis : 0.7 + 0.7 * emphasis;
}

/** One line through the features with these indexes, which a null breaks after each part. */
function pathThrough(members, map, values) {
  const x = [];
  const y = [];
  const text = [];
  for (const index of members) {
    const feature = map.features[index];
    const label = hoverLabel(feature, map.kinds ? null : values[index]);
    for (const part of feature.parts) {
      const positions = isPoint(part) ? [...part, part[0] + DOT_LENGTH, part[1]] : part;
      for (let i = 0; i < positions.length; i += 2) {
        x.push(positions[i]);
        y.push(positions[i + 1]);
        text.push(label);
      }

      x.push(null);
      y.push(null);
      text.push(label);
    }
  }

  return { x, y, text, mode: "lines", hoverinfo: "text" };
}

function hoverLabel(feature, amount) {
  const name = plainLabel(feature.name);
  return amount === null ? name : `${name}<br>${exactAmount(amount)}`;
}

/** Each feature's name, under an unseen marker that keeps it clear of the feature's dot. */
function namesTrace(features) {
  const centres = features.map((feature) => centreOf(feature.parts[0]));
  return {
    x: centres.map((centre) => centre.longitude),
    y: centres.map((centre) => centre.latitude),
    text: features.map((feature) => plainLabel(feature.name)),
    mode: "markers+text",
    marker: { size: 18, opacity: 0 },
    textposition: "bottom center",
    textfont: { shadow: "auto" },
    cliponaxis: false,
    hoverinfo: "skip",
    showlegend: false,
  };
}

/** The mean of a part's positions. */
function centreOf(part) {
  const count = part.length / 2;
  const centre = { longitude: 0, latitude: 0 };
  for (let i = 0; i < part.length; i += 2) {
    centre.longitude += part[i] / count;
    centre.latitude += part[i + 1] / count;
  }

  return centre;
}

for (const target of document.querySelectorAll("[data-map]")) {
  drawing.push(drawMap(target));
}
