// Node-RED's settings for the demo. `npm start` copies them to the user directory once, and sets the host and port.
module.exports = {
  flowFile: "flows.json",
  flowFilePretty: true,
  telemetry: { enabled: false, updateNotification: false },
  editorTheme: {
    tours: false,
    page: { title: "ledbus demo" },
    palette: {
      categories: [
        "ledbus",
        "dashboard 2",
        "subflows",
        "common",
        "function",
        "network",
        "sequence",
        "parser",
      ],
    },
  },
};
