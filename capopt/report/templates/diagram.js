// Zoom, hover and toggles for each time-distance diagram, through the signals of its specification.
const LEAST_SPAN_S = 60;
const REACH_PX = 9;
const CALLS_EACH_SIDE = 6;
const tip = document.getElementById("tip");

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

function clock(seconds) {
  const whole = Math.abs(seconds);
  const parts = [whole / 3600, (whole / 60) % 60, whole % 60];
  return (seconds < 0 ? "-" : "") + parts.map((n) => `${Math.floor(n)}`.padStart(2, "0")).join(":");
}

// Where the pointer is in the plot's own pixels, however the picture has been scaled to fit.
function pointer(view, event) {
  const plot = view.container().querySelector("svg > g").getScreenCTM().inverse();
  return new DOMPoint(event.clientX, event.clientY).matrixTransform(plot);
}

function show(view, start, length) {
  const [first, last] = view.signal("whole");
  const from = clamp(start, first, last - length);
  view.signal("span", [from, from + length]).runAsync();
}

// `share` is how far across the plot lies the time that stays put.
function zoom(view, factor, share) {
  const [from, to] = view.signal("span");
  const [first, last] = view.signal("whole");
  const length = clamp((to - from) * factor, LEAST_SPAN_S, last - first);
  show(view, from + share * (to - from - length), length);
}

function nearestRun(view, { x, y }) {
  if (x < 0 || x > view.width()) return null;
  const scale = view.scale("x");
  const hidden = view.signal("hidden");
  let nearest = null;
  let least = REACH_PX;
  for (const run of view.data("runs")) {
    if (hidden.includes(run.pen)) continue;
    const xs = run.times.map((time) => scale(time));
    for (let i = 1; i < xs.length; i++) {
      const [dx, dy] = [xs[i] - xs[i - 1], run.ys[i] - run.ys[i - 1]];
      const [px, py] = [x - xs[i - 1], y - run.ys[i - 1]];
      const along = clamp((px * dx + py * dy) / (dx * dx + dy * dy || 1), 0, 1);
      const distance = Math.hypot(px - along * dx, py - along * dy);
      if (distance < least) {
        least = distance;
        nearest = { run, call: (along < 0.5 ? i - 1 : i) >> 1 };
      }
    }
  }
  return nearest;
}

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

// The train's two ends, and its calls round the one that is pointed at.
function describe(view, { run, call }) {
  const row = (tag, texts) => element("tr", ...texts.map((text) => element(tag, text)));
  const table = element("table", row("th", ["", "arr", "dep"]));
  const last = run.places.length - 1;
  const time = (place) => clock(run.times[place] + view.signal("origin"));
  run.places.forEach((place, step) => {
    const away = Math.abs(step - call);
    if (away <= CALLS_EACH_SIDE || step === 0 || step === last) {
      const arrives = step === 0 ? "" : time(2 * step);
      const departs = step === last ? "" : time(2 * step + 1);
      const point = view.signal("points")[place];
      table.append(row("td", [point, arrives === departs ? "" : arrives, departs]));
      table.lastChild.classList.toggle("here", step === call);
    } else if (away === CALLS_EACH_SIDE + 1) {
      table.append(row("td", ["…"]));
    }
  });
  const cycles = Math.abs(run.offset);
  const when = `, ${cycles} cycle${cycles > 1 ? "s" : ""} ${run.offset > 0 ? "later" : "earlier"}`;
  const about = `Class ${view.signal("classes")[run.pen]}${run.note && `, ${run.note}`}${cycles ? when : ""}`;
  tip.replaceChildren(element("strong", run.train), element("div", about), table);
}

function hover(view, event) {
  const found = event && nearestRun(view, pointer(view, event));
  const run = found ? found.run.run : null;
  if (run !== view.signal("hover")) view.signal("hover", run).runAsync();
  tip.hidden = !found;
  if (!found) return;
  describe(view, found);
  const fitsRight = event.clientX + tip.offsetWidth + 32 < innerWidth;
  tip.style.left = `${Math.max(event.clientX + (fitsRight ? 16 : -16 - tip.offsetWidth), 0)}px`;
  tip.style.top = `${clamp(event.clientY + 12, 0, innerHeight - tip.offsetHeight - 8)}px`;
}

function followPointer(view, plot) {
  const share = (event) => clamp(pointer(view, event).x / view.width(), 0, 1);
  let grabbed = null;
  plot.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    grabbed = { x: pointer(view, event).x, span: view.signal("span") };
    plot.setPointerCapture(event.pointerId);
    hover(view, event);
  });
  plot.addEventListener("lostpointercapture", () => (grabbed = null));
  plot.addEventListener("pointermove", (event) => {
    hover(view, grabbed ? null : event);
    if (!grabbed) return;
    const [from, to] = grabbed.span;
    const moved = (pointer(view, event).x - grabbed.x) / view.width();
    show(view, from - moved * (to - from), to - from);
  });
  plot.addEventListener("pointerleave", () => hover(view, null));
  plot.addEventListener("dblclick", (event) => zoom(view, 0.5, share(event)));
  // The wheel alone must go on scrolling the page. A pinch arrives as Ctrl and the wheel.
  const wheel = (event) => {
    if (!event.ctrlKey && !event.metaKey) return;
    event.preventDefault();
    zoom(view, 1.01 ** clamp(event.deltaY, -30, 30), share(event));
  };
  plot.addEventListener("wheel", wheel, { passive: false });
}

function connectControls(view, controls) {
  const opening = view.signal("span");
  const toggle = () => {
    const off = [...controls.querySelectorAll("[data-pen]:not(:checked)")];
    view.signal("hidden", off.map((box) => Number(box.dataset.pen)));
    view.signal("chained", !controls.querySelector("[data-chain]:not(:checked)")).runAsync();
  };
  controls.addEventListener("change", toggle);
  controls.addEventListener("click", ({ target: { dataset } }) => {
    if ("zoom" in dataset) zoom(view, Number(dataset.zoom), 0.5);
    if ("reset" in dataset) view.signal("span", opening).runAsync();
  });
  toggle(); // A browser may have kept the boxes as they were before a reload.
  controls.hidden = false;
}

for (const figure of document.querySelectorAll("figure.diagram")) {
  const plot = figure.querySelector(".plot");
  const spec = JSON.parse(figure.querySelector("script").textContent);
  const bare = { actions: false, tooltip: false, hover: false, defaultStyle: false };
  const { view } = await vegaEmbed(plot, spec, { mode: "vega", renderer: "svg", ...bare });
  // The margins stay as they are now, so that the plot does not shift as names come and go.
  const [left, top] = view.origin();
  const { width, height } = plot.querySelector("svg").viewBox.baseVal;
  const padding = { left: left + spec.padding, top: top + spec.padding };
  padding.right = width - view.width() - padding.left;
  padding.bottom = height - view.height() - padding.top;
  await view.signal("autosize", { type: "none" }).padding(padding).runAsync();
  followPointer(view, plot);
  connectControls(view, figure.querySelector(".controls"));
  figure.classList.add("live");
}
