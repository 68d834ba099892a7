using Nanowatt.Signals;

namespace Nanowatt.Formats.Tables;

/// <summary>
/// Fits a steady clock to time stamps as they stream by: one step for all, by least squares, and an offset for each
/// stretch between gaps. Stamps may be rounded, jitter by half a step, or be so coarse that they repeat; then only the
/// rows where they change are fitted.
/// </summary>
internal sealed class ClockFit
{
    /// <summary>This many of the first stamps show what a usual step is.</summary>
    public const int Learnt = 4096;

    private const int MostChecked = 16384;

    private readonly List<Stretch> stretches = [];
    private readonly List<(Stretch Stretch, long Row, double Time)> checks = [];
    private readonly double longest;
    private readonly double rounding;
    private readonly bool repeats;
    private double previous;
    private long rows;
    private long fitted;
    private long stride = 1;

    /// <param name="first">The first stamps, counted from the very first.</param>
    /// <param name="noise">The error of the stamps as doubles.</param>
    /// <param name="coarse">
    /// Whether steps of one and two last digits are put down to rounding, and not to missing rows.
    /// </param>
    public ClockFit(List<double> first, double noise, bool coarse)
    {
        List<double> all = [.. first.Zip(first.Skip(1), (before, after) => after - before)];
        List<double> steps = [.. all.Where(step => step > 0).Order()];
        double usual = steps.Count > 0 ? steps[(steps.Count - 1) / 2] : 0;
        double digit = Math.Pow(10, Math.Floor(Math.Log10(usual) + 0.01));
        bool OnGrid(double step, double grid) =>
            Math.Abs(step - (grid * Math.Round(step / grid))) <= noise + (1e-6 * grid);
        repeats = 100 * all.Count(step => step == 0) > all.Count + 100;
        rounding = steps.TrueForAll(step => OnGrid(step, digit)) ? digit : 0;
        int doubled = steps.Count(step => Math.Abs(step - (2 * usual)) < usual / 10);
        bool rounded = coarse && usual < 1.1 * rounding && doubled > 2 && 100 * doubled > steps.Count;
        double mostSteps = rounded ? 2.5 : 1.51;
        longest = usual > 0 ? mostSteps * usual : double.PositiveInfinity;
    }

    /// <summary>Why the stamps fit no steady clock, and the row that shows it; null while they do.</summary>
    public (long Row, string Cause)? Fault { get; private set; }

    /// <summary>The time from row to row, once finished.</summary>
    public double Step { get; private set; }

    /// <summary>The largest distance of a stamp from the clock, once finished.</summary>
    public double Stray { get; private set; }

    /// <summary>Whether the stamps stray by more than their rounding explains.</summary>
    public bool Jitters => !repeats && Stray > (0.6 * rounding) + (0.1 * Step);

    /// <summary>The first row of each stretch, and its sample number, once finished.</summary>
    public List<(long Row, long Sample)> Starts { get; } = [];

    public void Add(double time)
    {
        double step = time - previous;
        if (rows > 0 && (step < 0 || (step == 0 && !repeats)))
        {
            Fault ??= (rows, step < 0 ? "the time runs backwards here" : "the time is that of the row before");
        }

        bool starts = rows == 0 || step > longest;
        if (starts && stretches.Count < Limits.Segments)
        {
            stretches.Add(new Stretch(rows, time));
        }
        else if (starts)
        {
            Fault ??= (rows, "the times are unevenly spaced");
        }

        if (!repeats || (!starts && step > 0))
        {
            stretches[^1].Add(rows, time);
            Keep(time);
        }

        previous = time;
        rows++;
    }

    public void Finish()
    {
        Step = stretches.Sum(stretch => stretch.Covariance) / stretches.Sum(stretch => stretch.Variance);
        if (!(Step > 0 && double.IsFinite(Step)))
        {
            Fault ??= (0, "there are too few different times to give a sample rate");
            return;
        }

        var worst = checks.MaxBy(check => Math.Abs(check.Time - check.Stretch.TimeOf(check.Row, Step)));
        Stray = Math.Abs(worst.Time - worst.Stretch.TimeOf(worst.Row, Step));
        if (Stray > (repeats ? 1.1 : 0.7) * Step)
        {
            Fault ??= (worst.Row, "the times are unevenly spaced");
        }

        // After a gap a sampling clock is still on its grid, or was restarted; events, as from a level-crossing
        // converter, miss it again and again.
        int misses = 0;
        foreach (var stretch in stretches)
        {
            double sample = (stretch.TimeOf(stretch.Row, Step) - stretches[0].TimeOf(0, Step)) / Step;
            double least = Starts.Count == 0 ? 0 : Starts[^1].Sample + stretch.Row - Starts[^1].Row;
            misses += Math.Abs(sample - Math.Round(sample)) > 0.25 || sample < least - 0.5 ? 1 : 0;
            long placed = (long)Math.Clamp(Math.Round(sample), Math.Min(least, Limits.Samples), Limits.Samples);
            Starts.Add((stretch.Row, placed));
        }

        // Row after row on its own is a change of rate.
        int lone = stretches.Zip(stretches.Skip(1)).Count(pair => pair.Second.Row == pair.First.Row + 1);
        if (stretches.Count > 2 && (100 * (misses - 1) > rows || 2 * lone > stretches.Count + 4))
        {
            Fault ??= (stretches[1].Row, "the times are unevenly spaced");
        }
    }

    /// <summary>
    /// The rate with the fewest digits that the stamps allow, so that steps of 0.003, 0.003, 0.002 give 360 Hz.
    /// </summary>
    /// <param name="unit">Seconds in one unit of the stamps.</param>
    public double Rate(double unit)
    {
        double rate = 1 / (Step * unit);
        double doubt = (Stray / Math.Sqrt(12 * stretches.Max(stretch => stretch.Spread)) / Step * 1.5) + 1e-11;
        return Enumerable
            .Range(1, 9)
            .Select(digits => Quantity.Round(rate, digits))
            .FirstOrDefault(simple => Math.Abs((simple / rate) - 1) <= doubt, 1 / Quantity.Round(Step * unit, 12));
    }

    // An evenly thinned set of the stamps, to check against the finished fit.
    private void Keep(double time)
    {
        bool due = fitted % stride == 0;
        fitted++;
        if (!due)
        {
            return;
        }

        checks.Add((stretches[^1], rows, time));
        if (checks.Count == MostChecked)
        {
            int index = 0;
            checks.RemoveAll(_ => index++ % 2 == 1);
            stride *= 2;
        }
    }

    // Running means and co-moments, by Welford's method.
    private sealed class Stretch(long firstRow, double firstTime)
    {
        private double count;
        private double meanRow = firstRow;
        private double meanTime = firstTime;

        public long Row { get; } = firstRow;

        public double Variance { get; private set; }

        public double Covariance { get; private set; }

        /// <summary>The variance of its row numbers.</summary>
        public double Spread => Variance / Math.Max(count, 1);

        public void Add(long row, double time)
        {
            double offset = row - meanRow;
            count++;
            meanRow += offset / count;
            meanTime += (time - meanTime) / count;
            Variance += offset * (row - meanRow);
            Covariance += offset * (time - meanTime);
        }

        public double TimeOf(long row, double step) => meanTime + ((row - meanRow) * step);
    }
}
