// Lit rods and faces, pixel by pixel, with the nearest in front. It needs no graphics card, and draws as the figures do.
// A corner is [right, down, near, red, green, blue], in pixels and from 0 to 255. A face's corners add their normals.
const [FLAT, LIT, GLASS] = [0, 1, 2];

class Raster {
  // What is `reach` behind the middle gets the whole haze.
  constructor(width, height, reach) {
    Object.assign(this, { width, height, reach });
    this.image = new ImageData(width, height);
    this.bytes = this.image.data;
    this.nearness = new Float32Array(width * height).fill(-Infinity);
  }

  // What `draw` draws colours all that is there so far, and changes no depth.
  stain(draw) {
    const { nearness } = this;
    this.nearness = new Float32Array(nearness.length).fill(-Infinity);
    draw();
    this.nearness = nearness;
  }

  put(pixel, near, red, green, blue, right, down, facing, finish) {
    const { bytes } = this;
    const at = 4 * pixel;
    if (finish === GLASS) {
      const opacity = 0.06 + 0.49 * (1 - Math.abs(facing)) ** 3;
      const whole = opacity + ((1 - opacity) * bytes[at + 3]) / 255;
      const share = opacity / whole;
      bytes[at] += share * (red - bytes[at]);
      bytes[at + 1] += share * (green - bytes[at + 1]);
      bytes[at + 2] += share * (blue - bytes[at + 2]);
      bytes[at + 3] = 255 * whole;
      return;
    }
    let brightness = 1;
    let white = 0;
    if (finish === LIT) {
      const mirrored = -0.1897 * right - 0.253 * down + 0.9487 * facing;
      const depth = Math.min(Math.max((this.reach - near) / (2 * this.reach), 0), 1);
      white = (mirrored > 0.85 ? 0.35 * mirrored ** 48 : 0) + 0.2 * depth;
      brightness = (0.42 + 0.58 * Math.max(-0.36 * right - 0.48 * down + 0.8 * facing, 0)) * (1 - white);
    }
    this.nearness[pixel] = near;
    bytes[at] = red * brightness + 255 * white;
    bytes[at + 1] = green * brightness + 255 * white;
    bytes[at + 2] = blue * brightness + 255 * white;
    bytes[at + 3] = 255;
  }

  // All that lies within a radius of the segment from a to b. Rods that share an end join with no seam.
  rod(a, b, radius, finish) {
    const [dx, dy, dz] = [b[0] - a[0], b[1] - a[1], b[2] - a[2]];
    const across = Math.hypot(dx, dy);
    const slope = dz / Math.hypot(across, dz);
    const within = (share) => Math.min(Math.max(share, 0), 1);
    const lastRow = Math.min(Math.max(a[1], b[1]) + radius - 0.5, this.height - 1);
    for (let row = Math.max(Math.ceil(Math.min(a[1], b[1]) - radius - 0.5), 0); row <= lastRow; row++) {
      const y = row + 0.5 - a[1];
      // Only the part of the rod that is within a radius of this row can reach it.
      const first = dy ? dx * within((y - radius) / dy) : 0;
      const second = dy ? dx * within((y + radius) / dy) : dx;
      const firstColumn = Math.max(Math.ceil(a[0] + Math.min(first, second) - radius - 0.5), 0);
      const lastColumn = Math.min(a[0] + Math.max(first, second) + radius - 0.5, this.width - 1);
      for (let column = firstColumn; column <= lastColumn; column++) {
        const x = column + 0.5 - a[0];
        // The share of the way along at which a ball on the axis comes nearest to the viewer in this pixel.
        let share = dz > 0 ? 1 : 0;
        if (across > 0) {
          const aside = (x * dy - y * dx) / across;
          const halfChord = Math.sqrt(Math.max(radius * radius - aside * aside, 0));
          share = within(((x * dx + y * dy) / across + halfChord * slope) / across);
        }
        const right = x - share * dx;
        const down = y - share * dy;
        const rise = Math.sqrt(radius * radius - right * right - down * down);
        const near = a[2] + share * dz + rise;
        const pixel = row * this.width + column;
        if (!(near >= this.nearness[pixel])) continue;
        const red = a[3] + share * (b[3] - a[3]);
        const green = a[4] + share * (b[4] - a[4]);
        const blue = a[5] + share * (b[5] - a[5]);
        this.put(pixel, near, red, green, blue, right / radius, down / radius, rise / radius, finish);
      }
    }
  }

  // A triangle. Both of its sides are lit.
  face(a, b, c, finish) {
    const twiceTheArea = (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0]);
    if (!twiceTheArea) return;
    const firstColumn = Math.max(Math.ceil(Math.min(a[0], b[0], c[0]) - 0.5), 0);
    const lastColumn = Math.min(Math.max(a[0], b[0], c[0]) - 0.5, this.width - 1);
    const lastRow = Math.min(Math.max(a[1], b[1], c[1]) - 0.5, this.height - 1);
    for (let row = Math.max(Math.ceil(Math.min(a[1], b[1], c[1]) - 0.5), 0); row <= lastRow; row++) {
      const y = row + 0.5;
      for (let column = firstColumn; column <= lastColumn; column++) {
        const x = column + 0.5;
        const u = ((b[0] - x) * (c[1] - y) - (b[1] - y) * (c[0] - x)) / twiceTheArea;
        const v = ((c[0] - x) * (a[1] - y) - (c[1] - y) * (a[0] - x)) / twiceTheArea;
        const w = ((a[0] - x) * (b[1] - y) - (a[1] - y) * (b[0] - x)) / twiceTheArea;
        if (u < 0 || v < 0 || w < 0) continue;
        const near = u * a[2] + v * b[2] + w * c[2];
        const pixel = row * this.width + column;
        if (!(near >= this.nearness[pixel])) continue;
        const right = u * a[6] + v * b[6] + w * c[6];
        const down = u * a[7] + v * b[7] + w * c[7];
        const facing = u * a[8] + v * b[8] + w * c[8];
        const length = Math.sign(twiceTheArea) * Math.sqrt(right * right + down * down + facing * facing);
        const red = u * a[3] + v * b[3] + w * c[3];
        const green = u * a[4] + v * b[4] + w * c[4];
        const blue = u * a[5] + v * b[5] + w * c[5];
        this.put(pixel, near, red, green, blue, right / length, down / length, facing / length, finish);
      }
    }
  }

  // Some faces, as a flat list of the numbers of their corners. Each corner gets its normal by the weights of Max (1999).
  surface(places, faces, finish) {
    const corners = places.map((place) => [...place, 0, 0, 0]);
    for (let at = 0; at < faces.length; at++) {
      const first = at - (at % 3);
      const [own, next, last] = [0, 1, 2].map((step) => corners[faces[first + ((at + step) % 3)]]);
      const [ux, uy, uz] = [next[0] - own[0], next[1] - own[1], next[2] - own[2]];
      const [vx, vy, vz] = [last[0] - own[0], last[1] - own[1], last[2] - own[2]];
      const squares = (ux * ux + uy * uy + uz * uz) * (vx * vx + vy * vy + vz * vz) || 1;
      own[6] += (uy * vz - uz * vy) / squares;
      own[7] += (uz * vx - ux * vz) / squares;
      own[8] += (ux * vy - uy * vx) / squares;
    }
    for (const corner of corners) {
      const length = Math.hypot(corner[6], corner[7], corner[8]) || 1;
      for (const part of [6, 7, 8]) corner[part] /= length;
    }
    for (let at = 0; at < faces.length; at += 3) {
      this.face(corners[faces[at]], corners[faces[at + 1]], corners[faces[at + 2]], finish);
    }
  }

  line(corners, radius, finish) {
    for (let end = 1; end < corners.length; end++) this.rod(corners[end - 1], corners[end], radius, finish);
  }
}
