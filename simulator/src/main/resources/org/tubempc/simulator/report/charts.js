"use strict";

// The options of each chart, but for those over time. They depend on the data alone; page.js puts them on the page.

const COLOR = {
  limit: "#c0392b", tightened: "#d98a1f", terminal: "#2e9460", tube: "#3b7dd8",
  path: "#1d2530", faint: "#aab1bb", estimate: "#9b59b6", soft: "#d6589f", event: "#6b7480", runs: "#b9bfc8", funnel: "#17a2b8",
  forecast: "#c9a400", wanted: "#7fcbb0",
};
const PALETTE = ["#8a939f", "#d9644a", "#3b7dd8", "#2e9460", "#9b59b6"];
const ZOOM = { type: "inside", filterMode: "none", zoomOnMouseWheel: "ctrl", preventDefaultMouseMove: false };

const short = (value) => (value === null ? "" : String(Number(value.toPrecision(4))));

/** Writes a value with the digits that tell it from its neighbours in a range of some width. */
function precise(value, width) {
  const digits = 4 + Math.ceil(Math.log10(Math.abs(value) / width));
  return String(Number(value.toPrecision(Math.min(15, Math.max(4, digits || 4)))));
}

/** Writes an axis' tick without the rounding of its sums, and an extreme one with an exponent. */
function tick(value) {
  const rounded = Number(value.toPrecision(12));
  const plain = String(rounded);
  return plain.length > 7 && rounded.toExponential().length < plain.length ? rounded.toExponential() : plain;
}

/** A tooltip of a heading and rows of a name and a value. Names reach it only as text. */
function tip(heading, rows) {
  const box = Object.assign(document.createElement("div"), { className: "tip" });
  box.appendChild(document.createElement("b")).textContent = heading;
  for (const [name, value, color] of rows) {
    const row = box.appendChild(document.createElement("p"));
    row.appendChild(document.createElement("i")).style.color = color ?? "transparent";
    row.append(name);
    row.appendChild(document.createElement("span")).textContent = value;
  }
  return box;
}

const TOOLTIP = { confine: true, transitionDuration: 0, padding: [6, 9] };

function axis(name, range, gap) {
  return {
    type: "value", name, nameLocation: "middle", nameGap: gap, scale: true, min: range?.[0], max: range?.[1],
    axisLine: { onZero: false }, splitLine: { lineStyle: { color: "#eef0f3" } },
    axisLabel: {
      formatter: tick, hideOverlap: true,
      showMinLabel: !range, showMaxLabel: !range,
    },
  };
}

function padded(values, share) {
  const finite = values.filter(Number.isFinite);
  const low = finite.reduce((a, b) => Math.min(a, b));
  const high = finite.reduce((a, b) => Math.max(a, b));
  const pad = share * (high - low) || Math.abs(high) || 1;
  return [low - pad, high + pad];
}

const storedOutline = (set, i, j) => set.outlines[`${Math.min(i, j)},${Math.max(i, j)}`];

/** Returns a set's outline on two coordinates, or its bounding box if the report has none. */
function outline(set, i, j, view) {
  const stored = storedOutline(set, i, j);
  if (stored) return stored.map(([a, b]) => (i < j ? [a, b] : [b, a])).map(([a, b]) => [a + set.center[i], b + set.center[j]]);
  const side = (k, end) => set.box[k][end] ?? 2 * view[k][end] - view[k][1 - end];
  return [[0, 0], [1, 0], [1, 1], [0, 1]].map(([a, b]) => [side(i, a), side(j, b)]);
}

function polygons(name, shapes, color, opacity, dashed, lineWidth = 1.3, within = null) {
  return {
    name, type: "custom", clip: true, silent: true, color, z: 1, tooltip: { show: false },
    swatch: opacity > 0.05 ? "area" : dashed ? "dashed" : "solid",
    data: shapes.map((shape) => shape[0] ?? [0, 0]),
    renderItem: (item, api) => ({
      type: "polygon",
      shape: { points: shapes[item.dataIndex].map((point) => api.coord(point)) },
      clipPath: within ? { type: "polygon", shape: { points: within.map((point) => api.coord(point)) } } : undefined,
      style: {
        fill: echarts.color.modifyAlpha(color, opacity), stroke: color, lineWidth,
        lineDash: dashed ? [6, 4] : null,
      },
    }),
  };
}

function line(name, points, color, extra = {}) {
  const { width = 1.6, type = "solid", ...rest } = extra;
  return { name, type: "line", data: points, color, symbol: "none", zlevel: 0, lineStyle: { width, type }, swatch: type, ...rest };
}

function plane(labels, ranges, series) {
  return {
    animation: false,
    legend: { show: false },
    tooltip: {
      ...TOOLTIP,
      formatter: (item) => tip(item.seriesName, labels.map((label, k) => [label, precise(item.value[k], ranges[k][1] - ranges[k][0])])),
    },
    grid: { left: 76, right: 16, top: 10, bottom: 46 },
    xAxis: axis(labels[0], ranges[0], 28),
    yAxis: axis(labels[1], ranges[1], 60),
    dataZoom: [0, 1].map((k) => ({
      [k ? "yAxisIndex" : "xAxisIndex"]: 0, ...ZOOM,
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
  const sections = (plan.length ? plan : [pair(phase.steadyState)])
    .map(([a, b], k) => (shapes.Tube ?? shapes[`Tube ${k}`])?.map(([c, d]) => [a + c, b + d]))
    .filter(Boolean);
  const drawn = (name, ...style) => (shapes[name] ? [polygons(name, [shapes[name]], ...style)] : []);
  const runs = plant.charts.filter(({ kind }) => kind === "state").map(({ series }) => series.run);
  const path = plant.steps.map((_, k) => [runs[i][k], runs[j][k]]);
  const during = path.filter((_, k) => plant.steps[k] >= phase.from && plant.steps[k] <= (phase.until ?? Infinity));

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
    polygons(plan.length ? "Tube along the plan" : "Tube", sections, COLOR.tube, sections.length > 20 ? 0.06 : 0.16,
      false, 1.3, plant.growing && plant.observed ? shapes.Limits : null),
  ];
  if (plan.length) series.push(line(`Plan at step ${phase.planStep}`, plan, COLOR.tube, { ...dots, type: "dashed" }));
  if (during.length < path.length) series.push(line("Rest of the run", path, COLOR.faint, { width: 1 }));
  if (during.length) series.push(line("True path", during, COLOR.path, { ...dots, width: 1.2 }));
  return plane([plant.states[i], plant.states[j]], ranges, series);
}

function timingChart(timing) {
  const name = (percent) => ({ 0: "fastest", 50: "median", 100: "slowest" })[percent] ?? `${short(percent)} %`;
  return {
    animation: false,
    grid: { left: 64, right: 16, top: 24, bottom: 28 },
    xAxis: { type: "category", data: timing.map(([percent]) => name(percent)), axisLine: { onZero: false } },
    yAxis: { ...axis("microseconds", null, 48), type: "log" },
    series: [line("Step time", timing.map(([, micros]) => Math.max(micros, 0.01)), COLOR.tube, {
      symbol: "circle", symbolSize: 7, labelLayout: { hideOverlap: true }, label: { show: true, formatter: (item) => short(item.value) },
    })],
  };
}

const hasFailed = ({ marks }) => ["broken", "outside", "unguaranteed"].some((kind) => marks.all[kind].length);

function networkChart(data, chosen) {
  const { links, connected } = data.network;
  return {
    animation: false,
    series: [{
      type: "graph", layout: "circular", symbolSize: 26, top: 30, bottom: 40,
      edgeSymbol: ["none", "arrow"], edgeSymbolSize: 7,
      label: { show: true, position: "right", color: COLOR.path, backgroundColor: "#fff", formatter: (node) => data.plants[node.dataIndex].name },
      data: data.plants.map((plant, k) => ({
        id: String(k),
        label: { fontWeight: k === chosen ? 700 : 400 },
        itemStyle: {
          color: hasFailed(plant) ? COLOR.limit : connected[k] ? COLOR.tube : COLOR.faint,
          borderColor: COLOR.path, borderWidth: k === chosen ? 3 : 0,
        },
      })),
      links: links.map(([from, to]) => ({
        source: String(from), target: String(to), cursor: "default",
        lineStyle: { color: "#6b7480", type: connected[from] && connected[to] ? "solid" : "dashed" },
      })),
    }],
  };
}
