using System.Runtime.CompilerServices;
using Nanowatt.Signals;

namespace Nanowatt.Sources;

/// <summary>The sound of one generated chest: the air of each breath, the heart's valves and the background.</summary>
internal sealed class Chest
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
        this.source = source;
        this.breaths = breaths;
        this.random = random;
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
        double beat = 60 / source.HeartRate;
        double systole = 0.33 * Math.Sqrt(beat);
        for (int i = 0; i < samples.Length; i++)
        {
            double time = (first + i) / source.SampleRate;
            while (breaths[breath + 1].Start <= time)
            {
                breath++;
            }

            var (start, depth) = breaths[breath];
            double share = (time - start) / (breaths[breath + 1].Start - start);
            double sinceBeat = time - (beat * Math.Floor(time / beat));
            double lung =
                (inhaling.At(share) * inhaled.Step(samples[i])) + (exhaling.At(share) * exhaled.Step(samples[i]));
            double valves = Thud(sinceBeat / 0.12) + (0.7 * Thud((sinceBeat - systole) / 0.09));
            samples[i] = (source.Level * depth * lung) + (source.HeartLevel * valves * heart.Step(thuds[i]));
        }

        random.Fork("background").AddNormal(first, source.Noise, samples);
    }

    // A smooth bump from 0 to 1.
    private static double Thud(double x) => x is > 0 and < 1 ? 16 * x * x * (1 - x) * (1 - x) : 0;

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
            below = Biquad.HighPass(low, rate);
            above = Biquad.LowPass(high, rate);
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
}
