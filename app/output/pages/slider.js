const growth = JSON.parse(document.getElementById("growth").textContent);
const slider = document.getElementById("slider");

function draw(style, outline) {
  for (const path of document.querySelectorAll(`.views .${style}`)) path.setAttribute("d", outline);
}

function show() {
  const frame = slider.valueAsNumber;
  const lines = growth.fronts ? [growth.fronts[frame]] : growth.tracks.map((track) => track.slice(0, frame + 1));
  draw("grown", lines.map((line) => `M${line.join(" ")}`).join(""));
  draw("tips", growth.fronts ? "" : lines.map((line) => `M${line[frame]}h0`).join(""));
  document.getElementById("step").textContent = `Step ${growth.steps[frame]} of ${growth.steps.at(-1)}`;
  const readout = document.getElementById("readout");
  readout.replaceChildren();
  for (const cells of growth.rows[frame]) {
    const row = readout.insertRow();
    for (const cell of cells) row.insertCell().textContent = cell;
  }
}

slider.addEventListener("input", show);
show();
