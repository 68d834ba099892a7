using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Nanowatt.Signals;

namespace Nanowatt.Blocks.Converters.Pipeline.Analog;

/// <summary>
/// A flash: evenly spaced thresholds about zero, each with its own offset. Its code is the count of those that the
/// input reaches.
/// </summary>
internal sealed class Comparators(int count, double spacing, double offsetSigma, NoiseStream random)
{
    private readonly float[]? thresholds =
        offsetSigma == 0 ? null : Thresholds(random.Normals(count, offsetSigma), spacing);

    /// <summary>Decides a batch; the lowest code is <paramref name="lowest"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Decide(Vector512<float>[] input, Vector512<int>[] codes, int lowest)
    {
        if (thresholds is null)
        {
            // The middle is added after the floor, since a sum near it would round away the input's last bits.
            float scale = (float)(1 / spacing);
            float shift = count % 2 == 0 ? 0.5f : 0;
            Vector512<int> middle = Vector512.Create(((count + 1) / 2) + lowest);
            Vector512<int> least = Vector512.Create(lowest);
            Vector512<int> most = Vector512.Create(lowest + count);
            for (int i = 0; i < input.Length; i++)
            {
                var steps = Vector512.ConvertToInt32Native(
                    Vector512.Floor((input[i] * scale) + Vector512.Create(shift))
                );
                codes[i] = Vector512.Min(Vector512.Max(steps + middle, least), most);
            }

            return;
        }

        for (int i = 0; i < input.Length; i += 2)
        {
            Vector512<float> first = input[i];
            Vector512<float> second = input[i + 1];
            Vector512<int> firstCode = Vector512.Create(lowest);
            Vector512<int> secondCode = firstCode;
            foreach (float threshold in thresholds)
            {
                var level = Vector512.Create(threshold);
                firstCode -= Vector512.GreaterThanOrEqual(first, level).AsInt32();
                secondCode -= Vector512.GreaterThanOrEqual(second, level).AsInt32();
            }

            (codes[i], codes[i + 1]) = (firstCode, secondCode);
        }
    }

    private static float[] Thresholds(double[] offsets, double spacing)
    {
        double middle = (offsets.Length - 1) / 2.0;
        return [.. offsets.Select((offset, i) => (float)(((i - middle) * spacing) + offset))];
    }
}
