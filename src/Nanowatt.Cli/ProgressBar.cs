using Spectre.Console;

namespace Nanowatt.Cli;

/// <summary>Shows the progress of long work, and the time left, on a terminal.</summary>
internal static class ProgressBar
{
    // Work that ends sooner shows no bar, and does not pay for loading one.
    private static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(700);

    /// <summary>Does work that reports, from any thread, each share (0 to 1) of itself that it finishes.</summary>
    public static T Track<T>(Terminal terminal, string label, Func<Action<double>, T> work)
    {
        if (!terminal.ShowsProgress)
        {
            return work(_ => { });
        }

        const double Whole = 1e15;
        long done = 0;
        var task = Task.Factory.StartNew(
            () => work(share => Interlocked.Add(ref done, (long)(share * Whole))),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        if (Task.WaitAny([task], Patience) < 0)
        {
            Draw(label, task, () => 100 * Interlocked.Read(ref done) / Whole);
        }

        return task.GetAwaiter().GetResult();
    }

    private static void Draw(string label, Task task, Func<double> percent) =>
        AnsiConsole
            .Create(
                new AnsiConsoleSettings
                {
                    Out = new AnsiConsoleOutput(Console.Error),
                    Interactive = InteractionSupport.Yes,
                }
            )
            .Progress()
            .AutoClear(true)
            .Columns(
                new TaskDescriptionColumn(),
                new ProgressBarColumn(),
                new PercentageColumn(),
                new RemainingTimeColumn()
            )
            .Start(display =>
            {
                var bar = display.AddTask(Markup.Escape(Terminal.Plain(label)));
                while (Task.WaitAny([task], TimeSpan.FromMilliseconds(100)) < 0)
                {
                    bar.Value = percent();
                }
            });
}
