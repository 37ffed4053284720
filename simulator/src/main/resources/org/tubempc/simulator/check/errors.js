// Adds the charts of a check to the report's page. Names reach it only as text, never as markup.

/* global echarts, ResizeObserver */
(() => {
  "use strict";

  const log = JSON.parse(document.getElementById("errors").textContent);
  const [INK, ALARM, BAND] = ["#1d2530", "#c0392b", "#3b7dd8"];
  const digits = (value) => String(Number(value.toPrecision(5)));

  function element(parent, tag, properties) {
    return parent.appendChild(Object.assign(document.createElement(tag), properties));
  }

  function options({ title, bounds, points, outside }) {
    const values = points.map((point) => point[1]).filter((value) => value !== null);
    const [least, most] = [Math.min(...values), Math.max(...values)];
    // A bound far beyond all that happened would flatten the curve.
    const near = bounds.filter((bound) => bound !== null && bound >= least - 20 * (most - least) && bound <= most + 20 * (most - least));
    const [low, high] = [Math.min(least, ...near), Math.max(most, ...near)];
    const pad = 0.06 * (high - low) || Math.abs(high) || 1;
    const labels = { formatter: digits, hideOverlap: true, showMinLabel: false, showMaxLabel: false };
    const axis = { type: "value", axisLine: { onZero: false }, axisLabel: labels, splitLine: { lineStyle: { color: "#eef0f3" } } };
    return {
      animation: false,
      title: { text: title, textStyle: { fontSize: 14, width: 320, overflow: "truncate" } },
      grid: { left: 64, right: 14, top: 28, bottom: 42 },
      tooltip: {
        trigger: "axis", confine: true, renderMode: "richText",
        formatter: ([{ value }]) => (value[1] === null ? "" : `row ${value[2]}: ${digits(value[1])}`),
      },
      xAxis: { ...axis, name: log.axis, nameLocation: "middle", nameGap: 24, min: "dataMin", max: "dataMax" },
      yAxis: { ...axis, min: low - pad, max: high + pad },
      dataZoom: [{ type: "inside", filterMode: "none", zoomOnMouseWheel: "ctrl" }],
      series: [
        {
          type: "line", data: points, color: INK, symbol: "none", lineStyle: { width: 1 },
          markLine: { symbol: "none", silent: true, precision: 20, label: { show: false }, lineStyle: { color: BAND, type: "dashed", width: 1.4 }, data: near.map((yAxis) => ({ yAxis })) },
        },
        { type: "scatter", data: outside, color: ALARM, symbol: "diamond", symbolSize: outside.length > 50 ? 5 : 10, z: 5 },
      ],
    };
  }

  function addSection(title, charts, note) {
    const section = element(document.querySelector("main"), "section");
    element(element(section, "header"), "h2", { textContent: title });
    element(section, "p", { className: "note", textContent: note });
    const grid = element(section, "div", { className: "grid" });
    const places = charts.map(() => element(element(grid, "div"), "div", { className: "chart" }));
    places.forEach((place, k) => {
      const chart = echarts.init(place, null, { renderer: "svg" });
      chart.setOption(options(charts[k]));
      chart.group = "log";
      new ResizeObserver(() => chart.resize()).observe(place);
      // Without Ctrl the wheel scrolls the page.
      ["wheel", "mousewheel"].forEach((type) => place.addEventListener(type, (turn) => turn.ctrlKey || turn.stopPropagation(), { capture: true, passive: true }));
    });
  }

  addSection("Errors against the sets", log.errors, [
    "Dashed lines are the sides of the box around each set. Diamonds are in rows that the sets do not explain.",
    log.estimated ? "The state is not measured, so these are the w and v of the one trajectory that the check found." : "",
    log.models ? "w is measured from the nominal model, so the set of models may account for what lies beyond the lines." : "",
    "Ctrl and the wheel zoom.",
  ].join(" "));
  addSection("The log against the limits", log.signals, "Dashed lines are limits on a single signal, and diamonds lie beyond them.");
  echarts.connect("log");
})();
