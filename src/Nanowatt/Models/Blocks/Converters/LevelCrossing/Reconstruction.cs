using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Nanowatt.Chains;
using Nanowatt.Parameters;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Converters.LevelCrossing;

internal enum Interpolation
{
    Hold,
    Line,
    Spline,
    Polynomial,
}

[BlockType(
    "reconstruction",
    BlockRole.Converter,
    "Makes a uniformly sampled waveform of level crossings, and removes their drift. It draws no power."
)]
internal sealed record ReconstructionParameters : BlockParameters
{
    [Parameter("The curve between events.")]
    public Interpolation Method { get; init; } = Interpolation.Spline;

    [Parameter(
        "The order of the polynomial, which passes through one event more than this.",
        Min = 3,
        Max = CrossingCurve.HighestOrder
    )]
    public int Order { get; init; } = 3;

    [Parameter("The output's rate; auto is that of the converter's input.", Unit = "Hz", Min = 0.01, Max = 1e10)]
    public double? SampleRate { get; init; }

    [Parameter(
        "The corner of the first-order filter that removes drift; auto is the rate over 4000, and 0 is none.",
        Unit = "Hz",
        Max = 1e8
    )]
    public double? HighPass { get; init; }

    [Parameter(
        "Whether the imbalance between steps up and steps down is estimated, and its drift taken out before the filter."
    )]
    public bool Balance { get; init; }

    public override Timing? InputTiming => Timing.Events;

    public override string InputUnit => SignalInfo.CodeUnit;

    public override Block Build(BlockContext context) => new Reconstruction(this, context);
}

/// <summary>
/// Samples the curve through the crossings at its own clock. Before the first event and after the last, the level is
/// held.
/// </summary>
internal sealed class Reconstruction : Block
{
    private const long MostSamplesInAPiece = 100_000_000;

    private readonly BlockContext context;
    private readonly CrossingCurve curve;
    private readonly StepBalance? balance;
    private readonly CodeScale scale;
    private readonly Chunk output;
    private readonly long length;
    private Biquad drift;
    private int segment;

    public Reconstruction(ReconstructionParameters parameters, BlockContext context)
    {
        var input = context.Input;
        double rate = parameters.SampleRate ?? input.Rate;
        double corner = parameters.HighPass ?? rate / 4000;
        if (corner > rate / 4)
        {
            throw context.Error(
                $"high_pass is above a quarter of its rate of {Quantity.Format(rate, "Hz")}. "
                    + "Lower it, or raise sample_rate."
            );
        }

        this.context = context;
        scale = input.Codes!;
        balance = parameters.Balance ? new StepBalance() : null;
        curve = new CrossingCurve(parameters.Method, parameters.Order);
        drift = corner > 0 ? Biquad.FirstOrderHighPass(corner, rate) : Biquad.Through;
        output = new Chunk(
            input.Scaled(scale.Lsb, "V", scale.Zero) with
            {
                Timing = Timing.Uniform,
                Rate = rate,
                HighPass = Math.Max(input.HighPass, corner),
            }
        );
        length = (long)Math.Ceiling((context.Run.Duration * rate) - 1e-6);
    }

    public override SignalInfo Output => output.Info;

    public override Chunk Process(Chunk input)
    {
        if (balance is null)
        {
            curve.Add(input.Times, input[0], input.IsLast);
        }
        else
        {
            balance.Correct(input.Times, input[0], input.IsLast);
            curve.Add(
                CollectionsMarshal.AsSpan(balance.Times),
                CollectionsMarshal.AsSpan(balance.Levels),
                input.IsLast
            );
        }

        output.Begin();

        // One sample short of the known curve, so that rounding cannot carry a sample past it.
        double known = ((curve.KnownUntil - Output.Start) * Output.Rate) - 1;
        long end = input.IsLast ? length : (long)Math.Clamp(known, output.Position, length);
        if (end - output.Position > MostSamplesInAPiece)
        {
            throw context.Error(
                $"there is no event for {Quantity.Duration((end - output.Position) / Output.Rate)}, "
                    + "which is too long to fill. Lower sample_rate, or the converter's step."
            );
        }

        output.Resize((int)(end - output.Position));
        var values = output[0];
        Sample(values);
        if (output.Position == 0 && !values.IsEmpty)
        {
            drift.Settle(values[0]);
        }

        drift.Process(values, values);
        segment -= curve.Forget(segment);
        return output;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Sample(Span<double> values)
    {
        var info = Output;
        long position = output.Position;
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = scale.Zero + (scale.Lsb * curve.At(info.TimeOf(position + i), ref segment));
        }
    }
}
