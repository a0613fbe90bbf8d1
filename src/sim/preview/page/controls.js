// The page's text, buttons, keys and pointer. Users' text only ever goes in as textContent.

const RATES = [1, 2, 5, 10, 30, 100, 300, 1000, 3000];
const SHORT_PLAY_S = 40;
const STEP_VIEW_PIXELS = 14;
const MOST_STEP_PIXELS = 120;
const FAILURES = ['rejected', 'outside', 'step_fault'];

const byId = id => document.getElementById(id);

function addElement(parent, tag, properties) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

function clockText(seconds) {
  const whole = Math.round(seconds);
  const two = value => String(value).padStart(2, '0');
  const minutes = Math.floor(whole / 60);
  return (minutes >= 60 ? `${Math.floor(minutes / 60)}:${two(minutes % 60)}` : minutes) +
         `:${two(whole % 60)}`;
}

function showReport(plot) {
  const {report} = plot;
  const {tool} = plot.data;
  const capitalTool = tool[0].toUpperCase() + tool.slice(1);
  const bounds = report.bounds_mm;
  byId('travel').nextSibling.textContent = ` ${capitalTool}-up travel`;
  byId('name').textContent = report.file;
  const figures = {
    'Machine': report.machine,
    'Size': bounds ? `${(bounds[2] - bounds[0]).toFixed(1)} × ${(bounds[3] - bounds[1]).toFixed(1)} mm`
                   : 'nothing is drawn',
    'Time': clockText(report.duration_s),
    'Drawing': `${report.draw_mm.toFixed(0)} mm`,
    'Travel': `${report.travel_mm.toFixed(0)} mm`,
    [`${capitalTool} lifts`]: report.pen_lifts,
  };
  if ('max_error_steps' in report) {
    figures['Worst error'] = `${report.max_error_steps.toFixed(2)} step`;
  }
  for (const [name, value] of Object.entries(figures)) {
    addElement(byId('figures'), 'dt', {textContent: name});
    addElement(byId('figures'), 'dd', {textContent: value});
  }
  for (const {key, expected, actual} of report.expectations.filter(verdict => !verdict.ok)) {
    addElement(byId('findings'), 'li',
               {textContent: `${key}: expected ${expected}, actual ${actual}`, className: 'failure'});
  }
  for (const {kind, line, message} of report.findings) {
    addElement(byId('findings'), 'li', {textContent: (line ? `Line ${line}: ` : '') + message,
                                        className: FAILURES.includes(kind) ? 'failure' : ''});
  }
  for (const layer of report.layers) {
    const label = addElement(byId('layers'), 'label');
    addElement(label, 'input', {type: 'checkbox', checked: true});
    addElement(label, 'span', {className: 'swatch'}).style.background = layer.color;
    addElement(label, 'span', {className: 'layer-name', textContent: layer.name || `${tool} ${layer.pen}`});
    addElement(label, 'span', {className: 'layer-time', textContent: clockText(layer.duration_s)});
  }
  byId('speed-ramp').style.background = `linear-gradient(to right, ${SPEED_COLORS})`;
  byId('top-speed').textContent = `${plot.topSpeed} mm/s`;
  byId('depth-ramp').style.background = `linear-gradient(to right, ${plot.data.shades.slice(1, 1 + plot.data.depthShades)})`;
  byId('depth').textContent = `${plot.data.depth} mm deep${plot.data.tabs.length ? '; squares mark tabs' : ''}`;
  byId('zoom-error').disabled = !(report.max_error_steps > 0);
  byId('close-up-note').textContent =
      'Close up, single steps show in black against the true curve in red. ' +
      ('closeUpEnd' in plot.data
           ? `To keep this file small, they are included only for the first ${clockText(plot.data.closeUpEnd)} of the plot; --layer shows those of a later layer.`
           : 'They are included for the whole plot.');
}

class Player {
  constructor(plot) {
    this.plot = plot;
    this.canvas = byId('picture');
    this.renderer = new Renderer(plot, this.canvas);
    this.duration = this.time = plot.report.duration_s;
    this.layerBoxes = [...byId('layers').querySelectorAll('input')];
    this.stock = byId('stock-image');
    this.stock?.addEventListener('load', () => this.requestFrame());
    byId('stock-switch').style.display = this.stock ? '' : 'none';
    this.pointers = new Map();
    this.isPlaying = false;
    this.look = {view: {}};
    byId('time').max = this.duration;
    RATES.forEach(rate => addElement(byId('rate'), 'option', {value: rate, textContent: `${rate}×`}));
    byId('rate').value = RATES.find(rate => this.duration / rate <= SHORT_PLAY_S) ?? RATES.at(-1);
    this.resize();
    this.fit(plot.data.view);
    this.readSwitches();
    this.listenToControls();
    this.listenToPointer();
  }

  change(changes) {
    this.look = {...this.look, ...changes};
    this.requestFrame();
  }

  changeView(changes) {
    this.change({view: {...this.look.view, ...changes}});
  }

  readSwitches() {
    byId('speed-key').hidden = !byId('speed').checked;
    byId('depth-key').hidden = byId('speed').checked || this.plot.data.depth === 0;
    this.change({layers: this.layerBoxes.map(box => box.checked), travel: byId('travel').checked,
                 speed: byId('speed').checked, stock: byId('stock').checked && this.stock});
  }

  resize() {
    this.changeView({width: Math.max(Math.round(this.canvas.clientWidth * devicePixelRatio), 1),
                     height: Math.max(Math.round(this.canvas.clientHeight * devicePixelRatio), 1)});
    if (this.fitted) {
      this.fit(this.fitted);
    }
  }

  fit(box) {
    const {width, height} = this.look.view;
    this.fitted = box;
    this.changeView({x: (box[0] + box[2]) / 2, y: (box[1] + box[3]) / 2,
                     scale: 0.94 * Math.min(width / Math.max(box[2] - box[0], 1),
                                            height / Math.max(box[3] - box[1], 1))});
  }

  fitDrawing() {
    const bounds = this.plot.report.bounds_mm;
    const map = this.plot.data.fromMachine;
    this.fit(bounds ? boxAround([mapPoint(map, bounds[0], bounds[1]), mapPoint(map, bounds[2], bounds[3])])
                    : this.plot.data.bed);
  }

  // The point under the pixel stays there.
  zoom(factor, pixelX = this.look.view.width / 2, pixelY = this.look.view.height / 2) {
    const {view} = this.look;
    const [x, y] = scenePoint(view, pixelX, pixelY);
    const scale = Math.min(Math.max(view.scale * factor, 0.01),
                           MOST_STEP_PIXELS * devicePixelRatio / this.plot.stepMm);
    const kept = view.scale / scale;
    this.fitted = null;
    this.changeView({scale, x: x + (view.x - x) * kept, y: y + (view.y - y) * kept});
  }

  pan(acrossPixels, downPixels) {
    const {view} = this.look;
    this.fitted = null;
    this.changeView({x: view.x + acrossPixels / view.scale, y: view.y + downPixels / view.scale});
  }

  showStepsAt([x, y]) {
    this.fitted = null;
    this.changeView({x, y, scale: STEP_VIEW_PIXELS * devicePixelRatio / this.plot.stepMm});
  }

  // Goes to the nearest ink that has its steps.
  showSteps() {
    const {plot, look} = this;
    const end = Math.min(this.time, plot.data.closeUpEnd ?? Infinity);
    let [nearest, least] = [0, Infinity];
    for (let vertex = plot.countAt(end) - 1; vertex >= 0; vertex--) {
      const distance = Math.hypot(plot.x[vertex] - look.view.x, plot.y[vertex] - look.view.y);
      if (plot.trace[vertex].isInk && look.layers[plot.trace[vertex].layer] && distance < least) {
        [nearest, least] = [vertex, distance];
      }
    }
    this.showStepsAt([plot.x[nearest], plot.y[nearest]]);
  }

  seek(time) {
    this.time = Math.min(Math.max(time, 0), this.duration);
    this.requestFrame();
  }

  setPlaying(isPlaying) {
    this.isPlaying = isPlaying;
    byId('play').textContent = isPlaying ? 'Pause' : 'Play';
    this.seek(isPlaying && this.time >= this.duration ? 0 : this.time);
  }

  requestFrame() {
    this.canvas.setAttribute('aria-busy', 'true');
    this.frameRequest ||= requestAnimationFrame(now => this.frame(now));
  }

  frame(now) {
    const elapsedMs = this.lastFrame ? now - this.lastFrame : 0;
    this.frameRequest = 0;
    if (this.isPlaying) {
      this.seek(this.time + elapsedMs / 1000 * byId('rate').value);
      if (this.time >= this.duration) {
        this.setPlaying(false);
      }
    }
    if (!this.renderer.draw(this.look, this.time, elapsedMs)) {
      this.requestFrame();
    }
    this.lastFrame = this.frameRequest ? now : 0;
    this.canvas.setAttribute('aria-busy', String(this.frameRequest !== 0));
    byId('time').value = this.time;
    byId('time').setAttribute('aria-valuetext', clockText(this.time));
    byId('clock').textContent = `${clockText(this.time)} / ${clockText(this.duration)}`;
    this.showReadout();
  }

  showReadout() {
    const {plot, look} = this;
    const place = point => unmapPoint(plot.data.fromMachine, ...point).map(mm => mm.toFixed(2)).join(', ');
    const parts = [];
    if (this.time < this.duration) {
      const pen = plot.penAt(this.time);
      parts.push(`${plot.data.tool} ${pen.trace.isInk ? 'down' : 'up'} at ${place([pen.x, pen.y])} mm, ${pen.speed.toFixed(0)} mm/s`);
    }
    if (this.hover) {
      parts.push(`pointer at ${place(scenePoint(look.view, ...this.hover))} mm`);
    }
    if (this.renderer.isCloseUp(look.view)) {
      parts.push(`one step is ${plot.stepMm.toPrecision(3)} mm`);
    }
    byId('readout').textContent = parts.join(' · ');
  }

  listenToControls() {
    const {data, report} = this.plot;
    const clicks = {
      'play': () => this.setPlaying(!this.isPlaying),
      'zoom-in': () => this.zoom(2),
      'zoom-out': () => this.zoom(0.5),
      'zoom-bed': () => this.fit(data.bed),
      'zoom-drawing': () => this.fitDrawing(),
      'zoom-steps': () => this.showSteps(),
      'zoom-error': () => this.showStepsAt(mapPoint(data.fromMachine, ...report.max_error_at_mm)),
    };
    Object.entries(clicks).forEach(([id, action]) => byId(id).addEventListener('click', action));
    byId('time').addEventListener('input', event => this.seek(event.target.valueAsNumber));
    document.querySelector('aside').addEventListener('change', () => this.readSwitches());
    document.addEventListener('keydown', event => this.pressKey(event));
    new ResizeObserver(() => this.resize()).observe(this.canvas);
  }

  pressKey(event) {
    const click = id => () => byId(id).click();
    const stride = this.look.view.height / 8;
    const anywhere = {
      '+': click('zoom-in'), '=': click('zoom-in'), '-': click('zoom-out'), 'b': click('zoom-bed'),
      'd': click('zoom-drawing'), 'z': click('zoom-steps'), 'e': click('zoom-error'),
      't': click('travel'), 's': click('speed'),
      ',': () => this.seek(this.time - this.duration / 100),
      '.': () => this.seek(this.time + this.duration / 100),
    };
    this.layerBoxes.slice(0, 9).forEach((box, index) => { anywhere[index + 1] = () => box.click(); });
    // A focused control keeps the keys that it works by.
    const outsideControls = {
      ' ': click('play'), 'home': () => this.seek(0), 'end': () => this.seek(this.duration),
      'arrowleft': () => this.pan(-stride, 0), 'arrowright': () => this.pan(stride, 0),
      'arrowup': () => this.pan(0, -stride), 'arrowdown': () => this.pan(0, stride),
    };
    const key = event.key.toLowerCase();
    const isTaken = event.target.matches(key === ' ' ? 'button, select, [type=checkbox]' : 'select, #time');
    const action = anywhere[key] ?? (isTaken ? null : outsideControls[key]);
    if (action && !event.ctrlKey && !event.metaKey && !event.altKey) {
      event.preventDefault();
      action();
    }
  }

  listenToPointer() {
    const pixel = event => [event.offsetX * devicePixelRatio, event.offsetY * devicePixelRatio];
    const listen = (type, action) => this.canvas.addEventListener(type, action, {passive: false});
    listen('wheel', event => {
      event.preventDefault();
      this.zoom(Math.exp(-event.deltaY * (event.deltaMode ? 0.05 : 0.002)), ...pixel(event));
    });
    listen('pointerdown', event => {
      this.canvas.setPointerCapture(event.pointerId);
      this.pointers.set(event.pointerId, pixel(event));
    });
    listen('lostpointercapture', event => this.pointers.delete(event.pointerId));
    listen('pointerleave', () => {
      this.hover = null;
      this.showReadout();
    });
    listen('pointermove', event => {
      this.hover = pixel(event);
      if (this.pointers.has(event.pointerId)) {
        this.drag(event.pointerId, this.hover);
      }
      this.showReadout();
    });
  }

  // One pointer pans; two pinch.
  drag(id, to) {
    const from = this.pointers.get(id);
    const other = [...this.pointers].find(([otherId]) => otherId !== id)?.[1];
    const gap = point => Math.max(Math.hypot(point[0] - other[0], point[1] - other[1]), 1);
    this.pointers.set(id, to);
    if (other) {
      this.zoom(gap(to) / gap(from), ...other);
    } else {
      this.pan(from[0] - to[0], from[1] - to[1]);
    }
  }
}

const plot = new Plot(JSON.parse(byId('data').textContent));
showReport(plot);
const player = new Player(plot);
