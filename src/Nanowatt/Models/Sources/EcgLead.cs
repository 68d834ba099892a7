using System.Numerics;
using Nanowatt.Signals;

namespace Nanowatt.Sources;

/// <summary>
/// One lead of a generated ECG. Each wave of a beat is a Gaussian pulse of the heart's dipole, and the lead sees its
/// projection. The axes point to the left, down and forward.
/// </summary>
internal sealed class EcgLead(EcgSource source, IReadOnlyList<Annotation> beats, int lead, NoiseStream random)
{
    public static readonly string[] Names = ["II", "I", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6"];

    // Seconds from its R wave within which all of a beat lies, and widths within which all of a wave does.
    private const double BeatReach = 1.2;
    private const double WaveReach = 6;

    // Einthoven's triangle, Goldberger's leads from it, and the chest leads in the horizontal plane.
    private static readonly Vector3[] Axes =
    [
        new(0.5f, 0.866f, 0),
        new(1, 0, 0),
        new(-0.5f, 0.866f, 0),
        new(-0.75f, -0.433f, 0),
        new(0.75f, -0.433f, 0),
        new(0, 0.866f, 0),
        new(-0.5f, 0, 1.1f),
        new(0, 0, 1.5f),
        new(0.7f, 0, 1.3f),
        new(1.2f, 0, 0.8f),
        new(1.4f, 0, 0.3f),
        new(1.2f, 0, -0.1f),
    ];

    private readonly NoiseStream noise = random.Fork("noise");
    private readonly NoiseStream phases = random.Fork("wander");
    private int firstBeat;

    public void Fill(long first, Span<double> samples)
    {
        double rate = source.SampleRate;
        double breathing = 2 * phases.Uniform(0);
        double drifting = 2 * phases.Uniform(1);
        for (int i = 0; i < samples.Length; i++)
        {
            double time = (first + i) / rate;
            samples[i] =
                source.Wander
                * ((0.6 * double.SinPi((0.5 * time) + breathing)) + (0.4 * double.SinPi((0.14 * time) + drifting)));
        }

        while (firstBeat < beats.Count && beats[firstBeat].Time + BeatReach < first / rate)
        {
            firstBeat++;
        }

        double end = (first + samples.Length) / rate;
        for (int beat = firstBeat; beat < beats.Count && beats[beat].Time - BeatReach < end; beat++)
        {
            AddBeat(beats[beat], first, samples);
        }

        noise.AddNormal(first, source.Noise, samples);
    }

    private void AddBeat(Annotation beat, long first, Span<double> samples)
    {
        // Bazett: the QT interval goes with the root of the beat interval.
        double time = beat.Time;
        double pace = Math.Sqrt(Math.Min(1.5, 60 / source.HeartRate));
        if (beat.Label == "V")
        {
            // A wide R and S, and an inverted T.
            AddWave(time, 0.026, new(-0.4f, 1.7f, 0.8f), first, samples);
            AddWave(time + 0.06, 0.024, new(0.2f, -0.6f, -0.3f), first, samples);
            AddWave(time + (0.3 * pace), 0.06 * pace, new(0.1f, -0.55f, -0.3f), first, samples);
            return;
        }

        // The P, Q, R, S and T waves.
        AddWave(time - (0.17 * pace), 0.024 * pace, new(0.08f, 0.11f, 0.03f), first, samples);
        AddWave(time - 0.028, 0.008, new(-0.1f, -0.07f, 0.15f), first, samples);
        AddWave(time, 0.01, new(0.7f, 0.75f, -0.35f), first, samples);
        AddWave(time + 0.03, 0.009, new(-0.12f, -0.2f, -0.4f), first, samples);
        AddWave(
            time + (0.27 * pace),
            0.05 * pace,
            new Vector3(0.7f, 0.75f, 0.6f) * (float)source.TWave,
            first,
            samples
        );
    }

    private void AddWave(double centre, double width, Vector3 dipole, long first, Span<double> samples)
    {
        double rate = source.SampleRate;
        double height = source.Amplitude * Vector3.Dot(dipole, Axes[lead]);
        long end = Math.Min(first + samples.Length, (long)Math.Ceiling((centre + (WaveReach * width)) * rate));
        for (long n = Math.Max(first, (long)Math.Ceiling((centre - (WaveReach * width)) * rate)); n < end; n++)
        {
            double distance = ((n / rate) - centre) / width;
            samples[(int)(n - first)] += height * Math.Exp(-0.5 * distance * distance);
        }
    }
}
