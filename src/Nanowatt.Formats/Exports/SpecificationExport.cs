using System.Text;
using Nanowatt.Chains;
using Nanowatt.Processes;
using Nanowatt.Signals;
using Nanowatt.Studies;

namespace Nanowatt.Formats.Exports;

/// <summary>
/// What each block's designer must build, as Markdown, with how far each figure moves over the corners.
/// </summary>
internal sealed class SpecificationExport
{
    // The last word of a key, and its unit.
    private static readonly Dictionary<string, string> KeyUnits = new()
    {
        ["v"] = "V",
        ["a"] = "A",
        ["w"] = "W",
        ["j"] = "J",
        ["f"] = "F",
        ["s"] = "s",
        ["m"] = "m",
        ["hz"] = "Hz",
        ["db"] = "dB",
        ["ohm"] = "Ω",
        ["siemens"] = "S",
    };

    private static readonly string[] Acronyms = ["sndr", "sfdr", "cmrr", "psrr", "nef", "dac"];

    private readonly StringBuilder text = new();
    private readonly List<CornerSurvey> corners;

    private SpecificationExport(List<CornerSurvey> corners) => this.corners = corners;

    private CornerSurvey Own => corners[0];

    public static string Text(ExportJob job)
    {
        IReadOnlyList<ChainBlock> blocks = job.Options.Block is null ? job.Chain.Blocks : [job.Block];
        var page = new SpecificationExport(CornerSurvey.All(job.Chain, blocks, job.Options.Seed));
        page.Introduce(job);
        foreach (var block in blocks)
        {
            page.Specify(block);
        }

        page.Own.Design.Write(job.Metrics);
        job.Lines.AddRange(page.Own.Design.Describe());
        job.Lines.Add(
            new(
                "Corners",
                Invariant($"feasible at {page.corners.Count(corner => corner.Run.Feasible)} of {page.corners.Count}")
            )
        );
        return page.text.ToString();
    }

    private static string Name(Process process) => Invariant($"{process.Corner}, {process.Temperature:0.#} °C");

    private static string Escape(string typed) =>
        string.Concat(
            typed.Select(letter =>
                letter switch
                {
                    _ when char.IsControl(letter) => " ",
                    '\\' or '`' or '*' or '_' or '[' or ']' or '<' or '>' or '|' or '&' or '#' or '~' => $"\\{letter}",
                    _ => $"{letter}",
                }
            )
        );

    private static (string Label, string Unit) Meaning(string key)
    {
        const string Density = "_v_per_root_hz";
        string name = key[(key.LastIndexOf('.') + 1)..];
        string[] words = name.Replace(Density, "_", StringComparison.Ordinal).Split('_');
        string? unit = name.EndsWith(Density, StringComparison.Ordinal)
            ? "V/√Hz"
            : KeyUnits.GetValueOrDefault(words[^1]);
        var spelt = words
            .SkipLast(unit is null ? 0 : 1)
            .Select(word => Acronyms.Contains(word) ? word.ToUpperInvariant() : word);
        return (string.Join(' ', spelt), unit ?? "");
    }

    private void Introduce(ExportJob job)
    {
        var process = Own.Process;
        var failing = corners.Where(corner => !corner.Run.Feasible).Select(corner => Name(corner.Process)).ToList();
        Paragraph($"# Specification of {Escape(job.Chain.Name)}");
        Paragraph(Escape(job.Chain.Outline()));
        Table(
            ["Process", "Corner", "Die", "Power", "Area", "Infeasible at"],
            [
                [
                    process.Name + (process.Technology.IsEstimate ? " (an estimate by scaling laws)" : ""),
                    Name(process),
                    Invariant($"{job.Options.Seed}"),
                    Quantity.Format(Own.Run.Power?.Total, "W"),
                    Invariant($"{Own.Design.Area * 1e6:G2} mm²"),
                    failing.Count == 0 ? "no corner" : string.Join("; ", failing),
                ],
            ]
        );
        Paragraph(
            Invariant(
                $"Lowest and highest are over this corner and every corner at {Pvt.Coldest} and {Pvt.Hottest} °C: "
            )
                + Invariant($"the margin that ")
                + "a figure needs.\nEach limit is given where it has least to spare. "
                + "Power is that of a run on the chain's generated signal."
        );
    }

    private void Specify(ChainBlock block)
    {
        BlockDesign? DesignIn(CornerSurvey corner) =>
            corner.Design.Blocks.FirstOrDefault(design => design.Block == block.Name);

        Paragraph($"## {Escape(block.Name)}");
        Paragraph(Escape($"{block.Type.Name}: {block.Type.Summary}"));
        List<string[]> figures = [];
        foreach (string key in CornerSurvey.BenchKeys)
        {
            Figure(
                figures,
                Meaning(key),
                corner => corner.Benches.GetValueOrDefault(block.Name)?.Number(key),
                " on the bench"
            );
        }

        foreach (string key in DesignIn(Own)?.Sizes.Keys.AsEnumerable() ?? [])
        {
            Figure(figures, Meaning(key), corner => DesignIn(corner)?.Sizes.GetValueOrDefault(key, double.NaN));
        }

        Figure(figures, ("power", "W"), corner => corner.Run.Metrics.Number($"power.blocks.{block.Name}"));
        if (DesignIn(Own) is { Area: > 0 and var area })
        {
            figures.Add(["area", Invariant($"{Quantity.Round(area * 1e12, 3):N0} µm²"), "", ""]);
        }

        Table(["Figure", "Value", "Lowest", "Highest"], figures);
        Limits([.. corners.Select(corner => (corner.Process, DesignIn(corner) ?? new BlockDesign(block.Name)))]);

        var parameters = block.Parameters;
        var settings = parameters
            .Declared()
            .Where(parameter => !parameter.IsList && parameter.ValueIn(parameters) is not null);
        Table(
            ["Setting", "Value", "Meaning"],
            [
                .. settings.Select(setting =>
                    new[] { setting.Key, setting.Format(setting.ValueIn(parameters)), setting.Description }
                ),
            ]
        );
    }

    private void Figure(
        List<string[]> rows,
        (string Label, string Unit) meaning,
        Func<CornerSurvey, double?> read,
        string place = ""
    )
    {
        if (read(Own) is { } own && double.IsFinite(own))
        {
            var all = corners.Select(read).OfType<double>().Where(double.IsFinite).ToList();
            string Show(double value) => Quantity.Format(value, meaning.Unit);
            bool moves = Show(all.Min()) != Show(all.Max());
            rows.Add([meaning.Label + place, Show(own), moves ? Show(all.Min()) : "", moves ? Show(all.Max()) : ""]);
        }
    }

    private void Limits(List<(Process Process, BlockDesign Design)> designs)
    {
        var margins = designs.SelectMany(at => at.Design.Margins, (at, margin) => (at.Process, Margin: margin));
        var tightest = margins.GroupBy(at => at.Margin.What, (_, same) => same.MinBy(at => at.Margin.Spare));
        static string[] Row(Process process, Margin margin) =>
            [
                margin.What,
                Quantity.Format(margin.Needed, margin.Unit),
                Quantity.Format(margin.Available, margin.Unit),
                margin switch
                {
                    { Unit: "dB" } => Quantity.Fixed(margin.Available - margin.Needed, "dB"),
                    { Spare: > 1 } => $"{Quantity.Format(margin.Spare + 1, "", 2)} times",
                    _ => Quantity.Percent(margin.Spare, 0),
                },
                Name(process),
            ];

        Table(["Limit", "Needs", "Has", "Margin", "At"], [.. tightest.Select(at => Row(at.Process, at.Margin))]);
        var violations = designs.SelectMany(
            at => at.Design.Violations,
            (at, violation) => (at.Process, Violation: violation)
        );
        foreach (var (process, violation) in violations.DistinctBy(at => at.Violation.Rule))
        {
            Paragraph($"**Infeasible at {Name(process)}:** {Escape(violation.Message)}");
        }
    }

    private void Paragraph(string markdown) => text.Append(text.Length > 0 ? "\n" : "").Append(markdown).Append('\n');

    private void Table(string[] headings, List<string[]> rows)
    {
        static string Row(IEnumerable<string> cells) => $"| {string.Join(" | ", cells.Select(Escape))} |";

        if (rows.Count > 0)
        {
            Paragraph(string.Join('\n', [Row(headings), Row(headings.Select(_ => "---")), .. rows.Select(Row)]));
        }
    }
}
