// The controls of the motion.
const element = (id) => document.getElementById(id);
const data = JSON.parse(element("motion").textContent);
const bytesOf = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
const placesOf = (text) => Float32Array.from(new Uint16Array(bytesOf(text).buffer), (level) => level / 65535);
const [computed, corrected] = [placesOf(data.points), data.corrected && placesOf(data.corrected)];
for (const surface of [...data.bodies, data.cavity]) if (surface?.faces) surface.faces = new Uint32Array(bytesOf(surface.faces).buffer);
for (const colouring of data.colourings) if (colouring.values) colouring.values = bytesOf(colouring.values);

const [canvas, slider, button] = ["scene", "time", "play"].map(element);
// A whole run plays in about four seconds.
const MILLISECONDS_OF_A_FRAME = Math.min(200, Math.max(4000 / data.times.length, 30));
// Saved pictures and movies have this size, and are laid out as if the page were half as wide.
const SAVED = { width: 1920, height: 1200 };
let { azimuth, elevation } = data;
let timer = null;

function viewOf(frame) {
  const points = corrected && element("corrected").checked ? corrected : computed;
  const colouring = data.colourings[element("colour").selectedIndex];
  return { frame, azimuth, elevation, points, colouring, isOverlaid: element("overlay").checked, isFollowing: element("follow").checked };
}

function draw() {
  const frame = Number(slider.value);
  // Two pixels for each of the page's smooth the edges.
  const shownWidth = Math.max(canvas.clientWidth, 200);
  [canvas.width, canvas.height] = [2 * shownWidth, 2 * Math.round(Math.max(0.625 * shownWidth, 320))];
  new Scene(data, viewOf(frame), canvas, 2).draw();
  element("clock").textContent = `t = ${rounded(data.times[frame], 4)}`;
}

function play(isOn) {
  clearInterval(timer);
  const next = () => {
    slider.value = (Number(slider.value) + 1) % data.times.length;
    draw();
  };
  timer = isOn ? setInterval(next, MILLISECONDS_OF_A_FRAME) : null;
  button.textContent = isOn ? "Pause" : "Play";
}

function rotate(right, down) {
  azimuth -= right / 150;
  // From below, a floor would hide the bodies.
  elevation = Math.max(data.floor?.normal[2] > 0.9 ? 0 : -1.57, Math.min(1.57, elevation + down / 150));
  draw();
}

function newCanvas(factor) {
  return Object.assign(document.createElement("canvas"), { width: factor * SAVED.width, height: factor * SAVED.height });
}

// A frame at the saved size, drawn twice as fine.
function pictureOf(frame) {
  const [fine, picture] = [newCanvas(2), newCanvas(1)];
  new Scene(data, viewOf(frame), fine, 5).draw();
  picture.getContext("2d").drawImage(fine, 0, 0, picture.width, picture.height);
  return picture;
}

function download(blob, name) {
  Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name }).click();
}

const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
const blobOf = (picture) => new Promise((resolve) => picture.toBlob(resolve));

// The recorder runs by the clock, so all frames are drawn first, and then shown to it at an even pace.
async function saveMovie(type) {
  const save = element("save-movie");
  const [label, frames] = [save.textContent, []];
  play(false);
  save.disabled = true;
  for (let frame = 0; frame < data.times.length; frame++) {
    save.textContent = `Frame ${frame + 1} of ${data.times.length}`;
    frames.push(await blobOf(pictureOf(frame)));
  }
  save.textContent = "Recording";
  const screen = newCanvas(1);
  const show = async (frame) => screen.getContext("2d").drawImage(await createImageBitmap(frame), 0, 0);
  await show(frames[0]);
  const recorder = new MediaRecorder(screen.captureStream(), { mimeType: type, videoBitsPerSecond: 8e6 });
  recorder.ondataavailable = (event) => download(event.data, `motion.${type.includes("mp4") ? "mp4" : "webm"}`);
  recorder.start();
  // A frame is kept only once another follows it.
  for (const frame of [...frames, frames.at(-1)]) await Promise.all([show(frame), pause(MILLISECONDS_OF_A_FRAME)]);
  recorder.stop();
  [save.textContent, save.disabled] = [label, false];
}

button.onclick = () => play(timer === null);
slider.oninput = () => {
  play(false);
  draw();
};
if (data.dimension === 3) {
  canvas.className = "rotatable";
  canvas.onpointerdown = (event) => canvas.setPointerCapture(event.pointerId);
  canvas.onpointermove = (event) => event.buttons && rotate(event.movementX, event.movementY);
  canvas.ondblclick = () => {
    ({ azimuth, elevation } = data);
    draw();
  };
  canvas.onkeydown = (event) => {
    const move = { ArrowLeft: [-15, 0], ArrowRight: [15, 0], ArrowUp: [0, -15], ArrowDown: [0, 15] }[event.key];
    if (move) rotate(...move);
    return !move;
  };
}
slider.max = data.times.length - 1;
slider.value = slider.max;
for (const { name } of data.colourings) element("colour").add(new Option(name, name, false, name === data.first_colouring));
for (const id of ["colour", "overlay", "follow", "corrected"]) element(id).onchange = draw;
element("versions").hidden = !corrected;
for (const id of ["clockwork", "overlaying", "following"]) element(id).hidden = data.times.length < 2;

const types = ["video/mp4;codecs=avc1", "video/webm;codecs=vp8", "video/webm", "video/mp4"];
const movieType = types.find((type) => window.MediaRecorder?.isTypeSupported(type));
element("save-movie").hidden = data.times.length < 2 || !movieType;
element("save-movie").onclick = () => saveMovie(movieType);
element("save-picture").onclick = async () => download(await blobOf(pictureOf(Number(slider.value))), "view.png");
element("note").textContent = `${data.dimension === 3 ? "Drag to rotate, and double-click to go back. " : ""}${data.note}`;
addEventListener("resize", draw);
draw();
// Bodies that go far would be specks on their way.
element("follow").checked = data.times.length > 1 && new Scene(data, viewOf(0), canvas, 2).gainOfFollowing > 5;
if (element("follow").checked) draw();
