"use strict";

// The options of each chart. They depend on the data alone; page.js puts them on the page.

const COLOR = {
  limit: "#c0392b", tightened: "#d98a1f", terminal: "#2e9460", tube: "#3b7dd8",
  path: "#1d2530", faint: "#aab1bb", estimate: "#9b59b6", soft: "#d6589f", event: "#6b7480", runs: "#b9bfc8", funnel: "#17a2b8",
  forecast: "#c9a400",
};
const PALETTE = ["#8a939f", "#d9644a", "#3b7dd8", "#2e9460", "#9b59b6"];
const ZOOM = { type: "inside", filterMode: "none", zoomOnMouseWheel: "ctrl", preventDefaultMouseMove: false };
const MARKS = {
  broken: { name: "Limit broken", color: COLOR.limit, symbol: "diamond" },
  soft: { name: "Soft limit broken", color: COLOR.soft, symbol: "circle" },
  outside: { name: "Left the tube", color: "#e8590c", symbol: "triangle" },
  suboptimal: { name: "Not optimal", color: "#5f3dc4", symbol: "rect" },
  unguaranteed: { name: "No guarantee", color: "#e6a5a0" },
  exceeded: { name: "W exceeded", color: COLOR.tightened },
  unreachable: { name: "Out of reach", color: COLOR.terminal },
};

const short = (value) => (value === null ? "" : String(Number(value.toPrecision(4))));

function axis(name, range, gap) {
  return {
    type: "value", name, nameLocation: "middle", nameGap: gap, scale: true, min: range?.[0], max: range?.[1],
    axisLine: { onZero: false }, splitLine: { lineStyle: { color: "#eef0f3" } },
    axisLabel: {
      formatter: (value) => String(Number(value.toPrecision(7))), hideOverlap: true,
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

/** Returns a set's outline on two coordinates, or its bounding box if the report has none. */
function outline(set, i, j, view) {
  const stored = set.outlines[`${Math.min(i, j)},${Math.max(i, j)}`];
  if (stored) return i < j ? stored : stored.map(([a, b]) => [b, a]);
  const side = (k, end) => set.box[k][end] ?? 2 * view[k][end] - view[k][1 - end];
  return [[0, 0], [1, 0], [1, 1], [0, 1]].map(([a, b]) => [side(i, a), side(j, b)]);
}

function polygons(name, shapes, color, opacity, dashed, lineWidth = 1.3) {
  return {
    name, type: "custom", clip: true, silent: true, color, z: 1, tooltip: { show: false },
    swatch: opacity > 0.05 ? "area" : dashed ? "dashed" : "solid",
    data: shapes.map((shape) => shape[0] ?? [0, 0]),
    renderItem: (item, api) => ({
      type: "polygon",
      shape: { points: shapes[item.dataIndex].map((point) => api.coord(point)) },
      style: {
        fill: echarts.color.modifyAlpha(color, opacity), stroke: color, lineWidth,
        lineDash: dashed ? [6, 4] : null,
      },
    }),
  };
}

function line(name, points, color, extra = {}) {
  const { width = 1.6, type = "solid", ...rest } = extra;
  return { name, type: "line", data: points, color, symbol: "none", lineStyle: { width, type }, swatch: type, ...rest };
}

function plane(labels, ranges, series) {
  return {
    animation: false,
    legend: { show: false },
    tooltip: { renderMode: "richText", formatter: (item) => item.value.map(short).join(", ") },
    grid: { left: 64, right: 16, top: 10, bottom: 46 },
    xAxis: axis(labels[0], ranges[0], 28),
    yAxis: axis(labels[1], ranges[1], 48),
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
    polygons(plan.length ? "Tube along the plan" : "Tube", sections, COLOR.tube, sections.length > 20 ? 0.06 : 0.16),
  ];
  if (plan.length) series.push(line(`Plan at step ${phase.planStep}`, plan, COLOR.tube, { ...dots, type: "dashed" }));
  if (during.length < path.length) series.push(line("Rest of the run", path, COLOR.faint, { width: 1 }));
  if (during.length) series.push(line("True path", during, COLOR.path, { ...dots, width: 1.2 }));
  return plane([plant.states[i], plant.states[j]], ranges, series);
}

const timeOf = (data, step) => step * (data.sampleTime ?? 1);
const levelAt = (plant, sample) => plant.levels.findLast((level) => level.from <= sample * plant.stride);

function timeAxis(data) {
  const { axisLabel, ...rest } = axis(data.sampleTime ? "time" : "step", null, 24);
  const end = timeOf(data, data.steps);
  return { ...rest, min: 0, max: end, minInterval: data.sampleTime ? 0 : 1, axisLabel: { ...axisLabel, showMaxLabel: false } };
}

/** Splits a list into its stretches of neighbours that belong together. */
function stretches(items, joins) {
  const found = [];
  items.forEach((item, k) => (k > 0 && joins(items[k - 1], item) ? found.at(-1).push(item) : found.push([item])));
  return found;
}

/** Returns the first and last time of each stretch of marked samples. */
const spans = (data, plant, samples) => stretches(samples, (a, b) => b === a + 1)
  .map((run) => [run[0], run.at(-1) + 1].map((sample) => timeOf(data, sample * plant.stride)));

/** Returns the outlines of a band, given as rows of time, low and high. Gaps in the rows part it. */
function bandShapes(rows, stairs) {
  const known = (row) => row[1] !== null;
  const edge = (run, side) => run.flatMap((row, k) => (stairs && k > 0 ? [[row[0], run[k - 1][side]]] : []).concat([[row[0], row[side]]]));
  return stretches(rows, (a, b) => known(a) && known(b)).filter((run) => known(run[0]))
    .map((run) => [...edge(run, 1), ...edge(run, 2).reverse()]);
}

function eventLines(data) {
  return line("Event", [], COLOR.event, {
    swatch: data.events.length ? "dotted" : null,
    markLine: {
      symbol: "none", silent: true, label: { show: false },
      data: data.events.map((event) => ({
        xAxis: timeOf(data, event.step), lineStyle: { type: "dotted", width: 1.3, color: event.reason ? COLOR.limit : COLOR.event },
      })),
    },
  });
}

/** The lower and the upper line of one kind of limit, which step with the design and the schedule. */
function limitLines(data, plant, column, [kind, name, color, type]) {
  return [0, 1].map((side) => {
    const corners = plant.levels.map((level) => [timeOf(data, level.from), level[kind][column]?.[side] ?? null]);
    const points = [...corners, [timeOf(data, data.steps), corners.at(-1)[1]]];
    return line(name, points, color, { step: "end", width: 1.2, type, tooltip: { show: false } });
  }).filter((series) => series.data.some(([, value]) => value !== null));
}

/** The tube around the plan of each step. It belongs to the time at which that step's input acts. */
function tubeBands(data, plant, state) {
  const rows = plant.nominal.map((planned, sample) => {
    const sides = levelAt(plant, sample).tube[state].map((side) => (planned[state] === null ? null : planned[state] + side));
    return [timeOf(data, sample * plant.stride + plant.delay + plant.bandStage), ...sides];
  });
  const funnels = plant.phases.filter((phase) => plant.bandStage > 0 && phase.plan.length).map((phase) => bandShapes(
    phase.plan.flatMap((planned, k) => {
      const sides = k === 0 ? [0, 0] : phase.sets.find((set) => set.name === `Tube ${k}`)?.box[state];
      const time = timeOf(data, phase.planStep + plant.delay + k * phase.planStride);
      return sides ? [[time, ...sides.map((side) => planned[state] + side)]] : [];
    }),
  )[0]);
  return [["Tube along one plan", funnels, COLOR.funnel, 0.15, 1], ["Tube", bandShapes(rows), COLOR.tube, 0.2]];
}

/** Marks on the first run. A state shows the harm of a step one step later. */
function markSeries(data, plant, points, column) {
  const isState = column < plant.states.length;
  const later = isState && plant.stride === 1 ? 1 : 0;
  const at = (sample) => points[sample + later] ?? points.at(-1);
  const beyond = (kind) => (sample) => {
    const [low, high] = levelAt(plant, sample + later)[kind][column] ?? [];
    return at(sample)[1] < (low ?? -Infinity) || at(sample)[1] > (high ?? Infinity);
  };
  const { first } = plant.marks;
  const marked = {
    outside: isState ? first.outside : [],
    suboptimal: isState ? [] : first.suboptimal,
    soft: first.soft.filter(beyond("soft")),
    broken: first.broken.filter(beyond("limits")),
  };
  const ground = spans(data, plant, first.unguaranteed).map((ends) => ends.map((xAxis) => ({ xAxis })));
  const { name, color } = MARKS.unguaranteed;
  return [
    line(name, [], color, { swatch: ground.length ? "area" : null, markArea: { silent: true, itemStyle: { color, opacity: 0.3 }, data: ground } }),
    ...Object.entries(marked).filter(([, samples]) => samples.length).map(([kind, samples]) => ({
      ...MARKS[kind], type: "scatter", swatch: MARKS[kind].symbol, z: 6, tooltip: { show: false }, itemStyle: { opacity: 1 },
      symbolSize: (samples.length > 20 ? 4 : 8) * (kind === "broken" ? 1.6 : 1), data: samples.map(at),
    })),
  ];
}

/** Returns the range of what happened, with the limits and references that are within reach of it. */
function timeRange(values, distant, reach) {
  const [low, high] = padded(values, 0.01);
  const near = distant.filter((value) => value !== null && Math.abs(value - (low + high) / 2) <= reach * (high - low));
  return padded([...values, ...near], 0.06);
}

/**
 * One quantity over time. Its column counts the states, inputs, outputs, measured disturbances and prices.
 * A limit further off than `reach` times the quantity's own range is left out of view.
 */
function timeChart(data, plant, { label, column, output, measured }, reach) {
  const [n, m] = [plant.states.length, plant.inputs.length];
  const stairs = column >= n && output === undefined;
  const over = (rows, k, later = 0) => rows.map((row, sample) => [timeOf(data, sample * plant.stride + later), row[k]]);
  const held = (points) => [...points, [points.at(-1)[0] + timeOf(data, plant.stride), ...points.at(-1).slice(1)]];
  const curve = (name, points, color, style) => line(name, style.step ? held(points) : points, color, style);
  const step = stairs && "end";

  const envelope = over(plant.least, column).map((point, sample) => [...point, plant.most[sample][column]]);
  const bands = [
    ...(data.runs > 1 || plant.stride > 1 ? [["All runs", bandShapes(stairs ? held(envelope) : envelope, stairs), COLOR.runs, 0.5]] : []),
    ...(column < n ? tubeBands(data, plant, column) : []),
  ].filter(([, shapes]) => shapes.length);
  const run = over(plant.run, column);
  const curves = [
    column < n + m && curve("Plan", over(plant.nominal, column, stairs ? 0 : plant.delay + plant.bandStage), COLOR.tube, { width: 1.1, step }),
    column < n && plant.estimate && curve("Estimate", over(plant.estimate, column), COLOR.estimate, { width: 1.1 }),
    measured !== undefined && plant.forecast && curve("Forecast", over(plant.forecast, measured), COLOR.forecast, { step, z: 6 }),
    output !== undefined && curve("Reachable target", over(plant.target, output), COLOR.terminal, { step: "end" }),
    curve(data.runs > 1 ? "First run" : "Run", run, COLOR.path, { z: 5, width: 1.4, step }),
  ].filter(Boolean);
  const wanted = output === undefined ? [] : [curve("Reference", over(plant.reference, output), COLOR.path, { step: "end", type: "dashed", width: 1.1, z: 4 })];
  const limits = [
    ["limits", "Limits", COLOR.limit, "solid"], ["tightened", "Tightened limits", COLOR.tightened, "dashed"], ["soft", "Soft limits", COLOR.soft, "dashed"],
  ].flatMap((kind) => limitLines(data, plant, column, kind));

  const valuesOf = (series) => series.flatMap((each) => each.data).map(([, value]) => value);
  const seen = [...bands.flatMap(([, shapes]) => shapes.flat()).map(([, value]) => value), ...valuesOf(curves)];
  const range = timeRange(seen, valuesOf([...limits, ...wanted]), reach);
  const bounds = plant.levels[0].limits[column]?.filter((bound) => bound !== null && (bound < range[0] || bound > range[1])) ?? [];
  return {
    animation: false,
    title: [
      { text: label, textStyle: { fontSize: 14, width: 150, overflow: "truncate" } },
      { text: bounds.length ? `out of view: limit ${bounds.map(short).join(", ")}` : "", right: 8, top: 2, textStyle: { fontSize: 11, fontWeight: 400, color: COLOR.event } },
    ],
    legend: { show: false },
    tooltip: { trigger: "axis", confine: true, renderMode: "richText", valueFormatter: (value) => short(value ?? null) },
    grid: { left: 52, right: 14, top: 28, bottom: 42 },
    xAxis: timeAxis(data),
    yAxis: axis("", range, 0),
    dataZoom: [ZOOM],
    series: [
      ...curves.reverse(), ...wanted,
      ...bands.map(([name, shapes, color, opacity, edge = 0]) => polygons(name, shapes, color, opacity, false, edge)),
      ...limits, eventLines(data), ...markSeries(data, plant, run, column),
    ],
  };
}

/** A row for the events and for each thing that went wrong, above the slider that zooms all charts. */
function stripChart(data, plant) {
  const kinds = Object.keys(MARKS).filter((kind) => plant.marks.all[kind].length);
  const rows = [...(data.events.length ? ["Event"] : []), ...kinds.map((kind) => MARKS[kind].name)];
  const bars = (kind, runs, opacity) => ({
    type: "custom", clip: true, silent: true, encode: { x: [0, 2], y: 1 },
    data: spans(data, plant, plant.marks[runs][kind]).map(([from, to]) => [from, rows.indexOf(MARKS[kind].name), to]),
    renderItem: (item, api) => {
      const [[x, y], [end]] = [0, 2].map((k) => api.coord([api.value(k), api.value(1)]));
      return { type: "rect", shape: { x, y: y - 6, width: Math.max(2, end - x), height: 12 }, style: { fill: MARKS[kind].color, opacity } };
    },
  });
  const events = {
    type: "scatter", symbol: "diamond", symbolSize: 11, clip: true,
    tooltip: { formatter: (item) => `Step ${data.events[item.dataIndex].step}: ${data.events[item.dataIndex].text}` },
    data: data.events.map((event) => ({ value: [timeOf(data, event.step), 0], itemStyle: { color: event.reason ? COLOR.limit : COLOR.event } })),
  };
  return {
    animation: false,
    tooltip: { confine: true, renderMode: "richText" },
    grid: { left: 116, right: 14, top: 2, height: 20 * rows.length },
    xAxis: { ...timeAxis(data), name: "", show: rows.length > 0 },
    yAxis: { type: "category", data: rows, inverse: true, axisTick: { show: false }, axisLine: { show: false }, axisLabel: { interval: 0 } },
    dataZoom: [{ type: "slider", filterMode: "none", bottom: 16, height: 16, showDataShadow: false, showDetail: false, brushSelect: false }],
    graphic: [{ type: "text", left: 0, bottom: 18, style: { text: "Zoom in time", fill: COLOR.event } }],
    series: [events, ...kinds.flatMap((kind) => [bars(kind, "all", 0.3), bars(kind, "first", 1)])],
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
      symbol: "circle", symbolSize: 7, labelLayout: { hideOverlap: true }, label: { show: true, formatter: (item) => short(item.value) },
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
