// The ground's material: colours by height and slope, water, contours and the grid of blocks. It
// extends one of three.js's, which does the light, the shadows and the fog.
import * as THREE from './three.module.js';
import { Paint } from './paint.js';
import { HAZE, SUNWARD } from './stage.js';
import { BLOCK } from './world.js';

const VARYINGS = 'varying vec3 place, upward;\n';

const VERTEX = `
  place = (modelMatrix * vec4(position, 1.0)).xyz;
  upward = normal;
`;

const FUNCTIONS = `
  uniform float spacing, shore, summit, water, contour, block;
  uniform vec3 eye, sunward, haze;
  uniform vec3 paintSquare; // its south-west corner and its side
  uniform sampler2D paint;

  float speck(vec2 cell) {
    return fract(sin(dot(mod(cell, 289.0), vec2(41.3, 17.9))) * 4375.85);
  }

  // From -0.5 to 0.5, in patches of some spacings. It fades before they are as small as pixels.
  float mottle(float size) {
    vec2 at = mat2(0.8, 0.6, -0.6, 0.8) * place.xy / (size * spacing), cell = floor(at);
    vec2 t = smoothstep(0.0, 1.0, at - cell), one = vec2(1.0, 0.0);
    float value = mix(mix(speck(cell), speck(cell + one), t.x),
                      mix(speck(cell + one.yx), speck(cell + one.xx), t.x), t.y);
    return (value - 0.5) * (1.0 - smoothstep(0.3, 0.9, length(fwidth(at))));
  }

  // Lines at whole values, which fade where they crowd. Level ground has none.
  float ruling(float value, float pixels) {
    float change = fwidth(value), gap = abs(fract(value + 0.5) - 0.5) / max(change, 1e-6);
    return clamp(0.5 + 0.5 * pixels - gap, 0.0, 1.0) * step(1e-4, change) *
           (1.0 - smoothstep(0.12, 0.4, change));
  }

  vec3 land() {
    float broad = mottle(47.0) + 0.6 * mottle(13.0), grain = mottle(3.1) + 0.7 * mottle(0.9);
    float rise = (place.z - shore) / (summit - shore) + 0.05 * broad;
    float steep = 1.0 - normalize(upward).z + 0.05 * broad + 0.04 * grain;
    vec3 colour = mix(vec3(0.40, 0.54, 0.25), vec3(0.52, 0.59, 0.29), 0.4 + 0.7 * broad);
    colour = mix(colour, vec3(0.55, 0.53, 0.33), smoothstep(0.14, 0.42, rise));
    vec3 rock = mix(vec3(0.46, 0.42, 0.38), vec3(0.58, 0.55, 0.51), 0.5 + broad);
    float strata = place.z / (2.5 * spacing) + 2.0 * broad + 0.6 * grain;
    rock *= 1.0 + 0.06 * sin(strata) * sin(2.7 * strata) * (1.0 - min(fwidth(strata), 1.0));
    colour = mix(colour, rock, smoothstep(0.15, 0.25, steep + smoothstep(0.3, 0.8, rise) * 0.3));
    colour = mix(colour, vec3(0.73, 0.75, 0.78), smoothstep(0.53, 0.56, rise - 0.16 * steep));
    float beach = 1.0 - smoothstep(1.0, 2.6, (place.z - shore) / spacing + 1.2 * broad);
    colour = mix(colour, vec3(0.82, 0.76, 0.58), beach * water);
    vec2 onPaint = (place.xy - paintSquare.xy) / paintSquare.z;
    vec4 coat = texture2D(paint, onPaint);
    if (onPaint == clamp(onPaint, 0.0, 1.0))
      colour = colour * (1.0 - coat.a) + coat.rgb;
    return colour * (1.0 + 0.09 * grain);
  }

  // The ground as seen through a level sheet of water.
  vec3 flooded(vec3 colour) {
    float depth = (shore - place.z) / spacing, ripple = mottle(2.3) + mottle(7.0);
    vec3 sight = normalize(place - eye);
    vec3 sea = mix(vec3(0.22, 0.66, 0.68), vec3(0.09, 0.32, 0.50), smoothstep(0.0, 14.0, depth));
    sea = mix(colour, sea, 1.0 - 0.7 * exp(-0.4 * max(depth, 0.0)));
    sea = mix(sea, haze, 0.8 * pow(1.0 - abs(sight.z), 5.0)) + 0.014 * ripple;
    sea += 0.2 * pow(max(dot(reflect(sight, vec3(0.0, 0.0, 1.0)), sunward), 0.0), 40.0);
    sea = mix(sea, vec3(0.95), 0.5 * (1.0 - smoothstep(0.0, 0.45, depth + 0.3 * ripple)));
    return mix(colour, sea, water * clamp(depth / max(fwidth(depth), 1e-4), 0.0, 1.0));
  }

  vec3 ruled(vec3 colour) {
    if (contour > 0.0) {
      float level = place.z / contour;
      colour = mix(colour, vec3(0.2, 0.12, 0.05),
                   max(0.3 * ruling(level, 1.0), 0.55 * ruling(level / 5.0, 1.5)));
    }
    if (block > 0.0) {
      vec2 at = place.xy / block;
      colour = mix(colour, vec3(1.0), 0.22 * max(ruling(at.x, 1.0), ruling(at.y, 1.0)));
    }
    return colour;
  }
`;

/**
 * The nearest of 1, 2 and 5 times a power of ten.
 * @param {number} value
 */
function roundNumber(value) {
  const thirds = Math.round(3 * Math.log10(value));
  const power = Math.floor(thirds / 3);
  return [1, 2, 5][thirds - 3 * power] * 10 ** power;
}

/** @param {string} source @param {string} chunk @param {string} code */
function after(source, chunk, code) {
  return source.replace(`#include <${chunk}>`, (line) => `${line}\n${code}`);
}

export class Ground {
  material = new THREE.MeshPhongMaterial({ specular: 0 });
  #uniforms;
  #paint;
  #editor;

  /** @param {Editor} editor */
  constructor(editor) {
    this.#editor = editor;
    this.#paint = new Paint(editor);
    this.#uniforms = {
      spacing: { value: 1 }, shore: { value: 0 }, summit: { value: 1 }, water: { value: 0 },
      contour: { value: 0 }, block: { value: 0 }, eye: { value: new THREE.Vector3() },
      sunward: { value: SUNWARD }, haze: { value: HAZE }, paint: { value: this.#paint.texture },
      paintSquare: { value: new THREE.Vector3() },
    };
    Object.assign(this.material, { extensions: { derivatives: true } });
    this.material.onBeforeCompile = (shader) => {
      Object.assign(shader.uniforms, this.#uniforms);
      shader.vertexShader = VARYINGS + after(shader.vertexShader, 'begin_vertex', VERTEX);
      shader.fragmentShader = VARYINGS + FUNCTIONS + after(
        after(shader.fragmentShader, 'color_fragment', 'diffuseColor.rgb = land();'),
        'encodings_fragment', 'gl_FragColor.rgb = ruled(flooded(gl_FragColor.rgb));');
    };
  }

  /** The metres from one contour to the next. */
  get contourInterval() {
    return roundNumber(this.#editor.rig.span / 150);
  }

  update() {
    const { world: { settings }, look: { values: look }, rig, terrain } = this.#editor;
    const { origin } = this.#editor.stage;
    const uniforms = this.#uniforms;
    const shore = look.water ? look.level : settings.base;
    uniforms.spacing.value = settings.spacing;
    uniforms.shore.value = shore;
    // Ground above the world's range of heights would be nothing but snow.
    const highest = terrain.shown.reduce(
      (most, { high }) => Math.max(most, high - shore), 64 * settings.spacing);
    uniforms.summit.value = Math.max(settings.height_range[1], shore + 1.45 * highest);
    uniforms.water.value = Number(look.water);
    uniforms.contour.value = look.contours ? this.contourInterval : 0;
    uniforms.block.value = look.grid ? BLOCK * settings.spacing : 0;
    uniforms.eye.value.copy(rig.camera.position).sub(origin);
    const [x0, y0, x1] = this.#paint.update();
    uniforms.paintSquare.value.set(x0 - origin.x, y0 - origin.y, x1 - x0);
  }
}
