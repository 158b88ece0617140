const assert = require("node:assert/strict");
const fs = require("node:fs");
const path = require("node:path");
const fc = require("fast-check");
const { MEASUREMENTS } = require("../../dist/lib/families/iseled/calibration/measurements");
const { CALIBRATION, toRows } = require("../../dist/lib/families/iseled/calibration/registers");
const { parseRows } = require("../../dist/lib/families/iseled/calibration/rows");

const fixture = (name) => fs.readFileSync(path.join(__dirname, "../fixtures/calibration", name));
const parse = (input, schema) => parseRows(input, schema, 4, [0, 1, 2, 3]);
const read = (input) => toRows(parse(input, CALIBRATION));

const CLEAN = fixture("clean.csv").toString();
const SHEET = fixture("spreadsheet.csv").toString();
const ROWS = [
  { index: 0, pwmMax: [3400, 2750, 2210] },
  { index: 1, pwmMax: [3525, 2900, 2300] },
  { index: 2, pwmMax: [3000, 2815, 2195] },
];
const eachLine = (text, change) => text.trimEnd().split("\n").map(change).join("\n");

describe("calibration tables", () => {
  for (const [name, input] of Object.entries({
    "a clean file": fixture("clean.csv"),
    "a spreadsheet's file": fixture("spreadsheet.csv"),
    "the same as text": SHEET,
    "UTF-16": Buffer.from(SHEET, "utf16le"),
    "big-endian UTF-16": Buffer.from(SHEET, "utf16le").swap16(),
    "UTF-16 without a mark": Buffer.from(CLEAN, "utf16le"),
    "big-endian UTF-16 without a mark": Buffer.from(CLEAN, "utf16le").swap16(),
    "a code page, with digits grouped by a no-break space": Buffer.from(
      SHEET.slice(1).replace("3400", "3\xa0400"),
      "latin1",
    ),
    "tabs and old Mac line ends": CLEAN.replaceAll(",", "\t").replaceAll("\n", "\r"),
    "a sep= line": `sep=:\n${CLEAN.replaceAll(",", ":")}`,
    "a title with a bracket and a stray quote": `[draft] "12 inch, strip\n${CLEAN}`,
    "quoted decimal commas between commas": CLEAN.replace("3525", '"3525,00"'),
    "thousands points beside decimal commas": SHEET.replace("3000", "3.000"),
    exponents: SHEET.replace("2210", "2.210E+03"),
    "columns in another order": eachLine(CLEAN, (line) => line.split(",").reverse().join(" , ")),
    "other headings": CLEAN.replace(/.*/, 'Pixel,"Red\nPWM max",pwm_max_g,PWM-MAX-BLUE (0-4095)'),
    "remarks, also in a row of their own": `${eachLine(CLEAN, (line, i) => `${line},${i ? '"a, b",7' : "Who,Batch"}`)}\n,,,,end,`,
    "JSON in a file": Buffer.from(`\uFEFF${JSON.stringify(ROWS)}`),
  })) {
    it(`reads ${name}`, () => assert.deepEqual(read(input), ROWS));
  }

  it("leaves out what a blank cell does not give", () => {
    assert.deepEqual(read("index;pwmMaxRed;green current\n3;;5"), [{ index: 3, currentGreen: 5 }]);
  });

  for (const [input, message] of [
    [CLEAN.replace("3000", "3.000"), /^line 4: pwmMaxRed is "3.000", which may mean 3 or 3000/],
    [SHEET.replace("3000", "3.000").replace("2750", "2750.0"), /^line 6: .* may mean/],
    [SHEET.replace("3525,0", "3525,5"), /^line 5: pwmMaxRed must be a whole number/],
    [SHEET.replace("2195", "#DIV/0!"), /^line 6: pwmMaxBlue .*#DIV/],
    [CLEAN.replace("2195", "=1+1"), /^line 4: pwmMaxBlue/],
    [CLEAN.replace("3525", "3525,0"), /^line 3: it has 5 cells.*needs quotes/],
    [CLEAN.replace(",2300", ""), /^line 3: it has 3 cells/],
    [CLEAN.replace("2900", '"2900'), /^line 3: a quote is not closed/],
    [CLEAN.replace("Green", "Gren"), /^line 2: "pwmMaxGren" is not known/],
    [CLEAN.replace("Green", "Red"), /^line 1: .* both give pwmMaxRed/],
    [CLEAN.replace("index", "address"), /needs a header with index.*line 1 has/],
    [`${CLEAN}\n1,1,1,1`, /^line 6: index 1 was already given in line 3/],
    ['index,note,tempOffset\r\n0,"two\r\nlines",1\r\n1,,600', /^line 4: tempOffset/],
    ["index,tempOffset,current green (mA)\n0,1,12", /"current green \(mA\)" is not known/],
    ["index,tempOffset,green peak\n0,1,12 mA", /"green peak" is not known/],
    ["index,tempOffset,max red\n0,1,75%", /"max red" is not known/],
    ["index,tempOffset,pwmMaxRde\n0,1,0xBB8", /"pwmMaxRde" is not known/],
    ["index,tempOffset\n0,1\n1,", /^line 3: there is no value to set/],
    [Buffer.from("PK\x03\x04\x14\0"), /workbook/],
    [Buffer.from([1, 0, 2, 0, 200, 9]), /not text/],
    [Buffer.from(SHEET, "utf16le").toString(), /read it as a Buffer/],
    ["0".repeat(1_000_001), /longer than 1000000 characters/],
    [Buffer.alloc(3_000_000), /longer than/],
    [`${CLEAN}${"\n".repeat(30_000)}.`, /more than 10000 lines/],
    [`${CLEAN}3,1,1,1${",".repeat(2000)}`, /line 5 is longer than 2000/],
    [`index,tempOffset${",".repeat(99)}`, /more than 100 columns/],
  ]) {
    it(`refuses a table with ${message}`, () =>
      assert.throws(() => read(input), { code: "INVALID_INPUT", message }));
  }

  it("ends any damaged file in rows or in a short INVALID_INPUT", () => {
    const edits = fc.array(
      fc.tuple(fc.nat(150), fc.constantFrom(...Buffer.from('";,.\n\r\t \0\xff9e-', "latin1"))),
    );
    fc.assert(
      fc.property(edits, (changes) => {
        const bytes = fixture("spreadsheet.csv");
        for (const [at, byte] of changes) bytes[at] = byte;
        try {
          return Array.isArray(read(bytes));
        } catch (error) {
          return error.code === "INVALID_INPUT" && error.message.length < 400;
        }
      }),
    );
  });
});

describe("measurement tables", () => {
  const TEXT = fixture("measured.csv").toString();
  const headed = (heading) =>
    TEXT.replace(/.*/, ["index", ...["Red", "Green", "Blue"].flatMap(heading)].join(","));

  for (const [name, input] of Object.entries({
    "xyY headings": TEXT,
    "headings in capitals": TEXT.toUpperCase(),
    "Yxy order in small letters": eachLine(TEXT.toLowerCase(), (line) =>
      line.replace(/,([^,]+,[^,]+),([^,]+)/g, ",$2,$1"),
    ),
    "short headings": headed(([initial]) => [`x${initial}`, `y${initial}`, `Y${initial}`]),
    "headings with a unit": headed((colour) => [`${colour} X`, `${colour} Y`, `${colour} luminance (cd/m²)`]),
    "decimal commas": TEXT.replaceAll(",", ";").replaceAll(".", ","),
  })) {
    it(`reads ${name}`, () => {
      assert.deepEqual(parse(input, MEASUREMENTS).get(2).primaries, [
        { x: 0.6935, y: 0.3052, luminance: 555 },
        { x: 0.162, y: 0.731, luminance: 1180.25 },
        { x: 0.141, y: 0.043, luminance: 175 },
      ]);
    });
  }

  it("refuses luminances in different units", () => {
    const input = headed((colour) => [
      `${colour} x`,
      `${colour} y`,
      `${colour} Y (${colour === "Red" ? "cd" : "mcd"})`,
    ]);
    assert.throws(() => parse(input, MEASUREMENTS), { code: "INVALID_INPUT", message: /one unit/ });
  });
});
