using System.Runtime.CompilerServices;
using Nanowatt.Chains;
using Nanowatt.Parameters;
using Nanowatt.Signals;

namespace Nanowatt.Sources;

/// <summary>The normal sounds of auscultation.</summary>
internal enum LungSound
{
    /// <summary>Over the lung: low and soft, with a short, faint exhalation.</summary>
    Vesicular,

    /// <summary>The same with little air moving.</summary>
    Diminished,

    /// <summary>Over the large airways: high and loud, with a gap before a longer, louder exhalation.</summary>
    Bronchial,

    /// <summary>Between the two: both phases about as long, with no gap.</summary>
    Bronchovesicular,
}

[BlockType(
    "breath-sound",
    BlockRole.Source,
    "Lung sound as a stethoscope hears it, with heart sounds and noise. The start of each breath is its truth."
)]
internal sealed record BreathSoundSource : SourceParameters
{
    public const string Label = "breath";

    private static readonly string[] UsualNames = ["sound", "mic", "audio", "trach", "lung", "stetho", "envelope"];

    [Parameter("Breaths a minute.", Unit = "/min", Min = 1, Max = 120)]
    public double Rate { get; init; } = 15;

    [Parameter("The kind of lung sound.")]
    public LungSound Sound { get; init; }

    [Parameter("Sigma of each breath's length and depth.", Max = 0.3)]
    public double Variability { get; init; } = 0.03;

    [Parameter("The rms of vesicular sound at the height of inhaling, as a share of full scale.", Max = 1)]
    public double Level { get; init; } = 0.02;

    [Parameter("Heartbeats a minute.", Unit = "/min", Min = 20, Max = 240)]
    public double HeartRate { get; init; } = 72;

    [Parameter("The rms at the height of the first heart sound.", Max = 1)]
    public double HeartLevel { get; init; } = 0.1;

    [Parameter("The rms of the white background noise.", Max = 1)]
    public double Noise { get; init; } = 0.002;

    [Parameter("The rate at which it is computed.", Unit = "Hz", Min = 1000, Max = 192_000)]
    public double SampleRate { get; init; } = 4000;

    [Parameter("Its length.", Unit = "s", Min = 0.1, Max = 1e6)]
    public double Duration { get; init; } = 60;

    public override string Unit => "FS";

    public override int Suitability(Channel channel) =>
        base.Suitability(channel)
        + (Array.Exists(UsualNames, name => channel.Name.Contains(name, StringComparison.OrdinalIgnoreCase)) ? 2 : 0);

    /// <summary>The rate does not depend on the scale, so 1 V, 1 Pa, or 1 of any other unit is taken as full scale.</summary>
    public override double? Scale(string unit, ICollection<string> warnings)
    {
        double? factor = Units.Factor(unit, Unit)
            ?? Units.Factor(unit, "V")
            ?? Units.Factor(unit, "Pa")
            ?? Units.Factor(unit, SignalInfo.CodeUnit);
        if (factor is null)
        {
            warnings.Add(
                $"the channel is in '{unit}', which is no unit of sound, so 1 was taken as full scale. If it is the wrong channel, name another with --channel."
            );
        }

        return factor ?? 1;
    }

    public override Recording Generate(NoiseStream random, BenchSetup? drive)
    {
        NoiseStream lengths = random.Fork("lengths"),
            depths = random.Fork("depths");
        List<(double Start, double Depth)> breaths = [(-random.Fork("phase").Uniform(0) * 60 / Rate, 1)];
        while (breaths[^1].Start <= Duration + 1)
        {
            double length = 60 / Rate * Math.Max(0.3, 1 + (Variability * lengths.Normal(breaths.Count)));
            breaths.Add((breaths[^1].Start + length, Math.Exp(Variability * depths.Normal(breaths.Count))));
        }

        return new GeneratedRecording(
            $"generated {Spelling.Words(Sound.ToString(), '-')} sound, {Quantity.Format(Rate, "")} breaths a minute",
            [new Channel("sound", Unit, SampleRate, (long)Math.Round(Duration * SampleRate))],
            _ => new Chest(this, breaths, random).Fill,
            [
                .. breaths
                    .Where(breath => breath.Start >= 0 && breath.Start < Duration)
                    .Select(breath => new Annotation(breath.Start, 0, Label)),
            ]
        );
    }

    /// <summary>One phase of a breath: its place as shares of the cycle, its strength, and its band in hertz.</summary>
    private readonly record struct Phase(double Start, double Length, double Strength, double Low, double High)
    {
        // Sound follows the airflow, which is about a half sine.
        public double At(double share) =>
            share > Start && share < Start + Length ? Strength * double.SinPi((share - Start) / Length) : 0;
    }

    /// <summary>Noise of unit rms in a band.</summary>
    private struct BandNoise
    {
        private readonly double gain;
        private Biquad below;
        private Biquad above;

        public BandNoise(double low, double high, double rate)
        {
            const int Points = 4096;
            (below, above) = (Biquad.HighPass(low, rate), Biquad.LowPass(high, rate));
            double power = 0;
            for (int point = 0; point < Points; point++)
            {
                double frequency = (point + 0.5) / Points * rate / 2;
                power += Math.Pow((below.Response(frequency, rate) * above.Response(frequency, rate)).Magnitude, 2);
            }

            gain = Math.Sqrt(Points / power);
        }

        public double Step(double white) => gain * above.Step(below.Step(white));
    }

    private sealed class Chest
    {
        private readonly BreathSoundSource source;
        private readonly List<(double Start, double Depth)> breaths;
        private readonly NoiseStream random;
        private readonly Phase inhaling;
        private readonly Phase exhaling;
        private BandNoise inhaled;
        private BandNoise exhaled;
        private BandNoise heart;
        private double[] thuds = [];
        private int breath;

        public Chest(BreathSoundSource source, List<(double Start, double Depth)> breaths, NoiseStream random)
        {
            (this.source, this.breaths, this.random) = (source, breaths, random);
            (inhaling, exhaling) = source.Sound switch
            {
                LungSound.Vesicular => (new Phase(0, 0.42, 1, 100, 500), new Phase(0.42, 0.2, 0.35, 100, 300)),
                LungSound.Diminished => (new Phase(0, 0.36, 0.3, 100, 400), new Phase(0.36, 0.15, 0.08, 100, 250)),
                LungSound.Bronchial => (new Phase(0, 0.33, 1.5, 200, 1000), new Phase(0.4, 0.45, 2.2, 200, 1200)),
                _ => (new Phase(0, 0.4, 1.2, 120, 800), new Phase(0.4, 0.4, 0.9, 120, 650)),
            };
            inhaled = new BandNoise(inhaling.Low, inhaling.High, source.SampleRate);
            exhaled = new BandNoise(exhaling.Low, exhaling.High, source.SampleRate);
            heart = new BandNoise(25, 100, source.SampleRate);
        }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Fill(long first, Span<double> samples)
        {
            thuds = thuds.Length < samples.Length ? new double[samples.Length] : thuds;
            Array.Clear(thuds);
            samples.Clear();
            random.Fork("air").AddNormal(first, 1, samples);
            random.Fork("heart").AddNormal(first, 1, thuds.AsSpan(0, samples.Length));
            double beat = 60 / source.HeartRate,
                systole = 0.33 * Math.Sqrt(beat);
            for (int i = 0; i < samples.Length; i++)
            {
                double time = (first + i) / source.SampleRate;
                while (breaths[breath + 1].Start <= time)
                {
                    breath++;
                }

                var (start, depth) = breaths[breath];
                double share = (time - start) / (breaths[breath + 1].Start - start),
                    sinceBeat = time - (beat * Math.Floor(time / beat));
                double lung =
                    (inhaling.At(share) * inhaled.Step(samples[i])) + (exhaling.At(share) * exhaled.Step(samples[i]));
                double valves = Thud(sinceBeat / 0.12) + (0.7 * Thud((sinceBeat - systole) / 0.09));
                samples[i] = (source.Level * depth * lung) + (source.HeartLevel * valves * heart.Step(thuds[i]));
            }

            random.Fork("background").AddNormal(first, source.Noise, samples);
        }

        // A smooth bump from 0 to 1.
        private static double Thud(double x) => x is > 0 and < 1 ? 16 * x * x * (1 - x) * (1 - x) : 0;
    }
}
