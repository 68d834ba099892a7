
const CONFIG = {
    responsive: true, displaylogo: false, typesetMath: false, showTips: false, doubleClick: "reset",
    modeBarButtons: [["zoom2d", "pan2d", "autoScale2d", "toImage"]], toImageButtonOptions: { scale: 2, filename: "plot" },
};

function baseLayout(series) {
    const legend = series.length > 1, beside = series.length > 8 || series.map(({ name }) => name).join("").length > 100;
    return {
        margin: { l: 64, r: 16, t: legend && !beside ? 30 : 12, b: 44 },
        font: { family: getComputedStyle(document.body).fontFamily, size: 11, color: "#4a5866" },
        showlegend: legend,
        legend: beside ? {} : { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
        hovermode: "closest",
        hoverlabel: { bgcolor: "#fff", bordercolor: "#c5ced6", font: { color: "#17212b", size: 12 } },
    };
}

function drawNamedBars(element, plot) {
    const ys = new Scale(plot.y, plot.series.map(series => series.y), false);
    const labels = plot.series.flatMap(series => series.labels), shared = new Set(labels).size < labels.length;
    const layout = {
        ...baseLayout(shared ? plot.series : []),
        barmode: shared ? "group" : "overlay",
        bargap: 0.3,
        xaxis: ys.layout(Math.max(5, Math.round(element.clientWidth / 110))),
        yaxis: { type: "category", autorange: "reversed", automargin: true, ticks: "outside", ticklen: 6, tickcolor: "#fff", title: { text: plain(plot.x.label) } },
    };
    layout.margin.r = 64;
    if (ys.low < 0 && !ys.log) {
        // Room for the values that are written left of the bars.
        const high = Math.max(0, ys.high);
        layout.xaxis.range = [ys.low - (high - ys.low) * 90 / element.clientWidth, high].map(value => ys.place(value));
    }

    element.style.height = `${Math.min(1200, 90 + 24 * labels.length)}px`;
    return Plotly.newPlot(element, plot.series.map((series, index) => namedBars(series, index, ys)), layout, CONFIG);
}

// Only what the screen can show is handed to plotly, and it is chosen again after each zoom.
async function drawCurves(element, plot) {
    const ends = plot.lanes.flatMap(events => [events.start, events.start.map((start, index) => start + events.length[index])]);
    const xs = new Scale(plot.x, [...plot.series.map(series => series.x), ...ends], true);
    const ys = new Scale(plot.y, plot.series.map(series => series.y), false);
    const traces = (low, high) => {
        const column = columnOf(xs, low, high);
        return [
            ...plot.series.map((series, index) => ({ ...curve(series, plot.series, xs, ys, column), visible: element.data?.[index].visible ?? true })),
            ...plot.lanes.flatMap((events, row) => lane(events, row, xs, column, (high - low) / COLUMNS)),
        ];
    };

    const ticks = Math.max(5, Math.round(element.clientWidth / 90)), lanes = plot.lanes.length;
    const few = plot.series.every(series => series.style !== "Bars" || series.x.length <= FEW);
    const layout = { ...baseLayout(plot.series), barmode: few ? "group" : "overlay", bargap: few ? 0.2 : 0.05, xaxis: xs.layout(ticks), yaxis: ys.layout(8) };
    if (!xs.view.length && xs.high > xs.low && plot.series.some(series => series.x.length > MOST_BARS && series.style !== "Points")) {
        layout.xaxis.range = [xs.place(xs.low), xs.place(xs.high)];
    }

    if (lanes > 0) {
        const top = 230 / (230 + 18 * lanes);
        element.style.height = `${300 + 18 * lanes}px`;
        layout.yaxis.domain = [0, top - 0.01];
        layout.yaxis2 = {
            domain: [top, 1], range: [lanes - 0.5, -0.5], fixedrange: true, showgrid: false, zeroline: false, automargin: true,
            tickvals: plot.lanes.map((_, row) => row), ticktext: plot.lanes.map(events => `${plain(events.name)} (${events.count.toLocaleString("en")}) `),
        };
        layout.yaxis3 = { overlaying: "y", range: [0, 1], fixedrange: true, visible: false };
    }

    await Plotly.newPlot(element, traces(...(xs.view.length ? xs.view : [xs.low, xs.high])), layout, CONFIG);
    element.on("plotly_relayout", () => {
        const shown = (axis, scale) => (axis.autorange ? [scale.low, scale.high] : axis.range.map(place => scale.valueAt(place)));
        const { xaxis, yaxis } = element.layout;
        Object.assign(xaxis, xs.marks(...shown(xaxis, xs), ticks));
        Object.assign(yaxis, ys.marks(...shown(yaxis, ys), 8));
        Plotly.react(element, traces(...shown(xaxis, xs)), element.layout, CONFIG);
    });
}

async function drawAll() {
    const plots = JSON.parse(document.getElementById("plots").textContent);
    for (const [index, element] of document.querySelectorAll(".plot").entries()) {
        const plot = plots[index];
        if (!plot) {
            element.outerHTML = '<p class="notice">This plot is left out, to keep this report small.</p>';
            continue;
        }

        plot.series.forEach(series => Object.assign(series, { x: decode(series.x, Float64Array), y: decode(series.y, Float32Array) }));
        plot.lanes.forEach(events => Object.assign(events, { start: decode(events.start, Float64Array), length: decode(events.length, Float32Array) }));
        plot.lanes.sort((a, b) => b.count - a.count);

        // Bars that are only numbered, as hours are, stand upright on an ordinary axis.
        for (const series of plot.series.filter(({ style, labels }) => style === "Bars" && labels.length > 2 && labels.every((label, at) => Number(label) === Number(labels[0]) + at))) {
            Object.assign(series, { x: series.labels.map(Number), labels: [] });
        }

        const named = plot.series.length > 0 && plot.series.every(series => series.style === "Bars" && series.labels.length > 0);
        await (named ? drawNamedBars : drawCurves)(element, plot);

        // Lets the browser paint, so that the top of a long report shows at once.
        await new Promise(resume => setTimeout(resume));
    }

    document.body.dataset.drawn = "all";
}

drawAll();
