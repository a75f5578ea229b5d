// Obstacles, as plain solids.
import * as THREE from './three.module.js';
import { DEGREE, transformOf } from './shapes.js';
import { discard } from './stage.js';

/**
 * A prism without both ends has no height to draw: its outline shows it.
 * @param {Doc} doc
 */
function geometryOf({ footprint, bottom, top, vertices, triangles }) {
  if (vertices && triangles) {
    const geometry = new THREE.BufferGeometry();
    geometry.setIndex(triangles.flat());
    return geometry.setAttribute('position', new THREE.Float32BufferAttribute(vertices.flat(), 3));
  }
  if (!footprint || bottom === undefined || top === undefined) return undefined;
  const outline = new THREE.Shape(footprint.map(([x, y]) => new THREE.Vector2(x, y)));
  return new THREE.ExtrudeBufferGeometry(outline, { depth: top - bottom, bevelEnabled: false })
    .translate(0, 0, bottom);
}

export class Solids {
  group = new THREE.Group();
  /** @type {Map<Doc, THREE.Mesh>} */
  #meshes = new Map();
  #material = new THREE.MeshPhongMaterial({ color: 0xe4d6c0, flatShading: true, specular: 0 });

  /** @param {Doc[]} docs Of any kind. */
  update(docs) {
    for (const [doc, mesh] of this.#meshes) {
      if (docs.includes(doc)) continue;
      discard([mesh]);
      this.#meshes.delete(doc);
    }
    for (const doc of docs) {
      const geometry = !this.#meshes.has(doc) && geometryOf(doc);
      if (!geometry) continue;
      const { scale, rotate, translate } = transformOf(doc);
      const mesh = new THREE.Mesh(geometry, this.#material);
      mesh.scale.fromArray(scale);
      mesh.rotation.z = rotate * DEGREE;
      mesh.position.fromArray(translate);
      mesh.castShadow = mesh.receiveShadow = true;
      this.#meshes.set(doc, mesh);
      this.group.add(mesh);
    }
  }
}
