using System.Runtime.CompilerServices;
using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Parameters;
using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Vitals.Contact;

[BlockType(
    "mains",
    BlockRole.Detector,
    "Measures the mains hum in the worst channel, over the whole run. It passes its input on unchanged."
)]
internal sealed record MainsParameters : BlockParameters
{
    [Parameter(
        "The frequency to measure; auto for that of the electrodes, or 50 Hz.",
        Unit = "Hz",
        Min = 10,
        Max = 1000
    )]
    public double? Frequency { get; init; }

    public override bool TakesManyChannels => true;

    internal override IReadOnlyList<Port> Listens => [BodyMains.Port];

    public override Block Build(BlockContext context) => new MainsMeter(this, context);
}

internal sealed class MainsMeter : Block
{
    private readonly BlockContext context;
    private readonly BodyMains? body;
    private readonly double frequency;
    private readonly LockIn[] channels;

    public MainsMeter(MainsParameters parameters, BlockContext context)
    {
        this.context = context;
        body = context.Listen(BodyMains.Port);
        frequency = parameters.Frequency ?? body?.Frequency ?? 50;
        channels =
        [
            .. Output.Channels.Select(_ =>
                new LockIn(frequency, Output).Open((long)Math.Ceiling(context.Run.Duration * Output.Rate))
            ),
        ];
        if (2 * frequency >= Output.Rate)
        {
            context.Warn(
                $"at {Quantity.Format(Output.Rate, "S/s")} the hum aliases onto the signal, "
                    + "and its level is not reliable. Raise the sample rate."
            );
        }
    }

    public override SignalInfo Output => context.Input;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Chunk Process(Chunk input)
    {
        var info = Output;
        for (int channel = 0; channel < channels.Length; channel++)
        {
            foreach (double value in input[channel])
            {
                channels[channel].Add(info.ToSource(value));
            }
        }

        return input;
    }

    public override IEnumerable<Finding> Findings() =>
        [
            new MainsFinding(
                frequency,
                channels.Max(channel => channel.Phasor.Magnitude),
                frequency == body?.Frequency ? body.Voltage(context.Run.Start + (context.Run.Duration / 2)) : null
            ),
        ];
}

/// <summary>The hum's peak, referred to the input, and the body's halfway through the run.</summary>
internal sealed record MainsFinding(double Frequency, double Pickup, double? Body) : Finding
{
    public override string Key => "mains";

    public override void Write(Metrics group) =>
        group.Set("frequency_hz", Frequency).Set("pickup_v", Pickup).Set("body_v", Body);

    public override IEnumerable<Line> Describe() =>
        [
            new(
                "Mains",
                $"{Quantity.Format(Pickup, "V")} peak at "
                    + Quantity.Format(Frequency, "Hz")
                    + (Body > 0 ? $", with {Quantity.Format(Body, "V")} on the body" : "")
            ),
        ];

    public override Finding? Pool(IReadOnlyList<Finding> findings) =>
        findings.Cast<MainsFinding>().MaxBy(finding => finding.Pickup);
}
