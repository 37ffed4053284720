"use strict";

// The options of each chart. They depend on the data alone; page.js puts them on the page.

const COLOR = {
  limit: "#c0392b", tightened: "#d98a1f", terminal: "#2e9460", tube: "#3b7dd8",
  path: "#1d2530", faint: "#aab1bb", estimate: "#9b59b6", soft: "#d6589f",
};
const PALETTE = ["#8a939f", "#d9644a", "#3b7dd8", "#2e9460", "#9b59b6"];

const short = (value) => (value === null ? "" : String(Number(value.toPrecision(4))));

function axis(name, range, gap) {
  return {
    type: "value", name, nameLocation: "middle", nameGap: gap, scale: true, min: range?.[0], max: range?.[1],
    axisLine: { onZero: false }, splitLine: { lineStyle: { color: "#eef0f3" } },
    axisLabel: { formatter: (value) => String(Number(value.toPrecision(7))), showMinLabel: !range, showMaxLabel: !range },
  };
}

function padded(values, share) {
  const finite = values.filter(Number.isFinite);
  const low = finite.reduce((a, b) => Math.min(a, b));
  const high = finite.reduce((a, b) => Math.max(a, b));
  const pad = share * (high - low) || Math.abs(high) || 1;
  return [low - pad, high + pad];
}

/** Returns a set's outline on two coordinates, or its bounding box if the report has none. */
function outline(set, i, j, view) {
  const stored = set.outlines[`${Math.min(i, j)},${Math.max(i, j)}`];
  if (stored) return i < j ? stored : stored.map(([a, b]) => [b, a]);
  const side = (k, end) => set.box[k][end] ?? 2 * view[k][end] - view[k][1 - end];
  return [[0, 0], [1, 0], [1, 1], [0, 1]].map(([a, b]) => [side(i, a), side(j, b)]);
}

function polygons(name, shapes, color, opacity, dashed) {
  return {
    name, type: "custom", clip: true, silent: true, color, z: 1,
    data: shapes.map((shape) => shape[0] ?? [0, 0]),
    renderItem: (item, api) => ({
      type: "polygon",
      shape: { points: shapes[item.dataIndex].map((point) => api.coord(point)) },
      style: {
        fill: echarts.color.modifyAlpha(color, opacity), stroke: color, lineWidth: 1.3,
        lineDash: dashed ? [6, 4] : null,
      },
    }),
  };
}

function line(name, points, color, extra = {}) {
  const { width = 1.6, type = "solid", ...rest } = extra;
  return { name, type: "line", data: points, color, symbol: "none", lineStyle: { width, type }, ...rest };
}

function plane(labels, ranges, series) {
  return {
    animation: false,
    legend: { top: 0, type: "scroll", icon: "roundRect" },
    tooltip: { renderMode: "richText", formatter: (item) => item.value.map(short).join(", ") },
    grid: { left: 64, right: 16, top: 36, bottom: 46 },
    xAxis: axis(labels[0], ranges[0], 28),
    yAxis: axis(labels[1], ranges[1], 48),
    dataZoom: [0, 1].map((k) => ({
      type: "inside", [k ? "yAxisIndex" : "xAxisIndex"]: 0, filterMode: "none", zoomOnMouseWheel: "ctrl",
    })),
    series,
  };
}

function figureChart(figure, i, j) {
  const shapes = figure.sets.map((set) => outline(set, i, j, []));
  const ranges = [0, 1].map((k) => padded(shapes.flat().map((point) => point[k]), 0.08));
  const series = figure.sets.map((set, k) => polygons(set.name, [shapes[k]], PALETTE[k % PALETTE.length], 0.16));
  return plane([figure.states[i], figure.states[j]], ranges, series);
}

function phaseChart(plant, index, i, j, closeUp) {
  const phase = plant.phases[index];
  const shapes = Object.fromEntries(phase.sets.map((set) => [set.name, outline(set, i, j, plant.view)]));
  const pair = (values) => [values[i], values[j]];
  const plan = phase.plan.map(pair);
  const sections = (plan.length ? plan : [pair(plant.steadyState)])
    .map(([a, b], k) => (shapes.Tube ?? shapes[`Tube ${k}`])?.map(([c, d]) => [a + c, b + d]))
    .filter(Boolean);
  const drawn = (name, ...style) => (shapes[name] ? [polygons(name, [shapes[name]], ...style)] : []);
  const path = plant.run.map(pair);
  const end = plant.phases[index + 1]?.from ?? Infinity;
  const during = path.filter((_, k) => k * plant.stride >= phase.from && k * plant.stride <= end);

  const ranges = [i, j].map((state, k) => {
    const seen = [...sections.flat(), ...plan, ...(closeUp ? during : path)].map((point) => point[k]);
    const bounds = phase.sets[0].box[state].map((side, high) => side ?? plant.view[state][high]);
    return closeUp ? padded(seen, 0.15) : padded([...seen, ...bounds], 0.05);
  });
  const dots = { symbol: "circle", symbolSize: 4, showAllSymbol: true };
  const series = [
    ...drawn("Limits", COLOR.limit, 0),
    ...drawn("Tightened limits", COLOR.tightened, 0.04, true),
    ...drawn("Soft limits", COLOR.soft, 0, true),
    ...drawn("Terminal set", COLOR.terminal, 0.1),
    polygons(plan.length ? "Tube along the plan" : "Tube", sections, COLOR.tube, 0.16),
  ];
  if (plan.length) series.push(line(`Plan at step ${phase.planStep}`, plan, COLOR.tube, { ...dots, type: "dashed" }));
  if (during.length < path.length) series.push(line("Rest of the run", path, COLOR.faint, { width: 1 }));
  if (during.length) series.push(line("True path", during, COLOR.path, { ...dots, width: 1.2 }));
  return plane([plant.states[i], plant.states[j]], ranges, series);
}

/** Returns the stretches of the first run that had no guarantee. */
function unguaranteed(plant) {
  const stretches = [];
  plant.guaranteed.forEach((held, k) => {
    if (held) return;
    if (k === 0 || plant.guaranteed[k - 1]) stretches.push([{ xAxis: k * plant.stride }, {}]);
    stretches.at(-1)[1].xAxis = (k + 1) * plant.stride;
  });
  return stretches;
}

/** One quantity over time. `boundsOf` gives its two limits under a design. */
function timeChart(data, plant, label, column, boundsOf, others, softOf = () => [null, null]) {
  const over = (rows, k, later = 0) => rows.map((row, sample) => [sample * plant.stride + later, row[k]]);
  const defined = (points) => points.filter(([, value]) => value !== null);
  const envelope = [...defined(over(plant.least, column)), ...defined(over(plant.most, column)).reverse()];
  const sides = (name, color, of) => [0, 1].map((side) => {
    const corners = plant.phases.map((phase) => [phase.from, of(phase)[side]]);
    return line(name, [...corners, [data.steps - 1, corners.at(-1)[1]]], color, { step: "end", width: 1.2 });
  }).filter((series) => series.data.some(([, value]) => value !== null));
  const limits = [...sides("Limits", COLOR.limit, boundsOf), ...sides("Soft limits", COLOR.soft, softOf)];
  const band = polygons("All runs", [envelope], "#a9c6ee", 0.55);
  const run = line("First run", over(plant.run, column), COLOR.path, {
    z: 4,
    markLine: {
      symbol: "none", silent: true, label: { show: false },
      data: data.events.map((event) => ({ xAxis: event.step, lineStyle: { color: event.reason ? COLOR.limit : "#6b7480" } })),
    },
    markArea: { silent: true, itemStyle: { color: "rgba(192, 57, 43, 0.1)" }, data: unguaranteed(plant) },
  });
  const extra = others.map(([name, rows, k, color, later]) => line(name, over(rows, k, later), color, { type: "dashed", width: 1.3 }));
  const values = [envelope, ...[...limits, ...extra].map((series) => series.data)].flat().map(([, value]) => value);
  return {
    animation: false,
    title: { text: label, textStyle: { fontSize: 14, width: 110, overflow: "truncate" } },
    legend: { top: 2, right: 0, left: 120, type: "scroll", icon: "roundRect", itemWidth: 12, itemHeight: 4, itemGap: 8, textStyle: { fontSize: 11 } },
    tooltip: { trigger: "axis", renderMode: "richText", valueFormatter: (value) => short(value ?? null) },
    grid: { left: 52, right: 14, top: 32, bottom: 42 },
    xAxis: { ...axis("step", null, 26), min: 0, max: Math.max(1, data.steps - 1) },
    yAxis: axis("", padded(values, 0.08), 0),
    series: [{ ...band, tooltip: { show: false } }, ...limits, run, ...extra],
  };
}

function timingChart(timing) {
  const name = (percent) => ({ 0: "fastest", 50: "median", 100: "slowest" })[percent] ?? `${short(percent)} %`;
  return {
    animation: false,
    grid: { left: 64, right: 16, top: 24, bottom: 28 },
    xAxis: { type: "category", data: timing.map(([percent]) => name(percent)), axisLine: { onZero: false } },
    yAxis: { ...axis("microseconds", null, 48), type: "log" },
    series: [line("Step time", timing.map(([, micros]) => Math.max(micros, 0.01)), COLOR.tube, {
      symbol: "circle", symbolSize: 7, label: { show: true, formatter: (item) => short(item.value) },
    })],
  };
}

function networkChart(data) {
  const { links, connected } = data.network;
  const count = data.plants.length;
  return {
    animation: false,
    series: [{
      type: "graph", layout: "circular", symbolSize: 26, top: 30, bottom: 40,
      edgeSymbol: ["none", "arrow"], edgeSymbolSize: 7,
      label: { show: true, position: "right", color: COLOR.path, backgroundColor: "#fff", formatter: (node) => data.plants[node.dataIndex].name },
      data: Array.from({ length: count }, (_, k) => ({ id: String(k), itemStyle: { color: connected[k] ? COLOR.tube : COLOR.faint } })),
      links: links.map(([from, to]) => ({
        source: String(from), target: String(to),
        lineStyle: { color: "#6b7480", type: connected[from] && connected[to] ? "solid" : "dashed" },
      })),
    }],
  };
}
