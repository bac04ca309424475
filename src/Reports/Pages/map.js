"use strict";

// From light to dark, so the order holds in grey and under colour blindness.
const shades = ["#f2d58a", "#f5a552", "#e0642f", "#a8244f", "#3f0f6b"];

/** Features of one colour are one path, which keeps a map of 100,000 of them quick. */
async function drawMap(target) {
  const { features, are_areas: areAreas, meaning, values, cuts, kinds } = await unpack(`${target.id}-data`);
  const list = document.getElementById(`${target.id}-step`);
  const latitude = features[0].parts[0][1];
  const isPoint = (feature) => feature.parts[0].length === 2;
  const round = (value) => Number(value.toPrecision(2)).toLocaleString("en", { maximumFractionDigits: 8 });

  function path(members, step) {
    const [x, y, text] = [[], [], []];
    for (const index of members) {
      const label = `${plainLabel(features[index].name)}${kinds || step[index] === null ? "" : `<br>${step[index].toLocaleString("en", { maximumFractionDigits: 8 })}`}`;
      for (const part of features[index].parts) {
        // A point is a line too short to see, whose round cap is the dot.
        const points = part.length === 2 ? [...part, part[0] + 1e-7, part[1]] : part;
        for (let i = 0; i <= points.length; i += 2) {
          x.push(points[i] ?? null);
          y.push(points[i + 1] ?? null);
          text.push(label);
        }
      }
    }
    return { x, y, text, mode: "lines", hoverinfo: "text" };
  }

  function show() {
    const step = values[Math.max(0, list.selectedIndex)];
    const sorted = Float64Array.from(step.filter((value) => value !== null)).sort();
    const breaks = kinds ? kinds.slice(1).map((_, i) => i + 1) : [...new Set(cuts.map((cut) => sorted[Math.floor(cut * sorted.length)]))].filter((value) => value > sorted[0]);
    const classes = Map.groupBy(step.keys(), (index) => step[index] === null ? -1 : breaks.filter((limit) => step[index] >= limit).length);
    const traces = [...classes].sort(([a], [b]) => a - b).flatMap(([level, members]) => {
      const color = level < 0 ? "#c9d0d8" : kinds ? [colours.blue, colours.orange][level] : shades[breaks.length ? Math.round(level * 4 / breaks.length) : 2];
      const name = kinds ? kinds[level] : breaks.length === 0 ? round(sorted[0] ?? 0) : level === 0 ? `under ${round(breaks[0])}` : `${round(breaks[level - 1] ?? 0)} or more`;
      return [...Map.groupBy(members, (index) => isPoint(features[index]))].map(([points, group], i) => ({
        ...path(group, step), name, legendgroup: `${level}`, showlegend: level >= 0 && i === 0,
        ...(areAreas && !points
          ? { fill: "toself", fillcolor: color, hoveron: "points", line: { color: "#fff", width: 1, simplify: false } }
          : { line: { color, simplify: false, width: points ? (sorted.length <= 200 && level >= 0 ? 14 : 3 + 1.5 * Math.max(0, level)) : (sorted.length <= 200 && level >= 0 ? 3.5 : 0.7 + 0.7 * Math.max(0, level)) } }),
      }));
    });
    if (features.length <= 25) {
      const centre = (feature, axis) => feature.parts[0].filter((_, i) => i % 2 === axis).reduce((sum, value, _, all) => sum + value / all.length, 0);
      traces.push({
        x: features.map((feature) => centre(feature, 0)), y: features.map((feature) => centre(feature, 1)), text: features.map((feature) => plainLabel(feature.name)),
        mode: "markers+text", marker: { size: 18, opacity: 0 }, textposition: "bottom center", textfont: { shadow: "auto" }, cliponaxis: false, hoverinfo: "skip", showlegend: false,
      });
    }
    const free = { fixedrange: false, zeroline: false, showgrid: false };
    return plot(target, traces, { title: "Longitude", ...free }, { title: "Latitude", scaleanchor: "x", scaleratio: 1 / Math.cos(latitude * Math.PI / 180), ...free }, {
      uirevision: "kept", showlegend: true, legend: { title: { text: plainLabel(meaning), side: "top" }, orientation: "h", x: 0, y: 1, yanchor: "bottom", traceorder: "normal", itemwidth: 30, itemsizing: "constant" },
    }, { showTips: false });
  }

  list.onchange = show;
  await show();
}

drawing.push(...[...document.querySelectorAll("[data-map]")].map(drawMap));
