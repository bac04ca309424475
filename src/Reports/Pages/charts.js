"use strict";

// Okabe and Ito's colours, which stay distinct under colour blindness. Strokes differ too, for printing in grey.
const colours = { blue: "#0072b2", orange: "#d55e00", ink: "#1c2733", grey: "#8793a0", wash: "rgba(0, 114, 178, 0.16)" };

const marks = {
  line: ({ name, x, y }) => [{ name, x, y, mode: "lines", line: { color: colours.blue, width: 2 } }],
  points: ({ name, x, y }) => [{ name, x, y, mode: "markers", marker: { color: colours.blue, size: 6, opacity: 0.45 } }],
  bars: ({ name, x, y }) => [{ name, x, y, type: "bar", marker: { color: colours.blue, opacity: 0.75 } }],
  guide: ({ name, x, y }) => [{ name, x, y, mode: "lines", hoverinfo: "skip", line: { color: colours.orange, width: 1.5, dash: "dash" } }],
  band: ({ name, x, y, upper }) => [
    { x, y, mode: "lines", line: { width: 0 }, hoverinfo: "skip", showlegend: false },
    { name, x, y: upper, mode: "lines", line: { width: 0 }, hoverinfo: "skip", fill: "tonexty", fillcolor: colours.wash },
  ],
};

/** Plotly reads a little HTML in labels, so users' text goes through this first. */
const plainLabel = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

async function plot(target, traces, xaxis, yaxis) {
  const axis = ({ title, ...rest }) => ({ title: { text: title, standoff: 8 }, gridcolor: "#e8ecf0", zerolinecolor: "#b8c0c9", fixedrange: true, automargin: true, ...rest });
  await Plotly.react(target, traces, {
    xaxis: axis(xaxis),
    yaxis: axis(yaxis),
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: colours.ink },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom", traceorder: "normal" },
    margin: { l: 50, r: 10, t: 10, b: 45 },
    bargap: 0.08,
    hovermode: "closest",
  }, { displayModeBar: false, responsive: true });

  const fitViewBox = () => target.querySelectorAll(".main-svg").forEach((svg) =>
    svg.setAttribute("viewBox", `0 0 ${svg.getAttribute("width")} ${svg.getAttribute("height")}`));
  fitViewBox();
  target.removeAllListeners("plotly_afterplot");
  target.on("plotly_afterplot", fitViewBox);
}

const chartsDrawn = Promise.all([...document.querySelectorAll("[data-chart]")].map((target) => {
  const chart = JSON.parse(target.dataset.chart);
  const traces = chart.series.flatMap((series) => marks[series.mark](series));
  return plot(target, traces, { title: chart.x_label, ...(chart.log_x && { type: "log", dtick: "D2", minorloglabels: "complete" }) }, { title: chart.y_label });
}));
