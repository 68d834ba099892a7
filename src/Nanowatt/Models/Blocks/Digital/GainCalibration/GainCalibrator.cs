using System.Runtime.CompilerServices;
using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Parameters;
using Nanowatt.Results;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Digital.GainCalibration;

[BlockType(
    "gain-calibration",
    BlockRole.Digital,
    "Measures each channel's gain on the calibration tone, evens the gains out, "
        + "and subtracts the first channel from the others."
)]
internal sealed record GainCalibrationParameters : LogicParameters
{
    [Parameter("The fraction bits of each channel's gain coefficient.", Min = 1, Max = 32)]
    public int Bits { get; init; } = 15;

    [Parameter(
        "The energy to correct one sample, for each of those bits; auto takes it from the process.",
        Unit = "J",
        Max = 1e-6
    )]
    public double? EnergyPerBit { get; init; }

    public override bool TakesManyChannels => true;

    internal override IReadOnlyList<Port> Listens => [CalibrationToneParameters.Port, BodyMains.Port];

    public override Block Build(BlockContext context) => new GainCalibrator(this, context);
}

/// <summary>
/// After the tone it measures the hum that is left in each difference, with and without the coefficients.
/// </summary>
internal sealed class GainCalibrator : Block
{
    private readonly GainCalibrationParameters parameters;
    private readonly BlockContext context;
    private readonly long toneSamples;
    private readonly LockIn[] tones;
    private readonly LockIn[] plain;
    private readonly LockIn[] corrected;
    private readonly double[] coefficients;
    private readonly double bitEnergy;
    private readonly Chunk output;

    public GainCalibrator(GainCalibrationParameters parameters, BlockContext context)
    {
        this.parameters = parameters;
        this.context = context;
        var input = context.Input;
        var tone = context.Listen(CalibrationToneParameters.Port)
            ?? throw context.Error("it needs a test tone. Put a calibration-tone block before the amplifiers.");
        if (input.Channels.Count < 2)
        {
            throw context.Error("it needs two channels or more. Name them with --channel.");
        }

        if (tone.Frequency > 0.4 * input.Rate)
        {
            throw context.Error("the tone is too fast for the sample rate. Sample at 2.5 times its frequency or more.");
        }

        if (tone.Duration * tone.Frequency < 4)
        {
            throw context.Error("the tone has under four cycles. Lengthen it.");
        }

        if (context.Run.Duration < tone.Duration + 1)
        {
            throw context.Error(
                "the run must last a second longer than the tone. Run for longer, or shorten the tone."
            );
        }

        toneSamples = (long)Math.Ceiling(tone.Duration * input.Rate);

        // Each channel keeps its coefficient and the two sums of its tone, which take two products a sample.
        var work = new Workload(Workload.BitsOf(input), 2 * input.Rate * input.Channels.Count)
        {
            CoefficientBits = parameters.Bits,
            MemoryBits = input.Channels.Count * (parameters.Bits + (2 * 32)),
        };
        bitEnergy = new Datapath(context, work).Book("energy_per_bit", parameters.EnergyPerBit, 1.0 / parameters.Bits);
        context.Energy("lock_in").Spend(bitEnergy * parameters.Bits * 2 * toneSamples * input.Channels.Count);

        double mains = context.Listen(BodyMains.Port)?.Frequency ?? 50;
        LockIn[] Meters(double frequency) => [.. input.Channels.Select(_ => new LockIn(frequency, input))];
        tones = Meters(tone.Frequency);
        plain = Meters(mains);
        corrected = Meters(mains);
        Array.ForEach(tones, meter => meter.Open(toneSamples));
        coefficients = [.. tones.Select(_ => 1.0)];
        output = new Chunk(
            input.Scaled(1 / input.Gain, "V") with
            {
                Offset = 0,
                Channels = [.. input.Channels.Skip(1).Select(name => $"{name} - {input.Channels[0]}")],
                BitsPerSample = input.BitsPerSample,
            }
        );
    }

    public override SignalInfo Output => output.Info;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Chunk Process(Chunk input)
    {
        output.Begin(input.Length);
        for (int i = 0; i < input.Length; i++)
        {
            if (input.Position + i == toneSamples)
            {
                Calibrate();
            }

            double first = context.Input.ToSource(input[0][i]);
            tones[0].Add(first);
            plain[0].Add(first);
            for (int channel = 1; channel < tones.Length; channel++)
            {
                double volts = context.Input.ToSource(input[channel][i]);
                tones[channel].Add(volts);
                plain[channel].Add(volts - first);
                output[channel - 1][i] = (coefficients[channel] * volts) - first;
                corrected[channel].Add(output[channel - 1][i]);
            }
        }

        context.Energy("multiplier").Spend(bitEnergy * parameters.Bits * output.Length * output.Channels);
        return output;
    }

    public override IEnumerable<Finding> Findings()
    {
        // Without mains on the body there is nothing to measure rejection with.
        double? body = context.Listen(BodyMains.Port)?.Voltage(context.Run.Start + context.Run.Duration);
        double common = body > 0 ? plain[0].Phasor.Magnitude : double.NaN;
        double Rejection(LockIn[] differences) =>
            Physics.AmplitudeToDb(common / differences.Skip(1).Max(meter => meter.Phasor.Magnitude));
        return [new GainCalibrationFinding(coefficients, Rejection(plain), Rejection(corrected))];
    }

    private void Calibrate()
    {
        long rest = (long)(context.Run.Duration * Output.Rate) - toneSamples;
        for (int channel = 0; channel < tones.Length; channel++)
        {
            double ratio = tones[0].Phasor.Magnitude / tones[channel].Phasor.Magnitude;
            coefficients[channel] = double.IsFinite(ratio)
                ? Math.ScaleB(Math.Round(Math.ScaleB(ratio, parameters.Bits)), -parameters.Bits)
                : 1;
            plain[channel].Open(rest);
            corrected[channel].Open(rest);
        }
    }
}

/// <summary>
/// The coefficients, and the worst channel's common-mode rejection at the mains frequency without and with them.
/// </summary>
internal sealed record GainCalibrationFinding(double[] Coefficients, double Before, double After) : Finding
{
    public override string Key => "gain_calibration";

    public override Line Headline => new("CMRR", Quantity.Fixed(After, "dB"));

    public override void Write(Metrics group) =>
        group.Set("cmrr_db", After).Set("uncalibrated_cmrr_db", Before).Set("coefficients", Coefficients);

    public override IEnumerable<Line> Describe() =>
        [
            Headline with
            {
                Text =
                    $"{Headline.Text} after calibration, {Quantity.Fixed(Before, "dB")} before; "
                    + $"the gains spanned {Quantity.Percent(Coefficients.Max() - Coefficients.Min(), 2)}",
            },
        ];
}
