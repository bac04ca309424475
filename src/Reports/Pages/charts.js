"use strict";

// Draws the charts of a report with Plotly. Colours and strokes are set here, once for every report.

/** Okabe and Ito's colours, which stay distinct under colour blindness. Strokes differ too, for printing in grey. */
const colours = {
  blue: "#0072b2",
  orange: "#d55e00",
  green: "#009e73",
  purple: "#cc79a7",
  amber: "#e69f00",
  ink: "#1c2733",
  grey: "#8793a0",
  wash: "rgba(0, 114, 178, 0.16)",
  glow: "rgba(213, 94, 0, 0.18)",
  grid: "#e8ecf0",
  zeroLine: "#b8c0c9",
};

/** Each is used twice, solid and then dashed. */
const RIVAL_COLOURS = [colours.blue, colours.green, colours.purple, colours.amber, colours.ink];

/** A line of more points than this gets smaller dots, so that they do not run together. */
const CROWDED_POINTS = 200;

/** A legend in a row above the chart, in the order of the traces. */
const LEGEND_ON_TOP = { orientation: "h", x: 0, y: 1, yanchor: "bottom", traceorder: "normal" };

/** The area between y and upper: an unseen lower edge, and an upper edge that fills down to it. */
function band({ name, x, y, upper }, fillcolor) {
  const lowerEdge = { x, y, mode: "lines", line: { width: 0 }, hoverinfo: "skip", showlegend: false };
  const upperEdge = {
    name,
    x,
    y: upper,
    mode: "lines",
    line: { width: 0 },
    hoverinfo: "skip",
    showlegend: Boolean(name),
    fill: "tonexty",
    fillcolor,
  };
  return [lowerEdge, upperEdge];
}

/** For each value of the Mark enum, a function from a series and its index in the chart to Plotly's traces. */
const marks = {
  line({ name, x, y }) {
    const line = { color: colours.blue, width: 2 };
    return [{ name, x, y, mode: "lines", line }];
  },

  points({ name, x, y }) {
    const marker = { color: colours.blue, size: 6, opacity: 0.45 };
    return [{ name, x, y, mode: "markers", marker }];
  },

  bars({ name, x, y }) {
    const marker = { color: colours.blue, opacity: 0.75 };
    return [{ name, x, y, type: "bar", marker }];
  },

  guide({ name, x, y }) {
    const line = { color: colours.orange, width: 1.5, dash: "dash" };
    return [{ name, x, y, mode: "lines", hoverinfo: "skip", line }];
  },

  band(series) {
    return band(series, colours.wash);
  },

  /** A band of one step would have no width, so it becomes a bar. */
  forecast_band(series) {
    return series.x.length > 1 ? band(series, colours.glow) : marks.intervals(series);
  },

  forecast({ name, x, y }) {
    const mode = x.length > 1 ? "lines" : "markers";
    const line = { color: colours.orange, width: 2.5 };
    return [{ name, x, y, mode, line }];
  },

  observed({ name, x, y }) {
    const line = { color: colours.ink, width: 0.7 };
    const marker = { size: x.length > CROWDED_POINTS ? 2 : 4 };
    return [{ name, x, y, mode: "lines+markers", line, marker }];
  },

  comparison({ name, x, y }) {
    const line = { color: colours.grey, width: 2, dash: "dot" };
    return [{ name, x, y, mode: "lines", line }];
  },

  rival({ name, x, y }, index) {
    const color = RIVAL_COLOURS[Math.floor(index / 2) % RIVAL_COLOURS.length];
    const dash = index % 2 === 0 ? "solid" : "dash";
    return [{ name, x, y, mode: "lines", line: { color, width: 1.4, dash } }];
  },

  /** All the bars are one line, which a null breaks after each. */
  intervals({ x, y, upper }) {
    const bars = {
      x: x.flatMap((at) => [at, at, null]),
      y: y.flatMap((lower, i) => [lower, upper[i], null]),
      mode: "lines",
      line: { color: colours.blue, width: 1.5 },
      hoverinfo: "skip",
      showlegend: false,
    };
    return [bars];
  },
};

/** Plotly reads a little HTML in labels, so users' text goes through this first. */
function plainLabel(text) {
  return text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

/** An axis in the reports' style, from its title and any of Plotly's own settings. */
function styledAxis({ title, ...settings }) {
  return {
    title: { text: title, standoff: 8 },
    gridcolor: colours.grid,
    zerolinecolor: colours.zeroLine,
    fixedrange: true,
    automargin: true,
    ...settings,
  };
}

/** Gives a chart's drawings a view box, which lets the print styles scale them to the page. */
function fitViewBox(target) {
  for (const svg of target.querySelectorAll(".main-svg")) {
    const width = svg.getAttribute("width");
    const height = svg.getAttribute("height");
    svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
  }
}

/** Draws the traces in the target, in place of any that it has. The layout and config override the usual ones. */
async function plot(target, traces, xaxis, yaxis, layout = {}, config = {}) {
  const fullLayout = {
    xaxis: styledAxis(xaxis),
    yaxis: styledAxis(yaxis),
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: colours.ink },
    legend: { ...LEGEND_ON_TOP },
    margin: { l: 50, r: 10, t: 10, b: 45 },
    bargap: 0.08,
    hovermode: "closest",
    ...layout,
  };
  const fullConfig = { displayModeBar: false, responsive: true, ...config };
  await Plotly.react(target, traces, fullLayout, fullConfig);

  fitViewBox(target);
  target.removeAllListeners("plotly_afterplot");
  target.on("plotly_afterplot", () => fitViewBox(target));
}

function xAxisOf(chart) {
  const axis = { title: chart.x_label };
  if (chart.log_x) {
    // D2 puts ticks at 1, 2 and 5 times each power of ten.
    axis.type = "log";
    axis.dtick = "D2";
    axis.minorloglabels = "complete";
  }

  if (chart.is_over_time) {
    axis.type = "date";
  }

  if (chart.ticks) {
    axis.tickvals = chart.ticks.map((_, i) => i + 1);
    axis.ticktext = chart.ticks.map(plainLabel);
  }

  return axis;
}

function tracesOfSeries(series, index) {
  const labelled = { ...series, name: plainLabel(series.name) };
  return marks[series.mark](labelled, index);
}

/** Draws what Chart.ForScript made. */
function drawChart(target, chart) {
  const traces = chart.series.flatMap(tracesOfSeries);
  return plot(target, traces, xAxisOf(chart), { title: plainLabel(chart.y_label) });
}

/** A list that chooses which series some charts show. */
function drawDeck(list) {
  list.onchange = () => showChosenCharts(list);
  return showChosenCharts(list);
}

async function showChosenCharts(list) {
  const chosen = list.selectedIndex;
  const charts = await unpack(`${list.id}-data-${chosen}`);
  if (list.selectedIndex !== chosen) {
    // Another was chosen while these were being unpacked.
    return;
  }

  // Paper has no list, so the choice is written out as well.
  list.closest(".deck").querySelector(".chosen").textContent = list.selectedOptions[0].text;

  const drawn = [];
  for (const [slot, chart] of charts.entries()) {
    const target = document.getElementById(`${list.id}-${slot}`);
    target.parentElement.hidden = !chart;
    if (chart) {
      drawn.push(drawChart(target, chart));
    }
  }

  await Promise.all(drawn);
}

/** Every script adds what it is drawing, and the page is marked as ready when all of that is done. */
const drawing = [];

for (const target of document.querySelectorAll("[data-chart]:not([data-chart=''])")) {
  drawing.push(drawChart(target, JSON.parse(target.dataset.chart)));
}

for (const list of document.querySelectorAll(".deck select")) {
  drawing.push(drawDeck(list));
}

addEventListener("load", async () => {
  await Promise.all(drawing);
  document.body.dataset.ready = "true";
});
