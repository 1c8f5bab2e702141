// Draws a point's thickness against time, projected to its minimum.
"use strict";

const trend = JSON.parse(document.getElementById("trend-data").textContent);
const element = document.getElementById("trend");
const series = (pairs, name, style) => ({ x: pairs.map((pair) => pair[0]), y: pairs.map((pair) => pair[1]), name, ...style });
const rule = (name, place, color, dash) => ({ type: "line", name, showlegend: true, line: { color, dash, width: 1.5 }, ...place });

Plotly.newPlot(
  element,
  [
    series(trend.used, "Readings used", { mode: "lines+markers", line: { color: "#1760a0" }, marker: { size: 8 } }),
    series(trend.others, "Other readings", { mode: "markers", marker: { symbol: "circle-open", size: 8, color: "#566371" } }),
    series(trend.projection, "Projection", { mode: "lines", line: { color: "#b36b00" } }),
  ].filter((trace) => trace.x.length),
  {
    margin: { l: 60, r: 15, t: 35, b: 35 },
    font: { family: getComputedStyle(element).fontFamily, color: "#39444f" },
    paper_bgcolor: "transparent",
    plot_bgcolor: "transparent",
    showlegend: true,
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
    xaxis: { type: "date", hoverformat: "%Y-%m-%d", gridcolor: "#e9edf0" },
    yaxis: { title: { text: trend.unit }, gridcolor: "#e9edf0", autorangeoptions: { include: trend.minimum ? [0.93 * trend.minimum] : [] } },
    shapes: [
      trend.minimum && rule("Minimum", { xref: "paper", x0: 0, x1: 1, y0: trend.minimum, y1: trend.minimum }, "#b42318", "dash"),
      trend.next && rule("Next inspection", { yref: "paper", y0: 0, y1: 1, x0: trend.next, x1: trend.next }, "#1b7a3d", "dot"),
    ].filter(Boolean),
  },
  { responsive: true, displaylogo: false, modeBarButtons: [["zoomIn2d", "zoomOut2d", "resetScale2d", "toImage"]] },
);
