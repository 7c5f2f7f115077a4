"use strict";
(() => {
  const element = (id) => document.getElementById(id);
  const data = JSON.parse(element("motion").textContent);
  const unpack = (text) => {
    const bytes = atob(text);
    const word = (i) => bytes.charCodeAt(2 * i) + 256 * bytes.charCodeAt(2 * i + 1);
    return Float32Array.from({ length: bytes.length / 2 }, (_, i) => word(i) / 65535);
  };
  const [points, values] = [unpack(data.points), unpack(data.values)];
  const { dimension, count, sides } = data;
  const [canvas, slider, button] = ["scene", "time", "play"].map(element);
  const pen = canvas.getContext("2d");
  const zoom = dimension === 2
    ? 0.86 * Math.min(canvas.width / Math.max(sides[0], 0.05), canvas.height / Math.max(sides[1], 0.05))
    : (0.92 * canvas.height) / Math.max(Math.hypot(...sides), 1);
  let [azimuth, elevation] = [0.55, 0.38];
  let timer = null;

  // Right, down and towards the viewer, for a vector in the unit cube's frame.
  function turn([x, y, z]) {
    if (dimension === 2) return [x, -y, 0];
    const away = y * Math.cos(azimuth) - x * Math.sin(azimuth);
    return [
      x * Math.cos(azimuth) + y * Math.sin(azimuth),
      -z * Math.cos(elevation) - away * Math.sin(elevation),
      z * Math.sin(elevation) - away * Math.cos(elevation),
    ];
  }

  function project(point) {
    const [right, down, near] = turn(Array.from(point, (c) => c - 0.5));
    return [canvas.width / 2 + zoom * right, canvas.height / 2 + zoom * down, near];
  }

  function stroke(lines, colour, width) {
    pen.beginPath();
    for (const line of lines) line.forEach(([x, y], i) => (i ? pen.lineTo(x, y) : pen.moveTo(x, y)));
    [pen.strokeStyle, pen.lineWidth] = [colour, width];
    pen.stroke();
  }

  function drawKey() {
    [pen.fillStyle, pen.font, pen.textAlign] = ["#222", "26px sans-serif", "center"];
    const [left, bottom] = [100, canvas.height - 100];
    for (let c = 0; c < dimension; c++) {
      const [right, down] = turn([0, 1, 2].map((axis) => Number(axis === c)));
      stroke([[[left, bottom], [left + 56 * right, bottom + 56 * down]]], "#222", 2);
      pen.fillText("xyz"[c], left + 74 * right, bottom + 74 * down + 8);
    }
    const length = 10 ** Math.floor(Math.log10((400 * data.size) / zoom));
    const [end, pixels] = [canvas.width - 60, (length / data.size) * zoom];
    stroke([[[end - pixels, canvas.height - 24], [end, canvas.height - 24]]], "#222", 4);
    pen.fillText(String(Number(length.toPrecision(1))), end - pixels / 2, canvas.height - 38);
  }

  function draw() {
    const frame = Number(slider.value);
    const at = (i) => (frame * count + i) * dimension;
    const spots = Array.from({ length: count }, (_, i) => project(points.subarray(at(i), at(i + 1))));
    pen.clearRect(0, 0, canvas.width, canvas.height);
    stroke(data.scenery.map((line) => line.map(project)), "#8fb4cf", 3);
    stroke(data.links.map((ends) => ends.map((end) => spots[end])), "#aaa", 1.5);
    for (const i of [...spots.keys()].sort((a, b) => spots[a][2] - spots[b][2])) {
      pen.fillStyle = data.palette[Math.round(values[frame * count + i] * (data.palette.length - 1))];
      pen.beginPath();
      pen.arc(spots[i][0], spots[i][1], count > 500 ? 4 : 8, 0, 2 * Math.PI);
      pen.fill();
    }
    drawKey();
    element("clock").textContent = `t = ${Number(data.times[frame].toPrecision(4))}`;
  }

  function play(on) {
    clearInterval(timer);
    const next = () => {
      slider.value = (Number(slider.value) + 1) % data.times.length;
      draw();
    };
    timer = on ? setInterval(next, Math.min(200, 4000 / data.times.length)) : null;
    button.textContent = on ? "Pause" : "Play";
  }

  function rotate(right, down) {
    azimuth -= right / 150;
    elevation = Math.max(-1.57, Math.min(1.57, elevation + down / 150));
    draw();
  }

  button.onclick = () => play(timer === null);
  slider.oninput = () => {
    play(false);
    draw();
  };
  if (dimension === 3) {
    canvas.className = "rotatable";
    canvas.onpointerdown = (event) => canvas.setPointerCapture(event.pointerId);
    canvas.onpointermove = (event) => event.buttons && rotate(event.movementX, event.movementY);
    canvas.onkeydown = (event) => {
      const move = { ArrowLeft: [-15, 0], ArrowRight: [15, 0], ArrowUp: [0, -15], ArrowDown: [0, 15] }[event.key];
      if (move) rotate(...move);
      return !move;
    };
  }
  slider.max = data.times.length - 1;
  slider.value = slider.max;
  element("meaning").textContent = data.label;
  element("largest").textContent = data.largest.toExponential(1);
  element("bar").style.background = `linear-gradient(to right, ${data.palette})`;
  element("note").textContent = `${dimension === 3 ? "Drag to rotate. " : ""}${data.note}`;
  draw();
})();
