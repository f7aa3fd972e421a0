// What the browser must do by itself: Stop, noticing a lost link, and drawing on the charts.
window.basin = (() => {
  const LOST_MS = 2500;
  const STOP_MS = 1500;
  const NOT_DRIVING = "This console is not driving the tank. Another command is stopped at its own terminal.";
  let heardMs = performance.now() + LOST_MS; // the first word takes longer
  const flag = (name, on) => document.documentElement.classList.toggle(name, on);
  const rem = (count) => Math.round(count * parseFloat(getComputedStyle(document.documentElement).fontSize));

  setInterval(() => {
    const lost = performance.now() - heardMs > LOST_MS;
    flag("link-lost", lost);
    const alarm = document.querySelector(".emergency");
    document.title = alarm ? "EMERGENCY STOP" : lost ? "LINK LOST" : "roro-basin";
    if (alarm) beep();
  }, 500);

  let speaker;
  function beep() {
    speaker ??= new AudioContext();
    if (speaker.state !== "running") return speaker.resume(); // a browser is silent until its page has been clicked
    const tone = new OscillatorNode(speaker, { frequency: 880 });
    tone.connect(speaker.destination);
    tone.start();
    tone.stop(speaker.currentTime + 0.2);
  }

  return {
    seen: 0,
    rem,
    font: () => `${rem(0.9)}px Roboto, sans-serif`,
    ticks: (chart, values) => values.map((value) => String(+value.toPrecision(8)).replace("-", "−")),

    heard(seconds) {
      heardMs = performance.now();
      basin.seen = seconds;
      flag("link-lost", false);
      return rem(1);
    },

    // A late request is left to arrive: a stop is welcome whenever it comes.
    async stop() {
      const late = setTimeout(() => flag("stop-unheard", true), STOP_MS);
      const reply = await fetch("stop", { method: "POST", keepalive: true }).catch(() => null);
      clearTimeout(late);
      flag("stop-unheard", !reply?.ok);
      if (reply?.ok && (await reply.text()) === "idle")
        Quasar.Notify.create({ message: NOT_DRIVING, type: "warning", position: "center" });
    },

    range: (reach) => (chart, least, most) => {
      const spare = (most - least) * 0.08 || Math.abs(most) * 0.1 || 1;
      const [low, high] = [least === 0 && most > 0 ? 0 : least - spare, most + spare];
      return reach ? [Math.min(low, -reach), Math.max(high, reach)] : [low, high];
    },

    marks: ({ window, levels }) => (chart) => {
      const { ctx, bbox } = chart;
      const [left, right] = [bbox.left, bbox.left + bbox.width];
      ctx.save();
      if (window) {
        const [start, end] = window.map((time) => Math.min(right, Math.max(left, chart.valToPos(time, "x", true))));
        ctx.fillStyle = "#ffffff14";
        ctx.fillRect(left, bbox.top, start - left, bbox.height);
        ctx.fillRect(Math.max(start, end), bbox.top, right - Math.max(start, end), bbox.height);
      }
      for (const [level, colour] of [[0, "#ffffff30"], ...levels]) {
        const y = chart.valToPos(level, "y", true);
        ctx.fillStyle = colour;
        if (y >= bbox.top && y <= bbox.top + bbox.height) ctx.fillRect(left, y - 1, bbox.width, 2 * devicePixelRatio);
      }
      ctx.restore();
    },

    zoomable(chart) {
      const tell = (name, detail) => chart.root.dispatchEvent(new CustomEvent(name, { detail, bubbles: true }));
      const time = (event) => chart.posToVal(event.clientX - chart.over.getBoundingClientRect().left, "x");
      const readout = chart.over.appendChild(Object.assign(document.createElement("div"), { className: "readout" }));
      (chart.hooks.setCursor ??= []).push(({ cursor: { idx }, data: [times, values] }) => {
        readout.textContent = values[idx] == null ? "" : `${+values[idx].toPrecision(4)} at ${times[idx].toFixed(2)} s`;
      });
      chart.over.addEventListener("pointerdown", (down) => {
        const released = (up) => {
          if (Math.abs(up.clientX - down.clientX) < 5) tell("moment", time(down));
          else tell("zoom", [time(down), time(up)].sort((a, b) => a - b));
        };
        if (down.button === 0) document.addEventListener("pointerup", released, { once: true });
      });
    },
  };
})();
