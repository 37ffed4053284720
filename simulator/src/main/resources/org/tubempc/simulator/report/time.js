
// The options of the charts over time, and of the strip above them.

/* global COLOR, TOOLTIP, ZOOM, axis, line, padded, polygons, precise, tick, tip */
/* exported OUTCOMES, STRIP_FOOT, stripChart, timeChart, valueRange */

const MARKS = {
  broken: { name: "Limit broken", color: COLOR.limit, symbol: "diamond" },
  soft: { name: "Soft limit broken", color: COLOR.soft, symbol: "circle" },
  outside: { name: "Left the tube", color: "#e8590c", symbol: "triangle" },
  suboptimal: { name: "Not optimal", color: "#5f3dc4", symbol: "rect" },
  unguaranteed: { name: "No guarantee", color: "#e6a5a0" },
  exceeded: { name: "W exceeded", color: COLOR.tightened },
  unreachable: { name: "Reference out of reach", color: "#8d6e63" },
  filtered: { name: "Input filtered", color: COLOR.wanted },
};
const OUTCOMES = {
  accepted: { name: "Event", said: "Accepted", color: COLOR.event },
  unannounced: { name: "Unannounced change", said: "The controller was not told", color: COLOR.tightened },
  widened: { name: "W widened", said: "By the adaptive policy", color: COLOR.tube },
  rejected: { name: "Rejected event", said: "Rejected: ", color: COLOR.limit },
};

/** The series of a chart that are one line. Those that are wished for may lie out of view. */
const CURVES = {
  run: { name: "Run", color: COLOR.path, style: { z: 5, width: 1.4 } },
  plan: { name: "Plan", color: COLOR.tube, style: { width: 1.1 } },
  estimate: { name: "Estimate", color: COLOR.estimate, style: { width: 1.1 } },
  forecast: { name: "Forecast", color: COLOR.forecast, style: { z: 6 } },
  wanted: { name: "Wanted input", color: COLOR.wanted, style: { width: 6, z: 1 }, wished: true },
  target: { name: "Reachable target", color: COLOR.terminal, held: true },
  reference: { name: "Reference", color: COLOR.path, style: { type: "dashed", width: 1.1, z: 4 }, held: true, wished: true },
};

/** Those that are a pair of lines, with Low and High after the key. */
const LIMITS = {
  limit: { name: "Limits", color: COLOR.limit, type: "solid" },
  tightened: { name: "Tightened limits", color: COLOR.tightened, type: "dashed" },
  soft: { name: "Soft limits", color: COLOR.soft, type: "dashed" },
};
const SIDES = ["Low", "High"];
const MARGINS = { left: 62, right: 14 };
const STRIP_ROW = 27;
const STRIP_FOOT = 56;

const timeOf = (data, step) => step * (data.sampleTime ?? 1);
const stepName = (data, step) => `Step ${step}${data.sampleTime ? `, time ${tick(timeOf(data, step))}` : ""}`;
const entriesIn = (table, series) => Object.entries(table).filter(([key]) => key in series);

/** Returns a series' value at a sample, or null. One that never changes is a single number. */
const valueAt = (values, sample) => (Array.isArray(values) ? values[sample] : values) ?? null;

function timeAxis(data) {
  const { axisLabel, ...rest } = axis(data.sampleTime ? "time" : "step", null, 22);
  // The ends of a zoomed axis are no round numbers.
  const formatter = (value, index) => (index > 0 || value === 0 ? tick(value) : "");
  return {
    ...rest, min: 0, max: timeOf(data, data.steps), minInterval: data.sampleTime ? 0 : 1,
    axisLabel: { ...axisLabel, formatter, showMinLabel: true, showMaxLabel: false },
  };
}

/** Splits a list into its stretches of neighbours that belong together. */
function stretches(items, joins) {
  const found = [];
  items.forEach((item, k) => (k > 0 && joins(items[k - 1], item) ? found.at(-1).push(item) : found.push([item])));
  return found;
}

/** Returns the outlines of a band, given as rows of time, low and high. Gaps in the rows part it. */
function bandShapes(rows) {
  const known = (row) => row[1] !== null && row[2] !== null;
  return stretches(rows, (a, b) => known(a) && known(b)).filter((run) => known(run[0]))
    .map((run) => [...run.map(([time, low]) => [time, low]), ...run.map(([time, , high]) => [time, high]).reverse()]);
}

function envelopeShapes(data, plant, [least, most], held) {
  const row = (interval, step) => [timeOf(data, Math.min(step, data.steps)), least[interval], most[interval]];
  return bandShapes(least.flatMap((_, k) => [row(k, k * plant.stride), ...(held || plant.stride > 1 ? [row(k, (k + 1) * plant.stride)] : [])]));
}

/** A growing tube along one plan of each design, for as long as that design and its limits stay. */
function funnelShapes(data, plant, quantity) {
  const state = plant.charts.filter(({ kind }) => kind === "state").indexOf(quantity);
  const rowsOf = (phase) => phase.plan.flatMap((planned, k) => {
    const sides = k === 0 ? [0, 0] : phase.sets.find((set) => set.name === `Tube ${k}`)?.box[state];
    const step = phase.planStep + plant.delay + k * phase.planStride;
    return sides && step <= (phase.until ?? data.steps) ? [[timeOf(data, step), ...sides.map((side) => planned[state] + side)]] : [];
  });
  return plant.growing && !plant.observed && state >= 0 ? plant.phases.flatMap((phase) => bandShapes(rowsOf(phase))) : [];
}

function verticals(name, color, times, type) {
  return line(name, [], color, {
    swatch: times.length && type === "dotted" ? type : null,
    markLine: {
      symbol: "none", silent: true, label: { show: false }, precision: -1, lineStyle: { type, width: 1.3, color },
      data: times.map((xAxis) => ({ xAxis })),
    },
  });
}

/** Lines at the events of each outcome, unless there are so many that they would hide the run. */
function eventLines(data) {
  return Object.entries(OUTCOMES).map(([outcome, { name, color }]) => {
    const steps = [...new Set(data.events.filter((event) => event.outcome === outcome).map(({ step }) => step))];
    return verticals(name, color, steps.length > 30 ? [] : steps.map((step) => timeOf(data, step)), "dotted");
  });
}

function markSeries(data, plant, quantity, failure) {
  const point = ({ sample }) => [timeOf(data, plant.steps[sample]), quantity.series.run[sample]];
  const dots = (style, marks) => ({ type: "scatter", z: 7, silent: true, tooltip: { show: false }, data: marks.map(point), ...style });
  const ground = plant.marks.shown.unguaranteed.map((ends) => ends.map((step) => ({ xAxis: timeOf(data, step) })));
  const { name, color } = MARKS.unguaranteed;
  const first = quantity.marks.filter((mark) => mark.first);
  return [
    line(name, [], color, { swatch: ground.length ? "area" : null, markArea: { silent: true, itemStyle: { color, opacity: 0.3 }, data: ground } }),
    ...Object.entries(MARKS).map(([kind, style]) => [kind, style, quantity.marks.filter((mark) => mark.kind === kind)])
      .filter(([, { symbol }, marks]) => symbol && marks.length)
      .map(([kind, style, marks]) => dots({
        ...style, swatch: style.symbol, itemStyle: { opacity: 1 }, z: kind === "broken" ? 8 : 7,
        symbolSize: (marks.length > 20 ? 4 : 8) * (kind === "broken" ? 1.4 : 1),
      }, marks)),
    dots({
      name: "First failure", color: COLOR.limit, swatch: first.length ? "ring" : null, symbolSize: 22,
      itemStyle: { color: "transparent", borderColor: COLOR.limit, borderWidth: 2, opacity: 1 },
    }, first),
    verticals("First failure", COLOR.limit, failure && !first.length ? [timeOf(data, failure.step)] : [], "solid"),
  ];
}

/**
 * Returns the range of what happened between two steps, with the limits and references that are no
 * further off than `reach` times its width. Also returns words for the limits that it leaves out.
 */
function valueRange(plant, { series, envelope }, [from, to], reach) {
  const firstSample = Math.max(0, plant.steps.findLastIndex((step) => step <= from));
  const samples = series.run.map((_, k) => k).filter((k) => k === firstSample || (k > firstSample && plant.steps[k] <= to));
  const valuesOf = (key) => samples.map((k) => valueAt(series[key], k)).filter((value) => value !== null);
  const curves = (wished) => entriesIn(CURVES, series).filter(([, curve]) => Boolean(curve.wished) === wished).flatMap(([key]) => valuesOf(key));
  const seen = [
    ...curves(false), ...SIDES.flatMap((side) => valuesOf(`band${side}`)),
    ...(envelope ?? []).flatMap((edge) => edge.slice(Math.floor(from / plant.stride), Math.floor(to / plant.stride) + 1)),
  ].filter((value) => value !== null);
  const limits = Object.keys(LIMITS).flatMap((key) => SIDES.flatMap((side) => valuesOf(key + side)));
  const [low, high] = padded(seen.length ? seen : [0], 0.01);
  const near = [...limits, ...curves(true)].filter((value) => Math.abs(value - (low + high) / 2) <= reach * (high - low));
  // A run that has come to rest differs only by rounding, which is not worth a scale.
  const least = 1e-9 * Math.max(Math.abs(low), Math.abs(high));
  const range = padded([low - least, high + least, ...near], 0.05);
  const hidden = SIDES.flatMap((side) => {
    const beyond = valuesOf(`limit${side}`).filter((value) => value < range[0] || value > range[1]);
    const ends = [...new Set([Math.min(...beyond), Math.max(...beyond)])].map((value) => precise(value, range[1] - range[0]));
    return beyond.length ? [`${side === "Low" ? "lower" : "upper"} limit ${ends.join(" to ")}`] : [];
  });
  return { range, hidden };
}

/** All that a chart has at the sample nearest to a time. */
function timeTip(data, plant, { series, marks, envelope }, time) {
  const distance = (k) => Math.abs(timeOf(data, plant.steps[k]) - time);
  const sample = series.run.reduce((best, _, k) => (distance(k) < distance(best) ? k : best), 0);
  const sidesOf = (key) => SIDES.map((side) => valueAt(series[key + side], sample));
  const value = series.run[sample];
  // There are enough digits to tell the run from each edge beside it.
  const gaps = ["band", "limit"].flatMap(sidesOf).filter((edge) => edge !== null).map((edge) => Math.abs(edge - value));
  const range = Math.max(...series.run) - Math.min(...series.run);
  const width = Math.min(range || Infinity, ...gaps.filter((gap) => gap > 1e-8 * Math.abs(value)).map((gap) => 100 * gap));
  const show = (number) => precise(number, width);
  const between = ([least, most]) => (least === null ? `up to ${show(most)}` : most === null ? `from ${show(least)}` : `${show(least)} to ${show(most)}`);
  const pairs = [
    ["Tube", sidesOf("band"), COLOR.tube],
    ...Object.entries(LIMITS).map(([key, { name, color }]) => [name, sidesOf(key), color]),
    [envelopeName(plant), (envelope ?? []).map((edge) => edge[Math.floor(plant.steps[sample] / plant.stride)] ?? null), COLOR.runs],
  ];
  return tip(stepName(data, plant.steps[sample]), [
    ...entriesIn(CURVES, series).filter(([key]) => valueAt(series[key], sample) !== null)
      .map(([key, { name, color }]) => [name, show(valueAt(series[key], sample)), color]),
    ...pairs.filter(([, sides]) => sides.some((side) => side !== null)).map(([name, sides, color]) => [name, between(sides), color]),
    ...marks.filter((mark) => mark.sample === sample).map(({ kind }) => [MARKS[kind].name, "", MARKS[kind].color]),
  ]);
}

const envelopeName = (plant) => (plant.allRuns ? "All runs" : "All steps");

/** One quantity over time. States and outputs are joined from sample to sample, and all else is held. */
function timeChart(data, plant, quantity, failure) {
  const { series } = quantity;
  const stairs = quantity.kind !== "state" && quantity.kind !== "output";
  const times = plant.steps.map((step) => timeOf(data, step));
  const curve = (key, name, color, held, style) => {
    const points = series.run.map((_, k) => [times[k], valueAt(series[key], k)]);
    // A held value lasts until the end of the run, which is one step after the last input.
    const last = [times.at(-1), valueAt(series[key], times.length - 2)];
    return line(name, held ? [...points.slice(0, times.length - 1), last] : points, color, { ...style, step: held && "end" });
  };
  const band = bandShapes(series.run.map((_, k) => [times[k], ...SIDES.map((side) => valueAt(series[`band${side}`], k))]));
  const areas = [
    polygons(envelopeName(plant), quantity.envelope ? envelopeShapes(data, plant, quantity.envelope, stairs) : [], COLOR.runs, 0.5, false, 0),
    polygons("Tube", band, COLOR.tube, 0.22, false, 0),
    { ...polygons("Tube along one plan", funnelShapes(data, plant, quantity), COLOR.funnel, 0.15, false, 1), startsHidden: true },
  ];
  return {
    animation: false,
    legend: { show: false },
    tooltip: { ...TOOLTIP, trigger: "axis", formatter: ([item]) => timeTip(data, plant, quantity, item.axisValue) },
    grid: { ...MARGINS, top: 8, bottom: 38 },
    xAxis: timeAxis(data),
    yAxis: axis("", [0, 1], 0),
    dataZoom: [{ ...ZOOM, minValueSpan: timeOf(data, Math.min(2, data.steps)) }],
    series: [
      ...entriesIn(CURVES, series).map(([key, { name, color, held, style }]) => (
        curve(key, key === "run" && data.runs > 1 ? `Run ${data.run}` : name, color, stairs || held, style))),
      ...areas.filter((area) => area.data.length),
      ...Object.entries(LIMITS).flatMap(([key, { name, color, type }]) => SIDES.filter((side) => key + side in series)
        .map((side) => curve(key + side, name, color, stairs, { width: 1.2, type }))),
      ...eventLines(data), ...markSeries(data, plant, quantity, failure),
    ],
  };
}

/** Says what a bar of the strip stands for. */
function barTip(data, name, [from, to], remark) {
  const last = Math.min(to - 1, data.steps);
  return tip(name, [[last > from ? `Steps ${from} to ${last}` : stepName(data, from), ""], ...remark.map((words) => [words, ""])]);
}

/** A row for the events and for each thing that went wrong, above the slider that zooms all charts. */
function stripChart(data, plant) {
  const kinds = Object.keys(MARKS).filter((kind) => plant.marks.all[kind].length);
  const rows = [...(data.events.length ? ["Events"] : []), ...kinds.map((kind) => MARKS[kind].name)];
  const within = plant.stride > 1 ? ["At one or more of them"] : [];
  const bars = (kind, runs) => {
    const steps = plant.marks[runs][kind];
    const { name, color } = MARKS[kind];
    const whose = runs === "all" ? [...within, "In some run"] : data.runs > 1 ? [`In run ${data.run}`] : [];
    return {
      type: "custom", clip: true, encode: { x: [0, 2], y: 1 },
      tooltip: { formatter: (item) => barTip(data, name, steps[item.dataIndex], whose) },
      data: steps.map(([from, to]) => [timeOf(data, from), rows.indexOf(name), timeOf(data, Math.min(to, data.steps))]),
      renderItem: (item, api) => {
        const [[x, y], [end]] = [0, 2].map((k) => api.coord([api.value(k), api.value(1)]));
        const width = Math.max(4, end - x);
        const left = end > x ? x : x - width;
        return { type: "rect", shape: { x: left, y: y + 2, width, height: 10 }, style: { fill: color, opacity: runs === "all" ? 0.3 : 1 } };
      },
    };
  };
  const diamonds = ([outcome, { name, color }]) => {
    const intervals = data.eventMarks[outcome];
    const listed = (interval) => data.events.filter((event) => event.outcome === outcome && Math.floor(event.step / plant.stride) === interval);
    const formatter = ({ dataIndex }) => {
      const [interval, events] = [intervals[dataIndex], listed(intervals[dataIndex])];
      return events.length
        ? tip(name, events.slice(0, 6).map((event) => [`Step ${event.step}: ${event.text}`, ""]))
        : barTip(data, name, [interval * plant.stride, (interval + 1) * plant.stride], within);
    };
    return {
      type: "scatter", symbol: "diamond", symbolSize: 11, symbolOffset: [0, 7], color, itemStyle: { opacity: 1 }, tooltip: { formatter },
      data: intervals.map((interval) => [timeOf(data, listed(interval)[0]?.step ?? interval * plant.stride), 0]),
    };
  };
  return {
    animation: false,
    tooltip: TOOLTIP,
    grid: { ...MARGINS, top: 2, height: STRIP_ROW * rows.length },
    xAxis: { ...timeAxis(data), name: "", show: rows.length > 0 },
    yAxis: {
      type: "category", data: rows, inverse: true, axisTick: { show: false }, axisLine: { show: false }, z: 3,
      axisLabel: { interval: 0, inside: true, margin: 0, verticalAlign: "bottom", fontSize: 11, color: COLOR.path },
    },
    dataZoom: [{
      type: "slider", filterMode: "none", ...MARGINS, bottom: 12, height: 16, minValueSpan: timeOf(data, Math.min(2, data.steps)),
      showDataShadow: false, showDetail: false, brushSelect: false,
    }],
    graphic: [{ type: "text", left: 0, bottom: 14, style: { text: "Zoom", fill: COLOR.event } }],
    series: [...Object.entries(OUTCOMES).map(diamonds), ...kinds.flatMap((kind) => (plant.allRuns ? ["all", "shown"] : ["shown"]).map((runs) => bars(kind, runs)))],
  };
}
