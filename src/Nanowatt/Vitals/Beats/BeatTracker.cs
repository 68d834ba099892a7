namespace Nanowatt.Vitals.Beats;

/// <summary>Takes for a beat each peak that is the highest nearby and not far below the highest of the seconds around it.</summary>
internal sealed class BeatTracker
{
    private readonly List<(double Time, double Height)> peaks = [];
    private int next;

    public List<double> Beats { get; } = [];

    public void Add(double time, double height) => peaks.Add((time, height));

    public void Decide(bool last)
    {
        for (; next < peaks.Count && (last || peaks[next].Time + 2 < peaks[^1].Time); next++)
        {
            if (peaks[next].Height >= Math.Max(Highest(0.25), 0.3 * Highest(2)))
            {
                Beats.Add(peaks[next].Time);
            }
        }

        int old = Math.Max(0, next - 40);
        peaks.RemoveRange(0, old);
        next -= old;
    }

    private double Highest(double reach)
    {
        double highest = 0;
        for (int i = Math.Max(0, next - 40); i < peaks.Count && peaks[i].Time < peaks[next].Time + reach; i++)
        {
            highest = peaks[i].Time > peaks[next].Time - reach ? Math.Max(highest, peaks[i].Height) : highest;
        }

        return highest;
    }
}
