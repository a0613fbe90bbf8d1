// Decodes what html.c wrote. Points are in scene coordinates: mm, with y down.

const DIGITS = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/';
const DIGIT_VALUES = new Uint8Array(128);
[...DIGITS].forEach((digit, value) => { DIGIT_VALUES[digit.charCodeAt(0)] = value; });

const TIME_UNITS_PER_S = 10000;
const CURVE_UNITS_PER_STEP = 256;
const WEIGHT_UNITS = 1e8;
const STEADY_SPEED_S = 0.04;
const TICKS_PER_BLOCK = 512;
const TICK_X = [-1, 0, 1, -1, 1, -1, 0, 1];
const TICK_Y = [-1, -1, -1, 0, 0, 1, 1, 1];

class NumberReader {
  constructor(text) {
    this.text = text;
    this.offset = 0;
  }

  get done() {
    return this.offset >= this.text.length;
  }

  next() {
    let value = 0;
    for (let scale = 1, digit = 32; digit >= 32; scale *= 32) {
      digit = DIGIT_VALUES[this.text.charCodeAt(this.offset++)];
      value += (digit % 32) * scale;
    }
    return value % 2 ? (1 - value) / 2 : value / 2;
  }
}

function mapPoint(map, x, y) {
  return [map[0] * x + map[2] * y + map[4], map[1] * x + map[3] * y + map[5]];
}

function unmapPoint(map, x, y) {
  const determinant = map[0] * map[3] - map[1] * map[2];
  const [across, down] = [x - map[4], y - map[5]];
  return [(map[3] * across - map[2] * down) / determinant,
          (map[0] * down - map[1] * across) / determinant];
}

function includePoint(box, x, y) {
  box[0] = Math.min(box[0], x);
  box[1] = Math.min(box[1], y);
  box[2] = Math.max(box[2], x);
  box[3] = Math.max(box[3], y);
}

function boxAround(points) {
  const box = [Infinity, Infinity, -Infinity, -Infinity];
  points.forEach(point => includePoint(box, point[0], point[1]));
  return box;
}

function boxesOverlap(first, second) {
  return first[0] <= second[2] && second[0] <= first[2] &&
         first[1] <= second[3] && second[1] <= first[3];
}

class Plot {
  constructor(data) {
    this.data = data;
    this.report = data.report;
    this.stepMm = Math.hypot(data.fromMotors[0], data.fromMotors[1]);
    // For each vertex. Its speed is that of the line that ends there.
    this.x = [];
    this.y = [];
    this.time = [];
    this.speed = [];
    this.trace = [];
    this.traces = [];
    this.readTraces();
    this.topSpeed = this.findTopSpeed();
  }

  readTraces() {
    const reader = new NumberReader(this.data.traces);
    let [first, second, time, firstTick] = [0, 0, 0, 0];
    while (!reader.done) {
      const trace = {layer: reader.next(), isInk: reader.next() === 1, shade: reader.next(),
                     tickCount: reader.next(), count: reader.next(), firstTick};
      for (let index = 0; index < trace.count; index++) {
        first += reader.next();
        second += reader.next();
        time += reader.next();
        this.addVertex(trace, mapPoint(this.data.fromMotors, first, second), time / TIME_UNITS_PER_S);
        if (index === 0) {
          Object.assign(trace, {startSteps: [first, second], startTime: time / TIME_UNITS_PER_S});
        }
      }
      firstTick += trace.tickCount;
      this.traces.push(trace);
    }
  }

  addVertex(trace, [x, y], time) {
    const last = this.x.length - 1;
    const continues = this.trace[last] === trace;
    const duration = continues ? time - this.time[last] : 0;
    this.speed.push(duration > 0 ? Math.hypot(x - this.x[last], y - this.y[last]) / duration : 0);
    this.x.push(x);
    this.y.push(y);
    this.time.push(time);
    this.trace.push(trace);
  }

  // A brief line gives only a rough speed, so several are taken together.
  findTopSpeed() {
    let [top, distance, duration] = [1, 0, 0];
    this.speed.forEach((speed, index) => {
      if (speed > 0 && this.trace[index].isInk) {
        const lineS = this.time[index] - this.time[index - 1];
        distance += speed * lineS;
        duration += lineS;
      }
      if (duration >= STEADY_SPEED_S) {
        [top, distance, duration] = [Math.max(top, distance / duration), 0, 0];
      }
    });
    return Math.round(top);
  }

  // How many vertices have been reached at a time.
  countAt(time) {
    if (time >= this.report.duration_s) {
      return this.time.length;
    }
    let [low, high] = [1, this.time.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      [low, high] = this.time[middle] <= time ? [middle + 1, high] : [low, middle];
    }
    return low;
  }

  penAt(time) {
    const last = this.countAt(time) - 1;
    const next = this.trace[last + 1] === this.trace[last] ? last + 1 : last;
    const span = this.time[next] - this.time[last];
    const part = span > 0 ? Math.max((time - this.time[last]) / span, 0) : 0;
    return {x: this.x[last] + part * (this.x[next] - this.x[last]),
            y: this.y[last] + part * (this.y[next] - this.y[last]),
            trace: this.trace[last], speed: next > last ? this.speed[next] : 0, last, next};
  }

  // Passes the motor positions of a block of ticks, from its start on, and returns the last.
  walkBlock(block, visit) {
    let [first, second] = block.startSteps;
    visit(first, second);
    for (let tick = block.firstTick; tick < block.firstTick + block.tickCount; tick++) {
      const direction = DIGIT_VALUES[this.data.ticks.charCodeAt(tick >> 1)] >> (tick % 2 * 3) & 7;
      visit(first += TICK_X[direction], second += TICK_Y[direction]);
    }
    return [first, second];
  }

  // The close-up is only decoded when it is first looked at. Blocks have boxes in motor steps.
  get blocks() {
    if (!this.knownBlocks) {
      const end = this.data.closeUpEnd ?? Infinity;
      this.knownBlocks = this.traces.filter(trace => trace.isInk && trace.startTime <= end)
                             .flatMap(trace => this.splitTicks(trace));
    }
    return this.knownBlocks;
  }

  splitTicks(trace) {
    const blocks = [];
    let startSteps = trace.startSteps;
    for (let done = 0; done === 0 || done < trace.tickCount; done += TICKS_PER_BLOCK) {
      const block = {trace, startSteps, firstTick: trace.firstTick + done,
                     tickCount: Math.min(TICKS_PER_BLOCK, trace.tickCount - done)};
      block.box = boxAround([]);
      startSteps = this.walkBlock(block, (first, second) => includePoint(block.box, first, second));
      blocks.push(block);
    }
    return blocks;
  }

  // Rational Bezier curves in motor steps, whose points are [x, y, weight].
  get curves() {
    if (!this.knownCurves) {
      const reader = new NumberReader(this.data.curves);
      let [x, y] = [0, 0];
      this.knownCurves = [];
      while (!reader.done) {
        const layer = reader.next();
        let points = [];
        for (let count = reader.next(); count > 0; count--) {
          x += reader.next() / CURVE_UNITS_PER_STEP;
          y += reader.next() / CURVE_UNITS_PER_STEP;
          const weight = reader.next(); // 0 on the curve's ends, and -1 for exactly 1
          points.push([x, y, weight > 0 ? weight / WEIGHT_UNITS : 1]);
          if (weight === 0 && points.length > 1) {
            this.knownCurves.push({layer, points, box: boxAround(points)});
            points = points.slice(-1);
          }
        }
      }
    }
    return this.knownCurves;
  }
}
