using System.Runtime.CompilerServices;
using Nanowatt.Chains;
using Nanowatt.Circuits;
using Nanowatt.Parameters;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.FrontEnds.BandPass;

[BlockType(
    "band-pass",
    BlockRole.FrontEnd,
    "A sound amplifier: a fourth-order high-pass against heart sounds, "
        + "a second-order low-pass, and a fixed or automatic gain."
)]
internal sealed record BandPassParameters : BlockParameters
{
    [Parameter("The gain; with `level` set, the most that it may reach.", Unit = "dB", Min = -40, Max = 120)]
    public double Gain { get; init; } = 50;

    [Parameter("The typical rectified output that the gain control keeps; 0 for a fixed gain.", Unit = "V", Max = 10)]
    public double Level { get; init; }

    [Parameter(
        "The gain control's time constant. It must be longer than a breath, or it flattens the breaths.",
        Unit = "s",
        Min = 0.01,
        Max = 1e4
    )]
    public double ControlTime { get; init; } = 30;

    [Parameter("The high-pass corner.", Unit = "Hz", Min = 1, Max = 2e4)]
    public double LowCorner { get; init; } = 200;

    [Parameter("The low-pass corner.", Unit = "Hz", Min = 10, Max = 5e4)]
    public double HighCorner { get; init; } = 1000;

    [Parameter("The input stage's current, which sets its noise.", Unit = "A", Min = 1e-12, Max = 1e-2)]
    public double Current { get; init; } = 200e-9;

    [Parameter("The input stage's noise efficiency factor.", Min = 1, Max = 100, Ideal = 0)]
    public double Nef { get; init; } = 3;

    [Parameter("The supply. The output clips at half of it, either way.", Unit = "V", Min = 0.2, Max = 30)]
    public double Supply { get; init; } = 0.6;

    public override string InputUnit => "V";

    public override double MinimumInputRate => 4 * HighCorner;

    public override string? Conflict() =>
        LowCorner >= HighCorner ? "low_corner is not below high_corner. Lower it." : null;

    public override Block Build(BlockContext context) => new BandPassAmplifier(this, context);
}

/// <summary>Noise, filters, gain, and the supply rails, in that order.</summary>
internal sealed class BandPassAmplifier : Block
{
    // Each pole is a transconductor on this capacitor. So, in effect, is each gain stage of 20 dB, at the top of the
    // band.
    private const double PoleCapacitance = 10e-12;
    private const double ControlStep = 0.02;

    // Automatic gain lets clicks clip by design, so only more than this share of the samples is trouble.
    private const double UsualClipping = 0.05;

    private readonly BandPassParameters parameters;
    private readonly BlockContext context;
    private readonly Chunk volts;
    private readonly NoiseStream noise;
    private readonly double noiseRms;
    private readonly double fullGain;
    private readonly int stepLength;
    private Biquad first;
    private Biquad second;
    private Biquad lowPass;
    private double gain;
    private double rectified;
    private double logLevel;
    private long clipped;

    public BandPassAmplifier(BandPassParameters parameters, BlockContext context)
    {
        this.parameters = parameters;
        this.context = context;
        noise = context.Random.Fork("noise");
        ;
        double rate = context.Input.Rate;
        first = Biquad.HighPass(parameters.LowCorner, rate, Biquad.ButterworthLowQ);
        second = Biquad.HighPass(parameters.LowCorner, rate, Biquad.ButterworthHighQ);
        ;
        lowPass = Biquad.LowPass(parameters.HighCorner, rate);
        fullGain = Physics.AmplitudeFromDb(parameters.Gain);
        gain = fullGain;
        noiseRms = NoiseCost.AmplifierDensity(parameters.Current, parameters.Nef) * Math.Sqrt(rate / 2);
        stepLength = (int)Math.Ceiling(ControlStep * rate);
        volts = new Chunk(
            context.Input.Scaled(fullGain, "V") with
            {
                Offset = 0,
                TracksSource = context.Input.TracksSource && parameters.Level == 0,
            }
        );

        double currentPerHertz = Math.Tau * PoleCapacitance * WeakInversion.PairVoltage;
        context.Energy("input_stage").Draw(parameters.Supply * parameters.Current);
        double poleHertz = (4 * parameters.LowCorner) + (2 * parameters.HighCorner);
        context.Energy("filter").Draw(parameters.Supply * currentPerHertz * poleHertz);
        double gainStages = Math.Max(1, parameters.Gain / 20);
        context.Energy("gain_stages").Draw(parameters.Supply * currentPerHertz * parameters.HighCorner * gainStages);
    }

    public override SignalInfo Output => volts.Info;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override Chunk Process(Chunk input)
    {
        var values = volts.Begin(input.Length)[0];
        input[0].CopyTo(values);
        if (input.Position == 0 && input.Length > 0)
        {
            first.Settle(values[0]);
        }

        noise.AddNormal(input.Position, noiseRms, values);
        for (int done = 0; done < values.Length; )
        {
            long position = input.Position + done;
            int count = (int)Math.Min(values.Length - done, stepLength - (position % stepLength));
            Amplify(values.Slice(done, count));
            done += count;
            if (parameters.Level > 0 && (position + count) % stepLength == 0)
            {
                Control((position + count) / stepLength);
            }
        }

        long samples = input.Position + input.Length;
        if (input.IsLast && (parameters.Level == 0 || clipped > UsualClipping * samples))
        {
            context.WarnOfClipping(clipped, samples);
        }

        return volts;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Amplify(Span<double> values)
    {
        // Local copies stay in registers.
        var (a, b, c) = (first, second, lowPass);
        double sum = rectified;
        double factor = gain;
        double rail = parameters.Supply / 2;
        int over = 0;
        for (int i = 0; i < values.Length; i++)
        {
            double filtered = c.Step(b.Step(a.Step(values[i])));
            double amplified = factor * filtered;
            sum += Math.Abs(filtered);
            over += Math.Abs(amplified) > rail ? 1 : 0;
            values[i] = double.ClampNative(amplified, -rail, rail);
        }

        (first, second, lowPass) = (a, b, c);
        rectified = sum;
        clipped += over;
    }

    // The loop averages decibels, so a knock hardly moves it. It starts fast, as the mean of all that it has heard.
    private void Control(long steps)
    {
        double heard = Math.Log(Math.Max(rectified / stepLength, 0.01 * parameters.Level / fullGain));
        logLevel += (heard - logLevel) * Math.Clamp(ControlStep / parameters.ControlTime, 1.0 / steps, 1);
        gain = Math.Min(fullGain, parameters.Level / Math.Exp(logLevel));
        rectified = 0;
    }
}
