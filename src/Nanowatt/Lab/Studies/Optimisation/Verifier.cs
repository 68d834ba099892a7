namespace Nanowatt.Studies.Optimisation;

/// <summary>Runs a finalist on every die, recording and corner, and stops as soon as it has failed.</summary>
internal sealed class Verifier(Study study, Tester tester, Screen screen)
{
    /// <summary>Whether enough dies pass at every corner. The screen learns from the outcome.</summary>
    public bool Verify(Design design)
    {
        if (design.IsVerified || design.IsRejected)
        {
            return !design.IsRejected;
        }

        // What failed last is tried first, and every corner gets its first dies before any gets them all.
        var latest = screen.Witnesses.Reverse().ToList();
        Corner?[] all = [null, .. Corner.Others(study, design.Chain)];
        var corners = latest.Select(trial => trial.Corner).Intersect(all).Union(all).ToList();
        int[] dies = [.. latest.Select(trial => trial.Die).Where(die => die < study.Dies).Union(Range(0))];
        for (int count = 0; count < dies.Length; )
        {
            // Waves of a fixed size keep the count of runs the same on every machine.
            count += tester.Recordings > 1 ? 1 : Math.Max(tester.Allowance + 1, count);
            foreach (var corner in corners)
            {
                var worstFirst = WorstFirst(design, corner, dies.Take(count));
                if (worstFirst.Count > tester.Allowance && !Passes(design, worstFirst[tester.Allowance]))
                {
                    return Reject(design, worstFirst[tester.Allowance]);
                }
            }
        }

        design.IsVerified = true;
        screen.Excuse(design, WorstFirst(design, null, dies)[tester.Allowance]);
        return true;
    }

    /// <summary>
    /// Runs as many dies again at the chain's own corner, on seeds that the search for it never saw. It rejects the
    /// design if they contradict the target yield.
    /// </summary>
    public bool Confirm(Design design)
    {
        var fresh = tester.YieldOf(tester.Read(design, null, study.Dies, study.Dies));
        return fresh.High >= tester.Target
            || Reject(design, WorstFirst(design, null, Range(study.Dies))[fresh.Dies - fresh.Passed - 1]);
    }

    private IEnumerable<int> Range(int first) => Enumerable.Range(first, study.Dies);

    private bool Passes(Design design, Trial trial) => tester.Passes(design.Readings[trial]);

    private List<Trial> WorstFirst(Design design, Corner? corner, IEnumerable<int> dies)
    {
        Trial[] trials = [.. dies.Select(die => new Trial(corner, die))];
        tester.Read(design, trials);
        return [.. trials.OrderBy(trial => tester.Slack(design.Readings[trial]))];
    }

    private bool Reject(Design design, Trial failed)
    {
        design.IsRejected = true;
        screen.Learn(design, failed);
        return false;
    }
}
