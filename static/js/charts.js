// Draws the charts that semweb.ui.charts describes, and links their zoom and hover.
(() => {
  "use strict";

  const plotlyUrl = document.currentScript.dataset.plotly;
  const PRINT_WIDTH = 680;
  const PRINT_SCALE = 0.75; // Of a panel's height and type, so that a finding and its chart share a page.
  const TICK_MINUTES = [5, 10, 15, 30, 60, 120, 180, 240, 360, 720, 1440];
  const MARGIN = { l: 60, r: 18 };
  const TIP_ROWS = 16;
  const DAY_FIRST = { locale: "en-IE", locales: { "en-IE": { format: { dayMonth: "%-d %b", dayMonthYear: "%-d %b %Y" } } } };
  let charts = [];
  let plotlyLoaded;
  let printing = false;

  function element(tag, className, text) {
    return Object.assign(document.createElement(tag), { className, textContent: text ?? "" });
  }

  function loadPlotly() {
    plotlyLoaded ??= new Promise((resolve, reject) => {
      if (window.Plotly) return resolve();
      const script = { src: plotlyUrl, onload: resolve, onerror: reject };
      document.head.append(Object.assign(document.createElement("script"), script));
    });
    return plotlyLoaded;
  }

  // A copy with each var(--name) replaced by the colour that it has in the present theme.
  function themed(value, probe) {
    const known = {};
    return JSON.parse(JSON.stringify(value), (key, item) => {
      if (typeof item !== "string" || !/^var\(--[\w-]+\)$/.test(item)) return item;
      if (!known[item]) {
        probe.style.color = item;
        known[item] = getComputedStyle(probe).color;
      }
      // Areas are large, so they are a little paler than lines.
      return key === "fillcolor" ? known[item].replace(/^rgb\((.*)\)$/, "rgba($1, 0.8)") : known[item];
    });
  }

  // Ticks at round clock times, as many as there is room for.
  function timeTicks(time, [from, to], width) {
    const least = (((to - from) * time.periodMinutes) / width) * (width < 400 ? 44 : 56);
    const step = TICK_MINUTES.find((m) => m >= least && m % time.periodMinutes === 0);
    const every = Math.ceil(least / time.periodMinutes);
    const minutes = (label) => label.slice(0, 2) * 60 + Number(label.slice(3, 5));
    const edges = [...time.clock.keys()];
    const origin = minutes(time.clock[0]) === 0 ? 0 : 360;
    let tickvals = edges.filter((edge) => (minutes(time.clock[edge]) - origin) % step === 0);
    if (tickvals.length < 2) tickvals = edges.filter((edge) => edge % every === 0);
    return { tickvals, ticktext: tickvals.map((edge) => time.clock[edge]) };
  }

  const ruler = document.createElement("canvas").getContext("2d");
  const textWidth = (text) => ruler.measureText(text).width;
  const unescaped = (markup) => new DOMParser().parseFromString(markup, "text/html").body.textContent;

  // Charts on one time axis share a left margin that fits every heat map's names, so they line up.
  function leftMargin(chart, width) {
    const heatMaps = linkedTo(chart).flatMap((other) => other.panels.filter((panel) => panel.heat));
    const names = heatMaps.flatMap((panel) => (panel.names ??= panel.layout.yaxis.ticktext.map(unescaped)));
    return Math.max(MARGIN.l, Math.min(Math.ceil(Math.max(0, ...names.map(textWidth))) + 10, width * 0.28));
  }

  // With its middle cut out, since the names of a station's units differ at the end.
  function fitted(name, room) {
    const letters = [...name];
    let text = name;
    for (let kept = letters.length - 1; kept > 1 && textWidth(text) > room; kept -= 1) {
      text = `${letters.slice(0, Math.ceil(kept / 2)).join("")}…${letters.slice(-Math.floor(kept / 2)).join("")}`;
    }
    return element("span", "", text).innerHTML;
  }

  function layoutOf(chart, panel) {
    const { time } = chart.spec;
    const width = printing ? PRINT_WIDTH : panel.plot.clientWidth;
    const scale = printing ? PRINT_SCALE : 1;
    const axis = { gridcolor: "var(--chart-grid)", zerolinecolor: "var(--line-strong)" };
    const numbers = { separatethousands: true, exponentformat: "SI", minexponent: 6 };
    const font = { family: getComputedStyle(chart.root).fontFamily, size: printing ? 9 : 11, color: "var(--muted)" };
    ruler.font = `${font.size}px ${font.family}`;
    const left = time ? leftMargin(chart, width) : MARGIN.l;
    const layout = {
      width,
      height: panel.height * scale,
      margin: { l: left, r: MARGIN.r, t: panel.heat ? 6 : 18 * scale, b: 26 * scale },
      font,
      paper_bgcolor: "rgba(0,0,0,0)",
      plot_bgcolor: "rgba(0,0,0,0)",
      showlegend: false,
      bargap: 0.15,
      hovermode: time ? false : "closest",
      hoverlabel: {
        align: "left",
        bgcolor: "var(--surface)",
        bordercolor: "var(--line-strong)",
        font: { color: "var(--ink)", size: 12 },
      },
      // On a touch screen a drag scrolls the page.
      dragmode: matchMedia("(pointer: coarse)").matches ? false : "zoom",
      ...panel.layout,
      xaxis: { ...axis, ...numbers, showgrid: false, automargin: true, ticklabelstandoff: time ? 0 : 4, ...panel.layout.xaxis },
      yaxis: { ...axis, ...numbers, fixedrange: true, ticklabelstandoff: 4, ...panel.layout.yaxis },
    };
    if (panel.csv) layout.yaxis.automargin ??= true;
    if (chart.range) Object.assign(layout.xaxis, { range: [...chart.range], autorange: false });
    if (chart.range && layout.xaxis.type === "date") layout.xaxis.tickmode = "auto";
    if (!time) return layout;
    const periods = time.starts.length;
    const range = [...(chart.range ?? [0, periods])];
    const ticks = timeTicks(time, range, width - left - MARGIN.r);
    if (panel.heat) Object.assign(layout.yaxis, { automargin: false, ticktext: panel.names.map((name) => fitted(name, left - 8)) });
    Object.assign(layout.xaxis, ticks, { range, tickangle: 0, zeroline: false, automargin: false });
    Object.assign(layout.xaxis, { ticks: "outside", ticklen: 4, tickcolor: "var(--line-strong)" });
    if (time.tradingPeriods < periods) {
      const overlap = { type: "rect", yref: "paper", y0: 0, y1: 1, x0: time.tradingPeriods, x1: periods };
      Object.assign(overlap, { fillcolor: "var(--chart-overlap)", line: { width: 0 } });
      if (panel === chart.panels[0] && !panel.heat && !chart.range) {
        overlap.label = { text: "Overlap", textposition: "top center", yanchor: "bottom", padding: 1 };
      }
      layout.shapes = [...(layout.shapes ?? []), overlap];
    }
    return layout;
  }

  function draw(chart) {
    chart.width = chart.root.clientWidth;
    chart.root.querySelector("[data-reset]").hidden = !chart.range;
    if (!chart.width) return; // It is drawn when it comes into view.
    for (const panel of chart.panels) {
      const data = panel.data.map((trace) => ({ ...trace, visible: !panel.off.has(trace.legendgroup) }));
      const figure = themed({ data, layout: layoutOf(chart, panel) }, panel.cursor);
      const config = { ...DAY_FIRST, displayModeBar: false, showTips: false, doubleClick: false, showAxisDragHandles: false };
      panel.plot.style.height = `${figure.layout.height}px`;
      Plotly.react(panel.plot, figure.data, figure.layout, config);
      for (const line of panel.plot.querySelectorAll(".scatterlayer .trace")) {
        const shift = line.__data__[0].trace.meta?.shift ?? 0;
        line.style.translate = shift ? `${shift}px ${shift}px` : "";
      }
      if (!panel.listening) listen(chart, panel);
    }
    chart.root.dataset.drawn = "";
  }

  const linkedTo = (chart) => charts.filter((other) => other.group === chart.group);

  function zoom(chart, range) {
    if (range && chart.spec.time) range = [Math.floor(range[0]), Math.ceil(range[1])];
    // The address keeps a day's zoom, so that it can be shared.
    const address = location.href.split("#")[0];
    if (chart.spec.time) history.replaceState(history.state, "", range ? `${address}#periods=${range[0] + 1}-${range[1]}` : address);
    for (const other of linkedTo(chart)) draw(Object.assign(other, { range }));
  }

  const plotArea = (panel) => panel.plot.querySelector(".nsewdrag").getBoundingClientRect();
  const visibleRange = (chart) => chart.range ?? [0, chart.spec.time.starts.length];

  function listen(chart, panel) {
    panel.listening = true;
    panel.plot.on("plotly_relayout", (change) => {
      if ("xaxis.range[0]" in change) zoom(chart, [change["xaxis.range[0]"], change["xaxis.range[1]"]]);
    });
    panel.plot.on("plotly_doubleclick", () => zoom(chart, null));
    if (chart.spec.time) return listenForPeriods(chart, panel);
    panel.plot.on("plotly_click", ({ points: [point] }) => {
      const link = [point.pointNumber].flat().reduce((links, at) => links?.[at], point.data.meta?.links);
      if (link && !document.body.matches(".report")) location.assign(link);
    });
  }

  function listenForPeriods(chart, panel) {
    const { frame } = panel;
    const follow = (period) => chart.spec.links[period] && location.assign(chart.spec.links[period]);
    function point(event) {
      const area = plotArea(panel);
      const [from, to] = visibleRange(chart);
      const across = (event.clientX - area.left) / area.width;
      const down = (event.clientY - area.top) / area.height;
      if (across < 0 || across >= 1 || down < 0 || down >= 1) return hover(chart, panel, null);
      const period = Math.floor(from + across * (to - from));
      hover(chart, panel, period, Math.floor(down * panel.series.length), event.clientY);
    }
    let pressed;
    frame.addEventListener("pointermove", (event) => event.pointerType === "touch" || point(event));
    frame.addEventListener("pointerleave", (event) => event.pointerType === "touch" || hover(chart, panel, null));
    frame.addEventListener("pointerdown", (event) => {
      const before = chart.period;
      point(event);
      // A first tap shows the values, and a second follows the link.
      const period = event.pointerType === "touch" && before !== chart.period ? null : chart.period;
      pressed = event.button === 0 && { x: event.clientX, period };
      // Plotly covers the page during a press, so the release does not reach the frame.
      addEventListener("pointerup", (up) => pressed && Math.abs(up.clientX - pressed.x) < 5 && follow(pressed.period), { once: true });
    });
    frame.addEventListener("blur", () => hover(chart, panel, null));
    frame.addEventListener("keydown", (event) => {
      const [from, to] = visibleRange(chart);
      const now = chart.period ?? from - 1;
      const next = { ArrowLeft: now - 1, ArrowRight: now + 1, Home: from, End: to }[event.key];
      const rows = panel.heat && { ArrowUp: -1, ArrowDown: 1 }[event.key];
      if (event.key === "Enter") follow(chart.period);
      if (event.key === "Escape") hover(chart, panel, null);
      if (next === undefined && !rows) return;
      event.preventDefault();
      panel.row = Math.min(Math.max((panel.row ?? 0) + (rows || 0), 0), panel.series.length - 1);
      hover(chart, panel, Math.min(Math.max(next ?? now, from), to - 1), panel.row, plotArea(panel).top + 60);
    });
  }

  function hover(chart, source, period, row, y) {
    chart.period = period;
    const [from, to] = visibleRange(chart);
    for (const panel of linkedTo(chart).flatMap((other) => other.panels)) {
      panel.cursor.hidden = period === null || !panel.listening;
      if (panel.cursor.hidden) continue;
      const area = plotArea(panel);
      const frame = panel.frame.getBoundingClientRect();
      const width = area.width / (to - from);
      const left = area.left - frame.left + (period - from) * width;
      const box = { left, width: Math.max(width, 1), top: area.top - frame.top, height: area.height };
      for (const side in box) panel.cursor.style[side] = `${box[side]}px`;
    }
    if (period === null) return semweb.hideTip();
    const { left, right } = source.cursor.getBoundingClientRect();
    semweb.showTip(readout(chart, source, period, row), { left, right, top: y, bottom: y }, "beside");
  }

  function swatch(colour, kind = "fill") {
    const mark = element("span", `swatch ${kind}`);
    mark.style.color = colour;
    return mark;
  }

  function readout(chart, source, period, row) {
    const { time, links, linkHint } = chart.spec;
    const tip = element("div", "readout");
    tip.append(element("strong", "", `${time.clock[period]} to ${time.clock[period + 1]}`));
    tip.append(element("small", "", [time.dates[period], `period ${period + 1}`].filter(Boolean).join(", ")));
    const shown = (panel) =>
      (panel.heat ? (panel === source ? [panel.series[row]] : []) : panel.series.filter((_, at) => !panel.off.has(`${at}`)))
        .filter((series) => panel.heat || series.values[period] != null);
    const fits = chart.panels.flatMap(shown).length <= TIP_ROWS;
    for (const panel of fits ? chart.panels : [source]) {
      if (chart.panels.length > 1 && shown(panel).length) tip.append(element("em", "", panel.title));
      for (const series of shown(panel).slice(0, TIP_ROWS)) {
        const value = series.values[period];
        const name = element("span", "", series.name);
        if (series.colour) name.prepend(swatch(series.colour, series.swatch));
        tip.append(name, element("b", "", value == null ? "–" : `${semweb.number(value, panel.decimals)} ${panel.unit}`));
        if (series.notes?.[period]) tip.append(element("small", "", series.notes[period]));
      }
    }
    if (links[period] && linkHint) tip.append(element("small", "hint", linkHint));
    return tip;
  }

  function csvOf({ spec }) {
    const cell = (value) =>
      typeof value === "string" ? `"${value.replace(/^(?=[\t\r\n]|\s*[=+\-@])/, "'").replaceAll('"', '""')}"` : (value ?? "");
    const columns = spec.panels.flatMap((panel) =>
      panel.series.map((series) => {
        const name = [...new Set([panel.title, series.name])].filter(Boolean).join(": ");
        return { ...series, name: panel.unit ? `${name} (${panel.unit})` : name };
      }),
    );
    const rows = spec.time
      ? [["Period", "Start", ...columns.map((column) => column.name)],
         ...spec.time.starts.map((start, at) => [at + 1, start, ...columns.map((column) => column.values[at])])]
      : [["Series", spec.xTitle || "x", "Value", "Note"],
         ...columns.flatMap((column) => column.values.map((value, at) => [column.name, column.x[at], value, column.notes[at]]))];
    const own = columns.length ? rows.map((row) => `${row.map(cell).join(",")}\r\n`).join("") : "";
    return [own, ...spec.panels.map((panel) => panel.csv)].filter(Boolean).join("\r\n");
  }

  function download(chart) {
    const href = URL.createObjectURL(new Blob(["\ufeff", csvOf(chart)], { type: "text/csv" }));
    const name = chart.spec.title.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-");
    Object.assign(document.createElement("a"), { href, download: `${name}.csv` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 10000);
  }

  function legend(chart, panel) {
    const list = element("div", "legend");
    for (const [name, colour] of Object.entries(panel.key)) {
      list.appendChild(element("span", "", name)).prepend(swatch(colour));
    }
    if (panel.heat || (panel.series.length === 1 && panel.series[0].name === panel.title)) return list;
    panel.series.forEach((series, place) => {
      const button = list.appendChild(element("button", "", series.name));
      Object.assign(button, { type: "button", ariaPressed: "true" }).prepend(swatch(series.colour, series.swatch));
      button.addEventListener("click", () => {
        if (!panel.off.delete(`${place}`)) panel.off.add(`${place}`);
        button.ariaPressed = `${!panel.off.has(`${place}`)}`;
        draw(chart);
      });
    });
    return list;
  }

  const seriesOf = (panel) => panel.series.map(({ name, colour }) => name + colour).join();

  function build(root) {
    const spec = JSON.parse(root.querySelector("script").textContent);
    // A saved report cannot follow links into the site.
    if (document.body.matches(".report")) spec.links = spec.links.filter((link) => !link.startsWith("/"));
    const chart = { root, spec, panels: [], group: spec.time ? spec.time.starts.join() : root };
    const [, first, last] = (location.hash.match(/^#periods=(\d+)-(\d+)$/) ?? []).map(Number);
    if (first >= 1 && first <= last && last <= spec.time?.starts.length) chart.range = [first - 1, last];
    const body = root.querySelector(".chart-panels");
    body.replaceChildren();
    body.style.minHeight = "";
    for (const source of spec.panels) {
      const panel = { ...source, off: new Set() };
      const head = body.appendChild(element("div", "panel-head"));
      const title = head.appendChild(element("span", panel.title ? "panel-title" : "panel-title untitled", panel.title));
      if (panel.empty) {
        head.append(element("span", "muted", panel.empty));
        continue;
      }
      title.append(element("small", "", panel.unit + (panel.compressed ? ", compressed in the tinted band" : "")));
      // Panels that show the same series share one legend.
      const above = chart.panels.at(-1);
      if (above && panel.series.length > 1 && !panel.heat && seriesOf(above) === seriesOf(panel)) panel.off = above.off;
      else head.append(legend(chart, panel));
      panel.frame = body.appendChild(element("div", spec.links.length ? "panel linked" : "panel"));
      const keys = spec.time ? ". Arrow keys read the values of each period." : "";
      Object.assign(panel.frame, { role: "img", ariaLabel: `Chart: ${panel.title || spec.title}${keys}` });
      if (spec.time) panel.frame.tabIndex = 0;
      panel.plot = panel.frame.appendChild(element("div", ""));
      panel.plot.style.height = `${panel.height}px`;
      panel.cursor = panel.frame.appendChild(Object.assign(element("div", "cursor"), { hidden: true }));
      chart.panels.push(panel);
    }
    root.querySelector("[data-download]").addEventListener("click", () => download(chart));
    root.querySelector("[data-reset]").addEventListener("click", () => zoom(chart, null));
    return chart;
  }

  const resizes = new ResizeObserver(() => {
    requestAnimationFrame(() => charts.filter((chart) => chart.width !== chart.root.clientWidth).forEach(draw));
  });

  async function start() {
    for (const gone of charts.filter((chart) => !chart.root.isConnected)) {
      resizes.unobserve(gone.root);
      gone.panels.forEach((panel) => Plotly.purge(panel.plot));
    }
    charts = charts.filter((chart) => chart.root.isConnected);
    if (!document.querySelector(".chart")) return;
    await Promise.all([loadPlotly(), document.fonts.ready]); // Plotly measures its labels once.
    const fresh = [...document.querySelectorAll(".chart")].filter((root) => !charts.some((chart) => chart.root === root)).map(build);
    // One that was drawn before may have to make room for a new heat map's names.
    const widened = new Set(fresh.filter((chart) => chart.panels.some((panel) => panel.heat)).map((chart) => chart.group));
    const waiting = [...charts.filter((chart) => widened.has(chart.group)), ...fresh];
    charts.push(...fresh.map((chart) => Object.assign(chart, { width: chart.root.clientWidth })));
    for (const chart of waiting) {
      if (!chart.root.isConnected) continue;
      draw(chart);
      resizes.observe(chart.root);
      await new Promise((resume) => setTimeout(resume)); // Lets the first chart show at once.
    }
  }

  function redraw(forPrint) {
    printing = forPrint;
    document.documentElement.classList.toggle("printing", forPrint);
    charts.forEach(draw);
  }

  addEventListener("DOMContentLoaded", start);
  addEventListener("htmx:afterSettle", start);
  addEventListener("semweb:theme", () => redraw(false));
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", () => redraw(printing));
  addEventListener("beforeprint", () => redraw(true));
  addEventListener("afterprint", () => redraw(false));
})();
