// Notes when the pointer was last released, and when each canvas was last drawn on.
addEventListener("pointerup", () => { window.clicked = performance.now() }, true);

for (const [kind, name] of [
  [CanvasRenderingContext2D, "clearRect"],
  [CanvasRenderingContext2D, "fillText"],
  [WebGL2RenderingContext, "drawElements"],
]) {
  const draw = kind.prototype[name];
  kind.prototype[name] = function (...values) {
    window.drawn = this.canvas.drawn = performance.now();
    return draw.apply(this, values);
  };
}

// Seconds from the click to the last drawing on screen, and to the last one anywhere on the page.
window.waits = () => {
  const onScreen = [...document.querySelectorAll("canvas")]
    .filter((canvas) => canvas.drawn && canvas.getBoundingClientRect().top < innerHeight)
    .map((canvas) => canvas.drawn);
  return [Math.max(...onScreen), window.drawn].map((time) => (time - window.clicked) / 1000);
};
