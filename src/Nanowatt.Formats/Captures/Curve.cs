namespace Nanowatt.Formats.Captures;

/// <summary>A simulator's waveform between its uneven time steps.</summary>
internal static class Curve
{
    /// <summary>
    /// The curve at ascending times within it, by a cubic through four points, or a line where it is flat or the steps
    /// change too sharply.
    /// </summary>
    public static double[] At(Trace curve, IReadOnlyList<double> instants)
    {
        double[] t = curve.Times!;
        double[] v = curve.Values;
        double[] values = new double[instants.Count];
        for (int i = 0, left = 0; i < values.Length; i++)
        {
            double time = instants[i];
            while (left < t.Length - 2 && t[left + 1] <= time)
            {
                left++;
            }

            int from = Math.Clamp(left - 1, 0, t.Length - 4);
            double step = t[left + 1] - t[left];
            double least = Math.Min(
                t[from + 1] - t[from],
                Math.Min(t[from + 2] - t[from + 1], t[from + 3] - t[from + 2])
            );
            bool flat = v[from + 1] == v[from + 2] && (v[from] == v[from + 1] || v[from + 2] == v[from + 3]);
            if (!(least > step / 16) || flat)
            {
                values[i] = step > 0 ? double.Lerp(v[left], v[left + 1], (time - t[left]) / step) : v[left];
                continue;
            }

            for (int node = from; node < from + 4; node++)
            {
                double term = v[node];
                for (int other = from; other < from + 4; other++)
                {
                    term *= other == node ? 1 : (time - t[other]) / (t[node] - t[other]);
                }

                values[i] += term;
            }
        }

        return values;
    }

    /// <summary>
    /// A sampled-and-held waveform as the level at which each step settles, from the time that it starts to move;
    /// null for a curve that is moving most of the time.
    /// </summary>
    public static Trace? Steps(Trace curve)
    {
        double[] t = curve.Times!;
        double[] v = curve.Values;
        double travel = Enumerable.Range(1, v.Length - 1).Sum(i => Math.Abs(v[i] - v[i - 1]));
        double still = 0;
        double creep = 0.02 * travel / (t[^1] - t[0]);
        List<double> times = [t[0]],
            levels = [v[0]];
        bool moving = false;
        for (int i = 1; i < v.Length; i++)
        {
            bool moves = Math.Abs(v[i] - v[i - 1]) > creep * (t[i] - t[i - 1]);
            if (moves && !moving)
            {
                times.Add(t[i - 1]);
                levels.Add(0);
            }

            levels[^1] = v[i];
            moving = moves;
            still += moves ? 0 : t[i] - t[i - 1];
        }

        // A clipped sine rests too, but only at two levels.
        var (low, high) = curve.Extremes();
        bool inside =
            levels.Count(level => Math.Abs(level - ((low + high) / 2)) < 0.45 * (high - low)) > levels.Count / 4;
        int whole = times.Count - (moving ? 1 : 0);
        bool rests = still > 0.3 * (t[^1] - t[0]);
        if (!rests || !inside)
        {
            return null;
        }

        return curve with
        {
            Times = [.. times[..whole]],
            Values = [.. levels[..whole]],
        };
    }
}
