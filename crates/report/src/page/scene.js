// One picture of the motion. Places come in the unit cube, in a frame that points right, away and up.
const MOST_OVERLAID = 16;
const COLOURS = {
  floor: [238, 233, 222], edge: [205, 196, 176], shadow: [208, 202, 188], outline: [154, 143, 120],
  glass: [90, 125, 155], link: [150, 150, 150], path: [213, 94, 0],
};
const css = (colour, opacity = 1) => `rgba(${colour},${opacity})`;
const rounded = (number, digits) => String(Number(number.toPrecision(digits)));

class Scene {
  // The `view` has the frame, the two angles, the vertices of all frames, the colouring, and whether it overlays or follows.
  // Letters and thin lines have sizes in `unit` pixels.
  constructor(data, view, canvas, unit) {
    Object.assign(this, { data, view, canvas, unit, pen: canvas.getContext("2d") });
    const [sin, cos] = [Math.sin(view.azimuth), Math.cos(view.azimuth)];
    const [rise, level] = [Math.sin(view.elevation), Math.cos(view.elevation)];
    this.turn = (x, y, z) => {
      const away = y * cos - x * sin;
      return [x * cos + y * sin, -z * level - away * rise, z * rise - away * level];
    };
    this.fit();
  }

  // The box on the canvas that holds some `points`, before any zoom.
  boxOf(points) {
    const [low, high] = [[Infinity, Infinity], [-Infinity, -Infinity]];
    for (let at = 0; at < points.length; at += 3) {
      const seen = this.turn(points[at], points[at + 1], points[at + 2]);
      for (let axis = 0; axis < 2; axis++) {
        low[axis] = Math.min(low[axis], seen[axis] - this.data.thickest);
        high[axis] = Math.max(high[axis], seen[axis] + this.data.thickest);
      }
    }
    return { sides: [high[0] - low[0], high[1] - low[1]], middle: [(low[0] + high[0]) / 2, (low[1] + high[1]) / 2] };
  }

  boxOfAFrame(frame) {
    return this.boxOf(this.view.points.subarray(3 * frame * this.data.count, 3 * (frame + 1) * this.data.count));
  }

  // Fills the canvas between its keys: with all frames and the scenery, or with the largest frame if the view follows the bodies.
  fit() {
    const { data, view, canvas, unit } = this;
    const room = [canvas.width - 40 * unit, canvas.height - 120 * unit];
    const zoomFor = ({ sides }) => Math.min(...room.map((side, axis) => side / Math.max(sides[axis], 0.02)));
    const scenery = [data.floor?.corners ?? [], ...data.lines, data.cavity?.vertices ?? []].flat(2);
    const whole = this.boxOf([...view.points, ...scenery]);
    const isFollowing = view.isFollowing && !view.isOverlaid;
    const ofTheFrames = Math.min(...data.times.map((_, frame) => zoomFor(this.boxOfAFrame(frame))));
    // Some room shows the way that the bodies have come.
    this.zoom = isFollowing ? Math.max(0.7 * ofTheFrames, zoomFor(whole)) : zoomFor(whole);
    this.gainOfFollowing = ofTheFrames / zoomFor(whole);
    this.middle = [...(isFollowing ? this.boxOfAFrame(view.frame) : whole).middle, this.turn(0.5, 0.5, 0.5)[2]];
  }

  corner(place, colour) {
    const { canvas, zoom, middle } = this;
    const [right, down, near] = this.turn(...place).map((part, axis) => (part - middle[axis]) * zoom);
    return [canvas.width / 2 + right, canvas.height / 2 - 10 * this.unit + down, near, ...colour];
  }

  place(frame, vertex) {
    const at = 3 * (frame * this.data.count + vertex);
    return [this.view.points[at], this.view.points[at + 1], this.view.points[at + 2]];
  }

  places(frame, body) {
    return Array.from({ length: body.count }, (_, vertex) => this.place(frame, body.first + vertex));
  }

  onTheScale(share) {
    return this.data.palette[Math.round(share * (this.data.palette.length - 1))];
  }

  colour(frame, body, vertex) {
    const { data, view } = this;
    if (body.is_see_through) return COLOURS.glass;
    if (view.colouring.values) return this.onTheScale(view.colouring.values[frame * data.count + body.first + vertex] / 255);
    return view.isOverlaid ? this.onTheScale(data.times[frame] / data.times[view.frame] || 0) : body.colour;
  }

  // Each frame that is shown, with its bodies. Surfaces would hide overlaid lines, so beside those they stand once.
  layers() {
    const { data, view } = this;
    // The frames may be uneven, and those that are overlaid should not be.
    const frameAt = (share) => data.times.findIndex((t) => t >= share * data.times[view.frame]);
    const even = Array.from({ length: view.isOverlaid ? MOST_OVERLAID : 0 }, (_, layer) => frameAt(layer / MOST_OVERLAID));
    const earlier = [...new Set(even)].filter((frame) => frame < view.frame);
    const moving = data.bodies.filter((body) => !body.is_see_through);
    const lines = moving.filter((body) => body.look === "line");
    return [...earlier.map((frame) => [frame, lines.length ? lines : moving]), [view.frame, data.bodies]];
  }

  drawBody(raster, body, corners, finish) {
    const { data, unit, zoom } = this;
    if (body.look === "surface") return raster.surface(corners, body.faces, finish);
    if (body.look !== "dots") return raster.line(corners, Math.max(body.radius * zoom, 2 * unit), finish);
    const radius = Math.min(5 * unit, this.canvas.width / 150) / (data.count > 500 ? 2 : 1);
    for (const corner of corners) raster.rod(corner, corner, radius, finish);
  }

  drawFloor(raster) {
    const { corners, normal } = this.data.floor;
    const lowered = (place, depth) => place.map((part, axis) => part - depth * normal[axis]);
    // It hides the cap of a tube that stands on it.
    const thickness = Math.max(0.015, 1.2 * this.data.thickest);
    const plate = (places, colour) => raster.surface(places.map((place) => this.corner(place, colour)), [0, 1, 2, 0, 2, 3], FLAT);
    corners.forEach((from, side) => {
      const to = corners[(side + 1) % 4];
      plate([from, to, lowered(to, thickness), lowered(from, thickness)], COLOURS.edge);
    });
    plate(corners, COLOURS.floor);
    // Seen edge on, a floor shows no shadows.
    if (this.turn(...normal)[2] < 0.1) return;
    const height = (place) => place.reduce((sum, part, axis) => sum + (part - corners[0][axis]) * normal[axis], 0);
    raster.stain(() => {
      for (const body of this.data.bodies.filter((body) => !body.is_see_through)) {
        const shadow = this.places(this.view.frame, body).map((place) => this.corner(lowered(place, height(place)), COLOURS.shadow));
        this.drawBody(raster, body, shadow, FLAT);
      }
    });
  }

  // The insides of bodies in 2D, which lie under all else.
  fillOutlines() {
    const { data, view, pen } = this;
    for (const body of data.bodies.filter((body) => body.look === "outline" && !body.is_see_through)) {
      pen.beginPath();
      for (const place of this.places(view.frame, body)) pen.lineTo(...this.corner(place, []).slice(0, 2));
      pen.fillStyle = css(body.colour, body.is_solid ? 0.6 : 0.15);
      pen.fill();
    }
  }

  draw() {
    const { data, view, canvas, pen, unit } = this;
    const raster = new Raster(canvas.width, canvas.height, Math.max(0.6 * this.zoom, canvas.height / 2));
    const line = (places, colour, radius) => raster.line(places.map((place) => this.corner(place, colour)), radius * unit, FLAT);
    if (data.floor) this.drawFloor(raster);
    for (const places of data.lines) line(places, COLOURS.outline, 0.7);
    for (const ends of data.links) line(ends.map((end) => this.place(view.frame, end)), COLOURS.link, 0.5);
    for (const path of data.paths) line(path.slice(0, view.frame + 1), COLOURS.path, 1);
    // Glass goes last, since it tints what is behind it.
    for (const isGlass of [false, true]) {
      for (const [behind, [frame, bodies]] of this.layers().reverse().entries()) {
        for (const body of bodies) {
          const isAGhost = body.look === "surface" && frame !== view.frame;
          if (isGlass !== (isAGhost || (body.is_see_through && data.dimension === 3))) continue;
          const corners = this.places(frame, body).map((place, vertex) => this.corner(place, this.colour(frame, body, vertex)));
          // Tubes that beat in one plane would cut through each other, so each earlier one lies a little further back.
          for (const corner of corners) corner[2] -= behind * (1 + 0.5 * body.radius * this.zoom);
          this.drawBody(raster, body, corners, isGlass ? GLASS : data.dimension === 3 ? LIT : FLAT);
        }
      }
    }
    if (data.cavity) raster.surface(data.cavity.vertices.map((place) => this.corner(place, COLOURS.glass)), data.cavity.faces, GLASS);

    pen.putImageData(raster.image, 0, 0);
    pen.globalCompositeOperation = "destination-over";
    this.fillOutlines();
    pen.fillStyle = "white";
    pen.fillRect(0, 0, canvas.width, canvas.height);
    pen.globalCompositeOperation = "source-over";
    [pen.font, pen.textBaseline, pen.strokeStyle] = [`${13 * unit}px sans-serif`, "middle", "#222"];
    this.drawAxes();
    this.drawKey();
  }

  write(text, x, y, align) {
    [this.pen.fillStyle, this.pen.textAlign] = ["#222", align];
    this.pen.fillText(text, x, y);
    return this.pen.measureText(text).width;
  }

  stroke(from, to, width) {
    this.pen.lineWidth = width * this.unit;
    this.pen.beginPath();
    for (const spot of [from, to]) this.pen.lineTo(...spot);
    this.pen.stroke();
  }

  // The directions of the axes, a bar for the scale, and the time.
  drawAxes() {
    const { data, view, canvas, unit, zoom } = this;
    const [left, bottom, arm] = [40 * unit, canvas.height - 36 * unit, 20 * unit];
    data.axes.forEach((axis, number) => {
      const [right, down] = this.turn(...axis);
      // An axis that points at the viewer has no length.
      if (Math.hypot(right, down) < 0.2) return;
      this.stroke([left, bottom], [left + arm * right, bottom + arm * down], 1);
      const reach = arm + (9 * unit) / Math.hypot(right, down);
      this.write("xyz"[number], left + reach * right, bottom + reach * down, "center");
    });
    const length = 10 ** Math.floor(Math.log10((0.25 * canvas.width * data.size) / zoom));
    const [end, level, pixels] = [canvas.width - 24 * unit, canvas.height - 14 * unit, (length / data.size) * zoom];
    this.stroke([end - pixels, level], [end, level], 2);
    this.write(rounded(length, 1), end - pixels / 2, level - 11 * unit, "center");
    if (data.times.length > 1) this.write(`t = ${rounded(data.times[view.frame], 4)}`, canvas.width - 12 * unit, 16 * unit, "right");
  }

  // What the colours mean.
  drawKey() {
    const { data, view, canvas, pen, unit } = this;
    let left = 12 * unit;
    if (!view.colouring.values && !view.isOverlaid) {
      for (const [name, colour] of new Map(data.bodies.map((body) => [body.name, this.colour(view.frame, body, 0)]))) {
        if (!name || left + pen.measureText(name).width > canvas.width - 100 * unit) break;
        pen.fillStyle = css(colour);
        pen.fillRect(left, 10 * unit, 11 * unit, 11 * unit);
        left += this.write(name, left + 15 * unit, 16 * unit, "left") + 28 * unit;
      }
      return;
    }
    const { label, largest } = view.colouring.values ? view.colouring : { label: "time", largest: rounded(data.times[view.frame], 4) };
    this.write(label, left, 16 * unit, "left");
    left += this.write("0", left, 35 * unit, "left") + 5 * unit;
    const gradient = pen.createLinearGradient(left, 0, left + 120 * unit, 0);
    data.palette.forEach((colour, shade) => gradient.addColorStop(shade / (data.palette.length - 1), css(colour)));
    pen.fillStyle = gradient;
    pen.fillRect(left, 29 * unit, 120 * unit, 11 * unit);
    this.write(largest, left + 125 * unit, 35 * unit, "left");
  }
}
