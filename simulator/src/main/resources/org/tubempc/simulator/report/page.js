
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
    const show = (shown) => {
      button.setAttribute("aria-pressed", shown);
      charts.forEach((instance) => instance.setOption({ legend: { selected: { [name]: shown } } }));
    };
    add(button, "i", "", series.swatch).style.color = series.color;
    button.append(name);
    button.setAttribute("aria-pressed", "true");
    button.addEventListener("click", () => show(button.getAttribute("aria-pressed") !== "true"));
    if (series.startsHidden) show(false);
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
  return element;
}

/** A large chart on two states of the reader's choice. Returns the function that redraws it. */
function pairChart(card, states, setsOf, optionOf, remark = "") {
  const legend = add(card, "div", "", "legend");
  const instance = chart(card, "large");
  const note = add(card, "p", "", "note");
  const redraw = () => {
    const [i, j] = selects.map((select) => select.selectedIndex);
    const boxed = new Set(setsOf().filter((set) => !storedOutline(set, i, j)).map((set) => set.name.replace(/^Tube \d+$/, "Tube")));
    note.textContent = remark + (boxed.size ? `Drawn as a bounding box, which is larger than the set: ${[...boxed].join(", ")}. ` : "")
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

const count = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;
const sentences = (...parts) => parts.filter(Boolean).join(" ");
const phaseName = (phase) => `From step ${phase.from}`;
const droppedNote = (plant) => plant.droppedPhases > 0 && `Left out: ${count(plant.droppedPhases, "design")} before the last.`;
const failureOf = (plant) => (data.plants[data.failure?.plant] === plant ? data.failure : null);

function phasePlane(parent, plant) {
  const card = section(parent, "Phase plane");
  const names = plant.phases.map(phaseName);
  const failing = Math.max(0, plant.phases.findLastIndex((phase) => phase.from < (failureOf(plant)?.step ?? 0)));
  const design = names.length > 1 ? choice(card, "Design", names, failing, () => redraw()) : { selectedIndex: 0 };
  const view = choice(card, "View", ["Limits", "Close-up"], 0, () => redraw());
  const redraw = pairChart(card, plant.states, () => plant.phases[design.selectedIndex].sets,
    (i, j) => phaseChart(plant, design.selectedIndex, i, j, view.selectedIndex === 1),
    sentences(
      plant.charts.length && "The tube is that of one plan; the controller plans afresh at every step. The limits are the design's, without any schedule.",
      followsPlan(plant) && "The tightened limits are those of resting at the steady state.",
      plant.growing && plant.observed && "The tube is drawn for the estimation error of the long run. It is cut at the limits, along which the controller knows that error better.",
      droppedNote(plant), " ",
    ));
}

function followsPlan(plant) {
  return plant.phases.some((phase) => phase.followsPlan);
}

function timeNote(plant) {
  return sentences(
    `The band is where each state was promised to be, ${count(plant.delay + 1, "step")} before.`,
    plant.growing
      ? "A growing tube starts afresh at each step, so only the far end of a plan keeps the tightened limits."
      : "The plan keeps the tightened limits, so the tube around it keeps the real ones.",
    followsPlan(plant) && "Each plan has the tube that its error of the models needs, so the band and the tightened limits change from step to step.",
    plant.observed && (plant.growing || plant.delay > 0) && "A band that is predicted from the estimate is cut at the limits, which the controller has verified by a closer bound.",
    plant.feedforward && "The planned input is shown without the feed-forward.",
    plant.delay > 0 && `An input is shown when it is returned, and acts ${count(plant.delay, "step")} later. At the start and after an update, the band is predicted from the inputs on their way.`,
    data.runs > 1 && `The lines are those of run ${data.run}${data.failure ? ", which has the first failure" : ""}. Runs count from 0.`,
    JSON.stringify(plant.marks.all) !== JSON.stringify(plant.marks.shown) && "Pale bars cover all runs.",
    plant.stride > 1 && `Lines show one step in ${plant.stride}${failureOf(plant) ? ", and every step near the first failure" : ""}. The grey band and the bars cover all steps.`,
    "Ctrl and the wheel zoom too, and dragging pans.",
  );
}

/** Returns the function that zooms in on a step, and scrolls to the chart with the first failure. */
function overTime(parent, plant) {
  const card = section(parent, "Over time");
  const legend = add(card, "div", "", "legend");
  const columns = plant.charts.length <= 3 ? 1 : plant.charts.length <= 8 ? 2 : 3;
  const grid = add(card, "div", "", `grid columns-${columns}`);
  // Each column has a strip of its own, so that the axes line up. A narrow page hides the spare ones.
  const stripOption = stripChart(data, plant);
  const strips = Array.from({ length: columns }, () => {
    const strip = chart(grid, "strip");
    strip.getDom().style.height = `${stripOption.grid.height + STRIP_FOOT}px`;
    strip.resize();
    strip.setOption(stripOption);
    return strip;
  });
  const cells = plant.charts.map((quantity) => {
    const cell = add(grid, "div", "", "cell");
    const head = add(cell, "header");
    add(head, "h3", quantity.label);
    return { quantity, cell, remark: add(head, "span", "", "note"), instance: chart(cell, "time") };
  });
  const charts = cells.map(({ instance }) => instance);
  let [start, end] = [0, 100];
  const rescale = () => cells.forEach(({ quantity, remark, instance }) => {
    const steps = [start, end].map((percent) => percent / 100 * data.steps);
    const { range, hidden } = valueRange(plant, quantity, steps, [4, 1e4, 0][view.selectedIndex]);
    remark.textContent = hidden.length ? `out of view: ${hidden.join("; ")}` : "";
    instance.setOption({ yAxis: { min: range[0], max: range[1] } });
  });
  const zoom = (from, to, leader) => {
    [start, end] = [from, to];
    [...strips, ...charts].filter((other) => other !== leader)
      .forEach((other) => other.dispatchAction({ type: "dataZoom", start, end }, { silent: true }));
    rescale();
  };
  const view = choice(card, "View", ["Near limits", "All limits", "Close-up"], 0, rescale);
  add(card.querySelector("header"), "button", "Whole run").addEventListener("click", () => zoom(0, 100));
  draw(legend, charts, plant.charts.map((quantity) => timeChart(data, plant, quantity, failureOf(plant))));
  rescale();
  for (const leader of [...strips, ...charts]) {
    leader.on("datazoom", () => {
      const shown = leader.getOption().dataZoom[0];
      zoom(shown.start, shown.end, leader);
    });
  }
  add(card, "p", timeNote(plant), "note");
  return (step) => {
    zoom(...[step - 25, step + 25].map((edge) => Math.min(100, Math.max(0, 100 * edge / data.steps))));
    (cells.find(({ quantity }) => quantity.marks.some((mark) => mark.first))?.cell ?? card).scrollIntoView({ block: "center" });
  };
}

function marginCells(margin, split) {
  if (!margin) return ["", ""];
  const [, amount, share, ofModels] = margin;
  const cell = Object.assign(document.createElement("div"), { className: "share" });
  add(cell, "span", share === null ? "no room" : `${(100 * share).toFixed(1)} %`);
  if (share !== null) Object.assign(add(cell, "meter"), { low: 0.6, high: 0.85, optimum: 0, value: share });
  return [split ? `${short(amount)} = ${short(amount - ofModels)} + ${short(ofModels)}` : short(amount), cell];
}

function margins(parent, plant) {
  const limits = [...new Set(plant.phases.flatMap((phase) => phase.margins.map(([name]) => name)))];
  if (!limits.length) return;
  const card = section(parent, "How much of the room the tube takes");
  const element = table(card, [
    ["Limit", ...plant.phases.flatMap((phase) => [phase.models ? "Margin = W + models" : "Margin", "Share of room"])],
    ...limits.map((limit) => [limit, ...plant.phases.flatMap((phase) => marginCells(phase.margins.find(([name]) => name === limit), phase.models))]),
  ]);
  element.className = plant.phases.length > 2 ? "margins many" : "margins";
  if (plant.phases.length > 1) {
    const designs = element.insertBefore(document.createElement("tr"), element.firstChild);
    add(designs, "th");
    plant.phases.forEach((phase) => { add(designs, "th", phaseName(phase)).colSpan = 2; });
  }
  const [{ margins: listed, limitCount }] = plant.phases;
  add(card, "p", sentences(
    "A margin is what the tube, a delay and any feed-forward take off a limit. The room is the limit's distance from the steady state,",
    "or half of a band in which a tracked steady state is free. At 100 % there is no design.",
    followsPlan(plant) && "The models' part is that of resting at the steady state. Other plans take other margins.",
    listed.length < limitCount && `These are the ${listed.length} largest shares of ${limitCount}.`,
    droppedNote(plant),
  ), "note");
}

function events(parent) {
  const card = section(parent, data.runs > 1 ? `Events of run ${data.run}` : "Events");
  const element = table(card, [
    [data.sampleTime ? "Step (time)" : "Step", "Event", "Outcome"],
    ...data.events.map((event) => [
      data.sampleTime ? `${event.step} (${tick(timeOf(data, event.step))})` : event.step,
      event.text,
      OUTCOMES[event.outcome].said + event.reason,
    ]),
  ]);
  if (data.events.length > 12) element.parentNode.classList.add("long");
  data.events.forEach((event, k) => { element.rows[k + 1].className = event.outcome; });
  const [rejected, unlisted] = [data.eventMarks.rejected.length, Object.entries(data.unlisted).filter(([, number]) => number > 0)];
  const note = sentences(
    rejected && data.events.length > 10 && `Rejected: ${data.events.filter(({ reason }) => reason).length + data.unlisted.rejected}, in red.`,
    unlisted.length && `Not listed, but shown in the strip below: ${unlisted.map(([outcome, number]) => `${number} ${outcome}`).join(", ")}.`,
    unlisted.length && "The result of --json has every event of run 0.",
  );
  if (note) add(card, "p", note, "note");
}

let goToStep;
function showPlant(index) {
  const plant = data.plants[index];
  plantViews.querySelectorAll(".chart").forEach((element) => echarts.dispose(element));
  plantViews.replaceChildren();
  if (networkMap) {
    subsystem.selectedIndex = index;
    networkMap.setOption(networkChart(data, index), true);
  }
  if (plant.charts.length) goToStep = overTime(plantViews, plant);
  if (plant.states.length > 1 && plant.phases.length) phasePlane(plantViews, plant);
  margins(plantViews, plant);
  if (networkMap) plantViews.querySelectorAll("h2").forEach((heading) => heading.append(`: ${plant.name}`));
}

add(main, "h1", data.title);
const verdict = add(main, "p", data.verdict, `verdict ${data.doubtful ? "doubtful" : data.good ? "good" : "bad"}`);
if (data.failure) {
  add(verdict, "button", "Show it").addEventListener("click", () => {
    showPlant(data.failure.plant);
    goToStep(data.failure.step);
  });
}
data.omissions.forEach((omission) => add(main, "p", omission, "omission"));
const facts = add(add(main, "section"), "dl");
for (const [label, value] of data.facts) {
  const fact = add(facts, "div");
  add(fact, "dt", label);
  // A browser would break a line inside a number such as 1E-5.
  const words = add(fact, "dd");
  value.split(" ").forEach((word) => words.append(add(words, "span", word), " "));
}
if (data.events.length) events(main);
const networkCard = data.network && data.plants.length > 0 && section(main, "Network at the start");
const plantViews = add(main, "div");
const subsystem = networkCard && choice(networkCard, "Subsystem shown below",
  data.plants.map((plant) => plant.name + (hasFailed(plant) ? " (failed)" : "")), 0, () => showPlant(subsystem.selectedIndex));
const networkMap = networkCard && chart(networkCard, "map");
if (networkMap) {
  networkMap.on("click", { dataType: "node" }, (node) => showPlant(node.dataIndex));
  add(networkCard, "p", sentences(
    "Click a subsystem to show it. Grey ones are not connected.",
    data.plants.some(hasFailed) && "Red ones broke a limit, left the tube or lost the guarantee.",
    data.plants.length < data.network.size && `${data.plants.length} of ${data.network.size} are shown.`,
  ), "note");
}
if (data.plants.length) showPlant(data.failure?.plant ?? 0);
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
