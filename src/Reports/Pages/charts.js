"use strict";

// Okabe and Ito's colours, which stay distinct under colour blindness. Strokes differ too, for printing in grey.
const colours = { blue: "#0072b2", orange: "#d55e00", ink: "#1c2733", grey: "#8793a0", wash: "rgba(0, 114, 178, 0.16)", glow: "rgba(213, 94, 0, 0.18)" };

const band = ({ name, x, y, upper }, fillcolor) => [
  { x, y, mode: "lines", line: { width: 0 }, hoverinfo: "skip", showlegend: false },
  { name, x, y: upper, mode: "lines", line: { width: 0 }, hoverinfo: "skip", showlegend: Boolean(name), fill: "tonexty", fillcolor },
];

const marks = {
  line: ({ name, x, y }) => [{ name, x, y, mode: "lines", line: { color: colours.blue, width: 2 } }],
  points: ({ name, x, y }) => [{ name, x, y, mode: "markers", marker: { color: colours.blue, size: 6, opacity: 0.45 } }],
  bars: ({ name, x, y }) => [{ name, x, y, type: "bar", marker: { color: colours.blue, opacity: 0.75 } }],
  guide: ({ name, x, y }) => [{ name, x, y, mode: "lines", hoverinfo: "skip", line: { color: colours.orange, width: 1.5, dash: "dash" } }],
  band: (series) => band(series, colours.wash),
  forecast_band: (series) => series.x.length > 1 ? band(series, colours.glow) : marks.intervals(series),
  forecast: ({ name, x, y }) => [{ name, x, y, mode: x.length > 1 ? "lines" : "markers", line: { color: colours.orange, width: 2.5 } }],
  observed: ({ name, x, y }) => [{ name, x, y, mode: "lines+markers", line: { color: colours.ink, width: 0.7 }, marker: { size: x.length > 200 ? 2 : 4 } }],
  comparison: ({ name, x, y }) => [{ name, x, y, mode: "lines", line: { color: colours.grey, width: 2, dash: "dot" } }],
  rival: ({ name, x, y }, index) => [{
    name, x, y, mode: "lines", line: { color: [colours.blue, "#009e73", "#cc79a7", "#e69f00", colours.ink][Math.floor(index / 2) % 5], width: 1.4, dash: index % 2 ? "dash" : "solid" },
  }],
  intervals: ({ x, y, upper }) => [{
    x: x.flatMap((at) => [at, at, null]), y: y.flatMap((lower, i) => [lower, upper[i], null]), mode: "lines", line: { color: colours.blue, width: 1.5 }, hoverinfo: "skip", showlegend: false,
  }],
};

/** Plotly reads a little HTML in labels, so users' text goes through this first. */
const plainLabel = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

async function plot(target, traces, xaxis, yaxis, layout = {}, config = {}) {
  const axis = ({ title, ...rest }) => ({ title: { text: title, standoff: 8 }, gridcolor: "#e8ecf0", zerolinecolor: "#b8c0c9", fixedrange: true, automargin: true, ...rest });
  await Plotly.react(target, traces, {
    xaxis: axis(xaxis),
    yaxis: axis(yaxis),
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: colours.ink },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", traceorder: "normal" },
    margin: { l: 50, r: 10, t: 10, b: 45 },
    bargap: 0.08,
    hovermode: "closest",
    ...layout,
  }, { displayModeBar: false, responsive: true, ...config });

  const fitViewBox = () => target.querySelectorAll(".main-svg").forEach((svg) =>
    svg.setAttribute("viewBox", `0 0 ${svg.getAttribute("width")} ${svg.getAttribute("height")}`));
  fitViewBox();
  target.removeAllListeners("plotly_afterplot");
  target.on("plotly_afterplot", fitViewBox);
}

/** Draws what Chart.ForScript made. */
function drawChart(target, chart) {
  const traces = chart.series.flatMap((series, index) => marks[series.mark]({ ...series, name: plainLabel(series.name) }, index));
  return plot(target, traces, {
    title: chart.x_label,
    ...(chart.log_x && { type: "log", dtick: "D2", minorloglabels: "complete" }),
    ...(chart.is_over_time && { type: "date" }),
    ...(chart.ticks && { tickvals: chart.ticks.map((_, i) => i + 1), ticktext: chart.ticks.map(plainLabel) }),
  }, { title: plainLabel(chart.y_label) });
}

/** A list that chooses which series some charts show. */
function drawDeck(list) {
  const show = async () => {
    const chosen = list.selectedIndex;
    const charts = await unpack(`${list.id}-data-${chosen}`);
    if (list.selectedIndex !== chosen) return;
    list.closest(".deck").querySelector(".chosen").textContent = list.selectedOptions[0].text;
    await Promise.all(charts.map((chart, slot) => {
      const target = document.getElementById(`${list.id}-${slot}`);
      target.parentElement.hidden = !chart;
      return chart && drawChart(target, chart);
    }));
  };
  list.onchange = show;
  return show();
}

/** Every script adds what it is drawing, and the page is marked as ready when all of that is done. */
const drawing = [
  ...[...document.querySelectorAll("[data-chart]:not([data-chart=''])")].map((target) => drawChart(target, JSON.parse(target.dataset.chart))),
  ...[...document.querySelectorAll(".deck select")].map(drawDeck),
];
addEventListener("load", async () => {
  await Promise.all(drawing);
  document.body.dataset.ready = "true";
});
