using System.Runtime.CompilerServices;
using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Parameters;
using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Vitals.Contact;

[BlockType(
    "lead-off",
    BlockRole.Detector,
    "Finds the electrodes' impedance from their test current and flags a loose one. "
        + "It puts out its input with the test tone notched out."
)]
internal sealed record LeadOffParameters : BlockParameters
{
    [Parameter(
        "The impedance of the two electrodes in series above which the lead is off.",
        Unit = "Ω",
        Min = 1,
        Max = 1e12
    )]
    public double Threshold { get; init; } = 1e6;

    [Parameter("The time that each measurement takes.", Unit = "s", Min = 0.01, Max = 100)]
    public double Window { get; init; } = 0.1;

    internal override IReadOnlyList<Port> Listens => [ContactTest.Port];

    public override Block Build(BlockContext context) => new LeadOffDetector(this, context);
}

internal sealed class LeadOffDetector : Block
{
    private const double NotchQ = 5;
    private const double FewestCycles = 4;

    private readonly LeadOffParameters parameters;
    private readonly BlockContext context;
    private readonly ContactTest contact;
    private readonly LockIn tone;
    private readonly long window;
    private readonly Intervals off = new();
    private readonly PeakTrace? trace;
    private readonly Chunk output;
    private Biquad notch;
    private double goodSum;
    private long goodCount;

    public LeadOffDetector(LeadOffParameters parameters, BlockContext context)
    {
        this.parameters = parameters;
        this.context = context;
        contact = context.Listen(ContactTest.Port)
            ?? throw context.Error("it needs electrodes above it that have a test current. Set their test_current.");
        var input = context.Input;
        double frequency = contact.Frequency;
        if (frequency > 0.4 * input.Rate)
        {
            throw context.Error(
                "the test tone is too fast for the sample rate. "
                    + "Sample at 2.5 times the electrodes' test_frequency or more."
            );
        }

        if (frequency * parameters.Window < FewestCycles)
        {
            throw context.Error("its window holds under four cycles of the test tone. Lengthen window.");
        }

        window = (long)Math.Round(parameters.Window * input.Rate);
        tone = new LockIn(frequency, input).Open(window);
        notch = Biquad.Notch(frequency, input.Rate, NotchQ);
        if (input.IsRetuned)
        {
            context.Warn(
                "the amplifier is switched or retuned during the run, so later impedances are wrong. "
                    + "Write its registers before the run."
            );
        }

        trace = context.Run.KeepsTraces ? new PeakTrace() : null;
        output = new Chunk(input with { HasCommonMode = false, HasSlope = false });
    }

    public override SignalInfo Output => output.Info;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Chunk Process(Chunk input)
    {
        Span<double> values = input[0];
        Span<double> clean = output.Begin(input.Length)[0];
        if (input.Position == 0 && input.Length > 0)
        {
            notch.Settle(values[0]);
        }

        double? top = Output.Unit == SignalInfo.CodeUnit ? Math.ScaleB(1, Output.Codes!.Bits) - 1 : null;
        for (int i = 0; i < values.Length; i++)
        {
            double notched = notch.Step(values[i]);
            clean[i] = top is { } most ? Math.Clamp(Math.Round(notched), 0, most) : notched;
            if (tone.Add(Output.ToSource(values[i])))
            {
                Judge(
                    input.Position + i + 1,
                    tone.Phasor.Magnitude / context.Input.Passed(contact.Frequency) / contact.Current
                );
                tone.Open(window);
            }
        }

        return output;
    }

    public override IEnumerable<Finding> Findings() =>
        [
            new LeadOffFinding(
                off,
                goodSum / goodCount,
                contact.LooseAt,
                parameters.Threshold,
                trace?.ToSeries("measured", SeriesStyle.Steps)
            ),
        ];

    private void Judge(long end, double impedance)
    {
        double start = Math.Max(context.Run.Start, Output.TimeOf(end - window));
        trace?.Add(start, impedance);
        if (impedance > parameters.Threshold)
        {
            off.Add(start, Output.TimeOf(end));
            return;
        }

        goodSum = goodSum + impedance;
        goodCount = goodCount + 1;
    }
}

/// <summary>When the lead was off, and the mean impedance while it was on.</summary>
internal sealed record LeadOffFinding(Intervals Off, double Impedance, double? LooseAt, double Threshold, Series? Trace)
    : Finding
{
    public override string Key => "lead_off";

    public override Line Headline =>
        new("Lead", First is { } first ? $"off from {Quantity.Fixed(first, "s")}" : "on throughout");

    public override IReadOnlyList<Annotation> Events =>
        [.. Off.Spans.Select(span => new Annotation(span.Start, span.End - span.Start, "lead off"))];

    private double? First => Off.Spans.Count > 0 ? Off.Spans[0].Start : null;

    public override void Write(Metrics group) =>
        group
            .Set("flagged", First is not null)
            .Set("first_s", First)
            .Set("off_s", Off.Duration)
            .Set("impedance_ohm", Impedance)
            .Set("true_first_s", LooseAt);

    public override IEnumerable<Line> Describe() =>
        [
            Headline with
            {
                Text =
                    Headline.Text
                    + (First is null ? "" : $", for {Quantity.Duration(Off.Duration)}")
                    + (LooseAt is null ? "" : $" (truly loose from {Quantity.Fixed(LooseAt, "s")})")
                    + $"; {Quantity.Format(Impedance, "Ω")} while on",
            },
        ];

    public override IEnumerable<Plot> Plots() =>
        Trace is not { X.Count: > 0 } trace
            ? []
            :
            [
                new Plot(
                    "Electrode impedance",
                    new Axis("Time", "s"),
                    new Axis("Impedance", "Ω"),
                    [
                        trace,
                        new Series("threshold", [trace.X[0], trace.X[^1]], [Threshold, Threshold], SeriesStyle.Dashed),
                    ]
                )
                {
                    Events = Events,
                },
            ];
}
