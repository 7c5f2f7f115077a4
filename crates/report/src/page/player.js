"use strict";
(() => {
  const element = (id) => document.getElementById(id);
  const data = JSON.parse(element("motion").textContent);
  const unpack = (text) => {
    const bytes = atob(text);
    const word = (i) => bytes.charCodeAt(2 * i) + 256 * bytes.charCodeAt(2 * i + 1);
    return Float32Array.from({ length: bytes.length / 2 }, (_, i) => word(i) / 65535);
  };
  const [computed, values] = [unpack(data.points), unpack(data.values)];
  const truer = data.truer && unpack(data.truer);
  const { dimension, count, sides } = data;
  const [canvas, slider, button] = ["scene", "time", "play"].map(element);
  const pen = canvas.getContext("2d");
  const zoom = dimension === 2
    ? 0.8 * Math.min(canvas.width / Math.max(sides[0], 0.05), canvas.height / Math.max(sides[1], 0.05))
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

  function fill(corners, colour, edge = colour) {
    stroke([[...corners, corners[0]]], edge, 1.5);
    pen.fillStyle = colour;
    pen.fill();
  }

  function drawKey() {
    // The canvas shrinks with the page, and its letters must not.
    const unit = canvas.width / Math.max(canvas.clientWidth, 300);
    [pen.fillStyle, pen.font, pen.textAlign] = ["#222", `${13 * unit}px sans-serif`, "center"];
    const [left, bottom, arm] = [42 * unit, canvas.height - 42 * unit, 24 * unit];
    for (let c = 0; c < dimension; c++) {
      const [right, down] = turn([0, 1, 2].map((axis) => Number(axis === c)));
      stroke([[[left, bottom], [left + arm * right, bottom + arm * down]]], "#222", unit);
      pen.fillText("xyz"[c], left + 1.35 * arm * right, bottom + 1.35 * arm * down + 4 * unit);
    }
    const length = 10 ** Math.floor(Math.log10((400 * data.size) / zoom));
    const [end, level, pixels] = [canvas.width - 30 * unit, canvas.height - 10 * unit, (length / data.size) * zoom];
    stroke([[[end - pixels, level], [end, level]]], "#222", 2 * unit);
    pen.fillText(String(Number(length.toPrecision(1))), end - pixels / 2, level - 6 * unit);
  }

  // From 0.5 in the shade to 1 facing the light, which comes from the upper left. A face that is turned away has none.
  function brightness([a, b, c]) {
    const [u, v] = [b, c].map((corner) => corner.map((part, axis) => (part - a[axis]) * (axis === 2 ? zoom : 1)));
    const normal = [0, 1, 2].map((i) => v[(i + 1) % 3] * u[(i + 2) % 3] - v[(i + 2) % 3] * u[(i + 1) % 3]);
    const lit = (-0.36 * normal[0] - 0.48 * normal[1] + 0.8 * normal[2]) / Math.hypot(...normal);
    return normal[2] > 0 ? 0.5 + 0.5 * Math.max(lit, 0) : null;
  }

  // A dot, a rod or a face, by the number of its corners.
  function drawPiece(corners, value, radius) {
    const own = data.palette[Math.round(value * (data.palette.length - 1))];
    const shaded = (share) => `rgb(${own.map((part) => Math.round(part * share))})`;
    if (corners.length === 3) {
      const share = brightness(corners);
      if (share) fill(corners, shaded(share));
    } else if (corners.length === 2) {
      const width = Math.max(2 * radius * zoom, 9);
      stroke([corners], shaded(0.6), width);
      pen.lineCap = "round";
      stroke([corners], shaded(1), 0.6 * width);
      pen.lineCap = "butt";
    } else {
      pen.fillStyle = shaded(1);
      pen.beginPath();
      pen.arc(corners[0][0], corners[0][1], count > 500 ? 4 : 8, 0, 2 * Math.PI);
      pen.fill();
    }
  }

  function draw() {
    const frame = Number(slider.value);
    const points = truer && element("truer").checked ? truer : computed;
    const at = (i) => (frame * count + i) * dimension;
    const spots = Array.from({ length: count }, (_, i) => project(points.subarray(at(i), at(i + 1))));
    const mean = (piece, of) => piece.reduce((sum, i) => sum + of(i), 0) / piece.length;
    pen.clearRect(0, 0, canvas.width, canvas.height);
    pen.lineJoin = "round";
    if (data.wall.length) {
      fill(data.wall.map(project), "#ece6da");
      stroke([[...data.wall, data.wall[0]].map(project)], "#9a8f78", dimension === 2 ? 6 : 2);
    }
    stroke(data.scenery.map((line) => line.map(project)), "#8fb4cf", 3);
    for (const [from, to] of data.outlines) fill(spots.slice(from, to), "#a6c4e2");
    stroke(data.links.map((ends) => ends.map((end) => spots[end])), "#aaa", 1.5);
    const byDepth = data.pieces.map((piece) => [mean(piece, (i) => spots[i][2]), piece]).sort((a, b) => a[0] - b[0]);
    for (const [, piece] of byDepth) {
      drawPiece(piece.map((i) => spots[i]), mean(piece, (i) => values[frame * count + i]), data.radii[piece[0]]);
    }
    stroke(data.paths.map((path) => path.slice(0, frame + 1).map(project)), "#d55e00", 4);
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
  element("meaning").textContent = `Colour: ${data.label}`;
  element("largest").textContent = data.largest;

  element("versions").hidden = !truer;
  element("truer-label").textContent = data.truer_label;
  element("truer").onchange = draw;
  element("clockwork").hidden = data.times.length < 2;
  element("bar").style.background = `linear-gradient(to right, ${data.palette.map((colour) => `rgb(${colour})`)})`;
  addEventListener("resize", draw);
  element("note").textContent = `${dimension === 3 ? "Drag to rotate. " : ""}${data.note}`;
  draw();
})();
