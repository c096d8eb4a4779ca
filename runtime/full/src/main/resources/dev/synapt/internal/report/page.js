// Draws each canvas from the data in its attributes. See Chart.java and Picture.java.
"use strict";

const COLOURS = ["#2459c9", "#e0590f", "#0f8f6b", "#9146c9", "#586577"];
const MARKS = { CIRCLES: "circle", CROSSES: "crossRot", DOTS: "circle" };

const decode = (base64) => Uint8Array.from(atob(base64), (c) => c.charCodeAt(0));

function drawPicture(canvas) {
  const rgb = decode(canvas.dataset.pixels);
  const image = new ImageData(canvas.width, canvas.height);
  image.data.forEach((_, i) => (image.data[i] = i % 4 === 3 ? 255 : rgb[i - (i >> 2)]));
  canvas.getContext("2d").putImageData(image, 0, 0);
}

// A plugin that shades where a square grid of signed bytes, interpolated, is positive.
function shading(base64) {
  const grid = new Int8Array(decode(base64).buffer);
  const side = Math.sqrt(grid.length);
  const size = 1000;
  const image = new ImageData(size, size);
  const along = (at, t) => grid[at] * (1 - t) + grid[at + 1] * t;
  for (let row = 0; row < size; row++) {
    const y = (1 - (row + 0.5) / size) * (side - 1);
    for (let column = 0; column < size; column++) {
      const x = ((column + 0.5) / size) * (side - 1);
      const at = Math.floor(y) * side + Math.floor(x);
      if (along(at, x % 1) * (1 - (y % 1)) + along(at + side, x % 1) * (y % 1) > 0) {
        image.data.set([36, 89, 201, 46], 4 * (row * size + column));
      }
    }
  }
  const mask = Object.assign(document.createElement("canvas"), { width: size, height: size });
  mask.getContext("2d").putImageData(image, 0, 0);
  return {
    id: "shading",
    beforeDatasetsDraw({ ctx, chartArea: area }) {
      ctx.drawImage(mask, area.left, area.top, area.width, area.height);
    },
  };
}

function powerOfTen(value) {
  const exponent = Math.round(Math.log10(value));
  return "10" + [...String(exponent)].map((c) => (c === "-" ? "⁻" : "⁰¹²³⁴⁵⁶⁷⁸⁹"[c])).join("");
}

function axis({ label, scale }) {
  const common = {
    type: "linear",
    title: { display: label !== "", text: label },
    grid: { color: "#edf0f5" },
    ticks: { maxRotation: 0 },
  };
  switch (scale) {
    case "LOG":
      return {
        ...common,
        type: "logarithmic",
        afterBuildTicks(built) {
          const powers = built.ticks.filter(({ value }) => Math.abs(Math.log10(value) - Math.round(Math.log10(value))) < 1e-9);
          if (powers.length > 1) built.ticks = powers;
        },
        ticks: { maxRotation: 0, callback: (value) => (/^1e/.test(value.toExponential(0)) ? powerOfTen(value) : value) },
      };
    case "COUNT":
      return { ...common, min: 0, bounds: "data", ticks: { maxRotation: 0, precision: 0, includeBounds: false } };
    case "PERCENT":
      return { ...common, beginAtZero: true, ticks: { callback: (value) => +value.toFixed(2) + "%" } };
    case "UNIT":
      return { ...common, min: 0, max: 1, ticks: { maxRotation: 0, stepSize: 0.2 } };
    default:
      return common;
  }
}

function drawChart(canvas) {
  const spec = JSON.parse(canvas.dataset.chart);
  const scatter = spec.x.scale === "UNIT";
  const datasets = spec.series.map(({ name, mark, points }, i) => ({
    label: name,
    data: points.map(([x, y]) => ({ x, y })),
    showLine: !scatter && mark !== "DOTS",
    clip: false,
    borderColor: COLOURS[i % COLOURS.length],
    backgroundColor: "transparent",
    // Later lines lie underneath, so where many may coincide each is a little wider.
    borderWidth: spec.series.length > 2 ? 1.25 + 1.25 * i : 1.75,
    pointStyle: MARKS[mark] ?? "line",
    pointRadius: scatter ? 7 : mark === "DOTS" || (mark in MARKS && points.length <= 60) ? 3 : 0,
    pointHoverRadius: scatter ? 9 : 5,
    pointBorderWidth: scatter ? 2.5 : 1.5,
  }));
  new Chart(canvas, {
    type: "scatter",
    data: { datasets },
    options: {
      animation: false,
      maintainAspectRatio: false,
      locale: "en",
      layout: { padding: { right: 6 } },
      interaction: { mode: "nearest", intersect: false },
      scales: { x: axis(spec.x), y: axis(spec.y) },
      plugins: {
        legend: { display: datasets.length > 1, labels: { usePointStyle: true, boxHeight: 7 } },
        tooltip: {
          callbacks: { label: ({ dataset, parsed }) => `${dataset.label}: ${parsed.x}, ${+parsed.y.toPrecision(4)}` },
        },
      },
    },
    plugins: spec.shading ? [shading(spec.shading)] : [],
  });
}

Chart.defaults.font.family = getComputedStyle(document.body).fontFamily;
Chart.defaults.color = "#586577";
document.querySelectorAll("canvas[data-pixels]").forEach(drawPicture);
document.querySelectorAll("canvas[data-chart]").forEach(drawChart);
