namespace Nanowatt.Results;

/// <summary>
/// Reduces a curve of any length to a bounded number of points, in constant memory. Each bucket keeps its lowest and
/// its highest point, so peaks survive; when the buckets run out, neighbours are merged.
/// </summary>
internal sealed class PeakTrace(int mostPoints = 40_000)
{
    private readonly List<Bucket> buckets = [];
    private long width = 1;
    private long filled;
    private Bucket open;

    public void Add(double x, double y)
    {
        var point = new Bucket(x, y, x, y);
        open = filled == 0 ? point : open.Join(point);
        filled++;
        if (filled < width)
        {
            return;
        }

        buckets.Add(open);
        filled = 0;
        if (buckets.Count >= mostPoints / 2 && buckets.Count % 2 == 0)
        {
            for (int i = 0; i < buckets.Count / 2; i++)
            {
                buckets[i] = buckets[2 * i].Join(buckets[(2 * i) + 1]);
            }

            buckets.RemoveRange(buckets.Count / 2, buckets.Count / 2);
            width *= 2;
        }
    }

    public Series ToSeries(string name, SeriesStyle style = SeriesStyle.Line)
    {
        List<double> x = [];
        List<double> y = [];
        foreach (var bucket in filled > 0 ? buckets.Append(open) : buckets)
        {
            bool lowFirst = bucket.LowX <= bucket.HighX;
            x.Add(lowFirst ? bucket.LowX : bucket.HighX);
            y.Add(lowFirst ? bucket.Low : bucket.High);
            if (bucket.LowX != bucket.HighX)
            {
                x.Add(lowFirst ? bucket.HighX : bucket.LowX);
                y.Add(lowFirst ? bucket.High : bucket.Low);
            }
        }

        return new Series(name, x, y, style);
    }

    private readonly record struct Bucket(double LowX, double Low, double HighX, double High)
    {
        public Bucket Join(Bucket next)
        {
            bool lower = next.Low < Low || double.IsNaN(Low);
            bool higher = next.High > High || double.IsNaN(High);
            return new(
                lower ? next.LowX : LowX,
                lower ? next.Low : Low,
                higher ? next.HighX : HighX,
                higher ? next.High : High
            );
        }
    }
}
