// Draws the charts of an exchanger's fouling tab from the numbers that charts.py puts in the page.
"use strict";

const data = JSON.parse(document.getElementById("chart-data").textContent);
const charts = [...document.querySelectorAll("[data-chart]")];

function measured(series, name) {
  return { x: data.days, y: series.values, name, mode: "markers", marker: { size: 4, color: colours.accent } };
}

function forecast(band) {
  if (!band.length) return [];
  const column = (index) => band.map((point) => point[index]);
  const edge = { x: column(0), mode: "lines", line: { width: 0 }, hoverinfo: "skip" };
  return [
    { ...edge, y: column(1), showlegend: false },
    { ...edge, y: column(3), name: say("80 % range"), fill: "tonexty", fillcolor: "rgba(224, 150, 30, 0.28)" },
    { x: column(0), y: column(2), name: say("Forecast"), mode: "lines", line: { color: colours.forecast, width: 2 } },
  ];
}

function cleaningLines(days, name, dash) {
  return days.map((day, index) => ({
    type: "line", x0: day, x1: day, yref: "paper", y0: 0, y1: 1,
    line: { color: colours.good, width: 1.5, dash }, name, showlegend: index === 0,
  }));
}

function limitLine(limit) {
  return {
    type: "line", xref: "paper", x0: 0, x1: 1, y0: limit, y1: limit,
    line: { color: colours.alarm, width: 1.5, dash: "dash" }, name: say("Limit"), showlegend: true,
  };
}

// One span for all the charts, so that a date is in the same place in each.
function dateSpan() {
  const forecastEnds = Object.values(data).flatMap((series) => (series.band ?? []).map((point) => point[0]));
  const times = [...data.days, ...forecastEnds, data.today].map(Date.parse);
  const [first, last] = [Math.min(...times), Math.max(...times)];
  const margin = Math.max((last - first) / 100, 86400000);
  return [first - margin, last + margin].map((time) => new Date(time).toISOString().slice(0, 10));
}

function draw(element) {
  const key = element.dataset.chart;
  const series = data[key];
  const clean = { x: data.days, y: series.clean, name: say("Clean U"), mode: "markers", marker: { size: 3, color: colours.muted } };
  const traces = key === "u" ? [clean, measured(series, "U")] : [measured(series, say("Daily value")), ...forecast(series.band)];
  const layout = {
    hovermode: "x unified",
    xaxis: { range: dateSpan() },
    yaxis: { title: { text: series.unit }, rangemode: "tozero", exponentformat: "none", hoverformat: ".4~r" },
    shapes: [
      ...(series.limit ? [limitLine(series.limit)] : []),
      ...cleaningLines(data.cleanings, say("Cleaning"), "solid"),
      ...cleaningLines(data.bundles.days, data.bundles.name, "dashdot"),
      ...cleaningLines(data.detected, say("Unlogged cleaning"), "dot"),
    ],
  };
  return plot(element, traces, layout, ["zoomIn2d", "zoomOut2d", "pan2d", "zoom2d", "resetScale2d", "toImage"]);
}

function zoomTogether(source) {
  source.on("plotly_relayout", () => {
    const range = source.layout.xaxis.range;
    for (const other of charts) {
      if (String(other.layout.xaxis.range) !== String(range)) Plotly.relayout(other, { "xaxis.range": [...range] });
    }
  });
}

Promise.all(charts.map(draw)).then(() => charts.forEach(zoomTogether));
