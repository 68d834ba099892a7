using System.Runtime.ExceptionServices;

namespace Nanowatt.Runs;

/// <summary>What came of one job of a batch: a result, or the message of the bad input that stopped it.</summary>
internal sealed record Outcome<T>(T? Result, string? Error)
    where T : class
{
    /// <summary>The error, with the name of its file before it.</summary>
    public string? ErrorIn(string file) =>
        Error is null || Error.StartsWith(file, StringComparison.Ordinal) ? Error : $"{file}: {Error}";
}

/// <summary>Spreads independent jobs over the cores.</summary>
internal static class Batch
{
    /// <summary>
    /// Does jobs 0 to <paramref name="count"/> - 1, each thread taking the next. The first exception stops the rest,
    /// and is thrown as it is.
    /// </summary>
    public static void For(long count, int threads, Action<long> job)
    {
        long next = -1;
        ExceptionDispatchInfo? failure = null;
        void Work()
        {
            try
            {
                while (Volatile.Read(ref failure) is null)
                {
                    long index = Interlocked.Increment(ref next);
                    if (index >= count)
                    {
                        return;
                    }

                    job(index);
                }
            }
            catch (Exception error)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(error), null);
            }
        }

        var others = Enumerable
            .Range(0, (int)Math.Max(0, Math.Min(threads, count) - 1))
            .Select(_ => new Thread(Work))
            .ToList();
        others.ForEach(thread => thread.Start());
        Work();
        others.ForEach(thread => thread.Join());
        failure?.Throw();
    }

    /// <summary>Does every job, and keeps the results in order. Bad input costs only its own job.</summary>
    public static Outcome<T>[] Try<T>(int count, int threads, Func<int, T> job)
        where T : class
    {
        var outcomes = new Outcome<T>[count];
        For(count, threads, index =>
        {
            try
            {
                outcomes[index] = new Outcome<T>(job((int)index), null);
            }
            catch (Exception error) when (NanowattException.IsUserError(error))
            {
                outcomes[index] = new Outcome<T>(null, error.Message);
            }
        });
        return outcomes;
    }
}
