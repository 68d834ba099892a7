using System.Runtime.CompilerServices;
using Nanowatt.Measurements;
using Nanowatt.Measurements.Linearity;
using Nanowatt.Signals;

namespace Nanowatt.Benches;

/// <summary>Drives a converter with one slow ramp that overdrives both ends of its range, and counts its codes as they come.</summary>
internal sealed class RampTest : ISignalSink
{
    private const int UsualHits = 256;
    private const int UsualMostSamples = 1 << 21;
    private const int LeastHits = 8;
    private const double Overdrive = 1.04;

    private static readonly HashSet<string> NoKeys = [];

    private readonly Fixture fixture;
    private readonly ToneGenerator? settling;
    private readonly CodeRange range = new(1, 0);
    private readonly long lead;
    private readonly long length;
    private readonly long firstCounted;
    private readonly long counted;
    private readonly double slope;
    private CodeHistogram histogram = new(0, 0);
    private List<double>? kept;

    public RampTest(Fixture fixture, BenchOptions options)
    {
        var (setup, output, source) = (fixture.Setup, fixture.Output, fixture.Source);
        this.fixture = fixture;
        int? asked = options.HitsPerCode ?? setup.HitsPerCode;
        Obstacle =
            fixture.Tested > 0 ? "a ramp needs the converter alone"
            : output is not { Unit: SignalInfo.CodeUnit, Codes: not null }
            || setup.HitsPerCode == 0
            || setup.Modulate is not null
                ? "its output is no fixed staircase of its input"
            : asked is null && (setup.Bandwidth < output.Rate / 2 || output.Rate < setup.Rate) ? "it is oversampled"
            : asked == 0 || options.Analysis.Stimulus is Stimulus.Sine or Stimulus.TwoTone ? "no ramp was asked for"
            : output.Codes.Bits < 3 ? "it has too few codes"
            : output.Codes.Bits > CodeRange.MostCountedBits ? "it has too many codes to count"
            : asked is null && UsualMostSamples >> output.Codes.Bits < LeastHits
                ? "the ramp would be long; ask for it with --hits-per-code"
            : null;
        if (Obstacle is not null)
        {
            return;
        }

        // A converter that calibrates in the background settles on the tone that it was tested with.
        int bits = output.Codes!.Bits;
        range = new CodeRange(
            bits,
            output.Offset + (output.Gain * setup.Centre) < Math.ScaleB(1, bits - 2) ? -Math.ScaleB(1, bits - 1) : 0
        );
        settling =
            setup.Settling > 0
                ? new ToneGenerator(
                    fixture,
                    [setup.Tone ?? output.Rate / 20.1],
                    setup.Amplitude ?? ToneTest.UsualAmplitude
                )
                : null;
        double seconds =
            Overdrive * range.Count * (asked ?? Math.Min(UsualHits, UsualMostSamples >> bits)) / output.Rate;
        lead = (long)Math.Ceiling(setup.Settling * source.Rate);
        length = lead + (long)Math.Ceiling(seconds * source.Rate);
        slope = 2 * Overdrive * setup.FullScale / seconds;

        // The first hundredth is left out, while the converter recovers from the jump to the ramp's foot.
        firstCounted = (long)Math.Ceiling((source.TimeOf(lead) + (seconds / 100) - output.Start) * output.Rate);
        counted = (long)(0.98 * seconds * output.Rate);
    }

    /// <summary>Why there is no ramp; null if there is one.</summary>
    public string? Obstacle { get; }

    public StaticFigures Test(Die die, bool keepsCodes)
    {
        if (Obstacle is not null)
        {
            return new StaticFigures(Obstacle);
        }

        var output = fixture.Output;
        (histogram, kept) = (
            new CodeHistogram((long)range.Lowest, (long)(range.Lowest + range.Count - 1)),
            keepsCodes && counted <= BenchOptions.MostSamples ? [] : null
        );
        var run = fixture.Start(die.Seed, length, NoKeys);
        run.Tap(fixture.OutputBlock, this);
        Fixture.Drive(run, length, Fill);
        die.Capture ??= kept is null ? null : new Capture(kept.ToArray()) { Rate = output.Rate, Bits = range.Bits };

        // With m samples below it, a transition lies half a sample before the next.
        double first = output.Offset + (output.Gain * LevelAt(output.TimeOf(firstCounted - 0.5)));
        return new StaticFigures(
            histogram.UnderRamp()?.Scaled(output.Gain * slope / output.Rate, first) is { } found
                ? found with
                {
                    IsAbsolute = true,
                }
                : null,
            range,
            "ramp"
        );
    }

    public void Write(Chunk chunk)
    {
        var codes = chunk[0][
            (int)Math.Clamp(firstCounted - chunk.Position, 0, chunk.Length)..(int)
                Math.Clamp(firstCounted + counted - chunk.Position, 0, chunk.Length)
        ];
        histogram.Add(codes);
        kept?.AddRange(codes);
    }

    private double LevelAt(double time) =>
        fixture.Setup.Centre - (Overdrive * fixture.Setup.FullScale) + (slope * (time - fixture.Source.TimeOf(lead)));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(Chunk piece)
    {
        int start = (int)Math.Clamp(lead - piece.Position, 0, piece.Length);
        if (start > 0)
        {
            settling!.Fill(piece);
        }

        var values = piece[0];
        double foot = LevelAt(fixture.Source.TimeOf(piece.Position)),
            rise = slope / fixture.Source.Rate;
        for (int i = start; i < values.Length; i++)
        {
            values[i] = foot + (rise * i);
        }

        if (piece.Info.HasSlope)
        {
            piece.Slope[start..].Fill(slope);
        }
    }
}
