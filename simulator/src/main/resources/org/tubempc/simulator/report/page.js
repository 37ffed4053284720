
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
  return (option) => instance.setOption(option, true);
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
  const show = chart(card, "large");
  const note = add(card, "p", "", "note");
  const redraw = () => {
    const [i, j] = selects.map((select) => select.selectedIndex);
    const exact = `${Math.min(i, j)},${Math.max(i, j)}` in setsOf()[0].outlines;
    note.textContent = remark + (exact ? "" : "For this pair the sets are drawn as their bounding boxes. ")
      + (states.length > 2 ? "Sets are shadows on the two states. " : "") + "Drag to pan; Ctrl and the wheel zoom.";
    show(optionOf(i, j));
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

function overTime(parent, plant) {
  const card = section(parent, "Over time");
  const grid = add(card, "div", "", "grid");
  const [n, m] = [plant.states.length, plant.inputs.length];
  const firstMeasured = n + m + plant.target[0].length;
  const options = [
    ...plant.target[0].map((_, k) => timeChart(data, plant, `Output y${k + 1}`, n + m + k, () => [null, null],
      [["Reference", plant.reference, k, COLOR.tightened], ["Target", plant.target, k, COLOR.terminal]])),
    ...plant.states.map((label, k) => timeChart(data, plant, label, k, (phase) => phase.sets[0].box[k], [
      ["Nominal", plant.nominal, k, COLOR.tube, plant.delay],
      ...(plant.estimate ? [["Estimate", plant.estimate, k, COLOR.estimate]] : []),
    ], (phase) => phase.sets.find((set) => set.name === "Soft limits")?.box[k] ?? [null, null])),
    ...plant.inputs.map((label, k) => timeChart(data, plant, label, n + k, (phase) => phase.inputBox[k], [])),
    ...plant.run[0].slice(firstMeasured).map((_, k) => timeChart(data, plant, `Measured d${k + 1}`, firstMeasured + k,
      () => [null, null], [])),
  ];
  if (options.length <= 4) grid.style.gridTemplateColumns = "repeat(auto-fit, minmax(min(480px, 100%), 1fr))";
  options.map(() => chart(grid, "")).forEach((show, k) => show(options[k]));
  add(card, "p", "Dashed verticals mark events, in red if rejected. A red ground marks steps of the first run without a guarantee."
    + (plant.stride > 1 ? ` Lines show every ${plant.stride}th step; the band covers all steps.` : ""), "note");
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
  table(section(parent, "How much of each limit the tube uses"), [
    ["Limit", ...plant.phases.map((phase) => phaseName(plant, phase))],
    ...limits.map((limit) => [limit, ...plant.phases.map((phase) => shareCell(phase.margins.find(([name]) => name === limit)))]),
  ]);
}

function showPlant(parent, plant) {
  parent.querySelectorAll(".chart").forEach((element) => echarts.dispose(element));
  parent.replaceChildren();
  if (plant.states.length > 1) phasePlane(parent, plant);
  if (plant.run.length) overTime(parent, plant);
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
    ["Step", "Event", "Outcome"],
    ...data.events.map((event) => [event.step, event.text, event.reason ? `Rejected: ${event.reason}` : "Accepted"]),
  ]);
}
const networkCard = data.network && section(main, "Network at the start");
const plantViews = add(main, "div");
if (networkCard) {
  const names = data.plants.map((plant) => plant.name);
  const chosen = choice(networkCard, "Subsystem shown below", names, 0, () => showPlant(plantViews, data.plants[chosen.selectedIndex]));
  chart(networkCard, "")(networkChart(data));
  add(networkCard, "p", `Grey subsystems are not connected. ${names.length} of ${data.network.size} are shown.`, "note");
}
if (data.plants.length) showPlant(plantViews, data.plants[0]);
for (const figure of data.figures.filter(({ states }) => states.length > 1)) {
  pairChart(section(main, figure.title), figure.states, () => figure.sets, (i, j) => figureChart(figure, i, j));
}
data.tables.forEach(({ title, rows }) => table(section(main, title), rows));
if (data.timing) {
  const card = section(main, "Step times");
  chart(card, "")(timingChart(data.timing));
  add(card, "p", "The time that each share of the steps stayed within. The slowest are the first, before Java has compiled the code.", "note");
}
document.body.dataset.ready = "true";
