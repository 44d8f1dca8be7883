// Notes the words and the level lines that each canvas draws, since no element stands for them.
{
  const pen = CanvasRenderingContext2D.prototype;
  const before = (name, note) => {
    const draw = pen[name];
    pen[name] = function (...args) {
      note(this, (this.canvas.drawn ??= { words: [], lines: [] }), ...args);
      return draw.apply(this, args);
    };
  };
  const box = (context, x, y, x2, y2) => {
    const place = (x, y) => context.getTransform().transformPoint({ x, y });
    const { left, right, top, bottom } = DOMQuad.fromQuad({
      p1: place(x, y), p2: place(x2, y), p3: place(x2, y2), p4: place(x, y2),
    }).getBounds();
    return { left, right, top, bottom };
  };
  const apart = (a, b) =>
    a.right < b.left || b.right < a.left || a.bottom < b.top || b.bottom < a.top;

  // To redraw a part, Vega clips the canvas to it and then clears everything.
  before("rect", (context, drawn, ...rect) => (drawn.rect = rect));
  before("clip", (context, drawn) => {
    const [x, y, width, height] = drawn.rect ?? [];
    drawn.clip = box(context, x, y, x + width, y + height);
  });
  before("restore", (context, drawn) => (drawn.clip = null));
  before("clearRect", (context, drawn) => {
    const kept = (item) => drawn.clip && apart(item, drawn.clip);
    Object.assign(drawn, { words: drawn.words.filter(kept), lines: drawn.lines.filter(kept) });
  });

  before("moveTo", (context, drawn, x, y) => (drawn.start = { x, y }));
  before("lineTo", (context, drawn, x, y) => {
    const { start } = drawn;
    if (start?.y === y && Math.abs(x - start.x) > 100) {
      drawn.lines.push(box(context, start.x, y, x, y));
    }
    drawn.start = null;
  });
  before("fillText", (context, drawn, text, x, y) => {
    const ink = context.measureText(text);
    const middle = y - context.measureText("0").actualBoundingBoxAscent / 2;
    const centre = box(context, x, middle, x, middle);
    const [...under] = context.getImageData(centre.left, centre.top, 1, 1).data;
    drawn.words.push({
      text,
      under,
      colour: context.fillStyle,
      middle: centre.top,
      ...box(
        context,
        x - ink.actualBoundingBoxLeft,
        y - ink.actualBoundingBoxAscent,
        x + ink.actualBoundingBoxRight,
        y + ink.actualBoundingBoxDescent,
      ),
    });
  });
}
