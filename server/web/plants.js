// The instances of scatter layers, fetched block by block around the camera's target.
import * as THREE from './three.module.js';
import { getBytes, isProblem } from './api.js';
import { cellsIn, centre, distanceTo, extent, grown, overlap } from './boxes.js';
import { DEGREE } from './shapes.js';
import { Signal } from './signal.js';
import { geometryFor } from './species.js';
import { discard } from './stage.js';
import { inLanes, singly } from './tasks.js';
import { BLOCK } from './world.js';

/** Where the members of an instance are, in the `bin` format. */
const RECORD = { size: 48, x: 0, y: 8, z: 16, radius: 32, rotation: 36, scale: 40, item: 44 };
/** Beyond these, the farthest are left out. */
const BUDGET = { plots: 900, fine: 120_000, coarse: 12_000 };
const REACH_IN_BLOCKS = 40;
const PLOTS_A_ROUND = 128;
/** The shadows of instances need a program of their own. */
const SHADOW = new THREE.MeshDepthMaterial({ depthPacking: THREE.RGBADepthPacking });

/** One layer in one block. */
class Plot {
  records = new DataView(new ArrayBuffer(0));
  revision = -1;
  touched = 0;

  /** @param {string} id @param {string} path @param {Box} box */
  constructor(id, path, box) {
    this.id = id;
    this.path = path;
    this.box = box;
  }

  get count() {
    return this.records.byteLength / RECORD.size;
  }
}

export class Plants {
  group = new THREE.Group();
  changed = new Signal();
  /** @type {Plot[]} Nearest first. */
  #plots = [];
  /** @type {THREE.InstancedMesh[]} */
  #meshes = [];
  #material = new THREE.MeshPhongMaterial(
    { vertexColors: THREE.VertexColors, flatShading: true, specular: 0 });
  #editor;

  /** @param {Editor} editor */
  constructor(editor) {
    this.#editor = editor;
    editor.world.revised.listen(({ dirty, revision }) => {
      const boxes = dirty.map((blocks) => editor.world.boxOfBlocks(blocks));
      for (const plot of this.#plots) {
        const middle = centre(plot.box);
        if (boxes.some((box) => distanceTo(box, middle) === 0)) plot.touched = revision;
      }
    });
  }

  get isBusy() {
    return this.#affordable.some((plot) => plot.revision < plot.touched);
  }

  get count() {
    return this.#meshes.reduce((sum, mesh) => sum + mesh.count, 0);
  }

  get #affordable() {
    let room = BUDGET[this.#editor.look.values.fine ? 'fine' : 'coarse'];
    return this.#plots.filter((plot) => room > 0 && (room -= plot.count, true));
  }

  /** Call it once the camera and the world are at rest: planting is work for the daemon. */
  update = singly(async () => {
    const before = this.#affordable;
    this.#choose();
    const stale = this.#affordable.filter((plot) => plot.revision < plot.touched);
    await inLanes(stale.slice(0, PLOTS_A_ROUND), 2, (plot) => this.#fetch(plot));
    const after = new Set(this.#affordable);
    if (!stale.length && after.size === before.length && before.every((p) => after.has(p))) return;
    this.#build([...after]);
    this.changed.emit();
  });

  #choose() {
    const { world, look, rig: { target } } = this.#editor;
    const side = BLOCK * world.settings.spacing;
    const here = [target.x, target.y];
    const near = grown([...here, ...here], REACH_IN_BLOCKS * side);
    const known = new Map(this.#plots.map((plot) => [plot.path, plot]));
    const layers = world.objects.filter(({ saved }) => saved?.items && look.values.plants);
    this.#plots = layers.flatMap(({ id, bounds }) => {
      if (!bounds || !overlap(bounds, near)) return [];
      const common = bounds.map((edge, i) => (i < 2 ? Math.max : Math.min)(edge, near[i]));
      return cellsIn(common, side).map(([bx, by]) => {
        const path = `${world.path}/scatter/${id}/${bx}/${by}.bin`;
        const plot = known.get(path);
        const box = world.boxOfBlocks([bx, by, bx, by]);
        return plot && extent(plot.box) === extent(box) ? plot : new Plot(id, path, box);
      });
    }).sort((a, b) => distanceTo(a.box, here) - distanceTo(b.box, here)).slice(0, BUDGET.plots);
  }

  /** @param {Plot} plot */
  async #fetch(plot) {
    if (!this.#affordable.includes(plot)) return;
    const { fresh } = this.#editor.world;
    const { body, revision } = await getBytes(plot.path, fresh).catch((error) => {
      // The layer may have been deleted a moment ago.
      if (!isProblem(error, 404)) reportError(error);
      return { body: new ArrayBuffer(0), revision: fresh.min_rev };
    });
    plot.records = new DataView(body);
    plot.revision = revision;
  }

  /**
   * One mesh for each name of an item.
   * @param {Plot[]} plots
   */
  #build(plots) {
    const { world, rig } = this.#editor;
    const origin = this.group.position.copy(rig.target).setZ(0);
    const pose = new THREE.Object3D();
    /** @type {Map<string, number[]>} */
    const matrices = new Map();
    for (const { id, records } of plots) {
      const items = world.entries.get(id)?.saved?.items ?? [];
      for (let at = 0; at < records.byteLength; at += RECORD.size) {
        const float = (/** @type {number} */ member) => records.getFloat32(at + member, true);
        const name = items[records.getUint32(at + RECORD.item, true)]?.name ?? '';
        pose.position.set(records.getFloat64(at + RECORD.x, true),
          records.getFloat64(at + RECORD.y, true), float(RECORD.z)).sub(origin);
        pose.rotation.z = float(RECORD.rotation) * DEGREE;
        pose.scale.setScalar(float(RECORD.radius) * float(RECORD.scale));
        pose.updateMatrix();
        if (!matrices.has(name)) matrices.set(name, []);
        matrices.get(name)?.push(...pose.matrix.elements);
      }
    }
    discard(this.#meshes);
    this.#meshes = [...matrices].map(([name, elements]) => this.#mesh(name, elements));
  }

  /** @param {string} name @param {number[]} elements Of the instances' matrices. */
  #mesh(name, elements) {
    const mesh = new THREE.InstancedMesh(geometryFor(name), this.#material, elements.length / 16);
    mesh.instanceMatrix.set(elements);
    // three.js frees only the buffers that a geometry holds.
    /** @type {THREE.BufferGeometry} */ (mesh.geometry).setAttribute('poses', mesh.instanceMatrix);
    mesh.frustumCulled = false;
    mesh.castShadow = mesh.receiveShadow = true;
    Object.assign(mesh, { customDepthMaterial: SHADOW });
    this.group.add(mesh);
    return mesh;
  }
}
