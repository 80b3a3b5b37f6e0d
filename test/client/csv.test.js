import assert from "node:assert/strict";
import { csvHeader, csvRows } from "../../dist/client/csv.js";

describe("the CSV writer", () => {
  const names = ["time", "values.time", "dropped", "values.dropped", "values.other"];

  it("gives no two columns one heading", () => {
    assert.equal(
      csvHeader({ names, hasGaps: true, newline: "\r\n" }),
      "node,log,sequence,time,dropped,values.time,values.values.time,values.dropped,values.values.dropped,values.other\r\n",
    );
    assert.equal(
      csvHeader({ names, hasGaps: false, newline: "\n" }),
      "node,log,sequence,time,values.time,values.values.time,dropped,values.dropped,values.other\n",
    );
  });

  it("writes a row for each reading and gap, and nothing for none", () => {
    const layout = { names: ["dropped", "toString"], hasGaps: true, newline: "\n" };
    const entries = [
      { node: "=a", log: "5eed01", sequence: 2, dropped: 2 },
      { node: "b", log: "5eed01", sequence: 3, time: 1_800_000_000, values: { dropped: [1] } },
    ];
    assert.equal(csvRows(entries, layout), `"'=a",5eed01,2,,2,,\nb,5eed01,3,2027-01-15T08:00:00Z,,[1],\n`);
    assert.equal(csvRows([], layout), "");
  });
});
