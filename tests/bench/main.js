import { sections } from "./options.js";
import { describeRun, tableOf } from "./report.js";

const rows = [];
for (const name of sections) {
  console.error(`==> ${name}`);
  const cleanUps = [];
  const stopLater = (started) => {
    cleanUps.unshift(started);
    return started;
  };
  try {
    const { measure } = await import(`./sections/${name}.js`);
    for await (const row of measure(stopLater)) {
      console.error(`    ${row.figure}: ${row.measured}`);
      if (row.isMet === false) console.error(`    warning: expected ${row.required}`);
      rows.push(row);
    }
  } catch (error) {
    console.error(error);
    rows.push({ figure: name, measured: "could not be measured" });
    process.exitCode = 1;
  }
  for (const started of cleanUps) await started.stop();
}
console.log(`${await describeRun(process.argv.slice(2))}\n\n${tableOf(rows)}`);
