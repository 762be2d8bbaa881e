// k-modes from ../README.md, speaking ../protocol.md, with the default tie rules.
// A template for other languages: replace the functions and keep the last ten lines.
//
//     python -m refkmodes conform --level exact -- node spec/adapters/kmodes.js
"use strict";

class InputError extends Error {}

const sum = (numbers) => numbers.reduce((a, b) => a + b, 0);

// EQ4, EQ1
const distance = (x, z) => x.reduce((d, a, j) => d + (a !== z[j]), 0);
const cost = (rows, labels, modes) => sum(rows.map((x, i) => distance(x, modes[labels[i]])));

// ORDER. JavaScript's own < compares UTF-16 units, which misplaces text beyond the BMP.
const greater = (a, b) =>
  typeof a === "number" ? a > b : Buffer.compare(Buffer.from(a), Buffer.from(b)) > 0;

// FREQ. A Map, since an object would mistake a value such as "constructor" for its own.
function counts(values) {
  const f = new Map();
  for (const a of values) f.set(a, (f.get(a) ?? 0) + 1);
  return f;
}

// TIE-ROW first, TIE-CLUSTER lowest
const firstGreatest = (merits) => merits.reduce((best, v, i) => (v > merits[best] ? i : best), 0);

// THM1
const assign = (rows, modes) => rows.map((x) => firstGreatest(modes.map((z) => -distance(x, z))));

// THM2, TIE-VALUE greatest, EMPTY
function update(rows, labels, modes) {
  return modes.map((z, l) => {
    const members = rows.filter((_, i) => labels[i] === l);
    return z.map((old, j) => {
      let [best, most] = [old, 0];
      for (const [a, f] of counts(members.map((x) => x[j]))) {
        if (f > most || (f === most && greater(a, best))) [best, most] = [a, f];
      }
      return best;
    });
  });
}

// LOOP, STOP. With its steps, a run is judged half step by half step, whatever ties it meets.
function loop(rows, modes, maxIter) {
  let labels = assign(rows, modes);
  const steps = [{ modes, labels }];
  let converged = false;
  while (!converged && steps.length <= maxIter) {
    modes = update(rows, labels, modes);
    const before = labels;
    labels = assign(rows, modes);
    steps.push({ modes, labels });
    converged = labels.every((l, i) => l === before[i]);
  }
  const iterations = steps.length - 1;
  return { labels, modes, cost: cost(rows, labels, modes), iterations, converged, steps };
}

// SCORE
function scores(rows) {
  const tables = rows[0].map((_, j) => counts(rows.map((x) => x[j])));
  return rows.map((x) => sum(x.map((a, j) => tables[j].get(a))));
}

// FARTHEST
function farthest(rows, k, first) {
  const seeds = [first];
  let gaps = rows.map(() => Infinity);
  while (seeds.length < k) {
    gaps = rows.map((x, i) => Math.min(gaps[i], distance(x, rows[seeds.at(-1)])));
    seeds.push(firstGreatest(gaps));
  }
  return seeds;
}

// DRAW
function splitmix64(seed) {
  const wrap = (z) => BigInt.asUintN(64, z);
  let state = BigInt(seed);
  return () => {
    state = wrap(state + 0x9e3779b97f4a7c15n);
    let z = wrap((state ^ (state >> 30n)) * 0xbf58476d1ce4e5b9n);
    z = wrap((z ^ (z >> 27n)) * 0x94d049bb133111ebn);
    return z ^ (z >> 31n);
  };
}
const below = (bound, draw) => Number(draw() % BigInt(bound));

// RANDOM
function randomSeeds(rows, k, draw) {
  const pool = rows.map((_, i) => i);
  const seeds = [];
  while (seeds.length < k) {
    const place = below(pool.length, draw);
    const row = pool[place];
    pool[place] = pool.at(-1);
    pool.pop();
    if (seeds.every((s) => distance(rows[s], rows[row]) > 0)) seeds.push(row);
  }
  return seeds;
}

// INPUT
function check({ rows, k, init, modes, first, restarts = 1, max_iter = 1 }) {
  const need = (holds, message) => {
    if (!holds) throw new InputError(message);
  };
  const m = rows[0]?.length;
  need(m > 0 && rows.every((x) => x.length === m), "rows must be a full table");
  const distinct = new Set(rows.map((x) => JSON.stringify(x))).size;
  need(Number.isInteger(k) && k >= 1 && k <= distinct, "bad k");
  need(init !== "given" || (modes.length === k && modes.every((z) => z.length === m)), "bad modes");
  need(first === undefined || (init === "bfph" && first >= 0 && first < rows.length), "bad first");
  const drawn = init === "random" || (init === "bfph" && first === undefined);
  need(restarts === 1 || (restarts > 1 && drawn), "bad restarts");
  need(max_iter >= 1, "bad max_iter");
}

// NFPH, BFPH, RESTARTS
function run(request) {
  check(request);
  const { rows, k, init, first, seed = "0", restarts = 1, max_iter = Infinity } = request;
  const draw = splitmix64(seed);
  let best;
  for (let turn = 0; turn < restarts; turn++) {
    let seeds;
    if (init === "nfph") seeds = farthest(rows, k, firstGreatest(scores(rows)));
    if (init === "bfph") seeds = farthest(rows, k, first ?? below(rows.length, draw));
    if (init === "random") seeds = randomSeeds(rows, k, draw);
    const result = loop(rows, seeds?.map((i) => rows[i]) ?? request.modes, max_iter);
    if (!best || result.cost < best.cost) best = { ...result, seeds };
  }
  return best;
}

// ACCURACY
function correct(labels, classes) {
  const tally = (l) => counts(classes.filter((_, i) => labels[i] === l)).values();
  return sum([...new Set(labels)].map((l) => Math.max(...tally(l))));
}

const operations = new Map([
  ["cluster", run], // the only one that is required
  ["run", run],
  ["distance", (r) => ({ distance: distance(...r.rows) })],
  ["cost", (r) => ({ cost: cost(r.rows, r.labels, r.modes) })],
  ["assign", (r) => ({ labels: assign(r.rows, r.modes) })],
  ["update", (r) => ({ modes: update(r.rows, r.labels, r.modes) })],
  ["scores", (r) => ({ scores: scores(r.rows) })],
  ["accuracy", (r) => ({ correct: correct(r.labels, r.classes) })],
  ["draw", (r) => ({ draws: Array.from({ length: r.count }, splitmix64(r.seed)).map(String) })],
]);

// PROTOCOL
require("node:readline").createInterface({ input: process.stdin }).on("line", (line) => {
  const request = JSON.parse(line);
  try {
    console.log(JSON.stringify(operations.get(request.op)?.(request) ?? { unsupported: true }));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    console.log(JSON.stringify({ error: error.message }));
  }
});
