using System.Globalization;
using System.Runtime.ExceptionServices;
using Nanowatt.Formats.Spice;
using Nanowatt.Processes;
using Nanowatt.Processes.Measured;

namespace Nanowatt.Formats.Processes;

/// <summary>Fills a process's tables, with one simulator at a time on each corner.</summary>
internal static class Characterization
{
    /// <param name="plan">All but the tables.</param>
    /// <param name="mismatch">Lines that turn mismatch on; none if the plan has the matching.</param>
    /// <param name="models">The folder of the cards.</param>
    /// <param name="options">How to run.</param>
    public static ProcessTables Run(ProcessTables plan, string[] mismatch, string models, CharacterizeOptions options)
    {
        using var failed = new CancellationTokenSource();
        var simulator = new Ngspice(options.Ngspice, models, failed.Token);
        var benches = plan.Cards.Corners.Keys.ToDictionary(
            name => name,
            name => new CornerBench(plan, name, simulator)
        );
        double[] matching = [plan.Rules.MatchingN, plan.Rules.MatchingP];
        void Advance(double share) => options.Advance?.Invoke(share / benches.Count);

        List<(string Corner, Action Work)> jobs =
        [
            .. benches.Select(bench => (bench.Key, (Action)(() => Measure(bench.Value, Advance)))),
        ];
        foreach (var polarity in mismatch.Length > 0 ? Enum.GetValues<Polarity>() : [])
        {
            var typical = benches[Technology.Typical];
            jobs.Add(
                (Technology.Typical, () => matching[(int)polarity] = MatchingBench.Measure(typical, mismatch, polarity))
            );
        }

        RunAll(jobs, options.Threads, failed);
        return plan with
        {
            Rules = plan.Rules with { MatchingN = Round(matching[0]), MatchingP = Round(matching[1]) },
            Corners = benches.ToDictionary(bench => bench.Key, bench => Rounded(bench.Value.Tables)),
        };
    }

    /// <summary>A number to the four digits that a process file keeps.</summary>
    public static double Round(double number) =>
        double.Parse(number.ToString("e3", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    // Each bench takes its time scale from those before it. The shares are roughly those of the time.
    private static void Measure(CornerBench bench, Action<double> advance)
    {
        var drives = RestBench.Measure(bench);
        RestBench.MeasureSwitches(bench);
        advance(0.1);
        BiasBench.Measure(bench);
        DrainBench.Measure(bench);
        advance(0.2);
        GateBench.Measure(bench, drives);
        advance(0.25);
        LatchBench.Measure(bench, drives);
        advance(0.45);
    }

    // The first error ends the other simulators, and is the one reported.
    private static void RunAll(List<(string Corner, Action Work)> jobs, int threads, CancellationTokenSource failed)
    {
        ExceptionDispatchInfo? first = null;
        int taken = -1;
        void Work(int worker)
        {
            for (int i; !failed.IsCancellationRequested && (i = Interlocked.Increment(ref taken)) < jobs.Count; )
            {
                try
                {
                    jobs[i].Work();
                }
                catch (Exception error)
                    when (error is OperationCanceledException || NanowattException.IsUserError(error))
                {
                    var placed = new NanowattException($"corner {jobs[i].Corner}", error.Message, error);
                    Interlocked.CompareExchange(ref first, ExceptionDispatchInfo.Capture(placed), null);
                    failed.Cancel();
                }
            }
        }

        Parallel.For(0, Math.Clamp(threads, 1, jobs.Count), Work);
        first?.Throw();
    }

    private static Dictionary<string, double[][]> Rounded(Dictionary<string, double[][]> tables) =>
        tables.ToDictionary(
            table => table.Key,
            table => Array.ConvertAll(table.Value, row => Array.ConvertAll(row, Round))
        );
}
