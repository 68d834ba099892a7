using System.Runtime.CompilerServices;
using Nanowatt.Signals;

namespace Nanowatt.Circuits;

/// <summary>
/// Samples of white noise behind one pole. They have the whole rms at any rate, as a sampler with no filter sees it.
/// </summary>
internal sealed class PoleNoise(NoiseStream random, double rms, double corner, double rate)
{
    private const int Batch = 256;

    private readonly double kept = Math.Exp(-2 * Math.PI * corner / rate);
    private double state = rms * random.Fork("start").Normal(0);

    /// <summary>Adds the next samples, the first of which has this index.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(long position, Span<double> values)
    {
        double fresh = rms * Math.Sqrt(1 - (kept * kept));
        double level = state;
        Span<double> draws = stackalloc double[Batch];
        for (int first = 0; first < values.Length && rms > 0; first += Batch)
        {
            var part = values.Slice(first, Math.Min(Batch, values.Length - first));
            draws.Clear();
            random.AddNormal(position + first, fresh, draws[..part.Length]);
            for (int i = 0; i < part.Length; i++)
            {
                level = (kept * level) + draws[i];
                part[i] += level;
            }
        }

        state = level;
    }
}
