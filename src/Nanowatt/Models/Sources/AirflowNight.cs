using System.Runtime.CompilerServices;
using Nanowatt.Signals;

namespace Nanowatt.Sources;

/// <summary>One generated night: its events, and the flow and the saturation that go with them.</summary>
internal sealed class AirflowNight
{
    // Shares of a breath's period; the rest is the pause after breathing out.
    private const double Inhaling = 0.4,
        Exhaling = 0.45;

    // Seconds.
    private const double Closing = 0.5,
        GaspDecay = 5,
        WanderPeriod = 5400,
        HeartPeriod = 0.93,
        CirculationDelay = 15,
        Resaturation = 6;

    private readonly AirflowSource source;
    private readonly NoiseStream random;
    private readonly Episode[] episodes;

    public AirflowNight(AirflowSource source, NoiseStream random)
    {
        (this.source, this.random) = (source, random);
        episodes = Plan();
    }

    public Recording Recording()
    {
        Channel flow = new(
            "flow",
            source.Unit,
            source.SampleRate,
            (long)Math.Round(source.Duration * source.SampleRate)
        );
        return new GeneratedRecording(
            $"generated night with {Quantity.Format(source.EventsPerHour, "")} events an hour",
            source.Oximeter ? [flow, new Channel("SpO2", "%", 1, (long)source.Duration)] : [flow],
            channel => channel == 0 ? new Breather(this).Fill : Saturation(),
            [.. episodes.Select(episode => new Annotation(episode.Start, episode.End - episode.Start, episode.Label))]
        );
    }

    // The time that the events leave is shared out at random, so they come in clusters, as real ones do.
    private Episode[] Plan()
    {
        NoiseStream lengths = random.Fork("lengths"),
            waits = random.Fork("waits"),
            kinds = random.Fork("kinds"),
            depths = random.Fork("depths");
        int count = (int)Math.Round(source.EventsPerHour * source.Duration / 3600);
        double[] seconds =
        [
            .. Enumerable
                .Range(0, count)
                .Select(index => double.Lerp(source.Shortest, source.Longest, lengths.Uniform(index))),
        ];
        double free = source.Duration - seconds.Sum() - ((count + 1) * AirflowSource.Recovery);
        while (free < 0 && count > 0)
        {
            free += seconds[--count] + AirflowSource.Recovery;
        }

        double[] shares = [.. Enumerable.Range(0, count + 1).Select(index => -Math.Log(waits.Uniform(index)))];
        double time = 0,
            perShare = free / shares.Sum();
        var planned = new Episode[count];
        for (int index = 0; index < count; index++)
        {
            double start = time + AirflowSource.Recovery + (shares[index] * perShare),
                depth = depths.Uniform(index);
            time = start + seconds[index];
            planned[index] =
                kinds.Uniform(2 * index) < source.HypopneaShare
                    ? new(start, time, "Hypopnea", double.Lerp(0.3, 0.5, depth), 0.3)
                : kinds.Uniform((2 * index) + 1) < source.CentralShare ? new(start, time, "Central Apnea", 0, 0.2)
                : new(start, time, "Obstructive Apnea", double.Lerp(0.03, 0.1, depth), 0.7);
        }

        return planned;
    }

    // The saturation falls by 4 points, and more the longer and deeper the event, and an oximeter shows whole points.
    private SampleGenerator Saturation()
    {
        int next = 0;
        double deficit = 0;
        return (first, samples) =>
        {
            for (int i = 0; i < samples.Length; i++)
            {
                double time = first + i - CirculationDelay;
                next += next < episodes.Length && time >= episodes[next].End ? 1 : 0;
                deficit =
                    next < episodes.Length && episodes[next] is var episode && time >= episode.Start
                        ? deficit + (4 / (episode.End - episode.Start)) + (0.1 * (1 - episode.Left))
                        : deficit * Math.Exp(-1 / Resaturation);
                samples[i] = Math.Round(Math.Max(60, 97 - deficit));
            }
        };
    }

    // Left is the share of the flow that remains, and Gasp the overshoot of the first breath after it.
    private sealed record Episode(double Start, double End, string Label, double Left, double Gasp);

    private sealed class Breather(AirflowNight night)
    {
        private readonly NoiseStream sizes = night.random.Fork("sizes"),
            periods = night.random.Fork("periods"),
            noise = night.random.Fork("noise");
        private long breath;
        private int next;
        private double breathStart;
        private double period;
        private double size;

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Fill(long first, Span<double> samples)
        {
            var (source, episodes) = (night.source, night.episodes);
            double ripple = source.Heartbeat * source.Amplitude;
            for (int i = 0; i < samples.Length; i++)
            {
                double time = (first + i) / source.SampleRate;
                next += next < episodes.Length && time >= episodes[next].End + Closing ? 1 : 0;
                while (time >= breathStart + period)
                {
                    NextBreath();
                }

                // As much air goes out as came in.
                double phase = (time - breathStart) / period;
                double flow =
                    phase < Inhaling ? double.SinPi(phase / Inhaling)
                    : phase < Inhaling + Exhaling ? -Inhaling / Exhaling * double.SinPi((phase - Inhaling) / Exhaling)
                    : 0;
                if (next < episodes.Length && episodes[next] is var episode && time > episode.Start - Closing)
                {
                    flow *= double.Lerp(
                        episode.Left,
                        1,
                        Math.Max(0, Math.Max(episode.Start - time, time - episode.End) / Closing)
                    );
                }

                samples[i] = (size * flow) + (ripple * double.SinPi(2 * time / HeartPeriod));
            }

            noise.AddNormal(first, source.Noise * source.Amplitude, samples);
        }

        private void NextBreath()
        {
            var source = night.source;
            breathStart += period;
            period = 60 / source.BreathRate * Math.Exp(source.Variability * periods.Normal(breath));
            double gasp =
                next > 0 && night.episodes[next - 1] is var last
                    ? last.Gasp * Math.Exp((last.End - breathStart) / GaspDecay)
                    : 0;
            size =
                source.Amplitude
                * Math.Exp(source.Variability * sizes.Normal(breath++))
                * (1 + (source.Wander * double.SinPi(2 * breathStart / WanderPeriod)))
                * (1 + gasp);
        }
    }
}
