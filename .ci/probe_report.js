// Uses a report as a reader would, and prints what was wrong. check_reports.py appends it to a page.

/* global echarts, data, main, pageErrors */

const faults = pageErrors;
const expect = (holds, fault) => holds || faults.push(fault);
const all = (selector, parent = document) => [...parent.querySelectorAll(selector)].filter((element) => element.offsetParent !== null);
const instances = (selector) => all(selector).map((element) => echarts.getInstanceByDom(element));
const button = (text) => all("button").find((element) => element.textContent === text);

function checkDrawn() {
  for (const element of all(".chart")) {
    echarts.getInstanceByDom(element).getZr().flush();
    expect(element.querySelectorAll("path").length > (element.matches(".strip") ? 2 : 3), `${element.className} is empty`);
    expect(!/NaN|undefined/.test(element.innerHTML), `${element.className} has a NaN`);
  }
}

function tryEveryChoice() {
  for (let k = 0; k < all("select").length; k++) {
    const select = all("select")[k];
    const selected = select.selectedIndex;
    for (const option of [...Array(select.length).keys(), selected]) {
      select.selectedIndex = option;
      select.dispatchEvent(new Event("change"));
    }
    checkDrawn();
  }
}

/** Returns the text of the tooltip that an action brings up. */
function tooltip(chart, action) {
  chart.dispatchAction({ type: "showTip", ...action });
  chart.getZr().flush();
  return chart.getDom().querySelector(".tip")?.textContent ?? "";
}

function checkTooltips(plant) {
  const [strip] = instances(".strip");
  const marked = strip.getOption().series.findIndex((series) => series.data.length);
  expect(marked < 0 || /Step/.test(tooltip(strip, { seriesIndex: marked, dataIndex: 0 })), "the strip has no tooltip");
  instances(".time").forEach((chart, k) => {
    const { series } = plant.charts[k];
    const text = tooltip(chart, { seriesIndex: 0, dataIndex: 1 });
    expect(text.startsWith(`Step ${plant.steps[1]}`), `a tooltip has no step: ${text}`);
    expect(!("limitHigh" in series) || text.includes("Limits"), `a tooltip has no limits: ${text}`);
    expect(!Number.isFinite(series.bandHigh?.[1]) || text.includes("Tube"), `a tooltip has no band: ${text}`);
    const shown = Number(chart.getDom().querySelector(".tip span").textContent);
    const width = Math.max(...series.run) - Math.min(...series.run);
    expect(!width || Math.abs(shown - series.run[1]) <= Math.max(1e-3 * width, 1e-14 * Math.abs(shown)), `${series.run[1]} is shown as ${shown}`);
  });
}

function checkZoom(plant) {
  const charts = instances(".strip, .time");
  const height = (chart) => chart.getOption().yAxis[0].max - chart.getOption().yAxis[0].min;
  const view = all("select").find((select) => select.options[2]?.text === "Close-up");
  view.selectedIndex = 2;
  view.dispatchEvent(new Event("change"));
  const before = instances(".time").map(height);
  charts[0].dispatchAction({ type: "dataZoom", start: 77.7, end: 93.1 });
  expect(charts.every((chart) => Math.abs(chart.getOption().dataZoom[0].start - 77.7) < 1e-6), "the zoom is not shared");
  expect(instances(".time").some((chart, k) => height(chart) < before[k]), "zooming does not rescale the values");
  const place = (chart, time) => chart.getDom().getBoundingClientRect().left + chart.convertToPixel({ xAxisIndex: 0 }, time);
  for (const chart of instances(".time")) {
    const linesUp = (strip) => [0, data.steps * (data.sampleTime ?? 1)].every((time) => Math.abs(place(strip, time) - place(chart, time)) < 8);
    expect(instances(".strip").some(linesUp), "a chart does not line up with a strip");
  }
  charts[0].getZr().flush();
  const ticks = [...charts[0].getDom().querySelectorAll("text")].map((text) => Number(text.textContent)).filter(Number.isFinite);
  expect(data.sampleTime || ticks.every(Number.isInteger), `steps are shown as ${ticks}`);
  expect(all("h3").every((title, k) => title.textContent === plant.charts[k].label && title.scrollWidth <= title.clientWidth), "a title is cut");
  button("Whole run").click();
}

function checkMap() {
  const [map] = instances(".map");
  const last = data.plants.length - 1;
  map.getZr().flush();
  const node = map.getModel().getSeriesByIndex(0).getData().getItemGraphicEl(last);
  const [x, y] = node.transformCoordToGlobal(0, 0);
  const { left, top } = map.getDom().getBoundingClientRect();
  for (const type of ["mousemove", "mousedown", "mouseup", "click"]) {
    map.getDom().querySelector("svg").dispatchEvent(new MouseEvent(type, { bubbles: true, clientX: left + x, clientY: top + y }));
  }
  expect(all("h2").some((title) => title.textContent.endsWith(`: ${data.plants[last].name}`)), "the map cannot be clicked");
}

function checkFailure() {
  button("Show it").click();
  const time = data.failure.step * (data.sampleTime ?? 1);
  const leadsToIt = (chart) => {
    const { dataZoom: [zoom], series } = chart.getOption();
    const { top, bottom } = chart.getDom().getBoundingClientRect();
    return series.some(({ name, data: points }) => name === "First failure" && points[0]?.[0] === time)
      && zoom.startValue <= time && time <= zoom.endValue && top >= 0 && bottom <= innerHeight;
  };
  expect(instances(".time").some(leadsToIt), "the verdict does not lead to the first failure");
}

function probe() {
  expect(document.body.dataset.ready, "the page did not finish");
  expect(!data.omissions.length, data.omissions.join(" "));
  const plant = data.plants[data.failure?.plant ?? 0];
  expect(all(".time").length === (plant?.charts.length ?? 0), "a chart over time is missing");
  expect(all(".large").length === data.figures.length + (plant?.states.length > 1 ? 1 : 0), "a plane is missing");
  expect(all("section").length > 1 && (!data.steps || plant.charts.length), "the page has no content");
  checkDrawn();
  tryEveryChoice();
  if (data.steps) [checkTooltips, checkZoom].forEach((check) => check(plant));
  if (data.network) checkMap();
  if (data.failure) checkFailure();
  main.style.width = "384px";
  const { right } = main.getBoundingClientRect();
  expect(all(".legend button, h3, dd, .verdict").every((element) => element.getBoundingClientRect().right <= right), "text is clipped on a phone");
}

try {
  probe();
} catch (error) {
  faults.push(`${error} ${error.stack}`);
}
const verdict = `PROBED ${JSON.stringify({ charts: all(".chart").length, faults: [...new Set(faults)] })} END`;
// Firefox prints only through dump.
(window.dump ?? console.log).call(window, `${verdict}\n`);
