// npm's kmodes, for adapters.py. Run it in the folder where that package is installed.
"use strict";
const { kmodes } = require(require.resolve("kmodes", { paths: [process.cwd()] }));

require("node:readline").createInterface({ input: process.stdin }).on("line", (line) => {
  const [n, m, k, , ...cells] = line.split(" ").map(Number);
  const rows = Array.from({ length: n }, (_, i) => cells.slice(i * m, (i + 1) * m));
  try {
    const { clusters, cost } = kmodes(rows, k, 1, 1000).best;
    const labelOf = new Map(clusters.flatMap((c, l) => c.vectors.map((x) => [x, l])));
    const labels = rows.map((x) => labelOf.get(x));
    console.log(JSON.stringify({ labels, modes: clusters.map((c) => c.mode), cost }));
  } catch (error) {
    console.log(JSON.stringify({ crash: String(error) }));
  }
});
