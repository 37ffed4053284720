
// Builds the page. Names from the problem file reach it only as text, never as markup.

const data = JSON.parse(document.getElementById("data").textContent);
const main = document.querySelector("main");

function add(parent, tag, text, className) {
  const element = parent.appendChild(document.createElement(tag));
  if (text) element.textContent = text;
  if (className) element.className = className;
  return element;
}

function section(parent, title) {
  const element = add(parent, "section");
  add(add(element, "header"), "h2", title);
  return element;
}

function choice(card, label, options, selected, onChange) {
  const select = add(add(card.querySelector("header"), "label", label), "select");
  options.forEach((option, k) => select.add(new Option(option, k, false, k === selected)));
  select.addEventListener("change", onChange);
  return select;
}

function chart(parent, className) {
  const element = add(parent, "div", "", `chart ${className}`);
  const instance = echarts.init(element, null, { renderer: "svg" });
  new ResizeObserver(() => instance.isDisposed() || instance.resize()).observe(element);
  // ECharts keeps every turn of the wheel to itself, which would stop the page from scrolling.
  for (const type of ["wheel", "mousewheel"]) {
    element.addEventListener(type, (event) => event.ctrlKey || event.stopPropagation(), { capture: true, passive: true });
  }
  return instance;
}

/** Draws charts under one legend, which is text and so wraps at any width. A click hides a series. */
function draw(legend, charts, options) {
  charts.forEach((instance, k) => instance.setOption(options[k], true));
  const named = options.flatMap((option) => option.series).filter((series) => series.swatch);
  legend.replaceChildren();
  for (const [name, series] of new Map(named.map((each) => [each.name, each]))) {
    const button = add(legend, "button");
    add(button, "i", "", series.swatch).style.color = series.color;
    button.append(name);
    button.ariaPressed = "true";
    button.addEventListener("click", () => {
      button.ariaPressed = String(button.ariaPressed !== "true");
      const selected = { [name]: button.ariaPressed === "true" };
      charts.forEach((instance) => instance.setOption({ legend: { selected } }));
    });
  }
}

/** Makes charts follow each other's zoom in time. */
function zoomTogether(charts) {
  for (const leader of charts) {
    leader.on("datazoom", () => {
      const { start, end } = leader.getOption().dataZoom[0];
      charts.filter((other) => other !== leader)
        .forEach((other) => other.dispatchAction({ type: "dataZoom", start, end }, { silent: true }));
    });
  }
}

function table(parent, [head, ...rows]) {
  const element = add(add(parent, "div", "", "scroll"), "table");
  const headRow = add(element, "tr");
  head.forEach((text) => add(headRow, "th", text));
  for (const cells of rows) {
    const row = add(element, "tr");
    cells.forEach((cell) => add(row, "td").append(cell));
  }
}

/** A large chart on two states of the reader's choice. Returns the function that redraws it. */
function pairChart(card, states, setsOf, optionOf, remark = "") {
  const legend = add(card, "div", "", "legend");
  const instance = chart(card, "large");
  const note = add(card, "p", "", "note");
  const redraw = () => {
    const [i, j] = selects.map((select) => select.selectedIndex);
    const exact = `${Math.min(i, j)},${Math.max(i, j)}` in setsOf()[0].outlines;
    note.textContent = remark + (exact ? "" : "For this pair the sets are drawn as their bounding boxes. ")
      + (states.length > 2 ? "Sets are shadows on the two states. " : "") + "Drag to pan; Ctrl and the wheel zoom.";
    draw(legend, [instance], [optionOf(i, j)]);
  };
  const selects = ["Across", "Up"].map((label, k) => choice(card, label, states, k, () => {
    if (selects[0].selectedIndex === selects[1].selectedIndex) {
      selects[1 - k].selectedIndex = (selects[k].selectedIndex + 1) % states.length;
    }
    redraw();
  }));
  redraw();
  return redraw;
}

const phaseName = (plant, phase) => (plant.phases.length > 1 ? `From step ${phase.from}` : "Share of the limit");

function phasePlane(parent, plant) {
  const card = section(parent, "Phase plane");
  const names = plant.phases.map((phase) => phaseName(plant, phase));
  const design = names.length > 1 ? choice(card, "Design", names, 0, () => redraw()) : { selectedIndex: 0 };
  const view = choice(card, "View", ["Limits", "Close-up"], 0, () => redraw());
  const redraw = pairChart(card, plant.states, () => plant.phases[design.selectedIndex].sets,
    (i, j) => phaseChart(plant, design.selectedIndex, i, j, view.selectedIndex === 1),
    plant.run.length ? "The tube is that of one plan; the controller plans afresh at every step. " : "");
}

/** Returns what has a chart over time. An output that is a state shares that state's chart. */
function quantities(plant) {
  const [n, m] = [plant.states.length, plant.inputs.length];
  const firstMeasured = n + m + plant.tracks.length;
  const firstPrice = plant.run[0].length - (plant.priced ? m : 0);
  const outputOf = (state) => (plant.tracks.includes(state) ? plant.tracks.indexOf(state) : undefined);
  return [
    ...plant.tracks.map((_, k) => ({ label: `Output y${k + 1}`, column: n + m + k, output: k }))
      .filter(({ output }) => plant.tracks[output] < 0 || outputOf(plant.tracks[output]) !== output),
    ...plant.states.map((label, k) => ({ label, column: k, output: outputOf(k) })),
    ...plant.inputs.map((label, k) => ({ label, column: n + k })),
    ...plant.run[0].slice(firstMeasured, firstPrice).map((_, k) => ({
      label: `${plant.forecast ? "Disturbance" : "Measured"} d${k + 1}`, column: firstMeasured + k, measured: k,
    })),
    ...(plant.priced ? plant.inputs : []).map((label, k) => ({ label: `Price of ${label}`, column: firstPrice + k })),
  ];
}

function timeNote(plant) {
  return [
    plant.bandStage === 0
      ? "The plan keeps the tightened limits, so the real ones hold while the state stays in the tube around it."
      : "A growing tube starts afresh at each step, so the band is what each plan promised for the next. It widens along a plan, whose far end keeps the tightened limits.",
    !plant.forecast && quantities(plant).some(({ measured }) => measured === 0) && "The planned input is shown without the feed-forward.",
    plant.delay > 0 && `An input is shown when it is returned, and acts ${plant.delay} ${plant.delay > 1 ? "steps" : "step"} later.`,
    data.runs > 1 && "The plan and its tube are those of the first run.",
    JSON.stringify(plant.marks.all) !== JSON.stringify(plant.marks.first) && "Pale bars are steps of later runs.",
    data.events.some((event) => event.reason) && "A rejected event is red.",
    plant.stride > 1 && `Lines show one step in ${plant.stride}; the grey band and the marks cover all steps.`,
    "Ctrl and the wheel zoom too, and dragging pans.",
  ].filter(Boolean).join(" ");
}

function overTime(parent, plant) {
  const card = section(parent, "Over time");
  const legend = add(card, "div", "", "legend");
  const strip = chart(card, "strip");
  const stripOption = stripChart(data, plant);
  strip.getDom().style.height = `${stripOption.grid.height ? stripOption.grid.height + 66 : 36}px`;
  strip.resize();
  strip.setOption(stripOption);
  const shown = quantities(plant);
  const grid = add(card, "div", "", shown.length <= 4 ? "grid few" : "grid");
  const cells = shown.map(() => add(grid, "div"));
  const charts = cells.map((cell) => chart(cell, "time"));
  const redraw = () => {
    const { start, end } = strip.getOption().dataZoom[0];
    const options = shown.map((quantity) => timeChart(data, plant, quantity, [4, 1e4, 0][view.selectedIndex]));
    draw(legend, charts, options.map((option) => ({ ...option, dataZoom: [{ ...ZOOM, start, end }] })));
  };
  const view = choice(card, "View", ["Near limits", "All limits", "Close-up"], 0, redraw);
  redraw();
  zoomTogether([strip, ...charts]);
  add(card, "p", timeNote(plant), "note");
}

function shareCell(margin) {
  if (!margin) return "";
  const [, amount, share] = margin;
  const cell = document.createElement("div");
  cell.className = "share";
  add(cell, "span", short(amount));
  if (share !== null) {
    Object.assign(add(cell, "meter"), { low: 0.6, high: 0.85, optimum: 0, value: share });
    add(cell, "span", `${(100 * share).toFixed(1)} %`);
  }
  return cell;
}

function margins(parent, plant) {
  const limits = [...new Set(plant.phases.flatMap((phase) => phase.margins.map(([name]) => name)))];
  if (!limits.length) return;
  const card = section(parent, "How much of each limit the tube uses");
  table(card, [
    ["Limit", ...plant.phases.map((phase) => phaseName(plant, phase))],
    ...limits.map((limit) => [limit, ...plant.phases.map((phase) => shareCell(phase.margins.find(([name]) => name === limit)))]),
  ]);
  add(card, "p", "A share counts from the operating point, so a limit that it is not inside has none.", "note");
}

function showPlant(parent, plant) {
  parent.querySelectorAll(".chart").forEach((element) => echarts.dispose(element));
  parent.replaceChildren();
  if (plant.run.length) overTime(parent, plant);
  if (plant.states.length > 1) phasePlane(parent, plant);
  margins(parent, plant);
}

add(main, "h1", data.title);
add(main, "p", data.verdict, `verdict ${data.good ? "good" : "bad"}`);
const facts = add(add(main, "section"), "dl");
for (const [label, value] of data.facts) {
  const fact = add(facts, "div");
  add(fact, "dt", label);
  add(fact, "dd", value);
}
if (data.events.length) {
  table(section(main, "Events of the first run"), [
    [data.sampleTime ? "Step (time)" : "Step", "Event", "Outcome"],
    ...data.events.map((event) => [
      data.sampleTime ? `${event.step} (${short(timeOf(data, event.step))})` : event.step,
      event.text,
      event.reason ? `Rejected: ${event.reason}` : "Accepted",
    ]),
  ]);
}
const networkCard = data.network && section(main, "Network at the start");
const plantViews = add(main, "div");
if (networkCard) {
  const names = data.plants.map((plant) => plant.name);
  const chosen = choice(networkCard, "Subsystem shown below", names, 0, () => showPlant(plantViews, data.plants[chosen.selectedIndex]));
  chart(networkCard, "").setOption(networkChart(data));
  add(networkCard, "p", `Grey subsystems are not connected. ${names.length} of ${data.network.size} are shown.`, "note");
}
if (data.plants.length) showPlant(plantViews, data.plants[0]);
for (const figure of data.figures.filter(({ states }) => states.length > 1)) {
  pairChart(section(main, figure.title), figure.states, () => figure.sets, (i, j) => figureChart(figure, i, j));
}
data.tables.forEach(({ title, rows }) => table(section(main, title), rows));
if (data.timing) {
  const card = section(main, "Step times");
  chart(card, "").setOption(timingChart(data.timing));
  add(card, "p", "The time that each share of the steps stayed within. The slowest are the first, before Java has compiled the code.", "note");
}
document.body.dataset.ready = "true";
